//! Finds the match of a regex of many patterns from the matches of each: where their joint DFA has
//! overflowed, or where some are not regular and the `lexer` has given up.
//!
//! Each candidate pattern keeps its own next match in a heap, and the first of those is the
//! regex's. An iteration keeps the heap, and searches again only for a match that it has passed.

use alloc::collections::BinaryHeap;
use core::cmp::Reverse;

use super::Matcher;
use super::query::{Anchoring, Answer, Goal, Query, Searched};
use super::tiers::Progress;
use crate::Interrupted;
use crate::costs::MERGE_WORK_PER_BYTE;
use crate::found::Found;
use crate::nfa::MatchKind;

/// A pattern's next match. Of several, the regex has the least.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Next {
    start: usize,
    /// The end, if the longest match wins.
    length: Reverse<usize>,
    pattern: u32,
    end: usize,
    reported_start: usize,
}

#[derive(Default)]
pub(super) struct Merge {
    heap: BinaryHeap<Reverse<Next>>,
    /// The heap has the next match of every pattern that has one, or an earlier one.
    is_current: bool,
    /// The work that an iteration may spend on it, and still count as linear.
    pub(super) allowance: usize,
}

impl Matcher {
    #[inline(never)]
    pub(super) fn by_merging(
        &self,
        query: &Query<'_>,
        mut goal: Goal<'_>,
        progress: &mut Progress,
    ) -> Searched {
        let mut merge = progress.merge.take().unwrap_or_default();
        let first = merge.first(self, query, progress)?;
        *progress.merge = Some(merge);
        let Some(Next { start, pattern, end, reported_start, .. }) = first else { return Ok(None) };
        if let Some(slots) = goal.slots() {
            let member = self.member(pattern as usize);
            let is_restartable = member.pattern.plan.is_restartable() && start > query.from;
            let again =
                Query { from: start, anchoring: Anchoring::Start, bars_empty: false, ..*query };
            let query = if is_restartable { again } else { *query };
            member.search_on(&query, Goal::Groups(slots), progress)?;
            slots.extend(self.pattern.groups.names.len());
        }
        Ok(Some(Answer { consumed: Found { start, end, pattern }, start: reported_start }))
    }
}

impl Merge {
    fn first(
        &mut self,
        matcher: &Matcher,
        query: &Query<'_>,
        progress: &mut Progress,
    ) -> Result<Option<Next>, Interrupted> {
        if !self.is_current {
            self.heap.clear();
            let mut candidates = 0;
            matcher.try_candidates(query, |pattern, query| {
                candidates += 1;
                self.search(matcher, pattern, query, progress).map(|()| None::<()>)
            })?;
            self.allowance = query.len().saturating_mul(MERGE_WORK_PER_BYTE * candidates);
        }
        // With `\G` or an anchor, a pattern that has no match now may have one later.
        self.is_current =
            matcher.pattern.plan.is_restartable() && query.anchoring == Anchoring::None;
        while let Some(&Reverse(next)) = self.heap.peek() {
            if next.start >= query.from {
                return Ok(Some(next));
            }
            self.heap.pop();
            self.search(matcher, next.pattern, query, progress)?;
        }
        Ok(None)
    }

    /// Adds the match that `pattern` has for `query`.
    fn search(
        &mut self,
        matcher: &Matcher,
        pattern: u32,
        query: &Query<'_>,
        progress: &mut Progress,
    ) -> Result<(), Interrupted> {
        let member = matcher.member(pattern as usize);
        if let Some(answer) = member.search_on(query, Goal::Span, progress)? {
            let Found { start, end, .. } = answer.consumed;
            let is_longest = matcher.pattern.config.match_kind == MatchKind::LeftmostLongest;
            let length = Reverse(if is_longest { end } else { 0 });
            self.heap.push(Reverse(Next {
                start,
                length,
                pattern,
                end,
                reported_start: answer.start,
            }));
            // Neither a dense DFA nor a reverse scan counts the match that it reads.
            progress.work += end - start;
        }
        Ok(())
    }
}
