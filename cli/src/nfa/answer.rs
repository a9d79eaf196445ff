//! Puts the answers to questions in words. Each function says whether its answer is yes.

use std::io::Write;
use std::iter::once;

use anyhow::Result;
use nregex::automata::{Automaton, Budget, Step, Symbols};

/// A tree is indented this deep at most, and deeper nodes give their depth in figures.
const DEEPEST_INDENT: usize = 100;
/// A longer set of states pushes its own row of a trace along.
const WIDEST_CELL: usize = 48;

/// A word in quotes, with only `"`, `\` and what cannot be seen escaped.
pub fn quote(word: &str) -> String {
    format!("{word:?}")
}

fn say(yes: bool, reason: &str, out: &mut dyn Write) -> Result<bool> {
    writeln!(out, "{}: {reason}", if yes { "yes" } else { "no" })?;
    Ok(yes)
}

/// The operands of a question about two automata.
pub struct Comparison {
    pub automata: [Automaton; 2],
    /// Whether a witness is run through both.
    pub is_traced: bool,
    pub budget: Budget,
}

impl Comparison {
    pub fn equal(&self, out: &mut dyn Write) -> Result<bool> {
        let [a, b] = &self.automata;
        let Some(word) = a.distinguishing_word(b, self.budget)? else {
            return say(true, "they accept the same words", out);
        };
        let claim =
            if a.accepts(&word) { "only the first accepts" } else { "only the second accepts" };
        self.prove(false, claim, &word, out)
    }

    pub fn subset(&self, out: &mut dyn Write) -> Result<bool> {
        let [a, b] = &self.automata;
        match a.word_not_in(b, self.budget)? {
            None => say(true, "the second accepts every word of the first", out),
            Some(word) => self.prove(false, "only the first accepts", &word, out),
        }
    }

    pub fn overlap(&self, out: &mut dyn Write) -> Result<bool> {
        let [a, b] = &self.automata;
        match a.common_word(b, self.budget)? {
            Some(word) => self.prove(true, "both accept", &word, out),
            None => say(false, "they have no word in common", out),
        }
    }

    fn prove(&self, yes: bool, claim: &str, word: &str, out: &mut dyn Write) -> Result<bool> {
        say(yes, &format!("{claim} {}", quote(word)), out)?;
        if self.is_traced {
            let column = |heading: &str, a: &Automaton| -> Vec<String> {
                let sets = a.state_sets(word).map(|states| a.show_set(states));
                once(heading.into()).chain(sets).chain([verdict(a.accepts(word)).into()]).collect()
            };
            let (first, second) =
                (column("first", &self.automata[0]), column("second", &self.automata[1]));
            let width =
                first.iter().map(|cell| cell.chars().count()).max().unwrap_or(0).min(WIDEST_CELL);
            let labels = once(String::new()).chain(labels(word)).chain([String::new()]);
            for (label, (first, second)) in labels.zip(first.iter().zip(&second)) {
                writeln!(out, "{label:<6} {first:<width$}  {second}")?;
            }
        }
        Ok(yes)
    }
}

/// What stands before each set of states in a run on `word`.
fn labels(word: &str) -> impl Iterator<Item = String> {
    once("start".into()).chain(word.chars().map(|symbol| Symbols::from(symbol).to_string()))
}

fn verdict(is_accepted: bool) -> &'static str {
    if is_accepted { "accepted" } else { "rejected" }
}

pub fn empty(a: &Automaton, budget: Budget, out: &mut dyn Write) -> Result<bool> {
    match a.shortest_word(budget)? {
        None => say(true, "it accepts no word", out),
        Some(word) => say(false, &format!("it accepts {}", quote(&word)), out),
    }
}

pub fn finite(a: &Automaton, budget: Budget, out: &mut dyn Write) -> Result<bool> {
    let Some(found) = a.shortest_loop(budget)? else {
        return say(true, "it accepts finitely many words", out);
    };
    let parts = [("", &found.before), ("any number of ", &found.repeated), ("", &found.after)];
    let parts: Vec<_> = parts
        .iter()
        .filter(|part| !part.1.is_empty())
        .map(|(how, word)| format!("{how}{}", quote(word)))
        .collect();
    say(false, &format!("it accepts {}", parts.join(", then ")), out)
}

pub fn examples(a: &Automaton, limit: usize, budget: Budget, out: &mut dyn Write) -> Result<bool> {
    let words = a.examples(limit.max(1), budget)?;
    words.iter().take(limit).try_for_each(|word| writeln!(out, "{}", quote(word)))?;
    Ok(!words.is_empty())
}

/// What to print of a run besides its sets of states.
pub struct Extras {
    pub path: bool,
    pub tree: bool,
}

pub fn run(
    a: &Automaton,
    word: &str,
    extras: Extras,
    budget: Budget,
    out: &mut dyn Write,
) -> Result<bool> {
    let symbol = |symbol: char| Symbols::from(symbol).to_string();
    let step = |step: &Step| {
        format!("-{}-> {}", step.symbol.map_or("ε".into(), symbol), a.show(step.state))
    };
    for (label, states) in labels(word).zip(a.state_sets(word)) {
        writeln!(out, "{label:<6} {}", a.show_set(states))?;
    }
    if extras.path {
        let path = a.accepting_path(word, budget)?.map(|path| {
            path[1..].iter().fold(a.show(path[0].state), |line, next| line + " " + &step(next))
        });
        writeln!(out, "path:  {}", path.as_deref().unwrap_or("none"))?;
    }
    if extras.tree {
        let (tree, len) = (a.computation_tree(word, budget)?, word.chars().count());
        writeln!(out, "tree:")?;
        for (index, branch) in tree.iter().enumerate() {
            let is_leaf = tree.get(index + 1).is_none_or(|next| next.depth <= branch.depth);
            let fate = match branch.read == len {
                true if a.is_accepting(branch.step.state) => "  (accepts)",
                true if is_leaf => "  (rejects)",
                false if is_leaf => "  (stuck)",
                _ => "",
            };
            let node =
                if branch.depth == 0 { a.show(branch.step.state) } else { step(&branch.step) };
            let depth = if branch.depth > DEEPEST_INDENT {
                format!("[{}] ", branch.depth)
            } else {
                String::new()
            };
            writeln!(
                out,
                "  {}{depth}{node}{fate}",
                "│ ".repeat(branch.depth.min(DEEPEST_INDENT))
            )?;
        }
    }
    let accepted = a.accepts(word);
    writeln!(out, "{}", verdict(accepted))?;
    Ok(accepted)
}
