//! `ngrep`: GNU grep's command line, or under the name `rg` ripgrep's, on the nregex engine.
//!
//! `args` reads the command line, `walk` names the inputs, `input` turns each into blocks of lines, `pattern` selects lines,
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

use std::io::{self, IoSlice, Write};
use std::process::ExitCode;
use std::sync::OnceLock;

use args::Program;

/// Messages begin with its name.
static PROGRAM: OnceLock<Program> = OnceLock::new();

fn main() -> ExitCode {
    system::prepare();
    let mut args = std::env::args_os();
    let program = *PROGRAM.get_or_init(|| Program::named(args.next().unwrap_or_default().as_ref()));
    let status = args::parse(program, args).and_then(|command| match command {
        args::Command::Search(options) => run::run(&options),
        args::Command::Print(text) => system::stdout()
            .and_then(|stdout| system::write_all(&stdout, &text))
            .map(|()| 0)
            .map_err(print::write_error),
    });
    ExitCode::from(status.unwrap_or_else(|error| {
        complain(format!("{error:#}").as_bytes());
        2
    }))
}

/// Writes a line to standard error, without allocating. There is nowhere to report a failure of that.
fn complain(message: &[u8]) {
    let name = PROGRAM.get().copied().unwrap_or_default().name();
    let mut parts = [name.as_bytes(), b": ", message, b"\n"].map(IoSlice::new);
    let mut rest = &mut parts[..];
    // One write keeps the line whole among those of other programs.
    while let Ok(len @ 1..) = io::stderr().write_vectored(rest) {
        IoSlice::advance_slices(&mut rest, len);
    }
}

/// The system's words for an error, without the number that Rust adds.
fn describe(error: &io::Error) -> String {
    let text = error.to_string();
    text.split(" (os error ").next().unwrap_or(&text).to_string()
}
