//! The options of a regex.

use core::ops::RangeInclusive;

use super::Tuning;
use crate::nfa::MatchKind;
use crate::syntax::Syntax;

/// The default limit on each DFA cache is the size limit, within this range. So a program that allows
/// only small patterns needs little memory for them too. Memory is taken only as states are built.
const DEFAULT_CACHE_LIMIT: RangeInclusive<usize> = 512 << 10..=8 << 20;

#[derive(Clone, Debug)]
pub(crate) struct Config {
    pub(crate) syntax: Syntax,
    /// [`MatchKind::LeftmostFirst`], [`MatchKind::LeftmostLongest`], or [`MatchKind::All`] for a
    /// set.
    pub(crate) match_kind: MatchKind,
    pub(crate) dfa_size_limit: Option<usize>,
    pub(crate) tuning: Tuning,
}

impl Config {
    pub(crate) fn new(utf8: bool, match_kind: MatchKind) -> Config {
        Config {
            syntax: Syntax::new(utf8),
            match_kind,
            dfa_size_limit: None,
            tuning: Tuning::default(),
        }
    }

    pub(crate) fn cache_limit(&self) -> usize {
        let (&least, &most) = (DEFAULT_CACHE_LIMIT.start(), DEFAULT_CACHE_LIMIT.end());
        self.dfa_size_limit.unwrap_or(self.syntax.size_limit.clamp(least, most))
    }
}
