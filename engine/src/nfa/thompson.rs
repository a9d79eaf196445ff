//! Thompson's construction. It goes from the end of the pattern to its start, so each node is built
//! knowing the state that follows it, and only loops need patching.
//!
//! Branches that begin alike share their beginning: `cat|car` becomes `ca(?:t|r)`. That turns a
//! list of words into a trie, and keeps the sets of threads small however many words there are.

use alloc::sync::Arc;
use alloc::vec::Vec;

use super::empty_rounds::CheckedRound;
use super::{Edge, Nfa, NfaKind, State, StateId};
use crate::alphabet::{Alphabet, ByteSet, Look, SetId, Side};
use crate::costs::LONG_RUN;
use crate::syntax::{
    Checked, DEEPEST_RECURSION, Expr, FIRST_HIDDEN, Graph, LookAround, Meaning, Node, NodeId,
    Repeat, Shape, UNBOUNDED,
};

const DEAD_END: State = State::Switch { first: 0, len: 0 };

/// A beginning ends with a part that has more states than this.
const LARGE_PART: u32 = 2000;
const MOST_BEGINNINGS_STATES: usize = 1 << 17;

/// Whether the node at `id` may be one symbol of most of ASCII, within some `levels` of the tree.
fn takes_nearly_anything(expr: &Expr, id: NodeId, levels: u32) -> bool {
    match expr.shape(id) {
        Shape::Set(set) => (expr.set(set).single_bytes() & ByteSet::ASCII).len() > 80,
        Shape::Concat(parts) | Shape::Alternate(parts) if levels > 0 => {
            parts.iter().any(|&part| takes_nearly_anything(expr, part, levels - 1))
        }
        _ => false,
    }
}

impl Nfa {
    /// The NFA whose `patterns` are some nodes of `expr`.
    pub(crate) fn new(
        expr: &Expr,
        patterns: &[NodeId],
        alphabet: &Arc<Alphabet>,
        kind: NfaKind,
    ) -> Nfa {
        let facts = || patterns.iter().map(|&id| expr.facts(id));
        let bound =
            facts().fold(0, |sum: u32, facts| sum.saturating_add(facts.states).saturating_add(1));
        let mut builder = Thompson {
            expr,
            alphabet,
            kind,
            states: Vec::with_capacity(bound.min(1 << 16) as usize + 2),
            edges: Vec::new(),
            // Zeroed memory costs next to nothing, which counts for many small look-arounds.
            bundle_of: vec![0; expr.node_count()],
            footprints: vec![[0; 2]; expr.sets.len()],
            depth: 0,
            deferred: Vec::new(),
            checked_rounds: Vec::new(),
            accept: None,
        };
        let start = match &expr.graph {
            Some(graph) => builder.graph(graph),
            None => builder.patterns(patterns),
        };
        while let Some((place, id, next)) = builder.deferred.pop() {
            let entry = builder.node(id, next);
            builder.states[place.index()] = State::Fork { first: entry, second: entry };
        }
        let Thompson { mut states, mut edges, checked_rounds, .. } = builder;
        checked_rounds.iter().rev().for_each(|round| round.complete(&mut states));
        states.shrink_to_fit();
        edges.shrink_to_fit();
        let is_open = |state: &State| matches!(*state, State::Look { look, .. } if !alphabet.always_decides(look));
        let has_look_around = states.iter().any(is_open);
        Nfa { alphabet: alphabet.clone(), kind, states, edges, start, has_look_around }
    }
}

/// What is left to build of one branch, and the state after it.
#[derive(Clone, Copy)]
struct Branch<'e> {
    items: &'e [NodeId],
    next: StateId,
}

/// Branches that begin with the same item, and so share one edge of the trie. A branch with no
/// items is a bundle of its own.
struct Bundle {
    head: Option<NodeId>,
    /// Where its branches go in the sorted list.
    start: usize,
    len: usize,
}

/// The classes of a set, folded into 256 bits. Sets with no bit in common are disjoint.
type Footprint = [u128; 2];

struct Thompson<'e> {
    expr: &'e Expr,
    alphabet: &'e Alphabet,
    kind: NfaKind,
    states: Vec<State>,
    edges: Vec<Edge>,
    /// For each node, the bundle that it last headed. Stale entries are caught by the head.
    bundle_of: Vec<usize>,
    /// Of each set, or nothing until it is first needed.
    footprints: Vec<Footprint>,
    /// How many calls of `node` and `open` are under way.
    depth: u32,
    /// Nodes that lay too deep to build at once, each between a state that is to lead to it and its
    /// next.
    deferred: Vec<(StateId, NodeId, StateId)>,
    /// The rounds that are yet to be completed, each before those inside it.
    checked_rounds: Vec<CheckedRound>,
    /// With [`NfaKind::Beginnings`], the accepting state of the pattern in hand.
    accept: Option<StateId>,
}

impl<'e> Thompson<'e> {
    fn patterns(&mut self, patterns: &'e [NodeId]) -> StateId {
        let expr = self.expr;
        let shared =
            (self.kind == NfaKind::Reverse).then(|| self.add(State::Accept { pattern: 0 }));
        let mut branches = Vec::with_capacity(patterns.len());
        for (pattern, id) in (0..).zip(patterns) {
            let next = shared.unwrap_or_else(|| self.add(State::Accept { pattern }));
            if self.kind == NfaKind::Beginnings {
                self.accept = Some(next);
                branches.push(Branch { items: &[], next: self.node(*id, next) });
            } else {
                self.open(Branch { items: expr.items(id), next }, &mut branches);
            }
        }
        self.alternation(branches)
    }

    /// The entry of the node at `id`, if a beginning ends within it and so does not reach `next`.
    fn last_part(&mut self, id: NodeId, next: StateId, accept: StateId) -> Option<StateId> {
        match self.expr.node(id) {
            _ if self.depth > DEEPEST_RECURSION => Some(accept),
            Node::Look(Look::Around { look_around, negated: false }) => {
                let LookAround { side, subpattern, meaning } =
                    self.expr.look_arounds[look_around.index()];
                // In a counted repeat each copy would have the subpattern, which no limit has charged for.
                let has_room = self.states.len() < MOST_BEGINNINGS_STATES;
                (side == Side::Ahead && meaning == Meaning::Subpattern && has_room)
                    .then(|| self.node(subpattern, accept))
            }
            Node::Repeat(Repeat { child, min, max, .. })
                if max > LONG_RUN && takes_nearly_anything(self.expr, child, 3) =>
            {
                let first = self.node(child, accept);
                Some(if min == 0 { self.add(State::Fork { first, second: next }) } else { first })
            }
            _ => None,
        }
    }

    /// Builds an automaton of the toolkit. The first states stand for those of `graph`.
    fn graph(&mut self, graph: &Graph) -> StateId {
        let is_reverse = self.kind == NfaKind::Reverse;
        let (starts, ends) =
            if is_reverse { (&graph.ends, &graph.starts) } else { (&graph.starts, &graph.ends) };
        self.states.resize(graph.len, DEAD_END);
        let (accept, mut ways) =
            (self.add(State::Accept { pattern: 0 }), vec![Vec::new(); graph.len]);
        for &(from, label, to) in &graph.edges {
            let (from, to) = if is_reverse { (to, StateId(from)) } else { (from, StateId(to)) };
            ways[from as usize].push(match label.map(|id| (id, self.expr.node(id))) {
                Some((_, Node::Set(set))) => (Some(set), to),
                Some((id, _)) => (None, self.node(id, to)),
                None => (None, to),
            });
        }
        ends.iter().for_each(|&end| ways[end as usize].push((None, accept)));
        for (state, ways) in ways.iter().enumerate() {
            self.states[state] = self.choice(ways);
        }
        let start =
            self.choice(&starts.iter().map(|&start| (None, StateId(start))).collect::<Vec<_>>());
        self.add(start)
    }

    fn add(&mut self, state: State) -> StateId {
        self.states.push(state);
        StateId(self.states.len() as u32 - 1)
    }

    fn node(&mut self, id: NodeId, next: StateId) -> StateId {
        let expr = self.expr;
        self.depth += 1;
        if let Some(entry) = self.accept.and_then(|accept| self.last_part(id, next, accept)) {
            self.depth -= 1;
            return entry;
        }
        let entry = match expr.node(id) {
            Node::Set(set) => self.add(State::Step(Edge { set, next })),
            Node::Look(look) => self.add(State::Look { look, next }),
            _ if self.depth > DEEPEST_RECURSION => {
                let place = self.add(DEAD_END);
                self.deferred.push((place, id, next));
                place
            }
            Node::Group { index, child } if self.kind == NfaKind::Capturing => {
                let index =
                    index.checked_sub(FIRST_HIDDEN).map_or(index, |at| expr.visible_groups + at);
                let close = self.add(State::Save { slot: 2 * index + 1, next });
                let next = self.node(child, close);
                self.add(State::Save { slot: 2 * index, next })
            }
            Node::Group { child, .. } | Node::Construct { regular: child, .. } => {
                self.node(child, next)
            }
            Node::Repeat(repeat) => self.repeat(repeat, next),
            Node::Concat(list) => self.sequence(Branch { items: expr.list(list), next }),
            Node::Alternate(list) => {
                let mut branches = Vec::with_capacity(expr.list(list).len());
                for id in expr.list(list) {
                    self.open(Branch { items: expr.items(id), next }, &mut branches);
                }
                self.alternation(branches)
            }
        };
        self.depth -= 1;
        entry
    }

    fn sequence(&mut self, Branch { mut items, mut next }: Branch<'e>) -> StateId {
        if let Some(accept) = self.accept {
            let is_large = |&id: &NodeId| self.expr.facts(id).states > LARGE_PART;
            if let Some(place) = items.iter().position(is_large) {
                (items, next) = (&items[..=place], accept);
            }
        }
        match self.kind {
            NfaKind::Reverse => items.iter().fold(next, |next, &id| self.node(id, next)),
            _ => items.iter().rfold(next, |next, &id| self.node(id, next)),
        }
    }

    fn is_ordered(&self) -> bool {
        matches!(self.kind, NfaKind::Forward | NfaKind::Capturing)
    }

    fn repeat(&mut self, mut repeat: Repeat, exit: StateId) -> StateId {
        let changes_language =
            repeat.checked == Checked::All && repeat.min > 1 && self.accept.is_none();
        if !(self.expr.checks_in_nfa(repeat) && (self.is_ordered() || changes_language)) {
            repeat.checked = Checked::Never;
        } else if self.kind == NfaKind::Reverse {
            return self.checked_backwards(repeat, exit);
        }
        let Repeat { child, min, max, greedy, checked } = repeat;
        let choose = |again: StateId| match greedy {
            true => State::Fork { first: again, second: exit },
            false => State::Fork { first: exit, second: again },
        };
        let (mut entry, mut required) = (exit, min);
        if max == UNBOUNDED {
            let fork = self.add(DEAD_END);
            let body = self.round(repeat, min, fork, exit);
            self.states[fork.index()] = choose(body);
            (entry, required) = match min {
                _ if checked == Checked::Optional => (fork, min),
                // A body that can be empty needs a second fork before the loop. With only one, the
                // closure of an empty round would find that fork visited already, and so prefer a
                // longer round.
                0 if self.expr.facts(child).min_len == 0 => (self.add(choose(body)), 0),
                0 => (fork, 0),
                _ => (body, min - 1),
            };
        } else {
            for number in (min..max).rev() {
                let body = self.round(repeat, number, entry, exit);
                entry = self.add(choose(body));
            }
        }
        (0..required).rfold(entry, |next, number| self.round(repeat, number, next, exit))
    }

    /// The round with this `number`. It leads to `next`, or to `exit` if it is checked and empty.
    fn round(&mut self, repeat: Repeat, number: u32, next: StateId, exit: StateId) -> StateId {
        if !repeat.checks(number) {
            return self.node(repeat.child, next);
        }
        self.checked_round(repeat.child, next, exit)
    }

    /// A repeat that checks all its rounds, read from its end. Either its first `min - 1` rounds
    /// all consume, or an empty round ends it before that.
    fn checked_backwards(
        &mut self,
        Repeat { child, min, max, .. }: Repeat,
        exit: StateId,
    ) -> StateId {
        let dead_end = self.add(DEAD_END);
        let consuming = (1..min).fold(exit, |next, _| self.checked_round(child, next, dead_end));
        let later = if max == UNBOUNDED { max } else { max - (min - 1) };
        let first = self.repeat(Repeat::new(child, 1, later), consuming);
        let fewer = self.repeat(Repeat::new(child, 0, min - 2), exit);
        let second = self.checked_round(child, dead_end, fewer);
        self.add(State::Fork { first, second })
    }

    fn checked_round(&mut self, child: NodeId, next: StateId, exit: StateId) -> StateId {
        let (entry, place) = (self.add(DEAD_END), self.checked_rounds.len());
        self.checked_rounds.push(CheckedRound { entry, body: entry, next, exit });
        self.checked_rounds[place].body = self.node(child, next);
        entry
    }

    /// Adds `branch` to `branches`, looking into it if it is just a group or an alternation.
    fn open(&mut self, branch: Branch<'e>, branches: &mut Vec<Branch<'e>>) {
        let expr = self.expr;
        let mut inner = match branch.items {
            [only] => expr.node(*only),
            _ => return branches.push(branch),
        };
        while let Node::Group { child, .. } = inner
            && self.kind != NfaKind::Capturing
        {
            inner = expr.node(child);
        }
        match inner {
            Node::Concat(list) => branches.push(Branch { items: expr.list(list), ..branch }),
            Node::Alternate(list) if self.depth < DEEPEST_RECURSION => {
                self.depth += 1;
                for id in expr.list(list) {
                    self.open(Branch { items: expr.items(id), ..branch }, branches);
                }
                self.depth -= 1;
            }
            _ => branches.push(branch),
        }
    }

    /// The first item of `branch` in the order of reading, and the others.
    #[inline]
    fn split(&self, branch: &Branch<'e>) -> Option<(&'e NodeId, &'e [NodeId])> {
        if self.kind == NfaKind::Reverse {
            branch.items.split_last()
        } else {
            branch.items.split_first()
        }
    }

    /// Where groups save nothing, lets a branch that begins with one share what is inside it.
    fn enter_group(&mut self, branch: &mut Branch<'e>) {
        while self.kind != NfaKind::Capturing
            && let Some((&head, items)) = self.split(branch)
            && let Node::Group { child, .. } = self.expr.node(head)
            && let Node::Concat(list) = self.expr.node(child)
        {
            let next = self.sequence(Branch { items, ..*branch });
            *branch = Branch { items: self.expr.list(list), next };
        }
    }

    /// Builds a trie of `branches`, level by level, so that its depth costs no stack.
    fn alternation(&mut self, mut branches: Vec<Branch<'e>>) -> StateId {
        if let [only] = branches[..] {
            return self.sequence(only);
        }
        let root = self.add(DEAD_END);
        let mut pending = vec![(root, 0..branches.len())];
        let (mut bundles, mut sorted, mut ways) = (Vec::new(), Vec::new(), Vec::new());
        while let Some((state, range)) = pending.pop() {
            branches[range.clone()].iter_mut().for_each(|branch| self.enter_group(branch));
            self.bundle(&mut branches[range.clone()], &mut bundles, &mut sorted);
            for bundle in bundles.drain(..) {
                let start = range.start + bundle.start;
                let rest = if bundle.len == 1 {
                    self.sequence(branches[start])
                } else {
                    let rest = self.add(DEAD_END);
                    pending.push((rest, start..start + bundle.len));
                    rest
                };
                ways.push(match bundle.head.map(|head| (head, self.expr.node(head))) {
                    Some((_, Node::Set(set))) => (Some(set), rest),
                    Some((head, _)) => (None, self.node(head, rest)),
                    None => (None, rest),
                });
            }
            // A word that is listed again and again needs only one way out.
            ways.dedup();
            self.states[state.index()] = self.choice(&ways);
            ways.clear();
        }
        root
    }

    /// Sorts `branches` into bundles and takes the head off each. Where order matters, a branch
    /// joins an earlier bundle only past bundles that cannot match where it does.
    fn bundle(
        &mut self,
        branches: &mut [Branch<'e>],
        bundles: &mut Vec<Bundle>,
        sorted: &mut Vec<(usize, Branch<'e>)>,
    ) {
        let ordered = self.is_ordered();
        // Bundles from `open_from` on can be joined. `taken` holds the classes of their heads.
        let (mut open_from, mut taken) = (0, [0; 2]);
        for branch in branches.iter() {
            let split = self.split(branch);
            let (head, items) = split.map_or((None, branch.items), |(&id, rest)| (Some(id), rest));
            let node = head.map(|head| self.expr.node(head));
            let shares = !ordered || matches!(node, Some(Node::Set(_) | Node::Look(_)));
            let known = head.map(|head| self.bundle_of[head.index()]).filter(|&index| {
                shares && index >= open_from && bundles.get(index).is_some_and(|b| b.head == head)
            });
            let index = known.unwrap_or(bundles.len());
            if known.is_none() {
                if ordered {
                    let own = match node {
                        Some(Node::Set(set)) => self.footprint(set),
                        _ => [!0; 2],
                    };
                    if own[0] & taken[0] | own[1] & taken[1] != 0 {
                        (open_from, taken) = (index, [0; 2]);
                    }
                    taken = [taken[0] | own[0], taken[1] | own[1]];
                }
                if let Some(head) = head {
                    self.bundle_of[head.index()] = index;
                }
                bundles.push(Bundle { head, start: 0, len: 0 });
            }
            bundles[index].len += 1;
            sorted.push((index, Branch { items, ..*branch }));
        }
        let mut end = 0;
        for bundle in bundles.iter_mut() {
            end += bundle.len;
            bundle.start = end;
        }
        for (index, branch) in sorted.drain(..).rev() {
            bundles[index].start -= 1;
            branches[bundles[index].start] = branch;
        }
    }

    fn footprint(&mut self, set: SetId) -> Footprint {
        let alphabet = self.alphabet;
        let bits = &mut self.footprints[set.0 as usize];
        if *bits == [0; 2] {
            for class in alphabet.classes().filter(|&class| alphabet.sets_of(class).contains(set)) {
                bits[class.index() / 128 % 2] |= 1 << (class.index() % 128);
            }
        }
        *bits
    }

    /// A state that tries `ways` in order. A way with a set consumes it, and one without is free.
    fn choice(&mut self, ways: &[(Option<SetId>, StateId)]) -> State {
        let mut rest: Option<Result<StateId, State>> = None;
        for run in ways.chunk_by(|a, b| a.0.is_some() && b.0.is_some()).rev() {
            let way = match *run {
                [(None, state)] => Ok(state),
                [(Some(set), next)] => Err(State::Step(Edge { set, next })),
                _ => {
                    let first = self.edges.len() as u32;
                    let edges =
                        run.iter().filter_map(|&(set, next)| Some(Edge { set: set?, next }));
                    self.edges.extend(edges);
                    Err(State::Switch { first, len: run.len() as u32 })
                }
            };
            rest = Some(match rest {
                None => way,
                Some(later) => {
                    let [first, second] = [way, later].map(|w| w.unwrap_or_else(|s| self.add(s)));
                    Err(State::Fork { first, second })
                }
            });
        }
        match rest {
            Some(Ok(only)) => State::Fork { first: only, second: only },
            Some(Err(state)) => state,
            None => DEAD_END,
        }
    }
}
