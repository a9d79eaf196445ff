//! The ways in which a scan passes text without a step for each symbol, on texts long enough to take them.

use nregex::{Dialect, Path, Regex, RegexBuilder, Tuning, When};

use crate::paths::taking;
use crate::support::compare::{SIMULATION, automata_only};

fn spans(regex: &Regex, text: &str) -> Vec<(usize, usize)> {
    regex.find_iter(text).map(|found| (found.start(), found.end())).collect()
}

fn simulated(pattern: &str) -> Regex {
    let mut builder = RegexBuilder::new(pattern);
    builder.dialect(dialect_of(pattern)).dfa_size_limit(SIMULATION.0).tuning(SIMULATION.1);
    builder.build().unwrap()
}

fn dialect_of(pattern: &str) -> Dialect {
    if pattern.contains("(?=") { Dialect::Pcre } else { Dialect::Rust }
}

#[test]
fn a_loop_over_wide_characters_is_left_at_the_right_place_in_both_directions() {
    taking(&[Path::Acceleration], || {
        let patterns = [
            r"(?s)(#+|;)(.*)$",
            r"(?s).*$",
            r"[^;。]*$",
            r"\B[^ж]*$",
            r"«[^»]*»",
            r"#[^;]*;|#",
            r"[^#;]+;",
            r"\w+",
            r"#\P{Greek}*",
        ];
        for pattern in patterns {
            let plain = simulated(pattern);
            for width in [1, 16, 32, 64] {
                let tuning = Tuning { vector_bytes: Some(width), ..automata_only() };
                let regex = RegexBuilder::new(pattern).tuning(tuning).build().unwrap();
                for (filler, mark) in
                    [("中文字", "。"), ("да нет ", "ж"), ("é𝄞a", "λ"), ("ab", "»")]
                {
                    for len in [7, 8, 9, 21, 22, 23, 64, 150] {
                        let run = filler.repeat(len);
                        let text = format!("{run}#«{run}{mark}{run};{run}»{mark}{run}");
                        assert_eq!(
                            spans(&regex, &text),
                            spans(&plain, &text),
                            "{pattern} on {text}"
                        );
                    }
                }
            }
        }
    });
}

#[test]
fn a_loop_over_wide_characters_ends_at_any_kind_of_invalid_utf8() {
    taking(&[Path::Acceleration], || {
        let faults: [&[u8]; 12] = [
            b"\x80",
            b"\xC3",
            b"\xE4\xB8",
            b"\xC0\x80",
            b"\xC1\xBF",
            b"\xE0\x9F\xBF",
            b"\xED\xA0\x80",
            b"\xF0\x9D\x84",
            b"\xF4\x90\x80\x80",
            b"\xFF",
            b"\xC3\xA9\xA9",
            "\u{800}\u{D7FF}𝄞".as_bytes(),
        ];
        for pattern in ["(?s).*$", "#[^;]*;?", r"[^#]+\b"] {
            let build = |(cache, tuning)| {
                nregex::bytes::RegexBuilder::new(pattern)
                    .dfa_size_limit(cache)
                    .tuning(tuning)
                    .build()
            };
            let plain = build(SIMULATION).unwrap();
            for width in [16, 32, 64] {
                let tuning =
                    Tuning { vector_bytes: Some(width), lanes: When::Never, ..automata_only() };
                let regex = build((1 << 20, tuning)).unwrap();
                for (fault, len) in
                    faults.iter().flat_map(|fault| (6..40).map(move |len| (fault, len)))
                {
                    let run = "中".repeat(len) + &"я".repeat(len % 3);
                    let text = [b"#", run.as_bytes(), fault, run.as_bytes()].concat();
                    assert!(
                        regex.find_iter(&text).eq(plain.find_iter(&text)),
                        "{pattern}: {text:X?}"
                    );
                }
            }
        }
    });
}

/// The steps that it takes to find the matches, which must be those of the simulation. With no cache, all are counted.
fn steps(pattern: &str, text: &str) -> u64 {
    let mut builder = RegexBuilder::new(pattern);
    builder.dialect(dialect_of(pattern)).dfa_size_limit(0).tuning(automata_only());
    let regex = builder.build().unwrap();
    assert_eq!(spans(&regex, text), spans(&simulated(pattern), text), "{pattern}");
    regex.stats().steps()
}

#[test]
fn an_anchored_branch_is_tried_only_at_its_end_of_the_text() {
    let path = "/usr/ local/ ".repeat(1500);
    for pattern in ["^/|/$", r"^\s+|\s+$", "^/|zebra", r"(?:^|zebra)/\w+|(?:l/ ?)+$"] {
        for text in [format!("{path}/"), format!("  {path}zebra/x{path}"), format!("x{path}x")] {
            let steps = steps(pattern, &text);
            assert!(steps < text.len() as u64 / 20, "{pattern}: {steps} steps");
        }
    }
}

#[test]
fn a_rare_word_in_either_case_takes_one_scan_that_finds_its_odd_spellings_too() {
    let pattern = r"(?i)\{kernel-version\}";
    let filler = "perché è così — 中文 ".repeat(200);
    let text = format!("{filler}{{KERNEL-version}}{filler}{{\u{212A}ernel-verſion}}{filler}");
    let regex = Regex::new(pattern).unwrap();
    assert_eq!(regex.find_iter(&text).count(), 2);
    // Only a filter whose hit is the match needs a second scan for them.
    assert!(regex.explain().contains("the DFA runs from"), "{}", regex.explain());
    assert!(steps(pattern, &text) < 200);
}

#[test]
fn a_look_ahead_at_the_front_gives_the_filter_its_subpattern() {
    let prose = "some plain words\n".repeat(500);
    let text = format!("{prose}a TODO: b\n{prose}");
    for pattern in [r"(?=\w+: )", r"(?=.*TODO)\w+", r"(?m)^(?=.*TODO).*", r"(?<= )(?=\w*:)|zebra"] {
        let steps = steps(pattern, &text);
        assert!(steps < 1000, "{pattern}: {steps} steps");
    }
}

#[test]
fn a_hit_far_ahead_is_found_once_for_all_the_matches_before_it() {
    let steps = |len: usize| steps(r"(?=.*TODO)a", &("a   ".repeat(len) + "TODO"));
    let (short, long) = (steps(300), steps(3000));
    assert!(long < 15 * short, "{short} steps, then {long}");
}

#[test]
fn look_around_at_one_character_gives_the_filter_its_pieces_too() {
    let prose = "some plain words\n".repeat(500);
    let text = format!("{prose}camelCase{prose}");
    assert!(steps("(?<=[a-z])(?=[A-Z])", &text) < 1000);
}
