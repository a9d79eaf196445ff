//! Checks that need a program which a machine may lack.

use std::io::Write;

/// Says that `check` was left out for want of `program`, past the harness's capture of output. In CI
/// that is a failure.
pub fn not_run(check: &str, program: &str) {
    let message = format!("NOT RUN: {check} needs {program}, which is not installed\n");
    assert!(std::env::var_os("CI").is_none(), "{message}");
    std::io::stderr().write_all(message.as_bytes()).unwrap();
}
