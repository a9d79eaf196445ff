//! Generated command lines, which must give GNU grep's output and status at any block size and on
//! any number of threads. `NREGEX_SEED` and `NREGEX_CASES` pick other and longer runs.

use fastrand::Rng;

use crate::not_run::not_run;
use crate::{Folder, NGREP, finish};

const WORDS: &[&str] = &[
    "a", "b", "ab", "abc", "ab-cd", "Ab", "é", "É", "x_1", "12", " ", " ", "-", ".", "*", "a+",
    "(b)", "{", "]", "\\", "^", "$", "\t",
];

#[rustfmt::skip]
const ATOMS: &[&str] = &[
    "a", "b", "c", "ab", "A", "é", " ", "-", "1", ".", "[ab]", "[^a]", "[]a]", r"[\b]", "[a-c-]", "[[:alpha:]]", "[[:digit:][:space:]]",
    "[^[:alnum:]]", r"\w", r"\W", r"\s", r"\.", r"\*", r"\\", r"\]", r"\$",
];

fn pick<T: Copy>(rng: &mut Rng, options: &[T]) -> T {
    options[rng.usize(..options.len())]
}

fn text(rng: &mut Rng, most_lines: usize) -> String {
    let line = |rng: &mut Rng| (0..rng.usize(..6)).map(|_| pick(rng, WORDS)).collect::<String>();
    let lines: Vec<String> = (0..rng.usize(..=most_lines)).map(|_| line(rng)).collect();
    lines.join("\n") + pick(rng, &["\n", "\n", ""])
}

/// With `solid`, a regular expression cannot match the empty text.
fn pattern(rng: &mut Rng, syntax: &str, solid: bool, depth: u32) -> String {
    if syntax == "-F" {
        return (0..pick(rng, &[0, 1, 1, 1, 1, 1, 2, 2])).map(|_| pick(rng, WORDS)).collect();
    }
    let operator = |spelled: &str| -> String {
        let escapes = |c: char| syntax == "-G" && "(){}|+?".contains(c);
        spelled.chars().flat_map(|c| escapes(c).then_some('\\').into_iter().chain([c])).collect()
    };
    let piece = |rng: &mut Rng, required: bool| {
        let atom = match rng.usize(..10) {
            0 if depth > 0 => {
                [operator("("), pattern(rng, syntax, solid, depth - 1), operator(")")].concat()
            }
            1 if syntax == "-G" => pick(rng, &["+", "(", "{", "|", "?", "a^", "$a"]).to_string(),
            _ => pick(rng, ATOMS).to_string(),
        };
        let repeats = ["", "", "", "", "", "+", "{2}", "{1,2}", "*", "?", "{,1}", "+?"];
        atom + &operator(pick(rng, &repeats[..if required { 8 } else { 12 }]))
    };
    let branch = |rng: &mut Rng| {
        // GNU grep's two matchers disagree with each other on assertions in repeated groups.
        let ends = |rng: &mut Rng, options: &[&'static str]| {
            if depth == 2 && rng.usize(..5) == 0 { pick(rng, options) } else { "" }
        };
        let (start, end) =
            (ends(rng, &["^", "^", r"\<", r"\b"]), ends(rng, &["$", "$", r"\>", r"\b"]));
        format!(
            "{start}{}{end}",
            (0..rng.usize(1..3)).map(|at| piece(rng, solid && at == 0)).collect::<String>()
        )
    };
    (0..pick(rng, &[1, 1, 1, 2])).map(|_| branch(rng)).collect::<Vec<_>>().join(&operator("|"))
}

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
    let operands =
        ["one.txt", "one.txt", "two.log", "two.log", "binary", "empty", "missing", "-", "tree"];
    let operands: Vec<&str> = (0..rng.usize(..4)).map(|_| pick(rng, &operands)).collect();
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
    let setting = |name: &str, default: u64| {
        std::env::var(name).map_or(default, |value| value.parse().unwrap())
    };
    let (mut rng, mut differences) = (Rng::with_seed(setting("NREGEX_SEED", 1)), Vec::new());
    for _ in 0..setting("NREGEX_CASES", 1200) {
        for (name, lines) in [("one.txt", 12), ("two.log", 120), ("tree/deep/three.txt", 8)] {
            folder.write(name, text(&mut rng, lines));
        }
        let (args, input) = (command_line(&mut rng, &folder), text(&mut rng, 10));
        let colors =
            pick(&mut rng, &["", "", "sl=1:cx=2:rv", "ms=4:mc=:ne", "mt=32:fn=:se=7:bn=33"]);
        let theirs =
            finish(folder.command("grep").args(&args).env("GREP_COLORS", colors), input.as_bytes());
        let (block, threads) =
            (pick(&mut rng, &["1", "7", "40", "256K"]), pick(&mut rng, &["-j1", "-j2", "-j5"]));
        let mut command = folder.command(NGREP);
        let ours = finish(
            command
                .args(&args)
                .arg(threads)
                .env("GREP_COLORS", colors)
                .env("NGREP_BLOCK_SIZE", block),
            input.as_bytes(),
        );
        if (&ours.stdout, ours.status) != (&theirs.stdout, theirs.status) {
            let (ours, theirs) = (
                (ours.status, ours.text(), ours.stderr),
                (theirs.status, theirs.text(), theirs.stderr),
            );
            let same =
                ours.1.lines().zip(theirs.1.lines()).take_while(|pair| pair.0 == pair.1).count();
            let show = |run: &(i32, String, String)| {
                format!(
                    "{} {:?} {:?}",
                    run.0,
                    run.1.lines().skip(same).take(2).collect::<Vec<_>>(),
                    run.2
                )
            };
            differences.push(format!(
                "{args:?} {threads} {block} {colors}\n  ngrep: {}\n  grep:  {}",
                show(&ours),
                show(&theirs)
            ));
        }
    }
    assert!(
        differences.is_empty(),
        "{} differ:\n{}",
        differences.len(),
        differences[..differences.len().min(25)].join("\n")
    );
}
