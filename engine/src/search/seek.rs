//! The forward search for a match that may start anywhere.
//!
//! The DFA alone would do. Whenever it is idle, with no thread alive, the filter or the
//! bit-parallel simulation may move it ahead; and where neither helps, lanes speed it up.

use super::{Role, Searcher, When};
use crate::dfa::{Cursor, Dfa, Lanes, Resume, Stop};
use crate::filter::Verdict;
use crate::found::Found;
use crate::nfa::Lead;

/// Bytes scanned between two looks at what might do better.
const STRETCH: usize = 512;

/// What a call of the filter costs, in bytes of scanning: with no hit, with a hit that is the match,
/// and with one that the DFA must decide.
const TOLLS: [usize; 3] = [4, 14, 24];

/// What false candidates may cost in one call before the DFA takes over.
pub(super) const PATIENCE: usize = 400;

/// How far ahead the filter's own matches are listed at once. That much text stays in the cache.
const MOST_LISTED: usize = 16 << 10;

pub(super) struct Request {
    pub(super) role: Role,
    pub(super) from: usize,
    /// The scan at `from`, if it is not a fresh one.
    pub(super) cursor: Option<Cursor>,
    /// Where the caller's searches of this text began. The further back, the more is read ahead.
    pub(super) began: isize,
    /// How lanes go on after a match, if they may be used.
    pub(super) resume: Option<Resume>,
    /// Whether the filter's own matches are what the caller is after.
    pub(super) takes_words: bool,
    /// If more text may follow: the position before which the filter can be believed.
    pub(super) horizon: Option<usize>,
}

impl Request {
    /// A fresh search of a text that is all there.
    #[inline(always)]
    pub(super) fn new(role: Role, from: usize, resume: Option<Resume>) -> Request {
        Request {
            role,
            from,
            cursor: None,
            began: from as isize,
            resume,
            takes_words: true,
            horizon: None,
        }
    }

    #[inline(always)]
    fn behind(&self, at: usize) -> usize {
        at.wrapping_sub(self.began as usize)
    }
}

pub(super) enum Sought {
    Nothing,
    /// A match, and how far the scan went to be sure of it.
    One(Found, usize),
    /// The matches in [`Lanes::found`].
    Many,
    /// The text ran out, and more may follow.
    Paused(Cursor),
}

impl Searcher<'_> {
    /// With [`Role::All`], `visit` gets each match and says whether to go on.
    #[inline(always)]
    pub(super) fn seek(
        &mut self,
        text: &[u8],
        request: Request,
        mut visit: impl FnMut(&mut Dfa, Found) -> bool,
    ) -> Sought {
        let Request { role, mut from, cursor: mut given, .. } = request;
        let (more, horizon) = (request.horizon.is_some(), request.horizon.unwrap_or(usize::MAX));
        let (program, scratch) = (self.program, &mut *self.scratch);
        let tuning = &program.config.tuning;
        loop {
            if !more && given.is_none() && text.len() - from < program.plan.min_len {
                return Sought::Nothing;
            }
            // The DFA runs at least as far as `until`. If `guided`, it then returns when idle.
            let (mut until, mut guided) = (from + STRETCH, false);
            if given.is_some() && more && scratch.pace.is_filter_awake() {
                (until, guided) = (from, true);
            }
            if given.is_none() && from < horizon && scratch.pace.wants_filter(text.len() - from) {
                if let Some(filter) = program.filter() {
                    // Next to simulation, even a poor filter is cheap.
                    let needed = scratch.dfas.is_simulating(role) || tuning.filter == When::Always;
                    let (mut work, suits_lanes) =
                        (0, request.resume.is_some() && request.behind(from) >= Lanes::WORTHWHILE);
                    let verdict = filter.find(
                        text,
                        from,
                        if needed { 8 * PATIENCE } else { PATIENCE },
                        &mut work,
                    );
                    let mut book = |to: usize, toll: usize| match needed {
                        true => {}
                        false => scratch.pace.book_filter(to - from, toll, work, suits_lanes),
                    };
                    if more && verdict.start() >= horizon {
                        book(horizon, TOLLS[0]);
                        from = horizon;
                        continue;
                    }
                    (from, until) = match verdict {
                        Verdict::NoMatch => {
                            book(text.len(), TOLLS[0]);
                            return Sought::Nothing;
                        }
                        Verdict::Match(found) if request.takes_words => {
                            book(found.end, TOLLS[1]);
                            let ahead = request.behind(from).min(MOST_LISTED);
                            let Some(resume) = request.resume.filter(|_| {
                                ahead >= STRETCH || ahead > 0 && tuning.filter == When::Always
                            }) else {
                                return Sought::One(found, found.end);
                            };
                            let Lanes { found: list, next, .. } = &mut scratch.lanes;
                            list.clear();
                            list.push(found);
                            *next = filter.list(
                                text,
                                text.len().min(found.end + ahead).min(horizon),
                                list,
                                |end| resume.after(text, end),
                            );
                            return Sought::Many;
                        }
                        Verdict::Match(Found { start, end: until, .. })
                        | Verdict::Maybe { start, until } => {
                            book(start, TOLLS[2]);
                            scratch.proposed = start;
                            (start, until)
                        }
                    };
                    guided = true;
                } else {
                    scratch.pace.retire_filter();
                }
            }

            let dfa = scratch.dfas.get(program, role);
            // Once the cache has overflowed, the search may go back to `from` for bit-parallel help.
            let mut may_go_back = given.is_none() && role != Role::All;
            if given.is_none()
                && (dfa.is_simulating() || tuning.parallel == When::Always)
                && let Some(parallel) = program.parallel()
            {
                match parallel.scan(
                    &program.alphabet,
                    text,
                    from..if guided { until } else { text.len() },
                    more,
                ) {
                    Lead::Clear(at) if at == text.len() && more => (from, until) = (at, at),
                    Lead::Clear(at) if at == text.len() => return Sought::Nothing,
                    Lead::Clear(at) => {
                        from = at;
                        continue;
                    }
                    Lead::Possible { start, end } => (from, until) = (start, end),
                }
                (guided, may_go_back) = (true, false);
            }

            let mut cursor =
                given.take().unwrap_or_else(|| Cursor::new(from, dfa.idle(text, from)));
            let mut until_idle = false;
            from = loop {
                let before = cursor.at;
                if !guided
                    && text.len() - before >= Lanes::LEAST
                    && let Some(resume) = request.resume
                    && cursor.found.is_none()
                    && let Some(room) = match tuning.lanes {
                        When::Auto => Some((text.len() - before).min(request.behind(before)))
                            .filter(|&room| {
                                room >= Lanes::WORTHWHILE
                                    && scratch.pace.wants_lanes(|| dfa.take_spared())
                            }),
                        When::Always => Some(text.len() - before),
                        When::Never => None,
                    }
                {
                    // Lending the cursor itself would keep it out of registers everywhere else.
                    let mut swept = cursor;
                    let of_use = dfa.sweep(&mut scratch.lanes, &mut swept, text, room, resume);
                    cursor = swept;
                    scratch.pace.advance(cursor.at.saturating_sub(before));
                    scratch.pace.book_sweep(of_use);
                    if !scratch.lanes.found.is_empty() {
                        return Sought::Many;
                    }
                    guided = scratch.pace.is_filter_awake();
                    until = cursor.at;
                    if !dfa.is_simulating() {
                        continue;
                    }
                }

                let before = cursor.at;
                let stop = dfa.scan(&mut cursor, text, until.min(text.len()), until_idle);
                scratch.pace.advance(cursor.at - before);
                let mut over = stop == Stop::Dead;
                if role == Role::All
                    && let Some(found) = cursor.found.take()
                {
                    over |= !visit(dfa, found);
                }
                if !over && cursor.at >= text.len() {
                    if more {
                        return Sought::Paused(cursor);
                    }
                    dfa.finish(&mut cursor);
                    if role == Role::All
                        && let Some(found) = cursor.found.take()
                    {
                        visit(dfa, found);
                    }
                    over = true;
                }
                if over {
                    return cursor
                        .found
                        .map_or(Sought::Nothing, |found| Sought::One(found, cursor.at));
                }
                if cursor.at < until && stop == Stop::Limit {
                    continue;
                }
                guided |= scratch.pace.is_filter_awake();
                if guided && dfa.is_idle(cursor.row) {
                    break cursor.at;
                }
                if may_go_back
                    && dfa.is_simulating()
                    && cursor.found.is_none()
                    && program.parallel().is_some()
                {
                    break from;
                }
                // A DFA that stays busy for a whole stretch is better off with lanes.
                guided &= !until_idle;
                (until, until_idle) = (cursor.at + STRETCH, guided);
                may_go_back &= cursor.found.is_none();
            };
        }
    }
}
