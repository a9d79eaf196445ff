//! Why a pattern was refused.

use alloc::string::String;
use core::fmt;

/// Why a pattern could not be compiled.
///
/// ```
/// let error = nregex::Regex::new("[a").unwrap_err();
/// assert!(matches!(&error, nregex::Error::Syntax(report) if report.contains("unclosed")));
/// ```
#[derive(Clone, PartialEq)]
#[non_exhaustive]
pub enum Error {
    /// The pattern is not valid. The text shows the place and says what is wrong there.
    Syntax(String),
    /// The compiled pattern would be larger than this many bytes, the limit that
    /// [`RegexBuilder::size_limit`](crate::RegexBuilder::size_limit) sets.
    CompiledTooBig(usize),
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Error::Syntax(report) => f.pad(report),
            // Programs written for the regex crate look for these very words.
            Error::CompiledTooBig(limit) => {
                write!(f, "Compiled regex exceeds size limit of {limit} bytes.")
            }
        }
    }
}

/// Keeps the report's lines apart, so that its marker still points at the place after `unwrap`. The
/// layout must match the regex crate's, since programs keep it in their snapshots.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Error::Syntax(report) => write!(f, "Syntax(\n{0:~<79}\n{report}\n{0:~<79}\n)", ""),
            Error::CompiledTooBig(limit) => f.debug_tuple("CompiledTooBig").field(limit).finish(),
        }
    }
}

impl core::error::Error for Error {}

/// The kind of reason for which a pattern is refused, from
/// [`RegexBuilder::refusal`](crate::RegexBuilder::refusal).
///
/// ```
/// use nregex::{Dialect, Refusal, RegexBuilder};
///
/// let refusal = |pattern| RegexBuilder::new(pattern).dialect(Dialect::Pcre).refusal();
/// assert_eq!(refusal("(a"), Some(Refusal::Invalid));
/// assert_eq!(refusal(r"(a)\1"), Some(Refusal::NeedsBacktracking));
/// assert_eq!(refusal(r"(a)\1\X"), Some(Refusal::Unsupported));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Refusal {
    /// The pattern has no meaning in its dialect.
    Invalid,
    /// It is over the size limit.
    TooBig,
    /// It has a construct that an automaton cannot match, such as a back-reference, and nothing
    /// else is wrong. It compiles with
    /// [`unbounded_backtracking`](crate::RegexBuilder::unbounded_backtracking).
    NeedsBacktracking,
    /// It has another construct of its dialect that this crate lacks, such as `\X`.
    Unsupported,
}

/// The cause of a [`Refusal::NeedsBacktracking`], in words.
pub(crate) fn without_backtracking(constructs: &str) -> String {
    format!("{constructs} are not supported without the option `unbounded_backtracking`")
}

/// An error, with the kind of its cause.
pub(crate) struct Fault {
    pub(crate) error: Error,
    pub(crate) refusal: Refusal,
}

impl Fault {
    pub(crate) fn because(self, refusal: Refusal) -> Fault {
        Fault { refusal, ..self }
    }
}

impl From<Error> for Fault {
    fn from(error: Error) -> Fault {
        let refusal = match error {
            Error::Syntax(_) => Refusal::Invalid,
            Error::CompiledTooBig(_) => Refusal::TooBig,
        };
        Fault { error, refusal }
    }
}

impl From<Fault> for Error {
    fn from(fault: Fault) -> Error {
        fault.error
    }
}
