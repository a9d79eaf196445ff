//! Inputs for quickcheck that shrink in their patterns as well as in their texts.
//!
//! A pattern is never edited as a string, since that could lead out of what its generator allows
//! and so to another failure. What is edited is the list of rolls that made it. The generator is
//! run again on the edited list, and its result is tried if it is shorter.

use std::collections::HashSet;
use std::fmt::{self, Debug};
use std::ops::Range;

use quickcheck::{Arbitrary, Gen};

use crate::support::generate::{Case, Dice};

/// Up to this many rolls or bytes, every part is tried for removal, and not only aligned ones.
const FEW: usize = 48;

/// One kind of input to a property.
pub trait Grammar: Clone + 'static {
    /// Patterns or automata. The length of their `Debug` form is their size.
    type Patterns: Clone + Debug;

    fn patterns(dice: &mut Dice<'_>) -> Self::Patterns;

    fn texts(_: &mut Dice<'_>, _: &Self::Patterns) -> Vec<Vec<u8>> {
        Vec::new()
    }
}

#[derive(Clone)]
pub struct Generated<G: Grammar> {
    pub patterns: G::Patterns,
    pub texts: Vec<Vec<u8>>,
    /// The rolls that made `patterns`.
    rolls: Vec<u8>,
    seed: u64,
}

impl<G: Grammar> Generated<G> {
    /// For the other choices of a property, such as its settings. They stay as the input shrinks.
    pub fn dice(&self) -> Dice<'static> {
        Dice::new(&[], !self.seed)
    }

    /// The texts, of a grammar that makes them UTF-8.
    pub fn strings(&self) -> Vec<&str> {
        self.texts.iter().map(|text| std::str::from_utf8(text).unwrap()).collect()
    }

    /// The same with a part of one text removed. A text that is UTF-8 stays so.
    fn with_shorter_texts(self) -> impl Iterator<Item = Self> {
        let cuts: Vec<(usize, Range<usize>)> = (self.texts.iter().enumerate())
            .flat_map(|(index, text)| parts(text.len()).map(move |part| (index, part)))
            .collect();
        cuts.into_iter().filter_map(move |(index, part)| {
            let mut smaller = self.clone();
            smaller.texts[index].drain(part);
            let is_utf8 = |input: &Self| std::str::from_utf8(&input.texts[index]).is_ok();
            (is_utf8(&smaller) || !is_utf8(&self)).then_some(smaller)
        })
    }

    fn with_shorter_patterns(self) -> impl Iterator<Item = Self> {
        let size = format!("{:?}", self.patterns).len();
        let mut tried = HashSet::new();
        simpler_scripts(self.rolls.clone()).filter_map(move |script| {
            let dice = &mut Dice::replaying(&script);
            let patterns = G::patterns(dice);
            let shown = format!("{patterns:?}");
            let is_worth_trying = shown.len() < size && tried.insert(shown);
            is_worth_trying.then(|| Generated {
                patterns,
                rolls: dice.rolls().to_vec(),
                ..self.clone()
            })
        })
    }
}

impl<G: Grammar<Patterns = Vec<String>>> Generated<G> {
    pub fn case(&self) -> Case {
        Case { patterns: self.patterns.clone(), texts: self.texts.clone(), setting: None }
    }
}

impl<G: Grammar> Arbitrary for Generated<G> {
    fn arbitrary(source: &mut Gen) -> Self {
        // One number in ten is 0, 1 or the greatest, so a single one would often repeat.
        let seed = u64::arbitrary(source) ^ u64::arbitrary(source);
        let dice = &mut Dice::new(&[], seed);
        let patterns = G::patterns(dice);
        let rolls = dice.rolls().to_vec();
        let texts = G::texts(dice, &patterns);
        Generated { patterns, texts, rolls, seed }
    }

    /// Patterns come first, while the texts are still long enough to hold a match of a new one.
    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        Box::new(self.clone().with_shorter_patterns().chain(self.clone().with_shorter_texts()))
    }
}

impl<G: Grammar> Debug for Generated<G> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}", self.patterns)?;
        self.texts.iter().try_for_each(|text| write!(f, " b\"{}\"", text.escape_ascii()))
    }
}

/// The parts of `0..len` that are worth removing, longest first.
fn parts(len: usize) -> impl Iterator<Item = Range<usize>> + Clone {
    let is_few = len <= FEW;
    let next_size =
        move |&size: &usize| Some(if is_few { size.saturating_sub(1) } else { size / 2 });
    let sizes = std::iter::successors(Some(len), next_size).take_while(|&size| size > 0);
    sizes.flat_map(move |size| {
        let stride = if is_few { 1 } else { size.div_ceil(4) };
        (0..=len - size).step_by(stride).map(move |start| start..start + size)
    })
}

/// Edits of `rolls` that may make less, the boldest first.
fn simpler_scripts(rolls: Vec<u8>) -> impl Iterator<Item = Vec<u8>> {
    let len = rolls.len();
    let removals = parts(len).map(|part| (part, None));
    let lowerings = (0..len).flat_map(|at| [u8::MAX, 1].map(|by| (0..0, Some((at, by)))));
    // An item of a list goes only if the count that was rolled before it falls too.
    let counted_removals = parts(len).flat_map(|part| {
        let counts = part.start.saturating_sub(FEW)..part.start;
        counts.map(move |at| (part.clone(), Some((at, 1))))
    });
    removals.chain(lowerings).chain(counted_removals).map(move |(part, lowering)| {
        let mut script = rolls.clone();
        if let Some((at, by)) = lowering {
            script[at] = script[at].saturating_sub(by);
        }
        script.drain(part);
        script
    })
}
