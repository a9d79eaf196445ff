//! Lines as text: which parts of them are shown, with what replacements, after what prefix.

use std::io;
use std::ops::Range;

use super::body::Body;
use super::colors::Color;
use super::{Line, Printer};
use crate::args::LongLines;
use crate::pattern::Shown;

impl<'a> Printer<'a> {
    /// The matches in the content of `line`, if it is of the kind that has them.
    pub(super) fn matches<'l>(&self, line: &Line<'l>) -> impl Iterator<Item = Shown> + use<'a, 'l>
    where
        'a: 'l,
    {
        let options = self.options;
        let has_matches = line.selected != options.matching.invert && !options.matching.multiline;
        let found = has_matches
            .then(|| self.matcher.matches(line.text, options.output.replacement.as_deref()));
        found.into_iter().flatten().chain(line.spans.into_iter().flatten().cloned())
    }

    #[inline]
    pub(super) fn text_line(&mut self, line: &Line<'_>) -> io::Result<()> {
        let output = &self.options.output;
        if output.only_matching {
            self.each_match(line)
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

    /// `-o`. ripgrep also shows empty matches, and all of a line that has none. Its columns count in
    /// the line as it is after the replacements.
    fn each_match(&mut self, line: &Line<'_>) -> io::Result<()> {
        let is_ripgrep = self.options.is_ripgrep();
        let (mut growth, mut has_none) = (0, true);
        for (span, replacement) in
            self.matches(line).filter(|shown| is_ripgrep || !shown.0.is_empty())
        {
            let text = replacement.as_deref().unwrap_or(&line.text[span.clone()]);
            let start = span.start.wrapping_add_signed(if is_ripgrep { growth } else { 0 });
            growth += text.len() as isize - span.len() as isize;
            has_none = false;
            self.prefix(line, Some(start), start, true);
            let (all, color) = (0..text.len(), &Color::default());
            let matches = std::slice::from_ref(&all);
            self.body(Body {
                text,
                is_ended: false,
                matches,
                painted: matches,
                selected: line.selected,
                color,
            })?;
        }
        let shows_whole = is_ripgrep || self.options.output.passthru;
        if has_none && shows_whole { self.decorated_line(line) } else { Ok(()) }
    }

    fn decorated_line(&mut self, line: &Line<'_>) -> io::Result<()> {
        let (output, is_ripgrep) = (&self.options.output, self.options.is_ripgrep());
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
        for (mut span, replacement) in self.matches(line).take(wanted) {
            let column = span.start;
            if let Some(replacement) = replacement {
                replaced.extend_from_slice(&whole[done.unwrap_or(0)..span.start]);
                done = Some(span.end);
                span = replaced.len()..replaced.len() + replacement.len();
                replaced.extend(replacement);
            }
            columns.push(if is_ripgrep { span.start } else { column });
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
            let skip = if is_per_match && is_ripgrep { columns[at] } else { 0 };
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
        if self.shows_name && !output.heading {
            self.name(Some(separator));
        }
        if output.line_numbers {
            self.number(line.number, &palette.number, separator);
        }
        if let Some(column) = column.filter(|_| output.columns) {
            self.number(column as u64 + 1, &palette.column, separator);
        }
        if output.byte_offsets {
            self.number(line.offset + skip as u64, &palette.offset, separator);
        }
        if output.initial_tab && has_text && self.out.len() > before {
            self.out.push(b'\t');
        }
    }

    #[inline]
    fn number(&mut self, number: u64, color: &Color, separator: &[u8]) {
        if self.width > 0 {
            color.paint(&mut self.out, format!("{number:0$}", self.width).as_bytes());
        } else {
            color.paint(&mut self.out, itoa::Buffer::new().format(number).as_bytes());
        }
        self.palette.separator.paint(&mut self.out, separator);
    }
}
