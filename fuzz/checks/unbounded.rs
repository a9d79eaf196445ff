//! Back-references, calls and conditionals through every kind of search, against PCRE2 and Oniguruma.

use crate::support::compare::settings;
use crate::support::dialects::{Case, agrees_with_its_library};
use crate::support::generate::Dice;
use crate::support::generate_irregular::{pattern, text};
use nregex::Dialect;

pub fn check(script: &[u8]) {
    let dice = &mut Dice::new(script, script.len() as u64);
    let (setting, dialect) =
        (dice.pick(&settings()), dice.pick(&[Dialect::Pcre, Dialect::Oniguruma]));
    let case = Case { pattern: &pattern(dice, dialect), dialect, is_linear: false };
    let texts = [(); 5].map(|()| text(dice));
    let _ = agrees_with_its_library(case, &texts.each_ref().map(String::as_str), dice, &[setting]);
}
