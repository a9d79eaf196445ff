//! A lazy DFA over bytes whose states the caller holds.
//!
//! The states of a search's DFA are rows, which mean nothing once its cache is cleared. Here the states that
//! fill the first half of the cache are *lasting*: a clear keeps their rows, so such a state is only a number,
//! and costs nothing to clone. Any later state also holds its threads, by which it is entered anew after a clear.
//!
//! Invariant: no state becomes lasting once a later one exists. So equal threads give equal states.

mod by_byte;

use alloc::sync::Arc;
use alloc::vec::Vec;
use core::fmt;
use core::hash::{Hash, Hasher};
use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use hashbrown::HashMap;

use crate::dfa::{LARGEST_CACHE, reserve};
use crate::program::Program;
use by_byte::{ByByte, Identity};

/// A row has an entry for each byte, and an entry is where the next state's row starts. Each row is
/// shifted by its state's place in [`OUTLOOKS`], so the low two bits of an entry tell that.
const ROW: usize = 256 + 4;
const OUTLOOKS: [PartialMatch; 3] =
    [PartialMatch::Impossible, PartialMatch::Incomplete, PartialMatch::Complete];
/// The entry of all the texts that can never match.
const DEAD: u32 = 0;
const UNKNOWN: u32 = u32::MAX;

static STEPPERS: AtomicUsize = AtomicUsize::new(0);

/// How a text stands to a whole match, from [`Regex::partial_match`](crate::Regex::partial_match).
///
/// ```
/// let code = nregex::Regex::new(r"[A-Z]{2}\d")?;
/// assert_eq!(code.partial_match("AB"), nregex::PartialMatch::Incomplete);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PartialMatch {
    /// The text is a whole match.
    Complete,
    /// It is not, but with more text after it, it could be.
    Incomplete,
    /// No text that begins like this is a whole match.
    Impossible,
}

/// Where a text has led a [`Stepper`]. Two states of one stepper are equal if the same ways through the pattern
/// are open, and then all that can follow is the same for both.
///
/// It takes three words, and stays valid whatever the stepper does later.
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
    /// The number of its stepper.
    stepper: usize,
    entry: u32,
    /// Present unless it is lasting.
    identity: Option<Arc<Identity>>,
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

    /// What tells it from other states, before and after a clear.
    fn key(&self) -> (usize, Result<&Identity, u32>) {
        (self.stepper, self.identity.as_deref().ok_or(self.entry))
    }
}

impl PartialEq for State {
    fn eq(&self, other: &State) -> bool {
        self.key() == other.key()
    }
}

impl Eq for State {}

impl Hash for State {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.key().hash(hasher);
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
    start: State,
    table: Vec<u32>,
    /// The state of each row, and the other way round.
    identities: Vec<Arc<Identity>>,
    entries: HashMap<Arc<Identity>, u32>,
    /// Where the rows of the lasting states end.
    lasting: u32,
    /// What all its states take, and may take.
    bytes: usize,
    limit: usize,
    simulation: ByByte,
}

impl Stepper {
    /// `None` if some assertion reads more than its two neighbours.
    pub(crate) fn new(program: &Program) -> Option<Stepper> {
        let mut stepper = Stepper {
            start: State { stepper: STEPPERS.fetch_add(1, Relaxed), entry: DEAD, identity: None },
            table: Vec::new(),
            identities: Vec::new(),
            entries: HashMap::new(),
            lasting: 0,
            bytes: 0,
            limit: program.config.cache_limit().min(LARGEST_CACHE),
            simulation: ByByte::new(program)?,
        };
        stepper.add(Arc::default(), PartialMatch::Impossible);
        stepper.table.fill(DEAD);
        let entry = stepper.enter(stepper.simulation.start().into());
        stepper.start = stepper.state_at(entry);
        Some(stepper)
    }

    /// The state before any text.
    ///
    /// ```
    /// let stepper = nregex::Regex::new("a*")?.stepper()?;
    /// assert_eq!(stepper.start().partial_match(), nregex::PartialMatch::Complete);
    /// # Ok::<(), nregex::Error>(())
    /// ```
    #[inline]
    pub fn start(&self) -> State {
        self.start.clone()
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
    /// If `state` is of another stepper.
    #[inline]
    pub fn step(&mut self, state: &mut State, byte: u8) -> PartialMatch {
        self.feed(state, &[byte])
    }

    /// The same for each of some `bytes` in turn. It stops as soon as no match is possible.
    ///
    /// ```
    /// let mut stepper = nregex::Regex::new(r"\d+")?.stepper()?;
    /// let mut state = stepper.start();
    /// assert_eq!(stepper.feed(&mut state, b"12a"), nregex::PartialMatch::Impossible);
    /// # Ok::<(), nregex::Error>(())
    /// ```
    ///
    /// # Panics
    /// If `state` is of another stepper.
    #[inline]
    pub fn feed(&mut self, state: &mut State, mut bytes: &[u8]) -> PartialMatch {
        assert!(state.stepper == self.start.stepper, "the state is of another stepper");
        let mut entry = state.entry;
        // The hot loop, from one lasting state to another.
        while let [byte, rest @ ..] = bytes {
            let Some(next) = self.lasting_after(entry, *byte).filter(|_| state.identity.is_none())
            else {
                *state = self.after(entry, state.identity.take(), bytes);
                return state.partial_match();
            };
            (entry, bytes) = (next, rest);
            if entry == DEAD {
                break;
            }
        }
        state.entry = entry;
        state.partial_match()
    }

    #[inline(always)]
    fn lasting_after(&self, entry: u32, byte: u8) -> Option<u32> {
        // The state is added last, so that a step waits for one load alone.
        let &next = self.table.get(usize::from(byte)..)?.get(entry as usize)?;
        (next < self.lasting).then_some(next)
    }

    /// Where `bytes` lead from any state, which has this `entry` and `identity`.
    #[cold]
    fn after(&mut self, mut entry: u32, identity: Option<Arc<Identity>>, bytes: &[u8]) -> State {
        let known = self.identities.get(entry as usize / ROW);
        if let Some(stale) = identity.filter(|own| known.is_none_or(|it| !Arc::ptr_eq(it, own))) {
            self.make_room();
            entry = self.enter(stale);
        }
        for &byte in bytes {
            entry = match self.table[entry as usize + usize::from(byte)] {
                DEAD => return self.state_at(DEAD),
                UNKNOWN => self.compute(entry, byte),
                next => next,
            };
        }
        self.state_at(entry)
    }

    fn state_at(&self, entry: u32) -> State {
        let identity =
            (entry >= self.lasting).then(|| self.identities[entry as usize / ROW].clone());
        State { stepper: self.start.stepper, entry, identity }
    }

    /// The transition from `entry` on `byte`. It is entered for all the bytes that are alike.
    fn compute(&mut self, mut entry: u32, byte: u8) -> u32 {
        let from = self.identities[entry as usize / ROW].clone();
        if self.make_room() {
            entry = self.enter(from.clone());
        }
        let to = self.simulation.after(&from, byte);
        let next = self.enter(to.into());
        for (other, cell) in (0..=u8::MAX).zip(&mut self.table[entry as usize..]) {
            if other == byte || self.simulation.are_alike(&from, byte, other) {
                *cell = next;
            }
        }
        next
    }

    /// The entry of a state, which is added if it is new.
    fn enter(&mut self, identity: Arc<Identity>) -> u32 {
        if let Some(&known) = self.entries.get(&identity) {
            return known;
        }
        match self.simulation.outlook(&identity) {
            PartialMatch::Impossible => DEAD,
            outlook => self.add(identity, outlook),
        }
    }

    fn add(&mut self, identity: Arc<Identity>, outlook: PartialMatch) -> u32 {
        let shift = OUTLOOKS.iter().take_while(|&&other| other != outlook).count();
        let entry = (self.table.len() + shift) as u32;
        reserve(&mut self.table, ROW);
        self.table.extend([UNKNOWN; ROW]);
        if self.bytes <= self.limit / 2 {
            self.lasting = self.table.len() as u32;
        }
        self.bytes += bytes_of(&identity);
        self.identities.push(identity.clone());
        self.entries.insert(identity, entry);
        entry
    }

    /// If the cache is full, drops all but the lasting states, and says so.
    fn make_room(&mut self) -> bool {
        let lasting = self.lasting;
        if self.bytes <= self.limit || self.table.len() == lasting as usize {
            return false;
        }
        for dropped in self.identities.drain(lasting as usize / ROW..) {
            self.bytes -= bytes_of(&dropped);
            self.entries.remove(&dropped);
        }
        self.table.truncate(lasting as usize);
        self.table.iter_mut().filter(|next| **next >= lasting).for_each(|next| *next = UNKNOWN);
        true
    }
}

/// What a state takes of the cache: its row, its threads, and its places in the list and the map.
fn bytes_of(identity: &Identity) -> usize {
    size_of::<[u32; ROW]>() + identity.bytes() + size_of::<[usize; 8]>()
}

impl fmt::Debug for Stepper {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Stepper").finish_non_exhaustive()
    }
}
