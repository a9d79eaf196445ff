//! One pass over a pattern, a token at a time. This file has the tokens outside classes, groups'
//! heads and escapes.

use alloc::string::ToString;
use alloc::vec::Vec;
use core::fmt::{Display, Write};

use super::{Dialect, IrregularNote, Note, Reading, Respelled, Survey, error};
use crate::alphabet::Side;
use crate::error::{Error, Fault, Refusal, without_backtracking};
use crate::syntax::Syntax;

/// The new text may be this many times as long as the old, or else a quarter of the size limit. Its
/// AST is far larger than it.
const MOST_GROWTH: usize = 8;
const LEAST_LIMIT: usize = 1 << 20;

pub(super) const AHEAD: Note = Note::Around { side: Side::Ahead, negated: false };
pub(super) const BEHIND: Note = Note::Around { side: Side::Behind, negated: false };
pub(super) const NOT_AHEAD: Note = Note::Around { side: Side::Ahead, negated: true };

/// The flags that change how a token is respelled. regex-syntax minds the others.
#[derive(Clone, Copy, Default)]
pub(super) struct Modes {
    pub(super) caseless: bool,
    pub(super) multi_line: bool,
    pub(super) extended: bool,
    /// PCRE2's `xx`: blanks in a class are ignored too.
    pub(super) extended_classes: bool,
    /// PCRE2's `n`: only named groups capture.
    pub(super) named_only: bool,
    /// PCRE2's `a`: `\d`, `\s`, `\w`, `\b` and the POSIX classes are ASCII's.
    pub(super) ascii: bool,
}

/// A group that is not closed yet.
pub(super) struct Open {
    pub(super) outer: Modes,
    pub(super) kind: GroupKind,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum GroupKind {
    Plain,
    /// It has no `)` of its own, and ends with the group around it.
    Implied,
    /// In `(?|…)`, each branch numbers its groups from just past `before`. So far they have come up
    /// to `most`.
    BranchReset {
        before: u32,
        most: u32,
    },
    /// The condition of a conditional, where that is a subpattern.
    Condition,
    /// A conditional before its `|`, and after it.
    Then,
    Else,
    /// `(?(DEFINE)…)`, whose groups are only there to be called.
    Definitions,
}

pub(super) struct Scanner<'a> {
    pub(super) pattern: &'a str,
    pub(super) syntax: &'a Syntax,
    /// Where the current token starts, and how far it has been read.
    token: usize,
    pub(super) at: usize,
    pub(super) out: Respelled,
    pub(super) modes: Modes,
    pub(super) open: Vec<Open>,
    pub(super) is_in_class: bool,
    /// The number of the last capturing group.
    pub(super) groups: u32,
    /// In the second pass of [`Reading::Irregular`], what the first has found.
    pub(super) whole: Option<Survey>,
}

impl Syntax {
    pub(crate) fn link_dialects(&mut self) {
        self.respell = Some(respell);
    }
}

fn respell(pattern: &str, syntax: &Syntax, reading: Reading) -> Result<Respelled, Fault> {
    let first_pass = scan(pattern, syntax, reading, None)?;
    match first_pass.survey {
        Some(whole) => scan(pattern, syntax, reading, Some(whole)),
        None => Ok(first_pass),
    }
}

fn scan(
    pattern: &str,
    syntax: &Syntax,
    reading: Reading,
    whole: Option<Survey>,
) -> Result<Respelled, Fault> {
    let modes = Modes {
        caseless: syntax.flags.case_insensitive,
        multi_line: syntax.flags.multi_line || syntax.dialect == Dialect::Oniguruma,
        extended: syntax.flags.ignore_whitespace,
        ascii: syntax.flags.ascii_classes,
        ..Modes::default()
    };
    let survey =
        (reading == Reading::Irregular).then(|| Survey { names: vec![None], ..Survey::default() });
    let (out, open) = (Respelled { survey, ..Respelled::default() }, Vec::new());
    let mut scanner = Scanner {
        pattern,
        syntax,
        token: 0,
        at: 0,
        out,
        modes,
        open,
        is_in_class: false,
        groups: 0,
        whole,
    };
    let longest =
        (syntax.size_limit / 4).max(LEAST_LIMIT).max(pattern.len().saturating_mul(MOST_GROWTH));
    while let Some(c) = scanner.next_token()? {
        match syntax.dialect {
            Dialect::Rust => scanner.rust_token(c)?,
            _ => scanner.token(c)?,
        }
        // A reference to a name is as long as the list of the groups that have it.
        if scanner.out.text.len() > longest {
            return Err(Error::CompiledTooBig(syntax.size_limit).into());
        }
    }
    scanner.close_implied();
    Ok(scanner.out)
}

impl<'a> Scanner<'a> {
    pub(super) fn is_pcre(&self) -> bool {
        self.syntax.dialect == Dialect::Pcre
    }

    pub(super) fn rest(&self) -> &'a str {
        &self.pattern[self.at..]
    }

    pub(super) fn next(&mut self) -> Option<char> {
        self.rest().chars().next().inspect(|c| self.at += c.len_utf8())
    }

    /// Reads `prefix`, if it comes next.
    pub(super) fn eat(&mut self, prefix: &str) -> bool {
        let is_next = self.rest().starts_with(prefix);
        self.at += if is_next { prefix.len() } else { 0 };
        is_next
    }

    /// Reads up to `end` and past it, and gives what came before it.
    pub(super) fn until(&mut self, end: &str) -> Option<&'a str> {
        let (before, _) = self.rest().split_once(end)?;
        self.at += before.len() + end.len();
        Some(before)
    }

    pub(super) fn begin_token(&mut self) {
        self.token = self.at;
        self.out.origins.push((self.out.text.len(), self.at));
    }

    /// An error about the current token.
    pub(super) fn error(&self, cause: impl Display) -> Fault {
        error(self.pattern, self.token..self.at, cause)
    }

    /// Refuses `constructs` that the library has and we lack.
    pub(super) fn refuse<T>(&self, constructs: &str) -> Result<T, Fault> {
        Err(self
            .error(format_args!("{constructs} are not supported"))
            .because(Refusal::Unsupported))
    }

    /// Refuses `constructs` that an automaton cannot match, unless the pattern is read for the
    /// backtracker.
    pub(super) fn require_backtracking(&self, constructs: &str) -> Result<(), Fault> {
        if self.out.survey.is_some() {
            return Ok(());
        }
        Err(self.error(without_backtracking(constructs)).because(Refusal::NeedsBacktracking))
    }

    pub(super) fn write(&mut self, text: impl Display) {
        // Writing to a string cannot fail.
        let _ = write!(self.out.text, "{text}");
    }

    pub(super) fn write_noted(&mut self, note: Note, text: impl Display) {
        self.out.notes.insert(self.out.text.len(), note);
        self.write(text);
    }

    pub(super) fn write_irregular(&mut self, note: IrregularNote, text: &str) {
        self.write_noted(Note::Irregular(note), text);
    }

    pub(super) fn write_literal(&mut self, c: char) {
        if regex_syntax::is_meta_character(c) {
            self.out.text.push('\\');
        }
        self.out.text.push(c);
    }

    /// Passes what the pattern ignores, and reads the first character of a token.
    fn next_token(&mut self) -> Result<Option<char>, Fault> {
        if self.syntax.dialect != Dialect::Rust {
            self.skip_ignored()?;
        }
        self.begin_token();
        Ok(self.next())
    }

    fn skip_ignored(&mut self) -> Result<(), Fault> {
        let spaces = match self.is_pcre() {
            true => " \t\n\x0B\x0C\r\u{85}\u{200E}\u{200F}\u{2028}\u{2029}",
            false => " \t\n\x0C\r",
        };
        loop {
            self.token = self.at;
            if self.eat("(?#") {
                self.skip_comment()?;
            } else if self.modes.extended && self.eat("#") {
                self.at += self.rest().find('\n').unwrap_or(self.rest().len());
            } else if self.modes.extended && self.rest().starts_with(|c| spaces.contains(c)) {
                self.next();
            } else if !(self.is_pcre() && (self.eat(r"\Q\E") || self.eat(r"\E"))) {
                return Ok(());
            }
        }
    }

    fn skip_comment(&mut self) -> Result<(), Fault> {
        loop {
            match self.next() {
                Some(')') => return Ok(()),
                Some('\\') if !self.is_pcre() => _ = self.next(),
                Some(_) => {}
                None => return Err(self.error("unclosed comment")),
            }
        }
    }

    fn token(&mut self, c: char) -> Result<(), Fault> {
        match c {
            '\\' => return self.escape(),
            '[' => return self.class(),
            '(' => return self.open_group(),
            ')' => self.close_group(),
            '|' => return self.next_branch(),
            '.' => self.write(c),
            '^' => self.line_start(),
            '$' => self.line_end(),
            '*' | '+' | '?' => {
                // A `?` after another repeat must not make that one lazy.
                self.write(if c == '?' { "{0,1}".to_string() } else { c.to_string() });
                return self.repeat_suffix();
            }
            '{' => return self.counted_repeat(),
            _ => self.write_literal(c),
        }
        Ok(())
    }

    /// In both libraries, a line does not start after the newline that ends the text.
    fn line_start(&mut self) {
        if self.modes.multi_line && self.syntax.has_lines_in_records() {
            self.write(r"(?:\A|");
            self.write_noted(BEHIND, r"(?:\n)");
            return self.write_noted(NOT_AHEAD, r"(?:\z))");
        }
        if !self.modes.multi_line || self.syntax.lines.separate {
            return self.write(r"\A");
        }
        self.write("(?m:^");
        self.write_noted(Note::Unfinished, "(?:))");
    }

    /// As in grep, a plain `$` is only at the very end of a record.
    fn line_end(&mut self) {
        match (self.modes.multi_line, self.syntax.has_lines_in_records()) {
            (true, true) => {
                self.write(r"(?:\z|");
                self.write_noted(AHEAD, r"(?:\n))");
            }
            (true, false) => self.write("(?m:$)"),
            (false, true) => self.write(r"\z"),
            (false, false) => self.last_line_end(),
        }
    }

    /// The end of the text, or just before a newline that ends it.
    pub(super) fn last_line_end(&mut self) {
        match (self.syntax.lines.separate, self.syntax.has_lines_in_records()) {
            (_, true) => self.write_noted(AHEAD, r"(?:\n?\z)"),
            (true, false) => self.write(r"\z"),
            (false, false) => self.write_noted(Note::LastLineEnd(self.syntax.newline()), "(?:)"),
        }
    }

    /// Reads the `?` or `+` that makes a repeat lazy or possessive.
    fn repeat_suffix(&mut self) -> Result<(), Fault> {
        let end = self.at;
        self.skip_ignored()?;
        // In Oniguruma, one that stands apart is a repeat of its own.
        if self.at > end && !self.is_pcre() {
            return Ok(());
        }
        if self.eat("?") {
            self.write('?');
        } else if self.eat("+") {
            self.write_noted(Note::Possessive, '+');
        }
        Ok(())
    }

    /// After a `{`, which stands for itself unless it begins a count.
    fn counted_repeat(&mut self) -> Result<(), Fault> {
        let Some((len, min, max)) = self.count_in(self.rest()) else {
            self.write_literal('{');
            return Ok(());
        };
        self.at += len;
        let min = if min.is_empty() { "0" } else { min };
        let count = |digits: &str| digits.parse::<u32>().ok();
        if let Some(max) = max.filter(|max| count(max).is_some_and(|max| Some(max) < count(min)))
            && !self.is_pcre()
        {
            // Oniguruma reads a count that runs backwards as a possessive one.
            self.write(format_args!("{{{max},{min}}}"));
            self.write_noted(Note::Possessive, '+');
            return Ok(());
        }
        match max {
            Some(max) => self.write(format_args!("{{{min},{max}}}")),
            None => self.write(format_args!("{{{min}}}")),
        }
        if self.is_pcre() {
            return self.repeat_suffix();
        }
        // In Oniguruma, `+` after a count is another repeat, and so is `?` after an exact one.
        if max.is_some() && self.eat("?") {
            self.write('?');
        }
        Ok(())
    }

    /// If `text` begins with a count and its `}`: their length, the digits before a comma, and those
    /// after it if there is one.
    pub(super) fn count_in(&self, text: &'a str) -> Option<(usize, &'a str, Option<&'a str>)> {
        let is_inside = |c: char| c.is_ascii_digit() || ", \t".contains(c);
        let (inside, after) = text.split_at(text.find(|c| !is_inside(c))?);
        let trim = |digits: &'a str| if self.is_pcre() { digits.trim() } else { digits };
        let (min, max) = match inside.split_once(',') {
            Some((min, max)) => (trim(min), Some(trim(max))),
            None => (trim(inside), None),
        };
        let mut digits = min.bytes().chain(max.unwrap_or("").bytes()).peekable();
        let is_count = digits.peek().is_some() && digits.all(|byte| byte.is_ascii_digit());
        (is_count && after.starts_with('}')).then_some((inside.len() + 1, min, max))
    }
}
