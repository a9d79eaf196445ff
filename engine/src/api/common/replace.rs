//! Replacing matches.

use std::borrow::Cow;

use super::{Captures, Match, Matches, Owned, Regex, Text, append, bytes_of};
use crate::captures::Slots;
use crate::search::ReadAhead;

impl Regex {
    /// Replaces the first match. `rep` is a template as for [`Captures::expand`], a closure from
    /// the groups to a text, or [`NoExpand`]. If nothing matches, nothing is copied.
    pub fn replace<'h, R: Replacer>(&self, haystack: &'h Text, rep: R) -> Cow<'h, Text> {
        self.replacen(haystack, 1, rep)
    }

    /// Replaces every match, as [`Regex::replace`] does the first.
    pub fn replace_all<'h, R: Replacer>(&self, haystack: &'h Text, rep: R) -> Cow<'h, Text> {
        self.replacen(haystack, 0, rep)
    }

    /// Replaces the first `limit` matches, or all of them if `limit` is 0.
    pub fn replacen<'h, R: Replacer>(
        &self,
        haystack: &'h Text,
        limit: usize,
        mut rep: R,
    ) -> Cow<'h, Text> {
        let mut edit =
            Edit { haystack, done: 0, left: limit.wrapping_sub(1).saturating_add(1), output: None };
        if let Some(plain) = rep.no_expansion() {
            let read_ahead = if limit == 1 { ReadAhead::Never } else { ReadAhead::Growing };
            let mut matches = Matches::new(self.matcher(), haystack, read_ahead);
            while let Some(output) = edit.up_to(|| matches.next()) {
                append(output, &plain);
            }
            return edit.finish();
        }
        let mut matches = self.captures_iter(haystack).0;
        let mut captures =
            Captures::with_slots(haystack, &self.program().groups, Slots::default(), 0);
        while let Some(output) = edit.up_to(|| matches.next_into(&mut captures)) {
            rep.replace_append(&captures, output);
        }
        edit.finish()
    }
}

/// A text being copied with its matches left out.
struct Edit<'h> {
    haystack: &'h Text,
    done: usize,
    left: usize,
    output: Option<Owned>,
}

impl<'h> Edit<'h> {
    /// Copies as far as the next match, and gives the output for its replacement to be added.
    #[inline]
    fn up_to(&mut self, next: impl FnOnce() -> Option<Match<'h>>) -> Option<&mut Owned> {
        self.left = self.left.checked_sub(1)?;
        let found = next()?;
        let output = self.output.get_or_insert_with(|| Owned::with_capacity(self.haystack.len()));
        append(output, &self.haystack[self.done..found.start()]);
        self.done = found.end();
        Some(output)
    }

    fn finish(self) -> Cow<'h, Text> {
        let Some(mut output) = self.output else { return Cow::Borrowed(self.haystack) };
        append(&mut output, &self.haystack[self.done..]);
        Cow::Owned(output)
    }
}

/// What a match is replaced with.
pub trait Replacer {
    /// Appends the replacement for the match `caps` to `dst`.
    fn replace_append(&mut self, caps: &Captures<'_>, dst: &mut Owned);

    /// The replacement, if it is the same for every match. That spares finding the groups.
    fn no_expansion<'r>(&'r mut self) -> Option<Cow<'r, Text>> {
        None
    }

    /// Lends this replacer to one call, so that it can be used again.
    fn by_ref<'r>(&'r mut self) -> ReplacerRef<'r, Self> {
        ReplacerRef(self)
    }
}

/// Makes each type that holds a text a template. Generic parameters go in the brackets.
macro_rules! template_replacers {
    ($([$($generics:tt)*] $template:ty),*) => {$(
        impl<$($generics)*> Replacer for $template {
            fn replace_append(&mut self, caps: &Captures<'_>, dst: &mut Owned) {
                caps.expand(&self[..], dst);
            }

            fn no_expansion(&mut self) -> Option<std::borrow::Cow<'_, Text>> {
                let template = &self[..];
                (!bytes_of(template).contains(&b'$')).then_some(template.into())
            }
        }
    )*};
}
#[allow(unused_imports)]
pub(super) use template_replacers;

template_replacers!([] &Text, [] Owned, [] &Owned, [] Cow<'_, Text>, ['a] &'a Cow<'a, Text>);

impl<F, T> Replacer for F
where
    F: FnMut(&Captures<'_>) -> T,
    T: AsRef<Text>,
{
    fn replace_append(&mut self, caps: &Captures<'_>, dst: &mut Owned) {
        append(dst, self(caps).as_ref());
    }
}

/// A borrowed replacer, from [`Replacer::by_ref`].
#[derive(Debug)]
pub struct ReplacerRef<'a, R: ?Sized>(&'a mut R);

impl<'a, R: Replacer + ?Sized + 'a> Replacer for ReplacerRef<'a, R> {
    fn replace_append(&mut self, caps: &Captures<'_>, dst: &mut Owned) {
        self.0.replace_append(caps, dst);
    }

    fn no_expansion(&mut self) -> Option<Cow<'_, Text>> {
        self.0.no_expansion()
    }
}

/// A replacement that is used as it stands: `$` means nothing in it.
#[derive(Clone, Debug)]
pub struct NoExpand<'s>(pub &'s Text);

impl Replacer for NoExpand<'_> {
    fn replace_append(&mut self, _: &Captures<'_>, dst: &mut Owned) {
        append(dst, self.0);
    }

    fn no_expansion(&mut self) -> Option<Cow<'_, Text>> {
        Some(self.0.into())
    }
}
