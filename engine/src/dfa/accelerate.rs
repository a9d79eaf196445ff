//! State acceleration: a state that loops on most bytes is left by a vector scan for the others.

use super::states::{Exits, States};
use super::{Flags, Row};
use crate::costs::{ACCELERATION, BLOCK, STEADY_BLOCKS};
use crate::vector::Cpu;

pub(super) struct Accelerator {
    pub(super) cpu: Cpu,
    /// The bytes of scanning that acceleration has spared.
    pub(super) spared: usize,
}

impl Accelerator {
    pub(super) fn new(cpu: Cpu) -> Accelerator {
        Accelerator { cpu, spared: 0 }
    }

    /// The first position from `at` on at which the DFA may leave `row`.
    #[inline(never)]
    pub(super) fn skip(&mut self, states: &mut States, row: Row, text: &[u8], at: usize) -> usize {
        // Entering a marked state is an event each time, even from itself.
        let end = if row.is_marked() {
            at
        } else {
            let exit = match states.exits(row, self.cpu) {
                Exits::Kernel(kernel) => self.cpu.scan(kernel, text, at).positions().next(),
                Exits::Few(bytes) => bytes.find(&text[at..]).map(|len| at + len),
            };
            exit.unwrap_or(text.len())
        };
        self.spared = self.spared.saturating_add((end - at).saturating_sub(ACCELERATION));
        // A transition that is not known yet says nothing of how long the state lasts.
        let walker = states.table.walker(row);
        let is_new = |&byte: &u8| byte.is_ascii() && walker.peek(byte).has(Flags::UNKNOWN);
        let blocks = walker.threshold();
        let blocks = match end - at {
            ACCELERATION.. => blocks / 2,
            _ if text.get(end).is_some_and(is_new) => blocks,
            ..BLOCK => blocks + 2,
            _ => blocks + u32::from(end - at < ACCELERATION / 2),
        };
        states.table.set_threshold(row, blocks.clamp(*STEADY_BLOCKS.start(), *STEADY_BLOCKS.end()));
        end
    }
}
