//! Makes the cheapest prefilter for a pattern: from its words if it is a list of them, or else from
//! a factor set.

use alloc::boxed::Box;
use alloc::string::ToString;
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::cmp::Reverse;

use hashbrown::HashMap;

use super::costs::{self, CHEAP, HOPELESS, MOST_RATED_NEEDLES};
use super::factors::{self, Factor};
use super::method::Method;
use super::needles::Needles;
use super::prefix::{Prefix, Segment};
use super::rarity::{self, Rarity, Sample, given_others};
use super::scanner::{MOST_VECTOR_NEEDLES, Scanner};
use super::shift_or::ShiftOr;
use super::target::{Edges, StartBounds, Target};
use super::words::{self, WordList};
use super::{Prefilter, qgrams};
use crate::alphabet::{Alphabet, ByteSet, Look};
use crate::analysis::Extent;
use crate::nfa::MatchKind;
use crate::sort;
use crate::syntax::Expr;
use crate::vector::Cpu;

/// Each prefix is walked at every hit, so more than this many are merged.
const MOST_PREFIXES: usize = 6;

/// The texts that a prefilter will be used on.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Texts {
    Any,
    /// These are mostly single lines. So a line terminator is rare, and no byte beyond a match is
    /// looked for, since the match may well touch an end of the text.
    Short,
}

/// What a prefilter is chosen for.
#[derive(Clone, Copy)]
struct Chooser<'a> {
    alphabet: &'a Arc<Alphabet>,
    rarity: Rarity<'a>,
    cpu: Cpu,
    texts: Texts,
}

/// The prefilter for `expr`, unless none would beat the DFA. An exact one reports matches of this
/// `match_kind`. Without a kind, `expr` is not the pattern itself, and the prefilter is never
/// exact.
pub(crate) fn choose(
    expr: &Expr,
    alphabet: &Arc<Alphabet>,
    match_kind: Option<MatchKind>,
    cpu: Cpu,
    sample: Option<&Sample>,
    texts: Texts,
) -> Option<Prefilter> {
    // Only the bytes around an empty match can be looked for. A hit could then start the search
    // inside a line ending of two bytes.
    let sees_around = texts == Texts::Any && !alphabet.lines().absorb_cr;
    let facts = expr.overall();
    if facts.min_len == 0 && !(facts.traits.has_assertions && sees_around) {
        return None;
    }
    let terminator = (texts == Texts::Short).then_some(alphabet.lines().terminator);
    let rarity = Rarity::new(sample, &expr.sets).in_lines(terminator);
    let chooser = Chooser { alphabet, rarity, cpu, texts };
    let prefilter = chooser.cheapest(expr, match_kind)?;
    let Target { is_exact, needles, starts, .. } = &prefilter.target;
    // With words of one byte no candidate is false, however many there are.
    let is_cheap = prefilter.cost < costs::QUICK || *is_exact && needles.longest() == 1;
    // With no hit, a match may still lie at one of the edges.
    let sees_all = prefilter.scanner.is_some() && starts.edges == Edges::NONE;
    let is_quick = sees_all && is_cheap;
    let is_worth_a_look = is_cheap || prefilter.cost < costs::WORTH_A_LOOK;
    // Q-grams tell their candidates only in the course of a whole scan.
    let hashes =
        prefilter.scanner.as_ref().is_some_and(|it| matches!(it.method, Method::QGrams(_)));
    let is_plain = sees_all && prefilter.outliers.is_none() && !hashes;
    Some(Prefilter { is_quick, is_worth_a_look, is_plain, ..prefilter })
}

impl Chooser<'_> {
    fn cheapest(&self, expr: &Expr, match_kind: Option<MatchKind>) -> Option<Prefilter> {
        let lines = self.alphabet.lines();
        let of_words = words::list(expr, self.alphabet).and_then(|mut words| {
            words.is_exact &= match_kind.is_some();
            if match_kind == Some(MatchKind::LeftmostLongest) {
                sort::sort_by_key(&mut words.needles.list, |needle| Reverse(needle.len));
            }
            self.of_words(words, expr.overall().max_len as usize)
        });
        // A factor set does without a scan for outliers, and without one for an anchored branch.
        let has_anchor = || expr.looks().any(|it| matches!(it, Look::TextStart | Look::TextEnd));
        let will_do = |words: &Prefilter| {
            words.cost < CHEAP && words.outliers.is_none() && !has_anchor()
                || words.target.needles.list.len() > MOST_RATED_NEEDLES
        };
        if of_words.as_ref().is_some_and(will_do) {
            return of_words;
        }
        let extent =
            if self.texts == Texts::Any { Extent::Surroundings(lines) } else { Extent::Match };
        let factor_set = factors::find(expr, self.rarity, extent);
        let of_factors = self.of_factors(&factor_set.factors).filter(|it| it.cost < HOPELESS);
        of_words.into_iter().chain(of_factors).reduce(Prefilter::cheaper)
    }

    /// No match is longer than `max_len`.
    fn of_words(&self, words: WordList, max_len: usize) -> Option<Prefilter> {
        words.needles.list.first()?;
        let mut prefilter = self.of_needles(words.needles, words.is_exact)?;
        if !words.outliers.is_empty() {
            let mut outliers = self.of_outliers(&words.outliers)?;
            outliers.target.starts.offset += max_len;
            let call = if self.texts == Texts::Short { costs::SHORT_OUTLIERS } else { 0.0 };
            prefilter.cost += outliers.cost + call;
            prefilter.outliers = Some(Box::new(outliers));
        }
        Some(prefilter)
    }

    fn of_outliers(&self, outliers: &[char]) -> Option<Prefilter> {
        let mut needles = Needles::default();
        for outlier in outliers {
            let bytes: Vec<ByteSet> = outlier.to_string().bytes().map(ByteSet::single).collect();
            needles.add_sets(&bytes)?;
        }
        // That a pattern has outliers is no sign that the text is in their script.
        let rarity =
            if self.rarity.sample.is_empty() { Rarity::new(None, &[]) } else { self.rarity };
        Chooser { rarity, ..*self }.of_needles(needles, false)
    }

    fn of_factors(&self, factors: &[Factor]) -> Option<Prefilter> {
        let (mut needles, mut known) = (Needles::default(), HashMap::new());
        // For each factor, the index of its needle. One at an end of the text needs none.
        let mut indices: Vec<Option<usize>> = Vec::new();
        for factor in factors {
            let is_edge = factor.sets.is_empty() && factor.edges != Edges::NONE;
            if !is_edge && !known.contains_key(&factor.sets) {
                known.insert(factor.sets.clone(), needles.list.len());
                needles.add_sets(&factor.sets)?;
            }
            indices.push((!is_edge).then(|| known[&factor.sets]));
        }
        let mut prefilter = self.of_needles(needles, false)?;
        let Target { needles, starts, .. } = &mut prefilter.target;
        starts.offset = 0;
        for (factor, index) in factors.iter().zip(indices) {
            starts.edges = starts.edges.union(factor.edges);
            // The prefix ends at the factor's pivot, and the scanner's position may lie after that.
            // If it lies before, the walk back starts there, which only takes it further.
            let shift = index.map_or(0, |index| needles.list[index].shift);
            let between = factor.sets.get(factor.pivot..shift.into()).unwrap_or(&[]);
            if factor.prefix == Prefix::default() {
                starts.offset = starts.offset.max(between.len());
            } else {
                let bytes = between.iter().fold(ByteSet::EMPTY, |all, &set| all | set);
                let prefix = factor.prefix.after(Segment { bytes, count: between.len() as u32 });
                add_prefix(&mut starts.prefixes, prefix, self.rarity);
            }
        }
        Some(prefilter)
    }

    fn of_needles(&self, mut needles: Needles, is_exact: bool) -> Option<Prefilter> {
        let Chooser { alphabet, rarity, cpu, .. } = *self;
        let scanner = match needles.list.iter().map(|needle| usize::from(needle.len)).min() {
            None => None,
            Some(0) => return None,
            Some(shortest) => {
                let window = shortest.min(Scanner::useful_window(needles.list.len()));
                if !is_exact {
                    shift_to_rarest(&mut needles, window, rarity);
                }
                Some(Scanner::new(&needles, window, rarity, cpu, self.texts == Texts::Short)?)
            }
        };
        let hits = needles.list.iter().take(MOST_RATED_NEEDLES).map(|needle| {
            let mut shares: Vec<f32> = needles.sets_of(needle).map(|set| rarity.of(set)).collect();
            rarity::chance(&mut shares, costs::TELLING_BYTES)
        });
        let hit_cost = if is_exact { 0.0 } else { costs::HIT * costs::SHARE_OF_FALSE_HITS };
        let cost =
            scanner.as_ref().map_or(0.0, |scanner| scanner.cost) + hit_cost * hits.sum::<f32>();
        let offset = needles.list.iter().map(|needle| usize::from(needle.shift)).max().unwrap_or(0);
        let starts = StartBounds::at_offset(offset);
        let target = Target { needles, alphabet: alphabet.clone(), is_exact, starts };
        Some(Prefilter {
            target,
            scanner,
            outliers: None,
            cost,
            is_quick: false,
            is_worth_a_look: false,
            is_plain: false,
        })
    }
}

/// Shifts each needle so that the scanner looks at its rarest `window` bytes.
fn shift_to_rarest(needles: &mut Needles, window: usize, rarity: Rarity<'_>) {
    let shares: Vec<f32> =
        needles.tests.iter().map(|test| given_others(rarity.of(test.set))).collect();
    let is_for_qgrams = needles.list.len() > ShiftOr::MOST_NEEDLES;
    let seen = if is_for_qgrams { qgrams::LONGEST_GRAM } else { ShiftOr::WINDOW };
    let share = |steps: &[u16]| {
        steps.iter().take(seen).map(|&step| shares[usize::from(step)]).product::<f32>()
    };
    for index in 0..needles.list.len() {
        let steps = needles.steps(&needles.list[index]);
        // Shift-or sees further than `window` into the needles that are longer.
        let is_for_vectors = needles.list.len() <= MOST_VECTOR_NEEDLES;
        let width =
            if is_for_vectors { window } else { window.max(ShiftOr::WINDOW.min(steps.len())) };
        let best = steps.windows(width).map(share).enumerate().min_by(|a, b| a.1.total_cmp(&b.1));
        needles.list[index].shift = best.map_or(0, |best| best.0 as u8);
    }
}

/// Adds `prefix` to those that are walked at each hit. If they are too many, it joins the one that
/// it lengthens least.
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
