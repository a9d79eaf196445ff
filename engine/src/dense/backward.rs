//! The dense form of the unanchored reverse DFA, which finds a last match that is near the end.

use core::ops::Range;

use super::Verdict;
use super::cell::Cell;
use super::ending::Ending;
use super::explore::Explored;
use super::table::{BackRun, Table};
use crate::alphabet::utf8;
use crate::costs::{FALSE_HIT_PAUSE, TABLE_REACH, TABLE_STEPS};
use crate::dfa::Meters;
use crate::found::Found;
use crate::nfa::{MatchKind, NfaKind};
use crate::program::Program;

pub(crate) struct BackwardDfa {
    table: Table,
    ending: Option<Ending>,
}

impl BackwardDfa {
    /// The `program` must have one pattern, since a reverse DFA does not tell which has matched.
    pub(crate) fn new(program: &Program, meters: &Meters) -> Option<BackwardDfa> {
        let Program { plan, alphabet, config, .. } = program;
        let has_one_end = plan.ends_text && plan.last_newline.is_none();
        let dfa = Explored::new(
            program,
            meters,
            NfaKind::Reverse,
            MatchKind::LeftmostLongest,
            has_one_end,
        )?;
        let table = Table::new(&dfa, alphabet, config.syntax.utf8);
        Some(BackwardDfa { table, ending: Ending::new(program).filter(|_| !plan.ends_text) })
    }

    /// Whether it passes most of a usual text by a vector scan.
    #[inline]
    pub(crate) fn has_gate(&self) -> bool {
        self.ending.is_some()
    }

    /// The last match between `floor` and the end of a `stretch`. It may leave the search open once it is past
    /// that stretch, or out of reach. No match then ends after that position.
    #[inline(always)]
    pub(crate) fn find(&self, text: &[u8], floor: usize, stretch: Range<usize>) -> Verdict {
        let (mut end, mut pause) = (stretch.end, 0);
        let lowest = floor.max(end.saturating_sub(TABLE_REACH));
        // The gate and the table take turns. Invariant: no match ends after `end`.
        loop {
            let mut until = stretch.start;
            if let Some(ending) = &self.ending {
                end = self.table.symbol_start(text, ending.last(text, lowest + 1..end + 1));
                if end == floor {
                    return Verdict::NoMatch;
                }
                until = end.saturating_sub(pause);
            }
            match self.scan(text, floor, until..end) {
                Verdict::Open(open)
                    if (lowest + 1..until).contains(&open)
                        && pause < TABLE_STEPS
                        && self.has_gate() =>
                {
                    end = open
                }
                verdict => return verdict,
            }
            pause = 2 * pause + FALSE_HIT_PAUSE;
        }
    }

    /// The same by the table alone.
    #[inline(always)]
    fn scan(&self, text: &[u8], floor: usize, stretch: Range<usize>) -> Verdict {
        let table = &self.table;
        // An origin inside a character is moved up to its end.
        let until = stretch.start.saturating_sub(utf8::LONGEST);
        let (run, is_over) = self.run(text, floor, until..stretch.end);
        let (start, origin) =
            (table.symbol_start(text, run.start), table.symbol_start(text, run.origin));
        let end = match () {
            () if is_over && !run.has(Cell::MATCH) => return Verdict::NoMatch,
            () if is_over && run.has(Cell::EMPTY) => start,
            () if is_over && run.has(Cell::FROM_ORIGIN) => origin,
            () => return Verdict::Open(origin),
        };
        Verdict::Match(Found { start, end, pattern: 0 }, 0)
    }

    /// It is not inlined, so that its loop has the registers to itself.
    #[inline(never)]
    fn run(&self, text: &[u8], floor: usize, stretch: Range<usize>) -> (BackRun, bool) {
        let mut run = self.table.begin_back(text, stretch.end);
        let is_over = self.table.run_back(&mut run, text, floor, stretch.start, false).is_ok();
        (run, is_over)
    }

    pub(crate) fn heap_bytes(&self) -> usize {
        size_of::<BackwardDfa>() + self.table.heap_bytes()
    }
}
