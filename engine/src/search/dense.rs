//! Builds a regex's [`DenseDfa`], once `is_match` has been promoted. The next few calls are watched
//! first, since their texts are the sample by which its prefilter is chosen.

use alloc::boxed::Box;
use alloc::sync::Arc;
use alloc::vec::Vec;

use super::backtracking::Outcome;
use super::promotion::CallKind;
use super::{Anchoring, Matcher};
use crate::costs::{
    LEAST_SAMPLED_SHORT_TEXT, LONGEST_TABLE_TEXT, MOST_STATES_FOR_OWN_PREFILTER, NEAR_TEXT,
    SAMPLED_CALLS, SAMPLED_SHORT_TEXT,
};
use crate::dense::DenseDfa;
use crate::dfa::Meters;
use crate::prefilter::Sample;
use crate::program::{PatternAnchor, Program, When};

/// What those calls have shown.
#[derive(Default)]
pub(super) struct WarmUp {
    calls: usize,
    matched: usize,
    bytes: usize,
    /// The texts that had no match. Those are the ones that a prefilter is for.
    misses: Vec<u8>,
}

impl Matcher {
    /// Whether a dense DFA is due, and could have answered this call.
    #[inline(always)]
    pub(super) fn is_earning_dense_dfa(&self, text: &[u8], from: usize) -> bool {
        self.dense_dfa.get().is_none()
            && self.accounts.is_promoted(CallKind::IsMatch)
            && from == 0
            && self.pattern.is_linear()
            && (text.len() <= LONGEST_TABLE_TEXT || self.pattern.plan.anchor != PatternAnchor::None)
            && self.pattern.config.tuning.dense_dfa != When::Never
            && self.automata().program.plan.traits.look_around_depth == 0
    }

    /// Answers `is_match` and notes the call. It tries the backtracker first, since the dense DFA
    /// may make a lazy one needless.
    #[cold]
    pub(super) fn is_match_for_sample(&self, text: &[u8], anchoring: Anchoring) -> bool {
        let is_match =
            match self.backtrack_regardless(CallKind::IsMatch, text, anchoring, None, &mut 0) {
                Outcome::Match(..) => true,
                Outcome::NoMatch => false,
                Outcome::Open(anchoring) => self.is_match_by_loop(text, anchoring.start()),
            };
        self.note_for_dense_dfa(text, is_match)
    }

    /// Notes a call, builds the dense DFA if that was the last one needed, and gives back
    /// `is_match`.
    #[cold]
    pub(super) fn note_for_dense_dfa(&self, text: &[u8], is_match: bool) -> bool {
        let automata = self.automata();
        if let Some(warm_up) =
            automata.warm_up.with(|warm_up| warm_up.note(&automata.program, text, is_match))
        {
            self.dense_dfa
                .get_or_init(|| Box::new(warm_up.finish(&automata.program, &automata.meters)));
        }
        is_match
    }
}

impl WarmUp {
    pub(super) fn heap_bytes(&self) -> usize {
        self.misses.capacity()
    }

    /// Notes a call. Once it has seen enough, it hands over all that it has noted.
    fn note(&mut self, program: &Program, text: &[u8], is_match: bool) -> Option<WarmUp> {
        self.calls += 1;
        self.matched += usize::from(is_match);
        self.bytes = self.bytes.saturating_add(text.len());
        let has_prefilter = program.plan.anchor == PatternAnchor::None;
        if has_prefilter
            && !is_match
            && self.misses.len() < SAMPLED_SHORT_TEXT
            && !self.misses.ends_with(text)
        {
            self.misses.extend_from_slice(text);
        }
        let is_enough = !has_prefilter
            || self.calls >= SAMPLED_CALLS
            || program.config.tuning.dense_dfa == When::Always;
        is_enough.then(|| core::mem::take(self))
    }

    fn finish(self, program: &Program, meters: &Meters) -> DenseDfa {
        let has_sample = self.misses.len() >= LEAST_SAMPLED_SHORT_TEXT
            || program.config.tuning.resample == When::Always;
        let sample = has_sample.then(|| Sample::of(&self.misses, SAMPLED_SHORT_TEXT));
        let prefilter = match program.plan.anchor {
            PatternAnchor::TextStart | PatternAnchor::TextEnd | PatternAnchor::SearchStart => None,
            PatternAnchor::None if program.plan.states < MOST_STATES_FOR_OWN_PREFILTER => {
                program.new_trimmed_prefilter(sample.as_ref())
            }
            PatternAnchor::None => program.prefilter(None).map(Arc::clone),
        };
        // A quick prefilter also gets to a match sooner than the dense DFA, unless the text is very
        // short.
        let has_far_matches = self.bytes / self.calls > 2 * NEAR_TEXT
            && prefilter.as_ref().is_some_and(|prefilter| prefilter.is_quick());
        let mostly_matches = 2 * self.matched > self.calls;
        DenseDfa::new(program, meters, prefilter, mostly_matches && !has_far_matches)
    }
}
