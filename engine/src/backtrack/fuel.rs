//! What keeps the backtracker linear.
//!
//! Every step, retry, further vector of a run and decoded character burns one unit. A search starts
//! with some, and earns more for each byte that it reaches for the first time. It is checked
//! wherever the position moves back, and along runs. In between the position only advances, so no
//! search burns more than a constant for each byte.
//!
//! A pattern that is not regular has no automaton to hand over to, so its fuel is renewed. Each
//! renewal checks the deadline.

use core::cell::Cell;

use crate::Deadline;
use crate::costs::PATIENCE_PER_BYTE;

/// What a search may burn.
#[derive(Clone, Copy)]
pub(crate) struct Allowance {
    pub(crate) initial: usize,
    pub(crate) per_byte: usize,
}

impl Allowance {
    /// All that a text of `len` bytes would earn, and no more for any other.
    #[inline]
    pub(crate) fn for_just(self, len: usize) -> Allowance {
        Allowance { initial: self.initial + self.per_byte * len, per_byte: 0 }
    }
}

/// What happens when an allowance is spent.
#[derive(Clone, Copy)]
pub(crate) enum Renewal<'a> {
    Never,
    Always,
    /// With the steps that this search has spent so far.
    Until(&'a Deadline, &'a Cell<usize>),
}

pub(super) struct OutOfFuel;

pub(super) struct Fuel<'a> {
    burnt: usize,
    allowance: &'a Allowance,
    renewal: Renewal<'a>,
    from: usize,
    /// The farthest position that a check has seen.
    farthest: usize,
    /// How far the attempt in hand had come at the last renewal, and what it may still have renewed.
    start: usize,
    patience: usize,
}

impl<'a> Fuel<'a> {
    #[inline(always)]
    pub(super) fn new(allowance: &'a Allowance, renewal: Renewal<'a>, from: usize) -> Fuel<'a> {
        Fuel { burnt: 0, allowance, renewal, from, farthest: from, start: from, patience: 0 }
    }

    #[inline(always)]
    pub(super) fn begin(&mut self, start: usize, patience: usize) {
        (self.start, self.patience) = (start, patience);
    }

    #[inline(always)]
    pub(super) fn burn(&mut self) {
        self.burnt += 1;
    }

    #[inline(always)]
    pub(super) fn burn_many(&mut self, units: usize) {
        self.burnt += units;
    }

    #[inline(always)]
    pub(super) fn burnt(&self) -> usize {
        self.burnt
    }

    #[inline(always)]
    pub(super) fn farthest(&self) -> usize {
        self.farthest
    }

    /// Fails if more has been burnt than the text up to `reached` pays for.
    #[inline(always)]
    pub(super) fn check(&mut self, reached: usize) -> Result<(), OutOfFuel> {
        self.farthest = self.farthest.max(reached);
        let Allowance { initial, per_byte } = *self.allowance;
        let is_spent = self.burnt > initial
            && self.burnt - initial > (self.farthest - self.from).saturating_mul(per_byte);
        if is_spent { self.renew() } else { Ok(()) }
    }

    #[cold]
    fn renew(&mut self) -> Result<(), OutOfFuel> {
        match self.renewal {
            Renewal::Never => return Err(OutOfFuel),
            Renewal::Always => {}
            Renewal::Until(deadline, steps) => {
                deadline.spend(self.burnt, steps).or(Err(OutOfFuel))?
            }
        }
        let earned = self.farthest.saturating_sub(self.start).saturating_mul(PATIENCE_PER_BYTE);
        self.start = self.start.max(self.farthest);
        let burnt = core::mem::take(&mut self.burnt);
        if self.patience < usize::MAX {
            let left = self.patience.saturating_add(earned).checked_sub(burnt);
            self.patience = left.ok_or(OutOfFuel)?;
        }
        Ok(())
    }
}
