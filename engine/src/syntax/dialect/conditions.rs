//! Conditionals. Each is written as a choice whose branches begin with notes: `(?(1)a|b)` becomes
//!
//! ```text
//! (?: CONDITION(test of group 1) a | OTHERWISE b )
//! ```

use super::IrregularNote;
use super::references::{is_number, split_off_level};
use super::scanner::{GroupKind, NOT_AHEAD, Open, Scanner};
use crate::error::Fault;
use crate::syntax::Test;

/// The release of PCRE2 that the dialect follows, for `(?(VERSION>=10.4)…)`.
const PCRE_VERSION: (u32, u32) = (10, 46);

const LOOK_AROUNDS: [&str; 4] = ["?=", "?!", "?<=", "?<!"];

impl Scanner<'_> {
    /// After `(?(`.
    pub(super) fn conditional(&mut self) -> Result<(), Fault> {
        self.require_backtracking("conditionals")?;
        let outer = self.modes;
        self.write("(?:");
        if self.is_pcre() && self.eat("DEFINE)") {
            self.write("(?:");
            self.open.push(Open { outer, kind: GroupKind::Definitions });
            return Ok(());
        }
        self.open.push(Open { outer, kind: GroupKind::Then });
        self.write_irregular(IrregularNote::Condition, "(?:");
        self.open.push(Open { outer, kind: GroupKind::Condition });
        if self.is_pcre() { self.pcre_condition() } else { self.oniguruma_condition() }
    }

    fn pcre_condition(&mut self) -> Result<(), Fault> {
        if self.rest().starts_with(['?', '*']) {
            let is_assertion = LOOK_AROUNDS.iter().any(|head| self.rest().starts_with(head));
            // Verbs and callouts are refused by name.
            self.open_group()?;
            return if is_assertion { Ok(()) } else { Err(self.error("expected an assertion")) };
        }
        if let Some(name) = self.bracketed()? {
            self.test_groups(name)?;
            return self.close_condition();
        }
        let key = self.up_to(")")?;
        let callee = key.strip_prefix('R').filter(|_| self.groups_of(key).is_err());
        match (key.strip_prefix("VERSION").filter(|rest| rest.starts_with(['=', '>'])), callee) {
            (Some(comparison), _) => self.test_version(comparison)?,
            (_, Some("" | "0")) => self.write_tests([Test::InAnyCall]),
            (_, Some(callee)) => {
                let groups = self.groups_of(callee.strip_prefix('&').unwrap_or(callee))?;
                self.write_tests(groups.into_iter().map(Test::InCallOf));
            }
            _ => self.test_groups(key)?,
        }
        self.close_group();
        Ok(())
    }

    /// Anything but a group's name or number is a subpattern, which consumes what it matches.
    fn oniguruma_condition(&mut self) -> Result<(), Fault> {
        if self.rest().starts_with('*') || self.rest().starts_with("?{") {
            return self.refuse("callouts");
        }
        let bare = self.rest().split(|c: char| !c.is_ascii_digit() && c != '+' && c != '-').next();
        let bare = bare.unwrap_or_default();
        let key = if self.rest().starts_with(['<', '\'']) {
            self.bracketed()?.unwrap_or_default()
        } else if is_number(bare) || split_off_level(bare).is_some_and(|it| is_number(it.0)) {
            self.at += bare.len();
            bare
        } else {
            return Ok(());
        };
        self.test_groups(key)?;
        self.close_condition()?;
        // With no branches at all, the condition must hold.
        if self.eat(")") {
            self.open.pop();
            self.write(')');
            self.open_negation();
            self.write("[a&&b])");
        }
        Ok(())
    }

    fn close_condition(&mut self) -> Result<(), Fault> {
        if !self.eat(")") {
            return Err(self.error("expected `)` after the condition"));
        }
        self.close_group();
        Ok(())
    }

    fn test_groups(&mut self, key: &str) -> Result<(), Fault> {
        let referents = self.referents_of(key)?;
        self.write_tests(referents.into_iter().map(Test::IsSet));
        Ok(())
    }

    /// The condition that any of `tests` holds.
    fn write_tests(&mut self, tests: impl IntoIterator<Item = Test>) {
        for (index, test) in tests.into_iter().enumerate() {
            self.write(if index == 0 { "" } else { "|" });
            self.write_irregular(IrregularNote::Test { test, negated: false }, "(?:)");
        }
    }

    /// `comparison` is like `>=10.4`, where one digit after the point counts tens.
    fn test_version(&mut self, comparison: &str) -> Result<(), Fault> {
        let holds = || {
            let (operator, version) = comparison.split_once('=')?;
            let (major, minor) = version.split_once('.').unwrap_or((version, "0"));
            let scale = if minor.len() == 1 { 10 } else { 1 };
            let version = (major.parse().ok()?, minor.parse::<u32>().ok()? * scale);
            match operator {
                "" => Some(PCRE_VERSION == version),
                ">" => Some(PCRE_VERSION >= version),
                _ => None,
            }
        };
        if !holds().ok_or_else(|| self.error("expected a version, as in `VERSION>=10.4`"))? {
            self.write_noted(NOT_AHEAD, "(?:)");
        }
        Ok(())
    }

    /// After the condition.
    pub(super) fn open_first_branch(&mut self) {
        // PCRE2's flags last from one branch into the next, so its branches get no groups of their
        // own.
        self.write(if self.is_pcre() { "" } else { "(?:" });
    }

    /// After the first `|`. In Oniguruma, further ones part the second branch.
    pub(super) fn open_second_branch(&mut self) {
        self.write(if self.is_pcre() { "" } else { ")" });
        self.open_negation();
        self.write(if self.is_pcre() { "" } else { "(?:" });
    }

    fn open_negation(&mut self) {
        self.write('|');
        self.write_irregular(IrregularNote::Otherwise, "(?:)");
    }

    /// At the `)` of a conditional of this `kind`.
    pub(super) fn close_conditional(&mut self, kind: GroupKind) {
        if kind == GroupKind::Then {
            self.open_second_branch();
        }
        match kind {
            GroupKind::Definitions => self.write("){0})"),
            _ => self.write(if self.is_pcre() { ")" } else { "))" }),
        }
    }
}
