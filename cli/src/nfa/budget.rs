//! What this tool's own constructions may take of `--budget`, at the engine's rates.

use anyhow::{Result, ensure};
use nregex::automata::{Budget, Error};

/// So many moves, or so many bytes of text, count as one state.
pub const MOVES_PER_STATE: usize = 32;
pub const BYTES_PER_STATE: usize = 512;

pub fn afford(states: usize, budget: Budget) -> Result<()> {
    ensure!(states <= budget.get(), Error::Budget(budget.get()));
    Ok(())
}
