//! The kinds of generated input that properties take.

use nregex::Dialect;

use crate::shrinking::Grammar;
use crate::support::generate::{self, Dice, Encoding};
use crate::support::generate_dialects;
use crate::support::languages::{self, Pair};

/// Up to `MOST` patterns in the default dialect, and texts that need not be UTF-8.
#[derive(Clone)]
pub struct OnBytes<const MOST: usize>;

impl<const MOST: usize> Grammar for OnBytes<MOST> {
    type Patterns = Vec<String>;

    fn patterns(dice: &mut Dice<'_>) -> Vec<String> {
        generate::patterns(dice, Encoding::Any, MOST)
    }

    fn texts(dice: &mut Dice<'_>, patterns: &Vec<String>) -> Vec<Vec<u8>> {
        generate::texts(dice, patterns, Encoding::Any)
    }
}

/// One pattern in the default dialect, and texts that are UTF-8.
#[derive(Clone)]
pub struct OnStrings;

impl Grammar for OnStrings {
    type Patterns = Vec<String>;

    fn patterns(dice: &mut Dice<'_>) -> Vec<String> {
        generate::patterns(dice, Encoding::Utf8, 1)
    }

    fn texts(dice: &mut Dice<'_>, patterns: &Vec<String>) -> Vec<Vec<u8>> {
        generate::texts(dice, patterns, Encoding::Utf8)
    }
}

/// A dialect as the parameter of a type, which an enum cannot be.
pub const PCRE: bool = true;
pub const ONIGURUMA: bool = false;

pub fn dialect(is_pcre: bool) -> Dialect {
    if is_pcre { Dialect::Pcre } else { Dialect::Oniguruma }
}

/// Up to `MOST` patterns with look-around and its kin, and texts that are UTF-8.
#[derive(Clone)]
pub struct LookAround<const IS_PCRE: bool, const MOST: usize>;

impl<const IS_PCRE: bool, const MOST: usize> Grammar for LookAround<IS_PCRE, MOST> {
    type Patterns = Vec<String>;

    fn patterns(dice: &mut Dice<'_>) -> Vec<String> {
        (0..=dice.roll(MOST)).map(|_| generate_dialects::pattern(dice, dialect(IS_PCRE))).collect()
    }

    fn texts(dice: &mut Dice<'_>, _: &Vec<String>) -> Vec<Vec<u8>> {
        (0..5).map(|_| generate_dialects::text(dice).into_bytes()).collect()
    }
}

#[derive(Clone)]
pub struct TwoAutomata;

impl Grammar for TwoAutomata {
    type Patterns = Pair;

    fn patterns(dice: &mut Dice<'_>) -> Pair {
        Pair::new(dice)
    }
}

#[derive(Clone)]
pub struct TwoRules;

impl Grammar for TwoRules {
    type Patterns = [String; 2];

    fn patterns(dice: &mut Dice<'_>) -> [String; 2] {
        [languages::rule(dice), languages::rule(dice)]
    }
}

/// One pattern in the default dialect, and words short enough to run through an automaton's edges.
#[derive(Clone)]
pub struct OnWords;

impl Grammar for OnWords {
    type Patterns = String;

    fn patterns(dice: &mut Dice<'_>) -> String {
        generate::pattern(dice, Encoding::Utf8)
    }

    fn texts(dice: &mut Dice<'_>, pattern: &String) -> Vec<Vec<u8>> {
        languages::samples(dice, pattern).into_iter().map(String::into_bytes).collect()
    }
}
