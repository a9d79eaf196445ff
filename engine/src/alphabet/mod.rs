//! The alphabet of the automata: symbols, in equivalence classes.
//!
//! A symbol is a byte or a whole character, as [`Unit`] says. Two symbols share a class when no set
//! and no assertion of the pattern tells them apart. So `\w{50}` needs two classes and 50 states,
//! where an automaton over UTF-8 bytes needs thousands.
//!
//! Most bytes give their class by one table look-up. For the rest that table has
//! [`Alphabet::undecided`], and [`Alphabet::read`] decodes their neighbours.

mod contexts;
mod look;
mod partition;
mod set;
pub(crate) mod utf8;
mod wide;

use alloc::boxed::Box;
use alloc::vec::Vec;

use regex_syntax::hir::{Class, HirKind};

use crate::platform::OnceLock;
use crate::sort;
pub(crate) use contexts::{Assertions, Between, Opening};
pub(crate) use look::{Boundary, CONTEXT, Kind, Look, LookAroundId, Neighbours, Side};
pub(crate) use partition::Partition;
#[cfg(feature = "automata")]
pub(crate) use set::merge_ranges;
pub(crate) use set::{ByteSet, CharRanges, Set, SetId, bits, utf8_width};
pub(crate) use wide::{ByPair, ByTriple};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct ClassId(pub(crate) u16);

impl ClassId {
    #[inline]
    pub(crate) fn index(self) -> usize {
        self.0.into()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unit {
    Byte,
    /// A character, or one byte of invalid UTF-8, which belongs to no set.
    Char,
}

/// How lines end, and whether each is a text of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Lines {
    pub(crate) terminator: u8,
    /// No match crosses a line end, and the text's ends are those of the line.
    pub(crate) separate: bool,
    /// CR and the terminator after it are one symbol, of the terminator's class.
    pub(crate) absorb_cr: bool,
}

/// Characters to a page of the look-up table. The first page holds all two-byte characters.
const PAGE: usize = 4096;

/// In a byte alphabet, the kinds of character that a byte beyond ASCII can start or end. `\b` must
/// tell them apart, so each is a class of its own.
const VARIANTS: [u8; 3] = [Kind::INVALID, 0, Kind::WORD];

pub(crate) struct Alphabet {
    unit: Unit,
    lines: Lines,
    /// The flags of [`Kind`] that the pattern's assertions read. All others are left clear.
    flags: u8,
    partition: Partition,
    by_byte: [ClassId; 256],
    /// For each byte beyond ASCII that is read alone, the first of its classes. It has one for each
    /// variant.
    variants: [ClassId; 128],
    pages: [OnceLock<Box<[ClassId; PAGE]>>; 0x2_0000 / PAGE],
    by_pair: OnceLock<ByPair>,
    by_triple: OnceLock<ByTriple>,
    first_bytes: OnceLock<Box<[ByteSet]>>,
    /// Each class's flags as the symbol behind a position, and as the one ahead.
    kinds: Vec<[u8; 2]>,
    /// For each side, the context of each class.
    contexts: [Vec<ClassId>; 2],
    /// For each look-around.
    openings: Vec<Vec<Opening>>,
    /// Some assertion tests a symbol against a set.
    has_near_looks: bool,
    /// For each class, a row of `row_len` words with a bit for each set that holds it.
    members: Vec<u64>,
    row_len: usize,
}

impl Alphabet {
    /// The classes of `sets` and `assertions`, unless there are more than `limit`. With [`Unit::Byte`]
    /// every set must be of bytes, and with [`Unit::Char`] sets of bytes must be ASCII.
    pub(crate) fn new(
        sets: &[Set],
        assertions: Assertions,
        lines: Lines,
        unit: Unit,
        limit: usize,
    ) -> Option<Alphabet> {
        let flags = assertions.flags();
        let near_sets = [Side::Behind, Side::Ahead].map(|side| (side, assertions.sets_on(side)));
        let partition = partition(sets, flags, lines, unit, limit)?;
        let row_len = sets.len().div_ceil(64);
        let mut alphabet = Alphabet {
            unit,
            lines,
            flags,
            by_byte: [ClassId(0); 256],
            variants: [ClassId(0); 128],
            pages: Default::default(),
            by_pair: OnceLock::new(),
            by_triple: OnceLock::new(),
            first_bytes: OnceLock::new(),
            kinds: Vec::with_capacity(partition.examples.len() + 8),
            contexts: Default::default(),
            openings: assertions.openings,
            has_near_looks: near_sets.iter().any(|(_, sets)| !sets.is_empty()),
            members: vec![0; partition.examples.len() * row_len],
            row_len,
            partition,
        };
        alphabet.describe_classes(sets);
        alphabet.partition.fill(0, &mut alphabet.by_byte);
        let decodes = unit == Unit::Char || flags & (Kind::WORD | Kind::INSIDE) != 0;
        if decodes {
            alphabet.add_variants();
        }
        alphabet.add_class(None, Kind::EDGE, Kind::EDGE);
        alphabet.contexts = near_sets.map(|(side, sets)| alphabet.find_contexts(side, &sets));
        let undecided = alphabet.undecided();
        if decodes {
            alphabet.by_byte[0x80..].fill(undecided);
        }
        if lines.absorb_cr {
            alphabet.by_byte[usize::from(b'\r')] = undecided;
        }
        Some(alphabet)
    }

    fn describe_classes(&mut self, sets: &[Set]) {
        let examples = &self.partition.examples;
        for (id, set) in sets.iter().enumerate() {
            let mut add = |class: usize| {
                self.members[class * self.row_len + id / 64] |= 1 << (id % 64);
            };
            match set {
                Set::Bytes(bytes) => (examples.iter().take_while(|&&e| e < 256).enumerate())
                    .filter(|&(_, &example)| bytes.contains(example as u8))
                    .for_each(|(class, _)| add(class)),
                Set::Chars(ranges) if ranges.len() < examples.len() => (ranges.iter())
                    .flat_map(|&range| self.partition.classes_in(range))
                    .for_each(|class| add(class.index())),
                Set::Chars(ranges) => (examples.iter().enumerate())
                    .filter(|&(_, &example)| in_ranges(ranges, example))
                    .for_each(|(class, _)| add(class)),
            }
        }
        for &example in examples {
            let kind = match u8::try_from(example) {
                Ok(byte) if byte.is_ascii() || self.unit == Unit::Byte => {
                    Kind::of_byte(byte, self.lines.terminator)
                }
                _ => self.char_flags(example),
            };
            self.kinds.push([kind & self.flags; 2]);
        }
    }

    /// Adds the classes of non-ASCII bytes that are read alone. A lead byte tells of the character
    /// that it starts, and a continuation byte of the one that it ends. Where an assertion needs to
    /// know, a continuation byte has a second run of classes, for when it is inside a character.
    fn add_variants(&mut self) {
        let mut known: Vec<(Option<ClassId>, bool, ClassId)> = Vec::new();
        for byte in 0x80..=0xFF {
            let base = (self.unit == Unit::Byte).then(|| self.by_byte[usize::from(byte)]);
            let trails = utf8::is_continuation(byte);
            let seen = known.iter().find(|k| (k.0, k.1) == (base, trails)).map(|k| k.2);
            self.variants[usize::from(byte - 0x80)] = seen.unwrap_or_else(|| {
                let first = ClassId(self.kinds.len() as u16);
                let own = Kind::of_byte(byte, self.lines.terminator);
                let inside =
                    (trails && self.flags & Kind::INSIDE != 0).then_some(own | Kind::INSIDE);
                for own in core::iter::once(own).chain(inside) {
                    for told in self.variants_told_apart() {
                        let (told, blind) = (own | told, own | Kind::INVALID);
                        let (behind, ahead) = if trails { (told, blind) } else { (blind, told) };
                        self.add_class(base, behind, ahead);
                    }
                }
                known.push((base, trails, first));
                first
            });
        }
    }

    /// Those of [`VARIANTS`] that the pattern's assertions need.
    fn variants_told_apart(&self) -> &'static [u8] {
        if self.flags & Kind::WORD != 0 { &VARIANTS } else { &VARIANTS[..1] }
    }

    fn add_class(&mut self, sets_of: Option<ClassId>, behind: u8, ahead: u8) {
        self.kinds.push([behind & self.flags, ahead & self.flags]);
        match sets_of.map(|class| class.index() * self.row_len) {
            Some(row) => self.members.extend_from_within(row..row + self.row_len),
            None => self.members.resize(self.members.len() + self.row_len, 0),
        }
    }

    fn char_flags(&self, scalar: u32) -> u8 {
        let word = self.flags & Kind::WORD != 0 && in_ranges(word_chars(), scalar);
        if word { Kind::WORD } else { 0 }
    }

    pub(crate) fn has_near_looks(&self) -> bool {
        self.has_near_looks
    }

    /// Whether some assertion asks if a character beyond ASCII is a word character.
    pub(crate) fn minds_words(&self) -> bool {
        self.flags & Kind::WORD != 0
    }

    pub(crate) fn unit(&self) -> Unit {
        self.unit
    }

    pub(crate) fn partition(&self) -> &Partition {
        &self.partition
    }

    /// Whether the class of a byte beyond ASCII depends on its neighbours.
    #[inline]
    pub(crate) fn decodes(&self) -> bool {
        self.by_byte[0x80] == self.undecided()
    }

    /// Every class that a byte beyond ASCII can be a part of.
    pub(crate) fn classes_beyond_ascii(&self) -> Vec<ClassId> {
        let lone_bytes = (self.partition.examples.len() as u16..self.edge().0).map(ClassId);
        self.partition
            .classes_in((0x80, char::MAX.into()))
            .iter()
            .copied()
            .chain(lone_bytes)
            .collect()
    }

    /// With [`Unit::Char`]: for each class of characters, the first bytes of its members beyond
    /// ASCII.
    pub(crate) fn first_bytes(&self) -> &[ByteSet] {
        self.first_bytes.get_or_init(|| {
            let mut sets = vec![ByteSet::EMPTY; self.partition.examples.len()];
            for ((first, last), class) in self.partition.intervals().filter(|it| it.0.1 >= 0x80) {
                let [first, last] = [first.max(0x80), last].map(utf8::first_byte);
                sets[class.index()] |= ByteSet::range(first, last);
            }
            sets.into()
        })
    }

    /// For each symbol of a character that is cut short, the classes that it may turn out to have.
    pub(crate) fn readings(&self, unfinished: &[u8]) -> Vec<Vec<ClassId>> {
        let variants = |&byte: &u8| {
            if !self.decodes() {
                return vec![self.by_byte[usize::from(byte)]];
            }
            let runs =
                1 + usize::from(utf8::is_continuation(byte) && self.flags & Kind::INSIDE != 0);
            let first = self.variants[usize::from(byte - 0x80)].0;
            let count = (runs * self.variants_told_apart().len()) as u16;
            (first..first + count).map(ClassId).collect()
        };
        match self.unit {
            Unit::Char if !unfinished.is_empty() => {
                let mut classes = self.partition.classes_in(utf8::completions(unfinished)).to_vec();
                sort::sort(&mut classes);
                classes.dedup();
                vec![classes]
            }
            _ => unfinished.iter().map(variants).collect(),
        }
    }

    pub(crate) fn lines(&self) -> Lines {
        self.lines
    }

    /// The number of classes, [`Alphabet::edge`] included.
    pub(crate) fn len(&self) -> usize {
        self.kinds.len()
    }

    /// The class read beyond either end of the text.
    #[inline]
    pub(crate) fn edge(&self) -> ClassId {
        ClassId(self.kinds.len() as u16 - 1)
    }

    /// Not a class: what [`Alphabet::by_byte`] holds for a byte that needs [`Alphabet::read`].
    #[inline]
    pub(crate) fn undecided(&self) -> ClassId {
        ClassId(self.kinds.len() as u16)
    }

    #[inline]
    pub(crate) fn by_byte(&self) -> &[ClassId; 256] {
        &self.by_byte
    }

    /// The class and the width of the symbol that starts at `at`.
    #[inline(always)]
    pub(crate) fn read(&self, text: &[u8], at: usize) -> (ClassId, usize) {
        let Some(&byte) = text.get(at) else { return (self.edge(), 0) };
        let class = self.by_byte[usize::from(byte)];
        if class != self.undecided() {
            return (class, 1);
        }
        if self.unit == Unit::Char
            && !byte.is_ascii()
            && let Some((scalar, width)) = utf8::decode(&text[at..])
        {
            return (self.class_of_char(scalar), width);
        }
        self.read_lone_byte(text, at)
    }

    /// Not a class: what [`Alphabet::by_pair`] holds for a later byte of a character.
    pub(crate) fn inner(&self) -> ClassId {
        ClassId(self.kinds.len() as u16 + 1)
    }

    /// The table for characters of two bytes. It is built only once the caller has decoded enough
    /// text to have `earned` it.
    #[inline]
    pub(crate) fn by_pair(&self, earned: bool) -> Option<&ByPair> {
        (earned && self.fits_in_a_byte()).then(|| self.by_pair.get_or_init(|| ByPair::new(self)))
    }

    /// The same for characters of up to three bytes.
    pub(crate) fn by_triple(&self, earned: bool) -> Option<&ByTriple> {
        (earned && self.fits_in_a_byte())
            .then(|| self.by_triple.get_or_init(|| ByTriple::new(self)))
    }

    /// Whether it is of characters, and a byte can hold any of its classes.
    #[inline]
    fn fits_in_a_byte(&self) -> bool {
        self.unit == Unit::Char && self.inner().0 <= 0xFF
    }

    /// The class and the width of the symbol that ends at `at`.
    #[inline]
    pub(crate) fn read_back(&self, text: &[u8], at: usize) -> (ClassId, usize) {
        let Some(&byte) = text[..at].last() else { return (self.edge(), 0) };
        let class = self.by_byte[usize::from(byte)];
        if class != self.undecided() {
            return (class, 1);
        }
        if self.unit == Unit::Char
            && !byte.is_ascii()
            && let Some((scalar, width, 0)) = utf8::decode_last(&text[..at])
        {
            return (self.class_of_char(scalar), width);
        }
        (self.read_lone_byte(text, at - 1).0, 1)
    }

    #[inline(never)]
    fn read_lone_byte(&self, text: &[u8], at: usize) -> (ClassId, usize) {
        let byte = text[at];
        if byte == b'\r' {
            let absorbed = text.get(at + 1) == Some(&self.lines.terminator);
            let (like, width) = if absorbed { (self.lines.terminator, 2) } else { (byte, 1) };
            return (self.partition.class_of(like.into()), width);
        }
        let mut first = self.variants[usize::from(byte - 0x80)];
        if self.flags & Kind::INSIDE != 0
            && utf8::is_continuation(byte)
            && utf8::is_inside(text, at)
        {
            first.0 += self.variants_told_apart().len() as u16;
        }
        if self.flags & Kind::WORD == 0 {
            return (first, 1);
        }
        let scalar = if utf8::is_continuation(byte) {
            // As in the regex crate, word boundaries see through lone continuation bytes to the
            // character before them. A line search follows grep, which does not.
            let last = utf8::decode_last(&text[..=at]);
            last.filter(|&(_, _, outliers)| outliers == 0 || !self.lines.separate)
                .map(|last| last.0)
        } else {
            utf8::decode(&text[at..]).map(|next| next.0)
        };
        let variant = scalar.map_or(0, |scalar| 1 + u16::from(self.char_flags(scalar) != 0));
        (ClassId(first.0 + variant), 1)
    }

    #[inline(always)]
    pub(crate) fn class_of_char(&self, scalar: u32) -> ClassId {
        match self.pages.get(scalar as usize / PAGE).and_then(OnceLock::get) {
            Some(page) => page[scalar as usize % PAGE],
            None => self.class_of_new_char(scalar),
        }
    }

    #[inline(never)]
    fn class_of_new_char(&self, scalar: u32) -> ClassId {
        if let Some(page) = self.pages.get(scalar as usize / PAGE) {
            page.get_or_init(|| {
                let mut page = Box::new([ClassId(0); PAGE]);
                self.partition.fill(scalar - scalar % PAGE as u32, &mut page[..]);
                page
            });
        }
        self.partition.class_of(scalar)
    }

    /// The sets that hold `class`.
    #[inline]
    pub(crate) fn sets_of(&self, class: ClassId) -> Membership<'_> {
        Membership(&self.members[class.index() * self.row_len..][..self.row_len])
    }

    /// Whether no set holds `class`, so that no match can.
    #[inline]
    pub(crate) fn is_fence(&self, class: ClassId) -> bool {
        self.sets_of(class).0.iter().all(|&word| word == 0)
    }

    pub(crate) fn classes(&self) -> impl DoubleEndedIterator<Item = ClassId> + use<> {
        (0..self.len() as u16).map(ClassId)
    }

    pub(crate) fn heap_bytes(&self) -> usize {
        let pages = self.pages.iter().filter(|page| page.get().is_some()).count();
        size_of::<Alphabet>()
            + pages * size_of::<[ClassId; PAGE]>()
            + self.partition.starts.capacity() * 6
            + self.members.capacity() * 8
            + self.first_bytes.get().map_or(0, |sets| size_of_val(&**sets))
            + self.by_pair.get().map_or(0, |_| ByPair::BYTES)
            + self.by_triple.get().map_or(0, |_| ByTriple::BYTES)
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Membership<'a>(&'a [u64]);

impl Membership<'_> {
    #[inline]
    pub(crate) fn contains(self, set: SetId) -> bool {
        self.0[set.0 as usize / 64] >> (set.0 % 64) & 1 != 0
    }
}

/// Partitions by the pattern's sets and by one more set for each flag that assertions read.
fn partition(sets: &[Set], flags: u8, lines: Lines, unit: Unit, limit: usize) -> Option<Partition> {
    let of_flags = [
        (flags & Kind::TERMINATOR != 0 || lines.separate, ByteSet::single(lines.terminator)),
        (flags & Kind::CR != 0, ByteSet::single(b'\r')),
        (flags & Kind::LF != 0, ByteSet::single(b'\n')),
        (flags & (Kind::ASCII_WORD | Kind::WORD) != 0, ByteSet::WORD),
    ];
    let mut lists: Vec<&[(u32, u32)]> = Vec::with_capacity(sets.len() + of_flags.len() + 1);
    let mut byte_sets: Vec<ByteSet> = of_flags.iter().filter(|m| m.0).map(|m| m.1).collect();
    for set in sets {
        match set {
            Set::Bytes(bytes) => byte_sets.push(*bytes),
            Set::Chars(ranges) => lists.push(ranges),
        }
    }
    if unit == Unit::Char && flags & Kind::WORD != 0 && !lists.contains(&word_chars()) {
        lists.push(word_chars());
    }
    let (mut ranges, mut ends) = (Vec::with_capacity(byte_sets.len() * 2), vec![0]);
    for set in byte_sets {
        ranges.extend(set.ranges().map(|(first, last)| (u32::from(first), u32::from(last))));
        ends.push(ranges.len());
    }
    lists.extend(ends.windows(2).map(|pair| &ranges[pair[0]..pair[1]]));
    Partition::new(&lists, if unit == Unit::Byte { 0x100 } else { 0x11_0000 }, limit)
}

pub(crate) fn in_ranges(ranges: &[(u32, u32)], scalar: u32) -> bool {
    let next = ranges.partition_point(|&(_, last)| last < scalar);
    ranges.get(next).is_some_and(|&(first, _)| first <= scalar)
}

/// Unicode's word characters. Empty if the `unicode-perl` feature is off.
pub(crate) fn word_chars() -> &'static [(u32, u32)] {
    static WORD: OnceLock<CharRanges> = OnceLock::new();
    WORD.get_or_init(|| match regex_syntax::parse(r"\w").map(|hir| hir.into_kind()) {
        Ok(HirKind::Class(Class::Unicode(class))) => {
            class.iter().map(|range| (range.start().into(), range.end().into())).collect()
        }
        _ => CharRanges::default(),
    })
}
