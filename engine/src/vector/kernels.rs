//! The kernels: tests of the bytes at fixed offsets from a position, each written once for every
//! vector width.
//!
//! A [`Probe`] tests one offset, and a kernel combines a few. Invariant: a kernel may pass where it
//! should not, but never fails where it should pass.

use super::{ALL, Kernel, Positions, Vector};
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
        let subsets = core::iter::from_fn(|| {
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

    /// Gives `bit` to each member of `set`, and to whatever mixes the nibbles of bytes that have
    /// it.
    pub(crate) fn add(&mut self, set: ByteSet, bit: u8) {
        let mut columns = 0;
        for (high, bits) in self.high.iter_mut().enumerate() {
            columns |= set.row(high);
            *bits |= if set.row(high) != 0 { bit } else { 0 };
        }
        add_to_columns(&mut self.low, columns, bit);
    }

    /// The same for [`Nibbles::get_by_rows`]. The members beyond ASCII then let no ASCII byte
    /// through.
    pub(crate) fn add_by_rows(&mut self, set: ByteSet, bit: u8) {
        let low = self.low;
        self.add(set, bit);
        self.low = low;
        self.add(set & ByteSet::ASCII, bit);
    }

    fn add_row(&mut self, high: usize, row: u16, bit: u8) {
        self.high[high] |= bit;
        add_to_columns(&mut self.low, row, bit);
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

    /// The same, where a byte beyond ASCII goes by its high nibble alone.
    #[inline(always)]
    pub(crate) fn get_by_rows(&self, byte: u8) -> u8 {
        let beyond_ascii = (byte.cast_signed() >> 7).cast_unsigned();
        (self.low[usize::from(byte & 15)] | beyond_ascii) & self.high[usize::from(byte >> 4)]
    }
}

/// Gives `bit` to each of the `columns` that has its bit in `row`. Eight at a time, since compiling
/// does this often.
#[inline]
pub(super) fn add_to_columns(columns: &mut [u8; 16], row: u16, bit: u8) {
    const ONES: u64 = u64::MAX / 0xFF;
    for (half, members) in columns.as_chunks_mut().0.iter_mut().zip(row.to_le_bytes()) {
        // Byte `n` keeps only bit `n` of the members, and the sum carries that into its top bit.
        let picked = (u64::from(members) * ONES) & 0x8040_2010_0804_0201;
        let ones = ((picked + 0x7F * ONES) >> 7) & ONES;
        *half = (u64::from_le_bytes(*half) | (ones * u64::from(bit))).to_le_bytes();
    }
}

/// A test of the byte at one offset, which gives some bits to each byte that passes.
pub(crate) trait Probe {
    /// # Safety
    /// `V` must be usable.
    unsafe fn bits<V: Vector>(&self, bytes: V) -> V;

    /// The positions that have any of `bits`.
    ///
    /// # Safety
    /// `V` must be usable.
    #[inline(always)]
    unsafe fn passed<V: Vector>(bits: V) -> V::Mask {
        // SAFETY: the caller vouches for `V`. All bits go together.
        unsafe { bits.full_lanes() }
    }
}

/// One byte value.
impl Probe for u8 {
    #[inline(always)]
    unsafe fn bits<V: Vector>(&self, bytes: V) -> V {
        // SAFETY: the caller vouches for `V`.
        unsafe { bytes.equals(V::splat(*self)) }
    }
}

impl Probe for Masked {
    #[inline(always)]
    unsafe fn bits<V: Vector>(&self, bytes: V) -> V {
        // SAFETY: the caller vouches for `V`.
        unsafe { bytes.or(V::splat(self.ignored)).equals(V::splat(self.value)) }
    }
}

/// Each bit stands for a bucket of strings: this is the method known as Teddy.
impl Probe for Nibbles {
    #[inline(always)]
    unsafe fn bits<V: Vector>(&self, bytes: V) -> V {
        // SAFETY: the caller vouches for `V`.
        unsafe { bytes.by_low_nibble(&self.low).and(bytes.by_high_nibble(&self.high)) }
    }

    #[inline(always)]
    unsafe fn passed<V: Vector>(bits: V) -> V::Mask {
        // SAFETY: the caller vouches for `V`.
        unsafe { bits.nonzero_lanes() }
    }
}

/// The bytes that have any bit.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Members(pub(crate) Nibbles);

impl Probe for Members {
    #[inline(always)]
    unsafe fn bits<V: Vector>(&self, bytes: V) -> V {
        // SAFETY: the caller vouches for `V`.
        unsafe { self.0.bits(bytes).equals(V::splat(0)).equals(V::splat(0)) }
    }
}

/// Passes where the probes at all offsets leave a bit in common.
#[derive(Clone, Debug)]
pub(crate) struct Probes<P, const N: usize>(pub(crate) [(u8, P); N]);

impl<const N: usize> Probes<Nibbles, N> {
    /// The buckets that pass at `at`.
    #[inline]
    pub(crate) fn at(&self, text: &[u8], at: usize) -> u8 {
        let buckets = |(offset, set): &(u8, Nibbles)| set.get(text[at + usize::from(*offset)]);
        self.0.iter().fold(0xFF, |all, probe| all & buckets(probe))
    }
}

// SAFETY: it reads only at its offsets, and the span lies past the greatest of them.
unsafe impl<P: Probe, const N: usize> Kernel for Probes<P, N> {
    type Probe = P;

    #[inline(always)]
    fn span(&self) -> usize {
        self.0.iter().fold(0, |last, probe| last.max(usize::from(probe.0))) + 1
    }

    #[inline(always)]
    fn aligned_offset(&self) -> usize {
        self.0[0].0.into()
    }

    #[inline(always)]
    unsafe fn bits<V: Vector>(&self, at: *const u8, positions: impl Positions) -> V {
        // SAFETY: every offset is below the span, which the caller vouches for.
        unsafe {
            let mut all = V::splat(0xFF);
            for (offset, probe) in &self.0 {
                all = all.and(probe.bits(positions.load::<V>(at.add((*offset).into()))));
            }
            all
        }
    }
}

/// Passes where both its stages do. A scan runs only the first until that passes somewhere. So a
/// rare first stage sets the pace, and one that is less rare than was thought costs little more
/// than a branch.
#[derive(Clone, Debug)]
pub(crate) struct TwoStage<P, const N: usize, R = Masked> {
    pub(crate) first: Probes<P, N>,
    pub(crate) second: Probes<R, 2>,
}

/// `P` and `R` must give all of their bits or none.
// SAFETY: it reads only through its stages, and the span is the greater of theirs.
unsafe impl<P: Probe, const N: usize, R: Probe> Kernel for TwoStage<P, N, R> {
    type Probe = Masked;

    #[inline(always)]
    fn span(&self) -> usize {
        self.first.span().max(self.second.span())
    }

    #[inline(always)]
    fn aligned_offset(&self) -> usize {
        self.first.aligned_offset()
    }

    #[inline(always)]
    unsafe fn bits<V: Vector>(&self, at: *const u8, positions: impl Positions) -> V {
        // SAFETY: the span of each part lies within the one that the caller vouches for.
        unsafe { self.first.bits::<V>(at, positions).and(self.second.bits(at, positions)) }
    }

    #[inline(always)]
    unsafe fn rough_bits<V: Vector>(&self, at: *const u8) -> V {
        // SAFETY: as above.
        unsafe { self.first.bits(at, ALL) }
    }
}

/// Passes where the byte at [`Unusual::BEHIND`] is in a set, or does not go with the bytes before
/// it in UTF-8. The bytes of a character of four are taken not to.
#[derive(Clone, Debug)]
pub(crate) struct Unusual(Nibbles);

impl Unusual {
    pub(crate) const BEHIND: usize = 2;

    pub(crate) fn new(set: ByteSet) -> Unusual {
        Unusual(Nibbles::around(set | ByteSet::range(0xC0, 0xC1) | ByteSet::range(0xF0, 0xFF)))
    }
}

// SAFETY: it reads at the offsets up to `BEHIND`, and the span is one more.
unsafe impl Kernel for Unusual {
    type Probe = Nibbles;

    #[inline(always)]
    fn span(&self) -> usize {
        Unusual::BEHIND + 1
    }

    #[inline(always)]
    unsafe fn bits<V: Vector>(&self, at: *const u8, positions: impl Positions) -> V {
        // SAFETY: three offsets within the span, which the caller vouches for.
        unsafe {
            let second_last = positions.load::<V>(at);
            let last = positions.load::<V>(at.add(1));
            let byte = positions.load::<V>(at.add(Unusual::BEHIND));
            let must_continue =
                V::splat(0xC0).at_most(last).or(V::splat(0xE0).at_most(second_last));
            let continues = byte.minus(V::splat(0x80)).at_most(V::splat(0x3F));
            let is_misplaced = must_continue.equals(continues).equals(V::splat(0));
            let is_overlong = last.equals(V::splat(0xE0)).and(byte.at_most(V::splat(0x9F)));
            let is_surrogate = last.equals(V::splat(0xED)).and(V::splat(0xA0).at_most(byte));
            self.0.bits(byte).or(is_misplaced).or(is_overlong).or(is_surrogate)
        }
    }
}

/// Passes where a run of members of one set starts.
#[derive(Clone, Debug)]
pub(crate) struct SetRun {
    set: Nibbles,
    len: usize,
    /// Each shift at most doubles the length that the bits stand for.
    shifts: [u8; 5],
}

impl SetRun {
    pub(crate) const LONGEST: usize = 32;

    pub(crate) fn new(set: ByteSet, len: usize) -> SetRun {
        let len = len.clamp(1, SetRun::LONGEST);
        let shifts =
            [1, 2, 4, 8, 16].map(|known: usize| len.saturating_sub(known).min(known) as u8);
        SetRun { set: Nibbles::around(set), len, shifts }
    }
}

// SAFETY: it reads only the byte at each position, which is the default span.
unsafe impl Kernel for SetRun {
    type Probe = Nibbles;

    #[inline(always)]
    unsafe fn bits<V: Vector>(&self, at: *const u8, positions: impl Positions) -> V {
        // SAFETY: one vector at `at`, which the caller vouches for.
        unsafe { self.set.bits(positions.load::<V>(at)) }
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
