//! Compiles the patterns of a command line, and selects the lines of a block with them.

pub mod bounded;
mod compile;
mod dialect;
pub mod invalid;
pub mod posix;
pub mod spelling;

use std::ops::Range;

use anyhow::Result;
use nregex::Stats;
use nregex::bytes::{LineRegex, Regex};

use crate::options::{Clause, Options, Syntax};
use compile::Compiler;
use invalid::Replaced;

/// A match in a line, and what is shown for it if not itself.
pub type Shown = (Range<usize>, Option<Vec<u8>>);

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
    /// Text with invalid bytes is searched with stand-ins for them.
    pub replaces_invalid: bool,
    /// Text in a legacy encoding could hide matches.
    pub needs_utf8: bool,
    /// Some pattern may take exponential time, so [`Matcher::select_within_bound`] must do the
    /// selecting.
    pub backtracks: bool,
    backtrack_limit: Option<usize>,
    needs_all_matches: bool,
    /// Some pattern spells out a byte-order mark.
    pub names_a_mark: bool,
}

impl Matcher {
    pub fn new(options: &Options) -> Result<Matcher> {
        let Options { matching, reading, .. } = options;
        let has_wide_classes = matching.syntax != Syntax::Fixed
            && !matching.bytes
            && invalid::may_be_taken_by(matching.patterns());
        let compiler =
            Compiler { options, replaces_invalid: has_wide_classes && matching.takes_invalid };
        let [first, others @ ..] = &matching.clauses[..] else {
            unreachable!("there is always one")
        };
        let is_shown = |clause: &&Clause| !clause.negated && clause.patterns != b"\n";
        let shown =
            || compiler.by_lines(&matching.clauses.iter().filter(is_shown).collect::<Vec<_>>());
        let is_non_ascii = |clause: &Clause| {
            !clause.patterns.is_ascii() && std::str::from_utf8(&clause.patterns).is_ok()
        };
        let matcher = Matcher {
            first: compiler.by_lines(&[first])?,
            others: others
                .iter()
                .map(|clause| Ok((compiler.by_lines(&[clause])?, clause.negated)))
                .collect::<Result<_>>()?,
            shown: others.iter().any(|clause| !clause.negated).then(shown).transpose()?,
            across_lines: matching.multiline.then(|| compiler.across_lines(first)).transpose()?,
            invert: matching.invert,
            terminator: reading.terminator,
            replaces_invalid: compiler.replaces_invalid,
            needs_utf8: !matching.bytes && matching.clauses.iter().any(is_non_ascii)
                || has_wide_classes && options.habits.classes_need_utf8,
            backtracks: false,
            backtrack_limit: matching.backtrack_limit,
            needs_all_matches: options.output.needs_all_matches(),
            names_a_mark: false,
        };
        let backtracks = matcher.selecting().any(|search| !search.regex().is_linear());
        let names_a_mark = matcher.selecting().any(LineRegex::names_a_byte_order_mark);
        Ok(Matcher { backtracks, names_a_mark, ..matcher })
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

    /// Whether one line, with no invalid byte or none that has a stand-in, is selected.
    pub fn selects(&self, line: &[u8]) -> bool {
        if self.backtracks { self.judge(line) == Ok(!self.invert) } else { self.count(line) > 0 }
    }

    /// Calls `take` on each match to show in the content of a line, with its replacement by
    /// `template`, until it says to stop.
    #[inline]
    pub fn matches(
        &self,
        line: &[u8],
        template: Option<&[u8]>,
        mut take: impl FnMut(Shown) -> bool,
    ) {
        let (regex, content) =
            (self.shown.as_ref().unwrap_or(&self.first).regex(), self.content(line));
        let replaced = self.replaces_invalid.then(|| Replaced::new(content)).flatten();
        let mut take = |span: Range<usize>, text: Option<Vec<u8>>| match &replaced {
            None => take((span, text)),
            Some(replaced) => {
                replaced.original(span).is_none_or(|span| take((span, text.map(invalid::restored))))
            }
        };
        let text = replaced.as_ref().map_or(content, |replaced| &replaced.text);
        // A line that is past the bound has been reported already, if more than colour is lost.
        let most =
            if regex.is_linear() { usize::MAX } else { self.matches_within_bound(regex, text).0 };
        let Some(template) = template else {
            regex.find_iter(text).take(most).all(|found| take(found.range(), None));
            return;
        };
        regex.captures_iter(text).take(most).all(|groups| {
            let mut replacement = Vec::new();
            groups.expand(template, &mut replacement);
            take(groups.get_match().range(), Some(replacement))
        });
    }

    pub fn count_matches(&self, line: &[u8]) -> usize {
        let mut count = 0;
        self.matches(line, None, |_| {
            count += 1;
            true
        });
        count
    }

    /// A line without its end.
    pub fn content<'l>(&self, line: &'l [u8]) -> &'l [u8] {
        self.shown.as_ref().unwrap_or(&self.first).content(line)
    }

    /// How the search runs, in words.
    pub fn explain(&self) -> String {
        let by_lines = || self.selecting().map(LineRegex::explain).collect::<Vec<_>>().join("\n");
        self.across_lines.as_ref().map_or_else(by_lines, Regex::explain)
    }

    /// Those of each regex that may have run.
    pub fn stats(&self) -> impl Iterator<Item = Stats> {
        let by_lines = self.selecting().chain(&self.shown).map(LineRegex::stats);
        by_lines.chain(self.across_lines.as_ref().map(Regex::stats))
    }

    fn selecting(&self) -> impl Iterator<Item = &LineRegex> {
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
