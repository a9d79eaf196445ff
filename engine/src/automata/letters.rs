//! The classes of characters that an automaton's labels can tell apart, as a small alphabet.

use alloc::vec::Vec;
use core::hash::Hash;

use hashbrown::HashMap;

use super::budget::BudgetLeft;
use super::builder::distinct;
use super::symbols::unfamiliarity;
use super::{Error, Symbols};
use crate::alphabet::Partition;
use crate::sort;

const MOST_LETTERS: usize = 60_000;

/// Letters are numbered from the easiest to read, so the first word found is a good example.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Letter(pub(super) u16);

impl Letter {
    pub(super) fn index(self) -> usize {
        self.0.into()
    }
}

pub(super) struct Letters {
    /// The characters of each letter, and the one to show.
    pub(super) list: Vec<(Symbols, char)>,
    of_label: HashMap<Symbols, Vec<Letter>>,
    labels: HashMap<Vec<Letter>, Symbols>,
}

impl Letters {
    pub(super) fn new<'a>(
        labels: impl IntoIterator<Item = &'a Symbols>,
        budget_left: &mut BudgetLeft,
    ) -> Result<Letters, Error> {
        let labels = distinct(labels);
        let lists: Vec<&[(u32, u32)]> = labels.iter().map(Symbols::list).collect();
        let partition = Partition::new(&lists, 0x11_0000, MOST_LETTERS)
            .ok_or(Error::TooManyClasses(MOST_LETTERS))?;
        let mut ranges = vec![Vec::new(); partition.examples.len()];
        partition.intervals().for_each(|(range, class)| ranges[class.index()].push(range));
        let mut classes: Vec<_> = ranges.into_iter().map(Symbols::of).enumerate().collect();
        classes.retain(|class| !class.1.is_empty());
        let keys: Vec<_> = classes.iter().map(|class| unfamiliarity(class.1.example())).collect();
        let order = sort::order(keys.len(), &|a, b| keys[a].cmp(&keys[b]));
        let classes: Vec<_> = order.into_iter().map(|at| classes[at].clone()).collect();
        let mut letter_of = vec![Letter(0); partition.examples.len()];
        (0..).zip(&classes).for_each(|(letter, class)| letter_of[class.0] = Letter(letter));

        let mut of_label = HashMap::new();
        for label in labels {
            let classes = label.list().iter().flat_map(|&range| partition.classes_in(range));
            let mut letters: Vec<Letter> = classes.map(|class| letter_of[class.index()]).collect();
            sort::sort(&mut letters);
            letters.dedup();
            letters.shrink_to_fit();
            budget_left.bytes(size_of_val(&*letters))?;
            of_label.insert(label, letters);
        }
        let list =
            classes.into_iter().map(|(_, symbols)| (symbols.clone(), symbols.example())).collect();
        Ok(Letters { list, of_label, labels: HashMap::new() })
    }

    /// The letters of one of the labels that these were made from.
    pub(super) fn of(&self, label: &Symbols) -> &[Letter] {
        &self.of_label[label]
    }

    /// The characters of some letters.
    pub(super) fn label(&mut self, letters: Vec<Letter>) -> Symbols {
        let union = |letters: &Vec<Letter>| {
            Symbols::union(letters.iter().map(|letter| &self.list[letter.index()].0))
        };
        self.labels.entry(letters).or_insert_with_key(union).clone()
    }

    /// One edge to each target of `moves`, in the order of their first letters.
    pub(super) fn edges<K: Copy + Hash + Ord>(
        &mut self,
        moves: impl IntoIterator<Item = (Letter, K)>,
    ) -> Vec<(Symbols, K)> {
        let mut by_target: HashMap<K, Vec<Letter>> = HashMap::new();
        moves.into_iter().for_each(|(letter, to)| by_target.entry(to).or_default().push(letter));
        let mut edges: Vec<_> = by_target.into_iter().collect();
        sort::sort_by_key(&mut edges, |edge| (edge.1[0], edge.0));
        edges.into_iter().map(|(to, letters)| (self.label(letters), to)).collect()
    }
}
