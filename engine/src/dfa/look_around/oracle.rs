//! Says whether a look-around's subpattern matches at a position, in amortised constant time.
//!
//! The *direct* way runs the subpattern's own DFA from the position, until it matches or dies. For
//! `(?=.*;)` at every position of a long line, that is quadratic. So once direct runs keep reading
//! the same text, a *sweep* takes over. It runs the reversed subpattern in the other direction,
//! unanchored, and so answers for every position of a window in one pass.
//!
//! A sweep cannot know which threads are alive at the window's far edge, so it runs twice. With no
//! thread alive there, each match that it sees is a certain yes. With all alive, each position
//! without a match is a certain no. A position that is left open takes a direct run.

use alloc::boxed::Box;
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::ops::Range;

use super::memo::Memo;
use super::{Horizon, Subpatterns};
use crate::Deadline;
use crate::alphabet::{ClassId, LookAroundId, Side, utf8};
use crate::costs::{LONGEST_UNMEMOISED_SUBPATTERN, QUESTION, STRIDE, SWEPT_BYTE};
use crate::dfa::{Budget, Dfa, Flags, Limit, Meter, Meters, Row, Scan, Share, Stop};
use crate::heap::capacity_bytes;
use crate::nfa::{MatchKind, StateId, Threads};
use crate::syntax::{LookAround, Meaning};
use crate::vector::Cpu;

pub(crate) struct Oracle {
    subpatterns: Arc<Subpatterns>,
    /// For each look-around, the DFA of each [`Method`]. One that is running has been taken out,
    /// and holds the oracle for the look-arounds inside it.
    dfas: Vec<[Option<Box<Dfa>>; 2]>,
    /// For each look-around, what is known of the text in hand. They must be cleared before another
    /// text is searched.
    pub(crate) memos: Vec<Memo>,
    /// Where `\G` holds.
    search_start: Option<usize>,
    deadline: Option<Deadline>,
    /// With a deadline: how much more text its DFAs may read before it looks at the clock.
    unchecked_bytes: usize,
    /// The deadline has passed, so it reads no more.
    pub(in crate::dfa) is_overdue: bool,
    /// What its answers have cost, in bytes of scanning. Whoever books that resets it.
    pub(crate) effort: usize,
    budget: Arc<Budget>,
    cpu: Cpu,
    meter: Arc<Meter>,
    meters: Arc<Meters>,
}

#[derive(Clone, Copy)]
enum Method {
    Direct,
    Sweep,
}

impl Oracle {
    /// Its DFAs draw on `budget`.
    pub(crate) fn new(
        subpatterns: Arc<Subpatterns>,
        budget: Arc<Budget>,
        cpu: Cpu,
        meters: Arc<Meters>,
    ) -> Oracle {
        let oracle = Oracle {
            dfas: subpatterns.expr.look_arounds.iter().map(|_| [None, None]).collect(),
            memos: Vec::new(),
            search_start: Some(0),
            deadline: None,
            unchecked_bytes: STRIDE,
            is_overdue: false,
            effort: 0,
            budget,
            subpatterns,
            cpu,
            meter: meters.issue(),
            meters,
        };
        oracle.report_buffers();
        oracle
    }

    /// Tells its meter what it holds, less its DFAs, which have meters of their own.
    fn report_buffers(&self) {
        let bytes = size_of::<Oracle>() + capacity_bytes(&self.dfas) + capacity_bytes(&self.memos);
        self.meter.buffer_bytes.set(bytes);
    }

    /// Moves `\G`, and forgets the answers that depended on it. Such subpatterns are bounded, so
    /// little is lost.
    pub(crate) fn set_search_start(&mut self, search_start: Option<usize>) {
        self.search_start = search_start;
        let expr = &self.subpatterns.expr;
        for (memo, look_around) in self.memos.iter_mut().zip(&expr.look_arounds) {
            if expr.facts(look_around.subpattern).traits.has_search_start {
                *memo = Memo::default();
            }
        }
    }

    pub(in crate::dfa) fn set_deadline(&mut self, deadline: Option<&Deadline>) {
        self.deadline = deadline.cloned();
        self.is_overdue = false;
        self.dfas.iter_mut().flatten().flatten().for_each(|dfa| dfa.deadline = deadline.cloned());
    }

    /// [`Oracle::answer`], unless text beyond the `horizon` could change it.
    #[inline]
    pub(super) fn settled_answer(
        holder: &mut Option<Box<Oracle>>,
        look_around: LookAroundId,
        text: &[u8],
        at: usize,
        horizon: Option<Horizon>,
    ) -> Option<bool> {
        let is_settled = horizon
            .is_none_or(|it| held(holder).subpatterns.ranges.is_settled(look_around, at, it));
        is_settled.then(|| Oracle::answer(holder, look_around, text, at))
    }

    /// Whether the subpattern matches next to `at`. Once a deadline has passed, the answer may be
    /// wrong.
    #[inline]
    fn answer(
        holder: &mut Option<Box<Oracle>>,
        look_around: LookAroundId,
        text: &[u8],
        at: usize,
    ) -> bool {
        let oracle = held(holder);
        oracle.charge(QUESTION);
        let LookAround { side, subpattern, meaning } = oracle.definition(look_around);
        if meaning == Meaning::SearchStart {
            return oracle.search_start == Some(at);
        }
        let facts = oracle.subpatterns.expr.facts(subpattern);
        let is_brief =
            facts.max_len <= LONGEST_UNMEMOISED_SUBPATTERN && facts.traits.look_around_depth == 0;
        if oracle.deadline.is_some()
            && oracle.is_overdue_after(LONGEST_UNMEMOISED_SUBPATTERN as usize)
        {
            return false;
        }
        match &mut oracle.dfas[look_around.index()][Method::Direct as usize] {
            // A brief run is as cheap as a memo only while each symbol is a look-up in the table.
            Some(dfa) if is_brief && !dfa.has_overflowed() => match side {
                Side::Ahead => dfa.decide(text, at, Side::Ahead).0,
                Side::Behind => dfa.decide(text, at, Side::Behind).0,
            },
            known => {
                let is_booked = !is_brief || known.is_some();
                Oracle::answer_at_length(holder, look_around, is_booked, text, at)
            }
        }
    }

    /// The rest of that, for a DFA that is not built yet, has overflowed or may read far. Its
    /// answers are memoised if it `is_booked`.
    #[inline(never)]
    fn answer_at_length(
        holder: &mut Option<Box<Oracle>>,
        look_around: LookAroundId,
        is_booked: bool,
        text: &[u8],
        at: usize,
    ) -> bool {
        let oracle = held(holder);
        let side = oracle.definition(look_around).side;
        if is_booked && let Some(known) = oracle.memo(look_around).get(at) {
            return known;
        }
        let (answer, read) = Oracle::run(holder, look_around, Method::Direct, |dfa| match side {
            Side::Ahead => dfa.decide_far_ahead(text, at),
            Side::Behind => dfa.decide(text, at, Side::Behind),
        });
        let oracle = held(holder);
        oracle.charge(QUESTION + read.len());
        if oracle.deadline.is_some() && oracle.is_overdue_after(read.len()) {
            return false;
        }
        if is_booked && let Some(window) = oracle.memo(look_around).book(read) {
            oracle.charge((text.len().min(window.end) - window.start).saturating_mul(SWEPT_BYTE));
            Oracle::sweep(holder, look_around, text, window);
        }
        answer
    }

    /// Counts `bytes` of reading, and now and then looks at the clock. Direct runs read the same
    /// text again and again, so the position in the text does not tell how much time has passed.
    fn is_overdue_after(&mut self, bytes: usize) -> bool {
        self.unchecked_bytes = self.unchecked_bytes.saturating_sub(bytes);
        if self.unchecked_bytes == 0 {
            self.unchecked_bytes = STRIDE;
            self.is_overdue = self.deadline.as_ref().is_some_and(|it| it.check().is_err());
        }
        self.is_overdue
    }

    #[inline]
    fn charge(&mut self, cost: usize) {
        self.effort = self.effort.saturating_add(cost);
    }

    #[inline]
    fn definition(&self, look_around: LookAroundId) -> LookAround {
        self.subpatterns.expr.look_arounds[look_around.index()]
    }

    #[inline]
    fn memo(&mut self, look_around: LookAroundId) -> &mut Memo {
        if self.memos.len() <= look_around.index() {
            self.memos.resize_with(look_around.index() + 1, Memo::default);
            self.report_buffers();
        }
        &mut self.memos[look_around.index()]
    }

    /// Lends the oracle to one of its own DFAs, for `work`.
    #[inline(always)]
    fn run<R>(
        holder: &mut Option<Box<Oracle>>,
        look_around: LookAroundId,
        method: Method,
        work: impl FnOnce(&mut Dfa) -> R,
    ) -> R {
        let oracle = held(holder);
        let known = oracle.dfas[look_around.index()][method as usize].take();
        let mut dfa = known.unwrap_or_else(|| oracle.new_dfa(look_around, method));
        core::mem::swap(holder, &mut dfa.oracle);
        let result = work(&mut dfa);
        core::mem::swap(holder, &mut dfa.oracle);
        held(holder).dfas[look_around.index()][method as usize] = Some(dfa);
        result
    }

    #[cold]
    fn new_dfa(&self, look_around: LookAroundId, method: Method) -> Box<Dfa> {
        let side = self.definition(look_around).side;
        let (towards, match_kind) = match method {
            Method::Direct => (side, MatchKind::Earliest),
            Method::Sweep => (side.opposite(), MatchKind::All),
        };
        let nfa = self.subpatterns.reader(look_around, towards);
        let limit = Limit::drawn_from(&self.budget, Share::Quarter);
        let mut dfa = Box::new(Dfa::new(nfa, match_kind, limit, self.cpu, self.meters.issue()));
        dfa.deadline.clone_from(&self.deadline);
        dfa
    }

    /// Enters in the memo all the answers within `window` that two sweeps make certain.
    #[cold]
    fn sweep(
        holder: &mut Option<Box<Oracle>>,
        look_around: LookAroundId,
        text: &[u8],
        window: Range<usize>,
    ) {
        let side = held(holder).definition(look_around).side;
        let [start, end] = [window.start, window.end].map(|at| utf8::next_start(text, at));
        let (far, near, is_at_edge) = match side {
            Side::Ahead => (end, start, end == text.len()),
            Side::Behind => (start, end, start == 0),
        };
        let sweep = Sweep { text, far, near, towards: side.opposite() };
        // No thread survives a fence, so from the first one on the two runs would be the same.
        let fences = held(holder).subpatterns.ranges.fences;
        let is_fence = |&byte: &u8| fences.contains(byte);
        let fence = match side {
            Side::Ahead => text[start..end].iter().rposition(is_fence).map(|at| start + at),
            Side::Behind => text[start..end].iter().position(is_fence).map(|at| start + at + 1),
        };
        let certain_from =
            if is_at_edge { 0 } else { fence.map_or(usize::MAX, |at| at.abs_diff(far)) };
        let mut memo = core::mem::take(held(holder).memo(look_around));
        Oracle::run(holder, look_around, Method::Sweep, |dfa| {
            sweep.run(dfa, Vec::new(), |at, matches| {
                if matches || at.abs_diff(far) >= certain_from {
                    memo.set(at, matches);
                }
            });
            if !is_at_edge {
                let all = (0..dfa.stepper.nfa.states.len() as u32).map(StateId).collect();
                Sweep { near: fence.unwrap_or(near), ..sweep }.run(dfa, all, |at, matches| {
                    if !matches {
                        memo.set(at, false);
                    }
                });
            }
        });
        *held(holder).memo(look_around) = memo;
    }
}

#[inline(always)]
fn held(holder: &mut Option<Box<Oracle>>) -> &mut Oracle {
    holder.as_deref_mut().expect("a DFA that asks has an oracle")
}

/// The symbol on one `side` of `at`, and the position beyond it.
#[inline(always)]
fn symbol_beside(dfa: &Dfa, text: &[u8], at: usize, side: Side) -> ((ClassId, usize), usize) {
    let is_ahead = side == Side::Ahead;
    let (class, width) =
        if is_ahead { dfa.alphabet.read(text, at) } else { dfa.alphabet.read_back(text, at) };
    ((class, width), if is_ahead { at + width } else { at - width })
}

struct Sweep<'t> {
    text: &'t [u8],
    far: usize,
    near: usize,
    towards: Side,
}

impl Sweep<'_> {
    /// Starts with these `states` alive, and tells `note` of each position whether a match ends
    /// there.
    fn run(&self, dfa: &mut Dfa, states: Vec<StateId>, mut note: impl FnMut(usize, bool)) {
        let &Sweep { text, far, near, towards } = self;
        let ((passed, _), _) = symbol_beside(dfa, text, far, towards.opposite());
        let context = dfa.stepper.nfa.context_after(passed);
        let mut row = dfa.enter(&Threads { states, context, seeking: true, ..Threads::default() });
        let mut at = far;
        // Invariant: `row` has read the text between `far` and `at`.
        loop {
            let (symbol, beyond) = symbol_beside(dfa, text, at, towards);
            let entry = dfa.known(row, symbol.0).unwrap_or_else(|| {
                dfa.patterns.reported.clear();
                dfa.unknown_transition(row, symbol, text, at).entry
            });
            dfa.cache.advance(1);
            if entry.has(Flags::DEAD) || dfa.is_overdue(at, beyond) {
                return;
            }
            note(at, entry.has(Flags::MATCH));
            if at.abs_diff(far) >= near.abs_diff(far) {
                return;
            }
            (row, at) = (entry.next(), beyond);
        }
    }
}

impl Dfa {
    /// [`Dfa::decide`] ahead, by the loop that is the faster over long stretches.
    fn decide_far_ahead(&mut self, text: &[u8], from: usize) -> (bool, Range<usize>) {
        let mut scan = Scan::new(from, self.anchored(text, from));
        loop {
            let limit = text.len().min(scan.at + STRIDE);
            if self.scan(&mut scan, text, limit, Row::default()) == Stop::Dead {
                break;
            }
            if scan.at >= text.len() || self.is_interrupted() {
                self.finish(&mut scan, text);
                break;
            }
        }
        (scan.best.is_some(), from..scan.at)
    }

    /// Whether a match lies on one `side` of `from`, and the text that it took to tell.
    #[inline(always)]
    fn decide(&mut self, text: &[u8], from: usize, side: Side) -> (bool, Range<usize>) {
        let ((passed, _), _) = symbol_beside(self, text, from, side.opposite());
        let mut row = self.anchored_after(passed);
        let mut at = from;
        loop {
            let (symbol, beyond) = symbol_beside(self, text, at, side);
            let entry = self
                .known(row, symbol.0)
                .unwrap_or_else(|| self.unknown_transition(row, symbol, text, at).entry);
            if entry.has(Flags::DEAD) || self.is_overdue(at, beyond) {
                self.cache.advance(from.abs_diff(at) + 1);
                return (entry.has(Flags::MATCH), from.min(at)..from.max(at));
            }
            (row, at) = (entry.next(), beyond);
        }
    }

    /// Looks at the deadline if a step from `at` to `beyond` enters another stride.
    #[inline(always)]
    fn is_overdue(&self, at: usize, beyond: usize) -> bool {
        at / STRIDE != beyond / STRIDE && self.is_interrupted()
    }
}
