//! A pattern as a graph, on the way from its tree to the backtracker's steps.
//!
//! It differs from an NFA in two ways. A repeated class is one node, whatever its count. Look-around
//! and atomic groups are parts of the graph.

use alloc::vec::Vec;

use super::assertion::Assertion;
use super::calls::FIXED_REGISTERS;
use super::class::{Class, ClassId};
use super::step::{Nested, Operation, Save};
use crate::alphabet::ByteSet;
use crate::program::Pattern;
use crate::vector::Lane;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct NodeId(pub(super) u32);

impl NodeId {
    pub(super) fn index(self) -> usize {
        self.0 as usize
    }
}

/// Which end of a run is tried first.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Greed {
    Greedy,
    Lazy,
    /// The farthest, and no other.
    Possessive,
}

pub(super) enum Node {
    /// One of `bytes`, which is just what `lane` admits; or else a longer character of the class
    /// `wide`.
    Symbol {
        lane: Lane,
        bytes: ByteSet,
        wide: Option<ClassId>,
        next: NodeId,
    },
    /// From `min` to `max` members of a class. A lazy one has no `min`.
    Run {
        class: ClassId,
        min: u32,
        max: u32,
        greed: Greed,
        next: NodeId,
    },
    Save {
        save: Save,
        next: NodeId,
    },
    Assert {
        assertion: Assertion,
        next: NodeId,
    },
    /// The ways on in order of preference, at most eight.
    Choice(Vec<NodeId>),
    /// A look-around or an atomic group, whose `subpattern` leads to a [`Node::Leave`].
    Enter {
        nested: Nested,
        subpattern: NodeId,
        next: NodeId,
    },
    Leave,
    Accept {
        pattern: u32,
    },
    /// The `other` node of a reference begins its approximation.
    Operate {
        operation: Operation,
        other: Option<NodeId>,
        next: Option<NodeId>,
    },
}

/// Unless it `has_loops`, every edge leads to an earlier node. Every cycle consumes, or has an
/// operation that checks.
pub(super) struct Graph {
    pub(super) nodes: Vec<Node>,
    pub(super) classes: Vec<Class>,
    pub(super) start: NodeId,
    pub(super) has_loops: bool,
    /// Nodes that every match passes, at or after its start.
    pub(super) unavoidable: Vec<NodeId>,
    pub(super) layout: Layout,
}

/// What a search must provide.
#[derive(Clone, Copy)]
pub(super) struct Layout {
    /// Those of the groups, and then the registers.
    pub(super) slots: usize,
    /// Some reference has a level.
    pub(super) reads_history: bool,
}

impl Layout {
    pub(super) fn new(pattern: &Pattern) -> Layout {
        Layout { slots: 2 * pattern.groups.names.len() + FIXED_REGISTERS, reads_history: false }
    }
}

impl Graph {
    pub(super) fn node(&self, id: NodeId) -> &Node {
        &self.nodes[id.index()]
    }

    /// The first node from `id` on that is not a save.
    pub(super) fn past_saves(&self, mut id: NodeId) -> &Node {
        while let Node::Save { next, .. } = self.node(id) {
            id = *next;
        }
        self.node(id)
    }

    pub(super) fn past_saves_and_assertions(&self, mut id: NodeId) -> &Node {
        while let Node::Save { next, .. } | Node::Assert { next, .. } = self.node(id) {
            id = *next;
        }
        self.node(id)
    }
}
