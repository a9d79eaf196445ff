//! Sizes on the heap, for [`Stats`](crate::Stats).

use alloc::vec::Vec;

/// What `items` has allocated, whether or not all of it is in use.
#[inline]
pub(crate) fn capacity_bytes<T>(items: &Vec<T>) -> usize {
    items.capacity() * size_of::<T>()
}
