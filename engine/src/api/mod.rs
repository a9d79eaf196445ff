//! The public types. They are thin, and written once: `string` and `bytes` each say what a text is,
//! and then compile the files of `common/` as their own modules.
#![allow(clippy::duplicate_mod)]

#[macro_use]
mod example;

pub mod bytes;
mod expand;
mod patterns;
mod scope;
mod stream;
pub(crate) mod string;
#[cfg(feature = "automata")]
mod trees;

use alloc::string::String;
use alloc::sync::Arc;
use alloc::vec::Vec;

use crate::dfa::Budgets;
use crate::error::Fault;
use crate::nfa::MatchKind;
use crate::platform::OnceLock;
use crate::program::{Config, Pattern};
use crate::search::Matcher;
use crate::syntax::Parsed;
use crate::{Error, Refusal, Stats};

use patterns::Patterns;

/// The error for a `usage` that takes a regular pattern.
fn not_linear(usage: &str) -> Error {
    Error::Syntax(format!("{usage} {NOT_LINEAR}"))
}

const NOT_LINEAR: &str = "cannot be used with a pattern that needs `unbounded_backtracking`, such as one with back-references or recursion";

/// What the clones of a regex or of a set share.
struct Compiled {
    matcher: Matcher,
    patterns: Arc<Patterns>,
    /// The same patterns as a set must lend them, or as the one text of a regex of several.
    strings: OnceLock<Vec<String>>,
}

impl Compiled {
    fn new(patterns: &Arc<Patterns>, config: &Config) -> Result<Compiled, Fault> {
        let Parsed { expr, groups, .. } = patterns.parse(config)?;
        let new = if config.match_kind == MatchKind::All { Pattern::of_set } else { Pattern::new };
        Ok(Compiled::of(new(expr, groups.into(), config.clone())?, patterns)?)
    }

    /// The first pattern that is refused even alone.
    fn refused_pattern(patterns: &Patterns, config: &Config) -> Option<usize> {
        patterns.iter().position(|pattern| {
            Compiled::new(&Arc::new([pattern].into_iter().collect()), config).is_err()
        })
    }

    fn refusal(patterns: &Arc<Patterns>, config: &Config) -> Option<Refusal> {
        let refusal = Compiled::new(patterns, config).err()?.refusal;
        if refusal != Refusal::NeedsBacktracking {
            return Some(refusal);
        }
        let mut config = config.clone();
        config.syntax.unbounded_backtracking = true;
        Some(Compiled::new(patterns, &config).err().map_or(refusal, |other| other.refusal))
    }

    fn of(pattern: Pattern, patterns: &Arc<Patterns>) -> Result<Compiled, Error> {
        let (match_kind, cache_limit) = (pattern.config.match_kind, pattern.config.cache_limit());
        let budgets = || Budgets::for_cache_limit(cache_limit);
        Ok(Compiled {
            matcher: Matcher::new(pattern, (match_kind == MatchKind::All).then(budgets))?,
            patterns: patterns.clone(),
            strings: OnceLock::new(),
        })
    }

    /// A pattern that has the same matches.
    fn as_str(&self) -> &str {
        let join = || vec![self.patterns.as_one(&self.matcher.pattern)];
        self.patterns.only().unwrap_or_else(|| &self.strings.get_or_init(join)[0])
    }

    fn stats(&self) -> Stats {
        let text = self.patterns.heap_bytes();
        let strings = self.strings.get().map_or(0, |strings| size_of_val(&**strings) + text);
        let program_bytes = size_of::<Compiled>() - size_of::<Matcher>() + text + strings;
        let own = Stats { program_bytes, ..Stats::default() };
        own.plus(self.matcher.stats())
    }

    /// Patterns that mean the same with the default options, or why there are none.
    #[cfg(feature = "serde")]
    fn self_contained(&self) -> Result<Vec<String>, String> {
        let Config { syntax, match_kind, .. } = &self.matcher.pattern.config;
        let options = [
            (*match_kind == MatchKind::LeftmostLongest, "leftmost_longest"),
            (syntax.dialect != crate::Dialect::Rust, "dialect"),
            (syntax.look_around, "look_around"),
            (!self.matcher.pattern.is_linear(), "unbounded_backtracking"),
            (syntax.flags.ascii_classes, "ascii_classes"),
            (syntax.octal, "octal"),
            (syntax.lines.separate, "build_lines"),
            (syntax.lines.terminator != b'\n', "line_terminator"),
        ];
        if let Some((_, option)) = options.iter().find(|option| option.0) {
            return Err(format!("a regex with `{option}` cannot be written as a pattern"));
        }
        let flags = syntax.flags.spelled();
        Ok(self.patterns.iter().map(|pattern| format!("{flags}{pattern}")).collect())
    }
}
