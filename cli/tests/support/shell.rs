//! Runs the command lines of the tests: by `sh`, or on Windows by the little of it that they use.

use std::ffi::OsString;
use std::io::Write;
use std::path::Path;
use std::process::{Command, Output, Stdio};

/// `PATH`, with `folder` first.
pub fn path_with(folder: &Path) -> OsString {
    let path = std::env::var_os("PATH").unwrap_or_default();
    std::env::join_paths([folder.into()].into_iter().chain(std::env::split_paths(&path))).unwrap()
}

/// Runs `command` to its end, with this standard input.
pub fn finish(command: &mut Command, input: &[u8]) -> Output {
    let command = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    let mut stdin = child.stdin.take().unwrap();
    std::thread::scope(|scope| {
        // The program may rightly stop reading early.
        scope.spawn(move || _ = stdin.write_all(input));
        child.wait_with_output().unwrap()
    })
}

/// `program` makes the command for a name, in the folder and with the variables of the test.
#[cfg(unix)]
pub fn run(line: &str, program: impl Fn(&str) -> Command) -> Output {
    finish(program("sh").args(["-c", line]), b"")
}

#[cfg(windows)]
#[path = "little_sh.rs"]
mod little_sh;
#[cfg(windows)]
pub use little_sh::run;
