//! Lets the short searches of one thread share a reading of the clock, which takes several times as
//! long as such a search.
//!
//! Sharing starts only after a streak of readings that followed each other closely, and stops at
//! the first that does not. So a loop that does slow work between its searches reads the clock for
//! each, and a quick loop that turns slow is late by one share, once.

use core::cell::Cell;
use std::time::Instant;

use crate::costs::{CLOSE_READINGS, READING_SHARE, READING_STREAK};

/// This thread's last reading.
struct Reading {
    /// The deadline that it was for, and what the clock said.
    times: Cell<Option<(Instant, Instant)>>,
    /// How many readings in a row have come soon after the one before.
    streak: Cell<usize>,
    /// The work that may still rely on it.
    credit: Cell<usize>,
}

std::thread_local! {
    static LAST: Reading =
        const { Reading { times: Cell::new(None), streak: Cell::new(0), credit: Cell::new(0) } };
}

/// Whether the time `due` has come, by a reading that is no older than a little `work`.
#[inline]
pub(super) fn has_come(due: Instant, work: usize) -> bool {
    LAST.with(|last| {
        let is_for_this = last.times.get().is_some_and(|(deadline, _)| deadline == due);
        match last.credit.get().checked_sub(work) {
            Some(left) if is_for_this => {
                last.credit.set(left);
                false
            }
            _ => last.renew(due),
        }
    })
}

impl Reading {
    /// Reads the clock, and says whether the time `due` has come.
    #[cold]
    fn renew(&self, due: Instant) -> bool {
        let now = Instant::now();
        let is_close = self.times.replace(Some((due, now))).is_some_and(|(deadline, before)| {
            deadline == due && now.duration_since(before) < CLOSE_READINGS
        });
        let streak = if is_close && now < due { self.streak.get().saturating_add(1) } else { 0 };
        self.streak.set(streak);
        self.credit.set(if streak >= READING_STREAK { READING_SHARE } else { 0 });
        now >= due
    }
}
