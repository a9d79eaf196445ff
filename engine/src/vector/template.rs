//! The tests that a [`Window`](super::Window) can make, as plain data: a class for a run, and a
//! template of several bytes in a row. The backtracker's steps consist of them.

use super::kernels::add_to_columns;
use crate::alphabet::ByteSet;

/// Any set of ASCII bytes, with either all of the other bytes or none.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct AsciiClass {
    /// For each low nibble, a bit for each high nibble of ASCII with which it is listed.
    pub(super) columns: [u8; 16],
    /// All ones if the members are the bytes that are not listed, and otherwise zero.
    pub(super) negation: u32,
}

impl AsciiClass {
    pub(crate) fn new(members: ByteSet, takes_all_others: bool) -> AsciiClass {
        let listed = if takes_all_others { !members } else { members };
        let mut columns = [0; 16];
        for high in 0..8 {
            add_to_columns(&mut columns, listed.row(high), 1 << high);
        }
        AsciiClass { columns, negation: if takes_all_others { !0 } else { 0 } }
    }

    /// The class of just `members`, if there is one.
    pub(crate) fn exactly(members: ByteSet) -> Option<AsciiClass> {
        let takes_all_others = (!members).is_ascii();
        (members.is_ascii() || takes_all_others).then(|| AsciiClass::new(members, takes_all_others))
    }

    #[inline(always)]
    pub(crate) fn contains(&self, byte: u8) -> bool {
        let is_listed = u32::from(self.columns[usize::from(byte & 15)]) >> (byte >> 4) & 1 != 0;
        is_listed == (self.negation == 0)
    }
}

/// The bytes that lie in a range once some bits are set: `[0-9]`, or with `0x20` set, `[a-zA-Z]`.
#[derive(Clone, Copy)]
pub(crate) struct Span {
    ignored: u8,
    low: u8,
    width: u8,
}

impl Span {
    /// The span of just `set`, if there is one.
    #[inline]
    fn of(set: ByteSet) -> Option<Span> {
        let (first, last) = (set.first()?, set.last()?);
        if first == last || set == ByteSet::range(first, last) {
            return Some(Span { ignored: 0, low: first, width: last - first });
        }
        let (low, last_capital) = (first | 0x20, last & !0x20);
        let is_both_cases = first >> 5 == 2
            && last >> 5 == 3
            && low <= last
            && set == ByteSet::range(first, last_capital) | ByteSet::range(low, last);
        is_both_cases.then(|| Span { ignored: 0x20, low, width: last - low })
    }
}

/// A test of one byte.
#[derive(Clone, Copy)]
pub(crate) enum Lane {
    Span(Span),
    Class(AsciiClass),
}

impl Lane {
    /// The lane that admits just `set`, if there is one and the set is not empty.
    #[inline]
    pub(crate) fn of(set: ByteSet) -> Option<Lane> {
        let class = || AsciiClass::exactly(set).filter(|_| !set.is_empty());
        Span::of(set).map(Lane::Span).or_else(|| class().map(Lane::Class))
    }
}

/// A [`Lane`] for each of some bytes in a row, which a few vector operations test. It has room for
/// one class.
#[derive(Clone, Copy)]
pub(crate) struct Template {
    pub(super) ignored: [u8; Template::LANES],
    pub(super) low: [u8; Template::LANES],
    pub(super) width: [u8; Template::LANES],
    pub(super) class: AsciiClass,
    /// A bit for each lane that tests the class.
    pub(super) class_lanes: u16,
}

impl Template {
    pub(crate) const LANES: usize = 16;

    /// No lane is in use, so each admits any byte.
    pub(crate) fn empty() -> Template {
        Template {
            ignored: [0; 16],
            low: [0; 16],
            width: [0xFF; 16],
            class: AsciiClass::default(),
            class_lanes: 0,
        }
    }

    /// Says whether there was room for `lane` at `index`.
    pub(crate) fn set_lane(&mut self, index: usize, lane: Lane) -> bool {
        match lane {
            _ if index >= Template::LANES => return false,
            Lane::Class(class) if self.class_lanes != 0 && self.class != class => return false,
            Lane::Class(class) => {
                self.class = class;
                self.class_lanes |= 1 << index;
            }
            Lane::Span(span) => {
                self.ignored[index] = span.ignored;
                self.low[index] = span.low;
                self.width[index] = span.width;
            }
        }
        true
    }

    #[inline(always)]
    pub(crate) fn admits(&self, index: usize, byte: u8) -> bool {
        (byte | self.ignored[index]).wrapping_sub(self.low[index]) <= self.width[index]
            && (self.class_lanes >> index & 1 == 0 || self.class.contains(byte))
    }
}
