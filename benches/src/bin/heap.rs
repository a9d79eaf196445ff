//! The heap that a regex holds, beside the regex crate's, for real patterns at each stage of use.

use std::hint::black_box;
use std::path::PathBuf;

use anyhow::Result;
use clap::Parser;
use nregex_benches::timing::median;
use nregex_benches::{patterns, samples};

#[global_allocator]
static HEAP: peak_alloc::PeakAlloc = peak_alloc::PeakAlloc;

#[derive(Parser)]
struct Options {
    /// Lines of JSON, each with a "pattern"
    patterns: PathBuf,
    /// A text, of which the first 200 KB are searched
    text: PathBuf,
}

const STAGES: [&str; 5] =
    ["Regex::new", "one find", "200 captures", "is_match on each line", "find_iter"];

/// The bytes that one regex holds after each of the `STAGES`.
macro_rules! held {
    ($krate:ident, $pattern:expr, $strings:expr, $text:expr) => {{
        let before = HEAP.current_usage();
        let regex = $krate::Regex::new($pattern)?;
        let stages: [&dyn Fn() -> usize; 5] = [
            &|| 0,
            &|| $strings.iter().take(1).filter_map(|text| regex.find(text)).count(),
            &|| $strings.iter().filter_map(|text| regex.captures(text)).count(),
            &|| $text.lines().filter(|line| regex.is_match(line)).count(),
            &|| regex.find_iter($text).count(),
        ];
        stages.map(|stage| {
            black_box(stage());
            HEAP.current_usage().saturating_sub(before) as f64
        })
    }};
}

fn main() -> Result<()> {
    let options = Options::parse();
    let text = std::fs::read(&options.text)?;
    let text = String::from_utf8_lossy(&text[..text.len().min(200_000)]);
    let mut rows = Vec::new();
    for pattern in patterns::read(&options.patterns)? {
        let Ok(peer) = regex::Regex::new(&pattern) else { continue };
        let strings = samples::matching(&peer, 200);
        rows.push([
            held!(nregex, &pattern, strings, &text),
            held!(regex, &pattern, strings, &text),
        ]);
    }
    println!("{} patterns; KB held by nregex and by regex", rows.len());
    println!("{:<24}{:>20}{:>20}{:>20}", "after", "median", "mean", "most");
    for (at, stage) in STAGES.iter().enumerate() {
        let sizes =
            [0, 1].map(|side| rows.iter().map(|row| row[side][at] / 1e3).collect::<Vec<_>>());
        let pair = |figure: fn(Vec<f64>) -> f64| {
            sizes.clone().map(|it| format!("{:>10.1}", figure(it))).concat()
        };
        let mean = pair(|sizes| sizes.iter().sum::<f64>() / sizes.len() as f64);
        let most = pair(|sizes| sizes.into_iter().fold(0.0, f64::max));
        println!("{stage:<24}{}{mean}{most}", pair(median));
    }
    Ok(())
}
