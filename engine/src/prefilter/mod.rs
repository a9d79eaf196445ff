//! Prefilters: vector scans that pass over the text in which no match can start.
//!
//! Every match of `\w+@example\.com` contains `@example.com`. To look for that is many times
//! quicker than to run the DFA, which then only has to decide the text around each hit. A prefilter
//! is made in three stages:
//!
//! 1. What to look for, the [`Target`]. For a pattern that is a finite list of words, those are the
//!    words (`words`), and a hit is the match. Otherwise it is a *factor set*: some required
//!    literals, one of which every match contains (`factors`). Either way, the strings are called
//!    *needles*.
//! 2. How to look, the [`Scanner`]. Each way to scan makes an offer (`offers`), and the cheapest by
//!    the byte frequencies of the text (`rarity`) is taken.
//! 3. `find` runs the scanner, tests the needles at each *candidate* that it lets through, and
//!    works out from a *hit* how early a match could start.
//!
//! Invariant: a prefilter never passes the start of a match. A call takes time linear in the text
//! that it passes, and charges its false candidates to a [`ScanBudget`].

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
mod target;
mod words;

use alloc::boxed::Box;
use core::fmt;
use core::ops::RangeInclusive;

pub(crate) use choose::{Texts, choose};
pub(crate) use find::Verdict;
use method::Method;
pub(crate) use rarity::{Sample, chance, given_others, usual_share};
use scanner::Scanner;
use target::Target;
pub(crate) use target::{Candidate, ScanBudget};

pub(crate) struct Prefilter {
    target: Target,
    /// There is none if every branch of the pattern is anchored, so that only the ends of the text
    /// are of interest.
    scanner: Option<Scanner>,
    /// Finds the *outliers*: rare characters that a match may hold, but that the needles leave out
    /// because of their length in UTF-8. The Kelvin sign in `(?i)k` is one. The DFA decides the
    /// text around them.
    outliers: Option<Box<Prefilter>>,
    /// The expected cycles for a byte of text.
    cost: f32,
    /// The scanner seldom stops in vain, so it is quicker than a dense DFA even on a short text.
    is_quick: bool,
    /// It passes enough of a short text to be tried before the DFA.
    is_worth_a_look: bool,
    /// Its scanner alone finds every candidate, and a hit is never before its match.
    is_plain: bool,
}

impl Prefilter {
    pub(crate) fn cheaper(self, other: Prefilter) -> Prefilter {
        if other.cost < self.cost { other } else { self }
    }

    /// Whether it gains more on `other` than two samples of one text may differ by.
    pub(crate) fn is_clearly_cheaper_than(&self, other: &Prefilter) -> bool {
        self.cost < costs::GAIN_BEYOND_CHANCE * other.cost
    }

    /// Makes it the prefilter of a pattern that has a look-behind, where what it looks for begins
    /// this far `behind` a match. It must not be exact.
    pub(crate) fn looking_behind(mut self, behind: RangeInclusive<usize>) -> Prefilter {
        self.is_plain &= *behind.end() == 0;
        self.target.starts.behind = behind;
        self
    }

    /// The length of its shortest word if a hit is the match, and otherwise 0.
    pub(crate) fn shortest_exact(&self) -> usize {
        let lens = self.target.needles.list.iter().map(|needle| needle.len.into());
        lens.min().filter(|_| self.target.is_exact).unwrap_or(0)
    }

    pub(crate) fn is_quick(&self) -> bool {
        self.is_quick
    }

    /// Whether it is quicker than a table on a few dozen bytes, for all that it needs to set up.
    pub(crate) fn suits_short_texts(&self) -> bool {
        let has_vectors = |it: &Scanner| !matches!(it.method, Method::ShiftOr(_));
        // The hits of an exact one end the search, so more of them do no harm.
        let is_cheap = self.is_worth_a_look || self.target.is_exact && self.cost < costs::HOPELESS;
        self.is_quick || self.is_plain && is_cheap && self.scanner.iter().all(has_vectors)
    }

    /// How many bytes from its position on a hit depends on. A stream cannot be prefiltered that
    /// close to its end.
    #[inline]
    pub(crate) fn margin(&self) -> usize {
        let of_outliers = |it: &Prefilter| it.target.starts.offset + it.target.needles.longest();
        self.target.needles.longest() + self.outliers.as_deref().map_or(0, of_outliers)
    }

    pub(crate) fn heap_bytes(&self) -> usize {
        size_of::<Prefilter>()
            + self.target.heap_bytes()
            + self.scanner.as_ref().map_or(0, Scanner::heap_bytes)
            + self.outliers.as_ref().map_or(0, |outliers| outliers.heap_bytes())
    }
}

impl fmt::Display for Prefilter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.target.needles.fmt(f)?;
        if let Some(scanner) = &self.scanner {
            write!(f, "; found by {}", scanner.method)?;
        }
        write!(f, "; {}", self.target.use_of_a_hit())
    }
}
