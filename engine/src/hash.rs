//! A cheap multiplicative hash for the engine's own tables, whose keys are a few small integers, and a
//! map that uses it. Unlike the standard one, that needs no operating system, and little code for each
//! type of key.

use alloc::vec::Vec;
use core::borrow::Borrow;
use core::hash::{Hash, Hasher};
use core::ops::Index;

use crate::heap::capacity_bytes;

/// 2⁶⁴ divided by the golden ratio: consecutive keys land far apart.
pub(crate) const MULTIPLIER: u64 = 0x9E37_79B9_7F4A_7C15;

pub(crate) fn hash_of(key: &(impl Hash + ?Sized)) -> u64 {
    let mut hasher = FastHasher::default();
    key.hash(&mut hasher);
    hasher.finish()
}

#[derive(Default)]
pub(crate) struct FastHasher(u64);

impl Hasher for FastHasher {
    fn write(&mut self, bytes: &[u8]) {
        let (words, tail) = bytes.as_chunks::<8>();
        for word in words {
            self.write_u64(u64::from_le_bytes(*word));
        }
        self.write_u64(tail.iter().fold(0, |word, &byte| word << 8 | u64::from(byte)));
    }

    fn write_u8(&mut self, value: u8) {
        self.write_u64(value.into());
    }

    fn write_u32(&mut self, value: u32) {
        self.write_u64(value.into());
    }

    fn write_usize(&mut self, value: usize) {
        self.write_u64(value as u64);
    }

    fn write_u64(&mut self, value: u64) {
        self.0 = (self.0.rotate_left(26) ^ value).wrapping_mul(MULTIPLIER);
    }

    fn finish(&self) -> u64 {
        self.0 ^ self.0 >> 32
    }
}

/// A map that only grows. It lists its entries in the order of their insertion.
#[derive(Clone, Debug)]
pub(crate) struct FastMap<K, V> {
    entries: Vec<(K, V)>,
    slots: Slots,
}

/// An open-addressed table of places in `entries`. It is at most half full, so every probe ends.
#[derive(Clone, Debug, Default)]
struct Slots(Vec<Slot>);

#[derive(Clone, Copy, Debug, Default)]
struct Slot {
    hash: u32,
    /// One more than its entry's place, or 0 if it is free.
    number: u32,
}

impl Slots {
    /// The first slot from that of `hash` on which is free or `fits`. There must be slots.
    #[inline]
    fn probe(&self, hash: u32, fits: impl Fn(Slot) -> bool) -> usize {
        let mask = self.0.len() - 1;
        let mut at = hash as usize & mask;
        while self.0[at].number != 0 && !fits(self.0[at]) {
            at = (at + 1) & mask;
        }
        at
    }

    /// Adds the slot of the newest entry.
    #[inline(never)]
    fn add(&mut self, slot: Slot) {
        if self.0.len() < 2 * slot.number as usize {
            let larger = vec![Slot::default(); (2 * self.0.len()).max(8)];
            let old = core::mem::replace(&mut self.0, larger);
            old.into_iter().filter(|slot| slot.number != 0).for_each(|slot| self.put(slot));
        }
        self.put(slot);
    }

    fn put(&mut self, slot: Slot) {
        let at = self.probe(slot.hash, |_| false);
        self.0[at] = slot;
    }
}

impl<K: Hash + Eq, V> FastMap<K, V> {
    /// The place of `key` among the entries, or else its hash.
    fn place<Q: Hash + Eq + ?Sized>(&self, key: &Q) -> Result<usize, u32>
    where
        K: Borrow<Q>,
    {
        let hash = hash_of(key) as u32;
        if self.entries.is_empty() {
            return Err(hash);
        }
        let fits = |slot: Slot| {
            slot.hash == hash && self.entries[slot.number as usize - 1].0.borrow() == key
        };
        (self.slots.0[self.slots.probe(hash, fits)].number as usize).checked_sub(1).ok_or(hash)
    }

    fn push(&mut self, hash: u32, key: K, value: V) -> usize {
        self.entries.push((key, value));
        self.slots.add(Slot { hash, number: self.entries.len() as u32 });
        self.entries.len() - 1
    }

    pub(crate) fn get<Q: Hash + Eq + ?Sized>(&self, key: &Q) -> Option<&V>
    where
        K: Borrow<Q>,
    {
        self.place(key).ok().map(|place| &self.entries[place].1)
    }

    pub(crate) fn get_mut(&mut self, key: &K) -> Option<&mut V> {
        self.place(key).ok().map(|place| &mut self.entries[place].1)
    }

    pub(crate) fn contains_key(&self, key: &K) -> bool {
        self.place(key).is_ok()
    }

    /// Gives the value that `key` had.
    pub(crate) fn insert(&mut self, key: K, value: V) -> Option<V> {
        match self.place(&key) {
            Ok(place) => return Some(core::mem::replace(&mut self.entries[place].1, value)),
            Err(hash) => self.push(hash, key, value),
        };
        None
    }

    pub(crate) fn get_or_insert_with(&mut self, key: K, make: impl FnOnce(&K) -> V) -> &mut V {
        let place = self.place(&key).unwrap_or_else(|hash| {
            let value = make(&key);
            self.push(hash, key, value)
        });
        &mut self.entries[place].1
    }

    pub(crate) fn entries(&self) -> &[(K, V)] {
        &self.entries
    }

    pub(crate) fn len(&self) -> usize {
        self.entries.len()
    }

    /// Less what its keys and values point to.
    pub(crate) fn heap_bytes(&self) -> usize {
        capacity_bytes(&self.entries) + capacity_bytes(&self.slots.0)
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }
}

impl<K, V> Default for FastMap<K, V> {
    fn default() -> Self {
        FastMap { entries: Vec::new(), slots: Slots::default() }
    }
}

impl<K: Hash + Eq, V> Index<&K> for FastMap<K, V> {
    type Output = V;

    fn index(&self, key: &K) -> &V {
        self.get(key).expect("the key is in the map")
    }
}

impl<K: Hash + Eq, V> FromIterator<(K, V)> for FastMap<K, V> {
    fn from_iter<I: IntoIterator<Item = (K, V)>>(entries: I) -> Self {
        let mut map = FastMap::default();
        entries.into_iter().for_each(|(key, value)| _ = map.insert(key, value));
        map
    }
}
