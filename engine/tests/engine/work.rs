//! Bounds on work, by the engine's own counters. With no cache, every step is counted.

use nregex::bytes::{Regex, RegexBuilder, RegexSetBuilder};
use nregex::{Deadline, Path, Tuning, When, paths_taken};

use crate::paths::taking;
use crate::support::compare::automata_only;
use crate::support::generate::Dice;
use crate::support::streams::in_chunks;

/// A way to go through all the matches of a text, which counts them.
type Way = fn(&Regex, &[u8]) -> usize;

const WAYS: [Way; 6] = [
    |regex, text| regex.find_iter(text).count(),
    |regex, text| regex.find_iter(text).fold(0, |count, _| count + 1),
    |regex, text| regex.captures_iter(text).fold(0, |count, _| count + 1),
    |regex, text| regex.try_find_iter(text, &Deadline::never()).map(Result::unwrap).count(),
    |regex, text| regex.stream().find_in(text).map(Result::unwrap).count(),
    |regex, text| in_chunks(regex, &text.chunks(1).collect::<Vec<_>>(), usize::MAX).len(),
];

#[test]
fn iteration_is_linear_however_far_each_search_reads() {
    for (pattern, unit) in [
        ("[a-z]+!|[a-z]", "m"),
        ("([a-z]+!)|([a-z])", "m"),
        ("[a-z]+^|[a-z]", "m"),
        ("(?:mmm)+!|m", "m"),
        ("m.{0,5}[a-z]+!|m", "m"),
        ("(?:[a-z]+!)?", "m"),
        ("(?:é+!)?", "é"),
        (r"[\w ]+!|\b", "é "),
        (r"(?s)<!--.*?-->|\w", "<!--x"),
        ("m*x", "m"),
        (r"\w+@\w+", "m"),
        // The prefilter finds a literal, and walks back to where a match could start.
        (r"\p{Lu}\w*ed", "ed"),
        (r"\w*ed\b!|e", "ed"),
        (r"[a-z ]*\d?@x|@", "some words @"),
    ] {
        for ((index, way), is_forced) in
            WAYS.into_iter().enumerate().flat_map(|it| [(it, false), (it, true)])
        {
            let steps = |len: usize| {
                let tuning =
                    Tuning { prefilter: When::Always, seams: index == 3, ..automata_only() };
                let tuning = if is_forced { tuning } else { automata_only() };
                let regex =
                    RegexBuilder::new(pattern).dfa_size_limit(0).tuning(tuning).build().unwrap();
                let text = unit.repeat(len) + ".";
                let expected = regex::bytes::Regex::new(pattern).unwrap();
                assert_eq!(
                    way(&regex, text.as_bytes()),
                    expected.find_iter(text.as_bytes()).count()
                );
                regex.stats().steps()
            };
            let (short, long) = (steps(300), steps(3000));
            // A longer text may take another path, at up to two more steps a byte.
            assert!(
                long <= 12 * short + 2 * 3000 * unit.len() as u64,
                "{pattern}, way {index}: {short} steps, then {long}"
            );
        }
    }
}

#[test]
fn the_walk_back_from_a_literal_is_counted() {
    let tuning = Tuning { prefilter: When::Always, ..automata_only() };
    let regex = RegexBuilder::new(r"[a-z]+@@").tuning(tuning).build().unwrap();
    assert!(regex.is_match(("m".repeat(1000) + "@@").as_bytes()));
    assert!(regex.stats().steps() >= 990, "{:?}", regex.stats());
}

#[test]
fn a_search_from_an_offset_reads_nothing_before_it() {
    let text = "#".repeat(100_000);
    let regex =
        RegexBuilder::new("#.*$").tuning(automata_only()).dfa_size_limit(0).build().unwrap();
    for _ in 0..200 {
        assert_eq!(regex.find_at(text.as_bytes(), text.len() - 10).unwrap().len(), 10);
    }
    assert!(regex.stats().steps() < 200 * 30, "{:?}", regex.stats());
}

#[test]
fn many_look_arounds_take_memory_in_proportion_to_their_number() {
    let held = |count: usize| {
        let pattern: String = (0..count).map(|number| format!("(?!a.{number})")).collect();
        let regex = RegexBuilder::new(&(pattern + r"\w\w(?!\w)"))
            .dialect(nregex::Dialect::Pcre)
            .build()
            .unwrap();
        assert_eq!(regex.find_iter(&b"banana ax1 ".repeat(20)).count(), 40);
        let stats = regex.stats();
        assert_eq!(stats.simulated_bytes, 0);
        stats.cache_bytes
    };
    assert!(held(1200) < 5 * held(300));
}

#[test]
fn failed_threads_that_never_meet_build_few_states() {
    let numbers: String = (0..2000).map(|number| format!("{} ", number * 37)).collect();
    let mut has_carried = false;
    for (pattern, text) in [
        ("a.{0,300}b|a", "a".repeat(2000)),
        ("é.{0,300}b+|é", "€€€é".repeat(1000)),
        (r"\d+(?:.{0,150}%)?", numbers),
    ] {
        let mut states = |carry: When| {
            let tuning = Tuning { carry, ..automata_only() };
            let regex = RegexBuilder::new(pattern).tuning(tuning).build().unwrap();
            let (count, taken) = paths_taken(|| regex.find_iter(text.as_bytes()).count());
            assert!(count >= 1000 && taken.contains(&Path::LazyDfa));
            has_carried |= taken.contains(&Path::Carrying);
            regex.stats().states_built
        };
        let (afresh, chosen) = (states(When::Never), states(When::Auto));
        assert!(chosen <= 6 * afresh, "{pattern}: {chosen} states, against {afresh}");
    }
    assert!(has_carried);
}

#[test]
fn a_set_that_mostly_matches_reports_each_pattern_a_few_times() {
    let rules = (0..5000).map(|number| format!("[a-z]|id{number}")).chain(["never!".into()]);
    let tuning = Tuning { list: When::Never, ..automata_only() };
    let set = RegexSetBuilder::new(rules).tuning(tuning).build().unwrap();
    // Each search starts its reports anew.
    for text in [&b"x y".repeat(10_000)[..], b"x y"] {
        assert!(set.matches(text).iter().eq(0..5000));
    }
    // Every pattern matches at each letter, but a transition reports them only once in a search.
    let reported = set.stats().reported();
    assert!((2 * 5000..=20 * 5000).contains(&reported), "{reported} reports");
}

#[test]
fn a_filter_is_built_for_many_words_among_many_assertions() {
    let words: Vec<String> = (0..20_000).map(|number| format!("w{number}x")).collect();
    let (list, boundaries) = (format!("(?:{})", words.join("|")), r"\b".repeat(20_000));
    let text = "-".repeat(1000) + "w77xy w78x";
    for pattern in [list.clone() + &boundaries, boundaries.clone() + &list + r"\b"] {
        let tuning = Tuning { prefilter: When::Always, ..automata_only() };
        let regex = RegexBuilder::new(&pattern).tuning(tuning).dfa_size_limit(0).build().unwrap();
        let found = taking(&[Path::Prefilter], || regex.find(text.as_bytes()).unwrap());
        assert_eq!(found.as_bytes(), b"w78x");
        // The filter passes the dashes, so the automaton reads only the words.
        assert!(regex.stats().steps() < 100, "{:?}", regex.stats());
    }
}

#[test]
fn a_dfa_that_keeps_growing_leaves_most_of_the_text_to_the_backtracker() {
    let mut dice = Dice::new(&[], 38);
    let text: Vec<u8> = (0..1_000_000).map(|_| dice.pick(b"ACGT")).collect();
    for pattern in ["[AG][ACGT]{20,25}[CT]{9}", "[AG][ACGT]{24}[CT]{7}G+"] {
        let expected = regex::bytes::Regex::new(pattern).unwrap().find_iter(&text).count();
        let ways: [(bool, Way); 4] = [
            (false, |regex, text| regex.find_iter(text).count()),
            (true, |regex, text| regex.find_iter(text).count()),
            (false, |regex, text| regex.search(text).range(..text.len() - 1).find_iter().count()),
            (false, |regex, text| {
                in_chunks(regex, &text.chunks(9000).collect::<Vec<_>>(), usize::MAX).len()
            }),
        ];
        for (index, (is_longest, way)) in ways.into_iter().enumerate() {
            let mut builder = RegexBuilder::new(&format!(r"{pattern}|!\b"));
            builder.tuning(Tuning { prefilter: When::Never, ..Tuning::default() });
            let regex =
                builder.leftmost_longest(is_longest).dfa_size_limit(100_000).build().unwrap();
            assert_eq!(
                way(&regex, &[&text[..], b"."].concat()),
                expected,
                "{pattern}, way {index}"
            );
            let simulated = regex.stats().simulated_bytes;
            assert!(
                simulated < 300_000,
                "{pattern}, way {index}: {simulated} bytes were simulated"
            );
        }
    }
}
