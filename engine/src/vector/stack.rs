//! A stack in borrowed room. It costs nothing to make, since that room is not written until it is
//! used.

use core::mem::MaybeUninit;

/// Invariant: the first `len` items have been written.
pub(crate) struct Stack<'r, T> {
    len: usize,
    items: &'r mut [MaybeUninit<T>],
}

/// There was no room for another item.
pub(crate) struct Overflow;

impl<'r, T: Copy> Stack<'r, T> {
    #[inline(always)]
    pub(crate) fn new(room: &'r mut [MaybeUninit<T>]) -> Self {
        Stack { len: 0, items: room }
    }

    #[inline(always)]
    pub(crate) fn is_empty(&self) -> bool {
        self.len == 0
    }

    #[inline(always)]
    pub(crate) fn is_full(&self) -> bool {
        self.len == self.items.len()
    }

    #[inline(always)]
    pub(crate) fn push(&mut self, item: T) -> Result<(), Overflow> {
        self.items.get_mut(self.len).ok_or(Overflow)?.write(item);
        self.len += 1;
        Ok(())
    }

    #[inline(always)]
    pub(crate) fn pop(&mut self) -> Option<T> {
        let top = *self.as_mut_slice().last()?;
        self.len -= 1;
        Some(top)
    }

    #[inline(always)]
    pub(crate) fn truncate(&mut self, len: usize) {
        self.len = self.len.min(len);
    }

    #[inline(always)]
    pub(crate) fn as_mut_slice(&mut self) -> &mut [T] {
        // SAFETY: by the invariant these items have been written, and `push` keeps `len` within the
        // room.
        unsafe { core::slice::from_raw_parts_mut(self.items.as_mut_ptr().cast(), self.len) }
    }
}
