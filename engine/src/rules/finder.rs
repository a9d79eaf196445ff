//! Finds every occurrence of a list's literals, by an aho-corasick automaton.

use alloc::vec::Vec;

use aho_corasick::automaton::{Automaton, StateID};
use aho_corasick::nfa::{contiguous, noncontiguous};
use aho_corasick::{Anchored, dfa};

use super::symbols::{LINE_START, SYMBOL_OF_BYTE};
use crate::costs::{MOST_DENSE_LITERAL_STATES, STRIDE};
use crate::{Deadline, Interrupted, sort};

/// A literal is cut this far past the point where it differs from all others, but not to less than the least.
const TELLING_TAIL: usize = 3;
const SHORTEST_CUT: usize = 8;
/// The bytes that are scanned before their literals are looked at.
const BATCH: usize = 256;
const LANES: usize = 4;

pub(super) enum Finder {
    Dense(dfa::DFA),
    /// It takes a tenth of the memory, and some three times as long.
    Compact(contiguous::NFA),
}

impl Finder {
    /// `None` if there are no `literals`, or more than an automaton can hold. They must be in order.
    pub(super) fn new(literals: &[&[u8]]) -> Option<Finder> {
        literals.first()?;
        let trie = noncontiguous::Builder::new().prefilter(false).build(literals).ok()?;
        let added = literals.windows(2).map(|pair| pair[1].len() - shared_len(pair[0], pair[1]));
        Some(match added.sum::<usize>() <= MOST_DENSE_LITERAL_STATES {
            true => Finder::Dense(dfa::Builder::new().build_from_noncontiguous(&trie).ok()?),
            false => Finder::Compact(
                contiguous::Builder::new().dense_depth(4).build_from_noncontiguous(&trie).ok()?,
            ),
        })
    }

    /// Tells `note` of each literal in `text`, and where it starts. They come in the order of their ends.
    #[inline(always)]
    pub(super) fn find_all(
        &self,
        text: &[u8],
        deadline: Option<&Deadline>,
        note: impl FnMut(u32, usize),
    ) -> Result<(), Interrupted> {
        match self {
            Finder::Dense(automaton) => find_all(automaton, text, deadline, note),
            Finder::Compact(automaton) => find_all(automaton, text, deadline, note),
        }
    }

    pub(super) fn heap_bytes(&self) -> usize {
        match self {
            Finder::Dense(automaton) => automaton.memory_usage(),
            Finder::Compact(automaton) => automaton.memory_usage(),
        }
    }
}

#[inline(always)]
fn find_all(
    automaton: &impl Automaton,
    text: &[u8],
    deadline: Option<&Deadline>,
    mut note: impl FnMut(u32, usize),
) -> Result<(), Interrupted> {
    let mut state = automaton.next_state(Anchored::No, start_of(automaton), LINE_START);
    let (mut states, mut places) = ([StateID::ZERO; BATCH], [0u8; BATCH]);
    for (number, batch) in text.chunks(BATCH).enumerate() {
        if number % (STRIDE / BATCH) == 0 {
            deadline.map_or(Ok(()), Deadline::check)?;
        }
        state = walk(automaton, state, batch, &mut states);
        // The places where literals end are gathered without a branch.
        let mut kept = 0;
        for (at, &state) in states[..batch.len()].iter().enumerate() {
            places[kept % BATCH] = at as u8;
            kept += usize::from(automaton.is_special(state));
        }
        for &at in &places[..kept] {
            let (state, end) = (states[usize::from(at)], number * BATCH + usize::from(at) + 1);
            let count = if automaton.is_match(state) { automaton.match_len(state) } else { 0 };
            for literal in (0..count).map(|place| automaton.match_pattern(state, place)) {
                note(literal.as_u32(), end.saturating_sub(automaton.pattern_len(literal)));
            }
        }
    }
    Ok(())
}

/// Runs `automaton` over `text` from `first`, and writes down its state after each byte. Gives the last.
///
/// Each step waits for a load that often misses the cache. So the text is cut into lanes that run side by side,
/// each but the first as if the text began there. The state depends only on the last few bytes, and is soon right.
#[inline(always)]
fn walk(
    automaton: &impl Automaton,
    first: StateID,
    text: &[u8],
    states: &mut [StateID; BATCH],
) -> StateID {
    let step = |state: StateID, at: usize| {
        automaton.next_state(Anchored::No, state, SYMBOL_OF_BYTE[usize::from(text[at])])
    };
    let len = text.len() / LANES;
    let mut lanes = [start_of(automaton); LANES];
    lanes[0] = first;
    for offset in 0..len {
        for (lane, state) in lanes.iter_mut().enumerate() {
            *state = step(*state, lane * len + offset);
            states[(lane * len + offset) % BATCH] = *state;
        }
    }
    let (mut at, mut state) = (len, lanes[0]);
    // Invariant: the states before `at` are right, and `state` is the last of them.
    while at < text.len() {
        state = step(state, at);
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

#[inline(always)]
fn start_of(automaton: &impl Automaton) -> StateID {
    automaton.start_state(Anchored::No).expect("it was built for unanchored searches")
}

fn shared_len(first: &[u8], second: &[u8]) -> usize {
    first.iter().zip(second).take_while(|(a, b)| a == b).count()
}

/// The distinct `literals` in order, each cut to what tells it from the others; and for each as given, its place
/// among those.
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
