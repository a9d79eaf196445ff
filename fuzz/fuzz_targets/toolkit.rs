//! Constructions and questions against brute force.

#![no_main]

use nregex_fuzz::generate::Dice;
use nregex_fuzz::languages;

libfuzzer_sys::fuzz_target!(|script: &[u8]| {
    let dice = &mut Dice::new(script, script.len() as u64);
    match dice.roll(4) {
        0 => languages::constructions_agree_with_brute_force(dice),
        1 => languages::answers_agree_with_brute_force(dice),
        2 => _ = languages::pruning_agrees_with_the_plain_construction(dice),
        _ => _ = languages::patterns_survive_the_round_trip(dice),
    }
});
