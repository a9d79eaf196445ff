//! Replacing matches.

use alloc::borrow::Cow;

use super::iter::Walk;
use super::{Captures, Match, Owned, Regex, Search, Text, append, bytes_of};
use crate::search::Goal;
use crate::{Interrupted, MaybeDeadline};

impl Regex {
    /// Replaces the first match. `rep` is a template as for [`Captures::expand`], a closure from
    /// the groups to a text, or [`NoExpand`]. If nothing matches, nothing is copied.
    #[doc = example!(Regex:
        r#"let pair = Regex::new(r"(\w+)=(\d+)")?;"#,
        "assert_eq!(&*pair.replace(" ["a=1 b=2"] ", " ["$2:$1"] "), " ["1:a b=2"] ");",
    )]
    pub fn replace<'h, R: Replacer>(&self, haystack: &'h Text, rep: R) -> Cow<'h, Text> {
        self.replacen(haystack, 1, rep)
    }

    /// Replaces every match, as [`Regex::replace`] does the first.
    #[doc = example!(Captures, Regex:
        r#"let number = Regex::new(r"\d+")?;"#,
        "let hidden = number.replace_all(" ["pin 1234, 56"] ", |groups: &Captures| " ["*"] ".repeat(groups[0].len()));",
        "assert_eq!(&*hidden, " ["pin ****, **"] ");",
    )]
    pub fn replace_all<'h, R: Replacer>(&self, haystack: &'h Text, rep: R) -> Cow<'h, Text> {
        self.replacen(haystack, 0, rep)
    }

    /// Replaces the first `limit` matches, or all of them if `limit` is 0.
    #[doc = example!(Regex:
        r#"let number = Regex::new(r"\d+")?;"#,
        "assert_eq!(&*number.replacen(" ["1 2 3"] ", 2, " ["n"] "), " ["n n 3"] ");",
    )]
    pub fn replacen<'h, R: Replacer>(
        &self,
        haystack: &'h Text,
        limit: usize,
        rep: R,
    ) -> Cow<'h, Text> {
        self.search(haystack).replacen(limit, rep)
    }
}

impl<'h, D: MaybeDeadline> Search<'_, 'h, D> {
    /// The whole text with the first match replaced, as with [`Regex::replace`].
    #[doc = example!(Regex:
        r#"let digit = Regex::new(r"\d")?;"#,
        "assert_eq!(&*digit.search(" ["1 2 3"] ").range(1..).replace(" ["n"] "), " ["1 n 3"] ");",
    )]
    #[inline(always)]
    pub fn replace<R: Replacer>(self, rep: R) -> D::Output<Cow<'h, Text>> {
        self.replacen(1, rep)
    }

    /// The whole text with every match replaced.
    #[doc = example!(Regex:
        r#"let blank = Regex::new(" ")?;"#,
        "assert_eq!(&*blank.search(" ["  a b"] ").anchored().replace_all(" ["_"] "), " ["__a b"] ");",
    )]
    #[inline(always)]
    pub fn replace_all<R: Replacer>(self, rep: R) -> D::Output<Cow<'h, Text>> {
        self.replacen(0, rep)
    }

    /// The whole text with the first `limit` matches replaced, or all of them if `limit` is 0.
    #[doc = example!(Regex:
        r#"let digit = Regex::new(r"\d")?;"#,
        "assert_eq!(&*digit.search(" ["1 2 3 4"] ").range(1..).replacen(2, " ["n"] "), " ["1 n n 4"] ");",
    )]
    #[inline(always)]
    pub fn replacen<R: Replacer>(self, limit: usize, rep: R) -> D::Output<Cow<'h, Text>> {
        let limit = if limit == 0 { usize::MAX } else { limit };
        D::output(replace(self, limit, rep))
    }
}

#[inline(always)]
fn replace<'h, D: MaybeDeadline>(
    search: Search<'_, 'h, D>,
    limit: usize,
    mut rep: impl Replacer,
) -> Result<Cow<'h, Text>, Interrupted> {
    let (haystack, groups) = (search.haystack, &search.matcher.pattern.groups);
    let mut edit = Edit { haystack, done: 0, output: None };
    if let Some(plain) = rep.no_expansion() {
        let mut walk = Walk::new(search, &Goal::Span);
        for _ in 0..limit {
            let Some(found) = walk.next(Goal::Span)? else { break };
            append(edit.up_to(found), &plain);
        }
        return Ok(edit.finish());
    }
    let mut captures = Captures::blank(haystack).described(groups, 0);
    let mut walk = Walk::new(search, &Goal::Groups(&mut captures.slots));
    for _ in 0..limit {
        let Some(found) = walk.next(Goal::Groups(&mut captures.slots))? else { break };
        captures.pattern = found.pattern() as u32;
        rep.replace_append(&captures, edit.up_to(found));
    }
    Ok(edit.finish())
}

/// A text being copied with its matches left out.
struct Edit<'h> {
    haystack: &'h Text,
    done: usize,
    output: Option<Owned>,
}

impl<'h> Edit<'h> {
    /// Copies as far as `found`, and gives the output for its replacement to be added.
    #[inline]
    fn up_to(&mut self, found: Match<'h>) -> &mut Owned {
        let output = self.output.get_or_insert_with(|| Owned::with_capacity(self.haystack.len()));
        append(output, &self.haystack[self.done..found.start()]);
        self.done = found.end();
        output
    }

    #[inline]
    fn finish(self) -> Cow<'h, Text> {
        let Some(mut output) = self.output else { return Cow::Borrowed(self.haystack) };
        append(&mut output, &self.haystack[self.done..]);
        Cow::Owned(output)
    }
}

/// What a match is replaced with.
///
/// A text is a template, and a closure is called with the groups of each match.
#[doc = example!(Captures, Regex:
    r#"let number = Regex::new(r"\d+")?;"#,
    "assert_eq!(&*number.replace(" ["route 66"] ", " ["<$0>"] "), " ["route <66>"] ");",
    "assert_eq!(&*number.replace(" ["route 66"] ", |groups: &Captures| groups[0].repeat(2)), " ["route 6666"] ");",
)]
pub trait Replacer {
    /// Appends the replacement for the match `caps` to `dst`.
    #[doc = example!(Regex, Replacer:
        "let (mut template, mut line) = (" ["<$0>"] ", " String "::new());",
        r#"Replacer::replace_append(&mut template, &Regex::new(r"\d")?.captures("# ["7"] ").unwrap(), &mut line);",
        "assert_eq!(line, " ["<7>"] ");",
    )]
    fn replace_append(&mut self, caps: &Captures<'_>, dst: &mut Owned);

    /// The replacement, if it is the same for every match. That spares finding the groups.
    #[doc = example!(Replacer:
        "assert!(Replacer::no_expansion(&mut " ["plain"] ").is_some());",
        "assert!(Replacer::no_expansion(&mut " ["$1"] ").is_none());",
    )]
    fn no_expansion<'r>(&'r mut self) -> Option<Cow<'r, Text>> {
        None
    }

    /// Lends this replacer to one call, so that it can be used again.
    #[doc = example!(NoExpand, Regex, Replacer:
        r#"let (digit, mut hide) = (Regex::new(r"\d")?, NoExpand("# ["#"] "));",
        "assert_eq!(&*digit.replace(" ["a1"] ", Replacer::by_ref(&mut hide)), " ["a#"] ");",
        "assert_eq!(&*digit.replace(" ["b2"] ", hide), " ["b#"] ");",
    )]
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

            #[inline]
            fn no_expansion(&mut self) -> Option<alloc::borrow::Cow<'_, Text>> {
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
#[doc = example!(NoExpand, Regex, Replacer:
    "let mut hide = NoExpand(" ["#"] ");",
    "let lent = Replacer::by_ref(&mut hide);",
    r#"assert_eq!(&*Regex::new(r"\d")?.replace("# ["a1"] ", lent), " ["a#"] ");",
)]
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
#[doc = example!(NoExpand, Regex:
    r#"assert_eq!(&*Regex::new("PRICE")?.replace("# ["only PRICE"] ", NoExpand(" ["$5"] ")), " ["only $5"] ");",
)]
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
