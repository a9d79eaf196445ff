//! Checks a list of rules in which the first that matches a whole text wins.

use std::io::Write;
use std::path::Path;

use anyhow::{Context, Result};
use nregex::automata::{Automaton, Budget, Error};

use crate::answer::quote;
use crate::operand::{Operands, name};

/// A pattern's line, and its automaton.
type Rule = (usize, Automaton);

/// Says whether the rules are free of faults.
pub fn check(
    path: &Path,
    operands: &Operands,
    budget: Budget,
    out: &mut dyn Write,
) -> Result<bool> {
    let path = path.to_str().and_then(|path| path.strip_prefix('@')).map_or(path, Path::new);
    let (text, file) = (operands.text(path)?, name(path));
    // `#[0-9a-f]+` is a pattern, so a comment needs a space after its sign.
    let lines = (1..)
        .zip(text.lines())
        .filter(|(_, text)| !text.trim().is_empty() && !text.starts_with("# "));
    let rules = lines.map(|(line, pattern)| {
        Ok((line, operands.pattern(pattern).with_context(|| format!("{file}:{line}"))?))
    });
    let (rules, mut is_clean) = (rules.collect::<Result<Vec<Rule>>>()?, true);
    for (index, (line, rule)) in rules.iter().enumerate() {
        for fault in
            faults(rule, &rules[..index], budget).with_context(|| format!("{file}:{line}"))?
        {
            writeln!(out, "{file}:{line}: {fault}")?;
            is_clean = false;
        }
    }
    Ok(is_clean)
}

fn faults(rule: &Automaton, earlier: &[Rule], budget: Budget) -> Result<Vec<String>, Error> {
    let Some(example) = rule.shortest_word(budget)? else {
        return Ok(vec!["matches nothing".into()]);
    };
    let mut rivals = Vec::new();
    for (line, other) in earlier {
        rivals.extend(rule.common_word(other, budget)?.map(|word| (line, other, word)));
    }
    let mut cover = None;
    for (line, other, _) in &rivals {
        if rule.word_not_in(other, budget)?.is_none() {
            if other.word_not_in(rule, budget)?.is_none() {
                return Ok(vec![format!(
                    "duplicate of line {line}: both match {}",
                    quote(&example)
                )]);
            }
            cover.get_or_insert(format!("line {line}"));
        }
    }
    if cover.is_none()
        && rivals.len() > 1
        && rule
            .word_not_in(&union(&rivals.iter().map(|rival| rival.1).collect::<Vec<_>>()), budget)?
            .is_none()
    {
        let lines: Vec<String> = rivals.iter().map(|rival| rival.0.to_string()).collect();
        cover = Some(format!("lines {}", lines.join(", ")));
    }
    Ok(match cover {
        Some(cover) => {
            vec![format!("shadowed by {cover}: it never wins, not even on {}", quote(&example))]
        }
        None => rivals
            .iter()
            .map(|(line, _, word)| format!("overlaps line {line}: both match {}", quote(word)))
            .collect(),
    })
}

/// Joined by halves, so that no state is copied more than a few times.
fn union(automata: &[&Automaton]) -> Automaton {
    match automata.split_at(automata.len() / 2) {
        ([], rest) => rest[0].clone(),
        (first, second) => union(first).union(&union(second)),
    }
}
