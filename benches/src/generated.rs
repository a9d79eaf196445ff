//! Seeded texts, so that benchmarks need no data files.

use std::fmt::Write;

use fastrand::Rng;

/// Letters in about their proportions in English and in Russian.
pub const LATIN: &str = "eeeeeeeeeeeetttttttttaaaaaaaaoooooooiiiiiiinnnnnnnsssssshhhhhhrrrrrrddddllllcccuuummwwffggyyppbvkjxqz";
pub const CYRILLIC: &str =
    "ооооооооооеееееееееааааааааиииииииннннннтттттсссссрррррввввллллкккмммдддппууяяыьгзбчйхжшюцщэф";

pub fn word(rng: &mut Rng, letters: &[char], lens: std::ops::RangeInclusive<usize>) -> String {
    (0..rng.usize(lens)).map(|_| letters[rng.usize(..letters.len())]).collect()
}

pub fn words(
    seed: u64,
    letters: &str,
    count: usize,
    lens: std::ops::RangeInclusive<usize>,
) -> Vec<String> {
    let (mut rng, letters): (_, Vec<char>) = (Rng::with_seed(seed), letters.chars().collect());
    (0..count).map(|_| word(&mut rng, &letters, lens.clone())).collect()
}

/// Sentences of made-up words, a few of them common and most of them rare.
pub fn prose(letters: &str, len: usize) -> String {
    let vocabulary = [
        words(1, letters, 60, 1..=4),
        words(2, letters, 1000, 3..=7),
        words(3, letters, 20_000, 5..=12),
    ];
    let (mut rng, mut text) = (Rng::with_seed(4), String::new());
    while text.len() < len {
        for place in 0..rng.usize(3..14) {
            let tier = &vocabulary[[0, 0, 0, 0, 1, 1, 1, 2][rng.usize(..8)]];
            let mut chars = tier[rng.usize(..tier.len())].chars();
            text.extend(if place == 0 {
                chars.next().and_then(|c| c.to_uppercase().next())
            } else {
                Some(' ')
            });
            text.extend(chars);
        }
        text += [".\n", ".\n", "?\n", ". "][rng.usize(..4)];
    }
    text
}

/// A web server's access log.
pub fn log(len: usize) -> String {
    let (mut rng, mut text, names) =
        (Rng::with_seed(5), String::new(), words(6, LATIN, 500, 3..=9));
    while text.len() < len {
        let [user, folder, file] = [(); 3].map(|()| &names[rng.usize(..names.len())]);
        let [a, b, c, hour, minute, second] =
            [255, 255, 255, 24, 60, 60].map(|limit| rng.u8(..limit));
        let method = ["GET", "GET", "GET", "POST", "PUT"][rng.usize(..5)];
        let status = if rng.u8(..50) == 0 { 503 } else { [200, 200, 304, 404][rng.usize(..4)] };
        let (id, size) = (rng.u64(..), rng.u32(..90_000));
        let _ = writeln!(
            text,
            "10.{a}.{b}.{c} - {user} [2024-03-09T{hour:02}:{minute:02}:{second:02}Z] \
             \"{method} /{folder}/{file}.html?id={id:016x} HTTP/1.1\" {status} {size}"
        );
    }
    text
}

/// Characters drawn evenly from `alphabet`.
pub fn noise(alphabet: &str, len: usize) -> String {
    words(7, alphabet, 1, len..=len).concat()
}
