//! A dense DFA that tells whether a short text has a match, with no scratch.
//!
//! Most calls in real programs are `is_match` on a few dozen bytes. There, taking the thread's
//! scratch and choosing a method cost more than the scan. So a regex that has been asked often
//! enough builds all of its DFA, minimises it (`complete`), and shares the `table` with all
//! threads. "Matched" is an absorbing state, so `\w+` stops at its first letter.
//!
//! It may decline any text: a long one, or one that leads to a state which was too far to build.
//! The search loop then answers.

mod complete;
mod table;

use alloc::sync::Arc;
use core::fmt;
use core::ops::RangeInclusive;

use crate::costs::{LONGEST_TABLE_TEXT, NEAR_TEXT, TABLE_TRANSITIONS, TABLE_TRIAL, TABLE_WORK};
use crate::dfa::{Dfa, Limit, Meters};
use crate::nfa::{MatchKind, NfaKind};
use crate::prefilter::{Candidate, Prefilter, ScanBudget, Verdict};
use crate::program::{PatternAnchor, Program};
use crate::trace::{self, Path};
use complete::{Complete, FIRST_LIVE, UNDECIDED};
use table::{Progress, Table};

/// A way to tell whether a text has a match, unless it declines.
type Entry = fn(&DenseDfa, &[u8]) -> Option<bool>;

pub(crate) struct DenseDfa {
    /// No text of another length has a match.
    lengths: RangeInclusive<usize>,
    /// The way that suits this pattern. It is chosen once, so that no call has to choose.
    entry: Entry,
    /// The entry for a text that the prefilter has not ruled out.
    by_table: Entry,
    /// The longest text that the table is simply run over.
    longest: usize,
    table: Table,
    prefilter: Option<Arc<Prefilter>>,
}

impl DenseDfa {
    /// The transitions that completing the DFA of `program` may compute.
    pub(crate) fn budget(program: &Program) -> usize {
        let states = program.plan.states as usize + 1;
        (TABLE_WORK / states).min(TABLE_TRANSITIONS)
    }

    /// If the texts mostly `match_early`, a table that is quick enough runs before the prefilter.
    pub(crate) fn new(
        program: &Program,
        meters: &Meters,
        prefilter: Option<Arc<Prefilter>>,
        match_early: bool,
    ) -> DenseDfa {
        let anchor = program.plan.anchor;
        let nfa_kind =
            if anchor == PatternAnchor::TextEnd { NfaKind::Reverse } else { program.forward() };
        let nfa = program.nfa(nfa_kind).clone();
        let limit = Limit::fixed(program.config.cache_limit());
        let mut dfa = Dfa::new(nfa, MatchKind::Earliest, limit, program.cpu, meters.issue());
        let starts = match anchor {
            PatternAnchor::None => {
                program.alphabet.classes().map(|class| dfa.idle_after(class)).collect()
            }
            _ => {
                vec![dfa.anchored_after(program.alphabet.edge())]
            }
        };
        let complete = Complete::new(&mut dfa, &starts, DenseDfa::budget(program));
        let longest = match prefilter {
            Some(_) if match_early => 4 * NEAR_TEXT,
            Some(_) => NEAR_TEXT,
            None => complete.depth.saturating_sub(1).min(LONGEST_TABLE_TEXT),
        };
        let table = Table::new(complete, &program.alphabet, program.config.syntax.utf8);
        let by_table = match anchor {
            PatternAnchor::TextEnd => DenseDfa::backward,
            _ if table.is_shifted() => DenseDfa::by_shifts,
            _ => DenseDfa::by_loads,
        };
        let is_table_quick = match_early && table.is_shifted();
        let filters_first =
            prefilter.as_ref().is_some_and(|prefilter| prefilter.is_quick() && !is_table_quick);
        let entry = if filters_first { DenseDfa::prefilter_first } else { by_table };
        let lengths = program.plan.min_len..=program.plan.longest_text;
        DenseDfa { lengths, entry, by_table, longest, table, prefilter }
    }

    /// Whether `text` has a match, if that is quick to tell.
    #[inline(always)]
    pub(crate) fn is_match(&self, text: &[u8]) -> Option<bool> {
        let (&least, &most) = (self.lengths.start(), self.lengths.end());
        if text.len().wrapping_sub(least) > most - least {
            return Some(false);
        }
        (self.entry)(self, text).inspect(|_| trace::note(Path::DenseDfa))
    }

    fn prefilter_first(&self, text: &[u8]) -> Option<bool> {
        self.prefilter.as_ref()?.quick_verdict(text).or_else(|| (self.by_table)(self, text))
    }

    fn by_shifts(&self, text: &[u8]) -> Option<bool> {
        if text.len() <= self.longest
            && let verdict @ Some(_) = self.table.by_shifts(text)
        {
            return verdict;
        }
        self.go_on(text, self.table.begin())
    }

    fn by_loads(&self, text: &[u8]) -> Option<bool> {
        let mut run = self.table.begin();
        if text.len() <= self.longest {
            let next;
            (run, next) = self.table.by_loads(text, run);
            if next != UNDECIDED {
                return self.table.verdict(next, true);
            }
        }
        self.go_on(text, run)
    }

    fn backward(&self, text: &[u8]) -> Option<bool> {
        self.table.backward(text, if text.len() <= self.longest { text.len() } else { TABLE_TRIAL })
    }

    /// For a text that is longer or must be decoded. The table runs a stretch at a time, and
    /// whenever it is back where a search starts, the prefilter may move it ahead.
    #[inline(never)]
    fn go_on(&self, text: &[u8], mut run: Progress) -> Option<bool> {
        let table = &self.table;
        let Some(prefilter) =
            self.prefilter.as_deref().filter(|_| text.len() <= LONGEST_TABLE_TEXT)
        else {
            // Many patterns are settled at once, however long the text.
            let end =
                if text.len() <= self.longest { text.len() } else { text.len().min(TABLE_TRIAL) };
            let run = table.run(text, run, end);
            return table.verdict(run.state, run.at >= text.len());
        };
        let mut until = run.at;
        let mut stretch = TABLE_TRIAL;
        // Invariant: no match starts before the place where `run` began.
        loop {
            run = table.run(text, run, text.len().min(until + stretch));
            if run.state < FIRST_LIVE || run.at >= text.len() {
                return table.verdict(run.state, true);
            }
            until = run.at;
            let fresh = table.begin_at(text, run.at);
            if fresh.state != run.state || text.len() - run.at <= TABLE_TRIAL {
                stretch *= 2;
                continue;
            }
            stretch = TABLE_TRIAL;
            match prefilter.find(text, fresh.at..text.len(), &mut ScanBudget::new(NEAR_TEXT)) {
                Verdict::NoMatch | Verdict::Clear { .. } => return Some(false),
                Verdict::Match(_) => return Some(true),
                Verdict::Maybe(Candidate { start, until: hit }) => {
                    (run, until) = (table.begin_at(text, start), hit)
                }
            }
        }
    }

    /// Its heap, less a prefilter that the program has too.
    pub(crate) fn heap_bytes(&self) -> usize {
        let own = self.prefilter.as_ref().filter(|prefilter| Arc::strong_count(prefilter) == 1);
        size_of::<DenseDfa>()
            + self.table.heap_bytes()
            + own.map_or(0, |prefilter| prefilter.heap_bytes())
    }
}

impl fmt::Display for DenseDfa {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let step = if self.table.is_shifted() { "shift" } else { "load" };
        let states = self.table.live_states();
        write!(
            f,
            "a shared table of {states} states, one {step} a byte, in {} bytes",
            self.heap_bytes()
        )?;
        self.prefilter.as_ref().map_or(Ok(()), |prefilter| write!(f, "; filter: {prefilter}"))
    }
}
