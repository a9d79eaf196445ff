//! Builds a regex's [`Recognizer`], once `is_match` has been promoted and a few more calls have shown its texts.

use alloc::boxed::Box;
use alloc::sync::Arc;
use alloc::vec::Vec;

use super::light::Outcome;
use super::promotion::Call;
use super::{Matcher, Place};
use crate::costs::{
    LESSON_STATES, LONGEST_TABLE_TEXT, NEAR_TEXT, SAMPLED_CALLS, SAMPLED_SHORT_TEXT,
};
use crate::dfa::Meters;
use crate::filter::Sample;
use crate::program::{Program, Route, When};
use crate::short::Recognizer;

/// What those calls have shown.
#[derive(Default)]
pub(super) struct WarmUp {
    calls: usize,
    matched: usize,
    bytes: usize,
    /// Texts that had no match. They are the ones that a filter is for.
    misses: Vec<u8>,
}

impl Matcher {
    /// Whether a table is due and could have answered this call.
    #[inline(always)]
    pub(super) fn is_earning_table(&self, text: &[u8], from: usize) -> bool {
        self.recognizer.get().is_none()
            && self.accounts.is_promoted(Call::IsMatch)
            && from == 0
            && self.pattern.is_linear()
            && (text.len() <= LONGEST_TABLE_TEXT || self.pattern.plan.route != Route::Anywhere)
            && self.pattern.config.tuning.short != When::Never
            && self.heavy().program.plan.traits.asks == 0
    }

    /// Answers `is_match` without a cache if it can, since the table may make one needless, and notes the call.
    #[cold]
    pub(super) fn is_match_for_sample(&self, text: &[u8], place: Place) -> bool {
        let is_match = match self.backtrack_regardless(Call::IsMatch, text, place, None, &mut 0) {
            Outcome::Match(..) => true,
            Outcome::NoMatch => false,
            Outcome::Open(place) => self.is_match_by_loop(text, place.start()),
        };
        self.note_for_table(text, is_match)
    }

    /// Gives back `is_match`.
    #[cold]
    pub(super) fn note_for_table(&self, text: &[u8], is_match: bool) -> bool {
        let heavy = self.heavy();
        if let Some(warm_up) =
            heavy.warm_up.with(|warm_up| warm_up.note(&heavy.program, text, is_match))
        {
            self.recognizer.get_or_init(|| Box::new(warm_up.finish(&heavy.program, &heavy.meters)));
        }
        is_match
    }
}

impl WarmUp {
    pub(super) fn heap_bytes(&self) -> usize {
        self.misses.capacity()
    }

    /// Notes a call. Gives up all that it has noted, if that is enough.
    fn note(&mut self, program: &Program, text: &[u8], is_match: bool) -> Option<WarmUp> {
        self.calls += 1;
        self.matched += usize::from(is_match);
        self.bytes = self.bytes.saturating_add(text.len());
        let has_filter = program.plan.route == Route::Anywhere;
        if has_filter
            && !is_match
            && self.misses.len() < SAMPLED_SHORT_TEXT
            && !self.misses.ends_with(text)
        {
            self.misses.extend_from_slice(text);
        }
        let is_enough = !has_filter
            || self.calls >= SAMPLED_CALLS
            || program.config.tuning.short == When::Always;
        is_enough.then(|| core::mem::take(self))
    }

    fn finish(self, program: &Program, meters: &Meters) -> Recognizer {
        let has_sample = self.misses.len() >= SAMPLED_SHORT_TEXT / 16
            || program.config.tuning.learn == When::Always;
        let sample = has_sample.then(|| Sample::of(&self.misses, SAMPLED_SHORT_TEXT));
        let filter = match program.plan.route {
            Route::FromStart | Route::FromEnd | Route::FromAnchor => None,
            Route::Anywhere if program.plan.states < 8 * LESSON_STATES => {
                program.new_trimmed_filter(sample.as_ref())
            }
            Route::Anywhere => program.filter(None).map(Arc::clone),
        };
        // A filter that is quick also gets to a match sooner than the table, unless the text is short.
        let has_far_matches = self.bytes / self.calls > 2 * NEAR_TEXT
            && filter.as_ref().is_some_and(|filter| filter.is_quick());
        Recognizer::new(program, meters, filter, 2 * self.matched > self.calls && !has_far_matches)
    }
}
