//! Look-around, in linear time.
//!
//! A look-around assertion is a fact about a position, just as `^` is. NFA threads carry nothing
//! for it, so the DFA, its prefilters and its lanes work as they do without. What differs is that a
//! step may need to be told whether the assertion holds. For `\d+(?=px|em)` on `12px`:
//!
//! 1. At compile time, `subpatterns` notes that the subpattern `px|em` can only begin with `p` or
//!    `e`. (An assertion that looks at just one symbol, such as `(?<![a-z])`, never comes here. The
//!    step decides it as it does `\b`.)
//! 2. Before the `2`, the step (`nfa/resolver.rs`) sees that the assertion cannot hold. That
//!    transition is cached like any other.
//! 3. Before the `p`, the step needs the answer. The table cannot hold such a transition, so it
//!    goes into a tree of `decisions` beside the table, with one target for true and one for false.
//! 4. The `oracle` gives the answer, by running a DFA for the subpattern from that position. If
//!    such runs keep reading the same text, it answers for a whole window at once and keeps a
//!    `memo`. That is what keeps the time linear.
//!
//! In a stream the answer may depend on text that is still to come. `ranges` and `fences` tell when
//! it no longer can, and until then the search pauses.

mod decisions;
mod fences;
mod memo;
mod oracle;
mod ranges;
mod subpatterns;

pub(super) use decisions::Decisions;
pub(crate) use fences::Fences;
pub(crate) use memo::Memo;
pub(crate) use oracle::Oracle;
pub(crate) use ranges::Horizon;
pub(crate) use subpatterns::Subpatterns;
