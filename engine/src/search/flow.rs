//! A search that can pause where its text runs out, and go on when there is more.
//!
//! Each run is given the text again, longer or with less of its front. Between runs the search is
//! just a set of threads and a few offsets, so it holds no scratch. The DFA goes on from those
//! threads, so a pause costs no rereading.

use super::iterate::Position;
use super::pace::TEXT_BEFORE_FILTER;
use super::plan::Route;
use super::seek::{Request, Sought};
use super::{Program, Role, Searcher};
use crate::alphabet::utf8;
use crate::dfa::{Cursor, Dfa};
use crate::found::Found;
use crate::nfa::Threads;

/// As much text is taken to have come before a run as lets every path read ahead in full.
const HISTORY: isize = 1 << 20;

/// What a flow reports.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Wanted {
    /// What an iteration finds.
    Matches,
    /// Some match, without its start.
    Any,
    /// Each pattern that matches, at least once, without a span.
    Patterns,
}

#[derive(Clone, Debug)]
pub(crate) struct Flow {
    role: Role,
    /// Nothing before this is looked at again, except as context. It may be one past the text.
    from: usize,
    last_end: Option<usize>,
    /// The scan that met the end of the text with some thread alive. Its row is void.
    paused: Option<Cursor>,
    threads: Threads,
}

impl Flow {
    pub(crate) fn new(wanted: Wanted) -> Flow {
        let role = match wanted {
            Wanted::Matches => Role::Find,
            Wanted::Any => Role::Earliest,
            Wanted::Patterns => Role::All,
        };
        Flow { role, from: 0, last_end: None, paused: None, threads: Threads::default() }
    }

    pub(super) fn from(&self) -> usize {
        self.from
    }

    /// The next text will lack this many bytes of the front.
    pub(super) fn shift(&mut self, by: usize) {
        self.from -= by;
        self.last_end = self.last_end.and_then(|end| end.checked_sub(by));
        if let Some(Cursor { at, origin, found, .. }) = &mut self.paused {
            (*at, *origin) = (*at - by, origin.saturating_sub(by));
            if let Some(Found { start, end, .. }) = found {
                (*start, *end) =
                    (if *start == Found::UNKNOWN { *start } else { *start - by }, *end - by);
            }
        }
    }

    /// Reports what is certain in `text`, which `more` may follow. If `emit` says to stop, or there
    /// is no more, the flow must not be run again.
    pub(super) fn run(
        &mut self,
        searcher: &mut Searcher<'_>,
        text: &[u8],
        more: bool,
        emit: &mut impl FnMut(Found) -> bool,
    ) {
        let (program, role) = (searcher.program, self.role);
        let text = if more { &text[..program.whole_symbols(text)] } else { text };
        let mut position = Position::new(self.from, self.last_end.unwrap_or(usize::MAX));
        if role == Role::All {
            searcher.dfa(role).begin_reporting();
        }
        let mut cursor = self.resume(searcher, text);
        let fresh = cursor.map_or(self.from, |cursor| cursor.at);
        let horizon = more.then(|| searcher.horizon(text, fresh));
        loop {
            while let (from, Some(found)) = (position.from, position.take_listed(searcher)) {
                if !emit(if role == Role::Find {
                    searcher.with_start(text, from, found)
                } else {
                    found
                }) {
                    return;
                }
            }
            let from = if cursor.is_some() {
                position.from
            } else {
                program.char_start(text, position.from)
            };
            (self.from, self.last_end) =
                (from, Some(position.last_end).filter(|&end| end != usize::MAX));
            if from > text.len()
                || cursor.is_none() && from > 0 && program.plan.route == Route::FromStart
            {
                self.from = from.max(text.len());
                return;
            }
            let row = position.inherited(searcher, text, from);
            let request = Request {
                role,
                from: cursor.map_or(from, |cursor| cursor.at),
                cursor: cursor.take().or(row.map(|row| Cursor::new(from, row))),
                began: -HISTORY,
                resume: program.resume().filter(|_| row.is_none() && role != Role::All),
                takes_words: role != Role::All,
                horizon,
            };
            let visit = |dfa: &mut Dfa, found: Found| {
                dfa.reported().all(|pattern| emit(Found { pattern, ..found }))
            };
            let (found, reached) = match searcher.seek(text, request, visit) {
                Sought::Nothing => return,
                Sought::One(found, reached) => (found, reached),
                Sought::Many => {
                    position.list(searcher);
                    continue;
                }
                Sought::Paused(cursor) => match self.pause(searcher, cursor, emit) {
                    Some(found) => (found, text.len()),
                    None => return,
                },
            };
            if role != Role::Find {
                emit(found);
                return;
            }
            // The threads that outlived a match from before the pause are no longer known.
            let reached =
                if found.end < fresh && from == position.began { found.end } else { reached };
            position.bequeath(searcher, text, found, reached, row.is_some());
            if position.pass(found) && !emit(searcher.with_start(text, from, found)) {
                return;
            }
        }
    }

    fn resume(&mut self, searcher: &mut Searcher<'_>, text: &[u8]) -> Option<Cursor> {
        let (cursor, dfa) = (self.paused.take()?, searcher.dfa(self.role));
        // The bit-parallel simulation cannot take over threads, but it soon makes up for a fresh start.
        let starts_over = self.role == Role::Find
            && dfa.is_simulating()
            && 4 * (cursor.at - self.from) < text.len() - cursor.at;
        (!starts_over).then(|| Cursor { row: dfa.enter(&self.threads), ..cursor })
    }

    /// Gives the match if it is certain already, and otherwise keeps the threads.
    fn pause(
        &mut self,
        searcher: &mut Searcher<'_>,
        cursor: Cursor,
        emit: &mut impl FnMut(Found) -> bool,
    ) -> Option<Found> {
        let (plan, dfa) = (&searcher.program.plan, searcher.dfa(self.role));
        let is_idle = dfa.is_idle(cursor.row);
        if !is_idle || plan.min_len == 0 {
            self.threads.clone_from(dfa.threads(cursor.row));
            // The doomed threads have failed by now.
            self.threads.states.drain(..std::mem::take(&mut self.threads.failed) as usize);
            let mut ended = cursor;
            dfa.finish(&mut ended);
            if let Some(found) = ended.found {
                let (is_certain, patterns) = dfa.forecast(&self.threads);
                if self.role == Role::All {
                    patterns.iter().all(|&pattern| emit(Found { pattern, ..found }));
                } else if is_certain {
                    return Some(found);
                }
            }
        }
        self.from = match self.role {
            Role::Find if !is_idle => self
                .from
                .max(cursor.origin)
                .max(cursor.at.saturating_sub(plan.max_len.unwrap_or(usize::MAX))),
            _ => cursor.at,
        };
        self.paused = (!is_idle).then_some(cursor);
        if is_idle && self.threads.states.capacity() > 64 {
            self.threads = Threads::default();
        }
        None
    }

    /// Moves `from` up to where the oldest live thread started. That is known only for elders, and
    /// otherwise takes a scan back from the pause.
    pub(super) fn tighten(&mut self, searcher: &mut Searcher<'_>, text: &[u8]) {
        if let Some(cursor) = self.paused.filter(|_| !self.threads.from_origin) {
            self.from = searcher.dfa(Role::Reverse).start_of_prefix(text, self.from, cursor.at);
        }
    }
}

impl Searcher<'_> {
    /// The position before which the filter's word holds, whatever follows `text`. It is 0 if that
    /// is not beyond `floor`.
    fn horizon(&self, text: &[u8], floor: usize) -> usize {
        let ahead = text.len().saturating_sub(floor);
        if ahead == 0 || ahead < TEXT_BEFORE_FILTER && !self.scratch.pace.wants_filter(ahead) {
            return 0;
        }
        let horizon =
            self.program.filter().map_or(text.len(), |filter| filter.horizon(text, floor));
        if horizon > floor { horizon } else { 0 }
    }
}

impl Program {
    /// The length of `text` without a character that more text may complete.
    pub(super) fn whole_symbols(&self, text: &[u8]) -> usize {
        text.len()
            - if self.alphabet.decodes() || self.config.syntax.utf8 {
                utf8::unfinished(text)
            } else {
                0
            }
    }
}
