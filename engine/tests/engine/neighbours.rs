//! A pattern has the same matches alone, in a set, and as one branch among others that cannot match.

use std::ops::Range;

use nregex::Dialect::{self, Oniguruma, Pcre, Rust};
use nregex::bytes::{Captures, LineRules, Regex, RegexBuilder, RegexSetBuilder};

use crate::grammars::{LookAround, ONIGURUMA, OnBytes, PCRE};
use crate::properties::holds_where_it_applies;
use crate::shrinking::{Generated, Grammar};
use crate::support::compare::{SIMULATION, Setting, Verdict, builder, settings};
use crate::support::generate::Dice;

/// No generated text has a `Q`. Between them they change the alphabet, the anchoring and the prefilter.
const IN_EVERY_DIALECT: [&str; 6] = ["Q", "QTODO", r"\bQ", r"Q\w*é", "^Q$", r"(?i:Q\x{17F})Q"];
const WITH_LOOK_AROUND: [&str; 3] = ["(?=Q)", "(?<=Qa.)", "(?!a)Q"];

const NOT_UTF8: [&[u8]; 6] = [b"\xB2", b"\xA9", b"\xC3", b"\xFF", b"\xE2\x82", b"\x80\x80"];

fn spans(regex: &Regex, text: &[u8]) -> Vec<Range<usize>> {
    regex.find_iter(text).map(|found| found.range()).collect()
}

fn keeps_its_matches(
    dialect: Dialect,
    pattern: &str,
    other: &str,
    texts: &[Vec<u8>],
    setting: Setting,
) -> Verdict {
    let build = |patterns: &[String], setting: Setting| {
        let mut builder = builder(patterns, setting);
        builder.dialect(dialect);
        Some((builder.build().ok()?, builder.build_lines(LineRules::default()).unwrap()))
    };
    let Some((alone, alone_by_lines)) = build(&[pattern.into()], SIMULATION) else {
        return Verdict::Discarded;
    };
    let both = [other.to_string(), pattern.to_string()];
    let companies =
        [&both[..], &[format!("(?:{pattern})|{other}")], &[format!("{other}|(?:{pattern})")]];
    let companies = companies.map(|patterns| build(patterns, setting).unwrap());
    let mut set = RegexSetBuilder::new(&both);
    let set = set.dialect(dialect).dfa_size_limit(setting.0).tuning(setting.1).build().unwrap();
    for text in texts {
        let case = format!(
            "{pattern:?} beside {other:?} in {dialect:?} on {} with {setting:?}",
            text.escape_ascii()
        );
        let expected = spans(&alone, text);
        for (regex, by_lines) in &companies {
            assert_eq!(spans(regex, text), expected, "{regex}: {case}");
            assert!(
                by_lines.matching_lines(text).eq(alone_by_lines.matching_lines(text)),
                "{regex}: {case}"
            );
        }
        assert_eq!(
            set.find_each(text).unwrap().map(|found| found.range()).collect::<Vec<_>>(),
            expected,
            "{case}"
        );
        assert_eq!(
            [set.is_match(text), set.matches(text).matched(1)],
            [!expected.is_empty(); 2],
            "{case}"
        );
    }
    Verdict::Compared
}

/// The patterns of `G`, on its texts without a `Q` and with some invalid UTF-8.
#[derive(Clone)]
struct Damaged<G>(G);

impl<G: Grammar> Grammar for Damaged<G> {
    type Patterns = G::Patterns;

    fn patterns(dice: &mut Dice<'_>) -> G::Patterns {
        G::patterns(dice)
    }

    fn texts(dice: &mut Dice<'_>, patterns: &G::Patterns) -> Vec<Vec<u8>> {
        let mut texts = G::texts(dice, patterns);
        for text in &mut texts {
            text.retain(|byte| !b"Qq".contains(byte));
            for _ in 0..dice.roll(3) {
                let anywhere = dice.roll(text.len() + 1);
                let at = dice.pick(&[0, anywhere]);
                text.splice(at..at, dice.pick(&NOT_UTF8).iter().copied());
            }
        }
        texts
    }
}

fn beside_another<G: Grammar<Patterns = Vec<String>>>(
    input: Generated<G>,
    dialect: Dialect,
) -> Verdict {
    let dice = &mut input.dice();
    let others =
        if dialect != Rust && dice.one_in(3) { &WITH_LOOK_AROUND[..] } else { &IN_EVERY_DIALECT };
    let (other, setting) = (dice.pick(others), dice.pick(&settings()));
    keeps_its_matches(dialect, &input.patterns[0], other, &input.texts, setting)
}

#[test]
fn in_the_default_dialect() {
    holds_where_it_applies::<Damaged<OnBytes<1>>>(700, 67, |input| beside_another(input, Rust));
}

#[test]
fn in_pcre() {
    holds_where_it_applies::<Damaged<LookAround<PCRE, 1>>>(700, 67, |input| {
        beside_another(input, Pcre)
    });
}

#[test]
fn in_oniguruma() {
    holds_where_it_applies::<Damaged<LookAround<ONIGURUMA, 1>>>(700, 67, |input| {
        beside_another(input, Oniguruma)
    });
}

/// Each needs the backtracker, or changes the rule for empty matches, or has groups of its own.
const UNLIKE: [&str; 7] =
    [r"(Q)\1", r"Q(a\g<1>?b)?", r"\GQ", r"\G(Q)\1", r"Q\K(a)(?=(b))", "Q(?>a*)", "(?<x>Q)(a*)+"];

/// The groups of every kind of match of `regex`, whose patterns before the one that matches have the
/// indices below `first`.
fn all_groups(regex: &Regex, text: &[u8], first: usize) -> Vec<Vec<Option<Range<usize>>>> {
    let singles = [
        regex.captures_at(text, text.len() / 2),
        regex.captures_anchored_at(text, 0),
        regex.captures_full(text),
        regex.try_captures(text, &nregex::Deadline::never()).unwrap(),
    ];
    assert_eq!(regex.is_match(text), singles[3].is_some());
    let all = regex.captures_iter(text).map(Some).chain(singles);
    let describe = |groups: Captures<'_>| {
        assert_eq!(groups.get_match().pattern(), first);
        groups.iter().map(|group| group.map(|group| group.range())).collect()
    };
    all.map(|groups| groups.map(describe).unwrap_or_default()).collect()
}

fn keeps_its_groups<G: Grammar<Patterns = Vec<String>>>(
    input: Generated<G>,
    dialect: Dialect,
) -> Verdict {
    let dice = &mut input.dice();
    let options = [3, 3, 4, 5, 5, 5, 5].map(|chances| dice.one_in(chances));
    let [is_linear, is_longest, is_caseless, is_multi_line, is_bytes, is_dot_all, is_swapped] =
        options;
    let build = |patterns: &[String], setting: Setting| {
        let mut builder = builder(patterns, setting);
        builder.dialect(dialect).unbounded_backtracking(!is_linear).leftmost_longest(is_longest);
        builder.case_insensitive(is_caseless).multi_line(is_multi_line).unicode(!is_bytes);
        builder.dot_matches_new_line(is_dot_all).swap_greed(is_swapped).build().ok()
    };
    let others = [&IN_EVERY_DIALECT[..], &WITH_LOOK_AROUND, &UNLIKE, &UNLIKE].concat();
    let mut patterns: Vec<String> = (0..3).map(|_| dice.pick(&others).to_string()).collect();
    patterns.retain(|other| build(std::slice::from_ref(other), SIMULATION).is_some());
    let (place, setting) = (dice.roll(patterns.len() + 1), dice.pick(&settings()));
    patterns.insert(place, input.patterns[0].clone());
    let Some(alone) = build(&input.patterns[..1], SIMULATION) else { return Verdict::Discarded };
    let together = build(&patterns, setting).unwrap();
    // A pattern that is not linear may take exponential time by itself.
    let longest_text = if alone.is_linear() { usize::MAX } else { 8 };
    for text in input.texts.iter().map(|text| &text[..text.len().min(longest_text)]) {
        let (found, expected) = (all_groups(&together, text, place), all_groups(&alone, text, 0));
        assert_eq!(
            found,
            expected,
            "{patterns:?} on {} with {options:?}, {setting:?}",
            text.escape_ascii()
        );
    }
    Verdict::Compared
}

#[test]
fn no_option_lets_patterns_that_cannot_match_change_the_groups_of_another() {
    holds_where_it_applies::<Damaged<OnBytes<1>>>(300, 60, |input| keeps_its_groups(input, Rust));
    holds_where_it_applies::<Damaged<LookAround<PCRE, 1>>>(1000, 60, |input| {
        keeps_its_groups(input, Pcre)
    });
    holds_where_it_applies::<Damaged<LookAround<ONIGURUMA, 1>>>(1000, 60, |input| {
        keeps_its_groups(input, Oniguruma)
    });
}

#[test]
fn a_regular_pattern_stays_linear_beside_a_back_reference() {
    for (longest, unit, count) in [(false, 28, 1000), (true, 28, 1000), (false, 100_000, 1)] {
        let mut builder = nregex::RegexBuilder::new_many([r"(\w+)+!", r"(x)\1"]);
        builder.dialect(Pcre).unbounded_backtracking(true).leftmost_longest(longest);
        let (regex, text) =
            (builder.build().unwrap(), ("a".repeat(unit) + "xx ").repeat(count) + "b!");
        let linear_work = nregex::Deadline::after_backtracking(200_000 + 20 * text.len());
        let patterns =
            regex.try_find_iter(&text, &linear_work).map(|found| found.unwrap().pattern());
        assert!(patterns.eq(std::iter::repeat_n(1, count).chain([0])));
    }
}

#[test]
fn the_text_of_many_patterns_has_their_matches() {
    let lists: [&[&str]; 6] = [
        &["(?i)a", "b"],
        &["(?x) a # the first", "b c"],
        &["(?i)a#", "b"],
        &["(?<n>a)-", r"(?i)(?<n>b)\(?<n>", "(?<m>c)(?<n>#)"],
        &["a", "b|c"],
        &[],
    ];
    let in_pcre: [&[&str]; 2] = [&[r"\Qa|", "b"], &["(?'n'a)", "(?P<n>b)"]];
    let in_all =
        lists.iter().flat_map(|list| [Rust, Pcre, Oniguruma].map(|dialect| (list, dialect)));
    for (list, dialect) in in_all.chain(in_pcre.iter().map(|list| (list, Pcre))) {
        let many = RegexBuilder::new_many(*list).dialect(dialect).build().unwrap();
        let one = RegexBuilder::new(many.as_str()).dialect(dialect).build().unwrap();
        let text = b"A a- a| B b c A# B(<n> c#\n";
        assert_eq!(spans(&one, text), spans(&many, text), "{many} in {dialect:?}");
    }
    assert_eq!(RegexBuilder::new_many(["a+", "b"]).build().unwrap().as_str(), "a+|b");
}

#[test]
fn an_empty_match_may_stand_before_a_stray_continuation_byte() {
    for setting in settings() {
        for pattern in ["^", "^|x", "^(?!#)|TODO"] {
            let regex = builder(&[pattern.into()], setting).dialect(Pcre).build().unwrap();
            assert_eq!(regex.find(b"\xB2Y").map(|found| found.range()), Some(0..0), "{pattern}");
        }
        let many: String = ('一'..).take(300).map(|c| format!("|{c}x")).collect();
        for pattern in ["(?!a)".to_string(), format!("(?!a){many}")] {
            let regex = builder(&[pattern], setting).dialect(Pcre).build().unwrap();
            assert_eq!(spans(&regex, b"\xC3\xA9\xA9"), [0..0, 2..2, 3..3]);
        }
    }
}
