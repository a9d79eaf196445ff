#![doc = include_str!("front_page.md")]
#![deny(missing_docs, unsafe_code, clippy::missing_errors_doc, clippy::undocumented_unsafe_blocks)]
#![no_std]

#[macro_use]
extern crate alloc;
#[cfg(not(target_os = "none"))]
extern crate std;

mod alphabet;
mod analysis;
mod api;
#[cfg(feature = "automata")]
pub mod automata;
mod backtrack;
mod captures;
mod costs;
mod deadline;
mod dense;
mod dfa;
mod error;
mod found;
mod heap;
mod nfa;
mod pattern_set;
mod platform;
mod prefilter;
mod program;
mod rules;
mod search;
mod sort;
mod steps;
mod syntax;
mod trace;
mod vector;

use alloc::string::String;

pub use api::bytes;
pub use api::string::*;
pub use deadline::{Deadline, Interrupted, MaybeDeadline, NoDeadline};
pub use dfa::{Stats, Tier};
pub use error::{Error, Refusal};
pub use steps::{PartialMatch, State, Stepper};
pub use syntax::Dialect;

// The crate that calls `regex!` may have no `std` of its own.
#[doc(hidden)]
pub use platform::OnceLock as __OnceLock;

#[cfg(feature = "__tuning")]
#[doc(hidden)]
pub use program::{Tuning, When};
#[cfg(feature = "__trace")]
#[doc(hidden)]
pub use trace::{Path, paths_taken};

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
/// ```
/// assert!(nregex::regex!(r"^v\d+$").is_match("v12"));
/// ```
///
/// # Panics
/// If the pattern is not valid.
#[macro_export]
macro_rules! regex {
    ($pattern:literal) => {
        $crate::__static_regex!($crate::Regex, $pattern)
    };
}

/// A `&'static` [`bytes::Regex`] that is compiled on first use.
///
/// ```
/// assert!(nregex::bytes::regex!(r"(?-u)^\xFF\xFE").is_match(b"\xFF\xFEa\0"));
/// ```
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
#[doc = include_str!("../../docs/backtracking.md")]
#[doc = include_str!("../../docs/dialects.md")]
#[doc = include_str!("../../docs/from-regex.md")]
#[doc = include_str!("../../docs/limits.md")]
#[doc = include_str!("../../docs/streams.md")]
struct Manual;
