//! The engine's tests, in one binary so that they link once.

mod api;
mod automata;
mod exhaustive;
mod known_faults;
mod limits;
mod properties;
mod suite;
mod support;
mod tables;
