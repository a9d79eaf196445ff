//! Tells which rules of a list can match a text, and where, from the literals that they need.
//!
//! One DFA for hundreds of rules can have more states than any cache holds. But nearly every rule
//! needs some literal, and few rules find theirs in any one text. So each rule gives up to three
//! `clauses`, the `finder` looks for the literals of them all at once, and the `index` leads from
//! those to the rules that have all their clauses. These are the `candidates`. A rule
//! with no rare literal is also tested by the text's `inventory` of bytes, and if it is anchored, by
//! its `opening`.
//!
//! A call takes time linear in the text, and in the size of the list.

mod candidates;
mod clauses;
mod finder;
mod index;
mod inventory;
mod lists;
mod opening;
mod symbols;

pub(crate) use candidates::{Candidate, Candidates, Sightings};
pub(crate) use index::Index;
