//! Streams that read from an `io::Read`.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::iter::FusedIterator;
use std::io::{self, Read, Write};

use super::{Stream, StreamError, StreamMatch};
use crate::bytes::Replacer;

const CHUNK: usize = 64 << 10;

impl From<StreamError> for io::Error {
    fn from(error: StreamError) -> io::Error {
        io::Error::other(error)
    }
}

/// The next chunk, which is empty only at the end.
fn read<'b>(reader: &mut impl Read, buffer: &'b mut [u8]) -> io::Result<&'b [u8]> {
    loop {
        match reader.read(buffer) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            result => return Ok(&buffer[..result?]),
        }
    }
}

impl Stream {
    /// The matches in all that `reader` has to give. An error comes after the matches that were
    /// certain before it, and is the last item.
    ///
    /// ```
    /// let words = nregex::bytes::Regex::new(r"\w+")?.stream().find_in(&b"two words"[..]);
    /// assert_eq!(words.last().unwrap()?.as_bytes(), b"words");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn find_in<R: Read>(self, reader: R) -> ReaderMatches<R> {
        ReaderMatches { stream: Some(self), reader, buffer: vec![0; CHUNK].into(), is_open: true }
    }

    /// Copies `reader` to `writer` with each match replaced, as
    /// [`Regex::replace_all`](crate::bytes::Regex::replace_all) would, and counts the matches. The
    /// replacer sees [groups](StreamMatch::captures) whose offsets count from their match.
    ///
    /// After each read, all that is decided is written and flushed. After an error the undecided
    /// text is not, since it might have been part of a match.
    ///
    /// ```
    /// # use nregex::bytes::Regex;
    /// let mut output = Vec::new();
    /// let count = Regex::new(r"\d+")?.stream().replace_all(&b"pin 1234"[..], &mut output, b"***")?;
    /// assert_eq!((count, &output[..]), (1, &b"pin ***"[..]));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// Those of the reader and the writer, and a [`StreamError`] inside an `io::Error`.
    pub fn replace_all(
        mut self,
        mut reader: impl Read,
        writer: impl Write,
        replacer: impl Replacer,
    ) -> io::Result<u64> {
        self.check_linear()?;
        let (text, base) = (self.undecided().to_vec(), self.settled());
        let mut editor = Editor {
            text,
            base,
            done: 0,
            replacer,
            writer,
            output: Vec::new(),
            count: 0,
            written: Ok(()),
        };
        let mut buffer = vec![0; CHUNK];
        while let chunk @ [_, ..] = read(&mut reader, &mut buffer)? {
            editor.text.extend_from_slice(chunk);
            let pushed = self.push(chunk, |found| editor.replace(&found));
            editor.flush(self.settled())?;
            pushed?;
        }
        self.finish(|found| editor.replace(&found));
        editor.flush(editor.base + editor.text.len() as u64).map(|()| editor.count)
    }
}

struct Editor<R, W> {
    /// The input from `base` on, of which `done` bytes have been dealt with.
    text: Vec<u8>,
    base: u64,
    done: usize,
    replacer: R,
    writer: W,
    output: Vec<u8>,
    count: u64,
    written: io::Result<()>,
}

impl<R: Replacer, W: Write> Editor<R, W> {
    fn replace(&mut self, found: &StreamMatch<'_>) {
        self.copy_until(found.start());
        if self.replacer.no_expansion().map(|plain| self.output.extend_from_slice(&plain)).is_none()
        {
            self.replacer.replace_append(&found.captures(), &mut self.output);
        }
        (self.done, self.count) = ((found.end() - self.base) as usize, self.count + 1);
        if self.output.len() >= CHUNK {
            self.write();
        }
    }

    fn copy_until(&mut self, offset: u64) {
        let end = (offset - self.base) as usize;
        self.output.extend_from_slice(&self.text[core::mem::replace(&mut self.done, end)..end]);
    }

    fn write(&mut self) {
        if self.written.is_ok() {
            self.written = self.writer.write_all(&self.output);
        }
        self.output.clear();
    }

    fn flush(&mut self, settled: u64) -> io::Result<()> {
        self.copy_until(settled);
        self.write();
        if self.done >= self.text.len() / 2 {
            self.text.drain(..self.done);
            (self.base, self.done) = (settled, 0);
        }
        core::mem::replace(&mut self.written, Ok(())).and_then(|()| self.writer.flush())
    }
}

/// The matches in what a reader gives, from [`Stream::find_in`].
///
/// ```
/// # use nregex::bytes::Regex;
/// for found in Regex::new(r"\d+")?.stream().find_in(&b"10 20"[..]) {
///     assert_eq!(found?.as_bytes().len(), 2);
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct ReaderMatches<R> {
    stream: Option<Stream>,
    reader: R,
    buffer: Box<[u8]>,
    /// The reader may have more.
    is_open: bool,
}

impl<R: Read> Iterator for ReaderMatches<R> {
    type Item = io::Result<StreamMatch<'static>>;

    fn next(&mut self) -> Option<Self::Item> {
        let next = self.try_next().transpose();
        if !matches!(next, Some(Ok(_))) {
            self.stream = None;
        }
        next
    }
}

impl<R: Read> ReaderMatches<R> {
    fn try_next(&mut self) -> io::Result<Option<StreamMatch<'static>>> {
        let Some(stream) = &mut self.stream else { return Ok(None) };
        stream.check_linear()?;
        loop {
            if let Some(found) = stream.feed.next(stream.regex.matcher(), self.is_open) {
                let (text, base) = stream.feed.kept();
                return Ok(Some(StreamMatch::new(&stream.regex, text, base, found).into_owned()));
            }
            if !self.is_open {
                return Ok(None);
            }
            stream.check_limit()?;
            let chunk = read(&mut self.reader, &mut self.buffer)?;
            self.is_open = !chunk.is_empty();
            stream.feed.append(stream.regex.matcher(), self.is_open.then_some(chunk));
        }
    }
}

impl<R: Read> FusedIterator for ReaderMatches<R> {}
