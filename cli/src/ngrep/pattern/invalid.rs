//! Invalid bytes: those in a text that are not UTF-8.
//!
//! No class of characters takes one, so `K=.*ok` would miss a line for one Latin-1 letter. Such
//! text is searched as a copy in which an unassigned character stands in for each invalid byte. `.`
//! and negated classes take that, and letters, digits and spaces do not.

use std::borrow::Cow;
use std::ops::Range;

/// The stand-in for a byte is this much greater. Unicode has assigned nothing in plane 13.
const STAND_INS: u32 = 0xD_FF00;

/// The bytes of a stand-in in UTF-8.
pub const WIDTH: usize = 4;

pub fn stand_in(byte: u8) -> [u8; WIDTH] {
    let mut bytes = [0; WIDTH];
    char::from_u32(STAND_INS + u32::from(byte)).unwrap_or_default().encode_utf8(&mut bytes);
    bytes
}

pub struct Replaced {
    pub text: Vec<u8>,
    /// Where each stand-in starts, in order.
    starts: Vec<usize>,
}

impl Replaced {
    /// `None` if `text` has no invalid byte.
    #[inline]
    pub fn new(text: &[u8]) -> Option<Replaced> {
        simdutf8::basic::from_utf8(text).is_err().then(|| Replaced::copy(text))
    }

    fn copy(text: &[u8]) -> Replaced {
        let mut replaced = Replaced { text: Vec::with_capacity(text.len()), starts: Vec::new() };
        for chunk in text.utf8_chunks() {
            replaced.text.extend_from_slice(chunk.valid().as_bytes());
            for &byte in chunk.invalid() {
                replaced.starts.push(replaced.text.len());
                replaced.text.extend(stand_in(byte));
            }
        }
        replaced
    }

    /// Where `span` of the copy is in the text. An empty match inside a stand-in is nowhere.
    pub fn original(&self, span: Range<usize>) -> Option<Range<usize>> {
        let place = |at: usize| {
            let before = self.starts.partition_point(|&start| start < at);
            let is_inside = self.starts[..before].last().is_some_and(|start| at < start + WIDTH);
            (!is_inside).then(|| at - before * (WIDTH - 1))
        };
        Some(place(span.start)?..place(span.end)?)
    }
}

pub fn replaced(text: &[u8]) -> Cow<'_, [u8]> {
    Replaced::new(text).map_or(text.into(), |replaced| replaced.text.into())
}

/// `text` with its invalid bytes back in place of their stand-ins.
pub fn restored(text: Vec<u8>) -> Vec<u8> {
    let Ok(chars) = std::str::from_utf8(&text) else { return text };
    if !text.contains(&stand_in(0x80)[0]) {
        return text;
    }
    let mut bytes = Vec::with_capacity(text.len());
    for c in chars.chars() {
        match u32::from(c).wrapping_sub(STAND_INS) {
            byte @ 0x80..=0xFF => bytes.push(byte as u8),
            _ => bytes.extend_from_slice(c.encode_utf8(&mut [0; 4]).as_bytes()),
        }
    }
    bytes
}

/// Whether these regular expressions may have a class that takes a stand-in. To say so wrongly
/// costs only a check of the text. One that turns Unicode off asks for the bytes as they are.
pub fn may_be_taken_by<'p>(patterns: impl Iterator<Item = &'p [u8]>) -> bool {
    let mut has_class = false;
    for mut rest in patterns {
        while let Some(&byte) = rest.split_off_first() {
            match byte {
                b'.' => has_class = true,
                b'\\' => {
                    let is_wide = |next: &u8| next.is_ascii_uppercase() || b"pux".contains(next);
                    has_class |= rest.split_off_first().is_some_and(is_wide);
                }
                b'[' => {
                    let is_plain = |byte: &&u8| byte.is_ascii() && !br"[\]^".contains(byte);
                    match rest.split_at(rest.iter().take_while(is_plain).count()) {
                        ([_, ..], [b']', after @ ..]) => rest = after,
                        _ => has_class = true,
                    }
                }
                b'(' if turns_unicode_off(rest) => return false,
                _ => {}
            }
        }
    }
    has_class
}

/// Of what follows a `(`.
fn turns_unicode_off(rest: &[u8]) -> bool {
    let flags = rest.strip_prefix(b"?").unwrap_or_default().iter();
    let flags = flags.take_while(|flag| flag.is_ascii_alphabetic() || **flag == b'-');
    flags.skip_while(|&&flag| flag != b'-').any(|&flag| flag == b'u')
}
