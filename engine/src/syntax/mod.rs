//! From the text of patterns to a compact `tree`, from which automata and prefilters are made.
//!
//! regex-syntax makes an AST, after `dialect` has respelled the syntax of another library for it.
//! The `parser` and `lower` turn that into nodes, and `size` decides whether the result is admitted.

mod around;
mod atomic;
mod builder;
mod case;
mod class;
mod copy;
mod dialect;
mod empty_rounds;
mod extensions;
mod facts;
mod groups;
mod irregular;
mod large_classes;
mod leaf;
mod lower;
mod names;
mod options;
mod outline;
mod parse;
mod parser;
mod parts;
mod rewrite;
mod size;
mod symbols;
mod tree;
mod width;
mod words;

pub(crate) use builder::Builder;
pub(crate) use case::are_one_letter;
pub use dialect::Dialect;
pub(crate) use facts::{EndAnchor, Facts, StartAnchor, Traits, UNBOUNDED};
pub(crate) use groups::Groups;
pub(crate) use names::without_group_names;
pub(crate) use options::{Flags, Syntax, Whole};
pub(crate) use parse::{Parsed, parse};
pub(crate) use parts::{Parts, Passable};
pub(crate) use rewrite::End;
pub(crate) use size::{Form, tree_limit};
pub(crate) use tree::{
    Checked, Construct, DEEPEST_RECURSION, Expr, FIRST_HIDDEN, Graph, Hidden, LookAround, Meaning,
    Node, NodeId, Referent, Repeat, Shape, Test,
};
