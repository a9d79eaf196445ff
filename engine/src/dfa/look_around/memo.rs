//! What is known of one ask in one text, and what finding it out has cost.

use alloc::vec::Vec;
use core::ops::Range;

use crate::costs::{FREE_PROBING, LONGEST_SWEEP_AHEAD, PROBING_PER_BYTE};
use crate::hash::FastMap;

/// Positions to a page. Each has two bits: "yes is certain", and "no is".
const PAGE: usize = 1024;

#[derive(Clone, Default)]
pub(crate) struct Memo {
    /// The text that the last probes have read, each overlapping those before, and their total length.
    probed: Range<usize>,
    spent: usize,
    /// The last window.
    swept: Range<usize>,
    pages: Vec<[u8; PAGE / 4]>,
    /// The place in `pages` of each page that has been swept.
    places: FastMap<usize, usize>,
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

    /// Books a probe that `read` this text. Once probes have read the same text several times over, it
    /// gives a window to sweep: that text, and as much again on either side. A probe that the sweep
    /// leaves open must go beyond the window, so the next one is larger, or further on.
    #[inline]
    pub(super) fn book(&mut self, read: Range<usize>) -> Option<Range<usize>> {
        if read.start > self.probed.end || read.end < self.probed.start || self.spent == 0 {
            self.probed = read.clone();
            self.spent = 0;
        }
        self.probed = self.probed.start.min(read.start)..self.probed.end.max(read.end);
        self.spent += read.len();
        let len = self.probed.len();
        if self.spent <= PROBING_PER_BYTE * len + FREE_PROBING {
            return None;
        }
        self.spent = 0;
        // Where sweeps are needed again and again, each goes twice as far ahead.
        let follows =
            (self.swept.start..self.swept.end + self.swept.len()).contains(&self.probed.start);
        let ahead = if follows { (2 * self.swept.len()).min(LONGEST_SWEEP_AHEAD) } else { 0 };
        self.swept = self.probed.start.saturating_sub(len)..self.probed.end + len.max(ahead);
        Some(self.swept.clone())
    }
}
