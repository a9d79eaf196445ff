//! Thompson's construction: each part of a pattern gets one start and one end, joined by ε-moves.

use std::ops::Range;

use anyhow::Result;
use nregex::automata::{Automaton, Budget, Builder, StateId, Symbols};

use super::expression::{Expression, Node, Shape};
use crate::budget::{MOVES_PER_STATE, afford};
use crate::steps::Steps;

/// A step quotes this many characters of its part of the pattern.
const QUOTED_CHARS: usize = 60;

/// The columns of the result include `alphabet`, which is what `Σ` stands for.
pub fn thompson(
    expression: &Expression,
    alphabet: &[Symbols],
    budget: Budget,
    steps: &mut Steps,
) -> Result<Automaton> {
    let (text, builder) = (&*expression.text, Builder::new());
    let mut construction = Construction { text, alphabet, builder, budget, steps, moves: 0 };
    let whole = construction.part(&expression.root)?;
    let mut builder = construction.builder;
    alphabet.iter().for_each(|symbols| _ = builder.symbols(symbols.clone()));
    builder.start(whole.start).accept(whole.end);
    steps.say(|| format!("start in {}, and accept in {}", name(whole.start), name(whole.end)))?;
    Ok(builder.build())
}

/// No move leads into `start`, and none out of `end`.
#[derive(Clone, Copy)]
struct Fragment {
    start: StateId,
    end: StateId,
}

/// States are made in the order in which a drawing has them, from left to right.
struct Construction<'a> {
    text: &'a str,
    alphabet: &'a [Symbols],
    builder: Builder,
    budget: Budget,
    steps: &'a mut Steps,
    /// How many moves on symbols there are.
    moves: usize,
}

fn name(state: StateId) -> String {
    format!("q{}", state.index())
}

impl Construction<'_> {
    fn state(&mut self) -> Result<StateId> {
        let state = self.builder.state("");
        afford(1 + state.index().max(self.moves / MOVES_PER_STATE), self.budget)?;
        Ok(state)
    }

    fn part(&mut self, node: &Node) -> Result<Fragment> {
        let span = &node.span;
        match node.shape {
            Shape::Symbols(ref symbols) => self.symbols(span, std::slice::from_ref(symbols)),
            Shape::AnySymbol => self.symbols(span, self.alphabet),
            Shape::Sequence(ref items) => {
                let parts = items.iter().map(|item| self.part(item)).collect::<Result<Vec<_>>>()?;
                self.concatenation(span, &parts)
            }
            Shape::Union(ref branches) => self.union(branches),
            Shape::Repeat { ref body, min, max } => self.repeat(span, body, min, max),
        }
    }

    fn symbols(&mut self, span: &Range<usize>, labels: &[Symbols]) -> Result<Fragment> {
        let (start, end) = (self.state()?, self.state()?);
        labels.iter().for_each(|label| _ = self.builder.edge(start, label.clone(), end));
        self.moves += labels.len();
        let moves = if labels.iter().all(Symbols::is_empty) { "no move" } else { "a move" };
        let part = &self.text[span.clone()];
        self.steps.say(|| {
            format!("{part:.QUOTED_CHARS$}: {moves} from {} to {}", name(start), name(end))
        })?;
        Ok(Fragment { start, end })
    }

    fn concatenation(&mut self, span: &Range<usize>, parts: &[Fragment]) -> Result<Fragment> {
        match parts {
            [] => {
                let (start, end) = (self.state()?, self.state()?);
                self.join(span, "the empty word", Fragment { start, end }, &[(start, end)])
            }
            [only] => Ok(*only),
            [first, .., last] => {
                let moves: Vec<_> = parts.windows(2).map(|it| (it[0].end, it[1].start)).collect();
                self.join(
                    span,
                    "concatenation",
                    Fragment { start: first.start, end: last.end },
                    &moves,
                )
            }
        }
    }

    /// `a+b+c` is `(a+b)+c`.
    fn union(&mut self, branches: &[Node]) -> Result<Fragment> {
        let starts = branches[1..].iter().map(|_| self.state()).collect::<Result<Vec<_>>>()?;
        let mut left = self.part(&branches[0])?;
        for (branch, start) in branches[1..].iter().zip(starts.into_iter().rev()) {
            let (right, end) = (self.part(branch)?, self.state()?);
            let moves =
                [(start, left.start), (start, right.start), (left.end, end), (right.end, end)];
            let span = branches[0].span.start..branch.span.end;
            left = self.join(&span, "union", Fragment { start, end }, &moves)?;
        }
        Ok(left)
    }

    /// A count is a row of copies, of which the last may loop and those past `min` may be skipped.
    fn repeat(
        &mut self,
        span: &Range<usize>,
        body: &Node,
        min: u32,
        max: Option<u32>,
    ) -> Result<Fragment> {
        let copies = max.unwrap_or(min.max(1));
        let mut parts = Vec::new();
        for copy in 1..=copies {
            let (may_skip, may_loop) = (copy > min, copy == copies && max.is_none());
            let rule = match (may_skip, may_loop) {
                (true, true) => "star",
                (false, true) => "one or more",
                (true, false) => "one or none",
                (false, false) => {
                    parts.push(self.part(body)?);
                    continue;
                }
            };
            let (start, inside, end) = (self.state()?, self.part(body)?, self.state()?);
            let mut moves = vec![(start, inside.start), (inside.end, end)];
            moves.extend(may_skip.then_some((start, end)));
            moves.extend(may_loop.then_some((inside.end, inside.start)));
            parts.push(self.join(span, rule, Fragment { start, end }, &moves)?);
        }
        self.concatenation(span, &parts)
    }

    /// Adds the ε-moves that make `whole`.
    fn join(
        &mut self,
        span: &Range<usize>,
        rule: &str,
        whole: Fragment,
        moves: &[(StateId, StateId)],
    ) -> Result<Fragment> {
        moves.iter().for_each(|&(from, to)| _ = self.builder.epsilon(from, to));
        let part = if span.is_empty() { "ε" } else { &self.text[span.clone()] };
        self.steps.say(|| {
            let moves: Vec<String> =
                moves.iter().map(|&(from, to)| format!("{}→{}", name(from), name(to))).collect();
            let (start, end) = (name(whole.start), name(whole.end));
            format!(
                "{part:.QUOTED_CHARS$}: {rule}, from {start} to {end}, with ε on {}",
                moves.join(" ")
            )
        })?;
        Ok(whole)
    }
}
