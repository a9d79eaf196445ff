//! Assertions such as `^` and `\b`, and the one function that says whether they hold.
//!
//! All but look-around at several symbols depend only on the symbol on either side of a position.
//! The automata describe those two by their classes, and the backtracker by the text's bytes. Both
//! answer the same two questions about them, which are those of [`Neighbours`].

use super::set::{ByteSet, SetId};

/// The most bytes that an assertion reads on either side of a position: one character.
pub(crate) const CONTEXT: usize = 4;

/// The flags that assertions can ask about a symbol.
pub(crate) struct Kind;

impl Kind {
    /// There is no symbol: the text starts or ends here.
    pub(crate) const EDGE: u8 = 1;
    pub(crate) const TERMINATOR: u8 = 1 << 1;
    pub(crate) const CR: u8 = 1 << 2;
    pub(crate) const LF: u8 = 1 << 3;
    pub(crate) const ASCII_WORD: u8 = 1 << 4;
    pub(crate) const WORD: u8 = 1 << 5;
    /// No valid character starts (or ends) here.
    pub(crate) const INVALID: u8 = 1 << 6;
    /// The byte is a later one of a valid character. A lone continuation byte is not.
    pub(crate) const INSIDE: u8 = 1 << 7;

    /// The flags that `byte` has whatever its neighbours are.
    #[inline(always)]
    pub(crate) fn of_byte(byte: u8, terminator: u8) -> u8 {
        let flag = |on: bool, flag: u8| if on { flag } else { 0 };
        flag(byte == terminator, Kind::TERMINATOR)
            | flag(byte == b'\r', Kind::CR)
            | flag(byte == b'\n', Kind::LF)
            | flag(ByteSet::WORD.contains(byte), Kind::ASCII_WORD | Kind::WORD)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Side {
    Behind,
    Ahead,
}

impl Side {
    pub(crate) fn opposite(self) -> Side {
        if self == Side::Ahead { Side::Behind } else { Side::Ahead }
    }
}

/// The symbols on the two sides of a position.
pub(crate) trait Neighbours {
    /// Whether the one on `side` has any of these `flags` of [`Kind`].
    fn is(&self, side: Side, flags: u8) -> bool;

    fn is_in(&self, side: Side, set: SetId) -> bool;
}

/// A look-around that may read more than one symbol, by its place in the pattern's list.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct LookAroundId(pub(crate) u16);

impl LookAroundId {
    #[inline]
    pub(crate) fn index(self) -> usize {
        self.0.into()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Look {
    TextStart,
    TextEnd,
    LineStart,
    LineEnd,
    CrlfLineStart,
    CrlfLineEnd,
    /// Keeps an empty match out of the middle of a valid character.
    CharStart,
    /// No word character behind, where invalid UTF-8 counts as none: grep's `-w`.
    NoWordBehind,
    NoWordAhead,
    Ascii(Boundary),
    Unicode(Boundary),
    /// Anywhere but at the end of a text that is not empty.
    Unfinished,
    /// Look-around at one symbol, such as `(?<![a-z])`.
    Near {
        side: Side,
        set: SetId,
        negated: bool,
    },
    /// Just one of the two symbols is in the set: the `\b` of another dialect.
    Border {
        set: SetId,
        negated: bool,
    },
    /// Any other look-around. The two symbols do not always decide it.
    Around {
        look_around: LookAroundId,
        negated: bool,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Boundary {
    Either,
    Neither,
    Start,
    End,
    StartHalf,
    EndHalf,
}

impl Look {
    /// Whether it holds `between` two symbols. It must not be a [`Look::Around`].
    #[inline(always)]
    pub(crate) fn holds(self, between: &impl Neighbours) -> bool {
        use Side::{Ahead, Behind};
        let inside_crlf = || between.is(Behind, Kind::CR) && between.is(Ahead, Kind::LF);
        let ends_line = |side| between.is(side, Kind::EDGE | Kind::CR | Kind::LF);
        match self {
            Look::TextStart => between.is(Behind, Kind::EDGE),
            Look::TextEnd => between.is(Ahead, Kind::EDGE),
            Look::LineStart => between.is(Behind, Kind::EDGE | Kind::TERMINATOR),
            Look::LineEnd => between.is(Ahead, Kind::EDGE | Kind::TERMINATOR),
            Look::CrlfLineStart => ends_line(Behind) && !inside_crlf(),
            Look::CrlfLineEnd => ends_line(Ahead) && !inside_crlf(),
            Look::CharStart => !between.is(Ahead, Kind::INSIDE),
            Look::NoWordBehind => !between.is(Behind, Kind::WORD),
            Look::NoWordAhead => !between.is(Ahead, Kind::WORD),
            Look::Ascii(boundary) => boundary.holds(between, Kind::ASCII_WORD, 0),
            Look::Unicode(boundary) => boundary.holds(between, Kind::WORD, Kind::INVALID),
            Look::Unfinished => between.is(Behind, Kind::EDGE) || !between.is(Ahead, Kind::EDGE),
            Look::Near { side, set, negated } => between.is_in(side, set) != negated,
            Look::Border { set, negated } => {
                (between.is_in(Behind, set) != between.is_in(Ahead, set)) != negated
            }
            Look::Around { .. } => unreachable!("look-around needs the text"),
        }
    }

    /// The flags of [`Kind`] that it reads.
    pub(crate) fn reads(self) -> u8 {
        match self {
            Look::TextStart | Look::TextEnd | Look::Unfinished => Kind::EDGE,
            Look::Near { .. } | Look::Border { .. } | Look::Around { .. } => 0,
            Look::LineStart | Look::LineEnd => Kind::EDGE | Kind::TERMINATOR,
            Look::CrlfLineStart | Look::CrlfLineEnd => Kind::EDGE | Kind::CR | Kind::LF,
            Look::CharStart => Kind::INSIDE,
            Look::Ascii(_) => Kind::ASCII_WORD,
            Look::NoWordBehind | Look::NoWordAhead => Kind::WORD,
            Look::Unicode(Boundary::Either | Boundary::Start | Boundary::End) => Kind::WORD,
            Look::Unicode(_) => Kind::WORD | Kind::INVALID,
        }
    }

    /// The set that it tests the symbol on one `side` against, if it does.
    pub(crate) fn set_on(self, side: Side) -> Option<SetId> {
        match self {
            Look::Near { side: own, set, .. } => (own == side).then_some(set),
            Look::Border { set, .. } => Some(set),
            _ => None,
        }
    }

    /// Its set, on whichever side.
    pub(crate) fn set_mut(&mut self) -> Option<&mut SetId> {
        if let Look::Near { set, .. } | Look::Border { set, .. } = self { Some(set) } else { None }
    }

    /// The assertion that holds just where this one does not, if there is such a one.
    pub(crate) fn negation(mut self) -> Option<Look> {
        let (Look::Near { negated, .. }
        | Look::Border { negated, .. }
        | Look::Around { negated, .. }) = &mut self
        else {
            return None;
        };
        *negated = !*negated;
        Some(self)
    }
}

impl Boundary {
    /// A boundary that needs no word character does not hold beside a symbol with the flags
    /// `broken`, so that it never holds inside a character.
    #[inline(always)]
    fn holds(self, between: &impl Neighbours, word: u8, broken: u8) -> bool {
        let (left, right) = (between.is(Side::Behind, word), between.is(Side::Ahead, word));
        let is_whole = |side| !between.is(side, broken);
        match self {
            Boundary::Either => left != right,
            Boundary::Neither => left == right && is_whole(Side::Behind) && is_whole(Side::Ahead),
            Boundary::Start => !left && right,
            Boundary::End => left && !right,
            Boundary::StartHalf => !left && is_whole(Side::Behind),
            Boundary::EndHalf => !right && is_whole(Side::Ahead),
        }
    }
}
