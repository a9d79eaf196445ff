//! The options that say how a pattern is read.

use super::dialect::{Dialect, Reading, Respelled};
use crate::alphabet::Lines;
use crate::error::Fault;

const DEFAULT_SIZE_LIMIT: usize = 10 << 20;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Flags {
    pub(crate) case_insensitive: bool,
    pub(crate) multi_line: bool,
    pub(crate) dot_matches_new_line: bool,
    pub(crate) crlf: bool,
    pub(crate) swap_greed: bool,
    pub(crate) ignore_whitespace: bool,
    pub(crate) unicode: bool,
    /// No pattern can spell this one.
    pub(crate) ascii_classes: bool,
}

impl Flags {
    /// The group that sets these from the defaults, or nothing.
    #[cfg(feature = "serde")]
    pub(crate) fn spelled(self) -> alloc::string::String {
        let changes = [
            (self.case_insensitive, "i"),
            (self.multi_line, "m"),
            (self.dot_matches_new_line, "s"),
            (self.crlf, "R"),
            (self.swap_greed, "U"),
            (self.ignore_whitespace, "x"),
            (!self.unicode, "-u"),
        ];
        let letters: alloc::string::String =
            changes.iter().filter(|it| it.0).map(|it| it.1).collect();
        if letters.is_empty() { letters } else { format!("(?{letters})") }
    }
}

/// What a match must fill.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Whole {
    Words,
    Lines,
}

type Respell = fn(&str, &Syntax, Reading) -> Result<Respelled, Fault>;

#[derive(Clone, Debug)]
pub(crate) struct Syntax {
    pub(crate) dialect: Dialect,
    /// Only [`Syntax::link_dialects`] names this function, so a program that chooses no dialect
    /// does not link it.
    pub(super) respell: Option<Respell>,
    pub(crate) flags: Flags,
    /// The text is a `str`: matches must be valid UTF-8.
    pub(crate) utf8: bool,
    pub(crate) octal: bool,
    pub(crate) look_around: bool,
    pub(crate) unbounded_backtracking: bool,
    pub(crate) lines: Lines,
    pub(crate) whole: Option<Whole>,
    pub(crate) nest_limit: u32,
    pub(crate) size_limit: usize,
    /// Whether groups add to a pattern's width. In a set they do not, since the regex crate's sets
    /// have none.
    pub(crate) groups_have_width: bool,
    /// The pattern is known to match only whole characters, even in bytes.
    pub(crate) takes_whole_chars: bool,
}

impl Syntax {
    pub(crate) fn new(utf8: bool) -> Syntax {
        Syntax {
            dialect: Dialect::Rust,
            respell: None,
            flags: Flags { unicode: true, ..Flags::default() },
            utf8,
            octal: false,
            look_around: false,
            unbounded_backtracking: false,
            lines: Lines { terminator: b'\n', separate: false, absorb_cr: false },
            whole: None,
            nest_limit: 250,
            size_limit: DEFAULT_SIZE_LIMIT,
            groups_have_width: true,
            takes_whole_chars: false,
        }
    }

    /// Whether regex-syntax can read the patterns as they are.
    pub(crate) fn is_plain(&self) -> bool {
        self.dialect == Dialect::Rust && !self.look_around && !self.unbounded_backtracking
    }

    /// Whether no match starts inside a character. In the regex crate's search of bytes, one can.
    pub(crate) fn minds_chars(&self) -> bool {
        self.utf8 || self.takes_whole_chars || self.dialect != Dialect::Rust && self.flags.unicode
    }

    /// A `pattern` of another dialect in regex-syntax's spelling.
    pub(super) fn respell(&self, pattern: &str, reading: Reading) -> Result<Respelled, Fault> {
        self.respell.expect("a dialect has been chosen")(pattern, self, reading)
    }

    /// A search by lines parts its text at some other byte, and LF still ends a line for the
    /// pattern.
    pub(super) fn has_lines_in_records(&self) -> bool {
        self.dialect != Dialect::Rust && self.lines.separate && self.lines.terminator != b'\n'
    }

    /// The byte that `.` does not match.
    pub(crate) fn newline(&self) -> u8 {
        if self.has_lines_in_records() { b'\n' } else { self.lines.terminator }
    }
}
