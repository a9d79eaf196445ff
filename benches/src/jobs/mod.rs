//! Whole jobs: a list of rules, many inputs, and one question about each input.

mod rules;
mod ways;

use std::path::Path;

use anyhow::{Context, Result};

pub use ways::{WAYS, Way, reference};

use crate::generated;

#[derive(Clone, Copy, PartialEq, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Question {
    /// The first rule in the list that matches, with its groups.
    First,
    /// All the rules that match.
    Which,
    /// Every match of every rule.
    Each,
}

#[derive(Clone, Copy, PartialEq, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Dialect {
    Rust,
    Pcre,
}

#[derive(Clone, serde::Deserialize)]
pub struct Job {
    #[serde(skip)]
    pub name: String,
    pub question: Question,
    pub dialect: Dialect,
    pub rules: Vec<String>,
    pub inputs: Vec<String>,
}

/// Answers a job's question about an input, as a checksum of the rules and spans.
pub type Answerer = Box<dyn FnMut(&str) -> u64>;

impl Job {
    pub fn read(path: &Path) -> Result<Job> {
        let parse = || -> Result<Job> { Ok(serde_json::from_slice(&std::fs::read(path)?)?) };
        let name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        Ok(Job { name, ..parse().with_context(|| path.display().to_string())? })
    }

    /// Leaves out the rules that nregex refuses, such as those with back-references. Says how many.
    pub fn keep_accepted_rules(&mut self) -> usize {
        let refusal =
            |rule: &str| nregex::RegexBuilder::new(rule).dialect(self.dialect.into()).refusal();
        self.rules.extract_if(.., |rule| refusal(rule).is_some()).count()
    }

    /// The fields of each line of a web server's log.
    pub fn access_log() -> Job {
        let fields = r#"^(\S+) (\S+) (\S+) \[([^\]]+)\] "(\w+) (\S+) ([^"]*)" (\d{3}) (\d+|-)$"#;
        Job {
            name: "access-log".to_string(),
            question: Question::First,
            dialect: Dialect::Rust,
            rules: vec![fields.to_string()],
            inputs: generated::log(2 << 20).lines().map(String::from).collect(),
        }
    }
}

/// The checksum of one span.
fn span(start: usize, end: usize) -> u64 {
    (3 * start + end + 1) as u64
}

/// The checksum of some `spans` of the rule at `index`.
fn of_rule(index: usize, spans: u64) -> u64 {
    (2 * index as u64 + 1).wrapping_mul(spans.wrapping_mul(0x9E37_79B9_7F4A_7C15))
}
