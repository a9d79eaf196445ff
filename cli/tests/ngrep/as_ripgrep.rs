//! The name `rg`, and the flags that came from ripgrep under any name.

use serde_json::Value;

use crate::Folder;

fn project() -> Folder {
    Folder::with(&[
        (".git/HEAD", "main\n"),
        (".gitignore", "target\n"),
        (".env", "KEY=main\n"),
        ("lib.jar", "PK\x03\x04\0main"),
        ("src/main.rs", "fn main() {\r\n    run();\r\n}\r\n"),
        ("src/run.rs", "// Main loop\nfn run() {}\n"),
        ("target/out.rs", "fn main() {}\n"),
    ])
}

/// Each match of a JSON output, as an editor would list it.
fn places(output: &str) -> Vec<String> {
    let messages = output.lines().map(|line| serde_json::from_str::<Value>(line).unwrap());
    let matches = messages.filter(|message| message["type"] == "match");
    let place = |data: &Value| {
        let (path, found) = (data["path"]["text"].as_str().unwrap(), &data["submatches"][0]);
        format!("{path}:{}:{}-{}", data["line_number"], found["start"], found["end"])
    };
    matches.map(|message| place(&message["data"])).collect()
}

#[test]
fn vs_code() {
    let folder = project();
    let search = |flags: &str| {
        let before = "--hidden --no-require-git --ignore-case -g '!**/.git' -g '!**/node_modules' \
            --max-filesize 17179869184 --no-ignore-parent --follow --crlf --engine auto";
        places(
            &folder
                .shell(&format!("rg {before} {flags} ."))
                .text()
                .replace(r".\\", "./")
                .replace(r"src\\", "src/"),
        )
    };
    let after = "--no-config --no-ignore-global --json";
    let all = ["./.env:1:4-8", "./src/main.rs:1:3-7", "./src/run.rs:1:3-7"];
    assert_eq!(search(&format!("--fixed-strings {after} -- main")), all);
    assert_eq!(search(&format!(r"--regexp '\{{$' {after} --")), ["./src/main.rs:1:10-11"]);
    assert_eq!(search(&format!(r"--regexp '(?<=fn )r\w+' {after} --")), ["./src/run.rs:2:3-6"]);
    let across = format!(r"--regexp '\{{\r?\n\s*run' {after} --multiline --before-context 1 --");
    assert_eq!(search(&across), ["./src/main.rs:1:10-20"]);
    folder.prints(
        "rg --files --hidden --case-sensitive --no-require-git -g '!**/.git' --no-ignore-parent \
         --follow --no-config --no-ignore-global",
        ".env\n.gitignore\nlib.jar\nsrc/main.rs\nsrc/run.rs\n",
    );
}

#[test]
fn telescope() {
    let (folder, flags) = (
        project(),
        "--color=never --no-heading --with-filename --line-number --column --smart-case",
    );
    folder.prints(&format!("rg {flags} -- Main </dev/null"), "src/run.rs:1:4:// Main loop\n");
    folder.prints("rg --files --color never", "lib.jar\nsrc/main.rs\nsrc/run.rs\n");
}

#[test]
fn fzf() {
    project().prints(
        "rg --column --line-number --no-heading --color=always --smart-case loop </dev/null",
        &"E[0mE[35msrc/run.rsE[0m:E[0mE[32m1E[0m:E[0m9E[0m:// Main E[0mE[1mE[31mloopE[0m\n"
            .replace('E', "\x1B"),
    );
}

#[test]
fn consult() {
    let flags = "--null --line-buffered --color=never --max-columns=1000 --path-separator / \
        --smart-case --no-heading --with-filename --line-number --search-zip";
    let folder = project();
    folder.prints(r"echo 'a b' | rg -P '^(?=.*b)(?=.*a)'", "a b\n");
    folder.prints(
        &format!("rg {flags} -P -e '^(?=.*loop)(?=.*main)' ."),
        "./src/run.rs\x001:// Main loop\n",
    );
}

#[test]
fn standard_input_is_searched_only_if_it_has_data() {
    let folder = project();
    folder.prints("echo loop | rg -H loop; rg -c run <src/run.rs", "<stdin>:loop\n1\n");
    folder.prints("rg -l loop </dev/null; echo loop | rg -lf -", "src/run.rs\nsrc/run.rs\n");
    folder.refuses("rg -g '*.none' x </dev/null", "No files were searched");
}

#[test]
#[cfg(target_os = "linux")]
fn a_terminal_gets_headings_and_numbers() {
    let folder = project();
    let shown = |line: &str| folder.on_terminal(&format!("export NO_COLOR=1; {line}"));
    assert_eq!(shown("rg 'run\\(\\)' | cat"), "src/main.rs:    run();\nsrc/run.rs:fn run() {}\n");
    assert_eq!(shown("rg 'run\\(\\)'"), "src/main.rs\n2:    run();\n\nsrc/run.rs\n2:fn run() {}\n");
    assert_eq!(shown("echo a | rg a; rg -N loop src/run.rs"), "a\n// Main loop\n");
}

#[test]
fn the_config_file_comes_before_the_arguments() {
    let folder = project();
    folder.write("rc", "# For all searches\r\n--smart-case\r\n\r\n  --glob\r\n*.rs\r\n");
    let with = |line: &str| format!("export RIPGREP_CONFIG_PATH=rc; {line}");
    folder.prints(&with("rg -l main src .env"), "src/main.rs\nsrc/run.rs\n.env\n");
    folder.prints(
        &with("rg -ls main src; rg -l --no-config main src; ngrep -l main src"),
        &"src/main.rs\n".repeat(3),
    );
    folder.notes("RIPGREP_CONFIG_PATH=absent rg -c main .env", "1\n", &[&crate::absent()]);
}

#[test]
fn matches_across_lines() {
    let folder = Folder::with(&[("f", "a,\nb, b\nc,\nd\n")]);
    folder.prints(r"rg -Un ',\n' f; rg -Uc ',\n' f; rg -Uc b f", "1:a,\n3:c,\n2\n1\n");
    folder.prints("rg -Uo --multiline-dotall 'c.*d' f; rg -U 'c.*d' f", "c,\nd\n");
    assert_eq!(places(&folder.shell(r"rg -U --json '[,b]\n' f").text()), ["f:1:1-3"]);
    folder.refuses(r"rg ',\n' f", "--multiline");
}

#[test]
fn a_late_nul_is_reported_on_standard_output() {
    let folder = Folder::with(&[("d/f", format!("a\n{}\0a\n", "-\n".repeat(60_000)))]);
    let found = r#"(found "\0" byte around offset 120002)"#;
    folder.prints(
        "rg a d",
        &format!("d/f:a\nd/f: WARNING: stopped searching binary file after match {found}\n"),
    );
    folder.prints("rg a d/f", &format!("a\nbinary file matches {found}\n"));
}

#[test]
fn a_wrong_flag_or_value_is_refused_by_name() {
    let folder = project();
    folder.refuses("rg --hyperlink-format vim main", "one of default, none");
    folder.refuses("rg --hyperlink-format 'x:{path}{row}' main", "'{row}' is not one of");
    folder.refuses("rg --hid main", "unrecognized option '--hid'");
    folder.refuses("rg --colors match:fg:mauve main", "'mauve' is not one of");
    folder.refuses("rg --sort size main", "expected one of path");
}

#[test]
fn its_manuals_are_its_own() {
    let folder = project();
    folder.prints(
        "rg -h | rg -o -- '-r, --replace'; rg -V | rg -o '^ripgrep 15'",
        "-r, --replace\nripgrep 15\n",
    );
    for kind in ["man", "complete-bash", "complete-zsh", "complete-fish", "complete-powershell"] {
        assert!(
            folder.shell(&format!("rg --generate {kind}")).text().contains("unrestricted"),
            "{kind}"
        );
    }
    assert!(folder.shell("rg --help").text().lines().all(|line| line.len() <= 80));
}

#[test]
fn the_long_flags_work_under_the_other_names() {
    let folder = project();
    folder.prints(
        "ngrep --count-matches --include-zero n src .gitignore",
        "src/main.rs:3\nsrc/run.rs:3\n.gitignore:0\n",
    );
    folder.prints("grep -rl --max-depth 1 --iglob '*.JAR' main", "lib.jar\n");
    folder.prints(
        "ngrep --passthru --trim -n 'run' src/main.rs",
        "1-fn main() {\r\n2:run();\r\n3-}\r\n",
    );
    folder.prints("ngrep --files --type-add 'j:*.jar' -tj --path-separator : .", ".:lib.jar\n");
    folder.prints(
        "ngrep -M4 --max-columns-preview loop src/run.rs",
        "// M [... omitted end of long line]\n",
    );
    folder.prints("ngrep --engine pcre2 -o '\\Qrun(' src/run.rs", "run(\n");
    let older = std::fs::File::options().write(true).open(folder.path().join("src/run.rs"));
    older.unwrap().set_modified(std::time::UNIX_EPOCH).unwrap();
    folder.prints("ngrep --files --sort modified src", "src/run.rs\nsrc/main.rs\n");
    folder.prints("ngrep --files --sortr modified src", "src/main.rs\nsrc/run.rs\n");
    assert!(
        folder
            .shell("ngrep --files --debug")
            .stderr
            .contains("target: left out by the rule 'target'")
    );
}

#[test]
fn they_take_no_abbreviation_from_another_flag() {
    let folder = project();
    folder.prints(
        "ngrep --en latin1 --max-col 99 --no-h --ignore --gl '*.rs' --no-f MAIN.LOOP src",
        "// Main loop\n",
    );
}

#[test]
fn the_help_is_true_and_the_completions_have_values() {
    let folder = project();
    folder.prints("rg --help | rg -c -- -NUM; ngrep --help | rg -c -- -NUM", "1\n");
    let completions = folder.shell("rg --generate complete-bash").text();
    assert!(
        completions.contains("path modified accessed created") && completions.contains(" rust ")
    );
    folder.prints(
        "rg --pcre2-version | rg -o '^PCRE2 10'; rg --mmap -c loop src/run.rs",
        "PCRE2 10\n1\n",
    );
}

#[test]
fn a_search_stops_at_the_first_line_without_a_match() {
    let folder = Folder::with(&[("f", "x\na1\na2\ny\nz\na3\n")]);
    folder.prints("rg --stop-on-nonmatch a f; rg --stop-on-nonmatch -c a f", "a1\na2\n2\n");
    folder.prints("rg --stop-on-nonmatch -A2 a f", "a1\na2\ny\n");
}

#[test]
#[cfg(unix)]
fn a_preprocessor_stands_in_for_the_files_that_fit_its_globs() {
    let folder = Folder::with(&[("d/a.up", "one\n"), ("d/b", "one\nONE b\n")]);
    folder.write("upper", "#!/bin/sh\necho \"$1\"; tr a-z A-Z\n");
    folder.write("broken", "#!/bin/sh\necho ONE; echo no luck >&2; exit 3\n");
    folder.prints(
        "chmod +x upper broken; rg --pre ./upper 'ONE$|up' d",
        "d/a.up:d/a.up\nd/a.up:ONE\nd/b:ONE\n",
    );
    folder.prints("rg --pre ./upper --pre-glob '*.up' ONE d", "d/a.up:ONE\nd/b:ONE b\n");
    folder.prints(
        "rg --pre ./upper --no-pre ONE d; rg --pre ./upper -z ONE d",
        "d/b:ONE b\nd/b:ONE b\n",
    );
    folder.refuses("rg --pre ./broken ONE d", "no luck");
    folder.refuses("rg --pre ./absent ONE d", "could not start");
}

#[test]
#[cfg(unix)]
fn names_are_links_where_there_are_colours() {
    let folder = Folder::with(&[("a b", "x\nno yes\n"), ("host", "#!/bin/sh\necho moon\n")]);
    let root = folder.path().canonicalize().unwrap();
    let flags =
        "--hostname-bin ./host --hyperlink-format 'e://{host}{path}:{line}:{column}' -Hn yes 'a b'";
    let shown = folder.shell(&format!("chmod +x host; rg --color always {flags}")).text();
    let link = format!("\x1B]8;;e://moon{}/a%20b:2:4\x1B\\", root.display());
    assert!(shown.starts_with(&link) && shown.contains("\x1B]8;;\x1B\\:no"), "{shown:?}");
    folder.prints(&format!("rg {flags}"), "a b:2:no yes\n");
}

#[test]
#[cfg(unix)]
fn its_own_output_and_a_closed_pipe_are_no_errors() {
    let folder = Folder::with(&[("a", "foo\n".repeat(200_000))]);
    folder.prints("rg -m1 foo . >out; rg foo . >out; echo $?", "0\n");
    folder.prints("(rg foo a a; echo $? >status) | head -1; cat status", "a:foo\n0\n");
}
