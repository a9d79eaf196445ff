//! The language of an automaton, up to words of a few symbols, found with nothing but its edges.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use nregex::automata::{Automaton, StateId};

/// A word character, one beyond ASCII, and a line end.
pub const SYMBOLS: [char; 3] = ['a', 'é', '\n'];
pub const LONGEST: usize = 4;

pub type Language = BTreeSet<&'static str>;

/// Shortest first. So word `n` and symbol `s` give word `3n + 1 + s`, as in a heap.
static WORDS: LazyLock<Vec<String>> = LazyLock::new(|| {
    let mut words = vec![String::new()];
    for shorter in 0..count_up_to(LONGEST - 1) {
        words.extend(SYMBOLS.map(|symbol| format!("{}{symbol}", words[shorter])));
    }
    words
});

fn count_up_to(longest: usize) -> usize {
    (0..=longest).map(|len| SYMBOLS.len().pow(len as u32)).sum()
}

/// The words over [`SYMBOLS`] of up to `longest` symbols, shortest first.
pub fn words<'w>(longest: usize) -> impl Iterator<Item = &'w str> {
    WORDS[..count_up_to(longest)].iter().map(String::as_str)
}

pub fn those(holds: impl Fn(&str) -> bool) -> Language {
    words(LONGEST).filter(|word| holds(word)).collect()
}

/// A set of states that is closed under ε-edges.
#[derive(Clone)]
pub struct States<'a> {
    automaton: &'a Automaton,
    members: Vec<StateId>,
}

impl<'a> States<'a> {
    pub fn at_start(automaton: &'a Automaton) -> States<'a> {
        States::closure(
            automaton,
            automaton.states().filter(|&it| automaton.is_start(it)).collect(),
        )
    }

    fn closure(automaton: &'a Automaton, mut pending: Vec<StateId>) -> States<'a> {
        let mut members = Vec::new();
        while let Some(state) = pending.pop() {
            if !members.contains(&state) {
                members.push(state);
                pending.extend(
                    automaton.edges(state).filter(|edge| edge.0.is_none()).map(|edge| edge.1),
                );
            }
        }
        States { automaton, members }
    }

    /// The states after `symbol`, or with `None` after any symbol.
    fn after(&self, symbol: Option<char>) -> States<'a> {
        let edges = self.members.iter().flat_map(|&state| self.automaton.edges(state));
        let taken = edges.filter(|(label, _)| {
            label.is_some_and(|label| symbol.is_none_or(|symbol| label.contains(symbol)))
        });
        States::closure(self.automaton, taken.map(|edge| edge.1).collect())
    }

    pub fn after_word(self, word: &str) -> States<'a> {
        word.chars().fold(self, |states, symbol| states.after(Some(symbol)))
    }

    /// The states after `count` symbols of any kind.
    pub fn after_any(self, count: usize) -> States<'a> {
        (0..count).fold(self, |states, _| states.after(None))
    }

    /// The states after any word at all.
    pub fn reachable(self) -> States<'a> {
        let mut members = self.members;
        let mut followed = 0;
        while let Some(&state) = members.get(followed) {
            for (_, target) in self.automaton.edges(state) {
                if !members.contains(&target) {
                    members.push(target);
                }
            }
            followed += 1;
        }
        States { members, ..self }
    }

    pub fn accept(&self) -> bool {
        self.members.iter().any(|&state| self.automaton.is_accepting(state))
    }
}

pub fn accepts(automaton: &Automaton, word: &str) -> bool {
    States::at_start(automaton).after_word(word).accept()
}

pub fn language(automaton: &Automaton) -> Language {
    // The states after each word, in the order of `WORDS`.
    let mut reached = vec![States::at_start(automaton)];
    for shorter in 0..count_up_to(LONGEST - 1) {
        reached.extend(SYMBOLS.map(|symbol| reached[shorter].after(Some(symbol))));
    }
    words(LONGEST)
        .zip(reached)
        .filter(|(_, states)| states.accept())
        .map(|(word, _)| word)
        .collect()
}
