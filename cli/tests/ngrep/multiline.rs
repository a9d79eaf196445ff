//! `--multiline`.

use nregex::bytes::RegexBuilder;

use crate::{Folder, NGREP, finish};

const NOTES: &str = "one\nx BEGIN\n\nEND y BEGIN\nb\nEND\ntwo\nthree\nBEGIN\nc\nEND";
const SEARCH: &str = r"ngrep --multiline 'BEGIN\n.*\nEND'";

#[test]
fn each_kind_of_output() {
    let folder = Folder::with(&[("f", NOTES)]);
    for (flags, expected) in [
        ("-c", "3\n"),
        ("-l", "f\n"),
        ("-n", "2:x BEGIN\n3:\n4:END y BEGIN\n5:b\n6:END\n9:BEGIN\n10:c\n11:END\n"),
        ("-on", "2:BEGIN\n3:\n4:END\n4:BEGIN\n5:b\n6:END\n9:BEGIN\n10:c\n11:END\n"),
        ("-n -m1 -C1", "1-one\n2:x BEGIN\n3:\n4:END y BEGIN\n5:b\n6:END\n7-two\n"),
        ("-B1", "one\nx BEGIN\n\nEND y BEGIN\nb\nEND\n--\nthree\nBEGIN\nc\nEND\n"),
        ("-vn", "1:one\n7:two\n8:three\n"),
        ("-x", "BEGIN\nc\nEND\n"),
        ("--vimgrep", "f:2:3:x BEGIN\nf:4:7:END y BEGIN\nf:9:1:BEGIN\n"),
        ("--replace '<>'", "x <> y <>\n<>\n"),
    ] {
        for size in [1, 9, 4096] {
            folder.prints(&format!("export NGREP_BLOCK_SIZE={size}; {SEARCH} {flags} f"), expected);
            folder.prints(
                &format!("export NGREP_BLOCK_SIZE={size}; cat f | {SEARCH} {flags} --label f"),
                expected,
            );
        }
    }
}

#[test]
fn json_has_a_message_for_each_run_of_lines() {
    let output = Folder::with(&[("f", NOTES)]).shell(&format!("{SEARCH} --json f")).text();
    let first: serde_json::Value = serde_json::from_str(output.lines().nth(1).unwrap()).unwrap();
    assert_eq!(first["data"]["lines"]["text"], "x BEGIN\n\nEND y BEGIN\nb\nEND\n");
    assert_eq!(
        (&first["data"]["line_number"], &first["data"]["absolute_offset"]),
        (&2.into(), &4.into())
    );
    assert_eq!(
        first["data"]["submatches"][1],
        serde_json::json!({ "match": { "text": "BEGIN\nb\nEND" }, "start": 15, "end": 26 })
    );
}

#[test]
fn line_ends_of_any_kind_and_any_spelling() {
    let folder = Folder::with(&[("f", "\u{FEFF}a\r\nb\r\nc\r\n")]);
    folder.prints(r"ngrep --multiline -ob 'b\nc$' f", "6:b\n9:c\n");
    folder.prints(r"ngrep --multiline -c '^a\r\nb' f", "1\n");
    folder.prints(r"ngrep --multiline -Ec 'a\nb' f", "1\n");
    folder.prints("ngrep --multiline -Fn 'b\nc' f", "2:b\r\n3:c\r\n");
    folder.prints("ngrep --multiline -c '^' f", "3\n");
}

#[test]
fn an_open_match_past_the_limit_is_an_error() {
    let folder = Folder::with(&[("f", format!("<a>\n<{}>", "x\n".repeat(9000)))]);
    let outcome = folder
        .shell("cat f | NGREP_BLOCK_SIZE=100 ngrep --multiline --multiline-limit 1K '<[^>]*>'");
    assert_eq!((&outcome.text()[..], outcome.status), ("<a>\n", 2));
    assert!(
        outcome.stderr.contains("byte 4") && outcome.stderr.contains("--multiline-limit"),
        "{outcome:?}"
    );
    folder.refuses("ngrep --multiline a --not b f", "--multiline");
}

#[test]
fn the_lines_are_those_that_one_search_of_the_whole_text_touches() {
    let (mut rng, folder) = (fastrand::Rng::with_seed(7), Folder::with::<&str>(&[]));
    for _ in 0..300 {
        let pattern =
            ["a\\s+b", "\\n+", "b*", "a[^b]*b", "$", "a\\n", "\\n.", "^$", "(?s)a.*?aa", "\\bb\\z"]
                [rng.usize(..10)];
        let text: String =
            (0..rng.usize(..40)).map(|_| ['a', 'b', ' ', '\n', '\n'][rng.usize(..5)]).collect();
        let regex = RegexBuilder::new(pattern).multi_line(true).build().unwrap();
        let (spans, mut start, mut expected) =
            (regex.find_iter(text.as_bytes()).collect::<Vec<_>>(), 0, String::new());
        for (line, number) in text.split_inclusive('\n').zip(1..) {
            let content = line.trim_end_matches('\n');
            if spans.iter().any(|span| {
                span.start() <= start + content.len() && span.end().max(span.start() + 1) > start
            }) {
                expected += &format!("{number}:{start}:{content}\n");
            }
            start += line.len();
        }
        let mut command = folder.command(NGREP);
        command.env("NGREP_BLOCK_SIZE", rng.usize(1..9).to_string()).args([
            "--multiline",
            "-nb",
            "--line-buffered",
            pattern,
        ]);
        command.args(rng.bool().then_some("-m99")).args(rng.bool().then_some("-M99"));
        assert_eq!(finish(&mut command, text.as_bytes()).text(), expected, "{pattern} on {text:?}");
    }
}

#[test]
fn any_match_will_do_where_none_is_shown() {
    let folder = Folder::with(&[("f", format!("a b\n{}z\n", "1234\n".repeat(200_000)))]);
    let search =
        |flags: &str| folder.shell(&format!("rg -U --multiline-limit 1K {flags} f")).status;
    let statuses = ["-q '(?s)a.*b'", "-l '(?s)a.*z'", "-q '(?s)a.*y'", "'(?s)a.*b'"].map(search);
    assert_eq!(statuses, [0, 0, 1, 2]);
}

#[test]
fn the_plan_and_the_figures_are_those_of_the_search_across_lines() {
    let folder = Folder::with(&[("f", "ab\ncd\n")]);
    assert!(
        folder.shell(r"ngrep --multiline --explain 'b\s+c' f").text().contains("leftmost-first")
    );
    let figures = folder.shell(r"ngrep --multiline --stats 'b\s+c' f").stderr;
    assert!(figures.contains("DFA states built") && !figures.contains("built: 0\n"), "{figures}");
}
