//! One transition of a dense DFA.

pub(super) type State = u8;

#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(align(4))]
pub(super) struct Cell {
    pub(super) next: State,
    pub(super) flags: u8,
    /// With [`Cell::MATCH`]: the pattern that won, or for a set the place of a list of patterns.
    pub(super) pattern: u16,
}

impl Cell {
    /// A match ended just before this symbol.
    pub(super) const MATCH: u8 = 1;
    /// That match started at the origin, or is empty. With neither, a reverse scan must tell.
    pub(super) const FROM_ORIGIN: u8 = 1 << 1;
    pub(super) const EMPTY: u8 = 1 << 2;
    /// The search is over.
    pub(super) const DEAD: u8 = 1 << 3;
    /// This position is the new origin.
    pub(super) const MARK: u8 = 1 << 4;
    /// The next state is idle, so a prefilter could take over.
    pub(super) const IDLE: u8 = 1 << 5;
    /// The cell says nothing.
    pub(super) const BLANK: u8 = 1 << 6;

    /// The construction stopped before it got this far.
    pub(super) const UNEXPLORED: Cell = Cell { next: 0, flags: Cell::BLANK, pattern: 0 };
    /// It takes the whole symbol to tell, and not just this byte.
    pub(super) const UNDECIDED: Cell = Cell { next: 1, ..Cell::UNEXPLORED };

    pub(super) fn to(next: State) -> Cell {
        Cell { next, flags: 0, pattern: 0 }
    }

    #[inline(always)]
    pub(super) fn has(self, flags: u8) -> bool {
        self.flags & flags != 0
    }
}
