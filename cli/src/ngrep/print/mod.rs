//! Output. A printer writes to standard output, or holds what it prints until its turn comes.

mod colors;
mod excerpt;
pub mod json;
mod lines;
mod runs;

use std::fs::File;
use std::io::{self, Write};
use std::time::Instant;

use crate::args::{Mode, Options};
use crate::pattern::Matcher;
pub use colors::Palette;
pub use lines::Shown;

/// Output is written in pieces of about this size.
const PIECE: usize = 64 << 10;

/// What a printer may hold. A file with more to say waits for its turn and is searched again.
const MOST_HELD: usize = 512 << 10;

pub fn write_error(error: io::Error) -> anyhow::Error {
    anyhow::anyhow!("write error: {}", crate::describe(&error))
}

/// A file whose lines are about to be printed.
pub struct Subject<'a> {
    pub name: &'a [u8],
    pub shows_name: bool,
    /// Its length, if `-T` needs it and it is known.
    pub size: Option<u64>,
}

/// What the search of a file has come to.
#[derive(Default)]
pub struct Findings {
    pub selected: u64,
    /// The offset just past the last selected line.
    pub selected_until: u64,
    pub bytes: u64,
    pub binary_from: Option<u64>,
    /// A line was selected in binary data, and not printed.
    pub binary_match: bool,
    pub has_invalid_utf8: bool,
}

pub struct Line<'a> {
    /// With its terminator, if it has one.
    pub text: &'a [u8],
    pub offset: u64,
    pub number: u64,
    /// Otherwise it is context.
    pub selected: bool,
    /// Its matches, if they are known already. It may then be several lines.
    pub spans: Option<&'a [Shown]>,
}

/// Output that waits for its turn.
#[derive(Default)]
pub struct Held {
    bytes: Vec<u8>,
    /// It has a group of lines, which needs setting off from any before it.
    has_group: bool,
    totals: json::Tally,
}

impl Held {
    pub fn len(&self) -> usize {
        self.bytes.len()
    }
}

pub struct Printer<'a> {
    options: &'a Options,
    matcher: &'a Matcher,
    palette: &'a Palette,
    /// Standard output, unless the output is held.
    sink: Option<&'a File>,
    out: Vec<u8>,
    written: u64,
    has_group: bool,
    name: Vec<u8>,
    shows_name: bool,
    /// The least width of a number.
    width: usize,
    /// What has been printed of the current file, if anything has.
    file: Option<json::Tally>,
    began: Option<Instant>,
    pub totals: json::Tally,
}

impl<'a> Printer<'a> {
    pub fn new(
        options: &'a Options,
        matcher: &'a Matcher,
        palette: &'a Palette,
        sink: Option<&'a File>,
    ) -> Printer<'a> {
        let (out, name, totals) = Default::default();
        Printer {
            options,
            matcher,
            palette,
            sink,
            out,
            written: 0,
            has_group: false,
            name,
            shows_name: false,
            width: 0,
            file: None,
            began: None,
            totals,
        }
    }

    pub fn is_held(&self) -> bool {
        self.sink.is_none()
    }

    /// Takes what a holding printer has printed, and leaves it as new.
    pub fn take(&mut self) -> Held {
        use std::mem::take;
        Held {
            bytes: take(&mut self.out),
            has_group: take(&mut self.has_group),
            totals: take(&mut self.totals),
        }
    }

    pub fn deliver(&mut self, held: Held) -> io::Result<()> {
        if held.has_group {
            self.set_off_file();
        }
        self.totals += held.totals;
        self.out.extend_from_slice(&held.bytes);
        self.commit()
    }

    pub fn begin(&mut self, Subject { name, shows_name, size }: Subject<'_>) {
        let output = &self.options.output;
        name.clone_into(&mut self.name);
        (self.shows_name, self.file, self.began) =
            (shows_name, None, output.json.then(Instant::now));
        let largest = size.map_or(i64::MAX as u64, |size| size + u64::from(output.line_numbers));
        self.width = if output.initial_tab { largest.max(1).ilog10() as usize + 1 } else { 0 };
    }

    /// Marks that the next line does not follow the last one printed.
    #[inline]
    pub fn start_group(&mut self) {
        if self.file.is_some() {
            return self.group_separator();
        }
        self.set_off_file();
        self.file = Some(json::Tally { bytes_printed: self.position(), ..Default::default() });
        if self.options.output.json {
            self.json_begin();
        } else if self.options.output.heading && self.shows_name {
            self.name(b'\n');
        }
    }

    fn set_off_file(&mut self) {
        match std::mem::replace(&mut self.has_group, true) {
            true if self.options.output.heading => self.out.push(b'\n'),
            true => self.group_separator(),
            false => {}
        }
    }

    #[inline]
    fn group_separator(&mut self) {
        if let Some(separator) = &self.options.output.group_separator {
            self.palette.separator.paint(&mut self.out, separator);
            self.out.push(b'\n');
        }
    }

    #[inline]
    pub fn line(&mut self, line: Line<'_>) -> io::Result<()> {
        match line.spans {
            _ if self.options.output.json => self.json_line(&line),
            Some(spans) => self.text_run(&line, spans)?,
            None => self.text_line(&line)?,
        }
        self.commit()
    }

    pub fn end(&mut self, findings: &Findings) -> io::Result<()> {
        let output = &self.options.output;
        match output.mode {
            Mode::Lines if output.json => self.json_end(findings),
            Mode::Count => {
                if self.shows_name {
                    self.name(b':');
                }
                self.out
                    .extend_from_slice(itoa::Buffer::new().format(findings.selected).as_bytes());
                self.out.push(b'\n');
            }
            Mode::FilesWith | Mode::FilesWithout
                if (findings.selected > 0) == (output.mode == Mode::FilesWith) =>
            {
                self.name(b'\n')
            }
            _ => {}
        }
        self.commit()
    }

    /// GNU grep sets the next file off from a binary match, though it prints nothing of that.
    pub fn note_binary_match(&mut self) {
        self.has_group |= !self.options.output.heading;
    }

    /// Prints a name alone, for `--files`.
    pub fn list(&mut self, name: &[u8]) -> io::Result<()> {
        name.clone_into(&mut self.name);
        self.name(b'\n');
        self.commit()
    }

    /// The file's name, and `after` it unless a NUL was asked for.
    #[inline]
    fn name(&mut self, after: u8) {
        self.palette.name.paint(&mut self.out, &self.name);
        match after {
            _ if self.options.output.null_after_name => self.out.push(0),
            b'\n' => self.out.push(after),
            _ => self.palette.separator.paint(&mut self.out, &[after]),
        }
    }

    /// How many bytes have been printed.
    fn position(&self) -> u64 {
        self.written + self.out.len() as u64
    }

    /// Called after each whole line.
    #[inline]
    fn commit(&mut self) -> io::Result<()> {
        match self.sink {
            Some(_) if self.out.len() >= PIECE || self.options.output.line_buffered => self.flush(),
            None if self.out.len() > MOST_HELD => Err(io::ErrorKind::FileTooLarge.into()),
            _ => Ok(()),
        }
    }

    /// Writes out all output before a step that may wait or fail. Held output cannot be, so that step
    /// must wait for its turn.
    pub fn pause(&mut self) -> io::Result<()> {
        if self.is_held() { Err(io::ErrorKind::FileTooLarge.into()) } else { self.flush() }
    }

    pub fn flush(&mut self) -> io::Result<()> {
        let Some(mut sink) = self.sink else { return Ok(()) };
        self.written = self.position();
        let result = sink.write_all(&self.out);
        self.out.clear();
        result
    }

    /// Appends text of any length. A long one is not copied.
    #[inline]
    fn append(&mut self, text: &[u8]) -> io::Result<()> {
        if text.len() < MOST_HELD {
            self.out.extend_from_slice(text);
            return Ok(());
        }
        self.flush()?;
        self.written += text.len() as u64;
        self.sink.ok_or(io::ErrorKind::FileTooLarge)?.write_all(text)
    }
}
