//! The dense DFA: a part of the lazy DFA that is frozen, and shared by all threads.
//!
//! Most calls in real programs search a few dozen bytes, or find their match that near. There,
//! taking the thread's scratch and setting the main loop up cost more than the scan. So a regex that
//! is used enough has a lazy DFA `explore` the states near its start, and keeps them as a `table`.
//! A search is then the main loop at its simplest: the prefilter while the DFA is idle, and the
//! table from each hit.
//!
//! It takes a bounded number of steps. Past those, or at a state that was too far to build, it
//! leaves the search open from its origin.

mod cell;
mod explore;
mod shifts;
mod table;

use alloc::boxed::Box;
use alloc::sync::Arc;
use core::fmt;

use crate::costs::{
    NEAR_TEXT, PREFILTER_BUDGET, PREFILTER_HIT, TABLE_PREFILTER_REACH, TABLE_REACH,
    TABLE_TRANSITIONS, TABLE_WORK,
};
use crate::dfa::{Dfa, Limit, Meters};
use crate::found::{Found, OnPattern};
use crate::nfa::{MatchKind, NfaKind};
use crate::prefilter::{Prefilter, ScanBudget, Verdict as Hit};
use crate::program::{PatternAnchor, Program};
use cell::Cell;
use explore::Explored;
use shifts::Shifts;
use table::{OutOfReach, Table};

/// The searches that a dense DFA is built for.
#[derive(Clone, Copy)]
pub(crate) struct Purpose {
    pub(crate) match_kind: MatchKind,
    /// A match must start where the search does.
    pub(crate) is_anchored: bool,
    /// They ask only whether there is a match.
    pub(crate) is_test: bool,
    /// Most of their texts have one.
    pub(crate) mostly_match: bool,
}

/// What came of a search.
pub(crate) enum Verdict {
    /// With how many bytes it read past that match.
    Match(Found, usize),
    NoMatch,
    /// No match starts before this position, and the lazy DFA must go on from there.
    Open(usize),
}

pub(crate) struct DenseDfa {
    prefilter: Option<Arc<Prefilter>>,
    shifts: Option<Box<Shifts>>,
    /// The longest text that the shifts are run over.
    longest_shifted: usize,
    /// Every match ends with the text, and `table` is that of the reverse DFA.
    is_backward: bool,
    /// It finds the leftmost match, as an exact prefilter does.
    is_leftmost: bool,
    /// The length of every match, if that never varies.
    fixed_len: Option<usize>,
    table: Table,
    /// It finds the start of a match, if neither the origin nor the length always tells that.
    reverse: Option<Box<Table>>,
    /// For a set: the lists of patterns that the cells name.
    lists: Box<[Box<[u32]>]>,
}

impl DenseDfa {
    /// `None` if the pattern has too many contexts to start in. It must need no oracle.
    pub(crate) fn new(program: &Program, meters: &Meters, purpose: Purpose) -> Option<DenseDfa> {
        let Program { plan, config, alphabet, .. } = program;
        let explore = |nfa_kind: NfaKind, match_kind: MatchKind, is_anchored: bool| {
            let (nfa, limit) = (program.nfa(nfa_kind).clone(), Limit::fixed(config.cache_limit()));
            let mut dfa = Dfa::new(nfa, match_kind, limit, program.cpu, meters.issue());
            let budget = (TABLE_WORK / (plan.states as usize + 1)).min(TABLE_TRANSITIONS);
            Explored::new(&mut dfa, is_anchored, budget)
        };
        let explore_backward = || explore(NfaKind::Reverse, MatchKind::LeftmostLongest, true);
        let table_of = |explored: &Explored| Table::new(explored, alphabet, config.syntax.utf8);

        let Purpose { match_kind, is_test, mostly_match, .. } = purpose;
        let is_anchored = purpose.is_anchored || plan.anchor == PatternAnchor::TextStart;
        let needs_pattern = !is_test && program.expr.patterns.len() != 1;
        let is_backward = plan.anchor == PatternAnchor::TextEnd && !is_anchored && !needs_pattern;
        let explored = match is_backward {
            true => explore_backward()?,
            false => explore(program.forward(), match_kind, is_anchored)?,
        };
        let table = table_of(&explored);

        let is_leftmost =
            matches!(match_kind, MatchKind::LeftmostFirst | MatchKind::LeftmostLongest);
        let fixed_len = plan.max_len.filter(|&max_len| max_len == plan.min_len);
        let hides_start =
            |cell: &Cell| cell.has(Cell::MATCH) && !cell.has(Cell::FROM_ORIGIN | Cell::EMPTY);
        let needs_reverse = is_leftmost
            && !is_backward
            && fixed_len.is_none()
            && table.columns().flatten().any(hides_start);
        let reverse = match needs_reverse {
            true => Some(Box::new(table_of(&explore_backward()?))),
            false => None,
        };

        let prefilter = (!is_anchored && !is_backward)
            .then(|| program.prefilter_for_short_texts(is_test))
            .flatten()
            .filter(|prefilter| prefilter.can_rule_out());
        // A quick prefilter rules a text out sooner than shifts do, and they find a match sooner.
        let has_quick_prefilter = prefilter.as_ref().is_some_and(|it| it.is_quick());
        let wants_shifts = is_test && !is_backward && (mostly_match || !has_quick_prefilter);
        Some(DenseDfa {
            longest_shifted: if prefilter.is_some() { NEAR_TEXT } else { TABLE_REACH },
            prefilter,
            shifts: wants_shifts.then(|| Shifts::new(&table)).flatten(),
            is_backward,
            is_leftmost,
            fixed_len,
            table,
            reverse,
            lists: explored.lists.into(),
        })
    }

    /// Whether a match starts from `from` on, or else from where the search is left open.
    #[inline(never)]
    pub(crate) fn is_match(&self, text: &[u8], from: usize) -> Result<bool, usize> {
        if let Some(shifts) = &self.shifts
            && text.len() - from <= self.longest_shifted
            && let Some(is_match) =
                shifts.is_match(self.table.begin(text, from).state, &text[from..])
        {
            return Ok(is_match);
        }
        match self.scan(text, from, true, |_| true) {
            Verdict::Match(..) => Ok(true),
            Verdict::NoMatch => Ok(false),
            Verdict::Open(from) => Err(from),
        }
    }

    /// The match from `from` on. Its start is right only if the DFA is for leftmost matches.
    #[inline(never)]
    pub(crate) fn find(&self, text: &[u8], from: usize) -> Verdict {
        self.scan(text, from, false, |_| true)
    }

    /// For a set: tells `note` of each pattern that matches, at least once, while it wants more.
    #[inline(never)]
    pub(crate) fn patterns(&self, text: &[u8], from: usize, note: OnPattern<'_>) -> Verdict {
        if self.is_backward {
            let verdict = self.find(text, from);
            let _ = matches!(verdict, Verdict::Match(..)) && note(0);
            return verdict;
        }
        let mut last = None;
        self.scan(text, from, false, |list| {
            last.replace(list) == Some(list)
                || self.lists[usize::from(list)].iter().all(|&pattern| note(pattern as usize))
        })
    }

    /// The search itself. `goes_on` is told what each matching cell holds, and says whether to scan
    /// further. If `any_will_do`, the match that is given need not be the first.
    #[inline(always)]
    fn scan(
        &self,
        text: &[u8],
        from: usize,
        any_will_do: bool,
        mut goes_on: impl FnMut(u16) -> bool,
    ) -> Verdict {
        if self.is_backward {
            return match self.table.scan_back(text, from, text.len(), any_will_do) {
                Ok(Some(start)) => Verdict::Match(Found { start, end: text.len(), pattern: 0 }, 0),
                Ok(None) => Verdict::NoMatch,
                Err(OutOfReach) => Verdict::Open(from),
            };
        }
        let (mut start, mut steps_left) = (from, TABLE_REACH);
        // Invariant: no match that has not been told of starts before `start`.
        'idle: loop {
            let (mut stops, mut until) = (Cell::MATCH | Cell::DEAD | Cell::BLANK, 0);
            if let Some(prefilter) = &self.prefilter {
                let span = start..text.len().min(from + TABLE_PREFILTER_REACH).max(start);
                (start, until) =
                    match prefilter.find(text, span, &mut ScanBudget::new(PREFILTER_BUDGET)) {
                        Hit::NoMatch => return Verdict::NoMatch,
                        Hit::Clear { start } => return Verdict::Open(start),
                        Hit::Match(found) if any_will_do || self.is_leftmost => {
                            return Verdict::Match(found, 0);
                        }
                        Hit::Match(found) => (found.start, found.end),
                        Hit::Maybe(candidate) => (candidate.start, candidate.until),
                    };
                start = self.table.symbol_start(text, start);
                stops |= Cell::IDLE;
            }
            let (mut run, limit) =
                (self.table.begin(text, start), text.len().min(start + steps_left));
            let mut best = None;
            loop {
                let Ok((cell, width)) = self.table.run_until(&mut run, text, limit, stops) else {
                    return Verdict::Open(run.origin);
                };
                if cell.has(Cell::MATCH) {
                    best = Some((cell, run.at));
                }
                if cell.has(Cell::MATCH) && !goes_on(cell.pattern) || cell.has(Cell::DEAD) {
                    break;
                }
                if cell.has(Cell::MARK) {
                    run.origin = run.at;
                }
                (run.state, run.at) = (cell.next, run.at + width);
                if cell.has(stops & Cell::IDLE) && run.at >= until {
                    steps_left = steps_left.saturating_sub(run.at - start + PREFILTER_HIT);
                    start = run.at;
                    continue 'idle;
                }
            }
            let Some((cell, end)) = best else { return Verdict::NoMatch };
            let start = match (&self.reverse, self.fixed_len) {
                _ if any_will_do || cell.has(Cell::FROM_ORIGIN) => run.origin,
                _ if cell.has(Cell::EMPTY) => end,
                (_, Some(len)) => end - len,
                (None, None) => run.origin,
                (Some(reverse), None) => match Self::start_of(reverse, text, run.origin, end) {
                    Some(start) => start,
                    None => return Verdict::Open(run.origin),
                },
            };
            return Verdict::Match(
                Found { start, end, pattern: cell.pattern.into() },
                run.at - end,
            );
        }
    }

    #[inline(never)]
    fn start_of(reverse: &Table, text: &[u8], floor: usize, end: usize) -> Option<usize> {
        reverse.scan_back(text, floor, end, false).ok()?
    }

    /// Its heap, less a prefilter that the program has too.
    pub(crate) fn heap_bytes(&self) -> usize {
        let own = self.prefilter.as_ref().filter(|prefilter| Arc::strong_count(prefilter) == 1);
        size_of::<DenseDfa>()
            + self.table.heap_bytes()
            + self.reverse.as_ref().map_or(0, |table| size_of::<Table>() + table.heap_bytes())
            + self.shifts.as_ref().map_or(0, |_| size_of::<Shifts>())
            + self.lists.iter().map(|list| size_of_val(list) + size_of_val(&**list)).sum::<usize>()
            + own.map_or(0, |prefilter| prefilter.heap_bytes())
    }
}

impl fmt::Display for DenseDfa {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let step = if self.shifts.is_some() { "shift" } else { "load" };
        let (states, bytes) = (self.table.states(), self.heap_bytes());
        write!(f, "a shared table of {states} states, one {step} a byte, in {bytes} bytes")?;
        self.prefilter.as_ref().map_or(Ok(()), |prefilter| write!(f, "; filter: {prefilter}"))
    }
}
