//! Finds a *factor set* for a pattern: some short strings, one of which every match contains. Of
//! the many such sets it picks the one that is cheapest to scan for.
//!
//! Any point of the pattern that all matches pass through, a *pivot*, gives one factor: the bytes
//! that can be at each offset to its left and right. In `\d+(?:px|em)` the pivot after `\d+` gives
//! `[0-9][pe][xm]`. An alternation also offers a factor for each branch, here `[0-9]px` and
//! `[0-9]em`.
//!
//! The work is bounded by a budget that is linear in the pattern. Once that is used up, the factors
//! are only shorter.

use alloc::vec::Vec;

use hashbrown::HashMap;

use super::costs;
use super::prefix::{Prefix, Segment};
use super::qgrams::LONGEST_GRAM;
use super::rarity::{Rarity, chance, given_others};
use super::shift_or::ShiftOr;
use super::spelling::Spelling;
use super::target::Edges;
use crate::alphabet::{ByteSet, Lines, Look, bits};
use crate::syntax::{
    DEEPEST_RECURSION, EndAnchor, Expr, NodeId, Repeat, Shape, StartAnchor, UNBOUNDED,
};

/// How far a factor extends on either side of its pivot.
const FLANK_LEN: usize = 24;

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
    /// Whether the first and the last set are a line terminator that stands for `^` or `$`. The
    /// ends of the text satisfy those too.
    pub(super) edges: Edges,
}

impl Factor {
    /// Drops the sets at either end that are not worth testing.
    fn trim(&mut self, rarity: Rarity<'_>) {
        let shares: Vec<f32> = self.sets.iter().map(|&set| rarity.of(set)).collect();
        let mut kept = 0..shares.len();
        // Using `^` or `$` as a byte takes special cases at the ends of the text, so do it only if
        // the rest is too common alone.
        let inner = usize::from(self.edges.start)..shares.len() - usize::from(self.edges.end);
        let share_of_inner =
            || chance(&mut shares[inner.clone()].to_vec(), costs::PROBED_BYTES - 1);
        if self.edges != Edges::NONE && share_of_inner() <= costs::RARE_ENOUGH {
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

/// What a match has on one side of a pivot, from the pivot outwards.
#[derive(Clone, Copy)]
enum Flank<'a> {
    Nothing,
    Items(&'a [NodeId], &'a Flank<'a>),
    Rounds(Repeat, &'a Flank<'a>),
}

#[derive(Clone, Copy, PartialEq)]
enum Direction {
    Left,
    Right,
}

/// The bytes that can be at each distance from a pivot.
struct Profile {
    direction: Direction,
    sets: [ByteSet; FLANK_LEN],
    /// The distance from which nothing is known.
    known: usize,
    /// A bit for each distance at which a line anchor was taken for its terminator.
    line_ends: u64,
    /// How far down in the tree the node is that is being added.
    depth: u32,
}

struct Finder<'e> {
    expr: &'e Expr,
    rarity: Rarity<'e>,
    /// With this, a line anchor may be looked for as a terminator.
    lines: Option<Lines>,
    spellings: Vec<Spelling>,
    segments: HashMap<NodeId, Segment>,
    budget: usize,
    /// How crowded the scan will be with other factors, from 0 to 1.
    crowd: f32,
    /// How many branches share the scan with the one in hand.
    siblings: f32,
    /// How many more factors may be counted in the sample.
    counts_left: u32,
}

pub(super) fn find(expr: &Expr, rarity: Rarity<'_>, lines: Option<Lines>) -> FactorSet {
    let spellings = expr.sets.iter().map(Spelling::of).collect();
    let mut finder = Finder {
        expr,
        rarity,
        lines,
        spellings,
        segments: HashMap::new(),
        budget: 0,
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
            self.budget += extra + ITEM_BUDGET * items.len();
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
            if self.budget == 0 && !matches!(expr.shape(id), Shape::Alternate(_) | Shape::Concat(_))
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
            // next to a line anchor.
            since += expr.facts(id).min_len as usize;
            let is_look = matches!(expr.shape(id), Shape::Look(_));
            let next = (!is_fixed(id) || is_look || since >= FLANK_LEN).then(|| {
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
        let (edges, prefix) = if facts().any(|it| it.start == StartAnchor::Text) {
            (Edges { start: true, end: false }, Prefix::default())
        } else if facts().any(|it| it.end == EndAnchor::Text) {
            (Edges { start: false, end: true }, self.prefix(&Flank::Items(items, left)))
        } else {
            return None;
        };
        let cost =
            costs::EDGE_SHARE * (costs::HIT + costs::PREFIX_BYTE * prefix.length(self.rarity));
        Some(FactorSet {
            factors: vec![Factor { sets: Vec::new(), pivot: 0, prefix, edges }],
            cost,
        })
    }

    fn at_pivot(&mut self, left: &Flank<'_>, right: &Flank<'_>) -> FactorSet {
        let (mut sets, start) = self.profile(left, Direction::Left);
        let (after, end) = self.profile(right, Direction::Right);
        let pivot = sets.len();
        sets.reverse();
        sets.extend(after);
        let mut factor =
            Factor { sets, pivot, prefix: self.prefix(left), edges: Edges { start, end } };
        factor.trim(self.rarity);
        FactorSet { cost: self.cost_of(&factor), factors: vec![factor] }
    }

    /// The cycles that `factor` is expected to add for a byte of text.
    fn cost_of(&mut self, factor: &Factor) -> f32 {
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
        let hit = costs::HIT + costs::PREFIX_BYTE * walk;

        // With a rare byte, the scan needs one probe less.
        let second_probe =
            (costs::FALSE_FIRST_STAGE * chance(&mut shares, 1)).min(costs::MASKED_PROBE);
        let upkeep = costs::FACTOR
            + costs::SHORT_FACTOR / shares.len().clamp(1, LONGEST_GRAM) as f32
            + costs::SHARED_PREFIX_BYTE * walk * self.crowd
            + second_probe * (1.0 - self.crowd) / self.siblings;
        costs::CANDIDATE * candidates + hit * (hits + costs::LEAST_CHANCE) + upkeep
    }

    /// The bytes that can be at each distance from a pivot, in one `direction`, and whether the
    /// last of them stands for a line anchor.
    fn profile(&mut self, mut side: &Flank<'_>, direction: Direction) -> (Vec<ByteSet>, bool) {
        let mut profile = Profile {
            direction,
            sets: [ByteSet::EMPTY; FLANK_LEN],
            known: FLANK_LEN,
            line_ends: 0,
            depth: 0,
        };
        let mut offsets = 1;
        while offsets != 0 {
            (offsets, side) = match *side {
                Flank::Nothing => break,
                Flank::Items(items, outer) => {
                    (self.spread_items(items, offsets, &mut profile), outer)
                }
                Flank::Rounds(repeat, outer) => {
                    (self.spread_rounds(repeat, offsets, &mut profile), outer)
                }
            };
        }
        let len = profile.known.min(offsets.trailing_zeros() as usize);
        (profile.sets[..len].to_vec(), len > 0 && profile.line_ends >> (len - 1) & 1 != 0)
    }

    /// Adds the bytes of the node at `id` to `profile`. `offsets` has a bit for each distance at
    /// which the node can begin, and the result for each at which it can end.
    fn spread(&mut self, id: NodeId, offsets: u64, profile: &mut Profile) -> u64 {
        let (expr, nearest) = (self.expr, offsets.trailing_zeros() as usize);
        if self.budget == 0 || profile.depth == DEEPEST_RECURSION {
            profile.known = profile.known.min(nearest);
            return 0;
        }
        self.budget -= 1;
        profile.depth += 1;
        let ends = match expr.shape(id) {
            Shape::Set(set) => self.spellings[set.0 as usize].forms.iter().fold(0, |ends, form| {
                for (step, &bytes) in form.iter().enumerate() {
                    let step = if profile.direction == Direction::Left {
                        form.len() - 1 - step
                    } else {
                        step
                    };
                    bits(offsets << step)
                        .take_while(|&at| at < FLANK_LEN)
                        .for_each(|at| profile.sets[at] |= bytes);
                }
                ends | offsets << form.len()
            }),
            Shape::Look(look) => match self.line_end(look, profile.direction) {
                Some(bytes) => {
                    profile.sets[nearest] |= bytes;
                    profile.line_ends |= 1 << nearest;
                    profile.known = profile.known.min(nearest + 1);
                    0
                }
                None => offsets,
            },
            Shape::Repeat(repeat) => self.spread_rounds(repeat, offsets, profile),
            Shape::Concat(list) => self.spread_items(list, offsets, profile),
            Shape::Alternate(list) => {
                list.iter().fold(0, |ends, &branch| ends | self.spread(branch, offsets, profile))
            }
        };
        profile.depth -= 1;
        ends & ((1 << profile.known) - 1)
    }

    fn spread_items(&mut self, items: &[NodeId], mut offsets: u64, profile: &mut Profile) -> u64 {
        for at in 0..items.len() {
            if offsets == 0 {
                break;
            }
            let id =
                items[if profile.direction == Direction::Left { items.len() - 1 - at } else { at }];
            offsets = self.spread(id, offsets, profile);
        }
        offsets
    }

    fn spread_rounds(&mut self, repeat: Repeat, mut offsets: u64, profile: &mut Profile) -> u64 {
        let mut ends = 0;
        for round in 0..repeat.max {
            ends |= if round >= repeat.min { offsets } else { 0 };
            let next = self.spread(repeat.child, offsets, profile);
            if next & !ends == 0 || core::mem::replace(&mut offsets, next) == next {
                return ends | next;
            }
        }
        ends | offsets
    }

    /// The bytes that can lie beyond `look`, if it is the end of a line on that side.
    fn line_end(&self, look: Look, direction: Direction) -> Option<ByteSet> {
        let Lines { terminator, absorb_cr, .. } = self.lines?;
        match (look, direction) {
            (Look::LineEnd, Direction::Right) if absorb_cr => {
                Some([terminator, b'\r'].into_iter().collect())
            }
            (Look::LineStart, Direction::Left) | (Look::LineEnd, Direction::Right) => {
                Some(ByteSet::single(terminator))
            }
            (Look::CrlfLineStart, Direction::Left) | (Look::CrlfLineEnd, Direction::Right) => {
                Some(b"\r\n".iter().copied().collect())
            }
            _ => None,
        }
    }

    fn prefix(&mut self, mut left: &Flank<'_>) -> Prefix {
        let mut prefix = Prefix::default();
        while let Flank::Items(items, outer) = *left {
            let Some(budget) = self.budget.checked_sub(items.len() / 4) else {
                prefix.extend(Segment::any());
                break;
            };
            self.budget = budget;
            items.iter().rev().for_each(|&id| prefix.extend(self.segment(id, 0)));
            left = outer;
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
                Segment { bytes: self.spellings[set.0 as usize].all_bytes(), count: 1 }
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
