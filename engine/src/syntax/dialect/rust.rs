//! The regex crate's own syntax, with what fancy-regex adds to it.
//!
//! All but those additions is copied as it stands, white space and comments included, so it keeps
//! its meaning and its errors. This reads only enough to tell an addition from the same characters
//! in a class, an escape or a comment.

use super::Note;
use super::groups::NOTED;
use super::scanner::{GroupKind, Open, Scanner};
use crate::error::Fault;

impl Scanner<'_> {
    /// The token that begins with `c`.
    pub(super) fn rust_token(&mut self, c: char) -> Result<(), Fault> {
        let (start, looks_around) = (self.at - c.len_utf8(), self.syntax.look_around);
        let may_refer = self.syntax.unbounded_backtracking;
        match c {
            '(' => return self.rust_group(),
            '|' => return self.next_branch(),
            ')' => {
                self.close_group();
                return Ok(());
            }
            '\\' => match self.next() {
                Some(letter @ ('K' | 'G')) if looks_around => {
                    let note = if letter == 'K' { Note::Keep } else { Note::SearchStart };
                    self.write_noted(note, "(?:)");
                    return Ok(());
                }
                Some('1'..='9') if may_refer && !self.syntax.octal => {
                    return self.numbered_reference();
                }
                Some('k') if may_refer && self.rest().starts_with(['<', '\'']) => {
                    return self.escaped_reference('k');
                }
                letter => self.pass_argument(letter),
            },
            '[' => self.pass_class(),
            '{' => _ = self.until("}"),
            '#' if self.modes.extended => self.pass_comment(),
            _ => {}
        }
        self.copy_from(start);
        if looks_around && "*+?{".contains(c) {
            self.rust_repeat_suffix();
        }
        Ok(())
    }

    fn copy_from(&mut self, start: usize) {
        self.out.text.push_str(&self.pattern[start..self.at]);
    }

    fn pass_comment(&mut self) {
        self.at += self.rest().find('\n').unwrap_or(self.rest().len());
    }

    fn pass_ignored(&mut self) {
        while self.modes.extended
            && self.rest().starts_with(|c: char| c.is_whitespace() || c == '#')
        {
            if self.next() == Some('#') {
                self.pass_comment();
            }
        }
    }

    /// After the `letter` of an escape: what it takes in braces, as in `\p{L}` and `\b{end}`.
    fn pass_argument(&mut self, letter: Option<char>) {
        let before = self.at;
        self.pass_ignored();
        let has_argument = match letter {
            Some('p' | 'P' | 'x' | 'u' | 'U') => self.eat("{"),
            Some('b') => self.eat("{") && self.rest().starts_with(char::is_alphabetic),
            _ => false,
        };
        if !has_argument || self.until("}").is_none() {
            self.at = before;
        }
    }

    /// After a `[`. Classes nest, and a `]` that comes first in one stands for itself.
    fn pass_class(&mut self) {
        let (mut depth, mut is_first) = (1, true);
        while depth > 0 {
            self.pass_ignored();
            if core::mem::take(&mut is_first) {
                self.eat("^");
                self.pass_ignored();
                self.eat("]");
                continue;
            }
            match self.next() {
                Some('\\') => _ = self.next(),
                Some('[') => (depth, is_first) = (depth + 1, true),
                Some(']') => depth -= 1,
                Some(_) => {}
                None => return,
            }
        }
    }

    /// After a repeat: the `?` that makes it lazy, or the `+` that makes it possessive.
    fn rust_repeat_suffix(&mut self) {
        let start = self.at;
        if self.eat("?") {
            return self.copy_from(start);
        }
        self.pass_ignored();
        if self.eat("+") {
            return self.write_noted(Note::Possessive, '+');
        }
        self.at = start;
    }

    /// After a `(`.
    fn rust_group(&mut self) -> Result<(), Fault> {
        let (outer, start) = (self.modes, self.at - 1);
        self.pass_ignored();
        let may_refer = self.syntax.unbounded_backtracking;
        if may_refer && self.eat("?(") {
            return self.conditional();
        }
        if may_refer && self.rest().starts_with("?P=") {
            return self.reference_or_call_in_parentheses().map(drop);
        }
        let noted = NOTED.iter().find(|(head, _)| self.eat(head));
        match noted {
            Some(&(_, note)) if self.syntax.look_around => self.write_noted(note, "(?:"),
            Some(_) => self.copy_from(start),
            None if self.eat("?<") || self.eat("?P<") => self.named_group(">")?,
            None if self.eat("?") => {
                let flags = self.rest().split([':', ')']).next().unwrap_or_default();
                if let Some(place) = flags.find('x') {
                    self.modes.extended = !flags[..place].contains('-');
                }
                self.at += flags.len();
                let opens_group = self.next() == Some(':');
                self.copy_from(start);
                if !opens_group {
                    return Ok(());
                }
            }
            None => self.capture_group(None)?,
        }
        self.open.push(Open { outer, kind: GroupKind::Plain });
        Ok(())
    }
}
