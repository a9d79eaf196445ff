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
    /// A text shorter than this is too short for lanes.
    brief_text: usize,
    prefilter: PrefilterPolicy,
    lanes: LanesPolicy,
}

struct PrefilterPolicy {
    backoff: Backoff,
    /// The scanning that the prefilter has saved, less its own cost.
    account: Account,
    /// What all its calls have cost.
    spent: u64,
    /// A text shorter than this is left to the DFA.
    least_text: usize,
}

struct LanesPolicy {
    when: When,
    backoff: Backoff,
}

fn opening_account() -> Account {
    Account::new(*PREFILTER_CREDIT.start(), *PREFILTER_CREDIT.end())
}

impl Heuristics {
    pub(super) fn new(program: &Program) -> Heuristics {
        let tuning = &program.config.tuning;
        let may_be_brief = tuning.prefilter == When::Auto;
        let mut backoff = Backoff::default();
        if tuning.prefilter != When::Always {
            let states = program.plan.states as usize;
            let by_size = states.saturating_mul(costs::TEXT_BEFORE_PREFILTER_PER_STATE);
            let text = TEXT_BEFORE_PREFILTER + by_size.min(costs::MOST_TEXT_BEFORE_PREFILTER);
            backoff.wait(0, text as u64);
        }
        Heuristics {
            clock: 0,
            brief_text: if may_be_brief { Lanes::WORTHWHILE } else { 0 },
            prefilter: PrefilterPolicy {
                backoff,
                account: opening_account(),
                spent: 0,
                least_text: if may_be_brief { costs::BRIEF_TEXT } else { 0 },
            },
            lanes: LanesPolicy { when: tuning.lanes, backoff: Backoff::default() },
        }
    }

    /// Counts `bytes` that the DFA has scanned.
    #[inline(always)]
    pub(super) fn advance(&mut self, bytes: usize) {
        self.clock += bytes as u64;
    }

    /// Whether neither the prefilter nor lanes would be used, with `ahead` bytes still to search.
    #[inline(always)]
    pub(super) fn is_brief(&self, ahead: usize) -> bool {
        ahead < self.prefilter.least_text || ahead < self.brief_text && !self.wants_prefilter(ahead)
    }

    /// Whether to use the prefilter, with `ahead` bytes still to search. A text that is long enough
    /// to pay for building one need not wait for that.
    #[inline(always)]
    pub(super) fn wants_prefilter(&self, ahead: usize) -> bool {
        let PrefilterPolicy { backoff, least_text, .. } = &self.prefilter;
        backoff.is_over(self.clock) && ahead >= *least_text
            || backoff.last_pause() == 0 && ahead >= TEXT_BEFORE_PREFILTER
    }

    /// What this thread's searches have cost so far.
    #[inline(always)]
    pub(super) fn spent(&self) -> u64 {
        self.clock + self.prefilter.spent
    }

    /// Gives a new prefilter a fresh start.
    pub(super) fn wake_prefilter(&mut self) {
        self.prefilter.backoff = Backoff::default();
        self.prefilter.account = opening_account();
    }

    /// Stops asking for a prefilter, since the pattern has none.
    pub(super) fn retire_prefilter(&mut self) {
        self.prefilter.backoff.back_off(self.clock, u64::MAX / 2..=u64::MAX / 2);
    }

    pub(super) fn pause_prefilter(&mut self) {
        self.prefilter.backoff.back_off(self.clock, PAUSE);
        self.prefilter.account = opening_account();
    }

    /// Enters a call of the prefilter that passed `skipped` bytes at this `cost`. Lanes could have
    /// read `room` bytes in its place.
    #[inline(always)]
    pub(super) fn book_prefilter(&mut self, skipped: usize, cost: usize, room: usize) {
        let lanes_work = self.lanes.backoff.last_pause() < costs::HOPELESS_PAUSE;
        let suits_lanes = room >= Lanes::WORTHWHILE && lanes_work;
        let alternative = if suits_lanes { skipped / costs::LANES_GAIN } else { skipped };
        let prefilter = &mut self.prefilter;
        prefilter.spent += (cost + skipped / costs::PREFILTERED_PER_STEP) as u64;
        prefilter.account.book(cost, alternative);
        if prefilter.account.is_full() {
            prefilter.backoff = Backoff::default();
        } else if prefilter.account.is_empty() {
            self.pause_prefilter();
        }
    }

    /// If lanes are to run now: how much of the text `ahead` they may take. To read further than
    /// `room` could be wasted.
    #[inline(always)]
    pub(super) fn lanes_window(&self, ahead: usize, room: usize) -> Option<usize> {
        let is_paused = !self.lanes.backoff.is_over(self.clock);
        match self.lanes.when {
            When::Auto if is_paused => None,
            When::Auto => Some(ahead.min(room)).filter(|&window| window >= Lanes::WORTHWHILE),
            When::Always => Some(ahead).filter(|&window| window >= Lanes::LEAST),
            When::Never => None,
        }
    }

    /// Records whether a window of lanes helped. If not, they are paused.
    pub(super) fn book_lanes(&mut self, was_of_use: bool) {
        if was_of_use {
            self.lanes.backoff = Backoff::default();
        } else {
            self.lanes.backoff.back_off(self.clock, PAUSE);
        }
    }
}
