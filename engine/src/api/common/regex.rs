//! The compiled regex and its searches.

use alloc::string::String;
use alloc::sync::Arc;
use core::fmt;
use core::str::FromStr;

use super::{CaptureLocations, CaptureMatches, CaptureNames, Captures, Match, Matches};
use super::{RegexBuilder, Split, SplitInclusive, SplitN, Text, TryMatches, bytes_of};
use crate::api::{Compiled, not_linear};
use crate::program::Pattern;
use crate::search::Matcher;
use crate::{Deadline, Error, Interrupted, PartialMatch, Stats, Stepper};

/// A compiled pattern.
///
/// Every search takes time linear in the text, unless [its
/// builder](RegexBuilder::unbounded_backtracking) has opted out. So does every iteration as a
/// whole, unless the pattern has `\G` or groups inside look-around. Threads can share a regex
/// without slowing each other, and a clone is just another reference to it.
///
/// Each call is a short form of [`Regex::search`], which can also take a range, an anchoring and a
/// deadline. The methods that take a `start` see the text before it, so `^` and `\b` mean what they
/// mean in the whole text.
#[doc = example!(Regex:
    r#"let pair = Regex::new(r"(\w+)=(\d+)")?;"#,
    "assert_eq!(&pair.captures(" ["retries=3"] ").unwrap()[2], " ["3"] ");",
)]
#[derive(Clone)]
pub struct Regex(pub(in crate::api) Arc<Compiled>);

impl Regex {
    /// Compiles `re` with the default options. [`RegexBuilder`] has the others.
    #[doc = example!(Regex:
        r#"assert!(Regex::new(r"\d+").is_ok());"#,
        r#"assert!(Regex::new("(").unwrap_err().to_string().contains("unclosed group"));"#,
    )]
    ///
    /// # Errors
    /// If a pattern is not valid, or is over the size limit.
    pub fn new(re: &str) -> Result<Regex, Error> {
        RegexBuilder::new(re).build()
    }

    /// A leftmost-longest regex for a tree that was not parsed from a pattern. The `description`
    /// stands in for that.
    #[cfg(feature = "automata")]
    pub(crate) fn of_expr(expr: crate::syntax::Expr, description: String) -> Result<Regex, Error> {
        Ok(Regex(Arc::new(Compiled::of_expr(expr, description, super::UTF8)?)))
    }

    #[inline]
    pub(crate) fn pattern(&self) -> &Pattern {
        &self.0.matcher.pattern
    }

    #[inline]
    pub(crate) fn matcher(&self) -> &Matcher {
        &self.0.matcher
    }

    /// Whether its searches take time linear in the text. That is so unless the pattern needed
    /// [`unbounded_backtracking`](RegexBuilder::unbounded_backtracking).
    #[doc = example!(RegexBuilder:
        "let build = |pattern| RegexBuilder::new(pattern).dialect(nregex::Dialect::Pcre).unbounded_backtracking(true).build();",
        r#"assert!(build(r"(\w)(?=\d)")?.is_linear() && !build(r"(\w)\1")?.is_linear());"#,
    )]
    pub fn is_linear(&self) -> bool {
        self.pattern().is_linear()
    }

    /// Whether there is a match anywhere.
    #[doc = example!(Regex:
        r#"let number = Regex::new(r"\d+")?;"#,
        "assert!(number.is_match(" ["route 66"] "));",
    )]
    #[inline]
    pub fn is_match(&self, haystack: &Text) -> bool {
        self.search(haystack).is_match()
    }

    /// Whether there is a match that starts at `start` or later.
    #[doc = example!(Regex:
        r#"let word = Regex::new(r"\bcat")?;"#,
        "assert!(!word.is_match_at(" ["bobcat"] ", 3));",
    )]
    ///
    /// # Panics
    /// If `start` is more than one past the end of the text.
    #[inline]
    pub fn is_match_at(&self, haystack: &Text, start: usize) -> bool {
        self.search(haystack).at(start).is_match()
    }

    /// Whether the whole text is a match, as if the pattern were inside `\A(?:…)\z`.
    #[doc = example!(Regex:
        r#"let number = Regex::new(r"\d+")?;"#,
        "assert!(number.is_full_match(" ["66"] ") && !number.is_full_match(" ["route 66"] "));",
    )]
    #[inline]
    pub fn is_full_match(&self, haystack: &Text) -> bool {
        self.search(haystack).full().is_match()
    }

    /// Whether the text is a whole match, could become one with more text after it, or never can.
    ///
    /// If the regex is not [linear](Regex::is_linear), it may say `Incomplete` for `Impossible`.
    /// [`Regex::checked_partial_match`] refuses such a regex.
    #[doc = example!(Regex:
        r#"let time = Regex::new(r"\d\d:\d\d")?;"#,
        "assert_eq!(time.partial_match(" ["12:"] "), nregex::PartialMatch::Incomplete);",
        "assert_eq!(time.partial_match(" ["12a"] "), nregex::PartialMatch::Impossible);",
    )]
    pub fn partial_match(&self, haystack: &Text) -> PartialMatch {
        if self.is_full_match(haystack) {
            PartialMatch::Complete
        } else if self.matcher().is_prefix(bytes_of(haystack)) {
            PartialMatch::Incomplete
        } else {
            PartialMatch::Impossible
        }
    }

    /// [`Regex::partial_match`], for a caller who would rather have an error than an estimate.
    #[doc = example!(RegexBuilder:
        r#"let twice = RegexBuilder::new(r"(\w+) \1").dialect(nregex::Dialect::Pcre).unbounded_backtracking(true).build()?;"#,
        "assert!(twice.checked_partial_match(" ["ab c"] ").is_err());",
    )]
    ///
    /// # Errors
    /// If the regex is not [linear](Regex::is_linear).
    pub fn checked_partial_match(&self, haystack: &Text) -> Result<PartialMatch, Error> {
        if self.is_linear() {
            Ok(self.partial_match(haystack))
        } else {
            Err(not_linear("a partial match"))
        }
    }

    /// The first offset at which any match ends. If the regex is not [linear](Regex::is_linear), it
    /// is the end of the leftmost match.
    #[doc = example!(Regex:
        r#"assert_eq!(Regex::new(r"\d+")?.shortest_match("# ["no 123"] "), Some(4));",
    )]
    #[inline]
    pub fn shortest_match(&self, haystack: &Text) -> Option<usize> {
        self.search(haystack).shortest_match()
    }

    /// The first offset at which any match that starts at `start` or later ends.
    #[doc = example!(Regex:
        r#"assert_eq!(Regex::new(r"\d+")?.shortest_match_at("# ["1 and 23"] ", 1), Some(7));",
    )]
    ///
    /// # Panics
    /// If `start` is more than one past the end of the text.
    #[inline]
    pub fn shortest_match_at(&self, haystack: &Text, start: usize) -> Option<usize> {
        self.search(haystack).at(start).shortest_match()
    }

    /// The leftmost match.
    #[doc = example!(Regex:
        r#"let number = Regex::new(r"\d+")?;"#,
        "assert_eq!(number.find(" ["route 66"] ").unwrap()." as_str "(), " ["66"] ");",
    )]
    #[inline]
    pub fn find<'h>(&self, haystack: &'h Text) -> Option<Match<'h>> {
        self.search(haystack).find()
    }

    /// The leftmost match that starts at `start` or later.
    #[doc = example!(Regex:
        r#"let number = Regex::new(r"\d+")?;"#,
        "assert_eq!(number.find_at(" ["1 and 23"] ", 1).unwrap().range(), 6..8);",
    )]
    ///
    /// # Panics
    /// If `start` is more than one past the end of the text.
    #[inline]
    pub fn find_at<'h>(&self, haystack: &'h Text, start: usize) -> Option<Match<'h>> {
        self.search(haystack).at(start).find()
    }

    /// The match that starts exactly at `start`. No text is read beyond where that is decided.
    #[doc = example!(Regex:
        r#"let number = Regex::new(r"\d+")?;"#,
        "assert!(number.find_anchored_at(" ["x42"] ", 0).is_none());",
        "assert_eq!(number.find_anchored_at(" ["x42"] ", 1).unwrap()." as_str "(), " ["42"] ");",
    )]
    ///
    /// # Panics
    /// If `start` is more than one past the end of the text.
    #[inline]
    pub fn find_anchored_at<'h>(&self, haystack: &'h Text, start: usize) -> Option<Match<'h>> {
        self.search(haystack).at(start).anchored().find()
    }

    /// The match of the whole text, which tells the [pattern](Match::pattern) that matched it.
    #[doc = example!(RegexBuilder:
        r#"let routes = RegexBuilder::new_many([r"/users", r"/users/\d+"]).build()?;"#,
        "assert_eq!(routes.find_full(" ["/users/7"] ").unwrap().pattern(), 1);",
    )]
    #[inline]
    pub fn find_full<'h>(&self, haystack: &'h Text) -> Option<Match<'h>> {
        self.search(haystack).full().find()
    }

    /// The matches from left to right, none overlapping. An empty match that touches the end of the
    /// one before it is left out.
    #[doc = example!(Regex:
        r#"let number = Regex::new(r"\d+")?;"#,
        "let spans: Vec<_> = number.find_iter(" ["1 and 23"] ").map(|found| found.range()).collect();",
        "assert_eq!(spans, [0..1, 6..8]);",
    )]
    #[inline]
    pub fn find_iter<'r, 'h>(&'r self, haystack: &'h Text) -> Matches<'r, 'h> {
        self.search(haystack).find_iter()
    }

    /// The groups of the leftmost match.
    #[doc = example!(Regex:
        r#"let pair = Regex::new(r"(\w+)=(\d+)")?;"#,
        "let groups = pair.captures(" ["set width=80"] ").unwrap();",
        "assert_eq!(&groups[1], " ["width"] ");",
    )]
    #[inline]
    pub fn captures<'h>(&self, haystack: &'h Text) -> Option<Captures<'h>> {
        self.search(haystack).captures()
    }

    /// The groups of the leftmost match that starts at `start` or later.
    #[doc = example!(Regex:
        r#"let pair = Regex::new(r"(\w+)=(\d+)")?;"#,
        "assert_eq!(&pair.captures_at(" ["a=1 b=2"] ", 3).unwrap()[1], " ["b"] ");",
    )]
    ///
    /// # Panics
    /// If `start` is more than one past the end of the text.
    #[inline]
    pub fn captures_at<'h>(&self, haystack: &'h Text, start: usize) -> Option<Captures<'h>> {
        self.search(haystack).at(start).captures()
    }

    /// The groups of the match that starts exactly at `start`.
    #[doc = example!(Regex:
        r#"let pair = Regex::new(r"(\w+)=(\d+)")?;"#,
        "assert!(pair.captures_anchored_at(" ["a=1 b=2"] ", 3).is_none());",
        "assert_eq!(&pair.captures_anchored_at(" ["a=1 b=2"] ", 4).unwrap()[2], " ["2"] ");",
    )]
    ///
    /// # Panics
    /// If `start` is more than one past the end of the text.
    #[inline]
    pub fn captures_anchored_at<'h>(
        &self,
        haystack: &'h Text,
        start: usize,
    ) -> Option<Captures<'h>> {
        self.search(haystack).at(start).anchored().captures()
    }

    /// The groups of the match of the whole text.
    #[doc = example!(Regex:
        r#"let file = Regex::new(r"(.+?)\.(\w+)")?;"#,
        "assert_eq!(&file.captures_full(" ["notes.tar.gz"] ").unwrap()[2], " ["gz"] ");",
    )]
    #[inline]
    pub fn captures_full<'h>(&self, haystack: &'h Text) -> Option<Captures<'h>> {
        self.search(haystack).full().captures()
    }

    /// The groups of each match that [`Regex::find_iter`] gives.
    #[doc = example!(Regex:
        r#"let pair = Regex::new(r"(\w+)=(\d+)")?;"#,
        "let last = pair.captures_iter(" ["a=1 b=2"] ").last().unwrap();",
        "assert_eq!(&last[1], " ["b"] ");",
    )]
    #[inline]
    pub fn captures_iter<'r, 'h>(&'r self, haystack: &'h Text) -> CaptureMatches<'r, 'h> {
        self.search(haystack).captures_iter()
    }

    /// The leftmost match, with its groups written to `locs`. It allocates only while the
    /// regex is still building its automata for texts of this kind.
    #[doc = example!(Regex:
        r#"let pair = Regex::new(r"(\w+)=(\d+)")?;"#,
        "let mut places = pair.capture_locations();",
        "pair.captures_read(&mut places, " ["width=80"] ");",
        "assert_eq!(places.get(2), Some((6, 8)));",
    )]
    #[inline]
    pub fn captures_read<'h>(
        &self,
        locs: &mut CaptureLocations,
        haystack: &'h Text,
    ) -> Option<Match<'h>> {
        self.search(haystack).captures_read(locs)
    }

    /// Like [`Regex::captures_read`], for a match that starts at `start` or later.
    #[doc = example!(Regex:
        r#"let pair = Regex::new(r"(\w+)=(\d+)")?;"#,
        "let mut places = pair.capture_locations();",
        "pair.captures_read_at(&mut places, " ["a=1 b=2"] ", 3);",
        "assert_eq!(places.get(1), Some((4, 5)));",
    )]
    ///
    /// # Panics
    /// If `start` is more than one past the end of the text.
    #[inline]
    pub fn captures_read_at<'h>(
        &self,
        locs: &mut CaptureLocations,
        haystack: &'h Text,
        start: usize,
    ) -> Option<Match<'h>> {
        self.search(haystack).at(start).captures_read(locs)
    }

    #[doc(hidden)]
    pub fn read_captures_at<'h>(
        &self,
        locs: &mut CaptureLocations,
        haystack: &'h Text,
        start: usize,
    ) -> Option<Match<'h>> {
        self.captures_read_at(locs, haystack, start)
    }

    /// The parts of the text between matches, empty ones included.
    #[doc = example!(Regex:
        r#"let comma = Regex::new(r"\s*,\s*")?;"#,
        "assert_eq!(comma.split(" ["a, b ,c"] ").collect::<Vec<_>>(), [" ["a"] ", " ["b"] ", " ["c"] "]);",
    )]
    #[inline]
    pub fn split<'r, 'h>(&'r self, haystack: &'h Text) -> Split<'r, 'h> {
        self.search(haystack).split()
    }

    /// Like [`Regex::split`], but each part keeps the match that ends it. As with
    /// [`str::split_inclusive`], no empty part follows the last match.
    #[doc = example!(Regex:
        r#"let stop = Regex::new(r"[.?] *")?;"#,
        "assert!(stop.split_inclusive(" ["Why? Hush."] ").eq([" ["Why? "] ", " ["Hush."] "]));",
    )]
    #[inline]
    pub fn split_inclusive<'r, 'h>(&'r self, haystack: &'h Text) -> SplitInclusive<'r, 'h> {
        self.search(haystack).split_inclusive()
    }

    /// An automaton to step by yourself, a byte at a time, for a match of a whole text.
    #[doc = example!(Regex:
        r#"let mut stepper = Regex::new(r"\d+px")?.stepper()?;"#,
        "let mut state = stepper.start();",
        r#"assert_eq!(stepper.feed(&mut state, b"12p"), nregex::PartialMatch::Incomplete);"#,
    )]
    ///
    /// # Errors
    /// If the pattern is not [linear](Regex::is_linear), or has an assertion that reads more than the
    /// characters beside it. A state keeps no text.
    pub fn stepper(&self) -> Result<Stepper, Error> {
        if !self.is_linear() {
            return Err(not_linear("a stepper"));
        }
        let cause = r"a stepper cannot be used with `\G`, or with look-around at more than one character, such as PCRE2's `$`";
        Stepper::new(self.matcher().program()).ok_or_else(|| Error::Syntax(cause.into()))
    }

    /// Like [`Regex::split`], but with at most `limit` parts. The last is all that remains.
    #[doc = example!(Regex:
        r#"let blank = Regex::new(r"\s+")?;"#,
        "assert_eq!(blank.splitn(" ["GET a b"] ", 2).collect::<Vec<_>>(), [" ["GET"] ", " ["a b"] "]);",
    )]
    #[inline]
    pub fn splitn<'r, 'h>(&'r self, haystack: &'h Text, limit: usize) -> SplitN<'r, 'h> {
        self.search(haystack).splitn(limit)
    }

    /// [`Regex::is_match`], unless `deadline` passes first.
    #[doc = example!(Regex:
        "let deadline = nregex::Deadline::after(std::time::Duration::from_secs(60));",
        r#"assert!(Regex::new(r"\d")?.try_is_match("# ["route 66"] ", &deadline)?);",
    )]
    ///
    /// # Errors
    /// [`Interrupted`], once the deadline has passed or was cancelled.
    #[inline]
    pub fn try_is_match(&self, haystack: &Text, deadline: &Deadline) -> Result<bool, Interrupted> {
        self.search(haystack).deadline(deadline).is_match()
    }

    /// [`Regex::find`], unless `deadline` passes first.
    #[doc = example!(Regex:
        "let deadline = nregex::Deadline::after(std::time::Duration::from_secs(60));",
        r#"let found = Regex::new(r"\d+")?.try_find("# ["route 66"] ", &deadline)?;",
        "assert_eq!(found.unwrap().range(), 6..8);",
    )]
    ///
    /// # Errors
    /// [`Interrupted`], once the deadline has passed or was cancelled.
    #[inline]
    pub fn try_find<'h>(
        &self,
        haystack: &'h Text,
        deadline: &Deadline,
    ) -> Result<Option<Match<'h>>, Interrupted> {
        self.search(haystack).deadline(deadline).find()
    }

    /// [`Regex::captures`], unless `deadline` passes first.
    #[doc = example!(Regex:
        "let deadline = nregex::Deadline::after(std::time::Duration::from_secs(60));",
        r#"let groups = Regex::new(r"(\d+)%")?.try_captures("# ["at 80%"] ", &deadline)?;",
        "assert_eq!(&groups.unwrap()[1], " ["80"] ");",
    )]
    ///
    /// # Errors
    /// [`Interrupted`], once the deadline has passed or was cancelled.
    #[inline]
    pub fn try_captures<'h>(
        &self,
        haystack: &'h Text,
        deadline: &Deadline,
    ) -> Result<Option<Captures<'h>>, Interrupted> {
        self.search(haystack).deadline(deadline).captures()
    }

    /// [`Regex::find_iter`], which ends with an error if `deadline` passes first.
    #[doc = example!(Regex:
        "let deadline = nregex::Deadline::after(std::time::Duration::from_secs(60));",
        r#"let number = Regex::new(r"\d+")?;"#,
        "let all: Result<Vec<_>, _> = number.try_find_iter(" ["1 and 23"] ", &deadline).collect();",
        "assert_eq!(all?.len(), 2);",
    )]
    #[inline]
    pub fn try_find_iter<'r, 'h>(
        &'r self,
        haystack: &'h Text,
        deadline: &Deadline,
    ) -> TryMatches<'r, 'h> {
        self.search(haystack).deadline(deadline.clone()).find_iter()
    }

    /// The pattern. Several patterns are joined by `|`, into one that has the same matches with the
    /// same options. Its groups are numbered through, and of two with one name the later loses it.
    /// A back-reference, call or conditional in it may therefore mean another group.
    #[doc = example!(Regex:
        r#"assert_eq!(Regex::new("a|b")?.as_str(), "a|b");"#,
    )]
    pub fn as_str(&self) -> &str {
        self.0.as_str()
    }

    /// The name of each group, if it has one, from group 0 on. With several patterns, each index
    /// has the first name that any of them gives it.
    #[doc = example!(Regex:
        r#"let date = Regex::new(r"(?<year>\d+)-(\d+)")?;"#,
        r#"assert_eq!(date.capture_names().collect::<Vec<_>>(), [None, Some("year"), None]);"#,
    )]
    pub fn capture_names(&self) -> CaptureNames<'_> {
        CaptureNames(self.pattern().groups.names.iter())
    }

    /// The number of groups, group 0 included. With several patterns, it is the most that one has.
    #[doc = example!(Regex:
        r#"assert_eq!(Regex::new("(a)|(b)")?.captures_len(), 3);"#,
    )]
    pub fn captures_len(&self) -> usize {
        self.pattern().groups.names.len()
    }

    /// The number of groups that take part in a match, if it is the same for every match.
    #[doc = example!(Regex:
        r#"assert_eq!(Regex::new("(a)|(b)")?.static_captures_len(), Some(2));"#,
        r#"assert_eq!(Regex::new("(a)?b")?.static_captures_len(), None);"#,
    )]
    pub fn static_captures_len(&self) -> Option<usize> {
        self.pattern().groups.static_len
    }

    /// A buffer for [`Regex::captures_read`].
    #[doc = example!(Regex:
        r#"assert_eq!(Regex::new("(a)(b)")?.capture_locations().len(), 3);"#,
    )]
    pub fn capture_locations(&self) -> CaptureLocations {
        CaptureLocations::new(&self.pattern().groups)
    }

    #[doc(hidden)]
    pub fn locations(&self) -> CaptureLocations {
        self.capture_locations()
    }

    /// How this regex is searched for, in words that are meant for people and may change.
    #[doc = example!(Regex:
        r#"println!("{}", Regex::new(r"\w+@example\.org")?.explain());"#,
    )]
    pub fn explain(&self) -> String {
        self.matcher().explain()
    }

    /// The work that searches have done so far, and the memory held.
    #[doc = example!(Regex:
        r#"let number = Regex::new(r"\d+")?;"#,
        "number.find(" ["route 66"] ");",
        "assert!(number.stats().program_bytes > 0);",
    )]
    pub fn stats(&self) -> Stats {
        self.0.stats()
    }
}

impl fmt::Display for Regex {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.as_str())
    }
}

impl fmt::Debug for Regex {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Regex").field(&self.as_str()).finish()
    }
}

impl FromStr for Regex {
    type Err = Error;

    fn from_str(pattern: &str) -> Result<Regex, Error> {
        Regex::new(pattern)
    }
}

impl TryFrom<&str> for Regex {
    type Error = Error;

    fn try_from(pattern: &str) -> Result<Regex, Error> {
        Regex::new(pattern)
    }
}

impl TryFrom<String> for Regex {
    type Error = Error;

    fn try_from(pattern: String) -> Result<Regex, Error> {
        Regex::new(&pattern)
    }
}
