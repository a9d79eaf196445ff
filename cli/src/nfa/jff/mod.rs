//! JFLAP's files of finite automata and regular expressions.

mod document;
mod read;
mod write;

pub use read::read;
pub use write::write;
