//! The start and end of each group of a match.

use alloc::vec::Vec;
use core::ops::Range;

/// A slot that no thread has saved. As a signed number it is below every position.
pub(crate) const UNSET: usize = usize::MAX;

/// The slots that need no allocation. Few patterns of real programs have more.
const INLINE: usize = 10;

/// Slot `2n` is the start of group `n`, and slot `2n + 1` its end.
///
/// The tag and the count are whole words. Copying narrower ones would cause a store-forwarding
/// stall.
#[derive(Clone, Debug)]
#[repr(usize)]
pub(crate) enum Slots {
    Inline { groups: usize, values: [usize; INLINE] },
    Heap(Vec<usize>),
}

impl Slots {
    #[inline(always)]
    pub(crate) fn unset(groups: usize) -> Slots {
        match 2 * groups {
            ..=INLINE => Slots::Inline { groups, values: [UNSET; INLINE] },
            len => Slots::Heap(vec![UNSET; len]),
        }
    }

    /// The slots of a pattern whose only group is the whole match.
    #[inline(always)]
    pub(crate) fn whole(start: usize, end: usize) -> Slots {
        let mut values = [UNSET; INLINE];
        values[0] = start;
        values[1] = end;
        Slots::Inline { groups: 1, values }
    }

    #[inline(always)]
    fn values(&self) -> &[usize] {
        match self {
            Slots::Inline { groups, values } => &values[..INLINE.min(2 * *groups)],
            Slots::Heap(values) => values,
        }
    }

    /// The slots, and perhaps some more.
    #[inline(always)]
    fn values_mut(&mut self) -> &mut [usize] {
        match self {
            Slots::Inline { values, .. } => values,
            Slots::Heap(values) => values,
        }
    }

    #[inline(always)]
    pub(crate) fn groups(&self) -> usize {
        self.values().len() / 2
    }

    #[inline(always)]
    pub(crate) fn get(&self, group: usize) -> Option<(usize, usize)> {
        let &[start, end] = self.values().as_chunks().0.get(group)?;
        (end != UNSET).then_some((start, end))
    }

    /// Makes room for `groups`, and unsets them all. Gives their slots, and perhaps some more.
    #[inline(always)]
    pub(crate) fn clear(&mut self, groups: usize) -> &mut [usize] {
        match self {
            Slots::Heap(values) => {
                values.clear();
                values.resize(2 * groups, UNSET);
            }
            Slots::Inline { groups: count, values } if 2 * groups <= INLINE => {
                (*count, *values) = (groups, [UNSET; INLINE])
            }
            _ => *self = Slots::Heap(vec![UNSET; 2 * groups]),
        }
        self.values_mut()
    }

    /// Makes room for `groups`, sets group 0, and unsets the others.
    #[inline(always)]
    pub(crate) fn reset(&mut self, groups: usize, start: usize, end: usize) {
        self.clear(groups)[..2].copy_from_slice(&[start, end]);
    }

    /// Adds unset groups, up to this many in all.
    #[inline]
    pub(crate) fn extend(&mut self, all: usize) {
        match self {
            Slots::Inline { groups, .. } if 2 * all <= INLINE => *groups = all,
            Slots::Inline { values, .. } => {
                *self = Slots::Heap(values.to_vec());
                self.extend(all);
            }
            Slots::Heap(values) => values.resize(2 * all, UNSET),
        }
    }

    /// The least span that holds every group.
    pub(crate) fn extent(&self) -> Range<usize> {
        let set = || self.values().iter().copied().filter(|&value| value != UNSET);
        set().min().unwrap_or(0)..set().max().unwrap_or(0)
    }

    pub(crate) fn set(&mut self, group: usize, (start, end): (usize, usize)) {
        self.values_mut()[2 * group..][..2].copy_from_slice(&[start, end]);
    }

    /// Keeps only the first `kept` groups.
    pub(crate) fn truncate(&mut self, kept: usize) {
        match self {
            Slots::Inline { groups, values } => {
                *groups = kept;
                values[2 * kept..].fill(UNSET);
            }
            Slots::Heap(values) => values.truncate(2 * kept),
        }
    }

    /// Makes the offsets count from `origin`.
    pub(crate) fn shift(&mut self, origin: usize) {
        let set = self.values_mut().iter_mut().filter(|value| **value != UNSET);
        set.for_each(|value| *value -= origin);
    }

    /// Sets `slot` to `at`, unless it holds a later position.
    #[inline(always)]
    pub(super) fn save(&mut self, slot: usize, at: usize) {
        let value = &mut self.values_mut()[slot];
        *value = value.cast_signed().max(at.cast_signed()).cast_unsigned();
    }
}

impl Default for Slots {
    #[inline(always)]
    fn default() -> Slots {
        Slots::unset(0)
    }
}
