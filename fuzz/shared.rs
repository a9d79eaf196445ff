//! The generators and comparisons of the engine's tests, for the fuzzer to drive.

#[path = "../engine/tests/engine/support/mod.rs"]
mod support;

pub use support::*;
