//! Runs searches. `tiers` is the front door for one match, and `iterator` for all of them.
//!
//! Every search takes time linear in the text that it reads, but for those of `unbounded`.

mod each;
mod extended;
mod feed;
mod fences;
mod groups;
mod heuristics;
mod hidden;
mod hits;
mod iterator;
mod learn;
mod light;
mod list;
mod many;
mod merge;
mod partial;
mod promotion;
mod reread;
mod run;
mod scratch;
mod single;
mod skip;
mod state;
mod tiers;
mod unbounded;
mod warm;

use alloc::boxed::Box;
use alloc::string::String;
use alloc::sync::Arc;
use core::fmt;

use crate::backtrack::Backtracker;
use crate::costs::SHORT_TEXT;
use crate::dfa::{Budgets, Meters, Stats, Tier};
use crate::nfa::Goal;
use crate::platform::{Lock, OnceLock, Pool};
use crate::program::{Pattern, Plan, Program, Route};
use crate::short::Recognizer;
use crate::{Deadline, Error, Interrupted};

pub(crate) use each::Each;
pub(crate) use extended::StreamFound;
pub(crate) use feed::Feed;
pub(crate) use iterator::Search;
use light::Limits;
use list::List;
use promotion::{Accounts, Call};
use scratch::{Scratch, Searcher};
pub(crate) use state::{Input, ReadAhead, Wanted};
use warm::WarmUp;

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

impl Place {
    #[inline(always)]
    fn goal(self, program: &Program) -> Goal {
        if self == Place::Whole { Goal::Whole } else { program.config.goal }
    }

    #[inline(always)]
    fn start(self) -> usize {
        match self {
            Place::From(at) | Place::At(at) => at,
            Place::Whole => 0,
        }
    }

    /// What lengths and anchors leave of it.
    #[inline(always)]
    fn narrowed(self, plan: &Plan, text: &[u8]) -> Option<Place> {
        let start = plan.first_start(text, self.start())?;
        match self {
            Place::From(_) => Some(Place::From(start)),
            Place::At(_) | Place::Whole => (start == self.start()).then_some(self),
        }
    }
}

/// A pattern, and each tier that has been built for it so far.
#[repr(C)]
pub(crate) struct Matcher {
    // What most calls read comes first, to share cache lines.
    recognizer: OnceLock<Box<Recognizer>>,
    accounts: Accounts,
    limits: Limits,
    pub(crate) pattern: Pattern,
    backtracker: OnceLock<Option<Backtracker>>,
    /// In place of that, for a regex that is not regular.
    unbounded: Option<Box<Backtracker>>,
    heavy: OnceLock<Box<Heavy>>,
    /// What it takes to try its patterns one by one, if it has many.
    list: Option<Box<List>>,
    /// Those of the set that it is, or is a part of.
    budgets: Option<Arc<Budgets>>,
}

/// What the automata need: their program, and the scratch and the counters of all the threads that run it.
struct Heavy {
    program: Program,
    meters: Arc<Meters>,
    pool: Pool<Scratch>,
    warm_up: Lock<WarmUp>,
}

impl Heavy {
    fn new(pattern: &Pattern) -> Result<Box<Heavy>, Error> {
        let program = Program::new(pattern)?;
        Ok(Box::new(Heavy {
            program,
            meters: Arc::default(),
            pool: Pool::new(),
            warm_up: Lock::default(),
        }))
    }
}

impl Matcher {
    pub(crate) fn new(pattern: Pattern, budgets: Option<Arc<Budgets>>) -> Result<Matcher, Error> {
        let mut matcher = Matcher {
            recognizer: OnceLock::new(),
            accounts: Accounts::new(&pattern),
            limits: Limits::new(&pattern),
            backtracker: OnceLock::new(),
            unbounded: None,
            heavy: if pattern.may_grow() { Heavy::new(&pattern)?.into() } else { OnceLock::new() },
            list: List::new(&pattern, budgets.as_ref()),
            pattern,
            budgets,
        };
        if !matcher.pattern.is_linear() {
            matcher.build_unbounded()?;
        }
        Ok(matcher)
    }

    #[inline(always)]
    fn heavy(&self) -> &Heavy {
        self.heavy.get_or_init(|| {
            Heavy::new(&self.pattern).expect("a program that could be too big is built at once")
        })
    }

    #[inline(always)]
    fn program(&self) -> &Program {
        &self.heavy().program
    }

    pub(crate) fn stats(&self) -> Stats {
        let backtracker =
            self.backtracker.get().and_then(Option::as_ref).or(self.unbounded.as_deref());
        let mut stats = self.heavy.get().map(|heavy| heavy.meters.total()).unwrap_or_default();
        let heavy_bytes = |heavy: &Heavy| {
            size_of::<Heavy>()
                + heavy.program.heap_bytes()
                + heavy.warm_up.with(|it| it.heap_bytes())
        };
        stats.program_bytes = size_of::<Matcher>()
            + self.pattern.heap_bytes()
            + backtracker.map_or(0, Backtracker::heap_bytes)
            + self.heavy.get().map_or(0, |heavy| heavy_bytes(heavy))
            + self.recognizer.get().map_or(0, |recognizer| recognizer.heap_bytes());
        stats.burnt = self.accounts.burnt();
        stats.tier = match () {
            () if self.recognizer.get().is_some() => Tier::Table,
            () if stats.cache_bytes > 0 => Tier::LazyDfa,
            () if backtracker.is_some() => Tier::Backtracker,
            () => Tier::Unused,
        };
        self.list.as_ref().map_or(stats, |list| stats.plus(list.stats()))
    }

    /// It builds no cache, so that asking does not change the answer.
    pub(crate) fn explain(&self) -> String {
        let learned = (self.heavy.get().is_some_and(|heavy| heavy.meters.total().cache_bytes > 0))
            .then(|| self.with(|it| it.scratch.learned.filter.clone()))
            .flatten();
        let mut text = self.program().explain(learned.as_deref());
        if let Some(list) = &self.list {
            text += &list.explain(&self.pattern);
        }
        if !self.pattern.is_linear() {
            text += "time:     not linear; the automata only rule text out, and the backtracker decides\n";
            let steps = self.unbounded.as_ref().map(|it| format!("backtracker: {it}\n"));
            return text + &steps.unwrap_or_default();
        }
        let calls =
            [("is_match", Call::IsMatch), ("find", Call::Find), ("captures", Call::Captures)];
        let tiers = calls.map(|(name, call)| format!("{name} by {}", self.first_tier(call)));
        text += &format!("tiers:    {}\n", tiers.join("; "));
        if let Some(backtracker) = self.backtracker() {
            text += &format!("backtracker: {backtracker}\n");
        }
        if let Some(recognizer) = self.recognizer.get() {
            text += &format!("is_match: {recognizer}\n");
        }
        text
    }

    /// The tier that now tries first on a short text.
    fn first_tier(&self, call: Call) -> &'static str {
        match call {
            Call::IsMatch if self.recognizer.get().is_some() => "the table",
            _ if !self.accounts.is_promoted(call) && self.backtracker().is_some() => {
                "the backtracker"
            }
            _ => "the lazy DFA",
        }
    }

    /// Runs `work` with this thread's scratch.
    #[inline(never)]
    pub(crate) fn with<R>(&self, work: impl FnOnce(&mut Searcher<'_>) -> R) -> R {
        let Heavy { program, meters, pool, .. } = self.heavy();
        pool.with(
            || Scratch::new(program, meters, self.budgets.as_deref()),
            |scratch| {
                let result = work(&mut Searcher { matcher: self, program, scratch });
                if program.bodies.is_some() {
                    scratch.automata.forget();
                }
                self.mind_overflow(&mut scratch.automata);
                scratch.report();
                result
            },
        )
    }

    /// The same, but the searches of `work` stop short once `deadline` has passed.
    pub(crate) fn until<R>(
        &self,
        deadline: &Deadline,
        work: impl FnOnce(&mut Searcher<'_>) -> R,
    ) -> Result<R, Interrupted> {
        deadline.check()?;
        let result = self.with(|searcher| {
            searcher.scratch.automata.set_deadline(Some(deadline));
            let result = work(searcher);
            searcher.scratch.automata.set_deadline(None);
            result
        });
        deadline.check().map(|()| result)
    }

    /// The first position at which a match from `from` on ends. The backtracker can only tell the leftmost match's end.
    pub(crate) fn earliest_end(&self, text: &[u8], from: usize) -> Option<usize> {
        if !self.pattern.is_linear() {
            return Some(self.find(text, Place::From(from))?.end);
        }
        self.with(|searcher| Some(searcher.first(Wanted::Earliest, text, from)?.end))
    }

    /// Whether the filter alone shows that there is no match. On short texts it mostly can, and
    /// that spares taking the scratch.
    #[inline(always)]
    fn is_ruled_out_by_filter(&self, text: &[u8], from: usize) -> bool {
        let plan = &self.pattern.plan;
        let Some(from) = plan.first_start(text, from) else { return true };
        let is_short = text.len() - from <= SHORT_TEXT && plan.route != Route::FromEnd;
        let filter = self.heavy.get().and_then(|heavy| heavy.program.built_filter()?);
        is_short && filter.is_some_and(|filter| filter.rules_out(text, from))
    }
}

impl fmt::Debug for Matcher {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Matcher").finish_non_exhaustive()
    }
}
