//! Every flag that GNU grep does not have.

use serde_json::{Value, json};

use crate::Folder;

fn log() -> Folder {
    Folder::with(&[
        ("log", "ERROR disk full\nerror: net timeout\nok id=7 id=42\nerror: net down\n"),
        ("notes", "id=1\n"),
    ])
}

fn project() -> Folder {
    Folder::with(&[
        (".gitignore", "target/\n*.tmp\n"),
        (".git/HEAD", ""),
        (".env", "x\n"),
        ("b.rs", "x\n"),
        ("a/z.py", "x\n"),
        ("a/image", "x\0\n"),
        ("c.tmp", "x\n"),
        ("target/d.rs", "x\n"),
    ])
}

#[test]
fn a_directory_is_searched_as_a_project() {
    let folder = project();
    folder.prints("ngrep x .", "./a/z.py:x\n./b.rs:x\n");
    folder.prints("ngrep -c x a", "a/z.py:1\n");
    folder.prints("ngrep -l --hidden '^x' .", "./.env\n./a/z.py\n./b.rs\n");
    folder.prints("ngrep -l --no-ignore x .", "./a/z.py\n./b.rs\n./c.tmp\n./target/d.rs\n");
    folder.prints("ngrep -l x c.tmp .env", "c.tmp\n.env\n");
    folder.prints("ngrep -rl x", ".env\na/image\na/z.py\nb.rs\nc.tmp\ntarget/d.rs\n");
}

#[test]
fn choosing_files() {
    let folder = project();
    folder.prints("ngrep --files", "a/image\na/z.py\nb.rs\n");
    folder.prints("ngrep --files -Z -g '*.rs'", "b.rs\0");
    folder.prints("ngrep -l --glob '!a/' x .", "./b.rs\n");
    folder.prints("ngrep -rl -t rust x", "b.rs\ntarget/d.rs\n");
    folder.prints("ngrep -l --type-not rust x .", "./a/z.py\n");
    folder.prints("ngrep --type-list | ngrep ^rust:", "rust: *.rs\n");
    folder.prints(r"printf 'c.tmp\r\nb.rs\n' | ngrep --files-from - x", "c.tmp:x\nb.rs:x\n");
    folder.prints(r"printf 'b.rs\0' > list; ngrep --files-from list x .env", ".env:x\nb.rs:x\n");
    folder.prints("ngrep --files-from /dev/null x; echo $?", "1\n");
    folder.refuses("ngrep -t nonsense x .", "nonsense");
    folder.refuses("ngrep -g '[' x .", "[");
    folder.refuses("ngrep --files-from absent x", &crate::absent());
}

#[test]
fn output_is_in_order_on_any_number_of_threads() {
    let names: Vec<String> =
        (0..300).map(|number| format!("{:02}/{:02}", number / 20, number % 20)).collect();
    // Some files print more than a thread may hold.
    let contents = |at: usize| "x\n".repeat(if at % 70 == 9 { 90_000 } else { 1 });
    let folder = Folder::with(
        &names.iter().enumerate().map(|(at, name)| (&name[..], contents(at))).collect::<Vec<_>>(),
    );
    let groups =
        names.iter().enumerate().map(|(at, name)| contents(at).replace('x', &format!("{name}:x")));
    let expected = groups.collect::<Vec<_>>().join("--\n");
    for threads in [1, 2, 9] {
        assert!(
            folder.shell(&format!("ngrep -r -A1 -j{threads} x")).text() == expected,
            "{threads} threads"
        );
    }
}

#[test]
fn and_and_not() {
    let folder = log();
    folder.prints("ngrep error --and net --not down log", "error: net timeout\n");
    folder.prints("ngrep -e disk -e net --and --not -e time -e down log", "ERROR disk full\n");
    folder.prints("ngrep -o down --and -e error log", "error\ndown\n");
    folder.prints("ngrep -c --not -e net log", "2\n");
    folder.prints(
        "ngrep -vn net --and down log",
        "1:ERROR disk full\n2:error: net timeout\n3:ok id=7 id=42\n",
    );
    folder.refuses("ngrep a --and", "--and");
}

#[test]
fn smart_case() {
    let folder = log();
    folder.prints(r"ngrep -Sc 'error\W' log", "3\n");
    folder.prints("ngrep -Sc 'ERR' log", "1\n");
    folder.prints("ngrep -ScE '[A-F]rr' log", "0\n");
}

#[test]
fn layouts() {
    let folder = log();
    folder.prints("ngrep --column 'id=' log", "3:4:ok id=7 id=42\n");
    folder.prints("ngrep --vimgrep 'id=' log", "log:3:4:ok id=7 id=42\nlog:3:9:ok id=7 id=42\n");
    folder.prints("ngrep --heading -n 'id=' log notes", "log\n3:ok id=7 id=42\n\nnotes\n1:id=1\n");
    folder.prints("ngrep --heading --no-heading 'id=1' log notes", "notes:id=1\n");
    folder.prints(r"ngrep --replace '<$n>' 'id=(?<n>\d+)' log", "ok <7> <42>\n");
    folder.prints(r"ngrep -oE --replace '$1' 'id=([0-9]+)' log", "7\n42\n");
}

#[test]
fn long_lines_show_the_match() {
    let folder = Folder::with(&[(
        "long",
        format!("{0}needle{0}\nshort needle\nneedle{0}\n", "é".repeat(500)),
    )]);
    folder.prints(
        "ngrep -M12 needle long",
        "[...]éééneedleééé[...]\nshort needle\nneedleéééééé[...]\n",
    );
    folder.prints("ngrep -m1 -oM3 'n.*' long", "nee[...]\n");
    folder.prints("ngrep -m1 -vM3 short long", "ééé[...]\n");
}

#[test]
fn json() {
    let folder = Folder::with(&[("f", &b"one\ntwo \xFF two\n"[..]), ("g", b"none\n")]);
    let lines: Vec<Value> = folder
        .shell("ngrep --json -B1 two f g")
        .text()
        .lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect();
    let (path, two) = (
        json!({"text": "f"}),
        |start: u32| json!({"match": {"text": "two"}, "start": start, "end": start + 3}),
    );
    assert_eq!(lines[0], json!({"type": "begin", "data": {"path": path}}));
    let context = json!({"path": path, "lines": {"text": "one\n"}, "line_number": 1, "absolute_offset": 0, "submatches": []});
    assert_eq!(lines[1], json!({"type": "context", "data": context}));
    let found = json!({"path": path, "lines": {"bytes": "dHdvIP8gdHdvCg=="}, "line_number": 2, "absolute_offset": 4, "submatches": [two(0), two(6)]});
    assert_eq!(lines[2], json!({"type": "match", "data": found}));
    assert_eq!(
        (&lines[3]["type"], &lines[3]["data"]["stats"]["matches"]),
        (&json!("end"), &json!(2))
    );
    assert_eq!(
        (&lines[4]["type"], &lines[4]["data"]["stats"]["searches"], lines.len()),
        (&json!("summary"), &json!(2), 5)
    );
    folder.refuses("ngrep --json -c two f", "--json");
}

#[test]
fn the_engine_can_be_watched() {
    let folder = log();
    assert!(folder.shell(r"ngrep --explain '\w+_id'").text().contains("_id"));
    let stats = folder.shell(r"ngrep --stats --dfa-size-limit 0 -c '\w\s\w' log");
    assert!(
        stats.stderr.contains("DFA states built: 0\ncache clears: 0\n")
            && !stats.stderr.contains("simulation: 0"),
        "{stats:?}"
    );
    assert_eq!(stats.text(), "4\n");
    assert!(
        folder
            .shell(r"ngrep --stats --dfa-size-limit 1M '\w\s\w' log")
            .stderr
            .contains("simulation: 0\n")
    );
    folder.refuses("ngrep --dfa-size-limit lots a log", "lots");
}

#[test]
fn manuals_come_from_one_list() {
    let folder = log();
    for request in
        ["--help", "--generate man", "--generate bash", "--generate zsh", "--generate fish"]
    {
        let manual = folder.shell(&format!("ngrep {request}")).text();
        assert!(manual.contains("vimgrep") && manual.contains("dereference"), "{request}");
    }
    assert!(folder.shell("ngrep --help").text().lines().all(|line| line.len() <= 80));
    folder.refuses("ngrep --generate cobol", "cobol");
}

#[test]
fn its_name_picks_the_syntax() {
    let folder = Folder::with(&[("f", "a+.\naab\n")]);
    folder.add_name("egrep");
    folder.add_name("fgrep");
    folder.prints("grep -o a+. f; egrep -o 'a|a+b' f; fgrep -c . f", "a+.\na\naab\n1\n");
    folder.prints("ngrep -o 'a|a+b' f; ngrep -oP 'a+?' f | ngrep -c a", "a\na\na\n3\n");
}
