//! The literals that a rule needs. A clause is some literals, one of which is in every text that
//! the rule matches.
//!
//! `^(Apache|nginx)/\d+ \(Unix\)` has two: `^apache/` or `^nginx/`; and ` (unix)`.

use alloc::vec::Vec;
use core::cell::OnceCell;

use super::symbols::{LINE_START, Spellings, spellings};
use crate::alphabet::{Look, SetId, Side};
use crate::sort;
use crate::syntax::{
    DEEPEST_RECURSION, Expr, LookAround, Node, NodeId, Repeat, Shape, StartAnchor, UNBOUNDED,
};

/// Strings of symbols.
type Literals = Vec<Vec<u8>>;

pub(super) const MOST_CLAUSES: usize = 3;
/// Choices in a row are multiplied out up to this many literals.
const MOST_COMBINATIONS: usize = 24;
/// A longer string becomes several literals.
const LONGEST_LITERAL: usize = 64;
/// About the share of all places at which a given symbol stands.
const SYMBOL_SHARE: f32 = 0.12;
/// A clause that holds at more of all places than this is kept only if a rule has no better one.
/// One that is as common as a single symbol is never kept.
const HIGHEST_SHARE: f32 = 0.005;
/// Stands for `^` while a literal is being put together. It becomes a symbol only at the front of
/// one.
const CARET: u8 = u8::MAX;

pub(super) struct Literal {
    pub(super) symbols: Vec<u8>,
    /// It starts at most this many bytes into a match.
    pub(super) offset: u32,
}

pub(super) struct Clause {
    pub(super) literals: Vec<Literal>,
    /// An estimate of the share of all places at which one of them stands.
    pub(super) share: f32,
}

impl Clause {
    /// `None` if one of the `literals` is empty, and so is everywhere.
    fn new(mut literals: Literals, offset: u32) -> Option<Clause> {
        let mut share = 0.0;
        for literal in &mut literals {
            let starts_line = literal.first() == Some(&CARET);
            literal.retain(|&symbol| symbol != CARET);
            literal.first()?;
            if starts_line {
                literal.insert(0, LINE_START);
            }
            let weight = literal.len() + usize::from(starts_line);
            share += (0..weight.min(10)).map(|_| SYMBOL_SHARE).product::<f32>();
        }
        let literals = literals.into_iter().map(|symbols| Literal { symbols, offset }).collect();
        Some(Clause { literals, share })
    }
}

/// Where a part of a rule stands.
#[derive(Clone, Copy)]
struct Context {
    /// The levels of the tree above it.
    depth: u32,
    /// It starts at most this many bytes after the start of a match, and at most this many before.
    offset: u32,
    behind: usize,
}

/// What is known of a part of a rule.
#[derive(Default)]
struct Needs {
    /// Each of its matches is one of these, if they can be listed.
    whole: Option<Literals>,
    clauses: Vec<Clause>,
}

impl Needs {
    fn of_literals(literals: Literals) -> Needs {
        Needs { whole: Some(literals), clauses: Vec::new() }
    }

    /// All its clauses, the rarest first. The part starts at most `offset` bytes into a match.
    fn into_clauses(mut self, offset: u32) -> Vec<Clause> {
        self.clauses.extend(self.whole.and_then(|whole| Clause::new(whole, offset)));
        sort::sort_by(&mut self.clauses, |a, b| a.share.total_cmp(&b.share));
        self.clauses
    }
}

/// Reads the rules of one [`Expr`].
pub(super) struct Reader<'e> {
    expr: &'e Expr,
    /// A line ends with a line feed.
    has_usual_lines: bool,
    /// For each set, its members as literals if they are few. Each is worked out on first use.
    spellings: Vec<OnceCell<Option<Spellings>>>,
    /// How far before a match its literals may begin.
    pub(super) behind: usize,
    pub(super) omits_outliers: bool,
}

impl<'e> Reader<'e> {
    pub(super) fn new(expr: &'e Expr, terminator: u8) -> Reader<'e> {
        let spellings = expr.sets.iter().map(|_| OnceCell::new()).collect();
        Reader {
            expr,
            has_usual_lines: terminator == b'\n',
            spellings,
            behind: 0,
            omits_outliers: false,
        }
    }

    /// The clauses that are worth looking for, of the rule at `root`.
    pub(super) fn clauses(&mut self, root: NodeId) -> Vec<Clause> {
        // A rule that is tried at one place only has no use for offsets, and shares more clauses
        // without.
        let facts = self.expr.facts(root);
        let offset = if facts.start == StartAnchor::Text || facts.traits.has_search_start {
            UNBOUNDED
        } else {
            0
        };
        let context = Context { depth: 0, offset, behind: 0 };
        let mut clauses = self.needs(root, context).into_clauses(offset);
        let rare = clauses.iter().take_while(|clause| clause.share <= HIGHEST_SHARE).count();
        clauses.truncate(rare.clamp(1, MOST_CLAUSES));
        clauses.retain(|clause| clause.share < SYMBOL_SHARE);
        clauses
    }

    fn strings(&mut self, set: SetId) -> Option<&Literals> {
        let known = &self.spellings[set.0 as usize];
        let known = known.get_or_init(|| spellings(&self.expr.sets[set.0 as usize])).as_ref()?;
        self.omits_outliers |= known.omits_outliers;
        Some(&known.strings)
    }

    fn needs(&mut self, id: NodeId, outer: Context) -> Needs {
        let (expr, context) = (self.expr, Context { depth: outer.depth + 1, ..outer });
        match expr.shape(id) {
            _ if context.depth > DEEPEST_RECURSION => Needs::default(),
            Shape::Set(set) => Needs { whole: self.strings(set).cloned(), clauses: Vec::new() },
            Shape::Look(look) => self.of_look(look, context),
            Shape::Repeat(repeat) => {
                of_repeat(repeat, self.needs(repeat.child, context), context.offset)
            }
            Shape::Concat(items) => self.of_sequence(items, context),
            Shape::Alternate(branches) => {
                let branches = branches.iter().map(|&branch| self.needs(branch, context));
                of_branches(branches.collect(), context.offset)
            }
        }
    }

    fn of_look(&mut self, look: Look, context: Context) -> Needs {
        let starts_line =
            look == Look::TextStart || look == Look::LineStart && self.has_usual_lines;
        let mut needs =
            Needs::of_literals(vec![if starts_line { vec![CARET] } else { Vec::new() }]);
        if let Look::Around { look_around, negated: false } = look {
            let LookAround { side, subpattern, .. } = self.expr.look_arounds[look_around.index()];
            let reach = if side == Side::Behind { self.expr.facts(subpattern).max_len } else { 0 };
            if reach != UNBOUNDED {
                let behind = context.behind.saturating_add(reach as usize);
                self.behind = self.behind.max(behind);
                let of_subpattern = self.needs(subpattern, Context { behind, ..context });
                needs.clauses = of_subpattern.into_clauses(context.offset);
            }
        }
        needs
    }

    fn of_sequence(&mut self, items: &[NodeId], mut context: Context) -> Needs {
        let (mut clauses, mut is_whole) = (Vec::new(), true);
        // Invariant: the items since the last gap match one of `run`, which starts by `run_offset`.
        // Those before it need the `clauses`.
        let mut run: Literals = vec![Vec::new()];
        let mut run_offset = context.offset;
        for &item in items {
            let of_item = context;
            context.offset = context.offset.saturating_add(self.expr.facts(item).max_len);
            if let Node::Set(set) = self.expr.node(item)
                && run[0].len() < LONGEST_LITERAL
                && let Some([only]) = self.strings(set).map(Vec::as_slice)
            {
                run.iter_mut().for_each(|literal| literal.extend_from_slice(only));
                continue;
            }
            let needs = self.needs(item, of_item);
            clauses.extend(needs.clauses);
            run = match needs.whole {
                Some(next) if can_join(&run, &next) => join(&run, &next),
                next => {
                    is_whole = false;
                    clauses.extend(Clause::new(run, run_offset));
                    run_offset = if next.is_some() { of_item.offset } else { context.offset };
                    next.unwrap_or_else(|| vec![Vec::new()])
                }
            };
        }
        if is_whole {
            return Needs { whole: Some(run), clauses };
        }
        clauses.extend(Clause::new(run, run_offset));
        Needs { whole: None, clauses }
    }
}

fn can_join(first: &Literals, second: &Literals) -> bool {
    let is_short =
        |literals: &Literals| literals.iter().all(|literal| literal.len() < LONGEST_LITERAL);
    let is_few = first.len() * second.len() <= MOST_COMBINATIONS.max(first.len()).max(second.len());
    is_few && is_short(first) && is_short(second)
}

fn join(first: &Literals, second: &Literals) -> Literals {
    first
        .iter()
        .flat_map(|front| second.iter().map(move |back| [&front[..], back].concat()))
        .collect()
}

fn of_repeat(repeat: Repeat, child: Needs, offset: u32) -> Needs {
    match (repeat.min, repeat.max, child.whole) {
        (0, 1, Some(mut literals)) => {
            literals.push(Vec::new());
            Needs::of_literals(literals)
        }
        (0, ..) => Needs::default(),
        (.., whole) => Needs {
            whole: None,
            clauses: Needs { whole, clauses: child.clauses }.into_clauses(offset),
        },
    }
}

fn of_branches(branches: Vec<Needs>, offset: u32) -> Needs {
    if branches.iter().all(|branch| branch.whole.is_some() && branch.clauses.is_empty()) {
        return Needs::of_literals(
            branches.into_iter().flat_map(|branch| branch.whole).flatten().collect(),
        );
    }
    let mut union = Clause { literals: Vec::new(), share: 0.0 };
    for branch in branches {
        let Some(rarest) = branch.into_clauses(offset).into_iter().next() else {
            return Needs::default();
        };
        union.literals.extend(rarest.literals);
        union.share += rarest.share;
    }
    Needs { whole: None, clauses: vec![union] }
}
