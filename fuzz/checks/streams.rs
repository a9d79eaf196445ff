//! Text cut at arbitrary places, against one search of all of it.

use crate::support::generate::{Dice, Encoding};
use crate::support::streams;

pub fn check(script: &[u8]) {
    let dice = &mut Dice::new(script, script.len() as u64);
    let case = super::case(dice, Encoding::Any, 2);
    let _ = streams::streams_agree_with_slices(&case, dice);
}
