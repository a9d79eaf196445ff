//! The state of the backtracker while it runs: its slots, its fuel, and a stack of frames for the
//! ways that are left to try.

use super::assertion::{Surroundings, Undecided};
use super::calls::Calls;
use super::class::ClassId;
use super::fuel::{Fuel, OutOfFuel};
use super::memo::Memo;
use super::step::{Step, StepId, Steps};
use crate::vector::{Overflow, Stack, Vector, Window};

/// A place to come back to.
#[derive(Clone, Copy)]
pub(super) struct Frame {
    pub(super) kind: FrameKind,
    pub(super) step: StepId,
    pub(super) at: usize,
    /// What is left to try, as its kind says.
    pub(super) rest: u32,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum FrameKind {
    /// The step's action goes on from `at`. For a choice, `rest` has a bit for each way that is
    /// left. For a run, it is how much further the end may move.
    Retry,
    /// The slot `rest` held the value `at`.
    Undo,
    /// The step entered a nested part at `at`, and has tried `rest` starts for its subpattern. Only
    /// a look-behind has several.
    Barrier,
    /// The step's action began at `at`, in the memo's context `rest`.
    Memo,
}

impl Frame {
    #[inline(always)]
    pub(super) fn undo(slot: usize, old_value: usize) -> Frame {
        Frame { kind: FrameKind::Undo, step: StepId::default(), at: old_value, rest: slot as u32 }
    }
}

/// From `start` to `end`, the text has `count` members of some class.
#[derive(Clone, Copy)]
pub(super) struct Counted {
    pub(super) start: usize,
    pub(super) end: usize,
    pub(super) count: usize,
}

pub(super) type Frames<'r> = Stack<'r, Frame>;

/// Why a step does not lead to another.
pub(super) enum Stop {
    Failed,
    /// Slot 1 has the end of the match.
    Matched,
    /// It is out of fuel or frames, or has met text that it has no rule for.
    GaveUp,
}

/// The next step and its position, or why there is none.
pub(super) type Flow = Result<(StepId, usize), Stop>;

macro_rules! gives_up_on {
    ($($cause:ty),*) => {$(
        impl From<$cause> for Stop {
            #[inline(always)]
            fn from(_: $cause) -> Stop {
                Stop::GaveUp
            }
        }
    )*};
}

gives_up_on!(Overflow, OutOfFuel, Undecided);

pub(super) struct Machine<'a, V> {
    pub(super) steps: &'a Steps,
    pub(super) window: Window<'a, V>,
    pub(super) around: Surroundings<'a>,
    /// Saves to slots beyond these are not wanted. They are fewer than [`Save::NONE`] names.
    pub(super) slots: &'a mut [usize],
    /// A slot was written that no frame will restore, and that the next attempt may not write.
    pub(super) has_stale_slots: bool,
    pub(super) frames: Frames<'a>,
    /// Present for a pattern that is not regular.
    pub(super) calls: Option<&'a mut Calls>,
    pub(super) memo: Option<&'a mut Memo>,
    pub(super) fuel: Fuel<'a>,
    /// The pattern that has matched.
    pub(super) pattern: u32,
    /// The last run whose members were counted.
    pub(super) last_run: Option<(ClassId, Counted)>,
}

impl<'a, V: Vector> Machine<'a, V> {
    #[inline(always)]
    pub(super) fn step(&self, id: StepId) -> &'a Step {
        &self.steps.list[usize::from(id.0)]
    }
}
