//! Copies standard input to standard output with secrets blacked out, however long the input is.
//!
//! ```text
//! echo 'login with password=hunter2 ok' | cargo run --example redact
//! ```

use std::io;

use nregex::bytes::{Captures, RegexBuilder};

/// What each kind of secret is called, and how it looks. The group `keep` stays in the output.
const SECRETS: [(&str, &str); 3] = [
    ("password", r"(?i)(?<keep>\b(?:password|secret|token)\s*[:=]\s*)\S+"),
    ("access key", r"\bAKIA[0-9A-Z]{16}\b"),
    (
        "private key",
        r"(?s)-----BEGIN [A-Z ]*PRIVATE KEY-----.*?(?:-----END [A-Z ]*PRIVATE KEY-----|\z)",
    ),
];

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let regex = RegexBuilder::new_many(SECRETS.map(|secret| secret.1)).build()?;
    let black_out = |groups: &Captures<'_>| {
        let kept = groups.name("keep").map_or(&[][..], |kept| kept.as_bytes());
        [kept, b"[", SECRETS[groups.get_match().pattern()].0.as_bytes(), b"]"].concat()
    };
    let count = regex.stream().replace_all(io::stdin().lock(), io::stdout().lock(), black_out)?;
    eprintln!("secrets blacked out: {count}");
    Ok(())
}
