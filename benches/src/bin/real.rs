//! Runs patterns from real programs in the ways that programs do, beside `regex`, on `str`.

use std::hint::black_box;
use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use clap::{Parser, ValueEnum};
use nregex_benches::timing::{Runner, distribution, medians_of_two, show};
use nregex_benches::{patterns, samples};
use regex_syntax::hir::Look;

const STRINGS: usize = 200;
/// So many distinct lines that the branch predictor cannot learn them.
const LINES: usize = 24_000;
const SCANNED_BYTES: usize = 200_000;

/// Prints how many times faster nregex is than regex in each use, and checks every answer.
#[derive(Parser)]
struct Options {
    /// Lines of JSON, each with a "pattern"
    patterns: PathBuf,
    /// Texts, which the patterns take in turn. A short one is repeated
    #[arg(required = true)]
    texts: Vec<PathBuf>,
    /// Time only these uses
    #[arg(long, value_delimiter = ',')]
    uses: Vec<Use>,
    /// Time only the patterns that match this one
    #[arg(long, default_value = "")]
    only: regex::Regex,
    /// Start the rotation of the texts at this one
    #[arg(long, default_value_t = 0)]
    rotate: usize,
    /// Milliseconds to spend on each engine in each case
    #[arg(long, default_value_t = 5)]
    millis: u64,
    /// How many of each use's worst cases to print
    #[arg(long, default_value_t = 5)]
    worst: usize,
    /// Print nregex's plan for each of those
    #[arg(long)]
    explain: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
enum Use {
    /// `is_match` on short strings generated to match
    Validate,
    /// `is_match` on each line
    Lines,
    /// `find_iter` with spans, unless the pattern is anchored at the start
    Scan,
    /// `captures` on the matching strings, reading every group
    Extract,
    /// `Regex::new`, and one `find` in a matching string or else a line
    Once,
}

struct Text {
    name: String,
    scanned: String,
    lines: Vec<String>,
}

/// What one pattern is run on.
struct Inputs<'a> {
    strings: Vec<String>,
    text: &'a Text,
}

struct Case {
    ratio: f64,
    description: String,
}

/// The two crates have one API, so they are driven by the same code. Each use sums up its answers.
macro_rules! runner {
    ($krate:ident, $regex:expr, $use:expr, $inputs:expr) => {{
        let (regex, Inputs { strings, text }) = ($regex, $inputs);
        let span = |found: $krate::Match<'_>| (3 * found.start() + found.end() + 1) as u64;
        let matching = move |texts: &[String]| {
            (1..).zip(texts).map(|(number, text)| number * u64::from(regex.is_match(text))).sum()
        };
        let groups = move |text: &String| {
            regex.captures(text).map_or(0, |groups| groups.iter().flatten().map(span).sum())
        };
        let runner: Runner<'_> = match $use {
            Use::Validate => Box::new(move || matching(strings)),
            Use::Lines => Box::new(move || matching(&text.lines)),
            Use::Scan => Box::new(move || regex.find_iter(&text.scanned).map(span).sum()),
            Use::Extract => Box::new(move || strings.iter().map(groups).sum()),
            Use::Once => Box::new(move || {
                let regex = $krate::Regex::new(black_box(regex.as_str()));
                let text = strings.first().unwrap_or(&text.lines[0]);
                regex.map_or(u64::MAX, |regex| regex.find(text).map_or(0, span))
            }),
        };
        runner
    }};
}

impl Text {
    fn read(path: &PathBuf) -> Result<Text> {
        let file = std::fs::File::open(path).with_context(|| path.display().to_string())?;
        let mut bytes = Vec::new();
        std::io::Read::read_to_end(&mut std::io::Read::take(file, 4 << 20), &mut bytes)?;
        let once = String::from_utf8_lossy(&bytes);
        ensure!(!once.is_empty(), "{} is empty", path.display());
        let mut scanned = once.repeat(SCANNED_BYTES.div_ceil(once.len()));
        let end = (0..=SCANNED_BYTES).rfind(|&at| scanned.is_char_boundary(at));
        scanned.truncate(end.unwrap_or(0));
        let mut lines: Vec<&str> = once.lines().cycle().take(LINES).collect();
        fastrand::Rng::with_seed(1).shuffle(&mut lines);
        let lines = lines.into_iter().map(String::from).collect();
        let name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        Ok(Text { name, scanned, lines })
    }
}

impl Use {
    /// How many calls one run makes, if the use applies at all.
    fn calls(self, pattern: &str, inputs: &Inputs<'_>) -> Option<usize> {
        let is_anchored =
            |hir: regex_syntax::hir::Hir| hir.properties().look_set_prefix().contains(Look::Start);
        match self {
            Use::Validate | Use::Extract => Some(inputs.strings.len()).filter(|&count| count > 0),
            Use::Lines => Some(LINES),
            Use::Scan => (!regex_syntax::parse(pattern).is_ok_and(is_anchored)).then_some(1),
            Use::Once => Some(1),
        }
    }

    fn time(self, pattern: &str, inputs: &Inputs<'_>, options: &Options) -> Result<Option<Case>> {
        let Some(calls) = self.calls(pattern, inputs) else { return Ok(None) };
        let (ours, theirs) = (nregex::Regex::new(pattern)?, regex::Regex::new(pattern)?);
        let mut runners =
            [runner!(nregex, &ours, self, inputs), runner!(regex, &theirs, self, inputs)];
        let budget = Duration::from_millis(options.millis);
        let first = runners[0]();
        let times = medians_of_two(&mut runners, budget);
        let answers = [first, runners[0]()];
        ensure!(answers == [runners[1](); 2], "{self:?} gives another answer than regex");
        let ratio = times[1] / times[0];
        let shown: String = pattern.chars().take(100).collect();
        let (time, name) = (show(times[0] / calls as f64), &inputs.text.name);
        let plan = if options.explain { format!("\n{}", ours.explain()) } else { String::new() };
        Ok(Some(Case {
            ratio,
            description: format!("{ratio:5.2} {time:>8} {name:12.12} {shown:?}{plan}"),
        }))
    }
}

fn print_summary(name: &str, cases: &[&Case]) {
    println!("{name}: {}", distribution(cases.iter().map(|case| case.ratio).collect()));
}

fn main() -> Result<()> {
    let options = Options::parse();
    let texts: Vec<Text> = options.texts.iter().map(Text::read).collect::<Result<_>>()?;
    let patterns = patterns::read(&options.patterns)?;
    let uses = if options.uses.is_empty() { Use::value_variants() } else { &options.uses };
    let mut cases: Vec<(Use, Case)> = Vec::new();
    let mut refused = 0;
    for (pattern, text) in patterns.iter().zip(texts.iter().cycle().skip(options.rotate)) {
        if !options.only.is_match(pattern) {
            continue;
        }
        let Ok(peer) = regex::Regex::new(pattern) else {
            refused += 1;
            continue;
        };
        let inputs = Inputs { strings: samples::matching(&peer, STRINGS), text };
        for &how in uses {
            let case = how
                .time(pattern, &inputs, &options)
                .with_context(|| format!("{pattern:?} on {}", text.name))?;
            cases.extend(case.map(|case| (how, case)));
        }
    }
    ensure!(!cases.is_empty(), "there is nothing to time");
    cases.sort_by(|a, b| a.1.ratio.total_cmp(&b.1.ratio));
    for &how in uses {
        let own: Vec<&Case> =
            cases.iter().filter(|case| case.0 == how).map(|case| &case.1).collect();
        if !own.is_empty() {
            print_summary(&format!("{how:?}"), &own);
            own.iter().take(options.worst).for_each(|case| println!("  {}", case.description));
        }
    }
    print_summary("All", &cases.iter().map(|case| &case.1).collect::<Vec<_>>());
    println!("{refused} patterns were left out, as regex refuses them");
    Ok(())
}
