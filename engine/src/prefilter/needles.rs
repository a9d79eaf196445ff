//! Pieces: short sequences of byte sets, one of which every match contains.

use alloc::vec::Vec;

use super::costs::PLAIN_TESTS;
use crate::alphabet::{Alphabet, ByteSet, LookSet, SetId, bits};
use crate::hash::FastMap;
use crate::vector::Masked;

/// What a piece asks of one byte.
#[derive(Clone, Copy)]
pub(super) struct Test {
    pub(super) set: ByteSet,
    /// The smallest masked set around `set`.
    pub(super) masked: Masked,
    /// The set that must hold the character that starts at this byte.
    chars: Option<SetId>,
    /// Whether this asks more than `masked` does.
    inexact: bool,
}

/// An index into the distinct tests of some pieces.
pub(super) type Step = u16;

#[derive(Clone, Copy, Default)]
pub(super) struct Needle {
    /// Where its steps are.
    start: u32,
    pub(super) len: u8,
    /// How far into the piece the scanner's position lies.
    pub(super) shift: u8,
    /// A bit for each of its first 64 steps that asks more than its masked set does.
    pub(super) inexact: u64,
    pub(super) pattern: u32,
    /// Assertions that hold at its start and at its end.
    pub(super) looks: [LookSet; 2],
    /// A test of its first eight bytes at once.
    ignored: u64,
    value: u64,
    /// That test and the sets of its inexact steps are all that it takes.
    is_short: bool,
}

/// What a scan is to do after a candidate.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Next {
    /// Offer the next piece there, or else the next candidate.
    Needle,
    /// Offer nothing before this position.
    From(usize),
    Stop,
}

impl Next {
    /// Offers `accept` each of `needles`, for as long as it asks for another.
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
    /// No piece has more than a few steps that take a test of their own.
    pub(super) is_plain: bool,
    pub(super) list: Vec<Needle>,
    steps: Vec<Step>,
    /// The two bytes of each step's masked set, so that eight steps can be tested at once.
    ignored: Vec<u8>,
    values: Vec<u8>,
    pub(super) tests: Vec<Test>,
    by_test: FastMap<(ByteSet, Option<SetId>), Step>,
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

    pub(super) fn add(&mut self, steps: &[Step], pattern: u32, looks: [LookSet; 2]) {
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
            looks,
            ignored: head(&self.ignored),
            value: head(&self.values),
            is_short: steps.len() <= 8
                && looks == [LookSet::NONE; 2]
                && tests.clone().all(|test| test.chars.is_none()),
        });
        let is_plain = tests.filter(|test| test.inexact).count() <= PLAIN_TESTS;
        self.is_plain = is_plain && (self.is_plain || self.list.len() == 1);
    }

    pub(super) fn steps(&self, needle: &Needle) -> &[Step] {
        &self.steps[needle.start as usize..][..needle.len.into()]
    }

    pub(super) fn sets_of(&self, needle: &Needle) -> impl Iterator<Item = ByteSet> + Clone {
        self.steps(needle).iter().map(|&step| self.tests[usize::from(step)].set)
    }

    /// The set that a scanner sees at `offset` from its position.
    pub(super) fn window(&self, needle: &Needle, offset: usize) -> ByteSet {
        self.tests[usize::from(self.steps(needle)[usize::from(needle.shift) + offset])].set
    }

    /// Whether `needle` is at the scanner's position `at`.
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
        fits && (needle.inexact == 0 && len <= 64
            || self.passes_inexact_tests(needle, alphabet, &text[start..]))
            && (needle.looks == [LookSet::NONE; 2]
                || alphabet.all_hold(needle.looks[0], text, start)
                    && alphabet.all_hold(needle.looks[1], text, start + len))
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
            + 2 * size_of_val(&*self.tests)
    }
}
