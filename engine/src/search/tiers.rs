//! The one path of a search. Each tier is tried in turn, until one can tell.
//!
//! 1. **The dense DFA** answers where the text is short or the match is near, once this kind of call
//!    has earned one (see `promotion`).
//! 2. **Lengths and anchors** may rule a match out.
//! 3. **The backtracker** tries until that promotion. It may give up.
//! 4. **The main loop** always answers: by its prefilter alone, by the lazy DFA, or by simulation.
//!
//! All give the same answers, and each takes linear time. The [`Strategy`] may put something else in
//! the place of the last two: a `list` may try its patterns one by one, and a pattern that is not
//! regular goes to `irregular`.

use super::cursor::{Cursor, ReadAhead, SearchKind};
use super::merge::Merge;
use super::promotion::CallKind;
use super::query::{Answer, Goal, Outcome, Query, Searched};
use super::{Matcher, Strategy};
use crate::Interrupted;
use crate::costs::{LOOP_CALL, SHORT_TEXT};
use crate::found::Found;
use crate::heap::Seldom;
use crate::program::{PatternAnchor, Program};

/// What the searches of one iteration pass on to each other.
#[derive(Default)]
pub(super) struct Progress {
    /// The fuel that they have burnt, and the bytes that the automata have read.
    pub(super) work: usize,
    /// The next match of each pattern, once those are searched for one by one.
    pub(super) merge: Seldom<Merge>,
}

impl Matcher {
    /// The match for `query`, as it is reported. It is inlined so that the dense DFA's tier knows
    /// the goal, and needs no query in memory.
    #[inline(always)]
    pub(crate) fn search(
        &self,
        query: Query<'_>,
        goal: Goal<'_>,
    ) -> Result<Option<Found>, Interrupted> {
        Ok(self.by_tiers(query, goal, None)?.map(Answer::reported))
    }

    /// The same, not inlined, for an iteration or a list. Their searches share a `progress`.
    #[inline(never)]
    pub(super) fn search_on(
        &self,
        query: &Query<'_>,
        goal: Goal<'_>,
        progress: &mut Progress,
    ) -> Searched {
        self.by_tiers(*query, goal, Some(progress))
    }

    #[inline(always)]
    fn by_tiers(
        &self,
        mut query: Query<'_>,
        mut goal: Goal<'_>,
        mut progress: Option<&mut Progress>,
    ) -> Searched {
        query.poll(0)?;
        if let Some(table) = self.table_for(&query, CallKind::of(&goal)) {
            let uncounted = &mut 0;
            let work = progress.as_mut().map_or(uncounted, |progress| &mut progress.work);
            match self.by_table(table, query, goal.reborrow(), work)? {
                Outcome::Settled(answer) => return Ok(answer),
                Outcome::Open(from) => query.from = from,
            }
        }
        let Some(from) = query.first_start(&self.pattern.plan) else { return Ok(None) };
        self.by_strategy(&Query { from, ..query }, goal, progress)
    }

    #[inline(never)]
    fn by_strategy(
        &self,
        query: &Query<'_>,
        mut goal: Goal<'_>,
        progress: Option<&mut Progress>,
    ) -> Searched {
        let mut own = Progress::default();
        let progress = progress.unwrap_or(&mut own);
        match &self.strategy {
            Strategy::Regular => match self.by_backtracker(query, goal.reborrow(), progress) {
                Outcome::Settled(answer) => Ok(answer),
                Outcome::Open(from) => self.by_loop(&query.skipped_to(from), goal, progress),
            },
            Strategy::List(list) => self.search_list(list, query, goal, progress),
            Strategy::Irregular(backtracker) => self.search_irregular(backtracker, query, goal),
        }
    }

    /// The last tier.
    pub(super) fn by_loop(
        &self,
        query: &Query<'_>,
        goal: Goal<'_>,
        progress: &mut Progress,
    ) -> Searched {
        match self.try_loop(query, goal, false, progress)? {
            Outcome::Settled(answer) => Ok(answer),
            Outcome::Open(_) => unreachable!("the loop settles a search that it may not quit"),
        }
    }

    /// The same. If it `may_quit`, it leaves the search open once its DFA has overflowed.
    #[inline(never)]
    pub(super) fn try_loop(
        &self,
        query: &Query<'_>,
        mut goal: Goal<'_>,
        may_quit: bool,
        progress: &mut Progress,
    ) -> Result<Outcome, Interrupted> {
        let (call, program) = (CallKind::of(&goal), self.program());
        self.accounts.book(call, LOOP_CALL, 0);
        self.build_table(call, query);
        if is_ruled_out(program, query) {
            return Ok(Outcome::Settled(None));
        }
        let search_kind = match goal {
            Goal::Whether => SearchKind::Any,
            Goal::End => SearchKind::Earliest,
            Goal::Span | Goal::Groups(_) => SearchKind::First,
            Goal::Patterns(_) => SearchKind::Patterns,
        };
        let mut cursor = Cursor::new(search_kind, ReadAhead::Never, query.from);
        cursor.may_quit = may_quit;
        // What an oracle reads is not counted, and may be all the text.
        let mut work = if program.looks_far { query.len() } else { 0 };
        let consumed = self.with(query, None, |searcher| {
            let before = searcher.scratch.heuristics.spent();
            let found = searcher.first(&mut cursor, query, &mut goal);
            work += (searcher.scratch.heuristics.spent() - before) as usize;
            found.map(|found| match goal.needs_start() {
                true => searcher.with_start(query.text, found),
                false => found.starting_at(found.earliest),
            })
        });
        progress.work += work;
        query.poll(work)?;
        if cursor.has_quit {
            return Ok(Outcome::Open(query.from));
        }
        let answer = consumed.map(|consumed| self.complete(*query, consumed, goal, None));
        answer.transpose().map(Outcome::Settled)
    }
}

/// Whether the prefilter alone shows that there is no match. On a short text it mostly can, which
/// saves taking the scratch.
#[inline]
fn is_ruled_out(program: &Program, query: &Query<'_>) -> bool {
    query.text.len() - query.from <= SHORT_TEXT
        && program.plan.anchor == PatternAnchor::None
        && program.built_prefilter().is_some_and(|it| it.rules_out(query.text, query.from))
}
