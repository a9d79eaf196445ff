//! `nfa`: shows, converts and compares finite automata.

mod answer;
mod args;
mod budget;
mod construct;
mod draw;
mod graph;
mod jff;
mod lint;
mod notes;
mod operand;
mod source;
mod steps;
mod textbook;

use std::io::{self, BufWriter, Write};
use std::process::ExitCode;

use anyhow::Result;
use clap::Parser;
use nregex::automata::{Automaton, Error};

use answer::Comparison;
use args::{Command, Options, Pair};
use operand::Operands;

fn main() -> ExitCode {
    sigpipe::reset();
    let (options, mut out) = (Options::parse(), BufWriter::new(io::stdout().lock()));
    let outcome = run(options, &mut out);
    match out.flush().map_err(Into::into).and(outcome) {
        Ok(yes) => ExitCode::from(u8::from(!yes)),
        // Windows has no signal for it.
        Err(error) if is_closed_pipe(&error) => ExitCode::from(141),
        Err(error) => {
            let _ = writeln!(io::stderr(), "nfa: {}", describe(&error));
            ExitCode::from(2)
        }
    }
}

fn is_closed_pipe(error: &anyhow::Error) -> bool {
    error.downcast_ref::<io::Error>().is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe)
}

/// The error with its context, and with this tool's way to raise a budget.
fn describe(error: &anyhow::Error) -> String {
    let causes = error.chain().map(|cause| match cause.downcast_ref() {
        Some(Error::Budget(states)) => {
            format!("this needs more than the budget of {states} states; raise it with --budget")
        }
        _ => cause.to_string(),
    });
    causes.collect::<Vec<_>>().join(": ")
}

/// Says whether the answer is yes.
fn run(options: Options, out: &mut dyn Write) -> Result<bool> {
    let operands = Operands::new(&options.reading)?;
    let budget = operands.budget();
    let both = |Pair { a, b, steps }| -> Result<Comparison> {
        Ok(Comparison { automata: operands.read_both(&a, &b)?, is_traced: steps, budget })
    };
    match options.command {
        Command::Construction(it) => construct::run(&it, &operands, out).map(|()| true),
        Command::Run { a, word, path, tree } => {
            let (automaton, word) = operands.read_with_word(&a, &word)?;
            answer::run(&automaton, word, answer::Extras { path, tree }, budget, out)
        }
        Command::Regex { a, steps } => {
            yes(writeln!(out, "{}", pattern(&operands.read(&a)?, steps, &operands)?.trim_end()))
        }
        Command::Equal(pair) => both(pair)?.equal(out),
        Command::Subset(pair) => both(pair)?.subset(out),
        Command::Overlap(pair) => both(pair)?.overlap(out),
        Command::Empty { a } => answer::empty(&operands.read(&a)?, budget, out),
        Command::Finite { a } => answer::finite(&operands.read(&a)?, budget, out),
        Command::Examples { a, limit } => answer::examples(&operands.read(&a)?, limit, budget, out),
        Command::Count { a, length } => {
            yes(writeln!(out, "{}", operands.read(&a)?.count(length, budget)?))
        }
        Command::Lint(lint) => lint::check(&lint, &operands, out),
    }
}

/// A pattern for `automaton`, or the steps that lead to one.
fn pattern(automaton: &Automaton, steps: bool, operands: &Operands) -> Result<String> {
    let budget = operands.budget();
    // A label that is too deep to respell stays in the usual syntax.
    let respell = |label: &str| textbook::respell(label).unwrap_or_else(|_| label.to_string());
    Ok(match (steps, operands.is_textbook()) {
        (false, false) => automaton.to_pattern(budget)?,
        (false, true) => textbook::respell(&automaton.to_pattern(budget)?)?,
        (true, false) => automaton.explain_to_pattern(budget)?,
        (true, true) => automaton.explain_to_pattern_with(budget, &respell)?,
    })
}

fn yes(written: io::Result<()>) -> Result<bool> {
    Ok(written.map(|()| true)?)
}

/// The line, counting from 1, that holds `offset`.
fn line_of(text: &str, offset: usize) -> usize {
    1 + memchr::memchr_iter(b'\n', &text.as_bytes()[..offset.min(text.len())]).count()
}
