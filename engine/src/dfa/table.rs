//! The transition table: one flat array with a row for each state and a column for each class.
//!
//! A state's id is the offset of its row in bytes, so that a step is a single load. The loads are
//! unchecked, and rest on this invariant: a whole row lies in the array at the offset that any of
//! its entries names, and the array never shrinks. A [`Row`] from outside is checked on the way in,
//! so one from another table, or from before a clear, gives a panic or a wrong state and no more.
#![allow(unsafe_code)]

use alloc::vec::Vec;

use crate::alphabet::{Alphabet, ByPair, ByTriple, ClassId};

/// An entry has its flags from this bit on.
const FLAG_SHIFT: u32 = 26;

/// Ids must stay clear of the flags, with room for the row that crosses the limit.
pub(crate) const LARGEST_CACHE: usize = Flags::UNKNOWN.0 as usize - (1 << 20);

/// A DFA state.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Row(u32);

impl Row {
    /// The rows of [marked](crate::nfa::Threads::marked) states begin at odd entries, so that the
    /// id tells without a look-up.
    pub(super) const MARK: u32 = 4;

    #[inline(always)]
    pub(crate) fn is_marked(self) -> bool {
        self.0 & Row::MARK != 0
    }

    /// The index of the entry for `class`.
    #[inline(always)]
    pub(crate) fn slot(self, class: ClassId) -> usize {
        self.0 as usize / 4 + class.index()
    }
}

/// A transition: the next state, and flags above it. One without flags needs no attention.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Entry(u32);

/// A set of an [`Entry`]'s flags.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Flags(pub(super) u32);

impl Flags {
    pub(super) const NONE: Flags = Flags(0);
    /// A match ended just before this symbol.
    pub(crate) const MATCH: Flags = Flags(1 << 31);
    /// No thread goes on.
    pub(crate) const DEAD: Flags = Flags(1 << 30);
    /// The match started at the scan's origin.
    pub(super) const FROM_ORIGIN: Flags = Flags(1 << 29);
    /// The match is empty.
    pub(super) const EMPTY: Flags = Flags(1 << 28);
    /// With `DEAD`: the state is where a new search from here would be after this symbol.
    pub(super) const RESUMES: Flags = Flags(1 << 27);
    /// The transition has not been computed, or the byte does not decide its class.
    pub(super) const UNKNOWN: Flags = Flags(1 << FLAG_SHIFT);
    pub(super) const ALL: Flags = Flags(!0 << FLAG_SHIFT);

    pub(super) const fn union(self, other: Flags) -> Flags {
        Flags(self.0 | other.0)
    }
}

impl Entry {
    pub(super) const UNKNOWN: Entry = Entry(Flags::UNKNOWN.0);

    pub(super) fn new(next: Row, flags: Flags) -> Entry {
        Entry(next.0 | flags.0 & Flags::ALL.0)
    }

    #[inline(always)]
    pub(crate) fn next(self) -> Row {
        Row(self.0 & !Flags::ALL.0)
    }

    #[inline(always)]
    pub(super) fn flags(self) -> Flags {
        Flags(self.0 & Flags::ALL.0)
    }

    #[inline(always)]
    pub(crate) fn has(self, flags: Flags) -> bool {
        self.0 & flags.0 != 0
    }

    /// The next state, if there are no flags and it is not below `floor`: one test for both.
    #[inline(always)]
    pub(super) fn plain(self, floor: Row) -> Option<Row> {
        (self.0.wrapping_sub(floor.0) < Flags::UNKNOWN.0 - floor.0).then_some(Row(self.0))
    }
}

/// How many bytes the lanes read to tell the class at a position.
#[derive(Clone, Copy)]
pub(super) enum Reading<'a> {
    Bytes,
    Pairs(&'a ByPair),
    Triples(&'a ByTriple),
}

pub(super) struct Table {
    entries: Vec<Entry>,
    /// How many entries are in use.
    len: usize,
    /// Each byte's column, as an offset in bytes.
    columns: [u16; 256],
    /// The entries of a row. After the classes come three more: one for bytes that do not decide
    /// their class, one that loops for the later bytes of a character, and one that holds the
    /// state's number.
    width: usize,
}

impl Table {
    /// A table with room for `rows` rows, of which it already has the first.
    pub(super) fn new(alphabet: &Alphabet, rows: usize) -> Table {
        let width = alphabet.len() + 3;
        // Unchecked loads add these columns to a row, so each must lie within one.
        let is_in_a_row = |class: &ClassId| class.index() < width && class.0 <= u16::MAX / 4;
        assert!(alphabet.by_byte().iter().all(is_in_a_row), "a column beyond the end of a row");
        let columns = alphabet.by_byte().map(|class| class.0 * 4);
        let entries = Vec::with_capacity(rows * (width + 1));
        let mut table = Table { entries, len: 0, columns, width };
        table.add_row(0, false, 0);
        table
    }

    /// Adds a row of unknown transitions. The array grows no further than `limit` bytes unless it
    /// must.
    pub(super) fn add_row(&mut self, number: usize, marked: bool, limit: usize) -> Row {
        let start = self.len + usize::from(self.len % 2 != usize::from(marked));
        self.len = start + self.width;
        assert!(self.len * 4 < Flags::UNKNOWN.0 as usize && number <= start);
        if self.len > self.entries.capacity() {
            let wanted = (self.len + self.len / 4).min(limit / 4).max(self.len + self.width);
            self.entries.reserve_exact(wanted - self.entries.len());
        }
        let reused = self.entries.len().clamp(start, self.len);
        self.entries.resize(self.entries.len().max(self.len), Entry::UNKNOWN);
        self.entries[start..reused].fill(Entry::UNKNOWN);
        self.entries[self.len - 2] = Entry(start as u32 * 4);
        // Read as a transition, a number is still the offset of some row's worth of entries.
        self.entries[self.len - 1] = Entry(number as u32 * 4);
        Row(start as u32 * 4)
    }

    /// Forgets every row but the first, and all of that one's transitions.
    pub(super) fn clear(&mut self) {
        self.len = 0;
        self.add_row(0, false, 0);
    }

    pub(super) fn bytes(&self) -> usize {
        self.len * 4
    }

    pub(super) fn heap_bytes(&self) -> usize {
        self.entries.capacity() * 4
    }

    /// The number that `row` was added with.
    #[inline]
    pub(super) fn number(&self, row: Row) -> usize {
        self.entries[row.0 as usize / 4 + self.width - 1].0 as usize / 4
    }

    #[inline(always)]
    pub(super) fn get(&self, row: Row, class: ClassId) -> Entry {
        self.entries[row.slot(class)]
    }

    pub(super) fn set(&mut self, row: Row, class: ClassId, entry: Entry) {
        self.check(entry.next());
        self.entries[row.slot(class)] = entry;
    }

    /// Panics unless a whole row lies in the array at the offset of `row`.
    #[inline(always)]
    fn check(&self, row: Row) {
        assert!(row.0 as usize / 4 + self.width <= self.entries.len(), "a row of another table");
    }

    #[inline(always)]
    pub(super) fn walker(&self, row: Row) -> Walker<'_> {
        self.check(row);
        Walker { entries: &self.entries, columns: &self.columns, row }
    }

    /// Steps `LANES` stretches of `text`, each `LEN` long, side by side from the given states, and
    /// writes each transition to `trace`. Flags are ignored, so nothing interrupts the loop, and
    /// the lanes' loads overlap in time. It needs three more bytes of text unless it reads bytes.
    #[inline(never)]
    pub(super) fn follow_lanes<const LANES: usize, const LEN: usize>(
        &self,
        rows: [Row; LANES],
        text: &[u8],
        reading: Reading<'_>,
        trace: &mut Trace,
    ) {
        rows.into_iter().for_each(|row| self.check(row));
        let table = self.walker(rows[0]);
        let trace = &mut trace.0[..LANES * LEN];
        // As wide as an address, so that a step need not widen them.
        let mut rows = rows.map(|row| row.0 as usize);
        macro_rules! run {
            (|$at:ident| $column:expr) => {
                for at in 0..LEN {
                    for (lane, row) in rows.iter_mut().enumerate() {
                        let $at = lane * LEN + at;
                        // SAFETY: the column is within a row, and `row` was checked or is an
                        // entry's.
                        let entry = unsafe { table.load($column, *row) };
                        (trace[$at], *row) = (entry.0, entry.next().0 as usize);
                    }
                }
            };
        }
        match reading {
            Reading::Pairs(by_pair) => {
                assert!(by_pair.greatest().index() < self.width, "pairs of another alphabet");
                let text = &text[..LANES * LEN + 1];
                run!(|at| table.column(by_pair.get([text[at], text[at + 1]]).index() * 4));
            }
            Reading::Triples(by_triple) => {
                assert!(by_triple.greatest().index() < self.width, "triples of another alphabet");
                let (text, class_of) = (&text[..LANES * LEN + 3], by_triple.reader());
                let bytes = |at: usize| text[at..].first_chunk().copied().unwrap_or_default();
                run!(|at| table.column(class_of(bytes(at)).index() * 4));
            }
            // Enough steps to pay for adding each column to the table's address beforehand.
            Reading::Bytes if LEN > 256 => {
                let text = &text[..LANES * LEN];
                let columns =
                    self.columns.map(|at| table.entries.as_ptr().wrapping_byte_add(at.into()));
                run!(|at| columns[usize::from(text[at])]);
            }
            Reading::Bytes => {
                let text = &text[..LANES * LEN];
                run!(|at| table.column(self.columns[usize::from(text[at])].into()));
            }
        }
        // Only the first lane is known to start in the right state.
        for lane in 1..LANES {
            trace[lane * LEN] = Entry::new(Entry(trace[lane * LEN]).next(), Flags::UNKNOWN).0;
        }
    }
}

/// A state together with its table, which can only move along that table's transitions. It holds
/// the table's address by value, so that the inner loop does not load it again and again.
#[derive(Clone, Copy)]
pub(super) struct Walker<'t> {
    entries: &'t [Entry],
    columns: &'t [u16; 256],
    row: Row,
}

impl Walker<'_> {
    #[inline(always)]
    pub(super) fn row(self) -> Row {
        self.row
    }

    /// The index of the entry for `byte`.
    #[inline(always)]
    pub(super) fn slot(self, byte: u8) -> usize {
        (self.row.0 as usize + usize::from(self.columns[usize::from(byte)])) / 4
    }

    /// The transition on `byte`.
    #[inline(always)]
    pub(super) fn peek(self, byte: u8) -> Entry {
        let column = self.column(self.columns[usize::from(byte)].into());
        // SAFETY: the column is this table's, and the row was checked or is an entry's.
        unsafe { self.load(column, self.row.0 as usize) }
    }

    /// The state after `byte`, if that transition is [plain](Entry::plain).
    #[inline(always)]
    pub(super) fn after_plain(self, byte: u8, floor: Row) -> Option<Self> {
        self.peek(byte).plain(floor).map(|row| Walker { row, ..self })
    }

    /// The transition on `byte`, and the state after it.
    #[inline(always)]
    pub(super) fn after(self, byte: u8) -> (Entry, Self) {
        let entry = self.peek(byte);
        (entry, Walker { row: entry.next(), ..self })
    }

    /// # Safety
    /// `column` must be an entry of this table's first row, and `row` the offset of one of its
    /// rows.
    #[inline(always)]
    unsafe fn load(self, column: *const Entry, row: usize) -> Entry {
        debug_assert!(self.entries.as_ptr_range().contains(&column.wrapping_byte_add(row)));
        // SAFETY: by the module's invariant, a whole row lies in the array at any row's offset.
        unsafe { *column.byte_add(row) }
    }

    /// The first row's entry in the column at `offset`.
    #[inline(always)]
    fn column(self, offset: usize) -> *const Entry {
        opaque(self.entries.as_ptr().wrapping_byte_add(offset))
    }
}

/// The transitions that lanes took, one for each byte of a window.
#[derive(Default)]
pub(super) struct Trace(Vec<u32>);

impl Trace {
    pub(super) fn grow(&mut self, len: usize) {
        self.0.resize(self.0.len().max(len), 0);
    }

    pub(super) fn heap_bytes(&self) -> usize {
        self.0.capacity() * size_of::<u32>()
    }

    #[inline(always)]
    pub(super) fn get(&self, at: usize) -> Entry {
        Entry(self.0[at])
    }

    pub(super) fn blocks(&self) -> &[[u32; 64]] {
        self.0.as_chunks().0
    }
}

/// Hides how `pointer` was computed. The compiler would otherwise add the column to the state
/// rather than to the table, which puts the addition between one load and the next.
#[inline(always)]
#[allow(unused_mut, clippy::pointers_in_nomem_asm_block)]
fn opaque(mut pointer: *const Entry) -> *const Entry {
    #[cfg(all(any(target_arch = "x86_64", target_arch = "aarch64"), not(miri)))]
    // SAFETY: the assembly is empty, so it returns its input and touches nothing.
    unsafe {
        core::arch::asm!("/* {0} */", inout(reg) pointer, options(pure, nomem, nostack, preserves_flags));
    }
    pointer
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::alphabet::{Assertions, ByteSet, Lines, Set, Unit};

    /// An alphabet that tells this many letters apart.
    fn alphabet(letters: u8) -> Alphabet {
        let set = |letter: u8| Set::Bytes(ByteSet::single(b'a' + letter));
        let sets: Vec<Set> = (0..letters).map(set).collect();
        let lines = Lines { terminator: b'\n', separate: false, absorb_cr: false };
        Alphabet::new(&sets, Assertions::default(), lines, Unit::Char, 256).unwrap()
    }

    #[test]
    #[should_panic = "another table"]
    fn a_row_of_a_larger_table_is_refused() {
        let row = Table::new(&alphabet(1), 2).add_row(1, false, 0);
        Table::new(&alphabet(1), 2).walker(row);
    }

    #[test]
    #[should_panic = "another alphabet"]
    fn pairs_of_a_wider_alphabet_are_refused() {
        let (wide, mut trace) = (alphabet(26), Trace(vec![0; 8]));
        let table = Table::new(&alphabet(1), 2);
        table.follow_lanes::<1, 8>(
            [Row::default()],
            &[b'z'; 9],
            Reading::Pairs(wide.by_pair(true).unwrap()),
            &mut trace,
        );
    }
}
