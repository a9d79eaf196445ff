//! Gives the dense DFA its part of a search, and builds one for each kind of call that is promoted.

use alloc::boxed::Box;

use super::promotion::CallKind;
use super::query::{Anchoring, Answer, Goal, Outcome, Query};
use super::{Automata, Matcher};
use crate::Interrupted;
use crate::costs::{AMPLE_FUEL_PER_BYTE, LARGEST_TABLED_SET, TABLE_BUILDING};
use crate::dense::{BackwardDfa, DenseDfa, Purpose, Verdict};
use crate::found::Found;
use crate::nfa::MatchKind;
use crate::platform::OnceLock;
use crate::program::{Pattern, When};
use crate::trace::{self, Path};

/// A dense DFA for each anchoring and kind of call, once it is built. It is `None` for a pattern
/// that can have none.
#[derive(Default)]
pub(super) struct Tables {
    forward: [[OnceLock<Option<Box<DenseDfa>>>; CallKind::SEARCHES.len()]; 3],
    backward: OnceLock<Option<Box<BackwardDfa>>>,
}

impl Tables {
    #[inline]
    pub(super) fn get(&self, call: CallKind, anchoring: Anchoring) -> Option<&DenseDfa> {
        self.forward[anchoring as usize][call as usize].get()?.as_deref()
    }

    #[inline]
    pub(super) fn backward(&self) -> Option<&BackwardDfa> {
        self.backward.get()?.as_deref()
    }

    pub(super) fn all(&self) -> impl Iterator<Item = &DenseDfa> {
        self.forward.iter().flatten().filter_map(|table| table.get()?.as_deref())
    }
}

impl Matcher {
    /// The dense DFA for such a `call`, if there is one and it can take `query`.
    #[inline(always)]
    pub(super) fn table_for(&self, query: &Query<'_>, call: CallKind) -> Option<&DenseDfa> {
        self.tables.get(call, query.anchoring).filter(|_| !query.is_cut() && !query.bars_empty)
    }

    /// Lets that `table` search. What it reads past its match is added to `work`.
    #[inline(always)]
    pub(super) fn by_table(
        &self,
        table: &DenseDfa,
        query: Query<'_>,
        mut goal: Goal<'_>,
        work: &mut usize,
    ) -> Result<Outcome, Interrupted> {
        // Only a later start can be inside a character, or past the text.
        let from = if query.from == 0 { Some(0) } else { query.first_start(&self.pattern.plan) };
        let (text, Some(from)) = (query.text, from) else { return Ok(Outcome::Settled(None)) };
        trace::note(Path::DenseDfa);
        let verdict = match &mut goal {
            Goal::Whether => match table.is_match(text, from) {
                Ok(true) => Verdict::Match(Found { start: from, end: from, pattern: 0 }, 0),
                Ok(false) => Verdict::NoMatch,
                Err(from) => Verdict::Open(from),
            },
            Goal::End | Goal::Span | Goal::Groups(_) => table.find(text, from, None),
            Goal::Patterns(matches) => table.find(text, from, Some(matches)),
        };
        Ok(match verdict {
            Verdict::Match(consumed, read_past) => {
                // A byte that is read in vain takes all that a byte of progress earns.
                *work += AMPLE_FUEL_PER_BYTE * read_past;
                Outcome::Settled(Some(match goal {
                    Goal::Groups(_) => self.complete(query, consumed, goal, None)?,
                    _ => Answer { consumed, start: consumed.start },
                }))
            }
            Verdict::NoMatch => Outcome::Settled(None),
            Verdict::Open(from) => Outcome::Open(from),
        })
    }

    /// Builds the dense DFA for such a `call` and `query`, if that is due and there is time.
    #[inline]
    pub(super) fn build_table(&self, call: CallKind, query: &Query<'_>) {
        let table = &self.tables.forward[query.anchoring as usize][call as usize];
        if table.get().is_none() && self.is_table_due(call, query) {
            table.get_or_init(|| self.new_table(call, query.anchoring));
        }
    }

    /// The same for backward searches, which share the account of tests.
    pub(super) fn build_backward_table(&self, query: &Query<'_>) {
        if self.tables.backward.get().is_none() && self.is_table_due(CallKind::IsMatch, query) {
            let Automata { program, meters, .. } = self.automata();
            let suits = program.expr.patterns.len() == 1
                && program.subpatterns.is_none()
                && !program.plan.anchor.has_one_start();
            let build = || suits.then(|| BackwardDfa::new(program, meters))?.map(Box::new);
            self.tables.backward.get_or_init(build);
        }
    }

    #[inline]
    fn is_table_due(&self, call: CallKind, query: &Query<'_>) -> bool {
        let Pattern { plan, config, .. } = &self.pattern;
        self.accounts.is_promoted(call)
            && config.tuning.dense_dfa != When::Never
            && query.deadline.is_none_or(|it| it.allows(TABLE_BUILDING * plan.states))
    }

    #[cold]
    fn new_table(&self, call: CallKind, anchoring: Anchoring) -> Option<Box<DenseDfa>> {
        let automata = self.automata();
        let program = &automata.program;
        // A table knows nothing of `\G`, and has no groups to tell where `\K` was.
        let needs_more = program.plan.traits.has_search_start
            || program.plan.traits.has_keep && call != CallKind::IsMatch;
        // A set reads on past its matches, and a large one would soon leave its table.
        let is_too_large = program.config.match_kind == MatchKind::All
            && call != CallKind::IsMatch
            && program.plan.states > LARGEST_TABLED_SET;
        if needs_more || is_too_large {
            return None;
        }
        let match_kind = match (anchoring, call) {
            (Anchoring::Both, _) => MatchKind::Full,
            (_, CallKind::IsMatch) => MatchKind::Earliest,
            _ => program.config.match_kind,
        };
        let purpose = Purpose {
            match_kind,
            is_anchored: anchoring != Anchoring::None,
            is_test: call == CallKind::IsMatch,
            mostly_match: self.accounts.do_texts_mostly_match(),
        };
        DenseDfa::new(program, &automata.meters, purpose).map(Box::new)
    }
}
