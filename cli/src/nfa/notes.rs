//! Notes on input that may not mean what its writer meant. They change neither output nor status.

use std::collections::BTreeSet;
use std::convert::Infallible;
use std::io::{self, Write};
use std::path::Path;

use nregex::automata::{Automaton, Symbols};
use nregex::regex;
use regex_syntax::ast::{self, Ast, ClassSetItem};

use crate::textbook::{ALPHABET, EMPTY_SET, EMPTY_WORD, is_operator};

/// A note lists this many symbols at most.
const MOST_LISTED: usize = 8;

pub fn say(note: &str) {
    let _ = writeln!(io::stderr(), "nfa: note: {note}");
}

pub fn if_it_names_a_file(operand: &str) {
    if Path::new(operand).is_file() {
        say(&format!("{operand} is taken as a pattern; @{operand} reads the file"));
    }
}

/// For a pattern in the usual syntax.
pub fn if_it_looks_taught(pattern: &str, place: &str) {
    let bare = regex!(r"\\.|\[[^\]]*\]").replace_all(pattern, "x");
    let is_sign = |c: char| {
        let is_word = [EMPTY_WORD, EMPTY_SET, ALPHABET].iter().any(|signs| signs.contains(c));
        is_word || !c.is_ascii() && is_operator(c)
    };
    // Among other Greek or Danish letters, a sign is one more of them.
    let is_prose = bare.chars().any(|c| !c.is_ascii() && c.is_alphabetic() && !is_sign(c));
    let sign = bare.chars().find(|&c| is_sign(c) && !(is_prose && c.is_alphabetic()));
    let has_only_taught_syntax = !pattern.contains(['\\', '[', '{', '?', '^', '$', '.']);
    if let Some(sign) = sign {
        say(&format!(
            "{place}: {sign} stands for itself here; --textbook reads it as a course does"
        ));
    } else if has_only_taught_syntax && regex!(r"[\w)*] *\+ *[\w(]").is_match(pattern) {
        say(&format!("{place}: + means one or more here; with --textbook it is union"));
    } else if has_only_taught_syntax && regex!(r" [|*]|\| ").is_match(pattern) {
        say(&format!("{place}: a space stands for itself here; with --textbook it means nothing"));
    }
}

/// For a pattern in the textbook's notation, where some books write `a.b` for `ab`.
pub fn if_a_dot_joins(pattern: &str, place: &str) {
    if regex!(r"[\w)*] *\. *[\w(]").is_match(pattern) {
        say(&format!("{place}: `.` is any symbol; concatenation is `·`, or nothing"));
    }
}

/// For a rule of a list, where nobody can see it.
pub fn if_a_blank_is_at_an_end(rule: &str, place: &str) {
    if regex!(r"^\s|(?:^|[^\\])(?:\\\\)*\s$").is_match(rule) {
        say(&format!("{place}: the blank at the start or end of the line is part of the rule"));
    }
}

pub fn if_a_mark_is_misplaced(table: &Automaton, name: &str) {
    let is_marked = regex!(r"[*∗⋆★→←]$|->$|<-|^[∗⋆★←]");
    if let Some(state) = table.states().find(|&state| is_marked.is_match(table.name(state))) {
        let state = table.show(state);
        say(&format!(
            "{name}: all of `{state}` is read as a name; * for accepting and -> for a start go before it"
        ));
    }
}

pub fn if_symbols_are_lost(lost: &BTreeSet<char>, place: &str) {
    let listed: Vec<String> =
        lost.iter().take(MOST_LISTED).map(|&symbol| Symbols::from(symbol).to_string()).collect();
    let more = if lost.len() > MOST_LISTED { " and more" } else { "" };
    if !lost.is_empty() {
        let listed = listed.join(" ");
        say(&format!("{place}: --alphabet leaves out {listed}{more}, and so every word with that"));
    }
}

pub fn single_symbols<'a>(labels: impl Iterator<Item = &'a Symbols>) -> BTreeSet<char> {
    labels.filter(|label| label.len() == 1).flat_map(|label| label.ranges().flatten()).collect()
}

/// The characters that a pattern in the usual syntax spells out, other than to exclude them.
pub fn literals(pattern: &str) -> Option<BTreeSet<char>> {
    let tree = ast::parse::Parser::new().parse(pattern).ok()?;
    ast::visit(&tree, Literals::default()).ok()
}

#[derive(Default)]
struct Literals {
    found: BTreeSet<char>,
    is_in_negated_class: bool,
}

impl ast::Visitor for Literals {
    type Output = BTreeSet<char>;
    type Err = Infallible;

    fn finish(self) -> Result<BTreeSet<char>, Infallible> {
        Ok(self.found)
    }

    fn visit_pre(&mut self, tree: &Ast) -> Result<(), Infallible> {
        match tree {
            Ast::Literal(literal) => _ = self.found.insert(literal.c),
            Ast::ClassBracketed(class) => self.is_in_negated_class = class.negated,
            _ => {}
        }
        Ok(())
    }

    fn visit_class_set_item_pre(&mut self, item: &ClassSetItem) -> Result<(), Infallible> {
        if let ClassSetItem::Literal(literal) = item
            && !self.is_in_negated_class
        {
            self.found.insert(literal.c);
        }
        Ok(())
    }
}
