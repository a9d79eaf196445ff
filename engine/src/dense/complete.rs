//! Completes a lazy DFA that only tells whether there is a match, and minimises it.

use alloc::vec::Vec;

use hashbrown::HashMap;

use crate::alphabet::ClassId;
use crate::costs::MOST_MINIMISED;
use crate::dfa::{Dfa, Flags, Row};

/// A state of a complete DFA. The first few are absorbing, and the same in all.
pub(super) type DenseState = u8;

pub(super) const MATCHED: DenseState = 0;
pub(super) const DEAD: DenseState = 1;
/// The construction stopped before it got this far.
pub(super) const UNEXPLORED: DenseState = 2;
/// Never reached by a class. It is for tables by byte, where one byte may not tell.
pub(super) const UNDECIDED: DenseState = 3;
pub(super) const FIRST_LIVE: DenseState = 4;

pub(super) struct Complete {
    /// For each state, the next one for each class.
    pub(super) rows: Vec<Vec<DenseState>>,
    pub(super) starts: Vec<DenseState>,
    /// No text of fewer symbols leads to [`UNEXPLORED`].
    pub(super) depth: usize,
}

impl Complete {
    /// Explores `dfa` breadth first from `starts`, for at most `budget` transitions. The DFA must
    /// be new. One that has scanned no text never clears its cache, so its rows stay valid.
    pub(super) fn new(dfa: &mut Dfa, starts: &[Row], budget: usize) -> Complete {
        let classes: Vec<ClassId> = dfa.alphabet.classes().collect();
        let most = (budget / classes.len()).min(usize::from(DenseState::MAX - FIRST_LIVE));
        let mut rows: Vec<Vec<DenseState>> =
            (0..FIRST_LIVE).map(|state| vec![state; classes.len()]).collect();
        // The live states in order, each with the length of the shortest text that leads to it.
        let mut found: Vec<(Row, usize)> = Vec::new();
        let mut numbers: HashMap<Row, DenseState> = HashMap::new();
        let mut depth = usize::MAX;
        let mut number = |found: &mut Vec<(Row, usize)>, row: Row, distance: usize| {
            if found.len() >= most && !numbers.contains_key(&row) {
                depth = depth.min(distance);
                return UNEXPLORED;
            }
            *numbers.entry(row).or_insert_with(|| {
                found.push((row, distance));
                FIRST_LIVE + (found.len() - 1) as DenseState
            })
        };
        let starts = starts.iter().map(|&row| number(&mut found, row, 0)).collect();
        while let Some(&(row, distance)) = found.get(rows.len() - usize::from(FIRST_LIVE)) {
            if dfa.cache.is_full() {
                rows.push(vec![UNEXPLORED; classes.len()]);
                continue;
            }
            let next = |&class: &ClassId| match dfa.compute(row, class, 0) {
                step if step.entry.has(Flags::MATCH) => MATCHED,
                step if step.entry.has(Flags::DEAD) || class == dfa.alphabet.edge() => DEAD,
                step if step.is_cached => number(&mut found, step.entry.next(), distance + 1),
                _ => UNEXPLORED,
            };
            rows.push(classes.iter().map(next).collect());
        }
        Complete { rows, starts, depth }.minimised()
    }

    /// Moore's algorithm: states stay together for as long as they lead to the same blocks.
    fn minimised(self) -> Complete {
        if self.rows.len() > MOST_MINIMISED {
            return self;
        }
        // The last class is the end of the text, where each state gives one of the absorbing ones.
        let mut blocks: Vec<DenseState> = self.rows.iter().map(|row| row[row.len() - 1]).collect();
        // Invariant: blocks are numbered in the order of their first states, so the absorbing
        // states keep their numbers.
        loop {
            let mut rows: Vec<Vec<DenseState>> = Vec::new();
            let mut numbers: HashMap<Vec<DenseState>, DenseState> = HashMap::new();
            let mut number = |row: &Vec<DenseState>| {
                let leads_to = row.iter().map(|&next| blocks[usize::from(next)]).collect();
                *numbers.entry(leads_to).or_insert_with_key(|leads_to| {
                    rows.push(leads_to.clone());
                    (rows.len() - 1) as DenseState
                })
            };
            let finer: Vec<DenseState> = self.rows.iter().map(&mut number).collect();
            if finer == blocks {
                let starts = self.starts.iter().map(|&start| blocks[usize::from(start)]).collect();
                return Complete { rows, starts, depth: self.depth };
            }
            blocks = finer;
        }
    }
}
