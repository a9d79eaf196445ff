//! Lets one type serve searches with a deadline and without, of which only the first can fail.

use super::{Deadline, Interrupted};

/// The deadline of a search that has none.
///
/// ```
/// let number = nregex::Regex::new(r"\d+")?;
/// let search: nregex::Search<'_, '_, nregex::NoDeadline> = number.search("route 66");
/// assert!(search.is_match());
/// # Ok::<(), nregex::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct NoDeadline;

/// A [`Deadline`], a reference to one, or [`NoDeadline`]. It decides whether the answer of a
/// [`Search`](crate::Search) is wrapped in a `Result`. No other type can implement it.
///
/// ```
/// use nregex::{Deadline, MaybeDeadline, Regex, Search};
///
/// fn after_the_tag<D: MaybeDeadline>(search: Search<'_, '_, D>) -> D::Output<bool> {
///     search.range(4..).is_match()
/// }
/// let number = Regex::new(r"\d+")?;
/// assert!(!after_the_tag(number.search("[1] none")));
/// assert!(after_the_tag(number.search("[1] 66").deadline(Deadline::never()))?);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub trait MaybeDeadline: Sealed {
    /// `T` without a deadline, and `Result<T, Interrupted>` with one.
    type Output<T>;

    #[doc(hidden)]
    fn get(&self) -> Option<&Deadline>;

    #[doc(hidden)]
    fn output<T>(outcome: Result<T, Interrupted>) -> Self::Output<T>;
}

pub trait Sealed {}

impl Sealed for NoDeadline {}

impl MaybeDeadline for NoDeadline {
    type Output<T> = T;

    #[inline]
    fn get(&self) -> Option<&Deadline> {
        None
    }

    #[inline]
    fn output<T>(outcome: Result<T, Interrupted>) -> T {
        outcome.expect("only a deadline interrupts a search")
    }
}

macro_rules! deadlines {
    ($($deadline:ty),*) => {$(
        impl Sealed for $deadline {}

        impl MaybeDeadline for $deadline {
            type Output<T> = Result<T, Interrupted>;

            #[inline]
            fn get(&self) -> Option<&Deadline> {
                Some(self)
            }

            #[inline]
            fn output<T>(outcome: Result<T, Interrupted>) -> Result<T, Interrupted> {
                outcome
            }
        }
    )*};
}

deadlines!(Deadline, &Deadline);
