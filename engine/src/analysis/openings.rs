//! How the subpattern of each look-around can begin, so that the automata can mostly decide it from
//! the two symbols at its position.
//!
//! `(?=,|$)` holds before a comma and at the end, and nowhere else. `(?!-->)` holds before anything
//! but `-`, and only there must the text be read on.

use alloc::vec::Vec;

use crate::alphabet::{Alphabet, Assertions, Lines, Look, Opening, Set, SetId, Side, Unit};
use crate::syntax::{DEEPEST_RECURSION, Expr, LookAround, Meaning, NodeId, Shape};

/// A step tests every way of a look-around, and each of its assertions. One that has more than this
/// is left undecided.
pub(crate) const MOST_WAYS: usize = 16;
const MOST_LOOKS: usize = 4;

/// A way for a node to begin: some assertions hold, and then a symbol is consumed.
#[derive(Clone)]
struct Way {
    looks: Vec<Look>,
    /// That symbol is in one of these. With none, the node matches without consuming.
    sets: Vec<SetId>,
    /// The node needs nothing more in order to match.
    is_sufficient: bool,
}

impl Way {
    const EMPTY: Way = Way { looks: Vec::new(), sets: Vec::new(), is_sufficient: true };
    /// It says nothing of where the node matches.
    const UNKNOWN: Way = Way { looks: Vec::new(), sets: Vec::new(), is_sufficient: false };
}

/// The alphabet for the sets and assertions of `expr`, unless it has more than `limit` classes.
pub(crate) fn alphabet_of(expr: &Expr, lines: Lines, unit: Unit, limit: usize) -> Option<Alphabet> {
    let mut sets = expr.sets.clone();
    let openings = expr.look_arounds.iter().map(|&it| openings(expr, it, &mut sets)).collect();
    Alphabet::new(&sets, Assertions { looks: expr.looks().collect(), openings }, lines, unit, limit)
}

/// The unions of sets that they need are added to `sets`.
fn openings(expr: &Expr, look_around: LookAround, sets: &mut Vec<Set>) -> Vec<Opening> {
    let LookAround { side, subpattern, meaning } = look_around;
    let known = (meaning != Meaning::SearchStart).then(|| ways(expr, subpattern, side, 0));
    let is_exact = !expr.facts(subpattern).traits.has_atomic;
    let opening = |Way { mut looks, sets: members, is_sufficient }: Way| {
        let set = match members[..] {
            [] => None,
            [only] => Some(only),
            _ => {
                let union = Set::union(&members.iter().map(|&it| expr.set(it)).collect::<Vec<_>>());
                sets.push(union.expect("the sets of one alphabet are of one unit"));
                Some(SetId(sets.len() as u32 - 1))
            }
        };
        looks.extend(set.map(|set| Look::Near { side, set, negated: false }));
        Opening { looks, is_sufficient: is_sufficient && is_exact }
    };
    known.flatten().unwrap_or(vec![Way::UNKNOWN]).into_iter().map(opening).collect()
}

/// Those of the node at `id`, which is read towards `side`. `None` if they are too many.
fn ways(expr: &Expr, id: NodeId, side: Side, depth: u32) -> Option<Vec<Way>> {
    let of_child = |child: NodeId| ways(expr, child, side, depth + 1);
    let mut all = Vec::new();
    match expr.shape(id) {
        _ if depth == DEEPEST_RECURSION => return None,
        Shape::Set(set) => all.push(Way { sets: vec![set], ..Way::EMPTY }),
        // Openings that named others at any depth could take exponential time to test.
        Shape::Look(_) if expr.facts(id).traits.look_around_depth > 1 => all.push(Way::UNKNOWN),
        Shape::Look(look) => all.push(Way { looks: vec![look], ..Way::EMPTY }),
        Shape::Repeat(repeat) => {
            all = of_child(repeat.child)?;
            all.iter_mut().for_each(|way| way.is_sufficient &= repeat.min <= 1);
            all.extend((repeat.min == 0).then_some(Way::EMPTY));
        }
        Shape::Alternate(branches) => {
            for &branch in branches {
                of_child(branch)?.into_iter().try_for_each(|way| add(&mut all, way))?;
            }
        }
        Shape::Concat(items) => {
            all.push(Way::EMPTY);
            for place in 0..items.len() {
                let (empty, consuming) = all.into_iter().partition(|way| way.sets.is_empty());
                all = consuming;
                all.iter_mut().for_each(|way| way.is_sufficient = false);
                if Vec::is_empty(&empty) {
                    break;
                }
                let item = items[if side == Side::Ahead { place } else { items.len() - 1 - place }];
                extend(&mut all, &empty, &of_child(item)?)?;
            }
        }
    }
    Some(all)
}

/// Adds each of the `empty` ways, followed by each of the `next`.
fn extend(all: &mut Vec<Way>, empty: &[Way], next: &[Way]) -> Option<()> {
    for (first, second) in empty.iter().flat_map(|first| next.iter().map(move |it| (first, it))) {
        let looks = [&first.looks[..], &second.looks].concat();
        let is_sufficient = first.is_sufficient && second.is_sufficient;
        add(all, Way { looks, sets: second.sets.clone(), is_sufficient })?;
    }
    Some(())
}

/// Ways that differ only in their sets become one.
fn add(all: &mut Vec<Way>, way: Way) -> Option<()> {
    let is_alike = |known: &&mut Way| {
        (&known.looks, known.sets.is_empty(), known.is_sufficient)
            == (&way.looks, way.sets.is_empty(), way.is_sufficient)
    };
    match all.iter_mut().find(is_alike) {
        Some(known) => known.sets.extend(way.sets),
        None if way.looks.len() > MOST_LOOKS => return None,
        None => all.push(way),
    }
    (all.len() <= MOST_WAYS).then_some(())
}
