//! Atomic groups, as look-ahead.
//!
//! A backtracker takes the second way of a fork only if the first cannot reach the end of the
//! group, and never comes back. So each second way is guarded by just that assertion, and the
//! backtracker's path is the only one left: `(?>ab|a)` is `ab|(?!ab)a`, and `a*+` is `a*(?!a)`.

use alloc::vec::Vec;

use hashbrown::HashSet;

use super::around::Obstacle;
use super::symbols::Symbols;
use super::{
    Builder, Checked, Construct, DEEPEST_RECURSION, Node, NodeId, Repeat, Traits, UNBOUNDED,
};
use crate::alphabet::Side;

impl Builder {
    /// `id` as an atomic group, unless the tree then takes more than `size_limit`.
    pub(super) fn atomic(&mut self, id: NodeId, size_limit: usize) -> Result<NodeId, Obstacle> {
        let end = self.concat(&[]);
        let regular = Guards { builder: self, size_limit, depth: 0 }.node(id, end)?;
        Ok(self.construct(Construct::Atomic(id), regular, Traits::default()))
    }
}

struct Guards<'b> {
    builder: &'b mut Builder,
    size_limit: usize,
    /// How many calls of `node` are under way.
    depth: u32,
}

impl Guards<'_> {
    /// `id` with its guards, where `rest` leads from it to the end of the group.
    fn node(&mut self, id: NodeId, rest: NodeId) -> Result<NodeId, Obstacle> {
        if self.builder.bytes() > self.size_limit {
            return Err(Obstacle::TooBig);
        }
        if self.depth == DEEPEST_RECURSION {
            return Err(Obstacle::NeedsBacktracking(
                "atomic groups with 40 levels of nesting inside",
            ));
        }
        self.depth += 1;
        let guarded = match self.builder.expr.node(id) {
            Node::Set(_) | Node::Look(_) | Node::Construct { .. } => id,
            Node::Group { index, child } => {
                let child = self.node(child, rest)?;
                self.builder.group(index, child)
            }
            Node::Repeat(repeat) => self.repeat(repeat, rest)?,
            Node::Concat(list) => self.sequence(self.builder.expr.list(list).to_vec(), rest)?,
            Node::Alternate(list) => match self.builder.expr.list(list).to_vec() {
                branches if self.are_words(&branches) => self.words(&branches, rest)?,
                branches => self.branches(branches, rest)?,
            },
        };
        self.depth -= 1;
        Ok(guarded)
    }

    /// The assertion that `way` and then `rest` do not match from here.
    fn unless(&mut self, way: NodeId, rest: NodeId) -> Result<NodeId, Obstacle> {
        let subpattern = self.builder.concat(&[way, rest]);
        self.builder.around(Side::Ahead, true, subpattern)
    }

    fn sequence(&mut self, mut items: Vec<NodeId>, rest: NodeId) -> Result<NodeId, Obstacle> {
        // Invariant: the items after `at` are still as they were written.
        for at in 0..items.len() {
            if !matches!(self.builder.expr.node(items[at]), Node::Set(_) | Node::Look(_)) {
                let later = self.builder.concat(&[&items[at + 1..], &[rest]].concat());
                items[at] = self.node(items[at], later)?;
            }
        }
        Ok(self.builder.concat(&items))
    }

    fn branches(&mut self, written: Vec<NodeId>, rest: NodeId) -> Result<NodeId, Obstacle> {
        if let [only] = written[..] {
            return self.node(only, rest);
        }
        // The branches are split in halves, so that each has few guards and is named in few.
        let (first, second) = written.split_at(written.len() / 2);
        let earlier = self.builder.alternate(first);
        let guard = self.unless(earlier, rest)?;
        let first = self.branches(first.to_vec(), rest)?;
        let second = self.branches(second.to_vec(), rest)?;
        let second = self.builder.concat(&[guard, second]);
        Ok(self.builder.alternate(&[first, second]))
    }

    /// Whether each branch is a row of sets, of which any two are the same or have nothing in common.
    fn are_words(&self, branches: &[NodeId]) -> bool {
        let expr = &self.builder.expr;
        let (mut seen, mut symbols) = (HashSet::new(), Symbols::default());
        let items = branches.iter().flat_map(|branch| expr.items(branch));
        items.filter(|&&item| seen.insert(item)).all(|&item| {
            let Node::Set(set) = expr.node(item) else { return false };
            let set = &expr.sets[set.0 as usize];
            let is_new = !symbols.overlap(set);
            symbols.add(set);
            is_new
        })
    }

    /// Two such words compete only if one begins the other. The guard stands where the shorter ends,
    /// so the list is still a trie: `cats|cat` is `cats|cat(?!s)`.
    fn words(&mut self, branches: &[NodeId], rest: NodeId) -> Result<NodeId, Obstacle> {
        let words: Vec<Vec<NodeId>> =
            branches.iter().map(|branch| self.builder.expr.items(branch).to_vec()).collect();
        let mut sorted: Vec<usize> = (0..words.len()).collect();
        sorted.sort_by_key(|&word| &words[word]);
        // For each word, the lengths of the earlier words that begin it, and the further ends of the
        // earlier words that it begins.
        let mut shorter: Vec<Vec<usize>> = vec![Vec::new(); words.len()];
        let mut longer: Vec<Vec<NodeId>> = vec![Vec::new(); words.len()];
        // Invariant: it has the different words that begin the last one, shortest first.
        let mut prefixes: Vec<usize> = Vec::new();
        for word in sorted {
            while prefixes.pop_if(|last| !words[word].starts_with(&words[*last])).is_some() {}
            for &prefix in &prefixes {
                let len = words[prefix].len();
                if prefix < word {
                    shorter[word].push(len);
                } else {
                    longer[prefix].push(self.builder.concat(&words[word][len..]));
                }
            }
            if prefixes.last().is_none_or(|&last| words[last] != words[word]) {
                prefixes.push(word);
            }
            if self.builder.bytes() > self.size_limit {
                return Err(Obstacle::TooBig);
            }
        }
        let nothing = self.builder.concat(&[]);
        let mut guarded = Vec::with_capacity(words.len());
        for ((mut items, shorter), longer) in words.into_iter().zip(shorter).zip(longer) {
            if !longer.is_empty() {
                let ends = self.builder.alternate(&longer);
                items.push(self.unless(ends, rest)?);
            }
            for len in shorter.into_iter().rev() {
                items.insert(len, self.unless(nothing, rest)?);
            }
            guarded.push(self.builder.concat(&items));
        }
        Ok(self.builder.alternate(&guarded))
    }

    fn repeat(&mut self, repeat: Repeat, rest: NodeId) -> Result<NodeId, Obstacle> {
        let Repeat { child, min, max, greedy, checked } = repeat;
        if checked != Checked::Never && max > 1 {
            return Err(Obstacle::NeedsBacktracking(
                "loops in an atomic group whose body can be empty",
            ));
        }
        let is_set = matches!(self.builder.expr.node(child), Node::Set(_));
        if is_set && min == max {
            return Ok(self.builder.repeat(repeat));
        }
        if is_set && greedy && max != UNBOUNDED && self.builder.expr.items(&rest).is_empty() {
            let all = self.builder.repeat(Repeat { min: max, ..repeat });
            let fewer = self.builder.repeat(Repeat { max: max - 1, ..repeat });
            let guard = self.unless(child, rest)?;
            let fewer = self.builder.concat(&[fewer, guard]);
            return Ok(self.builder.alternate(&[all, fewer]));
        }
        let optional = if max == UNBOUNDED { UNBOUNDED } else { max - min };
        let optional = Repeat { min: 0, max: optional, ..repeat };
        let mut items = Vec::new();
        for left in (0..min).rev() {
            let max = optional.max.saturating_add(left);
            items.push(self.round(Repeat { min: left, max, ..repeat }, rest)?.0);
            if items.len() > self.size_limit / size_of::<NodeId>() {
                return Err(Obstacle::TooBig);
            }
        }
        items.push(match max {
            UNBOUNDED => self.star(optional, rest)?,
            _ => self.optional_rounds(optional, rest)?,
        });
        Ok(self.builder.concat(&items))
    }

    /// One round before the rounds of `later`, and what follows it up to the end of the group.
    fn round(&mut self, later: Repeat, rest: NodeId) -> Result<(NodeId, NodeId), Obstacle> {
        let rounds = self.builder.repeat(later);
        let rest = self.builder.concat(&[rounds, rest]);
        Ok((self.node(later.child, rest)?, rest))
    }

    /// The two ways on before a round that may be left out: into it, and out of the repeat.
    fn fork(&mut self, later: Repeat, rest: NodeId) -> Result<[NodeId; 2], Obstacle> {
        let (round, after) = self.round(later, rest)?;
        if later.greedy {
            return Ok([round, self.unless(later.child, after)?]);
        }
        let leave = self.builder.concat(&[]);
        let guard = self.unless(leave, rest)?;
        Ok([self.builder.concat(&[guard, round]), leave])
    }

    fn star(&mut self, star: Repeat, rest: NodeId) -> Result<NodeId, Obstacle> {
        let [child, leave] = self.fork(star, rest)?;
        let rounds = self.builder.repeat(Repeat { child, ..star });
        Ok(self.builder.concat(&[rounds, leave]))
    }

    fn optional_rounds(&mut self, rounds: Repeat, rest: NodeId) -> Result<NodeId, Obstacle> {
        // Each nests in the one before it.
        const MOST_ROUNDS: u32 = 1000;
        if rounds.max > MOST_ROUNDS {
            return Err(Obstacle::NeedsBacktracking(
                "over 1,000 optional rounds in an atomic group",
            ));
        }
        let mut later = self.builder.concat(&[]);
        for max in 0..rounds.max {
            let [round, leave] = self.fork(Repeat { max, ..rounds }, rest)?;
            let again = self.builder.concat(&[round, later]);
            later = self.builder.alternate(&if rounds.greedy {
                [again, leave]
            } else {
                [leave, again]
            });
        }
        Ok(later)
    }
}
