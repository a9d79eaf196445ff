//! Q-gram hashing, for long lists of needles. A q-gram is a substring of a fixed length, here `len`
//! bytes.
//!
//! If every needle has at least `len + stride - 1` bytes, then wherever one occurs, one of its
//! first `stride` grams starts at a multiple of `stride`. So only the grams at those positions are
//! hashed. A Bloom filter rules out nearly all of them, and a hash table lists the needles for the
//! rest.

use alloc::vec::Vec;
use core::hash::BuildHasher;

use hashbrown::DefaultHashBuilder;

use super::needles::{Needles, Next};
use crate::alphabet::ByteSet;

/// 2⁶⁴ divided by the golden ratio: grams that are alike land far apart.
const MULTIPLIER: u64 = 0x9E37_79B9_7F4A_7C15;

pub(super) const LONGEST_GRAM: usize = size_of::<u64>();

/// The more words there are, the longer a gram must be to stay rare in their language. It gains a
/// byte beyond each of these numbers of needles, and one more if the window is ample.
const SHORTEST_GRAM: usize = 4;
const LONGER_GRAM_FROM: [usize; 3] = [100, 1000, 10_000];
const AMPLE_WINDOW: usize = 12;

/// The bits in which the two cases of a letter mostly differ: 0x20 in ASCII, Greek and Cyrillic,
/// and 1 in accented Latin.
const CASE_BITS: u8 = 0x21;

/// Each step of the stride adds a gram for every needle. Beyond this many, the bitmap falls out of
/// the cache.
const MOST_STRIDDEN_GRAMS: usize = 1 << 18;

/// A gram with sets in it is entered once for each of its spellings. They may add this many.
const MOST_SPELLED_GRAMS: usize = 1 << 16;

/// The low bits of an entry hold the gram's offset in its needle, and the others the needle's
/// index.
const OFFSET_BITS: u32 = 4;

pub(super) struct QGrams {
    pub(super) len: usize,
    pub(super) stride: usize,
    /// Bits that a gram does not depend on: those of later bytes, and of case.
    ignored: u64,
    /// It keeps a list from being made so that its grams share one bucket.
    seed: u64,
    /// The Bloom filter. A hash names one word, and two bits in it.
    bitmap: Vec<u32>,
    bitmap_shift: u32,
    /// For each bucket of the hash table, where its `entries` start. They are in order of falling
    /// offset, so that earlier starts come first.
    buckets: Vec<u32>,
    bucket_shift: u32,
    entries: Vec<u32>,
}

impl QGrams {
    /// The most bytes of a needle that are of use: the longest gram at the longest stride.
    pub(super) const WIDEST: usize = LONGEST_GRAM + (1 << OFFSET_BITS) - 1;

    /// Every needle must have `window` bytes from its shift on. `None` if their sets have too many
    /// spellings.
    pub(super) fn new(needles: &Needles, window: usize) -> Option<QGrams> {
        let count = needles.list.len();
        let wanted = SHORTEST_GRAM + LONGER_GRAM_FROM.iter().filter(|&&many| count > many).count();
        let len = (wanted + usize::from(window >= AMPLE_WINDOW)).min(window);
        let stride =
            (window - len + 1).min(1 << OFFSET_BITS).min(MOST_STRIDDEN_GRAMS / count).max(1);
        let pairs = needles.tests.iter().filter(|test| test.set.len() == 2);
        let case = pairs.fold(0, |bits, test| bits | test.masked.ignored) & CASE_BITS;
        let ignored =
            u64::from_le_bytes(core::array::from_fn(|at| if at < len { case } else { 0xFF }));
        let folded: Vec<Vec<u8>> = (needles.tests.iter())
            .map(|test| {
                test.set.iter().map(|byte| byte | case).collect::<ByteSet>().iter().collect()
            })
            .collect();

        let most = MOST_SPELLED_GRAMS + 2 * count * stride;
        let mut grams: Vec<(u64, u32)> = Vec::with_capacity(count * stride);
        for offset in (0..stride).rev() {
            for index in 0..count as u32 {
                let needle = &needles.list[index as usize];
                let first = grams.len();
                grams.push((ignored, index.checked_mul(1 << OFFSET_BITS)? | offset as u32));
                let steps = &needles.steps(needle)[usize::from(needle.shift) + offset..][..len];
                for (at, &step) in steps.iter().enumerate() {
                    let (bytes, count) = (&folded[usize::from(step)], grams.len() - first);
                    if first + count * bytes.len() > most {
                        return None;
                    }
                    (1..bytes.len()).for_each(|_| grams.extend_from_within(first..first + count));
                    grams.truncate(first + count * bytes.len());
                    for (same, &byte) in grams[first..].chunks_mut(count.max(1)).zip(bytes) {
                        same.iter_mut().for_each(|gram| gram.0 |= u64::from(byte) << (8 * at));
                    }
                }
            }
        }

        let bits = grams.len().next_power_of_two().ilog2();
        let word_bits = bits.clamp(8, 13).max(bits.saturating_sub(1));
        let mut prefilter = QGrams {
            len,
            stride,
            ignored,
            seed: DefaultHashBuilder::default().hash_one(()),
            bitmap: vec![0; 1 << word_bits],
            bitmap_shift: 64 - word_bits,
            buckets: vec![0; (2 << bits) + 1],
            bucket_shift: 63 - bits,
            entries: vec![0; grams.len()],
        };
        for gram in &mut grams {
            gram.0 = prefilter.hash(gram.0);
            prefilter.bitmap[(gram.0 >> prefilter.bitmap_shift) as usize] |= two_bits(gram.0);
            prefilter.buckets[(gram.0 >> prefilter.bucket_shift) as usize] += 1;
        }
        for bucket in 1..prefilter.buckets.len() {
            prefilter.buckets[bucket] += prefilter.buckets[bucket - 1];
        }
        for &(hash, entry) in grams.iter().rev() {
            let next = &mut prefilter.buckets[(hash >> prefilter.bucket_shift) as usize];
            *next -= 1;
            prefilter.entries[*next as usize] = entry;
        }
        Some(prefilter)
    }

    #[inline(always)]
    fn hash(&self, bytes: u64) -> u64 {
        let product = u128::from((bytes | self.ignored) ^ self.seed) * u128::from(MULTIPLIER);
        product as u64 ^ (product >> 64) as u64
    }

    #[inline(always)]
    fn may_hold(&self, hash: u64) -> bool {
        let word = self.bitmap[(hash >> self.bitmap_shift) as usize & (self.bitmap.len() - 1)];
        word & two_bits(hash) == two_bits(hash)
    }

    /// As [`Scanner::scan`](super::scanner::Scanner::scan), for the positions `from..limit`.
    #[inline(never)]
    pub(super) fn scan(
        &self,
        text: &[u8],
        mut from: usize,
        limit: usize,
        mut accept: impl FnMut(usize, u32) -> Next,
    ) -> Option<usize> {
        let end = (limit + self.stride - 1).min((text.len() + 1).saturating_sub(self.len));
        let whole_end = end.min(text.len().saturating_sub(7));
        let mut at = from + self.stride - 1;
        while at < end {
            let mut hash = 0;
            while at < whole_end {
                hash = self
                    .hash(text[at..].first_chunk().map_or(0, |bytes| u64::from_le_bytes(*bytes)));
                if self.may_hold(hash) {
                    break;
                }
                at += self.stride;
            }
            if at >= end {
                break;
            }
            if at >= whole_end {
                hash = self
                    .hash(text[at..].iter().rfold(0, |word, &byte| word << 8 | u64::from(byte)));
            }
            let bucket = (hash >> self.bucket_shift) as usize;
            for &entry in
                &self.entries[self.buckets[bucket] as usize..self.buckets[bucket + 1] as usize]
            {
                let position = at - (entry % (1 << OFFSET_BITS)) as usize;
                if position < from || position >= limit {
                    continue;
                }
                match accept(position, entry >> OFFSET_BITS) {
                    Next::Stop => return Some(position),
                    Next::From(next) => from = next,
                    Next::Needle => {}
                }
            }
            at = (at + 1).max(from) + self.stride - 1;
        }
        None
    }

    pub(super) fn heap_bytes(&self) -> usize {
        (self.bitmap.len() + self.buckets.len() + self.entries.len()) * 4
    }
}

#[inline(always)]
fn two_bits(hash: u64) -> u32 {
    1 << (hash % 32) | 1 << ((hash >> 5) % 32)
}
