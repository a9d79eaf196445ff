//! Filters that learn: a thread chooses its filter again, from a sample of the text in hand.
//!
//! That happens at the first long text, and then whenever searching has cost many times what
//! choosing does. So a wrong guess does not last, and a right one costs a vanishing share.

use alloc::sync::Arc;

use crate::costs::{
    self, FIRST_LESSON_TEXT, HEAVIEST_LESSON, LESSON_INTERVAL, LESSON_STATES, LESSON_TEXT,
    SAMPLE_LEN,
};
use crate::filter::{Filter, Sample};
use crate::program::{Program, When};

#[derive(Default)]
pub(super) struct Learned {
    /// This thread's own filter, if it has chosen one.
    pub(super) filter: Option<Arc<Filter>>,
    /// The cost of searching at which it next does, and how much that was after the last time.
    due: u64,
    interval: u64,
    /// The heap of its own filter.
    pub(super) heap_bytes: usize,
}

impl Learned {
    /// Whether to learn from the text `ahead`, when searching has cost `spent` so far.
    #[inline(always)]
    pub(super) fn is_due(&self, program: &Program, spent: u64, ahead: usize) -> bool {
        match program.config.tuning.learn {
            When::Auto if self.interval == 0 => ahead >= FIRST_LESSON_TEXT,
            When::Auto => spent >= self.due && ahead >= LESSON_TEXT,
            When::Always => self.interval == 0 || spent >= self.due,
            When::Never => false,
        }
    }

    /// Says whether there is a new filter.
    #[cold]
    pub(super) fn learn(&mut self, program: &Program, spent: u64, text: &[u8]) -> bool {
        let is_first = self.interval == 0;
        self.interval = (2 * self.interval).clamp(*LESSON_INTERVAL.start(), *LESSON_INTERVAL.end());
        // A larger pattern takes longer to choose for, and so waits longer.
        let weight = 1 + u64::from(program.plan.states / LESSON_STATES);
        let is_forced = program.config.tuning.learn == When::Always;
        self.due = spent.saturating_add(if is_forced { 1000 } else { self.interval * weight });
        let len = (self.interval / costs::INTERVAL_PER_SAMPLED_BYTE) as usize;
        let sample = || Sample::of(text, len.clamp(*SAMPLE_LEN.start(), *SAMPLE_LEN.end()));
        match program.built_filter() {
            _ if weight > HEAVIEST_LESSON && !is_forced => return false,
            None => return program.filter(Some(&sample())).is_some(),
            Some(Some(shared)) if is_first && shared.is_learned => return false,
            Some(_) => {}
        }
        let Some(filter) = program.new_filter(Some(&sample())) else { return false };
        self.heap_bytes = filter.heap_bytes();
        self.filter = Some(filter);
        true
    }
}
