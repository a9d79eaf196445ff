//! Lists the words of a pattern that has only finitely many, where a word is a sequence of sets.
//! `(?i)ab|c\d?` has three: `[Aa][Bb]`, `[Cc][0-9]` and `[Cc]`.
//!
//! The words become needles, in the pattern's order of preference. A hit is then usually the match
//! itself, and no automaton is needed. The listing gives up where it would have many more words
//! than the pattern has nodes.

use alloc::vec::Vec;

use super::needles::{Needles, Step};
use super::spelling::Spelling;
use crate::alphabet::{Look, LookSet, SetId};
use crate::syntax::{Expr, Node, NodeId, Repeat, UNBOUNDED};

/// The most choices and assertions within one word. Everything else makes the word longer, so this
/// bounds both the depth of the recursion and the work for a word.
const MOST_CHOICES: u32 = 32;

/// How many words there may be besides those that the pattern spells out one by one.
const MOST_COMBINATIONS: usize = 32;

pub(super) struct WordList {
    pub(super) needles: Needles,
    /// A needle occurs exactly where its word matches.
    pub(super) is_exact: bool,
    /// Characters that matches may hold, but that the needles leave out since their UTF-8 is
    /// longer.
    pub(super) outliers: Vec<char>,
}

/// What is still to come in the word being listed.
#[derive(Clone, Copy)]
enum Rest<'a> {
    Nothing,
    Items(&'a [NodeId], &'a Rest<'a>),
    Rounds(Repeat, &'a Rest<'a>),
}

struct Lister<'e> {
    expr: &'e Expr,
    words: WordList,
    /// The steps of each set that has been met.
    spelled: Vec<Option<Vec<Step>>>,
    word: Vec<Step>,
    pattern: u32,
    most: usize,
    /// A CR before a terminator is part of the line ending, which a needle cannot tell.
    cr_is_special: bool,
}

pub(super) fn list(expr: &Expr, cr_is_special: bool) -> Option<WordList> {
    if expr.overall().max_len == UNBOUNDED {
        return None;
    }
    let mut lister = Lister {
        expr,
        words: WordList { needles: Needles::default(), is_exact: true, outliers: Vec::new() },
        spelled: vec![None; expr.sets.len()],
        word: Vec::new(),
        pattern: 0,
        most: expr.node_count().max(expr.patterns.len()) + MOST_COMBINATIONS,
        cr_is_special,
    };
    for (pattern, id) in (0..).zip(&expr.patterns) {
        lister.pattern = pattern;
        lister.word.clear();
        lister.go_on(expr.items(id), &Rest::Nothing, [LookSet::NONE; 2], 0)?;
    }
    Some(lister.words)
}

impl Lister<'_> {
    /// Lists every way to end the current word with `items` and then `rest`. `looks` are the
    /// assertions at its start, and at its end so far.
    fn go_on(
        &mut self,
        items: &[NodeId],
        rest: &Rest<'_>,
        mut looks: [LookSet; 2],
        mut depth: u32,
    ) -> Option<()> {
        let expr = self.expr;
        if depth > MOST_CHOICES {
            return None;
        }
        for (at, &id) in items.iter().enumerate() {
            let rest = &Rest::Items(&items[at + 1..], rest);
            match expr.node(id) {
                Node::Set(set) => self.push(set, 1, &mut looks)?,
                Node::Look(Look::Around { .. }) => self.words.is_exact = false,
                Node::Look(_) if depth == MOST_CHOICES => return None,
                Node::Look(look) => {
                    depth += 1;
                    let end = usize::from(!self.word.is_empty());
                    looks[end] = looks[end].with(look);
                }
                Node::Repeat(repeat) => match expr.node(repeat.child) {
                    Node::Set(set) if repeat.min == repeat.max => {
                        self.push(set, repeat.min, &mut looks)?
                    }
                    // Each length would be a word, and the automaton tries them all at once.
                    Node::Set(_) if repeat.max - repeat.min > 1 => return None,
                    _ => return self.go_on(&[], &Rest::Rounds(repeat, rest), looks, depth + 1),
                },
                Node::Group { child, .. } => {
                    return self.go_on(expr.items(&child), rest, looks, depth + 1);
                }
                Node::Concat(list) => return self.go_on(expr.list(list), rest, looks, depth + 1),
                Node::Alternate(list) => {
                    let len = self.word.len();
                    return expr.list(list).iter().try_for_each(|branch| {
                        self.word.truncate(len);
                        self.go_on(expr.items(branch), rest, looks, depth + 1)
                    });
                }
            }
        }
        match *rest {
            Rest::Nothing => {
                self.words.needles.add(&self.word, self.pattern, looks);
                (self.words.needles.list.len() <= self.most).then_some(())
            }
            Rest::Items(items, rest) => self.go_on(items, rest, looks, depth + 1),
            Rest::Rounds(repeat, rest) => {
                let len = self.word.len();
                [repeat.greedy, !repeat.greedy].into_iter().try_for_each(|again| {
                    self.word.truncate(len);
                    match again {
                        true if repeat.max > 0 => {
                            let fewer = Repeat {
                                min: repeat.min.saturating_sub(1),
                                max: repeat.max - 1,
                                ..repeat
                            };
                            self.go_on(
                                expr.items(&repeat.child),
                                &Rest::Rounds(fewer, rest),
                                looks,
                                depth + 1,
                            )
                        }
                        false if repeat.min == 0 => self.go_on(&[], rest, looks, depth + 1),
                        _ => Some(()),
                    }
                })
            }
        }
    }

    /// Adds `count` symbols of `set` to the current word.
    fn push(&mut self, set: SetId, count: u32, looks: &mut [LookSet; 2]) -> Option<()> {
        let Lister { words, word, .. } = self;
        let steps = match &mut self.spelled[set.0 as usize] {
            Some(steps) => steps,
            unspelled => {
                let spelling = Spelling::of(&self.expr.sets[set.0 as usize]);
                let form = &spelling.forms[0];
                words.is_exact &= !(self.cr_is_special && form[0].contains(b'\r'));
                words.outliers.extend(spelling.outliers?);
                let mut chars = (!spelling.exact).then_some(set);
                let steps = form.iter().map(|&bytes| words.needles.step(bytes, chars.take()));
                unspelled.insert(steps.collect::<Option<_>>()?)
            }
        };
        if word.len() + steps.len() * count as usize > Needles::LONGEST {
            return None;
        }
        // An assertion inside a word is left to the automaton.
        words.is_exact &= core::mem::take(&mut looks[1]) == LookSet::NONE;
        (0..count).for_each(|_| word.extend_from_slice(steps));
        Some(())
    }
}
