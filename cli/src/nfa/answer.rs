//! Puts the answers to questions in words. Each function says whether its answer is yes.

use std::io::Write;

use anyhow::Result;
use nregex::automata::{Automaton, Budget, Step, Symbols};

/// A tree is indented this deep at most, and deeper nodes give their depth in figures.
const DEEPEST_INDENT: usize = 100;

/// A word in quotes, with only `"`, `\` and what cannot be seen escaped.
pub fn quote(word: &str) -> String {
    format!("{word:?}")
}

fn say(yes: bool, reason: &str, out: &mut dyn Write) -> Result<bool> {
    writeln!(out, "{}: {reason}", if yes { "yes" } else { "no" })?;
    Ok(yes)
}

pub fn equal([a, b]: &[Automaton; 2], budget: Budget, out: &mut dyn Write) -> Result<bool> {
    let Some(word) = a.distinguishing_word(b, budget)? else {
        return say(true, "they accept the same words", out);
    };
    let which = if a.accepts(&word) { "first" } else { "second" };
    say(false, &format!("only the {which} accepts {}", quote(&word)), out)
}

pub fn subset([a, b]: &[Automaton; 2], budget: Budget, out: &mut dyn Write) -> Result<bool> {
    match a.word_not_in(b, budget)? {
        None => say(true, "the second accepts every word of the first", out),
        Some(word) => say(false, &format!("only the first accepts {}", quote(&word)), out),
    }
}

pub fn overlap([a, b]: &[Automaton; 2], budget: Budget, out: &mut dyn Write) -> Result<bool> {
    match a.common_word(b, budget)? {
        Some(word) => say(true, &format!("both accept {}", quote(&word)), out),
        None => say(false, "they have no word in common", out),
    }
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
    for (label, states) in
        std::iter::once("start".into()).chain(word.chars().map(symbol)).zip(a.state_sets(word))
    {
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
    writeln!(out, "{}", if accepted { "accepted" } else { "rejected" })?;
    Ok(accepted)
}
