//! Hyperscan, which reports every end of a match. It is asked for starts only where spans count.

use anyhow::{Result, ensure};
use hyperscan::prelude::*;
use hyperscan::{PatternFlags, Patterns};

use super::Engine;
use crate::timing::Runner;
use crate::{Model, Workload};

pub struct Hyperscan(BlockDatabase, Scratch);

fn patterns(workload: &Workload) -> Result<Patterns> {
    ensure!(workload.suits_hyperscan, "not listed for this case");
    let mut flags = PatternFlags::ALLOWEMPTY;
    flags.set(PatternFlags::CASELESS, workload.case_insensitive);
    flags.set(PatternFlags::UTF8 | PatternFlags::UCP, workload.unicode);
    flags.set(PatternFlags::SOM_LEFTMOST, workload.model == Model::CountSpans);
    let patterns =
        workload.patterns.iter().enumerate().map(|(id, pattern)| {
            Ok(Pattern { id: Some(id), ..Pattern::with_flags(pattern, flags)? })
        });
    Ok(Patterns(patterns.collect::<Result<_>>()?))
}

/// Its streaming mode, in chunks of `size` bytes.
pub fn streamed(workload: &Workload, size: usize) -> Result<Runner<'_>> {
    let database: StreamingDatabase = patterns(workload)?.build()?;
    let scratch = database.alloc_scratch()?;
    Ok(Box::new(move || {
        let mut total = 0;
        let mut add = |_, start: u64, end: u64, _| {
            total += if workload.model == Model::Count { 1 } else { end - start };
            Matching::Continue
        };
        let scanned = database.open_stream().and_then(|stream| {
            workload
                .text
                .chunks(size)
                .try_for_each(|chunk| stream.scan(chunk, &scratch, &mut add))?;
            stream.close(&scratch, &mut add)
        });
        scanned.expect("a scan that is never stopped succeeds");
        total
    }))
}

impl Hyperscan {
    /// With starts for each pattern that Hyperscan can give them for. Also says for how many it cannot.
    pub fn with_most_starts(workload: &Workload) -> Result<(Hyperscan, usize)> {
        let (mut patterns, mut refused) = (patterns(workload)?, 0);
        for pattern in &mut patterns.0 {
            if pattern.build::<hyperscan::BlockMode>().is_err() {
                pattern.flags.remove(PatternFlags::SOM_LEFTMOST);
                refused += 1;
            }
        }
        let database: BlockDatabase = patterns.build()?;
        let scratch = database.alloc_scratch()?;
        Ok((Hyperscan(database, scratch), refused))
    }

    fn sum(&self, text: &[u8], after_one: Matching, value: impl Fn(u64, u64) -> u64) -> usize {
        let mut total = 0;
        // Stopping early is reported as an error.
        let _ = self.0.scan(text, &self.1, |_, start, end, _| {
            total += value(start, end);
            after_one
        });
        total as usize
    }
}

impl Engine for Hyperscan {
    fn compile(workload: &Workload) -> Result<Hyperscan> {
        let database: BlockDatabase = patterns(workload)?.build()?;
        let scratch = database.alloc_scratch()?;
        Ok(Hyperscan(database, scratch))
    }

    fn is_match(&mut self, text: &[u8]) -> bool {
        self.sum(text, Matching::Terminate, |_, _| 1) > 0
    }

    fn count(&mut self, text: &[u8]) -> usize {
        self.sum(text, Matching::Continue, |_, _| 1)
    }

    fn span_total(&mut self, text: &[u8]) -> usize {
        self.sum(text, Matching::Continue, |start, end| end - start)
    }
}
