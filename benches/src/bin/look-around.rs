//! Times patterns with look-around or back-references beside PCRE2 with JIT, fancy-regex and Oniguruma, and checks the matches.

use std::hint::black_box;
use std::ops::Range;
use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, Result};
use clap::Parser;
use nregex::{Dialect, Regex, RegexBuilder};
use nregex_benches::timing::{Runner, medians, show, summary};

const PEERS: [&str; 3] = ["PCRE2", "fancy-regex", "Oniguruma"];

/// Prints how many times faster nregex goes through all matches, with their spans.
#[derive(Parser)]
struct Options {
    /// Lines of JSON, each with a "pattern", and perhaps a "name" and the kind of "text" that it is for
    patterns: PathBuf,
    /// Texts, each as KIND=PATH. A pattern of no kind runs on all
    #[arg(required = true)]
    texts: Vec<String>,
    /// Time only the patterns whose names, or else whose texts, match this one
    #[arg(long, default_value = "")]
    only: regex::Regex,
    /// Time only the patterns that need unbounded backtracking, and pass over those that are refused
    #[arg(long)]
    irregular: bool,
    /// Time only the linear patterns that regex refuses for their look-around
    #[arg(long, conflicts_with = "irregular")]
    linear: bool,
    /// How much of each text to search
    #[arg(long, default_value_t = 500_000)]
    bytes: usize,
    /// Milliseconds to spend on each engine in each case
    #[arg(long, default_value_t = 100)]
    millis: u64,
}

#[derive(serde::Deserialize)]
struct Entry {
    pattern: String,
    name: Option<String>,
    text: Option<String>,
}

/// A sum that differs if any span does, or if a search gives up.
fn digest<E>(mut spans: impl Iterator<Item = Result<Range<usize>, E>>) -> u64 {
    let add = |sum: u64, span: Range<usize>| {
        sum.rotate_left(5) ^ (span.start as u64) << 32 ^ span.end as u64
    };
    spans.try_fold(0, |sum, span| span.map(|span| add(sum, span))).unwrap_or(u64::MAX)
}

fn peers<'t>(pattern: &str, text: &'t str) -> [Option<Runner<'t>>; 3] {
    let mut builder = pcre2::bytes::RegexBuilder::new();
    builder.utf(true).ucp(true).jit(true).max_jit_stack_size(Some(64 << 20));
    let pcre = builder.build(pattern).ok().map(|regex| -> Runner<'t> {
        Box::new(move || {
            let matches = regex.find_iter(black_box(text.as_bytes()));
            digest(matches.map(|found| found.map(|it| it.start()..it.end())))
        })
    });
    let fancy = fancy_regex::Regex::new(pattern).ok().map(|regex| -> Runner<'t> {
        Box::new(move || {
            digest(regex.find_iter(black_box(text)).map(|found| found.map(|it| it.range())))
        })
    });
    // In Oniguruma's own syntax, `^` and `$` would be those of lines.
    let options = onig::RegexOptions::REGEX_OPTION_CAPTURE_GROUP;
    let oniguruma = onig::Regex::with_options(pattern, options, onig::Syntax::perl_ng());
    let oniguruma = oniguruma.ok().map(|regex| -> Runner<'t> {
        Box::new(move || {
            let (mut at, mut region) = (0, onig::Region::new());
            digest(std::iter::from_fn(|| {
                let (text, none) = (black_box(text), onig::SearchOptions::SEARCH_OPTION_NONE);
                let next = text.get(at..)?.chars().next().map_or(1, char::len_utf8);
                let limits = onig::MatchParam::default();
                let found =
                    regex.search_with_param(text, at, text.len(), none, Some(&mut region), limits);
                if let Err(error) = found.transpose()? {
                    return Some(Err(error));
                }
                let (start, end) = region.pos(0)?;
                at = end.max(at + next);
                Some(Ok(start..end))
            }))
        })
    });
    [pcre, fancy, oniguruma]
}

fn compile(pattern: &str) -> Result<Regex> {
    Ok(RegexBuilder::new(pattern).dialect(Dialect::Pcre).unbounded_backtracking(true).build()?)
}

fn is_linear_with_look_around(pattern: &str) -> bool {
    let has_look_around =
        regex::Regex::new(pattern).is_err_and(|error| error.to_string().contains("look-around"));
    has_look_around && compile(pattern).is_ok_and(|regex| regex.is_linear())
}

/// Our time, and the ratio to each peer that finds the same matches.
fn time(pattern: &str, text: &str, budget: Duration) -> Result<(f64, [Option<f64>; 3])> {
    let regex = compile(pattern)?;
    let own = || digest(regex.find_iter(black_box(text)).map(|found| Ok::<_, ()>(found.range())));
    let peers =
        peers(pattern, text).map(|peer| peer.and_then(|mut run| (run() == own()).then_some(run)));
    let agree = peers.each_ref().map(Option::is_some);
    let mut runners: Vec<Runner<'_>> = vec![Box::new(own)];
    runners.extend(peers.into_iter().flatten());
    let times = medians(&mut runners, budget);
    let mut ratios = times[1..].iter().map(|time| time / times[0]);
    Ok((times[0], agree.map(|agrees| agrees.then(|| ratios.next()).flatten())))
}

fn main() -> Result<()> {
    let options = Options::parse();
    let mut texts = Vec::new();
    for text in &options.texts {
        let (kind, path) = text.split_once('=').context("a text is given as KIND=PATH")?;
        let bytes = std::fs::read(path).with_context(|| format!("cannot read {path}"))?;
        texts.push((
            kind,
            String::from_utf8_lossy(&bytes[..bytes.len().min(options.bytes)]).into_owned(),
        ));
    }
    let mut all = PEERS.map(|_| Vec::new());
    println!("{:>10}{:>12}{:>12}{:>12}", "nregex", PEERS[0], PEERS[1], PEERS[2]);
    for line in std::fs::read_to_string(&options.patterns)?.lines() {
        let entry: Entry = serde_json::from_str(line)?;
        if options.irregular && !compile(&entry.pattern).is_ok_and(|regex| !regex.is_linear()) {
            continue;
        }
        if options.linear && !is_linear_with_look_around(&entry.pattern) {
            continue;
        }
        let name = entry.name.as_ref().unwrap_or(&entry.pattern);
        let is_wanted = |kind: &str| {
            options.only.is_match(name) && entry.text.as_ref().is_none_or(|it| it == kind)
        };
        for (kind, text) in texts.iter().filter(|text| is_wanted(text.0)) {
            let (own, ratios) = time(&entry.pattern, text, Duration::from_millis(options.millis))?;
            let [pcre, fancy, oniguruma] =
                ratios.map(|ratio| ratio.map_or("-".to_string(), |it| format!("{it:.2}")));
            println!("{:>10}{pcre:>12}{fancy:>12}{oniguruma:>12}  {kind}: {name}", show(own));
            for (all, ratio) in all.iter_mut().zip(ratios) {
                all.extend(ratio.map(|ratio| (name.clone(), ratio)));
            }
        }
    }
    for (peer, ratios) in PEERS.iter().zip(&all) {
        println!("times {peer}: {}", summary(ratios).unwrap_or_default());
    }
    Ok(())
}
