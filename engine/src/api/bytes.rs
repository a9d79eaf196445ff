//! The API over `[u8]`, for text that need not be UTF-8.
//!
//! With Unicode off, a pattern can match any byte. An empty match can fall inside a character.
//!
//! ```
//! use nregex::bytes::Regex;
//!
//! let record = Regex::new(r"(?-u)\xFF(?<name>[^\x00]+)\x00")?;
//! assert_eq!(&record.captures(b"\xFFcaf\xE9\x00").unwrap()["name"], b"caf\xE9");
//! # Ok::<(), nregex::Error>(())
//! ```

/// The parts of an `example!` that depend on the kind of text.
macro_rules! spelled {
    (module) => {
        "nregex::bytes"
    };
    (as_str) => {
        "as_bytes"
    };
    (String) => {
        "Vec"
    };
    ([$text:literal]) => {
        concat!("b", stringify!($text))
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
#[path = "lines.rs"]
mod lines;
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

use alloc::vec::Vec;
use core::fmt::{self, Write};

pub use self::backward::ReverseMatches;
pub use self::builder::{RegexBuilder, RegexSetBuilder};
pub use self::captures::{CaptureLocations, CaptureNames, Captures, Locations, SubCaptureMatches};
pub use self::each::{PatternMatch, PatternMatches};
pub use self::iter::{CaptureMatches, Matches, Split, SplitInclusive, SplitN, TryMatches};
pub use self::lines::{LineRegex, LineRules, MatchingLines};
pub use self::matched::Match;
pub use self::regex::Regex;
pub use self::replace::{NoExpand, Replacer, ReplacerRef};
pub use self::search::Search;
pub use self::set::{RegexSet, SetMatches, SetMatchesIntoIter, SetMatchesIter};
pub use self::set_search::SetSearch;
#[cfg(not(target_os = "none"))]
pub use super::stream::ReaderMatches;
pub use super::stream::{IsMatchStream, SetStream, Stream, StreamError, StreamMatch};
#[doc(inline)]
pub use crate::__bytes_regex as regex;

type Text = [u8];
type Owned = Vec<u8>;

const UTF8: bool = false;

/// What `Debug` calls the text of a match.
const TEXT_FIELD: &str = "bytes";

#[inline(always)]
fn bytes_of(text: &[u8]) -> &[u8] {
    text
}

#[inline(always)]
fn append(to: &mut Vec<u8>, text: &[u8]) {
    to.extend_from_slice(text);
}

pub(super) fn shown(text: &[u8]) -> impl fmt::Debug {
    Quoted(text)
}

/// Prints like a string, with `\x` escapes for control bytes and for what is not UTF-8.
struct Quoted<'a>(&'a [u8]);

impl fmt::Debug for Quoted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_char('"')?;
        for chunk in self.0.utf8_chunks() {
            for c in chunk.valid().chars() {
                match c {
                    '\x01'..='\x19' | '\x7F' => write!(f, "{}", (c as u8).escape_ascii())?,
                    _ => write!(f, "{}", c.escape_debug())?,
                }
            }
            write!(f, "{}", chunk.invalid().escape_ascii())?;
        }
        f.write_char('"')
    }
}

impl<'h> Match<'h> {
    /// The bytes that matched.
    ///
    /// ```
    /// # use nregex::bytes::Regex;
    /// let found = Regex::new(r"(?-u)[^\x00]+")?.find(b"\0caf\xE9\0").unwrap();
    /// assert_eq!(found.as_bytes(), b"caf\xE9");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[inline]
    pub fn as_bytes(&self) -> &'h [u8] {
        self.text()
    }
}

replace::template_replacers!([const N: usize] [u8; N], [const N: usize] &[u8; N]);
