//! Looks for kinds of pattern that are slow. It runs many patterns through three calls, on lines
//! and on one long text, beside the quicker of `regex` and PCRE2 with JIT.

use std::hint::black_box;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use clap::Parser;
use nregex::{Dialect, RegexBuilder};
use nregex_benches::timing::{Runner, distribution, medians, show};

/// A regex has built all its tiers after this many runs.
const WARM_UP_RUNS: usize = 6;
/// A peer that takes this many times as long as nregex in one run is not timed again.
const OUT_OF_SIGHT: f64 = 8.0;
/// A call that takes less than this is not slow, whatever a peer takes.
const QUICK_CALL: f64 = 100e-9;

/// Prints each case that is slow, and how the ratios of each call are spread.
#[derive(Parser)]
struct Options {
    /// Lines of JSON, each with a "pattern", and perhaps its "flags"
    patterns: PathBuf,
    /// Texts, which the patterns take in turn
    #[arg(required = true)]
    texts: Vec<PathBuf>,
    /// The dialect of a pattern that `regex` refuses, or that comes with flags
    #[arg(long, value_parser = ["pcre", "oniguruma"], default_value = "pcre")]
    dialect: String,
    /// Read every pattern in that dialect
    #[arg(long)]
    always: bool,
    /// Time only the patterns that match this one
    #[arg(long, default_value = "")]
    only: regex::Regex,
    /// Run each pattern on every text
    #[arg(long)]
    every_text: bool,
    /// How much of each text to search
    #[arg(long, default_value_t = 40_000)]
    bytes: usize,
    /// A case is slow under this ratio
    #[arg(long, default_value_t = 0.5)]
    under: f64,
    /// Print nregex's plan for each slow case
    #[arg(long)]
    explain: bool,
}

#[derive(serde::Deserialize)]
struct Entry {
    pattern: String,
    flags: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Call {
    IsMatch,
    FindIter,
    Captures,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Size {
    Lines,
    Long,
}

/// One pattern in each engine that takes it.
struct Engines {
    ours: nregex::Regex,
    regex: Option<regex::Regex>,
    pcre: Option<pcre2::bytes::Regex>,
}

fn span(start: usize, end: usize) -> u64 {
    (3 * start + end + 1) as u64
}

/// The sum of a call's answers. nregex and regex have one API, so the same code drives them.
macro_rules! answers {
    ($regex:expr, $call:expr, $texts:expr) => {{
        let (regex, texts) = ($regex, $texts.iter());
        match $call {
            Call::IsMatch => texts.filter(|text| regex.is_match(text)).count() as u64,
            Call::FindIter => {
                texts.flat_map(|it| regex.find_iter(it)).map(|it| span(it.start(), it.end())).sum()
            }
            Call::Captures => {
                let found = texts.filter_map(|text| regex.captures(text)?.get(0));
                found.map(|it| span(it.start(), it.end())).sum()
            }
        }
    }};
}

/// The same for PCRE2, unless it gives up.
fn pcre_answers(regex: &pcre2::bytes::Regex, call: Call, texts: &[&str]) -> Option<u64> {
    let mut slots = regex.capture_locations();
    let of_match = |found: pcre2::bytes::Match<'_>| span(found.start(), found.end());
    let of_text = |text: &[u8]| match call {
        Call::IsMatch => regex.is_match(text).map(u64::from),
        Call::FindIter => regex.find_iter(text).map(|found| found.map(of_match)).sum(),
        Call::Captures => regex.captures_read(&mut slots, text).map(|it| it.map_or(0, of_match)),
    };
    texts.iter().map(|text| text.as_bytes()).map(of_text).sum::<Result<u64, _>>().ok()
}

impl Engines {
    /// `None` if nregex refuses the pattern.
    fn new(entry: &Entry, options: &Options) -> Option<Engines> {
        let is_oniguruma = options.dialect == "oniguruma";
        let flags = entry.flags.as_deref().unwrap_or_default();
        let pattern = match flags {
            "" => entry.pattern.clone(),
            _ => format!("(?{flags}){}", entry.pattern),
        };
        let regex = regex::Regex::new(&pattern).ok();
        let mut builder = RegexBuilder::new(&entry.pattern);
        builder.case_insensitive(flags.contains('i')).multi_line(flags.contains('m'));
        builder.dot_matches_new_line(flags.contains('s')).ignore_whitespace(flags.contains('x'));
        if options.always || regex.is_none() || entry.flags.is_some() {
            builder.dialect(if is_oniguruma { Dialect::Oniguruma } else { Dialect::Pcre });
        }
        let ours = builder.build().ok()?;
        let mut builder = pcre2::bytes::RegexBuilder::new();
        builder.utf(true).ucp(true).jit(true).multi_line(is_oniguruma);
        Some(Engines { ours, regex, pcre: builder.build(&pattern).ok() })
    }

    /// Our time, and that of the quickest peer which gives the same answers.
    fn time(&self, call: Call, texts: &[&str], under: f64) -> Option<[f64; 2]> {
        let ours = || answers!(&self.ours, call, black_box(texts));
        (0..WARM_UP_RUNS).for_each(|_| _ = ours());
        let (answer, own_time) = once(&mut { ours });
        let by_regex = self.regex.as_ref().map(|regex| -> Runner<'_> {
            Box::new(move || answers!(regex, call, black_box(texts)))
        });
        let by_pcre = self.pcre.as_ref().map(|regex| -> Runner<'_> {
            Box::new(move || pcre_answers(regex, call, black_box(texts)).unwrap_or(u64::MAX))
        });
        let (mut runners, mut best): (Vec<Runner<'_>>, _) = (vec![Box::new(ours)], None);
        for mut peer in by_regex.into_iter().chain(by_pcre) {
            let (given, first_time) = once(&mut peer);
            if given != answer {
                continue;
            }
            let time = if first_time < 1e-3 { once(&mut peer).1 } else { first_time };
            best = Some(time.min(best.unwrap_or(time)));
            runners.extend((time < OUT_OF_SIGHT * own_time).then_some(peer));
        }
        // One run tells that a case is quick, but it takes several to tell that it is slow.
        if best? > 2.0 * under * own_time && own_time > 1e-6 || runners.len() == 1 {
            return Some([own_time, best?]);
        }
        let times = medians(&mut runners, Duration::from_micros(100));
        Some([times[0], times[1..].iter().copied().fold(f64::MAX, f64::min)])
    }
}

/// The answer of one run, and its time.
fn once(runner: &mut dyn FnMut() -> u64) -> (u64, f64) {
    let start = Instant::now();
    (runner(), start.elapsed().as_secs_f64())
}

fn main() -> Result<()> {
    let options = Options::parse();
    let read = |path: &PathBuf| -> Result<(String, String)> {
        let bytes = std::fs::read(path).with_context(|| path.display().to_string())?;
        let text = String::from_utf8_lossy(&bytes[..bytes.len().min(options.bytes)]);
        Ok((path.file_stem().unwrap_or_default().to_string_lossy().into(), text.into()))
    };
    let texts: Vec<(String, String)> = options.texts.iter().map(read).collect::<Result<_>>()?;
    let calls = [Call::IsMatch, Call::FindIter, Call::Captures];
    let kinds: Vec<(Call, Size)> =
        [Size::Lines, Size::Long].iter().flat_map(|&size| calls.map(|call| (call, size))).collect();
    let mut ratios = vec![Vec::new(); kinds.len()];
    let (mut patterns, mut slow_patterns, mut slow_cases) = (0, 0, 0);
    for (number, line) in std::fs::read_to_string(&options.patterns)?.lines().enumerate() {
        let entry: Entry = serde_json::from_str(line)?;
        if !options.only.is_match(&entry.pattern) || Engines::new(&entry, &options).is_none() {
            continue;
        }
        let before = slow_cases;
        let own_text = std::slice::from_ref(&texts[number % texts.len()]);
        for (name, text) in if options.every_text { &texts } else { own_text } {
            let engines = Engines::new(&entry, &options).context("it has compiled before")?;
            let (lines, slow_so_far): (Vec<&str>, _) = (text.lines().collect(), slow_cases);
            for (&(call, size), ratios) in kinds.iter().zip(&mut ratios) {
                let inputs = if size == Size::Lines { &lines[..] } else { &[text.as_str()] };
                let Some([own, peer]) = engines.time(call, inputs, options.under) else { continue };
                let (ratio, each) = (peer / own, own / inputs.len() as f64);
                ratios.push(ratio);
                if ratio < options.under && each >= QUICK_CALL {
                    slow_cases += 1;
                    let shown: String = entry.pattern.chars().take(140).collect();
                    let kind = format!("{call:?} {size:?}");
                    println!("{ratio:6.3} {:>8} {kind:14} {name:8.8} {shown:?}", show(each));
                }
            }
            if options.explain && slow_cases > slow_so_far {
                println!("{}", engines.ours.explain());
            }
        }
        patterns += 1;
        slow_patterns += usize::from(slow_cases > before);
    }
    for ((call, size), ratios) in kinds.into_iter().zip(ratios).filter(|it| !it.1.is_empty()) {
        println!("{call:?} {size:?}: {}", distribution(ratios));
    }
    println!("Slow: {slow_cases} cases, in {slow_patterns} of {patterns} patterns");
    Ok(())
}
