//! Constructions and questions against brute force.
//!
//! Each input checks one thing on a small automaton. Classes such as Unicode's `\w` are left to the
//! properties, since under a sanitizer each takes as long as a hundred other inputs.

use crate::support::generate::Dice;
use crate::support::languages::{self, Pair};

fn rule(dice: &mut Dice<'_>) -> String {
    languages::rule(dice).replace(r"\b", r"(?-u:\b)")
}

fn pattern(dice: &mut Dice<'_>) -> String {
    let atoms = ["", "é", r"\n", "(?i:k)", "(?m:^)", "(?mR:$)", "[a&&b]", r"[\]a-é]", r"\*"];
    let repeat = dice.pick(&["", "*", "+?", "?", "{2}"]);
    format!("{}(?:{}){repeat}{}", dice.pick(&atoms), rule(dice), dice.pick(&atoms))
}

pub fn check(script: &[u8]) {
    let dice = &mut Dice::new(script, script.len() as u64);
    // Each construction has one choice, and the questions have five.
    match dice.roll(24) {
        0..17 => {
            let construction = dice.pick(&languages::CONSTRUCTIONS);
            languages::construction_agrees_with_brute_force(construction, &Pair::new(dice));
        }
        17..22 => languages::answers_agree_with_brute_force(Pair::new(dice)),
        22 => {
            let rules = [rule(dice), rule(dice)];
            _ = languages::pruning_agrees_with_the_plain_construction(&rules, dice.one_in(2));
        }
        _ => {
            let check = dice.pick(&languages::PATTERN_CHECKS);
            let pattern = pattern(dice);
            let samples = languages::samples(dice, &pattern);
            let samples: Vec<&str> = samples.iter().map(String::as_str).collect();
            _ = languages::pattern_passes(&[check], &pattern, &samples);
        }
    }
}
