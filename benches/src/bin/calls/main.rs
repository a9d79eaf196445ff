//! Times every public way to search, on fields, lines and long texts, and checks every answer.

mod calls;
mod inputs;
mod subject;

use std::path::PathBuf;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use clap::{Parser, ValueEnum};
use nregex_benches::patterns;
use nregex_benches::timing::{Runner, distribution, geometric_mean, medians_of_two, show};

use calls::{Call, Peer};
use inputs::{Size, Text};
use subject::{SET_SIZE, Subject};

/// A run takes as many inputs as keep the peer busy for this long. That is millions of branches,
/// which is more than a predictor can learn.
const LEAST_RUN: Duration = Duration::from_millis(1);

/// Prints how many times as fast each call is as the same call of regex. A call that regex lacks is
/// set beside our nearest plain one.
#[derive(Parser)]
struct Options {
    /// Lines of JSON, each with a "pattern"
    patterns: PathBuf,
    /// Texts, which the patterns take in turn
    #[arg(required = true)]
    texts: Vec<PathBuf>,
    /// How many of the patterns to take, evenly spread
    #[arg(long, default_value_t = 48)]
    count: usize,
    /// Of those, time only the ones that match this pattern
    #[arg(long, default_value = "")]
    only: regex::Regex,
    /// Time only the calls whose names match this pattern
    #[arg(long, default_value = "")]
    calls: regex::Regex,
    /// Time only these sizes of input
    #[arg(long, value_delimiter = ',', default_value = "fields,lines,long")]
    sizes: Vec<Size>,
    /// Milliseconds to spend on each engine in each case
    #[arg(long, default_value_t = 5)]
    millis: u64,
    /// How many of the worst cases to print: of those beside regex, if any call is
    #[arg(long, default_value_t = 15)]
    worst: usize,
}

struct Case {
    call: &'static Call,
    size: Size,
    ratio: f64,
    description: String,
}

/// As many of `inputs` as take the peer of `call` long enough. One slow run may be noise, so it
/// takes two.
fn enough<'i>(call: &Call, subject: &Subject, inputs: &'i [&'i str]) -> &'i [&'i str] {
    let is_enough = |&count: &usize| {
        let start = Instant::now();
        std::hint::black_box((call.theirs)(subject, &inputs[..count]));
        start.elapsed() >= LEAST_RUN
    };
    // The peer's first search builds its caches, and would pass for a long run.
    (call.theirs)(subject, &inputs[..1]);
    let doubling = (0..).map(|power| 2 << power).take_while(|&count| count < inputs.len());
    &inputs[..doubling.filter(is_enough).nth(1).unwrap_or(inputs.len())]
}

/// Our speed over the peer's, and our time for one input. `None` if the peer has given up.
fn time(
    call: &Call,
    patterns: &[&str],
    inputs: &[&str],
    budget: Duration,
) -> Result<Option<(f64, f64)>> {
    // A regex adapts to its use, so each case and each side of it gets a new one.
    let (ours, theirs) = (Subject::new(patterns), Subject::new(patterns));
    let inputs = enough(call, &theirs, inputs);
    let expected = (call.expected)(&theirs, inputs);
    if theirs.has_given_up.get() {
        return Ok(None);
    }
    let mut runners: [Runner<'_>; 2] =
        [Box::new(|| (call.ours)(&ours, inputs)), Box::new(|| (call.theirs)(&theirs, inputs))];
    let cold = runners[0]();
    let [our_time, their_time] = medians_of_two(&mut runners, budget);
    ensure!([cold, runners[0]()] == [expected; 2], "the answer is not the expected one");
    Ok(Some((their_time / our_time, our_time / inputs.len() as f64)))
}

fn ratios<'c>(cases: impl Iterator<Item = &'c Case>) -> Vec<f64> {
    cases.map(|case| case.ratio).collect()
}

fn print_table(cases: &[Case], sizes: &[Size]) {
    let headings: String = sizes.iter().map(|size| format!("{:>10} (worst)", name(size))).collect();
    println!("{:<28}{:<22}{headings}", "call", "beside");
    for call in calls::ALL {
        let own = || cases.iter().filter(|case| case.call.name == call.name);
        let cell = |size: &Size| {
            let ratios = ratios(own().filter(|case| case.size == *size));
            if ratios.is_empty() {
                return format!("{:>10} {:>7}", "-", "");
            }
            let worst = ratios.iter().copied().fold(f64::MAX, f64::min);
            format!("{:>10.2} {:>7}", geometric_mean(&ratios), format!("({worst:.2})"))
        };
        if own().next().is_some() {
            let cells: String = sizes.iter().map(cell).collect();
            println!("{:<28}{:<22}{cells}", call.name, call.peer.name());
        }
    }
}

fn name(size: &Size) -> String {
    size.to_possible_value().map(|value| value.get_name().to_string()).unwrap_or_default()
}

fn print_summary(cases: &[Case], options: &Options) {
    let mut compared: Vec<&Case> =
        cases.iter().filter(|case| case.call.peer == Peer::Regex).collect();
    if compared.is_empty() {
        compared.extend(cases);
    }
    println!("\nbeside {}:", compared[0].call.peer.name());
    for size in &options.sizes {
        let own = compared.iter().copied().filter(|case| case.size == *size);
        if own.clone().next().is_some() {
            println!("{}: {}", name(size), distribution(ratios(own)));
        }
    }
    println!("all: {}", distribution(ratios(compared.iter().copied())));
    compared.sort_by(|a, b| a.ratio.total_cmp(&b.ratio));
    for case in compared.iter().take(options.worst) {
        println!("  {:5.2} {}", case.ratio, case.description);
    }
}

fn main() -> Result<()> {
    let options = Options::parse();
    let texts: Vec<Text> = options.texts.iter().map(|it| Text::read(it)).collect::<Result<_>>()?;
    let mut all = patterns::read(&options.patterns)?;
    all.retain(|pattern| regex::Regex::new(pattern).is_ok());
    let count = options.count.min(all.len());
    let chosen: Vec<&str> = (0..count).map(|at| &*all[at * all.len() / count]).collect();
    let budget = Duration::from_millis(options.millis);
    let mut cases = Vec::new();
    for (at, text) in (0..count).zip(texts.iter().cycle()) {
        if !options.only.is_match(chosen[at]) {
            continue;
        }
        let patterns: Vec<&str> = chosen.iter().cycle().skip(at).take(SET_SIZE).copied().collect();
        for &size in &options.sizes {
            let inputs = text.inputs(size);
            for call in calls::ALL.iter().filter(|call| options.calls.is_match(call.name)) {
                let case =
                    format!("{} on {} of {}: {:?}", call.name, name(&size), text.name, patterns[0]);
                let timed = time(call, &patterns, &inputs, budget).context(case.clone())?;
                let Some((ratio, time)) = timed else { continue };
                let description = format!("{:>8} {case}", show(time));
                cases.push(Case { call, size, ratio, description });
            }
        }
    }
    ensure!(!cases.is_empty(), "there is nothing to time");
    print_table(&cases, &options.sizes);
    print_summary(&cases, &options);
    Ok(())
}
