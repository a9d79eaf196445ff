//! How many patterns of a collection compile in a dialect, and whether they match as its library does.

#[path = "../../../engine/tests/engine/support/library.rs"]
mod library;

use std::collections::BTreeMap;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use clap::Parser;
use nregex::{Dialect, Regex, RegexBuilder};
use nregex_benches::samples;

use library::Library;

/// The matches that are compared in each text.
const MOST_MATCHES: usize = 40;
const SAMPLES: usize = 12;

/// Compares spans and groups on some texts, and on strings that are made from each pattern.
#[derive(Parser)]
struct Options {
    /// Lines of JSON, each with a "pattern" and perhaps some "flags", and "cases" that each have a "text"
    patterns: PathBuf,
    texts: Vec<PathBuf>,
    /// Compare with Oniguruma, and not with PCRE2
    #[arg(long)]
    oniguruma: bool,
    /// Print each pattern that is refused, unless the library refuses it too
    #[arg(long)]
    refused: bool,
    /// How much of each text to search
    #[arg(long, default_value_t = 4000)]
    bytes: usize,
}

#[derive(serde::Deserialize)]
struct Entry {
    pattern: String,
    #[serde(default)]
    flags: String,
    /// Texts that were written for it, as in a library's own tests.
    #[serde(default)]
    cases: Vec<Case>,
}

#[derive(serde::Deserialize)]
struct Case {
    text: String,
}

/// Strings that come close to matching: those of the pattern with its assertions as plain text, or
/// with the negative ones left out.
fn near_matches(pattern: &str) -> Vec<String> {
    let heads = nregex::regex!(r"\(\?(?:<?[=!]|>)");
    let negatives = nregex::regex!(r"\(\?<?!(?:\\.|[^()])*\)");
    let plain = pattern.replace(r"\G", "").replace(r"\K", "");
    let variants = [negatives.replace_all(&plain, "").into_owned(), plain];
    let regexes =
        variants.iter().filter_map(|it| regex::Regex::new(&heads.replace_all(it, "(?:")).ok());
    let mut strings: Vec<String> =
        regexes.flat_map(|regex| samples::matching(&regex, SAMPLES)).collect();
    strings.extend([strings.join(" "), pattern.replace('\\', "")]);
    strings
}

/// The first search on which the two differ, in words.
fn difference(regex: &Regex, library: &Library, text: &str) -> Option<String> {
    let mut at = 0;
    for _ in 0..MOST_MATCHES {
        let expected = library.groups_at(text, at).ok()?;
        let spans = |groups: nregex::Captures<'_>| {
            groups.iter().map(|it| it.map(|it| it.range())).collect::<Vec<_>>()
        };
        let found = regex.captures_at(text, at).map(spans);
        if found != expected {
            let wholes = [&found, &expected].into_iter().flatten().filter_map(|it| it[0].as_ref());
            let start = wholes.map(|whole| whole.start).min()?;
            let near: String = text[start..].chars().take(40).collect();
            return Some(format!("at {near:?}: {found:?}, and not {expected:?}"));
        }
        let end = found?[0].as_ref()?.end;
        at = if end > at { end } else { at + text[at..].chars().next()?.len_utf8() };
    }
    None
}

fn main() -> Result<()> {
    let options = Options::parse();
    let read = |path: &PathBuf| {
        std::fs::read(path).with_context(|| format!("cannot read {}", path.display()))
    };
    let head = |bytes: Vec<u8>| {
        String::from_utf8_lossy(&bytes[..bytes.len().min(options.bytes)]).into_owned()
    };
    let texts: Vec<String> =
        options.texts.iter().map(|path| read(path).map(head)).collect::<Result<_>>()?;
    let dialect = if options.oniguruma { Dialect::Oniguruma } else { Dialect::Pcre };
    let mut refusals: BTreeMap<String, usize> = BTreeMap::new();
    let (mut compiled, mut unchecked, mut differing) = (0, 0, 0);
    for line in String::from_utf8(read(&options.patterns)?)?.lines() {
        let Entry { pattern, mut flags, cases } = serde_json::from_str(line)?;
        // Oniguruma's anchors are always those of lines, and its `m` is another flag.
        flags.retain(|flag| "ixsnUJ".contains(flag) || flag == 'm' && !options.oniguruma);
        let pattern = if flags.is_empty() { pattern } else { format!("(?{flags}){pattern}") };
        let library = if options.oniguruma {
            Library::oniguruma(&pattern)
        } else {
            Library::pcre("", &pattern)
        };
        let Some(library) = library else {
            unchecked += 1;
            continue;
        };
        let regex =
            match RegexBuilder::new(&pattern).dialect(dialect).unbounded_backtracking(true).build()
            {
                Ok(regex) => regex,
                Err(error) => {
                    let cause = error.to_string().lines().last().unwrap_or_default().to_string();
                    if options.refused {
                        println!("refused: {pattern:?}\n    {cause}");
                    }
                    *refusals.entry(cause).or_default() += 1;
                    continue;
                }
            };
        compiled += 1;
        let mut near: Vec<String> = cases.into_iter().map(|case| case.text).collect();
        near.extend(near_matches(&pattern));
        if let Some(how) =
            near.iter().chain(&texts).find_map(|text| difference(&regex, &library, text))
        {
            println!("differs: {pattern:?}\n    {how}");
            differing += 1;
        }
    }
    refusals.iter().for_each(|(cause, count)| println!("{count:>5} refused, {cause}"));
    let possible = compiled + refusals.values().sum::<usize>();
    println!("{compiled} of {possible} compile, {:.1}%", 100.0 * compiled as f64 / possible as f64);
    println!("{differing} differ, and the library refuses {unchecked} others");
    ensure!(differing == 0, "some patterns match differently");
    Ok(())
}
