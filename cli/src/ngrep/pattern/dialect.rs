//! Chooses between the regex crate's syntax and PCRE2's, for patterns that may be in either.

use anyhow::{Result, bail};
use nregex::{Dialect, Error, Refusal};
use regex_syntax::ast::{self, AssertionKind, Ast, ClassSetBinaryOp, ClassSetItem};

use crate::options::Syntax;

/// How look-around, atomic groups, `\K` and `\G` begin.
const EXTENSIONS: [&str; 7] = ["(?=", "(?!", "(?<=", "(?<!", "(?>", r"\K", r"\G"];

/// Compiles `patterns` in the dialect that `syntax` asks for, or else in the other if that is safe.
/// `build` is also told whether to allow look-around. `refusal` tells why `Dialect::Pcre` refuses one pattern, if it does.
pub fn compile<'p, T>(
    syntax: Syntax,
    mut patterns: impl Iterator<Item = &'p [u8]> + Clone,
    build: impl Fn(Dialect, bool) -> Result<Result<T, Error>>,
    refusal: impl Fn(&[u8]) -> Option<Refusal>,
) -> Result<Result<T, Error>> {
    let first = if syntax == Syntax::Perl { Dialect::Pcre } else { Dialect::Rust };
    let error = match build(first, false)? {
        Err(error @ Error::Syntax(_)) => error,
        outcome => return Ok(outcome),
    };
    // In the regex crate's syntax, `(?R)` is a flag and a possessive repeat is a nested one.
    let would_be_misread = |pattern: &[u8]| {
        has_possessive(pattern) || refusal(pattern).is_some_and(|it| it != Refusal::Invalid)
    };
    match syntax {
        // What PCRE2 has no reading of, such as `(?-u:\xFF)`, has the regex crate's.
        Syntax::Perl if !patterns.any(would_be_misread) => {
            Ok(build(Dialect::Rust, false)?.map_err(|_| error))
        }
        Syntax::Either => build(Dialect::Pcre, true),
        Syntax::Native if has_extension(patterns.clone()) => {
            require_alike(patterns.clone(), |pattern, _| !has_possessive(pattern))?;
            match build(Dialect::Rust, true)? {
                Err(Error::Syntax(_)) => {
                    require_alike(patterns, |_, ast| ast::visit(ast, ReadsAlike).is_ok())?;
                    build(Dialect::Pcre, true)
                }
                outcome => Ok(outcome),
            }
        }
        _ => Ok(Err(error)),
    }
}

fn parse(pattern: &[u8]) -> Option<Ast> {
    ast::parse::Parser::new().parse(&String::from_utf8_lossy(pattern)).ok()
}

/// Whether the regex crate refuses some patterns, and each of those has an extension.
fn has_extension<'p>(patterns: impl Iterator<Item = &'p [u8]>) -> bool {
    let mut refused =
        patterns.filter(|it| parse(it).is_none()).map(String::from_utf8_lossy).peekable();
    refused.peek().is_some() && refused.all(|it| EXTENSIONS.iter().any(|head| it.contains(head)))
}

/// All the patterns are to be read in one new way. Fails if one that needs no extension would mind that.
fn require_alike<'p>(
    mut patterns: impl Iterator<Item = &'p [u8]>,
    is_alike: impl Fn(&[u8], &Ast) -> bool,
) -> Result<()> {
    if let Some(pattern) = patterns.find(|it| parse(it).is_some_and(|ast| !is_alike(it, &ast))) {
        let pattern = String::from_utf8_lossy(pattern);
        bail!("{pattern}: this means something else in the syntax that another pattern needs");
    }
    Ok(())
}

/// Fails at the first spelling that PCRE2 reads in another way.
struct ReadsAlike;

impl ast::Visitor for ReadsAlike {
    type Output = ();
    type Err = ();

    fn finish(self) -> Result<(), ()> {
        Ok(())
    }

    fn visit_pre(&mut self, ast: &Ast) -> Result<(), ()> {
        use AssertionKind::*;
        let is_alike = match ast {
            Ast::Assertion(assertion) => matches!(
                assertion.kind,
                StartLine | EndLine | StartText | EndText | WordBoundary | NotWordBoundary
            ),
            Ast::Repetition(outer) => !matches!(*outer.ast, Ast::Repetition(_)),
            Ast::Literal(literal) => literal.c != '\x0B',
            _ => true,
        };
        is_alike.then_some(()).ok_or(())
    }

    fn visit_class_set_item_pre(&mut self, item: &ClassSetItem) -> Result<(), ()> {
        if matches!(item, ClassSetItem::Bracketed(_)) { Err(()) } else { Ok(()) }
    }

    fn visit_class_set_binary_op_pre(&mut self, _: &ClassSetBinaryOp) -> Result<(), ()> {
        Err(())
    }
}

/// Whether PCRE2 would see a possessive repeat where the regex crate sees a repeat of a repeat.
fn has_possessive(pattern: &[u8]) -> bool {
    let signs = nregex::regex!(r"(?s)\\[pPxu]\{[^}]*\}|\\.|\[\^?\]?(?:\\.|[^\]])*\]|([*+?}]\+)");
    signs.captures_iter(&String::from_utf8_lossy(pattern)).any(|sign| sign.get(1).is_some())
}
