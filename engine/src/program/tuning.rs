//! Switches that force each path of a search, so that tests can reach them with small inputs.

/// When a fast path is taken.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(not(feature = "__tuning"), allow(dead_code))]
pub enum When {
    /// Where it pays.
    #[default]
    Auto,
    /// Wherever it gives the right answer.
    Always,
    /// Not at all.
    Never,
}

/// No setting here changes any result.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tuning {
    /// Try the backtracker before the automata.
    pub backtracker: When,
    /// Give each search of the backtracker just this much fuel.
    pub fuel: Option<u16>,
    /// Try many patterns one by one where their literals occur, and hand plain words to
    /// aho-corasick.
    pub list: When,
    /// Skip text by what every match must contain.
    pub prefilter: When,
    /// Choose the prefilter by a sample of the text.
    pub sample: When,
    /// Search short texts by a dense DFA that all threads share.
    pub dense_dfa: When,
    /// Run several lanes through the table.
    pub lanes: When,
    /// Carry failed threads into the next search of an iteration.
    pub carry: When,
    /// Cut the capture history at every event.
    pub short_history: bool,
    /// Read characters of two and three bytes by table from the first one on.
    pub warm: bool,
    /// Treat small chunks and texts as large ones: search across seams, in strides and windows, and
    /// with pauses.
    pub seams: bool,
    /// Use vectors of no more than this many bytes. With 1, that is none.
    pub vector_bytes: Option<u8>,
}
