//! Generated command lines, which must give GNU grep's output and status.

use fastrand::Rng;

use crate::generate::{Comparison, operands, pattern, pick, text};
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

#[test]
fn agrees_with_gnu_grep() {
    // Each folder of the tree has one entry, since GNU grep does not sort them.
    let folder =
        Folder::with(&[("empty", ""), ("globs", "*.log\n"), ("binary", "ab\0a b\nabc\n\0")]);
    let version = finish(folder.command("grep").arg("-V"), b"").text();
    if !version.starts_with("grep (GNU grep) 3.") {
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
