//! Classes in the default dialect, against regex-syntax's own translator.

use nregex::{Error, Regex, RegexBuilder};
use regex_syntax::hir::{Class, HirKind};

use crate::support::generate::Dice;

fn class(dice: &mut Dice<'_>, depth: u32) -> String {
    #[rustfmt::skip]
    let items = [
        "a", "k", "ſ", "A-Z", "é-ӿ", r"\x{100}-\x{FFFF}", r"\x{D000}-\x{D7FF}", r"\x{E000}-\x{10FFFF}", r"\d", r"\W", r"\p{Lu}",
        r"\P{Ll}", r"\p{sc!=Greek}", "[:upper:]", "[:^lower:]", r"\x{10400}-\x{10410}",
    ];
    let operand = |dice: &mut Dice<'_>| -> String {
        let item = |_| {
            if depth > 0 && dice.one_in(4) {
                class(dice, depth - 1)
            } else {
                dice.pick(&items).to_string()
            }
        };
        (0..2).map(item).collect()
    };
    let (negation, first) = (dice.pick(&["", "^"]), operand(dice));
    let (operator, second) = (dice.pick(&["", "", "&&", "--", "~~"]), operand(dice));
    format!("[{negation}{first}{operator}{second}]")
}

#[test]
fn generated_classes_have_the_members_that_regex_syntax_gives_them() {
    let (dice, mut compared) = (&mut Dice::new(&[], 1), 0);
    for _ in 0..150 {
        let pattern = format!("{}{}", dice.pick(&["(?i)", "(?i)", ""]), class(dice, 1));
        let HirKind::Class(Class::Unicode(expected)) =
            regex_syntax::parse(&pattern).unwrap().into_kind()
        else {
            continue;
        };
        // The ends of its ranges, their neighbours, and a spread of all other characters.
        let ends = expected.iter().flat_map(|range| [range.start(), range.end()]).map(u32::from);
        let scalars =
            ends.flat_map(|end| end.saturating_sub(1)..end + 2).chain((0..0x2_0000).step_by(37));
        let text: String = scalars.filter_map(char::from_u32).collect();
        let is_member = |c: &char| {
            let after = expected.ranges().partition_point(|range| range.end() < *c);
            expected.ranges().get(after).is_some_and(|range| range.start() <= *c)
        };
        let regex = Regex::new(&pattern).unwrap();
        let found = regex.find_iter(&text).flat_map(|found| found.as_str().chars());
        assert!(found.eq(text.chars().filter(is_member)), "{pattern}");
        compared += 1;
    }
    assert!(compared > 100, "{compared}");
}

/// Each leaves only `a`, so nothing but the work of making it can be over the limit.
#[test]
fn the_work_of_making_classes_counts_towards_the_size_limit() {
    let build = |pattern: String| RegexBuilder::new(&pattern).size_limit(100 << 10).build().err();
    let folds =
        |count: u32| (0..count).map(|at| format!(r"(?i:[\x{{{at:X}}}-\x{{10FFFF}}&&a])")).collect();
    let unions = |count: usize| format!("[{}&&a]", r"\w\pL".repeat(count));
    assert_eq!([build(folds(50)), build(unions(50))], [None, None]);
    let too_big = Some(Error::CompiledTooBig(100 << 10));
    assert_eq!([build(folds(1000)), build(unions(1000))], [too_big.clone(), too_big]);
}

#[test]
fn a_long_chain_of_differences_is_folded_once() {
    let pattern = format!("(?i)[[:^space:]{}]", "--a".repeat(200));
    let regex = nregex::RegexBuilder::new(&pattern).size_limit(20_000).build().unwrap();
    assert!(regex::RegexBuilder::new(&pattern).size_limit(20_000).build().is_ok());
    assert_eq!(regex.find("aA b").unwrap().as_str(), "b");
}
