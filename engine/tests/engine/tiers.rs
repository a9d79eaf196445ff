//! The backtracker's bounds on work and memory, and the promotion of a regex from one tier to the next.

use nregex::{Dialect, Path, Regex, RegexBuilder, Tier, Tuning, When};

use crate::paths::taking;

/// Every step of the backtracker and of the automata is counted.
fn counted(pattern: &str) -> Regex {
    let tuning = Tuning { backtracker: When::Always, ..Tuning::default() };
    RegexBuilder::new(pattern)
        .dialect(Dialect::Pcre)
        .tuning(tuning)
        .dfa_size_limit(0)
        .build()
        .unwrap()
}

#[test]
fn work_is_linear_where_plain_backtracking_is_not() {
    type Way = fn(&Regex, &str) -> usize;
    let ways: [Way; 5] = [
        |regex, text| regex.is_match(text).into(),
        |regex, text| regex.find(text).iter().count(),
        |regex, text| regex.captures(text).iter().count(),
        |regex, text| regex.find_iter(text).fold(0, |count, _| count + 1),
        |regex, text| regex.captures_iter(text).fold(0, |count, _| count + 1),
    ];
    for (pattern, unit, end, has_match) in [
        ("(a*)*b", "a", "", false),
        ("(a+)+[bc]", "a", "", false),
        ("^(a|aa)+$", "a", "!", false),
        ("(.*),(.*),(.*);", "a,", "", false),
        ("(.*),(.*),(.*);$", ";,", "", false),
        ("(.*?),(.*?),(.*?),(.*?)$", "a,", "", true),
        (r"^(\w+\s?)+$", "word ", "!", false),
        (r"(é+)+\d", "é", "", false),
        ("([a-z]+!)|([a-z])", "m", "", true),
        ("((?=.*[yz])a)|(a)", "a", "", true),
        ("(?<=a.{0,30})([bc]+)[de]", "b", "", false),
        (r"(?>a+)[bc]|a\K(a)", "a", "", true),
    ] {
        for ((index, way), units) in
            ways.into_iter().enumerate().flat_map(|it| [(it, 90), (it, 10_000)])
        {
            let steps = |units: usize| {
                let regex = counted(pattern);
                // It leaves to the automata a loop whose body can be empty, and an iteration over a long text.
                let is_taken = pattern != "(a*)*b" && (index < 3 || units < 1000);
                let wanted: &[Path] = if is_taken { &[Path::Backtracker] } else { &[] };
                let count = taking(wanted, || way(&regex, &(unit.repeat(units) + end)));
                assert_eq!(count > 0, has_match, "{pattern}");
                regex.stats().steps()
            };
            let (short, long) = (steps(units), steps(10 * units));
            // A short text may be read many times over before the fuel that a new regex starts with is gone.
            let bound = 15 * short + 10_000 + 50 * (10 * units * unit.len()).min(4000) as u64;
            assert!(long <= bound, "{pattern}, way {index}: {short} steps, then {long}");
        }
    }
}

#[test]
fn a_loop_of_find_at_does_not_look_ahead_for_a_branch_that_loses() {
    let mut builder = RegexBuilder::new(r#""[^"]*"|\w+(?=.*=>)"#);
    // With no cache, each byte that an automaton reads is counted.
    let token = builder.dialect(Dialect::Pcre).dfa_size_limit(0).build().unwrap();
    for gap in [1, 5000] {
        let (tokens, before) = (200_000 / (gap + 11), token.stats().steps());
        let line = format!(r#""two words"{}"#, " ".repeat(gap)).repeat(tokens);
        let (mut at, mut count) = (0, 0);
        while let Some(found) = token.find_at(&line, at) {
            (at, count) = (found.end(), count + 1);
        }
        assert_eq!(count, tokens);
        let steps = token.stats().steps() - before;
        assert!(steps < 8 * line.len() as u64, "{steps} steps with gaps of {gap}");
    }
}

#[test]
fn a_regex_stays_light_while_that_is_the_quicker() {
    let fields = Regex::new(r"^(\d{4})-(\d\d) (\w+): (.*)$").unwrap();
    assert_eq!(fields.stats().tier, Tier::Unused);
    for _ in 0..50_000 {
        assert_eq!(&fields.captures("2024-03 café: a line of some length").unwrap()[3], "café");
        assert!(fields.find("no date").is_none());
    }
    let stats = fields.stats();
    assert_eq!((stats.tier, stats.cache_bytes), (Tier::Backtracker, 0));
    assert!(stats.program_bytes < 5000, "{stats:?}");
    assert!(fields.explain().contains("captures by the backtracker"));
}

#[test]
fn each_kind_of_call_is_promoted_by_its_own_losses() {
    let (regex, text) = (Regex::new("(.*),(.*),(.*);$").unwrap(), ";,".repeat(100));
    for _ in 0..100 {
        assert!(regex.captures(&text).is_none());
    }
    assert_eq!(regex.stats().tier, Tier::Table);
    let plan = regex.explain();
    assert!(plan.contains("find by the backtracker; captures by the table"), "{plan}");
}

#[test]
fn a_match_with_more_choices_than_the_stack_holds_keeps_its_groups() {
    // The loop could be left at each `a`, and the next few bytes do not tell otherwise.
    let text = "ab".repeat(400) + "abababc";
    let regex = counted("^(?:(a)|(b))*(abababc)");
    let groups = taking(&[Path::Backtracker, Path::CapturePass], || regex.captures(&text).unwrap());
    let starts: Vec<usize> = groups.iter().map(|group| group.unwrap().start()).collect();
    assert_eq!(starts, [0, 798, 799, 800]);
}

#[test]
fn many_classes_are_held_to_the_size_limit_when_the_regex_is_built() {
    let build = |letters: usize, tail: &str| {
        let letters: String = ('\u{4E00}'..).take(letters).collect();
        RegexBuilder::new(&format!("{letters}{tail}")).size_limit(4 << 20).build()
    };
    assert!(build(300, r"\pL{2000}").is_ok());
    assert!(build(17_000, "").is_ok());
    // With so many classes, `\pL` is spelled in bytes.
    assert!(matches!(build(17_000, r"\pL{2000}"), Err(nregex::Error::CompiledTooBig(_))));
}
