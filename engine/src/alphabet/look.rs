//! Assertions such as `^` and `\b`. Except for look-around, each is a function of the [`Kind`] of
//! the symbol on either side of a position. So a DFA state need only remember the kind of the last
//! symbol.

use core::ops::{BitAnd, BitOr};

use super::set::{ByteSet, bits};

/// The most bytes that an assertion reads on either side of a position: one character.
pub(crate) const CONTEXT: usize = 4;

/// What assertions can tell about the symbol on one side of a position. The low byte is flags.
/// Above it is a bit for each *tag*: a set that a one-symbol look-around, such as `(?<![a-z])`,
/// tests the symbol against.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Kind(pub(crate) u32);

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
    #[inline]
    pub(crate) fn of_byte(byte: u8, terminator: u8) -> u8 {
        let flag = |on: bool, flag: u8| if on { flag } else { 0 };
        flag(byte == terminator, Kind::TERMINATOR)
            | flag(byte == b'\r', Kind::CR)
            | flag(byte == b'\n', Kind::LF)
            | flag(ByteSet::WORD.contains(byte), Kind::ASCII_WORD | Kind::WORD)
    }

    pub(crate) fn is(self, flags: u8) -> bool {
        self.0 & u32::from(flags) != 0
    }

    pub(super) const MOST_TAGS: u8 = 21;
    /// A kind needs no more bits than this.
    pub(crate) const BITS: u32 = u8::BITS + Kind::MOST_TAGS as u32;

    pub(super) fn with_tag(self, tag: u8) -> Kind {
        Kind(self.0 | 1 << (u8::BITS + u32::from(tag)))
    }

    pub(crate) fn has_tag(self, tag: u8) -> bool {
        self.with_tag(tag) == self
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

/// A look-around that the adjacent symbols do not decide, by its place in the pattern's list.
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
    /// A neighbour has this tag. Each tag is given on one side only.
    Near {
        tag: u8,
        negated: bool,
    },
    /// It is in no [`LookSet`], and only an oracle can tell whether it holds.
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

/// The assertions with no parameter, in the order of their bits. Those of tags come after them.
const FIXED: [Look; 22] = {
    use {Boundary::*, Look::*};
    [
        TextStart,
        TextEnd,
        LineStart,
        LineEnd,
        CrlfLineStart,
        CrlfLineEnd,
        CharStart,
        NoWordBehind,
        NoWordAhead,
        Ascii(Either),
        Ascii(Neither),
        Ascii(Start),
        Ascii(End),
        Ascii(StartHalf),
        Ascii(EndHalf),
        Unicode(Either),
        Unicode(Neither),
        Unicode(Start),
        Unicode(End),
        Unicode(StartHalf),
        Unicode(EndHalf),
        Unfinished,
    ]
};

impl Look {
    /// Its bit in a [`LookSet`].
    #[inline]
    fn bit(self) -> u64 {
        1 << match self {
            Look::TextStart => 0,
            Look::TextEnd => 1,
            Look::LineStart => 2,
            Look::LineEnd => 3,
            Look::CrlfLineStart => 4,
            Look::CrlfLineEnd => 5,
            Look::CharStart => 6,
            Look::NoWordBehind => 7,
            Look::NoWordAhead => 8,
            Look::Ascii(boundary) => 9 + boundary as u32,
            Look::Unicode(boundary) => 15 + boundary as u32,
            Look::Unfinished => 21,
            Look::Near { tag, negated } => 22 + 2 * u32::from(tag) + u32::from(negated),
            Look::Around { .. } => return 0,
        }
    }

    fn of_bit(index: usize) -> Look {
        let near = |at: usize| Look::Near { tag: (at / 2) as u8, negated: at % 2 == 1 };
        FIXED.get(index).copied().unwrap_or_else(|| near(index - FIXED.len()))
    }

    pub(crate) fn holds(self, behind: Kind, ahead: Kind) -> bool {
        let inside_crlf = behind.is(Kind::CR) && ahead.is(Kind::LF);
        match self {
            Look::TextStart => behind.is(Kind::EDGE),
            Look::TextEnd => ahead.is(Kind::EDGE),
            Look::LineStart => behind.is(Kind::EDGE | Kind::TERMINATOR),
            Look::LineEnd => ahead.is(Kind::EDGE | Kind::TERMINATOR),
            Look::CrlfLineStart => behind.is(Kind::EDGE | Kind::CR | Kind::LF) && !inside_crlf,
            Look::CrlfLineEnd => ahead.is(Kind::EDGE | Kind::CR | Kind::LF) && !inside_crlf,
            Look::CharStart => !ahead.is(Kind::INSIDE),
            Look::NoWordBehind => !behind.is(Kind::WORD),
            Look::NoWordAhead => !ahead.is(Kind::WORD),
            Look::Ascii(boundary) => boundary.holds(behind, ahead, Kind::ASCII_WORD, 0),
            Look::Unicode(boundary) => boundary.holds(behind, ahead, Kind::WORD, Kind::INVALID),
            Look::Unfinished => behind.is(Kind::EDGE) || !ahead.is(Kind::EDGE),
            Look::Near { tag, negated } => (behind.has_tag(tag) || ahead.has_tag(tag)) != negated,
            Look::Around { .. } => unreachable!("an ask needs the text"),
        }
    }

    /// The flags of [`Kind`] that this assertion reads.
    pub(crate) fn reads(self) -> u8 {
        match self {
            Look::TextStart | Look::TextEnd | Look::Unfinished => Kind::EDGE,
            Look::Near { .. } | Look::Around { .. } => 0,
            Look::LineStart | Look::LineEnd => Kind::EDGE | Kind::TERMINATOR,
            Look::CrlfLineStart | Look::CrlfLineEnd => Kind::EDGE | Kind::CR | Kind::LF,
            Look::CharStart => Kind::INSIDE,
            Look::Ascii(_) => Kind::ASCII_WORD,
            Look::NoWordBehind | Look::NoWordAhead => Kind::WORD,
            Look::Unicode(Boundary::Either | Boundary::Start | Boundary::End) => Kind::WORD,
            Look::Unicode(_) => Kind::WORD | Kind::INVALID,
        }
    }
}

impl Boundary {
    /// A boundary that needs no word character does not hold beside a symbol with the flags
    /// `broken`, so that it never holds inside a character.
    fn holds(self, behind: Kind, ahead: Kind, word: u8, broken: u8) -> bool {
        let (left, right) = (behind.is(word), ahead.is(word));
        match self {
            Boundary::Either => left != right,
            Boundary::Neither => left == right && !behind.is(broken) && !ahead.is(broken),
            Boundary::Start => !left && right,
            Boundary::End => left && !right,
            Boundary::StartHalf => !behind.is(word | broken),
            Boundary::EndHalf => !ahead.is(word | broken),
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct LookSet(u64);

impl LookSet {
    pub(crate) const NONE: LookSet = LookSet(0);
    pub(crate) const ALL: LookSet = LookSet(!0);

    pub(crate) fn with(self, look: Look) -> LookSet {
        LookSet(self.0 | look.bit())
    }

    pub(crate) fn contains(self, look: Look) -> bool {
        self.0 & look.bit() != 0
    }

    pub(crate) fn iter(self) -> impl Iterator<Item = Look> {
        bits(self.0).map(Look::of_bit)
    }

    /// The members that hold between two symbols.
    #[inline]
    pub(crate) fn holding(self, behind: Kind, ahead: Kind) -> LookSet {
        self.iter().filter(|look| look.holds(behind, ahead)).fold(LookSet::NONE, LookSet::with)
    }

    /// The flags of [`Kind`] that some member reads.
    pub(crate) fn reads(self) -> u8 {
        self.iter().fold(0, |flags, look| flags | look.reads())
    }
}

impl BitAnd for LookSet {
    type Output = LookSet;

    fn bitand(self, other: LookSet) -> LookSet {
        LookSet(self.0 & other.0)
    }
}

impl BitOr for LookSet {
    type Output = LookSet;

    fn bitor(self, other: LookSet) -> LookSet {
        LookSet(self.0 | other.0)
    }
}
