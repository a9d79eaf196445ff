//! Classes by the bytes at and after a position, so that a scan by bytes need not decode.
//!
//! The first byte of a character gives its class, and each later byte gives [`Alphabet::inner`].
//! Invalid UTF-8 gives [`Alphabet::undecided`] no later than at the last byte before it. So a scan
//! that has met no such entry since the start of a character has read what [`Alphabet::read`]
//! would.

use alloc::boxed::Box;

use hashbrown::HashMap;

use super::utf8::is_continuation;
use super::{Alphabet, ClassId};
use crate::trace::{self, Path};

/// A byte for each value of two bytes.
type Square = [[u8; 256]; 256];

fn square(entry: u8) -> Box<Square> {
    vec![[entry; 256]; 256].into_boxed_slice().try_into().expect("it has 256 rows")
}

fn greatest(table: &Square) -> ClassId {
    ClassId(table.as_flattened().iter().fold(0, |greatest, &class| class.max(greatest)).into())
}

/// Decides characters of up to two bytes.
pub(crate) struct ByPair {
    table: Box<Square>,
    greatest: ClassId,
}

impl ByPair {
    pub(super) const BYTES: usize = size_of::<Square>();

    pub(super) fn new(alphabet: &Alphabet) -> ByPair {
        trace::note(Path::WideTables);
        let mut table = square(alphabet.undecided().0 as u8);
        for (second, row) in (0..=0xFF).zip(&mut *table) {
            if is_continuation(second) {
                // After any other byte it stands alone or is part of a longer character.
                for first in 0xC2..=0xDF {
                    row[usize::from(first)] = alphabet.read(&[first, second], 0).0.0 as u8;
                }
            } else {
                let ascii = row[..0x80].iter_mut().zip(alphabet.by_byte());
                ascii.for_each(|(entry, class)| *entry = class.0 as u8);
                row[0x80..0xC0].fill(alphabet.inner().0 as u8);
            }
        }
        ByPair { greatest: greatest(&table), table }
    }

    #[inline(always)]
    pub(crate) fn get(&self, pair: [u8; 2]) -> ClassId {
        ClassId(self.table.as_flattened()[usize::from(u16::from_le_bytes(pair))].into())
    }

    /// A bound on what [`ByPair::get`] gives. Unchecked loads rely on it.
    pub(crate) fn greatest(&self) -> ClassId {
        self.greatest
    }
}

/// Decides characters of up to three bytes. The first two choose a row, and the third an entry in
/// it.
pub(crate) struct ByTriple {
    row_of: Box<Square>,
    rows: Box<Square>,
    greatest: ClassId,
}

impl ByTriple {
    pub(super) const BYTES: usize = 2 * size_of::<Square>();

    pub(super) fn new(alphabet: &Alphabet) -> ByTriple {
        trace::note(Path::WideTables);
        let (undecided, inner) = (alphabet.undecided(), alphabet.inner());
        // Row 0 is all undecided. It also serves where no row is left.
        let (mut row_of, mut rows) = (square(0), square(undecided.0 as u8));
        let mut numbers: HashMap<([ClassId; 64], ClassId), u8> = HashMap::new();
        // The row with these entries for a third byte that is a continuation, and this one for the
        // rest.
        let mut row = |continued: [ClassId; 64], otherwise: ClassId| {
            let Ok(next) = u8::try_from(numbers.len() + 1) else {
                return numbers.get(&(continued, otherwise)).copied().unwrap_or(0);
            };
            *numbers.entry((continued, otherwise)).or_insert_with(|| {
                let entries = &mut rows[usize::from(next)];
                entries.fill(otherwise.0 as u8);
                entries[0x80..0xC0].copy_from_slice(&continued.map(|class| class.0 as u8));
                next
            })
        };
        let before_a_start: [u8; 0xC0] = core::array::from_fn(|first| {
            let class = if first < 0x80 { alphabet.by_byte()[first] } else { inner };
            row([class; 64], class)
        });
        let last_but_one = row([undecided; 64], inner);
        for (second, entries) in (0..=0xFF).zip(&mut *row_of) {
            match is_continuation(second) {
                true => entries[0x80..0xC0].fill(last_but_one),
                false => entries[..0xC0].copy_from_slice(&before_a_start),
            }
        }
        let mut of_pair: HashMap<ClassId, u8> = HashMap::new();
        for scalar in 0x80..0x800 {
            let class = alphabet.partition().class_of(scalar);
            let number = *of_pair.entry(class).or_insert_with(|| row([undecided; 64], class));
            row_of[0x80 | scalar as usize & 63][0xC0 | scalar as usize >> 6] = number;
        }
        // From the top down, since the scripts of East Asia are the ones that are most often
        // searched.
        for block in (0x800 / 64..0xD800 / 64).chain(0xE000 / 64..0x1_0000 / 64).rev() {
            let mut classes = [undecided; 64];
            alphabet.partition().fill(64 * block as u32, &mut classes);
            row_of[0x80 | block & 63][0xE0 | block >> 6] = row(classes, undecided);
        }
        ByTriple { row_of, greatest: greatest(&rows), rows }
    }

    /// The look-up of the first three of four bytes. It holds the tables' addresses by value, and
    /// one load gives it all the bytes.
    #[inline(always)]
    pub(crate) fn reader(&self) -> impl Fn([u8; 4]) -> ClassId {
        let (row_of, rows) = (self.row_of.as_flattened(), &*self.rows);
        move |bytes| {
            let bytes = u32::from_le_bytes(bytes);
            let row = row_of[usize::from(bytes as u16)];
            ClassId(rows[usize::from(row)][usize::from((bytes >> 16) as u8)].into())
        }
    }

    /// A bound on what [`ByTriple::reader`] gives. Unchecked loads rely on it.
    pub(crate) fn greatest(&self) -> ClassId {
        self.greatest
    }
}
