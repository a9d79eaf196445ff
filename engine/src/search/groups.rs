//! Completes a match that the automata have found. Its groups come from the backtracker, or else
//! from a capture pass.
//!
//! The main NFA runs neither `\K` nor the groups inside look-around. It has an empty *hidden group*
//! in the place of each, which only notes where the match passed it. For `\K` that position is the
//! start. For a look-around, its subpattern is run again from there, with a capture pass of its own.

use alloc::boxed::Box;

use super::Matcher;
use super::query::{Answer, Goal, Query};
use super::scratch::{Memory, Searcher, SubpatternPass};
use crate::Interrupted;
use crate::alphabet::Side;
use crate::captures::Slots;
use crate::found::{Found, MatchEnd};
use crate::nfa::MatchKind;
use crate::syntax::{Hidden, NodeId};

/// A match whose groups may be asked for after its search is over. If they depend on more than the
/// match and its neighbours, they are worked out at once and kept here.
pub(crate) type Detached = (Found, Option<Box<Slots>>);

impl Matcher {
    /// What the `goal` needs of the match for `query` that has `consumed` this text. An iteration
    /// brings its `memory`.
    #[inline(always)]
    pub(super) fn complete(
        &self,
        query: Query<'_>,
        consumed: Found,
        goal: Goal<'_>,
        memory: Option<&mut Memory>,
    ) -> Result<Answer, Interrupted> {
        let start = match (goal, self.pattern.plan.reported(consumed)) {
            (Goal::Groups(slots), Some(found)) if self.pattern.groups.names.len() == 1 => {
                slots.reset(1, found.start, found.end);
                found.start
            }
            (Goal::Groups(slots), _) => self.fill(&{ query }, consumed, Some(slots), memory)?,
            (Goal::Span, None) => self.fill(&{ query }, consumed, None, memory)?,
            (_, reported) => reported.unwrap_or(consumed).start,
        };
        Ok(Answer { consumed, start })
    }

    /// Works out the groups, which the `slots` get if there are any. Gives the reported start.
    #[inline(never)]
    fn fill(
        &self,
        query: &Query<'_>,
        consumed: Found,
        slots: Option<&mut Slots>,
        memory: Option<&mut Memory>,
    ) -> Result<usize, Interrupted> {
        let (needs_groups, mut unwanted) = (slots.is_some(), None);
        let slots = slots.unwrap_or_else(|| unwanted.insert(Slots::default()));
        if !self.backtrack_within(query, consumed, slots) {
            self.with(query, memory, |it| it.run_pass(query, consumed, slots, needs_groups));
            query.poll(consumed.end - consumed.start)?;
        }
        Ok(slots.get(0).map_or(consumed.start, |(start, _)| start))
    }

    /// The match that `search` finds for the goal that it is given. Its groups can wait if they
    /// depend on nothing but the match and its neighbours.
    #[inline]
    pub(super) fn detach(
        &self,
        query: &Query<'_>,
        search: impl FnOnce(Goal<'_>) -> Result<Option<Found>, Interrupted>,
    ) -> Result<Option<Detached>, Interrupted> {
        let plan = &self.pattern.plan;
        let is_local =
            !plan.traits.has_look_around && !plan.traits.has_keep && self.pattern.is_linear();
        let can_wait = is_local && query.takes_any_end() && query.deadline.is_none();
        let mut slots = (!can_wait && self.pattern.groups.names.len() > 1).then(Box::default);
        let found = search(slots.as_deref_mut().map_or(Goal::Span, Goal::Groups))?;
        Ok(found.map(|found| (found, slots)))
    }

    /// The groups of a [`Detached`] match, with those that it may have `known`.
    pub(crate) fn groups_of(&self, text: &[u8], found: Found, known: Option<&Slots>) -> Slots {
        let mut slots = known.cloned().unwrap_or_else(|| Slots::whole(found.start, found.end));
        if known.is_none() && self.pattern.groups.names.len() > 1 {
            let filled = self.fill(&Query::new(text), found, Some(&mut slots), None);
            filled.expect("only a deadline interrupts a search");
        }
        slots
    }
}

impl Searcher<'_> {
    /// Gives a match its start, by a reverse scan if that is not known.
    #[inline]
    pub(super) fn with_start(&mut self, text: &[u8], found: MatchEnd) -> Found {
        self.program.plan.known_start(found).unwrap_or_else(|| {
            let start = self.start_of(text, found.earliest, found.end);
            let may_be_cut_short = self.scratch.dfas.deadline.is_some();
            assert!(start.is_some() || may_be_cut_short, "a match has a start");
            found.starting_at(start.unwrap_or(found.earliest))
        })
    }

    /// Fills `slots` by a capture pass. Unless the caller `needs_groups`, only the whole match is
    /// right.
    fn run_pass(&mut self, query: &Query<'_>, found: Found, slots: &mut Slots, needs_groups: bool) {
        let (program, expr) = (self.program, &self.program.expr);
        // With `\G`, the match may be one that was taken in place of a preferred, empty one.
        let is_preferred = program.config.match_kind == MatchKind::LeftmostFirst
            && program.plan.is_restartable()
            && query.takes_any_end();
        let match_kind = if is_preferred { MatchKind::LeftmostFirst } else { MatchKind::Full };
        self.scratch.dfas.pass(program, match_kind).fill(query.text, found.start..found.end, slots);
        if expr.hidden.is_empty() {
            return;
        }
        let visible = expr.visible_groups as usize;
        // A look-around comes later in the list than those inside it, whose positions it tells.
        for (index, &hidden) in expr.hidden.iter().enumerate().rev() {
            let Some((at, _)) = slots.get(visible + index) else { continue };
            match hidden {
                Hidden::Keep => slots.set(0, (at, found.end)),
                Hidden::Groups { side, subpattern } if needs_groups => {
                    let inner = self.groups_beside(query.text, at, index, side, subpattern);
                    let spans =
                        (1..inner.groups()).filter_map(|group| Some((group, inner.get(group)?)));
                    spans.for_each(|(group, span)| slots.set(group, span));
                }
                Hidden::Groups { .. } => {}
            }
        }
        slots.truncate(visible);
    }

    /// The groups of the `subpattern` that matched on one `side` of `at`.
    fn groups_beside(
        &mut self,
        text: &[u8],
        at: usize,
        index: usize,
        side: Side,
        subpattern: NodeId,
    ) -> Slots {
        let SubpatternPass { dfa, pass } =
            self.scratch.dfas.subpattern_pass(self.program, index, side, subpattern);
        let span = match side {
            Side::Behind => dfa.scan_back(text, 0, at).map(|start| start..at),
            Side::Ahead => {
                let row = dfa.anchored(text, at);
                dfa.scan_to_end(row, text, at).best.map(|found| at..found.end)
            }
        };
        let mut slots = Slots::default();
        // Only a deadline can keep the subpattern from matching again.
        if let Some(span) = span {
            pass.fill(text, span, &mut slots);
        }
        slots
    }
}
