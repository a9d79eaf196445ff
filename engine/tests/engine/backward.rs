//! `rfind` and `rfind_iter`, beside a search of every span.

use std::ops::Range;

use nregex::bytes::Regex;
use nregex::{Deadline, Dialect, Path, RegexBuilder, Tuning, When, paths_taken};

use crate::support::compare::{SIMULATION, automata_only, builder, settings};
use crate::support::generate::{self, Dice, Encoding};
use crate::support::{generate_dialects, generate_irregular};

type Last = Option<(usize, Vec<Option<Range<usize>>>)>;

fn described(groups: Option<nregex::bytes::Captures<'_>>) -> Last {
    groups.map(|it| (it.get_match().pattern(), it.iter().map(|it| Some(it?.range())).collect()))
}

/// Tries each end from the last, and for that each start from the first.
fn by_every_span(regex: &Regex, text: &str, range: Range<usize>) -> Last {
    let places = || (range.start..=range.end).filter(|&at| text.is_char_boundary(at));
    let spans = places()
        .rev()
        .flat_map(|end| places().filter(move |&it| it <= end).map(move |start| start..end));
    described(
        { spans }.find_map(|span| regex.search(text.as_bytes()).range(span).full().captures()),
    )
}

#[test]
fn the_last_match_is_the_longest_of_those_that_end_last() {
    let (dice, mut compared) = (&mut Dice::new(&[], 38), 0);
    for case in 0..900 {
        let dialect = [Dialect::Rust, Dialect::Pcre, Dialect::Pcre][case % 3];
        let mut pattern = || match case % 3 {
            0 => generate::pattern(dice, Encoding::Utf8),
            1 => generate_dialects::pattern(dice, dialect),
            _ => generate_irregular::pattern(dice, dialect),
        };
        let patterns: Vec<String> = (0..=usize::from(case % 5 == 0)).map(|_| pattern()).collect();
        let (cache, tuning) = dice.pick(&settings());
        let compile = |setting| {
            builder(&patterns, setting).dialect(dialect).unbounded_backtracking(true).build()
        };
        let (Ok(plain), Ok(regex)) =
            (compile(SIMULATION), compile((cache, Tuning { seams: case % 4 > 0, ..tuning })))
        else {
            continue;
        };
        // The oracle's `\G` would move with each span. In bytes, an empty match may split a character.
        let has_search_start = patterns.iter().any(|it| it.contains(r"\G"));
        for _ in 0..if has_search_start { 0 } else { 4 } {
            let text: String = match dialect {
                Dialect::Rust => {
                    String::from_utf8(generate::text(dice, &patterns, Encoding::Utf8, 12))
                        .unwrap()
                        .replace(|c: char| !c.is_ascii() && plain.is_match(b""), "a")
                }
                _ => generate_irregular::text(dice),
            };
            let text: String = text.chars().take(if plain.is_linear() { 24 } else { 7 }).collect();
            let places: Vec<usize> =
                (0..=text.len()).filter(|&at| text.is_char_boundary(at)).collect();
            let (one, other) = (dice.pick(&places), dice.pick(&places));
            for range in [0..text.len(), one.min(other)..one.max(other)] {
                compared += 1;
                let search = regex.search(text.as_bytes()).range(range.clone());
                let found = described(search.rcaptures());
                let splits = |last: &Last| {
                    last.iter().flat_map(|it| &it.1[0]).any(|it| !text.is_char_boundary(it.end))
                };
                let shown =
                    format!("{patterns:?} on {text:?} in {range:?} with {cache} and {tuning:?}");
                assert!(
                    splits(&found) || found == by_every_span(&plain, &text, range),
                    "{shown}: {found:?}"
                );
                assert_eq!(
                    search.rfind().map(|it| it.range()),
                    found.and_then(|it| it.1[0].clone()),
                    "{shown}"
                );
            }
        }
    }
    assert!(compared > 5000, "only {compared} of 7200 searches were compared");
}

#[test]
fn an_iteration_goes_from_right_to_left() {
    let spans = |pattern: &str, text: &str| -> Vec<Range<usize>> {
        let regex = RegexBuilder::new(pattern).look_around(true).build().unwrap();
        regex.rfind_iter(text).map(|found| found.range()).collect()
    };
    assert_eq!(spans("aa", "aaaaa"), [3..5, 1..3]);
    assert_eq!(spans(r"\d*", "é1€"), [6..6, 2..3, 0..0]);
    assert_eq!(spans(r"\bx|y$", "x axy"), [4..5, 0..1]);
    assert_eq!(spans(r"a\Kb|\Gc", "cab cab"), [6..7, 2..3, 0..1]);
    assert_eq!(Regex::new("").unwrap().rfind_iter("é".as_bytes()).count(), 3);
    let mut cut = nregex::bytes::RegexBuilder::new(".(?!é)");
    assert!(
        cut.dialect(Dialect::Pcre)
            .build()
            .unwrap()
            .search("aé".as_bytes())
            .range(..2)
            .rfind()
            .is_none()
    );
    let (word, cancelled) = (nregex::Regex::new(r"\w+").unwrap(), Deadline::never());
    assert_eq!(word.search("ab cd").anchored().rfind().unwrap().range(), 0..2);
    assert!(word.search("ab cd").full().rfind().is_none());
    cancelled.cancel();
    assert!(word.search("ab").deadline(&cancelled).rfind_iter().map(|it| it.is_err()).eq([true]));
}

#[test]
fn far_matches_are_found_and_near_ones_cost_little() {
    for (pattern, needle) in [
        (r"id=\d+", "id=42"),
        (r#""[^"]*""#, &format!("\"{}\"", "é ".repeat(900))),
        (r"\bж+\b", "жж"),
    ] {
        let regex = Regex::new(pattern).unwrap();
        for distance in (0..4000).step_by(37) {
            let text = format!("some text {needle} {}", "wörd ".repeat(distance));
            assert_eq!(
                regex.rfind(text.as_bytes()).unwrap().range(),
                10..10 + needle.len(),
                "{pattern}"
            );
        }
        let counted = builder(&[pattern.to_string()], SIMULATION).build().unwrap();
        let text = format!("{}{needle} end", "word ".repeat(100_000));
        let found = counted.search(text.as_bytes()).range(100..).rfind().unwrap();
        assert_eq!(found.len(), needle.len());
        assert!(pattern.starts_with('"') || counted.stats().steps() < 100, "{pattern}");
    }
}

#[test]
fn an_iteration_is_a_search_for_each_match() {
    let dice = &mut Dice::new(&[], 39);
    for case in 0..1500 {
        let encoding = [Encoding::Utf8, Encoding::Any][case % 2];
        let dialect = [Dialect::Rust, Dialect::Rust, Dialect::Pcre][case % 3];
        let patterns = [match dialect {
            Dialect::Rust => generate::pattern(dice, encoding),
            _ => generate_dialects::pattern(dice, dialect),
        }];
        let (cache, tuning) = dice.pick(&settings());
        let carry = [When::Always, When::Auto][case / 6 % 2];
        let compile = |setting| builder(&patterns, setting).dialect(dialect).build();
        let (Ok(plain), Ok(regex)) =
            (compile(SIMULATION), compile((cache, Tuning { carry, ..tuning })))
        else {
            continue;
        };
        let never_carrying = Tuning { carry: When::Never, ..SIMULATION.1 };
        let afresh = compile((SIMULATION.0, never_carrying)).unwrap();
        for len in [6, 30, 300] {
            let text = generate::text(dice, &patterns, encoding, len);
            let spans =
                |regex: &Regex| regex.rfind_iter(&text).map(|it| it.range()).collect::<Vec<_>>();
            let shown = format!(
                "{patterns:?} on {:?} with {cache} and {tuning:?}",
                text.escape_ascii().to_string()
            );
            assert_eq!(spans(&regex), spans(&afresh), "{shown}");
            assert_eq!(spans(&regex).is_empty(), !plain.is_match(&text), "{shown}");
            // Only in a `str` does the dense DFA take a character by its first byte.
            let mut of_str = RegexBuilder::new(&patterns[0]);
            of_str.dialect(dialect).tuning(Tuning { dense_dfa: When::Always, ..tuning });
            if let (Ok(text), Ok(dense)) = (str::from_utf8(&text), of_str.build()) {
                let simulated = of_str.tuning(never_carrying).dfa_size_limit(0).build().unwrap();
                let spans = |regex: &nregex::Regex| {
                    regex.rfind_iter(text).map(|it| it.range()).collect::<Vec<_>>()
                };
                assert_eq!(spans(&dense), spans(&simulated), "{shown}");
            }
        }
    }
}

/// With the default thresholds, on texts that have room for several windows. Both ways to iterate go through the
/// dense DFA's gate and the forward searches.
#[test]
fn long_texts_are_read_backwards_as_the_simulation_reads_them() {
    let dice = &mut Dice::new(&[], 41);
    let everyday = [
        r"\w+",
        r"\d\d",
        r#""[^"]*""#,
        r"\p{Lu}\p{Ll}+ \p{Lu}",
        r"(?m)^.*ab.*$",
        r"\b\w+b\b",
        r"a\s+\S+b",
        r"(?m)$",
    ];
    let words = ["ab ", "ba", " Ab Ba", "Жук Я", "123", "\"", "\n", "中", ", "];
    for case in 0..300 {
        let dialect = [Dialect::Rust, Dialect::Pcre][case % 2];
        let patterns = [match (everyday.get(case / 2), dialect) {
            (Some(pattern), _) => pattern.to_string(),
            (None, Dialect::Rust) => generate::pattern(dice, Encoding::Utf8),
            (None, _) => generate_dialects::pattern(dice, dialect).replace(r"\G", "(?:)"),
        }];
        let mut builder = RegexBuilder::new(&patterns[0]);
        builder.dialect(dialect).tuning(Tuning { dense_dfa: When::Always, ..Tuning::default() });
        let Ok(regex) = builder.build() else { continue };
        let plain = builder.tuning(SIMULATION.1).build().unwrap();
        let mut text = String::new();
        while text.len() < if case < 2 * everyday.len() { 40_000 } else { 3000 } {
            text +=
                &String::from_utf8(generate::text(dice, &patterns, Encoding::Utf8, 12)).unwrap();
            text.extend((0..dice.roll(30)).map(|_| dice.pick(&words)));
            text += &dice.pick(&["~", "ю "]).repeat(dice.pick(&[0, 0, 0, 9, 400]));
        }
        let expected: Vec<Range<usize>> = plain.rfind_iter(&text).map(|it| it.range()).collect();
        let (agrees, paths) =
            paths_taken(|| regex.rfind_iter(&text).map(|it| it.range()).eq(expected.clone()));
        assert!(agrees, "{patterns:?}");
        assert!(paths.contains(&Path::Preview) || case >= 2 * everyday.len(), "{patterns:?}");
        // After `\K` or an empty match, an iteration does not go on from the start of that match.
        let is_plain = |pair: &&[Range<usize>]| {
            !patterns[0].contains(r"\K") && pair.iter().all(|it| !it.is_empty())
        };
        for pair in expected.windows(2).filter(is_plain).take(40) {
            let previous = regex.search(&text).range(..pair[0].start).rfind().unwrap().range();
            assert!(previous == pair[1] || previous.is_empty(), "{patterns:?} before {pair:?}");
        }
    }
}

#[test]
fn an_iteration_is_linear_however_far_each_search_reads() {
    for (pattern, unit, matches) in [
        ("![a-z]+|[a-z]", "m", 1),
        ("!(?:mmm)+|m", "m", 1),
        ("!.*x|x", &format!("x{:99}", ""), 1),
        ("x.*!|x", &format!("x{:99}", ""), 1),
        ("(?s)!.*x|x.*!|y", &format!("x{:99}y", ""), 1),
        (r"![\w ]+|\b", "é ", 2),
        (r"![\w ]+|", "é ", 3),
        ("(?<=x.*)m|a", "ma", 1),
        ("m(?=.*x)|a", &format!("{}a", "m".repeat(20)), 1),
        (r"m+\K(?<!x.*)a+", "ma", 1),
    ] {
        let steps = |len: usize| {
            let mut builder = builder(&[pattern.to_string()], (0, automata_only()));
            let regex = builder.look_around(pattern.contains(['=', '<'])).build().unwrap();
            assert_eq!(regex.rfind_iter(unit.repeat(len).as_bytes()).count() / len, matches);
            regex.stats().steps()
        };
        let (short, long) = (steps(200), steps(2000));
        assert!(long <= 15 * short, "{pattern}: {short} steps, then {long}");
    }
}

#[test]
fn a_range_of_bytes_may_end_anywhere() {
    let dice = &mut Dice::new(&[], 40);
    for case in 0..1500 {
        let dialect = [Dialect::Rust, Dialect::Rust, Dialect::Pcre][case % 3];
        let mut pattern = || match case % 3 {
            0 => generate::pattern(dice, Encoding::Any),
            _ => generate_dialects::pattern(dice, Dialect::Pcre).replace(r"\G", "(?:)"),
        };
        let patterns: Vec<String> = (0..=usize::from(case % 5 == 0)).map(|_| pattern()).collect();
        let setting = dice.pick(&settings());
        let compile = |setting| {
            builder(&patterns, setting).dialect(dialect).look_around(case % 3 == 1).build()
        };
        let (Ok(plain), Ok(regex)) = (compile(SIMULATION), compile(setting)) else { continue };
        let mut text = generate::text(dice, &patterns, Encoding::Any, 8);
        text.truncate(12);
        let from = dice.roll(text.len() / 2 + 1);
        // Invariant: it is the last match before `end`.
        let mut last = None;
        for end in from..=text.len() {
            let ending_here =
                (from..=end).find_map(|start| plain.search(&text).range(start..end).full().find());
            last = ending_here.or(last);
            let found = regex.search(&text).range(from..end).rfind();
            assert_eq!(
                found,
                last,
                "{patterns:?} in {dialect:?} on {} in {from}..{end} with {setting:?}",
                text.escape_ascii()
            );
        }
    }
}
