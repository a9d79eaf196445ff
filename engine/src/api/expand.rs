//! Reads replacement templates: `$1`, `$name`, `${name}` and `$$`.

use core::ops::Range;

use crate::alphabet::ByteSet;

pub(super) enum Part<'t> {
    /// Bytes of the template, to be copied.
    Text(Range<usize>),
    Index(usize),
    Name(&'t str),
}

/// The parts of `template`. A `$` that starts no reference is text, so every template is valid.
pub(super) fn parts(template: &[u8]) -> impl Iterator<Item = Part<'_>> {
    let mut at = 0;
    // Without this, each of many `${` would look to the end for its brace.
    let last_brace = memchr::memrchr(b'}', template);
    core::iter::from_fn(move || {
        let (start, rest) = (at, &template[at..]);
        let (name, len) = match rest {
            [] => return None,
            [b'$', b'$', ..] => (None, 2),
            [b'$', b'{', inner @ ..] if last_brace > Some(start) => {
                let name = &inner[..memchr::memchr(b'}', inner)?];
                core::str::from_utf8(name).map_or((None, 1), |name| (Some(name), name.len() + 3))
            }
            [b'$', after @ ..] => {
                let len = after.iter().take_while(|&&byte| ByteSet::WORD.contains(byte)).count();
                (core::str::from_utf8(&after[..len]).ok().filter(|_| len > 0), len + 1)
            }
            _ => {
                at += memchr::memchr(b'$', rest).unwrap_or(rest.len());
                return Some(Part::Text(start..at));
            }
        };
        at += len;
        Some(match name {
            Some(name) => name.parse().map_or(Part::Name(name), Part::Index),
            None => Part::Text(start..start + 1),
        })
    })
}
