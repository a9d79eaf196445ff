//! PCRE2 with its JIT.

use anyhow::Result;
use pcre2::bytes::{CaptureLocations, Regex, RegexBuilder};

use super::Engine;
use crate::Workload;

pub struct Pcre2(Regex, CaptureLocations);

impl Engine for Pcre2 {
    fn compile(workload: &Workload) -> Result<Pcre2> {
        let mut builder = RegexBuilder::new();
        builder.jit(true).max_jit_stack_size(Some(10 << 20));
        let regex = builder
            .ucp(workload.unicode)
            .caseless(workload.case_insensitive)
            .build(&workload.joined())?;
        let locations = regex.capture_locations();
        Ok(Pcre2(regex, locations))
    }

    fn is_match(&mut self, text: &[u8]) -> bool {
        matches!(self.0.captures_read(&mut self.1, text), Ok(Some(_)))
    }

    fn count(&mut self, text: &[u8]) -> usize {
        self.0.find_iter(text).map_while(Result::ok).count()
    }

    fn span_total(&mut self, text: &[u8]) -> usize {
        self.0.find_iter(text).map_while(Result::ok).map(|found| found.end() - found.start()).sum()
    }

    fn groups(&mut self, text: &[u8], at: usize) -> Option<(usize, usize)> {
        let end = self.0.captures_read_at(&mut self.1, text, at).ok()??.end();
        Some((end, (0..self.1.len()).filter(|&group| self.1.get(group).is_some()).count()))
    }
}
