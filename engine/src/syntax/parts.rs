//! Questions about a pattern that is not regular, as it was written and not as the tree
//! approximates it.
//!
//! Calls make such a pattern a grammar, so these are the analyses of a parser generator: which
//! parts are nullable, which can finish at all, and whether any is left-recursive.

use alloc::vec::Vec;

use hashbrown::HashMap;

use super::{Construct, Dialect, Expr, Node, NodeId};
use crate::sort;

/// The nodes under some root that hold groups or irregular constructs, with those that its calls
/// lead to.
pub(crate) struct Parts<'e> {
    expr: &'e Expr,
    /// In the order in which they end in the pattern's text.
    ids: Vec<NodeId>,
}

/// For each of some [`Parts`], whether a path leads through it that passes only certain leaves.
pub(crate) struct Passable<'e> {
    expr: &'e Expr,
    parts: HashMap<NodeId, bool>,
    /// It is also asked about whole subtrees that are regular.
    is_leaf_passable: fn(&Expr, NodeId) -> bool,
}

impl Expr {
    /// The children of a node as it was written. That of a call is its target.
    pub(crate) fn written_children(&self, id: NodeId) -> impl Iterator<Item = NodeId> {
        let (only, list) = match self.node(id) {
            Node::Construct { place, .. } => {
                ({ self.constructs[place as usize] }.inner_mut().copied(), &[][..])
            }
            Node::Group { child, .. } => (Some(child), &[][..]),
            Node::Repeat(repeat) => (Some(repeat.child), &[][..]),
            Node::Concat(list) | Node::Alternate(list) => (None, self.list(list)),
            Node::Set(_) | Node::Look(_) => (None, &[][..]),
        };
        only.into_iter().chain(list.iter().copied())
    }
}

impl<'e> Parts<'e> {
    pub(crate) fn new(expr: &'e Expr, root: NodeId) -> Parts<'e> {
        Parts::within(expr, root, &|_| true)
    }

    /// The same, without what lies under a node for which `is_entered` does not hold.
    pub(crate) fn within(
        expr: &'e Expr,
        root: NodeId,
        is_entered: &dyn Fn(NodeId) -> bool,
    ) -> Parts<'e> {
        let (mut seen, mut pending): (HashMap<NodeId, ()>, _) = (HashMap::new(), vec![root]);
        while let Some(id) = pending.pop() {
            let traits = expr.facts(id).traits;
            let is_part = traits.is_approximate || traits.has_groups;
            if is_part && seen.insert(id, ()).is_none() && is_entered(id) {
                pending.extend(expr.written_children(id));
            }
        }
        let mut ids: Vec<NodeId> = seen.into_keys().collect();
        sort::sort_by_key(&mut ids, |id| id.0);
        Parts { expr, ids }
    }

    pub(crate) fn ids(&self) -> &[NodeId] {
        &self.ids
    }

    /// Which parts can match without consuming.
    pub(crate) fn nullable(&self) -> Passable<'e> {
        self.passable(|expr, leaf| expr.facts(leaf).min_len == 0)
    }

    /// Whether a subpattern can call itself without consuming or testing anything. In Oniguruma,
    /// one that cannot finish without calling itself counts too.
    pub(super) fn has_endless_recursion(&self, dialect: Dialect) -> bool {
        let is_call =
            |id: &&NodeId| matches!(self.expr.construct(**id), Some(Construct::Call { .. }));
        let calls: Vec<NodeId> = self.ids.iter().filter(is_call).copied().collect();
        if calls.is_empty() {
            return false;
        }
        let finishing = self.passable(|_, _| true);
        let never_finishes = calls.iter().any(|&call| !finishing.has(call));
        dialect == Dialect::Oniguruma && never_finishes || self.is_left_recursive(calls)
    }

    /// A depth-first search from the `calls` for a cycle, along the edges that are taken without
    /// consuming.
    fn is_left_recursive(&self, calls: Vec<NodeId>) -> bool {
        enum Visit {
            Enter(NodeId),
            Exit(NodeId),
        }
        // A reference or a test may stop the recursion as the search runs.
        let transparent = self.passable(|expr, leaf| {
            let may_stop = matches!(
                expr.construct(leaf),
                Some(Construct::Reference { .. } | Construct::Test { .. })
            );
            expr.facts(leaf).min_len == 0 && !may_stop
        });
        let mut is_on_path: HashMap<NodeId, bool> = HashMap::new();
        let mut pending: Vec<Visit> = calls.into_iter().map(Visit::Enter).collect();
        while let Some(visit) = pending.pop() {
            let id = match visit {
                Visit::Enter(id) => id,
                Visit::Exit(id) => {
                    is_on_path.insert(id, false);
                    continue;
                }
            };
            match is_on_path.get(&id) {
                Some(true) => return true,
                Some(false) => continue,
                None => is_on_path.insert(id, true),
            };
            pending.push(Visit::Exit(id));
            let is_sequence = matches!(self.expr.node(id), Node::Concat(_));
            for child in self.expr.written_children(id) {
                pending.push(Visit::Enter(child));
                if is_sequence && !transparent.has(child) {
                    break;
                }
            }
        }
        false
    }

    /// The least fixed point: no part is passable until its children show that it is.
    fn passable(&self, is_leaf_passable: fn(&Expr, NodeId) -> bool) -> Passable<'e> {
        let mut known = Passable { expr: self.expr, parts: HashMap::new(), is_leaf_passable };
        for &id in &self.ids {
            known.parts.insert(id, false);
        }
        // Children come before their parents, so only a call of a later group takes another pass.
        loop {
            let mut has_grown = false;
            for &id in &self.ids {
                if !known.has(id) && known.follows_from_children(id) {
                    known.parts.insert(id, true);
                    has_grown = true;
                }
            }
            if !has_grown {
                return known;
            }
        }
    }
}

impl Passable<'_> {
    pub(crate) fn has(&self, id: NodeId) -> bool {
        self.parts.get(&id).copied().unwrap_or_else(|| (self.is_leaf_passable)(self.expr, id))
    }

    fn follows_from_children(&self, id: NodeId) -> bool {
        let mut children = self.expr.written_children(id);
        match (self.expr.construct(id), self.expr.node(id)) {
            (Some(Construct::Call { .. } | Construct::Atomic(_)), _) => {
                children.all(|target| self.has(target))
            }
            (Some(_), _) => (self.is_leaf_passable)(self.expr, id),
            (None, Node::Repeat(repeat)) if repeat.min == 0 => true,
            (None, Node::Alternate(_)) => children.any(|branch| self.has(branch)),
            (None, _) => children.all(|child| self.has(child)),
        }
    }
}
