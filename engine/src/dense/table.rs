//! A complete DFA as a table by byte, and the loops that run it.
//!
//! The table has a column for each class, and a step is one load. A byte beyond ASCII has a column
//! too, whose entries say [`UNDECIDED`] wherever it takes the whole character to tell. With few
//! enough states, each byte's column also fits in one word, and a step is a shift of that word by
//! the state.

use alloc::boxed::Box;
use alloc::sync::Arc;
use alloc::vec::Vec;

use super::complete::{Complete, DEAD, DenseState, FIRST_LIVE, MATCHED, UNDECIDED};
use crate::alphabet::{Alphabet, ClassId, Unit, utf8};
use crate::sort;

/// A word has a field of this many bits for each state. It holds the offset of the next state's
/// field.
const FIELD: u32 = 6;
/// The fields of the states that are not live. The last is for all but a match and a dead end.
const MATCHED_FIELD: u32 = 0;
const OTHER_FIELD: u32 = 2 * FIELD;
const MOST_SHIFTED: usize = (u64::BITS / FIELD) as usize - 3;
/// Shifts between two looks at the state.
const BLOCK: usize = 8;

/// How far a run has come. `state` has read every character whose first byte is before `at`.
#[derive(Clone, Copy)]
pub(super) struct Progress {
    pub(super) at: usize,
    pub(super) state: DenseState,
}

pub(super) struct Table {
    /// Where each byte's column starts in `cells`. The classes' columns come first.
    columns: [u16; 256],
    cells: Box<[DenseState]>,
    /// A word for each byte, and one for the end of the text.
    words: Option<Box<[u64; 257]>>,
    states: usize,
    /// The state at the start of the text, and after each class.
    first: DenseState,
    starts: Box<[DenseState]>,
    edge: usize,
    alphabet: Arc<Alphabet>,
    /// The text is valid UTF-8 and is read by characters, so a continuation byte changes no state.
    has_whole_chars: bool,
}

impl Table {
    pub(super) fn new(dfa: Complete, alphabet: &Arc<Alphabet>, is_utf8: bool) -> Table {
        let states = dfa.rows.len();
        let has_whole_chars = is_utf8 && alphabet.unit() == Unit::Char;
        let column = |class: ClassId| dfa.rows.iter().map(move |row| row[class.index()]);
        let mut cells: Vec<DenseState> = alphabet.classes().flat_map(column).collect();
        let beyond_ascii = alphabet.classes_beyond_ascii();
        // The column of the last byte that is not a class by itself, and the classes that it may be
        // of.
        let mut last: Option<(Vec<ClassId>, usize)> = None;
        let columns = core::array::from_fn(|byte| {
            let (byte, class) = (byte as u8, alphabet.by_byte()[byte]);
            if class != alphabet.undecided() {
                return (class.index() * states) as u16;
            }
            let mut classes = match byte {
                ..0x80 => alphabet.classes().collect(),
                _ if !has_whole_chars => beyond_ascii.clone(),
                0xC2..=0xF4 => alphabet.partition().classes_in(utf8::completions(&[byte])).to_vec(),
                _ => Vec::new(),
            };
            sort::sort(&mut classes);
            classes.dedup();
            if let Some((_, offset)) = last.as_ref().filter(|last| last.0 == classes) {
                return *offset as u16;
            }
            let entry = |(state, row): (usize, &Vec<DenseState>)| {
                // Bytes that may or may not form one character can be passed only if none moves.
                let is_lead = has_whole_chars && !byte.is_ascii();
                let next = classes
                    .first()
                    .filter(|_| is_lead)
                    .map_or(state as DenseState, |class| row[class.index()]);
                if classes.iter().all(|class| row[class.index()] == next) {
                    next
                } else {
                    UNDECIDED
                }
            };
            let column: Vec<DenseState> = dfa.rows.iter().enumerate().map(entry).collect();
            let offset = cells
                .chunks(states)
                .position(|known| known == column)
                .map_or(cells.len(), |at| at * states);
            if offset == cells.len() {
                cells.extend(column);
            }
            last = Some((classes, offset));
            offset as u16
        });
        let fits = states - usize::from(FIRST_LIVE) <= MOST_SHIFTED;
        let edge = alphabet.edge().index() * states;
        let column_at = |index: usize| columns.get(index).map_or(edge, |&at| at.into());
        let words = fits
            .then(|| Box::new(core::array::from_fn(|at| word(&cells[column_at(at)..][..states]))));
        Table {
            columns,
            cells: cells.into(),
            words,
            states,
            first: dfa.starts[dfa.starts.len() - 1],
            starts: dfa.starts.into(),
            edge,
            alphabet: alphabet.clone(),
            has_whole_chars,
        }
    }

    pub(super) fn live_states(&self) -> usize {
        self.states - usize::from(FIRST_LIVE)
    }

    #[inline(always)]
    pub(super) fn is_shifted(&self) -> bool {
        self.words.is_some()
    }

    /// Whether `text` has a match, by shifts alone if they can tell.
    #[inline(always)]
    pub(super) fn by_shifts(&self, text: &[u8]) -> Option<bool> {
        let words = self.words.as_deref()?;
        let (blocks, tail) = text.as_chunks::<BLOCK>();
        let mut field = field(self.first);
        for block in blocks {
            field = shift(words, field, block);
            if field <= OTHER_FIELD {
                break;
            }
        }
        if field > OTHER_FIELD {
            field = (words[256] >> shift(words, field, tail)) as u32 % 64;
        }
        (field != OTHER_FIELD).then_some(field == MATCHED_FIELD)
    }

    /// The start of a run over the whole text.
    #[inline(always)]
    pub(super) fn begin(&self) -> Progress {
        Progress { at: 0, state: self.first }
    }

    /// The start of a run from `at` on, or from the end of the character that `at` is inside.
    pub(super) fn begin_at(&self, text: &[u8], mut at: usize) -> Progress {
        while text.get(at).is_some_and(|&byte| utf8::is_continuation(byte))
            && (self.has_whole_chars || self.alphabet.tags_chars() && utf8::is_inside(text, at))
        {
            at += 1;
        }
        Progress { at, state: self.starts[self.alphabet.read_back(text, at).0.index()] }
    }

    /// Runs on to `end`, or until the state is not live.
    #[inline(always)]
    pub(super) fn run(&self, text: &[u8], mut run: Progress, end: usize) -> Progress {
        while run.at < end && run.state >= FIRST_LIVE {
            if let Some(words) = &self.words {
                run = pass_blocks(words, &text[..end], run);
            }
            let limit = if self.words.is_some() { end.min(run.at + BLOCK) } else { end };
            let next;
            (run, next) = self.by_loads(&text[..limit], run);
            run = match next {
                UNDECIDED => self.decode(text, run, end),
                state => Progress { state, ..run },
            };
        }
        run
    }

    /// Steps to the end of `text`, or up to a byte that leads to no live state. Also gives the
    /// state that it would be in after that byte.
    #[inline(always)]
    pub(super) fn by_loads(&self, text: &[u8], run: Progress) -> (Progress, DenseState) {
        // As wide as an address, and added to the column last, so that a step waits for one load
        // alone.
        let (mut at, mut state) = (run.at, usize::from(run.state));
        while let Some(&byte) = text.get(at) {
            let column = &self.cells[usize::from(self.columns[usize::from(byte)])..];
            let next = column[state];
            if next < FIRST_LIVE {
                return (Progress { at, state: state as DenseState }, next);
            }
            state = next.into();
            at += 1;
        }
        (Progress { at, state: state as DenseState }, state as DenseState)
    }

    /// With the table of a reverse DFA: whether a match ends with `text`, if its last `most` bytes
    /// settle that.
    #[inline(always)]
    pub(super) fn backward(&self, text: &[u8], most: usize) -> Option<bool> {
        let floor = text.len().saturating_sub(most);
        let (mut at, mut state) = (text.len(), self.first);
        while at > floor && state >= FIRST_LIVE {
            let next = self.step(self.columns[usize::from(text[at - 1])].into(), state);
            (at, state) =
                if next == UNDECIDED { self.decode_back(text, at, state) } else { (at - 1, next) };
        }
        self.verdict(state, at == 0)
    }

    #[inline(always)]
    fn step(&self, column: usize, state: DenseState) -> DenseState {
        self.cells[column + usize::from(state)]
    }

    /// Whether there is a match, if `state` tells that.
    #[inline(always)]
    pub(super) fn verdict(&self, state: DenseState, has_ended: bool) -> Option<bool> {
        let state = if has_ended { self.step(self.edge, state) } else { state };
        (state <= DEAD).then_some(state == MATCHED)
    }

    /// Steps a symbol at a time, for as long as the text is not ASCII.
    #[inline(always)]
    fn decode(&self, text: &[u8], mut run: Progress, end: usize) -> Progress {
        loop {
            let (class, width) = self.alphabet.read(text, run.at);
            run = Progress {
                at: run.at + width,
                state: self.step(class.index() * self.states, run.state),
            };
            if run.at >= end || run.state < FIRST_LIVE || text[run.at].is_ascii() {
                return run;
            }
        }
    }

    #[inline(never)]
    fn decode_back(&self, text: &[u8], at: usize, state: DenseState) -> (usize, DenseState) {
        // With whole characters, the continuation bytes have been passed already.
        let (class, width) = match self.has_whole_chars {
            true => (self.alphabet.read(text, at - 1).0, 1),
            false => self.alphabet.read_back(text, at),
        };
        (at - width, self.step(class.index() * self.states, state))
    }

    pub(super) fn heap_bytes(&self) -> usize {
        self.cells.len()
            + self.starts.len()
            + self.words.as_ref().map_or(0, |words| size_of_val(&**words))
    }
}

/// The shift that stands for `state`.
#[inline(always)]
fn field(state: DenseState) -> u32 {
    FIELD * u32::from(if state < FIRST_LIVE { state.min(2) } else { state - 1 })
}

/// A column as one word.
fn word(column: &[DenseState]) -> u64 {
    (0..).zip(column).fold(0, |word, (state, &next)| word | u64::from(field(next)) << field(state))
}

/// The field after `bytes`.
#[inline(always)]
fn shift(words: &[u64; 257], field: u32, bytes: &[u8]) -> u32 {
    // A shift minds only the low six bits, so the other fields need not be cleared on the way.
    let step = |field: u32, &byte: &u8| words[usize::from(byte)].wrapping_shr(field) as u32;
    bytes.iter().fold(field, step) % 64
}

/// Passes whole blocks of `text` for as long as the state stays live.
#[inline(always)]
fn pass_blocks(words: &[u64; 257], text: &[u8], run: Progress) -> Progress {
    let (mut at, mut before) = (run.at, field(run.state));
    for block in text[at..].as_chunks::<BLOCK>().0 {
        let after = shift(words, before, block);
        if after <= OTHER_FIELD {
            break;
        }
        before = after;
        at += BLOCK;
    }
    Progress { at, state: (before / FIELD) as DenseState + 1 }
}
