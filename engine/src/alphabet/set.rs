//! Sets of bytes and sets of characters: the labels of a pattern before they become classes.

use alloc::borrow::Cow;
use alloc::vec::Vec;
use core::fmt;
use core::hash::{Hash, Hasher};
use core::ops::{BitAnd, BitOr, BitOrAssign, Not};

use hashbrown::HashSet;

use crate::heap::capacity_bytes;

/// Sorted, disjoint, inclusive ranges of scalar values. Those of large classes are shared by all
/// patterns.
pub(crate) type CharRanges = Cow<'static, [(u32, u32)]>;

/// What one step of a pattern consumes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Set {
    /// One byte. Sets of ASCII characters always take this form.
    Bytes(ByteSet),
    /// One character in UTF-8. At least one member is not ASCII.
    Chars(CharRanges),
}

/// A few ranges are enough to tell large classes apart, and hundreds would take a microsecond.
impl Hash for Set {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        match self {
            Set::Bytes(bytes) => bytes.hash(hasher),
            Set::Chars(ranges) => {
                (ranges.len(), &ranges[..ranges.len().min(16)], ranges.last()).hash(hasher)
            }
        }
    }
}

/// An index into a pattern's list of distinct sets.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct SetId(pub(crate) u32);

impl Set {
    pub(crate) fn members(&self) -> u32 {
        match self {
            Set::Bytes(bytes) => bytes.len() as u32,
            Set::Chars(ranges) => ranges.iter().map(|(first, last)| last - first + 1).sum(),
        }
    }

    pub(crate) fn of_chars(ranges: CharRanges) -> Set {
        if ranges.last().is_some_and(|&(_, last)| last > 0x7F) {
            return Set::Chars(ranges);
        }
        Set::Bytes(ascii_in(&ranges))
    }

    /// `None` if some have characters beyond ASCII and others such bytes.
    pub(crate) fn union(sets: &[&Set]) -> Option<Set> {
        let (mut bytes, mut ranges) = (ByteSet::EMPTY, Vec::new());
        let mut seen = HashSet::new();
        for set in sets {
            match set {
                Set::Bytes(own) => bytes |= *own,
                Set::Chars(own) if seen.insert(own.as_ptr()) => ranges.extend_from_slice(own),
                Set::Chars(_) => {}
            }
        }
        if ranges.is_empty() {
            return Some(Set::Bytes(bytes));
        }
        ranges.extend(bytes.ranges().map(|(first, last)| (u32::from(first), u32::from(last))));
        merge_ranges(&mut ranges);
        bytes.is_ascii().then(|| Set::Chars(ranges.into()))
    }

    /// The members that are one byte long.
    pub(crate) fn single_bytes(&self) -> ByteSet {
        match self {
            Set::Bytes(bytes) => *bytes,
            Set::Chars(ranges) => ascii_in(ranges),
        }
    }

    /// Less what all patterns share.
    pub(crate) fn heap_bytes(&self) -> usize {
        match self {
            Set::Chars(Cow::Owned(ranges)) => capacity_bytes(ranges),
            _ => 0,
        }
    }

    /// The fewest and the most bytes that a member takes.
    pub(crate) fn widths(&self) -> (u32, u32) {
        match self {
            Set::Bytes(_) => (1, 1),
            Set::Chars(ranges) => (utf8_width(ranges[0].0), utf8_width(ranges[ranges.len() - 1].1)),
        }
    }

    /// This set without the single byte `byte`.
    pub(crate) fn without(self, byte: u8) -> Set {
        match self {
            Set::Bytes(bytes) => Set::Bytes(bytes & !ByteSet::single(byte)),
            Set::Chars(ranges) if byte.is_ascii() => {
                let hole = u32::from(byte);
                let parts = ranges.iter().flat_map(|&(first, last)| {
                    let below = (first < hole).then(|| (first, last.min(hole - 1)));
                    below.into_iter().chain((last > hole).then(|| (first.max(hole + 1), last)))
                });
                Set::Chars(parts.collect())
            }
            chars => chars,
        }
    }
}

/// Sorts inclusive ranges, and joins those that touch.
pub(crate) fn merge_ranges(ranges: &mut Vec<(u32, u32)>) {
    crate::sort::sort(ranges);
    ranges.dedup_by(|next, kept| {
        let touches = next.0 <= kept.1 + 1;
        kept.1 = if touches { kept.1.max(next.1) } else { kept.1 };
        touches
    });
    ranges.shrink_to_fit();
}

fn ascii_in(ranges: &[(u32, u32)]) -> ByteSet {
    let ascii = ranges.iter().take_while(|range| range.0 < 0x80);
    ascii.fold(ByteSet::EMPTY, |all, &(first, last)| {
        all | ByteSet::range(first as u8, last.min(0x7F) as u8)
    })
}

pub(crate) fn utf8_width(scalar: u32) -> u32 {
    1 + u32::from(scalar > 0x7F) + u32::from(scalar > 0x7FF) + u32::from(scalar > 0xFFFF)
}

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(crate) struct ByteSet([u64; 4]);

impl ByteSet {
    pub(crate) const EMPTY: ByteSet = ByteSet([0; 4]);
    pub(crate) const ALL: ByteSet = ByteSet([!0; 4]);
    pub(crate) const ASCII: ByteSet = ByteSet([!0, !0, 0, 0]);
    pub(crate) const CONTINUATION: ByteSet = ByteSet([0, 0, !0, 0]);
    /// `[0-9A-Z_a-z]`
    pub(crate) const WORD: ByteSet = ByteSet([0x03FF << 48, 0x07FF_FFFE_87FF_FFFE, 0, 0]);

    pub(crate) fn single(byte: u8) -> ByteSet {
        let mut set = ByteSet::EMPTY;
        set.insert(byte);
        set
    }

    pub(crate) fn range(first: u8, last: u8) -> ByteSet {
        let below = |limit: usize, word: usize| match limit.saturating_sub(word * 64) {
            64.. => !0,
            bits => (1u64 << bits) - 1,
        };
        let end = usize::from(last) + 1;
        ByteSet(core::array::from_fn(|word| below(end, word) & !below(first.into(), word)))
    }

    pub(crate) fn insert(&mut self, byte: u8) {
        self.0[usize::from(byte >> 6)] |= 1 << (byte & 63);
    }

    #[inline]
    pub(crate) fn contains(&self, byte: u8) -> bool {
        self.0[usize::from(byte >> 6)] >> (byte & 63) & 1 != 0
    }

    pub(crate) fn first(&self) -> Option<u8> {
        let word = self.0.iter().position(|&word| word != 0)?;
        Some((word * 64) as u8 + self.0[word].trailing_zeros() as u8)
    }

    pub(crate) fn last(&self) -> Option<u8> {
        let word = self.0.iter().rposition(|&word| word != 0)?;
        Some((word * 64) as u8 + self.0[word].ilog2() as u8)
    }

    pub(crate) fn len(&self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    pub(crate) fn is_empty(&self) -> bool {
        *self == ByteSet::EMPTY
    }

    pub(crate) fn is_ascii(&self) -> bool {
        self.0[2] | self.0[3] == 0
    }

    /// The low nibbles of the members whose high nibble is `high`, as bits.
    pub(crate) fn row(&self, high: usize) -> u16 {
        (self.0[high / 4] >> (high % 4 * 16)) as u16
    }

    pub(crate) fn from_rows(rows: [u16; 16]) -> ByteSet {
        let word = |rows: &[u16]| rows.iter().rfold(0, |word, &row| word << 16 | u64::from(row));
        ByteSet(core::array::from_fn(|at| word(&rows[at * 4..][..4])))
    }

    pub(crate) fn iter(self) -> impl Iterator<Item = u8> {
        (0..4).flat_map(move |word| bits(self.0[word]).map(move |bit| (word * 64 + bit) as u8))
    }

    /// The members as maximal inclusive ranges.
    pub(crate) fn ranges(self) -> impl Iterator<Item = (u8, u8)> {
        let mut members = self.iter().peekable();
        core::iter::from_fn(move || {
            let first = members.next()?;
            let mut last = first;
            while let Some(next) = members.next_if(|&next| next - 1 == last) {
                last = next;
            }
            Some((first, last))
        })
    }
}

/// The positions of the set bits of `word`, lowest first.
#[inline]
pub(crate) fn bits(mut word: u64) -> impl Iterator<Item = usize> {
    core::iter::from_fn(move || {
        let bit = (word != 0).then(|| word.trailing_zeros() as usize)?;
        word &= word - 1;
        Some(bit)
    })
}

impl FromIterator<u8> for ByteSet {
    fn from_iter<I: IntoIterator<Item = u8>>(bytes: I) -> ByteSet {
        let mut set = ByteSet::EMPTY;
        bytes.into_iter().for_each(|byte| set.insert(byte));
        set
    }
}

impl BitOr for ByteSet {
    type Output = ByteSet;
    fn bitor(self, other: ByteSet) -> ByteSet {
        ByteSet(core::array::from_fn(|word| self.0[word] | other.0[word]))
    }
}

impl BitOrAssign for ByteSet {
    fn bitor_assign(&mut self, other: ByteSet) {
        *self = *self | other;
    }
}

impl BitAnd for ByteSet {
    type Output = ByteSet;
    fn bitand(self, other: ByteSet) -> ByteSet {
        ByteSet(core::array::from_fn(|word| self.0[word] & other.0[word]))
    }
}

impl Not for ByteSet {
    type Output = ByteSet;
    fn not(self) -> ByteSet {
        ByteSet(self.0.map(|word| !word))
    }
}

/// Prints the set much as a pattern would spell it.
impl fmt::Debug for ByteSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (open, shown, close) = match self.len() {
            1 => ("", *self, ""),
            200..256 => ("[^", !*self, "]"),
            _ => ("[", *self, "]"),
        };
        f.write_str(open)?;
        for (first, last) in shown.ranges() {
            write!(f, "{}", first.escape_ascii())?;
            if last > first {
                write!(f, "{}{}", if last - first > 1 { "-" } else { "" }, last.escape_ascii())?;
            }
        }
        f.write_str(close)
    }
}
