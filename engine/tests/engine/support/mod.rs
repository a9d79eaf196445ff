//! Generated cases and the comparisons run on them. The fuzz targets use this module too.

pub mod compare;
pub mod generate;
pub mod languages;
pub mod streams;
