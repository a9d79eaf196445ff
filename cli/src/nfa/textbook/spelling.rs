//! Writes a pattern in the textbook's notation.

use anyhow::Result;
use nregex::automata::Symbols;

use super::expression::{Expression, Node, Shape};
use super::notation::{EXPONENT_DIGITS, is_special};

/// A larger set is written as a class, not as a union.
const LONGEST_UNION: usize = 12;
/// A count is spelled out if that takes no more characters than this.
const LONGEST_EXPANSION: usize = 24;

/// What may stand at a place without parentheses, loosest first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Binding {
    Union,
    Sequence,
    Atom,
}

/// Some text, and how tightly it holds together.
struct Spelled(String, Binding);

impl Spelled {
    fn at(&self, place: Binding) -> String {
        if self.1 < place { format!("({})", self.0) } else { self.0.clone() }
    }
}

/// Takes a pattern in the usual syntax, with no assertions.
pub fn respell(pattern: &str) -> Result<String> {
    Ok(spell(&Expression::from_pattern(pattern)?.root).0)
}

fn spell(node: &Node) -> Spelled {
    let joined = |parts: &[Node], sign: &str, place: Binding| {
        let parts: Vec<String> = parts.iter().map(|part| spell(part).at(place)).collect();
        Spelled(parts.join(sign), place)
    };
    match &node.shape {
        Shape::Symbols(symbols) => spell_set(symbols),
        Shape::AnySymbol => Spelled("Σ".into(), Binding::Atom),
        Shape::Sequence(items) if items.is_empty() => Spelled("ε".into(), Binding::Atom),
        Shape::Sequence(items) => joined(items, "", Binding::Sequence),
        Shape::Union(branches) => joined(branches, "+", Binding::Union),
        Shape::Repeat { body, min, max } => spell_repeat(&spell(body), *min, *max),
    }
}

fn spell_set(symbols: &Symbols) -> Spelled {
    let spell_symbol = |symbol: char| match symbol {
        _ if is_special(symbol) => format!("\\{symbol}"),
        // A letter after `\n` would make it a LaTeX command.
        '\t'..='\r' => format!("{} ", Symbols::from(symbol)),
        _ => Symbols::from(symbol).to_string(),
    };
    let members = || symbols.ranges().flatten().map(spell_symbol).collect::<Vec<_>>().join("+");
    match symbols.len() {
        0 => Spelled("∅".into(), Binding::Atom),
        1 => Spelled(members(), Binding::Atom),
        2..=LONGEST_UNION => Spelled(members(), Binding::Union),
        _ => Spelled(symbols.to_string(), Binding::Atom),
    }
}

fn spell_repeat(body: &Spelled, min: u32, max: Option<u32>) -> Spelled {
    let optional = Spelled(format!("ε+{}", body.0), Binding::Union);
    let text = match (min, max) {
        (0, Some(1)) => return optional,
        (0, None) => format!("{}*", body.at(Binding::Atom)),
        (_, None) => format!("{}{}⁺", power(body, min - 1), body.at(Binding::Atom)),
        (_, Some(max)) => power(body, min) + &power(&optional, max - min),
    };
    Spelled(text, Binding::Sequence)
}

fn power(body: &Spelled, count: u32) -> String {
    let once = body.at(Binding::Sequence);
    if count <= 1 || once.chars().count().saturating_mul(count as usize) <= LONGEST_EXPANSION {
        return once.repeat(count as usize);
    }
    let raised = |digit: u8| EXPONENT_DIGITS.chars().nth(usize::from(digit - b'0'));
    body.at(Binding::Atom) + &count.to_string().bytes().filter_map(raised).collect::<String>()
}
