//! How far from its position a look-around can read. A stream must know that, to tell when an
//! answer is final and how much old text to keep.
//!
//! A bounded subpattern has a greatest length. An unbounded one cannot read past a *fence*, a byte
//! that it cannot consume. For `(?=\w*;)` a space is a fence.

use alloc::vec::Vec;

use hashbrown::HashSet;

use crate::alphabet::{ByteSet, CONTEXT, Look, LookAroundId, Set, Side};
use crate::syntax::{Expr, LookAround, Node, NodeId, UNBOUNDED};

pub(crate) struct Ranges {
    /// For each look-around, how many bytes from its position on settle it, if that has a bound.
    ahead: Vec<Option<usize>>,
    /// The most that a bounded look-around reads on either side.
    pub(crate) margin: usize,
    /// The bytes that no subpattern can consume.
    pub(crate) fences: ByteSet,
    /// Those that no unbounded one can.
    pub(crate) unbounded_fences: ByteSet,
    /// Those that no unbounded look-behind can.
    pub(crate) behind_fences: ByteSet,
}

/// How much is known of a text that may go on.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Horizon {
    /// Past the last of the [`Ranges::fences`].
    pub(crate) fenced: usize,
    /// Past the last of the [`Ranges::unbounded_fences`] that has a margin after it.
    pub(crate) unbounded: usize,
    pub(crate) end: usize,
}

impl Ranges {
    pub(super) fn new(expr: &Expr) -> Ranges {
        // For each look-around that has a bound: how far it reads ahead, and how far either way.
        let mut bounds: Vec<Option<(usize, usize)>> = Vec::new();
        let [mut consumed, mut unbounded, mut behind] = [ByteSet::EMPTY; 3];
        for &LookAround { side, subpattern, .. } in &expr.look_arounds {
            let (bytes, inner) = survey(expr, subpattern, &bounds);
            let len = Some(expr.facts(subpattern).max_len).filter(|&len| len != UNBOUNDED);
            let bound = len.zip(inner).map(|(len, (ahead, around))| {
                let own_ahead = if side == Side::Ahead { len as usize } else { 0 };
                (ahead.saturating_add(own_ahead), around.saturating_add(len as usize))
            });
            consumed |= bytes;
            if bound.is_none() {
                unbounded |= bytes;
                behind |= if side == Side::Behind { bytes } else { ByteSet::EMPTY };
            }
            bounds.push(bound);
        }
        // An assertion at the far end of a subpattern reads one symbol more.
        let context = usize::from(expr.looks().any(|look| !matches!(look, Look::Around { .. })));
        let widest = bounds.iter().flatten().map(|bound| bound.1).max().unwrap_or(0);
        Ranges {
            ahead: bounds
                .iter()
                .map(|bound| bound.map(|it| it.0.saturating_add(context).max(1)))
                .collect(),
            margin: widest.saturating_add(CONTEXT),
            fences: !consumed,
            unbounded_fences: !unbounded,
            behind_fences: !behind,
        }
    }

    /// Whether no more text can change the answer to `look_around` at `at`.
    pub(crate) fn is_settled(
        &self,
        look_around: LookAroundId,
        at: usize,
        horizon: Horizon,
    ) -> bool {
        let by_its_range = match self.ahead[look_around.index()] {
            Some(len) => len <= horizon.end - at,
            None => at < horizon.unbounded,
        };
        by_its_range || at < horizon.fenced
    }
}

/// The bytes that `subpattern` can consume, and the greatest `bounds` of the look-arounds in it. If
/// it can consume any byte beyond ASCII, all of them count.
fn survey(
    expr: &Expr,
    subpattern: NodeId,
    bounds: &[Option<(usize, usize)>],
) -> (ByteSet, Option<(usize, usize)>) {
    let (mut bytes, mut inner) = (ByteSet::EMPTY, Some((0, 0)));
    let (mut seen, mut pending) = (HashSet::new(), vec![subpattern]);
    while let Some(id) = pending.pop() {
        match expr.node(id) {
            _ if !seen.insert(id) => {}
            Node::Construct { regular, .. } => pending.push(regular),
            Node::Set(set) => bytes |= bytes_of(&expr.sets[set.0 as usize]),
            Node::Look(Look::Around { look_around, .. }) => {
                inner = inner
                    .zip(bounds[look_around.index()])
                    .map(|(a, b)| (b.0.max(a.0), b.1.max(a.1)));
            }
            _ => pending.extend(expr.written_children(id)),
        }
    }
    (bytes, inner)
}

fn bytes_of(set: &Set) -> ByteSet {
    let is_ascii = matches!(set, Set::Bytes(bytes) if bytes.is_ascii());
    set.single_bytes() | if is_ascii { ByteSet::EMPTY } else { !ByteSet::ASCII }
}
