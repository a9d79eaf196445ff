//! Reads operands: patterns in either notation, tables and JFLAP files.

use std::collections::BTreeSet;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use nregex::automata::{Automaton, Budget, Symbols};
use nregex::{Dialect, Regex, RegexBuilder, regex};

use crate::args::Reading;
use crate::graph::labels;
use crate::steps::Steps;
use crate::textbook::{self, EMPTY_WORD, Expression};
use crate::{jff, notes, source};

pub struct Operands {
    alphabet: Option<Vec<Symbols>>,
    budget: Budget,
    dialect: Dialect,
    is_search: bool,
    is_textbook: bool,
}

/// An operand that has been read. An expression must wait for the others, which may add to `Σ`.
enum Operand {
    Automaton(Automaton),
    Expression(Expression),
}

impl Operands {
    pub fn new(reading: &Reading) -> Result<Operands> {
        Ok(Operands {
            alphabet: reading.alphabet.as_deref().map(columns).transpose().context("--alphabet")?,
            budget: Budget::states(reading.budget),
            dialect: reading.dialect.map_or(Dialect::Rust, Dialect::from),
            is_search: reading.search,
            is_textbook: reading.textbook,
        })
    }

    pub fn budget(&self) -> Budget {
        self.budget
    }

    pub fn is_textbook(&self) -> bool {
        self.is_textbook
    }

    pub fn read(&self, operand: &str) -> Result<Automaton> {
        self.read_with_steps(operand, &mut self.no_steps())
    }

    /// If steps are wanted, a pattern in either notation goes through Thompson's construction.
    pub fn read_with_steps(&self, text: &str, steps: &mut Steps) -> Result<Automaton> {
        let mut operand = self.parse(text)?;
        if steps.are_wanted() && !self.is_textbook && !text.starts_with('@') {
            let is_plain = !self.is_search && self.dialect == Dialect::Rust;
            ensure!(is_plain, "`show --steps` cannot be used with --search or --dialect");
            operand = Operand::Expression(Expression::from_pattern(text).context("--steps")?);
        }
        let alphabet = self.sigma(&[&operand], "")?;
        self.build(operand, &alphabet, steps)
    }

    pub fn read_both(&self, a: &str, b: &str) -> Result<[Automaton; 2]> {
        let (a, b) = (self.parse(a)?, self.parse(b)?);
        let (alphabet, steps) = (self.sigma(&[&a, &b], "")?, &mut self.no_steps());
        Ok([self.build(a, &alphabet, steps)?, self.build(b, &alphabet, steps)?])
    }

    /// Also reads a word to run it on.
    pub fn read_with_word<'w>(&self, operand: &str, word: &'w str) -> Result<(Automaton, &'w str)> {
        let is_epsilon = word.parse::<char>().is_ok_and(|sign| EMPTY_WORD.contains(sign));
        if is_epsilon && !self.is_textbook {
            notes::say(&format!("{word} is a letter here; with --textbook it is the empty word"));
        }
        if self.is_textbook && word.contains(' ') {
            notes::say("a space in the word is a symbol like any other");
        }
        let word = if is_epsilon && self.is_textbook { "" } else { word };
        let operand = self.parse(operand)?;
        let alphabet = self.sigma(&[&operand], word)?;
        Ok((self.build(operand, &alphabet, &mut self.no_steps())?, word))
    }

    /// A line of a list of rules, which stands at `place`.
    pub fn rule(&self, pattern: &str, place: &str) -> Result<Automaton> {
        let operand = self.pattern(pattern, place)?;
        let needs_alphabet = matches!(&operand, Operand::Expression(it) if it.names_the_alphabet());
        ensure!(self.alphabet.is_some() || !needs_alphabet, "Σ needs --alphabet here");
        self.build(operand, self.alphabet.as_deref().unwrap_or_default(), &mut self.no_steps())
    }

    /// The engine's own test for the words of a pattern in the usual syntax.
    pub fn matcher(&self, pattern: &str) -> Option<impl Fn(&str) -> bool + use<>> {
        if self.is_textbook {
            return None;
        }
        let regex: Regex = self.options(pattern).build().ok()?;
        let matches = if self.is_search { Regex::is_match } else { Regex::is_full_match };
        Some(move |word: &str| matches(&regex, word))
    }

    fn options(&self, pattern: &str) -> RegexBuilder {
        let mut options = RegexBuilder::new(pattern);
        options.dialect(self.dialect);
        options
    }

    fn no_steps(&self) -> Steps {
        Steps::new(false, self.budget)
    }

    fn parse(&self, operand: &str) -> Result<Operand> {
        if let Some(path) = operand.strip_prefix('@').map(Path::new) {
            let (text, name) = (source::text(path, self.budget)?, source::name(path));
            return self.file(&text, &name).map(Operand::Automaton).context(name);
        }
        notes::if_it_names_a_file(operand);
        let place = format!("`{operand:.60}`");
        if self.is_textbook {
            notes::if_a_dot_joins(operand, &place);
        } else if !self.is_search {
            notes::if_it_looks_taught(operand, &place);
        }
        self.pattern(operand, &place)
    }

    fn pattern(&self, pattern: &str, place: &str) -> Result<Operand> {
        if self.is_textbook {
            let (expression, doubts) = Expression::from_textbook(pattern)?;
            doubts.iter().for_each(|doubt| notes::say(&format!("{place}: {doubt}")));
            self.note_lost(place, || notes::single_symbols(expression.labels()));
            return Ok(Operand::Expression(expression));
        }
        let make =
            if self.is_search { Automaton::from_search } else { Automaton::from_whole_matches };
        let automaton = make(&self.options(pattern), self.budget)?;
        self.note_lost(place, || {
            let literals =
                if self.dialect == Dialect::Rust { notes::literals(pattern) } else { None };
            literals.unwrap_or_else(|| notes::single_symbols(labels(&automaton)))
        });
        Ok(Operand::Automaton(automaton))
    }

    fn file(&self, text: &str, name: &str) -> Result<Automaton> {
        let is_jflap = text.trim_start().starts_with('<');
        let mut automaton = if is_jflap {
            jff::read(text, name, self.budget)?
        } else {
            Automaton::from_table_within(text, self.budget)?
        };
        if !is_jflap {
            notes::if_a_mark_is_misplaced(&automaton, name);
        }
        // A column may have no moves, and so be no label.
        let columns = if self.is_textbook { automaton.columns(self.budget)? } else { Vec::new() };
        // A table has the letter ε only if its column says `[ε]`.
        let signs: Vec<Symbols> = EMPTY_WORD
            .chars()
            .filter(|&sign| is_jflap || sign != 'ε')
            .map(Symbols::from)
            .filter(|sign| columns.contains(sign) || labels(&automaton).any(|label| label == sign))
            .collect();
        match signs.first() {
            Some(_) if self.is_textbook => {
                automaton = textbook::with_epsilon_moves(&automaton, &signs, self.budget)?
            }
            Some(sign) => notes::say(&format!(
                "{name}: {sign} is read as a letter; with --textbook its moves are ε-moves"
            )),
            None => {}
        }
        self.note_lost(name, || notes::single_symbols(labels(&automaton)));
        Ok(automaton)
    }

    fn note_lost(&self, place: &str, spelled: impl FnOnce() -> BTreeSet<char>) {
        let Some(alphabet) = &self.alphabet else { return };
        let mut lost = spelled();
        lost.retain(|&symbol| !alphabet.iter().any(|column| column.contains(symbol)));
        notes::if_symbols_are_lost(&lost, place);
    }

    /// What `Σ` stands for: `--alphabet`, or else the symbols of the operands and of `word`.
    fn sigma(&self, operands: &[&Operand], word: &str) -> Result<Vec<Symbols>> {
        if self.alphabet.is_some() || !self.is_textbook {
            return Ok(self.alphabet.clone().unwrap_or_default());
        }
        let (mut sets, mut is_named) = (word.chars().map(Symbols::from).collect::<Vec<_>>(), false);
        for operand in operands {
            match operand {
                Operand::Automaton(automaton) => sets.extend(automaton.columns(self.budget)?),
                Operand::Expression(expression) => {
                    sets.extend(expression.labels().filter(|label| !label.is_empty()).cloned());
                    is_named |= expression.names_the_alphabet();
                }
            }
        }
        sets.sort_by_key(|set| set.ranges().flatten().next());
        sets.dedup();
        if is_named {
            ensure!(!sets.is_empty(), "Σ has no symbols; name them with --alphabet");
            let all = Symbols::union(&sets);
            notes::say(&format!("Σ is {all:.60}, the symbols in sight; --alphabet names others"));
        }
        Ok(sets)
    }

    fn build(&self, operand: Operand, sigma: &[Symbols], steps: &mut Steps) -> Result<Automaton> {
        let automaton = match operand {
            Operand::Automaton(automaton) => automaton,
            Operand::Expression(it) => textbook::thompson(&it, sigma, self.budget, steps)?,
        };
        Ok(match &self.alphabet {
            Some(columns) => automaton.over(columns.iter().cloned()),
            None => automaton,
        })
    }
}

/// A class, or a list of symbols and ranges with or without commas between them all.
fn columns(alphabet: &str) -> Result<Vec<Symbols>> {
    if alphabet.starts_with('\\')
        || alphabet.len() > 2 && alphabet.starts_with('[') && alphabet.ends_with(']')
    {
        return Ok(vec![alphabet.parse()?]);
    }
    let items =
        alphabet.strip_prefix('{').and_then(|rest| rest.strip_suffix('}')).unwrap_or(alphabet);
    let is_item = |item: &str| regex!(r"(?s)^.(?:-.)?$").is_match(item);
    let listed: Vec<&str> = items.split(',').map(str::trim).collect();
    let is_listed = listed.len() > 1 && listed.iter().all(|item| is_item(item));
    let mut symbols = Vec::new();
    for part in if is_listed { listed } else { vec![alphabet] } {
        for item in regex!(r"(?s)\pL-\pL|\pN-\pN|.").find_iter(part) {
            match item.as_str().chars().collect::<Vec<char>>()[..] {
                [first, '-', last] => {
                    ensure!(first <= last, "the range {first}-{last} runs backwards");
                    symbols.extend(first..=last);
                }
                ref single => symbols.extend(single),
            }
        }
    }
    ensure!(!symbols.is_empty(), "it lists no symbols");
    Ok(symbols.into_iter().map(Symbols::from).collect())
}
