//! The backtracker's outer loop, over the places where a match may start.

use alloc::vec::Vec;
use core::mem::MaybeUninit;

use super::assertion::Surroundings;
use super::calls::Calls;
use super::fuel::{Allowance, Fuel, Renewal};
use super::machine::{Frame, Frames, Machine, Stop};
use super::memo::Memo;
use super::prefilter::LONGEST_STRING;
use super::step::{Action, Run, Step, StepId};
use super::{Backtracker, Report, Request, Restart, Verdict};
use crate::captures::{Slots, UNSET};
use crate::costs::{
    BACKTRACKER_FRAMES, BRIEF_TEXT, FEWEST_SCANNED_STARTS, LONGEST_BACKTRACKED_TEXT,
};
use crate::found::Found;
use crate::syntax::UNBOUNDED;
use crate::trace::{self, Path};
use crate::vector::{Hits, Task, Vector, Window};

/// The first starts that the prefilters let through. There is at least one.
#[derive(Clone, Copy)]
pub(crate) struct Candidates(Hits);

impl Candidates {
    #[inline(always)]
    pub(crate) fn just(start: usize) -> Candidates {
        Candidates(Hits { base: start, bits: 1 })
    }

    /// The position after the last.
    #[inline(always)]
    fn end(self) -> usize {
        self.0.base + self.0.bits.ilog2() as usize + 1
    }

    #[inline(always)]
    fn first(self) -> usize {
        self.0.base + self.0.bits.trailing_zeros() as usize
    }
}

impl Backtracker {
    /// Looks for the leftmost match. On a match the `slots`, if any, have its groups.
    #[inline(always)]
    pub(crate) fn search(
        &self,
        request: &Request<'_>,
        allowance: &Allowance,
        slots: Option<&mut Slots>,
    ) -> Report {
        let Some(candidates) = self.candidates(request) else {
            let (verdict, reached) = (Verdict::NoneBefore(request.last_start + 1), request.from);
            return Report { verdict, burnt: 0, wasted: 0, reached, is_out_of_frames: false };
        };
        self.search_from(request, candidates, allowance, slots)
    }

    /// `None` if the prefilters show that there is no match.
    #[inline(always)]
    pub(super) fn candidates(&self, request: &Request<'_>) -> Option<Candidates> {
        trace::note(Path::Backtracker);
        let &Request { text, from, last_start, .. } = request;
        if !self.has_rare_start && self.lacks_a_part(text, from) {
            return None;
        }
        match &self.starts {
            // A lexer's match starts just where its search does, and so does that of a text with
            // one field.
            Some(starts) if starts.passes(&text[from..]) => Some(Candidates::just(from)),
            Some(starts) if last_start - from < FEWEST_SCANNED_STARTS => (from + 1..last_start + 1)
                .find(|&at| starts.passes(&text[at..]))
                .map(Candidates::just),
            _ => self
                .candidates_from(request, from)
                .filter(|it| !(self.has_rare_start && self.lacks_a_part(text, it.first()))),
        }
    }

    /// Whether a look for the required parts is worth making, and shows that no match starts from
    /// `from` on. On a long text, a loop of searches would look for the same distant part each
    /// time.
    #[inline(always)]
    fn lacks_a_part(&self, text: &[u8], from: usize) -> bool {
        if (BRIEF_TEXT..=LONGEST_BACKTRACKED_TEXT).contains(&(text.len() - from)) {
            for part in &self.required {
                if part.scan(self.cpu, text, from).bits == 0 {
                    return true;
                }
            }
        }
        false
    }

    #[inline(always)]
    fn candidates_from(&self, request: &Request<'_>, from: usize) -> Option<Candidates> {
        let &Request { text, last_start, .. } = request;
        let hits = match &self.starts {
            _ if from > last_start => return None,
            None => Hits { base: from, bits: !0 },
            Some(starts) => {
                starts.scan(self.cpu, &text[..text.len().min(last_start + LONGEST_STRING)], from)
            }
        };
        Some(Candidates(hits)).filter(|it| hits.bits != 0 && it.first() <= last_start)
    }

    /// [`Backtracker::search`], whose first starts are the `candidates`.
    #[inline(always)]
    pub(crate) fn search_from(
        &self,
        request: &Request<'_>,
        candidates: Candidates,
        allowance: &Allowance,
        slots: Option<&mut Slots>,
    ) -> Report {
        let mut span = [UNSET; 2];
        let slots = slots.map_or(&mut span[..], |slots| slots.clear(self.groups));
        let search =
            Search { backtracker: self, request, candidates, allowance, slots, workspace: None };
        self.cpu.perform(search, request.text)
    }
}

/// What a search needs besides, if its pattern is not regular.
pub(super) struct Workspace<'d> {
    pub(super) renewal: Renewal<'d>,
    pub(super) calls: Calls,
    pub(super) memo: Option<Memo>,
    /// The fuel that one start may have renewed, besides what its progress earns.
    pub(super) patience: usize,
    /// Its spare capacity is the room for frames, if it has any.
    pub(super) frames: Vec<Frame>,
}

pub(super) struct Search<'a, 'd> {
    pub(super) backtracker: &'a Backtracker,
    pub(super) request: &'a Request<'a>,
    pub(super) candidates: Candidates,
    pub(super) allowance: &'a Allowance,
    pub(super) slots: &'a mut [usize],
    /// Present for a pattern that is not regular.
    pub(super) workspace: Option<&'a mut Workspace<'d>>,
}

impl Task for Search<'_, '_> {
    type Output = Report;

    #[inline(always)]
    fn run<V: Vector>(self, window: Window<'_, V>) -> Report {
        let Search { backtracker, request, mut candidates, allowance, slots, workspace } = self;
        let (text, from, last_start) = (window.text(), request.from, request.last_start);
        let Backtracker { steps, terminator, minds_chars, .. } = backtracker;
        let mut inline_frames = [const { MaybeUninit::uninit() }; BACKTRACKER_FRAMES];
        let mut room = &mut inline_frames[..];
        let (mut renewal, mut patience, mut calls, mut memo) = (Renewal::Never, 0, None, None);
        if let Some(workspace) = workspace {
            if workspace.frames.capacity() > 0 {
                room = workspace.frames.spare_capacity_mut();
            }
            (renewal, patience) = (workspace.renewal, workspace.patience);
            (calls, memo) = (Some(&mut workspace.calls), workspace.memo.as_mut());
        }
        let mut machine = Machine {
            steps,
            window,
            around: Surroundings {
                text,
                classes: &steps.classes,
                search_start: request.search_start,
                terminator: *terminator,
                minds_chars: *minds_chars,
                must_decide: calls.is_some(),
            },
            slots,
            has_stale_slots: false,
            frames: Frames::new(room),
            calls,
            memo,
            fuel: Fuel::new(allowance, renewal, from),
            pattern: 0,
            last_run: None,
        };
        let mut wasted = 0;
        // Invariant: no match starts before the first of the candidates.
        let verdict = loop {
            let start = candidates.first();
            let mut next = start + 1;
            if !machine.around.is_inside_a_char(start) {
                machine.slots[0] = start;
                machine.fuel.begin(start, patience);
                match machine.attempt(start) {
                    Stop::Matched => {
                        break Verdict::Match(
                            Found { start, end: machine.slots[1], pattern: machine.pattern },
                            machine.slots[0],
                        );
                    }
                    Stop::GaveUp => break Verdict::NoneBefore(start),
                    Stop::Failed => {}
                }
                if core::mem::take(&mut machine.has_stale_slots) {
                    machine.slots.fill(UNSET);
                }
                if start < last_start {
                    next =
                        next.max(machine.ruled_out_until(backtracker.restart, start, last_start));
                }
            }
            wasted = machine.fuel.burnt();
            let mut known = candidates
                .0
                .bits
                .checked_shr((next - candidates.0.base).min(64) as u32)
                .unwrap_or(0);
            while known != 0
                && machine.is_hopeless(next + known.trailing_zeros() as usize, backtracker.echo)
            {
                known &= known - 1;
            }
            let passed = if known == 0 { candidates.end().max(next) } else { next };
            let rest = Some(Candidates(Hits { base: next, bits: known })).filter(|_| known != 0);
            match rest.or_else(|| backtracker.candidates_from(request, passed)) {
                Some(later) if later.first() <= last_start => candidates = later,
                _ => break Verdict::NoneBefore(last_start + 1),
            }
        };
        let (burnt, reached) = (machine.fuel.burnt(), machine.fuel.farthest());
        Report { verdict, burnt, wasted, reached, is_out_of_frames: machine.frames.is_full() }
    }
}

impl<V: Vector> Machine<'_, V> {
    /// Whether a look at a few bytes shows that no match starts here. It is several times quicker
    /// than an attempt.
    #[inline(always)]
    fn is_hopeless(&self, start: usize, echo: Option<u8>) -> bool {
        let first = self.step(StepId::default());
        let is_unechoed = |distance: u8| {
            let bytes = self.around.text.get(start..=start + usize::from(distance));
            matches!(bytes, Some(all @ [one, .., other]) if one | 0x20 != other | 0x20 && all.is_ascii())
        };
        echo.is_some_and(is_unechoed)
            || first.needs_care
                && first.assertion_offset == 0
                && start <= self.around.text.len()
                && self.around.holds_in_ascii(first.assertion, start) == Some(false)
    }

    /// After a failure at `start`: a position before which no later start can succeed.
    #[inline(always)]
    fn ruled_out_until(&mut self, restart: Restart, start: usize, last_start: usize) -> usize {
        let (text, first) = (self.around.text, self.step(StepId::default()));
        match (restart, &first.action) {
            (Restart::NextLine, _) => {
                let line = &text[start..last_start];
                start + 1 + memchr::memchr(self.around.terminator, line).unwrap_or(line.len())
            }
            (
                Restart::PastRun,
                Action::Possessive(run) | Action::Greedy(run) | Action::Lazy(run),
            ) => self.past_first_run(first, run, start).unwrap_or(start),
            _ => start,
        }
    }

    /// The end of the `run` of the `first` step, if a try from `start` has come to that run.
    #[inline(always)]
    fn past_first_run(&mut self, first: &Step, run: &Run, start: usize) -> Option<usize> {
        let (text, from) = (self.around.text, start + usize::from(first.len));
        let has_symbol = first.len == 0 || first.template.admits(0, *text.get(start)?);
        let asserted_at = start + usize::from(first.assertion_offset);
        if !has_symbol || !self.around.holds_in_ascii(first.assertion, asserted_at)? {
            return None;
        }
        let end = self.pass_plain(run, from, self.limit(from, run.max)).ok()?;
        let is_short = end - from < run.max as usize && text.get(end).is_none_or(u8::is_ascii);
        (run.max == UNBOUNDED || is_short).then_some(end)
    }
}
