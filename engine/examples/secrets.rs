//! Lists what each rule finds in some files, also where the rules overlap:
//! `cargo run --example secrets -- FILE...`. With no file, it searches a sample.

use nregex::bytes::RegexSet;

const RULES: [(&str, &str); 3] = [
    ("assignment", r"(?i)(?:token|password)\s*=\s*(?<secret>\S{8,})"),
    ("address with a password", r"\w+://\w+:(?<secret>[^@\s]+)@"),
    ("long hex number", r"\b(?<secret>[0-9a-f]{32,})\b"),
];

const SAMPLE: &str = "token = 00112233445566778899aabbccddeeff\nstore = db://app:hunter22@host\n";

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let rules = RegexSet::new(RULES.map(|rule| rule.1))?;
    let report = |name: &str, text: &[u8]| -> Result<(), nregex::Error> {
        for found in rules.find_each(text)? {
            let (rule, groups) = (RULES[found.pattern()].0, found.captures());
            println!("{name}:{}: {rule}: {}", found.start(), groups["secret"].escape_ascii());
        }
        Ok(())
    };
    let paths: Vec<String> = std::env::args().skip(1).collect();
    if paths.is_empty() {
        report("sample", SAMPLE.as_bytes())?;
    }
    for path in paths {
        report(&path, &std::fs::read(&path).map_err(|error| format!("{path}: {error}"))?)?;
    }
    Ok(())
}
