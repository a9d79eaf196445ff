//! Resampling: a thread chooses its prefilter again, from a sample of the text in hand.
//!
//! The best literal to look for depends on the text. In `foo\s*=`, the `=` is rare in prose and
//! common in source code. So the first long text is sampled, and later ones whenever searching has
//! cost many times what choosing does. A wrong choice then does not last, and a right one costs a
//! vanishing share of the time.

use alloc::sync::Arc;

use super::policy::Backoff;
use crate::costs::{
    self, HEAVIEST_RESAMPLING, LEAST_FIRST_SAMPLED_TEXT, LEAST_SAMPLED_TEXT, RESAMPLING_INTERVAL,
    RESAMPLING_STATES, SAMPLE_LEN,
};
use crate::prefilter::{Prefilter, Sample};
use crate::program::{Program, When};
use crate::trace::{self, Path};

/// The interval where a test forces resampling.
const FORCED_INTERVAL: u64 = 1000;

#[derive(Default)]
pub(super) struct Resampler {
    /// This thread's own prefilter, which it uses in place of the shared one.
    pub(super) prefilter: Option<Arc<Prefilter>>,
    /// The heap of that prefilter.
    pub(super) heap_bytes: usize,
    backoff: Backoff,
}

impl Resampler {
    /// Whether to sample the `ahead` bytes that are left, when searching has cost `spent` so far.
    #[inline(always)]
    pub(super) fn is_due(&self, program: &Program, spent: u64, ahead: usize) -> bool {
        match program.config.tuning.resample {
            When::Auto if self.is_first() => ahead >= LEAST_FIRST_SAMPLED_TEXT,
            When::Auto => self.backoff.is_over(spent) && ahead >= LEAST_SAMPLED_TEXT,
            When::Always => self.backoff.is_over(spent),
            When::Never => false,
        }
    }

    #[inline(always)]
    fn is_first(&self) -> bool {
        self.backoff.last_pause() == 0
    }

    /// Chooses a prefilter for `text`, and says whether there is a new one. The first choice of all
    /// becomes the shared prefilter.
    #[cold]
    pub(super) fn resample(&mut self, program: &Program, spent: u64, text: &[u8]) -> bool {
        let is_first = self.is_first();
        self.backoff.back_off(spent, RESAMPLING_INTERVAL);
        let interval = self.backoff.last_pause();
        // To choose for a larger pattern takes longer, so it is done less often.
        let weight = 1 + u64::from(program.plan.states / RESAMPLING_STATES);
        let is_forced = program.config.tuning.resample == When::Always;
        self.backoff.wait(spent, if is_forced { FORCED_INTERVAL } else { interval * weight });
        if weight > HEAVIEST_RESAMPLING && !is_forced {
            return false;
        }
        if is_first && program.built_prefilter().is_some_and(|shared| shared.is_sampled) {
            return false;
        }
        trace::note(Path::Resampling);
        let len = (interval / costs::INTERVAL_PER_SAMPLED_BYTE) as usize;
        let sample = Sample::of(text, len.clamp(*SAMPLE_LEN.start(), *SAMPLE_LEN.end()));
        if !program.has_chosen_prefilter() {
            return program.prefilter(Some(&sample)).is_some();
        }
        let Some(prefilter) = program.new_prefilter(Some(&sample)) else { return false };
        self.heap_bytes = prefilter.heap_bytes();
        self.prefilter = Some(prefilter);
        true
    }
}
