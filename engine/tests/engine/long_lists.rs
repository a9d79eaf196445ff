//! Lists of thousands of words, against a search that looks each stretch of the text up in a map.

use std::collections::HashMap;
use std::ops::Range;

use nregex::bytes::RegexSetBuilder;
use nregex::{Path, Tuning, When};

use crate::paths::taking;
use crate::support::compare::builder;
use crate::support::generate::Dice;

struct List {
    words: Vec<String>,
    /// The first place of each distinct word.
    places: HashMap<Vec<u8>, usize>,
    text: String,
}

impl List {
    /// The text has whole words, words with a wrong last letter, words in capitals, and other letters.
    fn new(dice: &mut Dice<'_>, count: usize, letters: &[&str], lengths: Range<usize>) -> List {
        let word = |dice: &mut Dice<'_>| -> String {
            (0..lengths.start + dice.roll(lengths.len())).map(|_| dice.pick(letters)).collect()
        };
        let words: Vec<String> = (0..count).map(|_| word(dice)).collect();
        let mut text = String::new();
        while text.len() < 20_000 {
            let known = &words[dice.roll(count)];
            match dice.roll(6) {
                0 | 1 => text += known,
                2 => text.extend(known.chars().rev().skip(1).collect::<Vec<_>>().into_iter().rev()),
                3 => text += &known.to_ascii_uppercase(),
                _ => text += &word(dice),
            }
            text += dice.pick(&["", "", " ", "\n"]);
        }
        let places = words
            .iter()
            .enumerate()
            .rev()
            .map(|(place, word)| (word.clone().into(), place))
            .collect();
        List { words, places, text }
    }

    /// Each word that starts at `start`, by its place and its end.
    fn words_at<'a>(
        &'a self,
        text: &'a [u8],
        start: usize,
    ) -> impl Iterator<Item = (usize, usize)> + 'a {
        let ends = start + 1..=text.len().min(start + 80);
        ends.filter_map(move |end| Some((*self.places.get(&text[start..end])?, end)))
    }

    fn matches(&self, text: &[u8], is_longest: bool) -> Vec<(usize, Range<usize>)> {
        let (mut all, mut start) = (Vec::new(), 0);
        while start < text.len() {
            let here = self.words_at(text, start);
            let best = if is_longest { here.last() } else { here.min() };
            all.extend(best.map(|(place, end)| (place, start..end)));
            start = best.map_or(start + 1, |best| best.1);
        }
        all
    }

    fn check(&self) {
        let (text, lower) = (self.text.as_bytes(), self.text.to_ascii_lowercase());
        let only_filter = Tuning { prefilter: When::Always, ..Tuning::default() };
        let no_vectors = Tuning { vector_bytes: Some(1), ..Tuning::default() };
        let settings = [(8 << 20, Tuning::default()), (20_000, only_filter), (20_000, no_vectors)];
        for (folds_case, is_longest) in [(false, false), (false, true), (true, false)] {
            let expected =
                self.matches(if folds_case { lower.as_bytes() } else { text }, is_longest);
            assert!(expected.len() > 100);
            for setting in settings {
                let mut builder = builder(&self.words, setting);
                let regex = builder
                    .case_insensitive(folds_case)
                    .leftmost_longest(is_longest)
                    .build()
                    .unwrap();
                let found: Vec<_> =
                    regex.find_iter(text).map(|it| (it.pattern(), it.range())).collect();
                assert!(
                    found == expected,
                    "{} words, {folds_case}, {is_longest}, {setting:?}",
                    self.words.len()
                );
            }
        }
        let joined = builder(&[self.words.join("|")], settings[0]).build().unwrap();
        assert!(
            joined
                .find_iter(text)
                .map(|it| it.range())
                .eq(self.matches(text, false).into_iter().map(|it| it.1))
        );
        for (cache, tuning) in settings {
            let set = RegexSetBuilder::new(&self.words)
                .dfa_size_limit(cache)
                .tuning(tuning)
                .build()
                .unwrap();
            for line in text.split(|&byte| byte == b'\n').take(200) {
                let present: Vec<_> = (0..line.len())
                    .flat_map(|start| self.words_at(line, start))
                    .map(|it| it.0)
                    .collect();
                let found: Vec<_> = set
                    .matches(line)
                    .iter()
                    .map(|it| self.places[self.words[it].as_bytes()])
                    .collect();
                assert!(
                    found.iter().all(|it| present.contains(it))
                        && present.iter().all(|it| found.contains(it))
                );
                assert_eq!(set.is_match(line), !present.is_empty());
            }
        }
    }
}

#[test]
fn words_of_few_letters() {
    taking(&[Path::Prefilter, Path::Words], || {
        let dice = &mut Dice::new(&[], 1);
        List::new(dice, 700, &["a", "c", "g", "t"], 8..20).check();
        List::new(dice, 6000, &["a", "c", "g", "t"], 20..21).check();
    });
}

#[test]
fn words_of_many_letters_and_lengths() {
    taking(&[Path::Prefilter, Path::LazyDfa], || {
        let dice = &mut Dice::new(&[], 2);
        let letters =
            ["a", "b", "d", "e", "h", "i", "k", "l", "m", "n", "o", "r", "s", "t", "u", "_", "0"];
        List::new(dice, 1500, &letters, 3..12).check();
        List::new(dice, 5000, &letters, 6..30).check();
    });
}

#[test]
fn words_of_wide_characters() {
    taking(&[Path::Prefilter, Path::LazyDfa], || {
        let letters: Vec<String> = ('一'..).take(400).map(String::from).collect();
        let letters: Vec<&str> = letters.iter().map(String::as_str).collect();
        List::new(&mut Dice::new(&[], 3), 3000, &letters, 2..5).check();
    });
}
