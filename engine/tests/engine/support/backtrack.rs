//! A backtracker that shares nothing with the engine, over patterns given as trees.

use std::collections::HashSet;
use std::rc::Rc;

use nregex::Captures;

#[derive(Clone)]
pub enum Tree {
    Atom(&'static str),
    Group(Rc<Tree>),
    Repeat(Rc<Tree>, &'static str),
    Then(Rc<Tree>, Rc<Tree>),
    Or(Rc<Tree>, Rc<Tree>),
    /// A look-around or an atomic group, by what follows its `(?`.
    Apart(&'static str, Rc<Tree>),
}

impl std::fmt::Debug for Tree {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        Backtracker::new(self).pattern.fmt(f)
    }
}

impl Tree {
    pub fn sequence(parts: impl Iterator<Item = Tree>) -> Tree {
        parts.reduce(|left, right| Tree::Then(left.into(), right.into())).unwrap_or(Tree::Atom(""))
    }

    /// There must be a branch.
    pub fn choice(branches: impl Iterator<Item = Tree>) -> Tree {
        branches.reduce(|left, right| Tree::Or(left.into(), right.into())).unwrap()
    }

    pub fn can_be_empty(&self) -> bool {
        match self {
            Tree::Atom(atom) => ["", "^", "$", r"\b", r"(?-u:\b)"].contains(atom),
            Tree::Group(child) | Tree::Apart(">", child) => child.can_be_empty(),
            Tree::Apart(..) => true,
            Tree::Repeat(child, op) => *op != "+" || child.can_be_empty(),
            Tree::Then(left, right) => left.can_be_empty() && right.can_be_empty(),
            Tree::Or(left, right) => left.can_be_empty() || right.can_be_empty(),
        }
    }
}

#[derive(Clone, Copy)]
enum Op {
    Atom(&'static str),
    Save(usize),
    /// Goes on at the first, and failing that at the second.
    Try(usize, usize),
    /// Matches what follows by itself, up to its `Accept`, and then goes on at the given place.
    Apart(&'static str, usize),
    Accept,
}

#[derive(Default)]
pub struct Backtracker {
    pub pattern: String,
    ops: Vec<Op>,
    groups: usize,
}

pub type Slots = Vec<Option<usize>>;

impl Backtracker {
    pub fn new(tree: &Tree) -> Backtracker {
        let mut backtracker = Backtracker::default();
        backtracker.emit(tree);
        backtracker
    }

    fn emit(&mut self, tree: &Tree) {
        let start = self.ops.len();
        match tree {
            Tree::Atom(atom) => {
                self.pattern += atom;
                self.ops.push(Op::Atom(atom));
            }
            Tree::Group(child) => {
                self.groups += 1;
                let slot = 2 * self.groups;
                self.pattern += "(";
                self.ops.push(Op::Save(slot));
                self.emit(child);
                self.ops.push(Op::Save(slot + 1));
                self.pattern += ")";
            }
            Tree::Apart(kind, child) => {
                self.pattern += &format!("(?{kind}");
                self.ops.push(Op::Atom(""));
                self.emit(child);
                self.ops.push(Op::Accept);
                self.pattern += ")";
                self.ops[start] = Op::Apart(kind, self.ops.len());
            }
            Tree::Then(left, right) => [left, right].into_iter().for_each(|part| self.emit(part)),
            Tree::Or(left, right) => {
                self.pattern += "(?:";
                self.ops.push(Op::Atom(""));
                self.emit(left);
                let middle = self.ops.len();
                self.pattern += "|";
                self.ops.push(Op::Atom(""));
                self.emit(right);
                self.pattern += ")";
                self.ops[start] = Op::Try(start + 1, middle + 1);
                self.ops[middle] = Op::Try(self.ops.len(), self.ops.len());
            }
            Tree::Repeat(child, op) => {
                self.pattern += "(?:";
                self.ops.push(Op::Atom(""));
                self.emit(child);
                self.pattern += &format!("){op}");
                let exit = self.ops.len() + 1;
                let choice =
                    if op.len() == 2 { Op::Try(exit, start + 1) } else { Op::Try(start + 1, exit) };
                self.ops.push(match op.as_bytes()[0] {
                    b'?' => Op::Atom(""),
                    // No place is tried twice, so it matters which loops share their two choices.
                    b'*' if !child.can_be_empty() => Op::Try(start, start),
                    _ => choice,
                });
                if *op != "+" {
                    self.ops[start] = choice;
                }
            }
        }
    }

    /// The preferred match that starts at `start`, and ends at `end` if that is given.
    pub fn at(&self, text: &str, start: usize, end: Option<usize>) -> Option<Slots> {
        let mut slots = vec![None; 2 * self.groups + 2];
        slots[0] = Some(start);
        self.run(text, 0, start, end, slots)
    }

    /// The same from the place `first`, with what has been saved before it. Slot 1 is where it ends.
    fn run(
        &self,
        text: &str,
        first: usize,
        start: usize,
        end: Option<usize>,
        slots: Slots,
    ) -> Option<Slots> {
        let (mut pending, mut tried) = (vec![(first, start, slots)], HashSet::new());
        while let Some((op, at, mut slots)) = pending.pop() {
            if !tried.insert((op, at)) {
                continue;
            }
            let (before, after) = (text[..at].chars().next_back(), text[at..].chars().next());
            let is_word = |c: Option<char>| c.is_some_and(char::is_alphabetic);
            let width = match self.ops.get(op).copied() {
                None | Some(Op::Accept) if end.is_none_or(|end| end == at) => {
                    slots[1] = Some(at);
                    return Some(slots);
                }
                None | Some(Op::Accept) => None,
                Some(Op::Apart(kind, next)) => {
                    let run = |start: usize, end: Option<usize>| {
                        self.run(text, op + 1, start, end, slots.clone())
                    };
                    let mut starts = (0..=at).filter(|&start| text.is_char_boundary(start));
                    let found = if kind.starts_with('<') {
                        starts.find_map(|start| run(start, Some(at)))
                    } else {
                        run(at, None)
                    };
                    pending.extend(match kind {
                        ">" => found.map(|slots| (next, slots[1].unwrap(), slots)),
                        "=" | "<=" => found.map(|slots| (next, at, slots)),
                        _ => found.is_none().then_some((next, at, slots)),
                    });
                    continue;
                }
                Some(Op::Try(first, second)) => {
                    pending.extend([(second, at, slots.clone()), (first, at, slots)]);
                    continue;
                }
                Some(Op::Save(slot)) => {
                    slots[slot] = Some(at);
                    Some(0)
                }
                Some(Op::Atom("^")) => (at == 0).then_some(0),
                Some(Op::Atom("$")) => (at == text.len()).then_some(0),
                Some(Op::Atom(r"\b")) => (is_word(before) != is_word(after)).then_some(0),
                Some(Op::Atom(r"(?-u:\b)")) => {
                    let is_word = |c: Option<char>| c.is_some_and(|c| c.is_ascii_alphabetic());
                    (is_word(before) != is_word(after)).then_some(0)
                }
                Some(Op::Atom(".")) => after.filter(|&c| c != '\n').map(char::len_utf8),
                Some(Op::Atom(literal)) => text[at..].starts_with(literal).then_some(literal.len()),
            };
            pending.extend(width.map(|width| (op + 1, at + width, slots)));
        }
        None
    }

    pub fn all(&self, text: &str, longest: bool) -> Vec<Slots> {
        let places = || (0..=text.len()).filter(|&at| text.is_char_boundary(at));
        let mut matches: Vec<Slots> = Vec::new();
        for start in places() {
            let last_end = matches.last().and_then(|last| last[1]);
            let found = match self.at(text, start, None).filter(|_| last_end <= Some(start)) {
                Some(_) if longest => {
                    places().rev().find_map(|end| self.at(text, start, Some(end)))
                }
                found => found,
            };
            matches.extend(found.filter(|found| found[1] != last_end));
        }
        matches
    }
}

pub fn slots(groups: Captures<'_>) -> Slots {
    groups.iter().flat_map(|group| [group.map(|g| g.start()), group.map(|g| g.end())]).collect()
}
