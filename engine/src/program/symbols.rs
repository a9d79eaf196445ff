//! Chooses what a pattern's automata read: characters, or else bytes.

use alloc::sync::Arc;

use crate::Error;
use crate::alphabet::{Alphabet, Boundary, Kind, Look, Partition, Set, Unit};
use crate::analysis::{MOST_WAYS, alphabet_of};
use crate::syntax::{Expr, Facts, Form, Node, NodeId, StartAnchor, Syntax, tree_limit};

/// With more classes than this, a DFA's rows are wider than with bytes, and lanes cannot read
/// characters beyond ASCII.
const FEW_CLASSES: usize = 246;
/// A DFA's table can have no more columns.
const MOST_CLASSES: usize = 16_000;
/// Past the few, the automata read bytes if that makes the NFA at most this many times as large. It
/// does for Chinese words, and does not for `\w`, which takes thousands of states.
const MOST_GROWTH: u32 = 4;

/// No version of Unicode has this many ranges of word characters.
const MOST_WORD_RANGES: usize = 1000;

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
    let may_read_chars = (has_chars || flags_read(&expr) & (Kind::WORD | Kind::INSIDE) != 0)
        && !needs_bytes(&expr, syntax);
    let of_chars =
        |limit| may_read_chars.then(|| alphabet_of(&expr, syntax.lines, Unit::Char, limit))?;
    if let Some(alphabet) = of_chars(FEW_CLASSES) {
        return Ok((expr, alphabet));
    }
    if has_chars {
        let spelled = expr.over_bytes(tree_limit(syntax.size_limit, expr.text_len));
        let spelled = spelled.filter(|it| it.fits(syntax, Form::SpelledInBytes));
        let is_small =
            spelled.as_ref().is_some_and(|it| it.states() / MOST_GROWTH <= expr.states());
        if !is_small && let Some(alphabet) = of_chars(most_classes(&expr, syntax)) {
            return Ok((expr, alphabet));
        }
        expr = Arc::new(spelled.ok_or_else(too_big)?);
    }
    if syntax.utf8 && splits_chars(&expr, syntax) {
        expr = at_char_starts(expr);
    }
    let alphabet = alphabet_of(&expr, syntax.lines, Unit::Byte, 256).ok_or_else(too_big)?;
    Ok((expr, alphabet))
}

/// The alphabet has a bit for each class and each set, and may take as much memory as the tree.
fn most_classes(expr: &Expr, syntax: &Syntax) -> usize {
    let bits = tree_limit(syntax.size_limit, expr.text_len).saturating_mul(8);
    (bits / expr.sets.len().max(1)).min(MOST_CLASSES)
}

/// Whether [`with_alphabet`] may have to spell characters out in bytes. If not, it cannot fail.
pub(super) fn may_spell_chars(expr: &Expr, syntax: &Syntax) -> bool {
    // Each end of a range adds at most one class, and each set at most doubles their number. The
    // assertions add a set of word characters, and the look-arounds some unions.
    let ranges_of = |set: &Set| if let Set::Chars(ranges) = set { ranges.len() } else { 0 };
    let by_ends = 2 * (expr.sets.iter().map(ranges_of).sum::<usize>() + MOST_WORD_RANGES);
    let wide_sets = expr.sets.iter().filter(|set| ranges_of(set) > 0).count() as u32;
    let classes = 128 + by_ends.min(2usize.saturating_pow(wide_sets + 1));
    let limit = most_classes(expr, syntax);
    let sets = expr.sets.len() + MOST_WAYS * expr.look_arounds.len();
    let may_be_too_many = classes > limit || sets > Partition::most_wide_sets(limit) / 2;
    has_chars(expr) && (may_be_too_many || needs_bytes(expr, syntax))
}

pub(super) fn has_chars(expr: &Expr) -> bool {
    expr.sets.iter().any(|set| matches!(set, Set::Chars(_)))
}

/// Where no match may start inside a character, only an empty one could: in bytes, or
/// where negative look-around finds nothing there to object to.
fn must_start_chars(expr: &Expr, syntax: &Syntax) -> bool {
    let starts_line = |pattern: &NodeId| {
        let first = expr.items(pattern).first().map(|&item| expr.node(item));
        matches!(first, Some(Node::Look(Look::TextStart | Look::LineStart)))
    };
    let could = expr.overall().traits.has_look_around || !syntax.utf8 && !syntax.lines.separate;
    syntax.minds_chars()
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
        || expr.overall().traits.has_look_around && !syntax.minds_chars()
        || has_raw_bytes(expr)
}

fn has_raw_bytes(expr: &Expr) -> bool {
    expr.sets.iter().any(|set| matches!(set, Set::Bytes(bytes) if !bytes.is_ascii()))
}

/// Whether it has look-around, but none that a match could need inside a character. Its automata can then
/// read characters.
pub(super) fn looks_around_whole_chars(expr: &Expr, syntax: &Syntax) -> bool {
    let Facts { min_len, start, traits, .. } = expr.overall();
    let starts_line = start != StartAnchor::None && syntax.lines.terminator.is_ascii();
    traits.has_look_around
        && (min_len > 0 || starts_line)
        && !traits.has_search_start
        && !traits.is_approximate
        && !has_raw_bytes(expr)
}

/// The flags of [`Kind`] that its assertions read.
fn flags_read(expr: &Expr) -> u8 {
    expr.looks().fold(0, |flags, look| flags | look.reads())
}
