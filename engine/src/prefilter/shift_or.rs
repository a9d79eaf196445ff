//! Shift-or on pairs of bytes, for up to some hundreds of needles, however short they are and
//! however wide their sets. Hyperscan's FDR works in the same way.
//!
//! The needles are dealt into eight buckets. For each pair of bytes, a table says at which of the
//! first five offsets no needle of a bucket has that pair. The entries are shifted and ORed along
//! the text. That leaves a bit clear only where each of five pairs in a row fits some needle of one
//! bucket.

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::costs;
use super::needles::{Needles, Next};
use super::rarity::{Rarity, given_others};
use crate::alphabet::{ByteSet, bits};
use crate::platform::sqrt;
use crate::sort;
use crate::vector::Hits;

/// The offsets that an entry tells of. The three bytes left in a word are room to shift in.
const OFFSETS: usize = 5;
const STEP: usize = 4;

/// An index is a byte, and the low five bits of the next.
const ENTRIES: usize = 1 << 13;

/// The sets of one needle from the scanner's position on. Past its end, anything fits.
type Window = [ByteSet; ShiftOr::WINDOW];

pub(super) struct ShiftOr {
    /// After a spare one, the entries: a byte for each offset, with a bit for each bucket that
    /// does not fit, and then zeros. Reading an entry from a few bytes early shifts it for nothing.
    table: Box<[[u8; 8]; ENTRIES + 1]>,
    /// The needles of each bucket, in order of preference.
    buckets: [Vec<u32>; 8],
}

impl ShiftOr {
    pub(super) const WINDOW: usize = OFFSETS + 1;
    pub(super) const MOST_NEEDLES: usize = 600;

    /// It also gives the cycles that its candidates are expected to cost for a byte of text.
    pub(super) fn new(needles: &Needles, rarity: Rarity<'_>) -> (ShiftOr, f32) {
        let mut dealt: Vec<_> = (0..)
            .zip(&needles.list)
            .map(|(index, needle)| {
                let mut sets = needles.sets_of(needle).skip(needle.shift.into());
                let window: Window =
                    core::array::from_fn(|_| sets.next().unwrap_or(!ByteSet::EMPTY));
                (index, window, Load::of(&window, rarity))
            })
            .collect();
        // The needles that let most through choose first, and so keep clear of each other.
        sort::sort_by(&mut dealt, |a, b| b.2.cost().total_cmp(&a.2.cost()));
        // An array would be made on the stack first.
        let table = vec![((1u64 << (8 * OFFSETS)) - 1).to_le_bytes(); ENTRIES + 1];
        let mut table: Box<[[u8; 8]; ENTRIES + 1]> = table.try_into().expect("it has that length");
        let (mut buckets, mut loads) = (<[Vec<u32>; 8]>::default(), [Load::default(); 8]);
        for (index, window, load) in dealt {
            let growth = |bucket: usize| loads[bucket].with(load).cost() - loads[bucket].cost();
            let bucket = (0..8).min_by(|&a, &b| growth(a).total_cmp(&growth(b))).unwrap_or(0);
            loads[bucket] = loads[bucket].with(load);
            buckets[bucket].push(index);
            for (offset, sets) in window.windows(2).enumerate() {
                let seconds = (0..16)
                    .fold(0, |all, high| all | u64::from(sets[1].row(high)) << (high % 2 * 16));
                for second in bits(seconds) {
                    for first in sets[0].iter() {
                        table[1 + (second << 8 | usize::from(first))][offset] &= !(1 << bucket);
                    }
                }
            }
        }
        buckets.iter_mut().for_each(|bucket| sort::sort(bucket));
        (ShiftOr { table, buckets }, loads.iter().map(Load::cost).sum::<f32>())
    }

    /// The entry of the pair that `text` starts with, moved up by `shift` bytes.
    #[inline(always)]
    fn entry(&self, text: &[u8], shift: usize) -> u64 {
        let index =
            text.first_chunk().map_or(0, |&pair| usize::from(u16::from_le_bytes(pair)) % ENTRIES);
        self.table.as_flattened()[8 * (1 + index) - shift..]
            .first_chunk()
            .map_or(0, |&bytes| u64::from_le_bytes(bytes))
    }

    /// The first candidates from `from` on.
    #[inline(never)]
    pub(super) fn candidates(&self, text: &[u8], from: usize) -> Hits {
        const BLOCK: usize = 4 * STEP;
        // A word's low half tells of its own four positions, and its top half of the four before.
        // Only that half is carried on, so no group waits for the loads of the last.
        let (mut carry, mut at) = (u32::MAX, from);
        while let Some(block) = text.get(at..).and_then(|rest| rest.first_chunk::<{ BLOCK + 1 }>())
        {
            let mut verdicts = [0u32; BLOCK / STEP];
            for (group, verdict) in verdicts.iter_mut().enumerate() {
                let entry =
                    |step: usize| self.entry(&block[group * STEP + step..], STEP - 1 - step);
                let word = entry(0) | entry(1) | entry(2) | entry(3);
                (*verdict, carry) = (carry | (word >> 32) as u32, word as u32);
            }
            if verdicts.iter().fold(!0, |all, verdict| all & verdict) != !0 {
                let bytes = verdicts.iter().flat_map(|verdict| verdict.to_be_bytes());
                let bits = bytes
                    .enumerate()
                    .fold(0, |all, (bit, byte)| all | u64::from(byte != !0) << bit);
                let base = at.saturating_sub(STEP).max(from);
                return Hits { base, bits: bits >> (base + STEP - at) };
            }
            at += BLOCK;
        }
        Hits::of(
            (at.saturating_sub(STEP).max(from)..text.len())
                .find(|&at| self.buckets_at(text, at) != 0),
        )
    }

    #[inline(always)]
    fn buckets_at(&self, text: &[u8], at: usize) -> u8 {
        let pairs = text[at..].windows(2).take(OFFSETS).enumerate();
        !pairs.fold(0, |misfits, (offset, pair)| {
            misfits | (self.entry(pair, 0) >> (8 * offset)) as u8
        })
    }

    /// Calls `accept` with the needles that may be at `at`, in order of preference, for as long as
    /// it asks for another.
    #[inline(always)]
    pub(super) fn propose(
        &self,
        text: &[u8],
        at: usize,
        accept: &mut impl FnMut(usize, u32) -> Next,
    ) -> Next {
        let passed = self.buckets_at(text, at);
        if passed.is_power_of_two() {
            let needles = self.buckets[passed.ilog2() as usize].iter().copied();
            return Next::after(needles, |needle| accept(at, needle));
        }
        let mut lists = self.buckets.each_ref().map(|bucket| bucket.iter().peekable());
        let merged = core::iter::from_fn(|| {
            let heads =
                bits(passed.into()).filter_map(|bucket| Some((*lists[bucket].peek()?, bucket)));
            let (_, bucket) = heads.min()?;
            lists[bucket].next().copied()
        });
        Next::after(merged, |needle| accept(at, needle))
    }

    pub(super) fn heap_bytes(&self) -> usize {
        size_of_val(&*self.table)
            + self.buckets.iter().map(|bucket| size_of_val(&**bucket)).sum::<usize>()
    }
}

/// What a bucket lets through: for each offset the share of pairs, and how many needles it has.
#[derive(Clone, Copy, Default)]
struct Load([f32; OFFSETS], f32);

impl Load {
    fn of(window: &Window, rarity: Rarity<'_>) -> Load {
        let shares = window.map(|set| rarity.of(set));
        Load(
            core::array::from_fn(|at| {
                shares[at].min(shares[at + 1]) * given_others(shares[at].max(shares[at + 1]))
            }),
            1.0,
        )
    }

    fn with(self, other: Load) -> Load {
        Load(core::array::from_fn(|at| (self.0[at] + other.0[at]).min(1.0)), self.1 + other.1)
    }

    /// Neighbouring pairs share a byte, so each counts for about half.
    fn cost(&self) -> f32 {
        let ends = self.0[0] * self.0[OFFSETS - 1];
        sqrt(self.0.iter().product::<f32>() * sqrt(ends))
            * (costs::CANDIDATE + costs::FURTHER_NEEDLE * self.1)
    }
}
