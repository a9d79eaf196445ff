//! Chooses the part of a long line to show.

use std::ops::Range;

/// What stands for the text left out.
pub const GAP: &[u8] = b"[...]";

/// At most `width` characters of `text`, with `focus` in the middle of them if it fits.
pub fn around(text: &[u8], focus: Range<usize>, width: usize) -> Range<usize> {
    let starts_char = |at: &usize| text.get(*at).is_none_or(|byte| byte & 0xC0 != 0x80);
    let forwards = |from: usize, chars: usize| {
        (from..=text.len()).filter(starts_char).nth(chars).unwrap_or(text.len())
    };
    let backwards =
        |from: usize, chars: usize| (0..=from).rev().filter(starts_char).nth(chars).unwrap_or(0);
    let spare = width - focus.clone().filter(starts_char).take(width).count();
    let start = backwards(focus.start, spare / 2).min(backwards(text.len(), width));
    start..forwards(start, width)
}
