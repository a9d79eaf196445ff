//! Threads share a new regex or set, and take it together through each change of its plan.
//!
//! `.ci/races` runs these under ThreadSanitizer, which is why they are a program of their own. Each
//! test checks every answer against the simulation, and then that the change really took place.
#![cfg(not(target_family = "wasm"))]

use std::fmt::Debug;
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use nregex::{
    Deadline, Dialect, Path, Regex, RegexBuilder, RegexSet, RegexSetBuilder, Tier, Tuning, When,
    paths_taken,
};

/// More than the pool of scratch has shelves for at first, so that it grows under them.
const THREADS: usize = 6;

type Spans = Vec<Option<Range<usize>>>;

fn simulation() -> Tuning {
    Tuning {
        backtracker: When::Never,
        list: When::Never,
        prefilter: When::Never,
        dense_dfa: When::Never,
        lanes: When::Never,
        ..Tuning::default()
    }
}

/// The regex that `builder` makes, and one that only simulates.
fn with_oracle(builder: &mut RegexBuilder) -> [Regex; 2] {
    let shared = builder.build().unwrap();
    [shared, builder.tuning(simulation()).dfa_size_limit(0).build().unwrap()]
}

fn set_with_oracle(builder: &mut RegexSetBuilder) -> [RegexSet; 2] {
    let shared = builder.build().unwrap();
    [shared, builder.tuning(simulation()).dfa_size_limit(0).build().unwrap()]
}

/// Each thread asks `shared` about all the `texts`, `rounds` times, and must be told what `oracle`
/// says. Then new threads do so once more, with the scratch that the first ones left. Between them
/// they must take each of the `wanted` paths.
#[track_caller]
fn race<R: Sync, A: Debug + PartialEq + Sync>(
    [shared, oracle]: &[R; 2],
    texts: &[String],
    rounds: usize,
    ask: fn(&R, &str) -> A,
    wanted: &[Path],
) {
    let mut taken = Vec::new();
    let expected: Vec<A> = texts.iter().map(|text| ask(oracle, text)).collect();
    for rounds in [rounds, 1] {
        // It is relaxed, so that it starts the threads together without ordering what they do.
        let ready = AtomicUsize::new(0);
        let work = |first: usize| {
            ready.fetch_add(1, Ordering::Relaxed);
            while ready.load(Ordering::Relaxed) < THREADS {
                thread::yield_now();
            }
            for at in (first..first + rounds * texts.len()).map(|at| at % texts.len()) {
                assert_eq!(ask(shared, &texts[at]), expected[at], "{:?}", texts[at]);
                thread::yield_now();
            }
        };
        thread::scope(|scope| {
            let threads: [_; THREADS] =
                std::array::from_fn(|first| scope.spawn(move || paths_taken(|| work(first)).1));
            taken.extend(threads.into_iter().flat_map(|thread| thread.join().unwrap()));
        });
    }
    assert!(wanted.iter().all(|path| taken.contains(path)), "{wanted:?} are not all in {taken:?}");
}

fn strings(texts: &[&str]) -> Vec<String> {
    texts.iter().map(|text| text.to_string()).collect()
}

/// `len` of the `symbols`, in an order that depends on `seed`.
fn noise(symbols: &[char], len: usize, seed: u32) -> String {
    let states =
        std::iter::successors(Some(seed), |state| Some(state.wrapping_mul(69_069).wrapping_add(1)));
    states.skip(1).take(len).map(|state| symbols[(state >> 20) as usize % symbols.len()]).collect()
}

fn groups(regex: &Regex, text: &str) -> Vec<Spans> {
    let spans =
        |groups: nregex::Captures<'_>| groups.iter().map(|it| it.map(|it| it.range())).collect();
    regex.captures_iter(text).map(spans).collect()
}

/// Every kind of call that has an account of its own, and the calls that read the shared state.
fn everything(regex: &Regex, text: &str) -> (bool, bool, Option<Range<usize>>, Vec<Spans>) {
    assert!(regex.stats().program_bytes > 0 && !regex.explain().is_empty());
    let first = regex.find(text).map(|found| found.range());
    (regex.is_match(text), regex.is_full_match(text), first, groups(regex, text))
}

fn which(set: &RegexSet, text: &str) -> (bool, Vec<usize>) {
    (set.is_match(text), set.matches(text).into_iter().collect())
}

fn first_and_each(set: &RegexSet, text: &str) -> Vec<(usize, Range<usize>)> {
    assert!(set.stats().program_bytes > 0 && !set.explain().is_empty());
    let first = set.find_first(text).unwrap();
    first
        .into_iter()
        .chain(set.find_each(text).unwrap())
        .map(|it| (it.pattern(), it.range()))
        .collect()
}

#[track_caller]
fn assert_says(plan: String, words: &str) {
    assert!(plan.contains(words), "no {words:?} in:\n{plan}");
}

#[test]
fn from_the_backtracker_to_the_dense_dfa() {
    let regexes = with_oracle(&mut RegexBuilder::new(r"^[\w.+-]+@\w+\.[a-z]{2,}$"));
    let texts = strings(&["åse@example.no", "åse@example", "a@b.cd"]);
    race(&regexes, &texts, 1000, Regex::is_match, &[Path::Backtracker, Path::DenseDfa]);
    assert_eq!(regexes[0].stats().tier, Tier::Table);
}

#[test]
fn from_the_backtracker_to_the_lazy_dfa_and_its_capture_pass() {
    // The first branch has more ways to fail than the backtracker has fuel for.
    let regexes = with_oracle(&mut RegexBuilder::new(r"(?:a|ab|b)+!|((?:a|ab|b)+)(b|c)*(d)"));
    let texts: Vec<String> = (0..4).map(|seed| noise(&['a', 'b'], 100, seed) + "ad").collect();
    race(&regexes, &texts, 40, everything, &[Path::Backtracker, Path::LazyDfa, Path::CapturePass]);
    assert!(regexes[0].stats().states_built > 0);
}

#[test]
fn to_a_prefilter_that_is_chosen_by_a_sample() {
    let regexes = with_oracle(&mut RegexBuilder::new("zq+ee+"));
    let texts = ["zq zqq ", "qee ee "].map(|unit| unit.repeat(30_000) + "zqee");
    race(
        &regexes,
        &texts,
        1,
        |regex, text| regex.find_iter(text).count(),
        &[Path::Prefilter, Path::Sampling],
    );
}

#[test]
fn to_lanes_and_the_tables_for_wide_characters() {
    let regexes = with_oracle(&mut RegexBuilder::new(r"\b\p{Lu}\w+\b"));
    let symbols = ['ж', 'Ж', ' ', '日', '本', 'a', '𝄞'];
    let before = regexes[0].stats().program_bytes;
    race(
        &regexes,
        &[noise(&symbols, 60_000, 1)],
        2,
        |regex, text| regex.find_iter(text).count(),
        &[Path::Lanes, Path::WideTables],
    );
    let added = regexes[0].stats().program_bytes - before;
    assert!(added > 128 << 10, "only {added} bytes of tables were built");
}

#[test]
fn from_a_full_cache_to_the_simulation_and_the_backtracker() {
    let tuning = Tuning { prefilter: When::Never, ..Tuning::default() };
    let regexes =
        with_oracle(RegexBuilder::new("(a)[ab]{14}b{5}").dfa_size_limit(4000).tuning(tuning));
    let texts = [1, 2].map(|seed| noise(&['a', 'b'], 20_000, seed));
    race(&regexes, &texts, 2, groups, &[Path::Simulation, Path::Turns]);
    assert!(regexes[0].stats().simulated_bytes > 0);
}

#[test]
fn from_a_full_cache_to_aho_corasick() {
    let symbols = ['a', 'c', 'é'];
    let words = (0..600).map(|seed| noise(&symbols, 7 + seed as usize % 6, seed * 7919));
    let regexes = with_oracle(RegexBuilder::new_many(words).dfa_size_limit(8000));
    race(
        &regexes,
        &[noise(&symbols, 8000, 1)],
        2,
        |regex, text| regex.find_iter(text).count(),
        &[Path::Words],
    );
    assert_says(regexes[0].explain(), "by aho-corasick");
}

#[test]
fn to_the_automata_of_look_around() {
    let pattern = r"(?<=a[ab]+)(b+)(?=[ab]{3}a)\K(?>a|ab)";
    let regexes = with_oracle(RegexBuilder::new(pattern).dialect(Dialect::Pcre));
    let texts = [30, 6000].map(|len| noise(&['a', 'b'], len, 1));
    race(&regexes, &texts, 3, everything, &[Path::LazyDfa]);
    assert!(regexes[0].stats().states_built > 0);
}

#[test]
fn to_the_automata_that_approximate_a_back_reference() {
    let mut builder = RegexBuilder::new(r"\b(\w{3,}) \1\b");
    let regexes = with_oracle(builder.dialect(Dialect::Pcre).unbounded_backtracking(true));
    let texts = [20, 20_000].map(|len| noise(&['a', 'b', ' '], len, 1) + " aba aba");
    race(&regexes, &texts, 2, groups, &[Path::Backtracker, Path::LazyDfa]);
    assert!(!regexes[0].is_linear());
}

#[test]
fn a_set_goes_from_its_rules_to_one_dfa() {
    let sets = set_with_oracle(&mut RegexSetBuilder::new((0..40).map(|n| format!(r"w{n}(\d+)x"))));
    let texts = strings(&["a w71x and some more words", "w300x w12x", "none"]);
    race(&sets, &texts, 2, first_and_each, &[Path::List]);
    assert_says(sets[0].explain(), "matchers built");
    race(&sets, &texts, 1500, which, &[Path::List, Path::LazyDfa]);
    assert_says(sets[0].explain(), "all at once by one DFA");
}

/// Rules whose one DFA overflows a small cache on the lines that come with them.
fn exploding() -> (Vec<String>, Vec<String>) {
    let rules = (0..12).map(|number| format!("a[ab]{{{}}}-id{number};", 12 + number));
    let line =
        |number: u32| format!("{}-id{};", noise(&['a', 'b'], 40, number * 7919), number % 24);
    (rules.collect(), (0..400).map(line).collect())
}

#[test]
fn a_set_goes_back_to_its_rules_when_its_dfa_overflows() {
    let (rules, lines) = exploding();
    let sets = set_with_oracle(RegexSetBuilder::new(rules).dfa_size_limit(20_000));
    race(&sets, &lines, 2, which, &[Path::LazyDfa, Path::List]);
    assert_says(sets[0].explain(), "has overflowed");
}

#[test]
fn a_regex_of_many_patterns_goes_to_its_rules_when_its_dfa_overflows() {
    let (rules, lines) = exploding();
    let tuning = Tuning { prefilter: When::Never, ..Tuning::default() };
    let regexes = with_oracle(RegexBuilder::new_many(rules).dfa_size_limit(20_000).tuning(tuning));
    race(&regexes, &[lines.join("\n")], 2, groups, &[Path::LazyDfa, Path::List]);
    assert_says(regexes[0].explain(), "has overflowed");
}

#[test]
fn threads_compile_the_classes_that_all_regexes_share() {
    let patterns = strings(&[r"(?i)\p{Greek}\w", r"\pL\d", r"[\w--\p{Lu}]", r"\S\W"]);
    race(&[(); 2], &patterns, 3, |(), pattern| groups(&Regex::new(pattern).unwrap(), "Ωx1 !"), &[]);
}

#[test]
fn a_stream_and_a_deadline_pass_between_threads() {
    let mut stream = nregex::bytes::Regex::new(r"\d+").unwrap().stream();
    let mut spans = Vec::new();
    for chunk in ["port 80", "80 is", " 1."] {
        let push = || stream.push(chunk.as_bytes(), |found| spans.push(found.range())).unwrap();
        thread::scope(|scope| scope.spawn(push).join().unwrap());
    }
    assert_eq!(spans, [5..9, 13..14]);

    let (regex, deadline) = (Arc::new(Regex::new("a+b").unwrap()), Deadline::never());
    let searcher = thread::spawn({
        let (regex, deadline) = (regex.clone(), deadline.clone());
        move || while regex.try_is_match("aaa", &deadline) == Ok(false) {}
    });
    deadline.cancel();
    searcher.join().unwrap();
    assert!(regex.try_is_match("aaa", &deadline).is_err());
}
