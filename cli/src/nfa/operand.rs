//! Reads operands: patterns, and files in whatever encoding they were saved.

use std::cell::Cell;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use anyhow::{Context, Result, anyhow, ensure};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use nregex::automata::{Automaton, Budget, Symbols};

use crate::{jff, line_of};

/// A file may have this many bytes for each state of the budget, and a megabyte more.
const BYTES_PER_STATE: usize = 512;

pub struct Operands {
    alphabet: Option<Vec<Symbols>>,
    budget: Budget,
    has_read_input: Cell<bool>,
}

impl Operands {
    pub fn new(alphabet: Option<&str>, budget: Budget) -> Result<Operands> {
        let alphabet = alphabet.map(columns).transpose().context("--alphabet")?;
        Ok(Operands { alphabet, budget, has_read_input: Cell::new(false) })
    }

    pub fn read(&self, operand: &str) -> Result<Automaton> {
        let Some(path) = operand.strip_prefix('@').map(Path::new) else {
            return self.pattern(operand);
        };
        let parse = |text: String| match text.trim_start().starts_with('<') {
            true => jff::read(&text, self.budget),
            false => Ok(Automaton::from_table_within(&text, self.budget)?),
        };
        Ok(self.restricted(parse(self.text(path)?).with_context(|| name(path))?))
    }

    pub fn pattern(&self, pattern: &str) -> Result<Automaton> {
        Ok(self.restricted(Automaton::from_pattern_within(pattern, self.budget)?))
    }

    fn restricted(&self, automaton: Automaton) -> Automaton {
        self.alphabet
            .as_ref()
            .map(|columns| automaton.over(columns.iter().cloned()))
            .unwrap_or(automaton)
    }

    /// The text of a file, or of standard input for `-`.
    pub fn text(&self, path: &Path) -> Result<String> {
        let read = || {
            let source: Box<dyn Read> = if path == Path::new("-") {
                ensure!(!self.has_read_input.replace(true), "it can be read only once");
                Box::new(io::stdin())
            } else {
                Box::new(File::open(path)?)
            };
            let (most, mut bytes) = (
                self.budget.get().saturating_mul(BYTES_PER_STATE).saturating_add(1 << 20),
                Vec::new(),
            );
            source.take(most as u64).read_to_end(&mut bytes)?;
            ensure!(
                bytes.len() < most,
                "it is longer than the {most} bytes that the budget allows; raise that with --budget"
            );
            decode(&bytes)
        };
        read().with_context(|| name(path))
    }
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

/// A class, or a list of symbols with or without commas between them all.
fn columns(alphabet: &str) -> Result<Vec<Symbols>> {
    if alphabet.starts_with('\\')
        || alphabet.len() > 2 && alphabet.starts_with('[') && alphabet.ends_with(']')
    {
        return Ok(vec![alphabet.parse()?]);
    }
    let items =
        alphabet.strip_prefix('{').and_then(|rest| rest.strip_suffix('}')).unwrap_or(alphabet);
    let listed: Option<Vec<char>> = items.split(',').map(|item| item.trim().parse().ok()).collect();
    let symbols =
        listed.filter(|symbols| symbols.len() > 1).unwrap_or_else(|| alphabet.chars().collect());
    ensure!(!symbols.is_empty(), "it lists no symbols");
    Ok(symbols.into_iter().map(Symbols::from).collect())
}
