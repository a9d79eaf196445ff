//! The stack of calls of a pattern with recursion.

use alloc::vec::Vec;
use core::ops::RangeInclusive;

use super::step::StepId;

/// The registers that every pattern has, by their place after the groups' slots. The first two hold a
/// place in [`Calls::list`]. The third holds where the innermost look-behind ends, if there is a memo.
pub(super) const INNERMOST_CALL: usize = 0;

pub(super) const LATEST_CALL: usize = 1;

pub(super) const BEHIND_END: usize = 2;
pub(super) const FIXED_REGISTERS: usize = 3;

#[derive(Clone, Copy)]
pub(super) struct Call {
    pub(super) group: u32,
    pub(super) at: usize,
    pub(super) returns_to: StepId,
    pub(super) caller: usize,
    pub(super) depth: usize,
    /// What the memo knows it by.
    pub(super) context: Option<u32>,
}

/// The calls on the path that the machine is trying, and what else its operations must know.
pub(super) struct Calls {
    /// Those past the latest are of paths that have failed.
    pub(super) list: Vec<Call>,
    /// For each of those, all the slots as they were when it was made.
    pub(super) saved_slots: Vec<usize>,
    pub(super) first_register: usize,
    /// Some reference has a level, and so reads the groups' history from the frames.
    pub(super) reads_history: bool,
    /// Where a match may end.
    pub(super) ends: RangeInclusive<usize>,
}

impl Calls {
    pub(super) fn new(
        first_register: usize,
        reads_history: bool,
        ends: RangeInclusive<usize>,
    ) -> Calls {
        Calls { list: Vec::new(), saved_slots: Vec::new(), first_register, reads_history, ends }
    }

    pub(super) fn depth_of(&self, call: usize) -> usize {
        self.list.get(call).map_or(0, |call| call.depth)
    }
}
