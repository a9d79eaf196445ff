//! One match in a stream.

use std::borrow::Cow;
use std::fmt;
use std::ops::Range;

use crate::alphabet::CONTEXT;
use crate::bytes::{Captures, Regex};
use crate::captures::Slots;
use crate::found::Found;

/// A match in a [`Stream`](super::Stream). Its groups are worked out only if they are asked for.
#[derive(Clone)]
pub struct StreamMatch<'a> {
    regex: Cow<'a, Regex>,
    /// The match with some text around it, and the offset of that in the stream.
    text: Cow<'a, [u8]>,
    base: u64,
    found: Found,
}

impl<'a> StreamMatch<'a> {
    #[inline]
    pub(super) fn new(regex: &'a Regex, text: &'a [u8], base: u64, found: Found) -> Self {
        StreamMatch { regex: Cow::Borrowed(regex), text: Cow::Borrowed(text), base, found }
    }

    /// The offset of the first byte, from the start of the stream.
    #[inline]
    pub fn start(&self) -> u64 {
        self.base + self.found.start as u64
    }

    /// The offset just past the last byte.
    #[inline]
    pub fn end(&self) -> u64 {
        self.base + self.found.end as u64
    }

    /// `start()..end()`.
    #[inline]
    pub fn range(&self) -> Range<u64> {
        self.start()..self.end()
    }

    /// Which of the regex's patterns matched, counting from 0.
    #[inline]
    pub fn pattern(&self) -> usize {
        self.found.pattern as usize
    }

    /// The bytes that matched.
    #[inline]
    pub fn as_bytes(&self) -> &[u8] {
        &self.text[self.found.start..self.found.end]
    }

    /// The groups, with offsets that count from the start of this match.
    pub fn captures(&self) -> Captures<'_> {
        let mut slots = self.slots();
        slots.shift(self.found.start);
        Captures::with_slots(
            self.as_bytes(),
            &self.regex.program().groups,
            slots,
            self.found.pattern,
        )
    }

    /// The span in the stream of each group, from group 0 on, if it took part.
    pub fn group_ranges(&self) -> Vec<Option<Range<u64>>> {
        let in_stream =
            |span: Range<usize>| self.start() + span.start as u64..self.start() + span.end as u64;
        self.captures().iter().map(|group| Some(in_stream(group?.range()))).collect()
    }

    /// A copy that can be kept.
    pub fn into_owned(self) -> StreamMatch<'static> {
        let Found { start, end, pattern } = self.found;
        let from = start.saturating_sub(CONTEXT);
        StreamMatch {
            regex: Cow::Owned(self.regex.into_owned()),
            text: Cow::Owned(self.text[from..self.text.len().min(end + CONTEXT)].to_vec()),
            base: self.base + from as u64,
            found: Found { start: start - from, end: end - from, pattern },
        }
    }

    fn slots(&self) -> Slots {
        self.regex.matcher().with(|searcher| searcher.groups(&self.text, self.found))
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
