//! Writes a table with its columns aligned.

use alloc::collections::BTreeSet;
use alloc::string::{String, ToString};
use alloc::vec::Vec;

use crate::automata::budget::BudgetLeft;
use crate::automata::builder::distinct;
use crate::automata::letters::Letters;
use crate::automata::{Automaton, Budget, Error, StateId, Symbols};
use crate::sort;

/// A longer cell pushes its own row along, and does not widen the column for all.
const WIDEST_PADDING: usize = 48;

impl Automaton {
    /// The transition table, which [`Automaton::from_table`] reads back. No two of its columns have
    /// a symbol in common.
    ///
    /// ```
    /// # use nregex::automata::Automaton;
    /// # let budget = nregex::automata::Budget::default();
    /// let table = Automaton::from_pattern("a+")?.minimize(budget)?.to_table(budget)?;
    /// assert_eq!(table, "state  a\n->q0   q1\n*q1    q1\n");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Budget`], if that takes more than `budget`.
    pub fn to_table(&self, budget: Budget) -> Result<String, Error> {
        let mut budget_left = budget.budget_left();
        let (letters, used) = self.letters_by_column(&mut budget_left)?;
        let mut place_of = vec![0; letters.list.len()];
        (1..).zip(&used).for_each(|(place, &letter)| place_of[letter] = place);

        let mut header = vec!["state".to_string()];
        header.extend(used.iter().map(|&letter| letters.list[letter].0.to_string()));
        if used.is_empty() || self.has_epsilon_moves() {
            header.push("ε".to_string());
        }
        let names: Vec<String> = self.states().map(|state| self.show(state)).collect();
        let row = |state| {
            let mut cells = vec![BTreeSet::new(); header.len()];
            for (symbols, to) in self.edges(state) {
                match symbols {
                    Some(symbols) => letters
                        .of(symbols)
                        .iter()
                        .for_each(|letter| _ = cells[place_of[letter.index()]].insert(to)),
                    None => _ = cells[header.len() - 1].insert(to),
                }
            }
            let list = |states: BTreeSet<_>| {
                states
                    .into_iter()
                    .map(|to: StateId| &*names[to.index()])
                    .collect::<Vec<_>>()
                    .join(",")
            };
            let mut cells: Vec<String> = cells
                .into_iter()
                .map(|states| if states.is_empty() { "-".into() } else { list(states) })
                .collect();
            cells[0] = [
                if self.is_start(state) { "->" } else { "" },
                if self.is_accepting(state) { "*" } else { "" },
                &names[state.index()],
            ]
            .concat();
            cells
        };
        let rows = || core::iter::once(header.clone()).chain(self.states().map(row));

        let mut widths = vec![0; header.len()];
        for cells in rows() {
            widths.iter_mut().zip(&cells).for_each(|(width, cell)| {
                *width = cell.chars().count().min(WIDEST_PADDING).max(*width)
            });
            budget_left.bytes(
                cells.iter().zip(&widths).map(|(cell, &width)| cell.len().max(width) + 2).sum(),
            )?;
        }
        let line = |cells: Vec<String>| {
            let padded: String = cells
                .iter()
                .zip(&widths)
                .map(|(cell, &width)| format!("{cell:width$}  "))
                .collect();
            format!("{}\n", padded.trim_end())
        };
        Ok(rows().map(line).collect())
    }

    /// The columns of its [table](Automaton::to_table), less that for ε. All the symbols of a
    /// column move alike, and no two columns share one.
    ///
    /// ```
    /// # use nregex::automata::{Automaton, Budget};
    /// let columns = Automaton::from_pattern("0|[0-9]x")?.columns(Budget::default())?;
    /// assert_eq!(format!("{columns:?}"), "[0, [1-9], x]");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Budget`], if that takes more than `budget`.
    pub fn columns(&self, budget: Budget) -> Result<Vec<Symbols>, Error> {
        let (letters, used) = self.letters_by_column(&mut budget.budget_left())?;
        Ok(used.into_iter().map(|letter| letters.list[letter].0.clone()).collect())
    }

    /// The letters, and the index of the one in each column.
    fn letters_by_column(
        &self,
        budget_left: &mut BudgetLeft,
    ) -> Result<(Letters, Vec<usize>), Error> {
        let labels = distinct(self.labels().chain(self.columns.iter().flatten()));
        let letters = Letters::new(&labels, budget_left)?;
        let used: BTreeSet<_> = labels.iter().flat_map(|label| letters.of(label)).collect();
        let mut used: Vec<usize> = used.into_iter().map(|letter| letter.index()).collect();
        // By first character, except that a class of "all the others" comes last.
        sort::sort_by_key(&mut used, |&letter| {
            (letters.list[letter].0.len() > 0x8_0000, letters.list[letter].0.list()[0])
        });
        Ok((letters, used))
    }
}
