//! A way to give up on a search.

use alloc::sync::Arc;
use core::fmt;
use core::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use core::time::Duration;
#[cfg(not(target_os = "none"))]
use std::time::Instant;

/// Ends the `try_` searches that are given it, at a time or when cancelled. Clones are the same
/// deadline, so one thread can cancel the search of another.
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
    shared: Arc<Shared>,
}

#[derive(Debug, Default)]
struct Shared {
    is_cancelled: AtomicBool,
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
    /// let mut builder = RegexBuilder::new(r"^(a+)+(b+)\2$");
    /// let regex = builder.dialect(Dialect::Pcre).unbounded_backtracking(true).build()?;
    /// let text = "a".repeat(50) + "bbb";
    /// assert!(regex.try_is_match(&text, &Deadline::after_backtracking(100_000)).is_err());
    /// # Ok::<(), nregex::Error>(())
    /// ```
    pub fn after_backtracking(steps: usize) -> Deadline {
        Deadline { most_steps: steps, ..Deadline::never() }
    }

    /// Counts `steps` of the unbounded backtracker, and then checks.
    pub(crate) fn spend(&self, steps: usize) -> Result<(), Interrupted> {
        if self.shared.steps.fetch_add(steps, Relaxed).saturating_add(steps) > self.most_steps {
            self.cancel();
        }
        self.check()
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
        self.shared.is_cancelled.store(true, Relaxed);
    }

    /// Whether `duration` is left before its time.
    pub(crate) fn allows(&self, duration: Duration) -> bool {
        self.time_left() >= duration
    }

    fn time_left(&self) -> Duration {
        #[cfg(not(target_os = "none"))]
        if let Some(at) = self.at {
            return at.saturating_duration_since(Instant::now());
        }
        Duration::MAX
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
        let has_passed = self.shared.is_cancelled.load(Relaxed) || self.time_left().is_zero();
        if has_passed { Err(Interrupted) } else { Ok(()) }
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
