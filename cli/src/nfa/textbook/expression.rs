//! A pattern as the tree that was typed, in either notation. The engine's own tree is simplified.

use std::ops::Range;

use anyhow::{Result, bail};
use nregex::automata::Symbols;
use regex_syntax::ast::{self, Ast, RepetitionKind, RepetitionRange};
use regex_syntax::hir::{Class, HirKind};

pub struct Expression {
    pub(super) text: String,
    pub(super) root: Node,
}

pub(super) struct Node {
    pub shape: Shape,
    /// Where it stands in the text.
    pub span: Range<usize>,
}

pub(super) enum Shape {
    /// With no symbols, `∅`.
    Symbols(Symbols),
    /// `Σ`.
    AnySymbol,
    /// With no items, `ε`.
    Sequence(Vec<Node>),
    Union(Vec<Node>),
    Repeat {
        body: Box<Node>,
        min: u32,
        max: Option<u32>,
    },
}

impl Expression {
    /// Reads the engine's usual syntax.
    pub fn from_pattern(pattern: &str) -> Result<Expression> {
        let tree = ast::parse::Parser::new().parse(pattern)?;
        let root = Converter { pattern, flags: String::new() }.node(&tree)?;
        Ok(Expression { text: pattern.to_string(), root })
    }

    /// Its symbols and classes, from left to right.
    pub fn labels(&self) -> impl Iterator<Item = &Symbols> {
        self.shapes().filter_map(|shape| match shape {
            Shape::Symbols(symbols) => Some(symbols),
            _ => None,
        })
    }

    pub fn names_the_alphabet(&self) -> bool {
        self.shapes().any(|shape| matches!(shape, Shape::AnySymbol))
    }

    fn shapes(&self) -> impl Iterator<Item = &Shape> {
        let mut pending = vec![&self.root];
        std::iter::from_fn(move || {
            let shape = &pending.pop()?.shape;
            match shape {
                Shape::Sequence(parts) | Shape::Union(parts) => pending.extend(parts.iter().rev()),
                Shape::Repeat { body, .. } => pending.push(body),
                Shape::Symbols(_) | Shape::AnySymbol => {}
            }
            Some(shape)
        })
    }
}

struct Converter<'a> {
    pattern: &'a str,
    /// The groups such as `(?i)` that are in force.
    flags: String,
}

impl Converter<'_> {
    fn node(&mut self, tree: &Ast) -> Result<Node> {
        let span = range(tree.span());
        let text = &self.pattern[span.clone()];
        let shape = match tree {
            Ast::Empty(_) => Shape::Sequence(Vec::new()),
            Ast::Flags(_) => {
                self.flags += text;
                Shape::Sequence(Vec::new())
            }
            Ast::Assertion(_) => bail!("Thompson's construction has no rule for `{text}`"),
            Ast::Concat(concat) => Shape::Sequence(self.nodes(&concat.asts)?),
            Ast::Alternation(union) => Shape::Union(self.nodes(&union.asts)?),
            Ast::Group(group) => {
                let outer = self.flags.len();
                if let Some(flags) = group.flags().filter(|flags| !flags.items.is_empty()) {
                    self.flags += &format!("(?{})", &self.pattern[range(&flags.span)]);
                }
                let inside = self.node(&group.ast)?;
                self.flags.truncate(outer);
                inside.shape
            }
            Ast::Repetition(repeat) => {
                let (min, max) = rounds(&repeat.op.kind);
                Shape::Repeat { body: Box::new(self.node(&repeat.ast)?), min, max }
            }
            _ => Shape::Symbols(symbols_of(&format!("{}{text}", self.flags))?),
        };
        Ok(Node { shape, span })
    }

    fn nodes(&mut self, trees: &[Ast]) -> Result<Vec<Node>> {
        trees.iter().map(|tree| self.node(tree)).collect()
    }
}

fn range(span: &ast::Span) -> Range<usize> {
    span.start.offset..span.end.offset
}

fn rounds(kind: &RepetitionKind) -> (u32, Option<u32>) {
    match *kind {
        RepetitionKind::ZeroOrOne => (0, Some(1)),
        RepetitionKind::ZeroOrMore => (0, None),
        RepetitionKind::OneOrMore => (1, None),
        RepetitionKind::Range(RepetitionRange::Exactly(count)) => (count, Some(count)),
        RepetitionKind::Range(RepetitionRange::AtLeast(min)) => (min, None),
        RepetitionKind::Range(RepetitionRange::Bounded(min, max)) => (min, Some(max)),
    }
}

/// The symbols that a pattern for one character matches.
fn symbols_of(pattern: &str) -> Result<Symbols> {
    let ranges: Vec<Symbols> = match regex_syntax::parse(pattern)?.kind() {
        HirKind::Literal(text) => str::from_utf8(&text.0)?.chars().map(Symbols::from).collect(),
        HirKind::Class(Class::Unicode(class)) => {
            class.iter().map(|range| (range.start()..=range.end()).into()).collect()
        }
        HirKind::Class(Class::Bytes(class)) => class
            .iter()
            .map(|range| (char::from(range.start())..=range.end().into()).into())
            .collect(),
        _ => bail!("`{pattern}` is not one symbol or a class"),
    };
    Ok(Symbols::union(&ranges))
}
