//! The state of the parser, and the leaves of an AST: literals, classes and assertions.
//!
//! Each distinct literal and class is translated once, however often it occurs.

use alloc::string::ToString;
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::fmt::Display;

use hashbrown::HashMap;
use regex_syntax::ast::parse::ParserBuilder;
use regex_syntax::ast::{self, Ast, Flag, RepetitionKind, RepetitionRange};
use regex_syntax::hir;

use super::class::{Failure, Work};
use super::dialect::Respelled;
use super::large_classes::{self, Spelling};
use super::leaf::{self, Leaf};
use super::{Builder, Dialect, Flags, NodeId, Syntax, UNBOUNDED, Whole, case, tree_limit};
use crate::alphabet::{ByteSet, Look, Set};
use crate::error::{Error, Fault, Refusal, without_backtracking};

/// What `nest_limit` can be raised to.
const DEEPEST_NESTING: u32 = 10_000;

pub(super) fn ast_parser(syntax: &Syntax, ignores_whitespace: bool) -> ast::parse::Parser {
    let mut builder = ParserBuilder::new();
    builder.nest_limit(syntax.nest_limit.min(DEEPEST_NESTING)).octal(syntax.octal);
    builder.ignore_whitespace(ignores_whitespace).build()
}

/// Whether `pattern` is only literals joined by `|`.
pub(super) fn is_word_list(pattern: &str) -> bool {
    let mut bytes = pattern.bytes();
    while let Some(byte) = bytes.next() {
        let plain = match byte {
            b'\\' => bytes.next().is_some_and(|b| regex_syntax::is_meta_character(b.into())),
            b'(' | b')' | b'[' | b']' | b'{' | b'}' => false,
            _ => !matches!(byte, b'.' | b'+' | b'*' | b'?' | b'^' | b'$'),
        };
        if !plain {
            return false;
        }
    }
    true
}

/// A node, and how many groups take part in each of its matches if that never varies.
pub(super) type Lowered = (NodeId, Option<usize>);

pub(super) struct Parser<'a, 'p> {
    pub(super) syntax: &'a Syntax,
    pub(super) builder: Builder,
    pattern: &'p str,
    /// If the pattern is a respelling: that, and the user's own text.
    pub(super) respelled: Option<(&'p Respelled, &'p str)>,
    pub(super) is_repeated: bool,
    pub(super) has_atomic: bool,
    pub(super) flags: Flags,
    leaves: HashMap<(Flags, &'p str), NodeId>,
    class_work: Work,
    /// The nodes of ASCII literals: as they are, folded as ASCII, and folded as Unicode.
    ascii: [[Option<NodeId>; 128]; 3],
    /// The children of the lists that are being built, innermost last.
    pub(super) children: Vec<NodeId>,
    pub(super) names: Vec<Option<Arc<str>>>,
    pub(super) names_cr: bool,
    pub(super) names_mark: bool,
    /// The last literal, if it was a byte beyond ASCII.
    last_byte: Option<u8>,
    /// Present while the pattern is one for the unbounded backtracker.
    pub(super) approximator: Option<Approximator>,
}

/// What the parser remembers within a pattern that is not regular.
#[derive(Default)]
pub(super) struct Approximator {
    /// The first group of each number, once it is closed.
    pub(super) groups: HashMap<u32, NodeId>,
    /// The places among the constructs of the calls, whose targets may come later in the pattern.
    pub(super) calls: Vec<usize>,
    /// For each open conditional, the assertion that its condition fails.
    pub(super) negations: Vec<NodeId>,
    pub(super) has_search_start: bool,
}

impl<'a, 'p> Parser<'a, 'p> {
    pub(super) fn new(syntax: &'a Syntax) -> Parser<'a, 'p> {
        Parser {
            syntax,
            builder: Builder::default(),
            pattern: "",
            respelled: None,
            is_repeated: false,
            has_atomic: false,
            flags: syntax.flags,
            leaves: HashMap::new(),
            class_work: Work::within(syntax.size_limit),
            ascii: [[None; 128]; 3],
            children: Vec::new(),
            names: Vec::new(),
            names_cr: false,
            names_mark: false,
            last_byte: None,
            approximator: None,
        }
    }

    pub(super) fn pattern(&mut self, pattern: &'p str) -> Result<Lowered, Fault> {
        (self.pattern, self.flags) = (pattern, self.syntax.flags);
        self.names.clear();
        self.names.push(None);
        self.begin_approximation();
        let lowered = match self.word_list()? {
            Some(root) => (root, Some(0)),
            None => self.full_syntax()?,
        };
        let (root, taking_part) = self.finish_approximation(lowered);
        let (before, after) = match self.syntax.whole {
            None => return Ok((root, taking_part)),
            Some(Whole::Lines) => (Look::LineStart, Look::LineEnd),
            Some(Whole::Words) => {
                leaf::require_word_chars()?;
                (Look::NoWordBehind, Look::NoWordAhead)
            }
        };
        let parts = [self.builder.look(before), root, self.builder.look(after)];
        Ok((self.builder.concat(&parts), taking_part))
    }

    /// Reads a pattern that is only literals joined by `|`. An AST would take twenty times the
    /// memory, and such lists run to millions of words.
    fn word_list(&mut self) -> Result<Option<NodeId>, Fault> {
        if !is_word_list(self.pattern) || self.flags.ignore_whitespace || self.syntax.nest_limit < 2
        {
            return Ok(None);
        }
        let mut branches = Vec::new();
        let mut chars = self.pattern.char_indices();
        while let Some(next) = chars.next() {
            let (at, c) = match next.1 {
                '|' => {
                    branches.push(self.close_concat(0)?);
                    continue;
                }
                '\\' => chars.next().unwrap_or(next),
                _ => next,
            };
            let position = |offset| ast::Position::new(offset, 1, offset + 1);
            let span = ast::Span::new(position(at), position(at + c.len_utf8()));
            let node = self.literal(&ast::Literal { span, kind: ast::LiteralKind::Verbatim, c })?;
            self.children.push(node);
        }
        let last = self.close_concat(0)?;
        if branches.is_empty() {
            return Ok(Some(last));
        }
        branches.push(last);
        self.children = branches;
        let root = self.close_alternation(0);
        self.children = Vec::new();
        Ok(Some(root))
    }

    fn full_syntax(&mut self) -> Result<Lowered, Fault> {
        let ast = ast_parser(self.syntax, self.flags.ignore_whitespace)
            .parse(self.pattern)
            .map_err(|error| self.error_in_ast(&error))?;
        let (root, taking_part) = self.lower(&ast)?;
        Ok((self.keeping_search_start(root)?, taking_part))
    }

    fn error_in_ast(&self, error: &ast::Error) -> Fault {
        let has_namesakes = matches!(error.kind(), ast::ErrorKind::GroupNameDuplicate { .. });
        if has_namesakes && self.syntax.dialect != Dialect::Rust {
            let cause = without_backtracking("duplicate capture group names");
            return self.error(error.span(), &cause, &cause).because(Refusal::NeedsBacktracking);
        }
        let fault = self.error(error.span(), error.kind(), error);
        match (fault.error, error.kind()) {
            (Error::Syntax(report), ast::ErrorKind::UnsupportedLookAround) => {
                Error::Syntax(format!("{report}\nhelp: `RegexBuilder::look_around` allows it"))
                    .into()
            }
            (error, _) => Fault { error, ..fault },
        }
    }

    /// regex-syntax's own `report`, unless it would show a respelling.
    pub(super) fn error(
        &self,
        span: &ast::Span,
        cause: impl Display,
        report: impl Display,
    ) -> Fault {
        match self.respelled {
            Some((respelled, original)) => {
                respelled.error(original, span.start.offset..span.end.offset, cause)
            }
            None => Error::Syntax(report.to_string()).into(),
        }
    }

    fn error_in_leaf(&self, failure: Failure) -> Fault {
        use hir::ErrorKind::*;
        let Failure::Invalid(error) = failure else {
            return Error::CompiledTooBig(self.syntax.size_limit).into();
        };
        let fault = self.error(error.span(), error.kind(), &error);
        // The other libraries have properties that regex-syntax lacks, and take a character for its
        // bytes.
        let may_be_valid = matches!(
            error.kind(),
            UnicodePropertyNotFound | UnicodePropertyValueNotFound | UnicodeNotAllowed
        );
        if may_be_valid && self.syntax.dialect != Dialect::Rust {
            fault.because(Refusal::Unsupported)
        } else {
            fault
        }
    }

    /// A part of the AST that has no parts.
    pub(super) fn atom(&mut self, ast: &Ast) -> Result<NodeId, Fault> {
        Ok(match ast {
            Ast::Empty(_) => self.builder.concat(&[]),
            Ast::Flags(set) => {
                self.set_flags(&set.flags);
                self.builder.concat(&[])
            }
            Ast::Literal(literal) => self.literal(literal)?,
            Ast::Assertion(assertion) => {
                self.builder.look(leaf::look(&assertion.kind, self.flags, self.syntax)?)
            }
            Ast::ClassBracketed(class) => {
                self.names_cr |= self.syntax.lines.separate && lists(&class.kind, '\r');
                self.names_mark |= self.syntax.lines.separate && lists(&class.kind, MARK);
                self.leaf(ast)?
            }
            _ => self.leaf(ast)?,
        })
    }

    pub(super) fn close_concat(&mut self, start: usize) -> Result<NodeId, Fault> {
        let node = self.builder.concat(&self.children[start..]);
        self.children.truncate(start);
        self.check_size().map(|()| node)
    }

    pub(super) fn set_flags(&mut self, changes: &ast::Flags) {
        let flags = &mut self.flags;
        for (flag, value) in [
            (Flag::CaseInsensitive, &mut flags.case_insensitive),
            (Flag::MultiLine, &mut flags.multi_line),
            (Flag::DotMatchesNewLine, &mut flags.dot_matches_new_line),
            (Flag::CRLF, &mut flags.crlf),
            (Flag::SwapGreed, &mut flags.swap_greed),
            (Flag::IgnoreWhitespace, &mut flags.ignore_whitespace),
            (Flag::Unicode, &mut flags.unicode),
        ] {
            *value = changes.flag_state(flag).unwrap_or(*value);
        }
    }

    fn literal(&mut self, literal: &ast::Literal) -> Result<NodeId, Fault> {
        self.names_cr |= literal.c == '\r';
        let byte = literal.byte().filter(|byte| !byte.is_ascii() && !self.flags.unicode);
        let pair = core::mem::replace(&mut self.last_byte, byte).zip(byte);
        self.names_mark |=
            literal.c == MARK || pair.is_some_and(|pair| STARTS_OF_MARKS.contains(&pair));
        let Some(byte) = u8::try_from(literal.c).ok().filter(u8::is_ascii) else {
            return self.leaf(&Ast::literal(literal.clone()));
        };
        let folds = self.flags.case_insensitive && byte.is_ascii_alphabetic();
        let mode = usize::from(folds) + usize::from(folds && self.flags.unicode);
        if let Some(node) = self.ascii[mode][usize::from(byte)] {
            return Ok(node);
        }
        let node = match mode {
            0 => self.set(Set::Bytes(ByteSet::single(byte))),
            1 => self.set(Set::Bytes(case::folded_as_ascii(ByteSet::single(byte)))),
            _ => self.leaf(&Ast::literal(literal.clone()))?,
        };
        self.ascii[mode][usize::from(byte)] = Some(node);
        Ok(node)
    }

    fn leaf(&mut self, ast: &Ast) -> Result<NodeId, Fault> {
        let key = (self.flags, &self.pattern[ast.span().start.offset..ast.span().end.offset]);
        if let Some(&node) = self.leaves.get(&key) {
            return Ok(node);
        }
        let leaf = match ast {
            Ast::Literal(_) | Ast::Dot(_) => self.translate(ast)?,
            _ => self.class(ast, key.1)?,
        };
        let node = match leaf {
            Leaf::Set(set) => self.set(set),
            Leaf::Bytes(bytes) => {
                let sets = bytes.iter().map(|&byte| self.set(Set::Bytes(ByteSet::single(byte))));
                let sets: Vec<NodeId> = sets.collect();
                self.builder.concat(&sets)
            }
        };
        self.leaves.insert(key, node);
        self.check_size().map(|()| node)
    }

    /// Under `(?i)`, fails at `span` if the tables for case were left out, as a letter there would.
    pub(super) fn require_case_tables(&mut self, span: &ast::Span) -> Result<(), Fault> {
        let letter = ast::Literal { span: *span, kind: ast::LiteralKind::Verbatim, c: 'a' };
        self.translate(&Ast::literal(letter)).map(drop)
    }

    fn translate(&mut self, ast: &Ast) -> Result<Leaf, Fault> {
        let leaf =
            leaf::translate(self.pattern, ast, self.flags, self.syntax, &mut self.class_work);
        leaf.map_err(|failure| self.error_in_leaf(failure))
    }

    /// The meaning of a class that is spelled as `text`.
    fn class(&mut self, ast: &Ast, text: &str) -> Result<Leaf, Fault> {
        let flags = Flags {
            multi_line: false,
            dot_matches_new_line: false,
            swap_greed: false,
            ..self.flags
        };
        let spelling = Spelling { text, flags, dialect: self.syntax.dialect };
        if let Some((set, cost)) = large_classes::get(spelling) {
            // Whether a pattern is refused must not depend on what was compiled before it.
            self.class_work.charge(cost).map_err(|failure| self.error_in_leaf(failure))?;
            return Ok(Leaf::Set(set));
        }
        if self.flags.case_insensitive && !matches!(ast, Ast::ClassPerl(_)) {
            self.require_case_tables(ast.span())?;
        }
        let before = self.class_work.0;
        Ok(match self.translate(ast)? {
            Leaf::Set(set) => {
                Leaf::Set(large_classes::share(spelling, set, before - self.class_work.0))
            }
            bytes => bytes,
        })
    }

    pub(super) fn set(&mut self, set: Set) -> NodeId {
        let lines = self.syntax.lines;
        self.builder.set(&if lines.separate { set.without(lines.terminator) } else { set })
    }

    /// Stops a pattern whose tree alone is too large. The automaton's size is checked later.
    pub(super) fn check_size(&self) -> Result<(), Fault> {
        if self.builder.bytes() + size_of_val(&*self.children) > self.tree_limit() {
            return Err(Error::CompiledTooBig(self.syntax.size_limit).into());
        }
        Ok(())
    }

    pub(super) fn tree_limit(&self) -> usize {
        tree_limit(self.syntax.size_limit, self.builder.expr.text_len)
    }
}

const MARK: char = '\u{FEFF}';
/// Its first two bytes in UTF-8 and in each order of UTF-16.
const STARTS_OF_MARKS: [(u8, u8); 3] = [(0xEF, 0xBB), (0xFF, 0xFE), (0xFE, 0xFF)];

/// Whether a class lists `c` by itself, at its top level.
fn lists(set: &ast::ClassSet, c: char) -> bool {
    let is_it = |item: &_| matches!(item, ast::ClassSetItem::Literal(literal) if literal.c == c);
    match set {
        ast::ClassSet::Item(ast::ClassSetItem::Union(union)) => union.items.iter().any(is_it),
        ast::ClassSet::Item(item) => is_it(item),
        ast::ClassSet::BinaryOp(_) => false,
    }
}

/// The fewest and the most rounds.
pub(super) fn counts(repetition: &ast::Repetition) -> (u32, u32) {
    match repetition.op.kind {
        RepetitionKind::ZeroOrOne => (0, 1),
        RepetitionKind::ZeroOrMore => (0, UNBOUNDED),
        RepetitionKind::OneOrMore => (1, UNBOUNDED),
        RepetitionKind::Range(RepetitionRange::AtLeast(min)) => (min, UNBOUNDED),
        RepetitionKind::Range(RepetitionRange::Exactly(count)) => (count, count),
        RepetitionKind::Range(RepetitionRange::Bounded(min, max)) => (min, max),
    }
}
