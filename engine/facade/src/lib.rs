//! [`nregex`] under the name `regex`. One entry in `[patch.crates-io]` puts it in place of that crate
//! throughout a program.
#![no_std]

pub use nregex::*;
