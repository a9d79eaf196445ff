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
use std::panic::AssertUnwindSafe;
use std::process::ExitCode;
use std::sync::OnceLock;

use args::Program;

/// What a shell reports of a program that a closed pipe has ended.
const CLOSED_PIPE: u8 = 141;

/// Messages begin with its name.
static PROGRAM: OnceLock<Program> = OnceLock::new();

fn main() -> ExitCode {
    let mut args = std::env::args_os();
    let program = *PROGRAM.get_or_init(|| Program::named(args.next().unwrap_or_default().as_ref()));
    if program != Program::Ripgrep {
        system::die_of_a_closed_pipe();
    }
    std::panic::set_hook(Box::new(|panic| complain(format!("internal error: {panic}").as_bytes())));
    ExitCode::from(
        std::panic::catch_unwind(AssertUnwindSafe(|| status_of(program, args))).unwrap_or(2),
    )
}

fn status_of(program: Program, args: std::env::ArgsOs) -> u8 {
    let status = args::parse(program, args).and_then(|command| match command {
        args::Command::Search(options) => run::run(&options),
        args::Command::Print(text) => system::stdout()
            .and_then(|stdout| system::write_all(&stdout, &text))
            .map(|()| 0)
            .map_err(print::write_error),
    });
    status.unwrap_or_else(|error| {
        if error.is::<print::ClosedPipe>() {
            return if program == Program::Ripgrep { 0 } else { CLOSED_PIPE };
        }
        complain(format!("{error:#}").as_bytes());
        2
    })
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
