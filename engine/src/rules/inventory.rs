//! The bytes that a text has anywhere, and those that a rule needs.
//!
//! `['"]\s*or\s*\d+=` has no literal that is worth looking for. But a text without a quote, a digit
//! or `=` cannot match it, and one look at the text tells that for every such rule.

use alloc::vec::Vec;

use crate::alphabet::{ByteSet, Set};
use crate::prefilter::usual_share;
use crate::sort;
use crate::syntax::{DEEPEST_RECURSION, Expr, NodeId, Shape};

/// The sets that are kept for a rule, and for each of its parts.
const MOST_SETS: usize = 4;

/// A bit for each ASCII byte. All other bytes share that of NUL.
#[derive(Clone, Copy)]
pub(super) struct Inventory(u128);

impl Inventory {
    /// That of a text of which nothing is known.
    pub(super) const ALL: Inventory = Inventory(!0);

    #[inline]
    pub(super) fn of_text(text: &[u8]) -> Inventory {
        let mut is_present = [0u8; 256];
        text.iter().for_each(|&byte| is_present[usize::from(byte)] = 1);
        let (ascii, others) = is_present.as_chunks::<8>().0.split_at(16);
        // The product gathers the lowest bit of each byte in the highest byte.
        let bits_of =
            |flags: &[u8; 8]| u64::from_le_bytes(*flags).wrapping_mul(0x0102_0408_1020_4080) >> 56;
        let has_others = others.iter().fold(0, |any, flags| any | u64::from_le_bytes(*flags)) != 0;
        let bits = ascii.iter().rfold(0, |later, flags| later << 8 | u128::from(bits_of(flags)));
        Inventory(bits | u128::from(has_others))
    }

    fn of_set(set: ByteSet) -> Inventory {
        Inventory(
            set.iter().fold(0, |bits, byte| bits | 1 << if byte.is_ascii() { byte } else { 0 }),
        )
    }
}

/// Sets of bytes. A text that the rule matches has a member of each.
pub(super) struct NeededBytes([Inventory; MOST_SETS]);

impl NeededBytes {
    /// `None` if the rule at `root` needs nothing.
    pub(super) fn of_rule(expr: &Expr, root: NodeId) -> Option<NeededBytes> {
        let sets = needed(expr, root, 0);
        let last = sets.len().checked_sub(1)?;
        Some(NeededBytes(core::array::from_fn(|at| Inventory::of_set(sets[at.min(last)].0))))
    }

    #[inline(always)]
    pub(super) fn are_in(&self, text: Inventory) -> bool {
        self.0.iter().fold(true, |all, set| all & (set.0 & text.0 != 0))
    }
}

/// The rarest sets that the node at `id` needs, each with its share of a usual text.
fn needed(expr: &Expr, id: NodeId, depth: u32) -> Vec<(ByteSet, f32)> {
    let rated = |set: ByteSet| (set, usual_share(set & ByteSet::ASCII));
    let of_child = |&child: &NodeId| needed(expr, child, depth + 1);
    let mut sets = match expr.shape(id) {
        _ if depth == DEEPEST_RECURSION || expr.facts(id).min_len == 0 => Vec::new(),
        Shape::Set(set) => vec![rated(match expr.set(set) {
            Set::Bytes(bytes) => *bytes,
            chars => chars.single_bytes() | !ByteSet::ASCII,
        })],
        Shape::Look(_) => Vec::new(),
        Shape::Repeat(repeat) => of_child(&repeat.child),
        Shape::Concat(items) => items.iter().flat_map(of_child).collect(),
        Shape::Alternate(branches) => {
            // The rarest set of each branch makes one union, the next rarest another, and so on.
            let mut unions = [ByteSet::EMPTY; MOST_SETS];
            for sets in branches.iter().map(of_child) {
                let Some(last) = sets.len().checked_sub(1) else { return Vec::new() };
                (0..MOST_SETS).for_each(|rank| unions[rank] |= sets[rank.min(last)].0);
            }
            unions.map(rated).into()
        }
    };
    sort::sort_by(&mut sets, |a, b| a.1.total_cmp(&b.1));
    sets.dedup();
    sets.truncate(MOST_SETS);
    sets
}
