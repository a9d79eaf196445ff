//! Patterns of a few short branches on texts of a few characters, through every way to iterate,
//! against the backtracker. Each input is cheap, so the fuzzer tries very many.

use crate::support::backtrack::Tree;
use crate::support::compare::settings;
use crate::support::generate::Dice;
use crate::support::iteration::Iterations;

fn item(dice: &mut Dice<'_>) -> Tree {
    // Unicode's `\b` would take longer to compile than all the rest of a run.
    let common = ["a", "-", ".", ".", r"(?-u:\b)"];
    let rare = ["b", "é", "", "^", "$"];
    let atoms = if dice.one_in(6) { rare } else { common };
    let atom = Tree::Atom(dice.pick(&atoms));
    match dice.roll(12) {
        10 => Tree::Repeat(atom.into(), dice.pick(&["*", "+", "?", "*?", "??"])),
        11 => Tree::Group(atom.into()),
        _ => atom,
    }
}

pub fn check(script: &[u8]) {
    let dice = &mut Dice::new(script, script.len() as u64);
    let setting = dice.pick(&settings());
    let symbols = ["a", "-", "a", "-", "a", "-", "a", "-", "b", "é"];
    let text: String = (0..dice.roll(8)).map(|_| dice.pick(&symbols)).collect();
    let branches = 0..=dice.roll(5);
    let branch = |_| Tree::sequence((0..dice.pick(&[1, 1, 2, 3])).map(|_| item(dice)));
    Iterations::new(&Tree::choice(branches.map(branch)), setting).agree_on(&text);
}
