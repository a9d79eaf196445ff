//! Classes in brackets. Every literal is written escaped, and every named class as a nested one.

use alloc::string::String;
use core::ops::RangeInclusive;

use super::escapes::Member;
use super::scanner::Scanner;
use super::{error, tables};
use crate::error::Fault;

const BAD_RANGE: &str = "a range must end with a single character";

/// What the last item of a class allows a `-` to mean.
#[derive(Clone, Copy, PartialEq)]
enum Last {
    /// The class, or a side of `&&`, has no item yet.
    Nothing,
    /// One character, which may begin a range.
    Single(Start),
    /// The `-` of a range.
    Dash(Start),
    Other,
}

/// The first end of a range.
#[derive(Clone, Copy, PartialEq)]
struct Start {
    /// Where it was written in the new text.
    offset: usize,
    code: u32,
    /// It is ASCII or a [lone byte](Member::LoneByte).
    is_one_byte: bool,
}

impl Scanner<'_> {
    /// After a `[`.
    pub(super) fn class(&mut self) -> Result<(), Fault> {
        if self.is_pcre() && (self.eat("[:<:]]") || self.eat("[:>:]]")) {
            return self.refuse("`[[:<:]]` and `[[:>:]]`");
        }
        if self.is_pcre() && self.is_at_posix_name() {
            return Err(self.error("a POSIX class must stand inside a class, as in `[[:alpha:]]`"));
        }
        let bracket = self.at - 1..self.at;
        let mut last = self.open_class();
        let mut depth = 1_usize;
        self.is_in_class = true;
        while depth > 0 {
            self.skip_ignored_in_class();
            self.begin_token();
            let c = self
                .next()
                .ok_or_else(|| error(self.pattern, bracket.clone(), "unclosed class"))?;
            last = match c {
                ']' => {
                    self.check_operand(last)?;
                    self.write(']');
                    depth -= 1;
                    Last::Other
                }
                '[' if self.is_pcre() && self.is_at_collating_element() => {
                    return self.refuse("POSIX collating elements");
                }
                '[' => match self.posix_class()? {
                    Some(class) => self.item(Member::Class(class), last)?,
                    None if self.is_pcre() => self.item(Member::Char(c), last)?,
                    None if matches!(last, Last::Dash(_)) => return Err(self.error(BAD_RANGE)),
                    None => {
                        depth += 1;
                        self.open_class()
                    }
                },
                '&' if !self.is_pcre() && self.eat("&") => {
                    self.check_operand(last)?;
                    self.write("&&");
                    Last::Nothing
                }
                '-' => match last {
                    Last::Single(start) if !self.ends_operand() => Last::Dash(start),
                    _ => self.item(Member::Char(c), last)?,
                },
                '\\' => self.escape_in_class(last)?,
                _ => self.item(Member::Char(c), last)?,
            };
        }
        self.is_in_class = false;
        Ok(())
    }

    /// Reads a `^`, and a `]` that stands for itself by coming first.
    fn open_class(&mut self) -> Last {
        self.skip_ignored_in_class();
        let head = if self.eat("^") { "[^" } else { "[" };
        self.write(head);
        self.skip_ignored_in_class();
        if !self.eat("]") {
            return Last::Nothing;
        }
        self.single(Member::Char(']'), u32::from(']'))
    }

    fn skip_ignored_in_class(&mut self) {
        let blanks: &[&str] = if self.modes.extended_classes { &[" ", "\t"] } else { &[] };
        let quotes: &[&str] = if self.is_pcre() { &[r"\Q\E", r"\E"] } else { &[] };
        while blanks.iter().chain(quotes).any(|ignored| self.eat(ignored)) {}
    }

    fn ends_operand(&mut self) -> bool {
        self.skip_ignored_in_class();
        self.rest().starts_with(']') || !self.is_pcre() && self.rest().starts_with("&&")
    }

    fn check_operand(&self, last: Last) -> Result<(), Fault> {
        match last {
            Last::Nothing => self.refuse("empty classes"),
            Last::Dash(_) => Err(self.error(BAD_RANGE)),
            Last::Single(_) | Last::Other => Ok(()),
        }
    }

    fn escape_in_class(&mut self, last: Last) -> Result<Last, Fault> {
        match self.escaped()? {
            'Q' if self.is_pcre() => {
                self.quoted().chars().try_fold(last, |last, c| self.item(Member::Char(c), last))
            }
            letter => self.member(letter).and_then(|member| self.item(member, last)),
        }
    }

    fn item(&mut self, member: Member, last: Last) -> Result<Last, Fault> {
        let code = match member {
            Member::Class(_) if matches!(last, Last::Dash(_)) => return Err(self.error(BAD_RANGE)),
            Member::Class(class) => {
                self.write(class);
                return Ok(Last::Other);
            }
            Member::List(list) => {
                return list.into_iter().try_fold(last, |last, codes| self.listed(codes, last));
            }
            Member::Char(c) if !c.is_ascii() && !self.syntax.flags.unicode => {
                return self.refuse("characters beyond ASCII in a class without Unicode");
            }
            Member::Char(c) => c.into(),
            Member::Code(code) => code,
            Member::LoneByte(byte) => byte.into(),
        };
        let Last::Dash(start) = last else { return Ok(self.single(member, code)) };
        self.out.text.truncate(start.offset);
        // A range of single bytes holds no character of several.
        let is_of_bytes =
            start.is_one_byte && matches!(member, Member::LoneByte(_)) && start.code <= code;
        if is_of_bytes && start.code > 0x7F {
            self.write_member(&member);
        } else {
            self.write_member(&Member::Code(start.code));
            self.write('-');
            self.write_member(&Member::Code(if is_of_bytes { 0x7F } else { code }));
        }
        Ok(Last::Other)
    }

    /// One number or range of a [`Member::List`].
    fn listed(&mut self, codes: RangeInclusive<u32>, last: Last) -> Result<Last, Fault> {
        match self.item(Member::Code(*codes.start()), last)? {
            last if codes.start() == codes.end() => Ok(last),
            Last::Single(start) => self.item(Member::Code(*codes.end()), Last::Dash(start)),
            _ => Err(self.error(BAD_RANGE)),
        }
    }

    /// Writes a `member` that is one character with this `code`.
    fn single(&mut self, member: Member, code: u32) -> Last {
        let offset = self.out.text.len();
        self.write_member(&member);
        Last::Single(Start {
            offset,
            code,
            is_one_byte: code < 0x80 || matches!(member, Member::LoneByte(_)),
        })
    }

    /// After a `[`: whether the rest of a POSIX class follows, such as `:alpha:]`.
    fn is_at_posix_name(&self) -> bool {
        let Some(rest) = self.rest().strip_prefix(':') else { return false };
        let rest = rest.strip_prefix('^').unwrap_or(rest);
        let (name, after) =
            rest.split_at(rest.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(0));
        after.starts_with(":]") && tables::posix(name, self.syntax).is_some()
    }

    /// After a `[` within a class: whether the rest of `[.name.]` or `[=name=]` follows.
    fn is_at_collating_element(&self) -> bool {
        let Some((sign @ ("." | "="), rest)) = self.rest().split_at_checked(1) else {
            return false;
        };
        let (inside, after) = rest.split_at(rest.find(['[', ']']).unwrap_or(0));
        inside.ends_with(sign) && after.starts_with(']')
    }

    /// After a `[` within a class: a name such as `:alpha:]`.
    fn posix_class(&mut self) -> Result<Option<String>, Fault> {
        let Some(rest) = self.rest().strip_prefix(':') else { return Ok(None) };
        let len = rest.find(|c: char| !c.is_ascii_alphabetic() && c != '^').unwrap_or(0);
        if !rest[len..].starts_with(":]") {
            return Ok(None);
        }
        self.at += len + 3;
        let name = &rest[..len];
        let (name, negated) = name.strip_prefix('^').map_or((name, false), |name| (name, true));
        let members = tables::posix(name, self.syntax);
        let members = members.ok_or_else(|| self.error("unknown POSIX class"))?;
        let members = match name {
            _ if !self.modes.ascii => members,
            "upper" | "lower" if self.modes.caseless => "[:alpha:]".into(),
            _ => format!("[:{name}:]"),
        };
        Ok(Some(tables::bracketed(&members, negated)))
    }
}
