//! Needles: the strings that a prefilter looks for. Each is a sequence of byte sets, so `(?i)ab\d`
//! is the one needle `[Aa][Bb][0-9]`.
//!
//! To test a needle at a candidate, eight bytes are compared at once under a mask. That settles
//! single bytes and letters in either case. Only the other sets, which are *inexact* under a mask,
//! are looked up one by one.

use alloc::vec::Vec;
use core::fmt;

use hashbrown::HashMap;

use crate::alphabet::{Alphabet, ByteSet, Look, SetId, bits};
use crate::syntax::End;
use crate::vector::Masked;

/// What a needle requires of one byte.
#[derive(Clone, Copy)]
pub(super) struct Test {
    pub(super) set: ByteSet,
    /// The smallest masked set around `set`.
    pub(super) masked: Masked,
    /// If this is the first byte of a character whose bytes alone do not tell: the set that the
    /// character must be in.
    chars: Option<SetId>,
    /// `masked` does not suffice for this test.
    inexact: bool,
}

/// One byte of a needle, as an index into [`Needles::tests`].
pub(super) type Step = u16;

#[derive(Clone, Copy, Default)]
pub(super) struct Needle {
    /// The index of its first step in [`Needles::steps`].
    start: u32,
    pub(super) len: u8,
    /// The scanner reports the position of the needle's byte at this offset.
    pub(super) shift: u8,
    /// A bit for each of its first 64 steps whose test is inexact.
    pub(super) inexact: u64,
    pub(super) pattern: u32,
    /// The assertions at its two ends, as places in [`Needles::looks`].
    looks: (u32, u32),
    /// The masked test of its first eight bytes: `bytes | ignored == value`.
    ignored: u64,
    value: u64,
    /// That test and the sets of its inexact steps are all that the needle requires.
    is_short: bool,
}

/// What a scan is to do after a candidate.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Next {
    /// Go on with the next needle there, or else with the next candidate.
    Needle,
    /// Go on from this position.
    From(usize),
    Stop,
}

impl Next {
    /// Calls `accept` with each of `needles`, for as long as it asks for another.
    #[inline(always)]
    pub(super) fn after(
        needles: impl Iterator<Item = u32>,
        accept: impl FnMut(u32) -> Next,
    ) -> Next {
        needles.map(accept).find(|&next| next != Next::Needle).unwrap_or(Next::Needle)
    }
}

#[derive(Default)]
pub(super) struct Needles {
    /// In order of preference.
    pub(super) list: Vec<Needle>,
    longest: usize,
    /// The steps of all the needles, one needle after another.
    steps: Vec<Step>,
    /// The two bytes of each step's masked set, so that eight steps can be tested at once.
    ignored: Vec<u8>,
    values: Vec<u8>,
    /// The assertions of all the needles, each with the end that it is at.
    pub(super) looks: Vec<(End, Look)>,
    pub(super) tests: Vec<Test>,
    by_test: HashMap<(ByteSet, Option<SetId>), Step>,
}

impl Needles {
    pub(super) const LONGEST: usize = 255;

    /// `None` when there are too many distinct tests.
    pub(super) fn step(&mut self, set: ByteSet, chars: Option<SetId>) -> Option<Step> {
        let next = Step::try_from(self.tests.len()).ok()?;
        Some(*self.by_test.entry((set, chars)).or_insert_with(|| {
            let masked = Masked::around(set);
            let inexact = chars.is_some() || set.len() != 1 << masked.ignored.count_ones();
            self.tests.push(Test { set, masked, chars, inexact });
            next
        }))
    }

    pub(super) fn add(&mut self, steps: &[Step], pattern: u32, looks: &[(End, Look)]) {
        let (start, tests) =
            (self.steps.len(), steps.iter().map(|&step| &self.tests[usize::from(step)]));
        self.steps.extend_from_slice(steps);
        self.ignored.extend(tests.clone().map(|test| test.masked.ignored));
        self.values.extend(tests.clone().map(|test| test.masked.value));
        let head = |bytes: &[u8]| {
            bytes[start..].iter().take(8).rfold(!0, |word, &byte| word << 8 | u64::from(byte))
        };
        self.list.push(Needle {
            start: start as u32,
            len: steps.len() as u8,
            shift: 0,
            inexact: tests
                .clone()
                .take(64)
                .rfold(0, |all, test| all << 1 | u64::from(test.inexact)),
            pattern,
            looks: (self.looks.len() as u32, (self.looks.len() + looks.len()) as u32),
            ignored: head(&self.ignored),
            value: head(&self.values),
            is_short: steps.len() <= 8
                && looks.is_empty()
                && tests.clone().all(|test| test.chars.is_none()),
        });
        self.looks.extend_from_slice(looks);
        self.longest = self.longest.max(steps.len());
    }

    /// Adds a needle that is just these `sets`, unless there would be too many distinct tests.
    pub(super) fn add_sets(&mut self, sets: &[ByteSet]) -> Option<()> {
        let steps: Option<Vec<Step>> = sets.iter().map(|&set| self.step(set, None)).collect();
        self.add(&steps?, 0, &[]);
        Some(())
    }

    /// The length of the longest needle. With none it is 1, for the symbol beside an end of the
    /// text.
    #[inline(always)]
    pub(super) fn longest(&self) -> usize {
        self.longest.max(1)
    }

    pub(super) fn steps(&self, needle: &Needle) -> &[Step] {
        &self.steps[needle.start as usize..][..needle.len.into()]
    }

    pub(super) fn sets_of(&self, needle: &Needle) -> impl Iterator<Item = ByteSet> + Clone {
        self.steps(needle).iter().map(|&step| self.tests[usize::from(step)].set)
    }

    /// The set of `needle` at `offset` from the scanner's position.
    pub(super) fn window(&self, needle: &Needle, offset: usize) -> ByteSet {
        self.tests[usize::from(self.steps(needle)[usize::from(needle.shift) + offset])].set
    }

    /// Whether `needle` lies at the scanner's position `at`.
    #[inline(always)]
    pub(super) fn is_at(
        &self,
        needle: &Needle,
        alphabet: &Alphabet,
        text: &[u8],
        at: usize,
    ) -> bool {
        let Some(start) = at.checked_sub(needle.shift.into()) else { return false };
        match text[start..].first_chunk().map(|&head| u64::from_le_bytes(head)) {
            Some(head) if head | needle.ignored != needle.value => false,
            Some(head) if needle.is_short => bits(needle.inexact).all(|offset| {
                let step = self.steps[needle.start as usize + offset];
                self.tests[usize::from(step)].set.contains((head >> (8 * offset)) as u8)
            }),
            _ => self.is_all_at(needle, alphabet, text, start),
        }
    }

    /// The whole test, for a needle whose first eight bytes have passed if the text has so many.
    #[inline(never)]
    fn is_all_at(&self, needle: &Needle, alphabet: &Alphabet, text: &[u8], start: usize) -> bool {
        let (first, len) = (needle.start as usize, usize::from(needle.len));
        let Some(bytes) = text.get(start..start + len) else { return false };
        let (ignored, values) = (&self.ignored[first..][..len], &self.values[first..][..len]);
        let word = |bytes: &[u8], at: usize| {
            bytes[at..].first_chunk().map_or(0, |&word| u64::from_le_bytes(word))
        };
        let fits_from = |at: usize| word(bytes, at) | word(ignored, at) == word(values, at);
        let fits = match len {
            8.. => fits_from(len - 8) && (1..len / 8).all(|at| fits_from(8 * at)),
            _ => {
                text.len() - start >= 8 || (0..len).all(|at| bytes[at] | ignored[at] == values[at])
            }
        };
        let holds = |&(end, look): &(End, Look)| {
            let at = if end == End::Front { start } else { start + len };
            alphabet.at(text, at).decide(look) == Some(true)
        };
        fits && (needle.inexact == 0 && len <= 64
            || self.passes_inexact_tests(needle, alphabet, &text[start..]))
            && self.looks[needle.looks.0 as usize..needle.looks.1 as usize].iter().all(holds)
    }

    #[inline(always)]
    fn passes_inexact_tests(&self, needle: &Needle, alphabet: &Alphabet, text: &[u8]) -> bool {
        let steps = self.steps(needle);
        let passes = |at: usize| match &self.tests[usize::from(steps[at])] {
            Test { chars: Some(chars), .. } => {
                alphabet.sets_of(alphabet.read(text, at).0).contains(*chars)
            }
            Test { set, .. } => set.contains(text[at]),
        };
        for at in bits(needle.inexact).chain(64..steps.len()) {
            if !passes(at) {
                return false;
            }
        }
        true
    }

    pub(super) fn heap_bytes(&self) -> usize {
        self.list.capacity() * size_of::<Needle>()
            + self.steps.capacity() * (size_of::<Step>() + 2)
            + size_of_val(&*self.looks)
            + 2 * size_of_val(&*self.tests)
    }
}

/// It shows as many needles as the precision says, or else four.
impl fmt::Display for Needles {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let shown = f.precision().unwrap_or(4);
        match self.list.len() {
            0 => f.write_str("the ends of the text")?,
            1 => {}
            count => write!(f, "one of {count} strings: ")?,
        }
        for (index, needle) in self.list.iter().take(shown).enumerate() {
            f.write_str(if index == 0 { "\"" } else { ", \"" })?;
            let sets: Vec<ByteSet> = self.sets_of(needle).collect();
            for run in sets.chunk_by(|a, b| a == b && a.len() > 1) {
                write!(f, "{:?}", run[0])?;
                if run.len() > 1 {
                    write!(f, "{{{}}}", run.len())?;
                }
            }
            f.write_str("\"")?;
        }
        f.write_str(if self.list.len() > shown { ", …" } else { "" })
    }
}
