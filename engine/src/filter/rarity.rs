//! How often bytes occur in the texts that people search: prose, code and logs, mixed.
//!
//! The figures only rank one probe against another, so they need to be right within a factor of
//! two or so. A filter that they mislead finds that out as it runs, and stands down.

use crate::alphabet::{ByteSet, Set};

/// Occurrences in 100,000 bytes.
const SCALE: f32 = 100_000.0;

const LATIN: [u16; 26] = [
    5200, 1000, 2300, 2700, 8500, 1500, 1300, 2800, 4800, 120, 600, 3000, 1700, 4800, 5200, 1600,
    80, 4300, 4600, 6200, 2200, 700, 1100, 300, 1200, 80,
];

/// The second bytes of а to я in Russian text. They are no more than a guess for other scripts.
const CYRILLIC: [u16; 32] = [
    3500, 750, 1800, 700, 1400, 3700, 450, 700, 2600, 450, 1400, 1700, 1400, 2700, 4600, 1200,
    1900, 2200, 3000, 1250, 100, 400, 150, 700, 400, 150, 50, 900, 950, 200, 300, 950,
];

const fn occurrences(byte: u8) -> u16 {
    match byte {
        b'a'..=b'z' => LATIN[(byte - b'a') as usize],
        b'A'..=b'Z' => LATIN[(byte - b'A') as usize] / 14 + 50,
        b' ' => 16_000,
        b'\n' => 2800,
        b'.' => 1400,
        b'0' | b',' | b'_' => 1100,
        b'1' | b'\t' | b'(' | b')' => 800,
        b'2' | b'-' | b'"' | b'\'' | b'=' | b'/' | b':' => 550,
        b'3'..=b'9' | b';' | b'*' | b'\r' => 350,
        b'@' | b'^' | b'~' | b'$' | b'`' | b'%' | b'|' => 50,
        b'!'..=b'~' | 0 => 170,
        0x01..=0x1F | 0x7F => 5,
        // From here on: in a text whose script uses the byte.
        0x80..=0x8F => CYRILLIC[(byte - 0x80) as usize + 16] + 500,
        0x90..=0xAF => 600,
        0xB0..=0xBF => CYRILLIC[(byte - 0xB0) as usize] + 500,
        0xC2..=0xC5 => 2000,
        0xC6..=0xDF => 22_000,
        0xE0..=0xEF => 8000,
        _ => 100,
    }
}

/// For each group of four byte values, the total for every subset of it.
static TOTALS: [[u32; 16]; 64] = {
    let mut totals = [[0; 16]; 64];
    let mut at = 0;
    while at < 64 * 16 * 4 {
        let (group, subset, bit) = (at / 64, at / 4 % 16, at % 4);
        if subset >> bit & 1 != 0 {
            totals[group][subset] += occurrences((group * 4 + bit) as u8) as u32;
        }
        at += 1;
    }
    totals
};

#[derive(Clone, Copy)]
pub(super) struct Rarity {
    /// How much of the text is expected to be in a script beyond ASCII.
    foreign: f32,
}

impl Rarity {
    /// Whoever asks for a character beyond ASCII is taken to have text in its script, but not
    /// whoever asks for all of them.
    pub(super) fn for_sets(sets: &[Set]) -> Rarity {
        let foreign = sets.iter().any(|set| match set {
            Set::Chars(ranges) => ranges[0].0 > 0x80,
            Set::Bytes(bytes) => (*bytes & ByteSet::ASCII).is_empty() && bytes.len() < 128,
        });
        Rarity { foreign: if foreign { 1.0 } else { 0.001 } }
    }

    /// The share of all bytes that are in `set`.
    pub(super) fn of(self, set: ByteSet) -> f32 {
        let row = |high: usize| -> u32 {
            (0..4)
                .map(|part| TOTALS[high * 4 + part][usize::from(set.row(high) >> (part * 4) & 15)])
                .sum()
        };
        let low: u32 = (0..8).map(row).sum();
        let high: u32 = if set.is_ascii() { 0 } else { (8..16).map(row).sum() };
        ((low as f32 + high as f32 * self.foreign) / SCALE).min(1.0)
    }
}

/// What a further test with this share leaves of the places that have passed others. Bytes near
/// each other are far from independent: "the" is 60 times as common as its letters suggest.
pub(super) fn given_others(share: f32) -> f32 {
    let root = share.sqrt();
    root * root.sqrt()
}

/// The share of places that pass the `count` rarest of some tests. Sorts `shares`.
pub(super) fn chance(shares: &mut [f32], count: usize) -> f32 {
    shares.sort_unstable_by(f32::total_cmp);
    let further = shares.iter().take(count).skip(1).map(|&share| given_others(share));
    further.product::<f32>() * shares.first().unwrap_or(&1.0)
}
