//! Automata as transition tables, in version 1 of the format that `docs/automata.md` describes.

mod cells;
mod names;
mod read;
mod write;
