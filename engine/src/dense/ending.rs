//! The gate of a backward search: a vector test of the last three bytes that every match has.

use core::ops::Range;

use crate::alphabet::{ByteSet, Side};
use crate::analysis::{Extent, Flank, Profiler};
use crate::costs::{HIGHEST_RARE_SHARE, TABLE_WORK};
use crate::prefilter::{chance, usual_share};
use crate::program::Program;
use crate::vector::{Cpu, Hits, Members, Nibbles, Probes};

const PROBES: usize = 3;

pub(super) struct Ending {
    cpu: Cpu,
    kernel: Probes<Members, PROBES>,
    /// The bytes that it tests. They are fewer than the probes if a match can be shorter.
    len: usize,
}

impl Ending {
    /// `None` unless it passes few places of a usual text. The `program` must have one pattern.
    pub(super) fn new(program: &Program) -> Option<Ending> {
        let mut profiler = Profiler::new(&program.expr, Extent::Match);
        profiler.budget = TABLE_WORK;
        let whole = Flank::Items(&program.expr.patterns, &Flank::Nothing);
        let sets = profiler.profile(&whole, Side::Behind, ByteSet::EMPTY).sets;
        let len = sets.len().min(PROBES);
        let last = len.checked_sub(1)?;
        let distances: [usize; PROBES] = core::array::from_fn(|distance| distance.min(last));
        let share = chance(&mut distances.map(|it| usual_share(sets[it]))[..len], len);
        let kernel =
            Probes(distances.map(|it| ((last - it) as u8, Members(Nibbles::around(sets[it])))));
        (program.cpu.has_vectors() && share < HIGHEST_RARE_SHARE).then_some(Ending {
            cpu: program.cpu,
            kernel,
            len,
        })
    }

    /// The last of the `ends` at which a match could end, or else one before them.
    #[inline(always)]
    pub(super) fn last(&self, text: &[u8], ends: Range<usize>) -> usize {
        let starts = ends.start.saturating_sub(self.len)..ends.end.saturating_sub(self.len);
        let scan = |starts: Range<usize>| {
            self.cpu.scan(&self.kernel, &text[..starts.end + self.len - 1], starts.start)
        };
        Hits::last_in(starts, scan).map_or(ends.start - 1, |start| start + self.len)
    }
}
