//! Look-around, `\K`, `\G` and atomic groups through every kind of search, against PCRE2.
#![no_main]

use nregex::Dialect;
use nregex_fuzz::compare::settings;
use nregex_fuzz::dialects::agrees_with_its_library;
use nregex_fuzz::generate::Dice;

libfuzzer_sys::fuzz_target!(|script: &[u8]| {
    let dice = &mut Dice::new(script, script.len() as u64);
    let setting = dice.pick(&settings());
    let _ = agrees_with_its_library(dice, Dialect::Pcre, &[setting]);
});
