//! The plan for a pattern, in words.

use alloc::string::String;
use core::fmt::{self, Write};

use super::{PatternAnchor, Program};
use crate::alphabet::Unit;
use crate::nfa::MatchKind;

impl Program {
    /// The plan in words.
    pub(crate) fn explain(&self) -> String {
        let mut text = String::new();
        // Writing to a string cannot fail.
        let _ = self.write_plan(&mut text);
        text
    }

    fn write_plan(&self, out: &mut String) -> fmt::Result {
        let Program { plan, config, .. } = self;
        let wanted = match config.match_kind {
            MatchKind::LeftmostLongest => "the leftmost-longest match",
            MatchKind::All => "every pattern that matches",
            MatchKind::Earliest => "any match in each line",
            _ => "the leftmost-first match",
        };
        let length = match (plan.min_len, plan.max_len) {
            (min, None) => format!("at least {min}"),
            (min, Some(max)) if min == max => format!("exactly {min}"),
            (min, Some(max)) => format!("{min} to {max}"),
        };
        writeln!(out, "finds:    {wanted}; length in bytes: {length}")?;
        let unit = if self.alphabet.unit() == Unit::Char { "characters" } else { "bytes" };
        writeln!(out, "alphabet: {unit}, in {} classes", self.alphabet.len() - 1)?;
        let (states, patterns) = (self.nfa(self.forward()).states.len(), self.expr.patterns.len());
        writeln!(
            out,
            "NFA:      {states} states for {patterns} pattern{}",
            if patterns == 1 { "" } else { "s" }
        )?;
        match plan.anchor {
            PatternAnchor::TextStart => {
                writeln!(out, "search:   one try, at the start of the text")?
            }
            PatternAnchor::SearchStart => {
                writeln!(out, "search:   one try, where the search begins")?
            }
            PatternAnchor::TextEnd => {
                writeln!(out, "search:   backwards from the end of the text")?
            }
            PatternAnchor::None => match self.prefilter() {
                Some(prefilter) => writeln!(out, "filter:   {prefilter}")?,
                None => writeln!(out, "filter:   none; long texts run in several lanes")?,
            },
        }
        match self.cpu.width() {
            1 => writeln!(out, "vectors:  none")?,
            width => writeln!(out, "vectors:  {width} bytes")?,
        }
        if self.subpatterns.is_some() {
            writeln!(
                out,
                "look-around: by DFAs of its own, where the next symbol does not decide it"
            )?;
        }
        writeln!(
            out,
            "DFA:      lazy, in up to {} bytes; past that, simulation",
            config.cache_limit()
        )?;
        if self.built_words().is_some() {
            writeln!(out, "words:    by aho-corasick in place of the DFA, which has overflowed")?;
        }
        if self.groups.names.len() > 1
            && matches!(config.match_kind, MatchKind::LeftmostFirst | MatchKind::LeftmostLongest)
        {
            writeln!(
                out,
                "groups:   {}; where the backtracker gives up, from a history of the DFA's transitions",
                self.groups.names.len() - 1
            )?;
        }
        Ok(())
    }
}
