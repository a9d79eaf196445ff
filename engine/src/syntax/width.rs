//! How much of a pattern's NFA can be live at once. The time of a step goes by that.
//!
//! `a{1000}` is wide, since on `aaa…` a thread stands on each of its states. A list of a million
//! words is narrow: its NFA is a trie, in which each start has only one thread.
//!
//! A width is in bytes of the size limit. Each state costs no more than the regex crate charges for
//! it, and that crate counts all states as live. So a pattern that it admits is never too wide.

use alloc::vec::Vec;

use hashbrown::HashMap;

use super::symbols::Symbols;
use super::{DEEPEST_RECURSION, Expr, Node, NodeId, Repeat, UNBOUNDED};
use crate::alphabet::{Look, Set};

/// A state for a byte, an assertion, a save or an empty branch.
const STATE: u32 = 32;
const FORK: u32 = 40;
const CLASS: u32 = 72;
/// A class with members beyond ASCII. No state costs more.
pub(super) const WIDE_CLASS: u32 = 112;
/// A state that is copied so that a loop can tell an empty round. Most of those are forks.
const COPY: u32 = 2 * FORK;
/// Each way on from a node of a trie.
const EDGE: u32 = 8;
/// A word that ends where another goes on needs a fork.
const END_OF_WORD: u32 = 36;
/// Where the branches of an alternation part and meet.
const JOIN: u32 = 64;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Direction {
    Forward,
    Backward,
}

/// Bounds for some part of a pattern. Numbers saturate.
#[derive(Clone, Copy)]
pub(super) struct Width {
    /// The most that is live if threads enter it at one position.
    pub(super) from_one_start: u32,
    /// The same if they enter at every position.
    pub(super) live: u32,
    /// All its states.
    pub(super) total: u32,
    /// The fewest and the most symbols of a match.
    shortest: u32,
    longest: u32,
    /// Threads that entered more than `reach` symbols ago are in an unbounded loop or past one. All
    /// of them together are at most `lingering` wide.
    reach: u32,
    lingering: u32,
    starts_text: bool,
    /// The ways to match it, if it is only literal text, and otherwise [`UNBOUNDED`].
    pub(super) spellings: u32,
}

impl Width {
    const EMPTY: Width = Width { spellings: 1, ..Width::free(0) };

    /// States that consume nothing.
    const fn free(price: u32) -> Width {
        Width {
            from_one_start: price,
            live: price,
            total: price,
            shortest: 0,
            longest: 0,
            reach: 0,
            lingering: 0,
            starts_text: false,
            spellings: UNBOUNDED,
        }
    }

    fn of_set(set: &Set) -> Width {
        let members = set.members();
        let price = match (set, members) {
            (_, ..=1) => STATE,
            (Set::Bytes(_), _) => CLASS,
            (Set::Chars(_), _) => WIDE_CLASS,
        };
        Width { shortest: 1, longest: 1, reach: 1, spellings: members.max(1), ..Width::free(price) }
    }

    fn is_fixed(self) -> bool {
        self.shortest == self.longest
    }

    /// With `price` more for states of its own that every thread may pass.
    fn plus(self, price: u32) -> Width {
        Width {
            from_one_start: self.from_one_start.saturating_add(price),
            live: self.live.saturating_add(price),
            total: self.total.saturating_add(price),
            lingering: if self.lingering > 0 { self.lingering.saturating_add(price) } else { 0 },
            ..self
        }
    }

    /// But for those that linger, only the last few starts can still be alive, and after `\A` only one.
    fn tightened(self) -> Width {
        let recent = self.from_one_start.saturating_mul(self.reach.saturating_add(1));
        let live = self.live.min(match self.starts_text {
            true => self.from_one_start,
            false => recent.saturating_add(self.lingering),
        });
        Width { live, from_one_start: self.from_one_start.min(live), ..self }
    }

    fn then(self, next: Width) -> Width {
        let from_one_start = match self.is_fixed() {
            true if self.longest > 0 && next.longest > 0 => {
                self.from_one_start.max(next.from_one_start)
            }
            true => self.from_one_start.saturating_add(next.from_one_start),
            // What follows a part of varying length is entered at many positions.
            false => self.from_one_start.saturating_add(next.live),
        };
        let (reach, lingering) = match self.lingering {
            0 => (self.longest.saturating_add(next.reach), next.lingering),
            _ => (self.reach, self.lingering.saturating_add(next.live)),
        };
        Width {
            from_one_start,
            live: self.live.saturating_add(next.live),
            total: self.total.saturating_add(next.total),
            shortest: self.shortest.saturating_add(next.shortest),
            longest: self.longest.saturating_add(next.longest),
            reach,
            lingering,
            starts_text: self.starts_text || self.longest == 0 && next.starts_text,
            spellings: self.spellings.saturating_mul(next.spellings),
        }
        .tightened()
    }

    /// If they are `exclusive`, no text leads into both.
    fn or(self, other: Width, exclusive: bool) -> Width {
        let join = if exclusive { u32::max } else { u32::saturating_add };
        Width {
            from_one_start: join(self.from_one_start, other.from_one_start),
            live: self.live.saturating_add(other.live),
            total: self.total.saturating_add(other.total),
            shortest: self.shortest.min(other.shortest),
            longest: self.longest.max(other.longest),
            reach: self.reach.max(other.reach),
            lingering: self.lingering.saturating_add(other.lingering),
            starts_text: self.starts_text && other.starts_text,
            spellings: self.spellings.saturating_add(other.spellings),
        }
    }

    fn repeated(self, Repeat { min, max, .. }: Repeat) -> Width {
        let (copies, forks) = if max == UNBOUNDED { (min.max(1), 1) } else { (max, max - min) };
        let all =
            |each: u32| each.saturating_mul(copies).saturating_add(forks.saturating_mul(FORK));
        let is_bounded = max != UNBOUNDED && self.lingering == 0;
        let has_one_round_live = self.is_fixed() && self.longest > 0;
        Width {
            from_one_start: match copies {
                _ if has_one_round_live || max == 1 => self.from_one_start.saturating_add(FORK),
                _ => all(self.live),
            },
            live: all(self.live),
            total: all(self.total),
            shortest: self.shortest.saturating_mul(min),
            longest: self.longest.saturating_mul(max),
            reach: if is_bounded { self.longest.saturating_mul(max) } else { 0 },
            lingering: if is_bounded { 0 } else { all(self.live) },
            starts_text: self.starts_text && min > 0,
            spellings: self.spellings.saturating_pow(max).saturating_add(max - min),
        }
        .plus(if max != UNBOUNDED && forks > 0 { STATE } else { 0 })
        .tightened()
    }
}

/// Branches that share their first item in the trie, less that item.
struct Bundle<'e> {
    head: Width,
    rests: Vec<&'e [NodeId]>,
    /// It cannot match where any bundle does since the last one for which this is false.
    is_exclusive: bool,
}

/// A node of the trie whose bundles are being added up.
struct Level<'e> {
    head: Width,
    is_exclusive: bool,
    bundles: alloc::vec::IntoIter<Bundle<'e>>,
    /// The runs of exclusive bundles so far.
    runs: Vec<Width>,
}

/// The width of each node of a tree, in an NFA that reads in one direction.
pub(super) struct Widths<'e> {
    expr: &'e Expr,
    by_node: Vec<Width>,
    /// The price of a group's two saves.
    group: u32,
    direction: Direction,
}

impl<'e> Widths<'e> {
    pub(super) fn new(expr: &'e Expr, groups_have_width: bool, direction: Direction) -> Widths<'e> {
        let group = if groups_have_width { 2 * STATE } else { 0 };
        let mut widths =
            Widths { expr, by_node: Vec::with_capacity(expr.nodes.len()), group, direction };
        for &(node, _) in &expr.nodes {
            widths.by_node.push(widths.of_node(node));
        }
        widths
    }

    pub(super) fn get(&self, id: NodeId) -> Width {
        self.by_node[id.index()]
    }

    /// One NFA for all `patterns`, in which each has its own accepting state.
    pub(super) fn of_patterns(&self, patterns: &'e [NodeId]) -> Width {
        if let [only] = patterns { self.get(*only) } else { self.alternation(patterns, true) }
    }

    fn of_node(&self, node: Node) -> Width {
        match node {
            Node::Set(set) => Width::of_set(&self.expr.sets[set.0 as usize]),
            Node::Look(look) => {
                let starts_text = look == Look::TextStart && self.direction == Direction::Forward;
                Width { starts_text, ..Width::free(STATE) }
            }
            Node::Group { child, .. } => {
                Width { spellings: UNBOUNDED, ..self.get(child).plus(self.group) }
            }
            Node::Construct { regular, .. } => self.get(regular),
            Node::Repeat(repeat) => {
                let child = self.expr.facts(repeat.child);
                let copied = if self.expr.checks_in_nfa(repeat) {
                    child.states - child.copied_states
                } else {
                    0
                };
                self.get(repeat.child).plus(copied.saturating_mul(COPY)).repeated(repeat)
            }
            Node::Concat(list) => self.sequence(self.expr.list(list)),
            Node::Alternate(list) => self.alternation(self.expr.list(list), false).plus(JOIN),
        }
    }

    fn set_at(&self, id: NodeId) -> Option<&'e Set> {
        if let Node::Set(set) = self.expr.node(id) {
            Some(&self.expr.sets[set.0 as usize])
        } else {
            None
        }
    }

    fn sequence(&self, items: &[NodeId]) -> Width {
        let runs =
            items.chunk_by(|&first, &second| self.set_at(first).and(self.set_at(second)).is_some());
        self.in_turn(runs.map(|run| self.run(run)))
    }

    /// Parts that follow one another in the pattern.
    fn in_turn(&self, parts: impl DoubleEndedIterator<Item = Width>) -> Width {
        match self.direction {
            Direction::Forward => parts.fold(Width::EMPTY, Width::then),
            Direction::Backward => parts.rfold(Width::EMPTY, Width::then),
        }
    }

    /// The item that is read first, and the others.
    fn split<'i>(&self, items: &'i [NodeId]) -> Option<(&'i NodeId, &'i [NodeId])> {
        match self.direction {
            Direction::Forward => items.split_first(),
            Direction::Backward => items.split_last(),
        }
    }

    /// One item, or several sets in a row. A later thread can enter those only on a symbol that
    /// their first set holds, so most literal text has just one.
    fn run(&self, items: &[NodeId]) -> Width {
        let all = self.in_turn(items.iter().map(|&item| self.get(item)));
        let Some(head) = self.split(items).and_then(|(&head, _)| self.set_at(head)) else {
            return all;
        };
        let mut first = Symbols::default();
        first.add(head);
        let is_start = |&&item: &&NodeId| self.set_at(item).is_some_and(|set| first.overlap(set));
        let threads = items.iter().filter(is_start).count() as u32 + 1;
        Width { live: all.live.min(all.from_one_start.saturating_mul(threads)), ..all }
    }

    /// It follows the trie that Thompson's construction makes, with a stack of its own.
    fn alternation(&self, branches: &'e [NodeId], are_patterns: bool) -> Width {
        let mut rests = Vec::with_capacity(branches.len());
        self.open(branches, DEEPEST_RECURSION, &mut rests);
        let level = |Bundle { head, rests, is_exclusive }: Bundle<'e>| Level {
            head,
            is_exclusive,
            bundles: self.bundles(&rests, are_patterns).into_iter(),
            runs: Vec::new(),
        };
        let mut current = level(Bundle { head: Width::EMPTY, rests, is_exclusive: false });
        let mut outer: Vec<Level<'_>> = Vec::new();
        loop {
            let (width, is_exclusive) = match current.bundles.next() {
                Some(bundle) if bundle.rests.len() > 1 => {
                    outer.push(core::mem::replace(&mut current, level(bundle)));
                    continue;
                }
                Some(bundle) => {
                    (bundle.head.then(self.sequence(bundle.rests[0])), bundle.is_exclusive)
                }
                None => {
                    let runs = current.runs.iter().map(|run| run.tightened());
                    let inside = runs.reduce(|all, run| all.or(run, false)).unwrap_or(Width::EMPTY);
                    let done = (current.head.then(inside), current.is_exclusive);
                    let Some(parent) = outer.pop() else { return done.0 };
                    current = parent;
                    done
                }
            };
            match current.runs.last_mut() {
                // Every edge of a state is tested, though only one is taken.
                Some(run) if is_exclusive => *run = run.or(width, true).plus(EDGE),
                _ => current.runs.push(width),
            }
        }
    }

    /// Adds the items of each branch to `rests`, looking some `levels` into those that are
    /// alternations themselves.
    fn open(&self, branches: &'e [NodeId], levels: u32, rests: &mut Vec<&'e [NodeId]>) {
        for branch in branches {
            match self.expr.node(*branch) {
                Node::Alternate(list) if levels > 0 => {
                    self.open(self.expr.list(list), levels - 1, rests)
                }
                _ => rests.push(self.expr.items(branch)),
            }
        }
    }

    /// A branch joins an earlier bundle only past bundles that cannot match where it does.
    fn bundles(&self, rests: &[&'e [NodeId]], are_patterns: bool) -> Vec<Bundle<'e>> {
        let mut bundles: Vec<Bundle<'e>> = Vec::new();
        // The bundles that can be joined, and their symbols if they all begin with sets.
        let mut joinable: HashMap<Option<NodeId>, usize> = HashMap::new();
        let mut taken: Option<Symbols> = None;
        for rest in rests {
            let (head, rest) =
                self.split(rest).map_or((None, *rest), |(&head, rest)| (Some(head), rest));
            match joinable.get(&head) {
                Some(_) if head.is_none() => continue,
                Some(&place) => {
                    bundles[place].rests.push(rest);
                    continue;
                }
                None => {}
            }
            let set = head.and_then(|head| self.set_at(head));
            let is_exclusive =
                taken.as_ref().zip(set).is_some_and(|(taken, set)| !taken.overlap(set));
            if !is_exclusive {
                (joinable, taken) = (HashMap::new(), set.map(|_| Symbols::default()));
            }
            taken.iter_mut().zip(set).for_each(|(taken, set)| taken.add(set));
            let (width, is_shared) = match head {
                None => (
                    Width::EMPTY.plus(if are_patterns { STATE } else { END_OF_WORD }),
                    !are_patterns,
                ),
                // The state that has this edge is paid for already.
                Some(head) if is_exclusive => {
                    (Width { from_one_start: 0, live: 0, total: 0, ..self.get(head) }, true)
                }
                Some(head) => {
                    (self.get(head), matches!(self.expr.node(head), Node::Set(_) | Node::Look(_)))
                }
            };
            joinable.extend(is_shared.then_some((head, bundles.len())));
            bundles.push(Bundle { head: width, rests: vec![rest], is_exclusive });
        }
        bundles
    }
}
