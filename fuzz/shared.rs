//! The generators and comparisons of the engine's tests, for the fuzzer to drive.

#[path = "../engine/tests/engine/support/mod.rs"]
mod support;

pub use support::*;

use generate::{Case, Dice, Encoding};

/// A case of up to `most_patterns`, to be run in just one setting of the engine.
pub fn case(dice: &mut Dice<'_>, encoding: Encoding, most_patterns: usize) -> Case {
    let setting = Some(dice.roll(256));
    let patterns = generate::patterns(dice, encoding, most_patterns);
    let texts = generate::texts(dice, &patterns, encoding);
    Case { patterns, texts, setting }
}
