//! The first symbols of a text, and those that an anchored rule allows there.
//!
//! `^\d{4}-\d\d-\d\d ` has no literal that is worth looking for. But it takes only a digit at the
//! offsets 0 to 3, only `-` at 4, and so on, which a few instructions can test.

use super::symbols::{SYMBOL_OF_BYTE, TEXT_END};
use crate::alphabet::{ByteSet, Look, bits};
use crate::syntax::{DEEPEST_RECURSION, Expr, NodeId, Repeat, Shape, StartAnchor};

const LEN: usize = 16;
/// Nested repeats could take exponential time to read. A rule that takes more steps than this has
/// no opening.
const MOST_STEPS: u32 = 4096;

/// For each of the first offsets, a bit for each symbol that can stand there. Beyond ASCII, the
/// offsets of bytes and of characters differ. So a text's opening says nothing from its first such
/// byte on.
pub(super) struct Opening([u64; LEN]);

/// A bit for each offset below [`LEN`] that a match can have reached.
type Offsets = u16;

impl Opening {
    /// That of a text of which nothing is known.
    pub(super) const ANY: Opening = Opening([0; LEN]);

    #[inline]
    pub(super) fn of_text(text: &[u8]) -> Opening {
        let mut opening = Opening::ANY;
        for (offset, symbols) in opening.0.iter_mut().enumerate() {
            *symbols = match text.get(offset) {
                Some(&byte @ ..0x80) => 1 << SYMBOL_OF_BYTE[usize::from(byte)],
                Some(_) => break,
                None => 1 << TEXT_END,
            };
        }
        opening
    }

    /// `None` unless the rule at `root` is anchored at the start of the text.
    pub(super) fn of_rule(expr: &Expr, root: NodeId) -> Option<Opening> {
        if expr.facts(root).start != StartAnchor::Text {
            return None;
        }
        let mut reader = Reader { expr, allowed: [0; LEN], steps_left: MOST_STEPS };
        let ends = reader.pass(root, 1, 0)?;
        // Anything may follow a match.
        reader.allowed[ends.trailing_zeros() as usize..].fill(!0);
        Some(Opening(reader.allowed))
    }

    #[inline(always)]
    pub(super) fn allows(&self, text: &Opening) -> bool {
        self.0.iter().zip(&text.0).fold(0, |wrong, (allowed, seen)| wrong | seen & !allowed) == 0
    }
}

struct Reader<'e> {
    expr: &'e Expr,
    allowed: [u64; LEN],
    steps_left: u32,
}

impl Reader<'_> {
    /// Allows what the node at `id` can match from the `starts`, and gives the offsets at which it
    /// can end.
    fn pass(&mut self, id: NodeId, starts: Offsets, depth: u32) -> Option<Offsets> {
        if starts == 0 {
            return Some(0);
        }
        self.steps_left = self.steps_left.checked_sub(1).filter(|_| depth < DEEPEST_RECURSION)?;
        let (expr, depth) = (self.expr, depth + 1);
        match expr.shape(id) {
            Shape::Set(set) => {
                let ascii = expr.sets[set.0 as usize].single_bytes() & ByteSet::ASCII;
                let symbol = |byte: u8| SYMBOL_OF_BYTE[usize::from(byte)];
                let symbols = ascii.iter().fold(0, |all, byte| all | 1 << symbol(byte));
                bits(starts.into()).for_each(|offset| self.allowed[offset] |= symbols);
                Some(starts << 1)
            }
            Shape::Look(Look::TextEnd) => {
                let past_the_end = &mut self.allowed[starts.trailing_zeros() as usize..];
                past_the_end.iter_mut().for_each(|symbols| *symbols |= 1 << TEXT_END);
                Some(0)
            }
            Shape::Look(_) => Some(starts),
            Shape::Repeat(repeat) => self.pass_repeat(repeat, starts, depth),
            Shape::Concat(list) => {
                list.iter().try_fold(starts, |at, &item| self.pass(item, at, depth))
            }
            Shape::Alternate(list) => list
                .iter()
                .try_fold(0, |ends, &branch| Some(ends | self.pass(branch, starts, depth)?)),
        }
    }

    fn pass_repeat(&mut self, repeat: Repeat, starts: Offsets, depth: u32) -> Option<Offsets> {
        let Repeat { child, min, max, .. } = repeat;
        let mut ends = starts;
        for _ in 0..min.min(LEN as u32) {
            ends = self.pass(child, ends, depth)?;
        }
        // Invariant: only from the `fresh` offsets can another round reach anything new.
        let mut fresh = ends;
        for _ in 0..(max - min).min(LEN as u32) {
            fresh = self.pass(child, fresh, depth)? & !ends;
            ends |= fresh;
        }
        Some(ends)
    }
}
