//! The work on a block that needs nothing from other blocks, and so can run on any thread.

use std::ops::Range;

use crate::pattern::{Matcher, count_lines};
use crate::print::Shown;

#[derive(Clone, Copy)]
pub struct Scanner<'a> {
    pub matcher: &'a Matcher,
    pub terminator: u8,
    /// Look for NULs, and make them line ends, as GNU grep does in a binary file.
    pub finds_nul: bool,
    pub checks_utf8: bool,
    pub numbers_lines: bool,
    /// Only the number of selected lines is wanted.
    pub only_counts: bool,
    /// No more selected lines than this are wanted.
    pub most: u64,
}

#[derive(Default)]
pub struct Scan {
    /// Each selected line, and how many lines of the block come before it.
    pub selected: Vec<(Range<usize>, u64)>,
    /// With `--multiline`, the matches in each entry of `selected`, which may be several lines.
    pub spans: Vec<Vec<Shown>>,
    /// Selected lines that are not listed.
    pub counted: u64,
    pub lines: u64,
    /// The start of the first line with a NUL.
    pub binary_from: Option<usize>,
    pub has_invalid_utf8: bool,
}

impl Scanner<'_> {
    /// Looks for NULs and for invalid UTF-8.
    pub fn inspect(&self, text: &mut [u8], scan: &mut Scan) {
        let terminator = self.terminator;
        scan.binary_from = self.finds_nul.then(|| memchr::memchr(0, text)).flatten().map(|nul| {
            text[nul..]
                .iter_mut()
                .for_each(|byte| *byte = if *byte == 0 { terminator } else { *byte });
            memchr::memrchr(terminator, &text[..nul]).map_or(0, |at| at + 1)
        });
        scan.has_invalid_utf8 = self.checks_utf8 && simdutf8::basic::from_utf8(text).is_err();
    }

    /// Of the `last` block, the lines after the last selected one are not counted.
    pub fn scan(&self, text: &mut [u8], last: bool, scan: &mut Scan) {
        let terminator = self.terminator;
        self.inspect(text, scan);
        scan.selected.clear();
        (scan.counted, scan.lines) = (0, 0);
        if self.only_counts {
            scan.counted = self.matcher.count(text);
            return;
        }
        let mut numbered = 0;
        self.matcher.select(text, |line| {
            if self.numbers_lines && line.start > numbered {
                scan.lines += count_lines(&text[numbered..line.start], terminator);
            }
            numbered = line.end;
            scan.selected.push((line, scan.lines));
            scan.lines += 1;
            (scan.selected.len() as u64) < self.most
        });
        if self.numbers_lines && !last {
            scan.lines += count_lines(&text[numbered..], terminator);
        }
    }
}
