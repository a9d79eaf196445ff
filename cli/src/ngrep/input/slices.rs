//! Reads a large file in slices that threads can take in any order.
//!
//! A slice has the lines that start in its share of the file. Nothing is mapped into memory, so a
//! file that shrinks meanwhile just ends early.

use std::fs::File;
use std::io;
use std::ops::Range;

use super::{Breaks, CACHE_LINE, LONG_LINE, aligned_place};

/// How far past its share a slice first looks for the end of its last line.
const OVERHANG: usize = 1 << 10;

pub struct Slices<'a> {
    pub file: &'a File,
    /// Where the text starts.
    pub base: u64,
    pub size: usize,
    pub breaks: Breaks,
}

pub struct Slice {
    /// Where the lines are in the buffer, and in the file.
    pub lines: Range<usize>,
    pub offset: u64,
    pub last: bool,
    /// A long line comes next, which also starts in the share, and is left for [`Slices::line_at`].
    pub defers: bool,
}

impl Slices<'_> {
    pub fn read(&self, index: u64, buffer: &mut Vec<u8>) -> io::Result<Slice> {
        // The byte before the share tells whether a line starts with it.
        let lead = usize::from(index > 0);
        let first = self.base + index * self.size as u64 - lead as u64;
        self.read_share(first, lead..lead + self.size, LONG_LINE, buffer)
    }

    pub fn line_at(&self, offset: u64, buffer: &mut Vec<u8>) -> io::Result<Slice> {
        self.read_share(offset, 0..1, usize::MAX, buffer)
    }

    /// The lines that start in `share`, which counts from `first`, less one that runs on for more
    /// than `longest` bytes past it.
    fn read_share(
        &self,
        first: u64,
        share: Range<usize>,
        longest: usize,
        buffer: &mut Vec<u8>,
    ) -> io::Result<Slice> {
        buffer.resize(buffer.len().max(self.size + OVERHANG + 2 * CACHE_LINE), 0);
        let place = aligned_place(buffer, first);
        let offset_of = |at: usize| first + (at - place) as u64;
        let share_end = place + share.end;
        let mut wanted = share_end + OVERHANG;
        let mut len = self.read_at(first, buffer, place..wanted)?;
        let mut searched = len.min(share_end - 1);
        let start = match share.start {
            0 => Some(place),
            _ => self.breaks.first(&buffer[place..searched]).map(|at| place + at + 1),
        };
        let Some(start) = start else {
            return Ok(Slice { lines: 0..0, offset: first, last: len <= share_end, defers: false });
        };
        let offset = offset_of(start);
        // No break lies between the share's last byte and `searched`.
        let end = loop {
            match self.breaks.first(&buffer[searched..len]) {
                Some(at) => break searched + at + 1,
                None if len < wanted => break len,
                None if len - share_end > longest => {
                    let whole = self.breaks.last(&buffer[start..share_end]).map_or(0, |at| at + 1);
                    return Ok(Slice {
                        lines: start..start + whole,
                        offset,
                        last: false,
                        defers: true,
                    });
                }
                None => (searched, wanted) = (len, wanted + wanted.min(4 << 20)),
            }
            len = self.read_at(offset_of(len), buffer, len..wanted)?;
        };
        Ok(Slice { lines: start..end, offset, last: end == len && len < wanted, defers: false })
    }

    /// Fills `range` of the buffer from `offset` in the file. Says how far it got.
    fn read_at(
        &self,
        mut offset: u64,
        buffer: &mut Vec<u8>,
        mut range: Range<usize>,
    ) -> io::Result<usize> {
        buffer.resize(buffer.len().max(range.end), 0);
        while !range.is_empty() {
            match crate::system::read_at(self.file, &mut buffer[range.clone()], offset) {
                Ok(0) => break,
                Ok(len) => (range.start, offset) = (range.start + len, offset + len as u64),
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        Ok(range.start)
    }
}
