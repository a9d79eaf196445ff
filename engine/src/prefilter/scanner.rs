//! Looks for some pieces, in the way that is expected to cost the fewest cycles a byte.

use alloc::vec::Vec;

use super::costs;
use super::method::{Bucketed, Method};
use super::needles::{Needles, Next};
use super::offers::{self, Offer};
use super::qgrams::QGrams;
use super::rarity::{Rarity, chance};
use super::shift_or::ShiftOr;
use crate::alphabet::bits;
use crate::sort;
use crate::vector::{Cpu, Hits};

pub(super) struct Scanner {
    pub(super) method: Method,
    cpu: Cpu,
    /// Its pieces, in order of preference. Empty if the method lists them itself.
    members: Vec<u32>,
    pub(super) cost: f32,
}

impl Scanner {
    /// Pieces that eight buckets can hold.
    pub(super) const MOST_FOR_TEDDY: usize = 64;

    /// How much of each of `count` pieces a scanner can use.
    pub(super) fn useful_window(count: usize) -> usize {
        if count == 1 { Needles::LONGEST } else { QGrams::WIDEST }
    }

    /// Every member must have `window` steps from its shift on.
    pub(super) fn new(
        needles: &Needles,
        members: Vec<u32>,
        window: usize,
        rarity: Rarity<'_>,
        cpu: Cpu,
    ) -> Option<Scanner> {
        let windows = || {
            members.iter().map(|&index| {
                (0..window)
                    .map(|offset| needles.window(&needles.list[index as usize], offset))
                    .collect::<Vec<_>>()
            })
        };
        let mut offers: Vec<Offer> = Vec::new();
        if members.len() <= Scanner::MOST_FOR_TEDDY {
            offers = offers::for_few(&windows().collect::<Vec<_>>(), rarity, cpu);
        }
        // The cheapest scans are measured first, so that those which cannot win need not be.
        sort::sort_by(&mut offers, |a, b| a.base.total_cmp(&b.base));
        let mut cheapest = f32::MAX;
        for offer in &mut offers {
            if offer.base < cheapest && !rarity.sample.is_empty() {
                offer.measure(rarity.sample, cpu);
            }
            cheapest = cheapest.min(offer.cost());
        }
        if members.len() > 1
            && cheapest > costs::CHEAP
            && let Some(grams) = QGrams::new(needles, &members, window)
        {
            let hits = members.iter().take(64).map(|&index| {
                let set = |offset| rarity.of(needles.window(&needles.list[index as usize], offset));
                chance(&mut (0..grams.len).map(set).collect::<Vec<_>>(), grams.len)
            });
            let passed = (hits.sum::<f32>() * (members.len() as f32 / 64.0).max(1.0)).min(1.0);
            let base = costs::GRAM / grams.stride as f32;
            let offer =
                Offer { method: Method::QGrams(grams), base, passed, penalty: costs::CANDIDATE };
            cheapest = cheapest.min(offer.cost());
            offers.push(offer);
        }
        let fewest_for_pairs = if cpu.has_vectors() { 2 } else { 1 };
        if (fewest_for_pairs..=ShiftOr::MOST_NEEDLES).contains(&members.len())
            && cheapest > 2.0 * costs::SHIFT_OR
        {
            let (cost, pairs) = ShiftOr::new(needles, &members, rarity);
            let (base, penalty) = (costs::SHIFT_OR, costs::CANDIDATE);
            offers.push(Offer {
                method: Method::ShiftOr(pairs),
                base,
                passed: cost / penalty,
                penalty,
            });
        }
        let best = offers.into_iter().min_by(|a, b| a.cost().total_cmp(&b.cost()))?;
        let (cost, Offer { method, .. }) = (best.cost(), best);
        let members = if matches!(method, Method::QGrams(_)) { Vec::new() } else { members };
        Some(Scanner { method, cpu, members, cost })
    }

    /// Offers `accept` positions in `from..limit` with a piece that may be there, in order of
    /// position and then of preference, until it says to stop. No piece is longer than `longest`.
    #[inline(always)]
    pub(super) fn scan(
        &self,
        text: &[u8],
        mut from: usize,
        limit: usize,
        longest: usize,
        mut accept: impl FnMut(usize, u32) -> Next,
    ) -> Option<usize> {
        let text = &text[..text.len().min(limit + longest)];
        if let Method::QGrams(grams) = &self.method {
            return grams.scan(text, from, limit, &mut accept);
        }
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
                match self.offer(text, at, &mut accept) {
                    Next::Stop => return Some(at),
                    Next::From(next) => from = next,
                    Next::Needle => from = at + 1,
                }
            }
        }
        None
    }

    /// The first positions from `from` on at which a piece may be.
    #[inline(always)]
    pub(super) fn candidates(&self, text: &[u8], from: usize) -> Hits {
        self.method.candidates(self.cpu, text, from)
    }

    /// Offers `accept` each piece that may be at the candidate `at`, until it has had enough.
    #[inline(always)]
    pub(super) fn offer(
        &self,
        text: &[u8],
        at: usize,
        accept: &mut impl FnMut(usize, u32) -> Next,
    ) -> Next {
        let in_buckets = |buckets: u8, needles: &Bucketed| {
            bits(buckets.into()).fold(0, |all, bucket| all | needles[bucket])
        };
        let which = match &self.method {
            Method::Teddy3(kernel, needles) => in_buckets(kernel.at(text, at), needles),
            Method::Teddy4(kernel, needles) => in_buckets(kernel.at(text, at), needles),
            Method::ShiftOr(pairs) => return pairs.offer(text, at, accept),
            // It lists its own pieces, and only as it scans.
            Method::QGrams(_) => 0,
            _ => !0 >> (64 - self.members.len()),
        };
        Next::after(bits(which).map(|member| self.members[member]), |needle| accept(at, needle))
    }

    pub(super) fn heap_bytes(&self) -> usize {
        match &self.method {
            Method::QGrams(grams) => grams.heap_bytes(),
            Method::ShiftOr(pairs) => pairs.heap_bytes(),
            _ => size_of_val(&*self.members),
        }
    }
}
