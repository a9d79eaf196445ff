//! A compiled regex as plain data, which all threads share and no search changes.
//!
//! Compiling only parses, checks the size and splits the alphabet. Each automaton and the filter
//! are built when a search first needs them.

mod plan;
mod tuning;

use alloc::boxed::Box;
use alloc::sync::Arc;

use crate::Error;
use crate::alphabet::{Alphabet, Boundary, Kind, Look, LookSet, Set, Unit, utf8};
use crate::filter::{self, Filter, Sample};
use crate::nfa::{Bodies, Form, Goal, Nfa, Parallel, State, parallel};
use crate::platform::OnceLock;
use crate::syntax::{Dialect, Expr, Groups, Node, NodeId, Syntax};
use crate::vector::Cpu;

use plan::Plan;
pub(crate) use plan::Route;
pub use tuning::{Tuning, When};

/// With more classes than this, rows are too wide, and the automata read bytes instead.
const MOST_CHAR_CLASSES: usize = 246;

/// The limit on each DFA cache. Memory is taken only as states are built.
const DEFAULT_CACHE_LIMIT: usize = 8 << 20;

#[derive(Clone, Debug)]
pub(crate) struct Config {
    pub(crate) syntax: Syntax,
    /// [`Goal::First`], [`Goal::Longest`], or [`Goal::All`] for a set.
    pub(crate) goal: Goal,
    pub(crate) cache_limit: usize,
    pub(crate) tuning: Tuning,
}

impl Config {
    pub(crate) fn new(utf8: bool, goal: Goal) -> Config {
        Config {
            syntax: Syntax::new(utf8),
            goal,
            cache_limit: DEFAULT_CACHE_LIMIT,
            tuning: Tuning::default(),
        }
    }
}

pub(crate) struct Program {
    pub(crate) expr: Expr,
    pub(crate) groups: Arc<Groups>,
    alphabet: OnceLock<Arc<Alphabet>>,
    /// The look-around that takes more than the neighbouring symbols, if there is any.
    pub(crate) bodies: Option<Arc<Bodies>>,
    pub(crate) config: Config,
    pub(crate) plan: Plan,
    pub(crate) cpu: Cpu,
    nfas: [OnceLock<Arc<Nfa>>; 4],
    filter: OnceLock<Option<Arc<Filter>>>,
    parallel: OnceLock<Option<Box<dyn Parallel>>>,
}

impl Program {
    pub(crate) fn new(
        mut expr: Expr,
        groups: Arc<Groups>,
        config: Config,
    ) -> Result<Program, Error> {
        check_size(&expr, &config.syntax)?;
        if must_start_chars(&expr, &config.syntax) {
            expr = expr.starting_with(Look::CharStart);
        }
        let is_of_bytes = expr.looks == LookSet::NONE
            && expr.questions.is_empty()
            && expr.sets.iter().all(|set| matches!(set, Set::Bytes(_)));
        let (expr, alphabet, bodies) = if is_of_bytes {
            (expr, OnceLock::new(), None)
        } else {
            let (mut expr, alphabet) = with_alphabet(expr, &config.syntax)?;
            let (alphabet, bodies) = match expr.questions.is_empty() {
                true => (Arc::new(alphabet), None),
                false => Bodies::new(&mut expr, alphabet),
            };
            (expr, alphabet.into(), bodies.map(Arc::new))
        };
        Ok(Program {
            plan: Plan::new(&expr, &config.syntax),
            cpu: Cpu::detect(config.tuning.vector_bytes),
            alphabet,
            bodies,
            nfas: Default::default(),
            filter: OnceLock::new(),
            parallel: OnceLock::new(),
            expr,
            groups,
            config,
        })
    }

    /// It waits for its first use only where there are just bytes to tell apart, which cannot fail.
    #[inline]
    pub(crate) fn alphabet(&self) -> &Arc<Alphabet> {
        self.alphabet.get_or_init(|| {
            let Expr { sets, looks, .. } = &self.expr;
            let alphabet = Alphabet::new(sets, *looks, self.config.syntax.lines, Unit::Byte, 256);
            Arc::new(alphabet.expect("bytes have no more than 256 classes"))
        })
    }

    /// Whether nothing has been built for it yet.
    #[inline]
    pub(crate) fn is_cold(&self) -> bool {
        self.alphabet.get().is_none()
    }

    pub(crate) fn nfa(&self, form: Form) -> &Arc<Nfa> {
        self.nfas[form as usize].get_or_init(|| {
            Arc::new(match &self.bodies {
                Some(bodies) => bodies.nfa_of(&self.expr.patterns, form),
                None => Nfa::new(&self.expr, self.alphabet(), form),
            })
        })
    }

    /// The form of NFA that forward searches run.
    pub(crate) fn forward(&self) -> Form {
        if self.config.goal == Goal::First { Form::Forward } else { Form::Unordered }
    }

    /// The filter that all threads share. If this is its first use, `sample` has a say in it.
    #[inline]
    pub(crate) fn filter(&self, sample: Option<&Sample>) -> Option<&Arc<Filter>> {
        self.filter.get_or_init(|| self.new_filter(sample)).as_ref()
    }

    pub(crate) fn new_filter(&self, sample: Option<&Sample>) -> Option<Arc<Filter>> {
        self.filter_of(&self.expr, sample)
    }

    /// A filter that is only right about whether there is a match, and is exact more often for that.
    pub(crate) fn new_trimmed_filter(&self, sample: Option<&Sample>) -> Option<Arc<Filter>> {
        if self.expr.graph.is_some() || !self.expr.has_repeats() {
            return self.new_filter(sample);
        }
        self.filter_of(&self.expr.clone().trimmed(), sample)
    }

    fn filter_of(&self, expr: &Expr, sample: Option<&Sample>) -> Option<Arc<Filter>> {
        if self.config.tuning.filter == When::Never {
            return None;
        }
        let choose =
            |expr: &Expr| filter::choose(expr, self.alphabet(), self.config.goal, self.cpu, sample);
        if self.plan.traits.asks == 0 {
            return choose(expr).map(Arc::new);
        }
        let (outline, behind) = expr.clone().with_surroundings();
        Some(Arc::new(choose(&outline)?.looking_behind(behind)))
    }

    /// The filter or the lack of one, once that has been worked out.
    #[inline(always)]
    pub(crate) fn built_filter(&self) -> Option<Option<&Filter>> {
        self.filter.get().map(Option::as_deref)
    }

    pub(crate) fn parallel(&self) -> Option<&dyn Parallel> {
        let build = || match self.config.tuning.parallel {
            When::Never => None,
            _ => parallel(self.nfa(self.forward())),
        };
        self.parallel.get_or_init(build).as_deref()
    }

    /// The first place from `from` on where a match can start, unless lengths alone rule one out.
    #[inline(always)]
    pub(crate) fn first_start(&self, text: &[u8], from: usize) -> Option<usize> {
        let (plan, from) = (&self.plan, self.char_start(text, from));
        let fits = text.len().checked_sub(from)? >= plan.min_len && text.len() <= plan.longest_text;
        (fits && (from == 0 || plan.route != Route::FromStart)).then_some(from)
    }

    /// The first start of a character from `from` on: in a `str`, or in the UTF-8 of another dialect.
    #[inline(always)]
    pub(crate) fn char_start(&self, text: &[u8], mut from: usize) -> usize {
        while self.plan.minds_chars
            && text.get(from).is_some_and(|&byte| utf8::is_continuation(byte))
            && (self.config.syntax.utf8 || utf8::is_inside(text, from))
        {
            from += 1;
        }
        from
    }

    /// `text` without a last character that more text may complete.
    pub(crate) fn whole_symbols<'t>(&self, text: &'t [u8]) -> &'t [u8] {
        let reads_chars = self.alphabet().decodes() || self.plan.minds_chars;
        let unfinished = if reads_chars { utf8::unfinished(text) } else { 0 };
        &text[..text.len() - unfinished]
    }

    pub(crate) fn heap_bytes(&self) -> usize {
        let nfas = self.nfas.iter().filter_map(OnceLock::get).map(|nfa| nfa.heap_bytes());
        let filter = self.built_filter().flatten().map_or(0, Filter::heap_bytes);
        self.expr.heap_bytes()
            + self.alphabet.get().map_or(0, |alphabet| alphabet.heap_bytes())
            + nfas.sum::<usize>()
            + self.bodies.as_ref().map_or(0, |bodies| bodies.heap_bytes())
            + self.groups.heap_bytes()
            + self.parallel.get().and_then(Option::as_deref).map_or(0, Parallel::heap_bytes)
            + filter
    }
}

fn check_size(expr: &Expr, syntax: &Syntax) -> Result<(), Error> {
    let states = expr.states();
    let bytes = (states as usize).saturating_add(1).saturating_mul(size_of::<State>());
    // Half the range of a state's id is plenty, and leaves room for the states that join patterns.
    let fits = bytes <= syntax.size_limit && states < u32::MAX / 2;
    fits.then_some(()).ok_or(Error::CompiledTooBig(syntax.size_limit))
}

/// In the other dialects no match starts inside a character. Only an empty one could: in bytes, or
/// where negative look-around finds nothing there to object to.
fn must_start_chars(expr: &Expr, syntax: &Syntax) -> bool {
    let starts_line = |pattern: &NodeId| {
        let first = expr.items(pattern).first().map(|&item| expr.node(item));
        matches!(first, Some(Node::Look(Look::TextStart | Look::LineStart)))
    };
    let could = match expr.questions.is_empty() {
        true => !syntax.utf8 && !syntax.lines.separate && syntax.flags.unicode,
        false => syntax.utf8 || syntax.flags.unicode,
    };
    syntax.dialect != Dialect::Rust
        && could
        && expr.overall().min_len == 0
        && !expr.patterns.iter().all(starts_line)
}

/// Chooses between characters and bytes as symbols, and puts the patterns in that form.
fn with_alphabet(mut expr: Expr, syntax: &Syntax) -> Result<(Expr, Alphabet), Error> {
    let too_big = || Error::CompiledTooBig(syntax.size_limit);
    let (reads, lines) = (expr.looks.reads(), syntax.lines);
    let has_chars = expr.sets.iter().any(|set| matches!(set, Set::Chars(_)));
    let odd_terminator =
        !lines.terminator.is_ascii() && (reads & Kind::TERMINATOR != 0 || lines.separate);
    // Without assertions that can tell, a match inside a character would also be one before it.
    let inner = [Boundary::Neither, Boundary::StartHalf, Boundary::EndHalf].map(Look::Ascii);
    let splits_chars = expr.overall().min_len == 0
        && (odd_terminator || inner.iter().any(|&look| expr.looks.contains(look)));
    let needs_bytes = odd_terminator
        || splits_chars && !syntax.utf8
        || !expr.questions.is_empty() && !syntax.utf8 && !syntax.flags.unicode
        || expr.sets.iter().any(|set| matches!(set, Set::Bytes(bytes) if !bytes.is_ascii()));
    if (has_chars || reads & (Kind::WORD | Kind::INSIDE) != 0)
        && !needs_bytes
        && let Some(alphabet) =
            Alphabet::new(&expr.sets, expr.looks, lines, Unit::Char, MOST_CHAR_CLASSES)
    {
        return Ok((expr, alphabet));
    }
    if has_chars {
        expr = expr.over_bytes(syntax.size_limit.max(1 << 20)).ok_or_else(too_big)?;
        check_size(&expr, syntax)?;
    }
    if splits_chars && syntax.utf8 {
        expr = expr.starting_with(Look::CharStart);
    }
    let alphabet =
        Alphabet::new(&expr.sets, expr.looks, lines, Unit::Byte, 256).ok_or_else(too_big)?;
    Ok((expr, alphabet))
}
