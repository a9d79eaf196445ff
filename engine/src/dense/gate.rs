//! What a search asks before it runs the table: where a match could start, by a test that has no
//! branch on the text. Most short texts have no such place, and their search ends here.

use alloc::sync::Arc;
use core::fmt;
use core::ops::Range;

use super::cell::Cell;
use super::table::Table;
use crate::alphabet::ByteSet;
use crate::costs::{
    HIGHEST_GATED_SHARE, HIGHEST_RARE_SHARE, PREFILTER_BUDGET, TABLE_REACH, TABLE_STEPS,
};
use crate::prefilter::{Candidate, Prefilter, ScanBudget, Verdict, usual_share};
use crate::program::Program;
use crate::vector::{Cpu, Hits, Nibbles, Probes};

pub(super) enum Gate {
    Prefilter(Arc<Prefilter>),
    /// The bytes that take the DFA out of an idle state. Unless they `are_rare`, only the first is
    /// worth finding.
    FirstBytes {
        cpu: Cpu,
        kernel: Probes<Nibbles, 1>,
        are_rare: bool,
    },
    /// There is one place to try. The text must have one of these bytes first, or for a backward
    /// search last.
    Anchor {
        bytes: ByteSet,
        is_backward: bool,
        /// Where the table could read far, the text must also have something that this finds.
        required: Option<Arc<Prefilter>>,
    },
    /// A match could start nearly anywhere.
    Open,
}

impl Gate {
    /// For a search from one place, by `table`.
    pub(super) fn anchor(program: &Program, table: &Table, is_backward: bool) -> Gate {
        let bytes = table.first_bytes(|cell| cell.has(Cell::DEAD) && !cell.has(Cell::MATCH));
        let may_read_far = usual_share(bytes) >= HIGHEST_RARE_SHARE && table.has_wide_loop();
        let prefilter = may_read_far.then(|| program.prefilter_for_short_texts(false)).flatten();
        Gate::Anchor { bytes, is_backward, required: prefilter.filter(|it| it.is_quick()) }
    }

    /// For a search from any place. One that `is_test` asks only where the first match ends.
    pub(super) fn unanchored(program: &Program, table: &Table, is_test: bool) -> Gate {
        let prefilter = program.prefilter_for_short_texts(is_test);
        if let Some(prefilter) = prefilter.filter(|prefilter| prefilter.suits_short_texts()) {
            return Gate::Prefilter(prefilter);
        }
        let bytes = table.first_bytes(|cell| table.is_start(cell));
        let (cpu, share) = (program.cpu, usual_share(bytes));
        if program.plan.min_len == 0 || !cpu.has_vectors() || share >= HIGHEST_GATED_SHARE {
            return Gate::Open;
        }
        let kernel = Probes([(0, Nibbles::around(bytes))]);
        Gate::FirstBytes { cpu, kernel, are_rare: share < HIGHEST_RARE_SHARE }
    }

    /// Whether a scan should come back to it, once the DFA is idle again.
    #[inline(always)]
    pub(super) fn skips(&self) -> bool {
        matches!(self, Gate::Prefilter(_) | Gate::FirstBytes { are_rare: true, .. })
    }

    /// Whether it rules most short texts out, and sooner than shifts would.
    pub(super) fn is_quick(&self) -> bool {
        match self {
            Gate::Prefilter(prefilter) => prefilter.is_quick(),
            Gate::FirstBytes { are_rare, .. } => *are_rare,
            Gate::Anchor { bytes, .. } => usual_share(*bytes) < HIGHEST_RARE_SHARE,
            Gate::Open => false,
        }
    }

    /// The first places in `span` that it lets through. If there are none and the span ends with
    /// the text, there is no match.
    #[inline(never)]
    pub(super) fn candidates(&self, text: &[u8], span: Range<usize>) -> Hits {
        let passes = match self {
            Gate::Prefilter(prefilter) => return prefilter.candidates(text, span),
            Gate::FirstBytes { cpu, kernel, .. } => {
                return cpu.scan(kernel, text.get(..span.end).unwrap_or(text), span.start);
            }
            Gate::Anchor { bytes, is_backward, required } => {
                let rest = text.get(span.start..).unwrap_or_default();
                let nearest = if *is_backward { rest.last() } else { rest.first() };
                let lacks =
                    |it: &Prefilter| rest.len() <= TABLE_REACH && it.rules_out(text, span.start);
                nearest.is_none_or(|&byte| bytes.contains(byte))
                    && !required.as_deref().is_some_and(lacks)
            }
            Gate::Open => true,
        };
        Hits { base: span.start, bits: passes.into() }
    }

    /// What those `candidates` say of the matches that start in `span`.
    #[inline(always)]
    pub(super) fn judge(&self, text: &[u8], span: Range<usize>, candidates: Hits) -> Verdict {
        match (self, candidates.positions().next()) {
            (Gate::Prefilter(prefilter), first) => {
                let first = first.unwrap_or(span.end);
                let confirmed = prefilter.confirm(text, span.clone(), first);
                confirmed.unwrap_or_else(|| find(prefilter, text, span, first))
            }
            (_, Some(start)) => Verdict::Maybe(Candidate { start, until: start + 1 }),
            (Gate::FirstBytes { .. }, None) if span.end < text.len() => {
                Verdict::Clear { start: span.end }
            }
            (_, None) => Verdict::NoMatch,
        }
    }

    /// Its heap, less a prefilter that the program has too.
    pub(super) fn heap_bytes(&self) -> usize {
        match self {
            Gate::Prefilter(own) | Gate::Anchor { required: Some(own), .. }
                if Arc::strong_count(own) == 1 =>
            {
                own.heap_bytes()
            }
            _ => 0,
        }
    }
}

/// The verdict of `prefilter` on a `span` that has no candidate before `first`. In a long text, any hard
/// work is left to the main loop, whose prefilter suits that text.
#[inline(never)]
fn find(prefilter: &Prefilter, text: &[u8], span: Range<usize>, first: usize) -> Verdict {
    let is_all = span.end == text.len();
    let mut budget =
        if is_all { ScanBudget::new(PREFILTER_BUDGET) } else { ScanBudget::brief(TABLE_STEPS) };
    prefilter.find(text, span, first, &mut budget)
}

impl fmt::Display for Gate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Gate::Prefilter(prefilter) => prefilter.fmt(f),
            Gate::FirstBytes { .. } => f.write_str("the first byte of a match"),
            Gate::Anchor { .. } => f.write_str("the byte at the anchor"),
            Gate::Open => f.write_str("none"),
        }
    }
}
