//! Finds a *factor set* for a pattern: some short strings, one of which every match contains. Of
//! the many such sets it picks the one that is cheapest to scan for.
//!
//! Any point of the pattern that all matches pass through, a *pivot*, gives one factor: the bytes
//! that can be at each offset to its left and right. In `\d+(?:px|em)` the pivot after `\d+` gives
//! `[0-9][pe][xm]`. An alternation also offers a factor for each branch, here `[0-9]px` and
//! `[0-9]em`.
//!
//! The work is bounded by a budget that is linear in the pattern.

use alloc::vec::Vec;

use hashbrown::HashMap;

use super::costs;
use super::prefix::{Prefix, Segment};
use super::qgrams::LONGEST_GRAM;
use super::rarity::{Rarity, chance, given_others};
use super::shift_or::ShiftOr;
use super::target::Edges;
use crate::alphabet::{ByteSet, Side};
use crate::analysis::{Extent, Flank, PROFILE_LEN, Profile, Profiler};
use crate::syntax::{
    DEEPEST_RECURSION, EndAnchor, Expr, NodeId, Repeat, Shape, StartAnchor, UNBOUNDED,
};

/// The pivots that are tried in one sequence.
const MOST_PIVOTS: usize = 32;

/// How many factors are counted in a sample. Each count takes about as long as all the rest of a
/// small search. The branches of a wider alternation than `MOST_COUNTED_SIBLINGS` would use them
/// all up.
const MOST_COUNTS: u32 = 24;
const MOST_COUNTED_SIBLINGS: f32 = 4.0;

/// How deep in the tree pivots are looked for.
const DEEPEST: u32 = 12;

/// The budget counts visits of nodes. Each rule brings this much, and so does a large branch near
/// the top of the tree: rules that are joined by `|` deserve as much thought as those given one by
/// one.
const RULE_BUDGET: usize = 4000;
const DEEPEST_RULE: u32 = 3;
const RULE_BUDGET_PER_STATE: usize = 40;
/// Every branch brings this much for each of its items.
const ITEM_BUDGET: usize = 100;

#[derive(Clone)]
pub(super) struct Factor {
    /// A branch that is anchored has none. One of the `edges` is then the only place for it.
    pub(super) sets: Vec<ByteSet>,
    /// The offset of the pivot in `sets`.
    pub(super) pivot: usize,
    /// What a match can have before the pivot.
    pub(super) prefix: Prefix,
    /// Whether the first and the last set lie beyond the match, and stand for an assertion such as
    /// `^` or `\b`. The ends of the text satisfy those too.
    pub(super) edges: Edges,
}

impl Factor {
    /// Drops the sets at either end that are not worth testing.
    fn trim(&mut self, rarity: Rarity<'_>) {
        let shares: Vec<f32> = self.sets.iter().map(|&set| rarity.of(set)).collect();
        let mut kept = 0..shares.len();
        // A byte beyond the match takes special cases at the ends of the text, so do it only if
        // the rest is too common alone.
        let inner = usize::from(self.edges.start)..shares.len() - usize::from(self.edges.end);
        let share_of_inner =
            || chance(&mut shares[inner.clone()].to_vec(), costs::PROBED_BYTES - 1);
        let mut outer = shares[..inner.start].iter().chain(&shares[inner.end..]);
        let worth = if outer.all(|&share| share > costs::LOOSE_SHARE) { 0.1 } else { 1.0 };
        if self.edges != Edges::NONE && worth * share_of_inner() <= costs::RARE_ENOUGH {
            (kept, self.edges) = (inner, Edges::NONE);
        }
        let is_useless = |at: usize| shares[at] > costs::USELESS_SHARE;
        while !self.edges.end && kept.len() > 1 && is_useless(kept.end - 1) {
            kept.end -= 1;
        }
        while !self.edges.start
            && kept.len() > 1
            && kept.start < self.pivot
            && is_useless(kept.start)
        {
            kept.start += 1;
        }
        self.pivot = self.pivot.saturating_sub(kept.start);
        self.sets = self.sets[kept].to_vec();
    }
}

pub(super) struct FactorSet {
    pub(super) factors: Vec<Factor>,
    /// Cycles for each byte of text, besides those of the scan itself.
    pub(super) cost: f32,
}

struct Finder<'e> {
    expr: &'e Expr,
    rarity: Rarity<'e>,
    profiler: Profiler<'e>,
    segments: HashMap<NodeId, Segment>,
    /// A branch that is anchored may do without a needle.
    uses_edges: bool,
    /// How crowded the scan will be with other factors, from 0 to 1.
    crowd: f32,
    /// How many branches share the scan with the one in hand.
    siblings: f32,
    /// How many more factors may be counted in the sample.
    counts_left: u32,
}

pub(super) fn find(expr: &Expr, rarity: Rarity<'_>, extent: Extent) -> FactorSet {
    let mut finder = Finder {
        expr,
        rarity,
        profiler: Profiler::new(expr, extent),
        segments: HashMap::new(),
        uses_edges: extent != Extent::Match,
        crowd: 0.0,
        siblings: 1.0,
        counts_left: MOST_COUNTS,
    };
    finder.branches(&expr.patterns, &Flank::Nothing, &Flank::Nothing, 0)
}

impl Finder<'_> {
    /// A factor set for each of the `branches`, which stand between the flanks `left` and `right`.
    fn branches(
        &mut self,
        branches: &[NodeId],
        left: &Flank<'_>,
        right: &Flank<'_>,
        depth: u32,
    ) -> FactorSet {
        let mut all = FactorSet { factors: Vec::new(), cost: 0.0 };
        let (outer, siblings) = (self.crowd, self.siblings);
        self.siblings *= branches.len() as f32;
        self.crowd = (outer + (branches.len() - 1) as f32 / costs::CROWD).min(1.0);
        for branch in branches {
            let items = self.expr.items(branch);
            let extra = match depth {
                0 => RULE_BUDGET,
                1..=DEEPEST_RULE => RULE_BUDGET
                    .min(RULE_BUDGET_PER_STATE * self.expr.facts(*branch).states as usize),
                _ => 0,
            };
            self.profiler.budget += extra + ITEM_BUDGET * items.len();
            let factor_set = self.sequence(items, left, right, depth + 1);
            all.factors.extend(factor_set.factors);
            all.cost += factor_set.cost;
        }
        self.crowd = outer;
        self.siblings = siblings;
        all
    }

    /// The cheapest factor set for `items`: that of a pivot between two of them, or one from inside
    /// an item.
    fn sequence(
        &mut self,
        items: &[NodeId],
        left: &Flank<'_>,
        right: &Flank<'_>,
        depth: u32,
    ) -> FactorSet {
        let expr = self.expr;
        let is_fixed = |id: NodeId| expr.facts(id).min_len == expr.facts(id).max_len;
        let mut best = self.at_pivot(&Flank::Items(&[], left), &Flank::Items(items, right));
        if let Some(anchored) = self.at_edge(items, left).filter(|it| it.cost < best.cost) {
            best = anchored;
        }
        let (mut tried, mut since) = (0, 0);
        for (at, &id) in items.iter().enumerate() {
            if tried >= MOST_PIVOTS {
                break;
            }
            // Branches bring a budget of their own.
            if self.profiler.budget == 0
                && !matches!(expr.shape(id), Shape::Alternate(_) | Shape::Concat(_))
            {
                continue;
            }
            let (before, after) =
                (&Flank::Items(&items[..at], left), &Flank::Items(&items[at + 1..], right));
            let inner = match expr.shape(id) {
                _ if depth > DEEPEST => None,
                Shape::Alternate(list) => Some(self.branches(list, before, after, depth)),
                Shape::Concat(list) => Some(self.sequence(list, before, after, depth + 1)),
                Shape::Repeat(repeat)
                    if repeat.min > 0 && !matches!(expr.shape(repeat.child), Shape::Set(_)) =>
                {
                    let max = if repeat.max == UNBOUNDED { UNBOUNDED } else { repeat.max - 1 };
                    let later =
                        &Flank::Rounds(Repeat { min: repeat.min - 1, max, ..repeat }, after);
                    Some(self.sequence(expr.items(&repeat.child), before, later, depth + 1))
                }
                _ => None,
            };
            // Within a stretch of fixed length all pivots give much the same factor, unless one is
            // next to an assertion.
            since += expr.facts(id).min_len as usize;
            let is_look = matches!(expr.shape(id), Shape::Look(_));
            let next = (!is_fixed(id) || is_look || since >= PROFILE_LEN).then(|| {
                (tried, since) = (tried + 1, 0);
                self.at_pivot(&Flank::Items(&items[..=at], left), after)
            });
            for factor_set in [inner, next].into_iter().flatten() {
                if factor_set.cost < best.cost * costs::CLEAR_GAIN {
                    best = factor_set;
                }
            }
        }
        best
    }

    /// The factor set of `items` that are anchored at an end of the text. It needs no scan.
    fn at_edge(&mut self, items: &[NodeId], left: &Flank<'_>) -> Option<FactorSet> {
        let facts = || items.iter().map(|&id| self.expr.facts(id));
        let (edges, prefix) = if !self.uses_edges {
            return None;
        } else if facts().any(|it| it.start == StartAnchor::Text) {
            (Edges { start: true, end: false }, Prefix::default())
        } else if facts().any(|it| it.end == EndAnchor::Text) {
            (
                Edges { start: false, end: true },
                self.run_of(&Flank::Items(items, left), Side::Behind),
            )
        } else {
            return None;
        };
        let share = costs::EDGE_SHARE[usize::from(!self.rarity.sample.is_empty())];
        let cost = share * (costs::HIT + costs::PREFIX_BYTE * prefix.length(self.rarity));
        Some(FactorSet {
            factors: vec![Factor { sets: Vec::new(), pivot: 0, prefix, edges }],
            cost,
        })
    }

    fn at_pivot(&mut self, left: &Flank<'_>, right: &Flank<'_>) -> FactorSet {
        let mut profile = |flank: &Flank<'_>, side: Side, across: Option<&ByteSet>| {
            let mut profile = self.profiler.profile(flank, side, *across.unwrap_or(&ByteSet::ALL));
            // Where only an end of the text can lie beyond, a scan has nothing to find.
            profile.is_beyond &= profile.sets.pop_if(|last| last.is_empty()).is_none();
            profile
        };
        let Profile { sets: after, is_beyond: end } = profile(right, Side::Ahead, None);
        let Profile { mut sets, is_beyond: start } = profile(left, Side::Behind, after.first());
        let pivot = sets.len();
        sets.reverse();
        sets.extend(after);
        let mut factor = Factor {
            sets,
            pivot,
            prefix: self.run_of(left, Side::Behind),
            edges: Edges { start, end },
        };
        factor.trim(self.rarity);
        // Only a sample can tell how far the DFA will read on from a hit.
        let ahead = if self.rarity.sample.is_empty() {
            Prefix::default()
        } else {
            self.run_of(right, Side::Ahead)
        };
        FactorSet { cost: self.cost_of(&factor, ahead), factors: vec![factor] }
    }

    /// The cycles that `factor` is expected to add for a byte of text, where a match has all that
    /// is `ahead` after it.
    fn cost_of(&mut self, factor: &Factor, ahead: Prefix) -> f32 {
        let mut shares: Vec<f32> = factor.sets.iter().map(|&set| self.rarity.of(set)).collect();
        // A scan for many needles at once sees only a few bytes in a row of each.
        let in_a_row = |shares: &[f32]| shares.iter().map(|&share| given_others(share)).product();
        let seen = shares.len().clamp(1, ShiftOr::WINDOW);
        let passed_in_crowd = shares.windows(seen).map(in_a_row).fold(1.0, f32::min);
        let candidates = chance(&mut shares, costs::PROBED_BYTES) + self.crowd * passed_in_crowd;

        let mut hits = chance(&mut shares, costs::TELLING_BYTES);
        if self.counts_left > 0 && self.siblings <= MOST_COUNTED_SIBLINGS {
            self.counts_left -= 1;
            hits = self.rarity.of_string(&factor.sets, hits);
        }
        let walk = factor.prefix.length(self.rarity);
        let hit =
            costs::HIT + costs::PREFIX_BYTE * walk + costs::SUFFIX_BYTE * ahead.length(self.rarity);

        // With a rare byte, the scan needs one probe less.
        let second_probe =
            (costs::FALSE_FIRST_STAGE * chance(&mut shares, 1)).min(costs::MASKED_PROBE);
        let upkeep = costs::FACTOR
            + costs::SHORT_FACTOR / shares.len().clamp(1, LONGEST_GRAM) as f32
            + costs::SHARED_PREFIX_BYTE * walk * self.crowd
            + second_probe * (1.0 - self.crowd) / self.siblings;
        costs::CANDIDATE * candidates + hit * (hits + costs::LEAST_CHANCE) + upkeep
    }

    /// The segments that a `flank` consumes, from the pivot towards one `side`. Behind a pivot, no
    /// rounds of a repeat lie before the one that it is in.
    fn run_of(&mut self, mut flank: &Flank<'_>, side: Side) -> Prefix {
        let mut prefix = Prefix::default();
        while let Flank::Items(items, outer) = *flank {
            let Some(budget) = self.profiler.budget.checked_sub(items.len() / 4) else {
                prefix.extend(Segment::any());
                break;
            };
            self.profiler.budget = budget;
            let add = |&id: &NodeId| prefix.extend(self.segment(id, 0));
            match side {
                Side::Behind => items.iter().rev().for_each(add),
                Side::Ahead => items.iter().for_each(add),
            }
            flank = outer;
        }
        prefix
    }

    /// The bytes that a node can consume, and how many characters at most.
    fn segment(&mut self, id: NodeId, depth: u32) -> Segment {
        if let Some(&known) = self.segments.get(&id) {
            return known;
        }
        let (expr, none) = (self.expr, Segment::default());
        let segment = match expr.shape(id) {
            Shape::Set(set) => {
                let sets = self.profiler.forms(set).iter().flat_map(|form| &form.bytes);
                Segment { bytes: sets.fold(ByteSet::EMPTY, |all, &set| all | set), count: 1 }
            }
            Shape::Look(_) => none,
            _ if depth == DEEPEST_RECURSION => Segment::any(),
            Shape::Repeat(repeat) => {
                let round = self.segment(repeat.child, depth + 1);
                Segment { count: round.count.saturating_mul(repeat.max), ..round }
            }
            Shape::Concat(list) => {
                list.iter().fold(none, |all, &id| all.then(self.segment(id, depth + 1)))
            }
            Shape::Alternate(list) => {
                list.iter().fold(none, |all, &id| all.or(self.segment(id, depth + 1)))
            }
        };
        self.segments.insert(id, segment);
        segment
    }
}
