//! The DFA's states: which threads each row stands for, and which row some threads have.
//!
//! The first rows are permanent. They are the idle states, one for each context, so that a single
//! comparison tells whether a state is idle. After them come two rows that stand for whatever
//! threads are being simulated.

use alloc::vec::Vec;
use core::hash::{BuildHasher, Hasher};

use hashbrown::{DefaultHashBuilder, HashTable};

use super::accelerate::Exits;
use super::table::{Entry, Row, Table};
use crate::alphabet::ClassId;
use crate::nfa::{Nfa, StateId, Threads};

#[derive(Clone, Copy)]
struct DfaState {
    row: Row,
    header: [u32; 2],
    hash: u32,
    /// Where its threads are in `States::threads`.
    start: u32,
    len: u32,
    /// Its place in `States::exits`, or [`NONE`] if it has never been accelerated.
    exits: u32,
}

const NONE: u32 = u32::MAX;

/// A place and a control byte, in a table that is under half full just after it has grown.
const INDEX_BYTES_PER_STATE: usize = 12;

pub(super) struct States {
    pub(super) table: Table,
    list: Vec<DfaState>,
    threads: Vec<StateId>,
    /// The places in `list` of all but the permanent states, by the hash of their threads.
    index: HashTable<u32>,
    hasher: DefaultHashBuilder,
    /// For each accelerated state, the bytes on which it is not known to loop. It is `None` if a
    /// loop has been found since.
    exits: Vec<Option<Exits>>,
    contexts: Vec<ClassId>,
    /// For each class: the idle state after it, and the start of an anchored search after it.
    starts: Vec<(Row, Option<Row>)>,
    /// The rows of the simulated state, unmarked and marked.
    simulated: [Row; 2],
}

impl States {
    pub(super) fn new(nfa: &Nfa) -> States {
        let contexts = nfa.contexts();
        let mut states = States {
            table: Table::new(&nfa.alphabet, 16),
            list: Vec::with_capacity(16),
            threads: Vec::new(),
            index: HashTable::with_capacity(14),
            hasher: DefaultHashBuilder::default(),
            exits: Vec::new(),
            contexts,
            starts: Vec::new(),
            simulated: [Row::default(); 2],
        };
        states.add_permanent_rows();
        let start_after = |class: ClassId| (states.idle_in(nfa.context_after(class)), None);
        states.starts = nfa.alphabet.classes().map(start_after).collect();
        states
    }

    fn add_permanent_rows(&mut self) {
        let mut idle = Threads::default();
        for number in 0..self.contexts.len() + 2 {
            let marked = number == self.contexts.len() + 1;
            let row =
                if number == 0 { Row::default() } else { self.table.add_row(number, marked, 0) };
            idle.restart(self.contexts.get(number).copied().unwrap_or_default(), None);
            self.list.push(DfaState {
                row,
                header: idle.header(),
                hash: 0,
                start: 0,
                len: 0,
                exits: NONE,
            });
            self.simulated[usize::from(marked)] = row;
        }
    }

    pub(super) fn clear(&mut self) {
        self.table.clear();
        self.list.clear();
        self.threads.clear();
        self.exits.clear();
        self.index.clear();
        self.starts.iter_mut().for_each(|start| start.1 = None);
        self.add_permanent_rows();
    }

    /// How many states there are besides the permanent ones.
    pub(super) fn built(&self) -> usize {
        self.list.len() - self.contexts.len() - 2
    }

    #[inline(always)]
    pub(super) fn ignores_context(&self) -> bool {
        self.contexts.len() == 1
    }

    #[inline(always)]
    pub(super) fn idle(&self, after: ClassId) -> Row {
        self.starts[after.index()].0
    }

    fn idle_in(&self, context: ClassId) -> Row {
        self.list[self.contexts.partition_point(|&known| known < context)].row
    }

    /// The lowest state that is not idle.
    #[inline(always)]
    pub(super) fn above_idle(&self) -> Row {
        self.simulated[0]
    }

    #[inline(always)]
    pub(super) fn anchored(&self, after: ClassId) -> Option<Row> {
        self.starts[after.index()].1
    }

    pub(super) fn set_anchored(&mut self, after: ClassId, row: Row) {
        self.starts[after.index()].1 = Some(row);
    }

    #[inline]
    pub(super) fn is_simulated(&self, row: Row) -> bool {
        self.simulated.contains(&row)
    }

    /// Whether new threads still start in the state of `row`, which is not a simulated one.
    #[inline]
    pub(super) fn is_seeking(&self, row: Row) -> bool {
        Threads::is_seeking(self.list[self.table.number(row)].header)
    }

    /// Makes `threads` those of `row`. For a simulated row they are those already.
    #[inline]
    pub(super) fn load(&self, row: Row, threads: &mut Threads) {
        if !self.is_simulated(row) {
            let state = &self.list[self.table.number(row)];
            threads.load(state.header, self.threads_of(state));
        }
    }

    fn threads_of(&self, state: &DfaState) -> &[StateId] {
        &self.threads[state.start as usize..][..state.len as usize]
    }

    /// The row of `threads`. If they have none, one is added, and the table may grow to `room`
    /// bytes for it. With no room, they get a simulated row.
    pub(super) fn find_or_add(&mut self, threads: &Threads, room: Option<usize>) -> Row {
        if threads.is_idle() {
            return self.idle_in(threads.context);
        }
        let simulated = self.simulated[usize::from(threads.marked)];
        if room.is_none() && self.built() == 0 {
            return simulated;
        }
        let header = threads.header();
        let hash = self.hash(header, &threads.states);
        let is_same = |&number: &u32| {
            let state = &self.list[number as usize];
            state.header == header && self.threads_of(state) == threads.states
        };
        if let Some(&number) = self.index.find(widened(hash), is_same) {
            return self.list[number as usize].row;
        }
        let Some(limit) = room else { return simulated };
        reserve(&mut self.list, 1);
        reserve(&mut self.threads, threads.states.len());
        let row = self.table.add_row(self.list.len(), threads.marked, limit);
        let (start, len) = (self.threads.len() as u32, threads.states.len() as u32);
        let number = self.list.len() as u32;
        self.list.push(DfaState { row, header, hash, start, len, exits: NONE });
        self.threads.extend_from_slice(&threads.states);
        let hash_of = |&number: &u32| widened(self.list[number as usize].hash);
        self.index.insert_unique(widened(hash), number, hash_of);
        row
    }

    /// The states go in two to a word, which halves the steps of the hasher.
    fn hash(&self, header: [u32; 2], states: &[StateId]) -> u32 {
        let mut hasher = self.hasher.build_hasher();
        let mut add =
            |low: u32, high: u32| hasher.write_u64(u64::from(low) | u64::from(high) << 32);
        add(header[0], header[1]);
        let (pairs, odd) = states.as_chunks();
        pairs.iter().for_each(|[low, high]| add(low.0, high.0));
        odd.iter().for_each(|last| add(last.0, 1));
        hasher.finish() as u32
    }

    pub(super) fn cache_transition(&mut self, row: Row, class: ClassId, entry: Entry) {
        self.table.set(row, class, entry);
        if entry.next() == row
            && let Some(exits) =
                self.exits.get_mut(self.list[self.table.number(row)].exits as usize)
        {
            *exits = None;
        }
    }

    /// The bytes that may take the DFA out of `row`. `find` works them out if they are not known.
    #[inline]
    pub(super) fn exits(&mut self, row: Row, find: impl FnOnce(&Table) -> Exits) -> &Exits {
        let table = &self.table;
        let place = &mut self.list[table.number(row)].exits;
        if *place == NONE {
            *place = self.exits.len() as u32;
            self.exits.push(None);
        }
        self.exits[*place as usize].get_or_insert_with(|| find(table))
    }

    pub(super) fn bytes(&self) -> usize {
        let per_state = size_of::<DfaState>() + INDEX_BYTES_PER_STATE;
        self.table.bytes()
            + self.list.len() * per_state
            + size_of_val(&*self.threads)
            + size_of_val(&*self.exits)
    }

    pub(super) fn heap_bytes(&self) -> usize {
        self.table.heap_bytes()
            + self.list.capacity() * size_of::<DfaState>()
            + self.threads.capacity() * size_of::<StateId>()
            + self.index.allocation_size()
            + self.exits.capacity() * size_of::<Option<Exits>>()
            + size_of_val(&*self.starts)
    }
}

/// Makes room for `more` items. A large vector grows by a quarter, so that it stays near a limit.
pub(crate) fn reserve<T>(items: &mut Vec<T>, more: usize) {
    if items.capacity() - items.len() < more {
        items.reserve_exact(more.max(items.len() / 4).max(items.len().clamp(64, 1 << 12)));
    }
}

/// The table takes a bucket from the low bits of a hash, and a tag from the high ones.
fn widened(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}
