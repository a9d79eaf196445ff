//! The lines that a search across lines holds back, until it is known which of them matches touch.
//!
//! A *run* is some lines in a row that matches touch, together with those matches. Matches that
//! share a line share a run.

use std::collections::VecDeque;
use std::io;
use std::ops::Range;

use memchr::{memchr, memrchr};

use super::offsets::Found;
use super::scan::Scan;
use super::session::Session;
use crate::options::{Mode, Options};
use crate::pattern::{Shown, count_lines, lines_in};

/// Its lines count from the first that is held, and its matches from its own first line.
type Run = (Range<usize>, Vec<Shown>);

/// The lines that have been read and not yet passed on.
pub struct Held<'a> {
    options: &'a Options,
    /// They begin at `start` in `text`, which is at `offset` in the file.
    pub text: Vec<u8>,
    pub start: usize,
    pub offset: u64,
    /// The matches that are in no run yet.
    pub found: VecDeque<Found>,
    /// The latest run, which the next match may yet join.
    run: Option<Run>,
    /// In the file, from the start of its line to the first NUL.
    pub before_nul: Option<Range<u64>>,
}

impl Held<'_> {
    pub fn new(options: &Options) -> Held<'_> {
        let (text, found) = Default::default();
        Held { options, text, start: 0, offset: 0, found, run: None, before_nul: None }
    }

    /// Passes on the lines that end before `settled`, or all of them, and says whether to go on.
    pub fn release(
        &mut self,
        settled: Option<u64>,
        scan: &mut Scan,
        session: &mut Session<'_, '_>,
    ) -> io::Result<bool> {
        let Options { output, matching, reading, .. } = self.options;
        let mut cut = settled.map_or(self.lines().len(), |it| self.line_start(self.within(it)));
        // A match at the very end is in the last line only if that has no terminator.
        let is_unended = settled.is_none()
            && self.lines().last().is_some_and(|&last| last != reading.terminator);
        let (mut runs, count) = self.gather_runs(cut + usize::from(is_unended));
        if settled.is_none() {
            runs.extend(self.run.take());
        } else {
            cut = self.cut_last_run(cut, &mut runs);
        }

        let counts_matches = output.mode == Mode::Count
            && output.max_count.is_none()
            && !matching.invert
            && !output.tallies;
        self.select(&self.lines()[..cut], if counts_matches { Vec::new() } else { runs }, scan);
        scan.counted = if counts_matches { count } else { 0 };
        let cut_in_file = self.offset + cut as u64;
        let before_nul = self.before_nul.take_if(|span| span.start < cut_in_file);
        scan.before_nul = before_nul.map(|span| self.within(span.start)..self.within(span.end));
        let goes_on = session.feed(&self.lines()[..cut], self.offset, scan)?;

        (self.start, self.offset) = (self.start + cut, cut_in_file);
        if self.start >= self.text.len() / 2 {
            self.text.drain(..std::mem::take(&mut self.start));
        }
        Ok(goes_on)
    }

    /// Puts the matches that start before `limit` into runs. Gives the runs that no later match can
    /// join, and the number of those matches.
    fn gather_runs(&mut self, limit: usize) -> (Vec<Run>, u64) {
        let output = &self.options.output;
        let needs_spans = output.mode != Mode::Count || output.tallies;
        let (mut runs, mut count) = (Vec::new(), 0);
        while self.found.front().is_some_and(|next| self.within(next.0.start) < limit) {
            let Some((span, replacement)) = self.found.pop_front() else { break };
            let (start, end) = (self.within(span.start), self.within(span.end));
            let is_apart = |(lines, _): &Run| {
                (lines.end..self.lines().len()).contains(&start)
                    && self.line_start(start) >= lines.end + self.least_gap()
            };
            if self.run.as_ref().is_some_and(is_apart) {
                runs.extend(self.run.take());
            }
            let (mut lines, mut spans) =
                self.run.take().unwrap_or_else(|| (self.line_start(start)..0, Vec::new()));
            let last_touched = end.max(start + 1) - 1;
            if last_touched >= lines.end {
                lines.end = self.line_end(last_touched);
            }
            spans
                .extend(needs_spans.then(|| (start - lines.start..end - lines.start, replacement)));
            self.run = Some((lines, spans));
            count += 1;
        }
        (runs, count)
    }

    /// Adds to `runs` as much of the latest run as can be passed on with the lines before `cut`.
    /// Gives the cut, which moves back if that run must be held whole.
    fn cut_last_run(&mut self, cut: usize, runs: &mut Vec<Run>) -> usize {
        let output = &self.options.output;
        let Some((lines, spans)) = self.run.take() else { return cut };
        if lines.end + self.least_gap() <= cut {
            runs.push((lines, spans));
            return cut;
        }
        // Plain output looks the same if a run is passed on in parts, so a long one is not held.
        let needs_whole_runs = output.tallies
            || output.mode == Mode::CountMatches
            || output.vimgrep
            || output.replacement.is_some()
            || output.max_count.is_some();
        if needs_whole_runs {
            self.run = Some((0..lines.len(), spans));
            return lines.start;
        }
        let passed = cut - lines.start;
        let rest = spans.last().map(|last| (0..last.0.end - passed, None));
        self.run = Some((0..lines.end - cut, rest.into_iter().collect()));
        runs.extend((passed > 0).then_some((lines.start..cut, spans)));
        cut
    }

    /// The bytes that must lie between two runs. A replacement may take away the line end between
    /// two that meet, so those are then one.
    fn least_gap(&self) -> usize {
        let Options { habits, output, .. } = self.options;
        let joins = output.replacement.is_some() || output.json && habits.json_joins_adjacent_lines;
        usize::from(joins && output.max_count.is_none())
    }

    fn lines(&self) -> &[u8] {
        &self.text[self.start..]
    }

    /// Where an `offset` in the file is among the [`Held::lines`].
    fn within(&self, offset: u64) -> usize {
        (offset - self.offset) as usize
    }

    fn line_start(&self, at: usize) -> usize {
        memrchr(self.options.reading.terminator, &self.lines()[..at]).map_or(0, |end| end + 1)
    }

    fn line_end(&self, at: usize) -> usize {
        let rest = &self.lines()[at..];
        at + memchr(self.options.reading.terminator, rest).map_or(rest.len(), |len| len + 1)
    }

    /// Lists `runs` of `block` in `scan`, or under `-v` the lines between them.
    fn select(&self, block: &[u8], mut runs: Vec<Run>, scan: &mut Scan) {
        let (Options { matching, output, .. }, terminator) =
            (self.options, self.options.reading.terminator);
        if matching.invert {
            let ends = std::iter::once(0).chain(runs.iter().map(|run| run.0.end));
            let gaps = ends.zip(runs.iter().map(|run| run.0.start).chain([block.len()]));
            runs = gaps
                .flat_map(|(start, end)| lines_in(block, start..end, terminator))
                .map(|line| (line, Vec::new()))
                .collect();
        }
        let count =
            |text: &[u8]| if output.line_numbers { count_lines(text, terminator) } else { 0 };
        let mut numbered = 0;
        (scan.lines, scan.selected, scan.spans) = Default::default();
        for (lines, spans) in runs {
            scan.lines += count(&block[std::mem::replace(&mut numbered, lines.start)..lines.start]);
            scan.selected.push((lines, scan.lines));
            scan.spans.push(spans);
        }
        scan.lines += count(&block[numbered..]);
    }
}
