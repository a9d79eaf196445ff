//! Decoding one character, forwards or backwards, from text that may be invalid.

/// The most bytes that a character takes.
pub(crate) const LONGEST: usize = 4;

#[inline]
pub(crate) fn is_continuation(byte: u8) -> bool {
    byte & 0xC0 == 0x80
}

/// The first position from `at` on that is not inside a character, or else the end of the text.
pub(crate) fn next_start(text: &[u8], at: usize) -> usize {
    let rest = text.get(at..).unwrap_or_default().iter().take(LONGEST - 1);
    text.len().min(at + rest.take_while(|&&byte| is_continuation(byte)).count())
}

/// The byte that the encoding of `scalar` starts with. It never falls as `scalar` rises.
pub(crate) fn first_byte(scalar: u32) -> u8 {
    match scalar {
        ..0x80 => scalar as u8,
        0x80..0x800 => 0xC0 | (scalar >> 6) as u8,
        0x800..0x1_0000 => 0xE0 | (scalar >> 12) as u8,
        0x1_0000.. => 0xF0 | (scalar >> 18) as u8,
    }
}

/// The scalar value that `text` starts with and its width, if it starts with valid UTF-8.
#[inline(always)]
pub(crate) fn decode(text: &[u8]) -> Option<(u32, usize)> {
    let low = |byte: u8| u32::from(byte & 0x3F);
    match *text {
        [a @ 0xC2..=0xDF, b, ..] if is_continuation(b) => Some((low(a) << 6 | low(b), 2)),
        [a @ 0..=0x7F, ..] => Some((a.into(), 1)),
        [a @ 0xE0..=0xEF, b, c, ..] if is_continuation(b) && is_continuation(c) => {
            let scalar = u32::from(a & 0x0F) << 12 | low(b) << 6 | low(c);
            (scalar >= 0x800 && scalar >> 11 != 0xD800 >> 11).then_some((scalar, 3))
        }
        [a @ 0xF0..=0xF4, b, c, d, ..] if [b, c, d].into_iter().all(is_continuation) => {
            let scalar = u32::from(a & 0x07) << 18 | low(b) << 12 | low(c) << 6 | low(d);
            (0x1_0000..=0x10_FFFF).contains(&scalar).then_some((scalar, 4))
        }
        _ => None,
    }
}

/// The character that starts at the last non-continuation byte among the final four of `text`:
/// its scalar value, its width, and how many lone continuation bytes follow it.
#[inline]
pub(crate) fn decode_last(text: &[u8]) -> Option<(u32, usize, usize)> {
    let back = text.iter().rev().take(4).position(|&byte| !is_continuation(byte))? + 1;
    let (scalar, width) = decode(&text[text.len() - back..])?;
    Some((scalar, width, back - width))
}

/// How many of the last bytes of `text` are a character that more bytes could complete.
#[inline]
pub(crate) fn unfinished(text: &[u8]) -> usize {
    let back =
        text.iter().rev().take(3).position(|&byte| !is_continuation(byte)).map_or(0, |at| at + 1);
    let tail = &text[text.len() - back..];
    let is_cut = !tail.is_ascii()
        && core::str::from_utf8(tail).is_err_and(|error| error.error_len().is_none());
    if is_cut { back } else { 0 }
}

/// The least and the greatest scalar value that begin with the [`unfinished`] bytes `start`.
pub(crate) fn completions(start: &[u8]) -> (u32, u32) {
    let width = start[0].leading_ones() as usize;
    let known = start[1..].iter().fold(u32::from(start[0] & (0x7F >> width)), |value, byte| {
        value << 6 | u32::from(byte & 0x3F)
    });
    let free = 6 * (width - start.len());
    let (least, greatest) = [
        (0x80, 0x7FF),
        (0x800, if start[0] == 0xED { 0xD7FF } else { 0xFFFF }),
        (0x1_0000, 0x10_FFFF),
    ][width - 2];
    ((known << free).max(least), (((known + 1) << free) - 1).min(greatest))
}

/// Whether `at` is after the first byte of a valid character, and before its end.
#[cold]
pub(crate) fn is_inside(text: &[u8], at: usize) -> bool {
    let reaches = |back: usize| decode(&text[at - back..]).is_some_and(|(_, width)| width > back);
    (1..=at.min(3)).any(reaches)
}
