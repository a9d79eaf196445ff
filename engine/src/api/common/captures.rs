//! The groups of a match.

use alloc::string::{String, ToString};
use alloc::sync::Arc;
use core::fmt;
use core::iter::FusedIterator;
use core::num::NonZeroU32;
use core::ops::{Index, Range};

use super::{Match, Owned, Text, append, bytes_of, shown};
use crate::api::expand::{Part, parts};
use crate::captures::Slots;
use crate::found::Found;
use crate::syntax::Groups;

/// The offsets of each group, in a buffer that can serve many searches.
#[doc = example!(Regex:
    r#"let pair = Regex::new(r"(\w+)=(\d+)")?;"#,
    "let mut places = pair.capture_locations();",
    "for line in [" ["a=1"] ", " ["b=2"] "] {",
    "    pair.captures_read(&mut places, line);",
    "    assert_eq!(places.get(2), Some((2, 3)));",
    "}",
)]
#[derive(Clone, Debug)]
pub struct CaptureLocations {
    pub(super) slots: Slots,
    /// A search that fails leaves the slots as they were.
    pub(super) matched: bool,
}

#[doc(hidden)]
pub type Locations = CaptureLocations;

#[allow(clippy::len_without_is_empty)]
impl CaptureLocations {
    #[inline]
    pub(super) fn new(groups: &Groups) -> CaptureLocations {
        CaptureLocations { slots: Slots::unset(groups.names.len()), matched: false }
    }

    /// The start and end of group `i`, if it took part in the last match.
    #[doc = example!(Regex:
        r#"let either = Regex::new("(a)|(b)")?;"#,
        "let mut places = either.capture_locations();",
        "either.captures_read(&mut places, " ["b"] ");",
        "assert_eq!((places.get(1), places.get(2)), (None, Some((0, 1))));",
    )]
    #[inline]
    pub fn get(&self, i: usize) -> Option<(usize, usize)> {
        self.slots.get(i).filter(|_| self.matched)
    }

    /// The number of groups, group 0 included.
    #[doc = example!(Regex:
        r#"assert_eq!(Regex::new("(a)|(b)")?.capture_locations().len(), 3);"#,
    )]
    #[inline]
    pub fn len(&self) -> usize {
        self.slots.groups()
    }

    #[doc(hidden)]
    pub fn pos(&self, i: usize) -> Option<(usize, usize)> {
        self.get(i)
    }
}

/// The groups of one match. Group 0 is the whole match.
///
/// Indexing by number or by name gives a group's text, and panics if the group took no part.
#[doc = example!(Regex:
    r#"let groups = Regex::new(r"(?<key>\w+)=(\d+)")?.captures("# ["width=80"] ").unwrap();",
    r#"assert_eq!(&groups["key"], "# ["width"] ");",
    "assert_eq!(&groups[2], " ["80"] ");",
)]
pub struct Captures<'h> {
    pub(super) haystack: &'h Text,
    /// Left out where it has nothing to add, since threads would contend for its count.
    groups: Option<Arc<Groups>>,
    static_len: Option<NonZeroU32>,
    pub(super) slots: Slots,
    pub(super) pattern: u32,
}

#[allow(clippy::len_without_is_empty)]
impl<'h> Captures<'h> {
    #[inline]
    pub(in crate::api) fn with_slots(
        haystack: &'h Text,
        groups: &Arc<Groups>,
        slots: Slots,
        pattern: u32,
    ) -> Captures<'h> {
        Captures { slots, ..Captures::blank(haystack) }.described(groups, pattern)
    }

    /// Room for a search to put its groups in, so that they need not be moved afterwards.
    #[inline]
    pub(super) fn blank(haystack: &'h Text) -> Captures<'h> {
        Captures { haystack, groups: None, static_len: None, slots: Slots::default(), pattern: 0 }
    }

    /// Says that its slots are those of `pattern`.
    #[inline]
    pub(super) fn described(mut self, groups: &Arc<Groups>, pattern: u32) -> Captures<'h> {
        if !groups.is_plain() {
            self.groups = Some(groups.clone());
        }
        self.pattern = pattern;
        self.taking_part_as(groups)
    }

    #[inline]
    pub(super) fn taking_part_as(mut self, groups: &Groups) -> Captures<'h> {
        self.static_len = groups.static_len.and_then(|len| NonZeroU32::new(len as u32));
        self
    }

    /// Group `i`, if it took part.
    #[doc = example!(Regex:
        r#"let groups = Regex::new(r"(?<key>\w+)(=\d+)?")?.captures("# ["fast"] ").unwrap();",
        "assert_eq!(groups.get(1).unwrap()." as_str "(), " ["fast"] ");",
        "assert!(groups.get(2).is_none());",
    )]
    #[inline]
    pub fn get(&self, i: usize) -> Option<Match<'h>> {
        let (start, end) = self.slots.get(i)?;
        Some(Match::new(self.haystack, Found { start, end, pattern: self.pattern }))
    }

    /// The whole match.
    #[doc = example!(Regex:
        r#"let groups = Regex::new(r"(?<key>\w+)(=\d+)?")?.captures("# ["fast"] ").unwrap();",
        "assert_eq!(groups.get_match().range(), 0..4);",
    )]
    #[inline]
    pub fn get_match(&self) -> Match<'h> {
        self.get(0).expect("group 0 takes part in every match")
    }

    /// The group called `name`, if there is one and it took part. Of several such, it is the first
    /// in the dialect `Pcre`, and the last in `Oniguruma`.
    #[doc = example!(Regex:
        r#"let groups = Regex::new(r"(?<key>\w+)(=\d+)?")?.captures("# ["fast"] ").unwrap();",
        r#"assert_eq!(groups.name("key").unwrap()."# as_str "(), " ["fast"] ");",
    )]
    #[inline]
    pub fn name(&self, name: &str) -> Option<Match<'h>> {
        let took_part = |index: usize| self.slots.get(index).is_some();
        self.get(self.groups.as_ref()?.index_of(self.pattern, name, took_part)?)
    }

    /// The text of the whole match, and that of each of the `N` groups that took part.
    #[doc = example!(Regex:
        r#"let pair = Regex::new(r"(\w+)=(\d+)")?;"#,
        "let (_, [key, _]) = pair.captures(" ["width=80"] ").unwrap().extract();",
        "assert_eq!(key, " ["width"] ");",
    )]
    ///
    /// # Panics
    /// Unless exactly `N` groups besides group 0 take part in every match of the regex.
    pub fn extract<const N: usize>(&self) -> (&'h Text, [&'h Text; N]) {
        let Some(taking_part) = self.static_len else {
            panic!("`extract` needs a regex whose matches all have equally many groups")
        };
        let count = taking_part.get() as usize - 1;
        assert!(N == count, "`extract::<{N}>` on a regex whose matches have {count} groups");
        let mut texts = self.iter().flatten().map(|group| group.text());
        let mut next = || texts.next().expect("the count of groups is static");
        (next(), core::array::from_fn(|_| next()))
    }

    /// Appends `replacement` to `dst`, with each `$1`, `$name` or `${name}` replaced by that group.
    ///
    /// A name is the longest run of letters, digits and `_`, so `$1a` names a group `1a`. A group
    /// that does not exist or took no part gives nothing. `$$` gives `$`.
    #[doc = example!(Regex:
        r#"let pair = Regex::new(r"(\w+)=(\d+)")?;"#,
        "let mut line = " String "::new();",
        "pair.captures(" ["width=80"] ").unwrap().expand(" ["${2}px of $1"] ", &mut line);",
        "assert_eq!(line, " ["80px of width"] ");",
    )]
    pub fn expand(&self, replacement: &Text, dst: &mut Owned) {
        for part in parts(bytes_of(replacement)) {
            let text = match part {
                Part::Text(range) => Some(&replacement[range]),
                Part::Index(index) => self.get(index).map(|group| group.text()),
                Part::Name(name) => self.name(name).map(|group| group.text()),
            };
            append(dst, text.unwrap_or_default());
        }
    }

    /// Every group in order, with `None` for those that took no part.
    #[doc = example!(Regex:
        r#"let groups = Regex::new(r"(?<key>\w+)(=\d+)?")?.captures("# ["fast"] ").unwrap();",
        "assert_eq!(groups.iter().map(|group| group.is_some()).collect::<Vec<_>>(), [true, true, false]);",
    )]
    #[inline]
    pub fn iter<'c>(&'c self) -> SubCaptureMatches<'c, 'h> {
        SubCaptureMatches { captures: self, indices: 0..self.len() }
    }

    /// The number of groups in the pattern that matched, group 0 included.
    #[doc = example!(Regex:
        r#"let groups = Regex::new(r"(?<key>\w+)(=\d+)?")?.captures("# ["fast"] ").unwrap();",
        "assert_eq!(groups.len(), 3);",
    )]
    #[inline]
    pub fn len(&self) -> usize {
        self.groups.as_ref().map_or(self.slots.groups(), |groups| groups.len_of(self.pattern))
    }
}

impl fmt::Debug for Captures<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Captures").field(&GroupMap(self)).finish()
    }
}

struct GroupMap<'a>(&'a Captures<'a>);

impl fmt::Debug for GroupMap<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut map = f.debug_map();
        let names =
            self.0.groups.as_ref().map_or(&[][..], |groups| groups.names_of(self.0.pattern));
        for index in 0..self.0.len() {
            let name = names.get(index).and_then(Option::as_ref);
            let name = name.map_or(String::new(), |name| format!("/{name:?}"));
            let describe =
                |group: Match<'_>| format!("{:?}/{:?}", group.range(), shown(group.text()));
            let value = self.0.get(index).map_or("None".to_string(), describe);
            map.entry(&format_args!("{index}{name}"), &format_args!("{value}"));
        }
        map.finish()
    }
}

impl Index<usize> for Captures<'_> {
    type Output = Text;

    #[track_caller]
    fn index(&self, i: usize) -> &Text {
        let Some(group) = self.get(i) else { panic!("group {i} is not part of this match") };
        group.text()
    }
}

impl Index<&str> for Captures<'_> {
    type Output = Text;

    #[track_caller]
    fn index(&self, name: &str) -> &Text {
        let Some(group) = self.name(name) else {
            panic!("group {name:?} is not part of this match")
        };
        group.text()
    }
}

/// The groups of a match, from [`Captures::iter`].
#[doc = example!(Regex:
    r#"let groups = Regex::new(r"(?<key>\w+)(=\d+)?")?.captures("# ["fast"] ").unwrap();",
    "assert_eq!(groups.iter().flatten().count(), 2);",
)]
#[derive(Clone, Debug)]
pub struct SubCaptureMatches<'c, 'h> {
    captures: &'c Captures<'h>,
    indices: Range<usize>,
}

impl<'h> Iterator for SubCaptureMatches<'_, 'h> {
    type Item = Option<Match<'h>>;

    #[inline]
    fn next(&mut self) -> Option<Option<Match<'h>>> {
        self.indices.next().map(|index| self.captures.get(index))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.indices.size_hint()
    }
}

impl ExactSizeIterator for SubCaptureMatches<'_, '_> {}
impl FusedIterator for SubCaptureMatches<'_, '_> {}

/// The names of a regex's groups, from [`Regex::capture_names`](super::Regex::capture_names).
#[doc = example!(Regex:
    r#"let date = Regex::new(r"(?<year>\d+)-(\d+)")?;"#,
    r#"assert!(date.capture_names().flatten().eq(["year"]));"#,
)]
#[derive(Clone, Debug)]
pub struct CaptureNames<'r>(pub(super) core::slice::Iter<'r, Option<Arc<str>>>);

impl<'r> Iterator for CaptureNames<'r> {
    type Item = Option<&'r str>;

    fn next(&mut self) -> Option<Option<&'r str>> {
        self.0.next().map(Option::as_deref)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.0.size_hint()
    }
}

impl ExactSizeIterator for CaptureNames<'_> {}
impl FusedIterator for CaptureNames<'_> {}
