//! The bodies of a pattern's look-arounds: what can be told of them beforehand, and their automata.

use alloc::sync::Arc;
use alloc::vec::Vec;

use super::asking::Gate;
use super::{Form, Nfa, Ranges};
use crate::alphabet::{Alphabet, Ask, Look, LookSet, Side};
use crate::platform::OnceLock;
use crate::sort;
use crate::syntax::{Expr, Node, NodeId, Question};

pub(crate) struct Bodies {
    pub(crate) expr: Expr,
    alphabet: Arc<Alphabet>,
    gates: Arc<[Option<Gate>]>,
    /// For each ask, the automata that read its body forwards and backwards.
    nfas: Vec<[OnceLock<Arc<Nfa>>; 2]>,
    pub(crate) ranges: Ranges,
}

impl Bodies {
    /// Makes an ordinary assertion of each ask that one symbol decides, as far as the alphabet has
    /// marks for them. Gives the bodies too, unless no search will have to read any.
    pub(crate) fn new(expr: &mut Expr, mut alphabet: Alphabet) -> (Arc<Alphabet>, Option<Bodies>) {
        let mut gates: Vec<Option<Gate>> =
            expr.questions.iter().map(|&question| gate(expr, &alphabet, question)).collect();
        let mut near = vec![None; gates.len()];
        for (index, (gate, question)) in gates.iter().zip(&expr.questions).enumerate() {
            let &Question::Around { body, .. } = question else { continue };
            let gate = gate.as_ref().filter(|_| expr.sets_of_one_symbol(body).is_some());
            near[index] = gate.and_then(|gate| alphabet.mark(gate.side, &gate.admits));
        }
        // Forward scans do most of the work, and they have passed only what is behind.
        for gate in gates.iter_mut().flatten().filter(|gate| gate.side == Side::Behind) {
            gate.mark = alphabet.mark(gate.side, &gate.admits);
        }
        expr.replace_asks(|ask, negated| Some(Look::Near { mark: near[ask.index()]?, negated }));
        let alphabet = Arc::new(alphabet);
        let is_needed =
            near.contains(&None) || expr.hidden.iter().any(|hidden| hidden.body().is_some());
        let bodies = is_needed.then(|| Bodies {
            expr: expr.clone(),
            alphabet: alphabet.clone(),
            nfas: gates.iter().map(|_| Default::default()).collect(),
            gates: gates.into(),
            ranges: Ranges::new(expr, |ask| near[ask].is_none()),
        });
        (alphabet, bodies)
    }

    /// An automaton for some of the expression's nodes, as its patterns.
    pub(crate) fn nfa_of(&self, patterns: &[NodeId], form: Form) -> Nfa {
        Nfa { gates: self.gates.clone(), ..Nfa::of(&self.expr, patterns, &self.alphabet, form) }
    }

    /// The automaton that reads the `body` of `ask` towards one `side`.
    pub(crate) fn reader(&self, ask: Ask, body: NodeId, side: Side) -> Arc<Nfa> {
        let form = if side == Side::Ahead { Form::Unordered } else { Form::Reverse };
        let nfa = &self.nfas[ask.index()][side as usize];
        nfa.get_or_init(|| Arc::new(self.nfa_of(&[body], form))).clone()
    }

    pub(crate) fn heap_bytes(&self) -> usize {
        let nfas = self.nfas.iter().flatten().filter_map(OnceLock::get);
        let each = size_of::<Option<Gate>>() + self.alphabet.len();
        self.expr.heap_bytes()
            + size_of_val(&*self.nfas)
            + self.gates.len() * each
            + nfas.map(|nfa| nfa.heap_bytes()).sum::<usize>()
    }
}

fn gate(expr: &Expr, alphabet: &Alphabet, question: Question) -> Option<Gate> {
    let Question::Around { side, body } = question else { return None };
    let if_empty = needed_to_be_empty(expr, body)?;
    let is_solid = |item: &NodeId| expr.facts(*item).min_len > 0;
    let nearest = leaves_within(expr, body, |items| match side {
        Side::Ahead => &items[..items.iter().position(is_solid).map_or(items.len(), |at| at + 1)],
        Side::Behind => &items[items.iter().rposition(is_solid).unwrap_or(0)..],
    });
    let admits = |class| {
        let holds = |&leaf: &NodeId| matches!(expr.node(leaf), Node::Set(set) if alphabet.sets_of(class).contains(set));
        nearest.iter().any(holds)
    };
    Some(Gate { side, admits: alphabet.classes().map(admits).collect(), mark: None, if_empty })
}

/// Assertions of which every empty match of `body` passes one, if there are such.
fn needed_to_be_empty(expr: &Expr, body: NodeId) -> Option<LookSet> {
    let (mut looks, mut pending) = (LookSet::NONE, vec![body]);
    while let Some(id) = pending.pop() {
        match expr.node(id) {
            _ if expr.facts(id).min_len > 0 => {}
            Node::Set(_) | Node::Look(Look::Ask { .. }) => return None,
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

/// The distinct sets and assertions in `body`. `enter` picks the items of a concatenation to look into.
pub(super) fn leaves_within(
    expr: &Expr,
    body: NodeId,
    enter: impl Fn(&[NodeId]) -> &[NodeId],
) -> Vec<NodeId> {
    let (mut leaves, mut pending) = (Vec::new(), vec![body]);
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
