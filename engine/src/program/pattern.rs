//! What every regex holds from the start.

use alloc::sync::Arc;

use super::{Config, Plan, symbols};
use crate::Error;
use crate::nfa::State;
use crate::syntax::{Expr, Groups, Syntax};
use crate::vector::Cpu;

/// A parsed pattern that is within the size limit, and its options.
pub(crate) struct Pattern {
    pub(crate) plan: Plan,
    pub(crate) expr: Arc<Expr>,
    pub(crate) groups: Arc<Groups>,
    pub(crate) config: Config,
    pub(crate) cpu: Cpu,
}

impl Pattern {
    pub(crate) fn new(expr: Expr, groups: Arc<Groups>, config: Config) -> Result<Pattern, Error> {
        check_size(&expr, &config.syntax)?;
        Ok(Pattern {
            plan: Plan::new(&expr, &config.syntax),
            cpu: Cpu::detect(config.tuning.vector_bytes),
            expr: Arc::new(expr),
            groups,
            config,
        })
    }

    /// Whether its automata may have to spell characters out in bytes, which can take them past the size limit.
    pub(crate) fn may_grow(&self) -> bool {
        symbols::may_spell_chars(&self.expr, &self.config.syntax)
    }

    pub(crate) fn heap_bytes(&self) -> usize {
        self.expr.heap_bytes() + self.groups.heap_bytes()
    }
}

pub(super) fn check_size(expr: &Expr, syntax: &Syntax) -> Result<(), Error> {
    let states = expr.states();
    let bytes = (states as usize).saturating_add(1).saturating_mul(size_of::<State>());
    // Half the range of a state's id is plenty, and leaves room for the states that join patterns.
    let fits = bytes <= syntax.size_limit && states < u32::MAX / 2;
    fits.then_some(()).ok_or(Error::CompiledTooBig(syntax.size_limit))
}
