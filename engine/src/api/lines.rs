//! Finding the lines of a block that hold a match.

use alloc::string::String;
use alloc::sync::Arc;
use core::iter::FusedIterator;
use core::ops::Range;

use super::{Regex, RegexBuilder, Search};
use crate::api::Compiled;
use crate::costs::FEWEST_UNORDERED_PATTERNS;
use crate::nfa::MatchKind;
use crate::program::{Config, Pattern};
use crate::search::{Matcher, Query, Queue};
use crate::syntax::Whole;
use crate::{Error, Stats};

/// What a line is, and how much of it a match must fill. All are off by default.
///
/// ```
/// # use nregex::bytes::{RegexBuilder, LineRules};
/// let mut rules = LineRules::default();
/// rules.whole_words = true;
/// let search = RegexBuilder::new("cat").build_lines(rules)?;
/// assert_eq!(search.matching_lines(b"bobcat\na cat\n").count(), 1);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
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
    /// The same for choosing lines, if that gains: with no order among its patterns, and without the
    /// ends that only make a match longer.
    trimmed: Option<Regex>,
    names_mark: bool,
}

impl RegexBuilder {
    /// Compiles a search by lines, which end at the [terminator](RegexBuilder::line_terminator).
    /// In the [other dialects](crate::Dialect), `.` and `(?m)` go by LF whatever the terminator is.
    ///
    /// ```
    /// # use nregex::bytes::{RegexBuilder, LineRules};
    /// let search = RegexBuilder::new("^b").line_terminator(0).build_lines(LineRules::default())?;
    /// assert!(search.matching_lines(b"a\0b\0").eq([2..4]));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If a pattern is not valid, or is over the size limit.
    pub fn build_lines(&self, rules: LineRules) -> Result<LineRegex, Error> {
        let mut config = self.config.clone();
        config.syntax.lines.separate = true;
        config.syntax.whole =
            rules.whole_lines.then_some(Whole::Lines).or(rules.whole_words.then_some(Whole::Words));
        let parsed = self.patterns.parse(&config)?;
        let lines = &mut config.syntax.lines;
        lines.absorb_cr = rules.crlf && !parsed.names_cr && lines.terminator != b'\r';
        let groups = Arc::new(parsed.groups);
        let compile = |expr, config| -> Result<Regex, Error> {
            let pattern = Pattern::new(expr, groups.clone(), config)?;
            Ok(Regex(Arc::new(Compiled::of(pattern, &self.patterns)?)))
        };
        let is_linear = !parsed.expr.overall().traits.is_approximate;
        // Patterns with classes share more of a trie where their order does not count.
        let gains_by_disorder = config.match_kind == MatchKind::LeftmostFirst
            && parsed.expr.patterns.len() >= FEWEST_UNORDERED_PATTERNS
            && parsed.expr.has_classes();
        let may_gain = is_linear && (gains_by_disorder || parsed.expr.has_repeats());
        let trimmed = may_gain.then(|| parsed.expr.clone().trimmed());
        let trimmed =
            trimmed.filter(|trimmed| gains_by_disorder || trimmed.patterns != parsed.expr.patterns);
        let trimmed = trimmed
            .map(|expr| compile(expr, Config { match_kind: MatchKind::Earliest, ..config.clone() }))
            .transpose()?;
        Ok(LineRegex {
            regex: compile(parsed.expr, config)?,
            trimmed,
            names_mark: parsed.names_mark,
        })
    }
}

impl LineRegex {
    fn matcher(&self) -> &Matcher {
        self.trimmed.as_ref().unwrap_or(&self.regex).matcher()
    }

    /// Whether a pattern spells out a byte-order mark, as U+FEFF or in bytes. A program that takes
    /// the mark off a file should then leave it on.
    ///
    /// ```
    /// # use nregex::bytes::{LineRules, RegexBuilder};
    /// let lines = RegexBuilder::new(r"^\x{FEFF}").build_lines(LineRules::default())?;
    /// assert!(lines.names_a_byte_order_mark());
    /// # Ok::<(), nregex::Error>(())
    /// ```
    pub fn names_a_byte_order_mark(&self) -> bool {
        self.names_mark
    }

    /// The span of each line of `block` that holds a match, with its terminator if it has one.
    ///
    /// ```
    /// # use nregex::bytes::{RegexBuilder, LineRules};
    /// let search = RegexBuilder::new(r"^\w+ failed").build_lines(LineRules::default())?;
    /// assert!(search.matching_lines(b"disk ok\nfan failed").eq([8..18]));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn matching_lines<'r, 'h>(&'r self, block: &'h [u8]) -> MatchingLines<'r, 'h> {
        MatchingLines { verifies: !self.regex.is_linear(), ..self.candidate_lines(block) }
    }

    /// The lines of `block` that may hold a match, found in linear time. If the regex is
    /// [linear](Regex::is_linear), they are the [matching lines](Self::matching_lines). Otherwise
    /// they include those, and the caller can test each with a deadline of its own.
    ///
    /// ```
    /// # use nregex::{Dialect, bytes::{RegexBuilder, LineRules}};
    /// let mut builder = RegexBuilder::new(r"(\d)-\1");
    /// let search = builder.dialect(Dialect::Pcre).unbounded_backtracking(true).build_lines(LineRules::default())?;
    /// assert!(search.candidate_lines(b"1-2\nnone\n3-3").eq([0..4, 9..12]));
    /// assert!(search.matching_lines(b"1-2\nnone\n3-3").eq([9..12]));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn candidate_lines<'r, 'h>(&'r self, block: &'h [u8]) -> MatchingLines<'r, 'h> {
        MatchingLines {
            matcher: self.matcher(),
            queue: Queue::of_lines(self.matcher()),
            text: self.content(block),
            len: block.len(),
            from: 0,
            verifies: false,
        }
    }

    /// `line` without its end.
    ///
    /// ```
    /// # use nregex::bytes::{RegexBuilder, LineRules};
    /// let search = RegexBuilder::new(r"^\w+ failed").build_lines(LineRules::default())?;
    /// assert_eq!(search.content(b"fan failed\n"), b"fan failed");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[inline]
    pub fn content<'h>(&self, line: &'h [u8]) -> &'h [u8] {
        content(self.matcher(), line)
    }

    /// The regex that finds the matches and their groups within the [content](Self::content) of a
    /// line.
    ///
    /// ```
    /// # use nregex::bytes::{RegexBuilder, LineRules};
    /// let search = RegexBuilder::new(r"^\w+ failed").build_lines(LineRules::default())?;
    /// assert_eq!(search.regex().find(b"fan failed twice").unwrap().range(), 0..10);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn regex(&self) -> &Regex {
        &self.regex
    }

    /// How lines are searched, in words that are meant for people and may change.
    ///
    /// ```
    /// # use nregex::bytes::{RegexBuilder, LineRules};
    /// let search = RegexBuilder::new(r"^\w+ failed").build_lines(LineRules::default())?;
    /// println!("{}", search.explain());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn explain(&self) -> String {
        self.matcher().explain()
    }

    /// The work that searches have done so far, and the memory held.
    ///
    /// ```
    /// # use nregex::bytes::{RegexBuilder, LineRules};
    /// let search = RegexBuilder::new(r"^\w+ failed").build_lines(LineRules::default())?;
    /// assert!(search.stats().program_bytes > 0);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn stats(&self) -> Stats {
        self.regex.stats().plus(self.trimmed.as_ref().map(Regex::stats).unwrap_or_default())
    }
}

/// The lines that hold a match, from [`LineRegex::matching_lines`].
///
/// ```
/// # use nregex::bytes::{RegexBuilder, LineRules};
/// let search = RegexBuilder::new(r"^\w+ failed").build_lines(LineRules::default())?;
/// assert_eq!(search.matching_lines(b"fan failed\nok\nnet failed\n").count(), 2);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct MatchingLines<'r, 'h> {
    matcher: &'r Matcher,
    /// Once it has quit, the patterns are tried one by one, a line at a time.
    queue: Queue,
    /// The block without its last line end, so that every position is in some line.
    text: &'h [u8],
    /// The length of the block, and the end of the last line that matched.
    len: usize,
    from: usize,
    /// The automata only find candidates, which the backtracker must test.
    verifies: bool,
}

impl MatchingLines<'_, '_> {
    /// Moves past the next matching line, and gives a position in it.
    #[inline]
    fn advance(&mut self) -> Option<usize> {
        if self.from == self.len {
            return None;
        }
        let inside = match self.queue.next_end(self.matcher, &Query::new(self.text)) {
            Some(found) => found.end,
            None if !self.queue.has_quit() => return None,
            None => self.next_by_list()?,
        };
        let rest = memchr::memchr(self.terminator(), &self.text[inside..]);
        self.from = rest.map_or(self.len, |rest| inside + rest + 1);
        Some(inside)
    }

    /// The next line that the automata find.
    #[inline]
    fn next_candidate(&mut self) -> Option<Range<usize>> {
        let from = self.from;
        let inside = self.advance()?;
        let before = memchr::memrchr(self.terminator(), &self.text[from..inside]);
        Some(before.map_or(from, |at| from + at + 1)..self.from)
    }

    #[inline(never)]
    fn holds_a_match(&self, line: &Range<usize>) -> bool {
        // The last line has lost its end already.
        let content = self.text.get(line.clone()).map(|line| content(self.matcher, line));
        Search::new(self.matcher, content.unwrap_or(&self.text[line.start..])).is_match()
    }

    /// The start of the next line that matches.
    #[inline(never)]
    fn next_by_list(&mut self) -> Option<usize> {
        let mut start = self.from;
        while start < self.len {
            let end = memchr::memchr(self.terminator(), &self.text[start..]);
            let (line, next) = match end {
                Some(end) => {
                    (content(self.matcher, &self.text[start..=start + end]), start + end + 1)
                }
                None => (&self.text[start..], self.len),
            };
            if Search::new(self.matcher, line).is_match() {
                return Some(start);
            }
            start = next;
        }
        self.from = self.len;
        None
    }

    #[inline]
    fn terminator(&self) -> u8 {
        self.matcher.pattern.config.syntax.lines.terminator
    }
}

impl Iterator for MatchingLines<'_, '_> {
    type Item = Range<usize>;

    #[inline]
    fn next(&mut self) -> Option<Range<usize>> {
        loop {
            let line = self.next_candidate()?;
            if !self.verifies || self.holds_a_match(&line) {
                return Some(line);
            }
        }
    }

    fn count(mut self) -> usize {
        if self.verifies {
            return self.fold(0, |count, _| count + 1);
        }
        core::iter::from_fn(|| self.advance()).count()
    }
}

impl FusedIterator for MatchingLines<'_, '_> {}

/// `line` without its ending.
#[inline]
fn content<'h>(matcher: &Matcher, line: &'h [u8]) -> &'h [u8] {
    let lines = matcher.pattern.config.syntax.lines;
    match line {
        [content @ .., b'\r', end] if lines.absorb_cr && *end == lines.terminator => content,
        [content @ .., end] if *end == lines.terminator => content,
        _ => line,
    }
}
