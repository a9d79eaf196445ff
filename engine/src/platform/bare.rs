//! Stand-ins for locks, cells and the pool of scratch, on targets that have only atomic pointers
//! and an allocator.
#![allow(unsafe_code)]

use alloc::boxed::Box;
use core::marker::PhantomData;
use core::panic::{RefUnwindSafe, UnwindSafe};
use core::ptr::null_mut;
use core::sync::atomic::AtomicPtr;
use core::sync::atomic::Ordering::{AcqRel, Acquire};

/// Invariant: the pointer is null, or is a box that the slot owns.
struct Slot<T>(AtomicPtr<T>, PhantomData<Box<T>>);

impl<T> Slot<T> {
    const fn empty() -> Slot<T> {
        Slot(AtomicPtr::new(null_mut()), PhantomData)
    }

    /// Nothing may borrow from the slot.
    unsafe fn replace(&self, value: Option<Box<T>>) -> Option<Box<T>> {
        let old = self.0.swap(value.map_or(null_mut(), Box::into_raw), AcqRel);
        // SAFETY: the swap has made this the only pointer to that box.
        (!old.is_null()).then(|| unsafe { Box::from_raw(old) })
    }
}

impl<T> Drop for Slot<T> {
    fn drop(&mut self) {
        // SAFETY: nothing borrows from what is being dropped.
        unsafe { self.replace(None) };
    }
}

/// A value that is set once. Threads that race to set it each make one, and all use the first.
pub struct OnceLock<T>(Slot<T>);

// SAFETY: threads share the value, and one may drop what another made.
unsafe impl<T: Send + Sync> Sync for OnceLock<T> {}

impl<T> OnceLock<T> {
    /// One that is not set.
    pub const fn new() -> OnceLock<T> {
        OnceLock(Slot::empty())
    }

    pub(crate) fn get(&self) -> Option<&T> {
        // SAFETY: once set, the box stays until the slot is dropped.
        unsafe { self.0.0.load(Acquire).as_ref() }
    }

    /// The value, from `make` if there is none yet.
    pub fn get_or_init(&self, make: impl FnOnce() -> T) -> &T {
        if let Some(value) = self.get() {
            return value;
        }
        let own = Box::into_raw(Box::new(make()));
        let kept = match self.0.0.compare_exchange(null_mut(), own, AcqRel, Acquire) {
            Ok(_) => own,
            Err(first) => {
                // SAFETY: no one else has seen this box.
                drop(unsafe { Box::from_raw(own) });
                first
            }
        };
        // SAFETY: the box is the slot's, and stays until that is dropped.
        unsafe { &*kept }
    }
}

impl<T> Default for OnceLock<T> {
    fn default() -> OnceLock<T> {
        OnceLock::new()
    }
}

impl<T> From<T> for OnceLock<T> {
    fn from(value: T) -> OnceLock<T> {
        OnceLock(Slot(AtomicPtr::new(Box::into_raw(Box::new(value))), PhantomData))
    }
}

/// One spare value. A search that finds it taken makes another, so none waits.
pub(crate) struct Pool<T>(Slot<T>);

// SAFETY: a value is used by one thread at a time, and moves between them.
unsafe impl<T: Send> Sync for Pool<T> {}

// A value in use is not in the slot, so a panic cannot leave a broken one there.
impl<T> RefUnwindSafe for Pool<T> {}
impl<T> UnwindSafe for Pool<T> {}

impl<T> Pool<T> {
    pub(crate) fn new() -> Pool<T> {
        Pool(Slot::empty())
    }

    pub(crate) fn with<R>(
        &self,
        new: impl FnOnce() -> Box<T>,
        work: impl FnOnce(&mut T) -> R,
    ) -> R {
        // SAFETY: a pool lends nothing from its slot.
        let mut value = unsafe { self.0.replace(None) }.unwrap_or_else(new);
        let result = work(&mut value);
        // SAFETY: as above.
        unsafe { self.0.replace(Some(value)) };
        result
    }
}

/// Only counters are kept under a lock, so where two threads meet, one starts them anew rather than
/// wait. An interrupt handler could wait for ever.
pub(crate) struct Lock<T>(Pool<T>);

impl<T> Default for Lock<T> {
    fn default() -> Lock<T> {
        Lock(Pool::new())
    }
}

impl<T: Default> Lock<T> {
    pub(crate) fn with<R>(&self, work: impl FnOnce(&mut T) -> R) -> R {
        self.0.with(Box::default, work)
    }
}

/// Near enough for estimates of cost: half the exponent, and two steps of Newton's method.
pub(crate) fn sqrt(value: f32) -> f32 {
    let guess = f32::from_bits((value.to_bits() + 1f32.to_bits()) / 2);
    (0..2).fold(guess, |root, _| (root + value / root) / 2.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_stand_ins_do_as_those_of_std() {
        let once = OnceLock::new();
        assert_eq!([*once.get_or_init(|| 1), *once.get_or_init(|| 2)], [1, 1]);
        let raced = OnceLock::new();
        assert_eq!(*raced.get_or_init(|| *raced.get_or_init(|| 3) + 1), 3);

        let lock = Lock::<u32>::default();
        lock.with(|count| *count += 5);
        assert_eq!(lock.with(|outer| (*outer, lock.with(|inner| *inner))), (5, 0));

        for value in [0.0, 1e-9, 0.02, 0.5, 1.0, 300.0] {
            assert!((sqrt(value) - value.sqrt()).abs() <= 1e-4 * value.sqrt() + 1e-18, "{value}");
        }
    }
}
