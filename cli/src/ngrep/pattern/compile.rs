//! From the patterns of a command line to the engine's regexes.

use std::borrow::Cow;
use std::io::{self, IsTerminal};

use anyhow::{Result, anyhow};
use nregex::bytes::{LineRegex, LineRules, Regex, RegexBuilder};
use nregex::{Dialect, Error};

use super::posix::{self, Flavor, Symbols};
use super::spelling::Literals;
use super::{dialect, invalid};
use crate::options::{Case, Clause, Options, Syntax};

/// The limit on a compiled pattern.
const SIZE_LIMIT: usize = 64 << 20;
/// A list may be as wide as all its patterns together, so it gets more.
const LIST_SIZE_LIMIT: usize = 640 << 20;
/// Both grow by this for each byte of the patterns.
const LIMIT_PER_BYTE: usize = 1280;

#[derive(Clone, Copy)]
pub struct Compiler<'a> {
    pub options: &'a Options,
    /// The text will have stand-ins for its invalid bytes, so the patterns need them too.
    pub replaces_invalid: bool,
}

impl Compiler<'_> {
    pub fn by_lines(self, clauses: &[&Clause]) -> Result<LineRegex> {
        let Options { matching, reading, .. } = self.options;
        let mut rules = LineRules::default();
        rules.crlf = reading.crlf;
        rules.whole_lines = matching.whole_lines;
        // The engine's rule goes by Unicode's words.
        let has_ascii_words = matching.bytes
            || matching.syntax == Syntax::Perl && self.options.habits.perl_classes_are_ascii;
        rules.whole_words = matching.whole_words && !has_ascii_words;
        let encloses = matching.whole_words && has_ascii_words && !matching.whole_lines;
        self.compile(clauses, encloses, |builder| builder.build_lines(rules))
    }

    pub fn across_lines(self, clause: &Clause) -> Result<Regex> {
        let keeps_crs = self.options.reading.crlf && self.options.habits.multiline_sees_crs;
        self.compile(&[clause], true, |builder| builder.multi_line(true).crlf(keeps_crs).build())
    }

    /// If the patterns are refused, and one from a file is to blame, the error says which.
    fn compile<T>(
        self,
        clauses: &[&Clause],
        encloses: bool,
        build: impl Fn(&mut RegexBuilder) -> Result<T, Error>,
    ) -> Result<T> {
        let matching = &self.options.matching;
        let attempt = |clauses: &[&Clause]| {
            let patterns = || clauses.iter().flat_map(|clause| clause.each(matching.multiline));
            let build = |dialect, looks_around| {
                Ok(build(self.builder(clauses, dialect, encloses)?.look_around(looks_around)))
            };
            let refusal = |pattern: &[u8]| {
                self.builder(&[&Clause::of(pattern)], Dialect::Pcre, false).ok()?.refusal()
            };
            let refers = |pattern: &[u8]| {
                self.posix_flavor(Dialect::Rust)
                    .is_some_and(|it| posix::has_back_reference(pattern, it))
            };
            let built = match patterns().any(refers) {
                true => build(Dialect::Oniguruma, true)?,
                false => dialect::compile(matching.syntax, patterns(), build, refusal)?,
            };
            built.map_err(|error| self.explain(error))
        };
        attempt(clauses).map_err(|error| {
            let mut lines = clauses.iter().flat_map(|clause| clause.lines_of_files());
            let blame = |(file, number, line): (&str, usize, &[u8])| {
                let error = attempt(&[&Clause::of(line)]).err()?;
                Some(error.context(format!("{file}:{number}")))
            };
            lines.find_map(blame).unwrap_or(error)
        })
    }

    fn builder(
        self,
        clauses: &[&Clause],
        dialect: Dialect,
        encloses: bool,
    ) -> Result<RegexBuilder> {
        let Options { matching, reading, .. } = self.options;
        let (mut refusal, mut literals) = (None, Literals::None);
        let lines = clauses.iter().flat_map(|clause| clause.each(matching.multiline));
        let patterns = lines.map_while(|line| {
            let name = |cause| anyhow!("{}: {cause}", String::from_utf8_lossy(line));
            let pattern =
                self.translate(line, dialect).map_err(|cause| refusal = Some(name(cause))).ok()?;
            if matching.case == Case::Smart && literals != Literals::Capital {
                literals = literals.max(Literals::of(&pattern, dialect));
            }
            let is_ascii = dialect == Dialect::Pcre && self.options.habits.perl_classes_are_ascii;
            let pattern = if encloses { self.enclose(pattern, dialect) } else { pattern };
            Some(if is_ascii { format!("(?a){pattern}") } else { pattern })
        });
        let mut builder = RegexBuilder::new_many(patterns);
        refusal.map_or(Ok(()), Err)?;
        let folds_case = match (matching.case, literals) {
            (Case::Sensitive, _) | (Case::Smart, Literals::Capital) => false,
            (Case::Smart, Literals::None) => !self.options.habits.smart_case_needs_a_letter,
            _ => true,
        };
        let length: usize = clauses.iter().map(|clause| clause.patterns.len()).sum();
        let is_list = clauses.iter().flat_map(|it| it.each(matching.multiline)).nth(1).is_some();
        let least = if is_list { LIST_SIZE_LIMIT } else { SIZE_LIMIT };
        let size_limit = length.saturating_mul(LIMIT_PER_BYTE).saturating_add(least);
        builder
            .dialect(dialect)
            .unbounded_backtracking(matching.syntax != Syntax::Native && dialect != Dialect::Rust)
            .unicode(!matching.bytes)
            .case_insensitive(folds_case)
            .dot_matches_new_line(matching.dot_all)
            .leftmost_longest(matching.longest)
            .line_terminator(reading.terminator)
            .nest_limit(u32::MAX)
            .size_limit(matching.size_limit.unwrap_or(size_limit));
        if let Some(bytes) = matching.dfa_size_limit {
            builder.dfa_size_limit(bytes);
        }
        Ok(builder)
    }

    /// How the patterns are rewritten in `dialect`, if they are POSIX's.
    fn posix_flavor(self, dialect: Dialect) -> Option<Flavor> {
        let matching = &self.options.matching;
        matches!(matching.syntax, Syntax::Basic | Syntax::Extended).then_some(Flavor {
            extended: matching.syntax == Syntax::Extended,
            multiline: matching.multiline,
            symbols: if matching.bytes { Symbols::Bytes } else { Symbols::Chars },
            for_oniguruma: dialect == Dialect::Oniguruma,
        })
    }

    /// One pattern, in a syntax of the engine's.
    fn translate(self, pattern: &[u8], dialect: Dialect) -> Result<String, &'static str> {
        let matching = &self.options.matching;
        let pattern =
            if self.replaces_invalid { invalid::replaced(pattern) } else { Cow::Borrowed(pattern) };
        if let Some(flavor) = self.posix_flavor(dialect) {
            return posix::translate(&pattern, flavor);
        }
        let is_utf8 = || std::str::from_utf8(&pattern).is_ok();
        match matching.syntax {
            Syntax::Fixed => Ok(posix::spell(&pattern, true)),
            syntax if matching.bytes && (syntax == Syntax::Perl || !is_utf8()) => {
                Ok(posix::spell_bytes(pattern.iter().map(|&byte| char::from(byte))))
            }
            _ => Ok(posix::spell(&pattern, false)),
        }
    }

    /// Applies `-x` or `-w`.
    fn enclose(self, pattern: String, dialect: Dialect) -> String {
        match (self.options.matching.whole_lines, self.options.matching.whole_words) {
            (true, _) => format!("^(?:{pattern})$"),
            (_, true) if dialect != Dialect::Rust => format!(r"(?<!\w)(?:{pattern})(?!\w)"),
            (_, true) => format!(r"\b{{start-half}}(?:{pattern})\b{{end-half}}"),
            _ => pattern,
        }
    }

    fn explain(self, error: Error) -> anyhow::Error {
        let report = error
            .to_string()
            .replace(
                "backreferences are not supported",
                "back-references are not supported without -P",
            )
            .replace("the option `unbounded_backtracking`", "-P")
            .replace("\nhelp: `RegexBuilder::look_around` allows it", "");
        let advice = match error {
            Error::CompiledTooBig(_) => " --regex-size-limit allows more.",
            _ if !io::stderr().is_terminal() => "",
            _ if self.options.matching.syntax == Syntax::Rust => {
                "\nTo search for this very text, pass -F. For look-around, pass -P."
            }
            _ => "\nTo search for this very text, pass -F.",
        };
        anyhow!(report + advice)
    }
}
