//! `look_around`, `ascii_classes` and `split_inclusive`.

use nregex::{Dialect, Regex, RegexBuilder, RegexSetBuilder};

use crate::support::compare::{SIMULATION, builder, settings};
use crate::support::generate::{self, Dice, Encoding};
use crate::support::generate_dialects::{self, groups};

fn extended(pattern: &str) -> Result<Regex, nregex::Error> {
    RegexBuilder::new(pattern).look_around(true).unbounded_backtracking(true).build()
}

#[track_caller]
fn agrees_with_fancy_regex(own: &Regex, theirs: &fancy_regex::Regex, text: &str) {
    let Ok(expected) = theirs.captures(text) else { return };
    let expected = expected.map(|all| all.iter().map(|it| Some(it?.range())).collect());
    assert_eq!(own.captures(text).map(groups), expected, "{own} on {text:?}");
}

#[test]
fn the_additions_mean_what_they_do_in_fancy_regex() {
    let patterns = [
        "^(?!admin)[a-z]+$",
        "(?<!x)[a-z&&[^aeiou]]+",
        r"\<cat\>(?!s)",
        "(?<!x)[[:alpha:]]+",
        r"\p{Han}+(?!x)",
        r"\p{L}++b|\x{61}{1,2}+a|b?+b",
        r"[](?=][^](?!]\(?=\K.",
        "(?x) (?<= a ) # (?= [ \n b + + (?-x: (?=c))?",
        r"(?>a|ab)c|\Gb",
        r"(?i)(?<q>['b])(?:(?!\k<q>).)*(?P=q)",
        r"(\w)\1(?<=bb)",
        r"(a)?(?(1)b|c)",
        r"(?<n>a)?(?(<n>)b)(?(1))",
        "(?(a)b|c)",
    ];
    let texts = [
        "bob\n",
        "admin",
        "bcd",
        "a cat.",
        "éa",
        "中文。",
        "aaa abb c",
        "]x(=y",
        "ab c",
        "Bob 'a'",
        "abc",
    ];
    for pattern in patterns {
        let (own, theirs) = (extended(pattern).unwrap(), fancy_regex::Regex::new(pattern).unwrap());
        texts.iter().for_each(|text| agrees_with_fancy_regex(&own, &theirs, text));
    }
}

#[test]
fn generated_patterns_find_what_fancy_regex_does() {
    let (dice, mut compared) = (&mut Dice::new(&[], 38), 0);
    for _ in 0..1500 {
        let pattern = generate_dialects::pattern(dice, Dialect::Pcre);
        let (Ok(own), Ok(theirs)) = (extended(&pattern), fancy_regex::Regex::new(&pattern)) else {
            continue;
        };
        compared += 1;
        for text in (0..4).map(|_| generate_dialects::text(dice)) {
            // Which way through an empty loop is preferred depends on the engine that fancy-regex picks.
            let Ok(expected) = theirs.is_match(&text) else { continue };
            assert_eq!(own.is_match(&text), expected, "{pattern} on {text:?}");
        }
    }
    assert!(compared > 700, "only {compared} of 1500 patterns compile in both");
}

#[test]
fn all_else_keeps_its_meaning_and_its_errors() {
    let dice = &mut Dice::new(&[], 38);
    for _ in 0..1500 {
        let whole = generate::pattern(dice, Encoding::Utf8);
        let cut = if dice.one_in(3) { dice.roll(whole.len() + 1) } else { usize::MAX };
        let pattern: String = whole.chars().take(cut).collect();
        let is_possessive =
            ["++", "*+", "?+", "}+"].iter().any(|it| pattern.replace(' ', "").contains(it));
        match (Regex::new(&pattern), extended(&pattern)) {
            _ if is_possessive => {}
            (Ok(plain), Ok(own)) => {
                let beside = extended(&format!("(?!(?-u:\\x00))(?:{pattern}(?x)\n)")).unwrap();
                for text in generate::texts(dice, std::slice::from_ref(&pattern), Encoding::Utf8) {
                    let text = String::from_utf8(text).unwrap().replace('\0', "");
                    let spans = |regex: &Regex| {
                        regex.find_iter(&text).map(|it| it.range()).collect::<Vec<_>>()
                    };
                    assert_eq!(
                        [spans(&own), spans(&beside)],
                        [spans(&plain), spans(&plain)],
                        "{pattern} on {text:?}"
                    );
                }
            }
            (plain, own) => assert_eq!(own.err(), plain.err(), "{pattern}"),
        }
    }
}

#[test]
fn on_bytes_every_path_agrees_with_the_simulation() {
    let dice = &mut Dice::new(&[], 38);
    for case in 0..900 {
        let anchor = ["", "", "^", "(?m:^)"][case % 4];
        let patterns = [anchor.to_string() + &generate_dialects::pattern(dice, Dialect::Pcre)];
        let setting = dice.pick(&settings());
        // A byte beyond ASCII makes the automata read bytes.
        let over_bytes = [format!("(?:{}(?x)\n)|(?-u:\\xFE)", patterns[0])];
        let plain = builder(&over_bytes, SIMULATION).look_around(true).build();
        let regex = builder(&patterns, setting).look_around(true).build();
        assert_eq!(plain.is_ok(), regex.is_ok(), "{patterns:?}");
        let (Ok(plain), Ok(regex)) = (plain, regex) else { continue };
        for _ in 0..4 {
            let mut text = generate_dialects::text(dice).into_bytes();
            text.insert(dice.roll(text.len() + 1), dice.pick(&[b'a', 0xA9, 0xC3]));
            let spans = |it: &nregex::bytes::Regex| {
                let from_each = (0..=text.len()).filter_map(|at| it.find_at(&text, at));
                let up_to_each =
                    (0..=text.len()).filter_map(|at| it.search(&text).range(..at).rfind());
                let all = it.find_iter(&text).chain(from_each).chain(up_to_each);
                all.map(|it| it.range()).collect::<Vec<_>>()
            };
            assert_eq!(
                spans(&regex),
                spans(&plain),
                "{patterns:?} on {} with {setting:?}",
                text.escape_ascii()
            );
        }
    }
}

#[test]
fn each_option_adds_only_its_own() {
    let report = |builder: &mut RegexBuilder| builder.build().unwrap_err().to_string();
    assert!(report(RegexBuilder::new(r"(a)\1").look_around(true)).contains("backreferences"));
    assert!(
        report(RegexBuilder::new("(?=a)").unbounded_backtracking(true)).contains("look_around")
    );
    assert!(extended(r"(?<n>a)(?<n>b)\1").unwrap_err().to_string().contains("duplicate"));
    assert!(extended(r"\d+(?=%)").unwrap().is_linear());
    let set = RegexSetBuilder::new([r"\d(?=%)", r"(?<!\d)%"]).look_around(true).build().unwrap();
    assert!(set.matches("5%").iter().eq([0]));
    assert!(serde_json::to_string(&extended("a++").unwrap()).is_err());
}

#[test]
fn ascii_classes_leave_the_text_unicode() {
    for dialect in [Dialect::Rust, Dialect::Pcre, Dialect::Oniguruma] {
        for (pattern, text, expected) in [
            (r"\d+.", "١٢é12é", "12é"),
            (r"[\w-]+", "é-a_1", "-a_1"),
            (r"(?i)[\w]\w", "\u{212A}\u{17F}ks", "ks"),
            (r"(?i)[[:lower:]][_[:alnum:]]", "\u{212A}\u{17F}Ks", "Ks"),
            (r"(?i)[[:^upper:]][^[:word:]]", "ks\u{212A}\u{17F}", "\u{212A}\u{17F}"),
            (r"\W[\D]\S", "é١\u{2003}", "é١\u{2003}"),
            (r"\bab\b", "éabé", "ab"),
            (r"\s[[:alpha:]]+", "\u{A0}a bé", " b"),
            (r"(?i)é\p{L}", "Éж", "Éж"),
        ] {
            let compile = |ascii| {
                RegexBuilder::new(pattern).dialect(dialect).ascii_classes(ascii).build().unwrap()
            };
            // The large classes of this one are shared with later regexes.
            let _unicode = compile(false);
            assert_eq!(
                compile(true).find(text).unwrap().as_str(),
                expected,
                "{pattern} in {dialect:?}"
            );
        }
    }
}

/// A generated `pattern` with ASCII's classes and boundaries spelled out.
fn respelled_in_ascii(pattern: &str) -> String {
    let escape = regex::Regex::new(r"\\(?:([dswDSW])|(b\{[a-z-]+\}|[bB<>])|.)").unwrap();
    let respell = |found: &regex::Captures<'_>| {
        let members = match found.get(1).map(|letter| letter.as_str()) {
            Some("d") => "[:digit:]",
            Some("s") => "[:space:]",
            Some("w") => "[:word:]",
            Some("D") => "^[:digit:]",
            Some("S") => "^[:space:]",
            Some(_) => "^[:word:]",
            None if found.get(2).is_some() => return format!("(?-u:{})", &found[0]),
            None => return found[0].to_string(),
        };
        format!("(?-i:[{members}])")
    };
    let pattern = pattern.replace(r"[\w-]", "(?-i:[[:word:]-])");
    let pattern = pattern.replace(r"[^\s\d]", "[^[:space:][:digit:]]");
    escape.replace_all(&pattern, respell).into_owned()
}

/// Generated patterns, each with some texts.
fn generated(seed: u64) -> impl Iterator<Item = (String, Vec<String>)> {
    let mut dice = Dice::new(&[], seed);
    (0..500).map(move |_| {
        let patterns = [generate::pattern(&mut dice, Encoding::Utf8)];
        let texts = generate::texts(&mut dice, &patterns, Encoding::Utf8);
        let [pattern] = patterns;
        (pattern, texts.into_iter().map(|text| String::from_utf8(text).unwrap()).collect())
    })
}

#[test]
fn ascii_classes_find_what_regex_does_with_them_spelled_out() {
    let mut compared = 0;
    for (pattern, texts) in generated(42) {
        let Ok(theirs) = regex::Regex::new(&respelled_in_ascii(&pattern)) else { continue };
        let own = RegexBuilder::new(&pattern).ascii_classes(true).build().unwrap();
        compared += 1;
        for text in texts {
            let found: Vec<_> = own.find_iter(&text).map(|it| it.range()).collect();
            let expected: Vec<_> = theirs.find_iter(&text).map(|it| it.range()).collect();
            assert_eq!(found, expected, "{pattern} on {text:?}");
        }
    }
    assert!(compared > 400, "only {compared} of 500 patterns compile");
}

#[test]
fn split_inclusive_cuts_where_the_matches_of_regex_end() {
    let mut compared = 0;
    for (pattern, texts) in generated(43) {
        let Ok(theirs) = regex::Regex::new(&pattern) else { continue };
        let own = Regex::new(&pattern).unwrap();
        compared += 1;
        for text in texts {
            let (mut expected, mut start) = (Vec::new(), 0);
            for separator in theirs.find_iter(&text) {
                expected.push(&text[start..separator.end()]);
                start = separator.end();
            }
            expected.extend(Some(&text[start..]).filter(|rest| !rest.is_empty()));
            let parts: Vec<&str> = own.split_inclusive(&text).collect();
            assert_eq!(parts, expected, "{pattern} on {text:?}");
        }
    }
    assert!(compared > 400, "only {compared} of 500 patterns compile");
}

#[test]
fn split_inclusive_keeps_the_separators() {
    for text in ["", ",", "a,,b", "é,b,", ",é"] {
        for separator in [",", ""] {
            let parts: Vec<&str> = Regex::new(separator).unwrap().split_inclusive(text).collect();
            assert_eq!(parts, text.split_inclusive(separator).collect::<Vec<_>>(), "{text:?}");
        }
    }
}
