//! What a pattern's assertions can tell about the symbols next to a position.
//!
//! Symbols that no assertion tells apart are of one kind. Besides the plain assertions, that
//! decides look-around at one character, and the look-ahead for a last newline that `$` is in the
//! other dialects.

use alloc::vec::Vec;

use super::{Error, Symbols};
use crate::alphabet::{Alphabet, ClassId, Kind, Look, SetId, Side, bits};
use crate::syntax::{Expr, LookAround, Node, NodeId};

/// Some kinds, as a bit for each place in [`Neighbours::kinds`].
pub(super) type Kinds = u64;

/// The place of the kind that is beyond the ends of the text.
pub(super) const EDGE: usize = 0;

/// A look-around that one symbol decides.
struct Near {
    side: Side,
    /// The symbol must be in one of these.
    sets: Vec<SetId>,
    /// It must also be the last of the text.
    is_last: bool,
}

struct KindOfSymbol {
    flags: Kind,
    /// Whether each look-around takes it.
    satisfies: Vec<bool>,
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
    look_arounds: Vec<Near>,
    kinds: Vec<KindOfSymbol>,
}

impl Neighbours {
    pub(super) fn new(expr: &Expr, alphabet: &Alphabet) -> Result<Neighbours, Error> {
        let look_arounds = expr.look_arounds.iter().map(|&assertion| near(expr, assertion));
        let look_arounds: Vec<Near> =
            look_arounds.collect::<Option<_>>().ok_or(Error::LookAround)?;
        let traits = |class: ClassId| {
            let takes =
                |near: &Near| near.sets.iter().any(|&set| alphabet.sets_of(class).contains(set));
            (alphabet.ahead(class), look_arounds.iter().map(takes).collect::<Vec<bool>>())
        };
        let mut kinds = vec![(traits(alphabet.edge()), Vec::new())];
        for (range, class) in alphabet.partition().intervals() {
            let own = traits(class);
            match kinds.iter().position(|known| known.0 == own) {
                Some(place) => kinds[place].1.push(range),
                None if kinds.len() + 1 < Kinds::BITS as usize => kinds.push((own, vec![range])),
                None => return Err(Error::LookAround),
            }
        }
        let kinds = kinds.into_iter().map(|((flags, satisfies), ranges)| KindOfSymbol {
            flags,
            satisfies,
            others: Symbols::of(ranges).complement(),
        });
        Ok(Neighbours { look_arounds, kinds: kinds.collect() })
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
    pub(super) fn after(&self, look: Look, behind: usize, ahead: Ahead) -> Result<Ahead, Error> {
        let behind = &self.kinds[behind];
        let holds = |next: &KindOfSymbol| match look {
            Look::Around { look_around, negated } => {
                let is_ahead = self.look_arounds[look_around.index()].side == Side::Ahead;
                (if is_ahead { next } else { behind }).satisfies[look_around.index()] != negated
            }
            _ => look.holds(behind.flags, next.flags),
        };
        let is_last = match look {
            Look::Around { look_around, negated }
                if self.look_arounds[look_around.index()].is_last =>
            {
                (!negated).then_some(true).ok_or(Error::LookAround)?
            }
            _ => ahead.is_last,
        };
        let allowed = bits(ahead.allowed).filter(|&kind| holds(&self.kinds[kind]));
        Ok(Ahead { allowed: allowed.map(|kind| 1 << kind).sum(), is_last })
    }
}

fn near(expr: &Expr, assertion: LookAround) -> Option<Near> {
    let LookAround::Beside { side, subpattern: body } = assertion else { return None };
    let ends_text = |id: NodeId| side == Side::Ahead && expr.node(id) == Node::Look(Look::TextEnd);
    let (symbol, is_last) = match *expr.items(&body) {
        [symbol, end] if ends_text(end) => (symbol, true),
        _ => (body, false),
    };
    Some(Near { side, sets: expr.sets_of_one_symbol(symbol)?, is_last })
}
