//! Chooses between the regex crate's syntax and PCRE2's, for patterns that may be in either.

use anyhow::{Result, bail};
use nregex::{Dialect, Error, Refusal};
use regex_syntax::ast::{self, AssertionKind, Ast, ClassSetBinaryOp, ClassSetItem};

use crate::options::Syntax;

/// How look-around, atomic groups, `\K` and `\G` begin.
const EXTENSIONS: [&str; 7] = ["(?=", "(?!", "(?<=", "(?<!", "(?>", r"\K", r"\G"];

/// Compiles `patterns` in the dialect that `syntax` asks for, or else in the other if that is safe.
/// `refusal` tells why `Dialect::Pcre` refuses one pattern, if it does.
pub fn compile<'p, T>(
    syntax: Syntax,
    mut patterns: impl Iterator<Item = &'p [u8]>,
    build: impl Fn(Dialect) -> Result<Result<T, Error>>,
    refusal: impl Fn(&[u8]) -> Option<Refusal>,
) -> Result<Result<T, Error>> {
    let first = if syntax == Syntax::Perl { Dialect::Pcre } else { Dialect::Rust };
    let error = match build(first)? {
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
            Ok(build(Dialect::Rust)?.map_err(|_| error))
        }
        Syntax::Either => build(Dialect::Pcre),
        Syntax::Native if needs_pcre(patterns)? => build(Dialect::Pcre),
        _ => Ok(Err(error)),
    }
}

/// Whether some pattern has an extension. All are then read as PCRE2 would, so none may mind that.
fn needs_pcre<'p>(patterns: impl Iterator<Item = &'p [u8]>) -> Result<bool> {
    let (mut is_needed, mut changed) = (false, None);
    for pattern in patterns.map(String::from_utf8_lossy) {
        match ast::parse::Parser::new().parse(&pattern) {
            Ok(ast) if ast::visit(&ast, ReadsAlike).is_err() => changed = Some(pattern),
            Ok(_) => {}
            Err(_) if EXTENSIONS.iter().any(|head| pattern.contains(head)) => is_needed = true,
            Err(_) => return Ok(false),
        }
    }
    if let Some(pattern) = changed.filter(|_| is_needed) {
        bail!("{pattern}: this means something else with -P, which another pattern needs");
    }
    Ok(is_needed)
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
