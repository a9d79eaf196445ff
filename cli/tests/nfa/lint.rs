//! Lists of rules.

use crate::{notes, prints, shell};

#[test]
fn duplicates_shadows_and_overlaps() {
    let rules = "# routes\r\n/users/[0-9]+\r\n/users/\\d\r\n\r\n/users/[0-9][0-9]*\r\n/a\r\n/b\r\n/[ab]\r\n/users/7\r\nx^\r\n";
    let overlap = "f:3: overlaps line 2: both match \"/users/0\"\n";
    let dead = "f:5: duplicate of line 2: both match \"/users/0\"\n\
                f:8: shadowed by lines 6, 7: it never wins, not even on \"/a\"\n\
                f:9: shadowed by line 2: it never wins, not even on \"/users/7\"\n\
                f:10: matches nothing\n";
    prints("nfa lint f", rules, 1, &format!("{overlap}{dead}"));
    prints("nfa lint --dead f", rules, 1, dead);
    prints("nfa lint - < f", "#a\nb\n#\n#\n####\n####\n", 0, "");
}

#[test]
fn a_blank_at_an_end_of_a_rule_is_pointed_out() {
    for rule in ["/users/\\w+ ", "/users/\\w+\t\r", " /users/\\w+", "/users/\\w+\u{A0}"] {
        notes("nfa lint f", format!("{rule}\n/users/new\n"), 0, "f:1: the blank");
    }
    prints("nfa lint f", "/users/\\w+\\ \n/users/new\n", 0, "");
}

#[test]
fn rules_that_match_anywhere() {
    let routes = "^api/\n^api/users/$\n";
    prints("nfa lint f", routes, 0, "");
    let report = "f:2: shadowed by line 1: it never wins, not even on \"api/users/\"\n";
    prints("nfa lint --search f", routes, 1, report);
    prints("nfa lint --search f", routes.replace('\n', "\r"), 1, report);

    let agents = "^.{0,200}Opera.{0,200}Mini\nbot/[0-4]\nbo\\b\nt/[5-9]\n\\bRobot/[0-9]+\nbot\n";
    let report = "f:5: shadowed by lines 2, 4: it never wins, not even on \"Robot/0\"\n";
    prints("nfa lint --search --dead f", agents, 1, report);
    prints(
        r"nfa subset --search '\bcat\b' cat",
        "",
        0,
        "yes: the second accepts every word of the first\n",
    );
}

#[test]
fn it_goes_on_past_what_it_cannot_decide() {
    for (rule, cause) in [
        ("(", "it does not parse: unclosed group"),
        ("b{9000}", "this needs more than the budget of 5000 states"),
        ("b(?=cd)", "--dialect pcre reads it"),
    ] {
        let (status, report, message) =
            shell("nfa lint --budget 5000 f", format!("a+\n{rule}\naa\n"));
        let lines: Vec<&str> = report.lines().collect();
        assert!(lines[0].starts_with("f:2: undecided: ") && lines[0].contains(cause), "{report}");
        assert_eq!(lines[1..], ["f:3: shadowed by line 1: it never wins, not even on \"aa\""]);
        assert!(status == 2 && message.ends_with("f: 3 rules: 1 dead, 1 undecided\n"), "{message}");
    }
    crate::refuses("nfa lint f", "a\n(\n", "f:2: regex parse error");
}

#[test]
fn look_around_is_left_to_the_engine() {
    let rules = "\\Qa.\\E\na\\.\nb(?=cd)\nbc\nbcd\n";
    let (status, report, _) = shell("nfa lint --search --dead --dialect pcre f", rules);
    let expected = "f:2: duplicate of line 1: both match \"a.\"\n\
        f:3: undecided: a pattern with \\G, or with look-around or an atomic group that looks at more than one character, cannot be made an automaton\n\
        f:5: shadowed by line 4: it never wins, not even on \"bcd\"\n";
    assert_eq!((status, &*report), (2, expected));
    let (_, report, _) = shell("nfa lint --dialect pcre f", "(?=a.)ab\nab\n");
    assert!(
        report.ends_with("f:2: undecided: line 1, which is undecided, also matches \"ab\"\n"),
        "{report}"
    );
}

#[test]
fn json_lines() {
    let report = r#"{"file":"f","line":2,"kind":"shadowed","lines":[1],"word":"aa"}
{"file":"f","line":3,"kind":"overlap","lines":[1],"word":"a"}
{"kind":"summary","rules":3,"dead":1,"overlaps":1,"undecided":0,"undecided_pairs":0}
"#;
    prints("nfa lint --json f", "a+\naa\n[ab]\n", 1, report);
}

#[test]
fn assertions_about_one_character_are_decided_in_every_dialect() {
    for dialect in ["pcre", "oniguruma"] {
        for (rules, word) in [
            ("^/a/\\w+$\n^/a/b$\n", "/a/b"),
            ("^/a/\\w+\\b\n^/a/b\\b\n", "/a/b"),
            ("(?<![0-9])x++\n^x(?=y)\n", "xy"),
        ] {
            let report =
                format!("f:2: shadowed by line 1: it never wins, not even on \"{word}\"\n");
            prints(&format!("nfa lint --search --dead --dialect {dialect} f"), rules, 1, &report);
        }
    }
    // Only the second rule takes a last newline.
    prints("nfa lint --search --dead --dialect pcre f", "^a\\z\n^a$\n", 0, "");
}
