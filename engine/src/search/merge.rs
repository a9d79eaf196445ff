//! Iterates over the matches of a regex of many patterns whose DFA has overflowed.
//!
//! Each candidate pattern keeps its own next match in a heap, and the first of those is the
//! regex's. One that the iteration has passed is searched for again. That may read the same text
//! many times, so the work is counted, and past a linear bound the automata take over again.

use alloc::boxed::Box;
use alloc::collections::BinaryHeap;
use core::cmp::Reverse;

use super::backtracking::Outcome;
use super::cursor::Cursor;
use super::promotion::CallKind;
use super::{Anchoring, Matcher, Search};
use crate::captures::Slots;
use crate::costs::{LONGEST_FIRST_TEXT, MERGE_WORK_PER_BYTE};
use crate::found::Found;
use crate::syntax::UNBOUNDED;

/// Whether an iteration merges.
#[derive(Clone, Default)]
pub(super) enum Merging {
    #[default]
    Undecided,
    /// The automata search, unless and until they quit.
    No,
    Yes(Box<Merge>),
}

/// A candidate's next match: its [`Matcher::rank`], which begins with its start; its pattern; and
/// its end.
type Next = ((usize, usize), u32, usize);

#[derive(Clone)]
pub(super) struct Merge {
    heap: BinaryHeap<Reverse<Next>>,
    work: usize,
    most_work: usize,
}

/// Merging has read the text so often that it would no longer take linear time.
struct TooMuchWork;

impl Merge {
    fn new(matcher: &Matcher, text: &[u8], from: usize) -> Merge {
        matcher.with_all_candidates(text, from, |candidates| {
            let mut merge = Merge { heap: BinaryHeap::new(), work: 0, most_work: 0 };
            for candidate in candidates.by_ref() {
                merge.search(matcher, candidate.rule, text, from);
            }
            merge.most_work =
                (text.len() - from).saturating_mul(MERGE_WORK_PER_BYTE * candidates.taken());
            merge
        })
    }

    /// Adds the first match of `rule` from `from` on.
    fn search(&mut self, matcher: &Matcher, rule: u32, text: &[u8], from: usize) {
        let member = matcher.member(rule as usize);
        let Some(anchoring) = Anchoring::Unanchored(from).narrowed(&member.pattern.plan, text)
        else {
            return;
        };
        let found = match member.backtrack(CallKind::Find, text, anchoring, None, &mut self.work) {
            Outcome::Match(found, _) => Some(found),
            Outcome::NoMatch => None,
            Outcome::Open(anchoring) => member.with(|searcher| {
                let before = searcher.scratch.heuristics.spent();
                let found = searcher.find(text, anchoring);
                self.work += (searcher.scratch.heuristics.spent() - before) as usize;
                found
            }),
        };
        if let Some(found) = found {
            // A reverse scan, which the clock does not count, reads the match.
            self.work += found.end - found.start;
            self.heap.push(Reverse((matcher.rank(found), rule, found.end)));
        }
    }

    /// The first match from `from` on.
    fn first(
        &mut self,
        matcher: &Matcher,
        text: &[u8],
        from: usize,
    ) -> Result<Option<Found>, TooMuchWork> {
        while self.work <= self.most_work {
            let Some(&Reverse(((start, _), pattern, end))) = self.heap.peek() else {
                return Ok(None);
            };
            if start >= from {
                return Ok(Some(Found { start, end, pattern }));
            }
            self.heap.pop();
            self.search(matcher, pattern, text, from);
        }
        Err(TooMuchWork)
    }
}

impl Search {
    /// Before the first search of a whole `text`: lets the automata quit, if this way could take
    /// over.
    #[inline(always)]
    pub(super) fn consider_merging(&mut self, matcher: &Matcher, text: &[u8]) {
        if matcher.list.is_some() && matches!(self.merging, Merging::Undecided) {
            self.decide_merging(matcher, text);
        }
    }

    #[inline(never)]
    fn decide_merging(&mut self, matcher: &Matcher, text: &[u8]) {
        let (expr, traits) = (&matcher.pattern.expr, matcher.pattern.plan.traits);
        // What an oracle reads is not counted as work.
        let has_bounded_look_around = || {
            expr.look_arounds.iter().all(|it| {
                it.subpattern()
                    .is_some_and(|subpattern| expr.facts(subpattern).max_len != UNBOUNDED)
            })
        };
        let is_long = text.len() > LONGEST_FIRST_TEXT || matcher.pattern.config.tuning.seams;
        self.merging = Merging::No;
        self.cursor.may_quit = is_long
            && !traits.has_keep
            && has_bounded_look_around()
            && matcher.has_list_in_reserve();
        self.cursor.has_quit = self.cursor.may_quit && matcher.takes_list(0);
        self.cursor.is_exhausted |= self.cursor.has_quit;
    }

    /// The next match, once the automata have quit and all that they found has been handed out. If
    /// this gives up, the search no longer counts as having quit, and the automata must go on.
    #[inline(never)]
    pub(super) fn next_merged(
        &mut self,
        matcher: &Matcher,
        text: &[u8],
        slots: Option<&mut Slots>,
    ) -> Option<Found> {
        let cursor = &mut self.cursor;
        if !matches!(self.merging, Merging::Yes(_)) {
            cursor.next.from = cursor.next.last_end.unwrap_or(0);
            self.merging = Merging::Yes(Box::new(Merge::new(matcher, text, cursor.next.from)));
        }
        let Merging::Yes(merge) = &mut self.merging else { return None };
        loop {
            let Ok(found) = merge.first(matcher, text, cursor.next.from) else {
                *cursor = Cursor {
                    next: cursor.next,
                    ..Cursor::new(cursor.search_kind, cursor.read_ahead, cursor.next.from)
                };
                self.merging = Merging::No;
                return None;
            };
            let found = found?;
            if cursor.pass(found.into(), text) {
                slots.into_iter().for_each(|slots| {
                    matcher.groups_by_member(
                        text,
                        Anchoring::Anchored(found.start),
                        found.pattern,
                        slots,
                    )
                });
                return Some(found);
            }
        }
    }
}
