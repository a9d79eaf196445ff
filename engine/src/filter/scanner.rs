//! Chooses how to look for some pieces, by the cycles that each way is expected to cost a byte.

use std::fmt;

use super::costs::{self, BUCKET_PROBES, BYTES_PER_MISS, MASKED_PROBES, SET_PROBES};
use super::grams::Grams;
use super::library::{self, Library};
use super::pairs::Pairs;
use super::pieces::Pieces;
use super::rarity::{Rarity, chance, given_others};
use crate::alphabet::{ByteSet, bits};
use crate::vector::{Cpu, Hits, Masked, Members, Nibbles, Probes, Run};

/// Pieces that eight buckets can hold, and offsets that they choose their probes from.
const MOST_BUCKETED: usize = 64;
const BUCKET_WINDOW: usize = 24;

/// For each bucket, which of a scanner's pieces are in it.
type Bucketed = [u64; 8];

enum Method {
    /// What another crate finds, at an offset.
    Library(usize, Box<Library>),
    Masked1(Probes<Masked, 1>),
    Masked2(Probes<Masked, 2>),
    Masked3(Probes<Masked, 3>),
    Masked4(Probes<Masked, 4>),
    Sets1(Probes<Members, 1>),
    Sets2(Probes<Members, 2>),
    Sets4(Probes<Members, 4>),
    Run(usize, Run),
    Buckets2(Probes<Nibbles, 2>, Bucketed),
    Buckets3(Probes<Nibbles, 3>, Bucketed),
    Buckets4(Probes<Nibbles, 4>, Bucketed),
    Pairs(Pairs),
    Grams(Grams),
}

pub(super) struct Scanner {
    method: Method,
    /// More probes, for text in which those of the method are not rare after all.
    stricter: Option<Probes<Masked, 4>>,
    cpu: Cpu,
    /// Its pieces, in order of preference. Empty if the method lists them itself.
    members: Vec<u32>,
    pub(super) cost: f32,
}

impl Scanner {
    /// How much of each of `count` pieces a scanner can use.
    pub(super) fn useful_window(count: usize) -> usize {
        if count == 1 { Pieces::LONGEST } else { Grams::WIDEST }
    }

    /// Every member must have `window` steps from its shift on.
    pub(super) fn new(
        pieces: &Pieces,
        members: Vec<u32>,
        window: usize,
        rarity: Rarity,
        cpu: Cpu,
    ) -> Option<Scanner> {
        let windows = || {
            members.iter().map(|&index| {
                (0..window)
                    .map(|offset| pieces.window(&pieces.list[index as usize], offset))
                    .collect::<Vec<_>>()
            })
        };
        let mut options: Vec<(f32, Method)> = Vec::new();
        if members.len() <= MOST_BUCKETED {
            let windows: Vec<Vec<ByteSet>> = windows().collect();
            let merged: Vec<ByteSet> = (0..window)
                .map(|at| windows.iter().fold(ByteSet::EMPTY, |all, sets| all | sets[at]))
                .collect();
            // Probes of the merged sets leave every piece to be tried.
            let penalty = costs::CANDIDATE + costs::FURTHER_PIECE * (members.len() - 1) as f32;
            let of_library =
                |(cost, offset, library)| (cost, Method::Library(offset, Box::new(library)));
            options.extend(
                library::for_sets(&merged, rarity, penalty, cpu).into_iter().map(of_library),
            );
            let kernels = options.len();
            probe_options(&merged, rarity, penalty, &mut options);
            if members.len() > 1 {
                bucket_options(&windows, rarity, &mut options);
            }
            if !cpu.has_vectors() {
                options[kernels..].iter_mut().for_each(|option| option.0 += costs::PORTABLE);
                options.extend(
                    library::for_words(&windows, rarity)
                        .filter(|_| members.len() > 1)
                        .map(of_library),
                );
            }
        }
        let cheapest = |options: &[(f32, Method)]| {
            options.iter().map(|option| option.0).fold(f32::MAX, f32::min)
        };
        if members.len() > 1 && cheapest(&options) > costs::CHEAP {
            options.extend(Grams::new(pieces, &members, window).map(|grams| {
                let hits = members.iter().take(64).map(|&index| {
                    let set =
                        |offset| rarity.of(pieces.window(&pieces.list[index as usize], offset));
                    chance(&mut (0..grams.len).map(set).collect::<Vec<_>>(), grams.len)
                });
                let hits = hits.sum::<f32>() * (members.len() as f32 / 64.0).max(1.0);
                (
                    costs::GRAM / grams.stride as f32 + costs::CANDIDATE * hits.min(1.0),
                    Method::Grams(grams),
                )
            }));
        }
        if (2..=Pairs::MOST_PIECES).contains(&members.len())
            && cheapest(&options) > 2.0 * costs::PAIRS
        {
            let (cost, pairs) = Pairs::new(pieces, &members, rarity);
            if cost < cheapest(&options) {
                options.push((cost, Method::Pairs(pairs)));
            }
        }
        let stricter = options.iter().find_map(|option| match &option.1 {
            Method::Masked4(kernel) => Some(kernel.clone()),
            _ => None,
        });
        let (cost, method) = options.into_iter().min_by(|a, b| a.0.total_cmp(&b.0))?;
        let members = if matches!(method, Method::Grams(_)) { Vec::new() } else { members };
        let stricter = stricter.filter(|_| {
            matches!(method, Method::Masked1(_) | Method::Masked2(_) | Method::Masked3(_))
        });
        Some(Scanner { method, stricter, cpu, members, cost })
    }

    /// Offers `accept` positions in `from..limit` with a piece that may be there, in order of
    /// position and then of preference, until it takes one. No piece is longer than `longest`.
    #[inline(always)]
    pub(super) fn scan(
        &self,
        text: &[u8],
        mut from: usize,
        limit: usize,
        longest: usize,
        accept: &mut impl FnMut(usize, u32) -> bool,
    ) -> Option<usize> {
        let text = &text[..text.len().min(limit + longest)];
        if let Method::Grams(grams) = &self.method {
            return grams.scan(text, from, limit, accept);
        }
        let (first, mut misses) = (from, 0);
        loop {
            let hits = match &self.stricter {
                Some(kernel) if misses > 8 + (from - first) / BYTES_PER_MISS => {
                    self.cpu.scan(kernel, text, from)
                }
                _ => self.candidates(text, from),
            };
            if hits.bits == 0 {
                return None;
            }
            for at in hits.positions() {
                if at >= limit {
                    return None;
                }
                if self.offer(text, at, accept) {
                    return Some(at);
                }
                (from, misses) = (at + 1, misses + 1);
            }
        }
    }

    /// The first positions from `from` on at which a piece may be.
    #[inline(always)]
    pub(super) fn candidates(&self, text: &[u8], from: usize) -> Hits {
        let cpu = self.cpu;
        match &self.method {
            Method::Masked1(kernel) => cpu.scan(kernel, text, from),
            Method::Masked2(kernel) => cpu.scan(kernel, text, from),
            Method::Masked3(kernel) => cpu.scan(kernel, text, from),
            Method::Masked4(kernel) => cpu.scan(kernel, text, from),
            Method::Sets1(kernel) => cpu.scan(kernel, text, from),
            Method::Sets2(kernel) => cpu.scan(kernel, text, from),
            Method::Sets4(kernel) => cpu.scan(kernel, text, from),
            Method::Buckets2(kernel, _) => cpu.scan(kernel, text, from),
            Method::Buckets3(kernel, _) => cpu.scan(kernel, text, from),
            Method::Buckets4(kernel, _) => cpu.scan(kernel, text, from),
            Method::Run(offset, kernel) => {
                cpu.scan(kernel, text.get(*offset..).unwrap_or_default(), from)
            }
            Method::Pairs(pairs) => pairs.candidates(text, from),
            Method::Grams(_) => Hits::of(Some(from)),
            Method::Library(offset, library) => Hits::of(
                text.get(from + offset..).and_then(|rest| library.find(rest)).map(|at| from + at),
            ),
        }
    }

    /// Offers `accept` each piece that may be at the candidate `at`, until it takes one.
    #[inline(always)]
    fn offer(&self, text: &[u8], at: usize, accept: &mut impl FnMut(usize, u32) -> bool) -> bool {
        let in_buckets = |buckets: u8, pieces: &Bucketed| {
            bits(buckets.into()).fold(0, |all, bucket| all | pieces[bucket])
        };
        let which = match &self.method {
            Method::Buckets2(kernel, pieces) => in_buckets(kernel.at(text, at), pieces),
            Method::Buckets3(kernel, pieces) => in_buckets(kernel.at(text, at), pieces),
            Method::Buckets4(kernel, pieces) => in_buckets(kernel.at(text, at), pieces),
            Method::Pairs(pairs) => return pairs.offer(text, at, accept),
            _ => !0 >> (64 - self.members.len()),
        };
        bits(which).any(|member| accept(at, self.members[member]))
    }

    pub(super) fn heap_bytes(&self) -> usize {
        match &self.method {
            Method::Grams(grams) => grams.heap_bytes(),
            Method::Pairs(pairs) => pairs.heap_bytes(),
            _ => size_of_val(&*self.members),
        }
    }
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
                Some(1) => share.sqrt().max(given_others(share) * 1.5).min(1.0),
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
    Probes(std::array::from_fn(|at| (chosen[at].0, probe(chosen[at].0.into()))))
}

fn probe_options(sets: &[ByteSet], rarity: Rarity, penalty: f32, options: &mut Vec<(f32, Method)>) {
    let masked = |offset: usize| Masked::around(sets[offset]);
    let chosen =
        choose_offsets(&[(0..sets.len()).map(|at| rarity.of(masked(at).members())).collect()]);
    options.extend([
        (MASKED_PROBES[0] + penalty * chosen[0].1, Method::Masked1(probes(&chosen, masked))),
        (MASKED_PROBES[1] + penalty * chosen[1].1, Method::Masked2(probes(&chosen, masked))),
        (MASKED_PROBES[2] + penalty * chosen[2].1, Method::Masked3(probes(&chosen, masked))),
        (MASKED_PROBES[3] + penalty * chosen[3].1, Method::Masked4(probes(&chosen, masked))),
    ]);
    let nibbles = |offset: usize| Members(Nibbles::around(sets[offset]));
    let shares: Vec<f32> = sets.iter().map(|&set| rarity.of(set)).collect();
    let chosen = choose_offsets(std::slice::from_ref(&shares));
    options.extend([
        (SET_PROBES[0] + penalty * chosen[0].1, Method::Sets1(probes(&chosen, nibbles))),
        (SET_PROBES[1] + penalty * chosen[1].1, Method::Sets2(probes(&chosen, nibbles))),
        (SET_PROBES[2] + penalty * chosen[3].1, Method::Sets4(probes(&chosen, nibbles))),
    ]);
    let mut offset = 0;
    for run in sets.chunk_by(|a, b| a == b) {
        let len = run.len().min(Run::LONGEST);
        if len > 2 {
            let passed = shares[offset] * given_others(shares[offset]).powi(len as i32 - 1);
            let cost = costs::RUN_BLOCK / (65 - len) as f32 + penalty * passed;
            options.push((cost, Method::Run(offset, Run::new(run[0], len))));
        }
        offset += run.len();
    }
}

fn bucket_options(windows: &[Vec<ByteSet>], rarity: Rarity, options: &mut Vec<(f32, Method)>) {
    let width = windows[0].len().min(BUCKET_WINDOW);
    // Pieces that begin alike share a bucket, so that their nibbles mix least.
    let mut order: Vec<usize> = (0..windows.len()).collect();
    order.sort_by_cached_key(|&at| -> Vec<_> {
        windows[at][..width].iter().map(|set| set.iter().last()).collect()
    });
    let (mut pieces, mut tables) = ([0; 8], vec![Nibbles::default(); width]);
    for (rank, &member) in order.iter().enumerate() {
        let bucket = rank * 8 / order.len();
        pieces[bucket] |= 1 << member;
        tables
            .iter_mut()
            .zip(&windows[member])
            .for_each(|(table, &set)| table.add(set, 1 << bucket));
    }
    let row =
        |bucket: usize| tables.iter().map(|table| rarity.of(table.members(1 << bucket))).collect();
    let chosen =
        choose_offsets(&(0..8).filter(|&bucket| pieces[bucket] != 0).map(row).collect::<Vec<_>>());
    let (table, penalty) =
        (|offset: usize| tables[offset], costs::CANDIDATE + windows.len() as f32);
    options.extend([
        (
            BUCKET_PROBES[0] + penalty * chosen[1].1,
            Method::Buckets2(probes(&chosen, table), pieces),
        ),
        (
            BUCKET_PROBES[1] + penalty * chosen[2].1,
            Method::Buckets3(probes(&chosen, table), pieces),
        ),
        (
            BUCKET_PROBES[2] + penalty * chosen[3].1,
            Method::Buckets4(probes(&chosen, table), pieces),
        ),
    ]);
}

impl fmt::Display for Scanner {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fn offsets<T>(probes: &[(u8, T)]) -> Vec<u8> {
            let mut offsets: Vec<u8> = probes.iter().map(|probe| probe.0).collect();
            offsets.sort_unstable();
            offsets.dedup();
            offsets
        }
        let (what, offsets) = match &self.method {
            Method::Library(offset, library) => {
                return write!(f, "{} at offset {offset}", library.name());
            }
            Method::Pairs(_) => return write!(f, "a table of byte pairs"),
            Method::Run(offset, _) => {
                return write!(f, "a vector scan for the run at offset {offset}");
            }
            Method::Grams(grams) => {
                return write!(f, "hashing {} bytes at a stride of {}", grams.len, grams.stride);
            }
            Method::Masked1(kernel) => ("compares", offsets(&kernel.0)),
            Method::Masked2(kernel) => ("compares", offsets(&kernel.0)),
            Method::Masked3(kernel) => ("compares", offsets(&kernel.0)),
            Method::Masked4(kernel) => ("compares", offsets(&kernel.0)),
            Method::Sets1(kernel) => ("set tests", offsets(&kernel.0)),
            Method::Sets2(kernel) => ("set tests", offsets(&kernel.0)),
            Method::Sets4(kernel) => ("set tests", offsets(&kernel.0)),
            Method::Buckets2(kernel, _) => ("buckets", offsets(&kernel.0)),
            Method::Buckets3(kernel, _) => ("buckets", offsets(&kernel.0)),
            Method::Buckets4(kernel, _) => ("buckets", offsets(&kernel.0)),
        };
        write!(f, "vector {what} at offsets {offsets:?}")
    }
}
