//! A DFA of a few states in which a step is one shift, and waits for no load.
//!
//! Each byte has a word with a field for each state, and a state is the offset of its field. It
//! tells only whether there is a match. "Matched" absorbs all that follows, and the table is
//! minimised, so most everyday patterns have few enough states.

use alloc::boxed::Box;
use alloc::vec::Vec;

use hashbrown::HashMap;

use super::cell::{Cell, State};
use super::table::Table;
use crate::costs::MOST_MINIMISED;

/// The bits of a field. It holds the offset of the next state's field.
const FIELD: u8 = 6;
/// The absorbing states: a match, a dead end, and one in which the shifts cannot tell.
const MATCHED: u8 = 0;
const DEAD: u8 = 1;
const UNKNOWN: u8 = 2;
const FIRST_LIVE: u8 = 3;
/// Shifts between two looks at the state.
const BLOCK: usize = 8;

pub(super) struct Shifts {
    /// A word for each byte, and one for the end of the text.
    words: [u64; 257],
    /// The field of each state of the table.
    fields: [u8; MOST_MINIMISED],
}

impl Shifts {
    /// `None` if `table` has too many states, even when it is minimised.
    pub(super) fn new(table: &Table) -> Option<Box<Shifts>> {
        let blocks = (table.states() <= MOST_MINIMISED).then(|| minimise(table))??;
        let word = |column: &[Cell]| {
            let absorbing = (0..FIRST_LIVE).map(|state| (state, state));
            let live =
                blocks.iter().zip(column).map(|(&from, &cell)| (from, target(cell, &blocks)));
            let moves = absorbing.chain(live);
            moves.fold(0, |word, (from, to)| word | u64::from(to * FIELD) << (from * FIELD))
        };
        Some(Box::new(Shifts {
            words: core::array::from_fn(|byte| word(table.column(byte.try_into().ok()))),
            fields: core::array::from_fn(|state| blocks.get(state).map_or(0, |it| it * FIELD)),
        }))
    }

    /// Whether a scan from the table's `state` finds a match, if shifts can tell that from `text`.
    /// Unless it `is_all`, more follows.
    #[inline(always)]
    pub(super) fn is_match(&self, state: State, text: &[u8], is_all: bool) -> Option<bool> {
        const LAST_ABSORBING: u32 = (UNKNOWN * FIELD) as u32;
        let (blocks, tail) = text.as_chunks::<BLOCK>();
        let mut field = u32::from(self.fields[usize::from(state) % MOST_MINIMISED]);
        for block in blocks {
            field = self.after(field, block);
            if field <= LAST_ABSORBING {
                break;
            }
        }
        if field > LAST_ABSORBING && is_all {
            field = (self.words[256] >> self.after(field, tail)) as u32 % 64;
        }
        (field < LAST_ABSORBING).then_some(field == u32::from(MATCHED * FIELD))
    }

    /// The field after `bytes`.
    #[inline(always)]
    fn after(&self, mut field: u32, bytes: &[u8]) -> u32 {
        for &byte in bytes {
            // A shift minds only the low six bits, so the other fields need not be cleared on the
            // way.
            field = self.words[usize::from(byte)].wrapping_shr(field) as u32;
        }
        field % 64
    }
}

/// The state of the shifts that `cell` leads to, given those of the table's states.
fn target(cell: Cell, blocks: &[u8]) -> u8 {
    match () {
        () if cell.has(Cell::BLANK) => UNKNOWN,
        () if cell.has(Cell::MATCH) => MATCHED,
        () if cell.has(Cell::DEAD) => DEAD,
        () => blocks[usize::from(cell.next)],
    }
}

/// Moore's algorithm: states stay in one block for as long as they lead to the same blocks. Gives
/// each state's block, unless there are more than a word has fields. A state from which every text
/// matches is in that of a match.
fn minimise(table: &Table) -> Option<Vec<u8>> {
    let mut blocks = vec![MATCHED; table.states()];
    // Invariant: live blocks are numbered in the order of their first states, so that equal
    // partitions are equal lists.
    loop {
        let mut numbers: HashMap<Vec<u8>, u8> = HashMap::new();
        let number = |state: usize| {
            let targets: Vec<u8> = table.columns().map(|it| target(it[state], &blocks)).collect();
            if targets.iter().all(|&target| target == MATCHED) {
                return MATCHED;
            }
            let next = FIRST_LIVE + numbers.len() as u8;
            *numbers.entry(targets).or_insert(next)
        };
        let finer: Vec<u8> = (0..table.states()).map(number).collect();
        if usize::from(FIRST_LIVE) + numbers.len() > usize::from(u64::BITS as u8 / FIELD) {
            return None;
        }
        if finer == blocks {
            return Some(blocks);
        }
        blocks = finer;
    }
}
