//! Takes one pattern out of an [`Expr`] of many, so that it need not be parsed again.

use alloc::vec::Vec;

use hashbrown::HashMap;

use super::{Expr, FIRST_HIDDEN, Hidden, List, LookAround, Node, NodeId, Repeat};
use crate::alphabet::{Look, LookAroundId, SetId};
use crate::sort;

impl Expr {
    /// The pattern at `root` alone. It has this many `groups`, group 0 included.
    pub(crate) fn extract(&self, root: NodeId, groups: usize) -> Expr {
        let old_ids = self.reachable(root);
        // The nodes keep their order, so children still come before their parents.
        let new = |id: NodeId| NodeId(old_ids.partition_point(|old| old.0 < id.0) as u32);
        let mut part = Expr {
            patterns: vec![new(root)],
            visible_groups: groups as u32,
            text_len: self.text_len,
            ..Expr::default()
        };
        part.nodes.reserve_exact(old_ids.len());
        let mut look_around_depth: HashMap<LookAroundId, LookAroundId> = HashMap::new();
        let mut hidden_groups: HashMap<u32, u32> = HashMap::new();
        for &id in &old_ids {
            let mut copy_list = |list: List| {
                let start = part.lists.len() as u32;
                part.lists.extend(self.list(list).iter().map(|&child| new(child)));
                List { start, ..list }
            };
            let node = match self.node(id) {
                Node::Concat(list) => Node::Concat(copy_list(list)),
                Node::Alternate(list) => Node::Alternate(copy_list(list)),
                Node::Repeat(repeat) => Node::Repeat(Repeat { child: new(repeat.child), ..repeat }),
                Node::Set(set) => {
                    part.sets.push(self.sets[set.0 as usize].clone());
                    Node::Set(SetId(part.sets.len() as u32 - 1))
                }
                Node::Look(Look::Around { look_around, negated }) => {
                    let look_around = *look_around_depth.entry(look_around).or_insert_with(|| {
                        part.look_arounds.push(match self.look_arounds[look_around.index()] {
                            LookAround::Beside { side, subpattern } => {
                                LookAround::Beside { side, subpattern: new(subpattern) }
                            }
                            LookAround::SearchStart => LookAround::SearchStart,
                        });
                        LookAroundId((part.look_arounds.len() - 1) as _)
                    });
                    Node::Look(Look::Around { look_around, negated })
                }
                Node::Group { index, child } if index >= FIRST_HIDDEN => {
                    let index = *hidden_groups.entry(index).or_insert_with(|| {
                        part.hidden.push(match self.hidden[(index - FIRST_HIDDEN) as usize] {
                            Hidden::Groups { side, subpattern } => {
                                Hidden::Groups { side, subpattern: new(subpattern) }
                            }
                            Hidden::Keep => Hidden::Keep,
                        });
                        FIRST_HIDDEN + part.hidden.len() as u32 - 1
                    });
                    Node::Group { index, child: new(child) }
                }
                Node::Group { index, child } => Node::Group { index, child: new(child) },
                look @ Node::Look(_) => look,
            };
            if let Node::Look(look) = node {
                part.looks = part.looks.with(look);
            }
            part.nodes.push((node, self.facts(id)));
            if let Some(mut shorthand) = self.shorthand(id) {
                shorthand.inner_mut().into_iter().for_each(|inner| *inner = new(*inner));
                part.shorthands.push((new(id), shorthand));
            }
        }
        part.lists.shrink_to_fit();
        part.sets.shrink_to_fit();
        part
    }

    /// The nodes that the one at `root` depends on, and that one, in order.
    fn reachable(&self, root: NodeId) -> Vec<NodeId> {
        let (mut seen, mut pending): (HashMap<NodeId, ()>, _) = (HashMap::new(), vec![root]);
        while let Some(id) = pending.pop() {
            if seen.insert(id, ()).is_some() {
                continue;
            }
            match self.node(id) {
                Node::Set(_) => {}
                Node::Look(Look::Around { look_around, .. }) => {
                    pending.extend(self.look_arounds[look_around.index()].subpattern())
                }
                Node::Look(_) => {}
                Node::Repeat(repeat) => pending.push(repeat.child),
                Node::Concat(list) | Node::Alternate(list) => pending.extend(self.list(list)),
                Node::Group { index, child } => {
                    let hidden = index.checked_sub(FIRST_HIDDEN).map(|at| self.hidden[at as usize]);
                    pending.push(child);
                    pending.extend(hidden.and_then(Hidden::subpattern));
                }
            }
            pending.extend(self.shorthand(id).and_then(|mut it| it.inner_mut().copied()));
        }
        let mut ids: Vec<NodeId> = seen.into_keys().collect();
        sort::sort_by_key(&mut ids, |id| id.0);
        ids
    }
}
