//! State acceleration: a state that loops on most bytes is left by a vector scan for the others.

use super::Row;
use super::states::States;
use crate::costs::{ACCELERATION, BLOCK, STEADY_BLOCKS};
use crate::vector::Cpu;

pub(super) struct Accelerator {
    pub(super) cpu: Cpu,
    /// How many blocks of steps a state must last before it is accelerated.
    pub(super) threshold: u32,
    /// The bytes of scanning that acceleration has spared.
    pub(super) spared: usize,
}

impl Accelerator {
    pub(super) fn new(cpu: Cpu) -> Accelerator {
        Accelerator { cpu, threshold: *STEADY_BLOCKS.start(), spared: 0 }
    }

    /// The first position from `at` on at which the DFA may leave `row`.
    #[inline(never)]
    pub(super) fn skip(&mut self, states: &mut States, row: Row, text: &[u8], at: usize) -> usize {
        // Entering a marked state is an event each time, even from itself.
        let end = if row.is_marked() {
            at
        } else {
            let exits = self.cpu.scan(states.exits(row), text, at);
            exits.positions().next().unwrap_or(text.len())
        };
        self.spared = self.spared.saturating_add((end - at).saturating_sub(ACCELERATION));
        self.threshold = match end - at {
            ..BLOCK => (self.threshold + 1).min(*STEADY_BLOCKS.end()),
            BLOCK..ACCELERATION => self.threshold,
            _ => (self.threshold - 1).max(*STEADY_BLOCKS.start()),
        };
        end
    }
}
