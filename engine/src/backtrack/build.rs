//! Makes a pattern's graph from its tree.
//!
//! This is Thompson's construction, from the end of the pattern to its start.

use alloc::boxed::Box;
use alloc::vec::Vec;

use hashbrown::HashMap;

use super::assertion::Assertion;
use super::class::{Class, ClassId};
use super::graph::{Graph, Greed, Layout, Node, NodeId};
use super::step::{Case, Choice, Nested, Save};
use crate::alphabet::{ByteSet, Look, Set, SetId, Side};
use crate::costs::{FREE_BACKTRACKER_NODES, MOST_BACKTRACKER_NODES};
use crate::program::Pattern;
use crate::syntax::{
    self, Checked, DEEPEST_RECURSION, Expr, Hidden, LookAround, Meaning, Passable, Repeat,
    UNBOUNDED, tree_limit,
};
use crate::vector::{Lane, Template};

impl Graph {
    /// `None` if the pattern is too large. Also if it is regular, and too deep or has a loop whose
    /// body can be empty. To check its rounds would take registers.
    pub(super) fn new(pattern: &Pattern) -> Option<Graph> {
        let (expr, roots, size) = (&*pattern.expr, pattern.roots(), pattern.size());
        let is_linear = pattern.is_linear();
        if expr.graph.is_some() || is_linear && size > 2 * MOST_BACKTRACKER_NODES {
            return None;
        }
        let nodes = Vec::with_capacity(size + 4);
        let graph = Graph {
            nodes,
            classes: Vec::with_capacity(4),
            start: NodeId(0),
            has_loops: false,
            unavoidable: Vec::with_capacity(size),
            layout: Layout::new(pattern),
        };
        // Counted repeats are written out. The lazy DFA would visit only the rounds that a text
        // has.
        let most_nodes = match is_linear {
            true => MOST_BACKTRACKER_NODES.min(FREE_BACKTRACKER_NODES + 4 * size),
            false => {
                tree_limit(pattern.config.syntax.size_limit, expr.text_len) / size_of::<Node>()
            }
        };
        let mut builder =
            Builder { expr, graph, class_sets: Vec::new(), most_nodes, extension: None };
        let context = Context {
            depth: 0,
            is_optional: roots.len() > 1,
            is_repeated: false,
            is_behind: false,
            saves: true,
        };
        let mut ways = Vec::with_capacity(roots.len());
        for (index, id) in (0..).zip(roots) {
            let accept = match is_linear {
                true => builder.add(Node::Accept { pattern: index })?,
                false => builder.begin_irregular(pattern, *id, index)?,
            };
            let items = match expr.items(id) {
                // Such a pattern is only tried at the start of the text.
                [first, rest @ ..]
                    if !context.is_optional
                        && expr.node(*first) == syntax::Node::Look(Look::TextStart) =>
                {
                    rest
                }
                all => all,
            };
            ways.push(builder.sequence(items, accept, context)?);
            builder.build_deferred()?;
        }
        builder.graph.start = builder.choice(&ways)?;
        Some(builder.graph)
    }
}

/// Where a part of the pattern stands.
#[derive(Clone, Copy)]
pub(super) struct Context {
    pub(super) depth: u32,
    /// A match need not pass it, or may have tried it once more in vain.
    pub(super) is_optional: bool,
    pub(super) is_repeated: bool,
    pub(super) is_behind: bool,
    /// Its groups count, as they do outside negative look-around, and wherever a reference could
    /// read them.
    pub(super) saves: bool,
}

pub(super) struct Builder<'e> {
    pub(super) expr: &'e Expr,
    pub(super) graph: Graph,
    /// The set of each class of the graph.
    class_sets: Vec<SetId>,
    most_nodes: usize,
    /// Present if the pattern is not regular.
    pub(super) extension: Option<Box<Extension<'e>>>,
}

/// What the builder knows of a pattern that is not regular.
pub(super) struct Extension<'e> {
    /// It goes by PCRE2's rules, as the default dialect does too, and not by Oniguruma's.
    pub(super) is_pcre: bool,
    /// How a reference compares under `(?i)`.
    pub(super) caseless: Case,
    pub(super) nullable: Passable<'e>,
    /// For each group, the references and tests that read it, in the order of the text.
    pub(super) readers: HashMap<u32, Vec<syntax::NodeId>>,
    /// The entry of each group that is called, once one call has been built.
    pub(super) subroutines: HashMap<syntax::NodeId, Option<NodeId>>,
    /// The first of the two registers of each group or loop that has any. Its copies share them.
    pub(super) registers: HashMap<syntax::NodeId, u16>,
    pub(super) deferred: Vec<Deferred>,
}

/// A part that is built later, so that the builder's recursion stays shallow.
pub(super) struct Deferred {
    /// It stands for the part's entry meanwhile.
    pub(super) placeholder: NodeId,
    pub(super) id: syntax::NodeId,
    pub(super) next: NodeId,
    pub(super) context: Context,
    pub(super) is_subroutine: bool,
}

impl Builder<'_> {
    pub(super) fn add(&mut self, node: Node) -> Option<NodeId> {
        let id = self.graph.nodes.len();
        self.graph.nodes.push(node);
        (id < self.most_nodes).then_some(NodeId(id as u32))
    }

    fn class(&mut self, set: SetId) -> ClassId {
        let place = self.class_sets.iter().position(|&known| known == set).unwrap_or_else(|| {
            self.class_sets.push(set);
            self.graph.classes.push(Class::new(self.expr.set(set)));
            self.class_sets.len() - 1
        });
        ClassId(place as u16)
    }

    fn sequence(
        &mut self,
        items: &[syntax::NodeId],
        next: NodeId,
        context: Context,
    ) -> Option<NodeId> {
        items.iter().try_rfold(next, |next, &item| self.node(item, next, context))
    }

    /// The entry of the part at `id`, which goes on to `next`.
    pub(super) fn node(
        &mut self,
        id: syntax::NodeId,
        next: NodeId,
        outer: Context,
    ) -> Option<NodeId> {
        let (expr, context) = (self.expr, Context { depth: outer.depth + 1, ..outer });
        if context.depth == DEEPEST_RECURSION {
            return self.defer(id, next, context);
        }
        let entry = match expr.node(id) {
            syntax::Node::Set(set) => self.symbols(set, 1, next)?,
            syntax::Node::Look(look) => self.look(look, next, context)?,
            syntax::Node::Group { .. } if self.extension.is_some() => {
                self.readable_group(id, next, context)?
            }
            syntax::Node::Group { index, child } => self.group(index, child, next, context)?,
            syntax::Node::Concat(list) => return self.sequence(expr.list(list), next, context),
            syntax::Node::Repeat(repeat) => self.repeat(id, repeat, next, context)?,
            syntax::Node::Alternate(list) => self.alternation(expr.list(list), next, context)?,
            syntax::Node::Construct { regular, .. } => {
                self.construct(expr.construct(id)?, regular, next, context)?
            }
        };
        if !context.is_optional
            && !context.is_behind
            && self.graph.unavoidable.last() != Some(&entry)
        {
            self.graph.unavoidable.push(entry);
        }
        Some(entry)
    }

    fn alternation(
        &mut self,
        branches: &[syntax::NodeId],
        next: NodeId,
        outer: Context,
    ) -> Option<NodeId> {
        let context = Context { is_optional: true, ..outer };
        let expr = self.expr;
        let is_test = |id: &syntax::NodeId| {
            let facts = expr.facts(*id);
            facts.max_len == 0
                && !facts.traits.has_groups
                && !facts.traits.has_keep
                && !facts.traits.is_approximate
        };
        let mut ways = Vec::with_capacity(branches.len());
        for run in branches.chunk_by(|a, b| is_test(a) && is_test(b)) {
            ways.push(match run {
                &[only] => self.node(only, next, context)?,
                tests => self.any_of(tests, next, context)?,
            });
        }
        self.choice(&ways)
    }

    /// Branches that only test the position. Once one holds, the others could only try the same again.
    fn any_of(
        &mut self,
        tests: &[syntax::NodeId],
        next: NodeId,
        context: Context,
    ) -> Option<NodeId> {
        let leave = self.add(Node::Leave)?;
        let ways: Vec<NodeId> =
            tests.iter().map(|&it| self.node(it, leave, context)).collect::<Option<_>>()?;
        let subpattern = self.choice(&ways)?;
        self.add(Node::Enter { nested: Nested::Ahead { negated: false }, subpattern, next })
    }

    /// More ways than one node can have become a tree of choices.
    pub(super) fn choice(&mut self, ways: &[NodeId]) -> Option<NodeId> {
        if let [only] = ways {
            return Some(*only);
        }
        let parts = ways.chunks(ways.len().div_ceil(Choice::MOST_WAYS).max(1));
        let ways = parts.map(|part| self.choice(part)).collect::<Option<_>>()?;
        self.add(Node::Choice(ways))
    }

    /// Just `count` members of `set`.
    fn symbols(&mut self, set: SetId, count: u32, mut next: NodeId) -> Option<NodeId> {
        if count == 0 {
            return Some(next);
        }
        let members = &self.expr.sets[set.0 as usize];
        // Most of a pattern is plain letters.
        if let (1, &Set::Bytes(bytes)) = (count, members)
            && let Some(lane) = Lane::of(bytes)
        {
            return self.add(Node::Symbol { lane, bytes, wide: None, next });
        }
        let mut buffer = [0; 4];
        let encoded = match members {
            Set::Chars(ranges) if ranges.len() == 1 && ranges[0].0 == ranges[0].1 => {
                char::from_u32(ranges[0].0)?.encode_utf8(&mut buffer).as_bytes()
            }
            _ => &[],
        };
        let bytes = members.single_bytes();
        let lane = Lane::of(bytes);
        if count as usize > Template::LANES || lane.is_none() && encoded.is_empty() {
            let class = self.class(set);
            return self.add(Node::Run {
                class,
                min: count,
                max: count,
                greed: Greed::Possessive,
                next,
            });
        }
        let wide = (lane.is_some() && matches!(members, Set::Chars(_))).then(|| self.class(set));
        for _ in 0..count {
            if let Some(lane) = lane {
                next = self.add(Node::Symbol { lane, bytes, wide, next })?;
            }
            for bytes in encoded.iter().rev().map(|&byte| ByteSet::single(byte)) {
                next =
                    self.add(Node::Symbol { lane: Lane::of(bytes)?, bytes, wide: None, next })?;
            }
        }
        Some(next)
    }

    fn run(
        &mut self,
        set: SetId,
        Repeat { min, max, .. }: Repeat,
        greed: Greed,
        next: NodeId,
    ) -> Option<NodeId> {
        if min == max {
            return self.symbols(set, min, next);
        }
        // One optional symbol is a choice, which can merge with the choices and the symbols around
        // it.
        if max - min == 1 && greed != Greed::Possessive {
            let taken = self.symbols(set, 1, next)?;
            let optional = self.add(Node::Choice(if greed == Greed::Lazy {
                vec![next, taken]
            } else {
                vec![taken, next]
            }))?;
            return self.symbols(set, min, optional);
        }
        let class = self.class(set);
        if greed != Greed::Lazy {
            return self.add(Node::Run { class, min, max, greed, next });
        }
        let max = if max == UNBOUNDED { max } else { max - min };
        let optional = self.add(Node::Run { class, min: 0, max, greed, next })?;
        self.symbols(set, min, optional)
    }

    fn repeat(
        &mut self,
        id: syntax::NodeId,
        repeat: Repeat,
        exit: NodeId,
        outer: Context,
    ) -> Option<NodeId> {
        let Repeat { child, min, max, greedy, checked } = repeat;
        if let syntax::Node::Set(set) = self.expr.node(child) {
            return self.run(set, repeat, if greedy { Greed::Greedy } else { Greed::Lazy }, exit);
        }
        let choose = |again: NodeId| {
            Node::Choice(if greedy { vec![again, exit] } else { vec![exit, again] })
        };
        let context = Context { is_repeated: outer.is_repeated || max > 1, ..outer };
        let optional = Context { is_optional: true, ..context };
        let (mut entry, mut required) = (exit, min);
        if max == UNBOUNDED {
            let fork = self.add(Node::Leave)?;
            let subpattern = match self.expr.facts(child).min_len {
                0 => self.checked_round(id, child, fork, exit, optional)?,
                _ => self.node(child, fork, optional)?,
            };
            self.graph.nodes[fork.index()] = choose(subpattern);
            self.graph.has_loops = true;
            (entry, required) = match min == 0 || checked == Checked::Optional {
                true => (fork, min),
                false => (subpattern, min - 1),
            };
        } else {
            for number in (min..max).rev() {
                let subpattern = match repeat.checks(number) {
                    true => self.checked_round(id, child, entry, exit, optional)?,
                    false => self.node(child, entry, optional)?,
                };
                entry = self.add(choose(subpattern))?;
            }
        }
        // A match may leave the repeat before any round that follows a checked one.
        let context = if checked == Checked::All { optional } else { context };
        for number in (0..required).rev() {
            let next = entry;
            entry = match repeat.checks(number) {
                true => self.checked_round(id, child, next, exit, optional)?,
                false => self.node(child, next, context)?,
            };
            // A child with no nodes would never meet the limit on them.
            if entry == next {
                break;
            }
        }
        Some(entry)
    }

    pub(super) fn group(
        &mut self,
        index: u32,
        child: syntax::NodeId,
        next: NodeId,
        context: Context,
    ) -> Option<NodeId> {
        let save = |builder: &mut Self, slot: u32, is_undone: bool, next: NodeId| {
            builder.add(Node::Save { save: Save::new(slot as u16, is_undone), next })
        };
        match self.expr.hidden_group(index) {
            Some(Hidden::Keep) => save(self, 0, context.is_optional, next),
            // Groups in look-around are saved as its subpattern runs.
            Some(Hidden::Groups { .. }) => Some(next),
            None if !context.saves => self.node(child, next, context),
            None => {
                let close = save(self, 2 * index + 1, context.is_optional, next)?;
                let subpattern = self.node(child, close, context)?;
                // A start counts only if its end is set. After a failed try, only an earlier round
                // can have set that.
                save(self, 2 * index, context.is_optional && context.is_repeated, subpattern)
            }
        }
    }

    pub(super) fn atomic(
        &mut self,
        subpattern: syntax::NodeId,
        next: NodeId,
        context: Context,
    ) -> Option<NodeId> {
        let expr = self.expr;
        if let syntax::Node::Repeat(repeat @ Repeat { greedy: true, .. }) = expr.node(subpattern)
            && let syntax::Node::Set(set) = expr.node(repeat.child)
        {
            return self.run(set, repeat, Greed::Possessive, next);
        }
        if expr
            .items(&subpattern)
            .iter()
            .all(|&item| matches!(expr.node(item), syntax::Node::Set(_)))
        {
            return self.node(subpattern, next, context);
        }
        self.nested(Nested::Atomic, subpattern, next, context)
    }

    pub(super) fn nested(
        &mut self,
        nested: Nested,
        subpattern: syntax::NodeId,
        next: NodeId,
        context: Context,
    ) -> Option<NodeId> {
        let leave = self.add(Node::Leave)?;
        let subpattern = self.node(subpattern, leave, context)?;
        self.add(Node::Enter { nested, subpattern, next })
    }

    fn look(&mut self, mut look: Look, next: NodeId, context: Context) -> Option<NodeId> {
        if let Some(set) = look.set_mut() {
            *set = SetId(self.class(*set).0.into());
        }
        let Look::Around { look_around, negated } = look else {
            return self.add(Node::Assert { assertion: Assertion::Look(look), next });
        };
        let LookAround { side, subpattern, meaning } = self.expr.look_arounds[look_around.index()];
        let assertion = match meaning {
            Meaning::Subpattern => {
                return self.look_around(side, negated, subpattern, next, context);
            }
            Meaning::LastLineEnd(newline) => Assertion::LastLineEnd { newline, negated },
            Meaning::SearchStart => Assertion::SearchStart { negated },
        };
        self.add(Node::Assert { assertion, next })
    }

    pub(super) fn look_around(
        &mut self,
        side: Side,
        negated: bool,
        subpattern: syntax::NodeId,
        next: NodeId,
        outer: Context,
    ) -> Option<NodeId> {
        let facts = self.expr.facts(subpattern);
        let nested = match side {
            Side::Ahead => Nested::Ahead { negated },
            Side::Behind => Nested::Behind {
                negated,
                min_len: facts.min_len,
                max_len: facts.max_len,
                tries_farthest_first: facts.traits.has_groups
                    && self.extension.as_ref().is_some_and(|it| it.is_pcre),
            },
        };
        let context = Context {
            is_optional: outer.is_optional || negated,
            is_behind: outer.is_behind || side == Side::Behind,
            saves: outer.saves && !negated || self.extension.is_some(),
            ..outer
        };
        self.nested(nested, subpattern, next, context)
    }
}
