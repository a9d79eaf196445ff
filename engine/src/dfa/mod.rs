//! The lazy DFA: subset construction, one transition at a time, as the text asks for it.
//!
//! The naive loop is `state = table[state][class]`. An unknown entry is filled by one step of the
//! simulation, and the resulting set of threads is looked up or becomes a new row. When the cache
//! is full, it is cleared if the text has advanced far enough to have paid for it. Until then, a
//! set of threads that has no row stays in a buffer, behind a row that never learns a transition.
//! That is plain state-set simulation, from the current position with the current threads, and no
//! loop that uses the DFA needs to know of it.

mod direct;
mod heirs;
mod lanes;
mod meter;
mod scan;
mod slots;
mod states;
mod table;
mod trail;

use std::sync::Arc;

use crate::Deadline;
use crate::alphabet::{Alphabet, ClassId, Kind};
use crate::found::Found;
use crate::nfa::{Form, Goal, Nfa, Origin, Outcome, Stepper, Threads};
use crate::vector::Cpu;

use direct::Saves;
pub(crate) use lanes::{Lanes, Resume};
pub use meter::Stats;
pub(crate) use meter::{Meter, Meters};
pub(crate) use scan::{Cursor, Stop};
pub(crate) use slots::Slots;
use slots::UNSET;
use states::States;
pub(crate) use table::Row;
use table::{Entry, Flags};
pub(crate) use trail::Trail;

/// Building a state costs about three steps of simulation. Clearing no sooner than this many bytes
/// to a state keeps a cache that never helps to a tenth of the time.
const BYTES_PER_STATE: usize = 32;

/// A transition, with what the table alone does not say.
#[derive(Clone, Copy)]
struct Move {
    entry: Entry,
    /// The pattern that matched, or where the transition's record starts.
    note: u32,
    /// The length of the symbol.
    width: usize,
}

pub(crate) struct Dfa {
    nfa: Arc<Nfa>,
    /// The NFA's alphabet, one load nearer.
    alphabet: Arc<Alphabet>,
    goal: Goal,
    cpu: Cpu,
    states: States,
    stepper: Stepper,
    /// The threads of the simulated state, and a spare set for stepping them.
    current: Threads,
    spare: Threads,
    /// Each transition's note, in step with the table. Empty where every note would be 0.
    notes: Vec<u32>,
    /// Lists of patterns, or capture records. Only the first `kept_records` belong to the table.
    records: Vec<u32>,
    kept_records: usize,
    limit: usize,
    /// No more states or records may be added.
    full: bool,
    /// Bytes scanned since the last clear.
    progress: usize,
    /// The state that last matched, or `None` if it has no row and is in `last_match_threads`.
    last_match: Option<Row>,
    last_match_threads: Threads,
    /// For transitions that match, the state that [`Dfa::after_failure`] gave.
    restarts: Vec<Option<Row>>,
    /// How many blocks of steps a state must last before it is skipped by vector scan.
    patience: u32,
    /// Bytes passed by such skips.
    pub(crate) skipped: usize,
    /// Bytes run in stretches that began with a character of two bytes.
    decoded: usize,
    /// In a capture pass: each transition's saves, for as long as every state has had one thread.
    direct: Option<Vec<Saves>>,
    meter: Arc<Meter>,
    /// Once it has passed, every transition that is not yet known is taken to be dead.
    deadline: Option<Deadline>,
    interrupted: bool,
}

impl Dfa {
    pub(crate) fn new(nfa: Arc<Nfa>, goal: Goal, limit: usize, cpu: Cpu, meter: Arc<Meter>) -> Dfa {
        let limit = limit.min(table::Table::MOST_BYTES);
        let states = States::new(&nfa);
        let dfa = Dfa {
            alphabet: nfa.alphabet.clone(),
            goal,
            cpu,
            stepper: Stepper::new(&nfa, goal),
            current: Threads::default(),
            spare: Threads::default(),
            notes: Vec::new(),
            records: Vec::new(),
            kept_records: 0,
            limit,
            full: states.bytes() >= limit,
            progress: 0,
            last_match: None,
            last_match_threads: Threads::default(),
            restarts: Vec::new(),
            patience: scan::LEAST_PATIENCE,
            skipped: 0,
            decoded: 0,
            direct: (nfa.form == Form::Capturing).then(Vec::new),
            meter,
            deadline: None,
            interrupted: false,
            states,
            nfa,
        };
        dfa.meter.heap_bytes.set(dfa.heap_bytes());
        dfa
    }

    /// Takes at once the paths that otherwise wait until the text has earned them.
    pub(crate) fn skip_warm_up(&mut self) {
        self.decoded = scan::DECODED_BEFORE_PAIRS;
    }

    pub(crate) fn set_deadline(&mut self, deadline: Option<&Deadline>) {
        (self.deadline, self.interrupted) = (deadline.cloned(), false);
    }

    /// Whether the outcome for `threads` is certain, and the patterns that surely match.
    pub(crate) fn forecast(&mut self, threads: &Threads) -> (bool, &[u32]) {
        (self.stepper.forecast(&self.nfa, threads), &self.stepper.patterns)
    }

    /// Whether some text that begins with symbols of the `first` classes leads from `row` to a whole match.
    pub(crate) fn can_match(&mut self, row: Row, first: &[Vec<ClassId>], is_trim: bool) -> bool {
        let threads = self.threads(row).clone();
        self.stepper.can_match(&self.nfa, threads, first, is_trim)
    }

    /// Whether the cache has overflowed and clearing it would not pay yet.
    #[inline]
    pub(crate) fn is_simulating(&self) -> bool {
        self.full && !self.has_paid()
    }

    fn has_paid(&self) -> bool {
        self.states.built() > 0 && self.progress / BYTES_PER_STATE >= self.states.built()
    }

    /// The class of the symbol that a forward scan from `at` is taken to have read last.
    #[inline(always)]
    fn class_before(&self, text: &[u8], at: usize) -> ClassId {
        if self.states.ignores_context() { ClassId(0) } else { self.alphabet.read_back(text, at).0 }
    }

    /// The state that looks for a match anywhere from `at` on.
    #[inline(always)]
    pub(crate) fn idle(&self, text: &[u8], at: usize) -> Row {
        self.states.idle(self.class_before(text, at))
    }

    #[inline(always)]
    pub(crate) fn is_idle(&self, row: Row) -> bool {
        row < self.states.above_idle()
    }

    /// The state that looks for a match that starts at `at`.
    #[inline(always)]
    pub(crate) fn anchored(&mut self, text: &[u8], at: usize) -> Row {
        self.anchored_after(self.class_before(text, at))
    }

    #[inline(always)]
    fn anchored_after(&mut self, class: ClassId) -> Row {
        self.states.anchored(class).unwrap_or_else(|| self.new_anchored(class))
    }

    #[cold]
    fn new_anchored(&mut self, class: ClassId) -> Row {
        self.current.restart(self.nfa.context_after(class), Some(self.nfa.start));
        let row = self.row_of_current();
        if !self.states.is_simulated(row) {
            self.states.set_anchored(class, row);
        }
        row
    }

    /// The state of `threads`.
    pub(crate) fn enter(&mut self, threads: &Threads) -> Row {
        self.current.clone_from(threads);
        self.row_of_current()
    }

    /// The threads of `row`.
    pub(crate) fn threads(&mut self, row: Row) -> &Threads {
        self.states.load(row, &mut self.current);
        &self.current
    }

    /// The row that stands for `self.current`, which is new if there is room.
    fn row_of_current(&mut self) -> Row {
        let (row, built) = self.states.find_or_add(&self.current, !self.full, self.limit);
        if built {
            self.meter.states_built.add(1);
        }
        row
    }

    /// The transition from `row` on a symbol of `class`, whether or not the table has it. If not,
    /// the cache may be cleared, and `row` with it.
    #[inline(always)]
    fn transition(&mut self, row: Row, (class, width): (ClassId, usize)) -> Move {
        let entry = self.states.table.get(row, class);
        if entry.has(Flags::UNKNOWN) {
            return self.compute(row, class, width);
        }
        if entry.has(Flags::MATCH) {
            self.last_match = Some(row);
        }
        Move { entry, note: self.notes.get(row.slot(class)).copied().unwrap_or(0), width }
    }

    #[inline(never)]
    fn compute(&mut self, row: Row, class: ClassId, width: usize) -> Move {
        if self.deadline.as_ref().is_some_and(|deadline| deadline.check().is_err()) {
            self.interrupted = true;
            return Move { entry: Entry::new(Row::default(), Flags::DEAD), note: 0, width };
        }
        self.states.load(row, &mut self.current);
        // A capture pass holds records, so it picks its own moments to make room.
        let cleared = self.nfa.form != Form::Capturing && self.make_room();
        let outcome = self.stepper.step(&self.nfa, &self.current, class, &mut self.spare);
        std::mem::swap(&mut self.current, &mut self.spare);

        let (records_before, saves) = (self.records.len(), self.direct_saves());
        let note = self.note(outcome);
        let mut flags = outcome.map_or(Flags::NONE, |outcome| self.match_flags(outcome, class));
        let next = if self.current.is_dead() {
            flags = flags.union(Flags::DEAD);
            Row::default()
        } else {
            self.row_of_current()
        };
        let entry = Entry::new(next, flags);

        let simulated = self.states.is_simulated(row) || self.states.is_simulated(next);
        let homeless =
            self.full && (self.records.len() > records_before || self.states.built() == 0);
        if simulated || homeless || cleared {
            self.meter.simulated_bytes.add(if self.full { width } else { 0 });
            self.direct = None;
        } else {
            self.states.learn(row, class, entry);
            if note != 0 || self.nfa.form == Form::Capturing {
                let len = self.notes.len().max(self.states.table.heap_bytes() / 4);
                self.notes.reserve_exact(len - self.notes.len());
                self.notes.resize(self.notes.len().max(self.states.table.bytes() / 4), 0);
                self.notes[row.slot(class)] = note;
            }
            self.learn_saves(row.slot(class), saves);
        }
        if !self.full {
            self.kept_records = self.records.len();
            self.full = self.bytes() >= self.limit;
            self.meter.heap_bytes.set(self.heap_bytes());
        }
        Move { entry, note, width }
    }

    fn match_flags(&mut self, outcome: Outcome, class: ClassId) -> Flags {
        let ranks =
            matches!(self.goal, Goal::First | Goal::Longest) && self.nfa.form != Form::Reverse;
        // A match that is sure to be outdone need not interrupt the scan, as in the rounds of `\w+`.
        if ranks && self.stepper.surely_matches(&self.nfa, &self.current)
            || self.goal == Goal::Whole && class != self.alphabet.edge()
        {
            return Flags::NONE;
        }
        if ranks {
            self.last_match = None;
            self.last_match_threads.clone_from(&self.spare);
        }
        Flags::MATCH.union(match outcome.origin {
            Origin::Elder => Flags::ELDER,
            Origin::Here => Flags::HERE,
            Origin::Unknown => Flags::NONE,
        })
    }

    /// The note of the step just taken, whose record it writes if it needs one.
    fn note(&mut self, outcome: Option<Outcome>) -> u32 {
        match outcome {
            None if !self.current.marked => 0,
            _ if self.nfa.form == Form::Capturing => self.write_record(outcome),
            Some(_) if self.goal == Goal::All => {
                let start = self.records.len() as u32;
                self.records.push(self.stepper.patterns.len() as u32);
                self.records.extend_from_slice(&self.stepper.patterns);
                start
            }
            _ => outcome.map_or(0, |outcome| outcome.pattern),
        }
    }

    /// With [`Goal::All`], the patterns that the match just found stands for.
    #[inline]
    pub(crate) fn patterns(&self, found: Found) -> &[u32] {
        let list = &self.records[found.pattern as usize..];
        &list[1..=list[0] as usize]
    }

    /// Drops the records of simulated steps, and clears a full cache that has paid for itself.
    #[inline]
    fn make_room(&mut self) -> bool {
        if !self.full {
            return false;
        }
        self.records.truncate(self.kept_records);
        self.has_paid() && self.clear()
    }

    #[cold]
    fn clear(&mut self) -> bool {
        if let Some(row) = self.last_match.take() {
            self.states.load(row, &mut self.last_match_threads);
        }
        self.states.clear();
        self.notes.clear();
        self.records.clear();
        self.restarts.clear();
        self.direct = None;
        (self.kept_records, self.progress, self.full) = (0, 0, false);
        self.meter.clears.add(1);
        true
    }

    /// What counts against the limit.
    fn bytes(&self) -> usize {
        self.states.bytes()
            + (self.notes.len()
                + self.direct.as_ref().map_or(0, Vec::len) / 2
                + self.records.len()
                + 2 * self.restarts.len())
                * 4
    }

    fn heap_bytes(&self) -> usize {
        let words = self.notes.capacity() + self.records.capacity() + 2 * self.restarts.capacity();
        size_of::<Dfa>() + self.states.heap_bytes() + (words + self.nfa.states.len()) * 4
    }
}

/// The distinct contexts of `nfa`, and each class's place among them.
fn contexts(nfa: &Nfa) -> (Vec<Kind>, Vec<u8>) {
    let mut kinds = Vec::new();
    let places = nfa.alphabet.classes().map(|class| {
        let kind = nfa.context_after(class);
        kinds.iter().position(|&known| known == kind).unwrap_or_else(|| {
            kinds.push(kind);
            kinds.len() - 1
        }) as u8
    });
    let places = places.collect();
    (kinds, places)
}
