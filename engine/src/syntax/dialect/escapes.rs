//! What follows a backslash.

use alloc::string::{String, ToString};

use super::scanner::{NOT_AHEAD, Scanner};
use super::{Note, tables};
use crate::Error;

/// An escape that may stand in a class.
pub(super) enum Member {
    Char(char),
    /// A character by its number. Without Unicode, one below 256 is a byte.
    Code(u32),
    /// A class, in regex-syntax's spelling.
    Class(String),
}

impl Scanner<'_> {
    /// An escape outside a class.
    pub(super) fn escape(&mut self) -> Result<(), Error> {
        let letter = self.escaped()?;
        match (letter, self.is_pcre()) {
            ('A' | 'z', _) => self.write(format_args!(r"\{letter}")),
            ('Z', _) => self.last_line_end(),
            ('K', _) => self.write_noted(Note::Keep, "(?:)"),
            ('G', _) => self.write_noted(Note::Anchor, "(?:)"),
            ('b' | 'B', _) if self.syntax.flags.unicode => {
                let note = Note::Boundary { negated: letter == 'B' };
                self.write_noted(
                    note,
                    format_args!("(?-i:[{}])", tables::word(self.syntax.dialect)),
                );
            }
            ('w' | 'W', _) if self.syntax.flags.unicode => {
                let class = tables::bracketed(tables::word(self.syntax.dialect), letter == 'W');
                self.write(format_args!("(?-i:{class})"));
            }
            ('b' | 'B', _) => self.write(format_args!(r"\{letter}")),
            ('N', _) if !self.rest().starts_with("{U+") => self.write("(?-s:.)"),
            ('O', false) => self.write("(?s:.)"),
            ('R', _) => {
                self.write(r"(?:\r\n|\r");
                self.write_noted(NOT_AHEAD, r"(?:\n)");
                let others = if self.syntax.flags.unicode { r"\x85\u{2028}\u{2029}" } else { "" };
                self.write(format_args!(r"|[\n\x0B\x0C{others}])"));
            }
            ('Q', true) => self.quoted().chars().for_each(|c| self.write_literal(c)),
            ('1'..='9', _) if self.is_back_reference() => return self.refuse("back-references"),
            ('g', _) if self.rest().starts_with(['<', '\'']) => {
                return self.refuse("recursive calls");
            }
            ('g' | 'k', _) => return self.refuse("back-references"),
            ('X', _) | ('y' | 'Y', false) => return self.refuse("grapheme clusters"),
            _ => match self.member(letter)? {
                Member::Class(class) => self.write(format_args!("(?-i:{class})")),
                member => self.write_member(&member),
            },
        }
        Ok(())
    }

    /// The character after a backslash.
    pub(super) fn escaped(&mut self) -> Result<char, Error> {
        self.next().ok_or_else(|| self.error("the pattern ends with a backslash"))
    }

    /// After `\Q`: the text up to `\E` or the end.
    pub(super) fn quoted(&mut self) -> String {
        let all = self.rest();
        let quoted = self.until(r"\E").unwrap_or(all);
        self.at += if quoted.len() == all.len() { all.len() } else { 0 };
        quoted.to_string()
    }

    /// After a first digit: whether the number is that of a group, and not an octal code.
    fn is_back_reference(&mut self) -> bool {
        self.at -= 1;
        let digits = self.rest().split(|c: char| !c.is_ascii_digit()).next().unwrap_or("");
        self.at += 1;
        let number = digits.parse().unwrap_or(u32::MAX);
        number < 10 || number <= self.groups || digits.starts_with(['8', '9'])
    }

    pub(super) fn write_member(&mut self, member: &Member) {
        match *member {
            Member::Char(c) => self.write_literal(c),
            Member::Code(code @ ..0x100) => self.write(format_args!(r"\x{code:02X}")),
            Member::Code(code) => self.write(format_args!(r"\x{{{code:X}}}")),
            Member::Class(ref class) => self.write(class),
        }
    }

    /// The escape that begins with `letter`, which has been read.
    pub(super) fn member(&mut self, letter: char) -> Result<Member, Error> {
        Ok(match (letter, self.is_pcre()) {
            ('a', _) => Member::Code(0x07),
            ('b', _) => Member::Code(0x08),
            ('t', _) => Member::Code(0x09),
            ('n', _) => Member::Code(0x0A),
            ('v', false) => Member::Code(0x0B),
            ('f', _) => Member::Code(0x0C),
            ('r', _) => Member::Code(0x0D),
            ('e', _) => Member::Code(0x1B),
            ('c', _) => self.control()?,
            ('0'..='7', _) => {
                self.at -= 1;
                self.short_code(8, 3)?
            }
            ('o', _) if self.eat("{") => self.braced_code(8)?,
            ('x', _) if self.eat("{") => self.braced_code(16)?,
            ('N', true) if self.eat("{U+") => self.braced_code(16)?,
            ('x', _) => self.short_code(16, 2)?,
            ('u', _) => self.four_digits()?,
            ('d' | 'D' | 's' | 'S' | 'w' | 'W' | 'h' | 'H', _) | ('v' | 'V', true) => {
                Member::Class(tables::shorthand(letter, self.syntax))
            }
            ('p' | 'P', is_pcre) if is_pcre || self.rest().starts_with('{') => {
                self.property(letter == 'P')?
            }
            // Oniguruma takes a letter with no other meaning for itself.
            _ if !letter.is_ascii_alphabetic() => Member::Char(letter),
            (_, false) if !"CM".contains(letter) => Member::Char(letter),
            _ => return Err(self.error(format_args!(r"the escape `\{letter}` is not supported"))),
        })
    }

    fn control(&mut self) -> Result<Member, Error> {
        let letter = self.next().filter(|&c| c.is_ascii_alphabetic() || "@[]^_?".contains(c));
        let letter = letter.ok_or_else(|| self.error(r"`\c` must be followed by a letter"))?;
        Ok(Member::Code(u32::from(letter.to_ascii_uppercase()) ^ 0x40))
    }

    /// A number of at least one digit, and at `most` so many.
    fn number(&mut self, radix: u32, most: usize) -> Option<u32> {
        let len = self.rest().chars().take(most).take_while(|c| c.is_digit(radix)).count();
        let digits = &self.rest()[..len];
        self.at += len;
        u32::from_str_radix(digits, radix).ok()
    }

    fn short_code(&mut self, radix: u32, most: usize) -> Result<Member, Error> {
        match self.number(radix, most) {
            Some(0x80..) if !self.is_pcre() && self.syntax.flags.unicode => {
                self.refuse("escapes for single bytes of a character")
            }
            Some(code) => Ok(Member::Code(code)),
            None => Err(self.error("expected a hexadecimal digit")),
        }
    }

    fn braced_code(&mut self, radix: u32) -> Result<Member, Error> {
        let code = self.number(radix, usize::MAX).filter(|_| self.eat("}"));
        code.map(Member::Code).ok_or_else(|| self.error("expected a character's number and `}`"))
    }

    fn four_digits(&mut self) -> Result<Member, Error> {
        let start = self.at;
        let code = self.number(16, 4).filter(|_| self.at == start + 4);
        code.map(Member::Code).ok_or_else(|| self.error("expected four hexadecimal digits"))
    }

    fn property(&mut self, negated: bool) -> Result<Member, Error> {
        let name = match self.eat("{") {
            true => self.until("}").map(str::to_string),
            false => self.next().filter(char::is_ascii_alphabetic).map(String::from),
        };
        let name = name.ok_or_else(|| self.error("expected the name of a property"))?;
        let (name, negated) = name.strip_prefix('^').map_or((&*name, negated), |it| (it, !negated));
        let members = tables::property(name, self.syntax.dialect, self.modes.caseless);
        Ok(Member::Class(tables::bracketed(&members, negated)))
    }
}
