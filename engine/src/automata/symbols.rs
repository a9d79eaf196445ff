//! Sets of characters: the labels of edges.

use alloc::sync::Arc;
use alloc::vec::Vec;
use core::hash::{BuildHasher, Hash, Hasher};
use core::ops::RangeInclusive;
use core::str::FromStr;

use hashbrown::{DefaultHashBuilder, HashMap};

use super::Error;
use crate::alphabet::{Set, merge_ranges};
use crate::platform::OnceLock;
use crate::syntax::{self, Node, Syntax};

const SURROGATES: (u32, u32) = (0xD800, 0xDFFF);
/// Printable ASCII, in the order in which examples use it.
const FAMILIAR: &str = "abcdefghijklmnopqrstuvwxyz0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ\
                        _-.!#$%&()*+,/:;<=>?@[]^{|}~`'\"\\ ";

/// A set of characters. Cloning is cheap.
///
/// It parses from one character, or from a class in the syntax of patterns, and prints likewise.
///
/// ```
/// use nregex::automata::Symbols;
///
/// let hex: Symbols = "[a-f0-9]".parse()?;
/// assert!(hex.contains('c'));
/// assert_eq!(hex.to_string(), "[0-9a-f]");
/// # Ok::<(), nregex::automata::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq)]
pub struct Symbols(Arc<Ranges>);

#[derive(PartialEq, Eq)]
struct Ranges {
    hash: u64,
    /// Sorted, inclusive, not touching, and without surrogates.
    list: Vec<(u32, u32)>,
}

impl Symbols {
    /// Every character.
    ///
    /// ```
    /// # use nregex::automata::Symbols;
    /// assert!(Symbols::all().contains('é'));
    /// ```
    pub fn all() -> Symbols {
        Symbols::from('\0'..=char::MAX)
    }

    /// The characters that are in any of `sets`.
    ///
    /// ```
    /// # use nregex::automata::Symbols;
    /// let signs = [Symbols::from('+'), Symbols::from('-')];
    /// assert_eq!(Symbols::union(&signs).len(), 2);
    /// ```
    pub fn union<'a>(sets: impl IntoIterator<Item = &'a Symbols>) -> Symbols {
        let distinct: HashMap<&Symbols, ()> = sets.into_iter().map(|set| (set, ())).collect();
        match distinct.keys().next() {
            Some(&only) if distinct.len() == 1 => only.clone(),
            _ => Symbols::of(distinct.keys().flat_map(|set| set.list()).copied()),
        }
    }

    /// Whether `symbol` is a member.
    ///
    /// ```
    /// # use nregex::automata::Symbols;
    /// assert!(Symbols::from('a'..='f').contains('c'));
    /// ```
    pub fn contains(&self, symbol: char) -> bool {
        crate::alphabet::in_ranges(self.list(), symbol.into())
    }

    /// The number of members.
    ///
    /// ```
    /// # use nregex::automata::Symbols;
    /// assert_eq!(Symbols::from('a'..='f').len(), 6);
    /// ```
    pub fn len(&self) -> usize {
        self.list().iter().map(|&(first, last)| (last - first) as usize + 1).sum()
    }

    /// Whether there are no members.
    ///
    /// ```
    /// # use nregex::automata::Symbols;
    /// assert!(Symbols::union([]).is_empty());
    /// ```
    pub fn is_empty(&self) -> bool {
        self.list().is_empty()
    }

    /// The members, as ranges in ascending order.
    ///
    /// ```
    /// # use nregex::automata::Symbols;
    /// assert!("[a-f0-9]".parse::<Symbols>()?.ranges().eq(['0'..='9', 'a'..='f']));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn ranges(&self) -> impl Iterator<Item = RangeInclusive<char>> + use<> {
        let set = self.clone();
        (0..set.list().len()).filter_map(move |at| {
            Some(char::from_u32(set.list()[at].0)?..=char::from_u32(set.list()[at].1)?)
        })
    }

    pub(super) fn of(ranges: impl IntoIterator<Item = (u32, u32)>) -> Symbols {
        let halves = |(first, last): (u32, u32)| {
            [(first, last.min(SURROGATES.0 - 1)), (first.max(SURROGATES.1 + 1), last)]
        };
        let mut list: Vec<_> =
            ranges.into_iter().flat_map(halves).filter(|range| range.0 <= range.1).collect();
        merge_ranges(&mut list);
        // Equal sets must have equal hashes wherever they were made, so the process has one seed.
        static SEED: OnceLock<DefaultHashBuilder> = OnceLock::new();
        let hash = SEED.get_or_init(DefaultHashBuilder::default).hash_one(&list);
        Symbols(Arc::new(Ranges { hash, list }))
    }

    pub(super) fn of_set(set: &Set) -> Symbols {
        match set {
            Set::Bytes(bytes) => {
                Symbols::of(bytes.ranges().map(|(first, last)| (first.into(), last.into())))
            }
            Set::Chars(ranges) => Symbols::of(ranges.iter().copied()),
        }
    }

    pub(super) fn list(&self) -> &[(u32, u32)] {
        &self.0.list
    }

    pub(super) fn complement(&self) -> Symbols {
        let firsts = core::iter::once(0).chain(self.list().iter().map(|range| range.1 + 1));
        let ends = self.list().iter().map(|range| range.0).chain([u32::from(char::MAX) + 1]);
        Symbols::of(firsts.zip(ends).filter_map(|(first, end)| Some((first, end.checked_sub(1)?))))
    }

    pub(super) fn minus(&self, other: &Symbols) -> Symbols {
        Symbols::union([&self.complement(), other]).complement()
    }

    /// The members, from the easiest to read and type to the hardest.
    pub(super) fn by_familiarity(&self) -> impl Iterator<Item = char> + use<> {
        let set = self.clone();
        let foreign = self.ranges().flatten().filter(|&c| !c.is_ascii() && is_printable(c));
        let unprintable = self.ranges().flatten().filter(|&c| !is_printable(c));
        FAMILIAR.chars().filter(move |&c| set.contains(c)).chain(foreign).chain(unprintable)
    }

    /// The member to show in an example.
    pub(super) fn example(&self) -> char {
        self.by_familiarity().next().unwrap_or_default()
    }
}

pub(super) fn is_printable(c: char) -> bool {
    c.is_ascii_graphic() || c.escape_debug().len() == 1
}

/// Orders characters as [`Symbols::by_familiarity`] does.
pub(super) fn unfamiliarity(c: char) -> (bool, usize, char) {
    (!is_printable(c), FAMILIAR.find(c).unwrap_or(usize::MAX), c)
}

impl Hash for Symbols {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.hash);
    }
}

impl From<char> for Symbols {
    fn from(symbol: char) -> Symbols {
        Symbols::from(symbol..=symbol)
    }
}

impl From<RangeInclusive<char>> for Symbols {
    fn from(range: RangeInclusive<char>) -> Symbols {
        Symbols::of([((*range.start()).into(), (*range.end()).into())])
    }
}

impl FromStr for Symbols {
    type Err = Error;

    fn from_str(text: &str) -> Result<Symbols, Error> {
        if let Ok(symbol) = text.parse::<char>() {
            return Ok(symbol.into());
        }
        if text.starts_with(['[', '\\']) {
            let expr = syntax::parse([text].into_iter(), &Syntax::new(true))
                .map_err(|fault| fault.error)?
                .expr;
            if let Node::Set(set) = expr.node(expr.patterns[0]) {
                return Ok(Symbols::of_set(&expr.sets[set.0 as usize]));
            }
        }
        Err(crate::Error::Syntax(format!(
            "{text:?} is neither one symbol nor a class such as [a-z]"
        ))
        .into())
    }
}
