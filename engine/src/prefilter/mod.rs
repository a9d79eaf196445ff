//! Prefilters: quick scans for what every match must contain.
//!
//! A prefilter proves that no match starts before some position, and the automaton decides the rest.
//! The one exception is a pattern that is just a list of words, where a hit is the match. A call
//! costs time linear in the distance that it advances, and counts the rest in a [`ScanBudget`].

mod choose;
mod costs;
mod factors;
mod find;
mod method;
mod needles;
mod offers;
mod prefix;
mod qgrams;
mod rarity;
mod scanner;
mod shift_or;
mod spelling;
mod words;

use alloc::boxed::Box;
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::fmt;
use core::ops::RangeInclusive;

use crate::alphabet::{Alphabet, ByteSet};
pub(crate) use choose::choose;
pub(crate) use find::{Candidate, ScanBudget, Verdict};
use needles::Needles;
use prefix::Prefix;
pub(crate) use rarity::{Sample, given_others, usual_share};
use scanner::Scanner;

pub(crate) struct Prefilter {
    alphabet: Arc<Alphabet>,
    needles: Needles,
    /// There is none if every branch is anchored.
    scanner: Option<Scanner>,
    /// The longest piece.
    longest: usize,
    exact: bool,
    /// Every candidate is a hit.
    trusts_scanner: bool,
    /// A match starts no earlier than this many bytes before the scanner's position, or else
    /// within one of the reaches from it.
    lead: usize,
    prefixes: Vec<Prefix>,
    /// Pieces may stand one byte before a match's start, and one past the end of the text.
    peeks: [bool; 2],
    /// Finds characters that a match may hold and the pieces leave out.
    outliers: Option<Box<Prefilter>>,
    cost: f32,
    /// Its scan seldom finds something in vain, so it is worth asking about a short text.
    is_quick: bool,
    /// A sample of the text had a say in it.
    pub(crate) is_sampled: bool,
    /// How far before a match the text that it looks for begins, if that is a look-behind.
    behind: RangeInclusive<usize>,
}

impl Prefilter {
    pub(crate) fn cheaper(self, other: Prefilter) -> Prefilter {
        if other.cost < self.cost { other } else { self }
    }

    pub(crate) fn heap_bytes(&self) -> usize {
        size_of::<Prefilter>()
            + self.needles.heap_bytes()
            + self.scanner.as_ref().map_or(0, Scanner::heap_bytes)
            + size_of_val(&*self.prefixes)
            + self.outliers.as_ref().map_or(0, |outliers| outliers.heap_bytes())
    }
}

impl fmt::Display for Prefilter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (list, shown) = (&self.needles.list, f.precision().unwrap_or(4));
        match list.len() {
            0 => f.write_str("the ends of the text")?,
            1 => {}
            count => write!(f, "one of {count} pieces: ")?,
        }
        for (index, needle) in list.iter().take(shown).enumerate() {
            f.write_str(if index == 0 { "\"" } else { ", \"" })?;
            let sets: Vec<ByteSet> = self.needles.sets_of(needle).collect();
            for run in sets.chunk_by(|a, b| a == b && a.len() > 1) {
                write!(f, "{:?}", run[0])?;
                if run.len() > 1 {
                    write!(f, "{{{}}}", run.len())?;
                }
            }
            f.write_str("\"")?;
        }
        f.write_str(if list.len() > shown { ", …" } else { "" })?;
        if let Some(scanner) = &self.scanner {
            write!(f, "; found by {}", scanner.method)?;
        }
        f.write_str(match &self.prefixes[..] {
            _ if self.exact => "; a hit is the match",
            [] => "; the DFA runs from each hit",
            prefixes if prefixes.iter().all(Prefix::is_bounded) => {
                "; the DFA runs from shortly before each hit"
            }
            _ => "; the DFA runs from as far before each hit as a match could start",
        })
    }
}
