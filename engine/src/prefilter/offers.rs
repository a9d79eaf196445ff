//! The vector scans that could look for a few pieces, each with the probes that suit it best.

use alloc::vec::Vec;

use super::costs::{self, BYTE_PROBE, MASKED_PROBE, SET_PROBE, TEDDY_PROBE};
use super::method::Method;
use super::rarity::{Rarity, given_others};
use crate::alphabet::ByteSet;
use crate::platform::sqrt;
use crate::sort;
use crate::vector::{Cpu, FewBytes, Hits, Masked, Members, Nibbles, Probes, SetRun, TwoStage};

/// Offsets that buckets choose their probes from.
const TEDDY_WINDOW: usize = 24;

/// Counting this many candidates in a sample tells their share well enough.
const MOST_COUNTED: u32 = 48;

/// A way to scan, and what it is expected to cost.
pub(super) struct Offer {
    pub(super) method: Method,
    /// Cycles a byte.
    pub(super) base: f32,
    /// The share of places that it lets through, and the cycles for each.
    pub(super) passed: f32,
    pub(super) penalty: f32,
}

impl Offer {
    pub(super) fn cost(&self) -> f32 {
        self.base + self.penalty * self.passed
    }

    /// Replaces the estimate of what passes by a count in `sample`.
    pub(super) fn measure(&mut self, sample: &[u8], cpu: Cpu) {
        self.passed = share_in(sample, &self.method, self.passed, cpu);
    }
}

/// The share of places in `sample` that `method` lets through. Where it finds none, the `estimate`
/// counts for as much as the sample leaves room for.
fn share_in(sample: &[u8], method: &Method, estimate: f32, cpu: Cpu) -> f32 {
    let (mut from, mut count) = (0, 0);
    while count < MOST_COUNTED
        && let hits @ Hits { bits: 1.., .. } = method.candidates(cpu, sample, from)
    {
        count += hits.bits.count_ones();
        from = hits.base + hits.bits.ilog2() as usize + 1;
    }
    let len = if count < MOST_COUNTED { sample.len() } else { from } as f32;
    count as f32 / len + estimate.min(0.5 / len)
}

/// Picks up to four offsets, each the one that leaves the fewest places, and gives the share of
/// places left after each. `shares` has a row for each bucket.
fn choose_offsets(shares: &[Vec<f32>]) -> Vec<(u8, f32)> {
    let (mut chosen, mut left) = (Vec::<(u8, f32)>::new(), vec![1.0; shares.len()]);
    for round in 0..4 {
        let after = |offset: usize| -> Vec<f32> {
            let distance = chosen.iter().map(|other| offset.abs_diff(other.0.into())).min();
            let factor = |share: f32| match distance {
                None => share,
                Some(0) => 1.0,
                // Neighbours go together far more than their own shares suggest, as `="` and `)\n` do.
                Some(1) => sqrt(share).max(given_others(share) * 1.5).min(1.0),
                // A wide span wastes the end of a short text.
                Some(far) => given_others(share) * (1.0 + far as f32 / 200.0),
            };
            left.iter().zip(shares).map(|(left, row)| left * factor(row[offset])).collect()
        };
        let totals = (0..shares[0].len()).map(|offset| (offset, after(offset).iter().sum::<f32>()));
        let Some((offset, total)) = totals.min_by(|a, b| a.1.total_cmp(&b.1)) else { break };
        left = after(offset);
        chosen.insert(round, (offset as u8, total));
    }
    chosen
}

/// Probes at the first `N` of the `chosen` offsets.
fn probes<P, const N: usize>(chosen: &[(u8, f32)], probe: impl Fn(usize) -> P) -> Probes<P, N> {
    Probes(core::array::from_fn(|at| (chosen[at].0, probe(chosen[at].0.into()))))
}

/// The scans for up to 64 pieces, given the sets in the window of each.
pub(super) fn for_few(windows: &[Vec<ByteSet>], rarity: Rarity<'_>, cpu: Cpu) -> Vec<Offer> {
    let merge = |at: usize| windows.iter().fold(ByteSet::EMPTY, |all, sets| all | sets[at]);
    let merged: Vec<ByteSet> = (0..windows[0].len()).map(merge).collect();
    // Probes of the merged sets leave every piece to be tried.
    let penalty = costs::CANDIDATE + costs::FURTHER_NEEDLE * (windows.len() - 1) as f32;
    let mut offers = probe_offers(&merged, rarity, penalty, cpu);
    if windows.len() > 1 {
        offers.extend(teddy_offers(windows, rarity, cpu));
    }
    if !cpu.has_vectors() {
        offers.iter_mut().for_each(|offer| offer.base += costs::PORTABLE);
        offers.extend(merged.iter().enumerate().filter_map(|(offset, &set)| {
            Some(Offer {
                method: Method::Memchr(offset, FewBytes::new(set)?),
                base: costs::MEMCHR + costs::MEMCHR_BYTE * set.len() as f32,
                passed: rarity.of(set),
                penalty: costs::MEMCHR_FACTOR * penalty,
            })
        }));
    }
    offers
}

/// Offsets in the order of their use as probes, each with the share of places left after it.
type Ranking = [(u8, f32)];

/// Makes kernels whose lead is followed by the best masked probes.
struct Leads<'a> {
    sets: &'a [ByteSet],
    masked: &'a Ranking,
    penalty: f32,
    sample: &'a [u8],
    cpu: Cpu,
}

impl Leads<'_> {
    /// The scan that is led by probes at the first `N` offsets of `ranking`, at this `cost` each.
    fn offer<P, const N: usize>(
        &self,
        ranking: &Ranking,
        cost: f32,
        probe: impl Fn(usize) -> P,
        method: fn(TwoStage<P, N>) -> Method,
    ) -> Offer {
        let is_unused = |offset: &u8| ranking[..N].iter().all(|lead| lead.0 != *offset);
        let mut unused = self.masked.iter().map(|place| place.0).filter(is_unused);
        let offsets = [(); 2].map(|()| unused.next().unwrap_or(ranking[0].0));
        let rest = Probes(offsets.map(|at| (at, Masked::around(self.sets[usize::from(at)]))));
        let leads = self.share(&ranking[..N]);
        let passed = leads.min(self.masked[N + 1].1);
        // What passes is paid for as a candidate. So is all that a lead of the whole piece passes.
        let false_leads = if self.sets.len() <= N { 0.0 } else { leads - passed };
        Offer {
            method: method(TwoStage { first: probes(ranking, probe), second: rest }),
            base: cost * costs::by_width(self.cpu) * N as f32
                + costs::FALSE_FIRST_STAGE * false_leads,
            passed,
            penalty: self.penalty,
        }
    }

    /// The share of places that pass the probes of `lead`. How two go together takes a sample to tell.
    fn share(&self, lead: &Ranking) -> f32 {
        match *lead {
            [_, second] if !self.sample.is_empty() && self.sets.len() > 2 => {
                let members = |offset: usize| Members(Nibbles::around(self.sets[offset]));
                let masked = |offset: usize| Masked::around(self.sets[offset]);
                let both = Method::Sets2(TwoStage {
                    first: probes(lead, members),
                    second: probes(lead, masked),
                });
                share_in(self.sample, &both, second.1, self.cpu)
            }
            _ => lead[lead.len() - 1].1,
        }
    }
}

fn probe_offers(sets: &[ByteSet], rarity: Rarity<'_>, penalty: f32, cpu: Cpu) -> Vec<Offer> {
    let offer = |base: f32, passed: f32, method: Method| Offer { method, base, passed, penalty };
    let by_width = costs::by_width(cpu);
    let masked = |offset: usize| Masked::around(sets[offset]);
    let byte = |offset: usize| masked(offset).value;
    let members = |offset: usize| Members(Nibbles::around(sets[offset]));
    let shares: Vec<f32> = sets.iter().map(|&set| rarity.of(set)).collect();
    let by_set = &choose_offsets(core::slice::from_ref(&shares));
    let by_mask =
        &choose_offsets(&[(0..sets.len()).map(|at| rarity.of(masked(at).members())).collect()]);
    let leads = Leads { sets, masked: by_mask, penalty, sample: rarity.sample, cpu };
    let mut offers = vec![
        match sets[usize::from(by_mask[0].0)].len() == 1 {
            true => leads.offer(by_mask, BYTE_PROBE, byte, Method::Byte1),
            false => leads.offer(by_mask, MASKED_PROBE, masked, Method::Masked1),
        },
        leads.offer(by_mask, MASKED_PROBE, masked, Method::Masked2),
        leads.offer(by_set, SET_PROBE, members, Method::Sets1),
        leads.offer(by_set, SET_PROBE, members, Method::Sets2),
    ];
    // A mask around a set such as `\s` or `\w` lets nearly every byte through.
    let is_loose =
        |place: &(u8, f32)| masked(place.0.into()).members() != sets[usize::from(place.0)];
    if sets[usize::from(by_set[0].0)].len() == 1 && by_set[1..3].iter().any(is_loose) {
        let kernel =
            TwoStage { first: probes(by_set, byte), second: probes(&by_set[1..], members) };
        let false_leads = by_set[0].1 - by_set[2].1;
        let base = BYTE_PROBE * by_width + costs::FALSE_FIRST_STAGE * false_leads;
        offers.push(offer(base, by_set[2].1, Method::Byte1ThenSets(kernel)));
    }
    let mut offset = 0;
    for run in sets.chunk_by(|a, b| a == b) {
        let len = run.len().min(SetRun::LONGEST);
        if len > 2 {
            let passed =
                shares[offset] * (1..len).map(|_| given_others(shares[offset])).product::<f32>();
            let base = costs::RUN_BLOCK * by_width / (65 - len) as f32;
            offers.push(offer(base, passed, Method::SetRun(offset, SetRun::new(run[0], len))));
        }
        offset += run.len();
    }
    offers
}

fn teddy_offers(windows: &[Vec<ByteSet>], rarity: Rarity<'_>, cpu: Cpu) -> [Offer; 2] {
    let width = windows[0].len().min(TEDDY_WINDOW);
    // Pieces that begin alike share a bucket, so that their nibbles mix least.
    let key = |sets: &Vec<ByteSet>| sets[..width].iter().map(|set| set.iter().last()).collect();
    let keys: Vec<Vec<Option<u8>>> = windows.iter().map(key).collect();
    let order = sort::order(keys.len(), &|a, b| keys[a].cmp(&keys[b]));
    let (mut needles, mut tables) = ([0; 8], vec![Nibbles::default(); width]);
    for (rank, &member) in order.iter().enumerate() {
        let bucket = rank * 8 / order.len();
        needles[bucket] |= 1 << member;
        tables
            .iter_mut()
            .zip(&windows[member])
            .for_each(|(table, &set)| table.add(set, 1 << bucket));
    }
    let row =
        |bucket: usize| tables.iter().map(|table| rarity.of(table.members(1 << bucket))).collect();
    let chosen =
        choose_offsets(&(0..8).filter(|&bucket| needles[bucket] != 0).map(row).collect::<Vec<_>>());
    let probe = TEDDY_PROBE * costs::by_width(cpu);
    let table = |offset: usize| tables[offset];
    let penalty = costs::CANDIDATE + windows.len() as f32;
    let offer = |base: f32, passed: f32, method: Method| Offer { method, base, passed, penalty };
    [
        offer(3.0 * probe, chosen[2].1, Method::Teddy3(probes(&chosen, table), needles)),
        offer(4.0 * probe, chosen[3].1, Method::Teddy4(probes(&chosen, table), needles)),
    ]
}
