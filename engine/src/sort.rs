//! One instance of the standard stable sort, for all the places that sort while the engine plans.
//!
//! The standard sorts are compiled anew for each element type and comparison. Calling them directly
//! made a clean release build take 16% more processor time, and the program 100 KB larger. Sorts
//! within a search do call them.

use alloc::vec::Vec;
use core::cmp::Ordering;

/// Up to this many items are sorted in place, with no allocation.
const FEW: usize = 24;

pub(crate) fn sort<T: Ord>(items: &mut [T]) {
    sort_by(items, T::cmp);
}

pub(crate) fn sort_by_key<T, K: Ord>(items: &mut [T], key: impl Fn(&T) -> K) {
    sort_by(items, |a, b| key(a).cmp(&key(b)));
}

/// Equal items keep their order.
pub(crate) fn sort_by<T>(items: &mut [T], compare: impl Fn(&T, &T) -> Ordering) {
    if items.len() <= FEW {
        // Invariant: the items before `end` are in order.
        for end in 1..items.len() {
            let mut at = end;
            while at > 0 && compare(&items[at], &items[at - 1]).is_lt() {
                items.swap(at, at - 1);
                at -= 1;
            }
        }
        return;
    }
    let mut sources = order(items.len(), &|a, b| compare(&items[a], &items[b]));
    // Each cycle of the permutation is gone round once. A place that is done is its own source.
    for first in 0..items.len() {
        let mut at = first;
        while sources[at] != first {
            let source = core::mem::replace(&mut sources[at], at);
            items.swap(at, source);
            at = source;
        }
        sources[at] = at;
    }
}

/// The numbers below `len`, in the order that `compare` gives them, or else in their own.
#[inline(never)]
pub(crate) fn order(len: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut order: Vec<usize> = (0..len).collect();
    order.sort_by(|&a, &b| compare(a, b));
    order
}

#[cfg(test)]
mod tests {
    use alloc::vec::Vec;

    #[test]
    fn it_sorts_as_the_standard_stable_sort_does() {
        for len in 0..100u32 {
            let mut ours: Vec<(u32, u32)> =
                (0..len).map(|at| ((at + len) * 7919 % 13, at)).collect();
            let mut theirs = ours.clone();
            super::sort_by_key(&mut ours, |item| item.0);
            theirs.sort_by_key(|item| item.0);
            assert_eq!(ours, theirs);
        }
    }
}
