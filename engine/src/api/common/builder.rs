//! Options for compiling.

use std::sync::Arc;

use super::{Regex, RegexSet, UTF8};
use crate::api::{Compiled, Patterns};
use crate::nfa::Goal;
use crate::program::Config;
use crate::{Dialect, Error};

/// Compiles a [`Regex`] with options.
#[derive(Clone, Debug)]
pub struct RegexBuilder {
    pub(in crate::api) patterns: Arc<Patterns>,
    pub(crate) config: Config,
}

/// Compiles a [`RegexSet`] with options.
#[derive(Clone, Debug)]
pub struct RegexSetBuilder {
    patterns: Arc<Patterns>,
    config: Config,
}

impl RegexBuilder {
    /// Starts from the default options. Nothing is checked before [`RegexBuilder::build`].
    pub fn new(pattern: &str) -> RegexBuilder {
        RegexBuilder::new_many([pattern])
    }

    /// A regex that matches any of `patterns`, where [`Match::pattern`](super::Match::pattern) tells
    /// which. It searches as if they were joined by `|`, but each has its own flags, and numbers
    /// and names its own groups. With no patterns, it matches nothing.
    pub fn new_many<I, S>(patterns: I) -> RegexBuilder
    where
        S: AsRef<str>,
        I: IntoIterator<Item = S>,
    {
        RegexBuilder {
            patterns: Arc::new(patterns.into_iter().collect()),
            config: Config::new(UTF8, Goal::First),
        }
    }

    /// Compiles the regex.
    pub fn build(&self) -> Result<Regex, Error> {
        Ok(Regex(Arc::new(Compiled::new(&self.patterns, &self.config)?)))
    }

    /// Takes the longest of the matches that start leftmost, as POSIX does, instead of the one that
    /// the pattern prefers. Of several patterns with that same match, the first wins.
    ///
    /// The groups are those that the pattern prefers among all the ways to match exactly that span:
    /// earlier branches first, and greedy or lazy repeats as written. That is not POSIX's rule for
    /// groups. `(a|ab)(bc|c)` on `abc` gives `a` and `bc`.
    pub fn leftmost_longest(&mut self, yes: bool) -> &mut RegexBuilder {
        self.config.goal = if yes { Goal::Longest } else { Goal::First };
        self
    }
}

impl RegexSetBuilder {
    /// Starts from the default options. Nothing is checked before [`RegexSetBuilder::build`].
    pub fn new<I, S>(patterns: I) -> RegexSetBuilder
    where
        S: AsRef<str>,
        I: IntoIterator<Item = S>,
    {
        RegexSetBuilder {
            patterns: Arc::new(patterns.into_iter().collect()),
            config: Config::new(UTF8, Goal::All),
        }
    }

    /// Compiles the set.
    pub fn build(&self) -> Result<RegexSet, Error> {
        Ok(RegexSet(Arc::new(Compiled::new(&self.patterns, &self.config)?)))
    }
}

/// Gives both builders a setter for each option.
macro_rules! options {
    ($($(#[$doc:meta])* $name:ident($value:ident: $type:ty) => $($field:ident).+;)*) => {
        options!(@for RegexBuilder: $($(#[$doc])* $name($value: $type) => $($field).+;)*);
        options!(@for RegexSetBuilder: $($(#[$doc])* $name($value: $type) => $($field).+;)*);
    };
    (@for $builder:ident: $($(#[$doc:meta])* $name:ident($value:ident: $type:ty) => $($field:ident).+;)*) => {
        impl $builder {$(
            $(#[$doc])*
            pub fn $name(&mut self, $value: $type) -> &mut $builder {
                self.config.$($field).+ = $value;
                self
            }
        )*}
    };
}

options! {
    /// Whose syntax the patterns are in. The default is the regex crate's. The others add look-around,
    /// `\K`, `\G`, atomic groups and possessive repeats, all in linear time.
    dialect(dialect: Dialect) => syntax.dialect;
    /// The flag `u`, on by default: classes, case and `\b` follow Unicode, not ASCII.
    unicode(yes: bool) => syntax.flags.unicode;
    /// The flag `i`: letters match in either case.
    case_insensitive(yes: bool) => syntax.flags.case_insensitive;
    /// The flag `m`: `^` and `$` match at the ends of each line.
    multi_line(yes: bool) => syntax.flags.multi_line;
    /// The flag `s`: `.` matches a line terminator too.
    dot_matches_new_line(yes: bool) => syntax.flags.dot_matches_new_line;
    /// The flag `R`: CR, LF and CRLF each end a line, for `.`, `^` and `$`.
    crlf(yes: bool) => syntax.flags.crlf;
    /// The byte that ends a line for `.`, `^` and `$`, where `crlf` is off. The default is LF.
    line_terminator(byte: u8) => syntax.lines.terminator;
    /// The flag `U`: repeats are lazy unless followed by `?`.
    swap_greed(yes: bool) => syntax.flags.swap_greed;
    /// The flag `x`: white space in the pattern is ignored, and `#` starts a comment.
    ignore_whitespace(yes: bool) => syntax.flags.ignore_whitespace;
    /// Reads `\101` as an octal escape. Otherwise it is refused as a back-reference.
    octal(yes: bool) => syntax.octal;
    /// Refuses a pattern whose automaton would take more than this. The default is 64 MiB.
    size_limit(bytes: usize) => syntax.size_limit;
    /// The size at which a DFA's cache is full. The default is 8 MiB, and the most that is used is
    /// 63 MiB. It affects only speed: any value, 0 included, gives the same answers.
    dfa_size_limit(bytes: usize) => cache_limit;
    /// Refuses a pattern that nests deeper than this. The default is 250, and the most is 10,000.
    nest_limit(limit: u32) => syntax.nest_limit;
    #[cfg(feature = "__tuning")]
    #[doc(hidden)]
    tuning(tuning: crate::Tuning) => tuning;
}
