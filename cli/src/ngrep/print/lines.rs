//! Lines as text: their prefixes, colours, replacements and excerpts.

use std::io;
use std::ops::Range;

use super::colors::Color;
use super::{Line, Printer, excerpt};

/// A match in a line, and what is shown for it if not itself.
pub type Shown = (Range<usize>, Option<Vec<u8>>);

impl<'a> Printer<'a> {
    /// The matches in the content of `line`, if it is of the kind that has them.
    pub(super) fn matches<'l>(&self, line: &Line<'l>) -> impl Iterator<Item = Shown> + use<'a, 'l> {
        let (regex, content) = (self.matcher.regex(), self.matcher.content(line.text));
        let has_matches =
            line.selected != self.options.matching.invert && !self.options.matching.multiline;
        let template = self.options.output.replacement.as_ref();
        let plain = (has_matches && template.is_none())
            .then(|| regex.find_iter(content).map(|found| (found.range(), None)));
        let replaced = template.filter(|_| has_matches).map(|template| {
            regex.captures_iter(content).map(|groups| {
                let mut text = Vec::new();
                groups.expand(template, &mut text);
                (groups.get_match().range(), Some(text))
            })
        });
        plain
            .into_iter()
            .flatten()
            .chain(replaced.into_iter().flatten())
            .chain(line.spans.into_iter().flatten().cloned())
    }

    #[inline]
    pub(super) fn text_line(&mut self, line: &Line<'_>) -> io::Result<()> {
        let output = &self.options.output;
        if output.only_matching
            || output.columns
            || output.color
            || output.replacement.is_some()
            || output.max_columns > 0
        {
            return self.decorated_line(line);
        }
        self.text_line_as_it_is(line)
    }

    #[inline]
    pub(super) fn text_line_as_it_is(&mut self, line: &Line<'_>) -> io::Result<()> {
        let terminator = self.options.reading.terminator;
        self.prefix(line, None, 0, line.text != [terminator]);
        self.append(line.text)?;
        self.out.extend((line.text.last() != Some(&terminator)).then_some(terminator));
        Ok(())
    }

    fn decorated_line(&mut self, line: &Line<'_>) -> io::Result<()> {
        let (output, terminator) = (&self.options.output, self.options.reading.terminator);
        if output.only_matching {
            for (span, replacement) in self.matches(line).filter(|shown| !shown.0.is_empty()) {
                let text = replacement.as_deref().unwrap_or(&line.text[span.clone()]);
                self.prefix(line, Some(span.start), span.start, true);
                self.body(
                    text,
                    std::iter::once(0..text.len()),
                    0..0,
                    line.selected,
                    &Color::default(),
                )?;
                self.out.push(terminator);
                self.commit()?;
            }
            return Ok(());
        }

        let whole = line.text.strip_suffix(&[terminator]).unwrap_or(line.text);
        let content = self.matcher.content(line.text);
        let mut replaced = Vec::new();
        // Each match's column, and its span in the text shown.
        let mut spans: Vec<(usize, Range<usize>)> = Vec::new();
        let mut done = 0;
        let needs_all = output.color || output.vimgrep || output.replacement.is_some();
        for (span, replacement) in self.matches(line).take(if needs_all { usize::MAX } else { 1 }) {
            spans.push((span.start, span.clone()));
            if let Some((replacement, last)) = replacement.zip(spans.last_mut()) {
                replaced.extend_from_slice(&content[done..span.start]);
                last.1 = replaced.len()..replaced.len() + replacement.len();
                replaced.extend(replacement);
                done = span.end;
            }
        }
        let text = if output.replacement.is_some() && !spans.is_empty() && line.spans.is_none() {
            replaced.extend_from_slice(&whole[done..]);
            &replaced
        } else {
            whole
        };
        let color = &self.palette.lines[usize::from(line.selected)];
        for at in 0..if output.vimgrep { spans.len().max(1) } else { 1 } {
            let painted = spans
                .get(at..if output.vimgrep { at + 1 } else { spans.len() })
                .unwrap_or_default();
            self.prefix(line, painted.first().map(|span| span.0), 0, !whole.is_empty());
            let focus = painted.first().map_or(0..0, |span| span.1.clone());
            self.body(
                text,
                painted.iter().map(|span| span.1.clone()),
                focus,
                line.selected,
                color,
            )?;
            self.out.push(terminator);
            self.commit()?;
        }
        Ok(())
    }

    /// Prints `text` in `color` with `spans` picked out, or if it is too long the part around `focus`.
    fn body(
        &mut self,
        text: &[u8],
        spans: impl Iterator<Item = Range<usize>>,
        focus: Range<usize>,
        selected: bool,
        color: &Color,
    ) -> io::Result<()> {
        let (width, highlight) =
            (self.options.output.max_columns, &self.palette.matches[usize::from(selected)]);
        // GNU grep leaves a last CR uncoloured, like the terminator after it.
        let bare = text.strip_suffix(b"\r").unwrap_or(text);
        let shown = if width > 0 {
            excerpt::around(bare, focus.start.min(bare.len())..focus.end.min(bare.len()), width)
        } else {
            0..bare.len()
        };
        let end = if shown.end == bare.len() { text.len() } else { shown.end };
        if shown.start > 0 {
            self.palette.separator.paint(&mut self.out, excerpt::GAP);
        }
        let mut done = shown.start;
        for span in spans.filter(|_| !highlight.start.is_empty()) {
            let span = span.start.max(done)..span.end.min(end);
            if !span.is_empty() {
                self.out.extend_from_slice(&color.start);
                self.append(&text[done..span.start])?;
                highlight.paint(&mut self.out, &text[span.clone()]);
                done = span.end;
            }
        }
        if done < shown.end {
            self.out.extend_from_slice(&color.start);
            self.append(&text[done..shown.end])?;
            self.out.extend_from_slice(color.end);
        }
        if shown.end < bare.len() {
            self.palette.separator.paint(&mut self.out, excerpt::GAP);
        }
        self.out.extend_from_slice(&text[done.max(bare.len())..]);
        Ok(())
    }

    /// What comes before text that starts `skip` bytes into `line`.
    #[inline]
    fn prefix(&mut self, line: &Line<'_>, column: Option<usize>, skip: usize, has_text: bool) {
        let (output, palette) = (&self.options.output, self.palette);
        let (separator, before) = (if line.selected { b':' } else { b'-' }, self.out.len());
        if self.shows_name && !output.heading {
            self.name(separator);
        }
        if output.line_numbers {
            self.number(line.number, &palette.number, separator);
        }
        if let Some(column) = column.filter(|_| output.columns) {
            self.number(column as u64 + 1, &palette.number, separator);
        }
        if output.byte_offsets {
            self.number(line.offset + skip as u64, &palette.offset, separator);
        }
        if output.initial_tab && has_text && self.out.len() > before {
            self.out.push(b'\t');
        }
    }

    #[inline]
    fn number(&mut self, number: u64, color: &Color, separator: u8) {
        if self.width > 0 {
            color.paint(&mut self.out, format!("{number:0$}", self.width).as_bytes());
        } else {
            color.paint(&mut self.out, itoa::Buffer::new().format(number).as_bytes());
        }
        self.palette.separator.paint(&mut self.out, &[separator]);
    }
}
