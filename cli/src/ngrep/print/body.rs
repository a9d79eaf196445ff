//! The text of a line or of a match: trimmed, shortened and coloured.

use std::io::{self, Write};
use std::ops::Range;

use super::colors::Color;
use super::{Printer, excerpt};
use crate::options::LongLines;

pub struct Body<'t> {
    /// Without its terminator.
    pub text: &'t [u8],
    /// It had a terminator.
    pub is_ended: bool,
    /// The matches that were looked for, and those of them that are picked out.
    pub matches: &'t [Range<usize>],
    pub painted: &'t [Range<usize>],
    pub selected: bool,
    /// The colour of the rest.
    pub color: &'t Color,
}

impl Printer<'_> {
    /// Prints it, and a line end.
    pub(super) fn body(&mut self, body: Body<'_>) -> io::Result<()> {
        let (output, text) = (&self.options.output, body.text);
        let blanks: &[u8] =
            if self.options.reading.crlf { b" \t\x0B\x0C" } else { b" \t\x0B\x0C\r" };
        let is_blank = |byte: &&u8| blanks.contains(byte);
        let start = if output.trim { text.iter().take_while(is_blank).count() } else { 0 };
        // A last CR is left uncoloured, like the terminator after it.
        let bare = text.strip_suffix(b"\r").filter(|bare| bare.len() >= start).unwrap_or(text);
        let width = output.max_columns;
        let is_long = width > 0 && text.len() - start + usize::from(body.is_ended) > width;
        if is_long && output.long_lines != LongLines::Excerpt {
            self.long_line(&body, start)?;
            self.out.extend_from_slice(output.line_end);
            return self.commit();
        }
        let mut shown = start..bare.len();
        if is_long {
            let place = |at: usize| at.clamp(start, bare.len()) - start;
            let focus =
                body.painted.first().map_or(0..0, |span| place(span.start)..place(span.end));
            let part = excerpt::around(&bare[start..], focus, width);
            shown = start + part.start..start + part.end;
        }
        if shown.start > start {
            self.palette.separator.paint(&mut self.out, excerpt::GAP);
        }
        let is_cut = shown.end < bare.len();
        let done = self.paint(&body, shown.clone(), if is_cut { shown.end } else { text.len() })?;
        if is_cut {
            self.palette.separator.paint(&mut self.out, excerpt::GAP);
        }
        self.out.extend_from_slice(&text[done.max(bare.len())..]);
        match body.is_ended {
            true => self.out.push(self.options.reading.terminator),
            false => self.out.extend_from_slice(output.line_end),
        }
        self.commit()
    }

    /// Prints the part that is `shown`, which a match may stretch as far as `most`. Says where it
    /// ended.
    fn paint(&mut self, body: &Body<'_>, shown: Range<usize>, most: usize) -> io::Result<usize> {
        let (text, highlight) = (body.text, &self.palette.matches[usize::from(body.selected)]);
        let joins = self.options.habits.joins_highlights;
        let mut spans =
            body.painted.iter().filter(|_| !highlight.start.is_empty()).cloned().peekable();
        let mut done = shown.start;
        while let Some(mut span) = spans.next() {
            while let Some(next) = spans.next_if(|next| joins && next.start == span.end) {
                span.end = next.end;
            }
            let span = span.start.max(done)..span.end.min(most);
            if !span.is_empty() {
                self.out.extend_from_slice(&body.color.start);
                self.append(&text[done..span.start])?;
                highlight.paint(&mut self.out, &text[span.clone()]);
                done = span.end;
            }
        }
        if done < shown.end {
            self.out.extend_from_slice(&body.color.start);
            self.append(&text[done..shown.end])?;
            self.out.extend_from_slice(body.color.end);
        }
        Ok(done.max(shown.end))
    }

    /// What ripgrep shows for a line that is too long. Editors look for these very words.
    fn long_line(&mut self, body: &Body<'_>, start: usize) -> io::Result<()> {
        let (output, count) = (&self.options.output, body.matches.len());
        if output.long_lines == LongLines::Nothing {
            return match (count, body.selected) {
                (1.., _) if !output.only_matching => {
                    write!(self.out, "[Omitted long line with {count} matches]")
                }
                (_, true) => write!(self.out, "[Omitted long matching line]"),
                (_, false) => write!(self.out, "[Omitted long context line]"),
            };
        }
        let text = if self.options.reading.crlf { body.text.strip_suffix(b"\r") } else { None };
        let text = text.unwrap_or(body.text);
        let end = start + excerpt::around(&text[start..], 0..0, output.max_columns).end;
        self.paint(body, start..end, end)?;
        let after = end..body.text.len() + usize::from(body.is_ended);
        match body.matches.iter().filter(|span| after.contains(&span.start)).count() {
            _ if count == 0 => write!(self.out, " [... omitted end of long line]"),
            1 => write!(self.out, " [... 1 more match]"),
            more => write!(self.out, " [... {more} more matches]"),
        }
    }
}
