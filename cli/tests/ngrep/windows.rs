//! What is different on Windows.

use std::ffi::OsString;
use std::io::Read;
use std::os::windows::ffi::OsStringExt;
use std::os::windows::fs::OpenOptionsExt;
use std::process::Stdio;

use crate::{Folder, NGREP, finish};

fn project() -> Folder {
    Folder::with(&[
        (".git/HEAD", ""),
        (".gitignore", "src/old/\r\n"),
        ("a.txt", "x\r\n"),
        ("B[1].TXT", "x*\r\n"),
        ("src/a.rs", "x\r\n"),
        ("src/deep/b.rs", "x\r\n"),
        ("src/old/c.rs", "x\r\n"),
    ])
}

#[track_caller]
fn lists(folder: &Folder, args: &[&str], expected: &[&str]) {
    let outcome = finish(folder.program("ngrep").arg("-l").args(args), b"");
    assert_eq!(
        (outcome.text().lines().collect::<Vec<_>>(), &outcome.stderr[..]),
        (expected.into(), ""),
        "{args:?}"
    );
}

#[test]
fn backslashes_in_output_and_in_globs() {
    let folder = project();
    lists(&folder, &["x", "src"], &[r"src\a.rs", r"src\deep\b.rs"]);
    for glob in [r"src\deep\*.rs", "src/deep/*.rs"] {
        lists(&folder, &["-g", glob, "x", "."], &[r".\src\deep\b.rs"]);
    }
    lists(&folder, &["-r", r"--exclude-dir=deep\", "x", "src"], &[r"src\a.rs", r"src\old\c.rs"]);
    lists(&folder, &[r"--exclude=deep\b*", "x", r"src\deep\b.rs", "a.txt"], &["a.txt"]);
}

#[test]
fn wildcards_in_operands_but_not_in_the_pattern() {
    let folder = project();
    lists(&folder, &["x", "*.txt"], &["B[1].TXT", "a.txt"]);
    lists(
        &folder,
        &["x", r"src\*\?.rs", "B[1].*"],
        &[r"src\deep\b.rs", r"src\old\c.rs", "B[1].TXT"],
    );
    lists(&folder, &["-F", "*", "*.txt"], &["B[1].TXT"]);
    folder.refuses("ngrep x *.none", "*.none: ");
}

#[test]
fn its_name_counts_in_any_case() {
    let folder = project();
    std::fs::copy(NGREP, folder.path().join("RG.EXE")).unwrap();
    let outcome =
        finish(folder.command(folder.path().join("RG.EXE")).args(["-r", "y", "x", "a.txt"]), b"");
    assert_eq!(outcome.text(), "y\r\n");
    folder.prints("echo a+ | grep a+", "a+\n");
}

#[test]
fn a_name_that_is_not_unicode() {
    let (folder, name) = (project(), OsString::from_wide(&[0x61, 0xD800]));
    // It comes back as it went in, so a list of such names can be read again.
    let outcome = finish(folder.program("ngrep").args(["-H", "x", "--label"]).arg(&name), b"x\n");
    assert_eq!(outcome.stdout, b"a\xED\xA0\x80:x\n");
    let outcome = finish(folder.program("ngrep").args(["x", "a.txt"]).arg(&name), b"");
    assert_eq!((&outcome.text()[..], outcome.status), ("a.txt:x\r\n", 2));
}

#[test]
fn a_file_with_the_hidden_attribute() {
    let (folder, hidden) = (project(), 2);
    let mut file = std::fs::File::options();
    file.write(true)
        .create(true)
        .attributes(hidden)
        .open(folder.path().join("src/secret"))
        .unwrap();
    folder.prints("ngrep --files src", "src/a.rs\nsrc/deep/b.rs\n");
    folder.prints("ngrep --files --hidden src", "src/a.rs\nsrc/deep/b.rs\nsrc/secret\n");
}

#[test]
fn a_closed_pipe_ends_the_run_silently() {
    let folder = Folder::with(&[("f", "x\n".repeat(4 << 20))]);
    let mut command = folder.program("ngrep");
    let mut child =
        command.args(["x", "f"]).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), &output.stderr[..]), (Some(141), &b""[..]));
}
