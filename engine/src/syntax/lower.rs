//! Goes through the groups, repeats and lists of an AST. It keeps a stack of its own, so that a
//! pattern may nest to any depth.

use alloc::vec::Vec;

use regex_syntax::ast::{self, Ast, GroupKind};

use super::around::Obstacle;
use super::dialect::{IrregularNote, Note};
use super::extensions::Setting;
use super::parser::{Lowered, Parser, counts};
use super::{Construct, Flags, Node, NodeId, Repeat, Traits};
use crate::alphabet::{Look, Set};
use crate::error::{Error, Fault, Refusal, without_backtracking};

/// A part of the AST whose own parts are being lowered.
struct Open<'t> {
    ast: &'t Ast,
    /// Its parts that have not been begun. The nodes of those that are done are the parser's
    /// `children`, from `first` on.
    rest: &'t [Ast],
    first: usize,
    /// How many groups take part in each match of those, if that never varies.
    taking_part: Option<usize>,
    /// What held just before it.
    flags: Flags,
    is_repeated: bool,
    groups: usize,
}

impl Parser<'_, '_> {
    pub(super) fn lower(&mut self, root: &Ast) -> Result<Lowered, Fault> {
        let Some(mut current) = self.open(root) else { return Ok((self.atom(root)?, Some(0))) };
        let mut outer: Vec<Open<'_>> = Vec::new();
        loop {
            let (node, taking_part) = match current.rest.split_off_first() {
                Some(part) => match self.open(part) {
                    Some(inner) => {
                        outer.push(core::mem::replace(&mut current, inner));
                        continue;
                    }
                    None => (self.atom(part)?, Some(0)),
                },
                None => {
                    let lowered = self.close(&current, outer.last())?;
                    let Some(parent) = outer.pop() else { return Ok(lowered) };
                    current = parent;
                    lowered
                }
            };
            let is_later_branch =
                matches!(current.ast, Ast::Alternation(_)) && self.children.len() > current.first;
            current.taking_part = match is_later_branch {
                true => taking_part.filter(|_| taking_part == current.taking_part),
                false => current.taking_part.zip(taking_part).map(|(so_far, more)| so_far + more),
            };
            self.children.push(node);
        }
    }

    /// A pattern that is written with `\G` has its own rule for the search after an empty match. So
    /// if every `\G` has been simplified out of `root`, as from `(?<=\G?b)`, this appends `(?:\G|)`.
    pub(super) fn keeping_search_start(&mut self, root: NodeId) -> Result<NodeId, Fault> {
        let is_written = self.respelled.is_some_and(|respelled| {
            respelled.0.notes.values().any(|&note| note == Note::SearchStart)
        });
        let is_kept = self.builder.expr.facts(root).traits.has_search_start;
        // The approximator keeps track of it by itself.
        if !is_written || is_kept || self.approximator.is_some() {
            return Ok(root);
        }
        let too_big = Error::CompiledTooBig(self.syntax.size_limit);
        let search_start = self.builder.search_start().or(Err(too_big))?;
        let ways = [search_start, self.builder.concat(&[])];
        let either = self.builder.alternate(&ways);
        Ok(self.builder.concat(&[root, either]))
    }

    /// `None` if `ast` has no parts.
    #[inline]
    fn open<'t>(&mut self, ast: &'t Ast) -> Option<Open<'t>> {
        let (flags, is_repeated, groups) = (self.flags, self.is_repeated, self.names.len());
        let rest = match ast {
            Ast::Concat(concat) => &concat.asts,
            Ast::Alternation(alternation) => &alternation.asts,
            Ast::Repetition(repetition) => {
                let is_real = self.note_at(&repetition.op.span).is_none();
                self.is_repeated |= is_real && counts(repetition).1 > 1;
                core::slice::from_ref(&*repetition.ast)
            }
            Ast::Group(group) => {
                self.open_group(group);
                core::slice::from_ref(&*group.ast)
            }
            _ => return None,
        };
        let first = self.children.len();
        Some(Open { ast, rest, first, taking_part: Some(0), flags, is_repeated, groups })
    }

    fn open_group(&mut self, group: &ast::Group) {
        if let Some(flags) = group.flags() {
            self.set_flags(flags);
        }
        if let Some(index) = group.capture_index() {
            self.names.resize(index as usize, None);
            self.names.push(match &group.kind {
                GroupKind::CaptureName { name, .. } => Some(name.name.as_str().into()),
                _ => None,
            });
        }
    }

    fn close(&mut self, open: &Open<'_>, parent: Option<&Open<'_>>) -> Result<Lowered, Fault> {
        self.is_repeated = open.is_repeated;
        let node = match open.ast {
            Ast::Concat(_) => self.close_concat(open.first)?,
            Ast::Alternation(_) => self.close_alternation(open.first),
            _ => self.children[open.first],
        };
        self.children.truncate(open.first);
        let inside = (node, open.taking_part);
        match open.ast {
            Ast::Repetition(repetition) => self.close_repetition(repetition, inside, open, parent),
            Ast::Group(group) => {
                self.flags = open.flags;
                match (self.note_at(&group.span), group.capture_index()) {
                    (Some(note), _) => self.extension(note, &group.span, inside),
                    (None, None) => Ok(inside),
                    (None, Some(index)) => {
                        Ok((self.builder.group(index, node), inside.1.map(|count| count + 1)))
                    }
                }
            }
            _ => Ok(inside),
        }
    }

    /// Branches that differ only in their last symbol become one: `ab|a[cd]` is `a[b-d]`. The regex
    /// crate does that too, and so charges the size limit for only one.
    pub(super) fn close_alternation(&mut self, first: usize) -> NodeId {
        let (expr, branches) = (&self.builder.expr, &self.children[first..]);
        let start = expr.items(&branches[0]).split_last().map_or(&[][..], |(_, start)| start);
        let last_set = |branch: &NodeId| match expr.items(branch).split_last() {
            Some((&last, own_start)) if own_start == start => match expr.node(last) {
                Node::Set(set) => Some(&expr.sets[set.0 as usize]),
                _ => None,
            },
            _ => None,
        };
        // With a choice in the common start, the order of preference would change.
        let has_no_choice =
            |&item: &NodeId| matches!(expr.node(item), Node::Set(_) | Node::Look(_));
        let sets: Option<Vec<&Set>> = branches.iter().map(last_set).collect();
        let Some(union) =
            sets.filter(|_| start.iter().all(has_no_choice)).and_then(|sets| Set::union(&sets))
        else {
            return self.builder.alternate(branches);
        };
        let mut items = start.to_vec();
        items.push(self.builder.set(&union));
        self.builder.concat(&items)
    }

    /// A noted repetition is the `+` that makes the one inside it possessive.
    fn close_repetition(
        &mut self,
        repetition: &ast::Repetition,
        inside @ (child, taking_part): Lowered,
        open: &Open<'_>,
        parent: Option<&Open<'_>>,
    ) -> Result<Lowered, Fault> {
        match (self.note_at(&repetition.op.span), &*repetition.ast) {
            (Some(note), Ast::Repetition(_)) => {
                return self.extension(note, &repetition.span, inside);
            }
            (Some(_), _) => return Ok(inside),
            (None, _) => {}
        }
        // A possessive repeat is greedy whatever the flags say.
        let is_possessive = matches!(parent, Some(Open { ast: Ast::Repetition(outer), .. })
            if self.note_at(&outer.op.span).is_some());
        let greedy = is_possessive || repetition.greedy != open.flags.swap_greed;
        let (min, max) = counts(repetition);
        let repeat = Repeat { greedy, ..Repeat::new(child, min, max) };
        let checked = self.checks_of(repeat, &repetition.ast);
        let node = self.builder.repeat(Repeat { checked, ..repeat });
        if max == 0 {
            // As in the regex crate, groups that can never take part are not counted.
            if self.respelled.is_none() {
                self.names.truncate(open.groups);
            }
            return Ok((node, Some(0)));
        }
        Ok((node, taking_part.filter(|&count| count == 0 || min > 0)))
    }

    pub(super) fn note_at(&self, span: &ast::Span) -> Option<Note> {
        self.respelled?.0.notes.get(&span.start.offset).copied()
    }

    /// The construct that is noted at `span`, around what is `inside` its stand-in.
    fn extension(
        &mut self,
        note: Note,
        span: &ast::Span,
        inside: Lowered,
    ) -> Result<Lowered, Fault> {
        self.has_atomic |= matches!(note, Note::Atomic | Note::Possessive);
        if matches!(note, Note::Irregular(IrregularNote::Reference(_))) {
            self.require_case_tables(span)?;
        }
        if let Some(lowered) = self.approximation(note, inside) {
            return self.check_size().map(|()| lowered);
        }
        let size_limit = self.syntax.size_limit;
        let setting = Setting { is_repeated: self.is_repeated, size_limit: self.tree_limit() };
        let (node, taking_part) =
            self.builder.extension(note, inside, setting).map_err(|obstacle| match obstacle {
                Obstacle::TooBig => Error::CompiledTooBig(size_limit).into(),
                Obstacle::NeedsBacktracking(constructs) => {
                    let cause = without_backtracking(constructs);
                    self.error(span, &cause, &cause).because(Refusal::NeedsBacktracking)
                }
            })?;
        if note == Note::SearchStart && self.syntax.lines.separate {
            // Each line is a search of its own.
            let ways = [self.builder.look(Look::LineStart), node];
            let either = self.builder.alternate(&ways);
            let atomic =
                self.builder.construct(Construct::Atomic(either), either, Traits::default());
            return Ok((atomic, taking_part));
        }
        Ok((node, taking_part))
    }
}
