//! The result of a search, as the filters, the DFA and the API pass it on.

/// A match, as far as a forward scan knows it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Found {
    /// [`Found::UNKNOWN`] if it takes a reverse scan to tell.
    pub(crate) start: usize,
    pub(crate) end: usize,
    pub(crate) pattern: u32,
}

impl Found {
    pub(crate) const UNKNOWN: usize = usize::MAX;
}
