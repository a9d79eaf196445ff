//! Many short lists in one allocation.

use alloc::boxed::Box;

/// A list of items for each number.
pub(super) struct Lists<T> {
    starts: Box<[u32]>,
    items: Box<[T]>,
}

impl<T: Copy + Default> Lists<T> {
    /// `len` lists, from pairs of a list and an item. The items keep their order.
    pub(super) fn new(len: usize, pairs: &[(u32, T)]) -> Lists<T> {
        let mut starts = vec![0; len + 1];
        pairs.iter().for_each(|&(list, _)| starts[list as usize] += 1);
        (1..=len).for_each(|list| starts[list] += starts[list - 1]);
        // Each list is filled from its end, which leaves its start.
        let mut items = vec![T::default(); pairs.len()];
        for &(list, item) in pairs.iter().rev() {
            starts[list as usize] -= 1;
            items[starts[list as usize] as usize] = item;
        }
        Lists { starts: starts.into(), items: items.into() }
    }

    pub(super) fn len(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline(always)]
    pub(super) fn get(&self, list: u32) -> &[T] {
        let list = list as usize;
        &self.items[self.starts[list] as usize..self.starts[list + 1] as usize]
    }

    pub(super) fn heap_bytes(&self) -> usize {
        size_of_val(&*self.starts) + size_of_val(&*self.items)
    }
}
