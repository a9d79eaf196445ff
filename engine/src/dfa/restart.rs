//! Makes the start state for a search that carries the failed threads of the search before it (see
//! `search/reread.rs`).
//!
//! Those are the threads that outlived the last match. So the DFA remembers the state in which it
//! saw that match, even if its cache is cleared meanwhile.

use super::cache::SideTable;
use super::{Dfa, Row};
use crate::alphabet::ClassId;
use crate::nfa::Threads;

/// The state in which the last match was seen.
#[derive(Clone, Copy, Default)]
pub(super) enum Matched {
    #[default]
    Unknown,
    Row(Row),
    /// It has no row, and is in [`Restarts::threads`].
    Threads,
}

#[derive(Default)]
pub(super) struct Restarts {
    pub(super) matched: Matched,
    pub(super) threads: Threads,
    /// For each matching transition, what [`Dfa::restart`] gave.
    pub(super) rows: SideTable<Option<Row>>,
}

impl Dfa {
    /// The state in which to search on from the end of the last match, before a symbol of `class`.
    #[inline]
    pub(crate) fn restart(&mut self, class: ClassId) -> Option<Row> {
        if let Matched::Row(row) = self.restarts.matched
            && let Some(known) = self.restarts.rows.get(row.slot(class))
        {
            return Some(known);
        }
        self.compute_restart(class)
    }

    #[inline(never)]
    fn compute_restart(&mut self, class: ClassId) -> Option<Row> {
        let matched = self.restarts.matched;
        self.load_last_match()?;
        self.stepper.fail::<false>(&self.restarts.threads, class, &mut self.current);
        let restart = self.cache.row_of(&self.current);
        if let Matched::Row(row) = matched
            && !self.cache.is_full()
        {
            self.restarts.rows.set(row.slot(class), Some(restart), &mut self.cache);
        }
        Some(restart)
    }

    /// After an empty match: makes `threads` those with which to search on past a symbol of
    /// `class`.
    pub(crate) fn restart_after(&mut self, class: ClassId, threads: &mut Threads) -> Option<()> {
        self.load_last_match()?;
        self.stepper.fail::<true>(&self.restarts.threads, class, threads);
        Some(())
    }

    /// Puts the state of the last match in `restarts.threads`, if it is known.
    pub(super) fn load_last_match(&mut self) -> Option<()> {
        match self.restarts.matched {
            Matched::Unknown => return None,
            Matched::Row(row) => self.cache.states.load(row, &mut self.restarts.threads),
            Matched::Threads => {}
        }
        self.restarts.matched = Matched::Threads;
        Some(())
    }
}
