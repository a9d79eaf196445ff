//! Chooses what a pattern's automata read: characters, or else bytes.

use alloc::sync::Arc;
use alloc::vec::Vec;

use super::pattern::check_size;
use crate::Error;
use crate::alphabet::{Alphabet, Boundary, Kind, Look, Partition, Set, Unit};
use crate::analysis::alphabet_of;
use crate::syntax::{Dialect, Expr, Form, Node, NodeId, Syntax, tree_limit};

/// With more classes than this, rows are too wide, and the automata read bytes instead.
const MOST_CHAR_CLASSES: usize = 246;

/// The alphabet of the patterns, and the patterns in the form that goes with it.
pub(super) fn with_alphabet(
    mut expr: Arc<Expr>,
    syntax: &Syntax,
) -> Result<(Arc<Expr>, Alphabet), Error> {
    let too_big = || Error::CompiledTooBig(syntax.size_limit);
    let at_char_starts =
        |expr: Arc<Expr>| Arc::new(Arc::unwrap_or_clone(expr).starting_with(Look::CharStart));
    if must_start_chars(&expr, syntax) {
        expr = at_char_starts(expr);
    }
    let has_chars = has_chars(&expr);
    if (has_chars || flags_read(&expr) & (Kind::WORD | Kind::INSIDE) != 0)
        && !needs_bytes(&expr, syntax)
        && let Some(alphabet) = alphabet_of(&expr, syntax.lines, Unit::Char, MOST_CHAR_CLASSES)
    {
        return Ok((expr, alphabet));
    }
    if has_chars {
        let spelled = expr.over_bytes(tree_limit(syntax.size_limit, expr.text_len));
        expr = Arc::new(spelled.ok_or_else(too_big)?);
        check_size(&expr, syntax, Form::SpelledInBytes)?;
    }
    if syntax.utf8 && splits_chars(&expr, syntax) {
        expr = at_char_starts(expr);
    }
    let alphabet = alphabet_of(&expr, syntax.lines, Unit::Byte, 256).ok_or_else(too_big)?;
    Ok((expr, alphabet))
}

/// Whether [`with_alphabet`] may spell characters out in bytes. If not, it cannot fail.
pub(super) fn may_spell_chars(expr: &Expr, syntax: &Syntax) -> bool {
    has_chars(expr) && (needs_bytes(expr, syntax) || may_have_too_many_classes(expr))
}

pub(super) fn has_chars(expr: &Expr) -> bool {
    expr.sets.iter().any(|set| matches!(set, Set::Chars(_)))
}

/// Goes by a bound that is far quicker to work out than the classes.
fn may_have_too_many_classes(expr: &Expr) -> bool {
    // An assertion about words adds a few sets of its own.
    if expr.sets.len() > Partition::most_wide_sets(MOST_CHAR_CLASSES) / 2 {
        return true;
    }
    // Each ASCII character may be a class. Beyond ASCII, a set adds no more classes than it has
    // members there, and at most doubles their number. So does an assertion about words.
    let mut added = 128;
    let mut doubling: Vec<&[(u32, u32)]> = Vec::new();
    for set in &expr.sets {
        let Set::Chars(ranges) = set else { continue };
        let beyond_ascii = &ranges[ranges.partition_point(|range| range.1 < 0x80)..];
        let members = beyond_ascii
            .iter()
            .take(5)
            .map(|range| (range.1 - range.0.max(0x80)) as usize + 1)
            .sum();
        match members {
            ..=4 => added += members,
            _ if matches!(beyond_ascii, [(..=0x80, 0x10_FFFF)])
                || doubling.contains(&beyond_ascii) => {}
            _ => doubling.push(beyond_ascii),
        }
        if added + (2 << doubling.len()) > MOST_CHAR_CLASSES {
            return true;
        }
    }
    false
}

/// In the other dialects no match starts inside a character. Only an empty one could: in bytes, or
/// where negative look-around finds nothing there to object to.
fn must_start_chars(expr: &Expr, syntax: &Syntax) -> bool {
    let starts_line = |pattern: &NodeId| {
        let first = expr.items(pattern).first().map(|&item| expr.node(item));
        matches!(first, Some(Node::Look(Look::TextStart | Look::LineStart)))
    };
    let could = match !expr.overall().traits.has_look_around {
        true => !syntax.utf8 && !syntax.lines.separate && syntax.flags.unicode,
        false => syntax.utf8 || syntax.flags.unicode,
    };
    syntax.dialect != Dialect::Rust
        && could
        && expr.overall().min_len == 0
        && !expr.patterns.iter().all(starts_line)
}

/// Whether the pattern can tell a line terminator that is not ASCII from the other bytes of a
/// character.
fn has_odd_terminator(expr: &Expr, syntax: &Syntax) -> bool {
    !syntax.lines.terminator.is_ascii()
        && (flags_read(expr) & Kind::TERMINATOR != 0 || syntax.lines.separate)
}

/// Without assertions that can tell, a match inside a character would also be one before it.
fn splits_chars(expr: &Expr, syntax: &Syntax) -> bool {
    let inner = [Boundary::Neither, Boundary::StartHalf, Boundary::EndHalf].map(Look::Ascii);
    expr.overall().min_len == 0
        && (has_odd_terminator(expr, syntax) || expr.looks().any(|look| inner.contains(&look)))
}

fn needs_bytes(expr: &Expr, syntax: &Syntax) -> bool {
    has_odd_terminator(expr, syntax)
        || !syntax.utf8 && splits_chars(expr, syntax)
        || expr.overall().traits.has_look_around && !syntax.utf8 && !syntax.flags.unicode
        || expr.sets.iter().any(|set| matches!(set, Set::Bytes(bytes) if !bytes.is_ascii()))
}

/// The flags of [`Kind`] that its assertions read.
fn flags_read(expr: &Expr) -> u8 {
    expr.looks().fold(0, |flags, look| flags | look.reads())
}
