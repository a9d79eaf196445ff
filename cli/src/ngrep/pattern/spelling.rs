//! What a pattern spells out: its letters, its line ends, and the mistakes that people make.

use nregex::Dialect;
use regex_syntax::ast::{self, Ast, ClassSetItem};
use regex_syntax::hir::{self, Class, Hir, HirKind, Look};

use crate::options::{Matching, Syntax};

/// What a pattern has written out, as opposed to named: the `S` of `\S` does not count.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Literals {
    None,
    NoCapital,
    Capital,
}

impl Literals {
    pub fn of(pattern: &str, dialect: Dialect) -> Literals {
        if !pattern.contains(['\\', '[', '(', '{']) {
            return Literals::of_text(pattern.trim_matches(['.', '*', '+', '?', '^', '$', '|']));
        }
        if dialect == Dialect::Rust
            && let Ok(ast) = ast::parse::Parser::new().parse(pattern)
        {
            return ast::visit(&ast, Literals::None).unwrap_or(Literals::None);
        }
        let names = nregex::regex!(
            r"(?s)\\[pPxNouU]\{[^}]*\}|\\[pPc].|\\x[[:xdigit:]]{1,2}|\\.|\(\?P?[<']\w+|\(\?[\w^-]+"
        );
        names.split(pattern).map(Literals::of_text).fold(Literals::None, Literals::max)
    }

    fn of_text(text: &str) -> Literals {
        text.chars().map(Literals::of_char).fold(Literals::None, Literals::max)
    }

    fn of_char(c: char) -> Literals {
        if c.is_uppercase() { Literals::Capital } else { Literals::NoCapital }
    }

    fn add(&mut self, literal: &ast::Literal) {
        *self = Literals::of_char(literal.c).max(*self);
    }
}

impl ast::Visitor for Literals {
    type Output = Literals;
    type Err = ();

    fn finish(self) -> Result<Literals, ()> {
        Ok(self)
    }

    fn visit_pre(&mut self, ast: &Ast) -> Result<(), ()> {
        if let Ast::Literal(literal) = ast {
            self.add(literal);
        }
        Ok(())
    }

    fn visit_class_set_item_pre(&mut self, item: &ClassSetItem) -> Result<(), ()> {
        match item {
            ClassSetItem::Literal(literal) => self.add(literal),
            ClassSetItem::Range(range) => {
                [&range.start, &range.end].into_iter().for_each(|it| self.add(it))
            }
            _ => {}
        }
        Ok(())
    }
}

/// Whether a pattern has a place for `byte` and for nothing else.
pub fn names(pattern: &[u8], byte: u8, matching: &Matching) -> bool {
    let is_code = |pair: &[u8]| pair[0] == b'\\' && b"nxuU".contains(&pair[1]);
    let could = pattern.contains(&byte) || pattern.windows(2).any(is_code);
    let is_it =
        |kind: &HirKind| matches!(kind, HirKind::Literal(literal) if literal.0.contains(&byte));
    could && has_part(pattern, matching, is_it) == Some(true)
}

/// Whether a search across lines could find anything that one of each line would not.
pub fn could_cross_lines(pattern: &[u8], terminator: u8, matching: &Matching) -> bool {
    let is_it = |kind: &HirKind| match kind {
        HirKind::Literal(literal) => literal.0.contains(&terminator),
        HirKind::Class(Class::Unicode(class)) => {
            class.iter().any(|range| (range.start()..=range.end()).contains(&terminator.into()))
        }
        HirKind::Class(Class::Bytes(class)) => {
            class.iter().any(|range| (range.start()..=range.end()).contains(&terminator))
        }
        HirKind::Look(look) => matches!(look, Look::Start | Look::End),
        _ => false,
    };
    has_part(pattern, matching, is_it) != Some(false)
}

/// `None` if the pattern is not in the regex crate's syntax.
fn has_part(pattern: &[u8], matching: &Matching, is_it: impl Fn(&HirKind) -> bool) -> Option<bool> {
    struct Search<F>(F, bool);

    impl<F: Fn(&HirKind) -> bool> hir::Visitor for Search<F> {
        type Output = bool;
        type Err = ();

        fn finish(self) -> Result<bool, ()> {
            Ok(self.1)
        }

        fn visit_pre(&mut self, hir: &Hir) -> Result<(), ()> {
            self.1 |= self.0(hir.kind());
            Ok(())
        }
    }

    let mut parser = regex_syntax::ParserBuilder::new();
    parser.utf8(false).unicode(!matching.bytes).dot_matches_new_line(matching.dot_all);
    let hir = match matching.syntax {
        Syntax::Fixed => Hir::literal(pattern),
        Syntax::Native | Syntax::Rust | Syntax::Either => {
            parser.build().parse(std::str::from_utf8(pattern).ok()?).ok()?
        }
        Syntax::Perl | Syntax::Basic | Syntax::Extended => return None,
    };
    hir::visit(&hir, Search(is_it, false)).ok()
}

/// What the user may have meant, if the patterns found nothing and have a spelling from another
/// tool.
pub fn likely_mistake(matching: &Matching) -> Option<String> {
    let escapes = matching.patterns().flat_map(|mut rest| {
        std::iter::from_fn(move || {
            rest = &rest[memchr::memchr(b'\\', rest)? + 1..];
            rest.split_off_first().map(|&byte| char::from(byte))
        })
    });
    escapes.into_iter().find_map(|escaped| match (escaped, matching.syntax) {
        (_, Syntax::Fixed) => None,
        ('n', _) if !matching.multiline => {
            Some(r"no match; '\n' matches a line end only with --multiline".into())
        }
        ('|' | '(' | '{' | '+' | '?', Syntax::Native) => Some(format!(
            r"no match; '\{escaped}' is a plain '{escaped}' here, and an operator with -G, as in grep"
        )),
        _ => None,
    })
}
