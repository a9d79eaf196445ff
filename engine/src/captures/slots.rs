//! The start and end of each group of a match.

/// A slot that no thread has saved.
pub(super) const UNSET: usize = usize::MAX;

/// Slot `2n` is the start of group `n`, and slot `2n + 1` its end.
#[derive(Clone, Debug, Default)]
pub(crate) struct Slots {
    /// All the ends and then all the starts. A lexer reads the ends to see which group took part.
    values: Vec<usize>,
    /// The first and the last group that may be set, besides group 0. A lexer sets one of dozens.
    dirty: (usize, usize),
}

impl Slots {
    pub(crate) fn unset(groups: usize) -> Slots {
        Slots { values: vec![UNSET; 2 * groups], dirty: (UNSET, 0) }
    }

    #[inline(always)]
    pub(crate) fn groups(&self) -> usize {
        self.values.len() / 2
    }

    #[inline(always)]
    pub(crate) fn get(&self, group: usize) -> Option<(usize, usize)> {
        let (ends, starts) = self.values.split_at(self.groups());
        let end = *ends.get(group)?;
        // No text is longer than `isize::MAX`, and a test of the sign suits vector code.
        (end.cast_signed() >= 0).then_some((starts.get(group).copied().unwrap_or(end), end))
    }

    /// Makes room for `groups`, sets group 0, and unsets the others.
    #[inline(always)]
    pub(crate) fn reset(&mut self, groups: usize, start: usize, end: usize) {
        if self.groups() != groups {
            *self = Slots::unset(groups);
        }
        let (ends, starts) = self.values.split_at_mut(groups);
        match std::mem::replace(&mut self.dirty, (UNSET, 0)) {
            (first, last) if first == last => (starts[first], ends[first]) = (UNSET, UNSET),
            (first, last) if first < last => {
                starts[first..=last].fill(UNSET);
                ends[first..=last].fill(UNSET);
            }
            _ => {}
        }
        (starts[0], ends[0]) = (start, end);
    }

    /// Makes the offsets count from `origin`.
    pub(crate) fn shift(&mut self, origin: usize) {
        self.values.iter_mut().filter(|value| **value != UNSET).for_each(|value| *value -= origin);
    }

    /// Takes the value of every slot from `slots`.
    #[inline(always)]
    pub(super) fn copy(&mut self, slots: &[usize]) {
        self.values.resize(slots.len(), UNSET);
        let (ends, starts) = self.values.split_at_mut(slots.len() / 2);
        for ((start, end), pair) in starts.iter_mut().zip(ends).zip(slots.as_chunks().0) {
            [*start, *end] = *pair;
        }
        self.dirty = (1, self.groups() - 1);
    }

    /// Sets `slot` to `at`, unless it holds a later position.
    #[inline(always)]
    pub(super) fn save(&mut self, slot: usize, at: usize) {
        let (group, before) = (slot / 2, (1 - slot % 2) * self.groups());
        let value = &mut self.values[before + group];
        *value = value.cast_signed().max(at.cast_signed()).cast_unsigned();
        self.dirty = (self.dirty.0.min(group), self.dirty.1.max(group));
    }
}
