//! Reads what `benches/gather-patterns` prints.

use std::path::Path;

use anyhow::{Context, Result};

#[derive(serde::Deserialize)]
struct Entry {
    pattern: String,
}

/// The patterns in a file of JSON lines, each of which has a "pattern".
pub fn read(path: &Path) -> Result<Vec<String>> {
    let name = || path.display().to_string();
    let list = std::fs::read_to_string(path).with_context(name)?;
    let pattern = |line: &str| Ok(serde_json::from_str::<Entry>(line).with_context(name)?.pattern);
    list.lines().map(pattern).collect()
}
