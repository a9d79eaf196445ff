//! The scoreboard of whole jobs: what each way costs to start, on its first pass, once warm, and in heap.

use std::hint::black_box;
use std::path::PathBuf;
use std::time::Instant;

use anyhow::{Result, ensure};
use clap::Parser;
use nregex_benches::jobs::{Answerer, Job, Question, WAYS, Way, reference};
use nregex_benches::timing::{median, show, summary};

/// The passes over the inputs before a way counts as warm, the first included.
const PASSES_TO_WARM: usize = 3;

/// Times each job in each way, and checks every answer against the engine that defines the job's dialect.
#[derive(Parser)]
struct Options {
    /// Files of JSON, each with "rules", their "dialect", "inputs" and a "question". With none, an access log
    jobs: Vec<PathBuf>,
    /// Time the ways whose names match this pattern
    #[arg(long, default_value = "")]
    ways: regex::Regex,
    /// Ask which rules match, whatever the job asks
    #[arg(long)]
    which: bool,
    /// How often each way starts afresh
    #[arg(long, default_value_t = 5, value_parser = clap::value_parser!(u8).range(1..))]
    rounds: u8,
}

/// One fresh start of a way. The passes are in seconds for an input.
struct Round {
    start: f64,
    first_pass: f64,
    warm_pass: f64,
    heap: f64,
    wrong_answers: usize,
}

/// What the set is compared by: its start with one pass over the inputs, that pass alone, and a warm one.
const MEASURES: [&str; 3] = ["from cold", "first pass", "warm"];

/// A way's seconds by each of the [`MEASURES`].
type Times = [f64; MEASURES.len()];

/// What C libraries allocate counts too, but not the machine code that a JIT makes.
fn heap_in_use() -> f64 {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    {
        // SAFETY: it takes no arguments, and only reads the allocator's books.
        let books = unsafe { libc::mallinfo2() };
        (books.uordblks + books.hblkhd) as f64
    }
    #[cfg(not(all(target_os = "linux", target_env = "gnu")))]
    f64::NAN
}

/// The seconds for an input, and how many answers were not the `expected` ones.
fn pass(answer: &mut Answerer, job: &Job, expected: &[u64]) -> (f64, usize) {
    let clock = Instant::now();
    let wrong = job
        .inputs
        .iter()
        .zip(expected)
        .filter(|&(input, &right)| answer(black_box(input)) != right)
        .count();
    (clock.elapsed().as_secs_f64() / job.inputs.len() as f64, wrong)
}

fn round(way: &Way, job: &Job, expected: &[u64]) -> Result<Round> {
    let (heap_before, clock) = (heap_in_use(), Instant::now());
    let mut answer = (way.start)(job)?;
    let start = clock.elapsed().as_secs_f64();
    let passes: [_; PASSES_TO_WARM + 3] = std::array::from_fn(|_| pass(&mut answer, job, expected));
    Ok(Round {
        heap: heap_in_use() - heap_before,
        start,
        first_pass: passes[0].0,
        warm_pass: median(passes[PASSES_TO_WARM..].iter().map(|pass| pass.0).collect()),
        wrong_answers: passes.iter().map(|pass| pass.1).max().unwrap_or(0),
    })
}

/// Prints the figures of each way, and returns its times. A peer counts even if some of its answers
/// differ, as PCRE2's may, since it is timed without its slower Unicode mode.
fn run(job: &Job, options: &Options) -> Result<Vec<(&'static str, Times)>> {
    let mut right = reference(job)?;
    let expected: Vec<u64> = job.inputs.iter().map(|input| right(input)).collect();
    let ways: Vec<&Way> = WAYS.iter().filter(|way| options.ways.is_match(way.name)).collect();
    let mut results: Vec<Result<Vec<Round>>> = ways.iter().map(|_| Ok(Vec::new())).collect();
    for _ in 0..options.rounds {
        for (way, result) in ways.iter().zip(&mut results) {
            let Ok(rounds) = result else { continue };
            match round(way, job, &expected) {
                Ok(round) => rounds.push(round),
                Err(error) => *result = Err(error),
            }
        }
    }
    let title = format!("{} ({} rules)", job.name, job.rules.len());
    println!(
        "{title:<28}{:>10}{:>12}{:>10}{:>10}{:>10}",
        "start", "first pass", "warm", "heap, MB", "KB a rule"
    );
    let mut times = Vec::new();
    for (way, result) in ways.iter().zip(results) {
        let is_ours = way.name.starts_with("nregex");
        let rounds = match result {
            Err(error) if is_ours => return Err(error),
            Err(_) => {
                println!("  {:<26}refuses a rule", way.name);
                continue;
            }
            Ok(rounds) => rounds,
        };
        let middle = |figure: fn(&Round) -> f64| median(rounds.iter().map(figure).collect());
        let [start, first, warm] =
            [|it: &Round| it.start, |it: &Round| it.first_pass, |it: &Round| it.warm_pass]
                .map(middle);
        let heap = middle(|round| round.heap);
        let wrong = rounds.iter().map(|round| round.wrong_answers).max().unwrap_or(0);
        let remark = if wrong == 0 { String::new() } else { format!("  {wrong} answers differ") };
        times.push((way.name, [start + first * job.inputs.len() as f64, first, warm]));
        let [start, first, warm] = [start, first, warm].map(show);
        println!(
            "  {:<26}{start:>10}{first:>12}{warm:>10}{:>10.2}{:>10.1}{remark}",
            way.name,
            heap / 1e6,
            heap / 1e3 / job.rules.len() as f64
        );
        ensure!(!is_ours || wrong == 0, "{} gives wrong answers in {}", way.name, job.name);
    }
    Ok(times)
}

/// By the measure at `index`: the quickest way of another engine, and how many times faster our set is.
fn beside_the_best(times: &[(&'static str, Times)], index: usize) -> Option<(&'static str, f64)> {
    let (_, set) = times.iter().find(|way| way.0 == "nregex set")?;
    let others = times.iter().filter(|way| !way.0.starts_with("nregex"));
    let (name, best) = others.min_by(|a, b| a.1[index].total_cmp(&b.1[index]))?;
    Some((name, best[index] / set[index]))
}

fn main() -> Result<()> {
    let options = Options::parse();
    if options.jobs.is_empty() {
        return run(&Job::access_log(), &options).map(drop);
    }
    let mut ratios = MEASURES.map(|_| Vec::new());
    for path in &options.jobs {
        let mut job = Job::read(path)?;
        if options.which {
            job.question = Question::Which;
        }
        let left_out = job.keep_accepted_rules();
        let times = run(&job, &options)?;
        if left_out > 0 {
            println!("  left out, as nregex refuses them: {left_out} of its rules");
        }
        for (index, measure) in MEASURES.iter().enumerate() {
            if let Some((name, ratio)) = beside_the_best(&times, index) {
                println!("  {measure}: the set is {ratio:.2} times {name}");
                ratios[index].push((job.name.clone(), ratio));
            }
        }
    }
    for (measure, ratios) in MEASURES.iter().zip(&ratios) {
        println!("{measure}, times the best other way: {}", summary(ratios).unwrap_or_default());
    }
    Ok(())
}
