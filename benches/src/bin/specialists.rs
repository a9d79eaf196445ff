//! Times nregex beside libraries that do just one job.

use std::hint::black_box;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use clap::Parser;
use ferroni::scanner::{Scanner, ScannerFindOptions};
use nregex::{Dialect, RegexBuilder};
use nregex_benches::timing::{Runner, median, medians, show, summary};

const BUDGET: Duration = Duration::from_millis(60);
/// How often each engine starts afresh.
const COLD_ROUNDS: usize = 3;
/// A screenful or two, which is what an editor highlights first.
const FIRST_LINES: usize = 300;
const TEXT_BYTES: usize = 500_000;

/// Prints how many times faster nregex is in each case.
#[derive(Parser)]
enum Board {
    /// A highlighter's loop over each line, beside ferroni's `Scanner`
    Grammars {
        /// Files of JSON, each with "patterns" and "lines"
        grammars: Vec<PathBuf>,
    },
    /// Splitting text for a language model, beside pretokie
    Tokenizers {
        /// Lines of JSON, each with a "name" and a "pattern"
        patterns: PathBuf,
        texts: Vec<PathBuf>,
    },
    /// Every occurrence of many words, beside the quicker of daachorse and aho-corasick
    Words {
        /// Files with a word on each line
        lists: Vec<PathBuf>,
        #[arg(last = true)]
        texts: Vec<PathBuf>,
    },
}

#[derive(serde::Deserialize)]
struct Grammar {
    patterns: Vec<String>,
    lines: Vec<String>,
}

#[derive(serde::Deserialize)]
struct Tokenizer {
    name: String,
    pattern: String,
}

/// Compiles something, and gives the work that uses it.
type Starter<'a> = Box<dyn Fn() -> Runner<'a> + 'a>;

/// Our time and the ratio to the quickest peer in each case, for each of some measures.
#[derive(Default)]
struct Table(Vec<(&'static str, Vec<(String, f64)>)>);

impl Table {
    /// The first of the `times` is ours.
    fn add(&mut self, measure: &'static str, case: &str, times: &[f64]) {
        let ratio = times[1..].iter().copied().fold(f64::MAX, f64::min) / times[0];
        println!("{ratio:7.2}{:>10}  {measure}: {case}", show(times[0]));
        match self.0.iter_mut().find(|row| row.0 == measure) {
            Some(row) => row.1.push((case.to_string(), ratio)),
            None => self.0.push((measure, vec![(case.to_string(), ratio)])),
        }
    }

    fn add_warm(&mut self, case: &str, mut runners: Vec<Runner<'_>>) -> Result<()> {
        let answers: Vec<u64> = runners.iter_mut().map(|run| run()).collect();
        ensure!(answers.iter().all(|&it| it == answers[0]), "the answers differ in {case}");
        self.add("warm", case, &medians(&mut runners, BUDGET));
        Ok(())
    }
}

/// For each engine, the median seconds to start and run once, and those of that run alone.
fn cold(starters: &[Starter<'_>]) -> (Vec<f64>, Vec<f64>) {
    let mut samples = vec![(Vec::new(), Vec::new()); starters.len()];
    for _ in 0..COLD_ROUNDS {
        for (start, (whole, first)) in starters.iter().zip(&mut samples) {
            let clock = Instant::now();
            let mut run = start();
            let started = clock.elapsed();
            black_box(run());
            whole.push(clock.elapsed().as_secs_f64());
            first.push((clock.elapsed() - started).as_secs_f64());
        }
    }
    samples.into_iter().map(|(whole, first)| (median(whole), median(first))).unzip()
}

fn name_of(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

fn read(path: &Path) -> Result<String> {
    let bytes = std::fs::read(path).with_context(|| format!("cannot read {}", path.display()))?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

/// The first whole lines of a text.
fn head(path: &Path) -> Result<String> {
    let mut bytes = Vec::new();
    let file =
        std::fs::File::open(path).with_context(|| format!("cannot read {}", path.display()))?;
    std::io::Read::read_to_end(&mut std::io::Read::take(file, TEXT_BYTES as u64), &mut bytes)?;
    bytes.truncate(bytes.iter().rposition(|&byte| byte == b'\n').unwrap_or(0));
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

fn mix(sum: u64, value: usize) -> u64 {
    sum.rotate_left(5) ^ value as u64
}

/// Takes match after match from each line. `next` gives the end of one, and a checksum of it.
fn highlight(lines: &[String], mut next: impl FnMut(&str, usize) -> Option<(usize, u64)>) -> u64 {
    let mut sum = 0;
    for line in lines {
        let mut at = 0;
        while let Some(rest) = line.get(at..).and_then(|rest| rest.chars().next())
            && let Some((end, checksum)) = next(black_box(line), at)
        {
            sum = mix(sum, checksum as usize);
            at = end.max(at + rest.len_utf8());
        }
    }
    sum
}

fn highlighters<'a>(patterns: &'a [String], lines: &'a [String]) -> [Starter<'a>; 2] {
    let own = move || -> Runner<'a> {
        let mut builder = RegexBuilder::new_many(patterns);
        builder.dialect(Dialect::Oniguruma).unbounded_backtracking(true).size_limit(usize::MAX);
        let regex = builder.build().expect("a real grammar compiles");
        let mut groups = regex.capture_locations();
        Box::new(move || {
            highlight(lines, |line, at| {
                let found = regex.captures_read_at(&mut groups, line, at)?;
                Some((found.end(), mix(mix(found.pattern() as u64, found.start()), found.end())))
            })
        })
    };
    let peer = move || -> Runner<'a> {
        let patterns: Vec<&str> = patterns.iter().map(String::as_str).collect();
        let (mut scanner, mut id) = (Scanner::new(&patterns).expect("a real grammar compiles"), 0);
        Box::new(move || {
            highlight(lines, |line, at| {
                id += u64::from(at == 0);
                let found =
                    scanner.find_next_match_with_id(line, id, at, ScannerFindOptions::NONE)?;
                let whole = &found.captures()[0];
                Some((whole.end, mix(mix(found.index as u64, whole.start), whole.end)))
            })
        })
    };
    [Box::new(own), Box::new(peer)]
}

fn grammar(path: &Path, table: &mut Table) -> Result<()> {
    let Grammar { patterns, lines } = serde_json::from_str(&read(path)?)?;
    let case = format!("{}, {} patterns", name_of(path), patterns.len());
    table.add_warm(&case, highlighters(&patterns, &lines).map(|start| start()).into())?;
    let first_lines = &lines[..lines.len().min(FIRST_LINES)];
    table.add("from cold", &case, &cold(&highlighters(&patterns, first_lines)).0);
    Ok(())
}

fn pieces<'t>(pieces: impl Iterator<Item = &'t str>) -> u64 {
    pieces.map(str::len).fold(0, mix)
}

fn tokenizer(
    Tokenizer { name, pattern }: &Tokenizer,
    path: &Path,
    table: &mut Table,
) -> Result<()> {
    let text = &head(path)?;
    let mut peer: Runner<'_> = match name.as_str() {
        "r50k_base" => Box::new(|| pieces(pretokie::Gpt2::new(black_box(text)))),
        "cl100k_base" => Box::new(|| pieces(pretokie::Cl100k::new(black_box(text)))),
        "o200k_base" => Box::new(|| pieces(pretokie::O200k::new(black_box(text)))),
        "qwen2" => Box::new(|| pieces(pretokie::Qwen::new(black_box(text)))),
        _ => return Ok(()),
    };
    let regex = RegexBuilder::new(pattern).dialect(Dialect::Pcre).build()?;
    let own = move || pieces(regex.find_iter(black_box(text)).map(|found| found.as_str()));
    // pretokie is written by hand, and here and there it splits otherwise than the pattern does.
    let remark = if own() == peer() { "" } else { ", where its pieces differ" };
    let case = format!("{name} on {}{remark}", name_of(path));
    table.add("warm", &case, &medians(&mut [Box::new(own), peer], BUDGET));
    Ok(())
}

fn words(list: &Path, path: &Path, table: &mut Table) -> Result<()> {
    let (all, text) = (read(list)?, &head(path)?);
    let words: &Vec<&str> = &all.lines().collect();
    let own = || -> Runner<'_> {
        let mut builder = RegexBuilder::new_many(words.iter().map(|word| nregex::escape(word)));
        let regex = builder.size_limit(usize::MAX).build().expect("words compile");
        Box::new(move || regex.find_iter(black_box(text)).map(|it| it.end()).fold(0, mix))
    };
    let daachorse = || -> Runner<'_> {
        let builder = daachorse::DoubleArrayAhoCorasickBuilder::new();
        let builder = builder.match_kind(daachorse::MatchKind::LeftmostFirst);
        let automaton = builder.build::<_, _, u32>(words).expect("words compile");
        Box::new(move || {
            automaton.leftmost_find_iter(black_box(text)).map(|it| it.end()).fold(0, mix)
        })
    };
    let aho_corasick = || -> Runner<'_> {
        let mut builder = aho_corasick::AhoCorasick::builder();
        builder.match_kind(aho_corasick::MatchKind::LeftmostFirst);
        let automaton = builder.build(words).expect("words compile");
        Box::new(move || automaton.find_iter(black_box(text)).map(|it| it.end()).fold(0, mix))
    };
    let starters: [Starter<'_>; 3] = [Box::new(own), Box::new(daachorse), Box::new(aho_corasick)];
    let case = format!("{} words on {}", words.len(), name_of(path));
    let (whole, first) = cold(&starters);
    table.add("from cold", &case, &whole);
    table.add("first pass", &case, &first);
    table.add_warm(&case, starters.each_ref().map(|start| start()).into())
}

fn main() -> Result<()> {
    let mut table = Table::default();
    match Board::parse() {
        Board::Grammars { grammars } => {
            grammars.iter().try_for_each(|path| grammar(path, &mut table))?;
        }
        Board::Tokenizers { patterns, texts } => {
            for line in read(&patterns)?.lines() {
                let entry = serde_json::from_str(line)?;
                texts.iter().try_for_each(|path| tokenizer(&entry, path, &mut table))?;
            }
        }
        Board::Words { lists, texts } => {
            for list in &lists {
                texts.iter().try_for_each(|path| words(list, path, &mut table))?;
            }
        }
    }
    for (measure, ratios) in &table.0 {
        println!("{measure}: {}", summary(ratios).unwrap_or_default());
    }
    Ok(())
}
