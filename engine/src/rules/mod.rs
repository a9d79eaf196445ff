//! Tells which rules of a list can match a text, from the literals that they need.
//!
//! One DFA for hundreds of rules can have more states than any cache holds. But nearly every rule needs some
//! literal, and few rules find theirs in any one text. So each rule gives up to three `clauses`, one
//! aho-corasick automaton finds the literals of them all, and the `index` names the rules that have all their
//! clauses. Those are the candidates. A call takes time linear in the text, and in the size of the list.

mod clauses;
mod index;
mod symbols;

pub(crate) use index::{Index, Sightings};
