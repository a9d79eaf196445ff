//! A bounded backtracker: the tier that answers before any automaton has been built.
//!
//! A DFA takes a step for each byte, and needs kilobytes of states first. This takes a step for
//! each field. `^(\d{4})-(\d\d) (\w+): (.*)` is three steps:
//!
//! ```text
//! template "0000-00 ", with five saves, and then a run of \w     one vector compare, and one scan
//! template ": ", with two saves, and then a run of .             the same
//! a save, and then accept
//! ```
//!
//! `build` makes a `graph` from the tree, `peek` works out what can come next at each node, and
//! `compile` packs the graph into steps. The `machine` then makes an `attempt` from each start that
//! a `prefilter` lets through. It needs no scratch, lock or allocation.
//!
//! RE2 and regex keep their backtrackers linear with a bit for each state and position. This one
//! counts its work as `fuel` instead. Invariant: it either gives the automata's answer, or gives up
//! within linear time.
//!
//! The same machine runs the patterns that are not regular. `irregular` adds their constructs to
//! the graph, `operation` carries those out, and `unbounded` lifts the limits on fuel and frames.
//! A `memo` then keeps their regular parts from taking exponential time.

mod assertion;
mod attempt;
mod build;
mod calls;
mod class;
mod compile;
mod fuel;
mod graph;
mod irregular;
mod machine;
mod memo;
mod operation;
mod peek;
mod prefilter;
mod runs;
mod starts;
mod step;
mod unbounded;

use alloc::boxed::Box;
use core::fmt;

use crate::found::Found;
use crate::program::{Pattern, When};
use crate::vector::Cpu;

pub(crate) use fuel::{Allowance, Renewal};
use graph::{Graph, Layout};
use prefilter::{Chooser, HIGHEST_REQUIRED_SHARE, SmallPrefilter};
pub(crate) use starts::Candidates;
use step::{Action, Save, Steps};
pub(crate) use unbounded::Terms;

/// What to look for.
#[derive(Clone, Copy)]
pub(crate) struct Request<'t> {
    pub(crate) text: &'t [u8],
    /// The first and the last place at which the match may start.
    pub(crate) from: usize,
    pub(crate) last_start: usize,
    /// Where `\G` holds.
    pub(crate) search_start: usize,
}

#[derive(Clone, Copy)]
pub(crate) enum Verdict {
    /// The text that the match consumed, and the start that is reported, which `\K` may have moved.
    Match(Found, usize),
    /// No match starts before this position. Past the last start that is the whole answer, and
    /// otherwise the backtracker gave up there.
    NoneBefore(usize),
}

/// A verdict, and what it cost.
pub(crate) struct Report {
    pub(crate) verdict: Verdict,
    /// The fuel that was burnt, and how much of it on starts that failed.
    pub(crate) burnt: usize,
    pub(crate) wasted: usize,
    /// How far the text was read, roughly.
    pub(crate) reached: usize,
    is_out_of_frames: bool,
}

/// Which later starts a failed one rules out.
#[derive(Clone, Copy)]
enum Restart {
    None,
    /// Every match starts a line or the search, so those before the next line.
    NextLine,
    /// It begins with a run, perhaps after one symbol. If that run has stopped short of its count,
    /// the starts within it could only try the same ends again.
    PastRun,
}

#[repr(C)]
pub(crate) struct Backtracker {
    // What a search with no candidate reads comes first.
    cpu: Cpu,
    /// `starts` rules out about as many texts as the `required` ones.
    has_rare_start: bool,
    /// Each of these passes somewhere in every match.
    required: Box<[SmallPrefilter]>,
    starts: Option<SmallPrefilter>,
    restart: Restart,
    /// See [`Chooser::echo`].
    echo: Option<u8>,
    terminator: u8,
    /// No match starts inside a character.
    minds_chars: bool,
    /// The number of groups, group 0 included.
    groups: usize,
    layout: Layout,
    /// For tests: an unbounded search has a memo from the start.
    memoises_at_once: bool,
    steps: Steps,
}

impl Backtracker {
    /// `None` for a pattern that it cannot run on fuel.
    pub(crate) fn new(pattern: &Pattern) -> Option<Backtracker> {
        let config = &pattern.config;
        // It has no rule for a line ending of two bytes that counts as one symbol.
        if config.syntax.lines.absorb_cr || config.tuning.backtracker == When::Never {
            return None;
        }
        pattern.is_linear().then(|| Backtracker::compile(pattern))?
    }

    /// The one for [`Backtracker::search_unbounded`], unless the pattern is too large.
    pub(crate) fn unbounded(pattern: &Pattern) -> Option<Backtracker> {
        Backtracker::compile(pattern)
    }

    fn compile(pattern: &Pattern) -> Option<Backtracker> {
        let Pattern { groups, config, plan, cpu, .. } = pattern;
        if 2 * groups.names.len() > Save::NONE.slot.into() {
            return None;
        }
        let terminator = config.syntax.lines.terminator;
        let graph = Graph::new(pattern)?;
        let layout = graph.layout;
        let peeks = peek::peeks(&graph, terminator);
        let chooser = Chooser { graph: &graph, peeks: &peeks };
        // The index of a list has seen a rule's required parts, and how the text starts.
        let is_screened = pattern.is_screened();
        let needs_starts = !(is_screened && plan.anchor.has_one_start());
        let (starts, share) = needs_starts.then(|| chooser.for_starts()).flatten().unzip();
        let has_rare_start = share.is_some_and(|share| share < HIGHEST_REQUIRED_SHARE);
        // A text that starts as an anchored pattern does will mostly match it, or fail soon.
        let is_telling = plan.anchor.has_one_start() && starts.is_some();
        let required = if is_telling || is_screened {
            Box::default()
        } else {
            chooser.for_required_parts(!plan.anchor.has_one_start()).into()
        };
        let echo = if pattern.is_linear() { None } else { chooser.echo() };
        let steps = compile::compile(graph, &peeks, config.syntax.utf8)?;
        let restart = Restart::of(&steps, pattern);
        Some(Backtracker {
            cpu: *cpu,
            has_rare_start,
            required,
            starts,
            restart,
            echo,
            terminator,
            minds_chars: plan.minds_chars,
            groups: groups.names.len(),
            layout,
            memoises_at_once: config.tuning.seams,
            steps,
        })
    }

    /// Whether it skips to likely starts by a vector scan.
    #[inline(always)]
    pub(crate) fn has_prefilter(&self) -> bool {
        self.starts.is_some()
    }

    pub(crate) fn heap_bytes(&self) -> usize {
        size_of_val(&*self.required) + self.steps.heap_bytes()
    }
}

impl Restart {
    fn of(steps: &Steps, pattern: &Pattern) -> Restart {
        let first = &steps.list[0];
        // A pattern that reads its groups may match from a later start, by another text in one of
        // them.
        let forgets_start = pattern.is_linear() || first.saves[0].slot == Save::NONE.slot;
        match first.action {
            _ if pattern.plan.starts_line => Restart::NextLine,
            Action::Possessive(_) | Action::Greedy(_) | Action::Lazy(_)
                if forgets_start && first.len <= 1 =>
            {
                Restart::PastRun
            }
            _ => Restart::None,
        }
    }
}

impl fmt::Display for Backtracker {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let prefilters = usize::from(self.starts.is_some()) + self.required.len();
        write!(
            f,
            "steps: {}; prefilters: {prefilters}; bytes: {}",
            self.steps.list.len(),
            self.heap_bytes()
        )
    }
}
