//! The work on a block that needs nothing from other blocks, and so can run on any thread.

use std::ops::Range;

use crate::pattern::bounded::Verdict;
use crate::pattern::invalid::Replaced;
use crate::pattern::{Matcher, Shown, count_lines};

#[derive(Clone, Copy)]
pub struct Scanner<'a> {
    pub matcher: &'a Matcher,
    pub terminator: u8,
    pub finds_nul: bool,
    /// Make each NUL a line end, as GNU grep does in a binary file.
    pub splits_at_nul: bool,
    /// Search a copy with stand-ins for invalid bytes, if there are any.
    pub replaces_invalid: bool,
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
    /// For each line that took too much backtracking, how many lines of the block come before it.
    pub abandoned: Vec<u64>,
    /// Selected lines that are not listed.
    pub counted: u64,
    pub lines: u64,
    /// From the start of its line to the first NUL.
    pub before_nul: Option<Range<usize>>,
    pub has_invalid_utf8: bool,
}

impl Scanner<'_> {
    /// Looks for NULs and for invalid UTF-8.
    pub fn inspect(&self, text: &mut [u8], scan: &mut Scan) {
        let terminator = self.terminator;
        scan.before_nul = self.finds_nul.then(|| memchr::memchr(0, text)).flatten().map(|nul| {
            let rest = if self.splits_at_nul { &mut text[nul..] } else { &mut [] };
            rest.iter_mut().for_each(|byte| *byte = if *byte == 0 { terminator } else { *byte });
            memchr::memrchr(terminator, &text[..nul]).map_or(0, |at| at + 1)..nul
        });
        scan.has_invalid_utf8 = self.checks_utf8 && simdutf8::basic::from_utf8(text).is_err();
    }

    /// Of the `last` block, the lines after the last selected one are not counted.
    pub fn scan(&self, text: &mut [u8], last: bool, scan: &mut Scan) {
        self.inspect(text, scan);
        let may_have_invalid =
            self.replaces_invalid && (scan.has_invalid_utf8 || !self.checks_utf8);
        let Some(replaced) = may_have_invalid.then(|| Replaced::new(text)).flatten() else {
            return self.select(text, last, scan);
        };
        self.select(&replaced.text, last, scan);
        for (line, _) in &mut scan.selected {
            *line = replaced.original(line.clone()).expect("a line has whole stand-ins");
        }
    }

    fn select(&self, text: &[u8], last: bool, scan: &mut Scan) {
        let terminator = self.terminator;
        scan.selected.clear();
        scan.abandoned.clear();
        (scan.counted, scan.lines) = (0, 0);
        if self.only_counts {
            scan.counted = self.matcher.count(text);
            return;
        }
        let mut numbered = 0;
        let mut take = |line: Range<usize>, verdict: Verdict| {
            if self.numbers_lines && line.start > numbered {
                scan.lines += count_lines(&text[numbered..line.start], terminator);
            }
            numbered = line.end;
            match verdict {
                Verdict::Selected => scan.selected.push((line, scan.lines)),
                Verdict::Abandoned => scan.abandoned.push(scan.lines),
                Verdict::SelectedInPart => {
                    scan.selected.push((line, scan.lines));
                    scan.abandoned.push(scan.lines);
                }
            }
            scan.lines += 1;
            (scan.selected.len() as u64) < self.most
        };
        if self.matcher.backtracks {
            self.matcher.select_within_bound(text, take);
        } else {
            self.matcher.select(text, |line| take(line, Verdict::Selected));
        }
        if self.numbers_lines && !last {
            scan.lines += count_lines(&text[numbered..], terminator);
        }
    }
}
