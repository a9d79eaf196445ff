//! The answers to one look-around in one text, and the count of direct reading that decides when to
//! sweep.

use alloc::vec::Vec;
use core::ops::Range;

use hashbrown::HashMap;

use crate::costs::{DIRECT_READS_PER_BYTE, FREE_DIRECT_READING, LONGEST_SWEEP_AHEAD};

/// The positions on a page of answers. Each has two bits, for a certain yes and for a certain no.
const PAGE: usize = 1024;

#[derive(Clone, Default)]
pub(crate) struct Memo {
    /// The stretch of text that the last direct runs have read, each overlapping the one before,
    /// and the sum of their lengths.
    read_directly: Range<usize>,
    spent: usize,
    /// The window of the last sweep.
    swept: Range<usize>,
    pages: Vec<[u8; PAGE / 4]>,
    /// The place in `pages` of each page that has been swept.
    places: HashMap<usize, usize>,
    /// The page that was last written, and its place.
    last: Option<(usize, usize)>,
}

impl Memo {
    #[inline]
    pub(super) fn get(&self, at: usize) -> Option<bool> {
        let page = &self.pages[*self.places.get(&(at / PAGE))?];
        let bits = page[at % PAGE / 4] >> (at % 4 * 2) & 3;
        (bits != 0).then_some(bits & 1 != 0)
    }

    #[inline]
    pub(super) fn set(&mut self, at: usize, answer: bool) {
        let place = match self.last {
            Some((page, place)) if page == at / PAGE => place,
            _ => self.turn_to(at / PAGE),
        };
        self.pages[place][at % PAGE / 4] |= (2 - u8::from(answer)) << (at % 4 * 2);
    }

    fn turn_to(&mut self, page: usize) -> usize {
        let place = *self.places.entry(page).or_insert_with(|| self.pages.len());
        self.pages.resize(self.pages.len().max(place + 1), [0; PAGE / 4]);
        self.last = Some((page, place));
        place
    }

    /// Counts a direct run that `read` this text. Once such runs have read the same text several
    /// times over, it gives a window to sweep: that text, and as much again on either side. A run
    /// that the sweep leaves open must read beyond the window, so the next window is larger or
    /// further on. That bounds the total.
    #[inline]
    pub(super) fn book(&mut self, read: Range<usize>) -> Option<Range<usize>> {
        if read.start > self.read_directly.end
            || read.end < self.read_directly.start
            || self.spent == 0
        {
            self.read_directly = read.clone();
            self.spent = 0;
        }
        self.read_directly =
            self.read_directly.start.min(read.start)..self.read_directly.end.max(read.end);
        self.spent += read.len();
        let len = self.read_directly.len();
        if self.spent <= DIRECT_READS_PER_BYTE * len + FREE_DIRECT_READING {
            return None;
        }
        self.spent = 0;
        // Where sweeps are needed again and again, each goes twice as far ahead.
        let follows = (self.swept.start..self.swept.end + self.swept.len())
            .contains(&self.read_directly.start);
        let ahead = if follows { (2 * self.swept.len()).min(LONGEST_SWEEP_AHEAD) } else { 0 };
        self.swept =
            self.read_directly.start.saturating_sub(len)..self.read_directly.end + len.max(ahead);
        Some(self.swept.clone())
    }
}
