//! What follows a `(`: the kinds of group, and flags.

use alloc::string::String;
use alloc::sync::Arc;
use alloc::vec::Vec;

use super::scanner::{AHEAD, BEHIND, GroupKind, Modes, NOT_AHEAD, Open, Scanner};
use super::{Dialect, IrregularNote, Note};
use crate::alphabet::Side;
use crate::error::{Fault, Refusal};

pub(super) const NOTED: [(&str, Note); 5] = [
    ("?=", AHEAD),
    ("?!", NOT_AHEAD),
    ("?<=", BEHIND),
    ("?<!", Note::Around { side: Side::Behind, negated: true }),
    ("?>", Note::Atomic),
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
        if self.eat("?(") {
            return self.conditional();
        }
        if self.eat("?|") {
            return self.branch_reset();
        }
        if self.reference_or_call_in_parentheses()? {
            return Ok(());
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
            self.capture_group(None)?;
        }
        self.open.push(Open { outer, kind: GroupKind::Plain });
        Ok(())
    }

    pub(super) fn named_group(&mut self, end: &str) -> Result<(), Fault> {
        let name = self.until(end).filter(|name| !name.contains('>'));
        let name = name.ok_or_else(|| self.error("unclosed group name"))?;
        self.capture_group(Some(name))
    }

    pub(super) fn capture_group(&mut self, name: Option<&str>) -> Result<(), Fault> {
        self.groups += 1;
        let number = self.groups;
        let Some(survey) = &mut self.out.survey else {
            match name {
                Some(name) => self.write(format_args!("(?P<{name}>")),
                None => self.write('('),
            }
            return Ok(());
        };
        survey.names.resize(survey.names.len().max(number as usize + 1), None);
        if let Some(name) = name {
            let known: &mut Option<Arc<str>> = &mut survey.names[number as usize];
            if known.as_deref().is_some_and(|known| known != name) {
                return Err(self.error("groups of one number must have the same name"));
            }
            if known.is_none() {
                let name = known.insert(name.into()).clone();
                survey.numbers.entry(name).or_default().push(number);
            }
            if self.syntax.dialect == Dialect::Rust && survey.numbers[name].len() > 1 {
                return Err(self.error("duplicate capture group name"));
            }
            if !self.is_name(name) {
                return Err(self.error("invalid capture group name"));
            }
        }
        self.write_irregular(IrregularNote::Group(number), "(?:");
        Ok(())
    }

    fn branch_reset(&mut self) -> Result<(), Fault> {
        self.require_backtracking("branch-reset groups")?;
        self.out.survey.iter_mut().for_each(|survey| survey.has_branch_reset = true);
        let kind = GroupKind::BranchReset { before: self.groups, most: self.groups };
        self.open.push(Open { outer: self.modes, kind });
        self.write("(?:");
        Ok(())
    }

    /// After a `|`.
    pub(super) fn next_branch(&mut self) -> Result<(), Fault> {
        let is_pcre = self.is_pcre();
        match self.open.last_mut().map(|open| &mut open.kind) {
            Some(GroupKind::BranchReset { before, most }) => {
                *most = self.groups.max(*most);
                self.groups = *before;
            }
            Some(kind @ GroupKind::Then) => {
                *kind = GroupKind::Else;
                self.open_second_branch();
                return Ok(());
            }
            Some(GroupKind::Else | GroupKind::Definitions) if is_pcre => {
                return Err(self.error("the conditional has too many branches"));
            }
            _ => {}
        }
        self.write('|');
        Ok(())
    }

    pub(super) fn close_group(&mut self) {
        self.close_implied();
        let Open { outer, kind } =
            self.open.pop().unwrap_or(Open { outer: self.modes, kind: GroupKind::Plain });
        self.modes = outer;
        if matches!(kind, GroupKind::Then | GroupKind::Else | GroupKind::Definitions) {
            return self.close_conditional(kind);
        }
        self.write(')');
        match kind {
            GroupKind::BranchReset { most, .. } => self.groups = self.groups.max(most),
            GroupKind::Condition => self.open_first_branch(),
            _ => {}
        }
        // In PCRE2, the `)` of a look-around also ends the condition that it is.
        if self.is_pcre() && self.open.last().is_some_and(|it| it.kind == GroupKind::Condition) {
            self.close_group();
        }
    }

    pub(super) fn close_implied(&mut self) {
        while self.open.pop_if(|open| open.kind == GroupKind::Implied).is_some() {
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
            self.modes = Modes { ascii: outer.ascii, ..Modes::default() };
            passed.extend([('i', false), ('s', false)]);
        }
        let end = loop {
            match self.next().ok_or_else(|| self.error("unclosed group"))? {
                end @ (':' | ')') => break end,
                '-' => on = false,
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
            let kind = if end == ')' { GroupKind::Implied } else { GroupKind::Plain };
            self.open.push(Open { outer, kind });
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
            ('a', true) if !self.rest().starts_with(['D', 'P', 'S', 'T', 'W']) => {
                self.modes.ascii = on
            }
            ('J', true) => self.require_backtracking("duplicate capture group names")?,
            (_, is_pcre) => {
                let lacked = if is_pcre { "ar" } else { "CDILPSWy" };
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
