//! Kinds of wrong result that users of other engines have met, and those found in this one.

use nregex::Path;
use nregex::bytes::{Regex, RegexSetBuilder};

use crate::paths::taking;
use crate::support::compare::{self, Verdict, builder, settings};
use crate::support::generate::{Case, Dice};

#[track_caller]
fn finds(pattern: &str, text: &str, expected: &[(usize, usize)]) {
    for setting in settings() {
        let regex = builder(&[pattern.to_string()], setting).build().unwrap();
        assert_eq!(spans(&regex, text.as_bytes()), expected, "{pattern} with {setting:?}");
    }
    // The same text again, far enough into a long one for every vector loop to be running.
    let padded = ["\n".repeat(700), text.to_string(), "\n".repeat(700)].concat();
    let verdict = compare::bytes_agree_with_regex(&Case {
        patterns: vec![pattern.to_string()],
        texts: vec![padded.into_bytes()],
        setting: None,
    });
    assert_eq!(verdict, Verdict::Compared);
}

fn spans(regex: &Regex, text: &[u8]) -> Vec<(usize, usize)> {
    regex.find_iter(text).map(|found| (found.start(), found.end())).collect()
}

#[test]
fn a_later_suffix_hit_starts_earlier() {
    finds(r#"\w*(?:"[^"]*")?;"#, r#"k"a;b";"#, &[(0, 7)]);
}

#[test]
fn an_optional_prefix_holds_the_inner_literal() {
    finds(r"(?:\w+/)?\w{1,3}/\d+", "project/abc/42", &[(0, 14)]);
}

#[test]
fn factoring_branches_keeps_their_priority() {
    finds(r"[a-z.]+\.gz|[a-z.]+\.tar", "x.gz.tar", &[(0, 4)]);
    finds("abc|a[a-z]|abd", "abd", &[(0, 2)]);
}

#[test]
fn a_literal_does_not_override_an_anchored_request() {
    for setting in settings() {
        let regex = builder(&[r"\w\.rs".to_string()], setting).build().unwrap();
        assert_eq!(regex.find_anchored_at(b"lib.rs", 0), None);
        assert_eq!(regex.find_anchored_at(b"lib.rs", 2).map(|found| found.range()), Some(2..6));
    }
}

#[test]
fn a_filter_keeps_the_context_of_a_word_boundary() {
    finds(r"(?:\b|#)ram(?:p|s)?\b", "trams x#ram ramp", &[(7, 11), (12, 16)]);
}

#[test]
fn a_set_is_not_misled_by_the_literal_that_ends_first() {
    for (cache, tuning) in settings() {
        let set = RegexSetBuilder::new([r"stoneware\w", r"one\s"])
            .dfa_size_limit(cache)
            .tuning(tuning)
            .build()
            .unwrap();
        assert_eq!(Vec::from_iter(set.matches(b"stoneware7")), [0]);
    }
}

#[test]
fn a_loop_whose_body_can_be_empty() {
    finds("k(?:y*|z)*", "kzz", &[(0, 1)]);
    finds("k(?:y*|z)+", "kzz", &[(0, 1)]);
}

#[test]
fn crlf_anchors_need_both_neighbours() {
    finds(r"(?mR)^\w*$", "ab\r\n\r\ncd\re\n", &[(0, 2), (4, 4), (6, 8), (9, 10), (11, 11)]);
}

#[test]
fn empty_matches_fall_inside_a_character_only_for_bytes() {
    finds(r"\d*", "é1€", &[(0, 0), (1, 1), (2, 3), (4, 4), (5, 5), (6, 6)]);
    let ranges: Vec<_> =
        nregex::Regex::new(r"\d*").unwrap().find_iter("é1€").map(|found| found.range()).collect();
    assert_eq!(ranges, [0..0, 2..3, 6..6]);
}

#[test]
fn a_match_starts_after_an_empty_one_that_was_left_out() {
    finds(r"\w|\b| ..|-..", "a -b", &[(0, 1), (3, 4)]);
    finds(r"(?m)(\w+)|$|\n(-.)|-\w+;", "a\n-b", &[(0, 1), (3, 4)]);
    let regex = nregex::Regex::new(r"\w|\b| ..|-..").unwrap();
    assert_eq!(regex.replace_all("a -b", "<$0>"), "<a> -<b>");
    assert_eq!(regex.replace_all("a -b", "#"), "# -#");
}

#[test]
fn lanes_read_wide_characters_among_broken_ones() {
    taking(&[Path::Lanes, Path::WideTables], || {
        let symbols = ["中", "文", "。", "，", "€", "ก", "한", "\u{3000}", "ж", "a", " ", "𝄞"]
            .map(str::as_bytes);
        let broken: [&[u8]; 6] =
            [b"\x80", b"\xE4\xB8", b"\xE4", b"\xED\xA0\x80", b"\xE0\x80\x80", b"\xBF\xBF"];
        let mut dice = Dice::new(&[], 3);
        let mut symbol = |_| if dice.one_in(40) { dice.pick(&broken) } else { dice.pick(&symbols) };
        let texts: Vec<Vec<u8>> =
            (0..8).map(|more| (0..2500 + more).flat_map(&mut symbol).copied().collect()).collect();
        for pattern in [r"\p{Han}{2,}", r"\b\w+\b", r"(.)\s", r"[^。]{3}。", r"\W\w|€+"] {
            let case =
                Case { patterns: vec![pattern.to_string()], texts: texts.clone(), setting: None };
            assert_eq!(compare::bytes_agree_with_regex(&case), Verdict::Compared);
        }
    });
}

/// Searches `len` random bits and then a match, with nothing to spare the DFA from exploding.
fn explode(len: usize, cache: usize) -> nregex::Stats {
    let mut dice = Dice::new(&[], 7);
    let mut text: Vec<u8> = (0..len).map(|_| dice.pick(b"01")).collect();
    text.extend(b"1000000000000002");
    let regex =
        builder(&["1[01]{14}2".to_string()], (cache, compare::SIMULATION.1)).build().unwrap();
    assert_eq!(spans(&regex, &text), [(len, len + 16)], "{len} bits with a cache of {cache}");
    regex.stats()
}

#[test]
fn the_cache_is_cleared_under_the_current_state() {
    let clears: u64 = (0..700).map(|len| explode(len, 500).cache_clears).sum();
    assert!(clears > 700, "only {clears} clears");
}

#[test]
fn the_simulation_takes_over_and_hands_back() {
    let stats = explode(200_000, 20_000);
    assert!(stats.simulated_bytes > 100_000 && stats.cache_clears > 1, "{stats:?}");
    assert!(stats.cache_bytes < 60_000, "{stats:?}");
    let stats = explode(1000, 0);
    assert_eq!((stats.states_built, stats.simulated_bytes), (0, 1016));
    let stats = explode(200_000, 8 << 20);
    assert_eq!((stats.cache_clears, stats.simulated_bytes), (0, 0));
}

#[test]
fn an_empty_class_does_not_make_a_portable_filter_spell_out_the_classes_before_it() {
    let tuning = nregex::Tuning {
        prefilter: nregex::When::Always,
        vector_bytes: Some(1),
        ..compare::automata_only()
    };
    let mut builder = nregex::bytes::RegexBuilder::new(r"(?-u)foobar|[^a]{5}[a&&b]x*");
    let regex = builder.tuning(tuning).build().unwrap();
    assert_eq!(taking(&[Path::Prefilter], || regex.find(b"a foobar")).unwrap().range(), 2..8);
}

#[test]
fn no_failed_thread_is_carried_to_where_the_search_start_has_moved() {
    for setting in settings() {
        let patterns = [r"(?:\Ga?|b)* ", "a?"].map(String::from);
        let regex = builder(&patterns, setting).dialect(nregex::Dialect::Pcre).build().unwrap();
        assert_eq!(spans(&regex, b"ba "), [(0, 0), (1, 3)], "{setting:?}");
    }
}

#[test]
fn a_search_start_that_cannot_matter_still_sets_the_rule_for_empty_matches() {
    for idle in [r"(?<=\Gb)x", r"(?<=\G?b)x", r"(?<!(?:c\G)?b)x", r"x(?=b\G?)", r"\G{0}x"] {
        for setting in settings() {
            let pattern = format!(r"\b|a|{idle}");
            let regex =
                builder(&[pattern], setting).dialect(nregex::Dialect::Pcre).build().unwrap();
            assert_eq!(spans(&regex, b"a-"), [(0, 0), (0, 1)], "{idle} with {setting:?}");
        }
    }
}
