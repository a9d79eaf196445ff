//! Seeded property tests. `NREGEX_SEED` and `NREGEX_CASES` pick other and longer runs.

use nregex::Dialect;
use quickcheck::{Gen, QuickCheck, TestResult, Testable};

use crate::grammars::{LookAround, OnBytes, OnStrings, PCRE, TwoAutomata};
use crate::shrinking::{Generated, Grammar};
use crate::support::compare::{self, Verdict};

impl Testable for Verdict {
    fn result(&self, _: &mut Gen) -> TestResult {
        match self {
            Verdict::Compared => TestResult::passed(),
            Verdict::Discarded => TestResult::discard(),
        }
    }
}

/// The seed and the number of cases, which is `usual` unless the environment asks for another.
fn seed_and_cases(usual: u64) -> (u64, u64) {
    let setting =
        |name: &str| std::env::var(name).ok().map(|value| value.parse::<u64>().expect(name));
    (setting("NREGEX_SEED").unwrap_or(1), setting("NREGEX_CASES").unwrap_or(usual))
}

/// Requires that `property` holds for this many cases, and that it discards at most a tenth more.
pub fn holds<G: Grammar, T: Testable>(cases: u64, property: fn(Generated<G>) -> T) {
    let (seed, cases) = seed_and_cases(cases);
    seeded(seed)
        .tests(cases)
        .min_tests_passed(cases)
        .max_tests(cases + cases / 10)
        .quickcheck(property);
}

/// Tries this many cases. Over `percent` of them must be compared, and the rest may be discarded.
pub fn holds_where_it_applies<G: Grammar>(
    cases: u64,
    percent: u64,
    property: fn(Generated<G>) -> Verdict,
) {
    let (seed, cases) = seed_and_cases(cases);
    let fewest = cases * percent / 100 + 1;
    seeded(seed).tests(cases).min_tests_passed(fewest).max_tests(cases).quickcheck(property);
}

fn seeded(seed: u64) -> QuickCheck {
    QuickCheck::new().rng(Gen::from_size_and_seed(16, seed))
}

#[test]
fn bytes_agree_with_regex() {
    holds::<OnBytes<1>, _>(1200, |input| compare::bytes_agree_with_regex(&input.case()));
}

#[test]
fn strings_agree_with_regex() {
    holds::<OnStrings, _>(800, |input| compare::strings_agree_with_regex(&input.case()));
}

#[test]
fn sets_and_many_patterns_agree_with_regex() {
    holds::<OnBytes<5>, _>(400, |input| compare::many_agree_with_regex(&input.case()));
}

#[test]
fn each_pattern_of_a_set_has_its_own_matches() {
    holds::<OnBytes<4>, _>(300, |input| {
        compare::each_agrees_with_simulation(&input.case(), Dialect::Rust)
    });
}

#[test]
fn longest_anchored_and_whole_matches_agree_with_simulation() {
    holds::<OnBytes<2>, _>(300, |input| compare::extras_agree_with_simulation(&input.case()));
}

#[test]
fn line_search_agrees_with_simulation() {
    holds::<OnBytes<2>, _>(1000, |input| compare::lines_agree_with_simulation(&input.case()));
}

/// What quickcheck reports for a false `claim`, with each of several seeds. Empty texts and the
/// backslashes of nested quoting are left out.
fn counterexamples<G: Grammar>(claim: fn(Generated<G>) -> bool) -> Vec<String> {
    let report = |seed: u64| {
        let failure = format!("{:?}", seeded(seed).tests(5000).quicktest(claim).unwrap_err());
        let (_, arguments) = failure.split_once("arguments: Some([\"").unwrap();
        let (input, _) = arguments.split_once("\"]), err:").unwrap();
        input.replace('\\', "").replace(r#" b"""#, "")
    };
    (1..=8).map(report).collect()
}

#[test]
fn a_failure_shrinks_to_a_few_characters() {
    let with_a_boundary = counterexamples::<OnBytes<3>>(|input| {
        let pattern = input.patterns.join("|");
        let regex = regex::bytes::Regex::new(&pattern);
        let has_match =
            regex.is_ok_and(|regex| input.texts.iter().any(|text| regex.is_match(text)));
        !(pattern.contains(r"\B") && has_match)
    });
    let with_a_look_behind = counterexamples::<LookAround<PCRE, 2>>(|input| {
        let has_wide_text = input.strings().iter().any(|text| text.contains("aé"));
        !(input.patterns.iter().any(|pattern| pattern.contains("(?<!")) && has_wide_text)
    });
    let with_a_loop = counterexamples::<TwoAutomata>(|input| !input.patterns.0.accepts("aaaaa"));
    // Shrinking is greedy, so now and then it stops short of the least input.
    let mostly = |inputs: &[String], is_least: fn(&str) -> bool| {
        assert!(inputs.iter().filter(|input| is_least(input)).count() >= 6, "{inputs:?}");
        assert!(inputs.iter().all(|input| input.len() < 100), "{inputs:?}");
    };
    mostly(&with_a_boundary, |input| input.len() < 25);
    mostly(&with_a_look_behind, |input| input == r#"["(?<!a)"] b"axc3xa9""#);
    mostly(&with_a_loop, |tables| !tables.contains("q1"));
}
