//! Kinds of pattern that the general generators seldom make, and that have ways of their own through
//! the engine. Each must agree with the simulation, and do work in proportion to its need.

use nregex::bytes::{LineRules, Regex};
use nregex::{Dialect, RegexSet, Tuning, When};

use crate::support::compare::{SIMULATION, Setting, automata_only, builder, settings};
use crate::support::generate::Dice;
use crate::support::streams::{cut, in_chunks, in_one_slice};

fn compile(pattern: &str, dialect: Dialect, setting: Setting) -> Regex {
    builder(&[pattern.to_string()], setting).dialect(dialect).build().unwrap()
}

/// Makes `cases` patterns, each of one of the choices for every part, and texts of some `scraps`.
fn agree_with_simulation(cases: usize, parts: &[&[&str]], scraps: &[&str], longest_run: usize) {
    let dice = &mut Dice::new(&[], 36);
    for case in 0..cases {
        let pattern: String = parts.iter().map(|choices| dice.pick(choices)).collect();
        let dialect = dice.pick(&[Dialect::Pcre, Dialect::Pcre, Dialect::Oniguruma]);
        let setting = settings()[case % settings().len()];
        let [plain, regex] = [SIMULATION, setting].map(|it| compile(&pattern, dialect, it));
        let mut rules = LineRules::default();
        rules.crlf = dice.one_in(2);
        let [plain_lines, lines] = [SIMULATION, setting].map(|setting| {
            builder(std::slice::from_ref(&pattern), setting)
                .dialect(dialect)
                .build_lines(rules)
                .unwrap()
        });
        for runs in [1, 2, 3, 5, 9, 30] {
            let run = |_| dice.pick(scraps).repeat(1 + dice.roll(2) * dice.roll(longest_run));
            let text: Vec<u8> = (0..runs).map(run).collect::<String>().into();
            let (at, chunks) = (dice.roll(text.len() + 1), cut(dice, &text));
            let answers = |regex: &Regex| {
                let from_offset = regex.find_at(&text, at).map(|found| found.range());
                let tests = (regex.is_match(&text), regex.shortest_match(&text));
                (in_one_slice(regex, &text), regex.find_iter(&text).count(), from_offset, tests)
            };
            let shown = format!(
                "{pattern} in {dialect:?} on {:?} with {setting:?}",
                text.escape_ascii().to_string()
            );
            let expected = answers(&plain);
            assert_eq!(answers(&regex), expected, "{shown}, from {at}");
            assert_eq!(in_chunks(&regex, &chunks, 0), expected.0, "{shown}");
            assert!(lines.matching_lines(&text).eq(plain_lines.matching_lines(&text)), "{shown}");
        }
    }
}

#[test]
fn assertions_at_the_ends_of_a_match_agree_with_the_simulation() {
    let fronts = [
        "",
        "^",
        r"\A",
        r"\b",
        r"\G",
        "(?:^|\\G)",
        r"(?:^|\n)",
        "(?m:^)",
        "(?<![e_])",
        r"(?<=\s)",
        "(?<=^|e )",
        "(?=^e)",
        r"(?!\G)",
        "(?<!é)",
    ];
    let middles =
        ["", "e", "_", "e+", r"\s*", "[eé]", r"\w+", "e|", "(e| )", r"e$|\Ae|_", "(?>e|ee)"];
    let backs = [
        "",
        "$",
        r"\z",
        r"\Z",
        r"\b",
        "(?m:$)",
        "(?![e_])",
        r"(?!\r)",
        "(?=_|$)",
        r"(?=\s*$)",
        "(?!$)",
        r"(?:\n|\Z)",
        r"(?=e )\s*",
        "(?!é)",
    ];
    let scraps = ["e", "e", "_", " ", "é", "\n", "\n", "\r\n"];
    agree_with_simulation(5000, &[&fronts, &middles, &backs], &scraps, 3);
}

#[test]
fn long_counted_runs_agree_with_the_simulation() {
    let fronts = ["", "", "e", "[eé]", "e*", r"\b", ".?"];
    let classes = [".", r"[\s\S]", r"\w", "[ez]", "[^z]", "é"];
    let counts = ["{50}", "{1,60}", "{49,55}", "{48,}", "{2,70}?", "{0,50}+", "{3,9}"];
    let backs = ["", "z", "é", r"(?:\s|$)", r"\w{49}"];
    agree_with_simulation(
        2500,
        &[&fronts, &classes, &counts, &backs],
        &["e", "e", "é", "z", " ", "\n"],
        70,
    );
}

#[test]
fn loops_that_take_a_byte_at_a_time_agree_with_the_simulation() {
    let parts: [&[&str]; 4] = [
        &["", "\"", r"\b"],
        &[
            r#"(?:\\.|[^"\\])"#,
            r#"([^"]|"")"#,
            r"(?:(\w)|(\s)|é)",
            "(?:(?!ab).)",
            r#"(?:(?!")(.))"#,
            r"((\w)|a\\)",
        ],
        &["*", "+", "*?", "*+"],
        &["", "\"", "ab", "$", r"\w", "(?=b)"],
    ];
    agree_with_simulation(400, &parts, &["a", "b", "c", "\"", "\\", " ", "é", "\n"], 70);
}

#[test]
fn matches_that_end_before_their_scan_does_agree_with_the_simulation() {
    let parts: [&[&str]; 3] = [
        &[r" ?\pL+|", r"\w+|", ""],
        &[r"\s*\n|", "(?:ab)+|", ""],
        &[r"\s+(?!\S)|\s+", r"\s+(?!\S)", "a(?:bc)*", "[ab]+(?=b)"],
    ];
    agree_with_simulation(
        200,
        &parts,
        &["a", "ab", "bc", " ", " ", "\t", "é", "\n", "\u{2003}"],
        60,
    );
}

#[test]
fn a_pattern_that_is_anchored_in_any_way_reads_only_the_ends_of_a_text() {
    let patterns = [
        r"\w+\s*$",
        r"e\Z",
        r"[^ ]+(?=\s*$)",
        r"(?=^\s*$)",
        r"(?:^|\G)\s*=+",
        "^e |e$",
        r"\As|\s+\z",
        r"(?s)^(.+?)\s*<(.*?)>$",
        r"clip=[^&]+$",
    ];
    for (pattern, end) in patterns.into_iter().flat_map(|it| [(it, "e"), (it, "e\n")]) {
        // With no cache, each byte that an automaton reads is counted.
        let regex = compile(pattern, Dialect::Pcre, (0, automata_only()));
        let text = "some = more text ".repeat(6000) + end;
        let expected =
            compile(pattern, Dialect::Pcre, SIMULATION).find_iter(text.as_bytes()).count();
        assert_eq!(regex.find_iter(text.as_bytes()).count(), expected, "{pattern}");
        assert!(regex.stats().steps() < 2000, "{pattern}: {:?}", regex.stats());
    }
}

#[test]
fn a_counted_run_costs_about_the_same_whatever_its_count() {
    let text = "these are some words, and é is another ".repeat(2000);
    for shape in ["(?s).{N}", "(?s)e.{N}z", r"(?s).{1,N}(?:\s|$)"] {
        let [short, long] = ["100", "4000"].map(|count| {
            let tuning =
                Tuning { backtracker: When::Always, prefilter: When::Never, ..Tuning::default() };
            let regex = compile(&shape.replace('N', count), Dialect::Pcre, (0, tuning));
            regex.find_iter(text.as_bytes()).count();
            regex.stats().steps()
        });
        assert!(long < 2 * short, "{shape}: {short} and {long} steps");
    }
}

fn han(number: usize) -> char {
    char::from_u32(0x4E00 + (number % 1000) as u32).unwrap()
}

#[test]
fn a_pattern_that_tells_hundreds_of_characters_apart_still_reads_characters() {
    let words: Vec<String> = (0..300).map(|it| format!("{}{}", han(it), han(7 * it))).collect();
    let pattern = format!(r"\b(?:{})\s\w{{2,20}}\b", words.join("|"));
    let text: String =
        (0..300).map(|it| format!("{}{} {}é, ", han(it), han(it * it), han(it))).collect();
    let oracle = regex::bytes::Regex::new(&pattern).unwrap();
    let expected: Vec<_> = oracle.find_iter(text.as_bytes()).map(|found| found.range()).collect();
    assert!(!expected.is_empty());
    for setting in settings() {
        let regex = compile(&pattern, Dialect::Rust, setting);
        let found: Vec<_> = regex.find_iter(text.as_bytes()).map(|found| found.range()).collect();
        assert_eq!(found, expected, "{setting:?}");
        assert!(regex.explain().contains("alphabet: characters"), "{}", regex.explain());
    }
}

#[test]
fn a_set_of_rules_that_tell_a_thousand_characters_apart_grows_in_proportion() {
    let word = |rule: usize| format!("{}{}", han(rule), han(rule / 1000));
    let [small, large] = [5000, 20_000].map(|rules| {
        let set = RegexSet::new((0..rules).map(|it| format!(r"\b{}\s+\w+=\d", word(it)))).unwrap();
        let matches = set.matches(&format!("{} key=1, {} key=x", word(4321), word(7)));
        assert_eq!(matches.iter().collect::<Vec<_>>(), [4321]);
        set.stats().program_bytes
    });
    assert!(large < 5 * small, "{small} and {large} bytes");
}
