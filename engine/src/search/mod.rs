//! Runs searches: a shared [`Program`], one thread's [`Scratch`], and a text.
//!
//! Every search here takes time linear in the text that it reads.

mod bounded;
mod feed;
mod flow;
mod groups;
mod iterate;
mod pace;
mod partial;
mod plan;
mod pool;
mod program;
mod seek;
mod tuning;

use crate::Deadline;
use crate::alphabet::utf8;
use crate::captures::{CapturePass, Slots};
use crate::costs::TRAIL_EVENTS;
use crate::dfa::{Cursor, Dfa, Lanes, Resume};
use crate::filter::{Filter, Verdict};
use crate::found::Found;
use crate::nfa::{Form, Goal};

pub(crate) use bounded::Bounded;
pub(crate) use feed::{CONTEXT, Feed};
use flow::Flow;
pub(crate) use flow::Wanted;
use groups::Guess;
pub(crate) use iterate::Iteration;
use pace::Pace;
use plan::Route;
pub(crate) use program::{Config, Program};
use seek::{Request, Sought};
pub use tuning::{Tuning, When};

/// Scanning a text this short twice costs less than setting up one search.
const SHORT_TEXT: usize = 256;

/// What a DFA is for. Each is built on first use, and has its own cache.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Role {
    Earliest,
    Find,
    All,
    Whole,
    Reverse,
    Captures,
    WholeCaptures,
}

#[derive(Default)]
struct Dfas {
    by_role: [Option<Box<Dfa>>; 7],
    passes: [Option<Box<CapturePass>>; 2],
    deadline: Option<Deadline>,
}

impl Dfas {
    #[inline(always)]
    fn get(&mut self, program: &Program, role: Role) -> &mut Dfa {
        self.by_role[role as usize]
            .get_or_insert_with(|| new_dfa(program, role, self.deadline.as_ref()))
    }

    fn set_deadline(&mut self, deadline: Option<&Deadline>) {
        self.deadline = deadline.cloned();
        let passes = self.passes.iter_mut().flatten().map(|pass| pass.dfa());
        let searches = self.by_role.iter_mut().flatten().map(|dfa| &mut **dfa);
        searches.chain(passes).for_each(|dfa| dfa.deadline = deadline.cloned());
    }

    fn pass(&mut self, program: &Program, role: Role) -> &mut CapturePass {
        self.passes[usize::from(role == Role::WholeCaptures)].get_or_insert_with(|| {
            let events = if program.config.tuning.short_trail { 1 } else { TRAIL_EVENTS };
            let dfa = *new_dfa(program, role, self.deadline.as_ref());
            Box::new(CapturePass::new(dfa, program.groups.names.len(), events))
        })
    }

    #[inline(always)]
    fn is_simulating(&self, role: Role) -> bool {
        self.by_role[role as usize].as_ref().is_some_and(|dfa| dfa.is_simulating())
    }
}

#[cold]
fn new_dfa(program: &Program, role: Role, deadline: Option<&Deadline>) -> Box<Dfa> {
    let (form, goal) = match role {
        Role::Earliest => (program.forward(), Goal::Earliest),
        Role::Find | Role::All => (program.forward(), program.config.goal),
        Role::Whole => (program.forward(), Goal::Whole),
        Role::Reverse => (Form::Reverse, Goal::Longest),
        Role::Captures => (Form::Capturing, Goal::First),
        Role::WholeCaptures => (Form::Capturing, Goal::Whole),
    };
    let (nfa, limit) = (program.nfa(form).clone(), program.config.cache_limit);
    let mut dfa = Box::new(Dfa::new(nfa, goal, limit, program.cpu, program.meters.issue()));
    dfa.deadline = deadline.cloned();
    if program.config.tuning.warm {
        dfa.skip_warm_up();
    }
    dfa
}

/// Everything that a search changes. Aligned so that no two threads write to one cache line.
#[repr(align(128))]
pub(crate) struct Scratch {
    dfas: Dfas,
    pace: Pace,
    lanes: Lanes,
    /// Where streams join their kept text to a chunk.
    window: Vec<u8>,
    guess: Guess,
    /// Where the filter last said that a match may start.
    proposed: usize,
}

impl Program {
    #[cold]
    fn new_scratch(&self) -> Box<Scratch> {
        let tuning = &self.config.tuning;
        let (dfas, lanes, window) = Default::default();
        Box::new(Scratch {
            dfas,
            pace: Pace::new(tuning.filter),
            lanes,
            window,
            guess: Guess::None,
            proposed: usize::MAX,
        })
    }

    /// Runs `work` with this thread's scratch.
    #[inline(never)]
    pub(crate) fn search<R>(&self, work: impl FnOnce(&mut Searcher<'_>) -> R) -> R {
        self.pool
            .with(|| self.new_scratch(), |scratch| work(&mut Searcher { program: self, scratch }))
    }

    #[inline]
    pub(crate) fn is_match(&self, text: &[u8], from: usize) -> bool {
        self.glance(text, from)
            .map_or_else(|| self.any_end(text, from, false).is_some(), |found| found.is_some())
    }

    /// Where some match from `from` on ends. With `earliest`, it is the one that ends first.
    pub(crate) fn any_end(&self, text: &[u8], from: usize, earliest: bool) -> Option<usize> {
        self.search(|searcher| searcher.any_end(text, from, earliest))
    }

    /// The outcome of a search, if the filter alone can tell. On short texts it mostly can, and
    /// that spares taking the scratch.
    #[inline(always)]
    fn glance(&self, text: &[u8], from: usize) -> Option<Option<Found>> {
        if !self.plan.fits(text) {
            return Some(None);
        }
        let filter = self
            .filter
            .get()?
            .as_deref()
            .filter(|_| text.len().wrapping_sub(from) <= SHORT_TEXT)?;
        if filter.is_decisive() {
            find_word(filter, text, from)
        } else {
            filter.rules_out(text, from).then_some(None)
        }
    }

    #[inline]
    pub(crate) fn find(&self, text: &[u8], place: Place) -> Option<Found> {
        if let Place::From(from) = place
            && let Some(found) = self.glance(text, from)
        {
            return found;
        }
        self.search(|searcher| searcher.find(text, place))
    }

    /// Like [`Program::find`], and on a match makes `slots` the start and end of each group.
    #[inline]
    pub(crate) fn captures(&self, text: &[u8], place: Place, slots: &mut Slots) -> Option<Found> {
        if matches!(place, Place::From(from) if self.glance(text, from) == Some(None)) {
            return None;
        }
        // The span is in the slots, and a lone number comes back in a register.
        let pattern = self
            .search(|searcher| searcher.captures(text, place, slots).map(|found| found.pattern))?;
        slots.get(0).map(|(start, end)| Found { start, end, pattern })
    }

    /// The first place from `from` on where a match can start, unless lengths alone rule one out.
    #[inline(always)]
    fn first_start(&self, text: &[u8], from: usize) -> Option<usize> {
        let (plan, from) = (&self.plan, self.char_start(text, from));
        let fits = text.len().checked_sub(from)? >= plan.min_len && text.len() <= plan.longest_text;
        (fits && (from == 0 || plan.route != Route::FromStart)).then_some(from)
    }

    /// In a `str`, the first start of a character from `from` on.
    #[inline(always)]
    fn char_start(&self, text: &[u8], mut from: usize) -> usize {
        while self.config.syntax.utf8
            && text.get(from).is_some_and(|&byte| utf8::is_continuation(byte))
        {
            from += 1;
        }
        from
    }

    /// How lanes go on after a match, if they can.
    #[inline(always)]
    fn resume(&self) -> Option<Resume> {
        (self.plan.min_len > 0).then_some(Resume::AtEnd)
    }
}

#[inline(never)]
fn find_word(filter: &Filter, text: &[u8], from: usize) -> Option<Option<Found>> {
    match filter.find(text, from, seek::PATIENCE, &mut 0) {
        Verdict::NoMatch => Some(None),
        Verdict::Match(found) => Some(Some(found)),
        Verdict::Maybe { .. } => None,
    }
}

/// Where a match must lie.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Place {
    /// Anywhere from this offset on.
    From(usize),
    /// Starting at this offset.
    At(usize),
    /// Over the whole text.
    Whole,
}

pub(crate) struct Searcher<'a> {
    program: &'a Program,
    scratch: &'a mut Scratch,
}

impl Searcher<'_> {
    #[inline(always)]
    fn dfa(&mut self, role: Role) -> &mut Dfa {
        self.scratch.dfas.get(self.program, role)
    }

    #[inline(always)]
    fn any_end(&mut self, text: &[u8], from: usize, earliest: bool) -> Option<usize> {
        let from = self.program.first_start(text, from)?;
        match self.program.plan.route {
            Route::FromStart => self.anchored(Role::Earliest, text, from).map(|found| found.end),
            Route::FromEnd => self.start_of(text, from, text.len()).map(|_| text.len()),
            Route::Anywhere => {
                let request = Request {
                    takes_words: !earliest,
                    ..Request::new(Role::Earliest, from, self.program.resume())
                };
                self.seek_one(text, request).map(|found| found.end)
            }
        }
    }

    fn find(&mut self, text: &[u8], place: Place) -> Option<Found> {
        let program = self.program;
        let (Place::From(wanted) | Place::At(wanted)) = place else {
            return self.anchored(Role::Whole, text, program.first_start(text, 0)?);
        };
        let from = program.first_start(text, wanted)?;
        match program.plan.route {
            _ if place != Place::From(wanted) => {
                self.anchored(Role::Find, text, Some(from).filter(|&at| at == wanted)?)
            }
            Route::FromStart => self.anchored(Role::Find, text, from),
            Route::FromEnd => {
                let start = self.start_of(text, from, text.len())?;
                match program.expr.patterns.len() {
                    1 => Some(Found { start, end: text.len(), pattern: 0 }),
                    _ => self.anchored(Role::Find, text, start),
                }
            }
            Route::Anywhere => {
                let request = Request::new(Role::Find, from, program.resume());
                let found = self.seek_one(text, request)?;
                Some(self.with_start(text, from, found))
            }
        }
    }

    /// Tells `note` of each pattern that matches from `from` on, at least once, while it wants more.
    pub(crate) fn which(&mut self, text: &[u8], from: usize, mut note: impl FnMut(usize) -> bool) {
        let Some(from) = self.program.first_start(text, from) else { return };
        let visit = |dfa: &mut Dfa, _: Found| dfa.reported().all(|pattern| note(pattern as usize));
        self.dfa(Role::All).begin_reporting();
        let (from, row) = match self.program.plan.route {
            Route::FromStart => (from, Some(self.dfa(Role::All).anchored(text, from))),
            Route::FromEnd => match self.start_of(text, from, text.len()) {
                Some(start) => (start, Some(self.dfa(Role::All).idle(text, start))),
                None => return,
            },
            Route::Anywhere => (from, None),
        };
        let cursor = row.map(|row| Cursor::new(from, row));
        self.seek(
            text,
            Request { cursor, takes_words: false, ..Request::new(Role::All, from, None) },
            visit,
        );
    }

    #[inline(always)]
    fn seek_one(&mut self, text: &[u8], request: Request) -> Option<Found> {
        if self.scratch.pace.is_brief(text.len() - request.from) {
            return self.scan_briefly(request.role, text, request.from);
        }
        match self.seek(text, request, |_, _| true) {
            Sought::Nothing | Sought::Paused(_) => None,
            Sought::One(found, _) => Some(found),
            Sought::Many => Some(self.scratch.lanes.found[0]),
        }
    }

    /// The match from `from` on, by the DFA alone.
    #[inline(never)]
    fn scan_briefly(&mut self, role: Role, text: &[u8], from: usize) -> Option<Found> {
        self.scratch.pace.advance(text.len() - from);
        let dfa = self.dfa(role);
        dfa.scan_to_end(Cursor::new(from, dfa.idle(text, from)), text).found
    }

    /// The match that starts at `at`.
    fn anchored(&mut self, role: Role, text: &[u8], at: usize) -> Option<Found> {
        let dfa = self.dfa(role);
        let row = dfa.anchored(text, at);
        let cursor = dfa.scan_to_end(Cursor::new(at, row), text);
        cursor.found.map(|found| Found { start: at, ..found })
    }

    /// `found`, which a search from `from` gave, with its start.
    #[inline(always)]
    fn with_start(&mut self, text: &[u8], from: usize, mut found: Found) -> Found {
        if found.start == Found::UNKNOWN {
            found.start = match self.program.plan.fixed_len() {
                Some(len) => found.end - len,
                None => self.start_of(text, from, found.end).unwrap_or_else(|| {
                    assert!(
                        self.scratch.dfas.deadline.is_some(),
                        "only a deadline keeps a match from having a start"
                    );
                    from
                }),
            };
        }
        found
    }

    /// The leftmost start, from `from` on, of a match that ends at `end`.
    #[inline(never)]
    fn start_of(&mut self, text: &[u8], from: usize, end: usize) -> Option<usize> {
        self.dfa(Role::Reverse).scan_back(text, from, end)
    }
}
