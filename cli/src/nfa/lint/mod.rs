//! Checks a list of rules in which the first that matches a text wins.

mod judge;
mod report;

use std::io::Write;
use std::path::Path;

use anyhow::Result;
use nregex::automata::Error;
use nregex::{Dialect, RegexBuilder};

use crate::args::Lint;
use crate::operand::Operands;
use crate::{describe, notes, source};
use judge::{Finding, Judge, Rule};
use report::Report;

/// Says whether the rules are free of faults. It is an error, at the end, if any was undecided.
pub fn check(options: &Lint, operands: &Operands, out: &mut dyn Write) -> Result<bool> {
    let path = &*options.file;
    let path = path.to_str().and_then(|path| path.strip_prefix('@')).map_or(path, Path::new);
    let (text, file) = (source::text(path, operands.budget())?, source::name(path));
    // Some editors end lines with CR alone.
    let text = if text.contains('\n') { text } else { text.replace('\r', "\n") };
    let lines: Vec<(usize, &str)> = (1..).zip(text.lines()).filter(|it| is_rule(it.1)).collect();
    let mut report = Report::new(&file, lines.len(), options.json, out);
    let mut earlier = Vec::new();
    for (line, pattern) in lines {
        report.begin_rule();
        let place = format!("{file}:{line}");
        if !operands.is_textbook() {
            notes::if_a_blank_is_at_an_end(pattern, &place);
        }
        let automaton = operands.rule(pattern, &place);
        if let Err(error) = &automaton {
            let finding = unreadable(pattern, error, line, &mut report);
            report.add(line, &finding)?;
        }
        let matcher = operands.matcher(pattern).map(|matcher| Box::new(matcher) as _);
        let rule = Rule { line, automaton: automaton.ok(), matcher };
        let judge = Judge { earlier: &earlier, budget: operands.budget() };
        for finding in judge.findings(&rule, !options.dead) {
            report.add(line, &finding)?;
        }
        earlier.push(rule);
    }
    report.finish()
}

/// `#[0-9a-f]+` is a pattern, so a comment has white space after its sign, or only more signs.
fn is_rule(line: &str) -> bool {
    let is_comment = line.starts_with("# ") || line.starts_with("#\t");
    !is_comment && !line.trim().trim_start_matches('#').is_empty()
}

/// The finding for a rule that has no automaton.
fn unreadable(
    pattern: &str,
    error: &anyhow::Error,
    line: usize,
    report: &mut Report<'_>,
) -> Finding {
    let mut cause = describe(error);
    if let Some(Error::Pattern(_)) = error.downcast_ref() {
        // The parser's message points at the place, and its last line names the fault.
        report.complain(line, &cause);
        let fault = cause.lines().last().unwrap_or_default().trim_start_matches("error: ");
        let is_pcre = RegexBuilder::new(pattern).dialect(Dialect::Pcre).build().is_ok();
        let advice = if is_pcre { " (--dialect pcre reads it)" } else { "" };
        cause = format!("it does not parse: {fault}{advice}");
    }
    Finding::Undecided { cause }
}
