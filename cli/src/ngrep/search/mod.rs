//! The search of one file, from opening it to its last line of output.

mod blocks;
mod held;
mod history;
mod multiline;
mod offsets;
mod scan;
mod session;

use std::ffi::OsStr;
use std::fs::File;
use std::io::{self, Seek, SeekFrom};
use std::path::Path;

use crate::input::{Breaks, Preprocessor, Reader, Slices, Source};
use crate::messages::describe;
use crate::options::{Binary, BinaryNotice, Directories, Mode, Options, Reading};
use crate::pattern::{Matcher, bounded};
use crate::print::{Findings, Printer, Subject};
use crate::system::{self, Identity};
use crate::walk::Target;
use scan::{Scan, Scanner};
use session::Session;

/// A file of more blocks than this is worth the threads that it takes to share it.
const MANY_BLOCKS: u64 = 16;

const NOT_UTF8: &str =
    "is not UTF-8, so matches may be missed; pass its encoding, as in --encoding latin1";
const BINARY: &str =
    "is binary and has no match; if it is text, pass its encoding, as in --encoding utf-16le";
const UTF32: &str = "is in UTF-32, which is not decoded; convert it, as with iconv -f UTF-32";
const ONLY_CR: &str =
    r"has only CR for line ends, so it is one line; convert it, as with tr '\r' '\n'";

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

impl Report {
    /// Takes in what the search of the file with this `name` has found.
    fn take_in(&mut self, session: Session<'_, '_>, name: &[u8], binary: Binary, mode: Mode) {
        for number in &session.abandoned {
            self.messages
                .push([name, format!(":{number}: {}", bounded::ABANDONED).as_bytes()].concat());
            self.failed = true;
        }
        let mut findings = session.findings;
        findings.is_cut_short = binary == Binary::Skip && findings.binary_from.is_some();
        if findings.is_cut_short && mode.is_count() {
            (findings.selected, findings.matches) = (0, 0);
        }
        if findings.has_invalid_utf8 && findings.nul_at.is_none() {
            self.notes.push(NOT_UTF8.into());
        }
        self.findings = findings;
    }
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
    pub preprocessor: Option<Preprocessor>,
}

impl Searcher<'_> {
    pub fn name_of<'t>(&'t self, target: &'t Target) -> &'t [u8] {
        let name =
            target.path.as_deref().map(Path::as_os_str).or(self.options.files.label.as_deref());
        name.map_or(self.options.habits.stdin_name, OsStr::as_encoded_bytes)
    }

    /// Fails only if the printer does. One that holds its output also fails on a large file.
    pub fn search(
        &self,
        target: &Target,
        printer: &mut Printer<'_>,
        workspace: &mut Workspace,
    ) -> io::Result<Report> {
        if !target.regular {
            printer.pause()?;
        }
        let mut report = Report::default();
        let trouble = match target.path.as_deref().map_or_else(system::stdin, system::open) {
            Ok(file) if self.is_output(target, &file) => {
                let is_left_out = target.walked && self.options.habits.walk_skips_own_output;
                (!is_left_out).then(|| io::Error::other("input file is also the output"))
            }
            Ok(file) => self.search_file(target, &file, printer, workspace, &mut report)?,
            Err(error) => Some(error),
        };
        report.failed |= trouble.is_some();
        let error = trouble.as_ref().filter(|_| !self.options.no_messages).map(describe);
        let is_noted = report.findings.binary_match
            && self.options.habits.binary_notice == BinaryNotice::Message;
        let messages =
            error.as_deref().into_iter().chain(is_noted.then_some("binary file matches"));
        let name = self.name_of(target);
        report.messages.extend(messages.map(|message| [name, b": ", message.as_bytes()].concat()));
        Ok(report)
    }

    fn is_output(&self, target: &Target, file: &File) -> bool {
        self.output_file.is_some_and(|output| {
            target.number.is_none_or(|number| number == output.number)
                && system::identity_of(file).is_ok_and(|own| own == output)
        })
    }

    /// Returns the error that cut the reading short, if one did.
    fn search_file(
        &self,
        target: &Target,
        file: &File,
        printer: &mut Printer<'_>,
        Workspace { buffer, scan }: &mut Workspace,
        report: &mut Report,
    ) -> io::Result<Option<io::Error>> {
        let Options { habits, reading, output, files, .. } = self.options;
        let stdin_start = if target.path.is_none() { position_if_regular(file) } else { None };

        let (name, path) = (self.name_of(target), target.path.as_deref());
        let size = output.initial_tab.then(|| system::size_of(file)).flatten();
        printer.begin(Subject {
            name,
            path,
            shows_name: output.names.unwrap_or(target.walked),
            size,
        });
        let is_regular = target.regular || stdin_start.is_some();
        let preprocessor = self.preprocessor.as_ref();
        let is_mark_wanted = habits.patterns_can_name_marks && self.matcher.names_a_mark;
        let obeys_marks = reading.marks && !is_mark_wanted;
        let source = Source {
            file,
            path,
            is_regular,
            is_walked: target.walked,
            obeys_marks,
            likely_size: target.likely_size,
            preprocessor,
        };
        let mut reader = Reader::new(source, reading, buffer);
        // What was decompressed may be a tar file, with text inside.
        let skips_binary = target.walked
            && files.directories == Directories::Project
            && !(reader.is_decompressed && reading.refuses_bundles);
        let binary =
            reading.binary.unwrap_or(if skips_binary { Binary::Skip } else { Binary::Report });
        // JSON can hold any line.
        let shown = if output.json && binary == Binary::Report { Binary::Text } else { binary };
        let mut session = Session::new(self.options, self.matcher, shown, printer);
        let mut scanner = self.scanner(target, binary, session.most());

        report.notes.extend(self.inspect_head(&mut reader, &mut scanner, &mut session));
        let is_skipped = binary == Binary::Skip && session.findings.binary_from.is_some();
        let may_share = self.threads > 1 && path.is_some();
        let trouble = match is_skipped {
            true => None,
            false => self.search_lines(
                &mut reader,
                scanner,
                scan,
                &mut session,
                may_share.then_some(file),
            )?,
        };
        report.take_in(session, name, binary, output.mode);
        let is_named = path.is_some() && !target.walked;
        let Findings { nul_at, selected, .. } = report.findings;
        let may_hide_text = nul_at.is_some() && binary == Binary::Report && !reader.decoded;
        if reading.advises && is_named && may_hide_text && selected == 0 && report.notes.is_empty()
        {
            report.notes.push(BINARY.into());
        }

        if let Some(start) = stdin_start.filter(|_| !reader.is_converted()) {
            self.place_stdin(file, start, &report.findings);
        }
        if !(skips_binary && is_skipped) || output.tallies && habits.tallies_skipped_files {
            printer.end(&report.findings)?;
        }
        Ok(trouble)
    }

    /// Looks at the first bytes for a NUL. Gives advice, if they show that matches may be hidden.
    fn inspect_head(
        &self,
        reader: &mut Reader<'_>,
        scanner: &mut Scanner<'_>,
        session: &mut Session<'_, '_>,
    ) -> Option<String> {
        let Options { habits, reading, output, .. } = self.options;
        scanner.checks_utf8 = reading.advises && !reader.decoded && self.matcher.needs_utf8;
        let if_utf32 = (reading.advises && reader.is_utf32).then(|| UTF32.into());
        let start = reader.offset();
        session.findings.mark = if habits.nul_offset_omits_mark { start } else { 0 };
        // Waiting for the head makes the outcome the same however a stream arrives, but it would
        // hold up a line that is wanted at once.
        let head =
            reader.head(scanner.finds_nul && !output.line_buffered && scanner.most == u64::MAX);
        let head = &head[..head.len().min(habits.head_len)];
        let Some(nul) = scanner.finds_nul.then(|| memchr::memchr(0, head)).flatten() else {
            if habits.head_decides_text && reading.binary.is_none() && head.len() == habits.head_len
            {
                (scanner.finds_nul, scanner.splits_at_nul) = (false, false);
            }
            let has_crs =
                reading.advises && reading.terminator == b'\n' && has_only_cr_line_ends(head);
            return if_utf32.or(has_crs.then(|| ONLY_CR.into()));
        };
        session.note_nul(0..start + nul as u64);
        scanner.replaces_invalid = false;
        if_utf32
    }

    /// Searches all that `reader` has. If that is a large `shared` file, several threads read it.
    fn search_lines(
        &self,
        reader: &mut Reader<'_>,
        scanner: Scanner<'_>,
        scan: &mut Scan,
        session: &mut Session<'_, '_>,
        shared: Option<&File>,
    ) -> io::Result<Option<io::Error>> {
        let Reading { terminator, block_size, .. } = self.options.reading;
        let breaks = Breaks(terminator, if scanner.splits_at_nul { 0 } else { terminator });
        if let Some(regex) = &self.matcher.across_lines {
            return multiline::search(regex, self.options, (reader, breaks), scanner, session);
        }
        let is_large = |_: &_| {
            shared
                .and_then(system::size_of)
                .is_some_and(|size| size / MANY_BLOCKS > block_size as u64)
        };
        let Some((file, base)) = reader.seekable().filter(is_large) else {
            return blocks::in_turn(reader, breaks, scanner, scan, session);
        };
        session.printer.pause()?;
        let slices = Slices { file, base, size: block_size, breaks };
        blocks::in_parallel(&slices, self.threads, scanner, session)
    }

    /// Leaves standard input, which was read from `start`, where its next reader should carry on:
    /// after the last selected line if `-m` stopped the search.
    fn place_stdin(&self, mut file: &File, start: u64, findings: &Findings) {
        let output = &self.options.output;
        if output.mode.is_count() || output.mode == Mode::Lines {
            let has_stopped = output.max_count == Some(findings.selected);
            let after_selected = SeekFrom::Start(start + findings.selected_until);
            _ = file.seek(if has_stopped { after_selected } else { SeekFrom::End(0) });
        }
    }

    fn scanner(&self, target: &Target, binary: Binary, most: u64) -> Scanner<'_> {
        let Options { reading, output, .. } = self.options;
        let finds_nul = binary != Binary::Text && reading.terminator != 0;
        let counts = output.mode.is_count();
        let keeps_lines = target.regular
            && !target.walked
            && (output.json || counts && self.options.habits.counts_lines_with_nuls);
        Scanner {
            matcher: self.matcher,
            terminator: reading.terminator,
            finds_nul,
            splits_at_nul: finds_nul && !keeps_lines,
            replaces_invalid: self.matcher.replaces_invalid,
            checks_utf8: false,
            numbers_lines: output.line_numbers && output.mode == Mode::Lines
                || self.matcher.backtracks,
            only_counts: output.mode == Mode::Count
                && output.max_count.is_none()
                && !output.stops_at_gap
                && !output.tallies
                && !self.matcher.backtracks,
            most,
        }
    }
}

/// Whether `head` has several lines that end with a CR, and no LF.
fn has_only_cr_line_ends(head: &[u8]) -> bool {
    memchr::memchr(b'\n', head).is_none() && head.trim_ascii().contains(&b'\r')
}

fn position_if_regular(mut file: &File) -> Option<u64> {
    system::size_of(file).and(file.stream_position().ok())
}
