//! Compiles the patterns of a command line, and selects the lines of a block with them.

mod dialect;
pub mod posix;

use std::ops::Range;

use anyhow::{Result, anyhow};
use nregex::Dialect;
use nregex::bytes::{LineRegex, LineRules, Regex, RegexBuilder};
use regex_syntax::ast::{self, Ast, ClassSetItem};

use crate::args::{Case, Clause, Matching, Reading, Syntax};

/// The engine's own limit on a compiled pattern. A list gets more in proportion to its length.
const SIZE_LIMIT: usize = 64 << 20;

pub struct Matcher {
    first: LineRegex,
    /// The further clauses, each with whether it is negated.
    others: Vec<(LineRegex, bool)>,
    /// The patterns of all clauses that are not negated, if there are several such.
    shown: Option<LineRegex>,
    /// With `--multiline`, what is searched for in place of all these.
    pub across_lines: Option<Regex>,
    invert: bool,
    terminator: u8,
    /// Some pattern has a character that text in a legacy encoding would spell differently.
    pub has_non_ascii: bool,
}

impl Matcher {
    pub fn new(matching: &Matching, reading: &Reading) -> Result<Matcher> {
        let compile = |clauses: &[&Clause]| compile(clauses, matching, reading);
        let positive: Vec<&Clause> = matching
            .clauses
            .iter()
            .filter(|clause| !clause.negated && clause.patterns != b"\n")
            .collect();
        let is_non_ascii = |clause: &Clause| {
            !clause.patterns.is_ascii() && std::str::from_utf8(&clause.patterns).is_ok()
        };
        Ok(Matcher {
            first: compile(&[&matching.clauses[0]])?,
            others: matching.clauses[1..]
                .iter()
                .map(|clause| Ok((compile(&[clause])?, clause.negated)))
                .collect::<Result<_>>()?,
            shown: matching.clauses[1..]
                .iter()
                .any(|clause| !clause.negated)
                .then(|| compile(&positive))
                .transpose()?,
            across_lines: matching
                .multiline
                .then(|| compile_across_lines(matching, reading))
                .transpose()?,
            invert: matching.invert,
            terminator: reading.terminator,
            has_non_ascii: matching.clauses.iter().any(is_non_ascii),
        })
    }

    fn matching_lines<'a>(&'a self, block: &'a [u8]) -> impl Iterator<Item = Range<usize>> + 'a {
        self.first.matching_lines(block).filter(|line| {
            let line = &block[line.clone()];
            self.others
                .iter()
                .all(|(search, negated)| search.regex().is_match(search.content(line)) != *negated)
        })
    }

    /// Calls `take` on each selected line of `block`, with its terminator, until it says to stop.
    #[inline]
    pub fn select(&self, block: &[u8], mut take: impl FnMut(Range<usize>) -> bool) {
        if !self.invert {
            self.matching_lines(block).all(take);
            return;
        }
        let mut at = 0;
        self.matching_lines(block).chain(std::iter::once(block.len()..block.len())).all(
            |matched| {
                let gap = std::mem::replace(&mut at, matched.end)..matched.start;
                lines_in(block, gap, self.terminator).all(&mut take)
            },
        );
    }

    /// How many lines of `block` are selected.
    pub fn count(&self, block: &[u8]) -> u64 {
        let matching = if self.others.is_empty() {
            self.first.matching_lines(block).count()
        } else {
            self.matching_lines(block).count()
        };
        if self.invert {
            count_lines(block, self.terminator) - matching as u64
        } else {
            matching as u64
        }
    }

    /// Finds the matches to show within the content of a line.
    pub fn regex(&self) -> &Regex {
        self.shown.as_ref().unwrap_or(&self.first).regex()
    }

    /// A line without its end.
    pub fn content<'l>(&self, line: &'l [u8]) -> &'l [u8] {
        self.shown.as_ref().unwrap_or(&self.first).content(line)
    }

    pub fn searches(&self) -> impl Iterator<Item = &LineRegex> {
        std::iter::once(&self.first).chain(self.others.iter().map(|other| &other.0))
    }
}

/// The lines in `range` of `block`, with their terminators.
pub fn lines_in(
    block: &[u8],
    Range { mut start, end }: Range<usize>,
    terminator: u8,
) -> impl Iterator<Item = Range<usize>> {
    std::iter::from_fn(move || {
        let rest = block.get(start..end).filter(|rest| !rest.is_empty())?;
        let len = memchr::memchr(terminator, rest).map_or(rest.len(), |at| at + 1);
        start += len;
        Some(start - len..start)
    })
}

/// The last line counts even without a terminator.
pub fn count_lines(text: &[u8], terminator: u8) -> u64 {
    memchr::memchr_iter(terminator, text).count() as u64
        + u64::from(text.last().is_some_and(|&last| last != terminator))
}

fn compile(clauses: &[&Clause], matching: &Matching, reading: &Reading) -> Result<LineRegex> {
    let mut rules = LineRules::default();
    rules.crlf = !reading.raw && reading.terminator == b'\n';
    (rules.whole_words, rules.whole_lines) = (matching.whole_words, matching.whole_lines);
    let patterns = clauses.iter().flat_map(|clause| clause.each(matching.multiline));
    let build = |dialect: Dialect| {
        Ok(builder(clauses, matching, reading, dialect, |pattern| pattern)?.build_lines(rules))
    };
    dialect::compile(matching.syntax, patterns, build)?.map_err(explain)
}

fn compile_across_lines(matching: &Matching, reading: &Reading) -> Result<Regex> {
    let clause = &matching.clauses[0];
    let build = |dialect: Dialect| {
        let enclose = |pattern| match (matching.whole_lines, matching.whole_words) {
            (true, _) => format!("^(?:{pattern})$"),
            (_, true) if dialect == Dialect::Pcre => format!(r"(?<!\w)(?:{pattern})(?!\w)"),
            (_, true) => format!(r"\b{{start-half}}(?:{pattern})\b{{end-half}}"),
            _ => pattern,
        };
        Ok(builder(&[clause], matching, reading, dialect, enclose)?.multi_line(true).build())
    };
    dialect::compile(matching.syntax, clause.each(matching.multiline), build)?.map_err(explain)
}

fn builder(
    clauses: &[&Clause],
    matching: &Matching,
    reading: &Reading,
    dialect: Dialect,
    enclose: impl Fn(String) -> String,
) -> Result<RegexBuilder> {
    let (mut refusal, mut has_capital) = (None, false);
    let names_a_capital =
        if dialect == Dialect::Pcre { dialect::names_a_capital } else { names_a_capital };
    let lines = clauses.iter().flat_map(|clause| clause.each(matching.multiline));
    let patterns = lines.map_while(|line| {
        let pattern = match matching.syntax {
            Syntax::Native | Syntax::Perl | Syntax::Fixed => {
                Ok(posix::spell(line, matching.syntax == Syntax::Fixed))
            }
            syntax => posix::translate(line, syntax == Syntax::Extended, matching.multiline),
        };
        let pattern = pattern
            .map_err(|cause| refusal = Some(anyhow!("{}: {cause}", String::from_utf8_lossy(line))))
            .ok()?;
        has_capital = has_capital || matching.case == Case::Smart && names_a_capital(&pattern);
        Some(enclose(pattern))
    });
    let mut builder = RegexBuilder::new_many(patterns);
    refusal.map_or(Ok(()), Err)?;
    let length: usize = clauses.iter().map(|clause| clause.patterns.len()).sum();
    builder
        .dialect(dialect)
        .case_insensitive(matching.case != Case::Sensitive && !has_capital)
        .leftmost_longest(!matches!(matching.syntax, Syntax::Native | Syntax::Perl))
        .line_terminator(reading.terminator)
        .nest_limit(u32::MAX)
        .size_limit(SIZE_LIMIT + 128 * length);
    if let Some(bytes) = matching.dfa_size_limit {
        builder.dfa_size_limit(bytes);
    }
    Ok(builder)
}

fn explain(error: nregex::Error) -> anyhow::Error {
    anyhow!(
        error
            .to_string()
            .replace("error: backreferences", "error: back-references")
            .replace("back-references are not supported", posix::NO_BACK_REFERENCES)
    )
}

/// Whether a pattern spells out a capital letter. The one in `\S` or `\p{Lu}` does not count.
fn names_a_capital(pattern: &str) -> bool {
    /// Fails at the first capital.
    struct NoCapitals;

    impl ast::Visitor for NoCapitals {
        type Output = ();
        type Err = ();

        fn finish(self) -> Result<(), ()> {
            Ok(())
        }

        fn visit_pre(&mut self, ast: &Ast) -> Result<(), ()> {
            if matches!(ast, Ast::Literal(literal) if literal.c.is_uppercase()) {
                Err(())
            } else {
                Ok(())
            }
        }

        fn visit_class_set_item_pre(&mut self, item: &ClassSetItem) -> Result<(), ()> {
            match item {
                ClassSetItem::Literal(literal) if literal.c.is_uppercase() => Err(()),
                ClassSetItem::Range(range)
                    if range.start.c.is_uppercase() || range.end.c.is_uppercase() =>
                {
                    Err(())
                }
                _ => Ok(()),
            }
        }
    }

    pattern.chars().any(char::is_uppercase)
        && ast::parse::Parser::new()
            .parse(pattern)
            .is_ok_and(|ast| ast::visit(&ast, NoCapitals).is_err())
}
