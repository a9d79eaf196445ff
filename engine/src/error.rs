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
