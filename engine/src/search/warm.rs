//! Decides when a regex has been asked about enough short texts to build its [`Recognizer`].

use alloc::sync::Arc;
use alloc::vec::Vec;

use crate::costs::{self, LESSON_STATES, LONGEST_TABLE_TEXT, SAMPLED_SHORT_TEXT};
use crate::dfa::Meters;
use crate::filter::Sample;
use crate::program::{Program, Route, When};
use crate::short::Recognizer;

/// What one thread has seen of short texts.
#[derive(Default)]
pub(super) struct WarmUp {
    calls: usize,
    matched: usize,
    /// Texts that had no match. They are the ones that a filter is for.
    misses: Vec<u8>,
}

impl WarmUp {
    pub(super) fn heap_bytes(&self) -> usize {
        self.misses.capacity()
    }

    /// Notes a call of `is_match`, and says whether it is time to build.
    #[inline]
    pub(super) fn note(&mut self, program: &Program, text: &[u8], is_match: bool) -> bool {
        let when = program.config.tuning.short;
        if when == When::Never
            || program.plan.traits.asks > 0
            || text.len() > LONGEST_TABLE_TEXT && program.plan.route == Route::Anywhere
        {
            return false;
        }
        self.calls += 1;
        self.matched += usize::from(is_match);
        // A regex that is used once or twice keeps no sample.
        let is_sampled = self.calls > costs::CALLS_BEFORE_TABLE / 4 || when == When::Always;
        if is_sampled
            && !is_match
            && program.plan.route == Route::Anywhere
            && self.misses.len() < SAMPLED_SHORT_TEXT
        {
            self.misses.extend_from_slice(text);
        }
        let transitions = (program.plan.states as usize).saturating_mul(program.alphabet().len());
        when == When::Always
            || self.calls
                >= costs::CALLS_BEFORE_TABLE
                    + transitions.min(costs::TABLE_TRANSITIONS) / costs::TRANSITIONS_PER_CALL
    }

    #[cold]
    pub(super) fn finish(self, program: &Program, meters: &Meters) -> Recognizer {
        let has_sample = self.misses.len() >= SAMPLED_SHORT_TEXT / 16
            || program.config.tuning.learn == When::Always;
        let filter = match program.plan.route {
            Route::FromStart | Route::FromEnd | Route::FromAnchor => None,
            Route::Anywhere if program.plan.states < 8 * LESSON_STATES => program
                .new_trimmed_filter(
                    has_sample.then(|| Sample::of(&self.misses, SAMPLED_SHORT_TEXT)).as_ref(),
                ),
            Route::Anywhere => program.filter(None).map(Arc::clone),
        };
        Recognizer::new(program, meters, filter, 2 * self.matched > self.calls)
    }
}
