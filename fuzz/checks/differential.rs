//! Structured patterns and texts down every path, against the regex crate and the plain simulation.

use crate::support::compare;
use crate::support::generate::{Dice, Encoding};

pub fn check(script: &[u8]) {
    let dice = &mut Dice::new(script, script.len() as u64);
    let check = dice.roll(9);
    let mut case = |encoding, patterns| super::case(dice, encoding, patterns);
    let _ = match check {
        0..=2 => compare::bytes_agree_with_regex(&case(Encoding::Any, 1)),
        3 | 4 => compare::strings_agree_with_regex(&case(Encoding::Utf8, 1)),
        5 => compare::many_agree_with_regex(&case(Encoding::Any, 4)),
        6 => compare::extras_agree_with_simulation(&case(Encoding::Any, 2)),
        7 => compare::each_agrees_with_simulation(&case(Encoding::Any, 4), nregex::Dialect::Rust),
        _ => compare::lines_agree_with_simulation(&case(Encoding::Any, 2)),
    };
}
