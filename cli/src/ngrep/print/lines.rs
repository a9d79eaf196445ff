//! Lines as text: which parts of them are shown, with what replacements, after what prefix.

use std::io;
use std::ops::Range;

use super::body::Body;
use super::colors::Color;
use super::{Line, Printer, links};
use crate::options::{LongLines, Options};
use crate::pattern::{Matcher, Shown};

/// Calls `take` on each match in the content of `line`, if it is of the kind that has them, until
/// it says to stop.
#[inline]
fn each_match(
    options: &Options,
    matcher: &Matcher,
    line: &Line<'_>,
    take: impl FnMut(Shown) -> bool,
) {
    if let Some(spans) = line.spans {
        spans.iter().cloned().all(take);
    } else if line.selected != options.matching.invert && !options.matching.multiline {
        matcher.matches(line.text, options.output.replacement.as_deref(), take);
    }
}

impl Printer<'_> {
    /// The first `most` matches.
    pub(super) fn matches(&self, line: &Line<'_>, most: usize) -> Vec<Shown> {
        let mut matches = Vec::new();
        if most > 0 {
            each_match(self.options, self.matcher, line, |found| {
                matches.push(found);
                matches.len() < most
            });
        }
        matches
    }

    #[inline]
    pub(super) fn text_line(&mut self, line: &Line<'_>) -> io::Result<()> {
        let output = &self.options.output;
        if output.only_matching {
            self.only_matches(line)
        } else if self.needs_matches() || output.max_columns > 0 || output.trim {
            self.decorated_line(line)
        } else {
            self.text_line_as_it_is(line)
        }
    }

    #[inline]
    fn needs_matches(&self) -> bool {
        let output = &self.options.output;
        output.columns || output.vimgrep || output.color || output.replacement.is_some()
    }

    #[inline]
    pub(super) fn text_line_as_it_is(&mut self, line: &Line<'_>) -> io::Result<()> {
        let terminator = self.options.reading.terminator;
        self.prefix(line, None, 0, line.text != [terminator]);
        self.append(line.text)?;
        if line.text.last() != Some(&terminator) {
            self.out.extend_from_slice(self.options.output.line_end);
        }
        Ok(())
    }

    /// `-o`.
    fn only_matches(&mut self, line: &Line<'_>) -> io::Result<()> {
        let habits = &self.options.habits;
        let (mut growth, mut outcome) = (0, None);
        each_match(self.options, self.matcher, line, |(span, replacement)| {
            if span.is_empty() && !habits.only_matching_shows_empty {
                return true;
            }
            let text = replacement.as_deref().unwrap_or(&line.text[span.clone()]);
            let moved = if habits.columns_follow_replacements { growth } else { 0 };
            let start = span.start.wrapping_add_signed(moved);
            growth += text.len() as isize - span.len() as isize;
            self.prefix(line, Some(start), start, true);
            let (all, color) = (0..text.len(), &Color::default());
            let (matches, selected) = (std::slice::from_ref(&all), line.selected);
            let body = Body { text, is_ended: false, matches, painted: matches, selected, color };
            outcome.insert(self.body(body)).is_ok()
        });
        let shows_whole = habits.only_matching_shows_empty || self.options.output.passthru;
        outcome.unwrap_or_else(|| if shows_whole { self.decorated_line(line) } else { Ok(()) })
    }

    fn decorated_line(&mut self, line: &Line<'_>) -> io::Result<()> {
        let Options { habits, output, .. } = self.options;
        let ended = line.text.strip_suffix(&[self.options.reading.terminator]);
        let whole = ended.unwrap_or(line.text);
        let wanted = match (self.needs_matches() || output.tallies, output.long_lines) {
            (true, _) => usize::MAX,
            (false, LongLines::Excerpt) => 1,
            (false, _) => 0,
        };
        // Each match's place in the line, and its span in the text shown.
        let (mut columns, mut spans) = (Vec::new(), Vec::<Range<usize>>::new());
        let (mut replaced, mut done) = (Vec::new(), None);
        for (mut span, replacement) in self.matches(line, wanted) {
            let column = span.start;
            if let Some(replacement) = replacement {
                replaced.extend_from_slice(&whole[done.unwrap_or(0)..span.start]);
                done = Some(span.end);
                span = replaced.len()..replaced.len() + replacement.len();
                replaced.extend(replacement);
            }
            columns.push(if habits.columns_follow_replacements { span.start } else { column });
            spans.push(span);
        }
        let text = done.map_or(whole, |done| {
            replaced.extend_from_slice(&whole[done..]);
            &replaced
        });
        let color = &self.palette.lines[usize::from(line.selected)];
        let is_per_match = output.vimgrep && !spans.is_empty();
        for at in 0..if is_per_match { spans.len() } else { 1 } {
            let painted = if is_per_match { &spans[at..=at] } else { &spans };
            let skip =
                if is_per_match && habits.vimgrep_offset_is_of_match { columns[at] } else { 0 };
            self.prefix(line, columns.get(at).copied(), skip, !whole.is_empty());
            let (is_ended, selected) = (ended.is_some(), line.selected);
            self.body(Body { text, is_ended, matches: &spans, painted, selected, color })?;
        }
        Ok(())
    }

    /// What comes before text that starts `skip` bytes into `line`.
    #[inline]
    fn prefix(&mut self, line: &Line<'_>, column: Option<usize>, skip: usize, has_text: bool) {
        let (output, palette) = (&self.options.output, self.palette);
        let separator = &output.field_separators[usize::from(line.selected)];
        let before = self.out.len();
        let has_name = self.shows_name && !output.heading;
        let is_link = palette
            .links
            .as_ref()
            .is_some_and(|links| has_name || self.shows_name && links.name_lines())
            && self.begin_link(
                if output.line_numbers { line.number } else { 1 },
                column.map_or(1, |at| at + 1),
            );
        // Where the last field ends. A link ends there too, before the separator.
        let mut fields_end = self.out.len();
        if has_name {
            palette.name.paint(&mut self.out, &self.name);
            fields_end = self.out.len();
            self.end_name(Some(separator));
        }
        if output.line_numbers {
            fields_end = self.number(line.number, &palette.number, separator);
        }
        if let Some(column) = column.filter(|_| output.columns) {
            fields_end = self.number(column as u64 + 1, &palette.column, separator);
        }
        if output.byte_offsets {
            fields_end = self.number(line.offset + skip as u64, &palette.offset, separator);
        }
        if is_link {
            self.out.splice(fields_end..fields_end, links::END.iter().copied());
        }
        if output.initial_tab && has_text && self.out.len() > before {
            self.out.push(b'\t');
        }
    }

    /// Gives the place in the output between the number and its separator.
    #[inline]
    fn number(&mut self, number: u64, color: &Color, separator: &[u8]) -> usize {
        if self.width > 0 {
            color.paint(&mut self.out, format!("{number:0$}", self.width).as_bytes());
        } else {
            color.paint(&mut self.out, itoa::Buffer::new().format(number).as_bytes());
        }
        let end = self.out.len();
        self.palette.separator.paint(&mut self.out, separator);
        end
    }
}
