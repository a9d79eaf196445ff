//! Decides, from how they have been doing, when the filter and the lanes are used.
//!
//! Both are measured in bytes of plain DFA scanning. One that fails to pay rests for a while. Nothing
//! here can change a result.

use crate::costs::{self, FILTER_CREDIT, REST, TEXT_BEFORE_FILTER};
use crate::dfa::{Dfa, Lanes};
use crate::program::{Program, When};

pub(super) struct Heuristics {
    /// Bytes that the DFA has scanned.
    clock: u64,
    /// Less text than this needs the loop only for the filter.
    brief_text: usize,
    filter: FilterAccount,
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
        let may_be_brief = tuning.filter == When::Auto;
        let by_size = (program.plan.states as usize).saturating_mul(costs::TEXT_PER_FILTERED_STATE);
        let text_before = TEXT_BEFORE_FILTER + by_size.min(costs::MOST_TEXT_BEFORE_FILTER);
        let filter = FilterAccount {
            wakes: if tuning.filter == When::Always { 0 } else { text_before as u64 },
            rest: 0,
            spent: 0,
            credit: *FILTER_CREDIT.start(),
            least_text: if may_be_brief { costs::BRIEF_TEXT } else { 0 },
        };
        let rest = *REST.start();
        let lanes = LanesAccount { when: tuning.lanes, wakes: 0, rest, windows_left: 0, trial: 0 };
        let brief_text = if may_be_brief { Lanes::WORTHWHILE } else { 0 };
        Heuristics { clock: 0, brief_text, filter, lanes }
    }

    #[inline(always)]
    pub(super) fn advance(&mut self, bytes: usize) {
        self.clock += bytes as u64;
    }

    /// Whether neither the filter nor lanes would be used on the text `ahead`.
    #[inline(always)]
    pub(super) fn is_brief(&self, ahead: usize) -> bool {
        ahead < self.filter.least_text || ahead < self.brief_text && !self.wants_filter(ahead)
    }

    /// Whether to consult the filter, with `ahead` bytes still to search.
    #[inline(always)]
    pub(super) fn wants_filter(&self, ahead: usize) -> bool {
        self.clock >= self.filter.wakes && ahead >= self.filter.least_text
            || self.filter.rest == 0 && ahead >= TEXT_BEFORE_FILTER
    }

    /// What searching has cost so far.
    #[inline(always)]
    pub(super) fn spent(&self) -> u64 {
        self.clock + self.filter.spent
    }

    /// There is a new filter, which deserves a trial.
    pub(super) fn wake_filter(&mut self) {
        self.filter.wakes = 0;
        self.filter.rest = 0;
        self.filter.credit = *FILTER_CREDIT.start();
    }

    /// There is no filter.
    pub(super) fn retire_filter(&mut self) {
        self.filter.wakes = u64::MAX;
        self.filter.rest = *REST.end();
    }

    pub(super) fn rest_filter(&mut self) {
        let filter = &mut self.filter;
        filter.rest = (filter.rest * 2).clamp(*REST.start(), *REST.end());
        filter.wakes = self.clock + filter.rest as u64;
        filter.credit = *FILTER_CREDIT.start();
    }

    /// Books a call of the filter that passed `skipped` bytes at this `cost`. Lanes would have had
    /// `room` for a window.
    #[inline(always)]
    pub(super) fn book_filter(&mut self, skipped: usize, cost: usize, room: usize) {
        let suits_lanes = room >= Lanes::WORTHWHILE && self.lanes.rest < costs::HOPELESS_REST;
        let spared = if suits_lanes { skipped / costs::LANES_GAIN } else { skipped };
        let filter = &mut self.filter;
        filter.spent += (cost + skipped / costs::FILTERED_PER_STEP) as u64;
        filter.credit += spared as isize - cost as isize;
        if filter.credit > *FILTER_CREDIT.end() {
            *filter = FilterAccount { credit: *FILTER_CREDIT.end(), rest: 0, wakes: 0, ..*filter };
        } else if filter.credit < 0 {
            self.rest_filter();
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
