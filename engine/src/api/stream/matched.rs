//! One match in a stream.

use alloc::borrow::Cow;
use alloc::boxed::Box;
use alloc::vec::Vec;
use core::fmt;
use core::ops::Range;

use crate::alphabet::CONTEXT;
use crate::bytes::{Captures, Regex};
use crate::captures::Slots;
use crate::found::Found;
use crate::search::Detached;

/// A match in a [`Stream`](super::Stream). Its groups are worked out only if they are asked for,
/// unless the pattern has look-around or `\K`.
///
/// ```
/// # use nregex::bytes::Regex;
/// let mut matches = Regex::new(r"(\w+)=(\d+)")?.stream().find_in(&b"set a=12"[..]);
/// let found = matches.next().unwrap()?;
/// assert_eq!((found.range(), found.as_bytes()), (4..8, &b"a=12"[..]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct StreamMatch<'a> {
    regex: Cow<'a, Regex>,
    /// The match with some text around it, and the offset of that in the stream.
    text: Cow<'a, [u8]>,
    base: u64,
    found: Found,
    known: Option<Box<Slots>>,
}

impl<'a> StreamMatch<'a> {
    #[inline]
    pub(super) fn new(
        regex: &'a Regex,
        text: &'a [u8],
        base: u64,
        (found, known): Detached,
    ) -> Self {
        StreamMatch { regex: Cow::Borrowed(regex), text: Cow::Borrowed(text), base, found, known }
    }

    /// The offset of the first byte, from the start of the stream.
    ///
    /// ```
    /// # use nregex::bytes::Regex;
    /// let mut matches = Regex::new(r"(\w+)=(\d+)")?.stream().find_in(&b"set a=12"[..]);
    /// let found = matches.next().unwrap()?;
    /// assert_eq!(found.start(), 4);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[inline]
    pub fn start(&self) -> u64 {
        self.base + self.found.start as u64
    }

    /// The offset just past the last byte.
    ///
    /// ```
    /// # use nregex::bytes::Regex;
    /// let mut matches = Regex::new(r"(\w+)=(\d+)")?.stream().find_in(&b"set a=12"[..]);
    /// let found = matches.next().unwrap()?;
    /// assert_eq!(found.end(), 8);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[inline]
    pub fn end(&self) -> u64 {
        self.base + self.found.end as u64
    }

    /// `start()..end()`.
    ///
    /// ```
    /// # use nregex::bytes::Regex;
    /// let mut matches = Regex::new(r"(\w+)=(\d+)")?.stream().find_in(&b"set a=12"[..]);
    /// let found = matches.next().unwrap()?;
    /// assert_eq!(found.range(), 4..8);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[inline]
    pub fn range(&self) -> Range<u64> {
        self.start()..self.end()
    }

    /// Which of the regex's patterns matched, counting from 0.
    ///
    /// ```
    /// # use nregex::bytes::RegexBuilder;
    /// let mut stream = RegexBuilder::new_many([r"\d+", "[a-z]+"]).build()?.stream();
    /// stream.push(b"word ", |found| assert_eq!(found.pattern(), 1))?;
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[inline]
    pub fn pattern(&self) -> usize {
        self.found.pattern as usize
    }

    /// The bytes that matched.
    ///
    /// ```
    /// # use nregex::bytes::Regex;
    /// let mut matches = Regex::new(r"(\w+)=(\d+)")?.stream().find_in(&b"set a=12"[..]);
    /// let found = matches.next().unwrap()?;
    /// assert_eq!(found.as_bytes(), b"a=12");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[inline]
    pub fn as_bytes(&self) -> &[u8] {
        &self.text[self.found.start..self.found.end]
    }

    /// The groups, with offsets that count from the start of this match. Look-behind or `\K` may
    /// put a group before that, and then they count from the first group's start.
    ///
    /// ```
    /// # use nregex::bytes::Regex;
    /// let mut matches = Regex::new(r"(\w+)=(\d+)")?.stream().find_in(&b"set a=12"[..]);
    /// let found = matches.next().unwrap()?;
    /// assert_eq!(&found.captures()[2], b"12");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn captures(&self) -> Captures<'_> {
        let mut slots = self.slots();
        let Range { start, end } = slots.extent();
        slots.shift(start);
        Captures::with_slots(
            &self.text[start..end],
            &self.regex.pattern().groups,
            slots,
            self.found.pattern,
        )
    }

    /// The span in the stream of each group, from group 0 on, if it took part.
    ///
    /// ```
    /// # use nregex::bytes::Regex;
    /// let mut matches = Regex::new(r"(\w+)=(\d+)")?.stream().find_in(&b"set a=12"[..]);
    /// let found = matches.next().unwrap()?;
    /// assert_eq!(found.group_ranges(), [Some(4..8), Some(4..5), Some(6..8)]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn group_ranges(&self) -> Vec<Option<Range<u64>>> {
        let slots = self.slots();
        let in_stream =
            |(start, end): (usize, usize)| self.base + start as u64..self.base + end as u64;
        let groups = self.regex.pattern().groups.len_of(self.found.pattern);
        (0..groups).map(|group| slots.get(group).map(in_stream)).collect()
    }

    /// A copy that can be kept.
    ///
    /// ```
    /// # use nregex::bytes::Regex;
    /// let mut stream = Regex::new(r"\d+")?.stream();
    /// let mut kept = Vec::new();
    /// stream.push(b"1 2 ", |found| kept.push(found.into_owned()))?;
    /// assert_eq!(kept[1].as_bytes(), b"2");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn into_owned(mut self) -> StreamMatch<'static> {
        let Found { start, end, pattern } = self.found;
        let extent = self.known.as_ref().map_or(start..end, |slots| slots.extent());
        let from = extent.start.saturating_sub(CONTEXT);
        self.known.iter_mut().for_each(|slots| slots.shift(from));
        StreamMatch {
            regex: Cow::Owned(self.regex.into_owned()),
            text: Cow::Owned(self.text[from..self.text.len().min(extent.end + CONTEXT)].to_vec()),
            base: self.base + from as u64,
            found: Found { start: start - from, end: end - from, pattern },
            known: self.known,
        }
    }

    fn slots(&self) -> Slots {
        self.regex.matcher().groups_of(&self.text, self.found, self.known.as_deref())
    }
}

impl fmt::Debug for StreamMatch<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("StreamMatch")
            .field("range", &self.range())
            .field("bytes", &crate::bytes::shown(self.as_bytes()))
            .finish()
    }
}
