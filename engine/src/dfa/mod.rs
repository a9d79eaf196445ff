//! The lazy DFA: subset construction, one transition at a time, as the text needs it.
//!
//! Each state is a set of NFA threads (`states`), and has a row in the `table`. A `scan` is `state
//! = table[state][class]` for each symbol. An unknown entry is filled in by one step of the
//! simulation, whose threads are looked up or become a new row.
//!
//! The `cache` is bounded. When it is full, it is cleared only if the text has advanced far enough
//! to have paid for it. Until then, threads that have no row stay in a buffer, behind a special row
//! whose entries are always unknown. Every symbol then takes a step of the simulation. So the
//! fallback to state-set simulation happens in place, and no loop that uses the DFA needs to know
//! of it.
//!
//! Invariant: an entry of the table says just what [`Stepper::step`] would.

mod accelerate;
mod budget;
mod cache;
mod lanes;
mod look_around;
mod meter;
mod patterns;
mod restart;
mod scan;
mod scan_back;
mod states;
mod table;

use alloc::boxed::Box;
use alloc::sync::Arc;

use crate::Deadline;
use crate::alphabet::{Alphabet, ClassId};
use crate::costs;
use crate::heap::capacity_bytes;
use crate::nfa::{MatchKind, Nfa, NfaKind, Start, StateId, StepMatch, Stepper, Threads};
use crate::trace::{self, Path};
use crate::vector::Cpu;

pub(crate) use budget::{Budget, Budgets, Limit, Share};
pub(crate) use cache::{Cache, SideTable};
pub(crate) use lanes::Lanes;
use look_around::Decisions;
pub(crate) use look_around::{Fences, Horizon, Memo, Oracle, Subpatterns};
pub(crate) use meter::{Counter, Meter, Meters};
pub use meter::{Stats, Tier};
use patterns::Patterns;
use restart::{Matched, Restarts};
pub(crate) use scan::{Observer, Scan, Stop, Walk};
pub(crate) use scan_back::BackScan;
pub(crate) use states::reserve;
pub(crate) use table::{Entry, Flags, LARGEST_CACHE, Row};

/// A transition, with what the table alone does not say.
#[derive(Clone, Copy)]
struct Move {
    entry: Entry,
    /// The pattern that matched, if one did.
    pattern: u32,
    /// The length of the symbol.
    width: usize,
}

/// A transition that took a step of the simulation. [`Dfa::stepper`] has the details of that step.
pub(crate) struct Computed {
    pub(crate) entry: Entry,
    pub(crate) outcome: Option<StepMatch>,
    /// The table now has it.
    pub(crate) is_cached: bool,
}

pub(crate) struct Dfa {
    /// The NFA's alphabet. The inner loop would need two more loads to reach it there.
    pub(crate) alphabet: Arc<Alphabet>,
    pub(crate) cache: Cache,
    pub(crate) stepper: Stepper,
    /// The threads of the simulated state, and those before its last step.
    current: Threads,
    previous: Threads,
    patterns: Patterns,
    restarts: Restarts,
    decisions: Decisions,
    /// It answers look-around. A DFA whose NFA has any must hold one while it runs.
    pub(crate) oracle: Option<Box<Oracle>>,
    /// Present if more text may follow. A scan then stops before a step whose look-around that text
    /// could change.
    pub(crate) horizon: Option<Horizon>,
    /// Its scans may end before the text does, so it flags even a match that a later one would
    /// replace.
    pub(crate) flags_every_match: bool,
    /// A scan has stopped to wait for more text.
    is_waiting: bool,
    cpu: Cpu,
    /// How many bytes have been decoded after a character of two bytes, and after one of three.
    /// Enough of them pay for a table.
    decoded: [usize; 2],
    /// What its steps of the simulation have cost, in bytes of scanning. It wraps around.
    pub(crate) effort: usize,
    /// Once it has passed, every transition that is not yet known is taken to be dead.
    deadline: Option<Deadline>,
}

impl Dfa {
    pub(crate) fn new(
        nfa: Arc<Nfa>,
        match_kind: MatchKind,
        limit: Limit,
        cpu: Cpu,
        meter: Arc<Meter>,
    ) -> Dfa {
        let flags_every_match = nfa.kind == NfaKind::Reverse;
        let dfa = Dfa {
            alphabet: nfa.alphabet.clone(),
            cache: Cache::new(&nfa, limit, meter),
            stepper: Stepper::new(nfa, match_kind),
            current: Threads::default(),
            previous: Threads::default(),
            patterns: Patterns::default(),
            restarts: Restarts::default(),
            decisions: Decisions::default(),
            oracle: None,
            horizon: None,
            flags_every_match,
            is_waiting: false,
            cpu,
            decoded: [0; 2],
            effort: 0,
            deadline: None,
        };
        dfa.report_buffers();
        dfa
    }

    /// Tells the meter what the DFA holds besides its cache.
    fn report_buffers(&self) {
        let threads = [&self.current, &self.previous, &self.restarts.threads];
        let bytes = size_of::<Dfa>()
            + self.stepper.heap_bytes()
            + threads.iter().map(|threads| capacity_bytes(&threads.states)).sum::<usize>()
            + capacity_bytes(&self.patterns.reported);
        self.cache.meter.buffer_bytes.set(bytes);
    }

    /// Uses the tables for wide characters from the start, for tests.
    pub(crate) fn skip_warm_up(&mut self) {
        self.decoded = [costs::PAIR_TABLE, costs::TRIPLE_TABLE];
    }

    pub(crate) fn set_deadline(&mut self, deadline: Option<&Deadline>) {
        self.deadline = deadline.cloned();
        if let Some(oracle) = &mut self.oracle {
            oracle.set_deadline(deadline);
        }
    }

    /// Whether the deadline has passed, so that what the DFA said may be wrong.
    #[inline]
    pub(crate) fn is_interrupted(&self) -> bool {
        self.deadline.as_ref().is_some_and(|deadline| deadline.check().is_err())
    }

    /// Whether a scan has stopped to wait for more text, since the last call.
    pub(crate) fn take_waiting(&mut self) -> bool {
        core::mem::take(&mut self.is_waiting)
    }

    /// Whether the cache has overflowed and clearing it would not pay yet.
    #[inline]
    pub(crate) fn is_simulating(&self) -> bool {
        self.cache.is_full() && !self.cache.has_paid()
    }

    /// Whether the cache is full, or ever has been.
    pub(crate) fn has_overflowed(&self) -> bool {
        self.cache.is_full() || self.cache.generation() > 0
    }

    pub(crate) fn cache_bytes(&self) -> usize {
        self.cache.meter.heap_bytes.get() as usize
    }

    /// Its effort since the last call.
    pub(crate) fn take_effort(&mut self) -> usize {
        core::mem::take(&mut self.effort)
    }

    /// With [`MatchKind::All`]: starts a search, in which each pattern that matches is reported
    /// anew.
    pub(crate) fn begin_reporting(&mut self) {
        self.patterns.begin_search();
    }

    /// With [`MatchKind::All`]: the patterns that have matched since the last call. Some may
    /// repeat.
    pub(crate) fn reported(&mut self) -> impl Iterator<Item = u32> {
        self.cache.meter.reported.add(self.patterns.reported.len());
        self.patterns.reported.drain(..)
    }

    /// With [`MatchKind::All`]: in order, the patterns that have a match from `start`, where any
    /// look-around that would take an oracle holds. Also gives how many bytes that took.
    #[inline]
    pub(crate) fn patterns_at(&mut self, text: &[u8], start: usize) -> (&[u32], usize) {
        self.begin_reporting();
        let (mut row, mut at) = (self.anchored(text, start), start);
        loop {
            let (class, width) = self.alphabet.read(text, at);
            let known = self.known(row, class);
            if known.is_some_and(|entry| entry.has(Flags::MATCH)) {
                self.patterns.report_list(row.slot(class));
            }
            let entry = known.unwrap_or_else(|| self.new_transition(row, class, width).entry);
            if entry.has(Flags::DEAD) || at >= text.len() {
                break;
            }
            (row, at) = (entry.next(), at + width);
        }
        self.cache.advance(at - start + 1);
        if self.patterns.reported.len() > 1 {
            self.patterns.reported.sort_unstable();
            self.patterns.reported.dedup();
        }
        (&self.patterns.reported, at - start)
    }

    /// The class of the symbol that a forward scan from `at` is taken to have read last.
    #[inline(always)]
    fn class_before(&self, text: &[u8], at: usize) -> ClassId {
        if self.cache.states.ignores_context() {
            return ClassId(0);
        }
        self.alphabet.read_back(text, at).0
    }

    /// The start state of an unanchored search from `at`.
    #[inline(always)]
    pub(crate) fn idle(&self, text: &[u8], at: usize) -> Row {
        self.idle_after(self.class_before(text, at))
    }

    #[inline(always)]
    pub(crate) fn idle_after(&self, class: ClassId) -> Row {
        self.cache.states.idle(class)
    }

    #[inline(always)]
    pub(crate) fn is_idle(&self, row: Row) -> bool {
        row < self.cache.states.above_idle()
    }

    /// The start state of a search that is anchored at `at`.
    #[inline(always)]
    pub(crate) fn anchored(&mut self, text: &[u8], at: usize) -> Row {
        self.anchored_after(self.class_before(text, at))
    }

    #[inline(always)]
    pub(crate) fn anchored_after(&mut self, class: ClassId) -> Row {
        self.cache.states.anchored(class).unwrap_or_else(|| self.new_anchored(class))
    }

    #[cold]
    fn new_anchored(&mut self, class: ClassId) -> Row {
        self.current.restart(self.stepper.nfa.context_after(class), Some(self.stepper.nfa.start));
        let row = self.cache.row_of(&self.current);
        if !self.cache.states.is_simulated(row) {
            self.cache.states.set_anchored(class, row);
        }
        row
    }

    /// The state of `threads`, for a scan that goes on after a pause.
    pub(crate) fn enter(&mut self, threads: &Threads) -> Row {
        self.restarts.matched = Matched::Unknown;
        self.current.clone_from(threads);
        self.cache.row_of(&self.current)
    }

    /// The state with a thread everywhere, for a scan that knows nothing of the text that has been passed.
    pub(crate) fn all_alive(&mut self) -> Row {
        let states = (0..self.stepper.nfa.states.len() as u32).map(StateId).collect();
        self.enter(&Threads { states, ..Threads::default() })
    }

    /// The threads of `row`.
    pub(crate) fn threads(&mut self, row: Row) -> &Threads {
        self.cache.states.load(row, &mut self.current);
        &self.current
    }

    /// The transition from `row` on a symbol of `class`, if the table has it.
    #[inline(always)]
    pub(crate) fn known(&self, row: Row, class: ClassId) -> Option<Entry> {
        Some(self.cache.states.table.get(row, class)).filter(|entry| !entry.has(Flags::UNKNOWN))
    }

    /// The transition from `row` on a symbol of `class` at `at`. If the table lacks it, this may
    /// clear the cache, after which `row` means nothing. The entry is [`Entry::UNKNOWN`] if it must
    /// wait for more text.
    #[inline(always)]
    fn transition(
        &mut self,
        row: Row,
        (class, width): (ClassId, usize),
        text: &[u8],
        at: usize,
    ) -> Move {
        match self.known(row, class) {
            Some(entry) => self.known_transition(row, class, width, entry),
            None => self.unknown_transition(row, (class, width), text, at),
        }
    }

    #[inline(never)]
    fn unknown_transition(
        &mut self,
        row: Row,
        (class, width): (ClassId, usize),
        text: &[u8],
        at: usize,
    ) -> Move {
        if !self.stepper.nfa.has_look_around {
            return self.new_transition(row, class, width);
        }
        let Some(answered) = self.answered(row, class, text, at) else {
            self.is_waiting = true;
            return Move { entry: Entry::UNKNOWN, pattern: 0, width: 0 };
        };
        let is_overdue = self.oracle.as_ref().is_some_and(|oracle| oracle.is_overdue);
        let Some(entry) = self.known(answered, class).filter(|_| !is_overdue) else {
            return self.new_transition(answered, class, width);
        };
        self.known_transition(answered, class, width, entry)
    }

    #[inline(always)]
    fn known_transition(&mut self, row: Row, class: ClassId, width: usize, entry: Entry) -> Move {
        if entry.has(Flags::MATCH) {
            self.restarts.matched = Matched::Row(row);
            if self.stepper.match_kind == MatchKind::All {
                self.patterns.report_list(row.slot(class));
            }
        }
        Move { entry, pattern: self.patterns.winners.get(row.slot(class)), width }
    }

    fn new_transition(&mut self, row: Row, class: ClassId, width: usize) -> Move {
        let Computed { entry, outcome, is_cached } = self.compute(row, class, width);
        if is_cached {
            trace::note(Path::LazyDfa);
        }
        let pattern = outcome.map_or(0, |outcome| outcome.pattern);
        if self.stepper.match_kind == MatchKind::All && outcome.is_some() {
            self.patterns.reported.extend_from_slice(&self.stepper.patterns);
            if is_cached {
                self.patterns.cache_list(row.slot(class), &self.stepper.patterns, &mut self.cache);
            }
        } else if is_cached && pattern != 0 {
            self.patterns.winners.set(row.slot(class), pattern, &mut self.cache);
        }
        Move { entry, pattern, width }
    }

    /// Takes one step of the simulation from `row`, and enters it in the table if there is room.
    /// The state must have the [answers](Dfa::answered) to its look-around.
    pub(crate) fn compute(&mut self, row: Row, class: ClassId, width: usize) -> Computed {
        if self.is_interrupted() {
            let entry = Entry::new(Row::default(), Flags::DEAD);
            return Computed { entry, outcome: None, is_cached: false };
        }
        self.cache.states.load(row, &mut self.current);
        // A capture pass keeps rows in its history, so it chooses for itself when the cache may be
        // cleared.
        let is_capturing = self.stepper.nfa.kind == NfaKind::Capturing;
        let was_cleared = !is_capturing && self.make_room();
        let had_room = !self.cache.is_full();

        core::mem::swap(&mut self.current, &mut self.previous);
        let outcome = self.stepper.step(&self.previous, class, &mut self.current);
        let cost = costs::STEP + costs::THREAD * self.previous.states.len();
        self.effort = self.effort.wrapping_add(cost);
        if had_room {
            self.report_buffers();
        }

        let flags = outcome.map_or(Flags::NONE, |outcome| self.match_flags(outcome, class));
        let entry = match self.current.is_dead() {
            true => Entry::new(Row::default(), flags.union(Flags::DEAD)),
            false => Entry::new(self.cache.row_of(&self.current), flags),
        };
        let states = &mut self.cache.states;
        let has_rows = !states.is_simulated(row) && !states.is_simulated(entry.next());
        // A full cache can still take an entry, unless a side table would have to grow with it.
        let is_bare = outcome.is_none() && !is_capturing && states.built() > 0;
        let is_cached = has_rows && !was_cleared && (had_room || is_bare);
        if is_cached {
            states.cache_transition(row, class, entry);
        } else if !had_room {
            trace::note(Path::Simulation);
            self.cache.meter.simulated_bytes.add(width);
        }
        Computed { entry, outcome, is_cached }
    }

    fn match_flags(&mut self, outcome: StepMatch, class: ClassId) -> Flags {
        let match_kind = self.stepper.match_kind;
        let ranks = matches!(match_kind, MatchKind::LeftmostFirst | MatchKind::LeftmostLongest);
        // A match that is certain to be replaced by a later one need not interrupt the scan. In
        // `\w+` that is every match but the last.
        let is_early = match_kind == MatchKind::Full && class != self.alphabet.edge();
        if !self.flags_every_match
            && (is_early || ranks && self.stepper.certainly_matches(&self.current))
        {
            return Flags::NONE;
        }
        if ranks {
            self.restarts.matched = Matched::Threads;
            self.restarts.threads.clone_from(&self.previous);
        }
        Flags::MATCH.union(match outcome.start {
            Start::Origin => Flags::FROM_ORIGIN,
            Start::Here => Flags::EMPTY,
            Start::Unknown => Flags::NONE,
        })
    }

    /// Clears a full cache that has paid for itself, and says whether it did.
    #[inline]
    pub(crate) fn make_room(&mut self) -> bool {
        let clears = self.cache.is_full() && self.cache.has_paid();
        if clears {
            self.clear();
        }
        clears
    }

    #[cold]
    fn clear(&mut self) {
        self.load_last_match();
        self.restarts.rows = SideTable::default();
        self.decisions = Decisions::default();
        self.patterns.clear();
        self.cache.clear();
    }
}
