//! Makes the automaton that JFLAP would run for a file.

use std::collections::HashMap;

use anyhow::{Context, Result, bail, ensure};
use nregex::automata::{Automaton, Budget, Builder, StateId, Symbols};

use super::document::{Document, Kind, State, Transition};
use crate::budget::afford;
use crate::steps::Steps;
use crate::textbook::{Expression, thompson};
use crate::{line_of, notes};

/// `name` is the file's, for notes.
pub fn read(text: &str, name: &str, budget: Budget) -> Result<Automaton> {
    let document = Document::parse(text, budget)?;
    match document.kind {
        Some(Kind::Automaton) => automaton(&document, text, name, budget),
        Some(Kind::Expression) => expression(&document.expression, budget),
        None => bail!("there is no <type> in a <structure>, so this is not a JFLAP file"),
    }
}

/// JFLAP's only operators are `+`, `*` and parentheses, and `!` is its empty word.
fn expression(text: &str, budget: Budget) -> Result<Automaton> {
    let respelled = |c: char| match c {
        '!' => "ε".to_string(),
        _ if "+*()λεø∅".contains(c) || c.is_ascii_alphanumeric() => c.to_string(),
        _ => format!("\\{c}"),
    };
    let (expression, _) =
        Expression::from_textbook(&text.chars().map(respelled).collect::<String>())?;
    thompson(&expression, &[], budget, &mut Steps::new(false, budget))
}

fn automaton(document: &Document, text: &str, name: &str, budget: Budget) -> Result<Automaton> {
    let line = |offset: usize| format!("line {}", line_of(text, offset));
    let mut assembly = Assembly {
        builder: Builder::new(),
        states: HashMap::new(),
        symbols: HashMap::new(),
        is_version_8: document.is_version_8,
        budget,
    };
    for state in &document.states {
        assembly.declare(state).with_context(|| line(state.offset))?;
    }
    ensure!(!document.starts.is_empty(), "no state is marked <initial/>");
    for id in &document.starts {
        assembly.builder.start(assembly.state(id)?);
    }
    for id in &document.finals {
        assembly.builder.accept(assembly.state(id)?);
    }
    for transition in &document.transitions {
        assembly.connect(transition).with_context(|| line(transition.offset))?;
    }

    let mut labels =
        document.transitions.iter().filter_map(|it| Some((it.offset, it.read.as_deref()?)));
    if let Some((offset, label)) = labels.find(|it| looks_like_a_choice(it.1)) {
        notes::say(&format!(
            "{name}: {}: `{label:.60}` is read as one string of {} symbols; give each symbol a move of its own",
            line(offset),
            label.chars().count()
        ));
    }
    Ok(assembly.builder.build())
}

/// `[0-9]`, which JFLAP 7.1 reads as any one symbol of the range.
fn range(label: &str) -> Option<Symbols> {
    match label.chars().collect::<Vec<_>>()[..] {
        ['[', first, '-', last, ']'] => Some((first..=last).into()),
        _ => None,
    }
}

/// Such as `0,1`, `a|b` or `[abc]`.
fn looks_like_a_choice(label: &str) -> bool {
    range(label).is_none() && nregex::regex!(r".[,;|+∪].|^\[.+\]$").is_match(label)
}

struct Assembly<'a> {
    builder: Builder,
    states: HashMap<&'a str, StateId>,
    /// So that the moves on a symbol share their label.
    symbols: HashMap<char, Symbols>,
    is_version_8: bool,
    budget: Budget,
}

impl<'a> Assembly<'a> {
    fn declare(&mut self, state: &'a State) -> Result<()> {
        let id = state.id.as_deref().context("the state has no id")?.trim();
        let new = self.builder.state(state.name.clone().unwrap_or_else(|| format!("q{id}")));
        ensure!(self.states.insert(id, new).is_none(), "two states have the id {id:?}");
        Ok(())
    }

    fn state(&self, id: &str) -> Result<StateId> {
        let id = id.trim();
        self.states.get(id).copied().with_context(|| format!("no state has the id {id:?}"))
    }

    fn connect(&mut self, transition: &Transition) -> Result<()> {
        let mut from =
            self.state(transition.from.as_deref().context("the transition has no <from>")?)?;
        let to = self.state(transition.to.as_deref().context("the transition has no <to>")?)?;
        let label = transition.read.as_deref().unwrap_or("");
        if let Some(range) = range(label) {
            self.builder.edge(from, range, to);
            return Ok(());
        }
        let mut string: Vec<char> = label.chars().collect();
        if self.is_version_8 {
            // It may part symbols with spaces, and spell out the empty word.
            string.retain(|&symbol| !symbol.is_whitespace() && !"λε".contains(symbol));
        }
        if string.is_empty() {
            self.builder.epsilon(from, to);
        }
        // A string is read through a new state between each two of its symbols.
        for (at, &symbol) in string.iter().enumerate() {
            let next = if at + 1 == string.len() { to } else { self.builder.state("") };
            afford(next.index() + 1, self.budget)?;
            let label = self.symbols.entry(symbol).or_insert_with(|| symbol.into());
            self.builder.edge(from, label.clone(), next);
            from = next;
        }
        Ok(())
    }
}
