//! How a pattern is searched for, as plain data that can print itself.

use std::fmt::{self, Write};

use super::Program;
use crate::alphabet::Unit;
use crate::filter::Filter;
use crate::found::{Found, MatchEnd};
use crate::nfa::Goal;
use crate::syntax::{Expr, UNBOUNDED};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Route {
    /// Every match starts where the text does, so there is one place to try.
    FromStart,
    /// Every match ends where the text does, so a reverse scan finds the leftmost.
    FromEnd,
    Anywhere,
}

pub(crate) struct Plan {
    pub(crate) route: Route,
    pub(crate) min_len: usize,
    pub(crate) max_len: Option<usize>,
    /// No longer text can hold a match.
    pub(crate) longest_text: usize,
    /// There is one pattern, and a match is the whole text.
    pub(crate) is_whole_text: bool,
    /// A bound on the states of the NFA.
    pub(crate) states: u32,
}

impl Plan {
    pub(crate) fn new(expr: &Expr) -> Plan {
        let facts = expr.overall();
        let route = match (facts.starts_text, facts.ends_text) {
            (true, _) => Route::FromStart,
            (_, true) => Route::FromEnd,
            _ => Route::Anywhere,
        };
        let max_len = (facts.max_len != UNBOUNDED).then_some(facts.max_len as usize);
        let longest_text =
            max_len.filter(|_| facts.starts_text && facts.ends_text).unwrap_or(usize::MAX);
        Plan {
            route,
            min_len: facts.min_len as usize,
            max_len,
            longest_text,
            is_whole_text: facts.starts_text && facts.ends_text && expr.patterns.len() == 1,
            states: facts.states,
        }
    }

    /// The whole match, if the scan knew its start or all matches are equally long.
    #[inline(always)]
    pub(crate) fn known_start(&self, found: MatchEnd) -> Option<Found> {
        if found.is_exact {
            return Some(found.starting_at(found.earliest));
        }
        let len = self.max_len.filter(|&max| max == self.min_len)?;
        Some(found.starting_at(found.end - len))
    }
}

impl Program {
    /// The plan in words, with a filter that was `learned` in place of the shared one.
    pub(crate) fn explain(&self, learned: Option<&Filter>) -> String {
        let mut text = String::new();
        // Writing to a string cannot fail.
        let _ = self.write_plan(&mut text, learned);
        text
    }

    fn write_plan(&self, out: &mut String, learned: Option<&Filter>) -> fmt::Result {
        let Program { plan, config, .. } = self;
        let wanted = match config.goal {
            Goal::Longest => "the leftmost-longest match",
            Goal::All => "every pattern that matches",
            Goal::Earliest => "any match in each line",
            _ => "the leftmost-first match",
        };
        let length = match (plan.min_len, plan.max_len) {
            (min, None) => format!("at least {min}"),
            (min, Some(max)) if min == max => format!("exactly {min}"),
            (min, Some(max)) => format!("{min} to {max}"),
        };
        writeln!(out, "finds:    {wanted}; length in bytes: {length}")?;
        let unit = if self.alphabet().unit() == Unit::Char { "characters" } else { "bytes" };
        writeln!(out, "alphabet: {unit}, in {} classes", self.alphabet().len() - 1)?;
        let (states, patterns) = (self.nfa(self.forward()).states.len(), self.expr.patterns.len());
        writeln!(
            out,
            "NFA:      {states} states for {patterns} pattern{}",
            if patterns == 1 { "" } else { "s" }
        )?;
        match plan.route {
            Route::FromStart => writeln!(out, "search:   one try, at the start of the text")?,
            Route::FromEnd => writeln!(out, "search:   backwards from the end of the text")?,
            Route::Anywhere => {
                match learned.or_else(|| self.filter(None).map(|shared| &**shared)) {
                    Some(filter) => writeln!(out, "filter:   {filter}")?,
                    None => writeln!(out, "filter:   none; long texts run in several lanes")?,
                }
            }
        }
        let fallback =
            if self.parallel().is_some() { "bit-parallel and then ordered" } else { "ordered" };
        writeln!(
            out,
            "DFA:      lazy, in up to {} bytes; past that, {fallback} simulation",
            config.cache_limit
        )?;
        if self.groups.names.len() > 1 && matches!(config.goal, Goal::First | Goal::Longest) {
            writeln!(
                out,
                "groups:   {}, from a trail of the DFA's transitions",
                self.groups.names.len() - 1
            )?;
        }
        Ok(())
    }
}
