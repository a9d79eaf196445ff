//! Searches with a deadline.
//!
//! A [`Flow`] is shown the text a stride at a time, and the deadline is checked between strides.
//! Building a transition is the only step whose cost grows with the pattern, so the DFA checks
//! there too. No loop of an ordinary search knows of either.

use super::{Flow, Program, Searcher, Wanted};
use crate::captures::Slots;
use crate::found::Found;
use crate::{Deadline, Interrupted};

/// Under a millisecond of scanning with known transitions.
const STRIDE: usize = 64 << 10;

#[derive(Debug)]
pub(crate) struct Bounded {
    flow: Flow,
    /// How much of the text has been shown, unless the search is over.
    shown: Option<usize>,
}

impl Bounded {
    pub(crate) fn new(wanted: Wanted) -> Bounded {
        Bounded { flow: Flow::new(wanted), shown: Some(0) }
    }

    /// Searches one more stride, unless the search is over, and says whether it did. After an
    /// error, what `emit` got from that stride is void.
    pub(crate) fn stride(
        &mut self,
        program: &Program,
        text: &[u8],
        deadline: &Deadline,
        emit: &mut impl FnMut(Found) -> bool,
    ) -> Result<bool, Interrupted> {
        let Some(shown) = self.shown.take() else { return Ok(false) };
        let end = text.len().min(shown + if program.config.tuning.seams { 7 } else { STRIDE });
        let mut goes_on = end < text.len();
        program.search_until(deadline, |searcher| {
            self.flow.run(searcher, &text[..end], end < text.len(), &mut |found| {
                let wants_more = emit(found);
                goes_on &= wants_more;
                wants_more
            });
        })?;
        self.shown = goes_on.then_some(end);
        Ok(true)
    }
}

impl Program {
    /// Reports to `emit` until it says to stop.
    pub(crate) fn try_each(
        &self,
        wanted: Wanted,
        text: &[u8],
        deadline: &Deadline,
        mut emit: impl FnMut(Found) -> bool,
    ) -> Result<(), Interrupted> {
        let mut search = Bounded::new(wanted);
        while search.stride(self, text, deadline, &mut emit)? {}
        Ok(())
    }

    pub(crate) fn try_first(
        &self,
        wanted: Wanted,
        text: &[u8],
        deadline: &Deadline,
    ) -> Result<Option<Found>, Interrupted> {
        let mut first = None;
        self.try_each(wanted, text, deadline, |found| {
            first = Some(found);
            false
        })?;
        Ok(first)
    }

    pub(crate) fn try_groups(
        &self,
        text: &[u8],
        found: Found,
        deadline: &Deadline,
    ) -> Result<Slots, Interrupted> {
        self.search_until(deadline, |searcher| searcher.groups(text, found))
    }

    fn search_until<R>(
        &self,
        deadline: &Deadline,
        work: impl FnOnce(&mut Searcher<'_>) -> R,
    ) -> Result<R, Interrupted> {
        deadline.check()?;
        let result = self.search(|searcher| {
            searcher.scratch.dfas.set_deadline(Some(deadline));
            let result = work(searcher);
            searcher.scratch.dfas.set_deadline(None);
            result
        });
        deadline.check().map(|()| result)
    }
}
