//! The search of one file, from opening it to its last line of output.

mod blocks;
mod history;
mod multiline;
mod scan;
mod session;

use std::fs::File;
use std::io::{self, Seek, SeekFrom};

use crate::args::{Binary, Directories, Mode, Options};
use crate::describe;
use crate::input::{Breaks, Reader, Slices, unmarked_utf16};
use crate::pattern::Matcher;
use crate::print::{Findings, Printer, Subject};
use crate::system::{self, Identity};
use crate::walk::Target;
use scan::{Scan, Scanner};
use session::Session;

/// A file of more blocks than this is worth the threads that it takes to share it.
const MANY_BLOCKS: u64 = 16;

/// What a search has to say besides its output.
#[derive(Default)]
pub struct Report {
    pub findings: Findings,
    /// Lines for standard error.
    pub messages: Vec<Vec<u8>>,
    /// Why matches may have been missed.
    pub notes: Vec<String>,
    pub failed: bool,
}

/// Memory that one thread uses for file after file.
#[derive(Default)]
pub struct Workspace {
    buffer: Vec<u8>,
    scan: Scan,
}

pub struct Searcher<'a> {
    pub options: &'a Options,
    pub matcher: &'a Matcher,
    pub threads: usize,
    /// Standard output, if that is a file that a search could feed on.
    pub output_file: Option<Identity>,
}

impl Searcher<'_> {
    pub fn name_of<'t>(&'t self, target: &'t Target) -> &'t [u8] {
        let name = target.path.as_deref().map(|path| path.as_os_str()).or(self
            .options
            .files
            .label
            .as_deref());
        name.map_or(b"(standard input)", std::ffi::OsStr::as_encoded_bytes)
    }

    /// Fails only if the printer does. One that holds its output also fails on a large file.
    pub fn search(
        &self,
        target: &Target,
        printer: &mut Printer<'_>,
        workspace: &mut Workspace,
    ) -> io::Result<Report> {
        let (options, name) = (self.options, self.name_of(target));
        let mut report = Report::default();
        let mut messages = Vec::new();
        if !target.regular {
            printer.pause()?;
        }
        match self.open(target) {
            Ok(file) => {
                let trouble = self.search_file(
                    target,
                    &file,
                    printer,
                    workspace,
                    &mut report.findings,
                    &mut report.notes,
                )?;
                report.failed = trouble.is_some();
                messages.extend(trouble.as_ref().map(describe));
            }
            Err(error) => (report.failed, messages) = (true, vec![describe(&error)]),
        }
        messages.retain(|_| !options.no_messages);
        messages.extend(report.findings.binary_match.then(|| "binary file matches".to_string()));
        report.messages =
            messages.iter().map(|message| [name, b": ", message.as_bytes()].concat()).collect();
        Ok(report)
    }

    fn open(&self, target: &Target) -> io::Result<File> {
        let file = match &target.path {
            Some(path) => system::open(path)?,
            None => system::stdin()?,
        };
        if let Some(output) = self.output_file
            && target.number.is_none_or(|number| number == output.number)
            && system::identity_of(&file).is_ok_and(|own| own == output)
        {
            return Err(io::Error::other("input file is also the output"));
        }
        Ok(file)
    }

    /// Returns the error that cut the reading short, if one did.
    fn search_file(
        &self,
        target: &Target,
        mut file: &File,
        printer: &mut Printer<'_>,
        Workspace { buffer, scan }: &mut Workspace,
        findings: &mut Findings,
        notes: &mut Vec<String>,
    ) -> io::Result<Option<io::Error>> {
        let Options { reading, output, files, .. } = self.options;
        let size = || {
            file.metadata()
                .ok()
                .filter(|metadata| metadata.is_file())
                .map(|metadata| metadata.len())
        };
        let stdin_start = target
            .path
            .is_none()
            .then(|| size().and((&mut &*file).stream_position().ok()))
            .flatten();
        let skips = target.walked && files.directories == Directories::Project;
        let binary = reading.binary.unwrap_or(if skips { Binary::Skip } else { Binary::Report });
        let finds_nul = binary != Binary::Text && reading.terminator != 0;
        let breaks = Breaks(reading.terminator, if finds_nul { 0 } else { reading.terminator });

        let shows_name = output.names.unwrap_or(target.walked);
        printer.begin(Subject {
            name: self.name_of(target),
            shows_name,
            size: output.initial_tab.then(size).flatten(),
        });
        let mut session = Session::new(output, binary, reading.terminator, printer);
        let mut reader = Reader::new(
            file,
            target.path.as_deref(),
            target.regular || stdin_start.is_some(),
            reading,
            buffer,
        );
        let guesses_encoding = !reading.raw && reading.encoding.is_none() && !reader.decoded;
        // Waiting for the head makes the outcome the same however a stream arrives, but it would
        // hold up a line that is wanted at once.
        let head = reader.head(finds_nul && !output.line_buffered && session.most() == u64::MAX);
        if finds_nul && memchr::memchr(0, head).is_some() {
            session.findings.binary_from = Some(0);
            let order = unmarked_utf16(head).filter(|_| guesses_encoding);
            notes.extend(order.map(|order| {
                format!("looks like UTF-16 without a byte-order mark; pass --encoding {order}")
            }));
        }
        let scanner = Scanner {
            matcher: self.matcher,
            terminator: reading.terminator,
            finds_nul,
            checks_utf8: guesses_encoding && self.matcher.has_non_ascii,
            numbers_lines: output.line_numbers && output.mode == Mode::Lines,
            only_counts: output.mode == Mode::Count && output.max_count.is_none(),
            most: session.most(),
        };

        let is_large = || size().is_some_and(|size| size / MANY_BLOCKS > reading.block_size as u64);
        let trouble = match reader.seekable().filter(|_| {
            self.threads > 1
                && !self.options.matching.multiline
                && target.path.is_some()
                && is_large()
        }) {
            _ if binary == Binary::Skip && session.findings.binary_from.is_some() => None,
            Some(_) if session.printer.is_held() => return Err(io::ErrorKind::FileTooLarge.into()),
            Some((file, base)) => blocks::in_parallel(
                &Slices { file, base, size: reading.block_size, breaks },
                self.threads,
                scanner,
                &mut session,
            )?,
            None => match &self.matcher.across_lines {
                Some(regex) => multiline::search(
                    regex,
                    self.options,
                    (&mut reader, breaks),
                    scanner,
                    &mut session,
                )?,
                None => blocks::in_turn(&mut reader, breaks, scanner, scan, &mut session)?,
            },
        };

        *findings = session.findings;
        if findings.binary_from.is_some() && binary == Binary::Skip && output.mode == Mode::Count {
            findings.selected = 0;
        }
        if findings.has_invalid_utf8 && findings.binary_from.is_none() {
            notes.push("is not UTF-8, so matches may be missed; pass its encoding, as in --encoding latin1".into());
        }
        // The next reader of standard input carries on after the last selected line.
        if let Some(start) = stdin_start
            .filter(|_| !reader.is_converted() && matches!(output.mode, Mode::Lines | Mode::Count))
        {
            let stopped = output.max_count == Some(findings.selected);
            let _ = file.seek(if stopped {
                SeekFrom::Start(start + findings.selected_until)
            } else {
                SeekFrom::End(0)
            });
        }
        let is_unseen = skips && binary == Binary::Skip && findings.binary_from == Some(0);
        if !is_unseen {
            printer.end(findings)?;
        }
        Ok(trouble)
    }
}
