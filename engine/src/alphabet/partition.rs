//! Splits a range of symbols into the coarsest classes that a list of sets can tell apart.
//!
//! The ends of all ranges cut the symbols into intervals. Each set in turn then splits every class
//! that it covers only in part. The cost is the number of intervals that each set covers.

use alloc::vec::Vec;

use super::ClassId;

/// Any number of sets may cover this many intervals each.
const FREE_INTERVALS: usize = 4 << 10;

pub(crate) struct Partition {
    /// The first symbol of each interval, ascending from 0.
    pub(crate) starts: Vec<u32>,
    /// The class of each interval.
    pub(crate) classes: Vec<ClassId>,
    /// The lowest symbol of each class. Classes are numbered in this order.
    pub(crate) examples: Vec<u32>,
}

impl Partition {
    /// Partitions `0..end`, or gives up on finding more than `limit` classes. It also gives up on
    /// very many sets that each cover very many intervals, as [`Partition::most_wide_sets`] says.
    pub(crate) fn new(sets: &[&[(u32, u32)]], end: u32, limit: usize) -> Option<Partition> {
        let mut starts = Vec::with_capacity(1 + 2 * sets.iter().map(|s| s.len()).sum::<usize>());
        starts.push(0);
        for &(first, last) in sets.iter().copied().flatten() {
            starts.extend([first, last + 1]);
        }
        // The input is a few sorted runs, which the stable sort merges.
        starts.sort();
        starts.dedup();
        starts.pop_if(|last| *last == end);

        let mut labels = vec![0usize; starts.len()];
        let mut sizes = vec![starts.len()];
        // For each class: how many of its intervals the current set covers, and where they go.
        let mut moves = vec![(0usize, 0usize)];
        let (mut covered, mut touched) = (Vec::new(), Vec::new());
        let mut work_left = Partition::most_wide_sets(limit)
            .saturating_mul(starts.len())
            .saturating_add(FREE_INTERVALS.saturating_mul(sets.len()));
        for set in sets {
            let mut at = set.first().map_or(0, |range| starts.partition_point(|&s| s < range.0));
            for &(first, last) in *set {
                if starts[at] < first && starts[at + 1] < first {
                    at += starts[at..].partition_point(|&start| start < first);
                }
                while starts.get(at).is_some_and(|&start| start <= last) {
                    if starts[at] >= first {
                        covered.push(at);
                    }
                    at += 1;
                }
            }
            work_left = work_left.checked_sub(covered.len())?;
            for &interval in &covered {
                let count = &mut moves[labels[interval]].0;
                if *count == 0 {
                    touched.push(labels[interval]);
                }
                *count += 1;
            }
            for class in touched.drain(..) {
                let count = moves[class].0;
                moves[class] = (0, if count == sizes[class] { class } else { sizes.len() });
                if count < sizes[class] {
                    sizes[class] -= count;
                    sizes.push(count);
                    moves.push((0, 0));
                }
            }
            for interval in covered.drain(..) {
                labels[interval] = moves[labels[interval]].1;
            }
            if sizes.len() > limit {
                return None;
            }
        }

        let mut numbers = vec![None; sizes.len()];
        let mut examples = Vec::with_capacity(sizes.len());
        let classes = labels.iter().zip(&starts).map(|(&label, &start)| {
            *numbers[label].get_or_insert_with(|| {
                examples.push(start);
                ClassId(examples.len() as u16 - 1)
            })
        });
        Some(Partition { classes: classes.collect(), starts, examples })
    }

    /// With no more sets than this, only the number of classes can make it give up.
    pub(crate) fn most_wide_sets(limit: usize) -> usize {
        limit.saturating_mul(4)
    }

    pub(crate) fn class_of(&self, symbol: u32) -> ClassId {
        self.classes[self.starts.partition_point(|&start| start <= symbol) - 1]
    }

    /// Each interval as an inclusive range, with its class. The last runs to the last character.
    pub(crate) fn intervals(&self) -> impl Iterator<Item = ((u32, u32), ClassId)> {
        let lasts = self.starts[1..].iter().map(|next| next - 1).chain([char::MAX.into()]);
        self.starts.iter().copied().zip(lasts).zip(self.classes.iter().copied())
    }

    /// The classes of the intervals that meet an inclusive range.
    pub(crate) fn classes_in(&self, (first, last): (u32, u32)) -> &[ClassId] {
        let after = |symbol: u32| self.starts.partition_point(|&start| start <= symbol);
        &self.classes[after(first) - 1..after(last)]
    }

    /// Writes the classes of the symbols from `first` on into `table`.
    pub(crate) fn fill(&self, first: u32, table: &mut [ClassId]) {
        let mut interval = self.starts.partition_point(|&start| start <= first) - 1;
        let mut done = 0;
        while done < table.len() {
            let next = self.starts.get(interval + 1).map_or(usize::MAX, |&s| (s - first) as usize);
            let next = next.min(table.len());
            table[done..next].fill(self.classes[interval]);
            (done, interval) = (next, interval + 1);
        }
    }
}
