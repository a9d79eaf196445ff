//! Prints findings as they come, shows progress on a terminal, and sums up.

use std::fmt;
use std::io::{self, IsTerminal, Write};

use anyhow::{Result, ensure};
use serde::Serialize;

use super::judge::Finding;
use crate::answer::quote;

pub struct Report<'a> {
    file: &'a str,
    is_json: bool,
    out: &'a mut dyn Write,
    is_on_terminal: bool,
    /// How many rules have been begun.
    begun: usize,
    summary: Summary,
}

#[derive(Default, Serialize)]
#[serde(tag = "kind", rename = "summary")]
struct Summary {
    rules: usize,
    dead: usize,
    overlaps: usize,
    undecided: usize,
    undecided_pairs: usize,
}

#[derive(Serialize)]
struct Record<'a> {
    file: &'a str,
    line: usize,
    #[serde(flatten)]
    finding: &'a Finding,
}

impl<'a> Report<'a> {
    pub fn new(file: &'a str, rules: usize, is_json: bool, out: &'a mut dyn Write) -> Report<'a> {
        let summary = Summary { rules, ..Summary::default() };
        Report { file, is_json, out, is_on_terminal: io::stderr().is_terminal(), begun: 0, summary }
    }

    pub fn begin_rule(&mut self) {
        self.begun += 1;
        self.show_progress(&format!("rule {} of {}", self.begun, self.summary.rules));
    }

    /// The cursor stays at the start of the line, so whatever is printed next takes its place.
    fn show_progress(&self, text: &str) {
        if self.is_on_terminal {
            let _ = write!(io::stderr(), "{text:32}\r");
        }
    }

    pub fn complain(&mut self, line: usize, message: &str) {
        self.show_progress("");
        let _ = writeln!(io::stderr(), "nfa: {}:{line}: {message}", self.file);
    }

    pub fn add(&mut self, line: usize, finding: &Finding) -> Result<()> {
        *match finding {
            Finding::Overlap { .. } => &mut self.summary.overlaps,
            Finding::Undecided { .. } => &mut self.summary.undecided,
            Finding::UndecidedPair { .. } => &mut self.summary.undecided_pairs,
            _ => &mut self.summary.dead,
        } += 1;
        self.show_progress("");
        if self.is_json {
            let record = Record { file: self.file, line, finding };
            writeln!(self.out, "{}", serde_json::to_string(&record)?)?;
        } else {
            writeln!(self.out, "{}:{line}: {finding}", self.file)?;
        }
        Ok(self.out.flush()?)
    }

    /// Says whether nothing was found. If anything was undecided, the summary is the error.
    pub fn finish(self) -> Result<bool> {
        self.show_progress("");
        let Summary { dead, overlaps, undecided, undecided_pairs, .. } = self.summary;
        if self.is_json {
            writeln!(self.out, "{}", serde_json::to_string(&self.summary)?)?;
        }
        ensure!(undecided + undecided_pairs == 0, "{}: {}", self.file, self.summary);
        if self.is_on_terminal && !self.is_json {
            writeln!(io::stderr(), "{}: {}", self.file, self.summary)?;
        }
        Ok(dead + overlaps == 0)
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let counted = |count: usize, noun: &str| {
            format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
        };
        write!(
            f,
            "{}: {} dead, {} undecided",
            counted(self.rules, "rule"),
            self.dead,
            self.undecided
        )?;
        if self.overlaps + self.undecided_pairs > 0 {
            let (overlaps, pairs) =
                (counted(self.overlaps, "overlap"), counted(self.undecided_pairs, "pair"));
            write!(f, "; {overlaps}, {pairs} undecided")?;
        }
        Ok(())
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let named = |lines: &[usize]| {
            let numbers: Vec<String> = lines.iter().map(usize::to_string).collect();
            format!("{} {}", if lines.len() == 1 { "line" } else { "lines" }, numbers.join(", "))
        };
        match self {
            Finding::MatchesNothing => write!(f, "matches nothing"),
            Finding::Duplicate { lines, word } => {
                write!(f, "duplicate of {}: both match {}", named(lines), quote(word))
            }
            Finding::Shadowed { lines, word } => {
                write!(
                    f,
                    "shadowed by {}: it never wins, not even on {}",
                    named(lines),
                    quote(word)
                )
            }
            Finding::Overlap { lines, word } => {
                write!(f, "overlaps {}: both match {}", named(lines), quote(word))
            }
            Finding::Undecided { cause } => write!(f, "undecided: {cause}"),
            Finding::UndecidedPair { lines, cause } => {
                write!(f, "undecided against {}: {cause}", named(lines))
            }
        }
    }
}
