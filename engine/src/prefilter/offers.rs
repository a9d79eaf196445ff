//! The ways to scan for some needles, each set up as well as it can be and with its expected cost.
//!
//! A vector scan tests a few offsets of the needles, and each test is a *probe*. More probes let
//! fewer false candidates through, but make the scan slower. So each method is offered with the
//! offsets at which the needles are rarest, and the scanner takes the cheapest offer.

use alloc::vec::Vec;

use super::costs::{self, BYTE_PROBE, MASKED_PROBE, SET_PROBE, TEDDY_PROBE};
use super::method::Method;
use super::needles::{Needle, Needles};
use super::qgrams::QGrams;
use super::rarity::{Rarity, chance, given_others, share_in_sample};
use super::shift_or::ShiftOr;
use crate::alphabet::ByteSet;
use crate::platform::sqrt;
use crate::sort;
use crate::vector::{Cpu, FewBytes, Hits, Masked, Members, Nibbles, Probes, SetRun, TwoStage};

/// No method has more probes than this.
const MOST_PROBES: usize = 4;
/// Teddy chooses its probes among this many offsets.
const TEDDY_WINDOW: usize = 24;
const TEDDY_BUCKETS: usize = 8;
/// Counting this many candidates in a sample tells their share well enough.
const MOST_COUNTED: u32 = 48;
/// The share of positions that q-gram hashing lets through is estimated from this many needles.
const RATED_GRAMS: usize = 64;

/// A way to scan, and what it is expected to cost.
pub(super) struct Offer {
    pub(super) method: Method,
    /// The cycles for a byte, if there is no candidate.
    pub(super) base: f32,
    /// The share of positions that are candidates, and the cycles for each.
    passed: f32,
    penalty: f32,
}

impl Offer {
    pub(super) fn cost(&self) -> f32 {
        self.base + self.penalty * self.passed
    }

    /// Replaces the estimate of its candidates by a count in `sample`.
    pub(super) fn measure(&mut self, sample: &[u8], cpu: Cpu) {
        self.passed = measured_share(sample, &self.method, self.passed, cpu);
    }
}

/// The share of positions in `sample` that `method` lets through, which was thought to be
/// `estimate`.
fn measured_share(sample: &[u8], method: &Method, estimate: f32, cpu: Cpu) -> f32 {
    let (mut from, mut count) = (0, 0);
    while count < MOST_COUNTED
        && let hits @ Hits { bits: 1.., .. } = method.candidates(cpu, sample, from)
    {
        count += hits.bits.count_ones();
        from = hits.base + hits.bits.ilog2() as usize + 1;
    }
    let len = if count < MOST_COUNTED { sample.len() } else { from };
    share_in_sample(count as usize, len, estimate)
}

/// An offset to probe.
#[derive(Clone, Copy)]
struct Ranked {
    offset: u8,
    /// The share of positions that pass this probe and all that are ranked before it.
    left: f32,
}

/// Picks offsets greedily, each time the one that leaves the fewest positions. `shares` has a row
/// for each bucket of needles, with the share of the text that passes at each offset.
fn rank_offsets(shares: &[Vec<f32>]) -> Vec<Ranked> {
    let (mut ranking, mut left) = (Vec::<Ranked>::new(), vec![1.0; shares.len()]);
    for _ in 0..MOST_PROBES {
        let left_after = |offset: usize| -> Vec<f32> {
            let distance = ranking.iter().map(|other| offset.abs_diff(other.offset.into())).min();
            let factor = |share: f32| match distance {
                None => share,
                Some(0) => 1.0,
                Some(1) => sqrt(share).max(given_others(share) * costs::NEIGHBOUR_FACTOR).min(1.0),
                Some(far) => given_others(share) * (1.0 + far as f32 / costs::SHORT_TEXT_LEN),
            };
            left.iter().zip(shares).map(|(left, row)| left * factor(row[offset])).collect()
        };
        let totals =
            (0..shares[0].len()).map(|offset| (offset, left_after(offset).iter().sum::<f32>()));
        let Some((offset, total)) = totals.min_by(|a, b| a.1.total_cmp(&b.1)) else { break };
        left = left_after(offset);
        ranking.push(Ranked { offset: offset as u8, left: total });
    }
    ranking
}

/// Probes at the first `N` offsets of `ranking`.
fn probes<P, const N: usize>(ranking: &[Ranked], probe: impl Fn(usize) -> P) -> Probes<P, N> {
    Probes(core::array::from_fn(|at| (ranking[at].offset, probe(ranking[at].offset.into()))))
}

/// The offers that probe the first `window` bytes from each needle's shift on.
pub(super) fn by_vectors(
    needles: &Needles,
    window: usize,
    rarity: Rarity<'_>,
    cpu: Cpu,
) -> Vec<Offer> {
    let window_of = |needle: &Needle| (0..window).map(|at| needles.window(needle, at)).collect();
    let windows: Vec<Vec<ByteSet>> = needles.list.iter().map(window_of).collect();
    let union_at = |at: usize| windows.iter().fold(ByteSet::EMPTY, |all, sets| all | sets[at]);
    let sets: Vec<ByteSet> = (0..window).map(union_at).collect();
    // Probes of those unions do not tell which needle may be there, so all must be tested.
    let penalty = costs::CANDIDATE + costs::FURTHER_NEEDLE * (windows.len() - 1) as f32;
    let rank = |share: &dyn Fn(ByteSet) -> f32| {
        rank_offsets(&[sets.iter().map(|&set| share(set)).collect()])
    };
    let by_mask = &rank(&|set| rarity.of(Masked::around(set).members()));
    let by_set = &rank(&|set| rarity.of(set));
    let union = Union { sets: &sets, by_mask, by_set, penalty, rarity, cpu };
    let mut offers = union.two_stage_offers();
    offers.extend(union.run_offers());
    if windows.len() > 1 {
        offers.extend(teddy_offers(&windows, rarity, cpu));
    }
    if !cpu.has_vectors() {
        offers.iter_mut().for_each(|offer| offer.base += costs::PORTABLE);
        offers.extend(union.memchr_offers());
    }
    offers
}

pub(super) fn by_qgrams(needles: &Needles, window: usize, rarity: Rarity<'_>) -> Option<Offer> {
    let grams = QGrams::new(needles, window)?;
    let share_of = |needle: &Needle| {
        let shares = (0..grams.len).map(|offset| rarity.of(needles.window(needle, offset)));
        chance(&mut shares.collect::<Vec<_>>(), grams.len)
    };
    let rated: f32 = needles.list.iter().take(RATED_GRAMS).map(share_of).sum();
    let passed = (rated * (needles.list.len() as f32 / RATED_GRAMS as f32).max(1.0)).min(1.0);
    let base = costs::GRAM / grams.stride as f32;
    Some(Offer { method: Method::QGrams(grams), base, passed, penalty: costs::CANDIDATE })
}

pub(super) fn by_shift_or(needles: &Needles, rarity: Rarity<'_>) -> Offer {
    let (shift_or, cost_of_candidates) = ShiftOr::new(needles, rarity);
    let (base, penalty) = (costs::SHIFT_OR, costs::CANDIDATE);
    Offer { method: Method::ShiftOr(shift_or), base, passed: cost_of_candidates / penalty, penalty }
}

/// All the needles laid over each other, as if they were one.
struct Union<'a> {
    /// The bytes that some needle has at each offset.
    sets: &'a [ByteSet],
    /// The best offsets for probes by a mask, and for exact ones.
    by_mask: &'a [Ranked],
    by_set: &'a [Ranked],
    penalty: f32,
    rarity: Rarity<'a>,
    cpu: Cpu,
}

impl Union<'_> {
    fn masked(&self, offset: usize) -> Masked {
        Masked::around(self.sets[offset])
    }

    fn members(&self, offset: usize) -> Members {
        Members(Nibbles::around(self.sets[offset]))
    }

    fn two_stage_offers(&self) -> Vec<Offer> {
        let Union { sets, by_mask, by_set, penalty, .. } = *self;
        let (masked, members) = (|at| self.masked(at), |at| self.members(at));
        let byte = |at| self.masked(at).value;
        let is_byte = |ranked: Ranked| sets[usize::from(ranked.offset)].len() == 1;
        let mut offers = vec![
            match is_byte(by_mask[0]) {
                true => self.two_stage(by_mask, BYTE_PROBE, byte, Method::Byte1),
                false => self.two_stage(by_mask, MASKED_PROBE, masked, Method::Masked1),
            },
            self.two_stage(by_mask, MASKED_PROBE, masked, Method::Masked2),
            self.two_stage(by_set, SET_PROBE, members, Method::Sets1),
            self.two_stage(by_set, SET_PROBE, members, Method::Sets2),
        ];
        // A mask around a set such as `\s` or `\w` lets nearly every byte through.
        let is_loose = |ranked: &Ranked| {
            masked(ranked.offset.into()).members() != sets[usize::from(ranked.offset)]
        };
        if is_byte(by_set[0]) && by_set[1..3].iter().any(is_loose) {
            let kernel =
                TwoStage { first: probes(by_set, byte), second: probes(&by_set[1..], members) };
            let passed = by_set[2].left;
            let base = BYTE_PROBE * costs::by_width(self.cpu)
                + costs::FALSE_FIRST_STAGE * (by_set[0].left - passed);
            offers.push(Offer { method: Method::Byte1ThenSets(kernel), base, passed, penalty });
        }
        offers
    }

    /// The scan whose first stage probes the first `N` offsets of `ranking`, at this `cost` each.
    /// Its second stage is the two best masked probes that are left.
    fn two_stage<P, const N: usize>(
        &self,
        ranking: &[Ranked],
        cost: f32,
        probe: impl Fn(usize) -> P,
        method: fn(TwoStage<P, N>) -> Method,
    ) -> Offer {
        let is_unused = |offset: &u8| ranking[..N].iter().all(|used| used.offset != *offset);
        let mut unused = self.by_mask.iter().map(|ranked| ranked.offset).filter(is_unused);
        let offsets = [(); 2].map(|()| unused.next().unwrap_or(ranking[0].offset));
        let second = Probes(offsets.map(|offset| (offset, self.masked(offset.into()))));
        let pass_first = self.share_of_first_stage(&ranking[..N]);
        let passed = pass_first.min(self.by_mask[N + 1].left);
        // If the first stage is the whole needle, all that pass it are paid for as candidates.
        let pass_only_first = if self.sets.len() <= N { 0.0 } else { pass_first - passed };
        Offer {
            method: method(TwoStage { first: probes(ranking, probe), second }),
            base: cost * costs::by_width(self.cpu) * N as f32
                + costs::FALSE_FIRST_STAGE * pass_only_first,
            passed,
            penalty: self.penalty,
        }
    }

    /// The share of positions that pass the probes of `stage`. How often two go together takes a
    /// sample to tell.
    fn share_of_first_stage(&self, stage: &[Ranked]) -> f32 {
        let (estimate, sample) = (stage[stage.len() - 1].left, self.rarity.sample);
        if stage.len() == 1 || sample.is_empty() || self.sets.len() <= stage.len() {
            return estimate;
        }
        let first = probes(stage, |at| self.members(at));
        // This second stage passes wherever the first does.
        let second = probes(stage, |at| self.masked(at));
        measured_share(sample, &Method::Sets2(TwoStage { first, second }), estimate, self.cpu)
    }

    /// An offer for each run of one set, such as `[0-9a-f]{32}`, that is longer than two probes
    /// would cover.
    fn run_offers(&self) -> Vec<Offer> {
        let (mut offers, mut offset) = (Vec::new(), 0);
        for run in self.sets.chunk_by(|a, b| a == b) {
            let (len, share) = (run.len().min(SetRun::LONGEST), self.rarity.of(run[0]));
            if len > 2 {
                let starts_per_block = u64::BITS as usize + 1 - len;
                offers.push(Offer {
                    method: Method::SetRun(offset, SetRun::new(run[0], len)),
                    base: costs::RUN_BLOCK * costs::by_width(self.cpu) / starts_per_block as f32,
                    passed: share * (1..len).map(|_| given_others(share)).product::<f32>(),
                    penalty: self.penalty,
                });
            }
            offset += run.len();
        }
        offers
    }

    fn memchr_offers(&self) -> impl Iterator<Item = Offer> {
        self.sets.iter().enumerate().filter_map(|(offset, &set)| {
            Some(Offer {
                method: Method::Memchr(offset, FewBytes::new(set)?),
                base: costs::MEMCHR + costs::MEMCHR_BYTE * set.len() as f32,
                passed: self.rarity.of(set),
                penalty: costs::MEMCHR_FACTOR * self.penalty,
            })
        })
    }
}

/// `windows` has the sets of each needle.
fn teddy_offers(windows: &[Vec<ByteSet>], rarity: Rarity<'_>, cpu: Cpu) -> [Offer; 2] {
    let width = windows[0].len().min(TEDDY_WINDOW);
    // Needles that begin alike share a bucket, so that their nibbles mix least.
    let key = |sets: &Vec<ByteSet>| sets[..width].iter().map(|set| set.iter().last()).collect();
    let keys: Vec<Vec<Option<u8>>> = windows.iter().map(key).collect();
    let order = sort::order(keys.len(), &|a, b| keys[a].cmp(&keys[b]));
    let (mut buckets, mut tables) = ([0; TEDDY_BUCKETS], vec![Nibbles::default(); width]);
    for (rank, &needle) in order.iter().enumerate() {
        let bucket = rank * TEDDY_BUCKETS / order.len();
        buckets[bucket] |= 1 << needle;
        for (table, &set) in tables.iter_mut().zip(&windows[needle]) {
            table.add(set, 1 << bucket);
        }
    }
    let shares_of =
        |bucket: usize| tables.iter().map(|table| rarity.of(table.members(1 << bucket))).collect();
    let used = (0..TEDDY_BUCKETS).filter(|&bucket| buckets[bucket] != 0);
    let ranking = rank_offsets(&used.map(shares_of).collect::<Vec<_>>());
    let table = |offset: usize| tables[offset];
    let offer = |probes: usize, method: Method| Offer {
        method,
        base: probes as f32 * TEDDY_PROBE * costs::by_width(cpu),
        passed: ranking[probes - 1].left,
        penalty: costs::CANDIDATE + windows.len() as f32,
    };
    [
        offer(3, Method::Teddy3(probes(&ranking, table), buckets)),
        offer(4, Method::Teddy4(probes(&ranking, table), buckets)),
    ]
}
