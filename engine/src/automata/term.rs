//! Regular expressions as state elimination builds them. Each constructor simplifies as it goes.

use alloc::rc::Rc;
use alloc::string::{String, ToString};
use alloc::vec::Vec;

use hashbrown::HashMap;

use super::Symbols;
use crate::syntax::UNBOUNDED;

/// How far back a sequence is compared with the body of a repeat before it.
const LOOK_BACK: usize = 16;

#[derive(Clone, PartialEq, Eq)]
pub(super) struct Term(Rc<Node>);

#[derive(PartialEq, Eq)]
struct Node {
    /// About how long it is to write.
    size: usize,
    depth: u32,
    nullable: bool,
    shape: Shape,
}

#[derive(PartialEq, Eq)]
pub(super) enum Shape {
    Set(Symbols),
    /// With no items, the empty word.
    Sequence(Vec<Term>),
    Choice(Vec<Term>),
    Repeat(Term, u32, u32),
}

impl Term {
    pub(super) fn new(shape: Shape) -> Term {
        let (children, own, nullable) = match &shape {
            Shape::Set(set) => (
                &[][..],
                if set.len() == 1 { 1 } else { (2 + 2 * set.list().len()).min(12) },
                false,
            ),
            Shape::Sequence(items) => (&items[..], 0, items.iter().all(|item| item.0.nullable)),
            Shape::Choice(branches) => {
                (&branches[..], branches.len() + 1, branches.iter().any(|branch| branch.0.nullable))
            }
            Shape::Repeat(body, min, _) => (core::slice::from_ref(body), 2, *min == 0),
        };
        let size = children.iter().fold(own, |size, child| size.saturating_add(child.size()));
        let depth = children.iter().map(|child| child.depth() + 1).max().unwrap_or(0);
        Term(Rc::new(Node { size, depth, nullable, shape }))
    }

    pub(super) fn empty() -> Term {
        Term::new(Shape::Sequence(Vec::new()))
    }

    pub(super) fn set(symbols: Symbols) -> Term {
        Term::new(Shape::Set(symbols))
    }

    pub(super) fn shape(&self) -> &Shape {
        &self.0.shape
    }

    pub(super) fn size(&self) -> usize {
        self.0.size
    }

    pub(super) fn depth(&self) -> u32 {
        self.0.depth
    }

    pub(super) fn items(&self) -> &[Term] {
        if let Shape::Sequence(items) = self.shape() { items } else { core::slice::from_ref(self) }
    }

    pub(super) fn branches(&self) -> &[Term] {
        if let Shape::Choice(branches) = self.shape() {
            branches
        } else {
            core::slice::from_ref(self)
        }
    }

    /// The term as a repeat, if only of one round.
    fn rounds(&self) -> (&Term, u32, u32) {
        if let Shape::Repeat(body, min, max) = self.shape() {
            (body, *min, *max)
        } else {
            (self, 1, 1)
        }
    }

    pub(super) fn repeat(&self, min: u32, max: u32) -> Term {
        let min = if self.0.nullable { 0 } else { min };
        match self.shape() {
            _ if max == 0 => Term::empty(),
            _ if self.items().is_empty() || max == 1 && (min == 1 || self.0.nullable) => {
                self.clone()
            }
            Shape::Repeat(body, least, most) if *least <= 1 || min == max => {
                body.repeat(least.saturating_mul(min), most.saturating_mul(max))
            }
            // Under a star, (a*|b+) and (a*b*) are both just (a|b).
            Shape::Choice(parts) | Shape::Sequence(parts)
                if (min, max) == (0, UNBOUNDED)
                    && (self.branches().len() > 1 || self.0.nullable) =>
            {
                let bare = parts
                    .iter()
                    .map(|part| if part.rounds().1 <= 1 { part.rounds().0 } else { part });
                let choice =
                    bare.cloned().reduce(|all, part| all.or(&part)).unwrap_or_else(Term::empty);
                Term::new(Shape::Repeat(choice, min, max))
            }
            _ => Term::new(Shape::Repeat(self.clone(), min, max)),
        }
    }

    pub(super) fn sequence<'a>(parts: impl IntoIterator<Item = &'a Term>) -> Term {
        let mut items: Vec<Term> = Vec::new();
        for item in parts.into_iter().flat_map(Term::items) {
            items.push(item.clone());
            while let Some((from, joined)) = join_last(&items) {
                items.truncate(from);
                items.push(joined);
            }
        }
        if items.len() == 1 { items.remove(0) } else { Term::new(Shape::Sequence(items)) }
    }

    pub(super) fn or(&self, other: &Term) -> Term {
        let (mut branches, mut optional) = (Vec::<Term>::new(), false);
        for side in [self, other] {
            let (body, min, max) = side.rounds();
            optional |= side.items().is_empty() || (min, max) == (0, 1);
            let more = if (min, max) == (0, 1) { body } else { side }
                .branches()
                .iter()
                .filter(|branch| !branch.items().is_empty());
            if branches.is_empty() {
                branches.extend(more.cloned());
                continue;
            }
            for branch in more {
                match branches.iter_mut().find_map(|known| Some((known.merge(branch)?, known))) {
                    Some((merged, known)) => *known = merged,
                    None => branches.push(branch.clone()),
                }
            }
        }
        let choice = match branches.len() {
            0 => Term::empty(),
            1 => branches.remove(0),
            _ => Term::new(Shape::Choice(branches)),
        };
        choice.repeat(u32::from(!optional), 1)
    }

    /// One branch that does for two, if they have anything in common.
    fn merge(&self, other: &Term) -> Option<Term> {
        let ((a, a_min, a_max), (b, b_min, b_max)) = (self.rounds(), other.rounds());
        if a == b && a_min.max(b_min) <= a_max.min(b_max).saturating_add(1) {
            return Some(a.repeat(a_min.min(b_min), a_max.max(b_max)));
        }
        if let (Shape::Set(a), Shape::Set(b)) = (self.shape(), other.shape()) {
            return Some(Term::set(Symbols::union([a, b])));
        }
        let ends =
            |term: &Term| [0, term.items().len() - 1].map(|at| term.items()[at].rounds().0.clone());
        if ends(self).iter().zip(&ends(other)).all(|(a, b)| a != b) {
            return None;
        }
        let mut rests = [self, other].map(|term| term.items().to_vec());
        let mut back = take_common_end(&mut rests);
        rests.iter_mut().for_each(|rest| rest.reverse());
        let front = take_common_end(&mut rests);
        back.reverse();
        let [a, b] = rests.map(|rest| Term::sequence(rest.iter().rev()));
        (front.len() + back.len() > 0)
            .then(|| Term::sequence(front.iter().chain([&a.or(&b)]).chain(&back)))
    }

    /// The term as a pattern, unless it is longer than `most` bytes.
    pub(super) fn write(&self, most: usize) -> Option<String> {
        let mut writer = Writer { text: String::new(), sets: HashMap::new(), most };
        writer.write(self, Binding::Choice).map(|()| writer.text)
    }
}

/// If the last items are rounds of one body, where they begin and the repeat that they make.
fn join_last(items: &[Term]) -> Option<(usize, Term)> {
    let (last, before) = items.split_last()?;
    let (body, min, max) = last.rounds();
    if let Some((other, least, most)) = before.last().map(Term::rounds)
        && other == body
    {
        return Some((
            before.len() - 1,
            body.repeat(min.saturating_add(least), max.saturating_add(most)),
        ));
    }
    if body.items().len() > 1 && before.ends_with(body.items()) {
        return Some((
            before.len() - body.items().len(),
            body.repeat(min + 1, max.saturating_add(1)),
        ));
    }
    (before.len().saturating_sub(LOOK_BACK)..before.len()).find_map(|at| {
        let (body, min, max) = items[at].rounds();
        (body.items() == &items[at + 1..])
            .then(|| (at, body.repeat(min + 1, max.saturating_add(1))))
    })
}

/// Takes off what both sequences end with, and returns it, last item first.
fn take_common_end(sequences: &mut [Vec<Term>; 2]) -> Vec<Term> {
    let mut common = Vec::new();
    while let [Some(a), Some(b)] = sequences.each_ref().map(|items| items.last().cloned()) {
        let rounds = a.rounds().1.min(b.rounds().1);
        if a.rounds().0 != b.rounds().0 || a != b && rounds == 0 {
            break;
        }
        for (items, last) in sequences.iter_mut().zip([&a, &b]) {
            let (body, min, max) = last.rounds();
            items.pop();
            if a != b {
                items.extend_from_slice(
                    body.repeat(min - rounds, if max == UNBOUNDED { max } else { max - rounds })
                        .items(),
                );
            }
        }
        common.push(if a == b { a } else { a.rounds().0.repeat(rounds, rounds) });
    }
    common
}

/// What may stand at a place without brackets, loosest first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Binding {
    Choice,
    Sequence,
    Atom,
}

struct Writer {
    text: String,
    sets: HashMap<Symbols, String>,
    most: usize,
}

impl Writer {
    fn write(&mut self, term: &Term, place: Binding) -> Option<()> {
        let bracketed = place
            > match term.shape() {
                Shape::Set(_) => Binding::Atom,
                Shape::Choice(_) => Binding::Choice,
                _ => Binding::Sequence,
            }
            || term.items().is_empty();
        self.text += if bracketed { "(" } else { "" };
        match term.shape() {
            Shape::Set(set) => {
                self.text += self.sets.entry(set.clone()).or_insert_with(|| set.to_pattern())
            }
            Shape::Sequence(items) => {
                items.iter().try_for_each(|item| self.write(item, Binding::Sequence))?
            }
            Shape::Choice(branches) => {
                for (index, branch) in branches.iter().enumerate() {
                    self.text += if index > 0 { "|" } else { "" };
                    self.write(branch, Binding::Choice)?;
                }
            }
            Shape::Repeat(body, min, max) => {
                let start = self.text.len();
                self.write(body, Binding::Atom)?;
                let atom = &self.text[start..];
                self.text += &match (*min, *max) {
                    (0, 1) => "?".to_string(),
                    (0, UNBOUNDED) => "*".to_string(),
                    (1, UNBOUNDED) => "+".to_string(),
                    (min, UNBOUNDED) => format!("{{{min},}}"),
                    (min, max) if min < max => format!("{{{min},{max}}}"),
                    (count, _) if atom.chars().count() * (count as usize - 1) <= 2 => {
                        atom.repeat(count as usize - 1)
                    }
                    (count, _) => format!("{{{count}}}"),
                };
            }
        }
        self.text += if bracketed { ")" } else { "" };
        (self.text.len() <= self.most).then_some(())
    }
}
