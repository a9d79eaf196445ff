//! From the literals in a text to the rules that may match it, and to where their matches may
//! start.
//!
//! A match holds a literal of each of its rule's clauses. So it starts no later than the last such
//! literal, and no earlier than the first, less how far into a match that literal can lie. For
//! `\d{1,4} apples` that is at most four bytes before ` apples`, however long the text is.

use alloc::vec::Vec;
use core::ops::Range;

use super::index::{Index, Rule};
use super::inventory::Inventory;
use super::opening::Opening;
use crate::analysis::has_outlier;
use crate::costs::{FEWEST_INVENTORIED_RULES, LONGEST_FIRST_TEXT};
use crate::heap::capacity_bytes;
use crate::syntax::UNBOUNDED;
use crate::{Deadline, Interrupted};

/// The positions from `first` to `last`, both included.
#[derive(Clone, Copy)]
pub(crate) struct Span {
    pub(crate) first: usize,
    pub(crate) last: usize,
}

/// A rule that may have a match, which can only start within `starts`.
#[derive(Clone, Copy)]
pub(crate) struct Candidate {
    pub(crate) rule: u32,
    pub(crate) starts: Span,
}

/// A span for some of the numbers below a bound. It is a sparse set, so that clearing it takes no
/// time.
#[derive(Default)]
struct Spans {
    /// For each number, its place among the entries if it has one, and otherwise anything.
    places: Vec<u32>,
    entries: Vec<(u32, Span)>,
}

impl Spans {
    fn clear(&mut self, bound: usize) {
        self.places.resize(bound, 0);
        self.entries.clear();
    }

    #[inline(always)]
    fn get(&self, number: u32) -> Option<Span> {
        let entry = self.entries.get(self.places[number as usize] as usize)?;
        (entry.0 == number).then_some(entry.1)
    }

    /// Makes the span of `number` cover `span`.
    #[inline(always)]
    fn widen(&mut self, number: u32, span: Span) {
        let place = &mut self.places[number as usize];
        match self.entries.get_mut(*place as usize) {
            Some((owner, known)) if *owner == number => {
                known.first = known.first.min(span.first);
                known.last = known.last.max(span.last);
            }
            _ => {
                *place = self.entries.len() as u32;
                self.entries.push((number, span));
            }
        }
    }

    fn heap_bytes(&self) -> usize {
        capacity_bytes(&self.places) + capacity_bytes(&self.entries)
    }
}

/// What one thread has seen in its last text.
#[derive(Default)]
pub(crate) struct Sightings {
    /// Where each literal starts.
    literals: Spans,
    /// Where a match may start that needs each clause.
    clauses: Spans,
    /// A bit for each rule whose key holds, or that has none.
    rules: Vec<u64>,
}

impl Sightings {
    pub(crate) fn heap_bytes(&self) -> usize {
        self.literals.heap_bytes() + self.clauses.heap_bytes() + capacity_bytes(&self.rules)
    }
}

/// The candidates in the order of their rules. Each is checked only when its turn comes.
pub(crate) struct Candidates<'s> {
    /// The rules that are left to check.
    rules: Range<u32>,
    /// Where the search allows a match to start.
    starts: Span,
    /// With none, every rule is a candidate.
    evidence: Option<Evidence<'s>>,
    taken: usize,
}

struct Evidence<'s> {
    index: &'s Index,
    seen: &'s Sightings,
    opening: Opening,
    inventory: Inventory,
}

impl<'s> Candidates<'s> {
    /// Each of this many `rules`, from `from` on.
    pub(crate) fn all(rules: usize, text: &[u8], from: usize) -> Candidates<'s> {
        let starts = Span { first: from, last: text.len().max(from) };
        Candidates { rules: 0..rules as u32, starts, evidence: None, taken: 0 }
    }

    /// How many have been asked for.
    pub(crate) fn taken(&self) -> usize {
        self.taken
    }
}

impl Iterator for Candidates<'_> {
    type Item = Candidate;

    #[inline]
    fn next(&mut self) -> Option<Candidate> {
        self.taken += 1;
        let Some(evidence) = &self.evidence else {
            return self.rules.next().map(|rule| Candidate { rule, starts: self.starts });
        };
        loop {
            let next = self.rules.start;
            let later = evidence.seen.rules.get(next as usize / 64)? >> (next % 64);
            if later == 0 {
                self.rules.start = (next | 63) + 1;
                continue;
            }
            let rule = next + later.trailing_zeros();
            self.rules.start = rule + 1;
            if let Some(starts) = evidence.narrow(rule, self.starts) {
                return Some(Candidate { rule, starts });
            }
        }
    }
}

impl Evidence<'_> {
    /// Those of the `starts` at which `rule` may match, if there are any.
    #[inline(always)]
    fn narrow(&self, rule: u32, mut starts: Span) -> Option<Span> {
        let Rule { clauses, opening, needed_bytes } = &self.index.rules[rule as usize];
        if self
            .index
            .needed_bytes
            .get(*needed_bytes as usize)
            .is_some_and(|it| !it.are_in(self.inventory))
        {
            return None;
        }
        if self.index.openings.get(*opening as usize).is_some_and(|it| !it.allows(&self.opening)) {
            return None;
        }
        for &clause in clauses.iter().take_while(|&&clause| clause != Rule::NONE) {
            let span = self.seen.clauses.get(clause)?;
            starts = Span { first: starts.first.max(span.first), last: starts.last.min(span.last) };
        }
        (starts.first <= starts.last).then_some(starts)
    }
}

impl Index {
    /// The rules that may have a match from `from` on.
    pub(crate) fn candidates<'s>(
        &'s self,
        text: &[u8],
        from: usize,
        deadline: Option<&Deadline>,
        seen: &'s mut Sightings,
    ) -> Result<Candidates<'s>, Interrupted> {
        let all = Candidates::all(self.rules.len(), text, from);
        let base = from.saturating_sub(self.behind).min(text.len());
        let lacks_literals = self.uses_of_literal.len() == 0;
        seen.literals.clear(self.uses_of_literal.len());
        match &self.finder {
            _ if self.omits_outliers && has_outlier(&text[base..]) => return Ok(all),
            Some(finder) => finder.find_all(&text[base..], deadline, |literal, start| {
                seen.literals.widen(literal, Span { first: base + start, last: base + start })
            })?,
            None if lacks_literals => {}
            None => return Ok(all),
        }
        self.note_clauses(seen);
        self.note_rules(seen);
        let opening = if self.openings.is_empty() { Opening::ANY } else { Opening::of_text(text) };
        // A long text has nearly every byte.
        let is_telling = self.needed_bytes.len() >= FEWEST_INVENTORIED_RULES
            && text.len() - base <= LONGEST_FIRST_TEXT;
        let inventory = if is_telling { Inventory::of_text(&text[base..]) } else { Inventory::ALL };
        Ok(Candidates { evidence: Some(Evidence { index: self, seen, opening, inventory }), ..all })
    }

    fn note_clauses(&self, seen: &mut Sightings) {
        seen.clauses.clear(self.rules_of_key.len());
        for &(literal, Span { first, last }) in &seen.literals.entries {
            // The symbol for `^` stands one byte before the match.
            let last = last.saturating_add(self.behind + 1);
            for used in self.uses_of_literal.get(literal) {
                let offset = if used.offset == UNBOUNDED { first } else { used.offset as usize };
                seen.clauses.widen(used.clause, Span { first: first.saturating_sub(offset), last });
            }
        }
    }

    fn note_rules(&self, seen: &mut Sightings) {
        seen.rules.clear();
        seen.rules.extend_from_slice(&self.unindexed);
        for &(clause, _) in &seen.clauses.entries {
            for &rule in self.rules_of_key.get(clause) {
                seen.rules[rule as usize / 64] |= 1 << (rule % 64);
            }
        }
    }
}
