//! Searching text that arrives in chunks.

mod detect;
#[cfg(not(target_os = "none"))]
mod io;
mod matched;

use core::fmt;

use crate::api::NOT_LINEAR;
use crate::bytes::Regex;
use crate::search::{Feed, SearchKind};
pub use detect::{IsMatchStream, SetStream};
#[cfg(not(target_os = "none"))]
pub use io::ReaderMatches;
pub use matched::StreamMatch;

const DEFAULT_LIMIT: usize = 16 << 20;
/// Less undecided text than this is not worth reading again to see if it is all needed.
const LEAST_CHECKED: usize = 4 << 10;

/// A search of text that arrives in chunks, cut anywhere. It finds just what
/// [`Regex::find_iter`] would find in the whole text, each match as soon as it is certain.
///
/// It keeps only the text that is still undecided, does no I/O, and can move between threads.
///
/// ```
/// let mut stream = nregex::bytes::Regex::new(r"\d+")?.stream();
/// let mut spans = Vec::new();
/// for chunk in ["port 80", "80, pid 1", "7"] {
///     stream.push(chunk.as_bytes(), |found| spans.push(found.range()))?;
/// }
/// stream.finish(|found| spans.push(found.range()));
/// assert_eq!(spans, [5..9, 15..17]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Stream {
    regex: Regex,
    feed: Feed,
    limit: usize,
    /// How much undecided text there was when it was last made exact.
    checked: usize,
}

impl Regex {
    /// Starts a search of text that arrives in chunks. If the regex is not
    /// [linear](Regex::is_linear), the stream refuses every chunk with a [`StreamError`].
    ///
    /// ```
    /// # use nregex::bytes::Regex;
    /// let mut stream = Regex::new(r"\d+")?.stream();
    /// stream.push(b"port 80, ", |found| assert_eq!(found.as_bytes(), b"80"))?;
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn stream(&self) -> Stream {
        Stream {
            regex: self.clone(),
            feed: Feed::new(SearchKind::Matches),
            limit: DEFAULT_LIMIT,
            checked: 0,
        }
    }
}

impl Stream {
    /// Sets how much undecided text may be kept, and how much before it for look-behind. The
    /// default is 16 MiB.
    ///
    /// ```
    /// # use nregex::bytes::Regex;
    /// let mut stream = Regex::new("<[^>]*>")?.stream();
    /// stream.set_limit(8);
    /// assert!(stream.push(b"<a tag that never ends", |_| ()).is_err());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn set_limit(&mut self, bytes: usize) {
        (self.limit, self.checked) = (bytes, 0);
    }

    /// Takes the next chunk, and calls `on_match` with each match that has become certain.
    ///
    /// ```
    /// # use nregex::bytes::Regex;
    /// let mut stream = Regex::new(r"\d+")?.stream();
    /// let mut spans = Vec::new();
    /// stream.push(b"1 2", |found| spans.push(found.range()))?;
    /// assert_eq!(spans, [0..1]); // More digits may follow the 2.
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If the undecided text has outgrown the [limit](Stream::set_limit), which it notices
    /// within an eighth. The chunk has been taken all the same, so after raising the limit the
    /// stream can go on, with nothing lost.
    ///
    /// Also if the regex is not [linear](Regex::is_linear). Then no chunk is taken.
    pub fn push(
        &mut self,
        chunk: &[u8],
        on_match: impl FnMut(StreamMatch<'_>),
    ) -> Result<(), StreamError> {
        self.check_linear()?;
        self.take(Some(chunk), on_match);
        self.check_limit()
    }

    fn check_linear(&self) -> Result<(), StreamError> {
        if self.regex.is_linear() { Ok(()) } else { Err(self.error(Cause::NotLinear)) }
    }

    fn error(&self, cause: Cause) -> StreamError {
        StreamError { start: self.settled(), limit: self.limit, cause }
    }

    fn check_limit(&mut self) -> Result<(), StreamError> {
        if self.feed.kept_behind(self.regex.matcher()) > self.limit {
            return Err(self.error(Cause::Limit));
        }
        // Checks come at lengths that grow by a factor, so together they read the text a few times.
        let due = (2 * self.checked)
            .max(LEAST_CHECKED)
            .min(self.limit)
            .max(self.checked + self.checked / 8);
        self.checked = self.checked.min(self.undecided().len());
        if self.undecided().len() > due {
            self.feed.tighten(self.regex.matcher());
            if self.undecided().len() > self.limit {
                return Err(self.error(Cause::Limit));
            }
            self.checked = self.undecided().len();
        }
        Ok(())
    }

    /// Ends the text, and calls `on_match` with each match that is left.
    ///
    /// ```
    /// # use nregex::bytes::Regex;
    /// let mut stream = Regex::new(r"\d+")?.stream();
    /// stream.push(b"port 80", |_| unreachable!())?;
    /// stream.finish(|found| assert_eq!(found.as_bytes(), b"80"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn finish(mut self, on_match: impl FnMut(StreamMatch<'_>)) {
        if self.regex.is_linear() {
            self.take(None, on_match);
        }
    }

    /// The offset before which all is decided: no match that is still to come starts earlier.
    ///
    /// ```
    /// # use nregex::bytes::Regex;
    /// let mut stream = Regex::new(r"\d+")?.stream();
    /// stream.push(b"port 80", |_| ())?;
    /// assert_eq!(stream.settled(), 5);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn settled(&self) -> u64 {
        self.feed.undecided().1
    }

    /// The text from [`Stream::settled`] on.
    ///
    /// ```
    /// # use nregex::bytes::Regex;
    /// let mut stream = Regex::new(r"\d+")?.stream();
    /// stream.push(b"port 80", |_| ())?;
    /// assert_eq!(stream.undecided(), b"80");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn undecided(&self) -> &[u8] {
        self.feed.undecided().0
    }

    fn take(&mut self, chunk: Option<&[u8]>, mut on_match: impl FnMut(StreamMatch<'_>)) {
        let matcher = self.regex.matcher();
        self.feed.push(matcher, chunk, |queue, query, base| {
            while let Ok(Some(found)) = queue.next_detached(matcher, query) {
                on_match(StreamMatch::new(&self.regex, query.text, base, found));
            }
            true
        });
    }
}

impl fmt::Debug for Stream {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Stream")
            .field("regex", &self.regex)
            .field("settled", &self.settled())
            .finish_non_exhaustive()
    }
}

/// A [`Stream`] would have to keep more undecided text than its limit allows, or its regex is not
/// [linear](Regex::is_linear).
///
/// ```
/// # use nregex::bytes::Regex;
/// let mut stream = Regex::new("<[^>]*>")?.stream();
/// stream.set_limit(8);
/// let error = stream.push(b"see <a tag that never ends", |_| ()).unwrap_err();
/// assert_eq!((error.start, error.limit), (4, 8));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct StreamError {
    /// Where the match that is still undecided would start.
    pub start: u64,
    /// The limit, in bytes.
    pub limit: usize,
    cause: Cause,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Cause {
    Limit,
    NotLinear,
}

impl fmt::Display for StreamError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let StreamError { start, limit, cause } = self;
        if *cause == Cause::NotLinear {
            return write!(f, "a stream {NOT_LINEAR}");
        }
        write!(
            f,
            "a match that may start at offset {start} is still undecided after {limit} bytes; `Stream::set_limit` allows more"
        )
    }
}

impl core::error::Error for StreamError {}
