//! Finding the lines of a block that hold a match.

use std::iter::FusedIterator;
use std::ops::Range;
use std::sync::Arc;

use super::{Regex, RegexBuilder};
use crate::api::Compiled;
use crate::nfa::Goal;
use crate::search::{Config, Iteration, Program};
use crate::syntax::{self, Whole};
use crate::{Error, Stats};

/// What a line is, and how much of it a match must fill. All are off by default.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct LineRules {
    /// A CR just before the terminator is part of the line's end, unless a pattern spells out a CR.
    pub crlf: bool,
    /// A match must have no word character on either side, as with `grep -w`.
    pub whole_words: bool,
    /// A match must be the whole line, as with `grep -x`.
    pub whole_lines: bool,
}

/// Finds the lines that hold a match, in a block of many lines at once.
///
/// Each line is a text of its own: no match crosses a terminator, and `^`, `$`, `\A` and `\z` match
/// at its ends. This is much faster than a search of each line, and never looks for where a match
/// starts.
///
/// ```
/// use nregex::bytes::{LineRules, RegexBuilder};
///
/// let search = RegexBuilder::new(r"^\w+ failed").build_lines(LineRules::default())?;
/// let lines: Vec<_> = search.matching_lines(b"disk ok\nfan failed\nnet ok\n").collect();
/// assert_eq!(lines, [8..19]);
/// # Ok::<(), nregex::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct LineRegex {
    regex: Regex,
    /// The same without the ends that only make a match longer, if it has any.
    trimmed: Option<Regex>,
}

impl RegexBuilder {
    /// Compiles a search by lines, which end at the [terminator](RegexBuilder::line_terminator).
    pub fn build_lines(&self, rules: LineRules) -> Result<LineRegex, Error> {
        let mut config = self.config.clone();
        config.syntax.lines.separate = true;
        config.syntax.whole =
            rules.whole_lines.then_some(Whole::Lines).or(rules.whole_words.then_some(Whole::Words));
        let parsed = syntax::parse(self.patterns.iter(), &config.syntax)?;
        let lines = &mut config.syntax.lines;
        lines.absorb_cr = rules.crlf && !parsed.names_cr && lines.terminator != b'\r';
        let groups = Arc::new(parsed.groups);
        let compile = |expr, config| -> Result<Regex, Error> {
            Ok(Regex(Arc::new(Compiled::of(
                Program::new(expr, groups.clone(), config)?,
                &self.patterns,
            ))))
        };
        let trimmed = parsed.expr.has_repeats().then(|| parsed.expr.clone().trimmed());
        let trimmed = trimmed.filter(|trimmed| trimmed.patterns != parsed.expr.patterns);
        let trimmed = trimmed
            .map(|expr| compile(expr, Config { goal: Goal::Earliest, ..config.clone() }))
            .transpose()?;
        Ok(LineRegex { regex: compile(parsed.expr, config)?, trimmed })
    }
}

impl LineRegex {
    fn program(&self) -> &Program {
        self.trimmed.as_ref().unwrap_or(&self.regex).program()
    }

    /// The span of each line of `block` that holds a match, with its terminator if it has one.
    pub fn matching_lines<'r, 'h>(&'r self, block: &'h [u8]) -> MatchingLines<'r, 'h> {
        let text = self.content(block);
        let from = if block.is_empty() { usize::MAX } else { 0 };
        MatchingLines { iteration: Iteration::new(self.program()), text, len: block.len(), from }
    }

    /// `line` without its end.
    #[inline]
    pub fn content<'h>(&self, line: &'h [u8]) -> &'h [u8] {
        let lines = self.program().alphabet.lines();
        match line {
            [content @ .., b'\r', end] if lines.absorb_cr && *end == lines.terminator => content,
            [content @ .., end] if *end == lines.terminator => content,
            _ => line,
        }
    }

    /// The regex that finds the matches and their groups within the [content](Self::content) of a line.
    pub fn regex(&self) -> &Regex {
        &self.regex
    }

    /// How lines are searched, in words that are meant for people and may change.
    pub fn explain(&self) -> String {
        self.program().explain()
    }

    /// The work that searches have done so far, and the memory held.
    pub fn stats(&self) -> Stats {
        self.regex.stats().plus(self.trimmed.as_ref().map(Regex::stats).unwrap_or_default())
    }
}

/// The lines that hold a match, from [`LineRegex::matching_lines`].
#[derive(Debug)]
pub struct MatchingLines<'r, 'h> {
    iteration: Iteration<'r>,
    /// The block without its last line end, so that every position is in some line.
    text: &'h [u8],
    len: usize,
    from: usize,
}

impl MatchingLines<'_, '_> {
    /// A position in the next matching line, and the end of that line.
    #[inline]
    fn advance(&mut self) -> Option<(usize, usize)> {
        let from = std::mem::replace(&mut self.from, usize::MAX);
        let inside = self.iteration.next_in_line(self.text, from)?;
        let terminator = self.iteration.program().alphabet.lines().terminator;
        let Some(rest) = memchr::memchr(terminator, &self.text[inside..]) else {
            return Some((inside, self.len));
        };
        self.from = inside + rest + 1;
        Some((inside, self.from))
    }
}

impl Iterator for MatchingLines<'_, '_> {
    type Item = Range<usize>;

    #[inline]
    fn next(&mut self) -> Option<Range<usize>> {
        let (from, (inside, end)) = (self.from, self.advance()?);
        let terminator = self.iteration.program().alphabet.lines().terminator;
        Some(
            memchr::memrchr(terminator, &self.text[from..inside]).map_or(from, |at| from + at + 1)
                ..end,
        )
    }

    fn count(mut self) -> usize {
        std::iter::from_fn(|| self.advance()).count()
    }
}

impl FusedIterator for MatchingLines<'_, '_> {}
