//! The commands that make an automaton, in the usual form or the textbook's, and print it.

use std::io::{self, Write};

use anyhow::Result;
use nregex::automata::{Automaton, Budget};

use crate::args::{Construction, Format, One, Two};
use crate::operand::Operands;
use crate::steps::Steps;
use crate::textbook::{self, Dfa, NO_STATE};
use crate::{draw, jff};

pub fn run(construction: &Construction, operands: &Operands, out: &mut dyn Write) -> Result<()> {
    let (format, wants_steps) = construction.output();
    let (budget, is_textbook) = (operands.budget(), operands.is_textbook());
    let mut maker = Maker { operands, budget, is_textbook, steps: Steps::new(wants_steps, budget) };
    let automaton = maker.make(construction)?;
    for line in maker.steps.lines() {
        match format {
            Format::Table => writeln!(out, "# {line}")?,
            _ => writeln!(io::stderr(), "{line}")?,
        }
    }
    match format {
        Format::Table => out.write_all(automaton.to_table(budget)?.as_bytes())?,
        Format::Dot => draw::dot(&automaton, out)?,
        Format::Mermaid => draw::mermaid(&automaton, out)?,
        Format::Svg => draw::svg(&automaton, out)?,
        Format::Jff => jff::write(&automaton, out)?,
    }
    Ok(())
}

/// What a product is for.
#[derive(Clone, Copy)]
enum Operation {
    Union,
    Intersection,
    Difference,
}

struct Maker<'a> {
    operands: &'a Operands,
    budget: Budget,
    is_textbook: bool,
    steps: Steps,
}

impl Maker<'_> {
    fn make(&mut self, construction: &Construction) -> Result<Automaton> {
        let (operands, budget) = (self.operands, self.budget);
        let read = |one: &One| operands.read(&one.a);
        let both = |two: &Two| operands.read_both(&two.one.a, &two.b);
        Ok(match construction {
            Construction::Show { one, .. } => operands.read_with_steps(&one.a, &mut self.steps)?,
            Construction::RemoveEpsilon { one, .. } => self.remove_epsilon(&read(one)?)?,
            Construction::SingleStart(one) if self.is_textbook => {
                textbook::single_start(&read(one)?, budget)?
            }
            Construction::SingleStart(one) => read(one)?.single_start(),
            Construction::Determinize { one, .. } => self.determinize(&read(one)?)?,
            Construction::Minimize { one, .. } => self.minimize(&read(one)?)?,
            Construction::Complement(one) if self.is_textbook => {
                let a = read(one)?;
                Dfa::of(&a, &a.columns(budget)?, budget)?.complement().to_automaton()
            }
            Construction::Complement(one) => read(one)?.complement(budget)?,
            Construction::Star(one) => read(one)?.star(),
            Construction::Reverse(one) => read(one)?.reverse(),
            Construction::Substrings(one) => read(one)?.substrings(),
            Construction::Supersequences(one) => read(one)?.supersequences(),
            Construction::LeftHalf(one) => read(one)?.left_half(budget)?,
            Construction::Union(it) => self.product(&both(&it.two)?, Operation::Union)?,
            Construction::Intersect(it) => {
                self.product(&both(&it.two)?, Operation::Intersection)?
            }
            Construction::Minus(it) => self.product(&both(&it.two)?, Operation::Difference)?,
            Construction::Concat(two) => both(two).map(|[a, b]| a.concat(&b))?,
        })
    }

    fn remove_epsilon(&mut self, a: &Automaton) -> Result<Automaton> {
        let result = match self.is_textbook {
            true => textbook::remove_epsilon(a, self.budget)?,
            false => a.remove_epsilon(self.budget)?,
        };
        if self.steps.are_wanted() {
            self.steps.closures(a, &result)?;
        }
        Ok(result)
    }

    fn determinize(&mut self, a: &Automaton) -> Result<Automaton> {
        if self.steps.are_wanted() {
            let work = a.explain_determinize(self.budget)?;
            self.steps.say(|| work)?;
        }
        let subsets = a.determinize(self.budget)?;
        if !self.is_textbook {
            return Ok(subsets);
        }
        let complete = Dfa::of(&subsets, &a.columns(self.budget)?, self.budget)?;
        if complete.rows.len() > subsets.states().len() {
            self.steps.say(|| format!("every other move goes to {NO_STATE}"))?;
        }
        Ok(complete.to_automaton())
    }

    fn minimize(&mut self, a: &Automaton) -> Result<Automaton> {
        if self.steps.are_wanted() {
            self.steps.refinement(a, self.is_textbook)?;
        }
        Ok(match self.is_textbook {
            true => Dfa::minimal(a, &a.columns(self.budget)?, self.budget)?.to_automaton(),
            false => a.minimize(self.budget)?,
        })
    }

    fn product(&mut self, [a, b]: &[Automaton; 2], operation: Operation) -> Result<Automaton> {
        let budget = self.budget;
        let (rule, accepts): (&str, fn(bool, bool) -> bool) = match operation {
            Operation::Union => ("either part does", |a, b| a || b),
            Operation::Intersection => ("both parts do", |a, b| a && b),
            Operation::Difference => ("only its first part does", |a, b| a && !b),
        };
        let product = match operation {
            _ if self.is_textbook => {
                let columns = a.union(b).columns(budget)?;
                let (a, b) = (Dfa::of(a, &columns, budget)?, Dfa::of(b, &columns, budget)?);
                a.product(&b, accepts, budget)?.to_automaton()
            }
            Operation::Union => {
                self.steps
                    .say(|| "the two stand side by side; --textbook makes their product".into())?;
                return Ok(a.union(b));
            }
            Operation::Intersection => a.intersection(b, budget)?,
            Operation::Difference => a.difference(b, budget)?,
        };
        if self.steps.are_wanted() {
            if !self.is_textbook {
                self.steps.say(|| "pairs from which no word is accepted are left out".into())?;
            }
            if self.is_textbook || product.states().any(|state| product.is_accepting(state)) {
                self.steps.pairs(&product, rule)?;
            } else {
                self.steps.say(|| "that is all of them".into())?;
            }
        }
        Ok(product)
    }
}
