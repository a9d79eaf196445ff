//! Filters: quick scans for what every match must contain.
//!
//! A filter proves that no match starts before some position, and the automaton decides the rest.
//! The one exception is a pattern that is just a list of words, where a hit is the match. A call
//! costs time linear in the distance that it advances, and reports the rest as `work`.

mod choose;
mod cover;
mod grams;
mod hunt;
mod library;
mod pairs;
mod pieces;
mod rarity;
mod reach;
mod scanner;
mod spelling;
mod words;

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use crate::alphabet::{Alphabet, ByteSet};
use crate::found::Found;
use hunt::Hunt;
use library::Library;
use pieces::Pieces;
use reach::Reach;
use scanner::Scanner;

/// The bytes that the DFA could have run in the time that a false candidate takes.
pub(crate) const BYTES_PER_CANDIDATE: usize = 8;

pub(crate) enum Verdict {
    NoMatch,
    /// The leftmost match.
    Match(Found),
    /// No match starts before `start`, and the filter has nothing more to say before `until`.
    Maybe {
        start: usize,
        until: usize,
    },
}

impl Verdict {
    /// The position before which no match starts.
    #[inline(always)]
    pub(crate) fn start(&self) -> usize {
        match *self {
            Verdict::NoMatch => usize::MAX,
            Verdict::Match(Found { start, .. }) | Verdict::Maybe { start, .. } => start,
        }
    }
}

pub(crate) struct Filter {
    alphabet: Arc<Alphabet>,
    pieces: Pieces,
    /// One for all pieces, or one for the short and one for the long.
    scanners: Vec<Scanner>,
    /// The longest piece.
    longest: usize,
    exact: bool,
    /// A match starts no earlier than this many bytes before the scanner's position, or else
    /// within one of the reaches from it.
    lead: usize,
    reaches: Vec<Reach>,
    /// Pieces may stand one byte before a match's start, and one past the end of the text.
    peeks: [bool; 2],
    /// Finds characters that a match may hold and the pieces leave out.
    strays: Option<Box<Filter>>,
    /// In that filter: the first bytes of those characters, if memchr can look for them all.
    leads: Option<Library>,
    cost: f32,
    /// It has one scanner, which speaks for it, and seldom finds anything in vain.
    glances: bool,
}

impl Filter {
    /// Looks at `text` from `from` on, and adds the candidates that came to nothing to `work`. Once
    /// they cost more than `patience` bytes and the text passed, it stops at the one in hand.
    #[inline(always)]
    pub(crate) fn find(
        &self,
        text: &[u8],
        from: usize,
        patience: usize,
        work: &mut usize,
    ) -> Verdict {
        let mut hunt = Hunt { filter: self, text, from, patience, work: 0, piece: None };
        let first = from.saturating_sub(self.peeks[0].into());
        let hit = match &self.scanners[..] {
            _ if self.peeks[0] && from == 0 => Some(0),
            [only] if self.strays.is_none() => hunt.scan(only, first, text.len()),
            _ => match hunt.scan_all(first) {
                Ok(hit) => hit,
                Err(verdict) => return verdict,
            },
        };
        *work += hunt.work;
        let (at, until) = match hit {
            // A piece that ends with the text is one byte short, and no scanner sees it.
            _ if self.peeks[1] => {
                let at = hit.unwrap_or(text.len()).min(text.len().saturating_sub(self.longest));
                (at.max(from), hit.unwrap_or(text.len()))
            }
            Some(at) => (at.max(from), at),
            None => return Verdict::NoMatch,
        };
        if let Some(piece) = hunt.piece.filter(|_| self.exact) {
            return Verdict::Match(self.match_of(piece, at));
        }
        Verdict::Maybe { start: self.start_before(text, from, at), until: until.max(from) + 1 }
    }

    /// In a filter of strays: looks for one that a match could hold which starts in `starts`.
    #[inline(never)]
    fn find_stray(
        &self,
        text: &[u8],
        starts: Range<usize>,
        patience: usize,
        work: &mut usize,
    ) -> Verdict {
        let near = &text[..text.len().min(starts.end + self.lead + self.longest)];
        match self.leads.as_ref().zip(near.get(starts.start..)) {
            Some((leads, rest)) if leads.find(rest).is_none() => Verdict::NoMatch,
            _ => self.find(near, starts.start, patience, work),
        }
    }

    /// The earliest start, from `from` on, of a match whose piece is at `at` or later.
    #[inline(always)]
    fn start_before(&self, text: &[u8], from: usize, at: usize) -> usize {
        let start = at.saturating_sub(self.lead).max(from);
        self.reaches.iter().fold(start, |start, reach| start.min(reach.start(text, from, at)))
    }

    /// The earliest start, from `from` on, of a match whose piece may reach the end of `text`.
    /// No verdict on an earlier position depends on what follows.
    pub(crate) fn horizon(&self, text: &[u8], from: usize) -> usize {
        let own = self.start_before(text, from, text.len().saturating_sub(self.longest).max(from));
        self.strays.as_ref().map_or(own, |strays| own.min(strays.horizon(text, from)))
    }

    /// Whether one quick look shows that no match starts from `from` on.
    #[inline(always)]
    pub(crate) fn rules_out(&self, text: &[u8], from: usize) -> bool {
        let is_clear = |filter: &Filter| filter.scanners[0].candidates(text, from).bits == 0;
        self.glances && is_clear(self) && self.strays.as_deref().is_none_or(is_clear)
    }

    /// Whether it is quick, and what it finds is a match.
    #[inline(always)]
    pub(crate) fn is_decisive(&self) -> bool {
        self.glances && self.exact
    }

    /// After a [`Verdict::Match`], adds to `found` the matches that follow it and start before
    /// `limit`. `resume` gives the start of the search after a match. Returns where to go on.
    #[inline(never)]
    pub(crate) fn list(
        &self,
        text: &[u8],
        mut limit: usize,
        found: &mut Vec<Found>,
        resume: impl Fn(usize) -> usize,
    ) -> usize {
        let mut from = found.last().map_or(0, |last| resume(last.end));
        let [scanner] = &self.scanners[..] else { return from };
        if let Some(strays) = &self.strays
            && let Verdict::Maybe { start, .. } = strays.find_stray(text, from..limit, 0, &mut 0)
        {
            limit = limit.min(start);
        }
        let mut hunt = Hunt {
            filter: self,
            text,
            from,
            patience: limit.saturating_sub(from),
            work: 0,
            piece: None,
        };
        while from < limit
            && let Some(at) = hunt.scan(scanner, from, limit)
        {
            let Some(piece) = hunt.piece else { return at };
            let next = self.match_of(piece, at);
            found.push(next);
            from = resume(next.end);
        }
        from.max(limit)
    }

    #[inline(always)]
    fn match_of(&self, piece: u32, start: usize) -> Found {
        let piece = &self.pieces.list[piece as usize];
        Found { start, end: start + usize::from(piece.len), pattern: piece.pattern }
    }

    pub(crate) fn heap_bytes(&self) -> usize {
        self.pieces.heap_bytes() + self.scanners.iter().map(Scanner::heap_bytes).sum::<usize>()
    }
}

impl fmt::Display for Filter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (list, shown) = (&self.pieces.list, f.precision().unwrap_or(4));
        if list.len() > 1 {
            write!(f, "one of {} pieces: ", list.len())?;
        }
        for (index, piece) in list.iter().take(shown).enumerate() {
            f.write_str(if index == 0 { "\"" } else { ", \"" })?;
            let sets: Vec<ByteSet> = self.pieces.sets_of(piece).collect();
            for run in sets.chunk_by(|a, b| a == b && a.len() > 1) {
                write!(f, "{:?}", run[0])?;
                if run.len() > 1 {
                    write!(f, "{{{}}}", run.len())?;
                }
            }
            f.write_str("\"")?;
        }
        f.write_str(if list.len() > shown { ", …" } else { "" })?;
        for (index, scanner) in self.scanners.iter().enumerate() {
            write!(f, "{} by {scanner}", if index == 0 { "; found" } else { " and" })?;
        }
        f.write_str(match &self.reaches[..] {
            _ if self.exact => "; a hit is the match",
            [] => "; the DFA runs from each hit",
            reaches if reaches.iter().all(Reach::is_bounded) => {
                "; the DFA runs from shortly before each hit"
            }
            _ => "; the DFA runs from as far before each hit as a match could start",
        })
    }
}
