//! The syntax of other libraries, and fancy-regex's additions to `rust`'s, respelled so that regex-syntax can parse it.
//!
//! What regex-syntax has no spelling for is written as a plain group or repeat, with a [`Note`] at
//! its offset. Every part of the new text knows where it came from, so errors point at the user's
//! own.

mod classes;
mod conditions;
mod escapes;
mod groups;
mod references;
mod rust;
mod scanner;
mod tables;

use alloc::string::String;
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::fmt::Display;
use core::ops::Range;

use hashbrown::HashMap;
use regex_syntax::ast;

use super::{Referent, Test};
use crate::alphabet::Side;
use crate::error::{Error, Fault};

/// Whose syntax a pattern is written in. See
/// [`RegexBuilder::dialect`](crate::RegexBuilder::dialect).
///
/// ```
/// use nregex::{Dialect, RegexBuilder};
///
/// let price = RegexBuilder::new(r"(?<=\$)\d++(?!\.)").dialect(Dialect::Pcre).build()?;
/// assert_eq!(price.find("$4.50 or $12").unwrap().as_str(), "12");
/// # Ok::<(), nregex::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Dialect {
    /// The regex crate's, with its errors. It has look-around only with
    /// [`look_around`](crate::RegexBuilder::look_around).
    #[default]
    Rust,
    /// PCRE2's, in UTF mode with Unicode properties.
    Pcre,
    /// Oniguruma's default syntax, in which every plain group captures.
    Oniguruma,
}

/// What a group or a repeat of the new text stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Note {
    Around {
        side: Side,
        negated: bool,
    },
    Atomic,
    /// On the `+` that follows a repeat.
    Possessive,
    /// `\K`.
    Keep,
    /// `\G`.
    SearchStart,
    /// `\Z`, where this byte is the newline.
    LastLineEnd(u8),
    /// Anywhere but at the end of a text that is not empty.
    Unfinished,
    /// `\b` or `\B`, around the class of word characters.
    Boundary {
        negated: bool,
    },
    Irregular(IrregularNote),
}

/// The notes that only [`Reading::Irregular`] gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum IrregularNote {
    /// A capture group. Its number and its name need not be unique, as regex-syntax would demand.
    Group(u32),
    Reference(Referent),
    Call(u32),
    Test {
        test: Test,
        negated: bool,
    },
    /// Around the condition that opens the first branch of a conditional.
    Condition,
    /// It opens the second branch.
    Otherwise,
}

/// Whether a pattern is read for the automata, or for the unbounded backtracker.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Reading {
    Regular,
    Irregular,
}

/// The capture groups of a whole pattern. A reference or a call may come before its group.
#[derive(Default)]
pub(super) struct Survey {
    /// By number, from group 0 on.
    pub(super) names: Vec<Option<Arc<str>>>,
    /// The groups of each name, in the order of the text.
    numbers: HashMap<Arc<str>, Vec<u32>>,
    pub(super) has_branch_reset: bool,
}

/// A pattern in regex-syntax's spelling.
#[derive(Default)]
pub(super) struct Respelled {
    pub(super) text: String,
    pub(super) notes: HashMap<usize, Note>,
    /// Present just for [`Reading::Irregular`].
    pub(super) survey: Option<Survey>,
    /// Where each token starts, in the new text and in the user's.
    origins: Vec<(usize, usize)>,
}

impl Respelled {
    /// Whether all of `span` in the new text stands for one token of the user's.
    pub(super) fn is_one_token(&self, span: &ast::Span) -> bool {
        let next = self.origins.partition_point(|origin| origin.0 <= span.start.offset);
        self.origins.get(next).is_none_or(|origin| origin.0 >= span.end.offset)
    }

    /// An error about the tokens at `span` of the new text, shown in the `original`.
    pub(super) fn error(&self, original: &str, span: Range<usize>, cause: impl Display) -> Fault {
        error(original, self.origin_of(original, span), cause)
    }

    /// Where the tokens at `span` of the new text stand in the `original`.
    pub(super) fn origin_of(&self, original: &str, span: Range<usize>) -> Range<usize> {
        let first = self.origins.partition_point(|origin| origin.0 <= span.start).saturating_sub(1);
        let past = self.origins.partition_point(|origin| origin.0 < span.end).max(first + 1);
        let offset = |token: usize| self.origins.get(token).map_or(original.len(), |it| it.1);
        offset(first)..offset(past)
    }
}

/// A report that underlines `span` on its line of `pattern`.
pub(super) fn error(pattern: &str, span: Range<usize>, cause: impl Display) -> Fault {
    let start = pattern[..span.start].rfind('\n').map_or(0, |at| at + 1);
    let end = pattern[span.start..].find('\n').map_or(pattern.len(), |at| span.start + at);
    let indent = " ".repeat(pattern[start..span.start].chars().count());
    let marks = "^".repeat(pattern[span.start..span.end.min(end)].chars().count().max(1));
    let line = &pattern[start..end];
    Error::Syntax(format!("regex parse error:\n    {line}\n    {indent}{marks}\nerror: {cause}"))
        .into()
}
