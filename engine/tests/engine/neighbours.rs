//! A pattern has the same matches alone, in a set, and as one branch among others that cannot match.

use std::ops::Range;

use nregex::Dialect::{self, Oniguruma, Pcre, Rust};
use nregex::bytes::{LineRules, Regex, RegexSetBuilder};

use crate::properties::seed_and_cases;
use crate::support::compare::{SIMULATION, Setting, Verdict, builder, settings};
use crate::support::generate::{Case, Dice, Encoding};
use crate::support::generate_dialects;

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

fn generated_patterns_keep_their_matches(dialect: Dialect) {
    let (seed, cases) = seed_and_cases(700);
    let compared = (0..cases).filter(|case| {
        let dice = &mut Dice::new(&[], (seed << 32) + case);
        let (pattern, mut texts) = if dialect == Rust {
            let mut case = Case::new(dice, Encoding::Any, 1);
            (case.patterns.remove(0), case.texts)
        } else {
            let texts = (0..4).map(|_| generate_dialects::text(dice).into_bytes()).collect();
            (generate_dialects::pattern(dice, dialect), texts)
        };
        for text in &mut texts {
            text.retain(|byte| !b"Qq".contains(byte));
            for _ in 0..dice.roll(3) {
                let anywhere = dice.roll(text.len() + 1);
                let at = dice.pick(&[0, anywhere]);
                text.splice(at..at, dice.pick(&NOT_UTF8).iter().copied());
            }
        }
        let others = if dialect != Rust && dice.one_in(3) {
            &WITH_LOOK_AROUND[..]
        } else {
            &IN_EVERY_DIALECT
        };
        let (other, setting) = (dice.pick(others), dice.pick(&settings()));
        keeps_its_matches(dialect, &pattern, other, &texts, setting) == Verdict::Compared
    });
    let compared = compared.count() as u64;
    assert!(compared > cases * 2 / 3, "only {compared} of {cases} cases were compared");
}

#[test]
fn in_the_default_dialect() {
    generated_patterns_keep_their_matches(Rust);
}

#[test]
fn in_pcre() {
    generated_patterns_keep_their_matches(Pcre);
}

#[test]
fn in_oniguruma() {
    generated_patterns_keep_their_matches(Oniguruma);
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
