//! Everything that a search changes: one thread's lazy DFAs, its buffers, and its record of which
//! methods have paid.
//!
//! A regex has a pool of these. A search borrows one for as long as it runs, so threads never wait
//! for each other.

use alloc::boxed::Box;
use alloc::sync::Arc;
use alloc::vec::Vec;

use crate::Deadline;
use crate::alphabet::Side;
use crate::captures::CapturePass;
use crate::costs::HISTORY_EVENTS;
use crate::dfa::{Budget, Budgets, Dfa, Lanes, Limit, Memo, Meter, Meters, Oracle, Share};
use crate::found::MatchEnd;
use crate::heap::capacity_bytes;
use crate::nfa::{MatchKind, Nfa, NfaKind};
use crate::program::Program;
use crate::syntax::NodeId;

use super::heuristics::Heuristics;
use super::query::Query;
use super::turns::Turns;
use super::{Automata, Matcher};

/// What a DFA is for. Each is built on first use, and has its own cache.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum DfaKind {
    /// It finds where the first match to end does so, which is enough for `is_match`.
    Earliest,
    /// It finds the end of the match of the pattern's own kind, or the patterns of a set.
    Find,
    /// It tells whether the whole text matches.
    Whole,
    /// The same two, for a range that ends before the text does.
    FindInRange,
    WholeRange,
    /// It runs back from the end of a match to find its start, or from anywhere to find the last.
    Reverse,
    /// It names the patterns that may match at a position, for the `lexer`.
    Beginnings,
}

const DFA_KINDS: usize = DfaKind::Beginnings as usize + 1;

/// Aligned so that no two threads write to one cache line.
#[repr(align(128))]
pub(super) struct Scratch {
    pub(super) dfas: Dfas,
    pub(super) heuristics: Heuristics,
    pub(super) turns: Option<Turns>,
    pub(super) lanes: Lanes,
    /// The main loop lists its matches here.
    pub(super) queue: Vec<MatchEnd>,
    /// A stream joins the text that it has kept to a new chunk here.
    pub(super) window: Vec<u8>,
    /// It counts all but the DFAs, which have meters of their own.
    pub(super) meter: Arc<Meter>,
}

impl Scratch {
    #[cold]
    fn new(program: &Program, meters: &Arc<Meters>, set: Option<&Budgets>) -> Box<Scratch> {
        let own_budget = || Budget::new(program.config.cache_limit());
        Box::new(Scratch {
            dfas: Dfas {
                meters: meters.clone(),
                budget: set.map_or_else(own_budget, Budgets::of_this_thread),
                is_in_set: set.is_some(),
                by_kind: Default::default(),
                passes: Default::default(),
                subpatterns: Vec::new(),
                deadline: None,
                search_start: Some(0),
            },
            heuristics: Heuristics::new(program),
            turns: Turns::new(program),
            lanes: Lanes::default(),
            queue: Vec::new(),
            window: Vec::new(),
            meter: meters.issue(),
        })
    }

    /// Tells the meter what it holds now.
    #[inline(always)]
    fn report(&self) {
        self.meter.buffer_bytes.set(
            size_of::<Scratch>()
                + self.lanes.heap_bytes()
                + capacity_bytes(&self.queue)
                + capacity_bytes(&self.window),
        );
    }
}

/// What an iteration remembers of look-around while it does not hold the scratch. So another search
/// in between cannot make it read the text again, and the memos are dropped with the text.
#[derive(Clone, Default)]
pub(super) struct Memory {
    /// For each search DFA and each capture pass, what its oracle knows.
    memos: [Vec<Memo>; DFA_KINDS + 2],
    /// Where `\G` held for the last match.
    search_start: Option<usize>,
}

impl Memory {
    pub(super) fn forget_text(&mut self) {
        self.memos.iter_mut().for_each(Vec::clear);
    }
}

/// Finds the groups inside a look-around.
pub(super) struct SubpatternPass {
    /// It finds the far end of the subpattern's match.
    pub(super) dfa: Dfa,
    pub(super) pass: CapturePass,
}

pub(super) struct Dfas {
    pub(super) meters: Arc<Meters>,
    /// The DFAs for look-around draw on it. In a set, every DFA of every rule does.
    budget: Arc<Budget>,
    is_in_set: bool,
    by_kind: [Option<Box<Dfa>>; DFA_KINDS],
    /// The capture passes: for the match that the pattern prefers, and for one with a given end.
    passes: [Option<Box<CapturePass>>; 2],
    /// For each hidden group.
    subpatterns: Vec<Option<Box<SubpatternPass>>>,
    pub(super) deadline: Option<Deadline>,
    /// Where `\G` holds.
    pub(super) search_start: Option<usize>,
}

impl Dfas {
    #[inline(always)]
    pub(super) fn dfa(&mut self, program: &Program, dfa_kind: DfaKind) -> &mut Dfa {
        if self.by_kind[dfa_kind as usize].is_none() {
            self.build_dfa(program, dfa_kind);
        }
        self.by_kind[dfa_kind as usize].as_deref_mut().expect("it has just been built")
    }

    #[cold]
    fn build_dfa(&mut self, program: &Program, dfa_kind: DfaKind) {
        let (nfa_kind, match_kind) = match dfa_kind {
            DfaKind::Earliest => (program.forward(), MatchKind::Earliest),
            DfaKind::Find | DfaKind::FindInRange => (program.forward(), program.config.match_kind),
            DfaKind::Whole | DfaKind::WholeRange => (program.forward(), MatchKind::Full),
            DfaKind::Reverse => (NfaKind::Reverse, MatchKind::LeftmostLongest),
            DfaKind::Beginnings => (NfaKind::Beginnings, MatchKind::All),
        };
        let mut dfa = self.new_dfa(program, program.nfa(nfa_kind), match_kind, self.limit(program));
        dfa.flags_every_match |= matches!(dfa_kind, DfaKind::FindInRange | DfaKind::WholeRange);
        self.by_kind[dfa_kind as usize] = Some(dfa);
    }

    /// The limit for a DFA of the whole pattern.
    fn limit(&self, program: &Program) -> Limit {
        match program.config.match_kind {
            _ if !self.is_in_set => Limit::fixed(program.config.cache_limit()),
            MatchKind::All => Limit::drawn_from(&self.budget, Share::Half),
            _ => Limit::drawn_from(&self.budget, Share::Quarter),
        }
    }

    /// `match_kind` is [`MatchKind::LeftmostFirst`] or [`MatchKind::Full`].
    #[inline(always)]
    pub(super) fn pass(&mut self, program: &Program, match_kind: MatchKind) -> &mut CapturePass {
        let index = usize::from(match_kind == MatchKind::Full);
        if self.passes[index].is_none() {
            self.passes[index] = Some(self.new_pass(
                program,
                program.nfa(NfaKind::Capturing),
                match_kind,
                self.limit(program),
            ));
        }
        self.passes[index].as_deref_mut().expect("it has just been built")
    }

    /// For the look-around of the hidden group with this `index`.
    pub(super) fn subpattern_pass(
        &mut self,
        program: &Program,
        index: usize,
        side: Side,
        subpattern: NodeId,
    ) -> &mut SubpatternPass {
        self.subpatterns.resize_with(program.expr.hidden.len(), || None);
        let known = self.subpatterns[index].take().unwrap_or_else(|| {
            let Program { expr, alphabet, .. } = program;
            let nfa = |kind: NfaKind| Arc::new(Nfa::new(expr, &[subpattern], alphabet, kind));
            let (nfa_kind, find, fill) = match side {
                Side::Ahead => {
                    (NfaKind::Forward, MatchKind::LeftmostFirst, MatchKind::LeftmostFirst)
                }
                Side::Behind => (NfaKind::Reverse, MatchKind::LeftmostLongest, MatchKind::Full),
            };
            let limit = || Limit::drawn_from(&self.budget, Share::Quarter);
            let dfa = *self.new_dfa(program, &nfa(nfa_kind), find, limit());
            Box::new(SubpatternPass {
                dfa,
                pass: *self.new_pass(program, &nfa(NfaKind::Capturing), fill, limit()),
            })
        });
        self.subpatterns[index].insert(known)
    }

    #[inline(always)]
    pub(super) fn is_simulating(&self, dfa_kind: DfaKind) -> bool {
        self.by_kind[dfa_kind as usize].as_ref().is_some_and(|dfa| dfa.is_simulating())
    }

    #[inline(always)]
    pub(super) fn has_overflowed(&self, dfa_kind: DfaKind) -> bool {
        self.by_kind[dfa_kind as usize].as_ref().is_some_and(|dfa| dfa.has_overflowed())
    }

    /// Whether a forward DFA is simulating, or has grown past `most_bytes`.
    #[inline]
    pub(super) fn is_too_large(&self, most_bytes: usize) -> bool {
        let mut forward = self.by_kind[..DfaKind::Reverse as usize].iter().flatten();
        forward.any(|dfa| dfa.is_simulating() || dfa.cache_bytes() > most_bytes)
    }

    /// Frees the DFAs that find matches. They are built again if they are needed.
    pub(super) fn drop_searches(&mut self) {
        self.by_kind = Default::default();
    }

    fn all(&mut self) -> impl Iterator<Item = &mut Dfa> {
        let searches = self.by_kind.iter_mut().flatten().map(|dfa| &mut **dfa);
        let passes = self.passes.iter_mut().flatten().map(|pass| pass.dfa());
        let subpatterns = self.subpatterns.iter_mut().flatten().map(|subpattern| &mut **subpattern);
        searches
            .chain(passes)
            .chain(subpatterns.flat_map(|subpattern| [&mut subpattern.dfa, subpattern.pass.dfa()]))
    }

    fn oracles(&mut self) -> impl Iterator<Item = &mut Oracle> {
        self.all().filter_map(|dfa| dfa.oracle.as_deref_mut())
    }

    /// The DFAs keep their clones until a search has another deadline, or none.
    #[inline]
    fn set_deadline(&mut self, deadline: Option<&Deadline>) {
        match (&self.deadline, deadline) {
            (None, None) => {}
            (Some(old), Some(new)) if old.is_clone_of(new) => {}
            _ => {
                self.deadline = deadline.cloned();
                self.all().for_each(|dfa| dfa.set_deadline(deadline));
            }
        }
    }

    pub(super) fn set_search_start(&mut self, search_start: Option<usize>) {
        if core::mem::replace(&mut self.search_start, search_start) != search_start {
            self.oracles().for_each(|oracle| oracle.set_search_start(search_start));
        }
    }

    /// Swaps what the oracles know with a `memory`.
    fn exchange(&mut self, memory: &mut Memory) {
        let searches = self.by_kind.iter_mut().map(|dfa| dfa.as_deref_mut());
        let passes = self.passes.iter_mut().map(|pass| pass.as_mut().map(|pass| pass.dfa()));
        for (dfa, memos) in searches.chain(passes).zip(&mut memory.memos) {
            if let Some(oracle) = dfa.and_then(|dfa| dfa.oracle.as_mut()) {
                core::mem::swap(&mut oracle.memos, memos);
            }
        }
    }

    #[cold]
    fn new_dfa(
        &self,
        program: &Program,
        nfa: &Arc<Nfa>,
        match_kind: MatchKind,
        limit: Limit,
    ) -> Box<Dfa> {
        let Program { config, cpu, subpatterns, .. } = program;
        let mut dfa = Box::new(Dfa::new(nfa.clone(), match_kind, limit, *cpu, self.meters.issue()));
        let asks = nfa.has_look_around && nfa.kind != NfaKind::Beginnings;
        dfa.oracle = subpatterns.clone().filter(|_| asks).map(|subpatterns| {
            let mut oracle =
                Oracle::new(subpatterns, self.budget.clone(), *cpu, self.meters.clone());
            oracle.set_search_start(self.search_start);
            Box::new(oracle)
        });
        dfa.set_deadline(self.deadline.as_ref());
        if config.tuning.warm {
            dfa.skip_warm_up();
        }
        dfa
    }

    #[cold]
    fn new_pass(
        &self,
        program: &Program,
        nfa: &Arc<Nfa>,
        match_kind: MatchKind,
        limit: Limit,
    ) -> Box<CapturePass> {
        let Program { config, groups, expr, .. } = program;
        let events = if config.tuning.short_history { 1 } else { HISTORY_EVENTS };
        Box::new(CapturePass::new(
            *self.new_dfa(program, nfa, match_kind, limit),
            groups.names.len() + expr.hidden.len(),
            events,
        ))
    }
}

impl Matcher {
    /// Runs `work` for `query` with this thread's scratch. An iteration brings its `memory`.
    #[inline]
    pub(super) fn with<R>(
        &self,
        query: &Query<'_>,
        mut memory: Option<&mut Memory>,
        work: impl FnOnce(&mut Searcher<'_>) -> R,
    ) -> R {
        self.with_scratch(query, |searcher| {
            searcher.begin(query, memory.as_deref_mut());
            let result = work(searcher);
            searcher.finish(memory);
            result
        })
    }

    /// The same, for `work` that asks no oracle.
    #[inline]
    pub(super) fn with_scratch<R>(
        &self,
        query: &Query<'_>,
        work: impl FnOnce(&mut Searcher<'_>) -> R,
    ) -> R {
        let Automata { program, meters, pool } = self.automata();
        let new_scratch = || Scratch::new(program, meters, self.budgets.as_deref());
        pool.with(new_scratch, |scratch| {
            scratch.dfas.set_deadline(query.deadline);
            work(&mut Searcher { matcher: self, program, scratch })
        })
    }
}

/// A program with one thread's scratch.
pub(super) struct Searcher<'a> {
    pub(super) matcher: &'a Matcher,
    pub(super) program: &'a Program,
    pub(super) scratch: &'a mut Scratch,
}

impl Searcher<'_> {
    #[inline(always)]
    pub(super) fn dfa(&mut self, dfa_kind: DfaKind) -> &mut Dfa {
        self.scratch.dfas.dfa(self.program, dfa_kind)
    }

    /// Readies the scratch for `query`.
    fn begin(&mut self, query: &Query<'_>, memory: Option<&mut Memory>) {
        let dfas = &mut self.scratch.dfas;
        if let Some(memory) = memory {
            dfas.exchange(memory);
            dfas.set_search_start(memory.search_start);
        } else {
            self.place_search_start(query.text, Some(query.from));
        }
    }

    /// Leaves nothing of the text in the scratch.
    fn finish(&mut self, memory: Option<&mut Memory>) {
        let dfas = &mut self.scratch.dfas;
        if let Some(memory) = memory {
            dfas.exchange(memory);
            memory.search_start = dfas.search_start;
        }
        if self.program.subpatterns.is_some() {
            dfas.oracles().for_each(|oracle| oracle.memos.clear());
        }
        self.matcher.mind_overflow(dfas);
        self.scratch.report();
    }

    /// The leftmost start, from `from` on, of a match that ends at `end`.
    #[inline(never)]
    pub(super) fn start_of(&mut self, text: &[u8], from: usize, end: usize) -> Option<usize> {
        self.dfa(DfaKind::Reverse).scan_back(text, from, end)
    }
}
