//! Fast regular expressions in linear time, with the API of the `regex` crate.
//!
//! ```
//! use nregex::Regex;
//!
//! let setting = Regex::new(r"(?<key>\w+)=(?<value>\d+)")?;
//! let groups = setting.captures("retries=3").unwrap();
//! assert_eq!((&groups["key"], &groups["value"]), ("retries", "3"));
//! assert_eq!(setting.replace_all("a=1 b=2", "$value:$key"), "1:a 2:b");
//! # Ok::<(), nregex::Error>(())
//! ```
//!
//! The syntax is that of [regex-syntax](regex_syntax), or with a [`Dialect`] that of PCRE2 or
//! Oniguruma, which have look-around. The types at the top level search a `&str`,
//! and those in [`bytes`] search a `&[u8]`. Offsets are in bytes.
//!
//! # Beyond the `regex` crate
//!
//! ```
//! use nregex::{Regex, RegexBuilder};
//!
//! // One search over many patterns, which tells which of them matched.
//! let lexer = RegexBuilder::new_many([r"\d+", r"\w+"]).build()?;
//! let kinds: Vec<usize> = lexer.find_iter("width 80").map(|m| m.pattern()).collect();
//! assert_eq!(kinds, [1, 0]);
//!
//! // POSIX's rule: the longest of the leftmost matches.
//! let unit = RegexBuilder::new("ms|msec").leftmost_longest(true).build()?;
//! assert_eq!(unit.find("5 msec").unwrap().as_str(), "msec");
//!
//! // A match just at an offset, and a match of the whole text.
//! let number = Regex::new(r"\d+")?;
//! assert!(number.find_anchored_at("x42", 0).is_none());
//! assert!(number.is_full_match("42") && !number.is_full_match("42!"));
//! # Ok::<(), nregex::Error>(())
//! ```
#![deny(missing_docs, unsafe_code, clippy::undocumented_unsafe_blocks)]

mod alphabet;
mod api;
pub mod automata;
mod captures;
mod costs;
mod deadline;
mod dfa;
mod error;
mod filter;
mod found;
mod hash;
mod nfa;
mod program;
mod search;
mod short;
mod syntax;
mod vector;

pub use api::PartialMatch;
pub use api::bytes;
pub use api::string::*;
pub use deadline::{Deadline, Interrupted};
pub use dfa::Stats;
pub use error::Error;
pub use syntax::Dialect;

// The crate that calls `regex!` may have no `std` of its own.
#[doc(hidden)]
pub use std::sync::OnceLock as __OnceLock;

#[cfg(feature = "__tuning")]
#[doc(hidden)]
pub use program::{Tuning, When};

/// A pattern that matches just `text`.
///
/// ```
/// assert_eq!(nregex::escape("1+1"), r"1\+1");
/// ```
pub fn escape(text: &str) -> String {
    regex_syntax::escape(text)
}

/// A `&'static` [`Regex`] that is compiled on first use.
///
/// # Panics
/// If the pattern is not valid.
///
/// ```
/// assert!(nregex::regex!(r"^v\d+$").is_match("v12"));
/// ```
#[macro_export]
macro_rules! regex {
    ($pattern:literal) => {
        $crate::__static_regex!($crate::Regex, $pattern)
    };
}

/// A `&'static` [`bytes::Regex`] that is compiled on first use.
///
/// # Panics
/// If the pattern is not valid.
#[doc(hidden)]
#[macro_export]
macro_rules! __bytes_regex {
    ($pattern:literal) => {
        $crate::__static_regex!($crate::bytes::Regex, $pattern)
    };
}

#[doc(hidden)]
#[macro_export]
macro_rules! __static_regex {
    ($regex:ty, $pattern:literal) => {{
        static COMPILED: $crate::__OnceLock<$regex> = $crate::__OnceLock::new();
        COMPILED.get_or_init(|| {
            <$regex>::new($pattern).expect("the pattern given to `regex!` must compile")
        })
    }};
}

/// The examples of the manual. The feature is on just where the whole repository is at hand.
#[cfg(all(doctest, feature = "__tuning"))]
#[doc = include_str!("../../README.md")]
#[doc = include_str!("../../docs/automata.md")]
#[doc = include_str!("../../docs/dialects.md")]
#[doc = include_str!("../../docs/from-regex.md")]
#[doc = include_str!("../../docs/limits.md")]
#[doc = include_str!("../../docs/streams.md")]
struct Manual;
