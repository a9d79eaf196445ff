//! Why an automaton could not be made, or a question answered.

use alloc::string::String;
use core::fmt;

/// Why an automaton could not be made, or a question answered.
///
/// ```
/// # use nregex::automata::{Automaton, Error};
/// let error = Automaton::from_table("state a\n->p q").unwrap_err();
/// assert!(matches!(error, Error::Table { line: 2, .. }));
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Error {
    /// A pattern or a class is not valid.
    Pattern(crate::Error),
    /// A table is not valid.
    #[non_exhaustive]
    Table {
        /// Where, counting from 1.
        line: usize,
        /// What is wrong there.
        cause: String,
    },
    /// The work needs more than its [`Budget`](super::Budget) of this many states.
    Budget(usize),
    /// The number of words does not fit in a `u128`.
    Overflow,
    /// The language has a pattern, but it is too long or too deep to be compiled.
    PatternTooLarge,
    /// The automaton tells more than this many sets of characters apart.
    TooManyClasses(usize),
    /// The pattern has `\G`, or look-around or an atomic group that looks at more than one
    /// character, which an automaton here cannot express.
    LookAround,
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Error::Pattern(error) => error.fmt(f),
            Error::Table { line, cause } => write!(f, "line {line}: {cause}"),
            Error::Budget(states) => write!(
                f,
                "this needs more than the budget of {states} states; pass a larger `Budget::states(…)`"
            ),
            Error::LookAround => f.write_str(
                "a pattern with \\G, or with look-around or an atomic group that looks at more than one character, cannot be made an automaton",
            ),
            Error::Overflow => f.write_str("the number of words is 2^128 or more"),
            Error::PatternTooLarge => {
                f.write_str("the pattern of this automaton is too long or too deep to be compiled")
            }
            Error::TooManyClasses(most) => {
                write!(f, "the automaton tells more than {most} sets of characters apart")
            }
        }
    }
}

impl core::error::Error for Error {}

impl From<crate::Error> for Error {
    fn from(error: crate::Error) -> Error {
        Error::Pattern(error)
    }
}
