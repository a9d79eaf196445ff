//! Finds every occurrence of a list's literals, by an aho-corasick automaton.

use alloc::boxed::Box;
use alloc::vec::Vec;

use aho_corasick::Anchored;
use aho_corasick::automaton::{Automaton, StateID};
use aho_corasick::nfa::{contiguous, noncontiguous};

use super::lists::Lists;
use super::symbols::{LINE_START, SYMBOL_OF_BYTE, SYMBOLS};
use crate::alphabet::bits;
use crate::costs::MOST_DENSE_LITERAL_STATES;
use crate::{Deadline, Interrupted, sort};

/// A literal is cut this far past the point where it differs from all others, but not to less than
/// the least.
const TELLING_TAIL: usize = 3;
const SHORTEST_CUT: usize = 8;
/// The bytes that are scanned before their literals are looked at.
const BATCH: usize = 256;
const LANES: usize = 4;

pub(super) enum Finder {
    Dense(Table),
    /// aho-corasick's own NFA, for lists that are too long for a [`Table`]. It takes a fifth of the
    /// memory, and some four times as long.
    Compact(Box<contiguous::NFA>),
}

/// What a scan needs of an automaton.
trait Machine {
    type State: Copy + Default + PartialEq;

    fn start(&self) -> Self::State;
    fn next(&self, state: Self::State, symbol: u8) -> Self::State;
    /// This may say yes where none does.
    fn may_end_literal(&self, state: Self::State) -> bool;
    /// Tells `note` of each literal that ends in `state`, and of its length.
    fn for_each_literal(&self, state: Self::State, note: impl FnMut(u32, usize));
}

/// The automaton as a DFA, in half the size of the crate's own, and with the states nearest the
/// start first. A scan mostly waits for the processor's cache, and this layout about halves its
/// time.
pub(super) struct Table {
    /// A state is twice the number of its row, plus one if a literal ends there.
    rows: Box<[[u16; SYMBOLS]]>,
    /// For each row, the literals that end there, each with its length.
    literals: Lists<(u32, u32)>,
}

impl Table {
    /// The automaton `trie` of the `literals` must have fewer than 2^15 states.
    fn new(trie: &noncontiguous::NFA, literals: &[&[u8]]) -> Table {
        // The symbols that lead on from each of the trie's states, as bits.
        let mut edges: Vec<u64> = Vec::new();
        for literal in literals {
            literal.iter().fold(trie.start(), |state, &symbol| {
                edges.resize(edges.len().max(state.as_usize() + 1), 0);
                edges[state.as_usize()] |= 1 << symbol;
                trie.next(state, symbol)
            });
        }
        // Breadth first: each row's state in the trie, and the row of that state's longest proper
        // suffix.
        let mut pending = vec![(trie.start(), 0)];
        let (mut rows, mut ends): (Vec<[u16; SYMBOLS]>, _) = (Vec::new(), Vec::new());
        while let Some(&(state, suffix)) = pending.get(rows.len()) {
            let mut row = rows.get(suffix).copied().unwrap_or([0; SYMBOLS]);
            for symbol in bits(edges.get(state.as_usize()).copied().unwrap_or(0)) {
                let next = trie.next(state, symbol as u8);
                let number = pending.len() as u16;
                pending.push((next, usize::from(row[symbol] / 2)));
                row[symbol] = 2 * number + u16::from(trie.is_match(next));
            }
            let number = rows.len() as u32;
            trie.for_each_literal(state, |literal, len| ends.push((number, (literal, len as u32))));
            rows.push(row);
        }
        Table { literals: Lists::new(rows.len(), &ends), rows: rows.into() }
    }
}

impl Machine for Table {
    type State = u16;

    #[inline(always)]
    fn start(&self) -> u16 {
        0
    }

    #[inline(always)]
    fn next(&self, state: u16, symbol: u8) -> u16 {
        self.rows[usize::from(state / 2)][usize::from(symbol) % SYMBOLS]
    }

    #[inline(always)]
    fn may_end_literal(&self, state: u16) -> bool {
        state % 2 == 1
    }

    #[inline(always)]
    fn for_each_literal(&self, state: u16, mut note: impl FnMut(u32, usize)) {
        for &(literal, len) in self.literals.get((state / 2).into()) {
            note(literal, len as usize);
        }
    }
}

impl<A: Automaton> Machine for A {
    type State = StateID;

    #[inline(always)]
    fn start(&self) -> StateID {
        self.start_state(Anchored::No).expect("it was built for unanchored searches")
    }

    #[inline(always)]
    fn next(&self, state: StateID, symbol: u8) -> StateID {
        self.next_state(Anchored::No, state, symbol)
    }

    #[inline(always)]
    fn may_end_literal(&self, state: StateID) -> bool {
        self.is_special(state)
    }

    #[inline(always)]
    fn for_each_literal(&self, state: StateID, mut note: impl FnMut(u32, usize)) {
        let count = if self.is_match(state) { self.match_len(state) } else { 0 };
        for literal in (0..count).map(|place| self.match_pattern(state, place)) {
            note(literal.as_u32(), self.pattern_len(literal));
        }
    }
}

impl Finder {
    /// `None` if there are no `literals`, or more than an automaton can hold. They must be in
    /// order.
    pub(super) fn new(literals: &[&[u8]]) -> Option<Finder> {
        let first = literals.first()?;
        let trie = noncontiguous::Builder::new().prefilter(false).build(literals).ok()?;
        let added = literals.windows(2).map(|pair| pair[1].len() - shared_len(pair[0], pair[1]));
        Some(match first.len() + added.sum::<usize>() <= MOST_DENSE_LITERAL_STATES {
            true => Finder::Dense(Table::new(&trie, literals)),
            false => Finder::Compact(Box::new(
                contiguous::Builder::new().dense_depth(4).build_from_noncontiguous(&trie).ok()?,
            )),
        })
    }

    /// Tells `note` of each literal in `text`, and where it starts. They come in the order of their
    /// ends.
    #[inline(always)]
    pub(super) fn find_all(
        &self,
        text: &[u8],
        deadline: Option<&Deadline>,
        note: impl FnMut(u32, usize),
    ) -> Result<(), Interrupted> {
        match self {
            Finder::Dense(automaton) => find_all(automaton, text, deadline, note),
            Finder::Compact(automaton) => find_all(&**automaton, text, deadline, note),
        }
    }

    pub(super) fn heap_bytes(&self) -> usize {
        match self {
            Finder::Dense(table) => size_of_val(&*table.rows) + table.literals.heap_bytes(),
            Finder::Compact(automaton) => automaton.memory_usage(),
        }
    }
}

#[inline(always)]
fn find_all<M: Machine>(
    automaton: &M,
    text: &[u8],
    deadline: Option<&Deadline>,
    mut note: impl FnMut(u32, usize),
) -> Result<(), Interrupted> {
    let mut state = automaton.next(automaton.start(), LINE_START);
    let (mut states, mut places) = ([M::State::default(); BATCH], [0u8; BATCH]);
    for (number, batch) in text.chunks(BATCH).enumerate() {
        deadline.map_or(Ok(()), |deadline| deadline.poll(batch.len()))?;
        state = walk(automaton, state, batch, &mut states);
        // The places where literals end are gathered without a branch.
        let mut kept = 0;
        for (at, &state) in states[..batch.len()].iter().enumerate() {
            places[kept % BATCH] = at as u8;
            kept += usize::from(automaton.may_end_literal(state));
        }
        for &at in &places[..kept] {
            let (state, end) = (states[usize::from(at)], number * BATCH + usize::from(at) + 1);
            automaton
                .for_each_literal(state, |literal, len| note(literal, end.saturating_sub(len)));
        }
    }
    Ok(())
}

/// Runs `automaton` over `text` from `first`, and writes down its state after each byte. Gives the
/// last.
///
/// Each step waits for a load that often misses the cache. So the text is cut into lanes that run
/// side by side, each but the first as if the text began there. The state depends only on the last
/// few bytes, and is soon right.
#[inline(always)]
fn walk<M: Machine>(
    automaton: &M,
    first: M::State,
    text: &[u8],
    states: &mut [M::State; BATCH],
) -> M::State {
    let len = text.len() / LANES;
    let parts: [&[u8]; LANES] = core::array::from_fn(|lane| &text[lane * len..][..len]);
    let mut lanes = [automaton.start(); LANES];
    lanes[0] = first;
    for offset in 0..len {
        for (lane, (state, part)) in lanes.iter_mut().zip(parts).enumerate() {
            *state = automaton.next(*state, SYMBOL_OF_BYTE[usize::from(part[offset])]);
            states[(lane * len + offset) % BATCH] = *state;
        }
    }
    let (mut at, mut state) = (len, lanes[0]);
    // Invariant: the states before `at` are right, and `state` is the last of them.
    while at < text.len() {
        state = automaton.next(state, SYMBOL_OF_BYTE[usize::from(text[at])]);
        if at < LANES * len && states[at] == state {
            let lane = (1..LANES).find(|lane| at < (lane + 1) * len).unwrap_or(LANES - 1);
            (at, state) = ((lane + 1) * len, lanes[lane]);
        } else {
            states[at] = state;
            at += 1;
        }
    }
    state
}

fn shared_len(first: &[u8], second: &[u8]) -> usize {
    first.iter().zip(second).take_while(|(a, b)| a == b).count()
}

/// The distinct `literals` in order, each cut to what tells it from the others; and for each as
/// given, its place among those.
pub(super) fn cut_and_number(literals: Vec<&[u8]>) -> (Vec<&[u8]>, Vec<u32>) {
    let (mut distinct, mut numbers): (Vec<&[u8]>, _) = (Vec::new(), vec![0; literals.len()]);
    for place in sort::order(literals.len(), &|a, b| literals[a].cmp(literals[b])) {
        if distinct.last() != Some(&literals[place]) {
            distinct.push(literals[place]);
        }
        numbers[place] = distinct.len() as u32 - 1;
    }
    let cut = |(place, &literal): (usize, &&'_ [u8])| {
        let neighbours = [place.wrapping_sub(1), place + 1]
            .map(|at| distinct.get(at).copied().unwrap_or_default());
        let shared = shared_len(literal, neighbours[0]).max(shared_len(literal, neighbours[1]));
        literal.len().min((shared + TELLING_TAIL).max(SHORTEST_CUT))
    };
    let lens: Vec<usize> = distinct.iter().enumerate().map(cut).collect();
    (distinct.iter().zip(lens).map(|(literal, len)| &literal[..len]).collect(), numbers)
}
