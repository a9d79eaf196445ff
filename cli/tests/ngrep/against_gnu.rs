//! Generated command lines, which must give GNU grep's output and status.

use fastrand::Rng;

use crate::generate::{Comparison, odd_text, operands, pattern, pick, text};
use crate::not_run::not_run;
use crate::{Folder, finish};

#[rustfmt::skip]
const FLAGS: &[&str] = &[
    "-i", "-i", "--no-ignore-case", "-v", "-v", "-w", "-w", "-x", "-c", "-l", "-L", "-n", "-n", "-n", "-b", "-o", "-o", "-q", "-s", "-H", "-h", "-T",
    "-Z", "-z", "-a", "-I", "-U", "-m1", "-m2", "-m0", "--max-c=3", "-A1", "-A0", "-B1", "-B3", "-B70", "-C1", "-2", "-10", "--label=in", "--line-b",
    "--color=always", "--col=always", "--group-separator=~", "--no-group-sep", "--binary-files=without-match", "--include=*.txt",
    "--exclude=o*", "--exclude=[!a-o]*", "--exclude-from=globs", "--exclude-dir=de?p", "-Dskip",
];

fn command_line(rng: &mut Rng, folder: &Folder) -> Vec<String> {
    let syntax = pick(rng, &["-E", "-E", "-G", "-F"]);
    let mut flags: Vec<&str> = (0..rng.usize(..5)).map(|_| pick(rng, FLAGS)).collect();
    if flags.contains(&"-x") {
        flags.retain(|&flag| flag != "-w");
    }
    // Two more of GNU's accidents: -w never retries with an empty match, and an operand before
    // `-10` makes it `-0`.
    let (solid, operands_last) = (flags.contains(&"-w"), flags.contains(&"-10"));
    let mut args: Vec<String> = flags.into_iter().chain([syntax]).map(String::from).collect();
    for _ in 0..pick(rng, &[1, 1, 1, 2, 3]) {
        args.extend(["-e".to_string(), pattern(rng, syntax, solid, 2)]);
    }
    if rng.usize(..8) == 0 {
        folder.write(
            "patterns",
            (0..rng.usize(..3)).map(|_| pattern(rng, syntax, solid, 2) + "\n").collect::<String>(),
        );
        args.truncate(args.len() - 2);
        args.push("-fpatterns".into());
    }
    let choices =
        ["one.txt", "one.txt", "two.log", "two.log", "binary", "empty", "missing", "-", "tree"];
    let operands = operands(rng, &choices);
    if operands.contains(&"tree") {
        args.push(pick(rng, &["-r", "-R", "-dskip", "--directories=read"]).into());
    }
    let (before, after) =
        operands.split_at(if operands_last { 0 } else { rng.usize(..=operands.len()) });
    before
        .iter()
        .map(|&operand| operand.into())
        .chain(args)
        .chain(after.iter().map(|&operand| operand.into()))
        .collect()
}

fn has_gnu_grep(folder: &Folder) -> bool {
    finish(folder.command("grep").arg("-V"), b"").text().starts_with("grep (GNU grep) 3.")
}

#[test]
fn as_grep_it_takes_bytes_as_gnu_does() {
    let folder = Folder::with(&[("f", "")]);
    if !has_gnu_grep(&folder) {
        return not_run("the comparison with GNU grep on odd bytes", "GNU grep 3");
    }
    let mut comparison = Comparison::new();
    for _ in 0..comparison.cases {
        let rng = &mut comparison.rng;
        let (syntax, input) = (pick(rng, &["-E", "-G", "-F", "-P"]), odd_text(rng, 10));
        let pattern = match syntax {
            "-P" => {
                pick(rng, &[r"\d", r"\r$", r"^.", r"a$", r"[^\x00-\x7F]", r"b\s*$", "^[aé]"]).into()
            }
            _ => pattern(rng, syntax, true, 2),
        };
        let flags = ["-a", "-a", "-c", "-c", "-i", "-v", "-x", "-n", "-b", "-l", "-I", "-z"];
        let mut args: Vec<&str> = (0..rng.usize(..4)).map(|_| pick(rng, &flags)).collect();
        // The listed difference: to the C library, a stray byte beside `\b` is a letter of Latin-1.
        let has_boundary = [r"\b", r"\<", r"\>"].iter().any(|it| pattern.contains(it));
        let may_be_utf8 = !has_boundary || str::from_utf8(&input).is_ok();
        folder.write("f", &input);
        folder.write("patterns", pattern + pick(rng, &["\n", "\n", "\r\n"]));
        args.extend([syntax, "-fpatterns", pick(rng, &["f", "-", "."])]);
        let locale = pick(rng, &["C", "", "C.UTF-8", "C.UTF-8"][..if may_be_utf8 { 4 } else { 2 }]);
        let [theirs, ours] = [folder.command("grep"), folder.program("grep")].map(|mut command| {
            command.args(&args).env("LC_ALL", locale).env_remove("LC_CTYPE").env_remove("LANG");
            // It shows in the report of a difference.
            command
                .env("PATTERN", std::fs::read_to_string(folder.path().join("patterns")).unwrap());
            command
        });
        comparison.run(theirs, ours, &input, |output| output);
    }
    comparison.conclude();
}

#[test]
fn agrees_with_gnu_grep() {
    // Each folder of the tree has one entry, since GNU grep does not sort them.
    let folder =
        Folder::with(&[("empty", ""), ("globs", "*.log\n"), ("binary", "ab\0a b\nabc\n\0")]);
    if !has_gnu_grep(&folder) {
        return not_run("the comparison with GNU grep", "GNU grep 3");
    }
    let mut comparison = Comparison::new();
    for _ in 0..comparison.cases {
        let rng = &mut comparison.rng;
        for (name, lines) in [("one.txt", 12), ("two.log", 120), ("tree/deep/three.txt", 8)] {
            folder.write(name, text(rng, lines));
        }
        let (args, input) = (command_line(rng, &folder), text(rng, 10));
        let colors = pick(rng, &["", "", "sl=1:cx=2:rv", "ms=4:mc=:ne", "mt=32:fn=:se=7:bn=33"]);
        // Only under the name `grep` does the locale count.
        let (name, locale) = pick(rng, &[("ngrep", "C.UTF-8"), ("grep", "C.UTF-8"), ("grep", "C")]);
        let [theirs, ours] = [folder.command("grep"), folder.program(name)].map(|mut command| {
            command.args(&args).env("GREP_COLORS", colors).env("LC_ALL", locale);
            command
        });
        comparison.run(theirs, ours, input.as_bytes(), |output| output);
    }
    comparison.conclude();
}
