//! The dense DFA: a part of the lazy DFA that is frozen, and shared by all threads.
//!
//! Most calls in real programs search a few dozen bytes, or find their match that near. There,
//! taking the thread's scratch and setting the main loop up cost more than the scan. So a regex that
//! is used enough has a lazy DFA `explore` the states near its start, and keeps them as a `table`.
//! A search is then the main loop at its simplest: a `gate` passes text while the DFA is idle, and the
//! table runs from each hit. Where the gate would not pay, a test first reads the `head` of the text.
//!
//! It takes a bounded number of steps. Past those, at a state that was too far to build, or at
//! look-around that takes an oracle, it leaves the search open from its origin.

mod backward;
mod cell;
mod ending;
mod explore;
mod gate;
mod head;
mod shifts;
mod table;

use alloc::boxed::Box;
use core::fmt;
use core::hint::select_unpredictable;
use core::ops::{ControlFlow, Range};

use crate::costs::{
    FALSE_HIT_PAUSE, PREFILTER_HIT, TABLE_PREFILTER_REACH, TABLE_REACH, TABLE_STEPS, TELLING_LENGTH,
};
use crate::dfa::Meters;
use crate::found::Found;
use crate::nfa::{MatchKind, NfaKind};
use crate::pattern_set::PatternSet;
use crate::prefilter::{Candidate, Verdict as Hit};
use crate::program::{PatternAnchor, Program};
use crate::vector::Hits;
pub(crate) use backward::BackwardDfa;
use cell::Cell;
use explore::Explored;
use gate::Gate;
use head::Head;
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

enum Wanted<'a> {
    /// Some match, which need not be the first.
    Any,
    First,
    Patterns(&'a mut PatternSet),
}

/// What is left of a search, for one turn of the gate and the table.
struct Turn {
    /// Where the gate looks.
    span: Range<usize>,
    /// How many bytes the table may read, and how many past a hit it must.
    steps: usize,
    pause: usize,
}

pub(crate) struct DenseDfa {
    gate: Gate,
    /// A text of another length has no match.
    lengths: Range<usize>,
    /// Whatever the gate lets through is a match of one byte.
    is_decisive: bool,
    head: Head,
    /// A match is all of the text, so it is enough to know that there is one.
    is_whole: bool,
    /// It reads all of a text this long. In a longer one the main loop soon takes over.
    reach: usize,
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
    /// `None` if the pattern has too many classes, or too many contexts to start in.
    pub(crate) fn new(program: &Program, meters: &Meters, purpose: Purpose) -> Option<DenseDfa> {
        let Program { plan, config, alphabet, .. } = program;
        let explore = |nfa_kind: NfaKind, match_kind: MatchKind, is_anchored: bool| {
            Explored::new(program, meters, nfa_kind, match_kind, is_anchored)
        };
        let explore_backward = || explore(NfaKind::Reverse, MatchKind::LeftmostLongest, true);
        let table_of = |explored: &Explored| Table::new(explored, alphabet, config.syntax.utf8);

        let Purpose { match_kind, is_test, mostly_match, .. } = purpose;
        let is_anchored = purpose.is_anchored || plan.anchor == PatternAnchor::TextStart;
        let needs_pattern =
            match_kind == MatchKind::All || !is_test && program.expr.patterns.len() != 1;
        let is_backward = plan.anchor == PatternAnchor::TextEnd && !is_anchored && !needs_pattern;
        let mut explored = match is_backward {
            true => explore_backward()?,
            false => explore(program.forward(), match_kind, is_anchored)?,
        };
        if let Some(newline) = plan.last_newline.filter(|_| is_backward) {
            // After a last newline there are two ends to scan back from.
            let start = explored.starts[alphabet.edge().index()];
            let class = alphabet.read(&[newline], 0).0;
            explored.rows[usize::from(start)][class.index()] = Cell::UNEXPLORED;
        }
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

        let gate = match is_anchored || is_backward {
            true => Gate::anchor(program, &table, is_backward),
            false => Gate::unanchored(program, &table, is_test),
        };
        let prefilter = if let Gate::Prefilter(prefilter) = &gate { Some(prefilter) } else { None };
        let is_whole = (match_kind == MatchKind::Full || plan.covers_text) && !needs_pattern;
        let head = match is_test || is_whole {
            true => Head::new(&table, &gate, is_backward, mostly_match),
            false => Head::UNREAD,
        };
        let has_better_filter = !gate.skips() && !is_anchored && program.prefilter().is_some();
        let is_telling = plan.min_len >= TELLING_LENGTH || plan.longest_text < usize::MAX;
        let shortest = if is_telling { plan.min_len } else { 0 };
        Some(DenseDfa {
            head,
            is_whole,
            reach: if has_better_filter { TABLE_STEPS } else { TABLE_REACH },
            lengths: shortest..plan.longest_text.saturating_add(1),
            is_decisive: program.expr.patterns.len() == 1
                && prefilter.is_some_and(|it| it.is_decisive()),
            gate,
            is_backward,
            is_leftmost,
            fixed_len,
            table,
            reverse,
            lists: explored.lists.into(),
        })
    }

    /// Whether a match starts from `from` on, or else from where the search is left open.
    #[inline(always)]
    pub(crate) fn is_match(&self, text: &[u8], from: usize) -> Result<bool, usize> {
        if !self.lengths.contains(&(text.len() - from)) {
            return Ok(false);
        }
        if let Some(is_match) = self.head.is_match(&self.table, text, from) {
            return Ok(is_match);
        }
        let hits = self.gate.candidates(text, near(text, from));
        let (passes, is_near) = (hits.bits != 0, text.len() - from <= TABLE_PREFILTER_REACH);
        if select_unpredictable(passes, self.is_decisive, is_near) {
            return Ok(passes);
        }
        match self.search(text, from, hits, Wanted::Any) {
            Verdict::Match(..) => Ok(true),
            Verdict::NoMatch => Ok(false),
            Verdict::Open(from) => Err(from),
        }
    }

    /// The match from `from` on. Its start is right only if the DFA is for leftmost matches. A set
    /// adds each pattern that matches to `matches`.
    #[inline(always)]
    pub(crate) fn find(
        &self,
        text: &[u8],
        from: usize,
        matches: Option<&mut PatternSet>,
    ) -> Verdict {
        if !self.lengths.contains(&(text.len() - from)) {
            return Verdict::NoMatch;
        }
        if self.is_whole
            && let Some(is_match) = self.head.is_match(&self.table, text, from)
        {
            let whole = Found { start: from, end: text.len(), pattern: 0 };
            return if is_match { Verdict::Match(whole, 0) } else { Verdict::NoMatch };
        }
        let hits = self.gate.candidates(text, near(text, from));
        match (hits.positions().next(), matches) {
            (None, _) if text.len() - from <= TABLE_PREFILTER_REACH => Verdict::NoMatch,
            (_, Some(matches)) => self.search(text, from, hits, Wanted::Patterns(matches)),
            (Some(start), _) if self.is_decisive => {
                Verdict::Match(Found { start, end: start + 1, pattern: 0 }, 0)
            }
            _ => self.search(text, from, hits, Wanted::First),
        }
    }

    /// The gate and the table in turn, from the first `hits` of the gate on. Mostly one turn
    /// settles it.
    #[inline(never)]
    fn search(&self, text: &[u8], from: usize, hits: Hits, mut wanted: Wanted<'_>) -> Verdict {
        let steps = if text.len() - from <= self.reach { self.reach } else { TABLE_STEPS };
        let turn = Turn { span: near(text, from), steps, pause: 0 };
        match self.take_turn(text, turn, hits, &mut wanted) {
            ControlFlow::Break(verdict) => verdict,
            ControlFlow::Continue(turn) => self.search_on(text, turn, wanted),
        }
    }

    #[inline(never)]
    fn search_on(&self, text: &[u8], mut turn: Turn, mut wanted: Wanted<'_>) -> Verdict {
        // Invariant: no match that has not been told of starts before the span of `turn`.
        loop {
            let hits = self.gate.candidates(text, turn.span.clone());
            match self.take_turn(text, turn, hits, &mut wanted) {
                ControlFlow::Break(verdict) => return verdict,
                ControlFlow::Continue(next) => turn = next,
            }
        }
    }

    /// Runs the table from the first true one of the gate's `hits`.
    #[inline(always)]
    fn take_turn(
        &self,
        text: &[u8],
        Turn { span, steps, pause }: Turn,
        hits: Hits,
        wanted: &mut Wanted<'_>,
    ) -> ControlFlow<Verdict, Turn> {
        let any_will_do = matches!(wanted, Wanted::Any);
        let mut candidate = match self.gate.judge(text, span.clone(), hits) {
            Hit::NoMatch => return ControlFlow::Break(Verdict::NoMatch),
            Hit::Clear { start } => {
                return ControlFlow::Break(Verdict::Open(self.table.symbol_start(text, start)));
            }
            Hit::Match(found) if any_will_do || self.is_leftmost => {
                return ControlFlow::Break(Verdict::Match(found, 0));
            }
            Hit::Match(found) => Candidate { start: found.start, until: found.end },
            Hit::Maybe(candidate) => candidate,
        };
        candidate.until += pause;
        let idle = match wanted {
            Wanted::Patterns(matches) => self.scan_for_patterns(text, candidate, steps, matches)?,
            _ if self.is_backward => {
                return ControlFlow::Break(self.scan_back(text, span.start, any_will_do));
            }
            _ => self.scan(text, candidate, steps, any_will_do, |_| true)?,
        };
        ControlFlow::Continue(Turn {
            span: idle..span.end.max(idle),
            steps: steps.saturating_sub(idle - candidate.start + PREFILTER_HIT),
            pause: pause + FALSE_HIT_PAUSE,
        })
    }

    #[inline(never)]
    fn scan_back(&self, text: &[u8], from: usize, any_will_do: bool) -> Verdict {
        match self.table.scan_back(text, from, text.len(), any_will_do) {
            Ok(Some(start)) => Verdict::Match(Found { start, end: text.len(), pattern: 0 }, 0),
            Ok(None) => Verdict::NoMatch,
            Err(OutOfReach) => Verdict::Open(from),
        }
    }

    #[inline(never)]
    fn scan_for_patterns(
        &self,
        text: &[u8],
        candidate: Candidate,
        steps: usize,
        matches: &mut PatternSet,
    ) -> ControlFlow<Verdict, usize> {
        let mut last = None;
        self.scan(text, candidate, steps, false, |list| {
            last.replace(list) == Some(list)
                || self.lists[usize::from(list)]
                    .iter()
                    .all(|&pattern| matches.insert(pattern as usize))
        })
    }

    /// Runs the table for at most these `steps`, until it has a verdict or is idle past the
    /// `candidate`. `goes_on` is told what each matching cell holds, and says whether to scan on.
    #[inline(always)]
    fn scan(
        &self,
        text: &[u8],
        candidate: Candidate,
        steps: usize,
        any_will_do: bool,
        mut goes_on: impl FnMut(u16) -> bool,
    ) -> ControlFlow<Verdict, usize> {
        let start = match self.gate {
            Gate::Anchor { .. } | Gate::Open => candidate.start,
            _ => self.table.symbol_start(text, candidate.start),
        };
        let until = if self.gate.skips() { candidate.until } else { usize::MAX };
        let (mut run, limit) = (self.table.begin(text, start), text.len().min(start + steps));
        let mut best = None;
        loop {
            let Ok((cell, width)) = self.table.run_until(&mut run, text, limit, until) else {
                return ControlFlow::Break(Verdict::Open(run.origin));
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
            if cell.has(Cell::IDLE) && run.at >= until {
                return ControlFlow::Continue(run.at);
            }
        }
        let Some((cell, end)) = best else { return ControlFlow::Break(Verdict::NoMatch) };
        let start = match (&self.reverse, self.fixed_len) {
            _ if any_will_do || cell.has(Cell::FROM_ORIGIN) => Some(run.origin),
            _ if cell.has(Cell::EMPTY) => Some(end),
            (_, Some(len)) => Some(end - len),
            (None, None) => Some(run.origin),
            (Some(reverse), None) => Self::start_of(reverse, text, run.origin, end),
        };
        ControlFlow::Break(start.map_or(Verdict::Open(run.origin), |start| {
            Verdict::Match(Found { start, end, pattern: cell.pattern.into() }, run.at - end)
        }))
    }

    #[inline(never)]
    fn start_of(reverse: &Table, text: &[u8], floor: usize, end: usize) -> Option<usize> {
        reverse.scan_back(text, floor, end, false).ok()?
    }

    /// Its heap, less what the program has too.
    pub(crate) fn heap_bytes(&self) -> usize {
        size_of::<DenseDfa>()
            + self.table.heap_bytes()
            + self.reverse.as_ref().map_or(0, |table| size_of::<Table>() + table.heap_bytes())
            + self.head.shifts.as_ref().map_or(0, |_| size_of::<Shifts>())
            + self.lists.iter().map(|list| size_of_val(list) + size_of_val(&**list)).sum::<usize>()
            + self.gate.heap_bytes()
    }
}

/// The part of `text` from `from` on that a gate looks at.
#[inline(always)]
fn near(text: &[u8], from: usize) -> Range<usize> {
    from..text.len().min(from + TABLE_PREFILTER_REACH)
}

impl fmt::Display for DenseDfa {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let step = if self.head.shifts.is_some() { "shift" } else { "load" };
        let (states, bytes) = (self.table.states(), self.heap_bytes());
        write!(f, "a shared table of {states} states, one {step} a byte, in {bytes} bytes")?;
        write!(f, "; filter: {}", self.gate)
    }
}
