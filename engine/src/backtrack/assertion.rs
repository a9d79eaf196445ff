//! Lets the backtracker test an assertion, by describing a position from the bytes of the text.

use core::cell::Cell;

use super::class::Class;
use crate::alphabet::{ByteSet, Kind, Look, Neighbours, SetId, Side, in_ranges, utf8, word_chars};

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Assertion {
    #[default]
    None,
    /// One that the two symbols decide. Its set, if it has one, is a place among the classes.
    Look(Look),
    /// `\Z`.
    LastLineEnd { newline: u8, negated: bool },
    /// `\G`.
    SearchStart { negated: bool },
}

/// The text is not UTF-8 next to an assertion about characters. The automata have the rules for
/// that.
pub(super) struct Undecided;

/// What an assertion may look at.
#[derive(Clone, Copy)]
pub(super) struct Surroundings<'a> {
    pub(super) text: &'a [u8],
    pub(super) classes: &'a [Class],
    pub(super) search_start: usize,
    pub(super) terminator: u8,
    /// No match and no look-behind starts inside a character.
    pub(super) minds_chars: bool,
    /// There are no automata to ask, so invalid UTF-8 is simply in no class.
    pub(super) must_decide: bool,
}

impl Surroundings<'_> {
    #[inline(never)]
    pub(super) fn holds(&self, assertion: Assertion, at: usize) -> Result<bool, Undecided> {
        self.test::<true>(assertion, at).ok_or(Undecided)
    }

    /// Whether `assertion` holds at `at`, if that can be told without decoding a character.
    #[inline(always)]
    pub(super) fn holds_in_ascii(&self, assertion: Assertion, at: usize) -> Option<bool> {
        self.test::<false>(assertion, at)
    }

    #[inline(always)]
    fn test<const DECODES: bool>(&self, assertion: Assertion, at: usize) -> Option<bool> {
        match assertion {
            Assertion::None => Some(true),
            Assertion::Look(look) => {
                let position = Position::<DECODES> { around: self, at, is_known: Cell::new(true) };
                let holds = look.holds(&position);
                position.is_known.get().then_some(holds)
            }
            Assertion::LastLineEnd { newline, negated } => {
                Some((at == self.text.len() || self.text[at..] == [newline]) != negated)
            }
            Assertion::SearchStart { negated } => Some((at == self.search_start) != negated),
        }
    }

    #[inline(always)]
    pub(super) fn is_inside_a_char(&self, at: usize) -> bool {
        self.minds_chars
            && self.text.get(at).is_some_and(|&byte| utf8::is_continuation(byte))
            && utf8::is_inside(self.text, at)
    }
}

/// A position in the text. Unless it `DECODES`, it knows nothing of a character beyond ASCII.
struct Position<'a, const DECODES: bool> {
    around: &'a Surroundings<'a>,
    at: usize,
    /// All its answers so far have been right.
    is_known: Cell<bool>,
}

impl<const DECODES: bool> Position<'_, DECODES> {
    #[inline(always)]
    fn byte(&self, side: Side) -> Option<u8> {
        let at = if side == Side::Ahead { self.at } else { self.at.wrapping_sub(1) };
        self.around.text.get(at).copied()
    }

    /// The character on one `side`, which is beyond ASCII.
    #[inline(always)]
    fn wide_char(&self, side: Side) -> Option<u32> {
        let (before, after) = self.around.text.split_at_checked(self.at)?;
        let scalar = match side {
            _ if !DECODES => None,
            Side::Ahead => utf8::decode(after).map(|next| next.0),
            Side::Behind => utf8::decode_last(before).filter(|it| it.2 == 0).map(|last| last.0),
        };
        if scalar.is_none() && !(DECODES && self.around.must_decide) {
            self.is_known.set(false);
        }
        scalar
    }
}

impl<const DECODES: bool> Neighbours for Position<'_, DECODES> {
    #[inline(always)]
    fn is(&self, side: Side, flags: u8) -> bool {
        match self.byte(side) {
            None => flags & Kind::EDGE != 0,
            Some(0x80..) if flags & Kind::WORD != 0 => {
                self.wide_char(side).is_some_and(|scalar| in_ranges(word_chars(), scalar))
            }
            Some(byte) => flags & Kind::of_byte(byte, self.around.terminator) != 0,
        }
    }

    #[inline(always)]
    fn is_in(&self, side: Side, set: SetId) -> bool {
        let class = &self.around.classes[set.0 as usize];
        match self.byte(side) {
            Some(0x80..) if class.is_of_chars() => {
                self.wide_char(side).is_some_and(|scalar| class.has_char(scalar))
            }
            byte => byte.is_some_and(|byte| class.bytes.contains(byte)),
        }
    }
}

impl Assertion {
    /// The bytes that can come next where it holds, and whether the text can end there.
    pub(super) fn allows_next(self, classes: &[Class], terminator: u8) -> (ByteSet, bool) {
        match self {
            Assertion::Look(Look::TextEnd) => (ByteSet::EMPTY, true),
            Assertion::LastLineEnd { newline, negated: false } => (ByteSet::single(newline), true),
            Assertion::Look(Look::LineEnd) => (ByteSet::single(terminator), true),
            Assertion::Look(Look::Near { side: Side::Ahead, set, negated }) => {
                let class = &classes[set.0 as usize];
                let wide = class.wide().map_or(ByteSet::EMPTY, |wide| wide.first_bytes);
                if negated { (!class.bytes, true) } else { (class.bytes | wide, false) }
            }
            _ => (!ByteSet::EMPTY, true),
        }
    }
}
