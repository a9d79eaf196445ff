//! Generated cases and the comparisons run on them. The fuzz targets use this module too.

pub mod backtrack;
pub mod compare;
pub mod dialects;
pub mod generate;
pub mod iteration;
pub mod languages;
pub mod streams;
