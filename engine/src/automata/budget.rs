//! The bound on constructions that can blow up.

use super::Error;

const DEFAULT_STATES: usize = 250_000;
const BYTES_PER_STATE: usize = 512;

/// How many states a construction or a question may make before it gives up. The default is
/// 250,000.
///
/// It bounds memory too: edges, subsets and names may take 512 bytes for each state allowed.
///
/// ```
/// # use nregex::automata::{Automaton, Budget};
/// let wide = Automaton::from_pattern("[ab]*a[ab]{9}")?;
/// assert!(wide.determinize(Budget::states(100)).is_err());
/// assert!(wide.determinize(Budget::default()).is_ok());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Budget(usize);

impl Budget {
    /// A budget of `states` states.
    ///
    /// ```
    /// # use nregex::automata::Budget;
    /// const GENEROUS: Budget = Budget::states(5_000_000);
    /// ```
    pub const fn states(states: usize) -> Budget {
        Budget(states)
    }

    /// The number of states allowed.
    ///
    /// ```
    /// # use nregex::automata::Budget;
    /// assert_eq!(Budget::default().get(), 250_000);
    /// ```
    pub const fn get(self) -> usize {
        self.0
    }

    pub(super) fn budget_left(self) -> BudgetLeft {
        // A small budget still has room for a few Unicode classes.
        let bytes = self.0.max(4096).saturating_mul(BYTES_PER_STATE);
        BudgetLeft { budget: self, states: self.0.min(u32::MAX as usize / 8), bytes }
    }
}

impl Default for Budget {
    fn default() -> Budget {
        Budget(DEFAULT_STATES)
    }
}

/// What is left of a budget.
pub(super) struct BudgetLeft {
    budget: Budget,
    states: usize,
    bytes: usize,
}

impl BudgetLeft {
    /// Pays for a state, and for `bytes` that it holds.
    pub(super) fn state(&mut self, bytes: usize) -> Result<(), Error> {
        self.states = self.states.checked_sub(1).ok_or(Error::Budget(self.budget.0))?;
        self.bytes(bytes)
    }

    pub(super) fn bytes(&mut self, bytes: usize) -> Result<(), Error> {
        self.bytes = self.bytes.checked_sub(bytes).ok_or(Error::Budget(self.budget.0))?;
        Ok(())
    }

    /// Pays for `count` edges, or for as many steps of work.
    pub(super) fn edges(&mut self, count: usize) -> Result<(), Error> {
        self.bytes(count.saturating_mul(size_of::<super::Edge>()))
    }
}
