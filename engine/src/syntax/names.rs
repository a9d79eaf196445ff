//! Takes the names off the groups in the text of a pattern.

use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::ops::Range;

use regex_syntax::ast::{self, Ast, GroupKind};

use super::dialect::Reading;
use super::parser::ast_parser;
use super::{Dialect, Syntax};

/// `pattern` with a plain group for each named one. One that is not regular stays as it is, since it
/// may refer to its names.
pub(crate) fn without_group_names(pattern: &str, syntax: &Syntax) -> String {
    let mut text = pattern.to_string();
    for head in heads_of_named_groups(pattern, syntax).unwrap_or_default().into_iter().rev() {
        text.replace_range(head, "(");
    }
    text
}

/// Where each `(?<name>` stands, in order.
fn heads_of_named_groups(pattern: &str, syntax: &Syntax) -> Option<Vec<Range<usize>>> {
    let heads = |text: &str, ignores_whitespace: bool| {
        ast::visit(&ast_parser(syntax, ignores_whitespace).parse(text).ok()?, Heads(Vec::new()))
            .ok()
    };
    if syntax.is_plain() {
        return heads(pattern, syntax.flags.ignore_whitespace);
    }
    let respelled = syntax.respell(pattern, Reading::Regular).ok()?;
    let heads =
        heads(&respelled.text, syntax.dialect == Dialect::Rust && syntax.flags.ignore_whitespace)?;
    Some(heads.into_iter().map(|head| respelled.origin_of(pattern, head)).collect())
}

struct Heads(Vec<Range<usize>>);

impl ast::Visitor for Heads {
    type Output = Vec<Range<usize>>;
    type Err = ();

    fn finish(self) -> Result<Self::Output, ()> {
        Ok(self.0)
    }

    fn visit_pre(&mut self, ast: &Ast) -> Result<(), ()> {
        if let Ast::Group(group) = ast
            && let GroupKind::CaptureName { name, .. } = &group.kind
        {
            self.0.push(group.span.start.offset..name.span.end.offset + ">".len());
        }
        Ok(())
    }
}
