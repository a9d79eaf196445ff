//! The bounded memory of one DFA: its states, and the count of all that is kept beside them.
//!
//! Invariant: once the cache is full it gains no state and no side table grows, so it passes its
//! limit by no more than one transition's worth. A clear starts a new generation, in which the rows
//! of the last one mean nothing.

use alloc::sync::Arc;
use alloc::vec::Vec;

use super::budget::Limit;
use super::meter::Meter;
use super::states::{States, reserve};
use super::table::{LARGEST_CACHE, Row};
use crate::costs::{BYTES_PER_STATE, MOST_CAPTURING_THREADS};
use crate::nfa::{Nfa, NfaKind, Threads};

pub(crate) struct Cache {
    pub(super) states: States,
    limit: Limit,
    /// The bytes that the limit allows now.
    allowed: usize,
    /// A state with more threads gets no row.
    most_threads: usize,
    /// The bytes of the side tables of this generation.
    side_bytes: usize,
    is_full: bool,
    /// Bytes scanned in this generation.
    progress: usize,
    pub(crate) meter: Arc<Meter>,
}

impl Cache {
    pub(super) fn new(nfa: &Nfa, limit: Limit, meter: Arc<Meter>) -> Cache {
        let states = States::new(nfa);
        let most_threads =
            if nfa.kind == NfaKind::Capturing { MOST_CAPTURING_THREADS } else { usize::MAX };
        let mut cache = Cache {
            states,
            limit,
            allowed: 0,
            most_threads,
            side_bytes: 0,
            is_full: false,
            progress: 0,
            meter,
        };
        cache.charge(0);
        cache
    }

    #[inline(always)]
    pub(crate) fn is_full(&self) -> bool {
        self.is_full
    }

    /// Whether it shares a budget with other caches, of which there may be very many.
    pub(crate) fn is_on_a_budget(&self) -> bool {
        self.limit.is_drawn()
    }

    /// Whether the text has advanced far enough in this generation to pay for building another.
    pub(super) fn has_paid(&self) -> bool {
        let built = self.states.built();
        built > 0 && self.progress / BYTES_PER_STATE >= built
    }

    #[inline(always)]
    pub(super) fn advance(&mut self, bytes: usize) {
        self.progress = self.progress.wrapping_add(bytes);
    }

    #[inline]
    pub(super) fn generation(&self) -> u64 {
        self.meter.clears.get()
    }

    /// Counts `bytes` more of side tables against the limit.
    pub(crate) fn charge(&mut self, bytes: usize) {
        self.side_bytes += bytes;
        let used = self.states.bytes() + self.side_bytes;
        self.allowed = self.limit.for_use_of(used).min(LARGEST_CACHE);
        self.is_full = used >= self.allowed;
        self.meter.heap_bytes.set(self.states.heap_bytes() + self.side_bytes);
    }

    /// Makes room for `more` items in a side table, and counts what that allocates.
    pub(crate) fn reserve<T>(&mut self, items: &mut Vec<T>, more: usize) {
        let before = items.capacity();
        reserve(items, more);
        self.charge((items.capacity() - before) * size_of::<T>());
    }

    /// The row of `threads`. If they have none and there is no room, it is a simulated row.
    pub(super) fn row_of(&mut self, threads: &Threads) -> Row {
        let before = self.states.built();
        let has_room = !self.is_full && threads.states.len() <= self.most_threads;
        let row = self.states.find_or_add(threads, has_room.then_some(self.allowed));
        if self.states.built() > before {
            self.meter.states_built.add(1);
            self.charge(0);
        }
        row
    }

    pub(super) fn clear(&mut self) {
        self.states.clear();
        self.side_bytes = 0;
        self.progress = 0;
        self.meter.clears.add(1);
        self.charge(0);
    }
}

/// A value for each transition, kept beside the table and counted with it. Its owner empties it
/// when the cache is cleared.
#[derive(Default)]
pub(crate) struct SideTable<T>(Vec<T>);

impl<T: Copy + Default> SideTable<T> {
    #[inline(always)]
    pub(crate) fn get(&self, slot: usize) -> T {
        self.0.get(slot).copied().unwrap_or_default()
    }

    /// The values by slot, as far as the last one that was set.
    #[inline(always)]
    pub(crate) fn values(&self) -> &[T] {
        &self.0
    }

    pub(crate) fn set(&mut self, slot: usize, value: T, cache: &mut Cache) {
        let missing = (slot + 1).saturating_sub(self.0.len());
        if missing > 0 {
            cache.reserve(&mut self.0, missing);
            self.0.resize(slot + 1, T::default());
        }
        self.0[slot] = value;
    }
}
