//! Streams that only ask whether patterns match, and so keep no text.

use alloc::vec::Vec;

use crate::Error;
use crate::api::not_linear;
use crate::bytes::{Regex, RegexSet, SetMatches};
use crate::pattern_set::PatternSet;
use crate::search::{Feed, SearchKind};

/// Whether text that arrives in chunks has a match. It keeps the last two characters, and with
/// look-around as much as that could read.
///
/// ```
/// # use nregex::bytes::Regex;
/// let mut stream = Regex::new("needle")?.is_match_stream();
/// assert!([&b"hay nee"[..], b"dle hay"].iter().any(|chunk| stream.push(chunk)));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct IsMatchStream {
    regex: Regex,
    feed: Feed,
    has_matched: bool,
    /// All the text, if the regex is not linear.
    kept: Vec<u8>,
}

impl Regex {
    /// Starts to ask whether text that arrives in chunks has a match.
    ///
    /// If the regex is not [linear](Regex::is_linear), the stream keeps all the text, and answers
    /// only at its end. [`Regex::checked_is_match_stream`] refuses such a regex.
    ///
    /// ```
    /// # use nregex::bytes::Regex;
    /// assert!(Regex::new("needle")?.is_match_stream().push(b"a needle"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn is_match_stream(&self) -> IsMatchStream {
        IsMatchStream {
            regex: self.clone(),
            feed: Feed::new(SearchKind::Any),
            has_matched: false,
            kept: Vec::new(),
        }
    }

    /// [`Regex::is_match_stream`], for a caller who cannot keep the text.
    ///
    /// ```
    /// # use nregex::bytes::Regex;
    /// assert!(Regex::new("needle")?.checked_is_match_stream()?.push(b"a needle"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If the regex is not [linear](Regex::is_linear).
    pub fn checked_is_match_stream(&self) -> Result<IsMatchStream, Error> {
        if self.is_linear() { Ok(self.is_match_stream()) } else { Err(not_linear("a stream")) }
    }
}

impl IsMatchStream {
    /// Takes the next chunk, and says whether a match is certain by now.
    ///
    /// ```
    /// # use nregex::bytes::Regex;
    /// let mut stream = Regex::new("needle")?.is_match_stream();
    /// assert!(!stream.push(b"nee") && stream.push(b"dle"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn push(&mut self, chunk: &[u8]) -> bool {
        self.take(Some(chunk))
    }

    /// Ends the text, and says whether it had a match.
    ///
    /// ```
    /// # use nregex::bytes::Regex;
    /// let mut stream = Regex::new("end$")?.is_match_stream();
    /// assert!(!stream.push(b"the end") && stream.finish());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn finish(mut self) -> bool {
        self.take(None)
    }

    fn take(&mut self, chunk: Option<&[u8]>) -> bool {
        if !self.regex.is_linear() {
            self.kept.extend_from_slice(chunk.unwrap_or_default());
            return chunk.is_none() && self.regex.is_match(&self.kept);
        }
        if !self.has_matched {
            let matcher = self.regex.matcher();
            self.feed.push(matcher, chunk, |queue, query, _| {
                self.has_matched = queue.next_end(matcher, query).is_some();
                !self.has_matched
            });
        }
        self.has_matched
    }
}

/// Which patterns of a set match text that arrives in chunks. It keeps the last two characters, and
/// with look-around as much as that could read.
///
/// ```
/// # use nregex::bytes::RegexSet;
/// let mut stream = RegexSet::new(["GET", "POST"])?.stream();
/// stream.push(b"PO");
/// assert!(stream.push(b"ST /").matched(1));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct SetStream {
    set: RegexSet,
    feed: Feed,
    matches: SetMatches,
    /// All the text, if the set is not linear.
    kept: Vec<u8>,
}

impl RegexSet {
    /// Starts to ask which patterns match text that arrives in chunks.
    ///
    /// If the set is not [linear](RegexSet::is_linear), the stream keeps all the text, and answers
    /// only at its end. [`RegexSet::checked_stream`] refuses such a set.
    ///
    /// ```
    /// # use nregex::bytes::RegexSet;
    /// assert!(RegexSet::new(["GET", "POST"])?.stream().push(b"GET /").matched(0));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn stream(&self) -> SetStream {
        SetStream {
            set: self.clone(),
            feed: Feed::new(SearchKind::Patterns),
            matches: SetMatches(PatternSet::none_of(self.len())),
            kept: Vec::new(),
        }
    }

    /// [`RegexSet::stream`], for a caller who cannot keep the text.
    ///
    /// ```
    /// # use nregex::bytes::RegexSet;
    /// assert!(RegexSet::new(["GET", "POST"])?.checked_stream()?.push(b"GET /").matched(0));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If the set is not [linear](RegexSet::is_linear).
    pub fn checked_stream(&self) -> Result<SetStream, Error> {
        if self.is_linear() { Ok(self.stream()) } else { Err(not_linear("a stream")) }
    }
}

impl SetStream {
    /// Takes the next chunk, and gives the patterns that are certain to match by now.
    ///
    /// ```
    /// # use nregex::bytes::RegexSet;
    /// let mut stream = RegexSet::new(["GET", "POST"])?.stream();
    /// assert!(!stream.push(b"GE").matched_any() && stream.push(b"T").matched(0));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn push(&mut self, chunk: &[u8]) -> &SetMatches {
        self.take(Some(chunk));
        &self.matches
    }

    /// Ends the text, and gives the patterns that matched.
    ///
    /// ```
    /// # use nregex::bytes::RegexSet;
    /// let mut stream = RegexSet::new(["^a", "z$"])?.stream();
    /// stream.push(b"a to z");
    /// assert!(stream.finish().matched_all());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn finish(mut self) -> SetMatches {
        self.take(None);
        self.matches
    }

    fn take(&mut self, chunk: Option<&[u8]>) {
        if !self.set.is_linear() {
            match chunk {
                Some(chunk) => self.kept.extend_from_slice(chunk),
                None => self.matches = self.set.matches(&self.kept),
            }
        } else if !self.matches.matched_all() {
            let (matcher, matches) = (self.set.matcher(), &mut self.matches);
            self.feed.push(matcher, chunk, |queue, query, _| {
                queue.patterns(matcher, query, &mut matches.0);
                !matches.matched_all()
            });
        }
    }
}
