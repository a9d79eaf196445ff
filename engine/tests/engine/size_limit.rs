//! What `size_limit` admits, beside what it admits in the regex crate.

use nregex::{Dialect, Error, Regex, RegexBuilder, RegexSet};

use crate::grammars::{OnBytes, OnStrings};
use crate::properties::holds;
use crate::support::generate::Dice;

const DEFAULT: usize = 10 << 20;
/// A limit admits twice as much where pointers have 32 bits.
const SCALE: usize = 64 / usize::BITS as usize;
const TOO_BIG: Option<Error> = Some(Error::CompiledTooBig(DEFAULT));

/// The largest limit, up to the default, at which `builds` is false.
fn largest_refusing(builds: impl Fn(usize) -> bool) -> Option<usize> {
    let raise = |limit: usize, bit: u32| {
        let next = limit | 1 << bit;
        if next > DEFAULT || builds(next) { limit } else { next }
    };
    (!builds(0)).then(|| (0..24).rev().fold(0, raise))
}

/// Requires that where our builder refuses, the regex crate's does.
macro_rules! admits_what_regex_does {
    ($($builder:ident)::+, $patterns:expr) => {{
        let patterns = $patterns;
        let ours = |limit| nregex::$($builder)::+::new(patterns).size_limit(limit).build().is_ok();
        if let Some(limit) = largest_refusing(ours) {
            let theirs = regex::$($builder)::+::new(patterns).size_limit(limit).build();
            assert!(theirs.is_err(), "under {limit}: {:.300}", format!("{patterns:?}"));
        }
    }};
}

fn enlarged(dice: &mut Dice<'_>, pattern: &str) -> String {
    let repeat = dice.pick(&["", "", "{7}", "{40}", "{0,40}", "{300,}", "?){60}(", "*){25}("]);
    format!("(?:(?:{pattern}){repeat})")
}

/// The regex crate builds no NFA for `a|ab+` or `ab*?`, of which only `a` can be the match. We charge
/// for all of such a pattern.
fn has_a_part_that_regex_drops(pattern: &str) -> bool {
    let hir = regex_syntax::ParserBuilder::new().utf8(false).build().parse(pattern);
    let is_finite =
        hir.is_ok_and(|hir| regex_syntax::hir::literal::Extractor::new().extract(&hir).is_exact());
    let has_empty_class = pattern.contains("[a&&b]");
    (!is_finite || has_empty_class)
        && regex::bytes::RegexBuilder::new(pattern).size_limit(0).build().is_ok()
}

#[test]
fn whatever_regex_compiles_we_compile() {
    holds::<OnStrings, _>(300, |input| {
        let pattern = enlarged(&mut input.dice(), &input.patterns[0]);
        if !has_a_part_that_regex_drops(&pattern) {
            admits_what_regex_does!(RegexBuilder, &pattern);
        }
    });
    holds::<OnBytes<4>, _>(300, |input| {
        let mut dice = input.dice();
        let patterns: Vec<_> = input.patterns.iter().map(|it| enlarged(&mut dice, it)).collect();
        if !has_a_part_that_regex_drops(&patterns[0]) {
            admits_what_regex_does!(bytes::RegexBuilder, &patterns[0]);
        }
        admits_what_regex_does!(bytes::RegexSetBuilder, &patterns);
    });
}

/// Different words of five to nine letters.
fn words(count: usize) -> Vec<String> {
    let mut dice = Dice::new(&[], 7);
    let mut word = |number: usize| -> String {
        let digits = (0..4).map(|place| number / 26usize.pow(place) % 26);
        let rest: Vec<usize> = (0..=dice.roll(5)).map(|_| dice.roll(26)).collect();
        digits.chain(rest).map(|letter| char::from(b'a' + letter as u8)).collect()
    };
    (0..count).map(&mut word).collect()
}

#[test]
fn the_shapes_that_regex_compiles_most_cheaply_compile() {
    let list = |count: usize| words(count).join("|");
    // More classes than an alphabet of characters has room for.
    let many_classes: String = ('\u{4E00}'..).take(300).map(|c| format!("[{c}a]")).collect();
    for pattern in [
        "a".repeat(5000),
        "a{5000}".into(),
        "(?-u:[ab]{5000})".into(),
        "(?-u:(?:[ab]?){5000})".into(),
        "(?:é?){3000}".into(),
        "(?:()){3000}".into(),
        r"(?:\b){3000}a".into(),
        "(?:a|b|){2000}".into(),
        "(?:|a|aa|aaa|aaaa){500}".into(),
        "(?:ab|ab|ab){500}".into(),
        "(?:(((a)))?){500}".into(),
        "[a-j][a-j]x".into(),
        list(200),
        list(2999),
        list(3000),
        format!(r"\b(?:{})\b", list(3000)),
        format!("(?i){}", list(1000)),
        format!("(?:{}){{20}}", list(100)),
        (1..300).map(|len| "a".repeat(len) + "b").collect::<Vec<_>>().join("|"),
        format!(r"{many_classes}\w{{20}}"),
    ] {
        admits_what_regex_does!(RegexBuilder, &pattern);
        admits_what_regex_does!(RegexSetBuilder, &[&pattern, "b"]);
    }
    admits_what_regex_does!(RegexSetBuilder, &words(4000));
}

#[test]
fn wide_patterns_are_refused_by_every_way_in() {
    for pattern in [
        r"(.?){999}{999}\d",
        &format!(r"\w{{{}}}\d", 100_000 * SCALE),
        "x.{0,10000000}",
        "((a{1000}){1000}){1000}",
        "a{4294967295}",
        r"(?:\w{4000000000}){4000000000,}",
        &"(a)".repeat(SCALE << 19),
        // Narrow forwards, and wide backwards.
        &format!("(?:{}(?:.?){{100}}).*", words(3000).join("(?:.?){100}|")),
    ] {
        assert_eq!(Regex::new(pattern).err(), TOO_BIG, "{pattern:.40}");
        assert_eq!(nregex::bytes::Regex::new(pattern).err(), TOO_BIG);
        assert_eq!(RegexSet::new([pattern, "b"]).err(), TOO_BIG);
        assert_eq!(RegexBuilder::new_many(["b", pattern]).build().err(), TOO_BIG);
        let stored = serde_json::from_value::<Regex>(pattern.into());
        assert!(stored.unwrap_err().to_string().contains("exceeds size limit"));
    }
    assert!(Regex::new("(?:){4000000000}").unwrap().is_match(""));
}

#[test]
fn useful_large_patterns_compile_by_default() {
    let list = words(100_000).join("|");
    for pattern in [
        r"\w{1000}",
        r"^[\pL\pN_.-]{3,180}$",
        r"(?s)^.{1,65535}$",
        &list,
        &format!(r"\b(?:{list})\b"),
        &format!(r"(?i)\b({list})\b"),
    ] {
        assert_eq!(Regex::new(pattern).err(), None, "{pattern:.40}");
    }
    let atomic = format!(r"\b(?>{})\b", words(5000).join("|"));
    assert_eq!(RegexBuilder::new(&atomic).dialect(Dialect::Pcre).build().err(), None);
    let rules =
        words(5000).into_iter().map(|word| format!(r"(?i)\b{word}[ /]v?(\d+)\.(\w{{1,8}})"));
    assert_eq!(RegexSet::new(rules).err(), None);
    for tail in [r"\b.{0,100}\d+", "_[A-Za-z0-9]{20,255}"] {
        assert_eq!(RegexSet::new(words(5000).into_iter().map(|word| word + tail)).err(), None);
    }
}

#[test]
fn a_list_of_words_is_as_wide_as_its_longest_word() {
    let list = words(5000).join("|");
    let mut builder = RegexBuilder::new(&format!(r"\b(?:{list})\b"));
    assert_eq!(builder.size_limit(320 << 10).build().err(), None);
    // Its memory still counts.
    assert_eq!(builder.size_limit(16 << 10).build().err(), Some(Error::CompiledTooBig(16 << 10)));
}

/// Each pattern adds at least 1,000 states of one kind to those of `a{1000}`.
#[test]
fn every_kind_of_state_counts() {
    let (tight, ample) = (40_000 / SCALE, 400_000);
    let refusal = |pattern: &str, limit| {
        RegexBuilder::new(pattern).dialect(Dialect::Pcre).size_limit(limit).build().err()
    };
    assert_eq!(refusal("a{1000}", tight), None);
    for pattern in [
        r"(?:a\d){1000}",
        r"(?:a\b){1000}",
        "(?:a(?!bc)){1000}",
        "(a){1000}",
        "(?:a?){1000}",
        "(?:a+){1000}",
        "a{1000}(?=b{1000})",
        "a{1000}(?<=b{1000})",
    ] {
        assert_eq!(refusal(pattern, tight), Some(Error::CompiledTooBig(tight)), "{pattern}");
        assert_eq!(refusal(pattern, ample), None, "{pattern}");
    }
}
