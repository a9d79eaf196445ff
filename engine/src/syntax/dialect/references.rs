//! Back-references and subroutine calls, in each library's spellings.
//!
//! Each is written as an empty group with a note. The scanner's first pass only counts and names
//! the groups, so there a reference has no groups yet, and is no error.

use alloc::vec::Vec;

use super::scanner::Scanner;
use super::{IrregularNote, Note};
use crate::error::Fault;
use crate::syntax::{Referent, Test};

const REFERENCES: &str = "back-references";
const CALLS: &str = "recursive calls";

/// The brackets that a name or a number may stand in.
const BRACKETS: [(&str, &str); 3] = [("<", ">"), ("'", "'"), ("{", "}")];

impl<'a> Scanner<'a> {
    /// After the first digit of `\1`.
    pub(super) fn numbered_reference(&mut self) -> Result<(), Fault> {
        self.require_backtracking(REFERENCES)?;
        self.at -= 1;
        let number = self.signed_digits();
        self.reference(number)
    }

    /// After `\g` or `\k`.
    pub(super) fn escaped_reference(&mut self, letter: char) -> Result<(), Fault> {
        self.require_backtracking(REFERENCES)?;
        if !self.is_pcre() && !self.rest().starts_with(['<', '\'']) {
            self.write_literal(letter);
            return Ok(());
        }
        let key = match self.bracketed()? {
            Some(key) => key,
            None if letter == 'g' => self.signed_digits(),
            None => "",
        };
        self.reference(key)
    }

    /// After `\g`, where `<` or `'` follows.
    pub(super) fn escaped_call(&mut self) -> Result<(), Fault> {
        self.require_backtracking(CALLS)?;
        let key = self.bracketed()?.unwrap_or_default();
        self.call(key)
    }

    /// After a `(`: reads `(?P=name)`, `(?&name)`, `(?1)` or one of their kin, and says whether
    /// there was one.
    pub(super) fn reference_or_call_in_parentheses(&mut self) -> Result<bool, Fault> {
        let start = self.at;
        if self.eat("?P=") {
            self.require_backtracking(REFERENCES)?;
            let key = self.up_to(")")?;
            return self.reference(key).map(|()| true);
        }
        let is_named = self.eat("?P>") || self.eat("?&");
        let is_whole = !is_named && self.eat("?R");
        let is_numbered =
            !is_named && !is_whole && self.eat("?") && is_number(self.signed_digits());
        if !(is_named || is_whole || is_numbered) {
            self.at = start;
            return Ok(false);
        }
        self.require_backtracking(CALLS)?;
        if is_numbered {
            self.at = start + 1;
        }
        let key = self.up_to(")")?;
        if is_whole && !key.is_empty() {
            return Err(self.error("expected `)` after `(?R`"));
        }
        self.call(if is_whole { "0" } else { key }).map(|()| true)
    }

    /// Reads any sign and any digits.
    pub(super) fn signed_digits(&mut self) -> &'a str {
        let start = self.at;
        _ = self.eat("+") || self.eat("-");
        self.at += self.rest().bytes().take_while(u8::is_ascii_digit).count();
        &self.pattern[start..self.at]
    }

    /// Reads what stands in brackets, if one comes next.
    pub(super) fn bracketed(&mut self) -> Result<Option<&'a str>, Fault> {
        let Some(&(_, end)) = BRACKETS.iter().find(|(start, _)| self.eat(start)) else {
            return Ok(None);
        };
        let inside = self.up_to(end)?;
        Ok(Some(if end == "}" { inside.trim_matches([' ', '\t']) } else { inside }))
    }

    pub(super) fn up_to(&mut self, end: &str) -> Result<&'a str, Fault> {
        self.until(end).ok_or_else(|| self.error(format_args!("expected `{end}`")))
    }

    pub(super) fn is_name(&self, name: &str) -> bool {
        let is_word = |c: char| c.is_alphanumeric() || c == '_';
        let has_valid_start = name.starts_with(|c: char| is_word(c) && !c.is_ascii_digit());
        has_valid_start && (!self.is_pcre() || name.chars().all(is_word))
    }

    /// The numbers of the groups that `key` means: a name, a number, or a number with a sign, which
    /// counts from here.
    pub(super) fn groups_of(&self, key: &str) -> Result<Vec<u32>, Fault> {
        let Some(whole) = &self.whole else { return Ok(Vec::new()) };
        let number = || {
            let count: u32 = key.trim_start_matches(['+', '-']).parse().ok()?;
            let number = match key.as_bytes()[0] {
                b'+' if count > 0 => self.groups.checked_add(count)?,
                b'-' if (1..=self.groups).contains(&count) => self.groups + 1 - count,
                b'+' | b'-' => return None,
                _ => count,
            };
            ((number as usize) < whole.names.len()).then(|| vec![number])
        };
        let groups = if is_number(key) { number() } else { whole.numbers.get(key).cloned() };
        groups.ok_or_else(|| self.error(format_args!("there is no group `{key}`")))
    }

    /// What a reference or a test reads, in the order of the text.
    pub(super) fn referents_of(&self, key: &str) -> Result<Vec<Referent>, Fault> {
        let (groups, level) = match (self.groups_of(key), split_off_level(key)) {
            (Err(_), Some((key, level))) if !self.is_pcre() => (self.groups_of(key)?, Some(level)),
            (groups, _) => (groups?, None),
        };
        if groups.contains(&0) {
            return Err(self.error("group 0 can be called, but not referred to"));
        }
        // Oniguruma reads a name as soon as it meets it, and so knows nothing of the later groups
        // that share it.
        let earlier = groups.partition_point(|&group| group <= self.groups);
        let known = if self.is_pcre() || earlier == 0 { groups.len() } else { earlier };
        Ok(groups[..known].iter().map(|&group| Referent { group, level }).collect())
    }

    /// Of several groups with one name, PCRE2 reads the first that is set. Oniguruma takes the last
    /// that matches.
    fn reference(&mut self, key: &str) -> Result<(), Fault> {
        let referents = self.referents_of(key)?;
        if let [only] = referents[..] {
            self.write_irregular(IrregularNote::Reference(only), "(?:)");
        } else if self.is_pcre() {
            for &referent in &referents {
                self.write("(?:");
                self.write_irregular(IrregularNote::Reference(referent), "(?:)|");
                let is_unset = IrregularNote::Test { test: Test::IsSet(referent), negated: true };
                self.write_irregular(is_unset, "(?:)");
            }
            self.write(format_args!("[a&&b]{}", ")".repeat(referents.len())));
        } else {
            self.write_noted(Note::Atomic, "(?:");
            for &referent in referents.iter().rev() {
                self.write_irregular(IrregularNote::Reference(referent), "(?:)|");
            }
            self.write("[a&&b])");
        }
        Ok(())
    }

    fn call(&mut self, key: &str) -> Result<(), Fault> {
        let groups = self.groups_of(key)?;
        if groups.len() > 1 && !self.is_pcre() {
            return Err(self.error(format_args!("a call cannot choose among the groups `{key}`")));
        }
        self.write_irregular(IrregularNote::Call(groups.first().copied().unwrap_or(0)), "(?:)");
        Ok(())
    }
}

pub(super) fn is_number(key: &str) -> bool {
    let digits = key.strip_prefix(['+', '-']).unwrap_or(key);
    !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit())
}

/// `name+1` is a name and a level.
pub(super) fn split_off_level(key: &str) -> Option<(&str, i32)> {
    let (key, level) = key.split_at(key.rfind(['+', '-'])?);
    Some((key, level.parse().ok()?))
}
