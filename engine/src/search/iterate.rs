//! All the matches of a text, in time linear in the text.
//!
//! To be sure of a match, a search may read far past its end, and the next search reads that
//! stretch again. Once such rereading outgrows the progress, each search hands the threads that
//! failed to the next one as doomed. A thread that lands on a doomed state is dropped, and a search
//! ends when only doomed threads are left, so no state is run over any position twice.

use std::fmt;

use super::plan::Route;
use super::seek::{Request, Sought};
use super::{Place, Program, Role, Scratch, Searcher, When};
use crate::captures::Slots;
use crate::dfa::{Cursor, Resume, Row};
use crate::found::Found;
use crate::nfa::Threads;

/// Bytes that may be reread beyond twice the progress.
const SLACK: usize = 64;

/// What the last search left for the next.
enum Legacy {
    Nothing,
    /// The DFA still knows the threads that outlived the last match.
    Here,
    /// Threads that are doomed at a later position.
    Later(usize, Threads),
}

/// How far an iteration has come.
pub(super) struct Position {
    /// Where it began.
    pub(super) began: usize,
    /// Where the next search starts. Past the end of the text, there is none.
    pub(super) from: usize,
    /// Where the search that found the last match started. That match starts no earlier.
    floor: usize,
    /// An empty match here would touch the last match, and does not count.
    pub(super) last_end: usize,
    reread: usize,
    legacy: Legacy,
    /// How many of the lanes' matches have been handed out, and how many there are.
    taken: usize,
    listed: usize,
}

/// Once it has needed a thread's scratch, it holds that for as long as it lives.
pub(crate) struct Iteration<'p> {
    program: &'p Program,
    scratch: Option<Box<Scratch>>,
    position: Position,
}

impl<'p> Iteration<'p> {
    #[inline(always)]
    pub(crate) fn new(program: &'p Program) -> Iteration<'p> {
        Iteration { program, scratch: None, position: Position::new(0, usize::MAX) }
    }

    pub(crate) fn program(&self) -> &'p Program {
        self.program
    }

    #[inline(always)]
    fn parts(&mut self) -> (Searcher<'_>, &mut Position) {
        let program = self.program;
        let scratch =
            self.scratch.get_or_insert_with(|| program.pool.take(|| program.new_scratch()));
        (Searcher { program, scratch }, &mut self.position)
    }

    /// The next match, if it can be told without scratch and none has been taken yet.
    #[inline(always)]
    fn glance(&mut self, text: &[u8]) -> Option<Option<Found>> {
        let from = self.scratch.is_none().then_some(self.position.from)?;
        let found =
            if from >= text.len().max(1) { None } else { self.program.glance(text, from)? };
        self.position.from = found.map_or(usize::MAX, |found| found.end);
        Some(found)
    }

    #[inline]
    pub(crate) fn next(&mut self, text: &[u8]) -> Option<Found> {
        if let Some(found) = self.glance(text) {
            return found;
        }
        let (mut searcher, position) = self.parts();
        let found = position.next_end(&mut searcher, text)?;
        Some(searcher.with_start(text, position.floor, found))
    }

    /// How many matches are left. That needs no starts.
    pub(crate) fn count(&mut self, text: &[u8]) -> usize {
        let mut count = 0;
        while let Some(found) = self.glance(text) {
            if found.is_none() {
                return count;
            }
            count += 1;
        }
        let (mut searcher, position) = self.parts();
        count + std::iter::from_fn(|| position.next_end(&mut searcher, text)).count()
    }

    /// The next match, with its groups in `slots`.
    pub(crate) fn next_captures(&mut self, text: &[u8], slots: &mut Slots) -> Option<Found> {
        let (mut searcher, position) = self.parts();
        let from = position.from;
        if position.listed == 0
            && !position.is_wasteful(searcher.program, from)
            && searcher.program.first_start(text, from) == Some(from)
            && let Some(start) = searcher.guess(text, from)
        {
            if start > text.len() {
                position.from = usize::MAX;
                return None;
            }
            match searcher.captures_here(text, start, slots) {
                Some((Some(found), reached)) if found.end > start => {
                    position.reread += reached - found.end;
                    (position.from, position.last_end, position.legacy) =
                        (found.end, found.end, Legacy::Nothing);
                    return Some(found);
                }
                Some((_, reached)) => position.reread += reached - from,
                None => {}
            }
        }
        let found = position.next_end(&mut searcher, text)?;
        let found = searcher.with_start(text, position.floor, found);
        searcher.learn_start(from, found);
        Some(searcher.fill(text, found, false, slots))
    }

    /// For a search by lines: where a match ends in the next matching line from `from` on.
    #[inline]
    pub(crate) fn next_in_line(&mut self, text: &[u8], mut from: usize) -> Option<usize> {
        let (mut searcher, position) = self.parts();
        loop {
            while let Some(found) = position.take_listed(&searcher) {
                if found.end >= from {
                    return Some(found.end);
                }
            }
            from = from.max(position.from);
            if from > text.len() {
                return None;
            }
            let resume = Some(Resume::NextLine(searcher.program.alphabet.lines().terminator));
            let request = Request { began: 0, ..Request::new(Role::Earliest, from, resume) };
            match searcher.seek(text, request, |_, _| true) {
                Sought::Nothing | Sought::Paused(_) => return None,
                Sought::One(found, _) => return Some(found.end),
                Sought::Many => position.list(&searcher),
            }
        }
    }
}

impl Position {
    #[inline(always)]
    pub(super) fn new(from: usize, last_end: usize) -> Position {
        Position {
            began: from,
            from,
            floor: from,
            last_end,
            reread: 0,
            legacy: Legacy::Nothing,
            taken: 0,
            listed: 0,
        }
    }

    /// Takes on the matches that the last search listed.
    #[inline(always)]
    pub(super) fn list(&mut self, searcher: &Searcher<'_>) {
        self.listed = searcher.scratch.lanes.found.len();
    }

    /// Moves past `found`, and says whether it counts.
    #[inline(always)]
    pub(super) fn pass(&mut self, found: Found) -> bool {
        self.from = found.end + usize::from(found.start == found.end);
        std::mem::replace(&mut self.last_end, found.end) != found.end
    }

    /// The state in which a search from `from` starts, if the last one left it doomed threads.
    #[inline(always)]
    pub(super) fn inherited(
        &self,
        searcher: &mut Searcher<'_>,
        text: &[u8],
        from: usize,
    ) -> Option<Row> {
        match &self.legacy {
            Legacy::Here => {
                let class = searcher.program.alphabet.read(text, from).0;
                searcher.dfa(Role::Find).restart(class)
            }
            Legacy::Later(at, threads) if *at == from => {
                Some(searcher.dfa(Role::Find).enter(threads))
            }
            _ => None,
        }
    }

    #[inline(always)]
    pub(super) fn take_listed(&mut self, searcher: &Searcher<'_>) -> Option<Found> {
        let lanes = &searcher.scratch.lanes;
        let found = *lanes.found[..self.listed].get(self.taken)?;
        self.floor = self.from;
        (self.from, self.taken) = (found.end, self.taken + 1);
        if self.taken == self.listed {
            (self.from, self.taken, self.listed) = (lanes.next, 0, 0);
        }
        Some(found)
    }

    #[inline(always)]
    fn is_wasteful(&self, program: &Program, at: usize) -> bool {
        match program.config.tuning.doomed {
            When::Auto => self.reread > 2 * (at - self.began) + SLACK,
            when => when == When::Always,
        }
    }

    /// The next match, whose start may be unknown.
    #[inline(always)]
    fn next_end(&mut self, searcher: &mut Searcher<'_>, text: &[u8]) -> Option<Found> {
        self.take_listed(searcher).or_else(|| {
            let ahead = text
                .len()
                .checked_sub(self.from)
                .filter(|&ahead| ahead >= searcher.program.plan.min_len)?;
            if searcher.scratch.pace.is_brief(ahead)
                || searcher.program.plan.route != Route::Anywhere
            {
                self.search_plainly(searcher, text)
            } else {
                self.search(searcher, text)
            }
        })
    }

    /// For searches that cannot reread much, and so need no legacy.
    #[inline]
    fn search_plainly(&mut self, searcher: &mut Searcher<'_>, text: &[u8]) -> Option<Found> {
        loop {
            let from = searcher
                .program
                .first_start(text, std::mem::replace(&mut self.from, usize::MAX))?;
            self.floor = from;
            let found = match searcher.program.plan.route {
                Route::Anywhere => searcher.scan_briefly(Role::Find, text, from)?,
                Route::FromStart => searcher.anchored(Role::Find, text, from)?,
                Route::FromEnd => searcher.find(text, Place::From(from))?,
            };
            if self.pass(found) {
                return Some(found);
            }
        }
    }

    #[inline(never)]
    fn search(&mut self, searcher: &mut Searcher<'_>, text: &[u8]) -> Option<Found> {
        let program = searcher.program;
        loop {
            // Whatever finds nothing leaves the iteration finished.
            let from = program.first_start(text, std::mem::replace(&mut self.from, usize::MAX))?;
            self.floor = from;
            let row = self.inherited(searcher, text, from);
            let (cursor, resume) =
                (row.map(|row| Cursor::new(from, row)), program.resume().filter(|_| row.is_none()));
            let request = Request { cursor, began: 0, ..Request::new(Role::Find, from, resume) };
            let found = match searcher.seek(text, request, |_, _| true) {
                Sought::Nothing | Sought::Paused(_) => return None,
                Sought::One(found, reached) => {
                    self.bequeath(searcher, text, found, reached, row.is_some());
                    found
                }
                Sought::Many => {
                    self.from = from;
                    self.list(searcher);
                    return self.take_listed(searcher);
                }
            };
            if self.pass(found) {
                return Some(found);
            }
        }
    }

    /// Decides what the search that `reached` past `found` leaves for the next.
    #[inline(always)]
    pub(super) fn bequeath(
        &mut self,
        searcher: &mut Searcher<'_>,
        text: &[u8],
        found: Found,
        reached: usize,
        inherited: bool,
    ) {
        self.reread += reached - found.end;
        // The searches inside a character must not lose what waits at its end.
        if matches!(self.legacy, Legacy::Later(at, _) if at > found.end) {
            return;
        }
        // A filter's match has no threads, and a scan that stopped at once has none of its own.
        let has_threads = reached > found.end + 1 || inherited && reached > found.end;
        self.legacy = if !has_threads || !self.is_wasteful(searcher.program, found.end) {
            Legacy::Nothing
        } else if found.start != found.end {
            Legacy::Here
        } else {
            let (class, width) = searcher.program.alphabet.read(text, found.end);
            let mut threads = Threads::default();
            let known = searcher.dfa(Role::Find).restart_after(class, &mut threads);
            known.map_or(Legacy::Nothing, |()| Legacy::Later(found.end + width, threads))
        };
    }
}

impl Drop for Iteration<'_> {
    #[inline]
    fn drop(&mut self) {
        if let Some(scratch) = self.scratch.take() {
            self.program.pool.put(scratch);
        }
    }
}

impl fmt::Debug for Iteration<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Iteration").field("from", &self.position.from).finish_non_exhaustive()
    }
}
