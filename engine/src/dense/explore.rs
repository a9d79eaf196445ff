//! Has a new lazy DFA compute its transitions breadth first, as far as a budget allows.

use alloc::boxed::Box;
use alloc::vec::Vec;

use hashbrown::HashMap;

use super::cell::{Cell, State};
use crate::alphabet::ClassId;
use crate::costs::{MOST_TABLED_CLASSES, TABLE_TRANSITIONS, TABLE_WORK};
use crate::dfa::{Computed, Dfa, Flags, Limit, Meters, Row};
use crate::nfa::{MatchKind, NfaKind, Start};
use crate::program::Program;

/// The states near the start of a DFA.
pub(super) struct Explored {
    /// For each state, its transition on each class.
    pub(super) rows: Vec<Vec<Cell>>,
    /// The state in which a search starts after each class.
    pub(super) starts: Vec<State>,
    /// For a set: the lists of patterns that the cells name.
    pub(super) lists: Vec<Box<[u32]>>,
}

struct Explorer<'d> {
    dfa: &'d mut Dfa,
    /// The rows that have a state, in the order of those states.
    found: Vec<Row>,
    states: HashMap<Row, State>,
    most_states: usize,
    lists: Vec<Box<[u32]>>,
}

impl Explored {
    /// `None` if the DFA has too many classes, or more starts than a table has states.
    pub(super) fn new(
        program: &Program,
        meters: &Meters,
        nfa_kind: NfaKind,
        match_kind: MatchKind,
        is_anchored: bool,
    ) -> Option<Explored> {
        if program.alphabet.len() > MOST_TABLED_CLASSES {
            return None;
        }
        // A DFA that has scanned no text never clears its cache, so its rows stay valid.
        let (nfa, limit) = (program.nfa(nfa_kind).clone(), program.config.cache_limit());
        let dfa = &mut Dfa::new(nfa, match_kind, Limit::fixed(limit), program.cpu, meters.issue());
        let budget = (TABLE_WORK / (program.plan.states as usize + 1)).min(TABLE_TRANSITIONS);
        let classes: Vec<ClassId> = dfa.alphabet.classes().collect();
        let (found, states, lists) = Default::default();
        let mut explorer = Explorer { dfa, found, states, most_states: State::MAX.into(), lists };
        let start_after = |&class: &ClassId| {
            let dfa = &mut explorer.dfa;
            let row = if is_anchored { dfa.anchored_after(class) } else { dfa.idle_after(class) };
            explorer.state_of(row)
        };
        let starts = classes.iter().map(start_after).collect::<Option<_>>()?;
        explorer.most_states = explorer.most_states.min(budget / classes.len());
        let mut rows = Vec::new();
        while let Some(&row) = explorer.found.get(rows.len()) {
            let cell = |&class: &ClassId| explorer.cell(row, class).unwrap_or(Cell::UNEXPLORED);
            rows.push(classes.iter().map(cell).collect());
        }
        Some(Explored { rows, starts, lists: explorer.lists })
    }
}

impl Explorer<'_> {
    /// `None` if `row` is new, and there is no room for it.
    fn state_of(&mut self, row: Row) -> Option<State> {
        if !self.states.contains_key(&row) && self.found.len() < self.most_states {
            self.states.insert(row, self.found.len() as State);
            self.found.push(row);
        }
        self.states.get(&row).copied()
    }

    /// The transition from `row` on `class`, unless the cache or the table has no room for it, or
    /// it takes an oracle.
    fn cell(&mut self, row: Row, class: ClassId) -> Option<Cell> {
        if self.dfa.cache.is_full() {
            return None;
        }
        let Computed { entry, outcome, is_cached } = self.dfa.compute(row, class, 0);
        if self.dfa.stepper.resolver.has_guessed {
            return None;
        }
        let mut cell = Cell::to(0);
        if let Some(outcome) = outcome.filter(|_| entry.has(Flags::MATCH)) {
            cell.pattern = self.name_of(outcome.pattern)?;
            cell.flags = match outcome.start {
                Start::Origin => Cell::MATCH | Cell::FROM_ORIGIN,
                Start::Here => Cell::MATCH | Cell::EMPTY,
                Start::Unknown => Cell::MATCH,
            };
        }
        if entry.has(Flags::DEAD) || class == self.dfa.alphabet.edge() {
            cell.flags |= Cell::DEAD;
            return Some(cell);
        }
        cell.next = is_cached.then(|| self.state_of(entry.next()))??;
        // Only a leftmost search has marked states. In any search, all threads are new after an
        // idle one.
        if entry.next().is_marked() || self.dfa.is_idle(row) {
            cell.flags |= Cell::MARK;
        }
        if self.dfa.is_idle(entry.next()) {
            cell.flags |= Cell::IDLE;
        }
        Some(cell)
    }

    /// What a cell holds for the last step, in which the pattern `winner` matched.
    fn name_of(&mut self, winner: u32) -> Option<u16> {
        if self.dfa.stepper.match_kind != MatchKind::All {
            return winner.try_into().ok();
        }
        let patterns = &self.dfa.stepper.patterns[..];
        let place = self.lists.iter().rposition(|list| **list == *patterns).unwrap_or_else(|| {
            self.lists.push(patterns.into());
            self.lists.len() - 1
        });
        place.try_into().ok()
    }
}
