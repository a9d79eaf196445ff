//! Whether a text could be the beginning of a whole match.

use super::scratch::{DfaKind, Searcher};
use super::{Matcher, Query};
use crate::dfa::{Fences, Row, Scan, Stop};

impl Matcher {
    pub(crate) fn is_prefix(&self, text: &[u8]) -> bool {
        self.with(&Query::new(text), None, |searcher| searcher.is_prefix(text))
    }
}

impl Searcher<'_> {
    fn is_prefix(&mut self, text: &[u8]) -> bool {
        let (program, dfa) = (self.program, self.dfa(DfaKind::Whole));
        let whole = program.whole_symbols(text);
        let mut scan = Scan::new(0, dfa.anchored(whole, 0));
        // From the first look-around that more text could answer otherwise, all are taken to hold.
        dfa.horizon =
            program.subpatterns.as_ref().map(|it| Fences::default().horizon(&it.ranges, whole));
        let stop = dfa.scan(&mut scan, whole, whole.len(), Row::default());
        dfa.horizon = None;
        if stop == Stop::Dead {
            return false;
        }
        let threads = dfa.threads(scan.row).clone();
        let threads = dfa.stepper.read(threads, whole, scan.at);
        let readings = program.alphabet.readings(&text[whole.len()..]);
        dfa.stepper.can_match(&threads, &readings, program.is_trim())
    }
}
