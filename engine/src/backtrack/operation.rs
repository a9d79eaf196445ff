//! The machine's operations for patterns that are not regular: back-references, tests, calls, and
//! loops whose body can be empty.
//!
//! All their state is in *registers*, which are further slots after those of the groups. Every
//! write pushes a frame that undoes it, so backtracking restores registers just as it does groups.
//! That holds for the stack of calls too: a register names the innermost [`Call`], and a call that
//! has returned stays in the list, so that the machine can backtrack into it.

use super::calls::{Call, INNERMOST_CALL, LATEST_CALL};
use super::machine::{Flow, Frame, FrameKind, Machine, Stop};
use super::step::{Case, Operation, StepId};
use crate::alphabet::utf8;
use crate::captures::UNSET;
use crate::costs::{COMPARED_PER_FUEL, FRAMES_PER_FUEL};
use crate::syntax::{Referent, Test, are_one_letter};
use crate::vector::Vector;

impl<V: Vector> Machine<'_, V> {
    #[inline(always)]
    pub(super) fn operate(
        &mut self,
        operation: Operation,
        next: StepId,
        other: StepId,
        at: usize,
    ) -> Flow {
        match operation {
            Operation::Reference { referent, case } => {
                return Ok((next, self.pass_reference(referent, case, at)?));
            }
            Operation::NoReference { referent, case } => {
                match self.pass_reference(referent, case, at) {
                    Ok(_) => return Err(Stop::Failed),
                    Err(Stop::Failed) => {}
                    Err(stop) => return Err(stop),
                }
            }
            Operation::Test { test, negated } if self.holds(test) == negated => {
                return Err(Stop::Failed);
            }
            Operation::Test { .. } => {}
            Operation::Unset { group } => self.write(2 * usize::from(group) + 1, UNSET)?,
            Operation::Close { group, start } => {
                self.write(2 * usize::from(group), self.slots[usize::from(start)])?;
                self.write(2 * usize::from(group) + 1, at)?;
            }
            Operation::NoteRank { watched, register } => {
                self.write(register.into(), self.rank(watched))?;
            }
            Operation::EndRound { watched, start } => {
                let start = usize::from(start);
                let has_advanced = self.slots[start] != at
                    || watched != 0 && self.rank(watched) > self.slots[start + 1];
                return Ok((if has_advanced { next } else { other }, at));
            }
            Operation::Call { group } => return self.call(group, next, at).map(|()| (other, at)),
            Operation::Return { restores_groups } => {
                return Ok((self.go_back(restores_groups)?, at));
            }
            Operation::Finish { pattern } => {
                if self.calls.as_ref().is_some_and(|calls| !calls.ends.contains(&at)) {
                    return Err(Stop::Failed);
                }
                (self.slots[1], self.pattern) = (at, pattern);
                return Err(Stop::Matched);
            }
        }
        Ok((next, at))
    }

    /// Sets a slot until the path fails.
    #[inline(always)]
    pub(super) fn write(&mut self, slot: usize, value: usize) -> Result<(), Stop> {
        self.frames.push(Frame::undo(slot, self.slots[slot]))?;
        self.slots[slot] = value;
        Ok(())
    }

    /// The position after the text of `referent`, if that comes next.
    #[inline(always)]
    fn pass_reference(&mut self, referent: Referent, case: Case, at: usize) -> Result<usize, Stop> {
        let (start, end) = self.span_of(referent).ok_or(Stop::Failed)?;
        let (wanted, rest) = (&self.around.text[start..end], &self.around.text[at..]);
        self.fuel.burn_many(wanted.len() / COMPARED_PER_FUEL);
        self.fuel.check(at)?;
        Ok(at + length_of_prefix(wanted, rest, case).ok_or(Stop::Failed)?)
    }

    #[inline(always)]
    fn span_of(&mut self, Referent { group, level }: Referent) -> Option<(usize, usize)> {
        let slot = 2 * group as usize;
        let span = (self.slots[slot], self.slots[slot + 1]);
        match level {
            None => (span.1 != UNSET).then_some(span),
            Some(level) => self.span_at_level(slot, level),
        }
    }

    /// The last span that the group at `slot` was given, `level` calls deeper than the machine is
    /// now. This plays the frames back from the latest, on copies of the group's slots and of the
    /// innermost call.
    #[cold]
    fn span_at_level(&mut self, slot: usize, level: i32) -> Option<(usize, usize)> {
        let calls = self.calls.as_deref()?;
        let register = calls.first_register + INNERMOST_CALL;
        let (mut start, mut end) = (self.slots[slot], self.slots[slot + 1]);
        let mut call = self.slots[register];
        let wanted_depth = calls.depth_of(call).checked_add_signed(level as isize)?;
        for frame in self.frames.as_mut_slice().iter().rev() {
            self.fuel.burn();
            match frame.rest as usize {
                _ if frame.kind != FrameKind::Undo => {}
                written if written == register => call = frame.at,
                written if written == slot => start = frame.at,
                written if written != slot + 1 => {}
                _ if end != UNSET && calls.depth_of(call) == wanted_depth => {
                    return Some((start, end));
                }
                _ => end = frame.at,
            }
        }
        None
    }

    #[inline(always)]
    fn holds(&mut self, test: Test) -> bool {
        let innermost = self.calls.as_deref().and_then(|calls| {
            calls.list.get(self.slots[calls.first_register + INNERMOST_CALL]).map(|call| call.group)
        });
        match test {
            Test::IsSet(referent) => self.span_of(referent).is_some(),
            Test::InAnyCall => innermost.is_some(),
            Test::InCallOf(group) => innermost == Some(group),
        }
    }

    /// Oniguruma goes on with a loop after a round that consumed nothing, if the round changed a
    /// group that is read. Such a round can set a group, or make it empty. Each raises this number,
    /// which is bounded. `watched` has a bit for each such group.
    #[inline(never)]
    fn rank(&self, watched: u32) -> usize {
        let rank_of = |group: usize| match (self.slots[2 * group], self.slots[2 * group + 1]) {
            (_, UNSET) => 0,
            (start, end) if start < end => 1,
            _ => 2,
        };
        (0..32).filter(|group| watched >> group & 1 != 0).map(rank_of).sum()
    }

    #[inline(never)]
    fn call(&mut self, group: u32, returns_to: StepId, at: usize) -> Result<(), Stop> {
        self.fuel.burn_many(self.slots.len() / FRAMES_PER_FUEL);
        self.fuel.check(at)?;
        let context = self.context(at, Some(returns_to));
        let calls = self.calls.as_deref_mut().ok_or(Stop::GaveUp)?;
        let registers = calls.first_register;
        let caller = self.slots[registers + INNERMOST_CALL];
        // A group that is called again where its last call began could go on so for ever. Only
        // look-behind makes an outer call begin later than an inner one, and a cycle is then met at
        // its first position.
        let mut outer = calls.list.get(caller);
        while let Some(call) = outer.filter(|call| call.at >= at) {
            if (call.group, call.at) == (group, at) {
                return Err(Stop::Failed);
            }
            self.fuel.burn();
            outer = calls.list.get(call.caller);
        }
        let place = self.slots[registers + LATEST_CALL].wrapping_add(1);
        let depth = calls.depth_of(caller) + 1;
        calls.list.truncate(place);
        calls.list.push(Call { group, at, returns_to, caller, depth, context });
        calls.saved_slots.truncate(place * self.slots.len());
        calls.saved_slots.extend_from_slice(self.slots);
        self.write(registers + INNERMOST_CALL, place)?;
        self.write(registers + LATEST_CALL, place)
    }

    /// Returns from the innermost call. Slot 0 is left as it is, since `\K` lasts.
    #[inline(never)]
    fn go_back(&mut self, restores_groups: bool) -> Result<StepId, Stop> {
        self.fuel.burn_many(self.slots.len() / FRAMES_PER_FUEL);
        let calls = self.calls.as_deref().ok_or(Stop::GaveUp)?;
        let (registers, len) = (calls.first_register, self.slots.len());
        let place = self.slots[registers + INNERMOST_CALL];
        let saved = &calls.saved_slots[place * len..][..len];
        let first = if restores_groups { 2 } else { registers };
        for (slot, (value, &old)) in self.slots.iter_mut().zip(saved).enumerate().skip(first) {
            if *value != old && slot != registers + LATEST_CALL {
                self.frames.push(Frame::undo(slot, *value))?;
                *value = old;
            }
        }
        Ok(calls.list[place].returns_to)
    }

    /// All the frames from `first` on undo writes, and only the oldest for each slot has any
    /// effect. If the others stayed, each atomic group would pass those of all the groups inside
    /// it, and recursion would take quadratic time.
    #[cold]
    pub(super) fn drop_needless_undos(&mut self, first: usize) {
        if self.calls.as_ref().is_none_or(|calls| calls.reads_history) {
            return;
        }
        let (frames, mut is_undone) = (self.frames.as_mut_slice(), vec![false; self.slots.len()]);
        let mut kept = first;
        for place in first..frames.len() {
            if !core::mem::replace(&mut is_undone[frames[place].rest as usize], true) {
                frames[kept] = frames[place];
                kept += 1;
            }
        }
        self.frames.truncate(kept);
    }
}

/// How much of the start of `text` equals `wanted`, if any does. Two cases of a character may
/// differ in length.
#[inline(never)]
fn length_of_prefix(wanted: &[u8], text: &[u8], case: Case) -> Option<usize> {
    if case == Case::Sensitive {
        return text.starts_with(wanted).then_some(wanted.len());
    }
    let text = if case == Case::FoldedInPlace { text.get(..wanted.len())? } else { text };
    let (mut done, mut len) = (0, 0);
    while let Some(&byte) = wanted.get(done) {
        let other = *text.get(len)?;
        if case == Case::FoldedAsAscii || (byte | other).is_ascii() {
            byte.eq_ignore_ascii_case(&other).then_some(())?;
            (done, len) = (done + 1, len + 1);
        } else {
            let (own, other) = (utf8::decode(&wanted[done..])?, utf8::decode(&text[len..])?);
            are_one_letter(own.0, other.0).then_some(())?;
            (done, len) = (done + own.1, len + other.1);
        }
    }
    Some(len)
}

/// Whether the text of `referent` comes `at` this position, if its first byte tells. It mostly does.
/// If so, that text is just this byte.
#[inline(always)]
pub(super) fn by_first_byte(
    slots: &[usize],
    text: &[u8],
    at: usize,
    referent: Referent,
    case: Case,
) -> Option<bool> {
    let &[start, end] = slots.as_chunks().0.get(referent.group as usize)?;
    if referent.level.is_some() || end == UNSET || start >= end {
        return None;
    }
    let (&wanted, &found) = (text.get(start)?, text.get(at)?);
    let is_told =
        case == Case::Sensitive || (wanted | found).is_ascii() && wanted | 0x20 != found | 0x20;
    match wanted == found {
        true => (end - start == 1 && wanted.is_ascii()).then_some(true),
        false => is_told.then_some(false),
    }
}
