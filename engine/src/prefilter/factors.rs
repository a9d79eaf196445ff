//! Finds pieces, one of which every match must contain, and picks the cheapest such cover.
//!
//! Any point that all matches pass through gives one piece: the bytes that can be at each offset to
//! its left and right. An alternation gives a choice between that and a cover of each branch. Work
//! is bounded by a budget that is linear in the pattern; without it, pieces just say less.

use alloc::vec::Vec;

use super::costs;
use super::prefix::{Prefix, Segment};
use super::rarity::{Rarity, chance, given_others};
use super::spelling::Spelling;
use crate::alphabet::{ByteSet, Lines, Look, bits};
use crate::hash::FastMap;
use crate::syntax::{DEEPEST_RECURSION, Expr, Node, NodeId, Repeat, UNBOUNDED};

/// How far a piece extends on either side of its point.
const SIDE: usize = 24;

/// Points tried in one sequence.
const MOST_POINTS: usize = 32;

/// Pieces that are counted in a sample, each in about the time that the rest of the search for a
/// small cover takes. Branches of a wider alternation than this would use them all up.
const MOST_COUNTS: u32 = 24;
const MOST_COUNTED_SIBLINGS: f32 = 4.0;

/// How deep in the tree points are looked for.
const DEEPEST: u32 = 12;

/// The nodes that may be visited for one rule, besides a hundred for each of its items.
const RULE_BUDGET: usize = 4000;

#[derive(Clone)]
pub(super) struct Factor {
    /// There are none for a branch that is anchored: the text's end, which it `peeks` at, is then its only place.
    pub(super) sets: Vec<ByteSet>,
    /// The offset of the point in `sets`.
    pub(super) point: usize,
    /// What can lie before the point.
    pub(super) prefix: Prefix,
    /// Whether the first and the last set stand for a line's end, which the text's end also is.
    pub(super) peeks: [bool; 2],
}

pub(super) struct FactorSet {
    pub(super) factors: Vec<Factor>,
    /// Cycles for each byte of text, besides those of the scan itself.
    pub(super) cost: f32,
}

/// What a match has on one side of a point, from the point outwards.
#[derive(Clone, Copy)]
enum Side<'a> {
    Nothing,
    Items(&'a [NodeId], &'a Side<'a>),
    Rounds(Repeat, &'a Side<'a>),
}

#[derive(Clone, Copy, PartialEq)]
enum Way {
    Left,
    Right,
}

/// The bytes that can be at each distance from a point.
struct Profile {
    way: Way,
    sets: [ByteSet; SIDE],
    /// The distance from which nothing is known.
    known: usize,
    /// The distances at which a line end was taken for a byte.
    peeks: u64,
    /// How far down in the tree the node is that is being added.
    depth: u32,
}

struct Finder<'e> {
    expr: &'e Expr,
    rarity: Rarity<'e>,
    lines: Lines,
    spellings: Vec<Spelling>,
    segments: FastMap<NodeId, Segment>,
    budget: usize,
    /// From 0 to 1, how many other pieces the cover is likely to have.
    crowd: f32,
    /// How many branches share the scan with the one in hand.
    siblings: f32,
    /// How many more pieces may be counted in the sample.
    counts_left: u32,
}

pub(super) fn find(expr: &Expr, rarity: Rarity<'_>, lines: Lines) -> FactorSet {
    let spellings = expr.sets.iter().map(Spelling::of).collect();
    let mut finder = Finder {
        expr,
        rarity,
        lines,
        spellings,
        segments: FastMap::default(),
        budget: 0,
        crowd: 0.0,
        siblings: 1.0,
        counts_left: MOST_COUNTS,
    };
    finder.branches(&expr.patterns, &Side::Nothing, &Side::Nothing, 0)
}

impl Finder<'_> {
    fn branches(
        &mut self,
        branches: &[NodeId],
        left: &Side<'_>,
        right: &Side<'_>,
        depth: u32,
    ) -> FactorSet {
        let mut all = FactorSet { factors: Vec::new(), cost: 0.0 };
        let (outer, siblings) = (self.crowd, self.siblings);
        self.siblings *= branches.len() as f32;
        self.crowd = (outer + (branches.len() - 1) as f32 / 50.0).min(1.0);
        for branch in branches {
            let items = self.expr.items(branch);
            // Rules that are joined by `|` deserve as much thought as those given one by one.
            let extra = match depth {
                0 => RULE_BUDGET,
                1..=3 => RULE_BUDGET.min(40 * self.expr.facts(*branch).states as usize),
                _ => 0,
            };
            self.budget += extra + 100 * items.len();
            let factor_set = self.sequence(items, left, right, depth + 1);
            all.factors.extend(factor_set.factors);
            all.cost += factor_set.cost;
        }
        self.crowd = outer;
        self.siblings = siblings;
        all
    }

    fn sequence(
        &mut self,
        items: &[NodeId],
        left: &Side<'_>,
        right: &Side<'_>,
        depth: u32,
    ) -> FactorSet {
        let expr = self.expr;
        let is_fixed = |id: NodeId| expr.facts(id).min_len == expr.facts(id).max_len;
        let mut best = self.at_point(&Side::Items(&[], left), &Side::Items(items, right));
        if let Some(anchored) = self.at_edge(items, left).filter(|it| it.cost < best.cost) {
            best = anchored;
        }
        let (mut tried, mut since) = (0, 0);
        for (at, &id) in items.iter().enumerate() {
            if tried >= MOST_POINTS {
                break;
            }
            // Branches bring a budget of their own.
            if self.budget == 0 && !matches!(expr.node(id), Node::Alternate(_) | Node::Group { .. })
            {
                continue;
            }
            let (before, after) =
                (&Side::Items(&items[..at], left), &Side::Items(&items[at + 1..], right));
            let inner = match expr.node(id) {
                _ if depth > DEEPEST => None,
                Node::Alternate(list) => Some(self.branches(expr.list(list), before, after, depth)),
                Node::Group { child, .. } => {
                    Some(self.sequence(expr.items(&child), before, after, depth + 1))
                }
                Node::Repeat(repeat)
                    if repeat.min > 0 && !matches!(expr.node(repeat.child), Node::Set(_)) =>
                {
                    let max = if repeat.max == UNBOUNDED { UNBOUNDED } else { repeat.max - 1 };
                    let later = &Side::Rounds(Repeat { min: repeat.min - 1, max, ..repeat }, after);
                    Some(self.sequence(expr.items(&repeat.child), before, later, depth + 1))
                }
                _ => None,
            };
            // Within a run of fixed length, all points give much the same piece, unless one sees a line end.
            since += expr.facts(id).min_len as usize;
            let is_look = matches!(expr.node(id), Node::Look(_));
            let next = (!is_fixed(id) || is_look || since >= SIDE).then(|| {
                (tried, since) = (tried + 1, 0);
                self.at_point(&Side::Items(&items[..=at], left), after)
            });
            for factor_set in [inner, next].into_iter().flatten() {
                if factor_set.cost < best.cost * 0.95 {
                    best = factor_set;
                }
            }
        }
        best
    }

    /// The cover of `items` that are anchored at an end of the text. It needs no scan.
    fn at_edge(&mut self, items: &[NodeId], left: &Side<'_>) -> Option<FactorSet> {
        let facts = || items.iter().map(|&id| self.expr.facts(id));
        let (peeks, prefix) = if facts().any(|it| it.starts_text) {
            ([true, false], Prefix::default())
        } else if facts().any(|it| it.ends_text) {
            ([false, true], self.prefix(&Side::Items(items, left)))
        } else {
            return None;
        };
        let cost =
            costs::EDGE_SHARE * (costs::HIT + costs::PREFIX_BYTE * prefix.length(self.rarity));
        Some(FactorSet {
            factors: vec![Factor { sets: Vec::new(), point: 0, prefix, peeks }],
            cost,
        })
    }

    fn at_point(&mut self, left: &Side<'_>, right: &Side<'_>) -> FactorSet {
        let (mut sets, front_peeks) = self.profile(left, Way::Left);
        let (mut point, (after, back_peeks)) = (sets.len(), self.profile(right, Way::Right));
        sets.reverse();
        sets.extend(after);
        let mut shares: Vec<f32> = sets.iter().map(|&set| self.rarity.of(set)).collect();
        // A line end has its price at both ends of the text, so it must be needed.
        let mut peeks = [front_peeks, back_peeks];
        let inner = usize::from(peeks[0])..sets.len() - usize::from(peeks[1]);
        let needs_peeks = peeks != [false; 2]
            && chance(&mut shares[inner.clone()].to_vec(), 3) > costs::RARE_ENOUGH;
        let mut kept = if needs_peeks { 0..sets.len() } else { inner };
        peeks = peeks.map(|peek| peek && needs_peeks);
        while !peeks[1] && kept.len() > 1 && shares[kept.end - 1] > 0.95 {
            kept.end -= 1;
        }
        while !peeks[0] && kept.len() > 1 && kept.start < point && shares[kept.start] > 0.95 {
            kept.start += 1;
        }
        point = point.saturating_sub(kept.start);
        let (sets, shares) = (sets[kept.clone()].to_vec(), &mut shares[kept]);

        let prefix = self.prefix(left);
        let hit = costs::HIT + costs::PREFIX_BYTE * prefix.length(self.rarity);
        let upkeep = costs::FACTOR
            + costs::SHORT_FACTOR / sets.len().clamp(1, 8) as f32
            + costs::SHARED_PREFIX_BYTE * prefix.length(self.rarity) * self.crowd;
        // A scan for many pieces at once sees only a few bytes in a row of each.
        let in_a_row = |shares: &[f32]| shares.iter().map(|&share| given_others(share)).product();
        let crowded = shares.windows(shares.len().clamp(1, 6)).map(in_a_row).fold(1.0, f32::min);
        let candidates = chance(shares, 4) + self.crowd * crowded;
        // A piece with a rare byte needs just one probe to lead its scan.
        let lead = (costs::FALSE_FIRST_STAGE * chance(shares, 1)).min(costs::MASKED_PROBE);
        let upkeep = upkeep + lead * (1.0 - self.crowd) / self.siblings;
        let mut hits = chance(shares, 12);
        if let Some(left) = self.counts_left.checked_sub(1)
            && self.siblings <= MOST_COUNTED_SIBLINGS
        {
            self.counts_left = left;
            hits = self.rarity.of_string(&sets, hits);
        }
        let cost = costs::CANDIDATE * candidates + hit * (hits + costs::LEAST_CHANCE) + upkeep;
        FactorSet { factors: vec![Factor { sets, point, prefix, peeks }], cost }
    }

    fn profile(&mut self, mut side: &Side<'_>, way: Way) -> (Vec<ByteSet>, bool) {
        let mut profile =
            Profile { way, sets: [ByteSet::EMPTY; SIDE], known: SIDE, peeks: 0, depth: 0 };
        let mut offsets = 1;
        while offsets != 0 {
            (offsets, side) = match *side {
                Side::Nothing => break,
                Side::Items(items, outer) => {
                    (self.spread_items(items, offsets, &mut profile), outer)
                }
                Side::Rounds(repeat, outer) => {
                    (self.spread_rounds(repeat, offsets, &mut profile), outer)
                }
            };
        }
        let len = profile.known.min(offsets.trailing_zeros() as usize);
        (profile.sets[..len].to_vec(), len > 0 && profile.peeks >> (len - 1) & 1 != 0)
    }

    /// Adds the bytes of `id` to `profile`, starting at each of `offsets`, and says where it can end.
    fn spread(&mut self, id: NodeId, offsets: u64, profile: &mut Profile) -> u64 {
        let (expr, nearest) = (self.expr, offsets.trailing_zeros() as usize);
        if self.budget == 0 || profile.depth == DEEPEST_RECURSION {
            profile.known = profile.known.min(nearest);
            return 0;
        }
        self.budget -= 1;
        profile.depth += 1;
        let ends = match expr.node(id) {
            Node::Set(set) => self.spellings[set.0 as usize].forms.iter().fold(0, |ends, form| {
                for (step, &bytes) in form.iter().enumerate() {
                    let step = if profile.way == Way::Left { form.len() - 1 - step } else { step };
                    bits(offsets << step)
                        .take_while(|&at| at < SIDE)
                        .for_each(|at| profile.sets[at] |= bytes);
                }
                ends | offsets << form.len()
            }),
            Node::Look(look) => match self.line_end(look, profile.way) {
                Some(bytes) => {
                    profile.sets[nearest] |= bytes;
                    profile.peeks |= 1 << nearest;
                    profile.known = profile.known.min(nearest + 1);
                    0
                }
                None => offsets,
            },
            Node::Group { child, .. } => self.spread(child, offsets, profile),
            Node::Repeat(repeat) => self.spread_rounds(repeat, offsets, profile),
            Node::Concat(list) => self.spread_items(expr.list(list), offsets, profile),
            Node::Alternate(list) => expr
                .list(list)
                .iter()
                .fold(0, |ends, &branch| ends | self.spread(branch, offsets, profile)),
        };
        profile.depth -= 1;
        ends & ((1 << profile.known) - 1)
    }

    fn spread_items(&mut self, items: &[NodeId], mut offsets: u64, profile: &mut Profile) -> u64 {
        for at in 0..items.len() {
            if offsets == 0 {
                break;
            }
            let id = items[if profile.way == Way::Left { items.len() - 1 - at } else { at }];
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
    fn line_end(&self, look: Look, way: Way) -> Option<ByteSet> {
        let terminator = self.lines.terminator;
        match (look, way) {
            (Look::LineEnd, Way::Right) if self.lines.absorb_cr => {
                Some([terminator, b'\r'].into_iter().collect())
            }
            (Look::LineStart, Way::Left) | (Look::LineEnd, Way::Right) => {
                Some(ByteSet::single(terminator))
            }
            (Look::CrlfLineStart, Way::Left) | (Look::CrlfLineEnd, Way::Right) => {
                Some(b"\r\n".iter().copied().collect())
            }
            _ => None,
        }
    }

    fn prefix(&mut self, mut left: &Side<'_>) -> Prefix {
        let mut prefix = Prefix::default();
        while let Side::Items(items, outer) = *left {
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
        let segment = match expr.node(id) {
            Node::Set(set) => {
                Segment { bytes: self.spellings[set.0 as usize].all_bytes(), count: 1 }
            }
            Node::Look(_) => none,
            _ if depth == DEEPEST_RECURSION => Segment::any(),
            Node::Group { child, .. } => self.segment(child, depth + 1),
            Node::Repeat(repeat) => {
                let round = self.segment(repeat.child, depth + 1);
                Segment { count: round.count.saturating_mul(repeat.max), ..round }
            }
            Node::Concat(list) => {
                expr.list(list).iter().fold(none, |all, &id| all.then(self.segment(id, depth + 1)))
            }
            Node::Alternate(list) => {
                expr.list(list).iter().fold(none, |all, &id| all.or(self.segment(id, depth + 1)))
            }
        };
        self.segments.insert(id, segment);
        segment
    }
}
