//! How states are written in a table, so that any name reads back as itself.

use alloc::string::{String, ToString};
use alloc::vec::Vec;

use crate::automata::symbols::is_printable;
use crate::automata::{Automaton, StateId};

/// The ways to write a cell with no states.
pub(super) const EMPTY: [&str; 5] = ["", "-", "{}", "∅", "–"];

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
        // A name such as {a,b} is written as it is, if its commas cannot be taken to part a list.
        let mut depth = Some(0usize);
        for c in name.chars() {
            depth = depth
                .and_then(|depth| depth.checked_add_signed(nesting(c)))
                .filter(|&depth| c != ',' || depth > 0);
        }
        let misleads = EMPTY.contains(&name)
            || name.starts_with(['*', '→', '#', '`'])
            || name.starts_with("->")
            || name.starts_with("sep=");
        let is_plain = |at: usize, c: char| {
            is_printable(c)
                && !c.is_whitespace()
                && !"\\|;\"".contains(c)
                && (depth == Some(0) || !"{}(),".contains(c))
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

/// How a character changes the depth of brackets.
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
