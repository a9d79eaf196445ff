//! `nfa` as its users run it.

mod course;
mod jflap;
mod lint;
#[cfg(unix)]
#[path = "../support/not_run.rs"]
mod not_run;
#[path = "../support/shell.rs"]
mod shell;

use std::path::Path;
use std::process::Command;

use nregex::automata::{Budget, Builder};

const SAME: &str = "yes: they accept the same words\n";
const ENDS_IN_01: &str = "state 0 1\n->p p,q p\nq - r\n*r - -\n";

/// Runs a shell command line beside a file `f`. Returns the status, the output and the messages.
fn shell(line: &str, file: impl AsRef<[u8]>) -> (i32, String, String) {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("f"), file).unwrap();
    let nfa = Path::new(env!("CARGO_BIN_EXE_nfa"));
    let output = shell::run(line, |name| {
        let mut command = Command::new(if name == "nfa" { nfa } else { name.as_ref() });
        command.current_dir(&folder).env("PATH", shell::path_with(nfa.parent().unwrap()));
        command
    });
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (output.status.code().unwrap(), text(output.stdout), text(output.stderr))
}

#[track_caller]
fn prints(line: &str, file: impl AsRef<[u8]>, status: i32, expected: &str) {
    assert_eq!(shell(line, file), (status, expected.into(), String::new()), "{line}");
}

/// Requires this status, and a note with these words.
#[track_caller]
fn notes(line: &str, file: impl AsRef<[u8]>, status: i32, words: &str) {
    let (actual, _, message) = shell(line, file);
    let has_note = message.starts_with("nfa: note: ") && message.contains(words);
    assert!(actual == status && has_note, "{line}: {actual} {message}");
}

#[track_caller]
fn refuses(line: &str, file: impl AsRef<[u8]>, words: &str) {
    let (status, _, message) = shell(line, file);
    assert!(status == 2 && message.contains(words), "{line}: {status} {message}");
}

#[test]
fn an_alphabet_may_have_ranges() {
    assert_eq!(shell("nfa equal --alphabet 0-9 '[1-5]+' '[1-8]+'", "").0, 1);
    for (alphabet, words) in
        [("a-z", 676), ("a-f0-9_", 289), ("a-c,0-1,x", 36), ("0,-,9", 9), ("+-*", 9)]
    {
        let line = format!("nfa count --alphabet '{alphabet}' '.*' --length 2");
        prints(&line, "", 0, &format!("{words}\n"));
    }
    refuses("nfa count --alphabet z-a '.*' --length 2", "", "z-a runs backwards");
}

#[test]
fn runs() {
    let sets = "start  {p}\n0      {p,q}\n1      {p,r}\n";
    prints("nfa run @f 01", ENDS_IN_01, 0, &format!("{sets}accepted\n"));
    let more = "path:  p -0-> q -1-> r\ntree:\n  p\n  │ -0-> p\n  │ │ -1-> p  (rejects)\n  │ -0-> q\n  │ │ -1-> r  (accepts)\n";
    prints("nfa run @f 01 --path --tree", ENDS_IN_01, 0, &format!("{sets}{more}accepted\n"));
    prints("nfa run @f 2 --path", ENDS_IN_01, 1, "start  {p}\n2      {}\npath:  none\nrejected\n");
}

#[test]
fn questions() {
    for (line, status, answer) in [
        ("equal @f '[01]*01'", 0, "yes: they accept the same words"),
        (r"equal '[0-9]+' '\d+'", 1, "no: only the second accepts \"٠\""),
        (r"equal '[0-9]+' '\d+' --alphabet '[ -~]'", 0, "yes: they accept the same words"),
        ("subset 001 @f", 0, "yes: the second accepts every word of the first"),
        ("subset @f 001", 1, "no: only the first accepts \"01\""),
        ("overlap @f '1.*'", 0, "yes: both accept \"101\""),
        ("overlap a b", 1, "no: they have no word in common"),
        ("empty 'a^b'", 0, "yes: it accepts no word"),
        ("empty 'a*'", 1, "no: it accepts \"\""),
        ("finite 'a{1,9}'", 0, "yes: it accepts finitely many words"),
        ("finite @f", 1, "no: it accepts any number of \"0\", then \"01\""),
        ("examples @f -n 3", 0, "\"01\"\n\"001\"\n\"101\""),
        ("count @f --length 10", 0, "256"),
        ("regex @f", 0, "[01]*01"),
    ] {
        prints(&format!("nfa {line}"), ENDS_IN_01, status, &format!("{answer}\n"));
    }
}

#[test]
fn every_construction_pipes_in_both_formats() {
    for (construction, same) in [
        ("show @f", "[01]*01"),
        ("remove-epsilon 'a*b?'", "a*b?"),
        ("single-start 'a|b'", "[ab]"),
        ("determinize @f --steps", "[01]*01"),
        ("minimize @f", "[01]*01"),
        ("complement @f", "|1|[01]*(0|11)"),
        ("complement 'a*' --alphabet a,b", "a*b[ab]*"),
        ("star ab", "(ab)*"),
        ("reverse @f", "10[01]*"),
        ("substrings abc", "a?b?|b?c|abc"),
        ("supersequences a --alphabet ab", "b*a[ab]*"),
        ("left-half '(01)*'", "(01)*0?"),
        ("union a b", "[ab]"),
        ("intersect @f '1.{3}'", "1[01]01"),
        ("minus 'a*' '(aa)*'", "a(aa)*"),
        ("concat 'a+' '[ <&]'", "a+[ <&]"),
    ] {
        for format in ["table", "jff"] {
            let (status, output, _) = shell(
                &format!("nfa {construction} --format {format} | nfa equal @- '{same}'"),
                ENDS_IN_01,
            );
            assert_eq!(status, 0, "{construction} as {format}: {output}");
        }
    }
    prints("nfa complement 'a*' | nfa regex @-", "", 0, "a*[^a][\\s\\S]*\n");
}

#[test]
fn steps() {
    let (_, subsets, _) = shell("nfa determinize @f --steps", ENDS_IN_01);
    assert!(
        subsets.starts_with(
            "# start in {p}\n# {p} on 0 goes to {p,q} (new)\n# {p} on 1 goes to {p}\n"
        ),
        "{subsets}"
    );
    let (_, elimination, _) = shell("nfa regex @f --steps", ENDS_IN_01);
    assert!(
        elimination.contains("remove q\n") && elimination.ends_with("what remains is [01]*01\n"),
        "{elimination}"
    );
}

#[test]
fn files_as_they_are_saved() {
    let saved = ENDS_IN_01.replace(' ', "\t").replace('\n', "\r\n").replace("->", "→");
    for (mark, unit) in ["", "\u{FEFF}"]
        .into_iter()
        .flat_map(|mark| [u16::to_le_bytes, u16::to_be_bytes].map(|unit| (mark, unit)))
    {
        let text = format!("{mark}{saved}");
        prints(
            "nfa regex @f",
            text.encode_utf16().flat_map(unit).collect::<Vec<_>>(),
            0,
            "[01]*01\n",
        );
        prints("nfa regex @f", text, 0, "[01]*01\n");
    }
    refuses("nfa show @f", b"state a\n->caf\xE9 -", "f: line 2: this is not text in UTF-8");
}

/// A table with one state, and its name.
fn awkward_table() -> (String, &'static str) {
    let (mut builder, name) = (Builder::new(), r#"<b>"\N&lt;"];-->`x`"#);
    let state = builder.state(name);
    builder.start(state).accept(state).edge(state, '"', state).edge(state, '\\', state);
    (builder.build().to_table(Budget::default()).unwrap(), name)
}

#[test]
fn labels_stay_text() {
    let (table, _) = awkward_table();
    prints("nfa show @f --format jff | nfa show @-", &table, 0, &table);
    let (_, mermaid, _) = shell("nfa show @f --format mermaid", &table);
    assert!(
        mermaid.contains("s0(((\"#60;b#62;#34;#92;N#38;lt#59;")
            && mermaid.contains("|\"#34;, #92;\"|"),
        "{mermaid}"
    );
    let (_, dot, _) = shell("nfa show @f --format dot", &table);
    assert!(dot.contains(r#"label="<b>\"\\N&amp;lt;\"];-->`x`""#), "{dot}");
}

#[test]
#[cfg(unix)]
fn labels_stay_text_in_a_drawing() {
    let (table, name) = awkward_table();
    refuses(
        r#"own=$(command -v nfa); PATH=/nowhere; "$own" show a --format svg"#,
        "",
        "needs Graphviz",
    );
    if Command::new("dot").arg("-V").output().is_err() {
        return not_run::not_run("drawing as SVG", "Graphviz");
    }
    let (_, svg, _) = shell("nfa show @f --format svg", &table);
    let text = quick_xml::escape::unescape(&svg).unwrap();
    assert!(text.contains(&format!(">{name}</text>")), "{svg}");
}

#[test]
fn errors() {
    refuses(
        "nfa minimize '[01]*1[01]{39}' --budget 5000",
        "",
        "budget of 5000 states; raise it with --budget",
    );
    refuses("nfa show '((a{1000}){1000}){1000}'", "", "--budget");
    refuses("nfa count '.*' --length 9", "", "2^128");
    refuses("nfa show @missing", "", "missing: ");
    refuses("nfa equal @- @- < f", ENDS_IN_01, "only once");
    refuses("nfa show @f", "state a\n->p q", "f: line 2: the state `q` has no row");
    #[cfg(target_os = "linux")]
    refuses("nfa show a > /dev/full", "", "No space");
}
