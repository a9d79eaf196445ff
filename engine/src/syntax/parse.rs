//! From the text of patterns to an [`Expr`], in whichever reading their dialect needs.
//!
//! Time and memory are linear in the text, and the limits are checked before the work that they
//! bound.

use alloc::vec::Vec;

use super::dialect::{self, Reading, Respelled};
use super::parser::{Parser, is_word_list};
use super::{Dialect, Expr, Flags, Groups, Parts, Syntax};
use crate::error::{Fault, Refusal};

pub(crate) struct Parsed {
    pub(crate) expr: Expr,
    pub(crate) groups: Groups,
    /// Some pattern spells out a carriage return.
    pub(crate) names_cr: bool,
    /// Some pattern spells out a byte-order mark, as a character or in bytes.
    pub(crate) names_mark: bool,
    /// Some pattern has an atomic group or a possessive repeat.
    pub(crate) has_atomic: bool,
}

pub(crate) fn parse<'p>(
    patterns: impl Iterator<Item = &'p str> + Clone,
    syntax: &Syntax,
) -> Result<Parsed, Fault> {
    if syntax.is_plain() {
        return parse_all(patterns.map(|pattern| (pattern, None)), syntax);
    }
    // An atomic group that is too large for the automata is small for the backtracker.
    let is_beyond_automata = |outcome: &Result<Parsed, Fault>| {
        matches!(outcome, Err(Fault { refusal: Refusal::NeedsBacktracking | Refusal::TooBig, .. }))
    };
    let regular = parse_dialect(&mut patterns.clone(), syntax, &|_| Reading::Regular);
    if !(syntax.unbounded_backtracking && is_beyond_automata(&regular)) {
        return regular;
    }
    // Each pattern of a list is read as it would be alone.
    let is_alone = patterns.clone().nth(1).is_none();
    let reading_of = |pattern: &str| {
        let alone = || parse_dialect(&mut [pattern].into_iter(), syntax, &|_| Reading::Regular);
        if is_alone || is_beyond_automata(&alone()) { Reading::Irregular } else { Reading::Regular }
    };
    parse_dialect(&mut { patterns }, syntax, &reading_of)
}

fn parse_dialect<'p>(
    patterns: &mut dyn Iterator<Item = &'p str>,
    syntax: &Syntax,
    reading_of: &dyn Fn(&str) -> Reading,
) -> Result<Parsed, Fault> {
    let is_rust = syntax.dialect == Dialect::Rust;
    let respell = |pattern: &'p str| match is_word_list(pattern) && !syntax.flags.ignore_whitespace
    {
        true => Ok((pattern, None)),
        false => {
            let respelled = syntax.respell(pattern, reading_of(pattern))?;
            Ok((pattern, Some(respelled).filter(|it| !is_rust || !it.notes.is_empty())))
        }
    };
    let respelled: Vec<_> = patterns.map(respell).collect::<Result<_, Fault>>()?;
    let mut syntax = syntax.clone();
    if !is_rust {
        // A stand-in adds some levels of its own, and the respelling has dealt with these flags.
        syntax.nest_limit = syntax.nest_limit.saturating_add(8);
        syntax.flags = Flags { ignore_whitespace: false, ascii_classes: false, ..syntax.flags };
    }
    let patterns = respelled.iter().map(|(pattern, respelled)| (*pattern, respelled.as_ref()));
    let parsed = parse_all(patterns, &syntax)?;
    for (&root, (pattern, _)) in parsed.expr.patterns.iter().zip(&respelled) {
        if parsed.expr.facts(root).traits.is_approximate
            && Parts::new(&parsed.expr, root).has_endless_recursion(syntax.dialect)
        {
            let cause = "endless recursion is not supported";
            return Err(
                dialect::error(pattern, 0..pattern.len(), cause).because(Refusal::Unsupported)
            );
        }
    }
    Ok(parsed)
}

fn parse_all<'p>(
    patterns: impl Iterator<Item = (&'p str, Option<&'p Respelled>)>,
    syntax: &Syntax,
) -> Result<Parsed, Fault> {
    let mut parser = Parser::new(syntax);
    let mut groups = Groups::new(syntax.dialect == Dialect::Oniguruma);
    for (index, (pattern, respelled)) in patterns.enumerate() {
        parser.respelled = respelled.map(|respelled| (respelled, pattern));
        parser.builder.expr.text_len += pattern.len();
        let (root, taking_part) = parser.pattern(respelled.map_or(pattern, |it| &it.text))?;
        groups.add(index as u32, &parser.names, taking_part);
        parser.builder.expr.patterns.push(root);
    }
    let Parser { mut builder, names_cr, names_mark, has_atomic, .. } = parser;
    builder.expr.visible_groups = groups.names.len() as u32;
    Ok(Parsed { expr: builder.finish(), groups, names_cr, names_mark, has_atomic })
}
