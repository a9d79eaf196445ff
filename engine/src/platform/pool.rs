//! Scratch space for each thread, with no lock and no atomic write.
//!
//! Every live thread holds a small number that no other live thread has, and a pool has a shelf for
//! each number. That is the invariant: only the holder of a number touches its shelf. A number
//! passes to a new thread through a mutex, which orders their accesses.
#![allow(unsafe_code)]

use alloc::boxed::Box;
use alloc::collections::BTreeSet;
use std::cell::Cell;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::{Mutex, OnceLock, PoisonError};

/// On a cache line of its own, so that threads do not slow each other.
#[repr(align(128))]
struct Shelf<T>(Cell<Option<Box<T>>>);

pub(crate) struct Pool<T> {
    /// The shelves of the first numbers, which take no look-up.
    first: [Shelf<T>; FIRST],
    /// Tier `n` has the shelves of the other numbers from 2ⁿ to 2ⁿ⁺¹ - 1.
    tiers: [OnceLock<Tier<T>>; TIERS],
}

/// Each shelf is made when its thread first comes, since few of them may use this pool.
type Tier<T> = Box<[OnceLock<Box<Shelf<T>>>]>;

const FIRST: usize = 3;
const TIERS: usize = 16;

// SAFETY: by the module's invariant, no two threads use a shelf at once. Values do move between
// threads, hence `Send`.
unsafe impl<T: Send> Sync for Pool<T> {}

// A value in use is not on its shelf, so a panic cannot leave a broken one there.
impl<T> RefUnwindSafe for Pool<T> {}
impl<T> UnwindSafe for Pool<T> {}

impl<T> Pool<T> {
    pub(crate) fn new() -> Pool<T> {
        Pool {
            first: [(); FIRST].map(|()| Shelf(Default::default())),
            tiers: [const { OnceLock::new() }; TIERS],
        }
    }

    /// This thread's shelf. There is none while the thread is being torn down.
    #[inline(always)]
    fn shelf(&self) -> Option<&Shelf<T>> {
        self.first.get(NUMBER.get().wrapping_sub(1)).or_else(|| self.later_shelf())
    }

    #[inline(never)]
    fn later_shelf(&self) -> Option<&Shelf<T>> {
        let number = match NUMBER.get() {
            0 => claim_number()?,
            number => number,
        };
        if number <= FIRST {
            return self.first.get(number - 1);
        }
        let tier = number.ilog2();
        let new_tier = || (0..1 << tier).map(|_| OnceLock::new()).collect();
        let shelves = self.tiers.get(tier as usize)?.get_or_init(new_tier);
        Some(shelves[number - (1 << tier)].get_or_init(|| Box::new(Shelf(Default::default()))))
    }

    /// Runs `work` with a value. If it panics, the value is dropped.
    #[inline(always)]
    pub(crate) fn with<R>(
        &self,
        new: impl FnOnce() -> Box<T>,
        work: impl FnOnce(&mut T) -> R,
    ) -> R {
        let shelf = self.shelf();
        let mut value = shelf.and_then(|shelf| shelf.0.take()).unwrap_or_else(new);
        let result = work(&mut value);
        if let Some(shelf) = shelf {
            shelf.0.set(Some(value));
        }
        result
    }
}

/// The numbers that threads have given back, and how many were ever handed out. The lowest is
/// reused first, so that pools stay small once a crowd of threads has gone.
static NUMBERS: Mutex<(BTreeSet<usize>, usize)> = Mutex::new((BTreeSet::new(), 0));

std::thread_local! {
    /// This thread's number, or 0 for none.
    static NUMBER: Cell<usize> = const { Cell::new(0) };
    static CLAIM: Claim = Claim::new();
}

struct Claim(usize);

impl Claim {
    fn new() -> Claim {
        let (free, issued) = &mut *NUMBERS.lock().unwrap_or_else(PoisonError::into_inner);
        Claim(free.pop_first().unwrap_or_else(|| {
            *issued += 1;
            *issued
        }))
    }
}

impl Drop for Claim {
    fn drop(&mut self) {
        NUMBER.set(0);
        NUMBERS.lock().unwrap_or_else(PoisonError::into_inner).0.insert(self.0);
    }
}

#[cold]
fn claim_number() -> Option<usize> {
    let number = CLAIM.try_with(|claim| claim.0).ok()?;
    NUMBER.set(number);
    Some(number)
}
