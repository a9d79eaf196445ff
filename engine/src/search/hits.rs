//! Lets the DFA decide the prefilter's hits without leaving the prefilter's loop.
//!
//! Most hits are settled within a few bytes: the DFA is idle again, or has a match and no thread
//! left. To go round the main loop for each costs several times as much as those steps. Any other
//! hit goes to the main loop together with its scan so far, so no text is read twice.

use core::ops::Range;

use super::main_loop::{Leg, SearchLoop};
use super::scratch::Searcher;
use crate::costs::{FREE_REREAD, MOST_TRIED_HITS, STRETCH, TRIED_HIT};
use crate::dfa::{Scan, Stop};
use crate::prefilter::{Candidate, Prefilter, ScanBudget, Verdict};
use crate::program::When;

/// What came of the hits of one call.
#[derive(Default)]
pub(super) struct Tried {
    /// Their cost, with the text that the DFA has read.
    pub(super) cost: usize,
    /// If the verdict's hit has been tried but is not settled: its scan, and the next leg of that.
    pub(super) pending: Option<(Scan, Leg)>,
}

impl SearchLoop<'_> {
    /// Whether the loop would do nothing with a hit but run the DFA from it.
    #[inline(always)]
    pub(super) fn can_try_hits(&self) -> bool {
        let Searcher { program, scratch, .. } = &self.searcher;
        !self.input.is_open
            && !self.reports_patterns()
            && !scratch.dfas.has_overflowed(self.dfa_kind)
            && program.built_words().is_none()
            && program.config.tuning.bit_parallel != When::Always
    }

    /// The verdict of `prefilter` on `span`, past the hits that the DFA has settled. Their matches
    /// are in the queue.
    #[inline(never)]
    pub(super) fn try_hits(
        &mut self,
        prefilter: &Prefilter,
        span: Range<usize>,
        budget: &mut ScanBudget,
        tried: &mut Tried,
    ) -> Verdict {
        let Searcher { program, scratch, .. } = &mut self.searcher;
        let (text, cursor, resume) = (self.input.text, &mut *self.cursor, self.resume);
        let (dfa, queue) = (scratch.dfas.dfa(program, self.dfa_kind), &mut scratch.queue);
        // The first match decides how far the loop may read ahead, so that one is left to the loop.
        let may_list = self.can_list && !queue.is_empty() && !cursor.rereading.is_carrying();
        let (mut hits, mut scanned, floor) = (0, 0, dfa.above_idle());
        let verdict = prefilter.find_trying(
            text,
            span,
            budget,
            #[inline(always)]
            |Candidate { mut start, until }| {
                if hits == MOST_TRIED_HITS {
                    return None;
                }
                if program.plan.has_look_around {
                    start = program.plan.char_start(text, start);
                }
                let mut scan = Scan::new(start, dfa.idle(text, start));
                let limit = text.len().min(until + STRETCH);
                let stop = loop {
                    let stop = dfa.scan(&mut scan, text, limit, floor);
                    if stop == Stop::Dead || scan.at >= until.min(limit) {
                        break stop;
                    }
                };
                (hits, scanned) = (hits + 1, scanned + (scan.at - start));
                let leg = match (stop, scan.best) {
                    (Stop::Limit, _) if scan.at < limit && dfa.is_idle(scan.row) => {
                        return Some(scan.at);
                    }
                    (Stop::Limit, _) => Leg::Through(scan.at),
                    (Stop::Dead, Some(found)) if may_list && scan.at - found.end <= FREE_REREAD => {
                        let mut next = cursor.next;
                        next.pass(found, resume, text);
                        if (until..text.len()).contains(&next.from) && !found.is_empty() {
                            cursor.next = next;
                            queue.push(found);
                            return Some(next.from);
                        }
                        Leg::Over
                    }
                    (Stop::Dead, _) => Leg::Over,
                };
                tried.pending = Some((scan, leg));
                None
            },
        );
        scratch.heuristics.advance(scanned);
        tried.cost = hits * TRIED_HIT + scanned;
        if may_list {
            self.note_queue(self.cursor.next.from);
        }
        verdict
    }
}
