//! What the automata can tell about assertions from the classes of two symbols.
//!
//! A step has the class of the next symbol in hand. Of the last symbol, a DFA state keeps only its
//! *context*: the least class that no assertion tells from its own. Without assertions there is one
//! context, and with `\b` there are two.

use alloc::vec::Vec;

use hashbrown::HashMap;

use super::{Alphabet, ClassId, Look, Neighbours, SetId, Side};

/// One way for the subpattern of a look-around to begin to match. `(?=,|^\s+x)` has two: `,` is
/// next; or `^` holds and a space is next.
#[derive(Clone)]
pub(crate) struct Opening {
    /// All of these hold at the position of the look-around.
    pub(crate) looks: Vec<Look>,
    /// The subpattern then matches, whatever the rest of the text is.
    pub(crate) is_sufficient: bool,
}

/// The assertions that an alphabet must serve.
#[derive(Default)]
pub(crate) struct Assertions {
    pub(crate) looks: Vec<Look>,
    /// For each look-around, its openings. Every match of its subpattern has one of them.
    pub(crate) openings: Vec<Vec<Opening>>,
}

impl Assertions {
    fn all(&self) -> impl Iterator<Item = Look> {
        let of_openings = self.openings.iter().flatten().flat_map(|opening| &opening.looks);
        self.looks.iter().chain(of_openings).copied()
    }

    /// The flags of [`Kind`](super::Kind) that they read.
    pub(super) fn flags(&self) -> u8 {
        self.all().fold(0, |flags, look| flags | look.reads())
    }

    /// The sets that they test a symbol on one `side` against.
    pub(super) fn sets_on(&self, side: Side) -> Vec<SetId> {
        let mut sets: Vec<SetId> = self.all().filter_map(|look| look.set_on(side)).collect();
        crate::sort::sort_by_key(&mut sets, |set| set.0);
        sets.dedup();
        sets
    }
}

/// A position, as far as the classes of its two symbols describe it.
#[derive(Clone, Copy)]
pub(crate) struct Between<'a> {
    alphabet: &'a Alphabet,
    /// By [`Side`].
    classes: [ClassId; 2],
}

impl Neighbours for Between<'_> {
    #[inline(always)]
    fn is(&self, side: Side, flags: u8) -> bool {
        self.alphabet.kinds[self.classes[side as usize].index()][side as usize] & flags != 0
    }

    #[inline(always)]
    fn is_in(&self, side: Side, set: SetId) -> bool {
        self.alphabet.sets_of(self.classes[side as usize]).contains(set)
    }
}

impl Between<'_> {
    /// Whether `look` holds, unless it takes more of the text to tell.
    #[inline]
    pub(crate) fn decide(&self, look: Look) -> Option<bool> {
        match look {
            Look::Around { look_around, negated } => {
                Some(self.has_match(&self.alphabet.openings[look_around.index()])? != negated)
            }
            _ => Some(look.holds(self)),
        }
    }

    /// Whether a subpattern with these `openings` matches, if they tell.
    #[inline(never)]
    fn has_match(&self, openings: &[Opening]) -> Option<bool> {
        let mut answer = Some(false);
        for Opening { looks, is_sufficient } in openings {
            let verdicts = || looks.iter().map(|&look| self.decide(look));
            if verdicts().any(|verdict| verdict == Some(false)) {
                continue;
            }
            if *is_sufficient && verdicts().all(|verdict| verdict == Some(true)) {
                return Some(true);
            }
            answer = None;
        }
        answer
    }
}

impl Alphabet {
    #[inline(always)]
    pub(crate) fn between(&self, behind: ClassId, ahead: ClassId) -> Between<'_> {
        Between { alphabet: self, classes: [behind, ahead] }
    }

    /// The position `at` of a text.
    #[inline(always)]
    pub(crate) fn at(&self, text: &[u8], at: usize) -> Between<'_> {
        self.between(self.read_back(text, at).0, self.read(text, at).0)
    }

    /// The context of a symbol of `class` that lies on one `side` of a position.
    #[inline]
    pub(crate) fn context(&self, side: Side, class: ClassId) -> ClassId {
        self.contexts[side as usize][class.index()]
    }

    /// Whether the two symbols decide `look` at every position.
    pub(crate) fn always_decides(&self, look: Look) -> bool {
        let Look::Around { look_around, .. } = look else { return true };
        self.openings[look_around.index()].iter().all(|opening| {
            opening.is_sufficient && opening.looks.iter().all(|&look| self.always_decides(look))
        })
    }

    /// The context of each class on one `side`, where assertions read these `sets`.
    pub(super) fn find_contexts(&self, side: Side, sets: &[SetId]) -> Vec<ClassId> {
        let mut known: HashMap<(u8, Vec<bool>), ClassId> = HashMap::new();
        let context_of = |class: ClassId| {
            let memberships = sets.iter().map(|&set| self.sets_of(class).contains(set)).collect();
            *known.entry((self.kinds[class.index()][side as usize], memberships)).or_insert(class)
        };
        self.classes().map(context_of).collect()
    }
}
