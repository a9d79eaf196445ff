//! `nfa`: shows, converts and compares finite automata.

mod answer;
mod args;
mod draw;
mod jff;
mod lint;
mod operand;

use std::io::{self, BufWriter, Write};
use std::process::ExitCode;

use anyhow::Result;
use clap::Parser;
use nregex::automata::{Automaton, Budget, Error};

use args::{Command, Format, One, Options, Pair, Two};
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
    let budget = Budget::states(options.budget);
    let operands = Operands::new(options.alphabet.as_deref(), budget)?;
    let unary = |one: One, make: &dyn Fn(Automaton) -> Result<Automaton, Error>| -> Result<_> {
        Ok((make(operands.read(&one.a)?)?, one.format))
    };
    let binary = |Two { one, b },
                  make: &dyn Fn(&Automaton, &Automaton) -> Result<Automaton, Error>|
     -> Result<_> {
        Ok((make(&operands.read(&one.a)?, &operands.read(&b)?)?, one.format))
    };
    let both = |Pair { a, b }| -> Result<_> { Ok([operands.read(&a)?, operands.read(&b)?]) };
    let (automaton, format) = match options.command {
        Command::Show(one) => unary(one, &Ok)?,
        Command::RemoveEpsilon(one) => unary(one, &|a| a.remove_epsilon(budget))?,
        Command::SingleStart(one) => unary(one, &|a| Ok(a.single_start()))?,
        Command::Determinize { one, steps } => {
            let a = operands.read(&one.a)?;
            match one.format {
                _ if !steps => {}
                Format::Table => a
                    .explain_determinize(budget)?
                    .lines()
                    .try_for_each(|line| writeln!(out, "# {line}"))?,
                _ => write!(io::stderr(), "{}", a.explain_determinize(budget)?)?,
            }
            (a.determinize(budget)?, one.format)
        }
        Command::Minimize(one) => unary(one, &|a| a.minimize(budget))?,
        Command::Complement(one) => unary(one, &|a| a.complement(budget))?,
        Command::Star(one) => unary(one, &|a| Ok(a.star()))?,
        Command::Reverse(one) => unary(one, &|a| Ok(a.reverse()))?,
        Command::Substrings(one) => unary(one, &|a| Ok(a.substrings()))?,
        Command::Supersequences(one) => unary(one, &|a| Ok(a.supersequences()))?,
        Command::LeftHalf(one) => unary(one, &|a| a.left_half(budget))?,
        Command::Union(two) => binary(two, &|a, b| Ok(a.union(b)))?,
        Command::Intersect(two) => binary(two, &|a, b| a.intersection(b, budget))?,
        Command::Minus(two) => binary(two, &|a, b| a.difference(b, budget))?,
        Command::Concat(two) => binary(two, &|a, b| Ok(a.concat(b)))?,
        Command::Run { a, word, path, tree } => {
            return answer::run(
                &operands.read(&a)?,
                &word,
                answer::Extras { path, tree },
                budget,
                out,
            );
        }
        Command::Regex { a, steps: true } => {
            return yes(write!(out, "{}", operands.read(&a)?.explain_to_pattern(budget)?));
        }
        Command::Regex { a, steps: false } => {
            return yes(writeln!(out, "{}", operands.read(&a)?.to_pattern(budget)?));
        }
        Command::Equal(pair) => return answer::equal(&both(pair)?, budget, out),
        Command::Subset(pair) => return answer::subset(&both(pair)?, budget, out),
        Command::Overlap(pair) => return answer::overlap(&both(pair)?, budget, out),
        Command::Empty { a } => return answer::empty(&operands.read(&a)?, budget, out),
        Command::Finite { a } => return answer::finite(&operands.read(&a)?, budget, out),
        Command::Examples { a, limit } => {
            return answer::examples(&operands.read(&a)?, limit, budget, out);
        }
        Command::Count { a, length } => {
            return yes(writeln!(out, "{}", operands.read(&a)?.count(length, budget)?));
        }
        Command::Lint { file } => return lint::check(&file, &operands, budget, out),
    };
    match format {
        Format::Table => out.write_all(automaton.to_table(budget)?.as_bytes())?,
        Format::Dot => draw::dot(&automaton, out)?,
        Format::Mermaid => draw::mermaid(&automaton, out)?,
        Format::Svg => draw::svg(&automaton, out)?,
        Format::Jff => jff::write(&automaton, out)?,
    }
    Ok(true)
}

fn yes(written: io::Result<()>) -> Result<bool> {
    Ok(written.map(|()| true)?)
}

/// The line, counting from 1, that holds `offset`.
fn line_of(text: &str, offset: usize) -> usize {
    1 + memchr::memchr_iter(b'\n', &text.as_bytes()[..offset.min(text.len())]).count()
}
