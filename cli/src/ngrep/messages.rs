//! Messages for standard error.

use std::io::{self, IoSlice, Write};
use std::sync::OnceLock;

/// Each message begins with it.
pub static PROGRAM_NAME: OnceLock<&str> = OnceLock::new();

/// Writes a line to standard error, without allocating. There is nowhere to report a failure of
/// that.
pub fn complain(message: &[u8]) {
    let name = PROGRAM_NAME.get_or_init(|| "ngrep");
    let mut parts = [name.as_bytes(), b": ", message, b"\n"].map(IoSlice::new);
    let mut rest = &mut parts[..];
    // One write keeps the line whole among those of other programs.
    while let Ok(len @ 1..) = io::stderr().write_vectored(rest) {
        IoSlice::advance_slices(&mut rest, len);
    }
}

/// The system's words for an error, without the number that Rust adds.
pub fn describe(error: &io::Error) -> String {
    let text = error.to_string();
    text.split(" (os error ").next().unwrap_or(&text).to_string()
}
