//! What follows a `(`: the kinds of group, and flags.

use alloc::string::String;
use alloc::vec::Vec;

use super::Note;
use super::scanner::{AHEAD, BEHIND, Modes, NOT_AHEAD, Open, Scanner};
use crate::alphabet::Side;
use crate::error::{Fault, Refusal};

const NOTED: [(&str, Note); 5] = [
    ("?=", AHEAD),
    ("?!", NOT_AHEAD),
    ("?<=", BEHIND),
    ("?<!", Note::Around { side: Side::Behind, negated: true }),
    ("?>", Note::Atomic),
];

const NOT_REGULAR: [(&str, &str); 7] = [
    ("?P=", "back-references"),
    ("?P>", "recursive calls"),
    ("?R", "recursive calls"),
    ("?&", "recursive calls"),
    ("?+", "recursive calls"),
    ("?(", "conditionals"),
    ("?|", "branch-reset groups"),
];

const LACKED: [(&str, &str); 7] = [
    ("?~", "absent groups"),
    ("?*", "non-atomic assertions"),
    ("?<*", "non-atomic assertions"),
    ("?[", "extended classes"),
    ("?C", "callouts"),
    ("?{", "callouts"),
    ("*", "verbs and options in `(*…)`"),
];

impl Scanner<'_> {
    pub(super) fn open_group(&mut self) -> Result<(), Fault> {
        let outer = self.modes;
        if let Some((_, constructs)) = NOT_REGULAR.iter().find(|(head, _)| self.eat(head)) {
            return self.needs_backtracking(constructs);
        }
        if let Some((_, constructs)) = LACKED.iter().find(|(head, _)| self.eat(head)) {
            return self.refuse(constructs);
        }
        if let Some(&(_, note)) = NOTED.iter().find(|(head, _)| self.eat(head)) {
            self.write_noted(note, "(?:");
        } else if self.eat("?<") || self.eat("?P<") {
            self.named_group(">")?;
        } else if self.eat("?'") {
            self.named_group("'")?;
        } else if self.eat("?") {
            return self.flags();
        } else if self.modes.named_only {
            self.write("(?:");
        } else {
            self.groups += 1;
            self.write('(');
        }
        self.open.push(Open { outer, is_implied: false });
        Ok(())
    }

    fn named_group(&mut self, end: &str) -> Result<(), Fault> {
        let name = self.until(end).filter(|name| !name.contains('>'));
        let name = name.ok_or_else(|| self.error("unclosed group name"))?;
        self.groups += 1;
        self.write(format_args!("(?P<{name}>"));
        Ok(())
    }

    pub(super) fn close_group(&mut self) {
        self.close_implied();
        self.modes = self.open.pop().map_or(self.modes, |open| open.outer);
        self.write(')');
    }

    pub(super) fn close_implied(&mut self) {
        while self.open.pop_if(|open| open.is_implied).is_some() {
            self.write(')');
        }
    }

    /// After `(?`: flags, for a group of their own or for the rest of the one that they are in.
    fn flags(&mut self) -> Result<(), Fault> {
        let outer = self.modes;
        // The flags that are passed on to regex-syntax, each with its last value.
        let mut passed: Vec<(char, bool)> = Vec::new();
        let mut on = true;
        // One `x` ends the effect of an earlier `xx`, unless that is among the same flags.
        let mut has_double_x = false;
        if self.is_pcre() && self.eat("^") {
            self.modes = Modes::default();
            passed.extend([('i', false), ('s', false)]);
        }
        let end = loop {
            match self.next().ok_or_else(|| self.error("unclosed group"))? {
                end @ (':' | ')') => break end,
                '-' => on = false,
                '0'..='9' => return self.needs_backtracking("recursive calls"),
                'x' => {
                    has_double_x |= self.is_pcre() && self.eat("x");
                    self.modes.extended = on;
                    self.modes.extended_classes = on && has_double_x;
                }
                letter => {
                    if let Some(flag) = self.set_flag(letter, on)? {
                        passed.retain(|known| known.0 != flag);
                        passed.push((flag, on));
                    }
                }
            }
        };
        let with = |on: bool| passed.iter().filter(move |flag| flag.1 == on).map(|flag| flag.0);
        // Something must be named, and `x` is never on for regex-syntax.
        let flags: String = with(true).chain(['-', 'x']).chain(with(false)).collect();
        if end == ')' && self.is_pcre() {
            self.write(format_args!("(?{flags})"));
        } else {
            // In Oniguruma, `a(?i)b|c` is `a(?i:b|c)`.
            self.write(format_args!("(?{flags}:"));
            self.open.push(Open { outer, is_implied: end == ')' });
        }
        Ok(())
    }

    /// Gives regex-syntax's letter for the flag, if it needs to know.
    fn set_flag(&mut self, letter: char, on: bool) -> Result<Option<char>, Fault> {
        match (letter, self.is_pcre()) {
            ('i', _) => {
                self.modes.caseless = on;
                return Ok(Some('i'));
            }
            ('s', true) | ('m', false) => return Ok(Some('s')),
            ('U', true) => return Ok(Some('U')),
            ('m', true) => self.modes.multi_line = on,
            ('n', true) => self.modes.named_only = on,
            (_, is_pcre) => {
                let lacked = if is_pcre { "Jar" } else { "CDILPSWy" };
                let refusal =
                    if lacked.contains(letter) { Refusal::Unsupported } else { Refusal::Invalid };
                return Err(self
                    .error(format_args!("the flag `{letter}` is not supported"))
                    .because(refusal));
            }
        }
        Ok(None)
    }
}
