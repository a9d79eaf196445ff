//! The literals that a rule needs. A clause is some literals, one of which is in every text that the rule matches.
//!
//! `^(Apache|nginx)/\d+ \(Unix\)` has two: `^apache/` or `^nginx/`; and ` (unix)`.

use alloc::vec::Vec;

use super::symbols::{LINE_START, Spellings, spellings};
use crate::alphabet::{Look, SetId, Side};
use crate::sort;
use crate::syntax::{
    DEEPEST_RECURSION, Expr, Node, NodeId, Question, Repeat, Shorthand, UNBOUNDED,
};

/// Strings of symbols.
pub(super) type Literals = Vec<Vec<u8>>;

pub(super) const MOST_CLAUSES: usize = 3;
/// Choices in a row are multiplied out up to this many literals.
const MOST_COMBINATIONS: usize = 24;
/// A longer string becomes several literals.
const LONGEST_LITERAL: usize = 64;
/// About the share of all places at which a given symbol stands.
const SYMBOL_SHARE: f32 = 0.12;
/// A clause that holds at more of all places than this is kept only if a rule has no better one. One that
/// is as common as a single symbol is never kept.
const HIGHEST_SHARE: f32 = 0.005;
/// `^` while a literal is being put together. It stands for a symbol only at the front.
const CARET: u8 = u8::MAX;

pub(super) struct Clause {
    pub(super) literals: Literals,
    /// An estimate of the share of all places at which one of them stands.
    pub(super) share: f32,
}

impl Clause {
    /// `None` if one of the `literals` is empty, and so is everywhere.
    fn new(mut literals: Literals) -> Option<Clause> {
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
        Some(Clause { literals, share })
    }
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

    /// All its clauses, the rarest first.
    fn into_clauses(mut self) -> Vec<Clause> {
        self.clauses.extend(self.whole.and_then(Clause::new));
        sort::sort_by(&mut self.clauses, |a, b| a.share.total_cmp(&b.share));
        self.clauses
    }
}

/// Reads the rules of one [`Expr`].
pub(super) struct Reader<'e> {
    expr: &'e Expr,
    /// A line ends with a line feed.
    has_usual_lines: bool,
    /// For each set that has been met.
    spellings: Vec<Option<Option<Spellings>>>,
    /// How far before a match its literals may begin.
    pub(super) behind: usize,
    pub(super) omits_strays: bool,
}

impl<'e> Reader<'e> {
    pub(super) fn new(expr: &'e Expr, terminator: u8) -> Reader<'e> {
        let spellings = expr.sets.iter().map(|_| None).collect();
        Reader {
            expr,
            has_usual_lines: terminator == b'\n',
            spellings,
            behind: 0,
            omits_strays: false,
        }
    }

    /// The clauses that are worth looking for, of the rule at `root`.
    pub(super) fn clauses(&mut self, root: NodeId) -> Vec<Clause> {
        let mut clauses = self.needs(root, 0, 0).into_clauses();
        let rare = clauses.iter().take_while(|clause| clause.share <= HIGHEST_SHARE).count();
        clauses.truncate(rare.clamp(1, MOST_CLAUSES));
        clauses.retain(|clause| clause.share < SYMBOL_SHARE);
        clauses
    }

    fn strings(&mut self, set: SetId) -> Option<&Literals> {
        let known = &mut self.spellings[set.0 as usize];
        let known =
            known.get_or_insert_with(|| spellings(&self.expr.sets[set.0 as usize])).as_ref()?;
        self.omits_strays |= known.omits_strays;
        Some(&known.strings)
    }

    /// The part at `id` lies `depth` levels down, and may begin this far `behind` the match.
    fn needs(&mut self, id: NodeId, depth: u32, behind: usize) -> Needs {
        let (expr, depth) = (self.expr, depth + 1);
        match (expr.node(id), expr.shorthand(id)) {
            _ if depth > DEEPEST_RECURSION => Needs::default(),
            (_, Some(Shorthand::Atomic(child))) | (Node::Group { child, .. }, _) => {
                self.needs(child, depth, behind)
            }
            (_, Some(Shorthand::Boundary { .. })) => Needs::of_literals(vec![Vec::new()]),
            (Node::Set(set), _) => Needs { whole: self.strings(set).cloned(), clauses: Vec::new() },
            (Node::Look(look), _) => self.of_look(look, depth, behind),
            (Node::Repeat(repeat), _) => of_repeat(repeat, self.needs(repeat.child, depth, behind)),
            (Node::Concat(list), _) => self.of_sequence(expr.list(list), depth, behind),
            (Node::Alternate(list), _) => of_branches(
                expr.list(list).iter().map(|&branch| self.needs(branch, depth, behind)).collect(),
            ),
        }
    }

    fn of_look(&mut self, look: Look, depth: u32, behind: usize) -> Needs {
        let starts_line =
            look == Look::TextStart || look == Look::LineStart && self.has_usual_lines;
        let mut needs =
            Needs::of_literals(vec![if starts_line { vec![CARET] } else { Vec::new() }]);
        if let Look::Ask { ask, negated: false } = look
            && let Question::Around { side, body } = self.expr.questions[ask.index()]
        {
            let reach = if side == Side::Behind { self.expr.facts(body).max_len } else { 0 };
            if reach != UNBOUNDED {
                let behind = behind.saturating_add(reach as usize);
                self.behind = self.behind.max(behind);
                needs.clauses = self.needs(body, depth, behind).into_clauses();
            }
        }
        needs
    }

    fn of_sequence(&mut self, items: &[NodeId], depth: u32, behind: usize) -> Needs {
        let (mut clauses, mut is_whole) = (Vec::new(), true);
        // Invariant: the items since the last gap match one of `run`, and those before it need the `clauses`.
        let mut run: Literals = vec![Vec::new()];
        for &item in items {
            if let Node::Set(set) = self.expr.node(item)
                && run[0].len() < LONGEST_LITERAL
                && let Some([only]) = self.strings(set).map(Vec::as_slice)
            {
                run.iter_mut().for_each(|literal| literal.extend_from_slice(only));
                continue;
            }
            let needs = self.needs(item, depth, behind);
            clauses.extend(needs.clauses);
            run = match needs.whole {
                Some(next) if can_join(&run, &next) => join(&run, &next),
                next => {
                    is_whole = false;
                    clauses.extend(Clause::new(run));
                    next.unwrap_or_else(|| vec![Vec::new()])
                }
            };
        }
        if is_whole {
            return Needs { whole: Some(run), clauses };
        }
        clauses.extend(Clause::new(run));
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

fn of_repeat(repeat: Repeat, child: Needs) -> Needs {
    match (repeat.min, repeat.max, child.whole) {
        (0, 1, Some(mut literals)) => {
            literals.push(Vec::new());
            Needs::of_literals(literals)
        }
        (0, ..) => Needs::default(),
        (.., whole) => {
            Needs { whole: None, clauses: Needs { whole, clauses: child.clauses }.into_clauses() }
        }
    }
}

fn of_branches(branches: Vec<Needs>) -> Needs {
    if branches.iter().all(|branch| branch.whole.is_some() && branch.clauses.is_empty()) {
        return Needs::of_literals(
            branches.into_iter().flat_map(|branch| branch.whole).flatten().collect(),
        );
    }
    let mut union = Clause { literals: Vec::new(), share: 0.0 };
    for branch in branches {
        let Some(rarest) = branch.into_clauses().into_iter().next() else {
            return Needs::default();
        };
        union.literals.extend(rarest.literals);
        union.share += rarest.share;
    }
    Needs { whole: None, clauses: vec![union] }
}
