//! The two tools of every adaptive choice: an account of what a method has gained and lost, and an
//! exponential back-off.
//!
//! Both count in the unit of [`costs`](crate::costs), the time of one DFA step. They only choose
//! between methods that give the same answers, so a wrong entry costs time and nothing else.

use core::ops::RangeInclusive;
use core::sync::atomic::AtomicU32;
use core::sync::atomic::Ordering::Relaxed;

/// How much more a method may lose before it is given up.
///
/// Threads may share one. They then sometimes overwrite each other's entries, which is cheaper than
/// to contend for it.
pub(super) struct Account {
    balance: AtomicU32,
    /// Gains beyond this are forgotten, so that a change in the texts is soon noticed.
    ceiling: u32,
}

impl Account {
    pub(super) fn new(balance: usize, ceiling: usize) -> Account {
        Account { balance: (balance as u32).into(), ceiling: ceiling as u32 }
    }

    #[inline]
    pub(super) fn balance(&self) -> usize {
        self.balance.load(Relaxed) as usize
    }

    #[inline(always)]
    pub(super) fn is_empty(&self) -> bool {
        self.balance.load(Relaxed) == 0
    }

    #[inline(always)]
    pub(super) fn is_full(&self) -> bool {
        self.balance.load(Relaxed) == self.ceiling
    }

    /// Enters some work that cost `spent`, where the other method would have cost `alternative`.
    #[inline(always)]
    pub(super) fn book(&self, spent: usize, alternative: usize) {
        let old = self.balance();
        let new = old.saturating_add(alternative).saturating_sub(spent).min(self.ceiling as usize);
        // An account that stays full or empty is only read, so threads do not fight over its cache
        // line.
        if new != old {
            self.balance.store(new as u32, Relaxed);
        }
    }
}

/// When something that did not pay is next tried. The pauses double, so the trials take a vanishing
/// share of the time.
#[derive(Default)]
pub(super) struct Backoff {
    /// The time at which the pause ends.
    until: u64,
    /// The length of the last pause, or 0 after a success.
    pause: u64,
}

impl Backoff {
    #[inline(always)]
    pub(super) fn is_over(&self, now: u64) -> bool {
        now >= self.until
    }

    #[inline(always)]
    pub(super) fn last_pause(&self) -> u64 {
        self.pause
    }

    /// Starts a pause that is twice as long as the last, within `range`.
    pub(super) fn back_off(&mut self, now: u64, range: RangeInclusive<u64>) {
        self.pause = (2 * self.pause).clamp(*range.start(), *range.end());
        self.wait(now, self.pause);
    }

    /// Starts a pause that has no bearing on the length of the next.
    pub(super) fn wait(&mut self, now: u64, len: u64) {
        self.until = now.saturating_add(len);
    }
}
