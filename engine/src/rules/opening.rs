//! The first symbols of a text, and those that an anchored rule allows there.
//!
//! `^\d{4}-\d\d-\d\d ` has no literal that is worth looking for. But it takes only a digit at the
//! offsets 0 to 3, only `-` at 4, and so on, which a few instructions can test.

use super::symbols::{SYMBOL_OF_BYTE, TEXT_END};
use crate::alphabet::{ByteSet, Side};
use crate::analysis::{Flank, Profile, Profiler};
use crate::syntax::NodeId;

const LEN: usize = 16;
/// The nodes that are visited for one rule.
const BUDGET: usize = 4096;

/// For each of the first offsets, a bit for each symbol that can stand there. Beyond ASCII, the
/// offsets of bytes and of characters differ. So a text's opening says nothing from its first such
/// byte on.
pub(super) struct Opening([u64; LEN]);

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

    /// That of the rule at `root`, which is anchored at the start of the text.
    pub(super) fn of_rule(profiler: &mut Profiler<'_>, root: NodeId) -> Opening {
        profiler.budget = BUDGET;
        let flank = Flank::Items(core::slice::from_ref(&root), &Flank::Nothing);
        let Profile { sets, is_beyond } = profiler.profile(&flank, Side::Ahead, ByteSet::ALL);
        let mut allowed = [!0; LEN];
        for (offset, (symbols, bytes)) in allowed.iter_mut().zip(&sets).enumerate() {
            let end = u64::from(is_beyond && offset + 1 == sets.len()) << TEXT_END;
            *symbols =
                bytes.iter().fold(end, |all, byte| all | 1 << SYMBOL_OF_BYTE[usize::from(byte)]);
        }
        Opening(allowed)
    }

    #[inline(always)]
    pub(super) fn allows(&self, text: &Opening) -> bool {
        self.0.iter().zip(&text.0).fold(0, |wrong, (allowed, seen)| wrong | seen & !allowed) == 0
    }
}
