//! Runs searches. A [`Matcher`] holds a pattern and whatever has been built for it so far.
//!
//! Every call is a `query`, and takes one path:
//!
//! | For | Start at |
//! |---|---|
//! | One match | `tiers`, which gives the query to the lightest method that can answer it |
//! | All matches | `iterator`, which asks `tiers` for each, or takes them from a `queue` |
//! | The same in chunks, or for each pattern of a set | `feed` and `each`, which use that queue |
//! | The last match | `backward`, which runs the reverse DFA where a `preview` leads it |
//!
//! Whatever the lighter methods leave comes to `main_loop`, which runs the prefilter and the lazy
//! DFA. All that it changes is in one thread's `scratch`.
//!
//! Every search takes time linear in the text that it reads, except those of `irregular`.

mod backtracking;
mod backward;
mod cursor;
mod dense;
mod each;
mod explain;
mod feed;
mod groups;
mod heuristics;
mod irregular;
mod iterator;
mod lexer;
mod list;
mod main_loop;
mod members;
mod merge;
mod partial;
mod policy;
mod preview;
mod promotion;
mod query;
mod queue;
mod reread;
mod scratch;
mod search_start;
mod skip;
mod tiers;
mod turns;

use alloc::boxed::Box;
use alloc::sync::Arc;
use core::fmt;

use crate::Error;
use crate::backtrack::Backtracker;
use crate::dfa::{Budgets, Meters};
use crate::nfa::MatchKind;
use crate::platform::{OnceLock, Pool};
use crate::program::{Pattern, Program};

pub(crate) use backward::Backward;
pub(crate) use cursor::SearchKind;
use dense::Tables;
pub(crate) use each::Each;
pub(crate) use feed::Feed;
pub(crate) use groups::Detached;
pub(crate) use iterator::Iteration;
use list::List;
use promotion::Accounts;
pub(crate) use query::{Anchoring, Goal, Query};
pub(crate) use queue::Queue;
use scratch::Scratch;

/// A pattern, and each tier that has been built for it so far.
pub(crate) struct Matcher {
    pub(crate) pattern: Pattern,
    strategy: Strategy,
    accounts: Accounts,
    tables: Tables,
    backtracker: OnceLock<Option<Backtracker>>,
    automata: OnceLock<Box<Automata>>,
    /// For a set or one of its rules: the memory that all their caches share.
    budgets: Option<Arc<Budgets>>,
}

/// How a pattern is searched for. It is chosen once.
enum Strategy {
    /// By the backtracker and the automata.
    Regular,
    /// A set, or a regex of several patterns: in the same way, or else one pattern at a time.
    List(Box<List>),
    /// By a backtracker with no bound.
    Irregular(Box<Backtracker>),
}

/// What the lazy DFA needs: its program, and the scratch and the counters of every thread that runs
/// it.
struct Automata {
    program: Program,
    meters: Arc<Meters>,
    pool: Pool<Scratch>,
}

impl Automata {
    fn new(pattern: &Pattern) -> Result<Box<Automata>, Error> {
        let program = Program::new(pattern)?;
        Ok(Box::new(Automata { program, meters: Arc::default(), pool: Pool::new() }))
    }
}

impl Matcher {
    pub(crate) fn new(pattern: Pattern, budgets: Option<Arc<Budgets>>) -> Result<Matcher, Error> {
        let strategy = if let Some(list) = List::new(&pattern, budgets.as_ref()) {
            Strategy::List(list)
        } else if pattern.is_linear() || pattern.config.match_kind == MatchKind::All {
            Strategy::Regular
        } else {
            // There is no other tier to fall back on, so a pattern that is too large is refused.
            let too_big = Error::CompiledTooBig(pattern.config.syntax.size_limit);
            Strategy::Irregular(Box::new(Backtracker::unbounded(&pattern).ok_or(too_big)?))
        };
        let automata =
            if pattern.may_grow() { Automata::new(&pattern)?.into() } else { OnceLock::new() };
        let matcher = Matcher {
            accounts: Accounts::new(&pattern),
            tables: Tables::default(),
            backtracker: OnceLock::new(),
            pattern,
            strategy,
            automata,
            budgets,
        };
        matcher.check_members()?;
        Ok(matcher)
    }

    #[inline]
    fn automata(&self) -> &Automata {
        self.automata.get_or_init(|| {
            Automata::new(&self.pattern).expect("a program that could be too big is built at once")
        })
    }

    #[inline]
    pub(crate) fn program(&self) -> &Program {
        &self.automata().program
    }

    #[inline]
    fn list(&self) -> Option<&List> {
        if let Strategy::List(list) = &self.strategy { Some(list) } else { None }
    }
}

impl fmt::Debug for Matcher {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Matcher").finish_non_exhaustive()
    }
}
