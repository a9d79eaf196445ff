//! Prefilters that learn: a thread chooses its prefilter again, from a sample of the text in hand.
//!
//! That happens at the first long text, and then whenever searching has cost many times what
//! choosing does. So a wrong guess does not last, and a right one costs a vanishing share.

use alloc::sync::Arc;

use crate::costs::{
    self, HEAVIEST_RESAMPLING, LEAST_FIRST_SAMPLED_TEXT, LEAST_SAMPLED_TEXT, RESAMPLING_INTERVAL,
    RESAMPLING_STATES, SAMPLE_LEN,
};
use crate::prefilter::{Prefilter, Sample};
use crate::program::{Program, When};

#[derive(Default)]
pub(super) struct Resampler {
    /// This thread's own prefilter, if it has chosen one.
    pub(super) prefilter: Option<Arc<Prefilter>>,
    /// The cost of searching at which it next does, and how much that was after the last time.
    due: u64,
    interval: u64,
    /// The heap of its own prefilter.
    pub(super) heap_bytes: usize,
}

impl Resampler {
    /// Whether to learn from the text `ahead`, when searching has cost `spent` so far.
    #[inline(always)]
    pub(super) fn is_due(&self, program: &Program, spent: u64, ahead: usize) -> bool {
        match program.config.tuning.resample {
            When::Auto if self.interval == 0 => ahead >= LEAST_FIRST_SAMPLED_TEXT,
            When::Auto => spent >= self.due && ahead >= LEAST_SAMPLED_TEXT,
            When::Always => self.interval == 0 || spent >= self.due,
            When::Never => false,
        }
    }

    /// Says whether there is a new prefilter.
    #[cold]
    pub(super) fn resample(&mut self, program: &Program, spent: u64, text: &[u8]) -> bool {
        let is_first = self.interval == 0;
        self.interval =
            (2 * self.interval).clamp(*RESAMPLING_INTERVAL.start(), *RESAMPLING_INTERVAL.end());
        // A larger pattern takes longer to choose for, and so waits longer.
        let weight = 1 + u64::from(program.plan.states / RESAMPLING_STATES);
        let is_forced = program.config.tuning.resample == When::Always;
        self.due = spent.saturating_add(if is_forced { 1000 } else { self.interval * weight });
        let len = (self.interval / costs::INTERVAL_PER_SAMPLED_BYTE) as usize;
        let sample = || Sample::of(text, len.clamp(*SAMPLE_LEN.start(), *SAMPLE_LEN.end()));
        match program.built_prefilter() {
            _ if weight > HEAVIEST_RESAMPLING && !is_forced => return false,
            None => return program.prefilter(Some(&sample())).is_some(),
            Some(Some(shared)) if is_first && shared.is_sampled => return false,
            Some(_) => {}
        }
        let Some(prefilter) = program.new_prefilter(Some(&sample())) else { return false };
        self.heap_bytes = prefilter.heap_bytes();
        self.prefilter = Some(prefilter);
        true
    }
}
