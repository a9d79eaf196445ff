//! Finds every pattern's own matches, in one pass of a set.
//!
//! The set reads the text a window at a time, as a stream would, and tells which patterns have a
//! match that ends there. Only those run their own search. Each starts where the set says that a
//! match may have started, and rests once it is idle at the end of a window. Each of these searches
//! only goes forwards, so each takes linear time.
//!
//! If the set tries its rules one by one (see `list`), its index names the patterns, and all the
//! text is one window. In a short text, each candidate simply lists all its matches at once.

use alloc::collections::BinaryHeap;
use alloc::vec::Vec;
use core::cmp::Reverse;

use hashbrown::HashMap;

use super::cursor::Cursor;
use super::feed::input;
use super::{Input, Matcher, ReadAhead, Search, SearchKind, StreamFound};
use crate::costs::{EACH_AT_ONCE, EACH_WINDOW};
use crate::dfa::Fences;
use crate::sort;

/// A search that is given ever more of one text.
struct Pass {
    search: Search,
    fences: Fences,
    /// How much of the text it was last given.
    end: Option<usize>,
}

impl Pass {
    fn new(search_kind: SearchKind, from: usize) -> Pass {
        let mut search = Search::new(search_kind, ReadAhead::Fully);
        search.cursor = Cursor::new(search_kind, ReadAhead::Fully, from);
        Pass { search, fences: Fences::default(), end: None }
    }

    /// Lets the search go on as far as `end`, and gives its input.
    fn extend<'t>(&mut self, matcher: &Matcher, text: &'t [u8], end: usize) -> Input<'t> {
        let input = input(matcher, &text[..end], end < text.len());
        if self.end.replace(end) != Some(end) {
            self.search.cursor.is_exhausted = false;
            self.search.place_horizon(matcher, &mut self.fences, input);
        }
        input
    }

    /// No match that it has yet to find starts before this.
    fn floor(&self) -> usize {
        self.search.cursor.next.from
    }
}

/// The search of a pattern that the set has named.
struct Own {
    pass: Pass,
    /// It is among the waiting, or has its next match in the queue.
    is_active: bool,
    next: Option<StreamFound>,
}

pub(crate) struct Each {
    all: Pass,
    own: HashMap<usize, Own>,
    /// The start of each active pattern's next match, and that pattern.
    queue: BinaryHeap<Reverse<(usize, usize)>>,
    /// The active patterns that need more text to tell their next match.
    waiting: Vec<usize>,
    /// Invariant: every pattern that has a match left which starts before this is in the queue.
    settled: usize,
    /// In a short text, in place of all that: the matches that are left, from the last to the
    /// first.
    listed: Option<Vec<(usize, StreamFound)>>,
}

impl Each {
    pub(crate) fn new() -> Each {
        let (own, queue, waiting) = Default::default();
        Each {
            all: Pass::new(SearchKind::PatternsAndStarts, 0),
            own,
            queue,
            waiting,
            settled: 0,
            listed: None,
        }
    }

    /// The next match by start and then by pattern, and that pattern.
    pub(crate) fn next(&mut self, set: &Matcher, text: &[u8]) -> Option<(usize, StreamFound)> {
        if text.len() <= EACH_AT_ONCE && !set.pattern.config.tuning.seams {
            return self.listed.get_or_insert_with(|| list_at_once(set, text)).pop();
        }
        while self.queue.peek().is_none_or(|first| first.0.0 >= self.settled) {
            if self.all.end == Some(text.len()) {
                return None;
            }
            let unread = if self.all.end.is_none() { text.len() } else { 0 };
            let with_starts = (!set.takes_list(unread)).then(|| set.with_starts()).flatten();
            match with_starts {
                Some(with_starts) => self.read_window(set, with_starts, text),
                None => self.read_the_rest(set, text),
            }
        }
        let Reverse((_, pattern)) = self.queue.pop()?;
        let found = self.own.get_mut(&pattern)?.next.take()?;
        self.look_ahead(pattern, set, text);
        Some((pattern, found))
    }

    fn read_window(&mut self, set: &Matcher, with_starts: &Matcher, text: &[u8]) {
        let (program, start) = (with_starts.program(), self.all.end.unwrap_or(0));
        let mut named = core::mem::take(&mut self.waiting);
        if self.all.end.is_none() {
            named.extend(set.rules_with_search_start());
        }
        // The oracle's memos are lost with each window, so with look-around the windows grow.
        let growth = if program.subpatterns.is_some() { start / 4 } else { 0 };
        let window = if program.config.tuning.seams { 3 } else { EACH_WINDOW.max(growth) };
        let end = text.len().min(start + window);

        let floor = self.all.floor();
        let input = self.all.extend(with_starts, text, end);
        let waiting = named.len();
        with_starts.with(|searcher| {
            self.all.search.patterns(searcher, input, |pattern| {
                named.push(pattern);
                true
            });
            set.mind_overflow(&mut searcher.scratch.dfas);
        });
        self.settled = if input.is_open { self.all.floor() } else { usize::MAX };
        self.wake(set, text, named, waiting, floor);
    }

    fn read_the_rest(&mut self, set: &Matcher, text: &[u8]) {
        let mut named = core::mem::take(&mut self.waiting);
        let (waiting, floor) = (named.len(), self.all.floor());
        set.with_all_candidates(text, floor, |candidates| {
            named.extend(candidates.map(|candidate| candidate.rule as usize))
        });
        self.all.end = Some(text.len());
        self.settled = usize::MAX;
        self.wake(set, text, named, waiting, floor);
    }

    /// Lets the `named` patterns go on, of which the first ones were `waiting`. The others have no
    /// match left that starts before `floor`.
    fn wake(
        &mut self,
        set: &Matcher,
        text: &[u8],
        named: Vec<usize>,
        waiting: usize,
        floor: usize,
    ) {
        for (place, pattern) in named.into_iter().enumerate() {
            let new = || Own {
                pass: Pass::new(SearchKind::Matches, floor),
                is_active: false,
                next: None,
            };
            let own = self.own.entry(pattern).or_insert_with(new);
            if !own.is_active && own.pass.floor() < floor {
                *own = new();
            }
            if !core::mem::replace(&mut own.is_active, true) || place < waiting {
                self.look_ahead(pattern, set, text);
            }
        }
    }

    /// Puts an active pattern in the queue, among the waiting, or to rest.
    fn look_ahead(&mut self, pattern: usize, set: &Matcher, text: &[u8]) {
        let (Some(own), Some(end)) = (self.own.get_mut(&pattern), self.all.end) else { return };
        let matcher = set.member(pattern);
        let input = own.pass.extend(matcher, text, end);
        let search = &mut own.pass.search;
        own.next = if input.is_open {
            search.next_in_stream(matcher, input)
        } else {
            search.next_in_whole(matcher, text)
        };
        let is_idle = own.pass.search.cursor.saved.is_none() && own.pass.floor() >= end;
        match &own.next {
            Some((found, _)) => self.queue.push(Reverse((found.start, pattern))),
            None if !input.is_open || is_idle && matcher.pattern.plan.is_restartable() => {
                own.is_active = false
            }
            None => {
                self.waiting.push(pattern);
                self.settled = self.settled.min(own.pass.floor());
            }
        }
    }
}

/// Every match of every pattern, from the last to the first.
fn list_at_once(set: &Matcher, text: &[u8]) -> Vec<(usize, StreamFound)> {
    let mut all = Vec::new();
    set.with_all_candidates(text, 0, |candidates| {
        for pattern in candidates.map(|candidate| candidate.rule as usize) {
            let mut search = Search::new(SearchKind::Matches, ReadAhead::Fully);
            while let Some(found) = search.next_in_whole(set.member(pattern), text) {
                all.push((pattern, found));
            }
        }
    });
    sort::sort_by_key(&mut all, |(_, (found, _))| found.start);
    all.reverse();
    all
}
