//! Simple case folding, by regex-syntax's tables. Its callers have made sure that those are there.

use alloc::vec::Vec;

use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

use crate::alphabet::{ByteSet, Set};

/// regex-syntax passes a range at once if no member has a case, and otherwise asks about each. So a
/// longer range is folded in blocks of this many code points, of which few have any case.
const BLOCK: u32 = 1 << 10;

/// `class` with every case of its members.
pub(super) fn folded(class: &ClassUnicode) -> ClassUnicode {
    let (long, short): (Vec<ClassUnicodeRange>, _) =
        class.iter().partition(|range| range.len() > BLOCK as usize);
    let mut ranges = class.ranges().to_vec();
    let parts = long.iter().flat_map(blocks).map(|block| ClassUnicode::new([block]));
    for mut part in parts.chain([ClassUnicode::new(short)]) {
        part.case_fold_simple();
        ranges.extend(part.iter());
    }
    ClassUnicode::new(ranges)
}

/// The parts of `range` between multiples of [`BLOCK`]. The surrogates fill two whole blocks.
fn blocks(range: &ClassUnicodeRange) -> impl Iterator<Item = ClassUnicodeRange> {
    let (first, last) = (u32::from(range.start()), u32::from(range.end()));
    (first / BLOCK..=last / BLOCK).filter_map(move |block| {
        let start = char::from_u32(first.max(block * BLOCK))?;
        let end = char::from_u32(last.min(block * BLOCK + BLOCK - 1))?;
        Some(ClassUnicodeRange::new(start, end))
    })
}

/// `bytes` with both cases of its ASCII letters.
pub(super) fn folded_as_ascii(bytes: ByteSet) -> ByteSet {
    bytes | bytes.iter().filter(u8::is_ascii_alphabetic).map(|letter| letter ^ 0x20).collect()
}

/// A set with every case of the members of `set`, and perhaps more. To fold a large class exactly
/// takes milliseconds, so that one gets all letters of ASCII and all characters beyond.
pub(super) fn in_any_case(set: &Set, is_unicode: bool) -> Set {
    let range = |first: u32, last: u32| {
        Some(ClassUnicodeRange::new(char::from_u32(first)?, char::from_u32(last)?))
    };
    let singles = set.single_bytes().ranges().filter_map(|(a, b)| range(a.into(), b.into()));
    let class = match set {
        Set::Bytes(bytes) if !is_unicode => return Set::Bytes(folded_as_ascii(*bytes)),
        Set::Bytes(_) => folded(&ClassUnicode::new(singles)),
        Set::Chars(ranges) if set.members() <= BLOCK => {
            folded(&ClassUnicode::new(ranges.iter().filter_map(|&(a, b)| range(a, b))))
        }
        Set::Chars(_) => {
            let more = [('A', 'Z'), ('a', 'z'), ('\u{80}', char::MAX)];
            ClassUnicode::new(singles.chain(more.map(|(a, b)| ClassUnicodeRange::new(a, b))))
        }
    };
    set_of_class(&class)
}

pub(super) fn set_of_class(class: &ClassUnicode) -> Set {
    Set::of_chars(class.iter().map(|range| (range.start().into(), range.end().into())).collect())
}

/// Whether two scalar values are the same but for their case.
pub(crate) fn are_one_letter(first: u32, second: u32) -> bool {
    let is_case_of = |(first, second): (char, char)| {
        let mut cases = ClassUnicode::new([ClassUnicodeRange::new(first, first)]);
        cases.case_fold_simple();
        cases.iter().any(|range| (range.start()..=range.end()).contains(&second))
    };
    first == second || char::from_u32(first).zip(char::from_u32(second)).is_some_and(is_case_of)
}
