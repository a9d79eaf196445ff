//! Text cut at arbitrary places, against one search of all of it.

#![no_main]

use nregex_fuzz::generate::{Dice, Encoding};
use nregex_fuzz::streams;

libfuzzer_sys::fuzz_target!(|script: &[u8]| {
    let dice = &mut Dice::new(script, script.len() as u64);
    let case = nregex_fuzz::case(dice, Encoding::Any, 2);
    let _ = streams::streams_agree_with_slices(&case, dice);
});
