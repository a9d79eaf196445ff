//! Tries the patterns of a list one by one. Each has a matcher of its own, its *member*, and an
//! index of their literals names the candidates.

use alloc::boxed::Box;
use core::sync::atomic::Ordering::Relaxed;

use super::Matcher;
use super::list::{List, Member};
use super::query::{Anchoring, Goal, Query, Searched};
use super::tiers::Progress;
use crate::alphabet::CONTEXT;
use crate::costs::{LONGEST_FIRST_TEXT, LOOP_CALL};
use crate::found::Found;
use crate::platform::OnceLock;
use crate::rules::{Candidate, Candidates};
use crate::trace::{self, Path};
use crate::{Error, Interrupted};

impl Matcher {
    /// The search of a list, by its members.
    pub(super) fn by_members(
        &self,
        query: &Query<'_>,
        mut goal: Goal<'_>,
        progress: &mut Progress,
    ) -> Searched {
        if goal.needs_start() {
            return self.by_merging(query, goal, progress);
        }
        self.try_candidates(query, |rule, query| {
            let answer = self.member(rule as usize).search_on(query, Goal::Whether, progress)?;
            Ok(answer.filter(|_| match &mut goal {
                Goal::Patterns(matches) => !matches.insert(rule as usize),
                _ => true,
            }))
        })
    }

    /// The first match of the first pattern of a set that has one. The set's DFA could not stop at
    /// that pattern, and would not tell where it matches.
    pub(crate) fn first_rule(
        &self,
        query: &Query<'_>,
        mut goal: Goal<'_>,
    ) -> Result<Option<Found>, Interrupted> {
        query.poll(0)?;
        let progress = &mut Progress::default();
        self.try_candidates(query, |rule, query| {
            let answer = self.member(rule as usize).search_on(query, goal.reborrow(), progress)?;
            Ok(answer.map(|answer| Found { pattern: rule, ..answer.reported() }))
        })
    }

    /// Calls `attempt` in order with each pattern that may have a match for `query`, and the query
    /// narrowed to where that can start. The first result ends it.
    pub(super) fn try_candidates<R>(
        &self,
        query: &Query<'_>,
        mut attempt: impl FnMut(u32, &Query<'_>) -> Result<Option<R>, Interrupted>,
    ) -> Result<Option<R>, Interrupted> {
        trace::note(Path::List);
        let (list, plan) = (self.own_list(), &self.pattern.plan);
        let may_skip = query.anchoring == Anchoring::None && plan.is_restartable();
        let mut try_each = |mut candidates: Candidates<'_>| {
            let result = candidates.find_map(|Candidate { rule, starts }| {
                let narrowed = if may_skip { query.skipped_to(starts.first) } else { *query };
                attempt(rule, &Query { last_start: starts.last, ..narrowed }).transpose()
            });
            list.account.book(candidates.taken() * LOOP_CALL, 0);
            result.transpose()
        };
        // An anchored search reads only a little of a long text, and the index would read it all.
        let is_too_long = query.anchoring != Anchoring::None && query.len() > LONGEST_FIRST_TEXT;
        if !self.pattern.is_indexed() || is_too_long {
            return try_each(Candidates::all(self.pattern.rules().len(), query.text, query.from));
        }
        // Only look-around has literals past the end of a match.
        let seen_end = if plan.traits.has_look_around { usize::MAX } else { query.end + CONTEXT };
        let text = &query.text[..seen_end.min(query.text.len())];
        let index = list.index(&self.pattern);
        list.sightings.with(Box::default, |seen| {
            let before = seen.heap_bytes();
            let result =
                index.candidates(text, query.from, query.deadline, seen).and_then(try_each);
            if seen.heap_bytes() > before {
                list.sightings_bytes.fetch_add(seen.heap_bytes() - before, Relaxed);
            }
            result
        })
    }

    /// Builds each member that could be too large, so that no search has to fail. It could if it is
    /// not regular, or if it spells out in bytes an end that the set has trimmed.
    pub(super) fn check_members(&self) -> Result<(), Error> {
        let (expr, rules) = (&self.pattern.expr, self.pattern.rules());
        if self.list().is_none() || self.pattern.is_linear() && !self.spells_chars() {
            return Ok(());
        }
        for (rule, (&root, &trimmed)) in rules.iter().zip(&expr.patterns).enumerate() {
            let is_irregular = expr.facts(root).traits.is_approximate;
            if is_irregular || root != trimmed && self.spells_chars() {
                let member = Box::new(self.new_member(rule)?);
                self.members()[rule].get_or_init(|| member);
            }
        }
        Ok(())
    }

    /// The matcher of one pattern alone.
    #[inline]
    pub(crate) fn member(&self, rule: usize) -> &Matcher {
        let build =
            || self.new_member(rule).expect("a part of what fits the size limit fits it too");
        self.members()[rule].get_or_init(|| Box::new(build()))
    }

    #[inline]
    fn members(&self) -> &[Member] {
        let none_built = || self.pattern.rules().iter().map(|_| OnceLock::new()).collect();
        self.own_list().members.get_or_init(none_built)
    }

    fn new_member(&self, rule: usize) -> Result<Matcher, Error> {
        let budgets = self.own_list().budgets.clone();
        Matcher::new(self.pattern.rule(rule, !self.spells_chars()), Some(budgets))
    }

    /// Whether the joint automata spell characters in bytes. If not, no member's automata do.
    fn spells_chars(&self) -> bool {
        self.automata.get().is_some_and(|automata| automata.program.spells_chars)
    }

    #[inline]
    pub(super) fn own_list(&self) -> &List {
        self.list().expect("a set has a list, as does whatever has chosen that route")
    }
}
