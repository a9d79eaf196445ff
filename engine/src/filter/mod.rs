//! Filters: quick scans for what every match must contain.
//!
//! A filter proves that no match starts before some position, and the automaton decides the rest.
//! The one exception is a pattern that is just a list of words, where a hit is the match. A call
//! costs time linear in the distance that it advances, and reports the rest as `work`.

mod cover;
mod grams;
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

use crate::alphabet::{Alphabet, ByteSet, LookSet};
use crate::dfa::Found;
use crate::hash::FastMap;
use crate::syntax::{Expr, with_stack_for};
use crate::vector::Cpu;
use library::Library;
use pairs::Pairs;
use pieces::Pieces;
use rarity::{Rarity, given_others};
use reach::{Reach, Stretch};
use scanner::Scanner;

/// A filter that is expected to cost more cycles a byte than this is no match for the DFA.
const HOPELESS: f32 = 8.0;

/// A list of words that costs less than this is not worth improving on.
const CHEAP: f32 = 0.3;

/// Distinct reaches that are walked at each hit. More are merged.
const MOST_REACHES: usize = 6;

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
    /// It has one scanner, which speaks for it, and seldom finds anything.
    glances: bool,
}

impl Filter {
    /// With `longest_wins`, an exact filter reports the longest word at a place.
    pub(crate) fn new(
        expr: &Expr,
        alphabet: &Arc<Alphabet>,
        longest_wins: bool,
        cpu: Cpu,
    ) -> Option<Filter> {
        let mut filter = Filter::cheapest(expr, alphabet, longest_wins, cpu)?;
        filter.glances =
            filter.cost < 2.0 * CHEAP && filter.scanners.len() == 1 && filter.peeks == [false; 2];
        Some(filter)
    }

    fn cheapest(
        expr: &Expr,
        alphabet: &Arc<Alphabet>,
        longest_wins: bool,
        cpu: Cpu,
    ) -> Option<Filter> {
        if expr.overall().min_len == 0 {
            return None;
        }
        let rarity = Rarity::for_sets(&expr.sets);
        let list = words::list(expr, alphabet.lines().absorb_cr).and_then(|mut words| {
            if longest_wins {
                words.pieces.list.sort_by_key(|piece| std::cmp::Reverse(piece.len));
            }
            Filter::of_words(words, expr.overall().max_len as usize, alphabet, rarity, cpu)
        });
        if list.as_ref().is_some_and(|list| {
            list.cost < CHEAP + list.strays.as_ref().map_or(0.0, |strays| CHEAP + strays.cost)
                || list.pieces.list.len() > 1000
        }) {
            return list;
        }
        let cover = with_stack_for(expr.depth, || cover::find(expr, rarity, alphabet.lines()));
        let cover = Filter::of_cover(cover.pieces, alphabet, rarity, cpu)
            .filter(|cover| cover.cost < HOPELESS);
        list.into_iter().chain(cover).min_by(|a, b| a.cost.total_cmp(&b.cost))
    }

    fn of_words(
        words: words::Words,
        max_len: usize,
        alphabet: &Arc<Alphabet>,
        rarity: Rarity,
        cpu: Cpu,
    ) -> Option<Filter> {
        let mut filter = Filter::of_pieces(words.pieces, words.exact, alphabet, rarity, cpu)?;
        if !words.strays.is_empty() {
            let mut pieces = Pieces::default();
            let leads: ByteSet =
                words.strays.iter().map(|stray| stray.to_string().as_bytes()[0]).collect();
            for stray in words.strays {
                let bytes = stray.to_string().into_bytes().into_iter();
                let steps: Vec<_> = bytes
                    .map(|byte| pieces.step(ByteSet::single(byte), None))
                    .collect::<Option<_>>()?;
                pieces.add(&steps, 0, [LookSet::NONE; 2]);
            }
            let mut strays =
                Filter::of_pieces(pieces, false, alphabet, Rarity::for_sets(&[]), cpu)?;
            strays.lead += max_len;
            strays.leads = (leads.len() <= 3).then(|| Library::Bytes(leads.iter().collect()));
            filter.cost += strays.cost;
            filter.strays = Some(Box::new(strays));
        }
        Some(filter)
    }

    fn of_cover(
        required: Vec<cover::Required>,
        alphabet: &Arc<Alphabet>,
        rarity: Rarity,
        cpu: Cpu,
    ) -> Option<Filter> {
        let (mut pieces, mut known) = (Pieces::default(), FastMap::default());
        let mut places = Vec::new();
        for piece in &required {
            let steps: Vec<_> =
                piece.sets.iter().map(|&set| pieces.step(set, None)).collect::<Option<_>>()?;
            places.push(*known.entry(steps).or_insert_with_key(|steps| {
                pieces.add(steps, 0, [LookSet::NONE; 2]);
                pieces.list.len() - 1
            }));
        }
        let mut filter = Filter::of_pieces(pieces, false, alphabet, rarity, cpu)?;
        filter.lead = 0;
        for (piece, place) in required.iter().zip(places) {
            filter.peeks = [0, 1].map(|end| filter.peeks[end] || piece.peeks[end]);
            // A point after the scanner's position is treated as at it, which only reaches further.
            let between =
                piece.sets.get(piece.point..filter.pieces.list[place].shift.into()).unwrap_or(&[]);
            if piece.reach == Reach::default() {
                filter.lead = filter.lead.max(between.len());
            } else {
                let bytes = between.iter().fold(ByteSet::EMPTY, |all, &set| all | set);
                filter.add_reach(
                    piece.reach.after(Stretch { bytes, count: between.len() as u32 }),
                    rarity,
                );
            }
        }
        Some(filter)
    }

    fn add_reach(&mut self, reach: Reach, rarity: Rarity) {
        if self.reaches.iter().any(|known| known.covers(&reach)) {
            return;
        }
        self.reaches.retain(|known| !reach.covers(known));
        if self.reaches.len() < MOST_REACHES {
            return self.reaches.push(reach);
        }
        let growth = |known: &Reach| {
            known.or(reach).length(rarity) - known.length(rarity).max(reach.length(rarity))
        };
        if let Some(nearest) =
            self.reaches.iter_mut().min_by(|a, b| growth(a).total_cmp(&growth(b)))
        {
            *nearest = nearest.or(reach);
        }
    }

    fn of_pieces(
        mut pieces: Pieces,
        exact: bool,
        alphabet: &Arc<Alphabet>,
        rarity: Rarity,
        cpu: Cpu,
    ) -> Option<Filter> {
        let lens = || pieces.list.iter().map(|piece| usize::from(piece.len));
        let (shortest, longest) = (lens().min().filter(|&len| len > 0)?, lens().max()?);
        // A few short pieces would hold all the others to their length, so they are kept apart.
        let count = pieces.list.len();
        let cut = [8, 6, 4].into_iter().find(|&cut| {
            count > Pairs::MOST_PIECES
                && shortest < cut
                && lens().filter(|&len| len < cut).count() <= count / 3
        });
        let mut scanners = Vec::new();
        for short in [true, false] {
            let is_member = |&index: &u32| {
                (usize::from(pieces.list[index as usize].len) < cut.unwrap_or(0)) == short
            };
            let members: Vec<u32> = (0..count as u32).filter(is_member).collect();
            let Some(window) = members.iter().map(|&index| pieces.list[index as usize].len).min()
            else {
                continue;
            };
            let window = usize::from(window).min(Scanner::useful_window(members.len()));
            if !exact {
                shift_to_rarest(&mut pieces, &members, window, rarity);
            }
            scanners.push(Scanner::new(&pieces, members, window, rarity, cpu)?);
        }
        let hits = pieces.list.iter().take(1000).map(|piece| {
            rarity::chance(
                &mut pieces.sets_of(piece).map(|set| rarity.of(set)).collect::<Vec<_>>(),
                12,
            )
        });
        let hit_cycles = if exact { 0.0 } else { 60.0 };
        let cost = scanners.iter().map(|scanner| scanner.cost).sum::<f32>()
            + hit_cycles * hits.sum::<f32>();
        let lead = pieces.list.iter().map(|piece| usize::from(piece.shift)).max()?;
        let (alphabet, reaches, peeks) = (alphabet.clone(), Vec::new(), [false; 2]);
        Some(Filter {
            alphabet,
            pieces,
            scanners,
            longest,
            exact,
            lead,
            reaches,
            peeks,
            strays: None,
            leads: None,
            cost,
            glances: false,
        })
    }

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

    /// Whether it seldom finds anything, and what it finds is a match.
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

/// Points each member's shift at its rarest `window` steps.
fn shift_to_rarest(pieces: &mut Pieces, members: &[u32], window: usize, rarity: Rarity) {
    let shares: Vec<f32> =
        pieces.tests.iter().map(|test| given_others(rarity.of(test.set))).collect();
    for &index in members {
        let steps = pieces.steps(&pieces.list[index as usize]);
        let share = |steps: &[u16]| {
            steps
                .iter()
                .take(if members.len() > Pairs::MOST_PIECES { 8 } else { Pairs::WINDOW })
                .map(|&step| shares[usize::from(step)])
                .product::<f32>()
        };
        // A table of pairs sees further into the pieces that are longer.
        let best = steps
            .windows(window.max(Pairs::WINDOW.min(steps.len())))
            .map(share)
            .enumerate()
            .min_by(|a, b| a.1.total_cmp(&b.1));
        pieces.list[index as usize].shift = best.map_or(0, |best| best.0 as u8);
    }
}

/// One call of [`Filter::find`].
struct Hunt<'a> {
    filter: &'a Filter,
    text: &'a [u8],
    from: usize,
    patience: usize,
    work: usize,
    /// The piece at the last hit, unless patience ran out there.
    piece: Option<u32>,
}

impl Hunt<'_> {
    #[inline(always)]
    fn scan(&mut self, scanner: &Scanner, first: usize, limit: usize) -> Option<usize> {
        let Filter { pieces, alphabet, longest, .. } = self.filter;
        scanner.scan(self.text, first, limit, *longest, &mut |at, index| {
            if pieces.is_at(&pieces.list[index as usize], alphabet, self.text, at) {
                self.piece = Some(index);
                return true;
            }
            self.work += 1 + 2 * usize::from(pieces.list[index as usize].picky != 0);
            let spent = self.work * BYTES_PER_CANDIDATE + self.from > self.patience + at;
            self.piece = self.piece.filter(|_| !spent);
            spent
        })
    }

    /// The first hit of any scanner, or what a stray character before it forces. They take turns
    /// over windows that double, so that none runs far past a hit of another.
    #[inline(never)]
    fn scan_all(&mut self, mut first: usize) -> Result<Option<usize>, Verdict> {
        let (filter, text) = (self.filter, self.text);
        let mut span = 128;
        while first < text.len() {
            let end = text.len().min(first + span);
            let mut best: Option<(usize, Option<u32>)> = None;
            for scanner in &filter.scanners {
                let hit = self.scan(scanner, first, best.map_or(end, |best| best.0 + 1));
                best = best.into_iter().chain(hit.map(|at| (at, self.piece))).min();
            }
            let reached = best.map_or(end, |best| best.0);
            if let Some(strays) = &filter.strays {
                if let Verdict::Maybe { start, until } =
                    strays.find_stray(text, first..reached, self.patience, &mut self.work)
                {
                    let start = start.min(reached.saturating_sub(filter.lead)).max(self.from);
                    return Err(Verdict::Maybe { start, until });
                }
            }
            if let Some((at, piece)) = best {
                self.piece = piece;
                return Ok(Some(at));
            }
            (first, span) = (end, (span * 2).min(8 << 10));
        }
        Ok(None)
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
