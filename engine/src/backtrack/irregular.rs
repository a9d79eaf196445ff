//! Adds to the graph what a pattern that is not regular needs.
//!
//! - A called group gets a second copy, which ends with a return.
//! - A loop whose body can be empty notes where each round starts, and is left after a round that
//!   consumed nothing.
//! - A group that can be read while it is open keeps its start in a register until it closes.

use alloc::boxed::Box;
use alloc::vec::Vec;

use hashbrown::HashMap;

use super::assertion::Assertion;
use super::build::{Builder, Context, Deferred, Extension};
use super::graph::{Node, NodeId};
use super::step::{Case, Nested, Operation, Save};
use crate::alphabet::Side;
use crate::program::Pattern;
use crate::syntax::{self, Checked, Construct, Dialect, Expr, Parts, Referent, Test};

/// The group that the node at `id` reads, if it does.
fn referent_of(expr: &Expr, id: syntax::NodeId) -> Option<Referent> {
    match expr.construct(id)? {
        Construct::Reference { referent, .. } => Some(referent),
        Construct::Test { test: Test::IsSet(referent), .. } => Some(referent),
        _ => None,
    }
}

/// The innermost node that the text of `id` begins with.
fn first_construct(expr: &Expr, mut id: syntax::NodeId) -> syntax::NodeId {
    loop {
        id = match (expr.construct(id), expr.node(id)) {
            (Some(Construct::Around { subpattern, .. } | Construct::Atomic(subpattern)), _) => {
                subpattern
            }
            (Some(_), _) => return id,
            (None, syntax::Node::Group { child, .. }) => child,
            (None, syntax::Node::Repeat(repeat)) => repeat.child,
            (None, syntax::Node::Concat(list) | syntax::Node::Alternate(list)) => {
                let Some(&first) = expr.list(list).first() else { return id };
                first
            }
            (None, _) => return id,
        };
    }
}

impl<'e> Builder<'e> {
    /// Begins the pattern at `root`, which has this `index`. Gives the node that it ends with.
    pub(super) fn begin_irregular(
        &mut self,
        pattern: &Pattern,
        root: syntax::NodeId,
        index: u32,
    ) -> Option<NodeId> {
        let (expr, syntax) = (self.expr, &pattern.config.syntax);
        let parts = Parts::new(expr, root);
        let mut extension = Extension {
            is_pcre: syntax.dialect != Dialect::Oniguruma,
            caseless: match syntax.dialect {
                _ if !syntax.flags.unicode => Case::FoldedAsAscii,
                Dialect::Oniguruma => Case::FoldedInPlace,
                _ => Case::FoldedAsUnicode,
            },
            nullable: parts.nullable(),
            readers: HashMap::new(),
            subroutines: HashMap::new(),
            registers: HashMap::new(),
            deferred: Vec::new(),
        };
        for &id in parts.ids() {
            if let Some(Referent { group, level }) = referent_of(expr, id) {
                extension.readers.entry(group).or_default().push(id);
                self.graph.layout.reads_history |= level.is_some();
            } else if let Some(Construct::Call { target, .. }) = expr.construct(id) {
                extension.subroutines.insert(target, None);
            }
        }
        self.extension = Some(Box::new(extension));
        let operation = Operation::Finish { pattern: index };
        self.add(Node::Operate { operation, other: None, next: None })
    }

    /// The entry of a part that is built later. `None` for a regular pattern, which is left to the
    /// automata.
    pub(super) fn defer(
        &mut self,
        id: syntax::NodeId,
        next: NodeId,
        context: Context,
    ) -> Option<NodeId> {
        let placeholder = self.add(Node::Leave)?;
        let context = Context { depth: 0, is_optional: true, ..context };
        let deferred = Deferred { placeholder, id, next, context, is_subroutine: false };
        self.extension.as_mut()?.deferred.push(deferred);
        self.graph.has_loops = true;
        Some(placeholder)
    }

    pub(super) fn build_deferred(&mut self) -> Option<()> {
        while let Some(deferred) = self.extension.as_mut().and_then(|it| it.deferred.pop()) {
            let Deferred { placeholder, id, next, context, is_subroutine } = deferred;
            let entry = match self.expr.node(id) {
                // In PCRE2, a call does not set the group that it runs.
                syntax::Node::Group { child, .. } if is_subroutine => {
                    match self.extension.as_ref()?.is_pcre {
                        true => self.node(child, next, context)?,
                        false => self.group_in_place(id, next, context)?,
                    }
                }
                _ => self.node(id, next, context)?,
            };
            self.graph.nodes[placeholder.index()] = Node::Choice(vec![entry]);
        }
        Some(())
    }

    fn operation(&mut self, operation: Operation, next: NodeId) -> Option<NodeId> {
        self.add(Node::Operate { operation, other: None, next: Some(next) })
    }

    fn save(&mut self, slot: u16, next: NodeId) -> Option<NodeId> {
        self.add(Node::Save { save: Save::new(slot, true), next })
    }

    fn registers_of(&mut self, id: syntax::NodeId) -> Option<u16> {
        let slots = &mut self.graph.layout.slots;
        let first = *self.extension.as_mut()?.registers.entry(id).or_insert_with(|| {
            *slots += 2;
            (*slots - 2) as u16
        });
        (*slots <= Save::NONE.slot.into()).then_some(first)
    }

    /// A `construct`, which the automata have as this `approximation`.
    pub(super) fn construct(
        &mut self,
        construct: Construct,
        approximation: syntax::NodeId,
        next: NodeId,
        context: Context,
    ) -> Option<NodeId> {
        match construct {
            Construct::Reference { referent, is_caseless } => {
                let case = self.case(is_caseless)?;
                let other =
                    self.node(approximation, next, Context { is_optional: true, ..context })?;
                let operation = Operation::Reference { referent, case };
                self.add(Node::Operate { operation, other: Some(other), next: Some(next) })
            }
            Construct::Test { test, negated } => {
                self.operation(Operation::Test { test, negated }, next)
            }
            Construct::Call { group, target } => self.call(group, target, next),
            Construct::Around { side: Side::Behind, negated: false, subpattern } => {
                self.look_behind_by_branches(subpattern, next, context)
            }
            Construct::Around { side: Side::Ahead, negated: true, subpattern }
                if matches!(self.expr.construct(subpattern), Some(Construct::Reference { .. })) =>
            {
                self.no_reference(subpattern, next, context)
            }
            Construct::Around { side, negated, subpattern } => {
                self.look_around(side, negated, subpattern, next, context)
            }
            Construct::Atomic(subpattern) => self.atomic(subpattern, next, context),
            Construct::Mark => Some(next),
            Construct::Keep => self.save(0, next),
            Construct::SearchStart => self
                .add(Node::Assert { assertion: Assertion::SearchStart { negated: false }, next }),
        }
    }

    fn case(&self, is_caseless: bool) -> Option<Case> {
        Some(if is_caseless { self.extension.as_ref()?.caseless } else { Case::Sensitive })
    }

    /// Negative look-ahead for just the `reference`, as one operation.
    fn no_reference(
        &mut self,
        reference: syntax::NodeId,
        next: NodeId,
        context: Context,
    ) -> Option<NodeId> {
        let Construct::Reference { referent, is_caseless } = self.expr.construct(reference)? else {
            return None;
        };
        let leave = self.add(Node::Leave)?;
        let other = self.node(reference, leave, Context { is_optional: true, ..context })?;
        let operation = Operation::NoReference { referent, case: self.case(is_caseless)? };
        self.add(Node::Operate { operation, other: Some(other), next: Some(next) })
    }

    fn call(&mut self, group: u32, target: syntax::NodeId, next: NodeId) -> Option<NodeId> {
        let extension = self.extension.as_ref()?;
        let entry = match *extension.subroutines.get(&target)? {
            Some(entry) => entry,
            None => {
                let operation = Operation::Return { restores_groups: extension.is_pcre };
                let end = self.add(Node::Operate { operation, other: None, next: None })?;
                let anywhere = Context {
                    depth: 0,
                    is_optional: true,
                    is_repeated: true,
                    is_behind: false,
                    saves: true,
                };
                let entry = self.defer(target, end, anywhere)?;
                let extension = self.extension.as_mut()?;
                extension.deferred.last_mut()?.is_subroutine = group > 0;
                extension.subroutines.insert(target, Some(entry));
                entry
            }
        };
        let operation = Operation::Call { group };
        self.add(Node::Operate { operation, other: Some(entry), next: Some(next) })
    }

    /// PCRE2 tries the branches of a look-behind in their order, each at all its distances.
    /// Oniguruma does so only if each has one length, and otherwise tries them all at each distance.
    fn look_behind_by_branches(
        &mut self,
        subpattern: syntax::NodeId,
        next: NodeId,
        context: Context,
    ) -> Option<NodeId> {
        let expr = self.expr;
        let is_pcre = self.extension.as_ref()?.is_pcre;
        let is_fixed = |&branch: &syntax::NodeId| expr.fixed_chars(branch).is_some();
        let branches = match expr.node(subpattern) {
            syntax::Node::Alternate(list) if is_pcre || expr.list(list).iter().all(is_fixed) => {
                expr.list(list)
            }
            _ => return self.look_around(Side::Behind, false, subpattern, next, context),
        };
        let (leave, context) = (self.add(Node::Leave)?, Context { is_optional: true, ..context });
        let ways =
            branches.iter().map(|&it| self.look_around(Side::Behind, false, it, leave, context));
        let ways: Vec<NodeId> = ways.collect::<Option<_>>()?;
        let subpattern = self.choice(&ways)?;
        self.add(Node::Enter { nested: Nested::Atomic, subpattern, next })
    }

    /// The group at `id`, in a pattern that may read or call it.
    pub(super) fn readable_group(
        &mut self,
        id: syntax::NodeId,
        next: NodeId,
        context: Context,
    ) -> Option<NodeId> {
        let is_called = self.extension.as_ref()?.subroutines.contains_key(&id);
        match self.expr.node(id) {
            // To Oniguruma, such a group is a call even where it stands. Only levels can tell.
            syntax::Node::Group { index, .. } if is_called && self.graph.layout.reads_history => {
                self.call(index, id, next)
            }
            _ => self.group_in_place(id, next, context),
        }
    }

    fn group_in_place(
        &mut self,
        id: syntax::NodeId,
        next: NodeId,
        context: Context,
    ) -> Option<NodeId> {
        let syntax::Node::Group { index, child } = self.expr.node(id) else { return None };
        let extension = self.extension.as_ref()?;
        let (is_pcre, has_calls) = (extension.is_pcre, !extension.subroutines.is_empty());
        let first_reader = extension.readers.get(&index).map(|readers| readers[0]);
        let is_read_early = first_reader.is_some_and(|reader| reader.index() < id.index());
        let is_read = first_reader.is_some();
        // Oniguruma's calls keep their groups, so one may close between this one's start and its
        // end.
        if is_read_early || has_calls && (is_read || !is_pcre) || self.graph.layout.reads_history {
            let (group, start) = (index as u16, self.registers_of(id)?);
            let close = self.operation(Operation::Close { group, start }, next)?;
            let mut subpattern = self.node(child, close, context)?;
            if is_read && !is_pcre {
                subpattern = self.operation(Operation::Unset { group }, subpattern)?;
            }
            return self.save(start, subpattern);
        }
        if is_read && context.is_repeated {
            // The machine may backtrack into an earlier round, and read the group there.
            let close = self.save(2 * index as u16 + 1, next)?;
            let subpattern = self.node(child, close, context)?;
            return self.save(2 * index as u16, subpattern);
        }
        self.group(index, child, next, context)
    }

    /// One round of the loop at `id`, whose `subpattern` may be empty. It goes on to `again`, or to
    /// `exit` if it was empty. `None` for a regular pattern.
    pub(super) fn checked_round(
        &mut self,
        id: syntax::NodeId,
        subpattern: syntax::NodeId,
        again: NodeId,
        exit: NodeId,
        context: Context,
    ) -> Option<NodeId> {
        if !self.extension.as_ref()?.nullable.has(subpattern) {
            return self.node(subpattern, again, context);
        }
        let (start, watched) = (self.registers_of(id)?, self.watched_groups(subpattern)?);
        let operation = Operation::EndRound { watched, start };
        let end = self.add(Node::Operate { operation, other: Some(exit), next: Some(again) })?;
        let mut round = self.node(subpattern, end, context)?;
        if watched != 0 {
            round = self.operation(Operation::NoteRank { watched, register: start + 1 }, round)?;
        }
        self.save(start, round)
    }

    /// In Oniguruma, a bit for each of the first 32 groups that is read, and whose innermost loop
    /// that can be empty is the one around `subpattern`. The library overlooks a reader that is the
    /// very first thing in that loop.
    fn watched_groups(&self, subpattern: syntax::NodeId) -> Option<u32> {
        let (expr, extension) = (self.expr, self.extension.as_ref()?);
        if extension.is_pcre {
            return Some(0);
        }
        let is_call = |id| matches!(expr.construct(id), Some(Construct::Call { .. }));
        let is_checked = |id| {
            matches!(expr.node(id), syntax::Node::Repeat(repeat)
                if repeat.checked != Checked::Never && extension.nullable.has(repeat.child))
        };
        let first = first_construct(expr, subpattern);
        // The negated test of a conditional's second branch was not written.
        let is_seen = |&reader: &syntax::NodeId| {
            reader != first
                && !matches!(expr.construct(reader), Some(Construct::Test { negated: true, .. }))
        };
        let mut watched = 0;
        for &id in Parts::within(expr, subpattern, &|id| !is_call(id) && !is_checked(id)).ids() {
            if let syntax::Node::Group { index: group @ ..32, .. } = expr.node(id)
                && extension.readers.get(&group).is_some_and(|it| it.iter().any(is_seen))
            {
                watched |= 1 << group;
            }
        }
        Some(watched)
    }
}
