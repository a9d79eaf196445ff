//! State acceleration: a state that loops on most bytes is left by a vector scan for the others,
//! its exits.
//!
//! In `"[^"]*"` the state inside the quotes has one exit, `"`. A character beyond ASCII is told by
//! its first byte: that is an exit if any character that starts with it may leave the state. So is
//! whatever is not valid UTF-8, and a transition that is not known yet.

use core::ops::Range;

use super::table::Table;
use super::{Dfa, Entry, Flags, Row};
use crate::alphabet::{Alphabet, ByteSet, Unit, utf8};
use crate::trace::{self, Path};
use crate::vector::{Cpu, FewBytes, Hits, Nibbles, Probes, Unusual};

/// The scan for the bytes that leave a state.
pub(super) enum Exits {
    Kernel(Probes<Nibbles, 1>),
    Few(FewBytes),
    /// The state loops on some characters beyond ASCII. An exit may then be found at any byte of a
    /// symbol.
    AmongChars(Unusual),
}

impl Exits {
    /// For the symbols on which `row` has any other transition than `looping`.
    #[cold]
    fn new(table: &Table, row: Row, looping: Entry, alphabet: &Alphabet, cpu: Cpu) -> Exits {
        let leaves = |&byte: &u8| table.walker(row).peek(byte) != looping;
        let bytes: ByteSet = (0..=255).filter(leaves).collect();
        if alphabet.unit() == Unit::Char && cpu.has_vectors() {
            let (mut staying, mut leaving) = (ByteSet::EMPTY, ByteSet::EMPTY);
            for (class, &first_bytes) in alphabet.classes().zip(alphabet.first_bytes()) {
                *(if table.get(row, class) == looping { &mut staying } else { &mut leaving }) |=
                    first_bytes;
            }
            if !(staying & !leaving).is_empty() {
                return Exits::AmongChars(Unusual::new(bytes & ByteSet::ASCII | leaving));
            }
        }
        match FewBytes::new(bytes).filter(|_| !cpu.has_vectors()) {
            Some(few) => Exits::Few(few),
            None => Exits::Kernel(Probes([(0, Nibbles::around(bytes))])),
        }
    }

    #[inline(always)]
    fn scan(&self, cpu: Cpu, text: &[u8], from: usize) -> Hits {
        match self {
            Exits::Kernel(kernel) => cpu.scan(kernel, text, from),
            Exits::Few(bytes) => Hits::of(bytes.find(&text[from..]).map(|len| from + len)),
            Exits::AmongChars(kernel) => match from.checked_sub(Unusual::BEHIND) {
                Some(before) => {
                    let hits = cpu.scan(kernel, text, before);
                    Hits { base: hits.base + Unusual::BEHIND, ..hits }
                }
                None => Hits::of(Some(from).filter(|&from| from < text.len())),
            },
        }
    }

    /// The start of a symbol from `at` to `limit`, before which there is no exit.
    #[inline(always)]
    fn before_first(&self, cpu: Cpu, text: &[u8], at: usize, limit: usize) -> usize {
        let exit = self.scan(cpu, &text[..limit], at).positions().next().unwrap_or(limit);
        match self {
            Exits::Kernel(_) | Exits::Few(_) => exit,
            Exits::AmongChars(_) if utf8::is_continuation(text[at]) => at,
            Exits::AmongChars(_) if text[exit.saturating_sub(1)].is_ascii() => exit,
            // The last character before the exit may be cut short.
            Exits::AmongChars(_) => {
                (at..exit).rfind(|&start| !utf8::is_continuation(text[start])).unwrap_or(at)
            }
        }
    }

    /// The start of a symbol in `text` from `floor` on, after which there is no exit. The symbol
    /// before it is none either, unless that start is the end of the text.
    fn well_after_last(&self, cpu: Cpu, text: &[u8], floor: usize) -> usize {
        let is_among_chars = matches!(self, Exits::AmongChars(_));
        if is_among_chars && !matches!(utf8::decode_last(text), Some((_, _, 0))) {
            return text.len();
        }
        // Past the rest of the exit's character, and then past one more.
        let scan = |within: Range<usize>| self.scan(cpu, &text[..within.end], within.start);
        let after_last = Hits::last_in(floor..text.len(), scan).map_or(floor, |exit| exit + 1);
        let least = after_last + 2 * utf8::LONGEST;
        let starts_symbol = |&at: &usize| !is_among_chars || !utf8::is_continuation(text[at]);
        (least..text.len()).find(starts_symbol).unwrap_or(text.len())
    }
}

impl Dfa {
    /// The first position from `at` on at which the DFA may leave `row`. It lies before `limit` or
    /// at it.
    #[inline(never)]
    pub(super) fn skip_ahead(&mut self, row: Row, text: &[u8], at: usize, limit: usize) -> usize {
        // Entering a marked state is an event each time, even from itself.
        if row.is_marked() {
            return at;
        }
        let (alphabet, cpu, plain) = (&*self.alphabet, self.cpu, Entry::new(row, Flags::NONE));
        let exits =
            self.cache.states.exits(row, |table| Exits::new(table, row, plain, alphabet, cpu));
        trace::note(Path::Acceleration);
        exits.before_first(cpu, text, at, limit)
    }

    /// With a reverse DFA: a position from `floor` to `at` that it reaches from `at` without
    /// leaving `row`. The loop may be one that matches, so its last symbol is left for the caller
    /// to read, who then notes that match.
    #[inline(never)]
    pub(super) fn skip_back(&mut self, row: Row, text: &[u8], floor: usize, at: usize) -> usize {
        let (alphabet, cpu) = (&*self.alphabet, self.cpu);
        let exits = self.cache.states.exits(row, |table| {
            let is_loop = |entry: &Entry| {
                entry.next() == row && !entry.has(Flags::UNKNOWN.union(Flags::DEAD))
            };
            let looping = alphabet.classes().map(|class| table.get(row, class)).find(is_loop);
            Exits::new(table, row, looping.unwrap_or(Entry::new(row, Flags::NONE)), alphabet, cpu)
        });
        trace::note(Path::Acceleration);
        exits.well_after_last(cpu, &text[..at], floor)
    }
}
