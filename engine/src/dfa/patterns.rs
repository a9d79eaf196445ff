//! Which patterns a matching transition stands for.
//!
//! A search for one match needs the pattern that won. A search with a set needs them all, but only
//! once: each list is reported the first time that a search takes its transition, so a state in
//! which most patterns match does not cost their number at every byte.

use alloc::vec::Vec;
use core::ops::Range;

use super::cache::{Cache, SideTable};

struct List {
    members: Range<usize>,
    /// The search that last reported it.
    reported_in: u64,
}

#[derive(Default)]
pub(super) struct Patterns {
    /// The pattern that won. It stays empty while that is always pattern 0.
    pub(super) winners: SideTable<u32>,
    /// For a set: the transition's place in `lists`.
    list_of: SideTable<u32>,
    lists: Vec<List>,
    members: Vec<u32>,
    search: u64,
    /// The patterns of a set that have matched and are yet to be handed on.
    pub(super) reported: Vec<u32>,
}

impl Patterns {
    /// Forgets what was kept for the rows of the last generation.
    pub(super) fn clear(&mut self) {
        let reported = core::mem::take(&mut self.reported);
        *self = Patterns { reported, ..Patterns::default() };
    }

    /// Lets every list be reported again.
    pub(super) fn begin_search(&mut self) {
        self.search += 1;
        self.reported.clear();
    }

    /// Keeps the `patterns` of the transition at `slot`, which this search has reported.
    pub(super) fn cache_list(&mut self, slot: usize, patterns: &[u32], cache: &mut Cache) {
        self.list_of.set(slot, self.lists.len() as u32, cache);
        let first = self.members.len();
        cache.reserve(&mut self.members, patterns.len());
        self.members.extend_from_slice(patterns);
        cache.reserve(&mut self.lists, 1);
        self.lists.push(List { members: first..self.members.len(), reported_in: self.search });
    }

    #[inline]
    pub(super) fn report_list(&mut self, slot: usize) {
        let list = &mut self.lists[self.list_of.get(slot) as usize];
        if list.reported_in != self.search {
            list.reported_in = self.search;
            self.reported.extend_from_slice(&self.members[list.members.clone()]);
        }
    }
}
