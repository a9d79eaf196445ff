//! Times the listing of every rule's own matches: `RegexSet::find_each`, beside the regex crate's set
//! followed by a loop over the rules that matched, and beside Hyperscan with starts.

use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Result, ensure};
use clap::Parser;
#[cfg(feature = "hyperscan")]
use nregex_benches::engines::{Engine, hyperscan::Hyperscan};
use nregex_benches::timing::{Runner, medians, show};
use nregex_benches::{Model, Workload, rebar};

/// Prints how many times faster nregex is, on the text as one piece and as files.
#[derive(Parser)]
struct Options {
    /// A folder with definitions/, haystacks/ and regexes/
    folder: PathBuf,
    /// Run the cases whose names match this pattern
    #[arg(default_value = "noseyparker/multi")]
    cases: regex::Regex,
}

/// The size of a usual source file.
const FILE: usize = 16 << 10;

fn main() -> Result<()> {
    let (options, mut workloads) = (Options::parse(), Vec::new());
    let is_wanted = |name: &str| options.cases.is_match(name);
    rebar::each_case(&options.folder, is_wanted, |_, workload| workloads.push(workload))?;
    println!("{:<56}{:>8}{:>10}{:>10}{:>11}", "case", "matches", "nregex", "regex", "hyperscan");
    for workload in workloads {
        let workload = Workload { model: Model::CountSpans, ..workload? };
        compare(&workload, "whole", workload.text.len())?;
        compare(&workload, "in files", FILE)?;
    }
    Ok(())
}

fn compare(workload: &Workload, label: &str, size: usize) -> Result<()> {
    macro_rules! build {
        ($builder:expr) => {
            $builder
                .unicode(workload.unicode)
                .case_insensitive(workload.case_insensitive)
                .size_limit(1 << 30)
                .build()
        };
    }
    let ours = build!(nregex::bytes::RegexSetBuilder::new(&workload.patterns))?;
    let set = build!(regex::bytes::RegexSetBuilder::new(&workload.patterns))?;
    let rules = workload.patterns.iter().map(|rule| build!(regex::bytes::RegexBuilder::new(rule)));
    let rules = rules.collect::<Result<Vec<_>, _>>()?;
    let by_us = |text| {
        ours.find_each(text).into_iter().flatten().map(|it| (it.start(), it.pattern(), it.end()))
    };
    let by_regex = |text: &[u8]| {
        let own =
            |rule: usize| rules[rule].find_iter(text).map(move |it| (it.start(), rule, it.end()));
        let mut all: Vec<_> = set.matches(text).into_iter().flat_map(own).collect();
        all.sort_unstable();
        all
    };
    let files = || workload.text.chunks(size);
    ensure!(
        files().flat_map(by_us).eq(files().flat_map(by_regex)),
        "{}: the matches differ",
        workload.name
    );

    #[allow(unused_mut)]
    let mut runners: Vec<Runner<'_>> = vec![
        Box::new(|| files().flat_map(by_us).count() as u64),
        Box::new(|| files().flat_map(by_regex).count() as u64),
    ];
    #[cfg(feature = "hyperscan")]
    if let Ok((mut peer, refused)) = Hyperscan::with_most_starts(workload) {
        if refused > 0 {
            println!("Hyperscan gives no starts for {refused} of {} rules", rules.len());
        }
        runners.push(Box::new(move || files().map(|file| peer.span_total(file) as u64).sum()));
    }
    let (matches, times) = (runners[0](), medians(&mut runners, Duration::from_secs(1)));
    let ratio =
        |peer: usize| times.get(peer).map_or("-".into(), |time| format!("{:.2}", time / times[0]));
    let name = format!("{}, {label}", workload.name);
    println!("{name:<56}{matches:>8}{:>10}{:>10}{:>11}", show(times[0]), ratio(1), ratio(2));
    Ok(())
}
