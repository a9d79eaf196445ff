//! The unprinted lines before the current block, kept in case they turn out to be context.

use std::collections::VecDeque;

use crate::pattern::count_lines;

/// Up to this many lines are found one by one. For more, whole blocks are kept, which costs a copy
/// whatever the size of the context.
const FEW_LINES: u64 = 64;

#[derive(Default)]
pub struct History {
    /// Runs of lines, and how many lines each has.
    runs: VecDeque<(Vec<u8>, u64)>,
    lines: u64,
}

impl History {
    pub fn clear(&mut self) {
        self.runs.clear();
        self.lines = 0;
    }

    /// Adds `text`, and forgets what the last `wanted` lines do not need.
    pub fn push(&mut self, mut text: &[u8], wanted: u64, terminator: u8) {
        if wanted <= FEW_LINES {
            text = last_lines(text, wanted, terminator).0;
        }
        let lines = count_lines(text, terminator);
        self.runs.extend((lines > 0).then(|| (text.to_vec(), lines)));
        self.lines += lines;
        while let Some(&(_, oldest)) = self.runs.front().filter(|run| self.lines - run.1 >= wanted)
        {
            self.lines -= oldest;
            self.runs.pop_front();
        }
    }

    /// Up to `wanted` last lines, and how many they are.
    pub fn take(&mut self, wanted: u64, terminator: u8) -> (Vec<u8>, u64) {
        let (mut parts, mut taken) = (Vec::new(), 0);
        for (run, _) in self.runs.iter().rev() {
            let (part, lines) = last_lines(run, wanted - taken, terminator);
            parts.push(part);
            taken += lines;
        }
        parts.reverse();
        let text = parts.concat();
        self.clear();
        (text, taken)
    }
}

/// Up to `wanted` last lines of `text`, which ends with a terminator, and how many they are.
pub fn last_lines(text: &[u8], wanted: u64, terminator: u8) -> (&[u8], u64) {
    let (mut start, mut lines) = (text.len(), 0);
    while start > 0 && lines < wanted {
        start = memchr::memrchr(terminator, &text[..start - 1]).map_or(0, |at| at + 1);
        lines += 1;
    }
    (&text[start..], lines)
}
