//! Seeded property tests. `NREGEX_SEED` and `NREGEX_CASES` pick other and longer runs.

use nregex::Dialect;
use quickcheck::{Arbitrary, Gen, QuickCheck, TestResult, Testable};

use crate::support::compare::{self, Verdict};
use crate::support::generate::{Case, Dice, Encoding};

/// A case with up to `PATTERNS` patterns, whose texts are UTF-8 if `UTF8`.
#[derive(Clone, Debug)]
pub struct Generated<const UTF8: bool, const PATTERNS: usize>(pub Case);

impl<const UTF8: bool, const PATTERNS: usize> Arbitrary for Generated<UTF8, PATTERNS> {
    fn arbitrary(source: &mut Gen) -> Self {
        let encoding = if UTF8 { Encoding::Utf8 } else { Encoding::Any };
        Generated(Case::new(
            &mut Dice::new(&[], u64::arbitrary(source) ^ u64::arbitrary(source)),
            encoding,
            PATTERNS,
        ))
    }

    /// Cuts either end off one text.
    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        let case = self.0.clone();
        let cuts = (0..case.texts.len())
            .flat_map(|text| [1, 2, 8, 64].map(|part| [(text, part, true), (text, part, false)]));
        Box::new(cuts.flatten().filter_map(move |(text, part, front)| {
            let mut smaller = case.clone();
            let text = &mut smaller.texts[text];
            let (len, cut) = (text.len(), text.len().div_ceil(part));
            text.drain(if front { 0..cut } else { len - cut..len });
            (cut > 0).then_some(Generated(smaller))
        }))
    }
}

impl Testable for Verdict {
    fn result(&self, _: &mut Gen) -> TestResult {
        match self {
            Verdict::Compared => TestResult::passed(),
            Verdict::Discarded => TestResult::discard(),
        }
    }
}

/// The seed and the number of cases, which is `usual` unless the environment asks for another.
pub fn seed_and_cases(usual: u64) -> (u64, u64) {
    let setting =
        |name: &str| std::env::var(name).ok().map(|value| value.parse::<u64>().expect(name));
    (setting("NREGEX_SEED").unwrap_or(1), setting("NREGEX_CASES").unwrap_or(usual))
}

/// Requires that `property` holds for this many cases, and that it discards at most a tenth more.
pub fn holds(cases: u64, property: impl Testable) {
    let (seed, cases) = seed_and_cases(cases);
    QuickCheck::new()
        .rng(Gen::from_size_and_seed(16, seed))
        .tests(cases)
        .min_tests_passed(cases)
        .max_tests(cases + cases / 10)
        .quickcheck(property);
}

#[test]
fn bytes_agree_with_regex() {
    holds(
        1200,
        (|case: Generated<false, 1>| compare::bytes_agree_with_regex(&case.0)) as fn(_) -> _,
    );
}

#[test]
fn strings_agree_with_regex() {
    holds(
        800,
        (|case: Generated<true, 1>| compare::strings_agree_with_regex(&case.0)) as fn(_) -> _,
    );
}

#[test]
fn sets_and_many_patterns_agree_with_regex() {
    holds(400, (|case: Generated<false, 5>| compare::many_agree_with_regex(&case.0)) as fn(_) -> _);
}

#[test]
fn each_pattern_of_a_set_has_its_own_matches() {
    let agrees =
        |case: Generated<false, 4>| compare::each_agrees_with_simulation(&case.0, Dialect::Rust);
    holds(300, agrees as fn(_) -> _);
}

#[test]
fn longest_anchored_and_whole_matches_agree_with_simulation() {
    holds(
        300,
        (|case: Generated<false, 2>| compare::extras_agree_with_simulation(&case.0)) as fn(_) -> _,
    );
}

#[test]
fn line_search_agrees_with_simulation() {
    holds(
        1000,
        (|case: Generated<false, 2>| compare::lines_agree_with_simulation(&case.0)) as fn(_) -> _,
    );
}
