//! Simple case folding, by regex-syntax's tables. Its callers have made sure that those are there.

use alloc::vec::Vec;

use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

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

/// Whether two scalar values are the same but for their case.
pub(crate) fn are_one_letter(first: u32, second: u32) -> bool {
    let is_case_of = |(first, second): (char, char)| {
        let mut cases = ClassUnicode::new([ClassUnicodeRange::new(first, first)]);
        cases.case_fold_simple();
        cases.iter().any(|range| (range.start()..=range.end()).contains(&second))
    };
    first == second || char::from_u32(first).zip(char::from_u32(second)).is_some_and(is_case_of)
}
