//! Locks and cells from `std`, on targets with an operating system.

pub use std::sync::OnceLock;
use std::sync::{Mutex, PoisonError};

pub(crate) use super::pool::Pool;

#[derive(Default)]
pub(crate) struct Lock<T>(Mutex<T>);

impl<T> Lock<T> {
    pub(crate) fn with<R>(&self, work: impl FnOnce(&mut T) -> R) -> R {
        work(&mut self.0.lock().unwrap_or_else(PoisonError::into_inner))
    }
}

#[inline]
pub(crate) fn sqrt(value: f32) -> f32 {
    value.sqrt()
}
