//! The inputs of each size that are cut from a text.

use std::collections::HashSet;
use std::io::Read;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use clap::ValueEnum;

const TEXT_BYTES: u64 = 4 << 20;
const MOST_INPUTS: usize = 24_000;
/// With fewer distinct inputs than this, the branch predictor could learn the answers.
const FEWEST_INPUTS: usize = 5000;
const LONGEST_FIELD: usize = 24;
pub const LONG_BYTES: usize = 100_000;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Size {
    /// One to three words, in up to 24 bytes
    Fields,
    Lines,
    /// 100 KB from the start of some line
    Long,
}

pub struct Text {
    pub name: String,
    whole: String,
    /// These are copies in their shuffled order, so that they are read from memory in order.
    fields: Vec<String>,
    lines: Vec<String>,
    long_starts: Vec<usize>,
}

impl Text {
    pub fn read(path: &Path) -> Result<Text> {
        let name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        let file = std::fs::File::open(path).with_context(|| path.display().to_string())?;
        let mut bytes = Vec::new();
        file.take(TEXT_BYTES).read_to_end(&mut bytes)?;
        let whole = String::from_utf8_lossy(&bytes).into_owned();
        let fields = distinct(whole.lines().flat_map(fields_of).collect());
        let lines = distinct(whole.lines().map(String::from).collect());
        let line_starts = whole.match_indices('\n').map(|newline| newline.0 + 1);
        let mut long_starts: Vec<usize> =
            line_starts.filter(|start| start + LONG_BYTES <= whole.len()).collect();
        fastrand::Rng::with_seed(1).shuffle(&mut long_starts);
        long_starts.truncate(MOST_INPUTS);
        let fewest = fields.len().min(lines.len()).min(long_starts.len());
        ensure!(fewest >= FEWEST_INPUTS, "{name} gives only {fewest} distinct inputs of one size");
        Ok(Text { name, whole, fields, lines, long_starts })
    }

    /// Distinct inputs, in a random order.
    pub fn inputs(&self, size: Size) -> Vec<&str> {
        let long = |&start: &usize| {
            let mut ends = (start..=start + LONG_BYTES).rev();
            ends.find_map(|end| self.whole.get(start..end)).unwrap_or_default()
        };
        match size {
            Size::Fields => self.fields.iter().map(String::as_str).collect(),
            Size::Lines => self.lines.iter().map(String::as_str).collect(),
            Size::Long => self.long_starts.iter().map(long).collect(),
        }
    }
}

fn fields_of(line: &str) -> Vec<String> {
    let words: Vec<&str> = line.split_whitespace().collect();
    let fields = words.chunks(1 + line.len() % 3).map(|words| words.join(" "));
    fields.filter(|field| field.len() <= LONGEST_FIELD).collect()
}

fn distinct(mut inputs: Vec<String>) -> Vec<String> {
    fastrand::Rng::with_seed(1).shuffle(&mut inputs);
    let mut seen = HashSet::new();
    inputs.iter().filter(|input| seen.insert(*input)).take(MOST_INPUTS).cloned().collect()
}
