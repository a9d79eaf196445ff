//! The sets of a pattern, as the backtracker tests one symbol against them.

use crate::alphabet::{ByteSet, Set, in_ranges, utf8, utf8_width};

/// A place in a program's list of classes.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct ClassId(pub(super) u16);

impl ClassId {
    #[inline(always)]
    pub(super) fn index(self) -> usize {
        self.0.into()
    }
}

pub(super) struct Class {
    /// The members that are one byte long.
    pub(super) bytes: ByteSet,
    pub(super) set: Set,
}

/// The characters of a class that are longer than a byte, roughly.
#[derive(Clone, Copy)]
pub(super) struct Wide {
    pub(super) first_bytes: ByteSet,
    pub(super) narrowest: u32,
}

impl Class {
    pub(super) fn new(set: &Set) -> Class {
        Class { bytes: set.single_bytes(), set: set.clone() }
    }

    pub(super) fn is_of_chars(&self) -> bool {
        matches!(self.set, Set::Chars(_))
    }

    /// Whether it has any member beyond ASCII.
    pub(super) fn has_others(&self) -> bool {
        self.is_of_chars() || !self.bytes.is_ascii()
    }

    /// Whether it has every byte beyond ASCII that a text can hold. With `is_utf8`, the text is
    /// valid.
    pub(super) fn has_all_others(&self, is_utf8: bool) -> bool {
        match &self.set {
            Set::Bytes(bytes) => *bytes | ByteSet::ASCII == !ByteSet::EMPTY,
            Set::Chars(ranges) => {
                is_utf8
                    && ranges
                        .last()
                        .is_some_and(|&(first, last)| first <= 0x80 && last == u32::from(char::MAX))
            }
        }
    }

    pub(super) fn wide(&self) -> Option<Wide> {
        let Set::Chars(ranges) = &self.set else { return None };
        let least = ranges.iter().find(|range| range.1 > 0x7F)?.0.max(0x80);
        let first_bytes =
            ByteSet::range(utf8::first_byte(least), utf8::first_byte(ranges.last()?.1));
        Some(Wide { first_bytes, narrowest: utf8_width(least) })
    }

    /// The length of the member that `text` starts with, if it starts with one. `recent` is a range
    /// of the class, which is tried first and kept up to date: the letters of one script are mostly
    /// in one range.
    #[inline(always)]
    pub(super) fn width_at(&self, text: &[u8], recent: &mut (u32, u32)) -> Option<usize> {
        let &first = text.first()?;
        let ranges = match &self.set {
            Set::Chars(ranges) if !first.is_ascii() => ranges,
            _ => return self.bytes.contains(first).then_some(1),
        };
        let (scalar, width) = utf8::decode(text)?;
        if !(recent.0..=recent.1).contains(&scalar) {
            let place = ranges.partition_point(|range| range.1 < scalar);
            *recent = *ranges.get(place).filter(|range| range.0 <= scalar)?;
        }
        Some(width)
    }

    /// Whether it has this character, which is beyond ASCII.
    pub(super) fn has_char(&self, scalar: u32) -> bool {
        matches!(&self.set, Set::Chars(ranges) if in_ranges(ranges, scalar))
    }
}

/// A range with no members, for a first call of [`Class::width_at`].
pub(super) const NO_RANGE: (u32, u32) = (1, 0);
