//! One match.

use core::fmt;
use core::ops::Range;

use super::{TEXT_FIELD, Text, shown};
use crate::found::Found;

/// Where a regex, or one of its groups, matched in a text.
#[doc = example!(Regex:
    r#"let found = Regex::new(r"\d+")?.find("# ["route 66"] ").unwrap();",
    "assert_eq!(found." as_str "(), " ["66"] ");",
    "assert_eq!(found.range(), 6..8);",
)]
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Match<'h> {
    haystack: &'h Text,
    found: Found,
}

impl<'h> Match<'h> {
    #[inline]
    pub(super) fn new(haystack: &'h Text, found: Found) -> Match<'h> {
        Match { haystack, found }
    }

    /// The offset of the first byte.
    #[doc = example!(Regex:
        r#"let found = Regex::new(r"\d+")?.find("# ["route 66"] ").unwrap();",
        "assert_eq!(found.start(), 6);",
    )]
    #[inline]
    pub fn start(&self) -> usize {
        self.found.start
    }

    /// The offset just past the last byte.
    #[doc = example!(Regex:
        r#"let found = Regex::new(r"\d+")?.find("# ["route 66"] ").unwrap();",
        "assert_eq!(found.end(), 8);",
    )]
    #[inline]
    pub fn end(&self) -> usize {
        self.found.end
    }

    /// Whether the match has no bytes.
    #[doc = example!(Regex:
        r#"assert!(Regex::new(r"\b")?.find("# ["word"] ").unwrap().is_empty());",
    )]
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.start() == self.end()
    }

    /// The length in bytes.
    #[doc = example!(Regex:
        r#"let found = Regex::new(r"\d+")?.find("# ["route 66"] ").unwrap();",
        "assert_eq!(found.len(), 2);",
    )]
    #[inline]
    pub fn len(&self) -> usize {
        self.end() - self.start()
    }

    /// `start()..end()`.
    #[doc = example!(Regex:
        r#"let found = Regex::new(r"\d+")?.find("# ["route 66"] ").unwrap();",
        "assert_eq!(found.range(), 6..8);",
    )]
    #[inline]
    pub fn range(&self) -> Range<usize> {
        self.start()..self.end()
    }

    /// Which of the patterns given to [`RegexBuilder::new_many`](super::RegexBuilder::new_many)
    /// matched, counting from 0.
    #[doc = example!(RegexBuilder:
        r#"let token = RegexBuilder::new_many([r"\d+", r"\w+"]).build()?;"#,
        "assert_eq!(token.find(" ["width"] ").unwrap().pattern(), 1);",
    )]
    #[inline]
    pub fn pattern(&self) -> usize {
        self.found.pattern as usize
    }

    #[inline]
    pub(super) fn text(&self) -> &'h Text {
        &self.haystack[self.range()]
    }
}

impl fmt::Debug for Match<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Match");
        fields.field("start", &self.start()).field("end", &self.end());
        fields.field(TEXT_FIELD, &shown(self.text())).finish()
    }
}

impl<'h> From<Match<'h>> for &'h Text {
    fn from(found: Match<'h>) -> &'h Text {
        found.text()
    }
}

impl From<Match<'_>> for Range<usize> {
    fn from(found: Match<'_>) -> Range<usize> {
        found.range()
    }
}
