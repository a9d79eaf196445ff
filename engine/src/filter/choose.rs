//! Makes the cheapest filter for a pattern: from its words if it is a list of them, or from a cover.

use alloc::boxed::Box;
use alloc::string::ToString;
use alloc::sync::Arc;
use alloc::vec::Vec;

use super::costs::{self, CHEAP, HOPELESS};
use super::pairs::Pairs;
use super::pieces::Pieces;
use super::rarity::{self, Rarity, Sample, given_others};
use super::reach::{Reach, Stretch};
use super::scanner::Scanner;
use super::{Filter, cover, words};
use crate::alphabet::{Alphabet, ByteSet, LookSet};
use crate::hash::FastMap;
use crate::nfa::Goal;
use crate::sort;
use crate::syntax::Expr;
use crate::vector::Cpu;

/// Distinct reaches that are walked at each hit. More are merged.
const MOST_REACHES: usize = 6;

/// What a filter is chosen for.
struct Chooser<'a> {
    alphabet: &'a Arc<Alphabet>,
    rarity: Rarity<'a>,
    cpu: Cpu,
}

/// With `goal` the longest match, an exact filter reports the longest word at a place. An outline has no goal, and its
/// filter is never exact.
pub(crate) fn choose(
    expr: &Expr,
    alphabet: &Arc<Alphabet>,
    goal: Option<Goal>,
    cpu: Cpu,
    sample: Option<&Sample>,
) -> Option<Filter> {
    if expr.overall().min_len == 0 {
        return None;
    }
    let chooser = Chooser { alphabet, rarity: Rarity::new(sample, &expr.sets), cpu };
    let mut filter = chooser.cheapest(expr, goal)?;
    filter.is_learned = sample.is_some();
    // With words of one byte, no candidate is false, however many there are.
    let is_cheap = filter.cost < costs::QUICK || filter.exact && filter.longest == 1;
    filter.is_quick = is_cheap && filter.scanner.is_some() && filter.peeks == [false; 2];
    Some(filter)
}

impl Chooser<'_> {
    /// A filter for some sequences of sets, where a hit says no more than that one is there.
    fn of_strings(
        &self,
        strings: impl Iterator<Item = impl IntoIterator<Item = ByteSet>>,
    ) -> Option<Filter> {
        let mut pieces = Pieces::default();
        for string in strings {
            let steps: Option<Vec<_>> =
                string.into_iter().map(|set| pieces.step(set, None)).collect();
            pieces.add(&steps?, 0, [LookSet::NONE; 2]);
        }
        self.of_pieces(pieces, false)
    }

    fn cheapest(&self, expr: &Expr, goal: Option<Goal>) -> Option<Filter> {
        let lines = self.alphabet.lines();
        let list = words::list(expr, lines.absorb_cr).and_then(|mut words| {
            words.exact &= goal.is_some();
            if goal == Some(Goal::Longest) {
                sort::sort_by_key(&mut words.pieces.list, |piece| core::cmp::Reverse(piece.len));
            }
            self.of_words(words, expr.overall().max_len as usize)
        });
        // Strays take a scan of their own, which a cover does without.
        let is_cheap = |list: &Filter| list.cost < CHEAP && list.strays.is_none();
        if list.as_ref().is_some_and(|list| is_cheap(list) || list.pieces.list.len() > 1000) {
            return list;
        }
        let cover = cover::find(expr, self.rarity, lines);
        let cover = self.of_cover(cover.pieces).filter(|cover| cover.cost < HOPELESS);
        list.into_iter().chain(cover).reduce(Filter::cheaper)
    }

    fn of_words(&self, words: words::Words, max_len: usize) -> Option<Filter> {
        words.pieces.list.first()?;
        let mut filter = self.of_pieces(words.pieces, words.exact)?;
        if !words.strays.is_empty() {
            let spell = |stray: &char| stray.to_string().into_bytes();
            let strings =
                words.strays.iter().map(|stray| spell(stray).into_iter().map(ByteSet::single));
            let rarity =
                if self.rarity.sample.is_empty() { Rarity::new(None, &[]) } else { self.rarity };
            let mut strays = Chooser { rarity, ..*self }.of_strings(strings)?;
            strays.lead += max_len;
            filter.cost += strays.cost;
            filter.strays = Some(Box::new(strays));
        }
        Some(filter)
    }

    fn of_cover(&self, required: Vec<cover::Required>) -> Option<Filter> {
        let (mut pieces, mut known) = (Pieces::default(), FastMap::default());
        let mut places = Vec::new();
        for piece in &required {
            if piece.sets.is_empty() && piece.peeks != [false; 2] {
                places.push(None);
                continue;
            }
            let steps: Vec<_> =
                piece.sets.iter().map(|&set| pieces.step(set, None)).collect::<Option<_>>()?;
            let place = known.entry(steps).or_insert_with_key(|steps| {
                pieces.add(steps, 0, [LookSet::NONE; 2]);
                pieces.list.len() - 1
            });
            places.push(Some(*place));
        }
        let mut filter = self.of_pieces(pieces, false)?;
        filter.lead = 0;
        for (piece, place) in required.iter().zip(places) {
            filter.peeks = [0, 1].map(|end| filter.peeks[end] || piece.peeks[end]);
            // A point after the scanner's position is treated as at it, which only reaches further.
            let shift = place.map_or(0, |place: usize| filter.pieces.list[place].shift);
            let between = piece.sets.get(piece.point..shift.into()).unwrap_or(&[]);
            if piece.reach == Reach::default() {
                filter.lead = filter.lead.max(between.len());
            } else {
                let bytes = between.iter().fold(ByteSet::EMPTY, |all, &set| all | set);
                let reach = piece.reach.after(Stretch { bytes, count: between.len() as u32 });
                add_reach(&mut filter.reaches, reach, self.rarity);
            }
        }
        Some(filter)
    }

    fn of_pieces(&self, mut pieces: Pieces, exact: bool) -> Option<Filter> {
        let Chooser { alphabet, rarity, cpu } = *self;
        let lens = || pieces.list.iter().map(|piece| usize::from(piece.len));
        let (shortest, longest) = (lens().min().unwrap_or(1), lens().max().unwrap_or(1));
        if shortest == 0 {
            return None;
        }
        let members: Vec<u32> = (0..pieces.list.len() as u32).collect();
        let window = shortest.min(Scanner::useful_window(members.len()));
        if !exact {
            shift_to_rarest(&mut pieces, &members, window, rarity);
        }
        let scanner = match members.is_empty() {
            true => None,
            false => Some(Scanner::new(&pieces, members, window, rarity, cpu)?),
        };
        let hits = pieces.list.iter().take(1000).map(|piece| {
            rarity::chance(
                &mut pieces.sets_of(piece).map(|set| rarity.of(set)).collect::<Vec<_>>(),
                12,
            )
        });
        // About half of the hits are matches, which the DFA would have had to read anyway.
        let hit_cycles = if exact { 0.0 } else { costs::HIT / 2.0 };
        let cost =
            scanner.as_ref().map_or(0.0, |scanner| scanner.cost) + hit_cycles * hits.sum::<f32>();
        let lead = pieces.list.iter().map(|piece| usize::from(piece.shift)).max().unwrap_or(0);
        let trusts_scanner = match &pieces.list[..] {
            [only] => {
                only.len == 1
                    && only.looks == [LookSet::NONE; 2]
                    && pieces.tests.len() == 1
                    && scanner
                        .as_ref()
                        .is_some_and(|it| it.method.is_exact_for(pieces.tests[0].set))
            }
            _ => false,
        };
        let (alphabet, reaches, peeks) = (alphabet.clone(), Vec::new(), [false; 2]);
        Some(Filter {
            alphabet,
            pieces,
            scanner,
            longest,
            exact,
            trusts_scanner,
            lead,
            reaches,
            peeks,
            strays: None,
            cost,
            is_quick: false,
            is_learned: false,
            behind: 0..=0,
        })
    }
}

/// Points each member's shift at its rarest `window` steps.
fn shift_to_rarest(pieces: &mut Pieces, members: &[u32], window: usize, rarity: Rarity<'_>) {
    let shares: Vec<f32> =
        pieces.tests.iter().map(|test| given_others(rarity.of(test.set))).collect();
    for &index in members {
        let steps = pieces.steps(&pieces.list[index as usize]);
        let share = |steps: &[u16]| {
            steps
                .iter()
                .take(if members.len() > Pairs::MOST_PIECES { 8 } else { Pairs::WINDOW })
                .map(|&step| shares[usize::from(step)])
                .product::<f32>()
        };
        // A table of pairs sees further into the pieces that are longer.
        let best = steps
            .windows(window.max(Pairs::WINDOW.min(steps.len())))
            .map(share)
            .enumerate()
            .min_by(|a, b| a.1.total_cmp(&b.1));
        pieces.list[index as usize].shift = best.map_or(0, |best| best.0 as u8);
    }
}

/// Adds `reach` to those that are walked at each hit.
fn add_reach(reaches: &mut Vec<Reach>, reach: Reach, rarity: Rarity<'_>) {
    if reaches.iter().any(|known| known.covers(&reach)) {
        return;
    }
    reaches.retain(|known| !reach.covers(known));
    if reaches.len() < MOST_REACHES {
        return reaches.push(reach);
    }
    let growth = |known: &Reach| {
        known.or(reach).length(rarity) - known.length(rarity).max(reach.length(rarity))
    };
    if let Some(nearest) = reaches.iter_mut().min_by(|a, b| growth(a).total_cmp(&growth(b))) {
        *nearest = nearest.or(reach);
    }
}
