//! Builds look-around into the tree, as assertions.
//!
//! Each distinct one is a [`LookAround`], whose subpattern is a tree of its own that the pattern
//! does not lead into. Groups inside it, and `\K`, leave a [`Hidden`] group in the pattern.

use hashbrown::HashMap;

use super::rewrite::{End, trim};
use super::{
    Builder, EndAnchor, Expr, FIRST_HIDDEN, Facts, Hidden, LookAround, Meaning, Node, NodeId,
    Repeat, Shape, StartAnchor, Traits, UNBOUNDED,
};
use crate::alphabet::{ByteSet, Look, LookAroundId, Set, Side};

/// Why a construct cannot be built.
pub(super) enum Obstacle {
    /// It names the constructs, which no automaton of ours can match.
    NeedsBacktracking(&'static str),
    TooBig,
}

/// Each level of look-around takes some frames of the stack during a search.
const DEEPEST_LOOK_AROUND: u8 = 16;

impl Builder {
    /// The assertion that `subpattern` matches on one `side`, or that it does not. It saves no
    /// group.
    pub(super) fn around(
        &mut self,
        side: Side,
        negated: bool,
        subpattern: NodeId,
    ) -> Result<NodeId, Obstacle> {
        let far_end = if side == Side::Ahead { End::Back } else { End::Front };
        // Only whether it matches counts, so its far end is trimmed: `(?=a+)` is `(?=a)`. But the
        // groups of a positive one need all of it.
        let is_captured = !negated && self.expr.facts(subpattern).traits.has_groups;
        let subpattern = if is_captured { subpattern } else { trim(self, subpattern, far_end) };
        let facts = self.expr.facts(subpattern);
        let plain = match self.expr.node(subpattern) {
            Node::Set(set) => Some(Look::Near { side, set, negated }),
            // Negated twice, it would save its groups.
            Node::Look(Look::Around { negated: true, .. }) if negated => None,
            Node::Look(look) if negated => look.negation(),
            Node::Look(look) => Some(look),
            _ => None,
        };
        if let Some(look) = plain {
            return Ok(self.look(look));
        }
        if facts.traits.has_search_start && facts.max_len == UNBOUNDED {
            return Err(Obstacle::NeedsBacktracking(
                r"look-arounds of unbounded length with `\G` in them",
            ));
        }
        if facts.traits.look_around_depth >= DEEPEST_LOOK_AROUND {
            return Err(Obstacle::NeedsBacktracking("look-arounds and atomic groups over 16 deep"));
        }
        self.assertion(LookAround { side, subpattern, meaning: Meaning::Subpattern }, negated)
    }

    /// `\G`.
    pub(super) fn search_start(&mut self) -> Result<NodeId, Obstacle> {
        let (subpattern, meaning) = (self.concat(&[]), Meaning::SearchStart);
        self.assertion(LookAround { side: Side::Ahead, subpattern, meaning }, false)
    }

    /// `\Z`.
    pub(super) fn last_line_end(&mut self, newline: u8) -> Result<NodeId, Obstacle> {
        let byte = self.set(&Set::Bytes(ByteSet::single(newline)));
        let items = [self.repeat(Repeat::new(byte, 0, 1)), self.look(Look::TextEnd)];
        let (subpattern, meaning) = (self.concat(&items), Meaning::LastLineEnd(newline));
        self.assertion(LookAround { side: Side::Ahead, subpattern, meaning }, false)
    }

    pub(super) fn assertion(
        &mut self,
        assertion: LookAround,
        negated: bool,
    ) -> Result<NodeId, Obstacle> {
        let next =
            LookAroundId(self.expr.look_arounds.len().try_into().map_err(|_| Obstacle::TooBig)?);
        let look_around = *self.look_around_ids.entry(assertion).or_insert_with(|| next);
        if look_around == next {
            self.expr.look_arounds.push(assertion);
        }
        Ok(self.look(Look::Around { look_around, negated }))
    }

    pub(super) fn hidden(&mut self, hidden: Hidden) -> NodeId {
        let next = self.expr.hidden.len();
        let index = if hidden == Hidden::Keep { *self.keep.get_or_insert(next) } else { next };
        self.expr.hidden.extend((index == next).then_some(hidden));
        let empty = self.concat(&[]);
        self.group(FIRST_HIDDEN + index as u32, empty)
    }
}

impl Expr {
    pub(super) fn facts_of_look(&self, look: Look) -> Facts {
        let mut facts = Facts { states: 1, ..Facts::default() };
        match look {
            Look::TextStart => facts.start = StartAnchor::Text,
            Look::LineStart => facts.start = StartAnchor::Line,
            Look::TextEnd => facts.end = EndAnchor::Text,
            Look::Near { .. } | Look::Border { .. } => facts.traits.has_look_around = true,
            Look::Around { look_around, negated } => {
                facts = self.facts_of_look_around(self.look_arounds[look_around.index()]);
                if negated {
                    (facts.start, facts.end) = Default::default();
                }
            }
            _ => {}
        }
        facts.traits.has_assertions = true;
        facts.traits.looks_ahead = !matches!(look, Look::TextStart | Look::LineStart);
        facts
    }

    /// An anchor at the near end of its subpattern is an anchor of the look-around too.
    fn facts_of_look_around(&self, LookAround { side, subpattern, meaning }: LookAround) -> Facts {
        let Facts { start, end, max_len, traits: inner, .. } = self.facts(subpattern);
        let (start, end) = match (meaning, side) {
            (Meaning::SearchStart, _) => (StartAnchor::Search, EndAnchor::None),
            (Meaning::LastLineEnd(_), _) => (StartAnchor::None, EndAnchor::LastLine),
            _ if max_len == 0 => (start, end),
            (_, Side::Ahead) => (start, EndAnchor::None),
            (_, Side::Behind) => (StartAnchor::None, end),
        };
        let traits = Traits {
            has_look_around: true,
            has_search_start: inner.has_search_start || meaning == Meaning::SearchStart,
            has_search_start_behind: inner.has_search_start_behind
                || inner.has_search_start && side == Side::Behind,
            looks_far_ahead: inner.looks_far_ahead || side == Side::Ahead && max_len == UNBOUNDED,
            look_around_depth: inner.look_around_depth + 1,
            ..Traits::default()
        };
        Facts { states: 1, start, end, traits, ..Facts::default() }
    }

    /// What the group with this `index` notes, if it is a hidden one.
    pub(crate) fn hidden_group(&self, index: u32) -> Option<Hidden> {
        index.checked_sub(FIRST_HIDDEN).map(|at| self.hidden[at as usize])
    }

    pub(super) fn traits_of_group(&self, index: u32) -> Traits {
        let has_keep = self.hidden_group(index) == Some(Hidden::Keep);
        Traits { has_keep, has_groups: !has_keep, ..Traits::default() }
    }

    /// The number of characters in every match of `root`, if that never varies.
    pub(crate) fn fixed_chars(&self, root: NodeId) -> Option<u32> {
        let mut known: HashMap<NodeId, u32> = HashMap::new();
        let mut pending = vec![root];
        // A node stays pending until its children are known. If one of them varies, all does.
        while let Some(&id) = pending.last() {
            let (shape, is_empty) = (self.shape(id), self.facts(id).max_len == 0);
            let children = match &shape {
                Shape::Repeat(repeat) if !is_empty => core::slice::from_ref(&repeat.child),
                Shape::Concat(children) | Shape::Alternate(children) if !is_empty => children,
                _ => &[],
            };
            let waiting = pending.len();
            pending.extend(children.iter().filter(|child| !known.contains_key(*child)));
            if pending.len() > waiting {
                continue;
            }
            let mut lens = children.iter().map(|child| known[child]);
            let len = match shape {
                _ if is_empty => 0,
                Shape::Set(_) => 1,
                Shape::Repeat(Repeat { min, max, .. }) => {
                    lens.next()?.checked_mul(min).filter(|_| min == max)?
                }
                Shape::Alternate(_) => lens.next().filter(|&first| lens.all(|len| len == first))?,
                _ => lens.try_fold(0, u32::checked_add)?,
            };
            known.insert(id, len);
            pending.pop();
        }
        known.get(&root).copied()
    }
}
