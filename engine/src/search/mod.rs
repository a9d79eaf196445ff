//! Runs searches. A [`Matcher`] holds a pattern and whatever has been built for it so far.
//!
//! | To find | Start at |
//! |---|---|
//! | One match | `tiers`, which gives the search to the lightest method that can answer it |
//! | All matches | `iterator`, and for text in chunks `feed` |
//! | The groups of a match | `groups` |
//! | Which of many patterns match | `many`, and for all their matches `each` |
//!
//! Whatever the lighter methods leave comes to `main_loop`, which runs the prefilter and the lazy
//! DFA. All that it changes is in one thread's `scratch`.
//!
//! Every search takes time linear in the text that it reads, except those of `unbounded`.

mod backtracking;
mod cursor;
mod dense;
mod each;
mod feed;
mod groups;
mod heuristics;
mod hidden;
mod iterator;
mod list;
mod look_around;
mod main_loop;
mod many;
mod merge;
mod mixed;
mod partial;
mod policy;
mod promotion;
mod reread;
mod resample;
mod scratch;
mod search_start;
mod single;
mod skip;
mod tiers;
mod unbounded;

use alloc::boxed::Box;
use alloc::string::String;
use alloc::sync::Arc;
use core::fmt;

use crate::backtrack::Backtracker;
use crate::costs::SHORT_TEXT;
use crate::dense::DenseDfa;
use crate::dfa::{Budgets, Meters, Stats, Tier};
use crate::nfa::MatchKind;
use crate::platform::{Lock, OnceLock, Pool};
use crate::program::{Pattern, PatternAnchor, Plan, Program};
use crate::{Deadline, Error, Interrupted};

use backtracking::Limits;
pub(crate) use cursor::{Input, ReadAhead, SearchKind};
use dense::WarmUp;
pub(crate) use each::Each;
pub(crate) use feed::{Feed, StreamFound};
pub(crate) use iterator::Search;
use list::List;
use promotion::{Accounts, CallKind};
use scratch::{Scratch, Searcher};

/// Where a match must lie.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Anchoring {
    /// Anywhere from this offset on.
    Unanchored(usize),
    /// Starting at this offset.
    Anchored(usize),
    /// Over the whole text.
    Full,
}

impl Anchoring {
    #[inline(always)]
    fn match_kind(self, program: &Program) -> MatchKind {
        if self == Anchoring::Full { MatchKind::Full } else { program.config.match_kind }
    }

    #[inline(always)]
    fn start(self) -> usize {
        match self {
            Anchoring::Unanchored(at) | Anchoring::Anchored(at) => at,
            Anchoring::Full => 0,
        }
    }

    /// The same from the first position that the pattern's lengths and anchors allow. `None` if
    /// they rule a match out.
    #[inline(always)]
    fn narrowed(self, plan: &Plan, text: &[u8]) -> Option<Anchoring> {
        let start = plan.first_start(text, self.start())?;
        match self {
            Anchoring::Unanchored(_) => Some(Anchoring::Unanchored(start)),
            Anchoring::Anchored(_) | Anchoring::Full => (start == self.start()).then_some(self),
        }
    }
}

/// A pattern, and each tier that has been built for it so far.
#[repr(C)]
pub(crate) struct Matcher {
    // The fields that most calls read come first, so that they share cache lines.
    dense_dfa: OnceLock<Box<DenseDfa>>,
    accounts: Accounts,
    limits: Limits,
    pub(crate) pattern: Pattern,
    backtracker: OnceLock<Option<Backtracker>>,
    /// The backtracker of a pattern that is not regular, in place of the one above.
    unbounded: Option<Box<Backtracker>>,
    automata: OnceLock<Box<Automata>>,
    /// For a set or a regex of several patterns: the means to try them one by one.
    list: Option<Box<List>>,
    /// For a set or one of its rules: the memory that all their caches share.
    budgets: Option<Arc<Budgets>>,
}

/// What the lazy DFA needs: its program, and the scratch and the counters of every thread that runs
/// it.
struct Automata {
    program: Program,
    meters: Arc<Meters>,
    pool: Pool<Scratch>,
    warm_up: Lock<WarmUp>,
}

impl Automata {
    fn new(pattern: &Pattern) -> Result<Box<Automata>, Error> {
        let program = Program::new(pattern)?;
        Ok(Box::new(Automata {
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
            dense_dfa: OnceLock::new(),
            accounts: Accounts::new(&pattern),
            limits: Limits::new(&pattern),
            backtracker: OnceLock::new(),
            unbounded: None,
            automata: if pattern.may_grow() {
                Automata::new(&pattern)?.into()
            } else {
                OnceLock::new()
            },
            list: List::new(&pattern, budgets.as_ref()),
            pattern,
            budgets,
        };
        // There is no other tier to fall back on, so a pattern that is too large is refused at once.
        if !matcher.pattern.is_linear() && matcher.pattern.config.match_kind != MatchKind::All {
            let too_big = Error::CompiledTooBig(matcher.pattern.config.syntax.size_limit);
            matcher.unbounded =
                Some(Box::new(Backtracker::unbounded(&matcher.pattern).ok_or(too_big)?));
        }
        matcher.check_members()?;
        Ok(matcher)
    }

    #[inline(always)]
    fn automata(&self) -> &Automata {
        self.automata.get_or_init(|| {
            Automata::new(&self.pattern).expect("a program that could be too big is built at once")
        })
    }

    #[inline(always)]
    fn program(&self) -> &Program {
        &self.automata().program
    }

    pub(crate) fn stats(&self) -> Stats {
        let backtracker =
            self.backtracker.get().and_then(Option::as_ref).or(self.unbounded.as_deref());
        let mut stats =
            self.automata.get().map(|automata| automata.meters.total()).unwrap_or_default();
        let automata_bytes = |automata: &Automata| {
            size_of::<Automata>()
                + automata.program.heap_bytes()
                + automata.warm_up.with(|it| it.heap_bytes())
        };
        stats.program_bytes = size_of::<Matcher>()
            + self.pattern.heap_bytes()
            + backtracker.map_or(0, Backtracker::heap_bytes)
            + self.automata.get().map_or(0, |automata| automata_bytes(automata))
            + self.dense_dfa.get().map_or(0, |dense_dfa| dense_dfa.heap_bytes());
        stats.burnt = self.accounts.burnt();
        stats.tier = match () {
            () if self.dense_dfa.get().is_some() => Tier::Table,
            () if stats.cache_bytes > 0 => Tier::LazyDfa,
            () if backtracker.is_some() => Tier::Backtracker,
            () => Tier::Unused,
        };
        self.list.as_ref().map_or(stats, |list| stats.plus(list.stats()))
    }

    /// The plan in words. This builds no cache, so that asking does not change the answer.
    pub(crate) fn explain(&self) -> String {
        let resampler =
            (self.automata.get().is_some_and(|automata| automata.meters.total().cache_bytes > 0))
                .then(|| self.with(|it| it.scratch.resampler.prefilter.clone()))
                .flatten();
        let mut text = self.program().explain(resampler.as_deref());
        if let Some(list) = &self.list {
            text += &list.explain(&self.pattern);
        }
        if !self.pattern.is_linear() {
            text += "time:     not linear; the automata only rule text out, and the backtracker decides\n";
            let steps = self.unbounded.as_ref().map(|it| format!("backtracker: {it}\n"));
            return text + &steps.unwrap_or_default();
        }
        let calls = [
            ("is_match", CallKind::IsMatch),
            ("find", CallKind::Find),
            ("captures", CallKind::Captures),
        ];
        let tiers = calls.map(|(name, call)| format!("{name} by {}", self.first_tier(call)));
        text += &format!("tiers:    {}\n", tiers.join("; "));
        if let Some(backtracker) = self.backtracker() {
            text += &format!("backtracker: {backtracker}\n");
        }
        if let Some(dense_dfa) = self.dense_dfa.get() {
            text += &format!("is_match: {dense_dfa}\n");
        }
        text
    }

    /// The tier that now tries first on a short text.
    fn first_tier(&self, call: CallKind) -> &'static str {
        match call {
            CallKind::IsMatch if self.dense_dfa.get().is_some() => "the table",
            _ if !self.accounts.is_promoted(call) && self.backtracker().is_some() => {
                "the backtracker"
            }
            _ => "the lazy DFA",
        }
    }

    /// Runs `work` with this thread's scratch.
    #[inline(never)]
    pub(crate) fn with<R>(&self, work: impl FnOnce(&mut Searcher<'_>) -> R) -> R {
        let Automata { program, meters, pool, .. } = self.automata();
        pool.with(
            || Scratch::new(program, meters, self.budgets.as_deref()),
            |scratch| {
                let result = work(&mut Searcher { matcher: self, program, scratch });
                self.tidy_up(program, scratch);
                result
            },
        )
    }

    /// Readies `scratch` for the next search. It is not inlined, since [`Matcher::with`] has many
    /// instances.
    #[inline(never)]
    fn tidy_up(&self, program: &Program, scratch: &mut Scratch) {
        if program.subpatterns.is_some() {
            scratch.dfas.forget_text();
        }
        self.mind_overflow(&mut scratch.dfas);
        scratch.report();
    }

    /// Like [`Matcher::with`], but the searches of `work` stop short once `deadline` has passed.
    pub(crate) fn until<R>(
        &self,
        deadline: &Deadline,
        work: impl FnOnce(&mut Searcher<'_>) -> R,
    ) -> Result<R, Interrupted> {
        deadline.check()?;
        let result = self.with(|searcher| {
            searcher.scratch.dfas.set_deadline(Some(deadline));
            let result = work(searcher);
            searcher.scratch.dfas.set_deadline(None);
            result
        });
        deadline.check().map(|()| result)
    }

    /// The first position at which a match from `from` on ends. For a pattern that is not regular,
    /// it is the end of the leftmost match.
    pub(crate) fn earliest_end(&self, text: &[u8], from: usize) -> Option<usize> {
        if !self.pattern.is_linear() {
            return Some(self.find(text, Anchoring::Unanchored(from))?.end);
        }
        self.with(|searcher| Some(searcher.first(SearchKind::Earliest, text, from)?.end))
    }

    /// Whether the prefilter alone shows that there is no match. On a short text it mostly can,
    /// which saves taking the scratch.
    #[inline(always)]
    fn is_ruled_out_by_prefilter(&self, text: &[u8], from: usize) -> bool {
        let plan = &self.pattern.plan;
        let Some(from) = plan.first_start(text, from) else { return true };
        let is_short = text.len() - from <= SHORT_TEXT && plan.anchor != PatternAnchor::TextEnd;
        let prefilter = self.automata.get().and_then(|automata| automata.program.built_prefilter());
        is_short && prefilter.is_some_and(|prefilter| prefilter.rules_out(text, from))
    }
}

impl fmt::Debug for Matcher {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Matcher").finish_non_exhaustive()
    }
}
