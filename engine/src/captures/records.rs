//! What each transition of a capture pass does to the threads: where each came from, and the slots
//! that it saved on the way.

use alloc::vec::Vec;

use super::Slots;
use crate::dfa::{Cache, SideTable, reserve};
use crate::nfa::{SaveId, StepMatch, Stepper};

/// Where a record starts in [`Records::words`].
#[derive(Clone, Copy, Default)]
pub(super) struct RecordId(pub(super) u32);

/// A record is a list of pairs, each a parent thread and the last save on the way from it. The
/// first pair is for the match, and from this word on there is one for each new thread. A save is a
/// pair too: a slot, and the save before it.
const THREADS: usize = 2;

#[derive(Default)]
pub(super) struct Records {
    words: Vec<u32>,
    /// How many words belong to transitions of the table. The rest are *loose*: they are of
    /// simulated steps, and last for one stretch of the history.
    kept: usize,
    pub(super) by_slot: SideTable<RecordId>,
}

impl Records {
    pub(super) fn loose_words(&self) -> usize {
        self.words.len() - self.kept
    }

    #[inline]
    pub(super) fn drop_loose(&mut self) {
        self.words.truncate(self.kept);
    }

    /// Applies the saves of the thread that matched at `at`, and says which thread it was before.
    #[inline(always)]
    pub(super) fn visit_winner(&self, record: RecordId, at: usize, slots: &mut Slots) -> usize {
        self.visit(record.0 as usize, at, slots)
    }

    /// The same for a `thread` that went on.
    #[inline(always)]
    pub(super) fn visit_thread(
        &self,
        record: RecordId,
        thread: usize,
        at: usize,
        slots: &mut Slots,
    ) -> usize {
        self.visit(record.0 as usize + THREADS + 2 * thread, at, slots)
    }

    #[inline(always)]
    fn visit(&self, place: usize, at: usize, slots: &mut Slots) -> usize {
        let pair = |place: usize| (self.words[place] as usize, self.words[place + 1]);
        let (parent, mut save) = pair(place);
        while save != SaveId::NONE.0 {
            let (slot, before) = pair(save as usize);
            slots.save(slot, at);
            save = before;
        }
        parent
    }

    /// Writes a loose record of the step that `stepper` has just taken, and uses up its saves.
    pub(super) fn write(&mut self, stepper: &mut Stepper, outcome: Option<StepMatch>) -> RecordId {
        let (words, saves) = (&mut self.words, &mut stepper.closure.saves);
        let start = words.len();
        reserve(words, THREADS + 2 * (stepper.parents.len() + saves.len()));
        let winner = outcome.map_or((0, SaveId::NONE), |outcome| outcome.parent);
        for &(parent, save) in core::iter::once(&winner).chain(&stepper.parents) {
            words.extend([parent, save.0]);
        }
        // Only the saves that some thread passed are copied. Each leaves its new place behind.
        const COPIED: u32 = u32::MAX;
        for mut link in (start + 1..words.len()).step_by(2) {
            // Invariant: `words[link]` still counts in `saves`, and all links before it in `words`.
            while let Some(save) = saves.get_mut(words[link] as usize) {
                if save.0 == COPIED {
                    words[link] = save.1.0;
                    break;
                }
                words[link] = words.len() as u32;
                words.extend([save.0, save.1.0]);
                *save = (COPIED, SaveId(words[link]));
                link = words.len() - 1;
            }
        }
        RecordId(start as u32)
    }

    /// Makes the last `record` that of the transition at `slot`.
    pub(super) fn keep(&mut self, record: RecordId, slot: usize, cache: &mut Cache) {
        self.by_slot.set(slot, record, cache);
        cache.charge(4 * self.loose_words());
        self.kept = self.words.len();
    }

    /// Frees the room for loose records if it is over `most` bytes, and gives the bytes of what
    /// stays.
    pub(super) fn trim(&mut self, most: usize) -> usize {
        let spare_bytes = |words: &Vec<u32>| 4 * (words.capacity() - self.kept);
        if spare_bytes(&self.words) > most.max(2 * self.kept) {
            self.words.truncate(self.kept);
            self.words.shrink_to_fit();
        }
        spare_bytes(&self.words)
    }
}
