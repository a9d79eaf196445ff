//! A run of lines that matches cross, printed a line at a time.

use std::io;
use std::ops::Range;

use super::{Line, Printer};
use crate::pattern::{Shown, lines_in};

impl Printer<'_> {
    pub(super) fn text_run(&mut self, run: &Line<'_>, found: &[Shown]) -> io::Result<()> {
        let (output, terminator) = (&self.options.output, self.options.reading.terminator);
        let (mut replaced, mut done) = (Vec::new(), 0);
        let spans = found.iter().map(|(span, replacement)| {
            let Some(replacement) = replacement else { return span.clone() };
            replaced
                .extend_from_slice(&run.text[std::mem::replace(&mut done, span.end)..span.start]);
            replaced.extend_from_slice(replacement);
            replaced.len() - replacement.len()..replaced.len()
        });
        let spans: Vec<Range<usize>> = spans.collect();
        let text = if output.replacement.is_some() {
            replaced.extend_from_slice(&run.text[done..]);
            &replaced
        } else {
            run.text
        };

        let mut rest = &spans[..];
        for (lines, number) in lines_in(text, 0..text.len(), terminator).zip(run.number..) {
            let is_last = lines.end == text.len();
            let touching = &rest[..rest.partition_point(|span| span.start < lines.end || is_last)];
            rest = &rest[touching.partition_point(|span| span.end <= lines.end)..];
            let len = self.matcher.content(&text[lines.clone()]).len();
            let clip = |at: usize| at.saturating_sub(lines.start).min(len);
            let parts = touching.iter().filter(|span| !output.vimgrep || span.start >= lines.start);
            let parts: Vec<Shown> =
                parts.map(|span| (clip(span.start)..clip(span.end), None)).collect();
            let line = Line {
                text: &text[lines.clone()],
                offset: run.offset + lines.start as u64,
                number,
                spans: Some(&parts),
                ..*run
            };
            if output.only_matching
                && self.options.habits.only_matching_shows_empty
                && !found.is_empty()
            {
                // ripgrep shows no part of a match that has nothing on its line.
                let parts: Vec<Shown> =
                    parts.iter().filter(|part| !part.0.is_empty()).cloned().collect();
                if !parts.is_empty() {
                    self.text_line(&Line { spans: Some(&parts), ..line })?;
                }
            } else if output.only_matching
                && len == 0
                && touching.iter().any(|span| !span.is_empty())
            {
                // A blank line is a part of the match like any other.
                self.text_line_as_it_is(&line)?;
            } else if !(output.vimgrep && parts.is_empty() && !found.is_empty()) {
                self.text_line(&line)?;
            }
        }
        Ok(())
    }
}
