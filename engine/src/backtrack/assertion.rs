//! Assertions that the symbols next to a position decide.

use super::class::{Class, ClassId};
use crate::alphabet::{ByteSet, Kind, Look, Side, in_ranges, utf8, word_chars};

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Assertion {
    #[default]
    None,
    TextEnd,
    /// At the end of the text, or before this byte if that ends it: `\Z`.
    LastLineEnd(u8),
    /// Where the search began: `\G`.
    SearchStart,
    /// Between a member of the class and something else.
    Boundary {
        word: ClassId,
        negated: bool,
    },
    /// Look-around at one symbol.
    Neighbour {
        side: Side,
        class: ClassId,
        negated: bool,
    },
    /// Any other of the automata's.
    Other(Look),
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
        match assertion {
            Assertion::Other(look) => self.look_holds(look, at),
            _ => self.holds_given(assertion, at, |class, side| {
                Ok(class.has_char(self.char_beside(at, side)?))
            }),
        }
    }

    /// Whether `assertion` holds at `at`, if that can be told without decoding a character.
    #[inline(always)]
    pub(super) fn holds_in_ascii(&self, assertion: Assertion, at: usize) -> Option<bool> {
        self.holds_given(assertion, at, |_, _| Err(Undecided)).ok()
    }

    /// `has_char` tells whether a class has the character on one side of `at`, which is beyond
    /// ASCII.
    #[inline(always)]
    fn holds_given(
        &self,
        assertion: Assertion,
        at: usize,
        has_char: impl Fn(&Class, Side) -> Result<bool, Undecided>,
    ) -> Result<bool, Undecided> {
        let is_member = |class: ClassId, side: Side| {
            let class = &self.classes[class.index()];
            match self.byte_beside(at, side) {
                Some(0x80..) if class.is_of_chars() => has_char(class, side),
                byte => Ok(byte.is_some_and(|byte| class.bytes.contains(byte))),
            }
        };
        Ok(match assertion {
            Assertion::None => true,
            Assertion::TextEnd => at == self.text.len(),
            Assertion::LastLineEnd(newline) => {
                at == self.text.len() || self.text[at..] == [newline]
            }
            Assertion::SearchStart => at == self.search_start,
            Assertion::Boundary { word, negated } => {
                (is_member(word, Side::Behind)? != is_member(word, Side::Ahead)?) != negated
            }
            Assertion::Neighbour { side, class, negated } => is_member(class, side)? != negated,
            Assertion::Other(Look::TextStart) => at == 0,
            Assertion::Other(Look::LineStart) => {
                self.byte_beside(at, Side::Behind).is_none_or(|it| it == self.terminator)
            }
            Assertion::Other(Look::LineEnd) => {
                self.byte_beside(at, Side::Ahead).is_none_or(|it| it == self.terminator)
            }
            Assertion::Other(_) => return Err(Undecided),
        })
    }

    #[inline(always)]
    pub(super) fn is_inside_a_char(&self, at: usize) -> bool {
        self.minds_chars
            && self.text.get(at).is_some_and(|&byte| utf8::is_continuation(byte))
            && utf8::is_inside(self.text, at)
    }

    #[inline(always)]
    fn byte_beside(&self, at: usize, side: Side) -> Option<u8> {
        self.text.get(if side == Side::Ahead { at } else { at.wrapping_sub(1) }).copied()
    }

    fn char_beside(&self, at: usize, side: Side) -> Result<u32, Undecided> {
        let scalar = match side {
            Side::Ahead => utf8::decode(&self.text[at..]).map(|next| next.0),
            Side::Behind => {
                utf8::decode_last(&self.text[..at]).filter(|last| last.2 == 0).map(|last| last.0)
            }
        };
        const NO_CHAR: u32 = u32::MAX;
        scalar.or(self.must_decide.then_some(NO_CHAR)).ok_or(Undecided)
    }

    fn look_holds(&self, look: Look, at: usize) -> Result<bool, Undecided> {
        let kind = |side: Side| {
            let flags = match self.byte_beside(at, side) {
                None => Kind::EDGE,
                Some(byte @ 0x80..) if look.reads() & Kind::WORD != 0 => {
                    let is_word = in_ranges(word_chars(), self.char_beside(at, side)?);
                    Kind::of_byte(byte, self.terminator) | if is_word { Kind::WORD } else { 0 }
                }
                Some(byte) => Kind::of_byte(byte, self.terminator),
            };
            Ok(Kind(flags.into()))
        };
        Ok(look.holds(kind(Side::Behind)?, kind(Side::Ahead)?))
    }
}

impl Assertion {
    /// The bytes that can come next where it holds, and whether the text can end there.
    pub(super) fn allows_next(self, classes: &[Class], terminator: u8) -> (ByteSet, bool) {
        match self {
            Assertion::TextEnd => (ByteSet::EMPTY, true),
            Assertion::LastLineEnd(newline) => (ByteSet::single(newline), true),
            Assertion::Other(Look::LineEnd) => (ByteSet::single(terminator), true),
            Assertion::Neighbour { side: Side::Ahead, class, negated } => {
                let class = &classes[class.index()];
                let wide = class.wide().map_or(ByteSet::EMPTY, |wide| wide.first_bytes);
                if negated { (!class.bytes, true) } else { (class.bytes | wide, false) }
            }
            _ => (!ByteSet::EMPTY, true),
        }
    }
}
