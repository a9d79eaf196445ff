//! Finds the start that `\K` sets, and the groups inside look-around.
//!
//! The main NFA runs neither. It has an empty *hidden group* in the place of each, which only notes
//! where the match passed it. For `\K` that position is the start. For a look-around, its
//! subpattern is run again from there, with a capture pass of its own.

use super::scratch::{Searcher, SubpatternPass};
use crate::alphabet::Side;
use crate::captures::Slots;
use crate::found::Found;
use crate::nfa::MatchKind;
use crate::syntax::{Hidden, NodeId};

impl Searcher<'_> {
    /// The match as it is reported, given the text that it `consumed`.
    #[inline(always)]
    pub(crate) fn reported(&mut self, text: &[u8], consumed: Found) -> Found {
        self.reported_for(self.program.config.match_kind, text, consumed)
    }

    /// The same, for a match that was found with this `match_kind`.
    #[inline(always)]
    pub(super) fn reported_for(
        &mut self,
        match_kind: MatchKind,
        text: &[u8],
        consumed: Found,
    ) -> Found {
        self.program
            .plan
            .reported(consumed)
            .unwrap_or_else(|| self.kept(match_kind, text, consumed))
    }

    #[inline(never)]
    fn kept(&mut self, match_kind: MatchKind, text: &[u8], consumed: Found) -> Found {
        let mut slots = Slots::default();
        if self.fill_by_backtracker(text, consumed, &mut slots) {
            return Found { start: slots.get(0).map_or(consumed.start, |span| span.0), ..consumed };
        }
        self.run_pass(text, consumed, match_kind, &mut slots);
        let expr = &self.program.expr;
        let keep = expr.hidden.iter().position(|&hidden| hidden == Hidden::Keep);
        let passed = keep.and_then(|index| slots.get(expr.visible_groups as usize + index));
        Found { start: passed.map_or(consumed.start, |span| span.0), ..consumed }
    }

    /// Turns the `slots` of a capture pass into those that users see.
    #[inline(never)]
    pub(super) fn reveal(&mut self, text: &[u8], slots: &mut Slots) {
        let expr = &self.program.expr;
        let visible = expr.visible_groups as usize;
        // A look-around comes later in the list than those inside it, whose positions it tells.
        for (index, &hidden) in expr.hidden.iter().enumerate().rev() {
            let Some((at, _)) = slots.get(visible + index) else { continue };
            match hidden {
                Hidden::Keep => slots.set(0, (at, slots.get(0).map_or(at, |whole| whole.1))),
                Hidden::Groups { side, subpattern } => {
                    let inner = self.groups_beside(text, at, index, side, subpattern);
                    let spans =
                        (1..inner.groups()).filter_map(|group| Some((group, inner.get(group)?)));
                    spans.for_each(|(group, span)| slots.set(group, span));
                }
            }
        }
        slots.truncate(visible);
    }

    /// The groups of the `subpattern` that matched on one `side` of `at`.
    fn groups_beside(
        &mut self,
        text: &[u8],
        at: usize,
        index: usize,
        side: Side,
        subpattern: NodeId,
    ) -> Slots {
        let SubpatternPass { dfa, pass } =
            self.scratch.dfas.subpattern_pass(self.program, index, side, subpattern);
        let span = match side {
            Side::Behind => dfa.scan_back(text, 0, at).map(|start| start..at),
            Side::Ahead => {
                let row = dfa.anchored(text, at);
                dfa.scan_to_end(row, text, at).best.map(|found| at..found.end)
            }
        };
        let mut slots = Slots::default();
        // Only a deadline can keep the subpattern from matching again.
        if let Some(span) = span {
            pass.fill(text, span, &mut slots);
        }
        slots
    }
}
