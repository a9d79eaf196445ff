//! A quick test of whether sets have a symbol in common.

use hashbrown::HashSet;

use crate::alphabet::{ByteSet, Set};

/// The symbols that some sets hold. Two large classes beyond ASCII are taken to overlap.
#[derive(Default)]
pub(super) struct Symbols {
    bytes: ByteSet,
    chars: HashSet<u32>,
    has_large_class: bool,
}

impl Symbols {
    /// The members of `set` beyond ASCII, if they are as few as the cases of a letter.
    fn few_chars(set: &Set) -> Option<impl Iterator<Item = u32>> {
        let ranges = if let Set::Chars(ranges) = set { &ranges[..] } else { &[] };
        let chars = ranges.iter().flat_map(|&(first, last)| first.max(0x80)..=last);
        chars.clone().nth(4).is_none().then_some(chars)
    }

    pub(super) fn add(&mut self, set: &Set) {
        self.bytes |= set.single_bytes();
        match Symbols::few_chars(set) {
            Some(chars) => self.chars.extend(chars),
            None => self.has_large_class = true,
        }
    }

    pub(super) fn overlap(&self, set: &Set) -> bool {
        !(self.bytes & set.single_bytes()).is_empty()
            || match Symbols::few_chars(set) {
                Some(mut chars) => chars.any(|c| self.has_large_class || self.chars.contains(&c)),
                None => self.has_large_class || !self.chars.is_empty(),
            }
    }
}
