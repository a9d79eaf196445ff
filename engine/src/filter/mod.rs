//! Filters: quick scans for what every match must contain.
//!
//! A filter proves that no match starts before some position, and the automaton decides the rest.
//! The one exception is a pattern that is just a list of words, where a hit is the match. A call
//! costs time linear in the distance that it advances, and counts the rest in a [`Budget`].

mod choose;
mod costs;
mod cover;
mod find;
mod grams;
mod method;
mod offers;
mod pairs;
mod pieces;
mod rarity;
mod reach;
mod scanner;
mod spelling;
mod words;

use alloc::boxed::Box;
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::fmt;
use core::ops::RangeInclusive;

use crate::alphabet::{Alphabet, ByteSet};
pub(crate) use choose::choose;
pub(crate) use find::{Budget, Candidate, Verdict};
use pieces::Pieces;
pub(crate) use rarity::{Sample, given_others, usual_share};
use reach::Reach;
use scanner::Scanner;

pub(crate) struct Filter {
    alphabet: Arc<Alphabet>,
    pieces: Pieces,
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
    reaches: Vec<Reach>,
    /// Pieces may stand one byte before a match's start, and one past the end of the text.
    peeks: [bool; 2],
    /// Finds characters that a match may hold and the pieces leave out.
    strays: Option<Box<Filter>>,
    cost: f32,
    /// Its scan seldom finds something in vain, so it is worth asking about a short text.
    is_quick: bool,
    /// A sample of the text had a say in it.
    pub(crate) is_learned: bool,
    /// How far before a match the text that it looks for begins, if that is a look-behind.
    behind: RangeInclusive<usize>,
}

impl Filter {
    pub(crate) fn cheaper(self, other: Filter) -> Filter {
        if other.cost < self.cost { other } else { self }
    }

    pub(crate) fn heap_bytes(&self) -> usize {
        size_of::<Filter>()
            + self.pieces.heap_bytes()
            + self.scanner.as_ref().map_or(0, Scanner::heap_bytes)
            + size_of_val(&*self.reaches)
            + self.strays.as_ref().map_or(0, |strays| strays.heap_bytes())
    }
}

impl fmt::Display for Filter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (list, shown) = (&self.pieces.list, f.precision().unwrap_or(4));
        match list.len() {
            0 => f.write_str("the ends of the text")?,
            1 => {}
            count => write!(f, "one of {count} pieces: ")?,
        }
        for (index, piece) in list.iter().take(shown).enumerate() {
            f.write_str(if index == 0 { "\"" } else { ", \"" })?;
            let sets: Vec<ByteSet> = self.pieces.sets_of(piece).collect();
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
        f.write_str(match &self.reaches[..] {
            _ if self.exact => "; a hit is the match",
            [] => "; the DFA runs from each hit",
            reaches if reaches.iter().all(Reach::is_bounded) => {
                "; the DFA runs from shortly before each hit"
            }
            _ => "; the DFA runs from as far before each hit as a match could start",
        })
    }
}
