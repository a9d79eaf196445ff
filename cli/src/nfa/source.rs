//! Reads a file or standard input, in whatever encoding it was saved.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};

use anyhow::{Context, Result, anyhow, ensure};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use nregex::automata::Budget;

use crate::budget::BYTES_PER_STATE;
use crate::line_of;

/// The text of a file, or of standard input for `-`.
pub fn text(path: &Path, budget: Budget) -> Result<String> {
    bytes(path, budget).and_then(|bytes| decode(&bytes)).with_context(|| name(path))
}

fn bytes(path: &Path, budget: Budget) -> Result<Vec<u8>> {
    static HAS_READ_INPUT: AtomicBool = AtomicBool::new(false);
    let source: Box<dyn Read> = if path == Path::new("-") {
        ensure!(!HAS_READ_INPUT.swap(true, Ordering::Relaxed), "it can be read only once");
        Box::new(io::stdin())
    } else {
        Box::new(File::open(path)?)
    };
    let most = budget.get().saturating_mul(BYTES_PER_STATE).saturating_add(1 << 20);
    let mut bytes = Vec::new();
    source.take(most as u64).read_to_end(&mut bytes)?;
    ensure!(
        bytes.len() < most,
        "it is longer than the {most} bytes that the budget allows; raise that with --budget"
    );
    Ok(bytes)
}

pub fn name(path: &Path) -> String {
    if path == Path::new("-") { "standard input".into() } else { path.display().to_string() }
}

fn decode(bytes: &[u8]) -> Result<String> {
    // Without a mark, UTF-16 shows by the zero halves of its ASCII characters.
    let unmarked = match bytes.iter().take(64).position(|&byte| byte == 0) {
        Some(at) => [UTF_16BE, UTF_16LE][at % 2],
        None => UTF_8,
    };
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or((unmarked, 0));
    let (text, is_broken) = encoding.decode_without_bom_handling(&bytes[mark..]);
    match text.find(|c| c == '\0' || is_broken && c == char::REPLACEMENT_CHARACTER) {
        Some(at) => Err(anyhow!(
            "line {}: this is not text in UTF-8 or UTF-16; save it as UTF-8",
            line_of(&text, at)
        )),
        None => Ok(text.into_owned()),
    }
}
