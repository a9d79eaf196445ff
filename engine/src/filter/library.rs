//! The scans of memchr and aho-corasick. They have vector code for processors
//! that our kernels do not cover.

use aho_corasick::packed;
use memchr::memmem;

use super::costs::{self, MEMCHR, MEMCHR_BYTE};
use super::rarity::{Rarity, chance};
use crate::alphabet::ByteSet;

/// The strings that aho-corasick's vector search takes.
const MOST_PACKED: usize = 64;

pub(super) enum Library {
    /// Up to three byte values.
    Bytes(Vec<u8>),
    Substring(Box<memmem::Finder<'static>>),
    Substrings(packed::Searcher),
}

/// A scan that looks at an `offset` in the pieces, its cycles a byte, and the share that passes it.
pub(super) struct Offer {
    pub(super) library: Library,
    pub(super) offset: usize,
    pub(super) base: f32,
    pub(super) passed: f32,
}

impl Library {
    pub(super) fn find(&self, text: &[u8]) -> Option<usize> {
        match self {
            Library::Bytes(bytes) => match bytes[..] {
                [a] => memchr::memchr(a, text),
                [a, b] => memchr::memchr2(a, b, text),
                _ => memchr::memchr3(bytes[0], bytes[1], bytes[2], text),
            },
            Library::Substring(finder) => finder.find(text),
            Library::Substrings(searcher) => searcher.find(text).map(|hit| hit.start()),
        }
    }

    pub(super) fn name(&self) -> &'static str {
        match self {
            Library::Bytes(_) => "memchr",
            Library::Substring(_) => "memmem",
            Library::Substrings(_) => "aho-corasick",
        }
    }
}

/// memchr's scans for one sequence of sets.
pub(super) fn for_sets(sets: &[ByteSet], rarity: Rarity<'_>) -> Vec<Offer> {
    let few = sets.iter().enumerate().filter(|(_, set)| (1..=3).contains(&set.len()));
    let rarest = few.min_by(|a, b| rarity.of(*a.1).total_cmp(&rarity.of(*b.1)));
    let mut offers = Vec::from_iter(rarest.map(|(offset, &set)| {
        let base = MEMCHR + MEMCHR_BYTE * set.len() as f32;
        Offer {
            library: Library::Bytes(set.iter().collect()),
            offset,
            base,
            passed: rarity.of(set),
        }
    }));
    let mut offset = 0;
    for run in sets.chunk_by(|a, b| a.len() == 1 && b.len() == 1) {
        if run.len() > 1 {
            let needle: Vec<u8> = run.iter().flat_map(|set| set.iter()).collect();
            let hits = chance(&mut run.iter().map(|&set| rarity.of(set)).collect::<Vec<_>>(), 4);
            let finder = Box::new(memmem::Finder::new(&needle).into_owned());
            offers.push(Offer {
                library: Library::Substring(finder),
                offset,
                base: costs::MEMMEM,
                passed: hits,
            });
        }
        offset += run.len();
    }
    offers
}

/// aho-corasick's vector search, for the first bytes of each piece in all their spellings.
pub(super) fn for_words(windows: &[Vec<ByteSet>], rarity: Rarity<'_>) -> Option<Offer> {
    // A piece with an empty set has no spelling, but those before that set are listed all the same.
    let spellings = |sets: &[ByteSet]| {
        sets.iter().fold(1, |count, set| (count * set.len().max(1)).min(MOST_PACKED + 1))
    };
    let fits = |&len: &usize| {
        windows.iter().map(|sets| spellings(&sets[..len])).sum::<usize>() <= MOST_PACKED
    };
    let len = (1..=windows[0].len().min(6)).rfind(fits)?;
    let (mut builder, mut hits) = (packed::Config::new().builder(), 0.0);
    for sets in windows {
        let longer = |words: Vec<Vec<u8>>, set: &ByteSet| {
            words
                .iter()
                .flat_map(|word| set.iter().map(|byte| [&word[..], &[byte]].concat()))
                .collect()
        };
        builder.extend(sets[..len].iter().fold(vec![Vec::new()], longer));
        hits += chance(&mut sets[..len].iter().map(|&set| rarity.of(set)).collect::<Vec<_>>(), len);
    }
    Some(Offer {
        library: Library::Substrings(builder.build()?),
        offset: 0,
        base: costs::PACKED,
        passed: hits,
    })
}
