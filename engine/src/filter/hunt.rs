//! One call of a filter: runs its scanners and tests their candidates, while its patience lasts.

use super::scanner::Scanner;
use super::{BYTES_PER_CANDIDATE, Filter, Verdict};

pub(super) struct Hunt<'a> {
    pub(super) filter: &'a Filter,
    pub(super) text: &'a [u8],
    pub(super) from: usize,
    pub(super) patience: usize,
    pub(super) work: usize,
    /// The piece at the last hit, unless patience ran out there.
    pub(super) piece: Option<u32>,
}

impl Hunt<'_> {
    #[inline(always)]
    pub(super) fn scan(&mut self, scanner: &Scanner, first: usize, limit: usize) -> Option<usize> {
        let Filter { pieces, alphabet, longest, .. } = self.filter;
        scanner.scan(self.text, first, limit, *longest, &mut |at, index| {
            if pieces.is_at(&pieces.list[index as usize], alphabet, self.text, at) {
                self.piece = Some(index);
                return true;
            }
            self.work += 1 + 2 * usize::from(pieces.list[index as usize].picky != 0);
            let spent = self.work * BYTES_PER_CANDIDATE + self.from > self.patience + at;
            self.piece = self.piece.filter(|_| !spent);
            spent
        })
    }

    /// The first hit of any scanner, or what a stray character before it forces. They take turns
    /// over windows that double, so that none runs far past a hit of another.
    #[inline(never)]
    pub(super) fn scan_all(&mut self, mut first: usize) -> Result<Option<usize>, Verdict> {
        let (filter, text) = (self.filter, self.text);
        let mut span = 128;
        while first < text.len() {
            let end = text.len().min(first + span);
            let mut best: Option<(usize, Option<u32>)> = None;
            for scanner in &filter.scanners {
                let hit = self.scan(scanner, first, best.map_or(end, |best| best.0 + 1));
                best = best.into_iter().chain(hit.map(|at| (at, self.piece))).min();
            }
            let reached = best.map_or(end, |best| best.0);
            if let Some(strays) = &filter.strays
                && let Verdict::Maybe { start, until } =
                    strays.find_stray(text, first..reached, self.patience, &mut self.work)
            {
                let start = start.min(reached.saturating_sub(filter.lead)).max(self.from);
                return Err(Verdict::Maybe { start, until });
            }
            if let Some((at, piece)) = best {
                self.piece = piece;
                return Ok(Some(at));
            }
            (first, span) = (end, (span * 2).min(8 << 10));
        }
        Ok(None)
    }
}
