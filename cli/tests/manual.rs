//! Runs the `console` examples of the manual, and compares what they print. They are for `sh`.
#![cfg(unix)]

#[path = "support/not_run.rs"]
mod not_run;

use std::path::Path;
use std::process::Command;

/// Runs the examples of a page in one folder, in order, and says how many there were.
fn check(page: &str) -> usize {
    let text = std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(page)).unwrap();
    let (folder, programs) = (tempfile::tempdir().unwrap(), Path::new(env!("CARGO_BIN_EXE_nfa")));
    let path =
        format!("{}:{}", programs.parent().unwrap().display(), std::env::var("PATH").unwrap());
    let blocks = text.split("```console").skip(1).map(|rest| rest.split("\n```").next().unwrap());
    let examples: Vec<&str> = blocks.flat_map(|block| block.split("\n$ ").skip(1)).collect();
    for example in &examples {
        let (command, wanted) = example.split_once('\n').unwrap_or((example, ""));
        let run = Command::new("sh")
            .args(["-c", command])
            .current_dir(&folder)
            .env("PATH", &path)
            .output()
            .unwrap();
        let printed = String::from_utf8([run.stdout, run.stderr].concat()).unwrap();
        if command.contains("--format svg") && printed.contains("Graphviz") {
            not_run::not_run(&format!("the example `{command}`"), "Graphviz");
            continue;
        }
        assert_eq!(printed.trim_end(), wanted, "{page}: {command}");
    }
    examples.len()
}

#[test]
fn the_examples_print_what_the_pages_show() {
    for page in ["README", "docs/automata", "docs/courses", "docs/ngrep", "docs/rg"] {
        assert!(check(&format!("../{page}.md")) > 0, "{page} has no examples");
    }
}
