//! Back-references, calls and conditionals through every kind of search, against PCRE2 and Oniguruma.
#![no_main]

use nregex::Dialect;
use nregex_fuzz::compare::settings;
use nregex_fuzz::dialects::irregular_agrees_with_its_library;
use nregex_fuzz::generate::Dice;

libfuzzer_sys::fuzz_target!(|script: &[u8]| {
    let dice = &mut Dice::new(script, script.len() as u64);
    let (setting, dialect) =
        (dice.pick(&settings()), dice.pick(&[Dialect::Pcre, Dialect::Oniguruma]));
    let _ = irregular_agrees_with_its_library(dice, dialect, &[setting]);
});
