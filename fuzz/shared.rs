//! The checks of the fuzz targets, and the generators and comparisons of the engine's tests that they drive.

pub mod checks;
#[path = "../engine/tests/engine/support/mod.rs"]
pub mod support;
