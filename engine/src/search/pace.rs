//! Decides, from how they have been doing, when the filter and the lanes are used.
//!
//! Both are measured in bytes of plain DFA scanning. One that fails to pay rests for a stretch of
//! text that doubles each time, so trying it again costs a vanishing share.

use super::When;
use crate::filter::BYTES_PER_CANDIDATE;

/// Text to see before a filter is built. Less is scanned in the time that building takes.
pub(super) const TEXT_BEFORE_FILTER: usize = 512;

const FIRST_REST: usize = 1 << 10;
const LONGEST_REST: usize = 1 << 20;

/// What a filter may be ahead by. It bounds how long a change of text goes unnoticed.
const MOST_CREDIT: isize = 8 << 10;
const FIRST_CREDIT: isize = 512;

/// Sweeps between two trials of a single lane, which may do better by skipping.
const SWEEPS_PER_TRIAL: u32 = 24;

/// Lanes that rest this long have failed too often in a row for a cold table to be the cause.
const HOPELESS_REST: usize = 16 * FIRST_REST;
/// How many times quicker lanes are than a single scan.
const LANES_GAIN: usize = 3;

pub(super) struct Pace {
    /// Bytes that the DFA has scanned.
    clock: u64,
    filter_wakes: u64,
    filter_rest: usize,
    credit: isize,
    /// Less text than this is scanned in the time that a call of the filter takes.
    least_text: usize,
    lanes_wake: u64,
    lanes_rest: usize,
    sweeps_left: u32,
    /// The clock when the lanes last stopped.
    trial: u64,
}

impl Pace {
    pub(super) fn new(filter: When) -> Pace {
        Pace {
            clock: 0,
            filter_wakes: if filter == When::Always { 0 } else { TEXT_BEFORE_FILTER as u64 },
            filter_rest: 0,
            credit: FIRST_CREDIT,
            least_text: if filter == When::Auto { 16 } else { 0 },
            lanes_wake: 0,
            lanes_rest: FIRST_REST,
            sweeps_left: 0,
            trial: 0,
        }
    }

    #[inline(always)]
    pub(super) fn advance(&mut self, bytes: usize) {
        self.clock += bytes as u64;
    }

    #[inline(always)]
    pub(super) fn is_filter_awake(&self) -> bool {
        self.clock >= self.filter_wakes
    }

    /// Whether `ahead` bytes are too few for anything but a plain scan to pay.
    #[inline(always)]
    pub(super) fn is_brief(&self, ahead: usize) -> bool {
        ahead < self.least_text
    }

    /// Whether to consult the filter, with `ahead` bytes still to search.
    #[inline(always)]
    pub(super) fn wants_filter(&self, ahead: usize) -> bool {
        self.is_filter_awake() && ahead >= self.least_text
            || self.filter_rest == 0 && ahead >= TEXT_BEFORE_FILTER
    }

    pub(super) fn retire_filter(&mut self) {
        (self.filter_wakes, self.filter_rest) = (u64::MAX, LONGEST_REST);
    }

    /// Books a call of the filter that spared the DFA `skipped` bytes and cost `toll` besides its
    /// false candidates. If the text `suits_lanes`, the DFA would have been that much quicker.
    #[inline(always)]
    pub(super) fn book_filter(
        &mut self,
        skipped: usize,
        toll: usize,
        candidates: usize,
        suits_lanes: bool,
    ) {
        let spared = if suits_lanes && self.lanes_rest < HOPELESS_REST {
            skipped / LANES_GAIN
        } else {
            skipped
        };
        self.credit += spared as isize - (toll + candidates * BYTES_PER_CANDIDATE) as isize;
        if self.credit > MOST_CREDIT {
            (self.credit, self.filter_rest, self.filter_wakes) = (MOST_CREDIT, 0, 0);
        } else if self.credit < 0 {
            self.filter_rest = (self.filter_rest * 2).clamp(FIRST_REST, LONGEST_REST);
            (self.credit, self.filter_wakes) = (FIRST_CREDIT, self.clock + self.filter_rest as u64);
        }
    }

    /// Whether to sweep now. It takes the DFA's count of `skipped` bytes at the end of a trial.
    #[inline]
    pub(super) fn wants_lanes(&mut self, skipped: impl FnOnce() -> usize) -> bool {
        if self.clock < self.lanes_wake {
            return false;
        }
        if self.sweeps_left == 0 {
            if skipped() as u64 > (self.clock - self.trial) / 4 * 3 {
                self.rest_lanes(4 * FIRST_REST);
                return false;
            }
            self.sweeps_left = SWEEPS_PER_TRIAL;
        }
        true
    }

    pub(super) fn book_sweep(&mut self, of_use: bool) {
        self.sweeps_left = self.sweeps_left.saturating_sub(1);
        self.lanes_rest = if of_use { FIRST_REST } else { (self.lanes_rest * 2).min(LONGEST_REST) };
        if !of_use || self.sweeps_left == 0 {
            self.rest_lanes(self.lanes_rest);
        }
    }

    fn rest_lanes(&mut self, bytes: usize) {
        (self.lanes_wake, self.sweeps_left, self.trial) =
            (self.clock + bytes as u64, 0, self.clock);
    }
}
