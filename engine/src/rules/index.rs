//! The tables that lead from literals to clauses, and from clauses to rules.
//!
//! Rules share their literals and clauses. Each rule is listed under one clause, its key, and its
//! others are looked up only if that holds. So a word that hundreds of rules need costs no more
//! than any other.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::fmt;

use hashbrown::HashMap;

use super::clauses::{Clause, MOST_CLAUSES, Reader};
use super::finder::{Finder, cut_and_number};
use super::inventory::NeededBytes;
use super::lists::Lists;
use super::opening::Opening;
use crate::analysis::{Extent, Profiler};
use crate::costs::MOST_RULES_PER_CLAUSE;
use crate::heap::capacity_bytes;
use crate::sort;
use crate::syntax::{Expr, NodeId, StartAnchor, UNBOUNDED};

/// A floor on a clause's estimated share, since the inputs of a list often contain its literals.
const LEAST_SHARE: f32 = 1e-4;
/// A rule with a clause this rare, of some seven letters, is seldom a candidate in vain. It gets no
/// opening.
const TELLING_SHARE: f32 = 1e-6;
/// A rule whose clauses are all commoner than this, of up to three letters, is tested by its bytes.
const WEAK_SHARE: f32 = 1e-3;
/// A literal that may lie further than this into a match counts as lying anywhere in it.
const LONGEST_OFFSET: u32 = 64;

pub(crate) struct Index {
    /// `None` if there are no literals, or more than an automaton can hold.
    pub(super) finder: Option<Finder>,
    pub(super) uses_of_literal: Lists<Use>,
    pub(super) rules_of_key: Lists<u32>,
    pub(super) rules: Box<[Rule]>,
    pub(super) openings: Vec<Opening>,
    pub(super) needed_bytes: Vec<NeededBytes>,
    /// A bit for each rule that has no clause.
    pub(super) unindexed: Box<[u64]>,
    /// How far before a match a literal may begin.
    pub(super) behind: usize,
    pub(super) omits_outliers: bool,
}

/// A literal as a member of a clause.
#[derive(Clone, Copy, Default)]
pub(super) struct Use {
    pub(super) clause: u32,
    /// The literal starts at most this far into a match.
    pub(super) offset: u32,
}

/// What a text must have for a rule to be a candidate.
pub(super) struct Rule {
    /// Those that are in use come first, and the others are [`Rule::NONE`].
    pub(super) clauses: [u32; MOST_CLAUSES],
    /// Places in [`Index::openings`] and [`Index::needed_bytes`], or [`Rule::NONE`].
    pub(super) opening: u32,
    pub(super) needed_bytes: u32,
}

impl Rule {
    pub(super) const NONE: u32 = u32::MAX;
}

/// Gives equal clauses one number.
#[derive(Default)]
struct SharedClauses {
    /// By their literals, each with its offset.
    numbers: HashMap<Vec<(u32, u32)>, u32>,
    /// For each clause, how many rules need it.
    users: Vec<u32>,
}

impl SharedClauses {
    /// The number of `clause`, whose literals have the next of the `literal_numbers`.
    fn add(&mut self, clause: &Clause, literal_numbers: &mut impl Iterator<Item = u32>) -> u32 {
        // Offsets are rounded up, so that more clauses are equal.
        let offsets = clause.literals.iter().map(|literal| match literal.offset {
            0 => 0,
            offset @ ..=LONGEST_OFFSET => offset.next_power_of_two(),
            _ => UNBOUNDED,
        });
        let mut members: Vec<(u32, u32)> =
            offsets.zip(literal_numbers).map(|(offset, literal)| (literal, offset)).collect();
        sort::sort(&mut members);
        members.dedup();
        let number = *self.numbers.entry(members).or_insert_with(|| self.users.len() as u32);
        self.users.resize(self.numbers.len(), 0);
        self.users[number as usize] += 1;
        number
    }

    /// Which of a rule's `clauses`, that have these `numbers`, it is best listed under. A clause
    /// that many rules need is likely to be common in their texts.
    fn key(&self, clauses: &[Clause], numbers: &[u32]) -> Option<u32> {
        let burdens = clauses.iter().zip(numbers).map(|(clause, &number)| {
            (number, clause.share.max(LEAST_SHARE) * self.users[number as usize] as f32)
        });
        burdens.min_by(|a, b| a.1.total_cmp(&b.1)).map(|(number, _)| number)
    }

    fn uses(&self) -> Vec<(u32, Use)> {
        let of_clause = self.numbers.iter().map(|(members, clause)| {
            members.iter().map(|&(literal, offset)| (literal, Use { clause: *clause, offset }))
        });
        of_clause.flatten().collect()
    }
}

impl Index {
    /// For the rules at `roots`, whose lines end with `terminator`.
    pub(crate) fn new(expr: &Expr, roots: &[NodeId], terminator: u8) -> Index {
        let mut reader = Reader::new(expr, terminator);
        let needs: Vec<Vec<Clause>> = roots.iter().map(|&root| reader.clauses(root)).collect();
        let spelled = needs.iter().flatten().flat_map(|clause| &clause.literals);
        let (literals, literal_numbers) = cut_and_number(spelled.map(|it| &*it.symbols).collect());

        let mut literal_numbers = literal_numbers.into_iter();
        let (mut shared, mut openings) = (SharedClauses::default(), Vec::new());
        let mut profiler = Profiler::new(expr, Extent::Ascii);
        let mut needed_bytes = Vec::new();
        let mut rules = Vec::with_capacity(roots.len());
        for (&root, clauses) in roots.iter().zip(&needs) {
            let mut rule = Rule {
                clauses: [Rule::NONE; MOST_CLAUSES],
                opening: Rule::NONE,
                needed_bytes: Rule::NONE,
            };
            for (number, clause) in rule.clauses.iter_mut().zip(clauses) {
                *number = shared.add(clause, &mut literal_numbers);
            }
            if expr.facts(root).start == StartAnchor::Text
                && clauses.iter().all(|clause| clause.share > TELLING_SHARE)
            {
                rule.opening = openings.len() as u32;
                openings.push(Opening::of_rule(&mut profiler, root));
            }
            if clauses.iter().all(|clause| clause.share > WEAK_SHARE)
                && let Some(needed) = NeededBytes::of_rule(expr, root)
            {
                rule.needed_bytes = needed_bytes.len() as u32;
                needed_bytes.push(needed);
            }
            rules.push(rule);
        }

        let (mut keys, mut unindexed) = (Vec::new(), vec![0; rules.len().div_ceil(64)]);
        for (place, (rule, clauses)) in rules.iter().zip(&needs).enumerate() {
            match shared.key(clauses, &rule.clauses) {
                Some(key) => keys.push((key, place as u32)),
                None => unindexed[place / 64] |= 1 << (place % 64),
            }
        }
        Index {
            finder: Finder::new(&literals),
            uses_of_literal: Lists::new(literals.len(), &shared.uses()),
            rules_of_key: Lists::new(shared.users.len(), &keys),
            rules: rules.into(),
            openings,
            needed_bytes,
            unindexed: unindexed.into(),
            behind: reader.behind,
            omits_outliers: reader.omits_outliers,
        }
    }

    /// Whether so many rules need the same literals that those tell little.
    pub(crate) fn is_crowded(&self) -> bool {
        let clauses = self.rules_of_key.len();
        clauses > 0 && self.rules.len() / clauses > MOST_RULES_PER_CLAUSE
    }

    pub(crate) fn heap_bytes(&self) -> usize {
        self.finder.as_ref().map_or(0, Finder::heap_bytes)
            + self.uses_of_literal.heap_bytes()
            + self.rules_of_key.heap_bytes()
            + size_of_val(&*self.rules)
            + capacity_bytes(&self.openings)
            + capacity_bytes(&self.needed_bytes)
            + size_of_val(&*self.unindexed)
    }
}

impl fmt::Display for Index {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let literals = self.uses_of_literal.len();
        let unindexed: u32 = self.unindexed.iter().map(|word| word.count_ones()).sum();
        write!(
            f,
            "{literals} literals in {} bytes; rules with no literal: {unindexed}",
            self.heap_bytes()
        )
    }
}
