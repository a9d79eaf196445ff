//! Lists of rules: the index of literals, the members, and the moves between that route and the set's DFA.

use nregex::bytes::{Regex, RegexBuilder, RegexSet, RegexSetBuilder};
use nregex::{Deadline, Dialect, Path, Tuning, When};

use crate::paths::taking;
use crate::support::compare::{SIMULATION, builder};
use crate::support::generate::Dice;

fn listed(rules: &[&str], dialect: Dialect) -> RegexSet {
    let tuning = Tuning { list: When::Always, ..Tuning::default() };
    RegexSetBuilder::new(rules).dialect(dialect).tuning(tuning).build().unwrap()
}

fn which(set: &RegexSet, text: impl AsRef<[u8]>) -> Vec<usize> {
    set.matches(text.as_ref()).iter().collect()
}

/// Rules whose one DFA explodes on [`lines`], and each of which needs a literal.
fn exploding(count: usize) -> Vec<String> {
    (0..count).map(|number| format!("([ab]*a[ab]{{{}}})-id{number};", 8 + number % 5)).collect()
}

fn lines(count: usize, rules: usize) -> Vec<String> {
    let dice = &mut Dice::new(&[], 3);
    let mut line = |number: usize| {
        let letters: String = (0..40).map(|_| dice.pick(&['a', 'b'])).collect();
        format!("{letters}-id{};", number * 7 % (2 * rules))
    };
    (0..count).map(&mut line).collect()
}

#[test]
fn a_literal_is_needed_only_where_every_match_has_it() {
    let set = listed(
        &["(?i)kilos", "(?i)вода", "(?m)^item", r"\n(?m:^)next", "x*", r"(?-u:\xFFab)", "ab?c|d+"],
        Dialect::Rust,
    );
    assert_eq!(which(&set, "\u{212A}ILO\u{17F}"), [0, 4]);
    assert_eq!(which(&set, "\u{1C80}ОДА"), [1, 4]);
    assert_eq!(which(&set, "ВоДа\nitem\nnext"), [1, 2, 3, 4]);
    assert_eq!(which(&set, b"\xFFabc item"), [4, 5, 6]);
    assert_eq!(which(&set, ""), [4]);
}

#[test]
fn literals_come_from_positive_look_around_alone() {
    let set =
        listed(&[r"(?<=price: )\d+", r"\w+(?=\.example)", r"\w+(?!\.invalid)!"], Dialect::Pcre);
    assert_eq!(which(&set, "none of these"), [0; 0]);
    assert!(set.explain().contains("matchers built: 1 of 3"), "{}", set.explain());
    assert_eq!(which(&set, "price: 12 at shop.example!"), [0, 1, 2]);
    assert!(set.matches_at(b"price: 12", 7).matched(0));
}

#[test]
fn a_rule_is_tried_only_near_its_literals() {
    let rules = [r"(\d{1,4}) apples", r"(?<=ripe )(\w+)", r"(?m)^(x)y", r"(.*) pears", "é?(ü)ber"];
    let padding = "12 - ".repeat(150);
    for (rule, (text, group)) in [
        ("12345 apples", "2345"),
        ("ripe figs", "figs"),
        ("\nxy", "x"),
        ("\nno pears", "no"),
        ("éüber", "ü"),
    ]
    .into_iter()
    .enumerate()
    {
        let tuning = Tuning { list: When::Always, backtracker: When::Always, ..Tuning::default() };
        let set =
            RegexSetBuilder::new(rules).dialect(Dialect::Pcre).tuning(tuning).build().unwrap();
        let text = format!("{padding}{text} {padding}");
        let found = set.find_first(text.as_bytes()).unwrap().unwrap();
        assert_eq!((found.pattern(), &found.captures()[1]), (rule, group.as_bytes()));
        assert!(rule != 0 || set.stats().steps() < 20, "{:?}", set.stats());
    }
}

#[test]
fn an_anchored_rule_is_not_built_for_a_text_that_opens_otherwise() {
    let set = listed(&[r"^\d{4}-\d\d", r"^(?:\w\w|\d)+:\d", r"^.\d", r"^\d{0,3}$"], Dialect::Rust);
    assert_eq!(which(&set, "-/-/"), [0; 0]);
    assert!(set.explain().contains("matchers built: 0 of 4"), "{}", set.explain());
    assert_eq!(which(&set, "2024-05"), [0, 2]);
    assert_eq!(which(&set, "éa1:2"), [1]);
    assert_eq!(which(&set, "é1"), [2]);
    assert_eq!(which(&set, ""), [3]);
}

#[test]
fn find_first_goes_by_the_order_of_the_list_and_tries_no_later_rule() {
    let set = listed(&["absent", r"(?<late>two+)", r"(one)"], Dialect::Rust);
    let found = set.find_first(b"one twoo two").unwrap().unwrap();
    assert_eq!((found.pattern(), found.range()), (1, 4..8));
    assert_eq!(&found.captures()["late"], b"twoo");
    assert!(set.explain().contains("matchers built: 1 of 3"), "{}", set.explain());
    assert!(set.find_first(b"three").unwrap().is_none());
    assert!(RegexSet::empty().find_first(b"").unwrap().is_none());
}

#[test]
fn a_rule_that_is_too_large_alone_fails_the_build_and_is_named() {
    let rules = (0..20).map(|number| format!("w{number}x+")).chain(["ab{1,100000}".to_string()]);
    let mut builder = RegexSetBuilder::new(rules);
    assert_eq!(
        builder.size_limit(100_000).build().err(),
        Some(nregex::Error::CompiledTooBig(100_000))
    );
    assert_eq!(builder.refused_pattern(), Some(20));
}

#[test]
fn a_set_of_many_rules_builds_no_dfa_until_that_may_pay() {
    let set = RegexSet::new((0..40).map(|number| format!(r"w{number}\d+x"))).unwrap();
    assert_eq!(which(&set, "a w71x"), [7]);
    assert_eq!(set.stats().states_built, 0);
    for _ in 0..20_000 {
        assert_eq!(which(&set, "a w71x and some more words"), [7]);
    }
    assert!(set.explain().contains("all at once by one DFA"), "{}", set.explain());
}

#[test]
fn a_trie_whose_literals_tell_little_is_simulated_when_its_dfa_overflows() {
    let address = |n: usize| format!("{}.{}.{}", 10 + n % 11, 10 + n / 11 % 13, 10 + n / 143);
    let rules: Vec<String> = (0..1500).map(|n| address(2 * n)).collect();
    let lines = (0..3000).map(|n| format!("at {}\n", address(n).replacen('.', "x", n % 3)));
    let lines: Vec<String> = lines.collect();
    let mut builder = RegexBuilder::new_many(&rules);
    let search = builder.dfa_size_limit(10_000).build_lines(Default::default()).unwrap();
    let peer = regex::Regex::new(&rules.join("|")).unwrap();
    let expected = lines.iter().filter(|line| peer.is_match(line)).count();
    // The first search overflows, and ends by the index.
    for _ in 0..2 {
        assert_eq!(search.matching_lines(lines.concat().as_bytes()).count(), expected);
    }
    assert!(search.stats().simulated_bytes > 1000, "{:?}", search.stats());
    assert!(search.explain().contains("all at once"), "{}", search.explain());
}

#[test]
fn a_dfa_that_overflows_hands_over_to_the_rules_one_by_one() {
    let (rules, lines) = (exploding(12), lines(1500, 12));
    let text = lines.join("\n");
    let each: Vec<Regex> = rules.iter().map(|rule| Regex::new(rule).unwrap()).collect();
    let expected = |line: &str| (0..each.len()).find(|&at| each[at].is_match(line.as_bytes()));
    let matching = lines.iter().filter(|line| expected(line).is_some()).count();
    assert!(matching > 200);
    let check = |stats: nregex::Stats, plan: String| {
        assert!(plan.contains("has overflowed"), "{plan}");
        assert!(stats.simulated_bytes < text.len() as u64 / 3, "{stats:?}");
    };
    let tuning = Tuning { prefilter: When::Never, ..Tuning::default() };
    let new_set =
        || RegexSetBuilder::new(&rules).dfa_size_limit(100_000).tuning(tuning).build().unwrap();
    let mut many = RegexBuilder::new_many(&rules);
    many.dfa_size_limit(100_000).tuning(tuning);

    let set = new_set();
    // It comes to its DFA only in the course of the first pass.
    for line in lines.iter().chain(&lines) {
        assert_eq!(which(&set, line).pop(), expected(line));
    }
    check(set.stats(), set.explain());

    let set = new_set();
    assert_eq!(set.try_matches(text.as_bytes(), &Deadline::never()).unwrap().iter().count(), 12);
    assert!(set.explain().contains("has overflowed"));

    let set = new_set();
    assert_eq!(set.find_each(text.as_bytes()).unwrap().count(), matching);
    assert!(set.explain().contains("has overflowed"));

    let regex = many.build().unwrap();
    for line in &lines {
        let found = regex.captures(line.as_bytes());
        assert_eq!(
            found.map(|it| (it.get_match().pattern(), it[1].len())),
            expected(line).map(|at| (at, 40))
        );
    }
    assert!(regex.explain().contains("has overflowed"));

    let (regex, text) = (many.build().unwrap(), text.as_bytes());
    assert_eq!(regex.captures_iter(text).filter(|it| it[1].len() == 40).count(), matching);
    assert_eq!(regex.find_iter(text).count(), matching);
    assert!(regex.explain().contains("matchers built: 12 of 12"), "{}", regex.explain());
    // Each rule's own DFA overflows too, unless its filter keeps it off most of the text.
    let filtered = RegexBuilder::new_many(&rules).dfa_size_limit(100_000).build().unwrap();
    assert_eq!(filtered.find_iter(text).count(), matching);
    assert!(filtered.stats().simulated_bytes < text.len() as u64 / 3, "{:?}", filtered.stats());

    let by_lines = many.build_lines(Default::default()).unwrap();
    assert_eq!(by_lines.matching_lines(text).count(), matching);
    check(by_lines.stats(), by_lines.explain());
}

#[test]
fn a_cancelled_deadline_stops_the_rules() {
    let (set, deadline) = (listed(&["a+b", "c+d"], Dialect::Rust), Deadline::never());
    assert!(taking(&[Path::List], || set.try_matches(b"ab", &deadline)).unwrap().matched(0));
    deadline.cancel();
    assert!(set.try_matches(b"ab", &deadline).is_err());
    assert!(set.try_matches(b"", &deadline).is_err());
}

#[test]
fn work_is_linear_where_every_literal_is_at_every_place() {
    let rules: Vec<String> = (2..60).map(|len| format!("{}[^a]", "a".repeat(len))).collect();
    let steps = |len: usize| {
        let tuning = Tuning { list: When::Always, backtracker: When::Always, ..Tuning::default() };
        let set = RegexSetBuilder::new(&rules).tuning(tuning).dfa_size_limit(0).build().unwrap();
        assert!(!taking(&[Path::List], || set.matches("a".repeat(len).as_bytes())).matched_any());
        set.stats().steps()
    };
    let (short, long) = (steps(5000), steps(50_000));
    assert!(short > 0 && long <= 12 * short, "{short} steps, then {long}");
}

#[test]
fn merging_the_matches_of_rules_is_linear_where_they_overlap() {
    let steps = |len: usize| {
        let tuning = Tuning { list: When::Always, backtracker: When::Never, ..Tuning::default() };
        let regex = RegexBuilder::new_many(["[a-z]+!|[a-z]", "[a-z]+"])
            .tuning(tuning)
            .dfa_size_limit(0)
            .build()
            .unwrap();
        let count = taking(&[Path::List], || regex.find_iter("m".repeat(len).as_bytes()).count());
        assert_eq!(count, len);
        regex.stats().steps()
    };
    let (short, long) = (steps(5000), steps(50_000));
    assert!(short > 0 && long <= 12 * short, "{short} steps, then {long}");
}

#[test]
fn plain_words_go_to_aho_corasick_when_their_dfa_overflows() {
    let dice = &mut Dice::new(&[], 5);
    let mut letters =
        |len: usize| -> String { (0..len).map(|_| dice.pick(&['a', 'c', 'é'])).collect() };
    let words: Vec<String> = (0..600).map(|number| letters(7 + number % 6)).collect();
    let text = letters(20_000);
    for longest in [false, true] {
        let spans = |regex: &Regex| -> Vec<_> {
            regex.find_iter(text.as_bytes()).map(|it| (it.pattern(), it.range())).collect()
        };
        let regex = RegexBuilder::new_many(&words)
            .leftmost_longest(longest)
            .dfa_size_limit(8000)
            .build()
            .unwrap();
        let plain = builder(&words, SIMULATION).leftmost_longest(longest).build().unwrap();
        assert_eq!(spans(&regex), spans(&plain));
        assert!(regex.explain().contains("by aho-corasick"), "{}", regex.explain());
        assert!(regex.stats().simulated_bytes < 5000, "{:?}", regex.stats());
    }
}
