//! Simple case folding, by regex-syntax's tables. Its callers have made sure that those are there.

use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

/// Whether two scalar values are the same but for their case.
pub(crate) fn are_one_letter(first: u32, second: u32) -> bool {
    let is_case_of = |(first, second): (char, char)| {
        let mut cases = ClassUnicode::new([ClassUnicodeRange::new(first, first)]);
        cases.case_fold_simple();
        cases.iter().any(|range| (range.start()..=range.end()).contains(&second))
    };
    first == second || char::from_u32(first).zip(char::from_u32(second)).is_some_and(is_case_of)
}
