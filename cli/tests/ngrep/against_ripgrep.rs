//! Generated command lines, which under the name `rg` must give ripgrep's output and status.

use fastrand::Rng;

use crate::generate::{Comparison, operands, pick, text};
use crate::not_run::not_run;
use crate::{Folder, finish};

const LITERALS: &[&str] = &["a", "ab", "Ab", "é", "a|ab", "b+", "12|x_", "x", "-"];
const SOLID: &[&str] =
    &[r"\w+", r"(\w)(b)?", "^a", "b$", r"\bab\b", "[^a]", r"\s", ".", "a.", r"\p{Lu}"];
const EMPTY: &[&str] = &["", "b*", "^", "$", "^$"];
const WRONG: &[&str] = &["(", r"a\n"];

#[rustfmt::skip]
const SHOWING: &[&str] = &[
    "-i", "-s", "-S", "-v", "-v", "-w", "-x", "-F", "-P", "--engine=auto", "--no-unicode", "-n", "-n", "-N", "-b", "-o", "-o", "-c", "-l", "-q", "-H", "-I", "-0",
    "-a", "-m1", "-m2", "-m0", "-A1", "-A0", "-B=2", "-C1", "-C3", "--passthru", "--count-matches", "--include-zero", "--files-without-match",
    "--column", "--vimgrep", "--heading", "--no-heading", "-p", "--color=always", "--color=never", "--trim", "-M6", "-M3", "--max-columns-preview",
    "-r<$1>", "-r=", "--json", "--json", "--no-json", "--stats", "--crlf", "--path-separator=|", "--context-separator=~", "--no-context-separator",
    r"--field-match-separator=\t", "--field-context-separator==", "--colors=match:bg:0x33,2,1", "--colors=line:style:intense", "--colors=path:none",
    "--binary", "--no-messages", "--line-buffered", "-Elatin1", "-Enone", "-z", "--stop-on-nonmatch", "--mmap", "--pre=cat",
    "--hyperlink-format=vscode", "--hyperlink-format=default",
];

#[rustfmt::skip]
const CHOOSING: &[&str] = &[
    "-u", "-u", "-uu", "-.", "--no-hidden", "-L", "-L", "-d0", "-d1", "--max-depth=2", "--max-filesize=3", "-g*.c", "-g!deep", "-g!*.log", "-gtree/**",
    "--iglob=*.C", "--glob-case-insensitive", "-tc", "-Tc", "-tlog", "-tall", "--type-add=c:*.txt", "--no-ignore", "--ignore", "--no-ignore-dot",
    "--no-ignore-vcs", "--no-ignore-exclude", "--no-ignore-global", "--no-ignore-parent", "--no-ignore-files", "--no-require-git", "--no-require-git",
    "--ignore-file=rules", "--ignore-file=rules", "--ignore-file-case-insensitive", "--sortr=path", "--files", "--files", "--one-file-system", "--binary",
];

const RULES: &[&str] = &[
    "*.c",
    "!*.c",
    "a.*",
    "!a.c",
    "/b.log",
    "deep/",
    "!deep",
    "!.h",
    "**/deep/a.c",
    "*.LOG",
    "# a.c",
];
const FOLDERS: [&str; 4] = [".", "tree", "tree/deep", "tree/deep/er"];

fn flags(rng: &mut Rng, choices: &[&'static str]) -> Vec<&'static str> {
    (0..rng.usize(..5)).map(|_| pick(rng, choices)).collect()
}

/// Times are left out, and so are the counts of bytes, which follow from them or from read sizes.
fn steady(output: String) -> String {
    let unsteady = nregex::regex!(
        r#"(?m)^.*"type":"summary".*$|"elapsed".*?"bytes_printed":\d+|^[\d.]+ (seconds|bytes).*$"#
    );
    unsteady.replace_all(&output, "").into_owned()
}

fn compare(folder: &Folder, command_line: impl Fn(&mut Rng) -> (&'static str, Vec<&'static str>)) {
    let has_ripgrep = folder.command("rg").arg("-V").output().is_ok() && {
        let version = finish(folder.command("rg").arg("--version"), b"").text();
        version.starts_with("ripgrep 15.")
            && version.contains("PCRE2")
            && !version.contains("ngrep")
    };
    if !has_ripgrep {
        return not_run("the comparison with ripgrep", "ripgrep 15 with PCRE2");
    }
    let mut comparison = Comparison::new();
    for _ in 0..comparison.cases {
        let (directory, args) = command_line(&mut comparison.rng);
        let input = text(&mut comparison.rng, 10) + "\n";
        let [theirs, ours] = [folder.command("rg"), folder.program("rg")].map(|mut command| {
            command.current_dir(folder.path().join(directory)).arg("--sort=path").args(&args);
            command
        });
        comparison.run(theirs, ours, input.as_bytes(), steady);
    }
    comparison.conclude();
}

#[test]
fn shows_what_ripgrep_does() {
    let folder = Folder::with(&[("empty", ""), ("tree/binary", "ab\0a b\nabc\n\0\n")]);
    compare(&folder, |rng| {
        let kind =
            pick(rng, &[LITERALS, LITERALS, LITERALS, SOLID, SOLID, SOLID, EMPTY, EMPTY, WRONG]);
        for (name, lines) in [("one.txt", 12), ("two.log", 60), ("tree/deep/three.txt", 8)] {
            // ripgrep loses an empty match at the end of a last line that has no newline.
            folder.write(name, text(rng, lines) + if kind == EMPTY { "\n" } else { "" });
        }
        folder.write("windows", format!("\u{FEFF}{}\n", text(rng, 6)).replace('\n', "\r\n"));
        let choices = ["one.txt", "two.log", "windows", "empty", "missing", "-", "tree"];
        let mut operands = operands(rng, &choices);
        let mut args = flags(rng, SHOWING);
        if kind == LITERALS && rng.usize(..6) == 0 {
            operands = vec!["tree/binary"];
        }
        let has = |arg: &str| args.contains(&arg) || operands.contains(&arg);
        // ripgrep's accidents: it decodes marked UTF-8 twice, does not check a pattern under -m0, ends
        // coloured lines with CRLF, parts a binary file by how it happens to read it, counts the matches
        // of -v in some modes only, counts past -m where there is context, and with -P finds empty matches inside characters.
        let is_binary = has("tree/binary") || has("tree") && has("--binary");
        let accidents = [
            ("-Elatin1", has("windows")),
            ("-m0", kind == WRONG || has("--no-unicode")),
            ("--crlf", has("-p") || has("--color=always")),
            ("--binary", kind != LITERALS || has("-A1") || has("-B=2") || has("-C1") || has("-C3")),
            ("--stats", is_binary || has("-v")),
            ("-c", (has("-m1") || has("-m2")) && (has("-A1") || has("-C1") || has("-C3"))),
            ("-v", is_binary),
            ("-x", is_binary),
            ("-P", kind == EMPTY),
        ];
        args.retain(|arg| !accidents.contains(&(arg, true)));
        for _ in 0..pick(rng, &[1, 1, 1, 2]) {
            args.extend(["-e", pick(rng, kind)]);
        }
        args.extend(operands);
        (".", args)
    });
}

#[test]
fn chooses_the_files_that_ripgrep_does() {
    let folder = Folder::with(&[("tree/binary", "x\0\n")]);
    for directory in FOLDERS {
        for (name, text) in [("a.c", "x\n"), ("a.txt", "x x\n"), ("b.log", "x\n"), (".h", "x\n")] {
            folder.write(format!("{directory}/{name}"), text);
        }
    }
    folder.shell("ln -s deep/er tree/link; ln -s a.c tree/deep/l.c");
    compare(&folder, |rng| {
        let rules = |rng: &mut Rng| {
            flags(rng, RULES)[..]
                .iter()
                .take(rng.usize(..3))
                .map(|it| format!("{it}\n"))
                .collect::<String>()
        };
        folder.write(".config/git/ignore", rules(rng));
        for directory in FOLDERS {
            for name in [".gitignore", ".ignore", ".rgignore", "rules", ".git/info/exclude"] {
                folder.write(format!("{directory}/{name}"), rules(rng));
            }
            if rng.usize(..3) > 0 {
                std::fs::remove_dir_all(folder.path().join(directory).join(".git")).unwrap();
            }
        }
        let (directory, operands) = pick(
            rng,
            &[(".", &["."][..]), (".", &["tree", "a.c"]), ("tree", &["./"]), ("tree/deep", &["."])],
        );
        (directory, [&flags(rng, CHOOSING)[..], &["-ex"], operands].concat())
    });
}
