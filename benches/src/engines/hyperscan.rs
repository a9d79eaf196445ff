//! Hyperscan, which reports every end of a match. It is asked for starts only where spans count.

use anyhow::{Result, ensure};
use hyperscan::prelude::*;
use hyperscan::{PatternFlags, Patterns};

use super::Engine;
use crate::{Model, Workload};

pub struct Hyperscan(BlockDatabase, Scratch);

pub fn patterns(workload: &Workload) -> Result<Patterns> {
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

impl Hyperscan {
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
