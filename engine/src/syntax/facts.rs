//! What is known of every node from its children alone: lengths, anchors and traits.

/// Where every match starts. Each case implies those before it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum StartAnchor {
    #[default]
    None,
    /// Where a line starts, or else the search.
    Line,
    /// Where the search does: `\G`.
    Search,
    Text,
}

/// Where every match ends. Each case implies those before it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum EndAnchor {
    #[default]
    None,
    /// With the text, or before a newline that ends it: `\Z`.
    LastLine,
    Text,
}

/// What holds for every match of a node. Numbers saturate.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Facts {
    /// Bounds on the length in bytes.
    pub(crate) min_len: u32,
    pub(crate) max_len: u32,
    /// A bound on the NFA states that the node needs.
    pub(crate) states: u32,
    /// How many of those are copies, which tell that a checked round has consumed nothing yet.
    pub(super) copied_states: u32,
    pub(crate) start: StartAnchor,
    pub(crate) end: EndAnchor,
    /// These hold for some of its matches, and not always for all.
    pub(crate) traits: Traits,
}

impl Facts {
    pub(super) fn then(self, next: Facts) -> Facts {
        Facts {
            min_len: self.min_len.saturating_add(next.min_len),
            max_len: self.max_len.saturating_add(next.max_len),
            states: self.states.saturating_add(next.states),
            copied_states: self.copied_states.saturating_add(next.copied_states),
            start: if self.max_len == 0 { self.start.max(next.start) } else { self.start },
            end: if next.max_len == 0 { self.end.max(next.end) } else { next.end },
            traits: self.traits.union(next.traits),
        }
    }

    pub(super) fn or(self, other: Facts) -> Facts {
        Facts {
            min_len: self.min_len.min(other.min_len),
            max_len: self.max_len.max(other.max_len),
            states: self.states.saturating_add(other.states).saturating_add(1),
            copied_states: self.copied_states.saturating_add(other.copied_states),
            start: self.start.min(other.start),
            end: self.end.min(other.end),
            traits: self.traits.union(other.traits),
        }
    }
}

/// Stands for "no limit" in a count or a length.
pub(crate) const UNBOUNDED: u32 = u32::MAX;

/// What a node holds, at any depth.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Traits {
    pub(crate) has_groups: bool,
    pub(crate) has_atomic: bool,
    /// A counted repeat of one set, with a count of at least [`LONG_RUN`](crate::costs::LONG_RUN).
    pub(crate) has_long_run: bool,
    pub(crate) has_assertions: bool,
    /// An assertion that depends on the text after it.
    pub(crate) looks_ahead: bool,
    /// Look-around of any length, or the `\b` of another dialect.
    pub(crate) has_look_around: bool,
    pub(crate) has_keep: bool,
    pub(crate) has_search_start: bool,
    /// A `\G` in a look-behind, which later positions can see.
    pub(crate) has_search_start_behind: bool,
    /// A look-ahead that may read any length of text.
    pub(crate) looks_far_ahead: bool,
    /// A construct that is not regular, for which the tree matches too much. See
    /// [`Construct`](super::Construct).
    pub(crate) is_approximate: bool,
    /// How deep its look-arounds at several symbols nest. It is 0 if it has none.
    pub(crate) look_around_depth: u8,
}

impl Traits {
    pub(super) fn union(self, other: Traits) -> Traits {
        Traits {
            has_groups: self.has_groups || other.has_groups,
            has_atomic: self.has_atomic || other.has_atomic,
            has_long_run: self.has_long_run || other.has_long_run,
            has_assertions: self.has_assertions || other.has_assertions,
            looks_ahead: self.looks_ahead || other.looks_ahead,
            has_look_around: self.has_look_around || other.has_look_around,
            has_keep: self.has_keep || other.has_keep,
            has_search_start: self.has_search_start || other.has_search_start,
            has_search_start_behind: self.has_search_start_behind || other.has_search_start_behind,
            looks_far_ahead: self.looks_far_ahead || other.looks_far_ahead,
            is_approximate: self.is_approximate || other.is_approximate,
            look_around_depth: self.look_around_depth.max(other.look_around_depth),
        }
    }
}
