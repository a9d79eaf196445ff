//! Runs the machine for a pattern that is not regular: with registers, with fuel that may be
//! renewed, and with as many frames as it takes.
//!
//! The frames start on the thread's stack. A start that overflows them is tried again with several
//! times as many on the heap, so all the tries together cost little more than the last. A start
//! that takes long is tried again with a `memo`.

use alloc::vec::Vec;
use core::ops::RangeInclusive;

use super::calls::Calls;
use super::fuel::{Allowance, Renewal};
use super::memo::Memo;
use super::starts::{Search, Workspace};
use super::{Backtracker, Report, Request, Verdict};
use crate::captures::{Slots, UNSET};
use crate::costs::{BACKTRACKER_FRAMES, FRAME_GROWTH, PATIENCE};

/// Up to this many slots and registers need no allocation.
const INLINE_SLOTS: usize = 32;

/// What a search asks for, besides its [`Request`].
pub(crate) struct Terms<'d> {
    /// Where a match may end.
    pub(crate) ends: RangeInclusive<usize>,
    pub(crate) allowance: Allowance,
    pub(crate) renewal: Renewal<'d>,
}

impl Backtracker {
    /// Looks for the leftmost match, and gives up only for lack of fuel. On a match the `slots`, if
    /// any, have its groups. Otherwise they are left as they were.
    pub(crate) fn search_unbounded(
        &self,
        mut request: Request<'_>,
        terms: &Terms<'_>,
        slots: Option<&mut Slots>,
    ) -> (Verdict, usize) {
        let &Terms { ref ends, ref allowance, renewal } = terms;
        let (mut few, mut many) = ([UNSET; INLINE_SLOTS], Vec::new());
        let registers = few.get_mut(..self.layout.slots).unwrap_or_else(|| {
            many.resize(self.layout.slots, UNSET);
            &mut many
        });
        let calls = Calls::new(2 * self.groups, self.layout.reads_history, ends.clone());
        let mut workspace =
            Workspace { renewal, calls, memo: None, patience: PATIENCE, frames: Vec::new() };
        if self.memoises_at_once {
            self.lose_patience(&mut workspace);
        }
        let mut all_burnt = 0;
        let verdict = loop {
            let Some(candidates) = self.candidates(&request) else {
                break Verdict::NoneBefore(request.last_start + 1);
            };
            let search = Search {
                backtracker: self,
                request: &request,
                candidates,
                allowance,
                slots: registers,
                workspace: Some(&mut workspace),
            };
            let Report { verdict, burnt, is_out_of_frames, .. } =
                self.cpu.perform(search, request.text);
            all_burnt += burnt;
            match verdict {
                Verdict::NoneBefore(start) if is_out_of_frames => {
                    request.from = start;
                    let room = workspace.frames.capacity().max(BACKTRACKER_FRAMES);
                    workspace.frames = Vec::with_capacity(room * FRAME_GROWTH);
                }
                Verdict::NoneBefore(start)
                    if start <= request.last_start
                        && workspace.patience == PATIENCE
                        && !matches!(renewal, Renewal::Never) =>
                {
                    request.from = start;
                    self.lose_patience(&mut workspace);
                }
                // A `\K` in a look-ahead could put the start after the end.
                Verdict::Match(found, start) => break Verdict::Match(found, start.min(found.end)),
                Verdict::NoneBefore(_) => break verdict,
            }
            registers.fill(UNSET);
        };
        if let (Verdict::Match(_, start), Some(slots)) = (verdict, slots) {
            registers[0] = start;
            let len = 2 * self.groups;
            slots.clear(self.groups)[..len].copy_from_slice(&registers[..len]);
        }
        (verdict, all_burnt)
    }

    /// Goes on with a memo, for as long as it takes. A reference with a level depends on all the
    /// path so far, and so can have none.
    #[cold]
    fn lose_patience(&self, workspace: &mut Workspace<'_>) {
        workspace.memo = (!self.layout.reads_history).then(|| Memo::new(&self.steps));
        workspace.patience = usize::MAX;
    }
}
