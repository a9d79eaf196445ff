//! A lazy DFA over bytes whose states the caller holds.
//!
//! The states of the search's own DFA are rows, which mean nothing once its cache is cleared. Here a
//! state is a place in a *generation*: a list of thread sets that only grows, and that lives for as long as
//! any state points into it. A full table is dropped for a new generation. A state of an old one is
//! entered anew by its threads, on its next step.

use alloc::boxed::Box;
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::fmt;
use core::hash::{Hash, Hasher};

use hashbrown::HashMap;

use super::Matcher;
use crate::PartialMatch;
use crate::alphabet::ClassId;
use crate::nfa::{self, MatchKind, Nfa, StateId, Threads};
use crate::platform::OnceLock;

/// A row has an entry for each byte, and an entry is where the next state's row starts. Each row is
/// shifted by its state's place in [`OUTLOOKS`], so the low two bits of an entry tell that.
const ROW: usize = 256 + 4;
const UNKNOWN: u32 = u32::MAX;
const OUTLOOKS: [PartialMatch; 3] =
    [PartialMatch::Impossible, PartialMatch::Incomplete, PartialMatch::Complete];
/// The first generation has room for this many states, and each later one for four times the last.
const FEWEST_STATES: usize = 64;
const MOST_STATES: usize = 1 << 16;

/// All that the future of a text depends on.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Identity {
    /// In order of their numbers.
    threads: Box<[u32]>,
    context: u16,
    /// The first bytes of a character.
    unfinished: Box<[u8]>,
}

struct Generation {
    nfa: Arc<Nfa>,
    states: Box<[OnceLock<Identity>]>,
}

/// Where a text has led a [`Stepper`]. Two states are equal if the same ways through the pattern are
/// open, and then all that can follow is the same for both.
///
/// It takes two words, and stays valid whatever the stepper does later.
///
/// ```
/// let number = nregex::Regex::new(r"\d+")?;
/// let mut stepper = number.stepper()?;
/// let (mut short, mut long) = (stepper.start(), stepper.start());
/// stepper.feed(&mut short, b"1");
/// stepper.feed(&mut long, b"2027");
/// assert_eq!(short, long);
/// # Ok::<(), nregex::Error>(())
/// ```
#[derive(Clone)]
pub struct State {
    generation: Arc<Generation>,
    entry: u32,
}

impl State {
    /// How the text so far stands to a match of all of it.
    ///
    /// ```
    /// let start = nregex::Regex::new("a")?.stepper()?.start();
    /// assert_eq!(start.partial_match(), nregex::PartialMatch::Incomplete);
    /// # Ok::<(), nregex::Error>(())
    /// ```
    #[inline]
    pub fn partial_match(&self) -> PartialMatch {
        OUTLOOKS[(self.entry as usize % 4).min(2)]
    }

    fn identity(&self) -> &Identity {
        self.generation.states[self.entry as usize / ROW].get().expect("a state has been entered")
    }
}

impl PartialEq for State {
    fn eq(&self, other: &State) -> bool {
        Arc::ptr_eq(&self.generation.nfa, &other.generation.nfa)
            && self.identity() == other.identity()
    }
}

impl Eq for State {}

impl Hash for State {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.identity().hash(hasher);
    }
}

impl fmt::Debug for State {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("State").field(&self.partial_match()).finish()
    }
}

/// Moves [`State`]s over bytes, from [`Regex::stepper`](crate::Regex::stepper). It holds the table of
/// a lazy DFA, within the regex's `dfa_size_limit`, so keep it for many steps.
///
/// ```
/// use nregex::{PartialMatch, Regex};
///
/// let mut stepper = Regex::new(r"(?:yes|no)!")?.stepper()?;
/// let mut state = stepper.start();
/// assert_eq!(stepper.feed(&mut state, b"ye"), PartialMatch::Incomplete);
/// assert_eq!(stepper.step(&mut state.clone(), b't'), PartialMatch::Impossible);
/// assert_eq!(stepper.feed(&mut state, b"s!"), PartialMatch::Complete);
/// # Ok::<(), nregex::Error>(())
/// ```
pub struct Stepper {
    generation: Arc<Generation>,
    table: Vec<u32>,
    entries: HashMap<Identity, u32>,
    /// The entry of the start, if this generation has it.
    start: Option<u32>,
    /// What this generation holds, and may hold.
    bytes: usize,
    limit: usize,
    simulation: nfa::Stepper,
    reads_chars: bool,
    is_trim: bool,
}

impl Matcher {
    /// `None` if some assertion reads more than its two neighbours.
    pub(crate) fn stepper(&self) -> Option<Stepper> {
        let program = self.program();
        let nfa = program.nfa(program.forward()).clone();
        (!nfa.has_look_around).then(|| Stepper {
            generation: Generation::new(&nfa, FEWEST_STATES),
            table: Vec::new(),
            entries: HashMap::new(),
            start: None,
            bytes: 0,
            limit: program.config.cache_limit(),
            simulation: nfa::Stepper::new(nfa, MatchKind::Full),
            reads_chars: program.reads_chars(),
            is_trim: program.is_trim(),
        })
    }
}

impl Generation {
    fn new(nfa: &Arc<Nfa>, room: usize) -> Arc<Generation> {
        Arc::new(Generation {
            nfa: nfa.clone(),
            states: (0..room).map(|_| OnceLock::new()).collect(),
        })
    }
}

impl Stepper {
    /// The state before any text.
    ///
    /// ```
    /// let mut stepper = nregex::Regex::new("a*")?.stepper()?;
    /// assert_eq!(stepper.start().partial_match(), nregex::PartialMatch::Complete);
    /// # Ok::<(), nregex::Error>(())
    /// ```
    #[inline]
    pub fn start(&mut self) -> State {
        let entry = self.start.unwrap_or_else(|| {
            let (nfa, mut threads) = (&self.simulation.nfa, Threads::default());
            threads.restart(nfa.context_after(nfa.alphabet.edge()), Some(nfa.start));
            let entry = self.enter(&threads, &[]);
            *self.start.insert(entry)
        });
        State { generation: self.generation.clone(), entry }
    }

    /// Moves `state` over one `byte`, which may be a part of a character. Gives its
    /// [`partial_match`](State::partial_match).
    ///
    /// ```
    /// let mut stepper = nregex::Regex::new("é")?.stepper()?;
    /// let mut state = stepper.start();
    /// assert_eq!(stepper.step(&mut state, 0xC3), nregex::PartialMatch::Incomplete);
    /// assert_eq!(stepper.step(&mut state, 0xA9), nregex::PartialMatch::Complete);
    /// # Ok::<(), nregex::Error>(())
    /// ```
    ///
    /// # Panics
    /// If `state` is of another regex. One from any stepper of this regex or of its clones will do.
    #[inline]
    pub fn step(&mut self, state: &mut State, byte: u8) -> PartialMatch {
        self.feed(state, &[byte])
    }

    /// The same for each of some `bytes` in turn.
    ///
    /// ```
    /// let mut stepper = nregex::Regex::new(r"\d+")?.stepper()?;
    /// let mut state = stepper.start();
    /// assert_eq!(stepper.feed(&mut state, b"12a"), nregex::PartialMatch::Impossible);
    /// # Ok::<(), nregex::Error>(())
    /// ```
    ///
    /// # Panics
    /// If `state` is of another regex.
    #[inline]
    pub fn feed(&mut self, state: &mut State, bytes: &[u8]) -> PartialMatch {
        if !Arc::ptr_eq(&state.generation, &self.generation) {
            self.adopt(state);
        }
        let mut entry = state.entry;
        for &byte in bytes {
            entry = match self.table[entry as usize + usize::from(byte)] {
                UNKNOWN => self.compute(state, entry, byte),
                next => next,
            };
        }
        state.entry = entry;
        state.partial_match()
    }

    #[cold]
    fn adopt(&mut self, state: &mut State) {
        assert!(
            Arc::ptr_eq(&state.generation.nfa, &self.simulation.nfa),
            "the state is of another regex"
        );
        let entry = self.enter(&state.identity().to_threads(), &state.identity().unfinished);
        *state = State { generation: self.generation.clone(), entry };
    }

    /// The transition from `entry` on `byte`. If that takes a new generation, `state` moves to it.
    #[cold]
    fn compute(&mut self, state: &mut State, entry: u32, byte: u8) -> u32 {
        state.entry = entry;
        let text = [&state.identity().unfinished[..], &[byte]].concat();
        let unfinished =
            if self.reads_chars { crate::alphabet::utf8::unfinished(&text) } else { 0 };
        let (whole, unfinished) = text.split_at(text.len() - unfinished);
        let threads = self.read(state.identity().to_threads(), whole);
        let next = self.enter(&threads, unfinished);
        if Arc::ptr_eq(&state.generation, &self.generation) {
            self.table[entry as usize + usize::from(byte)] = next;
        }
        *state = State { generation: self.generation.clone(), entry: next };
        next
    }

    fn read(&mut self, mut threads: Threads, text: &[u8]) -> Threads {
        let (mut at, mut next) = (0, Threads::default());
        while at < text.len() {
            let (class, width) = self.simulation.nfa.alphabet.read(text, at);
            self.simulation.step(&threads, class, &mut next);
            core::mem::swap(&mut threads, &mut next);
            at += width;
        }
        threads
    }

    fn outlook(&mut self, threads: &Threads, unfinished: &[u8]) -> PartialMatch {
        let alphabet = self.simulation.nfa.alphabet.clone();
        let at_end = self.read(threads.clone(), unfinished);
        if self.simulation.step(&at_end, alphabet.edge(), &mut Threads::default()).is_some() {
            return PartialMatch::Complete;
        }
        let readings: Vec<Vec<ClassId>> = alphabet.readings(unfinished).into_iter().collect();
        match !threads.is_dead() && self.simulation.can_match(threads, &readings, self.is_trim) {
            true => PartialMatch::Incomplete,
            false => PartialMatch::Impossible,
        }
    }

    /// The entry of a state, which is added if it is new.
    fn enter(&mut self, threads: &Threads, unfinished: &[u8]) -> u32 {
        let mut numbers: Vec<u32> = threads.states.iter().map(|state| state.0).collect();
        numbers.sort_unstable();
        let mut identity = Identity {
            threads: numbers.into(),
            context: threads.context.0,
            unfinished: unfinished.into(),
        };
        if let Some(&known) = self.entries.get(&identity) {
            return known;
        }
        let outlook = self.outlook(threads, unfinished);
        if outlook == PartialMatch::Impossible {
            // All hopeless states are one.
            identity = Identity::default();
            if let Some(&known) = self.entries.get(&identity) {
                return known;
            }
        }
        self.make_room();
        let place = self.entries.len();
        let entry = (place * ROW + OUTLOOKS.iter().take_while(|&&it| it != outlook).count()) as u32;
        self.bytes +=
            size_of::<[u32; ROW]>() + 2 * (size_of::<Identity>() + size_of_val(&*identity.threads));
        self.table.extend([UNKNOWN; ROW]);
        self.generation.states[place].get_or_init(|| identity.clone());
        self.entries.insert(identity, entry);
        entry
    }

    /// Begins a new generation, if this one is full.
    fn make_room(&mut self) {
        let (len, room) = (self.entries.len(), self.generation.states.len());
        if len == room || len > 0 && self.bytes > self.limit {
            let room = if len == room { (4 * room).min(MOST_STATES) } else { len + 1 };
            self.generation = Generation::new(&self.simulation.nfa, room);
            self.table.clear();
            self.entries.clear();
            (self.start, self.bytes) = (None, 0);
        }
    }
}

impl Identity {
    fn to_threads(&self) -> Threads {
        let states = self.threads.iter().map(|&number| StateId(number)).collect();
        Threads { states, context: ClassId(self.context), ..Threads::default() }
    }
}

impl fmt::Debug for Stepper {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Stepper").finish_non_exhaustive()
    }
}
