//! State acceleration: a state that loops on most bytes is left by a vector scan for the others, its exits.
//!
//! In `"[^"]*"` the state inside the quotes has one exit, `"`. In valid UTF-8, a character beyond ASCII is told by
//! its first byte: that is an exit if any character that starts with it may leave the state. A transition that is not
//! known yet counts as an exit.

use super::table::Table;
use super::{Dfa, Entry, Flags, Row};
use crate::alphabet::{Alphabet, ByteSet, utf8};
use crate::costs::{ACCELERATION, BLOCK, STEADY_BLOCKS};
use crate::vector::{Cpu, FewBytes, Hits, Nibbles, Probes};

/// The text that a backward skip scans at a time. Kernels only run forwards.
const BACKWARD_WINDOW: usize = 64;

pub(super) struct Accelerator {
    pub(super) cpu: Cpu,
    /// The bytes of scanning that acceleration has spared.
    pub(super) spared: usize,
}

impl Accelerator {
    pub(super) fn new(cpu: Cpu) -> Accelerator {
        Accelerator { cpu, spared: 0 }
    }
}

/// The scan for the bytes that leave a state.
pub(super) enum Exits {
    Kernel(Probes<Nibbles, 1>),
    Few(FewBytes),
}

impl Exits {
    /// For the symbols on which `row` has any other transition than `looping`.
    #[cold]
    fn new(table: &Table, row: Row, looping: Entry, alphabet: &Alphabet, cpu: Cpu) -> Exits {
        let leaves = |&byte: &u8| table.walker(row).peek(byte) != looping;
        let mut bytes: ByteSet = (0..=255).filter(leaves).collect();
        if alphabet.has_only_chars() {
            let classes = alphabet.classes().zip(alphabet.first_bytes());
            let leaving = classes.filter(|&(class, _)| table.get(row, class) != looping);
            bytes =
                leaving.fold(bytes & ByteSet::ASCII, |all, (_, &first_bytes)| all | first_bytes);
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
        }
    }

    /// Just past the last exit in `text` from `floor` on, or else `floor`.
    fn after_last(&self, cpu: Cpu, text: &[u8], floor: usize) -> usize {
        let mut end = text.len();
        // Invariant: there is no exit from `end` on.
        while end > floor {
            let start = floor.max(end.saturating_sub(BACKWARD_WINDOW));
            let mut after = start;
            while let Hits { base, bits: bits @ 1.. } = self.scan(cpu, &text[..end], after) {
                after = base + bits.ilog2() as usize + 1;
            }
            if after > start {
                return after;
            }
            end = start;
        }
        floor
    }
}

impl Dfa {
    /// The first position from `at` on at which the DFA may leave `row`. It lies before `limit` or at it.
    #[inline(never)]
    pub(super) fn skip_ahead(&mut self, row: Row, text: &[u8], at: usize, limit: usize) -> usize {
        let (alphabet, cpu) = (&*self.alphabet, self.accelerator.cpu);
        let mut end = at;
        // Entering a marked state is an event each time, even from itself.
        if !row.is_marked() {
            let plain = Entry::new(row, Flags::NONE);
            let exits =
                self.cache.states.exits(row, |table| Exits::new(table, row, plain, alphabet, cpu));
            end = exits.scan(cpu, &text[..limit], at).positions().next().unwrap_or(limit);
            while end > at && self.splits_a_char(text, end) {
                end -= 1;
            }
        }
        // A transition that is not known yet says nothing of how long the state lasts.
        let walker = self.cache.states.table.walker(row);
        let is_new = |&byte: &u8| byte.is_ascii() && walker.peek(byte).has(Flags::UNKNOWN);
        if end - at >= ACCELERATION || !text.get(end).is_some_and(is_new) {
            self.book_skip(row, end - at);
        }
        end
    }

    /// With a reverse DFA: a position from `floor` to `at` that it reaches from `at` without leaving `row`. The loop may
    /// be one that matches, so its last symbol is left for the caller to read, who then notes that match.
    #[inline(never)]
    pub(super) fn skip_back(&mut self, row: Row, text: &[u8], floor: usize, at: usize) -> usize {
        let (alphabet, cpu) = (&*self.alphabet, self.accelerator.cpu);
        let exits = self.cache.states.exits(row, |table| {
            let is_loop = |entry: &Entry| {
                entry.next() == row && !entry.has(Flags::UNKNOWN.union(Flags::DEAD))
            };
            let looping = alphabet.classes().map(|class| table.get(row, class)).find(is_loop);
            Exits::new(table, row, looping.unwrap_or(Entry::new(row, Flags::NONE)), alphabet, cpu)
        });
        let after_exit = exits.after_last(cpu, &text[..at], floor);
        // Past the rest of the exit's character, and then past one more.
        let mut start = at.min(after_exit + 2 * utf8::LONGEST);
        while start < at && self.splits_a_char(text, start) {
            start += 1;
        }
        self.book_skip(row, at - start);
        start
    }

    /// Whether a skip that has passed the first byte of a character must not end at `at`.
    #[inline(always)]
    fn splits_a_char(&self, text: &[u8], at: usize) -> bool {
        self.alphabet.has_only_chars() && text.get(at).is_some_and(|&it| utf8::is_continuation(it))
    }

    /// A long skip makes the next one in `row` come sooner, and a short one later.
    #[inline(always)]
    pub(super) fn book_skip(&mut self, row: Row, len: usize) {
        let spared = &mut self.accelerator.spared;
        *spared = spared.saturating_add(len.saturating_sub(ACCELERATION));
        let table = &mut self.cache.states.table;
        let blocks = table.walker(row).threshold();
        let blocks = match len {
            ACCELERATION.. => blocks / 2,
            ..BLOCK => blocks + 2,
            _ => blocks + u32::from(len < ACCELERATION / 2),
        };
        table.set_threshold(row, blocks.clamp(*STEADY_BLOCKS.start(), *STEADY_BLOCKS.end()));
    }
}
