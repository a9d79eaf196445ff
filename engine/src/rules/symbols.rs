//! The alphabet in which literals are spelled and texts are read.
//!
//! It has 64 symbols, which keeps the automaton's rows short. Bytes that share a symbol only make
//! more candidates. The two cases of a letter share one: in ASCII, and mostly in Latin-1, Greek and
//! Cyrillic.

use alloc::vec::Vec;

use crate::alphabet::Set;
use crate::analysis::without_outliers;

pub(super) const SYMBOLS: usize = 64;

/// A line feed, and what is read before the text. So `^` is a part of the literal that follows it.
pub(super) const LINE_START: u8 = 0;

/// What stands past the end of a text. No byte has this symbol.
pub(super) const TEXT_END: u8 = SYMBOLS as u8 - 1;

pub(super) static SYMBOL_OF_BYTE: [u8; 256] = {
    const PUNCTUATION: &[u8] = b" .,:;/-_()[]=\"'<>@#+";
    const OTHER: u8 = 37 + PUNCTUATION.len() as u8;
    let mut symbols = [OTHER; 256];
    let mut byte = 0;
    while byte < 256 {
        symbols[byte] = match byte as u8 {
            b'\n' => LINE_START,
            letter @ (b'a'..=b'z' | b'A'..=b'Z') => letter & 31,
            digit @ b'0'..=b'9' => 27 + digit - b'0',
            continuation @ 0x80..=0xBF => 1 + (continuation & 31),
            0xC0..=0xDF => OTHER + 1,
            first @ 0xE0.. => OTHER + 2 + (first & 3),
            _ => OTHER,
        };
        byte += 1;
    }
    let mut place = 0;
    while place < PUNCTUATION.len() {
        symbols[PUNCTUATION[place] as usize] = 37 + place as u8;
        place += 1;
    }
    symbols
};

/// A set with more spellings than this is a gap between literals.
const MOST_SPELLINGS: usize = 4;

/// How the members of a set are spelled.
pub(super) struct Spellings {
    pub(super) strings: Vec<Vec<u8>>,
    pub(super) omits_outliers: bool,
}

/// `None` if there are too many.
pub(super) fn spellings(set: &Set) -> Option<Spellings> {
    let (usual, outliers) = without_outliers(set);
    let mut all = Spellings { strings: Vec::new(), omits_outliers: !outliers.is_empty() };
    let mut add = |bytes: &[u8]| {
        let string: Vec<u8> = bytes.iter().map(|&byte| SYMBOL_OF_BYTE[usize::from(byte)]).collect();
        if !all.strings.contains(&string) {
            all.strings.push(string);
        }
        (all.strings.len() <= MOST_SPELLINGS).then_some(())
    };
    match usual {
        Set::Bytes(bytes) => bytes.iter().try_for_each(|byte| add(&[byte]))?,
        Set::Chars(ranges) => {
            for scalar in ranges.iter().flat_map(|range| range.0..=range.1) {
                add(char::from_u32(scalar)?.encode_utf8(&mut [0; 4]).as_bytes())?;
            }
        }
    }
    Some(all).filter(|all| !all.strings.is_empty())
}
