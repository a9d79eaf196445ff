//! The meaning of a literal, a class or an assertion under the flags in force.
//!
//! regex-syntax's translator knows every named class and every literal, and words the errors.

use alloc::boxed::Box;
use alloc::string::ToString;

use regex_syntax::ast::{self, AssertionKind, Ast};
use regex_syntax::hir::translate::TranslatorBuilder;
use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, Hir, HirKind};

use super::case::set_of_class;
use super::class::{Evaluator, Failure, Work, in_brackets};
use super::{Flags, Syntax};
use crate::Error;
use crate::alphabet::{Boundary, ByteSet, Look, Set, word_chars};

pub(super) enum Leaf {
    Set(Set),
    /// A character spelled in a mode without Unicode, where it is just its bytes.
    Bytes(Box<[u8]>),
}

/// Under `(?i)`, a Unicode class needs the tables for case to be there.
pub(super) fn translate(
    pattern: &str,
    ast: &Ast,
    flags: Flags,
    syntax: &Syntax,
    work: &mut Work,
) -> Result<Leaf, Failure> {
    let run = |ast: &Ast, case_insensitive: bool| {
        let mut translator = TranslatorBuilder::new();
        translator.utf8(syntax.utf8).line_terminator(syntax.newline());
        translator.case_insensitive(case_insensitive).unicode(flags.unicode);
        translator.dot_matches_new_line(flags.dot_matches_new_line).crlf(flags.crlf);
        translator.build().translate(pattern, ast).map_err(Box::new)
    };
    let named = |ast: &Ast| match ast {
        Ast::ClassPerl(class) if flags.ascii_classes => {
            run(&in_ascii(class), false).map(as_unicode)
        }
        _ => run(ast, false).map(as_unicode),
    };
    let mut evaluator = Evaluator::new(syntax.dialect, flags, &named, work);
    match ast {
        _ if !flags.unicode => {}
        Ast::ClassBracketed(class) => {
            return Ok(Leaf::Set(set_of_class(&evaluator.bracketed(ast, class.negated)?)));
        }
        Ast::ClassPerl(_) if flags.ascii_classes => {
            return Ok(Leaf::Set(set_of_class(&named(ast)?)));
        }
        Ast::ClassUnicode(property) => {
            return Ok(Leaf::Set(set_of_class(&evaluator.property(property)?)));
        }
        _ => {}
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

/// The POSIX class that stands for `\d`, `\s` or `\w` in ASCII.
fn in_ascii(&ast::ClassPerl { span, ref kind, negated }: &ast::ClassPerl) -> Ast {
    let kind = match kind {
        ast::ClassPerlKind::Digit => ast::ClassAsciiKind::Digit,
        ast::ClassPerlKind::Space => ast::ClassAsciiKind::Space,
        ast::ClassPerlKind::Word => ast::ClassAsciiKind::Word,
    };
    in_brackets(&ast::ClassAscii { span, kind, negated })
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
    if !flags.unicode || flags.ascii_classes {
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
