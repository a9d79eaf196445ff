//! Constructs that are not regular, such as back-references, in a tree of regular nodes.
//!
//! Each is a [`Construct`] whose regular pattern *approximates* it: that matches all that the
//! construct can, and perhaps more. The automata and the prefilters use the approximation to rule
//! text out. The backtracker runs the constructs.
//!
//! ```text
//! written:         <(\w+)\b>.*</\1>        \((?:[^()]|(?R))*\)
//! approximation:   <(\w+)\b>.*</\w+>       \((?:[^()]|(?s:.*?))*\)
//! ```

use super::dialect::{IrregularNote, Note, Survey};
use super::parser::{Approximator, Lowered, Parser};
use super::{
    Builder, Construct, DEEPEST_RECURSION, Dialect, Node, NodeId, Repeat, Shape, Traits, UNBOUNDED,
    case,
};
use crate::alphabet::{ByteSet, Look, Set, Side};

/// A larger group is approximated by "anything". Copies of copies would otherwise grow
/// exponentially.
const MOST_COPIED_STATES: u32 = 256;

impl<'p> Parser<'_, 'p> {
    fn survey(&self) -> Option<&'p Survey> {
        self.respelled?.0.survey.as_ref()
    }

    pub(super) fn begin_approximation(&mut self) {
        self.approximator = self.survey().map(|_| Approximator::default());
        self.builder.keeps_empty_rounds = self.approximator.is_some();
    }

    /// Points the calls at their targets, and marks the whole pattern as one for the backtracker.
    pub(super) fn finish_approximation(&mut self, (root, taking_part): Lowered) -> Lowered {
        let Some((approximator, survey)) = self.approximator.take().zip(self.survey()) else {
            return (root, taking_part);
        };
        self.names.clone_from(&survey.names);
        for &place in &approximator.calls {
            if let Construct::Call { group, target } = &mut self.builder.expr.constructs[place] {
                *target = approximator.groups.get(group).copied().unwrap_or(root);
            }
        }
        let empty = self.builder.concat(&[]);
        let has_search_start = approximator.has_search_start;
        let traits = Traits { is_approximate: true, has_search_start, ..Traits::default() };
        let mark = self.builder.construct(Construct::Mark, empty, traits);
        // In Oniguruma, the groups that a call sets stay set.
        let calls_set_groups =
            self.syntax.dialect == Dialect::Oniguruma && !approximator.calls.is_empty();
        (self.builder.concat(&[root, mark]), taking_part.filter(|_| !calls_set_groups))
    }

    /// The construct of `note`, around what is `inside` its stand-in. `None` if it is lowered as in
    /// a regular pattern.
    pub(super) fn approximation(&mut self, note: Note, inside: Lowered) -> Option<Lowered> {
        let approximator = self.approximator.as_mut()?;
        let (child, taking_part) = inside;
        Some(match note {
            Note::Boundary { .. } | Note::Unfinished | Note::LastLineEnd(_) => return None,
            Note::Atomic | Note::Possessive => {
                (self.builder.approximate(Construct::Atomic(child), child), taking_part)
            }
            Note::Around { side, negated } => {
                let around = self.builder.any_around(side, negated, child);
                (around, if negated { Some(0) } else { taking_part })
            }
            Note::Keep => (self.builder.zero_width(Construct::Keep), Some(0)),
            Note::SearchStart => {
                approximator.has_search_start = true;
                (self.search_start(), Some(0))
            }
            Note::Irregular(note) => self.irregular(note, inside)?,
        })
    }

    fn irregular(&mut self, note: IrregularNote, (child, taking_part): Lowered) -> Option<Lowered> {
        let approximator = self.approximator.as_mut()?;
        let node = match note {
            IrregularNote::Group(index) => {
                let group = self.builder.group(index, child);
                approximator.groups.entry(index).or_insert_with(|| group);
                return Some((group, taking_part.map(|count| count + 1)));
            }
            IrregularNote::Condition => {
                let (holds, fails) = self.builder.condition(child);
                approximator.negations.push(fails);
                return Some((holds, taking_part.filter(|&count| count == 0)));
            }
            IrregularNote::Otherwise => approximator.negations.pop()?,
            IrregularNote::Test { test, negated } => {
                self.builder.zero_width(Construct::Test { test, negated })
            }
            IrregularNote::Reference(referent) => {
                let is_caseless = self.flags.case_insensitive;
                let copy = self.small_group(referent.group);
                let copy = copy.and_then(|group| self.texts_of(group, DEEPEST_RECURSION));
                let copy = copy.unwrap_or_else(|| self.anything());
                let reference = Construct::Reference { referent, is_caseless };
                self.builder.approximate(reference, copy)
            }
            IrregularNote::Call(group) => {
                approximator.calls.push(self.builder.expr.constructs.len());
                let copy = self.small_group(group).unwrap_or_else(|| self.anything());
                let call = Construct::Call { group, target: copy };
                self.builder.approximate(call, copy)
            }
        };
        Some((node, Some(0)))
    }

    fn search_start(&mut self) -> NodeId {
        let search_start = self.builder.zero_width(Construct::SearchStart);
        if !self.syntax.lines.separate {
            return search_start;
        }
        // Each line is a search of its own.
        let line_start = self.builder.look(Look::LineStart);
        self.builder.alternate(&[line_start, search_start])
    }

    /// The group with this number, if it is closed, small enough to copy, and the only one.
    fn small_group(&self, number: u32) -> Option<NodeId> {
        let group = *self.approximator.as_ref()?.groups.get(&number)?;
        let is_small = self.builder.expr.facts(group).states <= MOST_COPIED_STATES;
        (is_small && !self.survey()?.has_branch_reset).then_some(group)
    }

    /// A pattern for every text that the node at `id` can consume, wherever that text stands. It
    /// has no assertions, and under `(?i)` it takes either case. `None` if the node is over
    /// `levels` deep.
    fn texts_of(&mut self, id: NodeId, levels: u32) -> Option<NodeId> {
        let levels = levels.checked_sub(1)?;
        if self.builder.expr.facts(id).max_len == 0 {
            return Some(self.builder.concat(&[]));
        }
        Some(match self.builder.expr.shape(id) {
            Shape::Set(set) => {
                let set = self.builder.expr.set(set);
                match self.flags.case_insensitive {
                    true => self.set(case::in_any_case(set, self.flags.unicode)),
                    false => self.set(set.clone()),
                }
            }
            Shape::Look(_) => id,
            Shape::Repeat(repeat) => {
                let child = self.texts_of(repeat.child, levels)?;
                self.builder.repeat(Repeat { child, ..repeat })
            }
            shape @ (Shape::Concat(children) | Shape::Alternate(children)) => {
                let (is_sequence, mut children) =
                    (matches!(shape, Shape::Concat(_)), children.to_vec());
                for child in &mut children {
                    *child = self.texts_of(*child, levels)?;
                }
                match is_sequence {
                    true => self.builder.concat(&children),
                    false => self.builder.alternate(&children),
                }
            }
        })
    }

    fn anything(&mut self) -> NodeId {
        let child = match self.syntax.utf8 || self.flags.unicode {
            true => self.set(Set::of_chars(vec![(0, char::MAX.into())].into())),
            false => self.set(Set::Bytes(ByteSet::ALL)),
        };
        self.builder.repeat(Repeat { greedy: false, ..Repeat::new(child, 0, UNBOUNDED) })
    }
}

impl Builder {
    fn approximate(&mut self, construct: Construct, approximation: NodeId) -> NodeId {
        let traits = Traits { is_approximate: true, ..Traits::default() };
        self.construct(construct, approximation, traits)
    }

    /// A construct that consumes nothing, and that the automata take to hold everywhere.
    fn zero_width(&mut self, construct: Construct) -> NodeId {
        let empty = self.concat(&[]);
        self.approximate(construct, empty)
    }

    /// A look-around with any `subpattern`.
    fn any_around(&mut self, side: Side, negated: bool, subpattern: NodeId) -> NodeId {
        let Traits { is_approximate, has_groups, .. } = self.expr.facts(subpattern).traits;
        let written = Construct::Around { side, negated, subpattern };
        // If a subpattern matches too much, its negation would match too little.
        let assertion =
            (!(negated && is_approximate)).then(|| self.around(side, negated, subpattern));
        match assertion {
            Some(Ok(exact)) if !is_approximate && !has_groups => exact,
            Some(Ok(assertion)) => self.approximate(written, assertion),
            _ => self.zero_width(written),
        }
    }

    /// The starts of the two branches of a conditional: `(?(c)yes|no)` is run as
    /// `(?>c)yes|(?!c)no`.
    fn condition(&mut self, condition: NodeId) -> (NodeId, NodeId) {
        match self.expr.construct(condition) {
            Some(Construct::Test { test, negated }) => {
                (condition, self.zero_width(Construct::Test { test, negated: !negated }))
            }
            // In PCRE2, the groups of a negative condition are kept when it fails.
            Some(Construct::Around { side, negated, subpattern }) => {
                (condition, self.any_around(side, !negated, subpattern))
            }
            _ => {
                let holds = match self.expr.node(condition) {
                    Node::Look(_) => condition,
                    _ => self.approximate(Construct::Atomic(condition), condition),
                };
                (holds, self.any_around(Side::Ahead, true, condition))
            }
        }
    }
}
