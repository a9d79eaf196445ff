//! Lists the words of a pattern that has only finitely many, where a word is a sequence of sets.
//! `(?i)ab|c\d?` has three: `[Aa][Bb]`, `[Cc][0-9]` and `[Cc]`.
//!
//! The words become needles, in the pattern's order of preference. A hit is then usually the match
//! itself, and no automaton is needed. The listing gives up where it would have many more words
//! than the pattern has nodes.

use alloc::vec::Vec;

use super::needles::{Needles, Step};
use crate::alphabet::{Alphabet, Look, SetId};
use crate::analysis::{Flank, Form, forms, without_outliers};
use crate::syntax::{End, Expr, NodeId, Repeat, Shape, UNBOUNDED};

/// The most choices and assertions within one word. Everything else makes the word longer, so this
/// bounds both the depth of the recursion and the work for a word.
const MOST_CHOICES: u32 = 32;

/// How many words there may be besides those that the pattern spells out one by one.
const MOST_COMBINATIONS: usize = 32;

/// A set of several forms makes a word of each, if it has no more members than this beyond its
/// first form.
const MOST_LONGER_MEMBERS: u32 = 8;

pub(super) struct WordList {
    pub(super) needles: Needles,
    /// A needle occurs exactly where its word matches.
    pub(super) is_exact: bool,
    /// The outliers that matches may hold, and that the needles leave out.
    pub(super) outliers: Vec<char>,
}

struct Lister<'e> {
    expr: &'e Expr,
    alphabet: &'e Alphabet,
    words: WordList,
    /// For each set that has been met, the steps of each of its forms.
    spelled: Vec<Option<Vec<Vec<Step>>>>,
    word: Vec<Step>,
    /// The assertions of that word, each with the number of steps before it.
    looks: Vec<(usize, Look)>,
    pattern: u32,
    most: usize,
}

pub(super) fn list(expr: &Expr, alphabet: &Alphabet) -> Option<WordList> {
    if expr.overall().max_len == UNBOUNDED {
        return None;
    }
    let mut lister = Lister {
        expr,
        words: WordList {
            needles: Needles::default(),
            is_exact: !expr.overall().traits.has_atomic,
            outliers: Vec::new(),
        },
        spelled: vec![None; expr.sets.len()],
        word: Vec::new(),
        pattern: 0,
        most: expr.node_count().max(expr.patterns.len()) + MOST_COMBINATIONS,
        looks: Vec::new(),
        alphabet,
    };
    for (pattern, id) in (0..).zip(&expr.patterns) {
        lister.pattern = pattern;
        lister.go_back((0, 0));
        lister.go_on(expr.items(id), &Flank::Nothing, 0)?;
    }
    Some(lister.words)
}

impl Lister<'_> {
    /// Lists every way to end the current word with `items` and then `rest`.
    fn go_on(&mut self, items: &[NodeId], rest: &Flank<'_>, mut depth: u32) -> Option<()> {
        let expr = self.expr;
        if depth > MOST_CHOICES {
            return None;
        }
        for (at, &id) in items.iter().enumerate() {
            let rest = &Flank::Items(&items[at + 1..], rest);
            match expr.shape(id) {
                Shape::Set(set) if self.spell(set)? == 1 => self.push(set, 0, 1)?,
                Shape::Set(set) => {
                    let extent = self.extent();
                    return (0..self.spell(set)?).try_for_each(|form| {
                        self.go_back(extent);
                        self.push(set, form, 1)?;
                        self.go_on(&[], rest, depth + 1)
                    });
                }
                Shape::Look(_) if depth == MOST_CHOICES => return None,
                Shape::Look(look) => {
                    depth += 1;
                    self.looks.push((self.word.len(), look));
                }
                Shape::Repeat(repeat) => match expr.shape(repeat.child) {
                    Shape::Set(set) if repeat.min == repeat.max && self.spell(set)? == 1 => {
                        self.push(set, 0, repeat.min)?
                    }
                    // Each length would be a word, and the automaton tries them all at once.
                    Shape::Set(_) if repeat.max - repeat.min > 1 => return None,
                    _ => return self.go_on(&[], &Flank::Rounds(repeat, rest), depth + 1),
                },
                Shape::Concat(list) => return self.go_on(list, rest, depth + 1),
                Shape::Alternate(list) => {
                    let extent = self.extent();
                    return list.iter().try_for_each(|branch| {
                        self.go_back(extent);
                        self.go_on(expr.items(branch), rest, depth + 1)
                    });
                }
            }
        }
        match *rest {
            Flank::Nothing => self.end_word(),
            Flank::Items(items, rest) => self.go_on(items, rest, depth + 1),
            Flank::Rounds(repeat, rest) => {
                let extent = self.extent();
                [repeat.greedy, !repeat.greedy].into_iter().try_for_each(|again| {
                    self.go_back(extent);
                    match again {
                        true if repeat.max > 0 => {
                            let fewer = Repeat {
                                min: repeat.min.saturating_sub(1),
                                max: repeat.max - 1,
                                ..repeat
                            };
                            self.go_on(
                                expr.items(&repeat.child),
                                &Flank::Rounds(fewer, rest),
                                depth + 1,
                            )
                        }
                        false if repeat.min == 0 => self.go_on(&[], rest, depth + 1),
                        _ => Some(()),
                    }
                })
            }
        }
    }

    /// How much of the current word there is.
    fn extent(&self) -> (usize, usize) {
        (self.word.len(), self.looks.len())
    }

    /// Cuts it back to an earlier extent.
    fn go_back(&mut self, (steps, looks): (usize, usize)) {
        self.word.truncate(steps);
        self.looks.truncate(looks);
    }

    /// A needle tests the assertions at its ends that two symbols decide. Any other is left to the
    /// automaton.
    fn end_word(&mut self) -> Option<()> {
        let is_tested = |&&(offset, look): &&(usize, Look)| {
            (offset == 0 || offset == self.word.len()) && self.alphabet.always_decides(look)
        };
        let at_end = |&(offset, look): &(usize, Look)| {
            (if offset == 0 { End::Front } else { End::Back }, look)
        };
        let tested: Vec<(End, Look)> = self.looks.iter().filter(is_tested).map(at_end).collect();
        self.words.is_exact &= tested.len() == self.looks.len();
        self.words.needles.add(&self.word, self.pattern, &tested);
        (self.words.needles.list.len() <= self.most).then_some(())
    }

    /// Works out the steps for each form of `set`, and says how many forms it has.
    fn spell(&mut self, set: SetId) -> Option<usize> {
        if let Some(known) = &self.spelled[set.0 as usize] {
            return Some(known.len());
        }
        let (usual, outliers) = without_outliers(self.expr.set(set));
        let (forms, words) = (forms(&usual), &mut self.words);
        let in_first = forms[0].bytes.iter().map(|bytes| bytes.len() as u32).product::<u32>();
        if forms.len() > 1 && usual.members() > in_first + MOST_LONGER_MEMBERS {
            return None;
        }
        words.outliers.extend(outliers);
        // A CR before a terminator is part of the line ending, which a needle cannot tell.
        words.is_exact &= !(self.alphabet.lines().absorb_cr && forms[0].bytes[0].contains(b'\r'));
        let steps_of = |form: &Form| {
            let mut chars = (!form.is_exact).then_some(set);
            form.bytes.iter().map(|&bytes| words.needles.step(bytes, chars.take())).collect()
        };
        self.spelled[set.0 as usize] = Some(forms.iter().map(steps_of).collect::<Option<_>>()?);
        Some(forms.len())
    }

    /// Adds `count` symbols of one `form` of a `set` that has been spelled.
    fn push(&mut self, set: SetId, form: usize, count: u32) -> Option<()> {
        let steps = &self.spelled[set.0 as usize].as_ref()?[form];
        if self.word.len() + steps.len() * count as usize > Needles::LONGEST {
            return None;
        }
        (0..count).for_each(|_| self.word.extend_from_slice(steps));
        Some(())
    }
}
