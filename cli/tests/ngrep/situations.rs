//! Ordinary situations that have broken other tools, and behaviours that are easy to miss.

use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;
use std::time::Duration;

use crate::{Folder, NGREP};

fn numbers() -> Folder {
    Folder::with(&[("n", (1..=60_000).map(|number| format!("{number}\n")).collect::<String>())])
}

#[test]
fn context_is_the_same_at_every_block_size() {
    let folder = numbers();
    let group = |nine: u32| format!("{nine}:{nine}\n{0}:{0}\n{1}-{1}\n", nine + 1, nine + 2);
    let expected = (9..60_000)
        .step_by(10)
        .map(group)
        .collect::<Vec<_>>()
        .join("--\n")
        .replace("60001-60001\n", "");
    for (block, threads) in [("3", 1), ("100", 3), ("4K", 2), ("1M", 2)] {
        let outcome = folder
            .shell(&format!("NGREP_BLOCK_SIZE={block} ngrep -j{threads} -n -v -A1 '[1-8]$' n"));
        assert!(outcome.text() == expected, "blocks of {block}");
    }
    let far = folder.shell("cat n | NGREP_BLOCK_SIZE=1K ngrep -n -B20000 '^50000$'").text();
    assert!(far.starts_with("30000-30000\n") && far.ends_with("\n50000:50000\n"));
}

#[test]
#[cfg(unix)]
fn standard_input_is_left_after_the_last_selected_line() {
    numbers().prints("(ngrep -m1 -A1 7; ngrep -m2 -c 0; head -n1) < n", "7\n8\n2\n21\n");
}

#[test]
fn a_line_appears_when_it_arrives() {
    for flag in ["--line-buffered", "-j1", "-j2", "--search-zip", "--multiline", "-A1"] {
        follow_a_log(flag);
    }
}

fn follow_a_log(flag: &str) {
    let folder = Folder::with(&[("before", "warn 0\n")]);
    let mut command = folder.command(NGREP);
    let command = command
        .args([flag, "--no-group-separator", "-h", "^warn", "before", "-"])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped());
    let mut child = command.spawn().unwrap();
    let (mut input, output) =
        (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()));
    let (sender, lines) = std::sync::mpsc::channel();
    std::thread::spawn(move || output.lines().try_for_each(|line| sender.send(line.unwrap())));
    for number in 0..3 {
        assert_eq!(lines.recv_timeout(Duration::from_secs(60)).unwrap(), format!("warn {number}"));
        writeln!(input, "warn {}", number + 1).unwrap();
    }
    drop(input);
    assert!(child.wait().unwrap().success());
}

#[test]
fn a_long_line() {
    let folder = Folder::with(&[("f", format!("a\n{}needle\nb\n", "x".repeat(20 << 20)))]);
    folder.prints("ngrep -bo needle f; cat f | ngrep -n b", "20971522:needle\n3:b\n");
    assert_eq!(folder.shell("ngrep -j3 needle f").stdout.len(), 20_971_527);
}

#[test]
fn a_late_nul_can_end_the_text_whatever_the_blocks() {
    let folder = Folder::with(&[("f", format!("a1\n{}a2\nb\0\na3\n", "-\n".repeat(60_000)))]);
    for setting in
        ["NGREP_BLOCK_SIZE=999 ngrep -j3 a f", "ngrep -j1 a f", "cat f | ngrep --label=f a"]
    {
        let outcome = folder.shell(&format!("{setting} --binary-files=binary"));
        assert_eq!(
            (&outcome.text()[..], &outcome.stderr[..]),
            ("a1\na2\n", "ngrep: f: binary file matches\n"),
            "{setting}"
        );
    }
}

#[test]
#[cfg(target_os = "linux")]
fn trouble_with_one_file_does_not_stop_the_run() {
    use std::ffi::OsStr;
    use std::os::unix::ffi::OsStrExt;

    let folder = Folder::with(&[("d/a", "x\n"), ("d/z", "x\n")]);
    folder.write(OsStr::from_bytes(b"d/caf\xE9"), "x\n");
    let outcome = folder.shell("ln -s . d/loop; ln -s absent d/broken; ngrep -Rl x d");
    assert_eq!((&outcome.stdout[..], outcome.status), (&b"d/a\nd/caf\xE9\nd/z\n"[..], 2));
    assert_eq!(
        outcome.stderr,
        "ngrep: d/broken: No such file or directory\nngrep: d/loop: warning: recursive directory loop\n"
    );
    folder
        .prints("ngrep -s x absent d/a; echo $?; ngrep -qs x absent d/a; echo $?", "d/a:x\n2\n0\n");
    folder.refuses("ngrep -r x d > d/out", "d/out: input file is also the output");
}

#[test]
#[cfg(target_os = "linux")]
fn special_files() {
    let folder = numbers();
    folder.prints("ngrep -c '^Pid:' /proc/self/status", "1\n");
    folder.prints("mkfifo pipe; echo hello > pipe & ngrep -h ell n pipe", "hello\n");
    folder.prints("yes | ngrep y | head -n1", "y\n");
    folder.prints("yes | ngrep -q y; echo $?", "0\n");
    folder.refuses("ngrep 1 n > /dev/full", "write error: No space left on device");
}

#[test]
#[cfg(unix)]
fn a_file_that_shrinks_meanwhile() {
    let folder = Folder::with(&[("f", "x\n".repeat(4 << 20))]);
    folder.prints(
        "{ ngrep -j2 x f; echo done $?; } | { head -c1 > /dev/null; : > f; tail -n1; }",
        "done 0\n",
    );
}

#[test]
fn posix_corners() {
    let folder = Folder::with(&[("f", "*a ab-cde msec run --dry {x) a^b\n")]);
    folder.prints("ngrep -oG '*a' f; ngrep -oG 'a^b' f; ngrep -oE '{x)' f", "*a\na^b\n{x)\n");
    folder.prints(
        "ngrep -owE 'ab(-cd)?' f; ngrep -oF -e ms -e msec f; ngrep -ow -e --dry f",
        "ab\nmsec\n--dry\n",
    );
    folder.prints("ngrep -oE 'z*' f; echo $?; ngrep -cf /dev/null f; echo $?", "0\n1\n");
}

#[test]
fn mistakes_are_named() {
    let folder = numbers();
    for (args, words) in [
        (r"-E '(a)\2'", "Invalid back reference"),
        (r"'(a)\1'", "back-references are not supported without -P"),
        ("'a(b'", "unclosed group"),
        (r"-G 'a\(b'", "Unmatched ("),
        ("-E '[:space:]'", "[[:space:]]"),
        ("-E 'a{2,1}'", "Invalid content"),
        ("-E '[z-a]'", "Invalid range end"),
        ("'((a{1000}){1000}){1000}'", "size limit"),
        ("-EF a", "conflicting matchers"),
        ("--color=purple a", "purple"),
        ("-A x a", "invalid context length"),
        ("--no-such a", "unrecognized option"),
        ("--line a", "ambiguous"),
        ("--count=1 a", "--count"),
        ("-f absent", &crate::absent()),
    ] {
        folder.refuses(&format!("ngrep {args} n"), words);
    }
    folder.refuses("ngrep", "Usage");
}
