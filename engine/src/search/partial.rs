//! Whether a text could be the beginning of a whole match.

use super::{Role, Searcher};
use crate::alphabet::{LookSet, Set};
use crate::dfa::{Cursor, Stop};

impl Searcher<'_> {
    pub(crate) fn is_prefix(&mut self, text: &[u8]) -> bool {
        let (program, dfa) = (self.program, self.dfa(Role::Whole));
        let (whole, unfinished) = text.split_at(program.whole_symbols(text));
        let mut cursor = Cursor::new(0, dfa.anchored(whole, 0));
        // Only an assertion or an empty class can keep a live thread from ever matching.
        let is_empty = |set: &Set| matches!(set, Set::Bytes(bytes) if bytes.is_empty());
        let is_trim = program.expr.looks == LookSet::NONE
            && !program.expr.sets.iter().any(is_empty)
            && !program.expr.patterns.is_empty();
        dfa.scan(&mut cursor, whole, whole.len(), false) != Stop::Dead
            && dfa.can_match(cursor.row, &program.alphabet.readings(unfinished), is_trim)
    }
}
