//! Workloads, the engines that run them, and the way they are timed.

pub mod cliffs;
pub mod engines;
pub mod generated;
#[cfg(feature = "backtrackers")]
pub mod jobs;
pub mod patterns;
pub mod rebar;
pub mod samples;
pub mod timing;

/// What is timed and counted, by rebar's names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Model {
    /// All matches.
    Count,
    /// The sum of their lengths.
    CountSpans,
    /// The groups that took part, over all matches.
    CountCaptures,
    /// Lines that match, each searched on its own.
    Grep,
    /// `CountCaptures`, line by line.
    GrepCaptures,
    /// Building the regex, and a first `Count`.
    Compile,
    #[serde(other)]
    Other,
}

#[derive(Clone)]
pub struct Workload {
    pub name: String,
    pub model: Model,
    pub patterns: Vec<String>,
    pub unicode: bool,
    pub case_insensitive: bool,
    pub text: Vec<u8>,
    /// The right count. Without one, the regex crate's is taken.
    pub count: Option<u64>,
    /// Whether Hyperscan, whose counts differ by design, takes part.
    pub suits_hyperscan: bool,
}

impl Workload {
    /// A workload of one pattern, with Unicode on.
    pub fn new(name: impl Into<String>, model: Model, pattern: &str, text: &[u8]) -> Workload {
        Workload {
            name: name.into(),
            model,
            patterns: vec![pattern.to_string()],
            unicode: true,
            case_insensitive: false,
            text: text.to_vec(),
            count: None,
            suits_hyperscan: matches!(model, Model::Count | Model::Grep),
        }
    }

    /// The patterns as one alternation.
    pub fn joined(&self) -> String {
        match &self.patterns[..] {
            [only] => only.clone(),
            many => {
                let enclosed = |pattern: &String| {
                    if pattern.contains("(?") { format!("(?:{pattern})") } else { pattern.clone() }
                };
                many.iter().map(enclosed).collect::<Vec<_>>().join("|")
            }
        }
    }
}
