//! Rolls up the loops that state elimination leaves with one round spelled out.
//!
//! It cuts a cycle wherever it happens to remove the last state, which gives `a(ba)*b` for `(ab)+`.

use alloc::vec::Vec;

use super::term::{Shape, Term};

/// A sequence is left alone if it has more items than this with its counts spelled out.
const LONGEST: usize = 4096;

impl Term {
    /// A term of the same language that is no larger.
    pub(super) fn rolled(&self) -> Term {
        match self.shape() {
            Shape::Set(_) => self.clone(),
            Shape::Repeat(body, min, max) => Term::new(Shape::Repeat(body.rolled(), *min, *max)),
            Shape::Choice(branches) => {
                Term::new(Shape::Choice(branches.iter().map(Term::rolled).collect()))
            }
            Shape::Sequence(items) => {
                let plain = Term::new(Shape::Sequence(items.iter().map(Term::rolled).collect()));
                let rolled = spelled_out(&plain).and_then(|items| roll_loops(&items));
                rolled.filter(|rolled| rolled.size() < plain.size()).unwrap_or(plain)
            }
        }
    }
}

/// The items of `term`, with `x{3}` as three of them.
fn spelled_out(term: &Term) -> Option<Vec<Term>> {
    let (mut items, mut pending) = (Vec::new(), vec![term]);
    while let Some(term) = pending.pop() {
        match *term.shape() {
            Shape::Sequence(ref parts) => pending.extend(parts.iter().rev()),
            Shape::Repeat(ref body, min, max) if min == max && min as usize <= LONGEST => {
                pending.extend(core::iter::repeat_n(body, min as usize))
            }
            _ => items.push(term.clone()),
        }
        if items.len() + pending.len() > LONGEST {
            return None;
        }
    }
    Some(items)
}

/// Turns each `u(vu){m,n}v` among `items` into `(uv){m+1,n+1}`, or gives `None` if there is none.
fn roll_loops(mut items: &[Term]) -> Option<Term> {
    let (mut done, mut has_rolled) = (Vec::new(), false);
    while let Some((item, rest)) = items.split_first() {
        items = rest;
        if let Shape::Repeat(body, min, max) = item.shape()
            && let Some(round) = spelled_out(body)
            && let shared = done.iter().rev().zip(round.iter().rev()).take_while(|(a, b)| a == b)
            && let (v, u) = round.split_at(round.len() - shared.count())
            && let Some(rest) = rest.strip_prefix(v)
        {
            let body = Term::sequence(u.iter().chain(v));
            done.truncate(done.len() - u.len());
            done.push(body.repeat(min.saturating_add(1), max.saturating_add(1)));
            (items, has_rolled) = (rest, true);
        } else {
            done.push(item.clone());
        }
    }
    has_rolled.then(|| Term::sequence(&done))
}
