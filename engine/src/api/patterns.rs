//! The text of the patterns that a builder was given.

use alloc::string::{String, ToString};
use alloc::vec::Vec;

use hashbrown::HashSet;

use crate::error::Fault;
use crate::nfa::MatchKind;
use crate::program::{Config, Pattern};
use crate::syntax::{self, Parsed};
use crate::{Dialect, Error, Refusal};

/// Some patterns, in one allocation however many there are.
#[derive(Clone, Debug, Default)]
pub(super) struct Patterns {
    text: String,
    ends: Vec<usize>,
}

impl Patterns {
    pub(super) fn iter(&self) -> impl Iterator<Item = &str> + Clone {
        let starts = core::iter::once(&0).chain(&self.ends);
        starts.zip(&self.ends).map(|(&start, &end)| &self.text[start..end])
    }

    pub(super) fn len(&self) -> usize {
        self.ends.len()
    }

    /// The pattern, if there is just one.
    pub(super) fn only(&self) -> Option<&str> {
        (self.ends.len() == 1).then_some(&self.text)
    }

    pub(super) fn heap_bytes(&self) -> usize {
        self.text.capacity() + size_of_val(&*self.ends)
    }

    pub(super) fn parse(&self, config: &Config) -> Result<Parsed, Fault> {
        let parsed = syntax::parse(self.iter(), &config.syntax)?;
        if parsed.has_atomic && config.match_kind == MatchKind::LeftmostLongest {
            let cause = "atomic groups and possessive repeats go by preference, so they cannot be used with `leftmost_longest`";
            return Err(Fault::from(Error::Syntax(cause.to_string())).because(Refusal::Unsupported));
        }
        Ok(parsed)
    }

    /// Their alternation. They have been compiled into `compiled`.
    pub(super) fn as_one(&self, compiled: &Pattern) -> String {
        if self.ends.is_empty() {
            return r"[^\s\S]".to_string();
        }
        let (syntax, mut names) = (&compiled.config.syntax, HashSet::new());
        let branches = (0..).zip(self.iter()).map(|(index, pattern)| {
            let own_names = compiled.groups.names_of(index).iter().flatten();
            let has_taken_name = own_names.filter(|name| !names.insert(*name)).count() > 0;
            let pattern = match has_taken_name {
                true => syntax::without_group_names(pattern, syntax),
                false => pattern.to_string(),
            };
            let may_quote = syntax.dialect == Dialect::Pcre && pattern.contains(r"\Q");
            let may_set_flags = pattern.contains("(?");
            let may_comment =
                pattern.contains('#') && (may_set_flags || syntax.flags.ignore_whitespace);
            if !(may_quote || may_set_flags || may_comment) {
                return pattern;
            }
            let end_of_quote = if may_quote { r"\E" } else { "" };
            // The newline ends a comment. Outside one, the flag has it ignored.
            let end_of_comment = if may_comment { "(?x)\n" } else { "" };
            format!("(?:{pattern}{end_of_quote}{end_of_comment})")
        });
        branches.collect::<Vec<String>>().join("|")
    }
}

impl<S: AsRef<str>> FromIterator<S> for Patterns {
    fn from_iter<I: IntoIterator<Item = S>>(patterns: I) -> Patterns {
        let mut all = Patterns::default();
        for pattern in patterns {
            all.text.push_str(pattern.as_ref());
            all.ends.push(all.text.len());
        }
        all
    }
}
