//! What a pattern's assertions can tell about the symbols next to a position.
//!
//! Symbols that no assertion tells apart are of one kind. Besides the plain assertions, that
//! decides look-around at one character, and the look-ahead for a last newline that `$` is in the
//! other dialects.

use alloc::sync::Arc;
use alloc::vec::Vec;

use super::{Error, Symbols};
use crate::alphabet::{Alphabet, ClassId, Look, Side, bits};
use crate::syntax::{Expr, Meaning};

/// Some kinds, as a bit for each place in [`Neighbours::kinds`].
pub(super) type Kinds = u64;

/// The place of the kind that is beyond the ends of the text.
pub(super) const EDGE: usize = 0;

struct KindOfSymbol {
    /// One of its classes.
    class: ClassId,
    /// The characters that are not of this kind.
    others: Symbols,
}

/// What must lie ahead of a position.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Ahead {
    pub(super) allowed: Kinds,
    /// The text ends after the next symbol.
    pub(super) is_last: bool,
}

pub(super) struct Neighbours {
    alphabet: Arc<Alphabet>,
    kinds: Vec<KindOfSymbol>,
}

impl Neighbours {
    pub(super) fn new(expr: &Expr, alphabet: &Arc<Alphabet>) -> Result<Neighbours, Error> {
        if !expr.looks().all(|look| alphabet.always_decides(look) || is_last_line_end(expr, look)) {
            return Err(Error::LookAround);
        }
        let contexts =
            |class| [Side::Behind, Side::Ahead].map(|side| alphabet.context(side, class));
        let mut kinds = vec![(alphabet.edge(), Vec::new())];
        for (range, class) in alphabet.partition().intervals() {
            match kinds.iter().position(|known| contexts(known.0) == contexts(class)) {
                Some(place) => kinds[place].1.push(range),
                None if kinds.len() + 1 < Kinds::BITS as usize => kinds.push((class, vec![range])),
                None => return Err(Error::LookAround),
            }
        }
        let kinds = (kinds.into_iter()).map(|(class, ranges)| KindOfSymbol {
            class,
            others: Symbols::of(ranges).complement(),
        });
        Ok(Neighbours { alphabet: alphabet.clone(), kinds: kinds.collect() })
    }

    /// No demand at all.
    pub(super) fn anything(&self) -> Ahead {
        Ahead { allowed: (1 << self.kinds.len()) - 1, is_last: false }
    }

    /// The characters that are not of the `kind` at this place.
    pub(super) fn others(&self, kind: usize) -> &Symbols {
        &self.kinds[kind].others
    }

    /// What must lie `ahead` once `look` has held, after a symbol of the kind `behind`.
    pub(super) fn after(&self, expr: &Expr, look: Look, behind: usize, ahead: Ahead) -> Ahead {
        // The symbols decide all but `\Z` before a newline, which must then be the last one.
        let may_hold = |&next: &usize| {
            let between = self.alphabet.between(self.kinds[behind].class, self.kinds[next].class);
            between.decide(look) != Some(false)
        };
        let allowed = bits(ahead.allowed).filter(may_hold).map(|kind| 1 << kind).sum();
        Ahead { allowed, is_last: ahead.is_last || is_last_line_end(expr, look) }
    }
}

fn is_last_line_end(expr: &Expr, look: Look) -> bool {
    matches!(look, Look::Around { look_around, negated: false }
        if matches!(expr.look_arounds[look_around.index()].meaning, Meaning::LastLineEnd(_)))
}
