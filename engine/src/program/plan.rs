//! What lengths and anchors say about where a match can be.

use crate::alphabet::utf8;
use crate::found::{Found, MatchEnd};
use crate::syntax::{EndAnchor, Expr, Facts, Node, NodeId, StartAnchor, Syntax, Traits, UNBOUNDED};

/// Where a pattern is anchored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum PatternAnchor {
    /// Every match starts where the text does, so there is one place to try.
    TextStart,
    /// Every match [ends the text](Plan::ends_text), so a reverse scan finds the leftmost.
    TextEnd,
    /// Every match starts with `\G`, so there is one place to try.
    SearchStart,
    None,
}

impl PatternAnchor {
    #[inline(always)]
    pub(crate) fn has_one_start(self) -> bool {
        matches!(self, PatternAnchor::TextStart | PatternAnchor::SearchStart)
    }
}

/// Where a match is reported to start, within the text that it consumes.
#[derive(Clone, Copy, PartialEq)]
enum Keep {
    /// This many bytes after its start.
    After(usize),
    /// This many before its end.
    Before(usize),
    /// It takes a capture pass to tell.
    Varies,
}

/// What is known of a pattern before any automaton is built.
pub(crate) struct Plan {
    pub(crate) anchor: PatternAnchor,
    /// Every match starts where a line or the search does.
    pub(crate) starts_line: bool,
    /// Every match ends where the text does, or before the `last_newline` if that ends the text.
    pub(crate) ends_text: bool,
    pub(crate) last_newline: Option<u8>,
    pub(crate) min_len: usize,
    pub(crate) max_len: Option<usize>,
    /// Every match is all of the text.
    pub(crate) covers_text: bool,
    /// No longer text can hold a match.
    pub(crate) longest_text: usize,
    /// Whether there is a match may depend on the text after it.
    pub(crate) looks_ahead: bool,
    /// A bound on the states of the NFA.
    pub(crate) states: u32,
    pub(crate) traits: Traits,
    is_utf8: bool,
    /// No search begins inside a character.
    pub(crate) minds_chars: bool,
    keep: Keep,
}

impl Plan {
    pub(crate) fn new(expr: &Expr, syntax: &Syntax) -> Plan {
        Plan::of(expr, &expr.patterns, expr.overall(), syntax)
    }

    /// For just the pattern at `root`.
    pub(crate) fn of_part(expr: &Expr, root: NodeId, syntax: &Syntax) -> Plan {
        Plan::of(expr, &[root], expr.facts(root), syntax)
    }

    fn of(expr: &Expr, patterns: &[NodeId], facts: Facts, syntax: &Syntax) -> Plan {
        let ends_text = matches!(facts.end, EndAnchor::Text | EndAnchor::LastLine)
            && !facts.traits.has_search_start;
        let anchor = match facts.start {
            StartAnchor::Text => PatternAnchor::TextStart,
            StartAnchor::Search => PatternAnchor::SearchStart,
            _ if ends_text => PatternAnchor::TextEnd,
            _ => PatternAnchor::None,
        };
        let max_len = (facts.max_len != UNBOUNDED).then_some(facts.max_len as usize);
        let covers_text = (facts.start, facts.end) == (StartAnchor::Text, EndAnchor::Text);
        Plan {
            anchor,
            ends_text,
            last_newline: (facts.end == EndAnchor::LastLine).then(|| syntax.newline()),
            starts_line: facts.start >= StartAnchor::Line,
            min_len: facts.min_len as usize,
            max_len,
            covers_text,
            longest_text: max_len.filter(|_| covers_text).unwrap_or(usize::MAX),
            looks_ahead: facts.traits.looks_ahead || facts.traits.is_approximate,
            states: facts.states,
            traits: facts.traits,
            is_utf8: syntax.utf8,
            minds_chars: syntax.minds_chars(),
            keep: if facts.traits.has_keep { keep(expr, patterns) } else { Keep::After(0) },
        }
    }

    /// Whether a search gives the same match if it is begun again from any position up to that
    /// match. With `\G` it does not.
    #[inline(always)]
    pub(crate) fn is_restartable(&self) -> bool {
        !self.traits.has_search_start
    }

    /// The first place from `from` on where a match can start, unless lengths alone rule out one
    /// that stops by `end`.
    #[inline(always)]
    pub(crate) fn first_start(&self, text: &[u8], from: usize, end: usize) -> Option<usize> {
        if from > 0 && self.anchor == PatternAnchor::TextStart {
            return None;
        }
        let from = self.char_start(text, from);
        let fits = end.checked_sub(from)? >= self.min_len && text.len() <= self.longest_text;
        fits.then_some(from)
    }

    /// If it [`ends_text`](Plan::ends_text): the first position of `text` at which a match can end.
    #[inline(always)]
    pub(crate) fn first_end(&self, text: &[u8]) -> usize {
        text.len() - usize::from(self.last_newline.is_some_and(|it| text.last() == Some(&it)))
    }

    /// The first start of a character from `from` on: in a `str`, or in the UTF-8 of another
    /// dialect.
    #[inline(always)]
    pub(crate) fn char_start(&self, text: &[u8], mut from: usize) -> usize {
        while text.get(from).is_some_and(|&byte| utf8::is_continuation(byte))
            && self.minds_chars
            && (self.is_utf8 || utf8::is_inside(text, from))
        {
            from += 1;
        }
        from
    }

    /// Whether it takes a pass for groups to tell where a match is reported to start.
    #[inline(always)]
    pub(crate) fn start_needs_groups(&self) -> bool {
        self.keep == Keep::Varies
    }

    /// The match as it is reported, if the text that it `consumed` tells that.
    #[inline(always)]
    pub(crate) fn reported(&self, consumed: Found) -> Option<Found> {
        match self.keep {
            Keep::After(len) => Some(Found { start: consumed.start + len, ..consumed }),
            Keep::Before(len) => Some(Found { start: consumed.end - len, ..consumed }),
            Keep::Varies => None,
        }
    }

    /// The whole match, if the scan knew its start or all matches are equally long.
    #[inline(always)]
    pub(crate) fn known_start(&self, found: MatchEnd) -> Option<Found> {
        if found.is_exact {
            return Some(found.starting_at(found.earliest));
        }
        let len = self.max_len.filter(|&max| max == self.min_len)?;
        Some(found.starting_at(found.end - len))
    }
}

fn keep(expr: &Expr, patterns: &[NodeId]) -> Keep {
    let [pattern] = patterns else { return Keep::Varies };
    let items = expr.items(pattern);
    let last = items.iter().rposition(|&id| expr.facts(id).traits.has_keep);
    let is_bare = |&at: &usize| matches!(expr.node(items[at]), Node::Group { child, .. } if expr.items(&child).is_empty());
    let Some(at) = last.filter(is_bare) else { return Keep::Varies };
    let fixed_len = |items: &[NodeId]| -> Option<usize> {
        let facts = items.iter().map(|&id| expr.facts(id));
        facts.map(|it| (it.min_len == it.max_len).then_some(it.min_len as usize)).sum()
    };
    let after = fixed_len(&items[..at]).map(Keep::After);
    after.or_else(|| fixed_len(&items[at..]).map(Keep::Before)).unwrap_or(Keep::Varies)
}
