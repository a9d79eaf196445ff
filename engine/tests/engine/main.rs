//! The engine's tests, in one binary so that they link once.

mod api;
mod automata;
mod backward;
mod classes;
mod deadlines;
mod dialects;
mod exhaustive;
// Some of its checks ask the libraries.
#[cfg(not(target_family = "wasm"))]
mod fuzz_seeds;
mod grammars;
mod guard_pages;
mod kinds;
mod known_faults;
mod lexers;
// The libraries are in C, for which WebAssembly would need a compiler of its own.
#[cfg(not(target_family = "wasm"))]
mod libraries;
mod limits;
mod long_lists;
mod memory;
mod neighbours;
mod options;
mod paths;
mod properties;
mod ranges;
mod rules;
mod scans;
mod shrinking;
mod size_limit;
mod steps;
mod streams;
mod suite;
mod support;
mod tables;
mod tiers;
mod unbounded;
mod warm;
mod work;
