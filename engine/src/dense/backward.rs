//! The dense form of the unanchored reverse DFA, which finds a last match that is near the end.

use super::Verdict;
use super::cell::Cell;
use super::explore::Explored;
use super::table::{OutOfReach, Table};
use crate::costs::BACKWARD_STRETCH;
use crate::dfa::Meters;
use crate::found::Found;
use crate::nfa::{MatchKind, NfaKind};
use crate::program::Program;

pub(crate) struct BackwardDfa(Table);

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
        Some(BackwardDfa(Table::new(&dfa, alphabet, config.syntax.utf8)))
    }

    /// The last match between `floor` and `end`. If the search is left open, no match ends after that
    /// position.
    #[inline]
    pub(crate) fn find(&self, text: &[u8], floor: usize, end: usize) -> Verdict {
        let mut origin = end;
        let best = self.0.run_back(text, floor, &mut origin, BACKWARD_STRETCH, false);
        let origin = self.0.symbol_start(text, origin).min(end);
        let (start, end) = match best {
            Ok(None) => return Verdict::NoMatch,
            Ok(Some((start, cell))) if cell.has(Cell::EMPTY) => (start, start),
            Ok(Some((start, cell))) if cell.has(Cell::FROM_ORIGIN) => (start, origin),
            Ok(Some(_)) | Err(OutOfReach) => return Verdict::Open(origin),
        };
        Verdict::Match(Found { start, end, pattern: 0 }, 0)
    }

    pub(crate) fn heap_bytes(&self) -> usize {
        size_of::<BackwardDfa>() + self.0.heap_bytes()
    }
}
