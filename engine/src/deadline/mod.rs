//! A way to give up on a search.

#[cfg(not(target_os = "none"))]
mod clock;
mod optional;

use alloc::sync::Arc;
use core::cell::Cell;
use core::fmt;
use core::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use core::time::Duration;
#[cfg(not(target_os = "none"))]
use std::time::Instant;

#[cfg(not(target_os = "none"))]
use crate::costs::POLL;
pub use optional::{MaybeDeadline, NoDeadline};

/// Ends the searches that [are given it](crate::Search::deadline): at a time, after some
/// backtracking, or when cancelled. Clones are the same deadline, so one thread can cancel the
/// search of another.
///
/// Short searches that follow each other closely share a reading of the clock. So after a quick
/// loop, up to 64 more may still answer once the time has come.
///
/// ```
/// use nregex::{Deadline, Regex};
/// use std::time::Duration;
///
/// let (regex, deadline) = (Regex::new(r"\d+")?, Deadline::after(Duration::from_secs(60)));
/// assert_eq!(regex.try_find("route 66", &deadline)?.unwrap().as_str(), "66");
/// deadline.cancel();
/// assert!(regex.try_find("route 66", &deadline).is_err());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Deadline {
    #[cfg(not(target_os = "none"))]
    at: Option<Instant>,
    most_steps: usize,
    most_steps_per_search: usize,
    shared: Arc<Shared>,
}

#[derive(Debug, Default)]
struct Shared {
    /// It was cancelled, or some check has found that it has passed.
    has_passed: AtomicBool,
    steps: AtomicUsize,
}

impl Deadline {
    /// One that passes only by [`Deadline::cancel`].
    ///
    /// ```
    /// # use nregex::Deadline;
    /// assert!(Deadline::never().check().is_ok());
    /// ```
    pub fn never() -> Deadline {
        Deadline {
            #[cfg(not(target_os = "none"))]
            at: None,
            most_steps: usize::MAX,
            most_steps_per_search: usize::MAX,
            shared: Arc::default(),
        }
    }

    /// One that passes at `instant`.
    ///
    /// ```
    /// # use nregex::Deadline;
    /// assert!(Deadline::at(std::time::Instant::now()).check().is_err());
    /// ```
    #[cfg(not(target_os = "none"))]
    pub fn at(instant: Instant) -> Deadline {
        Deadline { at: Some(instant), ..Deadline::never() }
    }

    /// One that passes `duration` from now.
    ///
    /// ```
    /// # use nregex::Deadline;
    /// assert!(Deadline::after(std::time::Duration::from_secs(60)).check().is_ok());
    /// ```
    #[cfg(not(target_os = "none"))]
    pub fn after(duration: Duration) -> Deadline {
        Deadline { at: Instant::now().checked_add(duration), ..Deadline::never() }
    }

    /// One that passes once patterns that are not [linear](crate::Regex::is_linear) have taken
    /// about this many steps of backtracking, in all the searches that are given it. A step takes
    /// some nanoseconds. Unlike a time, this bound does not depend on how busy the machine is.
    ///
    /// ```
    /// # use nregex::{Deadline, Dialect, RegexBuilder};
    /// let mut builder = RegexBuilder::new(r"^(a(?1)?(?1)?)(b+)\2$");
    /// let regex = builder.dialect(Dialect::Pcre).unbounded_backtracking(true).build()?;
    /// let text = "a".repeat(50) + "bbb";
    /// assert!(regex.try_is_match(&text, &Deadline::after_backtracking(100_000)).is_err());
    /// # Ok::<(), nregex::Error>(())
    /// ```
    pub fn after_backtracking(steps: usize) -> Deadline {
        Deadline::never().or_backtracking(steps)
    }

    /// Makes it pass also [after this many steps](Deadline::after_backtracking), in all the
    /// searches together.
    ///
    /// ```
    /// # use nregex::Deadline;
    /// let deadline = Deadline::after(std::time::Duration::from_secs(60)).or_backtracking(100_000);
    /// assert!(deadline.check().is_ok());
    /// ```
    #[must_use]
    pub fn or_backtracking(self, steps: usize) -> Deadline {
        Deadline { most_steps: steps, ..self }
    }

    /// Also interrupts any one search that takes about this many steps of backtracking. The
    /// deadline has not passed by that, so the next search has as many again. An iteration is a
    /// search for each match, and a set one for each pattern.
    ///
    /// ```
    /// # use nregex::{Deadline, Dialect, RegexBuilder};
    /// let mut builder = RegexBuilder::new(r"^(a(?1)?(?1)?)(b+)\2$");
    /// let regex = builder.dialect(Dialect::Pcre).unbounded_backtracking(true).build()?;
    /// let deadline = Deadline::never().or_backtracking_per_search(100_000);
    /// assert!(regex.try_is_match(&("a".repeat(50) + "bbb"), &deadline).is_err());
    /// assert_eq!(regex.try_is_match("abb", &deadline), Ok(true));
    /// # Ok::<(), nregex::Error>(())
    /// ```
    #[must_use]
    pub fn or_backtracking_per_search(self, steps: usize) -> Deadline {
        Deadline { most_steps_per_search: steps, ..self }
    }

    /// Counts `steps` of the unbounded backtracker, in all and among those `of_this_search`, and
    /// then checks.
    pub(crate) fn spend(
        &self,
        steps: usize,
        of_this_search: &Cell<usize>,
    ) -> Result<(), Interrupted> {
        let is_counted = self.most_steps < usize::MAX;
        if is_counted
            && self.shared.steps.fetch_add(steps, Relaxed).saturating_add(steps) > self.most_steps
        {
            self.cancel();
        }
        of_this_search.set(of_this_search.get().saturating_add(steps));
        if of_this_search.get() > self.most_steps_per_search {
            return Err(Interrupted);
        }
        self.poll(steps)
    }

    /// [`Deadline::check`] for a search that has done this much `work` since its last one. If that
    /// is little, the clock may not be read.
    #[inline]
    #[cfg_attr(target_os = "none", allow(unused_variables))]
    pub(crate) fn poll(&self, work: usize) -> Result<(), Interrupted> {
        #[cfg(not(target_os = "none"))]
        if self.at.is_some_and(|at| clock::has_come(at, work.saturating_add(POLL))) {
            self.cancel();
        }
        self.unless_passed()
    }

    #[inline]
    fn unless_passed(&self) -> Result<(), Interrupted> {
        if self.shared.has_passed.load(Relaxed) { Err(Interrupted) } else { Ok(()) }
    }

    pub(crate) fn is_clone_of(&self, other: &Deadline) -> bool {
        Arc::ptr_eq(&self.shared, &other.shared)
    }

    /// Makes it pass now.
    ///
    /// ```
    /// # use nregex::Deadline;
    /// let deadline = Deadline::never();
    /// deadline.clone().cancel();
    /// assert!(deadline.check().is_err());
    /// ```
    pub fn cancel(&self) {
        self.shared.has_passed.store(true, Relaxed);
    }

    /// Whether `duration` is left before its time.
    #[cfg_attr(target_os = "none", allow(unused_variables))]
    pub(crate) fn allows(&self, duration: Duration) -> bool {
        #[cfg(not(target_os = "none"))]
        if let Some(at) = self.at {
            return at.saturating_duration_since(Instant::now()) >= duration;
        }
        true
    }

    /// Fails once it has passed, and from then on.
    ///
    /// ```
    /// # use nregex::Deadline;
    /// let deadline = Deadline::after(std::time::Duration::ZERO);
    /// assert!(deadline.check().is_err());
    /// ```
    ///
    /// # Errors
    /// [`Interrupted`], if it has passed.
    pub fn check(&self) -> Result<(), Interrupted> {
        #[cfg(not(target_os = "none"))]
        if self.at.is_some_and(|at| Instant::now() >= at) {
            self.cancel();
        }
        self.unless_passed()
    }
}

/// A search met its [`Deadline`], so it is not known whether there is a match.
///
/// ```
/// # use nregex::Deadline;
/// let deadline = Deadline::after(std::time::Duration::ZERO);
/// let outcome = nregex::Regex::new("a")?.try_is_match("a", &deadline);
/// assert!(outcome.unwrap_err().to_string().contains("out of time"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Interrupted;

impl fmt::Display for Interrupted {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the search ran out of time or was cancelled")
    }
}

impl core::error::Error for Interrupted {}
