//! Hopcroft's minimisation, in time m log n for m edges and n states.
//!
//! Blocks of states are split by the edges that lead into another block, until none can be. Of a
//! split block, only the smaller part need be used for splitting again.

use alloc::string::String;
use alloc::vec::Vec;

use super::builder::Explorer;
use super::subsets::{Keep, Subsets};
use super::{Automaton, Budget, Error};
use crate::sort;

impl Automaton {
    /// The DFA with the fewest states. It has no dead state, so a missing edge rejects. Automata of
    /// the same language give the same DFA, with the same names.
    ///
    /// ```
    /// # use nregex::automata::Automaton;
    /// # let budget = nregex::automata::Budget::default();
    /// assert_eq!(Automaton::from_pattern("(a|b)*abb")?.minimize(budget)?.states().len(), 4);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Budget`], if that takes more than `budget`.
    pub fn minimize(&self, budget: Budget) -> Result<Automaton, Error> {
        // Once every state can reach acceptance, the only dead subset is the empty one.
        let trim = self.for_simulation(budget);
        let mut subsets = Subsets::new(&trim, Keep::Strongest, budget)?;
        let start = subsets.start()?;
        let rows = subsets.all_rows()?;
        let accepts: Vec<bool> = subsets.ids().map(|subset| subsets.accepts(subset)).collect();
        let mut incoming = vec![Vec::new(); rows.len()];
        for (from, row) in (0u32..).zip(&rows) {
            row.iter().for_each(|&(letter, to)| incoming[to.index()].push((letter, from)));
        }

        let mut blocks = Blocks::new(rows.len());
        blocks.split((0..rows.len()).filter(|&state| accepts[state]));
        // A split gives the new number to the smaller part, so each number is used once.
        let mut next = 0;
        while next < blocks.spans.len() {
            let mut edges: Vec<_> =
                blocks.members(next).iter().flat_map(|&to| &incoming[to]).copied().collect();
            sort::sort(&mut edges);
            edges
                .chunk_by(|a, b| a.0 == b.0)
                .for_each(|alike| blocks.split(alike.iter().map(|edge| edge.1 as usize)));
            next += 1;
        }

        let mut explorer = Explorer::new([blocks.block_of[start.index()]], budget)?;
        while let Some((from, block)) = explorer.pending() {
            let member = blocks.members(block)[0];
            explorer.describe(from, String::new(), accepts[member])?;
            let moves =
                rows[member].iter().map(|&(letter, to)| (letter, blocks.block_of[to.index()]));
            for (symbols, to) in subsets.letters.edges(moves) {
                explorer.edge(from, Some(symbols), to)?;
            }
        }
        Ok(explorer.builder.finish(self.columns.clone()))
    }
}

/// A partition of states that can be refined.
struct Blocks {
    /// The states, block by block, and where each state is in that order.
    order: Vec<usize>,
    place_of: Vec<usize>,
    block_of: Vec<usize>,
    spans: Vec<Span>,
}

#[derive(Clone, Copy)]
struct Span {
    start: usize,
    /// The end of the members that the split in hand has marked.
    marked: usize,
    end: usize,
}

impl Blocks {
    fn new(len: usize) -> Blocks {
        Blocks {
            order: (0..len).collect(),
            place_of: (0..len).collect(),
            block_of: vec![0; len],
            spans: vec![Span { start: 0, marked: 0, end: len }],
        }
    }

    fn members(&self, block: usize) -> &[usize] {
        &self.order[self.spans[block].start..self.spans[block].end]
    }

    /// Parts `states`, which are distinct, from the others of their blocks.
    fn split(&mut self, states: impl Iterator<Item = usize>) {
        let mut touched = Vec::new();
        for state in states {
            let span = &mut self.spans[self.block_of[state]];
            if span.marked == span.start {
                touched.push(self.block_of[state]);
            }
            let other = self.order[span.marked];
            self.order.swap(self.place_of[state], span.marked);
            self.place_of.swap(state, other);
            span.marked += 1;
        }
        for block in touched {
            let Span { start, marked, end } = self.spans[block];
            let mut parts = [(start, marked), (marked, end)].map(|(start, end)| Span {
                start,
                marked: start,
                end,
            });
            sort::sort_by_key(&mut parts, |part| part.end - part.start);
            let [smaller, larger] = parts;
            self.spans[block] = larger;
            if smaller.start < smaller.end {
                self.order[smaller.start..smaller.end]
                    .iter()
                    .for_each(|&state| self.block_of[state] = self.spans.len());
                self.spans.push(smaller);
            }
        }
    }
}
