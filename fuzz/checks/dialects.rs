//! Look-around, `\K`, `\G` and atomic groups through every kind of search, against PCRE2.

use crate::support::compare::settings;
use crate::support::dialects::{Case, agrees_with_its_library};
use crate::support::generate::Dice;
use crate::support::generate_dialects::{pattern, text};
use nregex::Dialect;

pub fn check(script: &[u8]) {
    let dice = &mut Dice::new(script, script.len() as u64);
    let setting = dice.pick(&settings());
    let case =
        Case { pattern: &pattern(dice, Dialect::Pcre), dialect: Dialect::Pcre, is_linear: true };
    let texts = [(); 5].map(|()| text(dice));
    let _ = agrees_with_its_library(case, &texts.each_ref().map(String::as_str), dice, &[setting]);
}
