//! RE#, which finds leftmost-longest matches and no groups.

use anyhow::{Result, ensure};
use resharp::{Regex, RegexOptions, UnicodeMode};

use super::Engine;
use crate::{Model, Workload};

pub struct Resharp(Regex);

impl Engine for Resharp {
    fn compile(workload: &Workload) -> Result<Resharp> {
        ensure!(!matches!(workload.model, Model::CountCaptures | Model::GrepCaptures), "no groups");
        let mode = if workload.unicode { UnicodeMode::Full } else { UnicodeMode::Ascii };
        let options = RegexOptions::default()
            .unicode(mode)
            .multiline(false)
            .case_insensitive(workload.case_insensitive);
        Ok(Resharp(Regex::with_options(
            &escape_operators(&workload.joined()),
            options.unbounded_size(true),
        )?))
    }

    fn is_match(&mut self, text: &[u8]) -> bool {
        self.0.is_match(text).unwrap_or(false)
    }

    fn count(&mut self, text: &[u8]) -> usize {
        self.0.find_all(text).map_or(0, |matches| matches.len())
    }

    fn span_total(&mut self, text: &[u8]) -> usize {
        self.0
            .find_all(text)
            .map_or(0, |matches| matches.iter().map(|found| found.end - found.start).sum())
    }
}

/// `_`, `&` and `~` are operators in its syntax.
fn escape_operators(pattern: &str) -> String {
    let (mut escaped, mut after_backslash) = (String::new(), false);
    for c in pattern.chars() {
        if matches!(c, '_' | '&' | '~') && !after_backslash {
            escaped.push('\\');
        }
        escaped.push(c);
        after_backslash = c == '\\' && !after_backslash;
    }
    escaped
}
