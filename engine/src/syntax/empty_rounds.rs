//! What a repeat does after a round that consumed nothing.
//!
//! PCRE2 and Oniguruma then leave the repeat, and keep the groups of that round. So `(a*)+` on `a`
//! ends with an empty group, and `(?:a*|b)+` never comes to the `b` of `ab`. They *check* only the
//! rounds that run in a loop, and not those that they write out one after another.
//!
//! Mostly a check changes only which match is preferred. The exception is [`Checked::All`].

use regex_syntax::ast::{self, Ast};

use super::dialect::{IrregularNote, Note};
use super::parser::{Parser, counts};
use super::{Checked, Dialect, Repeat, UNBOUNDED};
use crate::alphabet::Side;

/// Oniguruma writes a repeat out if that takes no more instructions than this.
const MOST_WRITTEN_OUT: u32 = 10;

/// What Oniguruma compiles a subpattern to.
#[derive(Clone, Copy)]
struct Code {
    instructions: u32,
    can_be_empty: bool,
}

impl Code {
    fn plus(self, more: u32) -> Code {
        Code { instructions: self.instructions.saturating_add(more), ..self }
    }

    /// Whether so many rounds of it are written out, or for a loop the required ones.
    fn is_written_out(self, (min, max): (u32, u32), greedy: bool) -> bool {
        match max {
            UNBOUNDED => min == 0 || self.instructions.saturating_mul(min) <= MOST_WRITTEN_OUT,
            0 | 1 => true,
            _ => greedy && self.plus(1).instructions.saturating_mul(max) <= MOST_WRITTEN_OUT,
        }
    }

    fn repeated(self, (min, max): (u32, u32), greedy: bool) -> Code {
        let checked = self.plus(if self.can_be_empty { 2 } else { 0 });
        let required = self.instructions.saturating_mul(min);
        let code = match (max, self.is_written_out((min, max), greedy)) {
            (UNBOUNDED, true) => checked.plus(2).plus(required),
            (_, true) => {
                let each = self.plus(if greedy { 1 } else { 2 }).instructions;
                Code { instructions: each.saturating_mul(max - min), ..self }.plus(required)
            }
            (_, false) => checked.plus(2),
        };
        Code { can_be_empty: self.can_be_empty || min == 0, ..code }
    }
}

impl Parser<'_, '_> {
    /// The checks of `repeat`, which was written with this `body`.
    pub(super) fn checks_of(&self, repeat: Repeat, body: &Ast) -> Checked {
        let Repeat { child, min, max, greedy, .. } = repeat;
        match self.syntax.dialect {
            _ if self.builder.expr.facts(child).min_len > 0 || max <= 1 => Checked::Never,
            Dialect::Rust => Checked::Never,
            Dialect::Pcre if max == UNBOUNDED => Checked::FromLastRequired,
            Dialect::Pcre => Checked::Never,
            Dialect::Oniguruma if self.code(body, 0).is_written_out((min, max), greedy) => {
                if max == UNBOUNDED { Checked::Optional } else { Checked::Never }
            }
            Dialect::Oniguruma => Checked::All,
        }
    }

    /// The code of `ast`, which lies `depth` levels down. It is exact only while it is short.
    fn code(&self, ast: &Ast, depth: u32) -> Code {
        let code = |instructions: u32, can_be_empty: bool| Code { instructions, can_be_empty };
        if depth > 2 * MOST_WRITTEN_OUT {
            return code(UNBOUNDED, true);
        }
        let inner = |ast: &Ast| self.code(ast, depth + 1);
        match ast {
            Ast::Empty(_) | Ast::Flags(_) => code(0, true),
            Ast::Assertion(_) => code(1, true),
            Ast::Concat(concat) => {
                // One instruction compares a run of characters that are equally wide.
                let runs = concat.asts.chunk_by(|first, second| {
                    matches!((first, second), (Ast::Literal(first), Ast::Literal(second))
                        if first.c.len_utf8() == second.c.len_utf8())
                });
                runs.map(|run| inner(&run[0])).fold(code(0, true), |all, next| Code {
                    can_be_empty: all.can_be_empty && next.can_be_empty,
                    ..all.plus(next.instructions)
                })
            }
            Ast::Alternation(alternation) => {
                let either = |all: Code, next: Code| Code {
                    can_be_empty: all.can_be_empty || next.can_be_empty,
                    ..all.plus(2).plus(next.instructions)
                };
                alternation.asts.iter().map(inner).reduce(either).unwrap_or(code(0, true))
            }
            Ast::Repetition(repetition) => match (counts(repetition), &*repetition.ast) {
                _ if self.note_at(&repetition.op.span).is_some() => inner(&repetition.ast).plus(2),
                ((min @ ..=1, UNBOUNDED), Ast::Dot(_)) if repetition.greedy => {
                    code(min + 1, min == 0)
                }
                (counts, body) => inner(body).repeated(counts, repetition.greedy),
            },
            Ast::Group(group) => self.code_of_group(group, inner(&group.ast)),
            _ => code(1, false),
        }
    }

    fn code_of_group(&self, group: &ast::Group, inside: Code) -> Code {
        let is_one_token = self.respelled.is_some_and(|it| it.0.is_one_token(&group.span));
        match self.note_at(&group.span) {
            Some(Note::Atomic | Note::Irregular(IrregularNote::Group(_))) => inside.plus(2),
            Some(Note::Around { side, negated }) => {
                let around = 2 + u32::from(side == Side::Behind) + 3 * u32::from(negated);
                Code { can_be_empty: true, ..inside.plus(around) }
            }
            Some(_) => Code { instructions: 1, can_be_empty: true },
            // It stands for a class or an anchor.
            None if is_one_token => Code { instructions: 1, ..inside },
            None => inside.plus(if group.is_capturing() { 2 } else { 0 }),
        }
    }
}
