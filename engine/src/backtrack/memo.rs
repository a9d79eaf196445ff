//! Remembers where the machine has failed, so that it never tries the same thing twice.
//!
//! `^(a+)+(b+)\2$` can split a run of `a` in exponentially many ways, but what follows depends only
//! on the step and the position. In general it also depends on a *context*:
//!
//! - the groups that some reference or test reads;
//! - for each loop, whether its round is still empty;
//! - where the innermost look-behind must end;
//! - the calls that are open, by where they return to and by the contexts in which they began.
//!
//! Before a step that branches, the machine pushes a frame. If it backtracks to that frame, every way
//! on has failed, and the step, the position and the context are noted. A look-around or an atomic
//! group drops its frames when it matches, so within one a note means that its end is out of reach.
//!
//! A part of the pattern that changes no context so takes polynomial time. A look-up costs several
//! steps, so the memo is used only once some start has taken long.

use alloc::boxed::Box;
use alloc::vec::Vec;

use hashbrown::{HashMap, HashSet};

use super::calls::{BEHIND_END, INNERMOST_CALL};
use super::machine::{Frame, FrameKind, Machine, Stop};
use super::step::{Action, Nested, Operation, StepId, Steps};
use crate::captures::UNSET;
use crate::costs::{MEMO_ENTRIES, MEMO_ENTRIES_PER_BYTE, MEMO_FUEL};
use crate::syntax::{Referent, Test};
use crate::trace::{self, Path};
use crate::vector::Vector;

#[derive(Default)]
pub(super) struct Memo {
    /// The slots whose values matter, and the registers that hold the start of a round.
    read: Vec<usize>,
    rounds: Vec<usize>,
    /// The machine may go back to where an open call began.
    looks_behind: bool,
    contexts: HashMap<Box<[usize]>, u32>,
    /// No number is given out twice, even after the tables are cleared.
    last_context: u32,
    key: Vec<usize>,
    failed: HashSet<(u32, u16, usize)>,
}

impl Memo {
    pub(super) fn new(steps: &Steps) -> Memo {
        trace::note(Path::Memo);
        let (mut read, mut rounds) = (HashSet::new(), HashSet::new());
        let (mut closings, mut looks_behind) = (Vec::new(), false);
        for step in &steps.list {
            match step.action {
                Action::Enter { nested: Nested::Behind { .. }, .. } => looks_behind = true,
                Action::Operate { operation, .. } => match operation {
                    Operation::Reference { referent: Referent { group, .. }, .. }
                    | Operation::NoReference { referent: Referent { group, .. }, .. }
                    | Operation::Test { test: Test::IsSet(Referent { group, .. }), .. } => {
                        read.extend([2 * group as usize, 2 * group as usize + 1]);
                    }
                    Operation::Close { group, start } => closings.push((group, start)),
                    Operation::NoteRank { register, .. } => _ = read.insert(register.into()),
                    Operation::EndRound { start, .. } => _ = rounds.insert(start.into()),
                    _ => {}
                },
                _ => {}
            }
        }
        closings.retain(|&(group, _)| read.contains(&(2 * usize::from(group))));
        read.extend(closings.into_iter().map(|(_, start)| usize::from(start)));
        Memo {
            read: read.into_iter().collect(),
            rounds: rounds.into_iter().collect(),
            looks_behind,
            ..Memo::default()
        }
    }
}

impl<V: Vector> Machine<'_, V> {
    /// Fails if the action of the step `id` has failed at `at` before.
    #[cold]
    pub(super) fn recall(&mut self, id: StepId, at: usize) -> Result<(), Stop> {
        let Some(context) = self.context(at, None) else { return Ok(()) };
        if self.memo.as_ref().is_some_and(|memo| memo.failed.contains(&(context, id.0, at))) {
            return Err(Stop::Failed);
        }
        Ok(self.frames.push(Frame { kind: FrameKind::Memo, step: id, at, rest: context })?)
    }

    /// The machine has backtracked to the frame that [`Machine::recall`] pushed.
    #[cold]
    pub(super) fn note_failure(&mut self, Frame { step, at, rest, .. }: Frame) {
        self.memo.iter_mut().for_each(|memo| _ = memo.failed.insert((rest, step.0, at)));
    }

    /// The number of the context at `at`, or of a call from there that `returns_to` some step.
    /// `None` if there is no memo, or no number left.
    pub(super) fn context(&mut self, at: usize, returns_to: Option<StepId>) -> Option<u32> {
        let (memo, calls, slots) = (self.memo.as_mut()?, self.calls.as_deref()?, &*self.slots);
        let if_not_passed = |start: usize| if start < at { UNSET } else { start };
        memo.key.clear();
        memo.key.push(returns_to.map_or(UNSET, |step| step.0.into()));
        memo.key.push(slots[calls.first_register + BEHIND_END]);
        memo.key.extend(memo.read.iter().map(|&slot| slots[slot]));
        memo.key.extend(memo.rounds.iter().map(|&slot| if_not_passed(slots[slot])));
        if let Some(call) = calls.list.get(slots[calls.first_register + INNERMOST_CALL]) {
            let began = if memo.looks_behind { call.at } else { if_not_passed(call.at) };
            memo.key.extend([call.context? as usize, began]);
        }
        self.fuel.burn_many(MEMO_FUEL + memo.key.len() / 4);
        let room = MEMO_ENTRIES.max(self.around.text.len().saturating_mul(MEMO_ENTRIES_PER_BYTE));
        if memo.failed.len() + memo.contexts.len() * memo.key.len() > room {
            memo.failed.clear();
            memo.contexts.clear();
        }
        if let Some(&known) = memo.contexts.get(&*memo.key) {
            return Some(known);
        }
        memo.last_context = memo.last_context.checked_add(1)?;
        memo.contexts.insert(memo.key.as_slice().into(), memo.last_context);
        Some(memo.last_context)
    }
}
