//! A pattern has the same matches alone, in a set, and as one branch among others that cannot match.

use std::ops::Range;

use nregex::Dialect::{self, Oniguruma, Pcre, Rust};
use nregex::bytes::{LineRules, Regex, RegexSetBuilder};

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
