//! Makes the cheapest prefilter for a pattern: from its words if it is a list of them, or from a cover.

use alloc::boxed::Box;
use alloc::string::ToString;
use alloc::sync::Arc;
use alloc::vec::Vec;

use super::costs::{self, CHEAP, HOPELESS};
use super::needles::Needles;
use super::prefix::{Prefix, Segment};
use super::rarity::{self, Rarity, Sample, given_others};
use super::scanner::Scanner;
use super::shift_or::ShiftOr;
use super::{Prefilter, factors, words};
use crate::alphabet::{Alphabet, ByteSet, LookSet};
use crate::hash::FastMap;
use crate::nfa::MatchKind;
use crate::sort;
use crate::syntax::Expr;
use crate::vector::Cpu;

/// Distinct reaches that are walked at each hit. More are merged.
const MOST_PREFIXES: usize = 6;

/// What a prefilter is chosen for.
struct Chooser<'a> {
    alphabet: &'a Arc<Alphabet>,
    rarity: Rarity<'a>,
    cpu: Cpu,
}

/// With `match_kind` the longest match, an exact prefilter reports the longest word at a place. An outline has no goal, and its
/// prefilter is never exact.
pub(crate) fn choose(
    expr: &Expr,
    alphabet: &Arc<Alphabet>,
    match_kind: Option<MatchKind>,
    cpu: Cpu,
    sample: Option<&Sample>,
) -> Option<Prefilter> {
    if expr.overall().min_len == 0 {
        return None;
    }
    let chooser = Chooser { alphabet, rarity: Rarity::new(sample, &expr.sets), cpu };
    let mut prefilter = chooser.cheapest(expr, match_kind)?;
    prefilter.is_sampled = sample.is_some();
    // With words of one byte, no candidate is false, however many there are.
    let is_cheap = prefilter.cost < costs::QUICK || prefilter.exact && prefilter.longest == 1;
    prefilter.is_quick = is_cheap && prefilter.scanner.is_some() && prefilter.peeks == [false; 2];
    Some(prefilter)
}

impl Chooser<'_> {
    /// A prefilter for some sequences of sets, where a hit says no more than that one is there.
    fn of_strings(
        &self,
        strings: impl Iterator<Item = impl IntoIterator<Item = ByteSet>>,
    ) -> Option<Prefilter> {
        let mut needles = Needles::default();
        for string in strings {
            let steps: Option<Vec<_>> =
                string.into_iter().map(|set| needles.step(set, None)).collect();
            needles.add(&steps?, 0, [LookSet::NONE; 2]);
        }
        self.of_needles(needles, false)
    }

    fn cheapest(&self, expr: &Expr, match_kind: Option<MatchKind>) -> Option<Prefilter> {
        let lines = self.alphabet.lines();
        let list = words::list(expr, lines.absorb_cr).and_then(|mut words| {
            words.exact &= match_kind.is_some();
            if match_kind == Some(MatchKind::LeftmostLongest) {
                sort::sort_by_key(&mut words.needles.list, |needle| core::cmp::Reverse(needle.len));
            }
            self.of_words(words, expr.overall().max_len as usize)
        });
        // Strays take a scan of their own, which a cover does without.
        let is_cheap = |list: &Prefilter| list.cost < CHEAP && list.outliers.is_none();
        if list.as_ref().is_some_and(|list| is_cheap(list) || list.needles.list.len() > 1000) {
            return list;
        }
        let cover = factors::find(expr, self.rarity, lines);
        let cover = self.of_cover(cover.factors).filter(|cover| cover.cost < HOPELESS);
        list.into_iter().chain(cover).reduce(Prefilter::cheaper)
    }

    fn of_words(&self, words: words::WordList, max_len: usize) -> Option<Prefilter> {
        words.needles.list.first()?;
        let mut prefilter = self.of_needles(words.needles, words.exact)?;
        if !words.outliers.is_empty() {
            let spell = |outlier: &char| outlier.to_string().into_bytes();
            let strings = words
                .outliers
                .iter()
                .map(|outlier| spell(outlier).into_iter().map(ByteSet::single));
            let rarity =
                if self.rarity.sample.is_empty() { Rarity::new(None, &[]) } else { self.rarity };
            let mut outliers = Chooser { rarity, ..*self }.of_strings(strings)?;
            outliers.lead += max_len;
            prefilter.cost += outliers.cost;
            prefilter.outliers = Some(Box::new(outliers));
        }
        Some(prefilter)
    }

    fn of_cover(&self, required: Vec<factors::Factor>) -> Option<Prefilter> {
        let (mut needles, mut known) = (Needles::default(), FastMap::default());
        let mut places = Vec::new();
        for needle in &required {
            if needle.sets.is_empty() && needle.peeks != [false; 2] {
                places.push(None);
                continue;
            }
            let steps: Vec<_> =
                needle.sets.iter().map(|&set| needles.step(set, None)).collect::<Option<_>>()?;
            let place = known.entry(steps).or_insert_with_key(|steps| {
                needles.add(steps, 0, [LookSet::NONE; 2]);
                needles.list.len() - 1
            });
            places.push(Some(*place));
        }
        let mut prefilter = self.of_needles(needles, false)?;
        prefilter.lead = 0;
        for (needle, place) in required.iter().zip(places) {
            prefilter.peeks = [0, 1].map(|end| prefilter.peeks[end] || needle.peeks[end]);
            // A point after the scanner's position is treated as at it, which only reaches further.
            let shift = place.map_or(0, |place: usize| prefilter.needles.list[place].shift);
            let between = needle.sets.get(needle.point..shift.into()).unwrap_or(&[]);
            if needle.prefix == Prefix::default() {
                prefilter.lead = prefilter.lead.max(between.len());
            } else {
                let bytes = between.iter().fold(ByteSet::EMPTY, |all, &set| all | set);
                let prefix = needle.prefix.after(Segment { bytes, count: between.len() as u32 });
                add_prefix(&mut prefilter.prefixes, prefix, self.rarity);
            }
        }
        Some(prefilter)
    }

    fn of_needles(&self, mut needles: Needles, exact: bool) -> Option<Prefilter> {
        let Chooser { alphabet, rarity, cpu } = *self;
        let lens = || needles.list.iter().map(|needle| usize::from(needle.len));
        let (shortest, longest) = (lens().min().unwrap_or(1), lens().max().unwrap_or(1));
        if shortest == 0 {
            return None;
        }
        let members: Vec<u32> = (0..needles.list.len() as u32).collect();
        let window = shortest.min(Scanner::useful_window(members.len()));
        if !exact {
            shift_to_rarest(&mut needles, &members, window, rarity);
        }
        let scanner = match members.is_empty() {
            true => None,
            false => Some(Scanner::new(&needles, members, window, rarity, cpu)?),
        };
        let hits = needles.list.iter().take(1000).map(|needle| {
            rarity::chance(
                &mut needles.sets_of(needle).map(|set| rarity.of(set)).collect::<Vec<_>>(),
                12,
            )
        });
        // About half of the hits are matches, which the DFA would have had to read anyway.
        let hit_cycles = if exact { 0.0 } else { costs::HIT / 2.0 };
        let cost =
            scanner.as_ref().map_or(0.0, |scanner| scanner.cost) + hit_cycles * hits.sum::<f32>();
        let lead = needles.list.iter().map(|needle| usize::from(needle.shift)).max().unwrap_or(0);
        let trusts_scanner = match &needles.list[..] {
            [only] => {
                only.len == 1
                    && only.looks == [LookSet::NONE; 2]
                    && needles.tests.len() == 1
                    && scanner
                        .as_ref()
                        .is_some_and(|it| it.method.is_exact_for(needles.tests[0].set))
            }
            _ => false,
        };
        let (alphabet, prefixes, peeks) = (alphabet.clone(), Vec::new(), [false; 2]);
        Some(Prefilter {
            alphabet,
            needles,
            scanner,
            longest,
            exact,
            trusts_scanner,
            lead,
            prefixes,
            peeks,
            outliers: None,
            cost,
            is_quick: false,
            is_sampled: false,
            behind: 0..=0,
        })
    }
}

/// Points each member's shift at its rarest `window` steps.
fn shift_to_rarest(needles: &mut Needles, members: &[u32], window: usize, rarity: Rarity<'_>) {
    let shares: Vec<f32> =
        needles.tests.iter().map(|test| given_others(rarity.of(test.set))).collect();
    for &index in members {
        let steps = needles.steps(&needles.list[index as usize]);
        let share = |steps: &[u16]| {
            steps
                .iter()
                .take(if members.len() > ShiftOr::MOST_NEEDLES { 8 } else { ShiftOr::WINDOW })
                .map(|&step| shares[usize::from(step)])
                .product::<f32>()
        };
        // A table of pairs sees further into the pieces that are longer.
        let best = steps
            .windows(window.max(ShiftOr::WINDOW.min(steps.len())))
            .map(share)
            .enumerate()
            .min_by(|a, b| a.1.total_cmp(&b.1));
        needles.list[index as usize].shift = best.map_or(0, |best| best.0 as u8);
    }
}

/// Adds `prefix` to those that are walked at each hit.
fn add_prefix(prefixes: &mut Vec<Prefix>, prefix: Prefix, rarity: Rarity<'_>) {
    if prefixes.iter().any(|known| known.covers(&prefix)) {
        return;
    }
    prefixes.retain(|known| !prefix.covers(known));
    if prefixes.len() < MOST_PREFIXES {
        return prefixes.push(prefix);
    }
    let growth = |known: &Prefix| {
        known.or(prefix).length(rarity) - known.length(rarity).max(prefix.length(rarity))
    };
    if let Some(nearest) = prefixes.iter_mut().min_by(|a, b| growth(a).total_cmp(&growth(b))) {
        *nearest = nearest.or(prefix);
    }
}
