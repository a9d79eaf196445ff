//! How often bytes occur: in a sample of the text if there is one, and otherwise in the texts that
//! people search, prose and code mixed.
//!
//! The figures only rank one probe against another, so they need to be right within a factor of
//! two or so. A prefilter that they mislead finds that out as it runs, and is chosen again.

use alloc::vec::Vec;

use super::costs::{SAMPLE_STRETCH, SAMPLED_TEXT};
use crate::alphabet::{ByteSet, Set};
use crate::platform::sqrt;

/// Occurrences in 100,000 bytes.
const SCALE: f32 = 100_000.0;

/// What the figures beyond ASCII are multiplied by, where nothing suggests that the text is in
/// another script.
const OTHER_SCRIPT: f32 = 0.001;
/// How many times rarer a line terminator is in short texts than in long ones.
const SCARCITY: u32 = 16;

/// A byte that is usually this frequent, but is missing from a sample, counts as a quarter of one
/// occurrence. A rarer one counts as less.
const USUAL_ENOUGH: u16 = 1000;

/// Counted by `benches/byte-counts` in Debian 12's packages. ASCII is the mean over English
/// quotations, C++ headers and Perl modules. Continuation bytes are the mean over Russian and
/// Chinese quotations.
#[rustfmt::skip]
const COUNTED: [u16; 0xC0] = [
    0, 0, 0, 0, 0, 0, 0, 1, 4, 716, 3024, 0, 0, 0, 0, 0,
    0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0,
    19571, 70, 307, 258, 516, 227, 127, 567, 579, 585, 318, 64, 914, 576, 907, 328,
    317, 331, 273, 164, 127, 187, 174, 168, 171, 171, 700, 470, 278, 452, 534, 55,
    175, 394, 246, 436, 221, 362, 204, 140, 109, 470, 30, 47, 228, 251, 227, 208,
    227, 10, 228, 312, 465, 119, 57, 98, 128, 58, 12, 71, 88, 67, 16, 2491,
    11, 4299, 868, 1836, 1967, 7247, 1385, 1016, 2046, 3846, 71, 398, 2548, 1569, 3923, 4093,
    1691, 124, 3993, 3775, 5506, 1817, 554, 733, 341, 1158, 100, 291, 42, 291, 28, 0,
    4453, 1293, 2299, 748, 313, 483, 258, 587, 490, 482, 296, 774, 1190, 359, 421, 716,
    325, 249, 190, 143, 3274, 249, 213, 261, 263, 183, 461, 314, 543, 320, 152, 323,
    406, 264, 176, 172, 307, 286, 188, 198, 287, 115, 133, 115, 150, 299, 301, 354,
    1862, 567, 1045, 521, 784, 2046, 484, 463, 1946, 601, 1114, 1235, 1520, 1750, 2332, 739,
];

/// Beyond ASCII, the figure is for a text whose script uses the byte.
const fn occurrences(byte: u8) -> u16 {
    match byte {
        // The samples have no CRLF and no binary data, and other texts do.
        b'\r' | 0 => 200,
        0x01..=0xBF => COUNTED[byte as usize] + 5,
        // Lead bytes are estimates. Accented Latin is a few letters in a hundred. Another alphabet
        // spreads nearly half of its bytes over two leads, and Chinese a third over five.
        0xC2..=0xC5 => 2000,
        0xC6..=0xDF => 22_000,
        0xE0..=0xEF => 7000,
        _ => 100,
    }
}

/// For each group of four byte values, the total for every subset of it.
type Totals = [[u32; 16]; 64];

const fn totals(occurrences: &[u32; 256]) -> Totals {
    let mut totals = [[0; 16]; 64];
    let mut at = 0;
    while at < 64 * 16 {
        let (group, subset) = (at / 16, at % 16);
        if subset > 0 {
            let lowest = occurrences[4 * group + usize::trailing_zeros(subset) as usize];
            totals[group][subset] = totals[group][subset & (subset - 1)] + lowest;
        }
        at += 1;
    }
    totals
}

static USUAL: Totals = {
    let mut all = [0; 256];
    let mut byte = 0;
    while byte < 256 {
        all[byte] = occurrences(byte as u8) as u32;
        byte += 1;
    }
    totals(&all)
};

/// Some of the text that a prefilter is for.
pub(crate) struct Sample {
    text: Vec<u8>,
    totals: Totals,
}

impl Sample {
    /// Takes about `len` bytes, in stretches from all over the beginning of `text`.
    pub(crate) fn of(text: &[u8], len: usize) -> Sample {
        let near = &text[..text.len().min(SAMPLED_TEXT)];
        let stride = (near.len() / len.div_ceil(SAMPLE_STRETCH).max(1)).max(SAMPLE_STRETCH);
        let segments = near.chunks(stride).map(|part| &part[..part.len().min(SAMPLE_STRETCH)]);
        let text: Vec<u8> = segments.collect::<Vec<_>>().concat();
        let mut counts = [0u32; 256];
        text.iter().for_each(|&byte| counts[usize::from(byte)] += 1);
        let each = SCALE / text.len().max(1) as f32;
        let scaled = core::array::from_fn(|byte| {
            let unseen =
                f32::from(occurrences(byte as u8).min(USUAL_ENOUGH)) / f32::from(4 * USUAL_ENOUGH);
            ((counts[byte] as f32 + unseen) * each) as u32
        });
        Sample { text, totals: totals(&scaled) }
    }
}

/// The frequencies of bytes, from a sample or from the table.
#[derive(Clone, Copy)]
pub(super) struct Rarity<'a> {
    totals: &'a Totals,
    /// What the figures beyond ASCII are multiplied by.
    foreign: f32,
    /// The sample that they come from, or nothing.
    pub(super) sample: &'a [u8],
    /// An ASCII byte that is far rarer than the figures say: the terminator, in lines.
    scarce: Option<u8>,
}

impl<'a> Rarity<'a> {
    /// Without a sample, the pattern's `sets` hint at the text. If one has only characters beyond
    /// ASCII, the text is taken to be in their script. A set such as `\w` is no such hint.
    pub(super) fn new(sample: Option<&'a Sample>, sets: &[Set]) -> Rarity<'a> {
        if let Some(Sample { text, totals }) = sample {
            return Rarity { totals, foreign: 1.0, sample: text, scarce: None };
        }
        let foreign = sets.iter().any(|set| match set {
            Set::Chars(ranges) => ranges[0].0 > 0x80,
            Set::Bytes(bytes) => (*bytes & ByteSet::ASCII).is_empty() && bytes.len() < 128,
        });
        Rarity {
            totals: &USUAL,
            foreign: if foreign { 1.0 } else { OTHER_SCRIPT },
            sample: &[],
            scarce: None,
        }
    }

    /// The same for texts that are mostly one line, if they are given their `terminator`.
    pub(super) fn in_lines(self, terminator: Option<u8>) -> Rarity<'a> {
        Rarity { scarce: terminator.filter(|it| it.is_ascii() && self.sample.is_empty()), ..self }
    }

    /// The share of places at which `sets` stand in a row, where `estimate` is what their own
    /// shares suggest. In a sample they are counted, since neighbours are far from independent.
    pub(super) fn of_string(self, sets: &[ByteSet], estimate: f32) -> f32 {
        let rarest = (0..sets.len()).min_by(|&a, &b| self.of(sets[a]).total_cmp(&self.of(sets[b])));
        let Some(rarest) = rarest.filter(|_| !self.sample.is_empty()) else { return estimate };
        let first = sets[rarest];
        let is_there = |bytes: &&[u8]| {
            first.contains(bytes[rarest])
                && sets.iter().zip(*bytes).all(|(set, &byte)| set.contains(byte))
        };
        let len = self.sample.len() as f32;
        let is_absent = self.of(first) * len < 0.5;
        let count =
            if is_absent { 0 } else { self.sample.windows(sets.len()).filter(is_there).count() };
        share_in_sample(count, self.sample.len(), estimate)
    }

    /// The share of all bytes that are in `set`.
    pub(super) fn of(self, set: ByteSet) -> f32 {
        let row = |high: usize| -> u32 {
            let subset = |part: usize| usize::from(set.row(high) >> (part * 4) & 15);
            (0..4).map(|part| self.totals[high * 4 + part][subset(part)]).sum()
        };
        let low: u32 = (0..8).map(row).sum();
        let scarce = self.scarce.filter(|&byte| set.contains(byte)).map_or(0, occurrences);
        let low = low - u32::from(scarce) * (SCARCITY - 1) / SCARCITY;
        let high: u32 = if set.is_ascii() { 0 } else { (8..16).map(row).sum() };
        ((low as f32 + high as f32 * self.foreign) / SCALE).min(1.0)
    }
}

/// The share of all bytes that are in `set`, in text of which nothing is known. As in
/// [`Rarity::new`], only a set with no ASCII in it is taken to be of the text's script.
pub(crate) fn usual_share(set: ByteSet) -> f32 {
    if let Some(only) = set.first().filter(|_| set.len() == 1) {
        return f32::from(occurrences(only)) / SCALE;
    }
    let foreign = if (set & ByteSet::ASCII).is_empty() { 1.0 } else { OTHER_SCRIPT };
    Rarity { totals: &USUAL, foreign, sample: &[], scarce: None }.of(set)
}

/// The share of positions for something that was counted in a sample of `len` bytes, and was
/// thought to have the share `estimate`. A count of 0 only shows that it is rare, so the estimate
/// adds up to half an occurrence.
pub(super) fn share_in_sample(count: usize, len: usize, estimate: f32) -> f32 {
    (count as f32 / len as f32) + estimate.min(0.5 / len as f32)
}

/// The share of positions that pass a test with this `share`, among those that have passed other
/// tests nearby. It is the share to the power ¾, since bytes near each other are far from
/// independent: "the" is 60 times as common as its letters suggest.
pub(crate) fn given_others(share: f32) -> f32 {
    let root = sqrt(share);
    root * sqrt(root)
}

/// The share of places that pass the `count` rarest of some tests. Sorts `shares`.
pub(crate) fn chance(shares: &mut [f32], count: usize) -> f32 {
    crate::sort::sort_by(shares, f32::total_cmp);
    let further = shares.iter().take(count).skip(1).map(|&share| given_others(share));
    further.product::<f32>() * shares.first().unwrap_or(&1.0)
}
