//! How much memory the cache of a DFA may take.
//!
//! A pattern may have thousands of look-arounds, and a set thousands of members, each with DFAs of
//! its own. Those that one thread runs draw on one budget. Invariant: the limits of the caches that
//! draw on a budget, and what is left of it, add up to its size.

use alloc::boxed::Box;
use alloc::sync::Arc;
use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::platform::Pool;

/// All the caches that one thread keeps for a set take no more than this many times
/// `dfa_size_limit`.
const CACHES_OF_A_SET: usize = 2;

/// The least that a cache draws at a time.
const LEAST_DRAW: usize = 1 << 10;

/// The bytes that the caches of one thread have not drawn yet.
pub(crate) struct Budget(AtomicUsize);

impl Budget {
    pub(crate) fn new(bytes: usize) -> Arc<Budget> {
        Arc::new(Budget(AtomicUsize::new(bytes)))
    }
}

/// A [`Budget`] for each thread that uses a set.
pub(crate) struct Budgets {
    bytes: usize,
    by_thread: Pool<Arc<Budget>>,
}

impl Budgets {
    /// `cache_limit` is the user's `dfa_size_limit`.
    pub(crate) fn for_cache_limit(cache_limit: usize) -> Arc<Budgets> {
        Arc::new(Budgets {
            bytes: cache_limit.saturating_mul(CACHES_OF_A_SET),
            by_thread: Pool::new(),
        })
    }

    pub(crate) fn of_this_thread(&self) -> Arc<Budget> {
        self.by_thread.with(|| Box::new(Budget::new(self.bytes)), |budget| budget.clone())
    }
}

/// How much a cache may take of what the others have left of a budget. None can take all of it.
#[derive(Clone, Copy)]
pub(crate) enum Share {
    Half = 2,
    Quarter = 4,
}

/// The limit of one cache.
pub(crate) struct Limit {
    bytes: usize,
    /// Where more can be had.
    source: Option<(Arc<Budget>, Share)>,
}

impl Limit {
    pub(crate) fn fixed(bytes: usize) -> Limit {
        Limit { bytes, source: None }
    }

    /// One that starts at nothing, and grows as its cache does.
    pub(crate) fn drawn_from(budget: &Arc<Budget>, share: Share) -> Limit {
        Limit { bytes: 0, source: Some((budget.clone(), share)) }
    }

    pub(super) fn is_drawn(&self) -> bool {
        self.source.is_some()
    }

    /// The limit for a cache that has `used` this much, raised first if it can and must be.
    #[inline]
    pub(super) fn for_use_of(&mut self, used: usize) -> usize {
        if used >= self.bytes
            && let Some((Budget(left), share)) = self.source.as_ref().map(|it| (&*it.0, it.1))
        {
            let most = (left.load(Relaxed) + self.bytes) / share as usize;
            let raised = (used + used / 4 + LEAST_DRAW).min(most).max(self.bytes);
            left.fetch_sub(raised - self.bytes, Relaxed);
            self.bytes = raised;
        }
        self.bytes
    }
}

impl Drop for Limit {
    fn drop(&mut self) {
        if let Some((budget, _)) = &self.source {
            budget.0.fetch_add(self.bytes, Relaxed);
        }
    }
}
