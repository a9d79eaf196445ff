//! Decides when one thread's searches use the prefilter and the lanes, from how well they have done
//! so far.
//!
//! Either can be slower than the DFA alone: the prefilter on a text that is full of its literals,
//! and the lanes where a state never forgets what came before. The one that does not pay is
//! switched off for a while, and then tried again. Time is counted by a clock of the bytes that the
//! DFA has scanned. Nothing here can change a result.

use super::policy::{Account, Backoff};
use crate::costs::{self, PAUSE, PREFILTER_CREDIT, TEXT_BEFORE_PREFILTER};
use crate::dfa::Lanes;
use crate::program::{Program, When};

pub(super) struct Heuristics {
    /// The bytes that the DFA has scanned.
    clock: u64,
    prefilter_pause: Backoff,
    /// The scanning that the prefilter has saved, less its own cost.
    prefilter_account: Account,
    /// What all its calls have cost.
    prefilter_cost: u64,
    /// A text shorter than this is left to the DFA.
    least_filtered_text: usize,
    lanes: When,
    lanes_pause: Backoff,
}

fn opening_account() -> Account {
    Account::new(*PREFILTER_CREDIT.start(), *PREFILTER_CREDIT.end())
}

impl Heuristics {
    pub(super) fn new(program: &Program) -> Heuristics {
        let tuning = &program.config.tuning;
        let mut prefilter_pause = Backoff::default();
        if tuning.prefilter != When::Always {
            let states = program.plan.states as usize;
            let by_size = states.saturating_mul(costs::TEXT_BEFORE_PREFILTER_PER_STATE);
            let text = TEXT_BEFORE_PREFILTER + by_size.min(costs::MOST_TEXT_BEFORE_PREFILTER);
            prefilter_pause.wait(0, text as u64);
        }
        Heuristics {
            clock: 0,
            prefilter_pause,
            prefilter_account: opening_account(),
            prefilter_cost: 0,
            least_filtered_text: if tuning.prefilter == When::Auto { costs::BRIEF_TEXT } else { 0 },
            lanes: tuning.lanes,
            lanes_pause: Backoff::default(),
        }
    }

    /// Counts `bytes` that the DFA has scanned.
    #[inline]
    pub(super) fn advance(&mut self, bytes: usize) {
        self.clock += bytes as u64;
    }

    /// What this thread's searches have cost so far.
    #[inline]
    pub(super) fn spent(&self) -> u64 {
        self.clock + self.prefilter_cost
    }

    /// Whether to use the prefilter, with `ahead` bytes still to search. A text that is long enough
    /// to pay for building one need not wait for that.
    #[inline]
    pub(super) fn wants_prefilter(&self, ahead: usize) -> bool {
        self.prefilter_pause.is_over(self.clock) && ahead >= self.least_filtered_text
            || self.prefilter_pause.last_pause() == 0 && ahead >= TEXT_BEFORE_PREFILTER
    }

    /// Gives a new prefilter a fresh start.
    pub(super) fn wake_prefilter(&mut self) {
        self.prefilter_pause = Backoff::default();
        self.prefilter_account = opening_account();
    }

    pub(super) fn pause_prefilter(&mut self) {
        self.prefilter_pause.back_off(self.clock, PAUSE);
        self.prefilter_account = opening_account();
    }

    /// Records a call of the prefilter that passed `skipped` bytes at this `cost`. Lanes could have
    /// read `room` bytes in its place.
    #[inline]
    pub(super) fn book_prefilter(&mut self, skipped: usize, cost: usize, room: usize) {
        let lanes_work = self.lanes_pause.last_pause() < costs::HOPELESS_PAUSE;
        let suits_lanes = room >= Lanes::WORTHWHILE && lanes_work;
        let alternative = if suits_lanes { skipped / costs::LANES_GAIN } else { skipped };
        self.prefilter_cost += (cost + skipped / costs::PREFILTERED_PER_STEP) as u64;
        self.prefilter_account.book(cost, alternative);
        if self.prefilter_account.is_full() {
            self.prefilter_pause = Backoff::default();
        } else if self.prefilter_account.is_empty() {
            self.pause_prefilter();
        }
    }

    /// If lanes are to run now: how much of the text `ahead` they may take. To read further than
    /// `room` could be wasted.
    #[inline]
    pub(super) fn lanes_window(&self, ahead: usize, room: usize) -> Option<usize> {
        match self.lanes {
            When::Auto if !self.lanes_pause.is_over(self.clock) => None,
            When::Auto => Some(ahead.min(room)).filter(|&window| window >= Lanes::WORTHWHILE),
            When::Always => Some(ahead).filter(|&window| window >= Lanes::LEAST),
            When::Never => None,
        }
    }

    /// Records whether a window of lanes helped. If not, they are paused.
    pub(super) fn book_lanes(&mut self, was_of_use: bool) {
        if was_of_use {
            self.lanes_pause = Backoff::default();
        } else {
            self.lanes_pause.back_off(self.clock, PAUSE);
        }
    }
}
