//! The start and end of each group of a match.

/// A slot that no thread has saved. As a signed number it is below every position.
pub(super) const UNSET: usize = usize::MAX;

/// Slot `2n` is the start of group `n`, and slot `2n + 1` its end.
#[derive(Clone, Debug, Default)]
pub(crate) struct Slots(Vec<usize>);

impl Slots {
    pub(crate) fn unset(groups: usize) -> Slots {
        Slots(vec![UNSET; 2 * groups])
    }

    #[inline(always)]
    pub(crate) fn groups(&self) -> usize {
        self.0.len() / 2
    }

    #[inline(always)]
    pub(crate) fn get(&self, group: usize) -> Option<(usize, usize)> {
        let &[start, end] = self.0.as_chunks().0.get(group)?;
        (end != UNSET).then_some((start, end))
    }

    /// Makes room for `groups`, sets group 0, and unsets the others.
    #[inline(always)]
    pub(crate) fn reset(&mut self, groups: usize, start: usize, end: usize) {
        self.0.clear();
        self.0.resize(2 * groups, UNSET);
        self.0[..2].copy_from_slice(&[start, end]);
    }

    /// Makes the offsets count from `origin`.
    pub(crate) fn shift(&mut self, origin: usize) {
        self.0.iter_mut().filter(|value| **value != UNSET).for_each(|value| *value -= origin);
    }

    /// Takes the value of every slot from `slots`.
    #[inline(always)]
    pub(super) fn copy(&mut self, slots: &[usize]) {
        slots.clone_into(&mut self.0);
    }

    /// Sets `slot` to `at`, unless it holds a later position.
    #[inline(always)]
    pub(super) fn save(&mut self, slot: usize, at: usize) {
        let value = &mut self.0[slot];
        *value = value.cast_signed().max(at.cast_signed()).cast_unsigned();
    }
}
