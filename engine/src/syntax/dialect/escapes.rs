//! What follows a backslash.

use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::ops::RangeInclusive;

use super::scanner::{NOT_AHEAD, Scanner};
use super::{Note, tables};
use crate::error::{Fault, Refusal};

const BLANKS: [char; 2] = [' ', '\t'];
const NO_CODE: &str = "expected a character's number and `}`";

/// An escape that may stand in a class.
pub(super) enum Member {
    Char(char),
    /// A character by its number. Without Unicode, one below 256 is a byte.
    Code(u32),
    /// In Oniguruma with Unicode, a byte beyond ASCII that is no part of a character. No text has
    /// one.
    LoneByte(u8),
    /// In Oniguruma, several characters by their numbers: `\x{41 42}`, and in a class also
    /// `\x{41-5A}`.
    List(Vec<RangeInclusive<u32>>),
    /// A class, in regex-syntax's spelling.
    Class(String),
}

impl Scanner<'_> {
    /// An escape outside a class.
    pub(super) fn escape(&mut self) -> Result<(), Fault> {
        let letter = self.escaped()?;
        let word = if self.modes.ascii { "[:word:]" } else { tables::word(self.syntax.dialect) };
        match (letter, self.is_pcre()) {
            ('A' | 'z', _) => self.write(format_args!(r"\{letter}")),
            ('Z', _) => self.last_line_end(),
            ('K', _) => self.write_noted(Note::Keep, "(?:)"),
            ('G', _) => self.write_noted(Note::SearchStart, "(?:)"),
            ('b' | 'B', _) if self.syntax.flags.unicode => {
                let note = Note::Boundary { negated: letter == 'B' };
                self.write_noted(note, format_args!("(?-i:[{word}])"));
            }
            ('w' | 'W', _) if self.syntax.flags.unicode => {
                let class = tables::bracketed(word, letter == 'W');
                self.write(format_args!("(?-i:{class})"));
            }
            ('b' | 'B', _) => self.write(format_args!(r"\{letter}")),
            ('N', true) if self.is_at_named_character() => {
                return self.refuse(r"names of characters in `\N{…}`");
            }
            ('N', is_pcre) if !(is_pcre && self.is_at_named_code()) => self.write("(?-s:.)"),
            ('O', false) => self.write("(?s:.)"),
            ('R', _) => {
                self.write(r"(?:\r\n|\r");
                self.write_noted(NOT_AHEAD, r"(?:\n)");
                let others = if self.syntax.flags.unicode { r"\x85\u{2028}\u{2029}" } else { "" };
                self.write(format_args!(r"|[\n\x0B\x0C{others}])"));
            }
            ('Q', true) => self.quoted().chars().for_each(|c| self.write_literal(c)),
            ('1'..='9', _) if self.is_back_reference() => return self.numbered_reference(),
            ('g', _) if self.rest().starts_with(['<', '\'']) => return self.escaped_call(),
            ('g' | 'k', _) => return self.escaped_reference(letter),
            ('X', _) | ('y' | 'Y', false) => return self.refuse("grapheme clusters"),
            _ => match self.member(letter)? {
                Member::Class(class) => self.write(format_args!("(?-i:{class})")),
                Member::LoneByte(_) => {
                    return self.refuse("escapes for bytes that form no character");
                }
                member => self.write_member(&member),
            },
        }
        Ok(())
    }

    /// The character after a backslash.
    pub(super) fn escaped(&mut self) -> Result<char, Fault> {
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
            Member::LoneByte(_) => self.write("[a&&b]"),
            Member::List(ref list) => {
                list.iter().for_each(|single| self.write_member(&Member::Code(*single.start())));
            }
            Member::Class(ref class) => self.write(class),
        }
    }

    /// The escape that begins with `letter`, which has been read.
    pub(super) fn member(&mut self, letter: char) -> Result<Member, Fault> {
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
            ('C', false) if self.eat("-") => self.control()?,
            ('0'..='7', _) => {
                self.at -= 1;
                self.short_code(8, 3)?
            }
            ('o', false) if self.lacks_braced_digit(8) => Member::Char(letter),
            ('x', false) if self.lacks_braced_digit(16) => Member::Char(letter),
            ('o', _) if self.eat("{") => self.braced_code(8)?,
            ('x', _) if self.eat("{") => self.braced_code(16)?,
            ('N', true) if self.is_at_named_code() => {
                self.until("U+");
                self.braced_code(16)?
            }
            ('x', _) => self.short_code(16, 2)?,
            ('u', _) => self.four_digits()?,
            ('d' | 'D' | 's' | 'S' | 'w' | 'W', _) if self.modes.ascii => {
                Member::Class(tables::ascii_shorthand(letter))
            }
            ('d' | 'D' | 's' | 'S' | 'w' | 'W' | 'h' | 'H', _) | ('v' | 'V', true) => {
                Member::Class(tables::shorthand(letter, self.syntax))
            }
            ('p' | 'P', is_pcre) if is_pcre || self.rest().starts_with('{') => {
                self.property(letter == 'P')?
            }
            // Oniguruma takes a letter with no other meaning for itself.
            _ if !letter.is_ascii_alphabetic() => Member::Char(letter),
            ('g', true) => Member::Char(letter),
            (_, false) if !"CM".contains(letter) => Member::Char(letter),
            _ => {
                let refusal =
                    if "CM".contains(letter) { Refusal::Unsupported } else { Refusal::Invalid };
                let fault = self.error(format_args!(r"the escape `\{letter}` is not supported"));
                return Err(fault.because(refusal));
            }
        })
    }

    /// After `\N`: whether a character's number follows, as in `{U+41}`.
    fn is_at_named_code(&self) -> bool {
        let inside = self.rest().strip_prefix('{');
        inside.is_some_and(|inside| inside.trim_start_matches(BLANKS).starts_with("U+"))
    }

    /// After `\N`: whether braces follow that hold neither a number nor a count.
    fn is_at_named_character(&self) -> bool {
        let inside = self.rest().strip_prefix('{');
        inside.is_some_and(|inside| !self.is_at_named_code() && self.count_in(inside).is_none())
    }

    /// Whether a `{` follows, and no digit after it.
    fn lacks_braced_digit(&self, radix: u32) -> bool {
        self.rest().strip_prefix('{').is_some_and(|it| !it.starts_with(|c: char| c.is_digit(radix)))
    }

    fn control(&mut self) -> Result<Member, Fault> {
        let is_pcre = self.is_pcre();
        let letter = match self.next() {
            Some(letter @ ' '..='~') if is_pcre => letter,
            Some(letter) if letter.is_ascii_alphabetic() || "@[]^_?".contains(letter) => letter,
            Some('\\') if self.eat(r"\") => '\\',
            Some(_) if !is_pcre => return self.refuse(r"signs other than `@[\]^_?` after `\c`"),
            _ => return Err(self.error(r"`\c` must be followed by a printable ASCII character")),
        };
        Ok(Member::Code(u32::from(letter.to_ascii_uppercase()) ^ 0x40))
    }

    /// A number of at least one digit, and at `most` so many.
    fn number(&mut self, radix: u32, most: usize) -> Option<u32> {
        let len = self.rest().chars().take(most).take_while(|c| c.is_digit(radix)).count();
        let digits = &self.rest()[..len];
        self.at += len;
        u32::from_str_radix(digits, radix).ok()
    }

    fn short_code(&mut self, radix: u32, most: usize) -> Result<Member, Fault> {
        match self.number(radix, most) {
            Some(code @ 0x80..0x100) if !self.is_pcre() && self.syntax.flags.unicode => {
                self.character_in_bytes(code as u8)
            }
            Some(0x100..) if !self.is_pcre() && self.syntax.flags.unicode => {
                Err(self.error("the number is too large for a byte"))
            }
            Some(code) => Ok(Member::Code(code)),
            None => Err(self.error("expected a hexadecimal digit")),
        }
    }

    /// In Oniguruma an escape without braces is a byte, and `\xC3\xA9` is one character.
    fn character_in_bytes(&mut self, first: u8) -> Result<Member, Fault> {
        if !(0xC2..=0xF4).contains(&first) {
            return Ok(Member::LoneByte(first));
        }
        let mut bytes = vec![first];
        for _ in 1..first.leading_ones() {
            let byte = match self.eat(r"\x") {
                true => self.number(16, 2),
                false => self.eat(r"\").then(|| self.number(8, 3)).flatten(),
            };
            bytes.extend(byte.and_then(|byte| u8::try_from(byte).ok()));
        }
        let character = core::str::from_utf8(&bytes).ok().and_then(|text| text.chars().next());
        character
            .map(Member::Char)
            .ok_or_else(|| self.error("these bytes are not a character in UTF-8"))
    }

    /// After a `{`. PCRE2 allows blanks on both sides of the number.
    fn braced_code(&mut self, radix: u32) -> Result<Member, Fault> {
        self.skip_blanks_in_braces();
        let code = self.number(radix, usize::MAX);
        self.skip_blanks_in_braces();
        match code {
            Some(code) if self.eat("}") => Ok(Member::Code(code)),
            Some(first) if !self.is_pcre() => self.code_list(first, radix),
            _ => Err(self.error(NO_CODE)),
        }
    }

    /// After the `first` number in braces, if more than the `}` follows.
    fn code_list(&mut self, first: u32, radix: u32) -> Result<Member, Fault> {
        let mut list = vec![first..=first];
        let mut may_begin_range = self.is_in_class;
        loop {
            self.skip_dividers();
            if self.eat("}") {
                return Ok(Member::List(list));
            }
            let is_range = may_begin_range && self.eat("-");
            self.skip_dividers();
            let code = self.number(radix, usize::MAX).ok_or_else(|| self.error(NO_CODE))?;
            match list.last_mut() {
                Some(last) if is_range => *last = *last.start()..=code,
                _ => list.push(code..=code),
            }
            may_begin_range = self.is_in_class && !is_range;
        }
    }

    fn skip_dividers(&mut self) {
        self.at = self.pattern.len() - self.rest().trim_start_matches([' ', '\n']).len();
    }

    fn skip_blanks_in_braces(&mut self) {
        if self.is_pcre() {
            self.at = self.pattern.len() - self.rest().trim_start_matches(BLANKS).len();
        }
    }

    fn four_digits(&mut self) -> Result<Member, Fault> {
        let start = self.at;
        let code = self.number(16, 4).filter(|_| self.at == start + 4);
        code.map(Member::Code).ok_or_else(|| self.error("expected four hexadecimal digits"))
    }

    fn property(&mut self, negated: bool) -> Result<Member, Fault> {
        let name = match self.eat("{") {
            true => self.until("}").map(str::to_string),
            false => self.next().filter(char::is_ascii_alphabetic).map(String::from),
        };
        let name = name.ok_or_else(|| self.error("expected the name of a property"))?;
        let name = if self.is_pcre() { name.trim_start() } else { &name };
        let (name, negated) = name.strip_prefix('^').map_or((name, negated), |it| (it, !negated));
        let members = match self.is_in_class || !name.eq_ignore_ascii_case("word") || self.is_pcre()
        {
            true => tables::property(name, self.syntax.dialect, self.modes.caseless),
            false => tables::word(self.syntax.dialect).to_string(),
        };
        Ok(Member::Class(tables::bracketed(&members, negated)))
    }
}
