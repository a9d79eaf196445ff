//! The part of one file's search that must see its blocks in order: limits, context and binary
//! data.

use std::io;
use std::ops::Range;

use super::history::{History, last_lines};
use super::scan::Scan;
use crate::options::{Binary, Mode, Options, Output};
use crate::pattern::{Matcher, count_lines, lines_in};
use crate::print::{Findings, Line, Printer};

pub struct Session<'a, 'p> {
    options: &'a Options,
    output: &'a Output,
    matcher: &'a Matcher,
    binary: Binary,
    terminator: u8,
    pub printer: &'a mut Printer<'p>,
    pub findings: Findings,
    /// The numbers of the lines that took too much backtracking.
    pub abandoned: Vec<u64>,
    /// Lines before the current block.
    lines: u64,
    /// The offset and the number of the line after the last one printed.
    printed: Option<(u64, u64)>,
    after_left: u64,
    history: History,
}

impl<'a, 'p> Session<'a, 'p> {
    pub fn new(
        options: &'a Options,
        matcher: &'a Matcher,
        binary: Binary,
        printer: &'a mut Printer<'p>,
    ) -> Session<'a, 'p> {
        let (findings, history) = Default::default();
        Session {
            options,
            output: &options.output,
            matcher,
            binary,
            terminator: options.reading.terminator,
            printer,
            findings,
            abandoned: Vec::new(),
            lines: 0,
            printed: None,
            after_left: 0,
            history,
        }
    }

    /// How many selected lines settle the outcome.
    pub fn most(&self) -> u64 {
        let is_settled_by_one =
            matches!(self.output.mode, Mode::FilesWith | Mode::FilesWithout | Mode::Quiet);
        let enough = if is_settled_by_one && !self.output.tallies { 1 } else { u64::MAX };
        self.output.max_count.unwrap_or(u64::MAX).min(enough)
    }

    /// Takes note of a NUL, which is at the end of `before`. The data is binary from the start of
    /// that.
    pub fn note_nul(&mut self, before: Range<u64>) {
        if self.findings.nul_at.is_none() {
            self.findings.nul_at = Some(before.end);
            self.findings.binary_from = (self.binary != Binary::Text).then_some(before.start);
        }
    }

    /// Takes the next block, which starts at `offset`, and says whether more are wanted.
    pub fn feed(&mut self, block: &[u8], offset: u64, scan: &Scan) -> io::Result<bool> {
        let (most, prints) = (self.most(), self.output.mode == Mode::Lines);
        if let Some(before) = &scan.before_nul {
            self.note_nul(offset + before.start as u64..offset + before.end as u64);
        }
        self.abandoned.extend(scan.abandoned.iter().map(|before| self.lines + before + 1));
        let findings = &mut self.findings;
        findings.bytes += block.len() as u64;
        findings.selected += scan.counted;
        findings.has_invalid_utf8 |= scan.has_invalid_utf8;
        let text = &block[..findings
            .binary_from
            .map_or(block.len(), |from| from.saturating_sub(offset) as usize)];
        if self.output.passthru && self.printed.is_none() && !text.is_empty() {
            self.printer.start_group();
            self.printed = Some((offset, 1));
            self.after_left = u64::MAX;
        }

        let counts_matches = self.output.mode == Mode::CountMatches || self.output.tallies;
        for (index, (line, lines_before)) in scan.selected.iter().enumerate() {
            let in_binary = line.start >= text.len();
            if self.findings.selected >= most
                || self.has_gap_before(offset + line.start as u64)
                || in_binary && self.binary == Binary::Skip
            {
                break;
            }
            if prints {
                self.print_after(&text[..line.start.min(text.len())], offset)?;
            }
            let spans = scan.spans.get(index).map(Vec::as_slice);
            self.findings.selected += 1;
            self.findings.selected_until = offset + line.end as u64;
            if counts_matches && !self.options.matching.invert {
                let count = || self.matcher.count_matches(&block[line.clone()]);
                self.findings.matches += spans.map_or_else(count, <[_]>::len) as u64;
            }
            if prints && in_binary {
                self.findings.binary_match = true;
                return Ok(false);
            } else if prints {
                let number = self.lines + lines_before + 1;
                self.print_before(&text[..line.start], offset, number)?;
                self.print(Line {
                    text: &text[line.clone()],
                    offset: offset + line.start as u64,
                    number,
                    selected: true,
                    spans,
                })?;
                self.after_left = if self.output.passthru { u64::MAX } else { self.output.after };
                if self.output.stops_at_gap {
                    // The line that ends the search is the last that is read.
                    self.after_left = self.after_left.min(1);
                }
            }
        }
        self.print_after(text, offset)?;
        if self.output.before > 0 {
            let unprinted = self.unprinted(text, offset);
            self.history.push(unprinted, self.output.before, self.terminator);
        }
        self.lines += scan.lines;
        let is_binary = self.findings.binary_from.is_some();
        if self.has_gap_before(offset + block.len() as u64) {
            return Ok(false);
        }
        Ok((self.findings.selected < most || self.after_left > 0 && !is_binary)
            && !(is_binary && self.binary == Binary::Skip))
    }

    /// With `--stop-on-nonmatch`: whether a line that is not selected lies between one that is and
    /// `offset`.
    #[inline]
    fn has_gap_before(&self, offset: u64) -> bool {
        self.output.stops_at_gap
            && self.findings.selected > 0
            && self.findings.selected_until < offset
    }

    fn print(&mut self, line: Line<'_>) -> io::Result<()> {
        let Options { habits, matching, output, .. } = self.options;
        let must_be_utf8 = habits.invalid_is_binary
            && self.binary != Binary::Text
            && !matching.bytes
            && !output.only_matching;
        let is_binary = must_be_utf8 && simdutf8::basic::from_utf8(line.text).is_err();
        let lines = line.spans.map_or(1, |_| count_lines(line.text, self.terminator));
        self.printed = Some((line.offset + line.text.len() as u64, line.number + lines));
        if is_binary {
            self.findings.binary_match |= self.binary == Binary::Report;
            return Ok(());
        }
        self.printer.line(Line { offset: line.offset - self.findings.mark, ..line })
    }

    /// What follows the last printed line in `text`, which starts at `offset`.
    fn unprinted<'t>(&self, text: &'t [u8], offset: u64) -> &'t [u8] {
        &text[self.printed.map_or(0, |printed| printed.0.saturating_sub(offset) as usize)..]
    }

    /// Prints the context that is still owed to the last selected line, as far as `text` goes.
    #[inline]
    fn print_after(&mut self, text: &[u8], offset: u64) -> io::Result<()> {
        let Some((from, number)) = self.printed.filter(|_| self.after_left > 0) else {
            return Ok(());
        };
        let owed = self.unprinted(text, offset);
        let marks_matches = self.options.habits.marks_matches_in_last_context
            && !self.output.passthru
            && !self.options.matching.multiline
            && self.findings.selected >= self.most();
        for (line, number) in lines_in(owed, 0..owed.len(), self.terminator)
            .zip(number..number.saturating_add(self.after_left))
        {
            self.after_left -= 1;
            self.print(Line {
                offset: from + line.start as u64,
                selected: marks_matches && self.matcher.selects(&owed[line.clone()]),
                text: &owed[line],
                number,
                spans: None,
            })?;
        }
        Ok(())
    }

    /// Prints the context of the line with this `number`, which follows `text`, after a separator
    /// if it leaves a gap.
    #[inline]
    fn print_before(&mut self, text: &[u8], offset: u64, number: u64) -> io::Result<()> {
        let (wanted, terminator) = (self.output.before, self.terminator);
        let (near, near_lines) = last_lines(self.unprinted(text, offset), wanted, terminator);
        let (far, far_lines) = if wanted > 0 {
            self.history.take(wanted - near_lines, terminator)
        } else {
            (Vec::new(), 0)
        };
        let mut at = offset + (text.len() - near.len()) as u64 - far.len() as u64;
        if self.printed.is_none_or(|printed| printed.0 != at) {
            self.printer.start_group();
        }
        let mut number = number.saturating_sub(near_lines + far_lines);
        for part in [&far[..], near] {
            for line in lines_in(part, 0..part.len(), terminator) {
                self.print(Line {
                    text: &part[line.clone()],
                    offset: at,
                    number,
                    selected: false,
                    spans: None,
                })?;
                (at, number) = (at + line.len() as u64, number + 1);
            }
        }
        Ok(())
    }
}
