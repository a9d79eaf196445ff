//! How states are written in a table, so that any name reads back as itself.

use alloc::string::{String, ToString};
use alloc::vec::Vec;

use crate::automata::symbols::is_printable;
use crate::automata::{Automaton, StateId};

/// The ways to write a cell with no states. No row has one of them as its name.
pub(super) const EMPTY: [&str; 4] = ["", "-", "{}", "–"];
/// More such ways, unless a row has that name.
pub(super) const EMPTY_SET: [&str; 7] = ["∅", "Ø", "ø", "⌀", "φ", "ϕ", "Φ"];

impl Automaton {
    /// The name of `state` as a table writes it: on one line, and with no white space.
    ///
    /// ```
    /// # use nregex::automata::Automaton;
    /// let nfa = Automaton::from_table("
    ///     state  a    b  ε
    ///     ->p    p,q  -  -
    ///     *q     -    q  p
    /// ")?;
    /// let [p, q] = nfa.states().collect::<Vec<_>>()[..] else { unreachable!() };
    /// assert_eq!((nfa.show(p), nfa.show(q)), ("p".into(), "q".into()));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Panics
    /// If the state is of another automaton.
    pub fn show(&self, state: StateId) -> String {
        let name = self.name(state);
        let keeps_brackets = is_well_bracketed(name);
        let misleads = EMPTY.contains(&name)
            || name.starts_with(['*', '→', '#', '`'])
            || name.starts_with("->")
            || name.starts_with("sep=");
        let is_plain = |at: usize, c: char| {
            is_printable(c)
                && !c.is_whitespace()
                && !"\\|;\"".contains(c)
                && (keeps_brackets || !"{}()[],".contains(c))
                && (at > 0 || !misleads)
        };
        let escape = |c: char| format!("\\x{{{:X}}}", u32::from(c));
        if name == "{}" {
            return name.chars().map(escape).collect();
        }
        name.char_indices()
            .map(|(at, c)| if is_plain(at, c) { c.to_string() } else { escape(c) })
            .collect()
    }

    /// Some states in braces, each as [`Automaton::show`] writes it.
    ///
    /// ```
    /// # use nregex::automata::Automaton;
    /// let nfa = Automaton::from_table("
    ///     state  a    b  ε
    ///     ->p    p,q  -  -
    ///     *q     -    q  p
    /// ")?;
    /// assert_eq!(nfa.show_set(nfa.states()), "{p,q}");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Panics
    /// If a state is of another automaton.
    pub fn show_set(&self, states: impl IntoIterator<Item = StateId>) -> String {
        format!(
            "{{{}}}",
            states.into_iter().map(|state| self.show(state)).collect::<Vec<_>>().join(",")
        )
    }
}

/// Whether the brackets of `name` pair up and enclose all its commas, as in `{a,b}`. Then those
/// cannot be taken to part a list.
fn is_well_bracketed(name: &str) -> bool {
    let mut awaited = Vec::new();
    for c in name.chars() {
        match c {
            '{' => awaited.push('}'),
            '(' => awaited.push(')'),
            '[' => awaited.push(']'),
            '}' | ')' | ']' if awaited.pop() != Some(c) => return false,
            ',' if awaited.is_empty() => return false,
            _ => {}
        }
    }
    awaited.is_empty()
}

/// Like [`nesting`], where square brackets count too.
pub(super) fn nesting_with_squares(c: char) -> isize {
    nesting(c) + isize::from(c == '[') - isize::from(c == ']')
}

/// How a character changes the depth of braces and parentheses.
pub(super) fn nesting(c: char) -> isize {
    isize::from(c == '{' || c == '(') - isize::from(c == '}' || c == ')')
}

/// The name that `written` stands for.
pub(super) fn unescape(written: &str) -> String {
    let mut parts = written.split("\\x{");
    let first = parts.next().unwrap_or_default().to_string();
    parts.fold(first, |name, part| {
        let escaped = part.split_once('}').and_then(|(hex, rest)| {
            Some((char::from_u32(u32::from_str_radix(hex, 16).ok()?)?, rest))
        });
        name + &escaped.map_or_else(|| format!("\\x{{{part}"), |(c, rest)| format!("{c}{rest}"))
    })
}

/// Whether a row's first cell marks a start and an accepting state, and the name after the marks.
pub(super) fn take_marks(mut cell: &str) -> (bool, bool, &str) {
    let (mut start, mut accepting) = (false, false);
    loop {
        cell = cell.trim_start();
        if let Some(rest) = cell.strip_prefix("->").or(cell.strip_prefix('→')) {
            (start, cell) = (true, rest);
        } else if let Some(rest) = cell.strip_prefix('*') {
            (accepting, cell) = (true, rest);
        } else {
            return (start, accepting, cell);
        }
    }
}
