//! Turns a file or a stream into blocks of whole lines, decompressed and decoded.
//!
//! Memory is one block, or one line if that is longer. Each byte is moved a bounded number of
//! times.

mod archive;
mod preprocessor;
mod saved_list;
mod slices;

use std::fs::File;
use std::io::{self, Read};
use std::ops::Range;
use std::path::Path;
use std::time::{Duration, Instant};

use encoding_rs::Encoding;
use encoding_rs_io::DecodeReaderBytesBuilder;

use crate::options::{Habits, Reading};
use crate::system;
use archive::Format;
pub use preprocessor::Preprocessor;
pub use saved_list::list_of_lines;
pub use slices::{Slice, Slices};

/// A NUL among this many first bytes makes all of a file binary, as it does for GNU grep.
const HEAD: usize = Habits::GREP.head_len;

/// How long the head of a stream is waited for. A writer that has it ready takes far less, and a
/// person who watches the output does not notice.
const PATIENCE: Duration = Duration::from_millis(50);

/// A line of this length may be one that memory cannot hold.
pub const LONG_LINE: usize = 1 << 20;

const MARKS: [&[u8]; 3] = [b"\xEF\xBB\xBF", b"\xFF\xFE", b"\xFE\xFF"];
/// The decoder has no UTF-32, and would take the first for UTF-16.
const UTF32_MARKS: [&[u8]; 2] = [b"\xFF\xFE\0\0", b"\0\0\xFE\xFF"];

const CACHE_LINE: usize = 64;

/// Where in `buffer` to put the byte at `offset` of a file, so that both have the same place in a
/// cache line. On AMD processors the kernel's copy is four times slower if it is just a few bytes
/// off.
fn aligned_place(buffer: &[u8], offset: u64) -> usize {
    (offset as usize).wrapping_sub(buffer.as_ptr().addr()) % CACHE_LINE
}

/// The bytes that end a line. In a file that may be binary, a NUL is one.
#[derive(Clone, Copy)]
pub struct Breaks(pub u8, pub u8);

impl Breaks {
    fn first(self, text: &[u8]) -> Option<usize> {
        memchr::memchr2(self.0, self.1, text)
    }

    fn last(self, text: &[u8]) -> Option<usize> {
        memchr::memrchr2(self.0, self.1, text)
    }
}

/// Whole lines, and where they are in their input.
pub struct Block<'a> {
    pub text: &'a mut [u8],
    pub offset: u64,
    /// Nothing follows.
    pub last: bool,
}

pub enum Next<'a> {
    Block(Block<'a>),
    /// The next read may wait for a writer, or run out of memory. Output should be written first.
    Pause,
    /// With the error that cut the input short, if one did.
    End(Option<io::Error>),
}

/// An open file, and what is known of it.
pub struct Source<'a> {
    pub file: &'a File,
    pub path: Option<&'a Path>,
    /// Reading it never waits for a writer.
    pub is_regular: bool,
    /// It was found in a directory.
    pub is_walked: bool,
    pub obeys_marks: bool,
    /// A read that stops short at this offset has met the end, which saves asking again.
    pub likely_size: Option<u64>,
    pub preprocessor: Option<&'a Preprocessor>,
}

pub struct Reader<'a> {
    file: &'a File,
    /// What decompresses or decodes the file, if anything does.
    converter: Option<Box<dyn Read + 'a>>,
    buffer: &'a mut Vec<u8>,
    /// What has been read and not yet handed out.
    unread: Range<usize>,
    /// This many of those bytes are known to have no break.
    searched: usize,
    /// The pause before the next read has been given.
    has_paused: bool,
    offset: u64,
    block_size: usize,
    /// Reading never waits for a writer, so blocks are filled.
    fills: bool,
    ended: bool,
    likely_size: Option<u64>,
    /// What ended the reading. It is reported once the text before it has been handed out.
    error: Option<io::Error>,
    /// The text comes from a decoder, so it is known to be UTF-8.
    pub decoded: bool,
    pub is_decompressed: bool,
    pub is_utf32: bool,
}

impl<'a> Reader<'a> {
    pub fn new(
        Source { file, path, is_regular, is_walked, obeys_marks, likely_size, preprocessor }: Source<'a>,
        reading: &Reading,
        buffer: &'a mut Vec<u8>,
    ) -> Reader<'a> {
        let mut reader = Reader {
            file,
            converter: None,
            buffer,
            unread: 0..0,
            searched: 0,
            has_paused: false,
            offset: 0,
            block_size: reading.block_size,
            fills: is_regular,
            ended: false,
            likely_size,
            error: None,
            decoded: false,
            is_decompressed: false,
            is_utf32: false,
        };
        if let Some((preprocessor, path)) =
            preprocessor.zip(path).filter(|(it, path)| it.applies_to(path))
        {
            reader.convert(|_| preprocessor.output(path, file));
        }
        let refuses_bundles = reading.refuses_bundles && !is_walked;
        let format = reading.unzip.then(|| Format::of(reader.signature(), path)).flatten();
        if let Some(format) =
            format.filter(|it| refuses_bundles || !matches!(it, Format::Bundle(_)))
        {
            reader.convert(|source| format.decompress(source));
            reader.is_decompressed = true;
        }
        reader.is_utf32 = obeys_marks && reader.starts_with(&UTF32_MARKS).is_some();
        let mark =
            obeys_marks.then(|| reader.starts_with(&MARKS)).flatten().and_then(Encoding::for_bom);
        if let Some((_, len)) = mark {
            reader.unread.start += len;
            reader.offset = len as u64;
        }
        // Text that is marked as UTF-8 is searched as it is, whatever else was asked for.
        let marked = |(encoding, _)| Some(encoding).filter(|&it| it != encoding_rs::UTF_8);
        if let Some(encoding) = mark.map_or(reading.encoding, marked) {
            let mut decoder = DecodeReaderBytesBuilder::new();
            decoder.encoding(Some(encoding)).bom_sniffing(false);
            reader.convert(|source| Ok(Box::new(decoder.build(source))));
            reader.decoded = true;
        }
        reader
    }

    /// Enough first bytes to tell whether the input is compressed.
    fn signature(&mut self) -> &[u8] {
        while self.unread.len() < archive::SIGNATURE
            && !self.ended
            && !self.buffer[self.unread.clone()].contains(&b'\n')
        {
            self.fill(self.unread.len() + 1);
        }
        &self.buffer[self.unread.clone()]
    }

    /// Which of `starts` the input has. It waits for no more bytes than that takes to tell.
    fn starts_with(&mut self, starts: &[&'static [u8]]) -> Option<&'static [u8]> {
        loop {
            let seen = &self.buffer[self.unread.clone()];
            let found = starts.iter().find(|start| seen.starts_with(start));
            if found.is_some() || self.ended || !starts.iter().any(|start| start.starts_with(seen))
            {
                return found.copied();
            }
            self.fill(seen.len() + 1);
        }
    }

    /// Starts again, with all that is unread passing through what `wrap` makes.
    fn convert(&mut self, wrap: impl FnOnce(Box<dyn Read + 'a>) -> io::Result<Box<dyn Read + 'a>>) {
        let seen = io::Cursor::new(self.buffer[self.unread.clone()].to_vec());
        let source: Box<dyn Read> = match self.converter.take() {
            _ if self.ended => Box::new(seen),
            None => Box::new(seen.chain(self.file)),
            Some(rest) => Box::new(seen.chain(rest)),
        };
        (self.unread, self.offset, self.ended, self.likely_size) = (0..0, 0, false, None);
        self.converter = Some(wrap(source).unwrap_or_else(|error| {
            self.error = Some(error);
            Box::new(io::empty())
        }));
    }

    /// Reads until `least` bytes are unread, or the input ends.
    fn fill(&mut self, least: usize) {
        if self.unread.len() >= least || self.ended {
            return;
        }
        let (kept, wanted) = (self.unread.len(), least.max(self.unread.len() + self.block_size));
        if self.buffer.len() < wanted + CACHE_LINE {
            // Fresh zeroed memory costs nothing until it is read into, which keeps start-up short.
            if kept == 0 {
                (*self.buffer, self.unread) = (vec![0; wanted + wanted / 8 + CACHE_LINE], 0..0)
            } else {
                self.buffer.resize(wanted + CACHE_LINE, 0)
            }
        }
        let start = aligned_place(self.buffer, self.offset);
        if self.unread.start != start {
            self.buffer
                .copy_within(std::mem::replace(&mut self.unread, start..start + kept), start);
        }
        let room = start + wanted;
        let least = if self.fills { room } else { start + least };
        while self.unread.end < least && !self.ended {
            let space = &mut self.buffer[self.unread.end..room];
            let result = match &mut self.converter {
                None => self.file.read(space),
                Some(converter) => converter.read(space),
            };
            match result {
                Ok(len) => {
                    self.unread.end += len;
                    let reached = self.offset + self.unread.len() as u64;
                    let is_short = self.unread.end < room;
                    self.ended = len == 0 || is_short && self.likely_size == Some(reached);
                }
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => (self.error, self.ended) = (Some(error), true),
            }
        }
    }

    /// The first [`HEAD`] bytes. Of a stream, those that have arrived, or if `patient` that soon
    /// do.
    pub fn head(&mut self, patient: bool) -> &[u8] {
        self.fill(if self.fills { HEAD } else { 1 });
        let deadline = (patient && !self.fills).then(|| Instant::now() + PATIENCE);
        while let Some(deadline) = deadline.filter(|_| self.unread.len() < HEAD && !self.ended)
            && system::wait_for(self.file, deadline.saturating_duration_since(Instant::now()))
        {
            self.fill(self.unread.len() + 1);
        }
        &self.buffer[self.unread.clone()][..self.unread.len().min(HEAD)]
    }

    /// The file and the offset of its text, if it can be read at any place and has not ended yet.
    pub fn seekable(&self) -> Option<(&'a File, u64)> {
        (self.fills && !self.ended && !self.is_converted()).then_some((self.file, self.offset))
    }

    /// Where the next block starts.
    pub fn offset(&self) -> u64 {
        self.offset
    }

    pub fn is_converted(&self) -> bool {
        self.converter.is_some()
    }

    pub fn next(&mut self, breaks: Breaks) -> Next<'_> {
        let len = loop {
            let (unread, searched) = (&self.buffer[self.unread.clone()], self.searched);
            if self.ended && unread.len() <= 2 * self.block_size {
                break unread.len();
            }
            let usual = unread.len().min(2 * self.block_size).max(searched);
            let end = breaks.last(&unread[searched..usual]).map(|at| searched + at);
            match end.or_else(|| breaks.first(&unread[usual..]).map(|at| usual + at)) {
                Some(end) => break end + 1,
                None if self.ended => break unread.len(),
                None => self.searched = unread.len(),
            }
            self.has_paused = !self.has_paused && (!self.fills || self.searched >= LONG_LINE);
            if self.has_paused {
                return Next::Pause;
            }
            self.fill(self.searched + 1);
        };
        if len == 0 {
            return Next::End(self.error.take());
        }
        let (start, offset) = (self.unread.start, self.offset);
        self.unread.start += len;
        self.offset += len as u64;
        self.searched = 0;
        let last = self.ended && self.unread.is_empty();
        Next::Block(Block { text: &mut self.buffer[start..start + len], offset, last })
    }
}
