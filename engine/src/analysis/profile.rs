//! Which bytes can stand at each offset from a point of a pattern, in either direction.
//!
//! After `\d+` in `\d+(?:px|em)`, the *profile* is `[pe][xm]` ahead and `[0-9]` behind. An assertion
//! at the far end can add the byte beyond the match: ahead of `\bin\b` it is `in\W`.
//!
//! The work is bounded by a budget of visits. Once that is used up, the profiles are only shorter.

use alloc::vec::Vec;
use core::cell::OnceCell;

use super::spelling::{Form, forms};
use crate::alphabet::{Boundary, ByteSet, Lines, Look, SetId, Side, bits};
use crate::syntax::{DEEPEST_RECURSION, Expr, NodeId, Repeat, Shape};

/// The most offsets that a profile has.
pub(crate) const PROFILE_LEN: usize = 24;

/// What a match has on one side of a point, from the point outwards.
#[derive(Clone, Copy)]
pub(crate) enum Flank<'a> {
    Nothing,
    Items(&'a [NodeId], &'a Flank<'a>),
    Rounds(Repeat, &'a Flank<'a>),
}

pub(crate) struct Profile {
    /// The bytes that can be at each distance from the point.
    pub(crate) sets: Vec<ByteSet>,
    /// The last of them may lie beyond the match, and so the text may end in its place.
    pub(crate) is_beyond: bool,
}

/// Which bytes the profiles tell of.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Extent {
    /// Those of a match, for as long as it is ASCII. Each offset is then one character. Also the
    /// end of the text, where a match needs that.
    Ascii,
    Match,
    /// Also the one beyond it, in a text with such lines.
    Surroundings(Lines),
}

/// Makes the profiles of one pattern.
pub(crate) struct Profiler<'e> {
    expr: &'e Expr,
    extent: Extent,
    forms: Vec<OnceCell<Vec<Form>>>,
    /// The visits of nodes that are left.
    pub(crate) budget: usize,
}

/// A bit for each distance from the point.
type Offsets = u64;

/// A profile in the making.
struct Draft {
    side: Side,
    /// The bytes just across the point, and then those at each distance.
    across: ByteSet,
    sets: [ByteSet; PROFILE_LEN],
    /// The distance from which nothing is known.
    known: usize,
    /// Those at which an assertion was taken for the byte beyond it.
    beyond: Offsets,
    /// How far down in the tree the node is that is being added.
    depth: u32,
}

impl<'e> Profiler<'e> {
    pub(crate) fn new(expr: &'e Expr, extent: Extent) -> Profiler<'e> {
        Profiler {
            expr,
            extent,
            forms: expr.sets.iter().map(|_| OnceCell::new()).collect(),
            budget: 0,
        }
    }

    pub(crate) fn forms(&self, set: SetId) -> &[Form] {
        self.forms[set.0 as usize].get_or_init(|| forms(self.expr.set(set)))
    }

    /// The profile of a `flank` on one `side` of a point, which has the bytes `across` next to it on
    /// the other.
    pub(crate) fn profile(
        &mut self,
        mut flank: &Flank<'_>,
        side: Side,
        across: ByteSet,
    ) -> Profile {
        let sets = [ByteSet::EMPTY; PROFILE_LEN];
        let draft = &mut Draft { side, across, sets, known: PROFILE_LEN, beyond: 0, depth: 0 };
        let mut offsets = 1;
        while offsets != 0 {
            (offsets, flank) = match *flank {
                Flank::Nothing => break,
                Flank::Items(items, outer) => {
                    (self.add_items(items, offsets, self.is_empty(outer), draft), outer)
                }
                Flank::Rounds(repeat, outer) => (self.add_rounds(repeat, offsets, draft), outer),
            };
        }
        let len = draft.known.min(offsets.trailing_zeros() as usize);
        let is_beyond = len > 0 && draft.beyond >> (len - 1) & 1 != 0;
        Profile { sets: draft.sets[..len].to_vec(), is_beyond }
    }

    /// Whether `flank` consumes nothing.
    fn is_empty(&self, flank: &Flank<'_>) -> bool {
        match *flank {
            Flank::Nothing => true,
            Flank::Items(items, outer) => {
                items.iter().all(|&id| self.expr.facts(id).max_len == 0) && self.is_empty(outer)
            }
            Flank::Rounds(..) => false,
        }
    }

    /// Adds the bytes of the node at `id`, which can begin at the `offsets`. Gives those at which it
    /// can end. If it `is_last`, the match has nothing further out.
    fn add(&mut self, id: NodeId, offsets: Offsets, is_last: bool, draft: &mut Draft) -> Offsets {
        let nearest = offsets.trailing_zeros() as usize;
        if self.budget == 0 || draft.depth == DEEPEST_RECURSION {
            draft.known = draft.known.min(nearest);
            return 0;
        }
        self.budget -= 1;
        draft.depth += 1;
        let ends = match self.expr.shape(id) {
            Shape::Set(set) => self.add_set(set, offsets, draft),
            Shape::Look(look) => {
                let inner = nearest.checked_sub(1).map_or(draft.across, |at| draft.sets[at]);
                match self.beyond(look, draft.side, is_last.then_some(inner)) {
                    Some(bytes) => {
                        draft.sets[nearest] |= bytes;
                        draft.beyond |= 1 << nearest;
                        draft.known = draft.known.min(nearest + 1);
                        0
                    }
                    None => offsets,
                }
            }
            Shape::Repeat(repeat) => self.add_rounds(repeat, offsets, draft),
            Shape::Concat(items) => self.add_items(items, offsets, is_last, draft),
            Shape::Alternate(branches) => {
                branches.iter().fold(0, |ends, &it| ends | self.add(it, offsets, is_last, draft))
            }
        };
        draft.depth -= 1;
        ends & ((1 << draft.known) - 1)
    }

    fn add_set(&self, set: SetId, offsets: Offsets, draft: &mut Draft) -> Offsets {
        let is_counted = |form: &&Form| self.extent != Extent::Ascii || form.bytes.len() == 1;
        let mut ends = 0;
        for Form { bytes, .. } in self.forms(set).iter().filter(is_counted) {
            for (step, &set) in bytes.iter().enumerate() {
                let step = if draft.side == Side::Behind { bytes.len() - 1 - step } else { step };
                let places = bits(offsets << step).take_while(|&at| at < PROFILE_LEN);
                places.for_each(|at| draft.sets[at] |= set);
            }
            ends |= offsets << bytes.len();
        }
        ends
    }

    fn add_items(
        &mut self,
        items: &[NodeId],
        mut offsets: Offsets,
        is_last: bool,
        draft: &mut Draft,
    ) -> Offsets {
        let (expr, side) = (self.expr, draft.side);
        let item =
            |nth: usize| items[if side == Side::Behind { items.len() - 1 - nth } else { nth }];
        let last_consumer = (0..items.len()).rfind(|&nth| expr.facts(item(nth)).max_len > 0);
        for nth in 0..items.len() {
            if offsets == 0 {
                break;
            }
            offsets = self.add(item(nth), offsets, is_last && Some(nth) >= last_consumer, draft);
        }
        offsets
    }

    fn add_rounds(&mut self, repeat: Repeat, mut offsets: Offsets, draft: &mut Draft) -> Offsets {
        let mut ends = 0;
        for round in 0..repeat.max {
            ends |= if round >= repeat.min { offsets } else { 0 };
            let next = self.add(repeat.child, offsets, false, draft);
            if next & !ends == 0 || core::mem::replace(&mut offsets, next) == next {
                return ends | next;
            }
        }
        ends | offsets
    }

    /// The bytes that can lie beyond `look` on one `side`, if a profile is to end with them. That
    /// is so at the end of a line or of the text. Any other assertion must end the match, whose
    /// outermost bytes are then `inner`.
    fn beyond(&self, look: Look, side: Side, inner: Option<ByteSet>) -> Option<ByteSet> {
        let Extent::Surroundings(Lines { terminator, absorb_cr, .. }) = self.extent else {
            return (self.extent == Extent::Ascii && look == Look::TextEnd)
                .then_some(ByteSet::EMPTY);
        };
        // A line ending of two bytes is one symbol, and is in no set.
        let cr =
            if absorb_cr && side == Side::Ahead { ByteSet::single(b'\r') } else { ByteSet::EMPTY };
        let outside =
            |word: ByteSet| inner.filter(|&inner| inner & word == inner).map(|_| !word | cr);
        match (look, side) {
            (Look::TextStart, Side::Behind) | (Look::TextEnd, Side::Ahead) => Some(ByteSet::EMPTY),
            (Look::LineStart, Side::Behind) | (Look::LineEnd, Side::Ahead) => {
                Some(ByteSet::single(terminator) | cr)
            }
            (Look::CrlfLineStart, Side::Behind) | (Look::CrlfLineEnd, Side::Ahead) => {
                Some(b"\r\n".iter().copied().collect())
            }
            (Look::NoWordBehind, Side::Behind) | (Look::NoWordAhead, Side::Ahead) => {
                inner.map(|_| !ByteSet::WORD)
            }
            (Look::Ascii(Boundary::Either) | Look::Unicode(Boundary::Either), _) => {
                outside(ByteSet::WORD)
            }
            (Look::Border { set, negated: false }, _) => outside(self.expr.set(set).single_bytes()),
            (Look::Near { side: own, set, negated: true }, _) if own == side => {
                inner.map(|_| !self.expr.set(set).single_bytes() | cr)
            }
            _ => None,
        }
    }
}
