//! How the members of a set look in UTF-8. `[a-zé]` has two *forms*: `[a-z]`, and `[\xC3][\xA9]`.

use alloc::vec::Vec;

use regex_syntax::utf8::Utf8Sequences;

use crate::alphabet::{ByteSet, Set, utf8};

/// A set with more ranges than this is described by its lead bytes alone, and keeps its outliers.
const MOST_RANGES_SPELLED: usize = 16;

/// The members of a set that have one length.
pub(crate) struct Form {
    /// The bytes that can be at each offset.
    pub(crate) bytes: Vec<ByteSet>,
    /// Every string of such bytes is a member.
    pub(crate) is_exact: bool,
}

/// The forms of `set`, shortest first.
pub(crate) fn forms(set: &Set) -> Vec<Form> {
    let ranges = match set {
        Set::Bytes(bytes) => return vec![Form { bytes: vec![*bytes], is_exact: true }],
        Set::Chars(ranges) => ranges,
    };
    // For each length: its bytes, and the number of members if they have been counted.
    let mut by_len = [1, 2, 3, 4].map(|len| (vec![ByteSet::EMPTY; len], 0));
    if ranges.len() <= MOST_RANGES_SPELLED {
        let chars = ranges.iter().filter_map(|&(a, b)| char::from_u32(a).zip(char::from_u32(b)));
        for sequence in chars.flat_map(|(first, last)| Utf8Sequences::new(first, last)) {
            let sets = sequence.as_slice().iter().map(|it| ByteSet::range(it.start, it.end));
            let (bytes, members) = &mut by_len[sequence.len() - 1];
            *members += sets.clone().map(|set| set.len()).product::<usize>();
            bytes.iter_mut().zip(sets).for_each(|(all, set)| *all |= set);
        }
    } else {
        let leads_of =
            |&(a, b): &(u32, u32)| ByteSet::range(utf8::first_byte(a), utf8::first_byte(b));
        let leads = ranges.iter().map(leads_of).fold(ByteSet::EMPTY, |all, more| all | more);
        let leads_by_len = [(0, 0x7F), (0xC2, 0xDF), (0xE0, 0xEF), (0xF0, 0xF4)];
        for ((bytes, _), (first, last)) in by_len.iter_mut().zip(leads_by_len) {
            bytes.fill(ByteSet::CONTINUATION);
            bytes[0] = leads & ByteSet::range(first, last);
        }
    }
    let form = |(bytes, members): (Vec<ByteSet>, usize)| Form {
        is_exact: bytes.len() == 1 || members == bytes.iter().map(ByteSet::len).product(),
        bytes,
    };
    by_len.into_iter().filter(|(bytes, _)| !bytes[0].is_empty()).map(form).collect()
}

/// Whether it is an *outlier*: a rare case of a common letter, whose UTF-8 is longer than that of
/// the others. Literals leave those out, or each `k` under `(?i)` would double their number.
///
/// They are the long s, old forms of Cyrillic letters, the capital sharp s, the Greek
/// prosgegrammeni, and the Ohm, Kelvin and Ångström signs.
fn is_outlier(scalar: u32) -> bool {
    matches!(scalar, 0x17F | 0x1C80..=0x1C88 | 0x1E9E | 0x1FBE | 0x2126 | 0x212A | 0x212B)
}

/// Whether `text` has an outlier.
pub(crate) fn has_outlier(text: &[u8]) -> bool {
    let is_one = |at: usize| utf8::decode(&text[at..]).is_some_and(|next| is_outlier(next.0));
    !text.is_ascii() && memchr::memchr3_iter(0xC5, 0xE1, 0xE2, text).any(is_one)
}

/// `set` without its outliers, and those. A set that has nothing else keeps them.
pub(crate) fn without_outliers(set: &Set) -> (Set, Vec<char>) {
    let ranges = match set {
        Set::Chars(ranges) if ranges.len() <= MOST_RANGES_SPELLED => ranges,
        _ => return (set.clone(), Vec::new()),
    };
    let (rare, usual): (Vec<(u32, u32)>, _) =
        ranges.iter().partition(|&&(first, last)| (first..=last).all(is_outlier));
    if usual.is_empty() {
        return (set.clone(), Vec::new());
    }
    let outliers = rare.into_iter().flat_map(|(first, last)| first..=last);
    (Set::of_chars(usual.into()), outliers.filter_map(char::from_u32).collect())
}
