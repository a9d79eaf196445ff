//! Output. A printer writes to standard output, or holds what it prints until its turn comes.

mod body;
mod color_specs;
mod colors;
mod excerpt;
mod json;
mod lines;
mod links;
mod runs;
mod tally;

use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use crate::options::{BinaryNotice, Mode, Options};
use crate::pattern::{Matcher, Shown};
use crate::system;
pub use colors::Palette;
pub use links::Links;
use tally::Tally;

/// Output is written in pieces of about this size.
const PIECE: usize = 64 << 10;

/// What a printer may hold. A file with more to say waits for its turn and is searched again.
const MOST_HELD: usize = 512 << 10;

/// Whoever read the output has gone, which ends the run in silence.
#[derive(Debug)]
pub struct ClosedPipe;

impl std::fmt::Display for ClosedPipe {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("the pipe is closed")
    }
}

pub fn write_error(error: io::Error) -> anyhow::Error {
    if error.kind() == io::ErrorKind::BrokenPipe {
        return anyhow::anyhow!(ClosedPipe);
    }
    anyhow::anyhow!("write error: {}", crate::messages::describe(&error))
}

/// A file whose lines are about to be printed.
pub struct Subject<'a> {
    pub name: &'a [u8],
    pub path: Option<&'a Path>,
    pub shows_name: bool,
    /// Its length, if `-T` needs it and it is known.
    pub size: Option<u64>,
}

/// What the search of a file has come to.
#[derive(Default)]
pub struct Findings {
    pub selected: u64,
    /// Counted only if that was asked for.
    pub matches: u64,
    /// The offset just past the last selected line.
    pub selected_until: u64,
    pub bytes: u64,
    /// The length of a byte-order mark that offsets are shown without.
    pub mark: u64,
    pub nul_at: Option<u64>,
    /// Nothing is printed from here on.
    pub binary_from: Option<u64>,
    /// Nor was anything searched.
    pub is_cut_short: bool,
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
    totals: Tally,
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
    /// If names are links: the file, and its address once that has been needed.
    linked: Option<(PathBuf, Option<Vec<u8>>)>,
    shows_name: bool,
    /// The least width of a number.
    width: usize,
    /// The position at which the output of the current file began, if it has any.
    file: Option<u64>,
    began: Option<Instant>,
    totals: Tally,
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
            linked: None,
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

    pub fn begin(&mut self, Subject { name, path, shows_name, size }: Subject<'_>) {
        let output = &self.options.output;
        self.set_name(name, path);
        self.shows_name = shows_name;
        self.file = None;
        self.began = output.tallies.then(Instant::now);
        let largest = size.map_or(i64::MAX as u64, |size| size + u64::from(output.line_numbers));
        self.width = if output.initial_tab { largest.max(1).ilog10() as usize + 1 } else { 0 };
    }

    fn set_name(&mut self, name: &[u8], path: Option<&Path>) {
        self.linked = path.filter(|_| self.palette.links.is_some()).map(|path| (path.into(), None));
        name.clone_into(&mut self.name);
        if let Some(separator) = self.options.output.path_separator {
            let is_separator = |byte: &&mut u8| std::path::is_separator(char::from(**byte));
            self.name.iter_mut().filter(is_separator).for_each(|byte| *byte = separator);
        }
    }

    /// Marks that the next line does not follow the last one printed.
    #[inline]
    pub fn start_group(&mut self) {
        if self.file.is_some() {
            return self.group_separator();
        }
        self.set_off_file();
        self.file = Some(self.position());
        if self.options.output.json {
            self.json_begin();
        } else if self.options.output.heading && self.shows_name {
            self.name(None);
        }
    }

    fn set_off_file(&mut self) {
        match std::mem::replace(&mut self.has_group, true) {
            true if self.options.output.heading => self.end_note(),
            true => self.group_separator(),
            false => {}
        }
    }

    #[inline]
    fn group_separator(&mut self) {
        if let Some(separator) = &self.options.output.group_separator {
            self.palette.separator.paint(&mut self.out, separator);
            self.end_note();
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
        let Options { habits, output, .. } = self.options;
        let has_selected = findings.selected > 0;
        match output.mode {
            Mode::Lines
                if habits.binary_notice == BinaryNotice::Output && !output.json && has_selected =>
            {
                self.binary_notice(findings)?
            }
            Mode::Lines | Mode::Quiet => {}
            _ if findings.is_cut_short && !has_selected && !habits.lists_cut_short_files => {}
            Mode::Count | Mode::CountMatches if has_selected || output.include_zero => {
                if self.shows_name {
                    self.name(Some(b":"));
                }
                let count =
                    if output.mode == Mode::Count { findings.selected } else { findings.matches };
                self.out.extend_from_slice(itoa::Buffer::new().format(count).as_bytes());
                self.end_note();
            }
            Mode::FilesWith if has_selected => self.name(None),
            Mode::FilesWithout if !has_selected => self.name(None),
            _ => {}
        }
        if output.tallies {
            let tally = Tally {
                elapsed: self.began.map(|began| began.elapsed()).unwrap_or_default(),
                searches: 1,
                searches_with_match: u64::from(has_selected),
                bytes_searched: findings.bytes,
                bytes_printed: self.file.map_or(0, |start| self.position() - start),
                matched_lines: findings.selected,
                matches: findings.matches,
            };
            self.totals += tally;
            if output.json && self.file.is_some() {
                self.json_end(findings, tally);
            }
        }
        self.commit()
    }

    /// What ripgrep says of a file with a match and a NUL. Editors look for these very words.
    fn binary_notice(&mut self, findings: &Findings) -> io::Result<()> {
        let Some(offset) = findings.nul_at else { return Ok(()) };
        if self.file.is_none() {
            self.set_off_file();
        }
        if self.shows_name {
            self.linked_name();
            self.out.extend_from_slice(b": ");
        }
        let what = match findings.is_cut_short {
            true => "WARNING: stopped searching binary file after match",
            false => "binary file matches",
        };
        writeln!(self.out, r#"{what} (found "\0" byte around offset {})"#, offset - findings.mark)
    }

    /// Ends the run with its tallies, if they were asked for.
    pub fn summary(&mut self, elapsed: Duration) -> io::Result<()> {
        if self.options.output.json {
            self.json_summary(elapsed);
        } else if self.options.output.tallies {
            writeln!(self.out, "\n{}{:.6} seconds total", self.totals, elapsed.as_secs_f64())?;
        }
        self.flush()
    }

    /// GNU grep sets the next file off from a binary match, though it prints nothing of that.
    pub fn note_binary_match(&mut self) {
        self.has_group |= !self.options.output.heading;
    }

    /// Prints a name alone, for `--files`.
    pub fn list(&mut self, name: &[u8], path: Option<&Path>) -> io::Result<()> {
        self.set_name(name, path);
        self.linked_name();
        self.out.push(if self.options.output.null_after_name { 0 } else { b'\n' });
        self.commit()
    }

    /// Begins a link to a place in the file, and says whether it did.
    fn begin_link(&mut self, line: u64, column: usize) -> bool {
        let (Some(links), Some((path, address))) = (&self.palette.links, &mut self.linked) else {
            return false;
        };
        if address.is_none() {
            *address = links::address(path);
        }
        address
            .as_ref()
            .inspect(|address| links.begin(&mut self.out, address, line, column))
            .is_some()
    }

    fn linked_name(&mut self) {
        let is_link = self.begin_link(1, 1);
        self.palette.name.paint(&mut self.out, &self.name);
        self.out.extend_from_slice(if is_link { links::END } else { b"" });
    }

    fn name(&mut self, separator: Option<&[u8]>) {
        self.linked_name();
        self.end_name(separator);
    }

    /// A NUL if that was asked for, or else a separator or a line end.
    #[inline]
    fn end_name(&mut self, separator: Option<&[u8]>) {
        match separator {
            _ if self.options.output.null_after_name => self.out.push(0),
            Some(separator) => self.palette.separator.paint(&mut self.out, separator),
            None => self.end_note(),
        }
    }

    fn end_note(&mut self) {
        self.out.extend_from_slice(self.options.output.note_end);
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

    /// Writes out all output before a step that may wait or fail. Held output cannot be, so that
    /// step must wait for its turn.
    pub fn pause(&mut self) -> io::Result<()> {
        if self.is_held() { Err(io::ErrorKind::FileTooLarge.into()) } else { self.flush() }
    }

    pub fn flush(&mut self) -> io::Result<()> {
        let Some(sink) = self.sink else { return Ok(()) };
        self.written = self.position();
        let result = system::write_all(sink, &self.out);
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
        system::write_all(self.sink.ok_or(io::ErrorKind::FileTooLarge)?, text)
    }
}
