//! Sets `cfg(has_avx512)` for a compiler that has AVX-512's intrinsics. An older one builds the other back ends.

use std::env;
use std::process::Command;

/// They are stable from Rust 1.89 on.
const FIRST_MINOR_VERSION: u32 = 89;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-check-cfg=cfg(has_avx512)");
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
