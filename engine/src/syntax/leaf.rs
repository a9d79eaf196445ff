//! The meaning of a literal, a class or an assertion under the flags in force.
//!
//! regex-syntax's translator has the last word on every set, and words the errors.

use alloc::boxed::Box;
use alloc::string::ToString;
use alloc::vec::Vec;

use regex_syntax::ast::{self, AssertionKind, Ast, ClassSet, ClassSetItem};
use regex_syntax::hir::translate::TranslatorBuilder;
use regex_syntax::hir::{self, Class, ClassUnicode, ClassUnicodeRange, Hir, HirKind};

use super::{Dialect, Flags, Syntax};
use crate::Error;
use crate::alphabet::{Boundary, ByteSet, Look, Set, word_chars};

pub(super) enum Leaf {
    Set(Set),
    /// A character spelled in a mode without Unicode, where it is just its bytes.
    Bytes(Box<[u8]>),
}

pub(super) fn translate(
    pattern: &str,
    ast: &Ast,
    flags: Flags,
    syntax: &Syntax,
) -> Result<Leaf, Box<hir::Error>> {
    let run = |ast: &Ast, case_insensitive: bool| {
        let mut translator = TranslatorBuilder::new();
        translator.utf8(syntax.utf8).line_terminator(syntax.newline());
        translator.case_insensitive(case_insensitive).unicode(flags.unicode);
        translator.dot_matches_new_line(flags.dot_matches_new_line).crlf(flags.crlf);
        translator.build().translate(pattern, ast).map_err(Box::new)
    };
    if matches!(ast, Ast::ClassBracketed(_)) && flags.unicode && syntax.dialect != Dialect::Rust {
        if flags.case_insensitive {
            // This fails, in regex-syntax's words, if the tables for case were left out.
            run(
                &Ast::literal(ast::Literal {
                    span: *ast.span(),
                    kind: ast::LiteralKind::Verbatim,
                    c: 'a',
                }),
                true,
            )?;
        }
        let named = |ast: &Ast| run(ast, false).map(as_unicode);
        let members = super::class::members(ast, syntax.dialect, flags.case_insensitive, &named)?;
        return Ok(Leaf::Set(set_of_class(&members)));
    }
    if let Ast::ClassBracketed(class) = ast
        && flags.case_insensitive
        && flags.unicode
        && let Some((named, rest)) = split_off_perl_classes(class)
    {
        let mut union = as_unicode(run(&rest, true)?);
        for part in &named {
            union.union(&as_unicode(run(part, false)?));
        }
        if class.negated {
            union.negate();
        }
        return Ok(Leaf::Set(set_of_class(&union)));
    }
    Ok(match run(ast, flags.case_insensitive)?.into_kind() {
        HirKind::Class(Class::Unicode(class)) => Leaf::Set(set_of_class(&class)),
        HirKind::Class(Class::Bytes(class)) => {
            let ranges = class.iter().map(|range| ByteSet::range(range.start(), range.end()));
            Leaf::Set(Set::Bytes(ranges.fold(ByteSet::EMPTY, |all, range| all | range)))
        }
        HirKind::Literal(literal) => match single_char(&literal.0) {
            Some(c) => Leaf::Set(Set::of_chars(vec![(c.into(), c.into())].into())),
            None => Leaf::Bytes(literal.0),
        },
        _ => Leaf::Bytes(Box::default()),
    })
}

/// Folding the case of `\w` or `\D` takes milliseconds and changes nothing, but the translator does
/// it inside brackets. This gives a class's Perl classes on their own, and then the rest of it.
fn split_off_perl_classes(class: &ast::ClassBracketed) -> Option<(Vec<Ast>, Ast)> {
    let items = match &class.kind {
        ClassSet::Item(ClassSetItem::Union(union)) => &union.items[..],
        ClassSet::Item(item) => core::slice::from_ref(item),
        ClassSet::BinaryOp(_) => return None,
    };
    // Cloning a nested class would recurse as deep as it goes.
    if items.iter().any(|item| matches!(item, ClassSetItem::Bracketed(_))) {
        return None;
    }
    let (mut parts, mut items_left) = (Vec::new(), Vec::new());
    for item in items {
        match item {
            ClassSetItem::Perl(perl) => parts.push(Ast::class_perl(perl.clone())),
            other => items_left.push(other.clone()),
        }
    }
    if parts.is_empty() {
        return None;
    }
    let kind = ClassSet::union(ast::ClassSetUnion { span: class.span, items: items_left });
    let rest = ast::ClassBracketed { span: class.span, negated: false, kind };
    Some((parts, Ast::class_bracketed(rest)))
}

fn as_unicode(hir: Hir) -> ClassUnicode {
    match hir.into_kind() {
        HirKind::Class(Class::Unicode(class)) => class,
        HirKind::Literal(literal) => {
            ClassUnicode::new(single_char(&literal.0).map(|c| ClassUnicodeRange::new(c, c)))
        }
        _ => ClassUnicode::empty(),
    }
}

fn single_char(bytes: &[u8]) -> Option<char> {
    let mut chars = core::str::from_utf8(bytes).ok()?.chars();
    chars.next().filter(|_| chars.next().is_none())
}

fn set_of_class(class: &ClassUnicode) -> Set {
    Set::of_chars(class.iter().map(|range| (range.start().into(), range.end().into())).collect())
}

pub(super) fn look(kind: &AssertionKind, flags: Flags, syntax: &Syntax) -> Result<Look, Error> {
    use AssertionKind::*;
    let boundary = match kind {
        StartLine | StartText if syntax.lines.separate => return Ok(Look::LineStart),
        EndLine | EndText if syntax.lines.separate => return Ok(Look::LineEnd),
        StartLine if flags.multi_line && flags.crlf => return Ok(Look::CrlfLineStart),
        EndLine if flags.multi_line && flags.crlf => return Ok(Look::CrlfLineEnd),
        StartLine if flags.multi_line => return Ok(Look::LineStart),
        EndLine if flags.multi_line => return Ok(Look::LineEnd),
        StartLine | StartText => return Ok(Look::TextStart),
        EndLine | EndText => return Ok(Look::TextEnd),
        WordBoundary => Boundary::Either,
        NotWordBoundary => Boundary::Neither,
        WordBoundaryStart | WordBoundaryStartAngle => Boundary::Start,
        WordBoundaryEnd | WordBoundaryEndAngle => Boundary::End,
        WordBoundaryStartHalf => Boundary::StartHalf,
        WordBoundaryEndHalf => Boundary::EndHalf,
    };
    if !flags.unicode {
        return Ok(Look::Ascii(boundary));
    }
    require_word_chars()?;
    Ok(Look::Unicode(boundary))
}

pub(super) fn require_word_chars() -> Result<(), Error> {
    if word_chars().is_empty() {
        let cause = "a Unicode word boundary needs the cargo feature `unicode-perl`";
        return Err(Error::Syntax(cause.to_string()));
    }
    Ok(())
}
