//! Keeps an iteration linear in the text, and never much slower than searching afresh each time.
//!
//! To be sure of a match, a search may read far past its end. `[a-z]+!|[a-z]` on `mmm…` reads all
//! the text to find that there is no `!`, reports one letter, and then does the same again. That is
//! quadratic.
//!
//! The threads that read so far have *failed*. If the next search carries them on, a new thread
//! that lands on the state of a failed one is dropped. So no state is run over any position twice.
//!
//! That pays only if threads do meet. In a counted repeat they never do, and carrying them just
//! makes new DFA states. So rereading and carrying take turns. Carrying may waste a fraction of
//! what rereading has wasted, and each turn of rereading is at least twice as long as the last. The
//! total is then within a constant factor of the better way.

use crate::costs::{CARRYING_SHARE, FREE_REREAD, WASTE_PER_BYTE};
use crate::program::{Program, When};

#[derive(Clone, Debug, Default)]
pub(super) struct Rereading {
    is_carrying: bool,
    /// What this turn has cost beyond what its progress has paid for, up to the position `booked`.
    waste: usize,
    booked: usize,
    /// What a turn of rereading may waste.
    budget: usize,
    /// No failed thread lives beyond this position.
    frontier: usize,
}

impl Rereading {
    /// Books a search that `reached` past its match at `end`. `effort` gives the cost of the
    /// simulation since it was last asked.
    #[inline(always)]
    pub(super) fn book(
        &mut self,
        program: &Program,
        end: usize,
        reached: usize,
        effort: impl FnOnce() -> usize,
    ) {
        let when = program.config.tuning.carry;
        // Within as many bytes as the NFA has states, no thread need have gone round a loop.
        let free = FREE_REREAD.max(program.plan.states as usize);
        if program.plan.traits.has_search_start_behind {
            // With `\G` where the next search has it, a failed thread might have matched. So none
            // is carried.
        } else if when == When::Always {
            self.is_carrying = true;
            self.frontier = self.frontier.max(reached);
        } else if reached - end > free && when == When::Auto {
            self.frontier = self.frontier.max(reached);
            self.book_waste(end, (reached - end).saturating_add(effort()));
        }
    }

    fn book_waste(&mut self, end: usize, cost: usize) {
        let paid = end.saturating_sub(self.booked).saturating_mul(WASTE_PER_BYTE);
        self.waste = self.waste.saturating_add(cost).saturating_sub(paid);
        self.booked = end;
        self.budget = match self.is_carrying {
            false if self.waste > self.budget => self.waste,
            true if self.waste > self.budget / CARRYING_SHARE => {
                self.budget.saturating_mul(2).max(self.waste.saturating_mul(CARRYING_SHARE))
            }
            _ => return,
        };
        self.is_carrying = !self.is_carrying;
        self.waste = 0;
    }

    /// Whether a search that stands at `at` carries failed threads.
    #[inline(always)]
    pub(super) fn carries_at(&self, at: usize) -> bool {
        self.is_carrying && at + 1 < self.frontier
    }

    /// The next text will lack this many bytes of the front.
    pub(super) fn shift(&mut self, by: usize) {
        self.booked = self.booked.saturating_sub(by);
        self.frontier = self.frontier.saturating_sub(by);
    }
}
