//! Generated cases and the comparisons run on them. The fuzz targets use this module too.

pub mod backtrack;
mod brute_force;
pub mod compare;
#[cfg(not(target_family = "wasm"))]
pub mod dialects;
pub mod generate;
pub mod generate_dialects;
pub mod generate_irregular;
pub mod iteration;
pub mod languages;
#[cfg(not(target_family = "wasm"))]
mod library;
pub mod stack;
pub mod streams;
