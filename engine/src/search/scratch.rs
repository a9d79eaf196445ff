//! Everything that a search changes: one thread's DFAs, buffers and record of what has paid.

use std::sync::Arc;

use crate::Deadline;
use crate::captures::CapturePass;
use crate::costs::TRAIL_EVENTS;
use crate::dfa::{Dfa, Lanes, Meters};
use crate::found::MatchEnd;
use crate::nfa::{Form, Goal};
use crate::program::Program;

use super::heuristics::Heuristics;
use super::learn::Learned;
use super::warm::WarmUp;

/// What a DFA is for. Each is built on first use, and has its own cache.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    /// Where the first match to end does so.
    Earliest,
    /// What the program is after: the leftmost match, or the patterns of a set.
    Find,
    Whole,
    Reverse,
}

/// Aligned so that no two threads write to one cache line.
#[repr(align(128))]
pub(super) struct Scratch {
    pub(super) automata: Automata,
    pub(super) heuristics: Heuristics,
    pub(super) learned: Learned,
    pub(super) warm_up: WarmUp,
    pub(super) lanes: Lanes,
    /// Where the search loop lists matches.
    pub(super) queue: Vec<MatchEnd>,
    /// Where streams join their kept text to a chunk.
    pub(super) window: Vec<u8>,
}

impl Scratch {
    #[cold]
    pub(super) fn new(program: &Program, meters: &Arc<Meters>) -> Box<Scratch> {
        Box::new(Scratch {
            automata: Automata {
                meters: meters.clone(),
                by_role: Default::default(),
                passes: Default::default(),
                deadline: None,
            },
            heuristics: Heuristics::new(&program.config.tuning),
            learned: Learned::default(),
            warm_up: WarmUp::default(),
            lanes: Lanes::default(),
            queue: Vec::new(),
            window: Vec::new(),
        })
    }
}

pub(super) struct Automata {
    pub(super) meters: Arc<Meters>,
    by_role: [Option<Box<Dfa>>; 4],
    /// For the match that the pattern prefers, and for one of a given span.
    passes: [Option<Box<CapturePass>>; 2],
    pub(super) deadline: Option<Deadline>,
}

impl Automata {
    #[inline(always)]
    pub(super) fn dfa(&mut self, program: &Program, role: Role) -> &mut Dfa {
        self.by_role[role as usize].get_or_insert_with(|| {
            let (form, goal) = match role {
                Role::Earliest => (program.forward(), Goal::Earliest),
                Role::Find => (program.forward(), program.config.goal),
                Role::Whole => (program.forward(), Goal::Whole),
                Role::Reverse => (Form::Reverse, Goal::Longest),
            };
            new_dfa(program, &self.meters, form, goal, &self.deadline)
        })
    }

    /// `goal` is [`Goal::First`] or [`Goal::Whole`].
    #[inline(always)]
    pub(super) fn pass(&mut self, program: &Program, goal: Goal) -> &mut CapturePass {
        self.passes[usize::from(goal == Goal::Whole)].get_or_insert_with(|| {
            let dfa = new_dfa(program, &self.meters, Form::Capturing, goal, &self.deadline);
            let events = if program.config.tuning.short_trail { 1 } else { TRAIL_EVENTS };
            Box::new(CapturePass::new(*dfa, program.groups.names.len(), events))
        })
    }

    #[inline(always)]
    pub(super) fn is_simulating(&self, role: Role) -> bool {
        self.by_role[role as usize].as_ref().is_some_and(|dfa| dfa.is_simulating())
    }

    pub(super) fn set_deadline(&mut self, deadline: Option<&Deadline>) {
        self.deadline = deadline.cloned();
        let searches = self.by_role.iter_mut().flatten().map(|dfa| &mut **dfa);
        let passes = self.passes.iter_mut().flatten().map(|pass| pass.dfa());
        searches.chain(passes).for_each(|dfa| dfa.deadline = deadline.cloned());
    }
}

#[cold]
fn new_dfa(
    program: &Program,
    meters: &Meters,
    form: Form,
    goal: Goal,
    deadline: &Option<Deadline>,
) -> Box<Dfa> {
    let (nfa, limit) = (program.nfa(form).clone(), program.config.cache_limit);
    let mut dfa = Box::new(Dfa::new(nfa, goal, limit, program.cpu, meters.issue()));
    dfa.deadline.clone_from(deadline);
    if program.config.tuning.warm {
        dfa.skip_warm_up();
    }
    dfa
}

/// A program with one thread's scratch.
pub(crate) struct Searcher<'a> {
    pub(super) program: &'a Program,
    pub(super) scratch: &'a mut Scratch,
}

impl Searcher<'_> {
    #[inline(always)]
    pub(super) fn dfa(&mut self, role: Role) -> &mut Dfa {
        self.scratch.automata.dfa(self.program, role)
    }

    /// The leftmost start, from `from` on, of a match that ends at `end`.
    #[inline(never)]
    pub(super) fn start_of(&mut self, text: &[u8], from: usize, end: usize) -> Option<usize> {
        self.dfa(Role::Reverse).scan_back(text, from, end)
    }
}
