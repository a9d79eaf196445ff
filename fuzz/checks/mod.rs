//! What each fuzz target does with an input. The engine's tests replay the seeds through these too.

pub mod compile;
pub mod dialects;
pub mod differential;
pub mod posix;
pub mod replacement;
pub mod streams;
pub mod table;
pub mod tiny;
pub mod toolkit;
pub mod unbounded;

use crate::support::generate::{self, Case, Dice, Encoding};

/// A case of up to `most_patterns`, to be run in just one setting of the engine.
fn case(dice: &mut Dice<'_>, encoding: Encoding, most_patterns: usize) -> Case {
    let setting = Some(dice.roll(256));
    let patterns = generate::patterns(dice, encoding, most_patterns);
    let texts = generate::texts(dice, &patterns, encoding);
    Case { patterns, texts, setting }
}

/// As much of the start of `input` as is UTF-8.
fn text(input: &[u8]) -> &str {
    input.utf8_chunks().next().map_or("", |chunk| chunk.valid())
}
