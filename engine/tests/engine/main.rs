//! The engine's tests, in one binary so that they link once.

mod api;
mod automata;
mod deadlines;
mod dialects;
mod exhaustive;
mod known_faults;
mod limits;
mod memory;
mod properties;
mod streams;
mod suite;
mod support;
mod tables;
mod warm;
mod work;
