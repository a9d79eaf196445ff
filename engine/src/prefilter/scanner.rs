//! The scanner: it finds the candidates for some needles, by whichever [`Method`] is expected to
//! take the fewest cycles.
//!
//! Invariant: every position at which a needle lies is a candidate. Others may be too.

use alloc::vec::Vec;
use core::ops::Range;

use super::costs;
use super::method::{Buckets, Method};
use super::needles::{Needles, Next};
use super::offers::{self, Offer};
use super::qgrams::QGrams;
use super::rarity::Rarity;
use super::shift_or::ShiftOr;
use crate::alphabet::bits;
use crate::sort;
use crate::vector::{Cpu, Hits};

/// The vector methods name the needles of a candidate by the bits of one word.
pub(super) const MOST_VECTOR_NEEDLES: usize = u64::BITS as usize;

/// Each of Teddy's buckets then has about two.
const FEW_NEEDLES: usize = 16;

pub(super) struct Scanner {
    pub(super) method: Method,
    cpu: Cpu,
    /// For a vector method, a bit for each needle.
    all_needles: u64,
    /// The length of the longest needle.
    longest: usize,
    /// Every candidate is a hit, so no needle need be tested.
    pub(super) is_exact: bool,
    /// The expected cycles for a byte of text, false candidates included.
    pub(super) cost: f32,
}

impl Scanner {
    /// How many bytes of each of `count` needles a scanner can use.
    pub(super) fn useful_window(count: usize) -> usize {
        if count == 1 { Needles::LONGEST } else { QGrams::WIDEST }
    }

    /// There must be a needle, and each must have `window` bytes from its shift on. If the caller
    /// `wants_vectors`, a few needles get a vector scan, which is quick to start.
    pub(super) fn new(
        needles: &Needles,
        window: usize,
        rarity: Rarity<'_>,
        cpu: Cpu,
        wants_vectors: bool,
    ) -> Option<Scanner> {
        let count = needles.list.len();
        let mut offers: Vec<Offer> = Vec::new();
        if count <= MOST_VECTOR_NEEDLES {
            offers = offers::by_vectors(needles, window, rarity, cpu);
        }
        // The quickest scans are measured first, so that those which cannot win need not be.
        sort::sort_by(&mut offers, |a, b| a.base.total_cmp(&b.base));
        let mut cheapest = f32::MAX;
        for offer in &mut offers {
            if offer.base < cheapest && !rarity.sample.is_empty() {
                offer.measure(rarity.sample, cpu);
            }
            cheapest = cheapest.min(offer.cost());
        }
        // The tables of the other two take long to build, so they are made only where they may win.
        if wants_vectors && cpu.has_vectors() && count <= FEW_NEEDLES {
            cheapest = 0.0;
        }
        if count > 1
            && (window > 1 || offers.is_empty())
            && cheapest > costs::CHEAP
            && let Some(offer) = offers::by_qgrams(needles, window, rarity)
        {
            cheapest = cheapest.min(offer.cost());
            offers.push(offer);
        }
        let fewest_for_shift_or = if cpu.has_vectors() { 2 } else { 1 };
        if (fewest_for_shift_or..=ShiftOr::MOST_NEEDLES).contains(&count)
            && cheapest > costs::WORTH_SHIFT_OR
        {
            offers.push(offers::by_shift_or(needles, rarity));
        }
        let best = offers.into_iter().min_by(|a, b| a.cost().total_cmp(&b.cost()))?;
        let is_exact = match (&needles.list[..], &needles.tests[..]) {
            ([only], [test]) if only.len == 1 && needles.looks.is_empty() => {
                best.method.is_exact_for(test.set)
            }
            _ => false,
        };
        let all_needles = u64::MAX >> (MOST_VECTOR_NEEDLES - count.min(MOST_VECTOR_NEEDLES));
        let (cost, longest) = (best.cost(), needles.longest());
        Some(Scanner { method: best.method, cpu, all_needles, longest, is_exact, cost })
    }

    /// Calls `accept` with each candidate among the `positions` and each needle that may be there,
    /// by position and then by preference. If `accept` says to stop, this gives the position.
    #[inline(always)]
    pub(super) fn scan(
        &self,
        text: &[u8],
        positions: Range<usize>,
        mut accept: impl FnMut(usize, u32) -> Next,
    ) -> Option<usize> {
        let Range { start: mut from, end: limit } = positions;
        let text = &text[..text.len().min(limit + self.longest)];
        if let Method::QGrams(grams) = &self.method {
            return grams.scan(text, from, limit, &mut accept);
        }
        // Invariant: `accept` has seen every candidate before `from` that it did not ask to skip.
        while from < limit {
            let hits = self.candidates(text, from);
            if hits.bits == 0 {
                return None;
            }
            for at in hits.positions() {
                if at >= limit {
                    return None;
                }
                if at < from {
                    continue;
                }
                match self.propose(text, at, &mut accept) {
                    Next::Stop => return Some(at),
                    Next::From(next) => from = next,
                    Next::Needle => from = at + 1,
                }
            }
        }
        None
    }

    /// The first candidates from `from` on.
    #[inline(always)]
    pub(super) fn candidates(&self, text: &[u8], from: usize) -> Hits {
        self.method.candidates(self.cpu, text, from)
    }

    /// Calls `accept` with each needle that may be at the candidate `at`, for as long as it asks
    /// for another.
    #[inline(always)]
    pub(super) fn propose(
        &self,
        text: &[u8],
        at: usize,
        accept: &mut impl FnMut(usize, u32) -> Next,
    ) -> Next {
        let in_buckets = |passed: u8, buckets: &Buckets| {
            bits(passed.into()).fold(0, |all, bucket| all | buckets[bucket])
        };
        let needles = match &self.method {
            Method::Teddy3(kernel, buckets) => in_buckets(kernel.at(text, at), buckets),
            Method::Teddy4(kernel, buckets) => in_buckets(kernel.at(text, at), buckets),
            Method::ShiftOr(shift_or) => return shift_or.propose(text, at, accept),
            // It names its needles only as it scans.
            Method::QGrams(_) => 0,
            _ => self.all_needles,
        };
        Next::after(bits(needles).map(|needle| needle as u32), |needle| accept(at, needle))
    }

    pub(super) fn heap_bytes(&self) -> usize {
        match &self.method {
            Method::QGrams(grams) => grams.heap_bytes(),
            Method::ShiftOr(shift_or) => shift_or.heap_bytes(),
            _ => 0,
        }
    }
}
