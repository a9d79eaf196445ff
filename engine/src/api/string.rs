//! The API over `str`.

/// The parts of an `example!` that depend on the kind of text.
macro_rules! spelled {
    (module) => {
        "nregex"
    };
    (as_str) => {
        "as_str"
    };
    (String) => {
        "String"
    };
    ([$text:literal]) => {
        stringify!($text)
    };
}

#[path = "common/backward.rs"]
mod backward;
#[path = "common/builder.rs"]
mod builder;
#[path = "common/captures.rs"]
mod captures;
#[path = "common/each.rs"]
mod each;
#[path = "common/iter.rs"]
mod iter;
#[path = "common/matched.rs"]
mod matched;
#[path = "common/regex.rs"]
mod regex;
#[path = "common/replace.rs"]
mod replace;
#[path = "common/search.rs"]
mod search;
#[cfg(feature = "serde")]
#[path = "common/serde.rs"]
mod serde;
#[path = "common/set.rs"]
mod set;
#[path = "common/set_search.rs"]
mod set_search;

use alloc::string::String;
use core::fmt;

pub use self::backward::ReverseMatches;
pub use self::builder::{RegexBuilder, RegexSetBuilder};
pub use self::captures::{CaptureLocations, CaptureNames, Captures, Locations, SubCaptureMatches};
pub use self::each::{PatternMatch, PatternMatches};
pub use self::iter::{CaptureMatches, Matches, Split, SplitInclusive, SplitN, TryMatches};
pub use self::matched::Match;
pub use self::regex::Regex;
pub use self::replace::{NoExpand, Replacer, ReplacerRef};
pub use self::search::Search;
pub use self::set::{RegexSet, SetMatches, SetMatchesIntoIter, SetMatchesIter};
pub use self::set_search::SetSearch;

type Text = str;
type Owned = String;

const UTF8: bool = true;

/// What `Debug` calls the text of a match.
const TEXT_FIELD: &str = "string";

#[inline(always)]
fn bytes_of(text: &str) -> &[u8] {
    text.as_bytes()
}

#[inline(always)]
fn append(to: &mut String, text: &str) {
    to.push_str(text);
}

fn shown(text: &str) -> impl fmt::Debug {
    text
}

impl<'h> Match<'h> {
    /// The text that matched.
    ///
    /// ```
    /// assert_eq!(nregex::Regex::new(r"\w+")?.find("¡olé!").unwrap().as_str(), "olé");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[inline]
    pub fn as_str(&self) -> &'h str {
        self.text()
    }
}
