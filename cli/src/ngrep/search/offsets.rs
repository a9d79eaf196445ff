//! What the stream of a search across lines is given, and the way back from there to the file.

use std::collections::VecDeque;
use std::ops::Range;

use memchr::memmem;
use nregex::bytes::{Captures, StreamMatch};

use crate::pattern::invalid;

/// A span of the file, and its replacement.
pub type Found = (Range<u64>, Option<Vec<u8>>);

/// From offsets in the stream, which never go back, to offsets in the file.
#[derive(Default)]
pub struct Offsets {
    /// The CR of each CRLF is left out of the stream, so that `\n` matches any line end.
    drops_crs: bool,
    /// The stream has stand-ins for invalid bytes.
    replaces_invalid: bool,
    streamed: u64,
    /// Pairs of offsets, in the stream and in the file, from each of which the two go on alike.
    steps: VecDeque<(u64, u64)>,
    last_step: (u64, u64),
}

impl Offsets {
    pub fn new(drops_crs: bool, replaces_invalid: bool) -> Offsets {
        Offsets { drops_crs, replaces_invalid, ..Offsets::default() }
    }

    /// The text to stream for `block`, which is at `offset` in the file.
    pub fn clean<'t>(
        &mut self,
        block: &'t [u8],
        mut offset: u64,
        clean: &'t mut Vec<u8>,
    ) -> &'t [u8] {
        self.steps.push_back((self.streamed, offset));
        let has_invalid = self.replaces_invalid && simdutf8::basic::from_utf8(block).is_err();
        let has_crs = self.drops_crs && memmem::find(block, b"\r\n").is_some();
        clean.clear();
        if has_invalid {
            for chunk in block.utf8_chunks() {
                self.copy(chunk.valid().as_bytes(), offset, clean);
                offset += chunk.valid().len() as u64;
                for &byte in chunk.invalid() {
                    offset += 1;
                    // Every place inside a stand-in counts as its end.
                    for part in invalid::stand_in(byte) {
                        clean.push(part);
                        self.steps.push_back((self.streamed + clean.len() as u64, offset));
                    }
                }
            }
        } else if has_crs {
            self.copy(block, offset, clean);
        }
        let text = if has_invalid || has_crs { clean } else { block };
        self.streamed += text.len() as u64;
        text
    }

    /// Appends `text`, which is at `offset` in the file, less any CRs that are dropped.
    fn copy(&mut self, text: &[u8], offset: u64, clean: &mut Vec<u8>) {
        let mut done = 0;
        for cr in memmem::find_iter(if self.drops_crs { text } else { b"" }, b"\r\n") {
            clean.extend_from_slice(&text[done..cr]);
            done = cr + 1;
            self.steps.push_back((self.streamed + clean.len() as u64 + 1, offset + cr as u64 + 2));
        }
        clean.extend_from_slice(&text[done..]);
    }

    pub fn in_file(&mut self, offset: u64) -> u64 {
        while let Some(&step) = self.steps.front().filter(|step| step.0 <= offset) {
            self.last_step = step;
            self.steps.pop_front();
        }
        self.last_step.1 + (offset - self.last_step.0)
    }

    pub fn place(&mut self, found: &StreamMatch<'_>, template: Option<&[u8]>) -> Found {
        let replacement = template.map(|template| self.expand(&found.captures(), template));
        (self.in_file(found.start())..self.in_file(found.end()), replacement)
    }

    /// The same for a match in the whole of the stream's text.
    pub fn place_groups(&mut self, groups: &Captures<'_>, template: Option<&[u8]>) -> Found {
        let replacement = template.map(|template| self.expand(groups, template));
        let found = groups.get_match();
        (self.in_file(found.start() as u64)..self.in_file(found.end() as u64), replacement)
    }

    fn expand(&self, groups: &Captures<'_>, template: &[u8]) -> Vec<u8> {
        let mut text = Vec::new();
        groups.expand(template, &mut text);
        if self.replaces_invalid { invalid::restored(text) } else { text }
    }
}
