//! The ways to do a job.

use anyhow::Result;

use super::rules::{Fancy, Nregex, Pcre2, Regex, Rule};
use super::{Answerer, Dialect, Job, Question, of_rule, span};

pub struct Way {
    pub name: &'static str,
    pub start: fn(&Job) -> Result<Answerer>,
}

pub const WAYS: &[Way] = &[
    Way { name: "nregex set", start: by_set },
    Way { name: "nregex loop", start: by_loop::<Nregex> },
    Way { name: "regex loop", start: by_loop::<Regex> },
    Way { name: "PCRE2 loop", start: by_loop::<Pcre2<false>> },
    Way { name: "fancy-regex loop", start: by_loop::<Fancy> },
    Way { name: "regex-filtered", start: by_regex_filtered },
    #[cfg(feature = "hyperscan")]
    Way { name: "Hyperscan, PCRE2", start: by_hyperscan },
];

/// The engine that defines the job's dialect.
pub fn reference(job: &Job) -> Result<Answerer> {
    match job.dialect {
        Dialect::Rust => by_loop::<Regex>(job),
        Dialect::Pcre => by_loop::<Pcre2<true>>(job),
    }
}

fn compile_all<R: Rule>(job: &Job) -> Result<Vec<R>> {
    job.rules.iter().map(|rule| R::new(rule, job.dialect)).collect()
}

/// Asks the `candidates` among the `rules`, in order.
fn ask<R: Rule>(
    question: Question,
    rules: &mut [R],
    mut candidates: impl Iterator<Item = usize>,
    text: &str,
) -> u64 {
    match question {
        Question::First => {
            candidates.find_map(|at| Some(of_rule(at, rules[at].groups(text)?))).unwrap_or(0)
        }
        Question::Which => candidates
            .filter(|&at| rules[at].is_match(text))
            .map(|at| of_rule(at, 1))
            .fold(0, u64::wrapping_add),
        Question::Each => {
            candidates.map(|at| of_rule(at, rules[at].each(text))).fold(0, u64::wrapping_add)
        }
    }
}

fn by_loop<R: Rule>(job: &Job) -> Result<Answerer> {
    let (question, mut rules) = (job.question, compile_all::<R>(job)?);
    Ok(Box::new(move |text| {
        let all = 0..rules.len();
        ask(question, &mut rules, all, text)
    }))
}

fn by_set(job: &Job) -> Result<Answerer> {
    const FITS: &str = "each rule is within the size limit";
    let (question, set) = (
        job.question,
        nregex::RegexSetBuilder::new(&job.rules).dialect(job.dialect.into()).build()?,
    );
    let of_match = |found: nregex::Match<'_>| span(found.start(), found.end());
    Ok(Box::new(move |text| match question {
        Question::First => set.find_first(text).expect(FITS).map_or(0, |found| {
            of_rule(found.pattern(), found.captures().iter().flatten().map(of_match).sum())
        }),
        Question::Which => {
            set.matches(text).iter().map(|at| of_rule(at, 1)).fold(0, u64::wrapping_add)
        }
        Question::Each => {
            let matches = set.find_each(text).expect(FITS);
            matches
                .map(|found| of_rule(found.pattern(), of_match(*found)))
                .fold(0, u64::wrapping_add)
        }
    }))
}

fn by_regex_filtered(job: &Job) -> Result<Answerer> {
    let (question, rules) =
        (job.question, regex_filtered::Builder::new().push_all(&job.rules)?.build()?);
    let of_match = |found: regex::Match<'_>| span(found.start(), found.end());
    Ok(Box::new(move |text| {
        let answers = rules.matching(text).map(|(at, regex)| match question {
            Question::First => of_rule(
                at,
                regex.captures(text).map_or(0, |it| it.iter().flatten().map(of_match).sum()),
            ),
            Question::Which => of_rule(at, 1),
            Question::Each => of_rule(at, regex.find_iter(text).map(of_match).sum()),
        });
        answers
            .take(if question == Question::First { 1 } else { usize::MAX })
            .fold(0, u64::wrapping_add)
    }))
}

/// Hyperscan names the rules that may match. One that it refuses is always a candidate.
#[cfg(feature = "hyperscan")]
fn by_hyperscan(job: &Job) -> Result<Answerer> {
    use hyperscan::prelude::*;
    use hyperscan::{PatternFlags, Patterns};

    let (question, mut rules) = (job.question, compile_all::<Pcre2<false>>(job)?);
    let flags = PatternFlags::PREFILTER | PatternFlags::SINGLEMATCH | PatternFlags::ALLOWEMPTY;
    let (mut patterns, mut refused) = (Vec::new(), Vec::new());
    for (id, rule) in job.rules.iter().enumerate() {
        match Pattern::with_flags(rule, flags).ok().filter(|pattern| pattern.info().is_ok()) {
            Some(pattern) => patterns.push(Pattern { id: Some(id), ..pattern }),
            None => refused.push(id),
        }
    }
    let database: BlockDatabase = Patterns(patterns).build()?;
    let (scratch, mut candidates) = (database.alloc_scratch()?, Vec::new());
    Ok(Box::new(move |text| {
        candidates.clone_from(&refused);
        let note = |id: u32, _, _, _| {
            candidates.push(id as usize);
            Matching::Continue
        };
        database.scan(text, &scratch, note).expect("a scan that is never stopped succeeds");
        candidates.sort_unstable();
        ask(question, &mut rules, candidates.iter().copied(), text)
    }))
}
