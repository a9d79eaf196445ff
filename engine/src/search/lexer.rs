//! Searches a list of patterns as a lexer does: the position leads.
//!
//! A highlighter asks for the first match of a hundred patterns, and that is nearly always close.
//! One DFA for them all would ask its oracle about the look-around of each, and cannot run those that
//! are not regular. So a DFA of just their [beginnings](crate::nfa::NfaKind::Beginnings) names the
//! patterns that may match at a position, and those are tried there in order, each by its own
//! backtracker.
//!
//! The work is counted, and only progress earns more. Past that the search stays
//! [open](Outcome::Open), so its regular patterns take linear time.

use core::cell::Cell;
use core::ops::RangeInclusive;

use super::irregular::Attempts;
use super::query::{Anchoring, Answer, Goal, Outcome, Query};
use super::scratch::DfaKind;
use super::tiers::Progress;
use super::{Matcher, Strategy};
use crate::Interrupted;
use crate::alphabet::Unit;
use crate::backtrack::{Candidates, Request, Verdict};
use crate::costs::{FIRST_FUEL, LEXED_STARTS, LEXER_WORK_PER_BYTE};
use crate::dfa::Dfa;
use crate::found::Found;
use crate::nfa::MatchKind;
use crate::program::When;
use crate::trace::{self, Path};

/// One search.
struct Lexer<'a> {
    list: &'a Matcher,
    query: &'a Query<'a>,
    goal: Goal<'a>,
    progress: &'a mut Progress,
    /// The work that was done before it began.
    work_before: usize,
    /// The steps of unbounded backtracking that the deadline has counted.
    steps: Cell<usize>,
}

impl Matcher {
    /// Whether [`Matcher::by_position`] can answer, and is likely to be the quickest way.
    #[inline]
    pub(super) fn lexes(&self, query: &Query<'_>, goal: &Goal<'_>) -> bool {
        let (plan, config) = (&self.pattern.plan, &self.pattern.config);
        let asks = plan.traits.look_around_depth > 0 && self.pattern.is_indexed();
        let is_forced = config.tuning.list == When::Always && config.tuning.seams;
        (!self.pattern.is_linear() || (asks || is_forced) && goal.needs_start())
            && config.match_kind == MatchKind::LeftmostFirst
            && config.tuning.list != When::Never
            && query.takes_any_end()
            && (plan.minds_chars || self.program().alphabet.unit() == Unit::Byte)
    }

    /// It tries some hundred starts. A list that is not regular has no main loop to go on with, so
    /// there the automata then lead it to the next starts that are worth trying.
    pub(super) fn by_position(
        &self,
        query: &Query<'_>,
        mut goal: Goal<'_>,
        progress: &mut Progress,
    ) -> Result<Outcome, Interrupted> {
        trace::note(Path::Lexer);
        let (goal, work_before) = (goal.reborrow(), progress.work);
        let mut lexer =
            Lexer { list: self, query, goal, progress, work_before, steps: Cell::new(0) };
        let last_start = self.last_start(query);
        let stretch = if self.pattern.config.tuning.seams { 2 } else { LEXED_STARTS };
        let mut starts = query.from..=query.from;
        // Invariant: no match starts before the `starts`.
        let next = loop {
            let until = last_start.min(starts.end() + stretch);
            let outcome = self.with_scratch(query, |searcher| {
                lexer.try_starts(searcher.dfa(DfaKind::Beginnings), *starts.start()..=until)
            })?;
            let Outcome::Open(next) = outcome else { return Ok(outcome) };
            if next <= until || next > last_start || self.pattern.is_linear() {
                break next;
            }
            let Some(later) = self.screen(query, next, last_start)? else { break usize::MAX };
            starts = later;
        };
        Ok(match () {
            () if next > last_start => Outcome::Settled(None),
            () if self.pattern.plan.is_restartable() => Outcome::Open(next),
            () => Outcome::Open(query.from),
        })
    }
}

impl Lexer<'_> {
    /// Tries the `starts` in turn, by the `dfa` of the patterns' beginnings.
    #[inline]
    fn try_starts(
        &mut self,
        dfa: &mut Dfa,
        starts: RangeInclusive<usize>,
    ) -> Result<Outcome, Interrupted> {
        let (list, text) = (&self.list.pattern, self.query.text);
        let mut at = list.plan.char_start(text, *starts.start());
        while at <= *starts.end() {
            let allowed = FIRST_FUEL + LEXER_WORK_PER_BYTE * (at - self.query.from);
            if self.progress.work - self.work_before > allowed || dfa.is_simulating() {
                break;
            }
            let (patterns, read) = dfa.patterns_at(text, at);
            self.progress.work += read;
            // Once the deadline has passed, the DFA may name too few.
            self.query.poll(read)?;
            for &pattern in patterns {
                match self.try_member(self.list.member(pattern as usize), at)? {
                    Outcome::Settled(None) => {}
                    Outcome::Settled(Some(Answer { consumed, start })) => {
                        if let Some(slots) = self.goal.slots() {
                            slots.extend(list.groups.names.len());
                        }
                        let consumed = Found { pattern, ..consumed };
                        return Ok(Outcome::Settled(Some(Answer { consumed, start })));
                    }
                    open => return Ok(open),
                }
            }
            at = list.plan.char_start(text, at + 1);
        }
        Ok(Outcome::Open(at))
    }

    /// The match of a `member` that starts just `at` this position.
    #[inline]
    fn try_member(&mut self, member: &Matcher, at: usize) -> Result<Outcome, Interrupted> {
        let (query, plan) = (self.query, &member.pattern.plan);
        // To the DFA, `\G` holds everywhere.
        let terminator = member.pattern.config.syntax.lines.terminator;
        let is_misplaced = plan.starts_line && at > query.from && query.text[at - 1] != terminator;
        if is_misplaced || plan.first_start(query.text, at, query.end) != Some(at) {
            return Ok(Outcome::Settled(None));
        }
        let verdict = if let Strategy::Irregular(backtracker) = &member.strategy {
            let goal = self.goal.reborrow();
            Attempts::new(member, backtracker, query, goal, &self.steps).attempt(at..=at, None)?
        } else if let Some(backtracker) = member.backtracker() {
            let request =
                Request { text: query.text, from: at, last_start: at, search_start: query.from };
            let (start, allowance) = (Candidates::just(at), member.ample_allowance(query));
            let report = backtracker.search_from(&request, start, &allowance, self.goal.slots());
            self.progress.work += report.burnt;
            report.verdict
        } else {
            Verdict::NoneBefore(at)
        };
        Ok(match verdict {
            Verdict::Match(consumed, start) => Outcome::Settled(Some(Answer { consumed, start })),
            Verdict::NoneBefore(next) if next > at => Outcome::Settled(None),
            // An anchored search would move `\G` to its start.
            Verdict::NoneBefore(_) if at > query.from && !plan.is_restartable() => {
                Outcome::Open(at)
            }
            Verdict::NoneBefore(_) => {
                let anchored = &Query { from: at, anchoring: Anchoring::Start, ..*query };
                Outcome::Settled(member.search_on(anchored, self.goal.reborrow(), self.progress)?)
            }
        })
    }
}
