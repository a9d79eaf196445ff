//! Says which vector back ends to build.
//!
//! - `cfg(has_avx512)`: the compiler has those intrinsics. An older one builds the other back ends.
//! - `cfg(unoptimized)`: none is built. Unoptimised, they are slow to compile, and slower than
//!   memchr and a table on a short text.

use std::env;
use std::process::Command;

/// They are stable from Rust 1.89 on.
const FIRST_MINOR_VERSION: u32 = 89;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-check-cfg=cfg(has_avx512, unoptimized)");
    if env::var("OPT_LEVEL").is_ok_and(|level| level == "0") {
        println!("cargo::rustc-cfg=unoptimized");
    }
    if minor_version().is_some_and(|minor| minor >= FIRST_MINOR_VERSION) {
        println!("cargo::rustc-cfg=has_avx512");
    }
}

/// The last minor version whose features the compiler is sure to have.
fn minor_version() -> Option<u32> {
    let output = Command::new(env::var_os("RUSTC")?).arg("--version").output().ok()?;
    let version = String::from_utf8(output.stdout).ok()?;
    let minor: u32 = version.strip_prefix("rustc 1.")?.split('.').next()?.parse().ok()?;
    minor.checked_sub(version.contains("nightly").into())
}
