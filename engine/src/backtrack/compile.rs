//! Packs a [`Graph`] into steps.
//!
//! A step takes in all the symbols, saves and one assertion that lie in a row, and ends with the
//! first node that does more. Where paths join, each gets its own copy of what follows, up to that
//! node.

use alloc::vec::Vec;

use super::assertion::Assertion;
use super::class::ClassId;
use super::graph::{Graph, Greed, Node, NodeId};
use super::peek::{Peek, plain_rounds};
use super::step::{Action, Choice, Operation, Run, Save, Sequel, Step, StepId, Steps};
use crate::alphabet::{Boundary, ByteSet, Look, Set, SetId, word_chars};
use crate::syntax::UNBOUNDED;
use crate::vector::{AsciiClass, Nibbles, Template};

/// Few patterns have more, and the allocator has a quicker way for a block of so many.
const USUAL_STEPS: usize = 6;

/// With `is_utf8`, every text is valid UTF-8. `None` if there are more steps or classes than 16
/// bits can number.
pub(super) fn compile(graph: Graph, peeks: &[Peek], is_utf8: bool) -> Option<Steps> {
    let mut compiler = Compiler {
        graph: &graph,
        peeks,
        is_utf8,
        entries: Vec::with_capacity(USUAL_STEPS),
        step_of_node: vec![None; graph.nodes.len()],
        table_of_node: vec![None; graph.nodes.len()],
        choices: Vec::new(),
        sequels: Vec::new(),
        lane_classes: Vec::new(),
    };
    compiler.step_at(graph.start);
    let mut list = Vec::with_capacity(USUAL_STEPS);
    while let Some(&entry) = compiler.entries.get(list.len()) {
        list.push(compiler.step(entry));
        let most = compiler.entries.len().max(compiler.lane_classes.len()).max(graph.classes.len());
        if most >= u16::MAX.into() {
            return None;
        }
    }
    let Compiler { choices, sequels, lane_classes, .. } = compiler;
    Some(Steps {
        list: list.into(),
        choices: choices.into(),
        sequels: sequels.into(),
        classes: graph.classes.into(),
        lane_classes: lane_classes.into(),
    })
}

struct Compiler<'g> {
    graph: &'g Graph,
    peeks: &'g [Peek],
    is_utf8: bool,
    /// The node at which each step begins. Some of those steps are yet to be made.
    entries: Vec<NodeId>,
    step_of_node: Vec<Option<StepId>>,
    /// The place of a node's choice or sequel, which all the steps that end with it share.
    table_of_node: Vec<Option<u16>>,
    choices: Vec<Choice>,
    sequels: Vec<Sequel>,
    lane_classes: Vec<ClassId>,
}

impl Compiler<'_> {
    /// The step that begins at `node`.
    fn step_at(&mut self, node: NodeId) -> StepId {
        *self.step_of_node[node.index()].get_or_insert_with(|| {
            self.entries.push(node);
            StepId((self.entries.len() - 1) as u16)
        })
    }

    fn step(&mut self, mut id: NodeId) -> Step {
        let mut step = Step {
            template: Template::empty(),
            len: 0,
            wide_lanes: 0,
            first_lane_class: self.lane_classes.len() as u16,
            assertion: Assertion::None,
            assertion_offset: 0,
            saves: [Save::NONE; Step::MOST_SAVES],
            needs_care: false,
            action: Action::Proceed,
            next: StepId::default(),
        };
        let mut save_count = 0;
        loop {
            id = match *self.graph.node(id) {
                Node::Symbol { lane, wide, next, .. } => {
                    if !step.template.set_lane(step.len.into(), lane) {
                        break;
                    }
                    step.wide_lanes |= u16::from(wide.is_some()) << step.len;
                    self.lane_classes.extend(wide);
                    step.len += 1;
                    next
                }
                Node::Save { save, next } if save_count < Step::MOST_SAVES => {
                    // Of two saves to one slot, the later stays the later.
                    let place = step.saves.partition_point(|earlier| earlier.slot <= save.slot);
                    step.saves[place..].rotate_right(1);
                    step.saves[place] = Save { offset: step.len, ..save };
                    step.needs_care |= save.is_undone;
                    save_count += 1;
                    next
                }
                Node::Assert { assertion, next } if step.assertion == Assertion::None => {
                    step.assertion = assertion;
                    step.assertion_offset = step.len;
                    step.needs_care = true;
                    next
                }
                _ => break,
            };
        }
        let (action, next) = self.action(id);
        Step { action, next: next.map(|next| self.step_at(next)).unwrap_or_default(), ..step }
    }

    /// What a step does that ends with the node at `id`, and the node after that.
    fn action(&mut self, id: NodeId) -> (Action, Option<NodeId>) {
        match *self.graph.node(id) {
            Node::Symbol { .. } | Node::Save { .. } | Node::Assert { .. } => {
                (Action::Proceed, Some(id))
            }
            Node::Run { class, min, max, greed, next } => {
                (self.run(id, class, (min, max), greed, next), Some(next))
            }
            Node::Choice(ref ways) => (Action::Choose(self.choice(id, ways)), None),
            Node::Enter { nested, subpattern, next } => {
                (Action::Enter { nested, subpattern: self.step_at(subpattern) }, Some(next))
            }
            Node::Leave => (Action::Leave, None),
            Node::Accept { pattern } => (Action::Accept { pattern }, None),
            Node::Operate { operation, other, next } => {
                // The approximation of a reference is only there for the peeks.
                let other = other.filter(|_| {
                    !matches!(
                        operation,
                        Operation::Reference { .. } | Operation::NoReference { .. }
                    )
                });
                let other = other.map(|other| self.step_at(other)).unwrap_or_default();
                (Action::Operate { operation, other }, next)
            }
        }
    }

    fn run(
        &mut self,
        id: NodeId,
        class_id: ClassId,
        (min, max): (u32, u32),
        greed: Greed,
        next: NodeId,
    ) -> Action {
        let class = &self.graph.classes[class_id.index()];
        // A shorter run is followed by a member of the class, so only a sequel that starts with one
        // needs it.
        let sequel = self.peeks[next.index()].bytes[0];
        let is_final = greed == Greed::Possessive
            || greed == Greed::Greedy && self.peeks[next.index()].is_sure
            || min > 0 && self.ends_a_word(class_id, next);
        let ascii_overlaps = !is_final && !(class.bytes & sequel & ByteSet::ASCII).is_empty();
        let others = class.wide().map_or(class.bytes & !ByteSet::ASCII, |wide| wide.first_bytes);
        let others_overlap = !is_final && !(others & sequel).is_empty();
        let is_possessive = !ascii_overlaps && (greed != Greed::Lazy || !others_overlap);

        let counts_chars = class.is_of_chars() && (min > 1 || max != UNBOUNDED);
        let takes_all_others = class.has_all_others(self.is_utf8)
            && !counts_chars
            && !(is_possessive && others_overlap);
        let run = Run {
            plain: AsciiClass::new(class.bytes, takes_all_others),
            needs_decoding: class.has_others() && !takes_all_others,
            class: class_id,
            sequel: if ascii_overlaps || others_overlap {
                self.sequel(id, next)
            } else {
                Run::NO_SEQUEL
            },
            min,
            max,
        };
        match greed {
            _ if is_possessive => Action::Possessive(run),
            Greed::Lazy => Action::Lazy(run),
            _ => Action::Greedy(run),
        }
    }

    /// Whether `\b` is `next`, and so cannot hold between two members of the class.
    fn ends_a_word(&self, class: ClassId, next: NodeId) -> bool {
        let &Node::Assert { assertion: Assertion::Look(look), .. } = self.graph.past_saves(next)
        else {
            return false;
        };
        let own = &self.graph.classes[class.index()];
        let is_within = |word: ByteSet| !own.has_others() && own.bytes & word == own.bytes;
        match look {
            Look::Ascii(Boundary::Either) => is_within(ByteSet::WORD),
            Look::Unicode(Boundary::Either) => {
                is_within(ByteSet::WORD)
                    || matches!(&own.set, Set::Chars(it) if *it == word_chars())
            }
            Look::Border { set: SetId(word), negated: false } => {
                word as usize == class.index() || is_within(self.graph.classes[word as usize].bytes)
            }
            _ => false,
        }
    }

    fn sequel(&mut self, run: NodeId, next: NodeId) -> u16 {
        *self.table_of_node[run.index()].get_or_insert_with(|| {
            let peek = &self.peeks[next.index()];
            let [first, second] = [0, 1].map(|depth| Nibbles::around(peek.bytes[depth]));
            self.sequels.push(Sequel { first, second, may_be_absent: peek.may_have_ended(0) });
            self.sequels.len() as u16 - 1
        })
    }

    fn choice(&mut self, id: NodeId, ways: &[NodeId]) -> u16 {
        if let Some(known) = self.table_of_node[id.index()] {
            return known;
        }
        let plain_rounds =
            plain_rounds(self.graph, self.peeks, id).map(|bytes| AsciiClass::new(bytes, false));
        let mut choice =
            Choice { by_byte: Default::default(), ways: Default::default(), plain_rounds };
        for (index, way) in self.flattened(ways).into_iter().enumerate() {
            choice.ways[index] = self.step_at(way);
            let peek = &self.peeks[way.index()];
            for (depth, &bytes) in peek.bytes.iter().enumerate() {
                let may_be_past_end = (0..=depth).any(|depth| peek.may_have_ended(depth));
                let padding = if may_be_past_end { ByteSet::single(0) } else { ByteSet::EMPTY };
                choice.by_byte[depth].add_by_rows(bytes | padding, 1 << index);
            }
        }
        self.choices.push(choice);
        *self.table_of_node[id.index()].insert(self.choices.len() as u16 - 1)
    }

    /// `ways`, with those that are choices themselves replaced by their own ways while there is
    /// room.
    fn flattened(&self, ways: &[NodeId]) -> Vec<NodeId> {
        let mut ways = ways.to_vec();
        let mut at = 0;
        while let Some(&way) = ways.get(at) {
            match self.graph.node(way) {
                Node::Choice(inner) if ways.len() - 1 + inner.len() <= Choice::MOST_WAYS => {
                    ways.splice(at..=at, inner.iter().copied());
                }
                _ => at += 1,
            }
        }
        ways
    }
}
