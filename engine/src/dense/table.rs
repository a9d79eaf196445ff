//! A dense DFA's transitions by byte, and the loops that run them.
//!
//! The table has a column for each class, and a step is one load. A byte beyond ASCII has a column
//! too, so that a character is decoded only where that matters. In a `str`, the first byte of a
//! character mostly tells its transition, and the others then change nothing.

use alloc::boxed::Box;
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::hint::select_unpredictable;

use super::cell::{Cell, State};
use super::explore::Explored;
use crate::alphabet::{Alphabet, ByteSet, ClassId, Unit, utf8};
use crate::costs::{TABLE_REACH, TABLE_STREAK};
use crate::sort;

/// A forward scan in progress. `state` has read every symbol whose first byte is before `at`.
#[derive(Clone, Copy)]
pub(super) struct Run {
    pub(super) at: usize,
    pub(super) state: State,
    /// No live thread started before this.
    pub(super) origin: usize,
}

/// A backward scan in progress. With whole characters, each position may be short by the rest of one.
pub(super) struct BackRun {
    /// `state` has read the text from here on.
    at: usize,
    state: usize,
    /// No live thread began after this.
    pub(super) origin: usize,
    /// The start of the best match so far, and the flags of the cell that showed it.
    pub(super) start: usize,
    flags: u8,
}

impl BackRun {
    #[inline(always)]
    pub(super) fn has(&self, flags: u8) -> bool {
        self.flags & flags != 0
    }

    #[inline(always)]
    fn take(&mut self, cell: &Cell, width: usize) {
        self.start = select_unpredictable(cell.has(Cell::MATCH), self.at, self.start);
        self.flags = select_unpredictable(cell.has(Cell::MATCH), cell.flags, self.flags);
        self.origin = select_unpredictable(cell.has(Cell::MARK), self.at, self.origin);
        (self.state, self.at) = (cell.next.into(), self.at - width);
    }
}

/// A scan has gone further than the table reaches.
pub(super) struct OutOfReach;

pub(super) struct Table {
    /// Where each byte's column starts in `cells`. The classes' columns come first.
    columns: [u16; 256],
    cells: Box<[Cell]>,
    states: usize,
    /// The state in which a search starts at the edge of the text.
    first: State,
    /// The same after each class. It is empty if that is always `first`.
    starts: Box<[State]>,
    /// Where the column for the edge of the text starts.
    edge: usize,
    alphabet: Arc<Alphabet>,
    /// The text is valid UTF-8 and is read by characters, so a continuation byte changes no state.
    has_whole_chars: bool,
}

impl Table {
    pub(super) fn new(dfa: &Explored, alphabet: &Arc<Alphabet>, is_utf8: bool) -> Table {
        let states = dfa.rows.len();
        let has_whole_chars = is_utf8 && alphabet.unit() == Unit::Char;
        let column = |class: ClassId| dfa.rows.iter().map(move |row| row[class.index()]);
        let mut cells: Vec<Cell> = alphabet.classes().flat_map(column).collect();
        let beyond_ascii = alphabet.classes_beyond_ascii();
        // For the last byte that is not a class by itself: the classes that it may be of, and its
        // column.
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
            let is_lead = has_whole_chars && !byte.is_ascii();
            let cell = |(state, row): (State, &Vec<Cell>)| byte_cell(state, row, &classes, is_lead);
            let column: Vec<Cell> = (0..=State::MAX).zip(&dfa.rows).map(cell).collect();
            let known = cells.chunks(states).position(|known| known == column);
            let offset = known.map_or(cells.len(), |place| place * states);
            if known.is_none() {
                cells.extend(column);
            }
            last = Some((classes, offset));
            offset as u16
        });
        let first = dfa.starts[alphabet.edge().index()];
        let minds_context = dfa.starts.iter().any(|&start| start != first);
        Table {
            columns,
            cells: cells.into(),
            states,
            first,
            starts: if minds_context { dfa.starts[..].into() } else { Box::default() },
            edge: alphabet.edge().index() * states,
            alphabet: alphabet.clone(),
            has_whole_chars,
        }
    }

    pub(super) fn states(&self) -> usize {
        self.states
    }

    /// Each state's transition on `byte`, or without one at the end of the text.
    pub(super) fn column(&self, byte: Option<u8>) -> &[Cell] {
        let start = byte.map_or(self.edge, |byte| self.columns[usize::from(byte)].into());
        &self.cells[start..][..self.states]
    }

    /// The bytes on which some start state has a transition that is not `idle`.
    pub(super) fn first_bytes(&self, idle: impl Fn(Cell) -> bool) -> ByteSet {
        let starts = || self.starts.iter().chain([&self.first]);
        let moves = |&byte: &u8| starts().any(|&start| !idle(*self.by_byte(start.into(), byte)));
        (0..=u8::MAX).filter(moves).collect()
    }

    /// Whether `cell` does nothing but lead to a start state.
    pub(super) fn is_start(&self, cell: Cell) -> bool {
        !cell.has(Cell::MATCH | Cell::DEAD | Cell::BLANK)
            && (cell.next == self.first || self.starts.contains(&cell.next))
    }

    /// Whether some state loops on nearly all of a usual text, as in `.*` or `[^"]*`.
    pub(super) fn has_wide_loop(&self) -> bool {
        let stays = |state: usize, byte: u8| {
            let cell = self.by_byte(state, byte);
            usize::from(cell.next) == state && !cell.has(Cell::DEAD | Cell::BLANK)
        };
        (0..self.states).any(|state| (b' '..=b'~').filter(|&it| !stays(state, it)).count() < 16)
    }

    /// Each column once.
    pub(super) fn columns(&self) -> impl Iterator<Item = &[Cell]> {
        self.cells.chunks(self.states)
    }

    #[inline(always)]
    fn by_byte(&self, state: usize, byte: u8) -> &Cell {
        // The state is added last, so that a step waits for one load alone.
        &self.cells[usize::from(self.columns[usize::from(byte)])..][state]
    }

    #[inline(always)]
    fn by_class(&self, state: State, class: ClassId) -> Cell {
        self.cells[class.index() * self.states + usize::from(state)]
    }

    /// The start of a forward scan from `at`, which is not inside a symbol.
    #[inline(always)]
    pub(super) fn begin(&self, text: &[u8], at: usize) -> Run {
        let state = match self.starts.is_empty() || at == 0 {
            true => self.first,
            false => self.starts[self.alphabet.read_back(text, at).0.index()],
        };
        Run { at, state, origin: at }
    }

    /// The first position from `at` on where a scan can begin.
    #[inline(always)]
    pub(super) fn symbol_start(&self, text: &[u8], mut at: usize) -> usize {
        let tests_chars = self.alphabet.has_near_looks() && self.alphabet.unit() == Unit::Char;
        while text.get(at).is_some_and(|&byte| utf8::is_continuation(byte))
            && (self.has_whole_chars || tests_chars && utf8::is_inside(text, at))
        {
            at += 1;
        }
        at
    }

    /// Takes `run` up to the first symbol whose transition matches, is dead, or leads to an idle
    /// state at `until` or later. Gives that transition, and how far it moves on.
    #[inline(always)]
    pub(super) fn run_until(
        &self,
        run: &mut Run,
        text: &[u8],
        limit: usize,
        until: usize,
    ) -> Result<(Cell, usize), OutOfReach> {
        // As wide as an address, so that a step need not widen it.
        let mut state = usize::from(run.state);
        let (within, mut streak) = (&text[..limit], 0);
        while let Some(&byte) = within.get(run.at) {
            let cell = self.by_byte(state, byte);
            let idle = select_unpredictable(run.at + 1 >= until, Cell::IDLE, 0);
            if cell.has(Cell::MATCH | Cell::DEAD | Cell::BLANK | idle) {
                run.state = state as State;
                return if cell.has(Cell::BLANK) { self.decode(run, text) } else { Ok((*cell, 1)) };
            }
            streak = select_unpredictable(usize::from(cell.next) == state, streak + 1, 0);
            if streak >= TABLE_STREAK {
                // No step of a loop in one state need wait for the last.
                let repeats = |&&byte: &&u8| self.by_byte(state, byte) == cell;
                run.at += within[run.at + 1..].iter().take_while(repeats).count();
            }
            run.origin = select_unpredictable(cell.has(Cell::MARK), run.at, run.origin);
            state = cell.next.into();
            run.at += 1;
        }
        let cell = self.cells[self.edge + state];
        if run.at < text.len() || cell.has(Cell::BLANK) { Err(OutOfReach) } else { Ok((cell, 0)) }
    }

    #[inline(always)]
    fn decode(&self, run: &Run, text: &[u8]) -> Result<(Cell, usize), OutOfReach> {
        let (class, width) = self.alphabet.read(text, run.at);
        let cell = self.by_class(run.state, class);
        if cell.has(Cell::BLANK) { Err(OutOfReach) } else { Ok((cell, width)) }
    }

    /// With the table of a reverse DFA: the least position, no lower than `floor`, at which a match
    /// that ends at `end` starts. If `any_will_do`, it need not be the least.
    #[inline(always)]
    pub(super) fn scan_back(
        &self,
        text: &[u8],
        floor: usize,
        end: usize,
        any_will_do: bool,
    ) -> Result<Option<usize>, OutOfReach> {
        let mut run = self.begin_back(text, end);
        self.run_back(&mut run, text, floor, 0, any_will_do)?;
        Ok(run.has(Cell::MATCH).then(|| self.symbol_start(text, run.start)))
    }

    /// The start of a backward scan from `end`.
    #[inline(always)]
    pub(super) fn begin_back(&self, text: &[u8], end: usize) -> BackRun {
        let state = match self.starts.is_empty() || end == text.len() {
            true => self.first,
            false => self.starts[self.alphabet.read(text, end).0.index()],
        };
        BackRun { at: end, state: state.into(), origin: end, start: end, flags: 0 }
    }

    /// Takes `run` back until it is over, or its origin is before `until`.
    #[inline(always)]
    pub(super) fn run_back(
        &self,
        run: &mut BackRun,
        text: &[u8],
        floor: usize,
        until: usize,
        any_will_do: bool,
    ) -> Result<(), OutOfReach> {
        let stops = Cell::BLANK | Cell::DEAD | if any_will_do { Cell::MATCH } else { 0 };
        let limit = floor.max(run.at.saturating_sub(TABLE_REACH));
        loop {
            for &byte in text[limit.min(run.at)..run.at].iter().rev() {
                let cell = self.by_byte(run.state, byte);
                if cell.has(stops) && !cell.has(Cell::BLANK) {
                    run.take(cell, 1);
                    return Ok(());
                }
                if cell.has(stops) || run.origin < until {
                    break;
                }
                run.take(cell, 1);
            }
            if self.has_whole_chars {
                run.at = self.symbol_start(text, run.at);
            }
            let (at, (class, width)) = (run.at, self.alphabet.read_back(text, run.at));
            let cell = self.by_class(run.state as State, class);
            if cell.has(Cell::BLANK) || at <= limit && limit > floor || run.origin < until {
                return Err(OutOfReach);
            }
            run.take(&cell, width);
            if cell.has(stops) || at == floor || at - floor < width {
                return Ok(());
            }
        }
    }

    pub(super) fn heap_bytes(&self) -> usize {
        size_of_val(&*self.cells) + self.starts.len()
    }
}

/// The transition from `state`, which has this `row`, on a byte that may be a part of a symbol of
/// any of the `classes`. If it `is_lead`, it is known to begin a character, and to stand for it.
fn byte_cell(state: State, row: &[Cell], classes: &[ClassId], is_lead: bool) -> Cell {
    let Some((first, others)) = classes.split_first() else { return Cell::to(state) };
    let cell = row[first.index()];
    // Bytes that may or may not form one character can be passed only if none does anything.
    let is_inert = cell.next == state && !cell.has(!(Cell::MARK | Cell::IDLE));
    match others.iter().all(|class| row[class.index()] == cell) {
        // No prefilter may take over, and no origin may lie, inside the character.
        true if is_lead => Cell { flags: cell.flags & !Cell::IDLE, ..cell },
        true if is_inert && (cell.has(Cell::IDLE) || !cell.has(Cell::MARK)) => Cell::to(state),
        _ => Cell::UNDECIDED,
    }
}
