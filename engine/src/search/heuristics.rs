//! Decides, from how they have been doing, when the prefilter and the lanes are used.
//!
//! Both are measured in bytes of plain DFA scanning. One that fails to pay rests for a while. Nothing
//! here can change a result.

use crate::costs::{self, PREFILTER_CREDIT, REST, TEXT_BEFORE_PREFILTER};
use crate::dfa::{Dfa, Lanes};
use crate::program::{Program, When};

pub(super) struct Heuristics {
    /// Bytes that the DFA has scanned.
    clock: u64,
    /// Less text than this needs the loop only for the prefilter.
    brief_text: usize,
    prefilter: FilterAccount,
    lanes: LanesAccount,
}

struct FilterAccount {
    wakes: u64,
    /// How long it last rested, unless it has paid since.
    rest: usize,
    /// What its calls have cost.
    spent: u64,
    /// The scanning that it has spared, less its own cost.
    credit: isize,
    /// Less text than this is left to the DFA.
    least_text: usize,
}

struct LanesAccount {
    when: When,
    wakes: u64,
    rest: usize,
    /// Windows until the next trial of a single scan.
    windows_left: u32,
    /// The clock when that trial began.
    trial: u64,
}

impl Heuristics {
    pub(super) fn new(program: &Program) -> Heuristics {
        let tuning = &program.config.tuning;
        let may_be_brief = tuning.prefilter == When::Auto;
        let by_size =
            (program.plan.states as usize).saturating_mul(costs::TEXT_BEFORE_PREFILTER_PER_STATE);
        let text_before = TEXT_BEFORE_PREFILTER + by_size.min(costs::MOST_TEXT_BEFORE_PREFILTER);
        let prefilter = FilterAccount {
            wakes: if tuning.prefilter == When::Always { 0 } else { text_before as u64 },
            rest: 0,
            spent: 0,
            credit: *PREFILTER_CREDIT.start(),
            least_text: if may_be_brief { costs::BRIEF_TEXT } else { 0 },
        };
        let rest = *REST.start();
        let lanes = LanesAccount { when: tuning.lanes, wakes: 0, rest, windows_left: 0, trial: 0 };
        let brief_text = if may_be_brief { Lanes::WORTHWHILE } else { 0 };
        Heuristics { clock: 0, brief_text, prefilter, lanes }
    }

    #[inline(always)]
    pub(super) fn advance(&mut self, bytes: usize) {
        self.clock += bytes as u64;
    }

    /// Whether neither the prefilter nor lanes would be used on the text `ahead`.
    #[inline(always)]
    pub(super) fn is_brief(&self, ahead: usize) -> bool {
        ahead < self.prefilter.least_text || ahead < self.brief_text && !self.wants_prefilter(ahead)
    }

    /// Whether to consult the prefilter, with `ahead` bytes still to search.
    #[inline(always)]
    pub(super) fn wants_prefilter(&self, ahead: usize) -> bool {
        self.clock >= self.prefilter.wakes && ahead >= self.prefilter.least_text
            || self.prefilter.rest == 0 && ahead >= TEXT_BEFORE_PREFILTER
    }

    /// What searching has cost so far.
    #[inline(always)]
    pub(super) fn spent(&self) -> u64 {
        self.clock + self.prefilter.spent
    }

    /// There is a new prefilter, which deserves a trial.
    pub(super) fn wake_prefilter(&mut self) {
        self.prefilter.wakes = 0;
        self.prefilter.rest = 0;
        self.prefilter.credit = *PREFILTER_CREDIT.start();
    }

    /// There is no prefilter.
    pub(super) fn retire_prefilter(&mut self) {
        self.prefilter.wakes = u64::MAX;
        self.prefilter.rest = *REST.end();
    }

    pub(super) fn rest_prefilter(&mut self) {
        let prefilter = &mut self.prefilter;
        prefilter.rest = (prefilter.rest * 2).clamp(*REST.start(), *REST.end());
        prefilter.wakes = self.clock + prefilter.rest as u64;
        prefilter.credit = *PREFILTER_CREDIT.start();
    }

    /// Books a call of the prefilter that passed `skipped` bytes at this `cost`. Lanes would have had
    /// `room` for a window.
    #[inline(always)]
    pub(super) fn book_prefilter(&mut self, skipped: usize, cost: usize, room: usize) {
        let suits_lanes = room >= Lanes::WORTHWHILE && self.lanes.rest < costs::HOPELESS_REST;
        let spared = if suits_lanes { skipped / costs::LANES_GAIN } else { skipped };
        let prefilter = &mut self.prefilter;
        prefilter.spent += (cost + skipped / costs::PREFILTERED_PER_STEP) as u64;
        prefilter.credit += spared as isize - cost as isize;
        if prefilter.credit > *PREFILTER_CREDIT.end() {
            *prefilter =
                FilterAccount { credit: *PREFILTER_CREDIT.end(), rest: 0, wakes: 0, ..*prefilter };
        } else if prefilter.credit < 0 {
            self.rest_prefilter();
        }
    }

    /// The most that a window of lanes should take of the text `ahead`, if one is to run now. It would
    /// be wasteful to read further than `room`.
    #[inline(always)]
    pub(super) fn lanes_window(
        &mut self,
        ahead: usize,
        room: usize,
        dfa: &mut Dfa,
    ) -> Option<usize> {
        match self.lanes.when {
            When::Auto => Some(ahead.min(room))
                .filter(|&window| window >= Lanes::WORTHWHILE && self.wants_lanes(dfa)),
            When::Always => Some(ahead).filter(|&window| window >= Lanes::LEAST),
            When::Never => None,
        }
    }

    #[inline]
    fn wants_lanes(&mut self, dfa: &mut Dfa) -> bool {
        if self.clock < self.lanes.wakes {
            return false;
        }
        if self.lanes.windows_left == 0 {
            // A trial is over. Acceleration wins it if it spared three quarters of the text.
            if dfa.take_spared() as u64 > (self.clock - self.lanes.trial) / 4 * 3 {
                self.rest_lanes(costs::REST_FOR_ACCELERATION);
                return false;
            }
            self.lanes.windows_left = costs::WINDOWS_PER_TRIAL;
        }
        true
    }

    pub(super) fn book_lanes(&mut self, was_of_use: bool) {
        let lanes = &mut self.lanes;
        lanes.windows_left = lanes.windows_left.saturating_sub(1);
        lanes.rest = if was_of_use { *REST.start() } else { (lanes.rest * 2).min(*REST.end()) };
        if !was_of_use || lanes.windows_left == 0 {
            self.rest_lanes(self.lanes.rest);
        }
    }

    fn rest_lanes(&mut self, bytes: usize) {
        self.lanes.wakes = self.clock + bytes as u64;
        self.lanes.windows_left = 0;
        self.lanes.trial = self.clock;
    }
}
