//! Looks for some pieces, in the way that is expected to cost the fewest cycles a byte.

use alloc::vec::Vec;

use super::costs;
use super::grams::Grams;
use super::method::{Bucketed, Method};
use super::offers::{self, Offer};
use super::pairs::Pairs;
use super::pieces::{Next, Pieces};
use super::rarity::{Rarity, chance};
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
    pub(super) const MOST_BUCKETED: usize = 64;

    /// How much of each of `count` pieces a scanner can use.
    pub(super) fn useful_window(count: usize) -> usize {
        if count == 1 { Pieces::LONGEST } else { Grams::WIDEST }
    }

    /// Every member must have `window` steps from its shift on.
    pub(super) fn new(
        pieces: &Pieces,
        members: Vec<u32>,
        window: usize,
        rarity: Rarity<'_>,
        cpu: Cpu,
    ) -> Option<Scanner> {
        let windows = || {
            members.iter().map(|&index| {
                (0..window)
                    .map(|offset| pieces.window(&pieces.list[index as usize], offset))
                    .collect::<Vec<_>>()
            })
        };
        let mut offers: Vec<Offer> = Vec::new();
        if members.len() <= Scanner::MOST_BUCKETED {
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
            && let Some(grams) = Grams::new(pieces, &members, window)
        {
            let hits = members.iter().take(64).map(|&index| {
                let set = |offset| rarity.of(pieces.window(&pieces.list[index as usize], offset));
                chance(&mut (0..grams.len).map(set).collect::<Vec<_>>(), grams.len)
            });
            let passed = (hits.sum::<f32>() * (members.len() as f32 / 64.0).max(1.0)).min(1.0);
            let base = costs::GRAM / grams.stride as f32;
            let offer =
                Offer { method: Method::Grams(grams), base, passed, penalty: costs::CANDIDATE };
            cheapest = cheapest.min(offer.cost());
            offers.push(offer);
        }
        let fewest_for_pairs = if cpu.has_vectors() { 2 } else { 1 };
        if (fewest_for_pairs..=Pairs::MOST_PIECES).contains(&members.len())
            && cheapest > 2.0 * costs::PAIRS
        {
            let (cost, pairs) = Pairs::new(pieces, &members, rarity);
            let (base, penalty) = (costs::PAIRS, costs::CANDIDATE);
            offers.push(Offer {
                method: Method::Pairs(pairs),
                base,
                passed: cost / penalty,
                penalty,
            });
        }
        let best = offers.into_iter().min_by(|a, b| a.cost().total_cmp(&b.cost()))?;
        let (cost, Offer { method, .. }) = (best.cost(), best);
        let members = if matches!(method, Method::Grams(_)) { Vec::new() } else { members };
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
        if let Method::Grams(grams) = &self.method {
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
                    Next::Piece => from = at + 1,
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
        let in_buckets = |buckets: u8, pieces: &Bucketed| {
            bits(buckets.into()).fold(0, |all, bucket| all | pieces[bucket])
        };
        let which = match &self.method {
            Method::Buckets3(kernel, pieces) => in_buckets(kernel.at(text, at), pieces),
            Method::Buckets4(kernel, pieces) => in_buckets(kernel.at(text, at), pieces),
            Method::Pairs(pairs) => return pairs.offer(text, at, accept),
            // It lists its own pieces, and only as it scans.
            Method::Grams(_) => 0,
            _ => !0 >> (64 - self.members.len()),
        };
        Next::after(bits(which).map(|member| self.members[member]), |piece| accept(at, piece))
    }

    pub(super) fn heap_bytes(&self) -> usize {
        match &self.method {
            Method::Grams(grams) => grams.heap_bytes(),
            Method::Pairs(pairs) => pairs.heap_bytes(),
            _ => size_of_val(&*self.members),
        }
    }
}
