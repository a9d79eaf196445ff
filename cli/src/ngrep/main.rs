//! `ngrep`: GNU grep's command line, or under the name `rg` ripgrep's, on the nregex engine.
//!
//! `args` reads the command line into `options`. Then `walk` names the inputs, `input` turns each
//! into blocks of lines, `pattern` selects lines, `search` applies the limits and the context, and
//! `print` shows the result. `run` ties these together, on as many threads as `ordered` is given.
//!
//! Imports point one way: `run` and `args` use the others, `search` uses `print` and `walk`, those
//! use `pattern` and `input`, and all use `options`, `messages` and `system`.
#![deny(unsafe_code)]

mod args;
mod input;
mod memory;
mod messages;
mod notes;
mod options;
mod ordered;
mod pattern;
mod print;
mod run;
mod search;
mod system;
mod walk;

use std::panic::AssertUnwindSafe;
use std::process::ExitCode;

use messages::complain;
use options::Program;

/// What a shell reports of a program that a closed pipe has ended.
const CLOSED_PIPE: u8 = 141;

fn main() -> ExitCode {
    let mut args = std::env::args_os();
    let program = Program::named(args.next().unwrap_or_default().as_ref());
    messages::PROGRAM_NAME.get_or_init(|| program.name());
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
