//! Replacement templates expand as they do in the regex crate.

use std::sync::LazyLock;

const PATTERN: &str = r"(?<a>\w)(?<é.b[0]>-)?(\d*)";
const TEXT: &str = "x-12 ж3";

static ORACLES: LazyLock<(regex::Regex, regex::bytes::Regex)> =
    LazyLock::new(|| (PATTERN.parse().unwrap(), PATTERN.parse().unwrap()));
static OURS: LazyLock<(nregex::Regex, nregex::bytes::Regex)> =
    LazyLock::new(|| (PATTERN.parse().unwrap(), PATTERN.parse().unwrap()));

pub fn check(template: &[u8]) {
    assert_eq!(
        OURS.1.replace_all(TEXT.as_bytes(), template),
        ORACLES.1.replace_all(TEXT.as_bytes(), template)
    );
    let template = String::from_utf8_lossy(template);
    assert_eq!(OURS.0.replace_all(TEXT, &template), ORACLES.0.replace_all(TEXT, &template));
}
