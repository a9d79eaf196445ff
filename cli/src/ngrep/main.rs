//! `ngrep`: GNU grep's command line on the nregex engine.
//!
//! `walk` names the inputs, `input` turns each into blocks of lines, `pattern` selects lines,
//! `search` applies the limits and the context, and `print` shows them. `run` ties them together,
//! on as many threads as `ordered` is given.
#![deny(unsafe_code)]

mod args;
mod input;
mod memory;
mod notes;
mod ordered;
mod pattern;
mod print;
mod run;
mod search;
mod system;
mod walk;

use std::io::{self, Write};
use std::process::ExitCode;

fn main() -> ExitCode {
    system::prepare();
    let status = args::parse(std::env::args_os()).and_then(|command| match command {
        args::Command::Search(options) => run::run(&options),
        args::Command::Print(text) => {
            io::stdout().write_all(&text).map(|()| 0).map_err(print::write_error)
        }
    });
    ExitCode::from(status.unwrap_or_else(|error| {
        complain(format!("{error:#}").as_bytes());
        2
    }))
}

/// Writes a line to standard error. There is nowhere to report a failure of that.
fn complain(message: &[u8]) {
    let _ = io::stderr().write_all(&[b"ngrep: ", message, b"\n"].concat());
}

/// The system's words for an error, without the number that Rust adds.
fn describe(error: &io::Error) -> String {
    let text = error.to_string();
    text.split(" (os error ").next().unwrap_or(&text).to_string()
}
