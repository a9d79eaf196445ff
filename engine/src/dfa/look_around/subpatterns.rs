//! The subpatterns of a pattern's look-arounds: what can be told of them at compile time, and their
//! NFAs.

use alloc::sync::Arc;
use alloc::vec::Vec;

use super::ranges::Ranges;
use crate::alphabet::{Alphabet, Look, LookAroundId, LookSet, Side};
use crate::nfa::{AdjacentSymbols, Nfa, NfaKind};
use crate::platform::OnceLock;
use crate::sort;
use crate::syntax::{Expr, LookAround, Node, NodeId};

pub(crate) struct Subpatterns {
    pub(crate) expr: Expr,
    alphabet: Arc<Alphabet>,
    adjacent_symbols: Arc<[Option<AdjacentSymbols>]>,
    /// For each look-around, the NFAs that read its subpattern forwards and backwards.
    nfas: Vec<[OnceLock<Arc<Nfa>>; 2]>,
    pub(crate) ranges: Ranges,
}

impl Subpatterns {
    /// Turns each look-around that one symbol decides into an ordinary assertion on a tag, for as
    /// long as the alphabet has tags. Gives the subpatterns too, unless no search will have to read
    /// any.
    pub(crate) fn new(
        expr: &mut Expr,
        mut alphabet: Alphabet,
    ) -> (Arc<Alphabet>, Option<Subpatterns>) {
        let mut adjacent_symbols: Vec<Option<AdjacentSymbols>> = expr
            .look_arounds
            .iter()
            .map(|&assertion| adjacent(expr, &alphabet, assertion))
            .collect();
        let mut near = vec![None; adjacent_symbols.len()];
        for (index, (adjacent, assertion)) in
            adjacent_symbols.iter().zip(&expr.look_arounds).enumerate()
        {
            let &LookAround::Beside { subpattern, .. } = assertion else { continue };
            let adjacent =
                adjacent.as_ref().filter(|_| expr.sets_of_one_symbol(subpattern).is_some());
            near[index] =
                adjacent.and_then(|adjacent| alphabet.tag(adjacent.side, &adjacent.admits));
        }
        // Only look-behind gets a tag for its adjacent symbol. Forward scans do most of the work,
        // and they have the symbol ahead in hand.
        for adjacent in
            adjacent_symbols.iter_mut().flatten().filter(|adjacent| adjacent.side == Side::Behind)
        {
            adjacent.tag = alphabet.tag(adjacent.side, &adjacent.admits);
        }
        expr.replace_look_arounds(|look_around, negated| {
            Some(Look::Near { tag: near[look_around.index()]?, negated })
        });
        let alphabet = Arc::new(alphabet);
        let is_needed =
            near.contains(&None) || expr.hidden.iter().any(|hidden| hidden.subpattern().is_some());
        let subpatterns = is_needed.then(|| Subpatterns {
            expr: expr.clone(),
            alphabet: alphabet.clone(),
            nfas: adjacent_symbols.iter().map(|_| Default::default()).collect(),
            adjacent_symbols: adjacent_symbols.into(),
            ranges: Ranges::new(expr, |look_around| near[look_around].is_none()),
        });
        (alphabet, subpatterns)
    }

    /// An automaton for some of the expression's nodes, as its patterns.
    pub(crate) fn nfa_of(&self, patterns: &[NodeId], nfa_kind: NfaKind) -> Nfa {
        Nfa::of_nodes(&self.expr, patterns, &self.alphabet, nfa_kind, self.adjacent_symbols.clone())
    }

    /// The NFA that reads the `subpattern` of a `look_around` towards one `side`.
    pub(crate) fn reader(
        &self,
        look_around: LookAroundId,
        subpattern: NodeId,
        side: Side,
    ) -> Arc<Nfa> {
        let nfa_kind = if side == Side::Ahead { NfaKind::Unordered } else { NfaKind::Reverse };
        let nfa = &self.nfas[look_around.index()][side as usize];
        nfa.get_or_init(|| Arc::new(self.nfa_of(&[subpattern], nfa_kind))).clone()
    }

    pub(crate) fn heap_bytes(&self) -> usize {
        let nfas = self.nfas.iter().flatten().filter_map(OnceLock::get);
        let each = size_of::<Option<AdjacentSymbols>>() + self.alphabet.len();
        self.expr.heap_bytes()
            + size_of_val(&*self.nfas)
            + self.adjacent_symbols.len() * each
            + nfas.map(|nfa| nfa.heap_bytes()).sum::<usize>()
    }
}

fn adjacent(expr: &Expr, alphabet: &Alphabet, assertion: LookAround) -> Option<AdjacentSymbols> {
    let LookAround::Beside { side, subpattern } = assertion else { return None };
    let if_empty = needed_to_be_empty(expr, subpattern)?;
    let is_solid = |item: &NodeId| expr.facts(*item).min_len > 0;
    let nearest = leaves_within(expr, subpattern, |items| match side {
        Side::Ahead => &items[..items.iter().position(is_solid).map_or(items.len(), |at| at + 1)],
        Side::Behind => &items[items.iter().rposition(is_solid).unwrap_or(0)..],
    });
    let admits = |class| {
        let holds = |&leaf: &NodeId| matches!(expr.node(leaf), Node::Set(set) if alphabet.sets_of(class).contains(set));
        nearest.iter().any(holds)
    };
    Some(AdjacentSymbols {
        side,
        admits: alphabet.classes().map(admits).collect(),
        tag: None,
        if_empty,
    })
}

/// Some assertions, one of which every empty match of `subpattern` passes. `None` if it can be
/// empty without any.
fn needed_to_be_empty(expr: &Expr, subpattern: NodeId) -> Option<LookSet> {
    let (mut looks, mut pending) = (LookSet::NONE, vec![subpattern]);
    while let Some(id) = pending.pop() {
        match expr.node(id) {
            _ if expr.facts(id).min_len > 0 => {}
            Node::Set(_) | Node::Look(Look::Around { .. }) => return None,
            Node::Look(look) => looks = looks.with(look),
            Node::Group { child, .. } => pending.push(child),
            Node::Repeat(repeat) => pending.push((repeat.min > 0).then_some(repeat.child)?),
            Node::Alternate(list) => pending.extend(expr.list(list)),
            Node::Concat(list) => {
                pending.push(
                    *expr
                        .list(list)
                        .iter()
                        .find(|&&item| !matches!(expr.node(item), Node::Repeat(_)))?,
                );
            }
        }
    }
    Some(looks)
}

/// The distinct sets and assertions in `subpattern`. `enter` picks the items of a concatenation to
/// look into.
pub(super) fn leaves_within(
    expr: &Expr,
    subpattern: NodeId,
    enter: impl Fn(&[NodeId]) -> &[NodeId],
) -> Vec<NodeId> {
    let (mut leaves, mut pending) = (Vec::new(), vec![subpattern]);
    while let Some(id) = pending.pop() {
        match expr.node(id) {
            Node::Set(_) | Node::Look(_) => leaves.push(id),
            Node::Group { child, .. } => pending.push(child),
            Node::Repeat(repeat) => pending.push(repeat.child),
            Node::Concat(list) => pending.extend(enter(expr.list(list))),
            Node::Alternate(list) => pending.extend(expr.list(list)),
        }
    }
    sort::sort_by_key(&mut leaves, |leaf| leaf.index());
    leaves.dedup();
    leaves
}
