//! Runs a backtracker's steps from one start.
//!
//! Where there is more than one way on, the machine takes the preferred one and pushes a frame for
//! the rest. A step that fails pops frames until one has a way left. So the first match that it
//! comes to is the one that the pattern prefers, just as in the automata.

use super::calls::BEHIND_END;
use super::class::NO_RANGE;
use super::machine::{Flow, Frame, FrameKind, Frames, Machine, Stop};
use super::operation::by_first_byte;
use super::runs::short_run;
use super::step::{Action, Choice, Nested, Operation, Step, StepId, Steps};
use crate::costs::{FRAMES_PER_FUEL, STEPS_PER_CHECK};
use crate::vector::{Overflow, Template, Vector};

/// Where in a step the hot loop has stopped.
#[derive(Clone, Copy)]
enum Halt {
    Failed,
    Matched,
    /// Some of its symbols may be longer than a byte.
    BeforeSymbols,
    BeforeSaves,
    BeforeAction,
}

impl<V: Vector> Machine<'_, V> {
    /// Looks for a match that starts at `start`. If it fails, it leaves no frames.
    #[inline(always)]
    pub(super) fn attempt(&mut self, start: usize) -> Stop {
        let window = self.window;
        let (mut id, mut at) = (StepId::default(), start);
        // Invariant: every path that the pattern prefers to this one has failed, and the frames
        // hold all the others, in order.
        loop {
            let halt;
            (id, at, halt) = self.take_plain_steps(id, at);
            let flow = match halt {
                Halt::Failed if self.frames.is_empty() => {
                    return self.fuel.check(at).map_or(Stop::GaveUp, |()| Stop::Failed);
                }
                Halt::Matched => return Stop::Matched,
                _ => {
                    let machine = &mut *self;
                    window.apart(
                        #[inline(always)]
                        move || machine.go_on(id, at, halt),
                    )
                }
            };
            match flow {
                Ok(next) => (id, at) = next,
                Err(stop) => return stop,
            }
        }
    }

    /// Takes steps for as long as they are of the commonest kinds, on ASCII. This is the hot loop,
    /// and it calls nothing, so that its state stays in registers.
    #[inline(always)]
    fn take_plain_steps(&mut self, mut id: StepId, mut at: usize) -> (StepId, usize, Halt) {
        let (list, window, text) = (&*self.steps.list, self.window, self.window.text());
        let choices = &*self.steps.choices;
        let slots = &mut *self.slots;
        // The memo must see every choice.
        let most_steps = if self.memo.is_some() { 0 } else { STEPS_PER_CHECK };
        let mut taken = 0;
        let halt = loop {
            let step = &list[usize::from(id.0)];
            let len = usize::from(step.len);
            taken += 1;
            if at > text.len() || len > text.len() - at {
                break Halt::Failed;
            }
            let view = window.view(at);
            let mismatches = if len == 0 { 0 } else { view.mismatches(&step.template, len) };
            if mismatches != 0 {
                let may_be_wide =
                    mismatches & mismatches.wrapping_neg() & u32::from(step.wide_lanes) != 0
                        && !view.bytes[mismatches.trailing_zeros() as usize].is_ascii();
                break if may_be_wide { Halt::BeforeSymbols } else { Halt::Failed };
            }
            if step.needs_care {
                match self
                    .around
                    .holds_in_ascii(step.assertion, at + usize::from(step.assertion_offset))
                {
                    Some(false) => break Halt::Failed,
                    Some(true)
                        if remember(&mut self.frames, slots, step, &mut self.has_stale_slots)
                            .is_ok() => {}
                    _ => break Halt::BeforeSaves,
                }
            }
            save(slots, step, |symbols| at + usize::from(symbols));
            at += len;
            if let Action::Possessive(run) = &step.action {
                let Some(run_len) = short_run(run, view, len, text.len() - at) else {
                    break Halt::BeforeAction;
                };
                (id, at) = (step.next, at + run_len);
            } else if let Action::Choose(place) = step.action {
                // Every loop has a choice, so this is where a long one lets the fuel be checked.
                if taken > most_steps {
                    break Halt::BeforeAction;
                }
                let choice = &choices[usize::from(place)];
                let mut next_bytes = &view.bytes[len % 32..];
                if let Some(plain) = &choice.plain_rounds {
                    let rounds = view.block(len).outside(plain).trailing_zeros() as usize;
                    at += rounds.min(V::LEN).min(text.len() - at).saturating_sub(1);
                    next_bytes = window.view(at).bytes;
                }
                let ways = choice.open_ways(next_bytes);
                match choose(&mut self.frames, id, choice, at, ways) {
                    Ok(way) => id = way,
                    Err(Stop::Failed) => break Halt::Failed,
                    Err(_) => break Halt::BeforeAction,
                }
            } else if let Action::Accept { pattern } = step.action {
                (slots[1], self.pattern) = (at, pattern);
                break Halt::Matched;
            } else if let Action::Operate { operation, .. } = step.action
                && let Operation::Reference { referent, case }
                | Operation::NoReference { referent, case } = operation
                && let Some(is_next) = by_first_byte(slots, text, at, referent, case)
            {
                if is_next == matches!(operation, Operation::NoReference { .. }) {
                    break Halt::Failed;
                }
                (id, at) = (step.next, at + usize::from(is_next));
            } else {
                break Halt::BeforeAction;
            }
        };
        self.fuel.burn_many(taken);
        (id, at, halt)
    }

    /// Finishes the step at which the hot loop has halted, or else backtracks.
    #[inline(always)]
    fn go_on(&mut self, id: StepId, at: usize, halt: Halt) -> Flow {
        self.fuel.burn();
        let step = self.step(id);
        let after_symbols = match halt {
            Halt::Failed => Err(Stop::Failed),
            Halt::Matched => Err(Stop::Matched),
            Halt::BeforeSymbols => self.pass_wide_symbols(step, at),
            Halt::BeforeSaves => self.assert_and_save(step, |symbols| at + usize::from(symbols)),
            Halt::BeforeAction => Ok(at),
        };
        let flow = match after_symbols {
            Ok(at) => self.act(id, step, at),
            Err(stop) => Err(stop),
        };
        if matches!(flow, Err(Stop::Failed)) { self.backtrack(at) } else { flow }
    }

    /// Does the action of `step`, whose symbols end at `at`.
    #[inline(always)]
    fn act(&mut self, id: StepId, step: &Step, at: usize) -> Flow {
        if self.memo.is_some() && step.action.may_branch() {
            self.recall(id, at)?;
        }
        match &step.action {
            Action::Possessive(run) => self.run_possessively(id, step, run, at),
            &Action::Choose(place) => {
                let choice = &self.steps.choices[usize::from(place)];
                self.fuel.check(at)?;
                let ways = choice.open_ways(self.window.view(at).bytes);
                Ok((choose(&mut self.frames, id, choice, at, ways)?, at))
            }
            Action::Proceed => Ok((step.next, at)),
            Action::Greedy(run) => self.run_greedily(id, step, run, at),
            Action::Lazy(run) => self.run_lazily(id, step, run, at, run.max),
            &Action::Enter { nested, subpattern } => self.enter(id, nested, subpattern, at, 0),
            &Action::Operate { operation, other } => self.operate(operation, step.next, other, at),
            Action::Leave => self.leave(at),
            &Action::Accept { pattern } => {
                self.slots[1] = at;
                self.pattern = pattern;
                Err(Stop::Matched)
            }
        }
    }

    /// Passes the symbols of `step` from `at`, where some are longer than a byte. Gives where they
    /// end.
    #[cold]
    fn pass_wide_symbols(&mut self, step: &Step, at: usize) -> Result<usize, Stop> {
        let ends = decoded_ends(self.steps, step, &self.around.text[at..]).ok_or(Stop::Failed)?;
        self.assert_and_save(step, |symbols| at + usize::from(ends[usize::from(symbols)]))
    }

    /// Tests the assertion of `step` and makes its saves, given the position `after` each number of
    /// its symbols. Gives where they end.
    #[inline(always)]
    fn assert_and_save(&mut self, step: &Step, after: impl Fn(u8) -> usize) -> Result<usize, Stop> {
        if !self.around.holds(step.assertion, after(step.assertion_offset))? {
            return Err(Stop::Failed);
        }
        remember(&mut self.frames, self.slots, step, &mut self.has_stale_slots)?;
        save(self.slots, step, &after);
        Ok(after(step.len))
    }

    /// Begins the `subpattern` of a nested part that is entered at `at`, unless it has `tried` all
    /// its starts.
    #[inline(always)]
    fn enter(
        &mut self,
        id: StepId,
        nested: Nested,
        subpattern: StepId,
        at: usize,
        tried: u32,
    ) -> Flow {
        let (start, tried) = match nested {
            Nested::Behind { min_len, max_len, tries_farthest_first, .. } => {
                let (nearest, farthest) = (min_len as usize, at.min(max_len as usize));
                let start_of = |nth: u32| {
                    let nth = Some(nth as usize).filter(|&nth| nearest + nth <= farthest)?;
                    Some(at - if tries_farthest_first { farthest - nth } else { nearest + nth })
                };
                let mut starts = (tried..u32::MAX).map_while(|nth| Some((start_of(nth)?, nth + 1)));
                match starts.find(|&(start, _)| start == at || !self.around.is_inside_a_char(start))
                {
                    Some(next) => next,
                    None => return self.without_subpattern(id, nested, at),
                }
            }
            _ if tried == 0 => (at, 1),
            _ => return self.without_subpattern(id, nested, at),
        };
        self.frames.push(Frame { kind: FrameKind::Barrier, step: id, at, rest: tried })?;
        if let Some(register) = self.behind_end(nested) {
            self.write(register, at)?;
        }
        Ok((subpattern, start))
    }

    /// The register that tells the memo where this part must end, if it needs that.
    #[inline(always)]
    fn behind_end(&self, nested: Nested) -> Option<usize> {
        self.memo.as_ref().filter(|_| matches!(nested, Nested::Behind { .. }))?;
        Some(self.calls.as_ref()?.first_register + BEHIND_END)
    }

    /// Goes on from a nested part whose subpattern has no match.
    #[inline(always)]
    fn without_subpattern(&self, id: StepId, nested: Nested, at: usize) -> Flow {
        if nested.is_negated() { Ok((self.step(id).next, at)) } else { Err(Stop::Failed) }
    }

    /// The subpattern of the innermost nested part has matched as far as `at`.
    #[inline(always)]
    fn leave(&mut self, at: usize) -> Flow {
        self.fuel.check(at)?;
        let frames = self.frames.as_mut_slice();
        let place = frames
            .iter()
            .rposition(|frame| frame.kind == FrameKind::Barrier)
            .ok_or(Stop::GaveUp)?;
        let barrier = frames[place];
        self.fuel.burn_many((frames.len() - place) / FRAMES_PER_FUEL);
        let step = &self.steps.list[usize::from(barrier.step.0)];
        let Action::Enter { nested, .. } = step.action else { return Err(Stop::GaveUp) };
        if matches!(nested, Nested::Behind { .. }) && at != barrier.at {
            return Err(Stop::Failed);
        }
        // Its other ways are dropped. What it saved must still be undone if the path fails later.
        let mut kept = place;
        for above in place + 1..frames.len() {
            if frames[above].kind == FrameKind::Undo {
                frames[kept] = frames[above];
                kept += 1;
            }
        }
        self.frames.truncate(kept);
        if let Some(register) = self.behind_end(nested) {
            // The first of those frames has the end of the enclosing look-behind.
            let outer_end = self.frames.as_mut_slice()[place].at;
            self.slots[register] = outer_end;
        }
        if kept - place > 2 * self.slots.len() {
            self.drop_needless_undos(place);
        }
        match nested {
            _ if nested.is_negated() => Err(Stop::Failed),
            Nested::Atomic => Ok((step.next, at)),
            _ => Ok((step.next, barrier.at)),
        }
    }

    /// After a step at `reached` has failed: takes the next way that some frame has left.
    #[inline(always)]
    fn backtrack(&mut self, reached: usize) -> Flow {
        self.fuel.check(reached)?;
        loop {
            let frame @ Frame { kind, step: id, at, rest } =
                self.frames.pop().ok_or(Stop::Failed)?;
            if kind == FrameKind::Undo {
                self.slots[rest as usize] = at;
                continue;
            }
            if kind == FrameKind::Memo {
                self.note_failure(frame);
                continue;
            }
            self.fuel.burn();
            let step = self.step(id);
            let flow = match &step.action {
                &Action::Choose(place) => choose(
                    &mut self.frames,
                    id,
                    &self.steps.choices[usize::from(place)],
                    at,
                    rest as u8,
                )
                .map(|way| (way, at)),
                Action::Possessive(run) | Action::Greedy(run) => {
                    self.give_back(id, step, run, at, rest)
                }
                Action::Lazy(run) => self.take_more(id, step, run, at, rest),
                &Action::Enter { nested, subpattern } => {
                    self.enter(id, nested, subpattern, at, rest)
                }
                _ => Err(Stop::GaveUp),
            };
            if !matches!(flow, Err(Stop::Failed)) {
                return flow;
            }
        }
    }
}

/// Sees to it that the saves of `step` are undone if the path fails, where that matters.
#[inline(always)]
fn remember(
    frames: &mut Frames<'_>,
    slots: &[usize],
    step: &Step,
    has_stale_slots: &mut bool,
) -> Result<(), Overflow> {
    for save in &step.saves {
        let Some(&old) = slots.get(usize::from(save.slot)) else { break };
        if save.is_undone && frames.is_empty() {
            *has_stale_slots = true;
        } else if save.is_undone {
            frames.push(Frame::undo(save.slot.into(), old))?;
        }
    }
    Ok(())
}

/// Makes the saves of `step`, given the position `after` each number of its symbols.
#[inline(always)]
fn save(slots: &mut [usize], step: &Step, after: impl Fn(u8) -> usize) {
    for save in &step.saves {
        let Some(slot) = slots.get_mut(usize::from(save.slot)) else { return };
        *slot = after(save.offset);
    }
}

/// Takes the first of the `ways` of a choice, and pushes a frame for the others.
#[inline(always)]
fn choose(
    frames: &mut Frames<'_>,
    id: StepId,
    choice: &Choice,
    at: usize,
    ways: u8,
) -> Result<StepId, Stop> {
    let later = ways & ways.wrapping_sub(1);
    if later != 0 {
        frames.push(Frame { kind: FrameKind::Retry, step: id, at, rest: later.into() })?;
    }
    // A test for each way is a branch, which the processor can guess. It would have to wait for an
    // index.
    for (index, &way) in choice.ways.iter().enumerate() {
        if ways >> index & 1 != 0 {
            return Ok(way);
        }
    }
    Err(Stop::Failed)
}

/// Matches the template of `step` against the start of `text`, a character at a time. Gives the
/// offset after each number of its symbols.
#[inline(never)]
fn decoded_ends(steps: &Steps, step: &Step, text: &[u8]) -> Option<[u8; Template::LANES + 1]> {
    let mut classes = steps.lane_classes[step.first_lane_class.into()..].iter();
    let mut ends = [0; Template::LANES + 1];
    for lane in 0..usize::from(step.len) {
        let rest = &text[usize::from(ends[lane])..];
        let width = match step.wide_lanes >> lane & 1 {
            0 => step.template.admits(lane, *rest.first()?).then_some(1)?,
            _ => steps.classes[classes.next()?.index()].width_at(rest, &mut { NO_RANGE })?,
        };
        ends[lane + 1] = ends[lane] + width as u8;
    }
    Some(ends)
}
