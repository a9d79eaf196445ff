//! Writes a set of characters as briefly as the syntax of patterns allows.

use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt;

use super::Symbols;
use super::symbols::is_printable;
use crate::platform::OnceLock;

/// Classes of hundreds of ranges. A set that is near one of them is written as the difference.
const NAMED: &[&str] = &[
    r"\d",
    r"\D",
    r"\w",
    r"\W",
    r"\s",
    r"\S",
    r"[^\W\d]",
    r"[^\w\s]",
    r"[^\d\s]",
    r"[\w\s]",
    r"[\d\s]",
    r"[\W\d]",
    r"\pL",
    r"\PL",
    r"\pN",
    r"\PN",
    r"\p{Lu}",
    r"\P{Lu}",
    r"\p{Ll}",
    r"\P{Ll}",
    r"\pP",
    r"[\pL\pN]",
];
/// A set of no more ranges than this is written out.
const FEW_RANGES: usize = 6;

impl Symbols {
    /// A pattern for one member, with no white space in it.
    pub(super) fn to_pattern(&self) -> String {
        let others = self.complement();
        match (self.list(), others.list()) {
            ([], _) => return r"[^\s\S]".to_string(),
            (_, []) => return r"[\s\S]".to_string(),
            (_, [(0x0A, 0x0A)]) => return ".".to_string(),
            _ if self.len() == 1 => return escaped(self.example(), r"\.+*?()|[]{}^$"),
            _ => {}
        }
        let mut ways = vec![Way::Listed(self), Way::Negated(&others)];
        if self.list().len() > FEW_RANGES {
            ways.extend(named().iter().map(|(name, class)| Way::Named {
                name,
                more: self.minus(class),
                less: class.minus(self),
            }));
        }
        // A way takes at least a byte for each of its ranges. So once the way of fewest ranges has
        // been written, most others need not be.
        let enough = ways.iter().min_by_key(|way| way.ranges()).map_or(0, |way| way.write().len());
        let contenders = ways.iter().filter(|way| way.ranges() <= enough);
        contenders.map(Way::write).min_by_key(String::len).unwrap_or_default()
    }
}

/// A way to write a set as a class.
enum Way<'s> {
    Listed(&'s Symbols),
    /// By the symbols that it lacks.
    Negated(&'s Symbols),
    /// As a class that has a name, with some symbols added and some taken away.
    Named {
        name: &'s str,
        more: Symbols,
        less: Symbols,
    },
}

impl Way<'_> {
    fn ranges(&self) -> usize {
        match self {
            Way::Listed(set) | Way::Negated(set) => set.list().len(),
            Way::Named { more, less, .. } => more.list().len() + less.list().len(),
        }
    }

    fn write(&self) -> String {
        match self {
            Way::Listed(set) => format!("[{}]", members(set)),
            Way::Negated(others) => format!("[^{}]", members(others)),
            Way::Named { name, more, less } => match (members(more), members(less)) {
                (more, less) if !less.is_empty() => format!("[{name}{more}--{less}]"),
                (more, _) if !more.is_empty() => format!("[{name}{more}]"),
                _ => name.to_string(),
            },
        }
    }
}

/// Those of [`NAMED`] that the crate's features provide.
fn named() -> &'static [(&'static str, Symbols)] {
    static CLASSES: OnceLock<Vec<(&str, Symbols)>> = OnceLock::new();
    CLASSES
        .get_or_init(|| NAMED.iter().filter_map(|&name| Some((name, name.parse().ok()?))).collect())
}

/// The inside of a class.
fn members(set: &Symbols) -> String {
    let mut ranges: Vec<(char, char)> = set.ranges().map(|range| range.into_inner()).collect();
    ranges.dedup_by(|next, kept| {
        let spans_surrogates = (kept.1, next.0) == ('\u{D7FF}', '\u{E000}');
        kept.1 = if spans_surrogates { next.1 } else { kept.1 };
        spans_surrogates
    });
    let member = |c: char| escaped(c, r"\[]^-&~");
    let range = |&(first, last): &(char, char)| match u32::from(last) - u32::from(first) {
        0 => member(first),
        1 => member(first) + &member(last),
        _ => format!("{}-{}", member(first), member(last)),
    };
    ranges.iter().map(range).collect()
}

fn escaped(c: char, special: &str) -> String {
    match c {
        '\n' | '\r' | '\t' => c.escape_debug().to_string(),
        _ if special.contains(c) => format!("\\{c}"),
        _ if is_printable(c) && !c.is_whitespace() => c.to_string(),
        '\0'..='\u{FF}' => format!("\\x{:02X}", u32::from(c)),
        _ => format!("\\x{{{:X}}}", u32::from(c)),
    }
}

/// A visible symbol stands for itself, except for ε, which would be taken for no symbol.
impl fmt::Display for Symbols {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&match (self.len() == 1).then(|| self.example()) {
            Some('ε') => "[ε]".to_string(),
            Some(symbol) => escaped(symbol, ""),
            None => Some(self.to_pattern())
                .filter(|pattern| pattern != ".")
                .unwrap_or(r"[^\n]".to_string()),
        })
    }
}

impl fmt::Debug for Symbols {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
