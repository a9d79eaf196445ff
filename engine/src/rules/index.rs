//! From the literals in a text to the clauses that hold, and from those to the candidates.
//!
//! Rules share their literals and clauses. Each rule is listed under one clause, its key, and its others are
//! looked up only if that holds. So a word that hundreds of rules need costs no more than any other.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::fmt;

use aho_corasick::automaton::{Automaton, StateID};
use aho_corasick::nfa::{contiguous, noncontiguous};
use aho_corasick::{Anchored, dfa};

use super::clauses::{Clause, MOST_CLAUSES, Reader};
use super::symbols::{LINE_START, SYMBOL_OF_BYTE, has_stray};
use crate::costs::{MOST_DENSE_LITERAL_STATES, STRIDE};
use crate::hash::FastMap;
use crate::heap::capacity_bytes;
use crate::syntax::{Expr, NodeId};
use crate::{Deadline, Interrupted, sort};

/// A literal is cut this far past the point where it differs from all others, but not to less than the least.
const TELLING_TAIL: usize = 3;
const SHORTEST_CUT: usize = 8;
/// The bytes that are scanned before their literals are looked at.
const BATCH: usize = 256;
const LANES: usize = 4;
/// However rare a clause looks, the texts of a list of rules have what the rules are about.
const LEAST_SHARE: f32 = 1e-4;

pub(crate) struct Index {
    /// `None` if there are no literals, or more than an automaton can hold.
    finder: Option<Finder>,
    clauses_of_literal: Lists,
    rules_of_key: Lists,
    /// For each rule. One with fewer clauses repeats some.
    clauses_of_rule: Box<[[u32; MOST_CLAUSES]]>,
    /// The rules with no clause, in order.
    unindexed: Vec<u32>,
    behind: usize,
    omits_strays: bool,
}

enum Finder {
    Dense(dfa::DFA),
    /// It takes a tenth of the memory, and some three times as long.
    Compact(contiguous::NFA),
}

/// A list of numbers for each number.
struct Lists {
    starts: Box<[u32]>,
    items: Box<[u32]>,
}

impl Lists {
    /// `len` lists, from pairs of a list and an item. The items keep their order.
    fn new(len: usize, pairs: &[(u32, u32)]) -> Lists {
        let mut starts = vec![0; len + 1];
        pairs.iter().for_each(|&(list, _)| starts[list as usize] += 1);
        (1..=len).for_each(|list| starts[list] += starts[list - 1]);
        // Each list is filled from its end, which leaves its start.
        let mut items = vec![0; pairs.len()];
        for &(list, item) in pairs.iter().rev() {
            starts[list as usize] -= 1;
            items[starts[list as usize] as usize] = item;
        }
        Lists { starts: starts.into(), items: items.into() }
    }

    fn len(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline(always)]
    fn get(&self, list: usize) -> &[u32] {
        &self.items[self.starts[list] as usize..self.starts[list + 1] as usize]
    }

    fn heap_bytes(&self) -> usize {
        size_of_val(&*self.starts) + size_of_val(&*self.items)
    }
}

/// What one thread has seen in its last text.
#[derive(Default)]
pub(crate) struct Sightings {
    /// The number of that text. A literal or a clause was seen in it if its stamp is this.
    stamp: u32,
    literals: Vec<u32>,
    clauses: Vec<u32>,
    /// The rules whose keys hold, and in the end the candidates.
    rules: Vec<u32>,
}

impl Sightings {
    pub(crate) fn heap_bytes(&self) -> usize {
        capacity_bytes(&self.literals) + capacity_bytes(&self.clauses) + capacity_bytes(&self.rules)
    }

    fn begin(&mut self, index: &Index) {
        self.stamp = self.stamp.wrapping_add(1);
        if self.stamp <= 1 {
            self.stamp = 1;
            self.literals = vec![0; index.clauses_of_literal.len()];
            self.clauses = vec![0; index.rules_of_key.len()];
        }
        self.rules.clear();
    }
}

impl Index {
    /// For the rules at `roots`, whose lines end with `terminator`.
    pub(crate) fn new(expr: &Expr, roots: &[NodeId], terminator: u8) -> Index {
        let mut reader = Reader::new(expr, terminator);
        let rules: Vec<Vec<Clause>> = roots.iter().map(|&root| reader.clauses(root)).collect();
        let spelled = rules.iter().flatten().flat_map(|clause| &clause.literals);
        let (literals, numbers) = cut_and_number(spelled.map(Vec::as_slice).collect());

        let mut numbers = numbers.into_iter();
        let mut clause_ids: FastMap<Vec<u32>, u32> = FastMap::default();
        let mut users: Vec<u32> = Vec::new();
        let mut id_of = |clause: &Clause| {
            let mut members: Vec<u32> = numbers.by_ref().take(clause.literals.len()).collect();
            sort::sort(&mut members);
            members.dedup();
            let id = *clause_ids.get_or_insert_with(members, |_| users.len() as u32);
            users.resize(clause_ids.len(), 0);
            users[id as usize] += 1;
            (id, clause.share)
        };
        let rules: Vec<Vec<(u32, f32)>> =
            rules.iter().map(|rule| rule.iter().map(&mut id_of).collect()).collect();

        let (mut keys, mut unindexed) = (Vec::new(), Vec::new());
        // A clause that many rules need is likely to be common in their texts.
        let burden = |&(id, share): &(u32, f32)| share.max(LEAST_SHARE) * users[id as usize] as f32;
        for (rule, clauses) in (0..).zip(&rules) {
            match clauses.iter().min_by(|a, b| burden(a).total_cmp(&burden(b))) {
                Some(key) => keys.push((key.0, rule)),
                None => unindexed.push(rule),
            }
        }
        let pairs = clause_ids
            .entries()
            .iter()
            .flat_map(|(members, id)| members.iter().map(|&literal| (literal, *id)));
        let padded = |clauses: &Vec<(u32, f32)>| {
            core::array::from_fn(|at| clauses.get(at).or(clauses.first()).map_or(0, |it| it.0))
        };
        Index {
            finder: Finder::new(&literals),
            clauses_of_literal: Lists::new(literals.len(), &pairs.collect::<Vec<_>>()),
            rules_of_key: Lists::new(users.len(), &keys),
            clauses_of_rule: rules.iter().map(padded).collect(),
            unindexed,
            behind: reader.behind,
            omits_strays: reader.omits_strays,
        }
    }

    /// The rules that may have a match from `from` on, in order.
    pub(crate) fn candidates<'s>(
        &self,
        text: &[u8],
        from: usize,
        deadline: Option<&Deadline>,
        seen: &'s mut Sightings,
    ) -> Result<&'s [u32], Interrupted> {
        let text = &text[from.saturating_sub(self.behind).min(text.len())..];
        seen.begin(self);
        match self.finder.as_ref().filter(|_| !(self.omits_strays && has_stray(text))) {
            Some(Finder::Dense(automaton)) => self.scan(automaton, text, deadline, seen)?,
            Some(Finder::Compact(automaton)) => self.scan(automaton, text, deadline, seen)?,
            None => {
                seen.rules.extend(0..self.clauses_of_rule.len() as u32);
                return Ok(&seen.rules);
            }
        }
        let Sightings { stamp, clauses, rules, .. } = seen;
        rules.retain(|&rule| {
            self.clauses_of_rule[rule as usize].iter().all(|&id| clauses[id as usize] == *stamp)
        });
        rules.sort_unstable();
        merge(rules, &self.unindexed);
        Ok(rules)
    }

    #[inline(always)]
    fn scan(
        &self,
        automaton: &impl Automaton,
        text: &[u8],
        deadline: Option<&Deadline>,
        seen: &mut Sightings,
    ) -> Result<(), Interrupted> {
        let mut state = automaton.next_state(Anchored::No, start_of(automaton), LINE_START);
        let mut states = [StateID::ZERO; BATCH];
        for (number, batch) in text.chunks(BATCH).enumerate() {
            if number % (STRIDE / BATCH) == 0 {
                deadline.map_or(Ok(()), Deadline::check)?;
            }
            state = walk(automaton, state, batch, &mut states);
            // Only the states where literals end are kept. That takes no branch.
            let mut kept = 0;
            for at in 0..batch.len() {
                let state = states[at];
                states[kept % BATCH] = state;
                kept += usize::from(automaton.is_special(state));
            }
            for &hit in states[..kept].iter().filter(|&&hit| automaton.is_match(hit)) {
                for place in 0..automaton.match_len(hit) {
                    self.note(automaton.match_pattern(hit, place).as_usize(), seen);
                }
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn note(&self, literal: usize, seen: &mut Sightings) {
        if core::mem::replace(&mut seen.literals[literal], seen.stamp) == seen.stamp {
            return;
        }
        for &clause in self.clauses_of_literal.get(literal) {
            if core::mem::replace(&mut seen.clauses[clause as usize], seen.stamp) != seen.stamp {
                for &rule in self.rules_of_key.get(clause as usize) {
                    seen.rules.push(rule);
                }
            }
        }
    }

    pub(crate) fn heap_bytes(&self) -> usize {
        let finder = match &self.finder {
            Some(Finder::Dense(automaton)) => automaton.memory_usage(),
            Some(Finder::Compact(automaton)) => automaton.memory_usage(),
            None => 0,
        };
        finder
            + self.clauses_of_literal.heap_bytes()
            + self.rules_of_key.heap_bytes()
            + size_of_val(&*self.clauses_of_rule)
            + capacity_bytes(&self.unindexed)
    }
}

impl fmt::Display for Index {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (literals, unindexed) = (self.clauses_of_literal.len(), self.unindexed.len());
        write!(
            f,
            "{literals} literals in {} bytes; rules with no literal: {unindexed}",
            self.heap_bytes()
        )
    }
}

impl Finder {
    fn new(literals: &[&[u8]]) -> Option<Finder> {
        literals.first()?;
        let trie = noncontiguous::Builder::new().prefilter(false).build(literals).ok()?;
        let added = literals.windows(2).map(|pair| pair[1].len() - shared_len(pair[0], pair[1]));
        Some(match added.sum::<usize>() <= MOST_DENSE_LITERAL_STATES {
            true => Finder::Dense(dfa::Builder::new().build_from_noncontiguous(&trie).ok()?),
            false => Finder::Compact(
                contiguous::Builder::new().dense_depth(4).build_from_noncontiguous(&trie).ok()?,
            ),
        })
    }
}

/// Runs `automaton` over `text` from `first`, and writes down its state after each byte. Gives the last.
///
/// Each step waits for a load that often misses the cache. So the text is cut into lanes that run side by side,
/// each but the first as if the text began there. The state depends only on the last few bytes, and is soon right.
#[inline(always)]
fn walk(
    automaton: &impl Automaton,
    first: StateID,
    text: &[u8],
    states: &mut [StateID; BATCH],
) -> StateID {
    let step = |state: StateID, at: usize| {
        automaton.next_state(Anchored::No, state, SYMBOL_OF_BYTE[usize::from(text[at])])
    };
    let len = text.len() / LANES;
    let mut lanes = [start_of(automaton); LANES];
    lanes[0] = first;
    for offset in 0..len {
        for (lane, state) in lanes.iter_mut().enumerate() {
            *state = step(*state, lane * len + offset);
            states[(lane * len + offset) % BATCH] = *state;
        }
    }
    let (mut at, mut state) = (len, lanes[0]);
    // Invariant: the states before `at` are right, and `state` is the last of them.
    while at < text.len() {
        state = step(state, at);
        if at < LANES * len && states[at] == state {
            let lane = (1..LANES).find(|lane| at < (lane + 1) * len).unwrap_or(LANES - 1);
            (at, state) = ((lane + 1) * len, lanes[lane]);
        } else {
            states[at] = state;
            at += 1;
        }
    }
    state
}

#[inline(always)]
fn start_of(automaton: &impl Automaton) -> StateID {
    automaton.start_state(Anchored::No).expect("it was built for unanchored searches")
}

fn shared_len(first: &[u8], second: &[u8]) -> usize {
    first.iter().zip(second).take_while(|(a, b)| a == b).count()
}

/// The distinct `literals` in order, each cut to what tells it from the others; and for each as given, its place
/// among those.
fn cut_and_number(literals: Vec<&[u8]>) -> (Vec<&[u8]>, Vec<u32>) {
    let (mut distinct, mut numbers): (Vec<&[u8]>, _) = (Vec::new(), vec![0; literals.len()]);
    for place in sort::order(literals.len(), &|a, b| literals[a].cmp(literals[b])) {
        if distinct.last() != Some(&literals[place]) {
            distinct.push(literals[place]);
        }
        numbers[place] = distinct.len() as u32 - 1;
    }
    let cut = |(place, &literal): (usize, &&'_ [u8])| {
        let neighbours = [place.wrapping_sub(1), place + 1]
            .map(|at| distinct.get(at).copied().unwrap_or_default());
        let shared = shared_len(literal, neighbours[0]).max(shared_len(literal, neighbours[1]));
        literal.len().min((shared + TELLING_TAIL).max(SHORTEST_CUT))
    };
    let lens: Vec<usize> = distinct.iter().enumerate().map(cut).collect();
    (distinct.iter().zip(lens).map(|(literal, len)| &literal[..len]).collect(), numbers)
}

/// Adds `more` to `numbers`. Both are in order, and so is the result.
fn merge(numbers: &mut Vec<u32>, more: &[u32]) {
    let mut left = numbers.len();
    numbers.extend_from_slice(more);
    // Invariant: from `left + index + 1` on, the numbers are in their places.
    for (index, &number) in more.iter().enumerate().rev() {
        while left > 0 && numbers[left - 1] > number {
            numbers[left + index] = numbers[left - 1];
            left -= 1;
        }
        numbers[left + index] = number;
    }
}
