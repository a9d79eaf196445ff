//! The tests that scans run. Each may pass where it should not, and never fails where it should pass.

use super::{Kernel, Vector};
use crate::alphabet::ByteSet;

/// The bytes `b` for which `b | ignored == value`: one byte, a letter in either case, and so on.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Masked {
    pub(crate) ignored: u8,
    pub(crate) value: u8,
}

impl Masked {
    /// The smallest such set that holds `set`.
    pub(crate) fn around(set: ByteSet) -> Masked {
        let (all, any) = set.iter().fold((0xFF, 0), |(all, any), byte| (all & byte, any | byte));
        Masked { ignored: any & !all, value: any }
    }

    pub(crate) fn members(self) -> ByteSet {
        let mut next = Some(self.ignored);
        let subsets = std::iter::from_fn(|| {
            let subset = next?;
            next = subset.checked_sub(1).map(|below| below & self.ignored);
            Some(self.value ^ subset)
        });
        subsets.collect()
    }
}

/// Eight bits for each byte, as the AND of a look-up by each of its nibbles.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Nibbles {
    low: [u8; 16],
    high: [u8; 16],
}

impl Nibbles {
    /// Gives some bit to each member of `set`. Other bytes get none, unless the 16 rows of the
    /// set's chart take more than eight forms.
    pub(crate) fn around(set: ByteSet) -> Nibbles {
        let (mut nibbles, mut forms, mut count) = (Nibbles::default(), [0u16; 8], 0);
        for high in (0..16).filter(|&high| set.row(high) != 0) {
            let row = set.row(high);
            let form = forms[..count].iter().position(|&form| form == row).unwrap_or_else(|| {
                count = (count + 1).min(8);
                count - 1
            });
            forms[form] |= row;
            nibbles.add_row(high, row, 1 << form);
        }
        nibbles
    }

    /// Gives `bit` to each member of `set`, and to whatever mixes the nibbles of bytes that have it.
    pub(crate) fn add(&mut self, set: ByteSet, bit: u8) {
        for high in (0..16).filter(|&high| set.row(high) != 0) {
            self.add_row(high, set.row(high), bit);
        }
    }

    fn add_row(&mut self, high: usize, row: u16, bit: u8) {
        self.high[high] |= bit;
        for (low, bits) in self.low.iter_mut().enumerate() {
            *bits |= if row >> low & 1 != 0 { bit } else { 0 };
        }
    }

    /// The bytes that have any of `bits`.
    pub(crate) fn members(&self, bits: u8) -> ByteSet {
        let row =
            |bits: u8| self.low.iter().rfold(0, |row, low| row << 1 | u16::from(low & bits != 0));
        ByteSet::from_rows(
            self.high.map(|high| if high & bits == 0 { 0 } else { row(high & bits) }),
        )
    }

    #[inline]
    pub(crate) fn get(&self, byte: u8) -> u8 {
        self.low[usize::from(byte & 15)] & self.high[usize::from(byte >> 4)]
    }

    /// # Safety
    /// `V` must be usable, and `V::LEN` bytes must be readable at `at`.
    #[inline(always)]
    unsafe fn get_all<V: Vector>(&self, at: *const u8) -> V {
        // SAFETY: just what the caller vouches for.
        unsafe {
            let bytes = V::load(at);
            bytes.by_low_nibble(V::table(&self.low)).and(bytes.by_high_nibble(V::table(&self.high)))
        }
    }
}

/// Passes at the members of the set.
impl Kernel for Nibbles {
    #[inline(always)]
    fn span(&self) -> usize {
        1
    }

    #[inline(always)]
    unsafe fn test<V: Vector>(&self, at: *const u8) -> u32 {
        // SAFETY: one vector at `at`, which the caller vouches for.
        unsafe { !self.get_all::<V>(at).equals(V::splat(0)).top_bits() }
    }
}

#[inline(always)]
fn span_of<T>(probes: &[(u8, T)]) -> usize {
    probes.iter().fold(0, |last, probe| last.max(usize::from(probe.0))) + 1
}

/// Passes where the byte at each offset is in its masked set.
#[derive(Clone, Debug)]
pub(crate) struct MaskedProbes<const N: usize>(pub(crate) [(u8, Masked); N]);

impl<const N: usize> Kernel for MaskedProbes<N> {
    #[inline(always)]
    fn span(&self) -> usize {
        span_of(&self.0)
    }

    #[inline(always)]
    fn anchor(&self) -> usize {
        self.0[0].0.into()
    }

    #[inline(always)]
    unsafe fn test<V: Vector>(&self, at: *const u8) -> u32 {
        // SAFETY: every offset is below the span, which the caller vouches for.
        unsafe {
            let mut all = V::splat(0xFF);
            for &(offset, Masked { ignored, value }) in &self.0 {
                let bytes = V::load(at.add(offset.into()));
                all = all.and(bytes.or(V::splat(ignored)).equals(V::splat(value)));
            }
            all.top_bits()
        }
    }
}

/// Passes where the byte at each offset is in its set.
#[derive(Clone, Debug)]
pub(crate) struct SetProbes<const N: usize>(pub(crate) [(u8, Nibbles); N]);

impl<const N: usize> Kernel for SetProbes<N> {
    #[inline(always)]
    fn span(&self) -> usize {
        span_of(&self.0)
    }

    #[inline(always)]
    fn anchor(&self) -> usize {
        self.0[0].0.into()
    }

    #[inline(always)]
    unsafe fn test<V: Vector>(&self, at: *const u8) -> u32 {
        // SAFETY: every offset is below the span, which the caller vouches for.
        unsafe {
            let mut missed = V::splat(0);
            for (offset, set) in &self.0 {
                missed = missed.or(set.get_all::<V>(at.add((*offset).into())).equals(V::splat(0)));
            }
            !missed.top_bits()
        }
    }
}

/// Passes where the bytes at all offsets share a bit. Each bit stands for a bucket of strings: this
/// is the method known as Teddy.
#[derive(Clone, Debug)]
pub(crate) struct Buckets<const N: usize>(pub(crate) [(u8, Nibbles); N]);

impl<const N: usize> Buckets<N> {
    /// The buckets that pass at `at`.
    #[inline]
    pub(crate) fn at(&self, text: &[u8], at: usize) -> u8 {
        self.0
            .iter()
            .fold(0xFF, |all, (offset, set)| all & set.get(text[at + usize::from(*offset)]))
    }
}

impl<const N: usize> Kernel for Buckets<N> {
    #[inline(always)]
    fn span(&self) -> usize {
        span_of(&self.0)
    }

    #[inline(always)]
    fn anchor(&self) -> usize {
        self.0[0].0.into()
    }

    #[inline(always)]
    unsafe fn test<V: Vector>(&self, at: *const u8) -> u32 {
        // SAFETY: every offset is below the span, which the caller vouches for.
        unsafe {
            let mut shared = V::splat(0xFF);
            for (offset, set) in &self.0 {
                shared = shared.and(set.get_all::<V>(at.add((*offset).into())));
            }
            !shared.equals(V::splat(0)).top_bits()
        }
    }
}

/// Passes where a run of members of one set starts.
#[derive(Clone, Debug)]
pub(crate) struct Run {
    set: Nibbles,
    len: usize,
    /// Each shift at most doubles the length that the bits stand for.
    shifts: [u8; 5],
}

impl Run {
    pub(crate) const LONGEST: usize = 32;

    pub(crate) fn new(set: ByteSet, len: usize) -> Run {
        let len = len.clamp(1, Run::LONGEST);
        let shifts =
            [1, 2, 4, 8, 16].map(|known: usize| len.saturating_sub(known).min(known) as u8);
        Run { set: Nibbles::around(set), len, shifts }
    }
}

impl Kernel for Run {
    #[inline(always)]
    fn span(&self) -> usize {
        1
    }

    #[inline(always)]
    unsafe fn test<V: Vector>(&self, at: *const u8) -> u32 {
        // SAFETY: the same span as the set's own test.
        unsafe { self.set.test::<V>(at) }
    }

    #[inline(always)]
    fn overlap(&self) -> usize {
        self.len - 1
    }

    #[inline(always)]
    fn combine(&self, passed: u64) -> u64 {
        self.shifts.iter().fold(passed, |runs, &shift| runs & runs >> shift)
    }
}
