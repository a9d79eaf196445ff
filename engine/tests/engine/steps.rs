//! A stepper's states, beside `partial_match` of the text so far.

use std::collections::HashSet;

use nregex::{Dialect, PartialMatch, Regex, RegexBuilder, State, Stepper, bytes};

use crate::support::compare::{SIMULATION, builder};
use crate::support::generate::{self, Dice, Encoding};

/// Steps over `text` from the `start`, with a check after each byte. Feeding all of it must give the same state.
fn check_steps(regex: &bytes::Regex, stepper: &mut Stepper, start: &State, text: &[u8]) {
    let (mut state, mut at_once) = (start.clone(), start.clone());
    for (at, &byte) in text.iter().enumerate() {
        let expected = regex.partial_match(&text[..=at]);
        assert_eq!(
            stepper.step(&mut state, byte),
            expected,
            "{regex} on {}",
            text[..=at].escape_ascii()
        );
    }
    stepper.feed(&mut at_once, text);
    assert_eq!(HashSet::from([state, at_once]).len(), 1, "{regex} on {}", text.escape_ascii());
}

#[test]
fn each_step_tells_what_partial_match_does() {
    let dice = &mut Dice::new(&[], 38);
    for _ in 0..1500 {
        let mut patterns = generate::patterns(dice, Encoding::Any, 2);
        // Without this, most texts would end all threads within a few bytes.
        let filler = dice.pick(&["", "(?s:.*)", "(?s-u:.*)"]);
        patterns[0] = format!("{filler}(?:{}){}", patterns[0], dice.pick(&["", filler]));
        let cache = dice.pick(&[0, 4000, 12_000, 1 << 20]);
        let Ok(regex) = builder(&patterns, (cache, SIMULATION.1)).build() else { continue };
        let mut stepper = regex.stepper().unwrap();
        // It is taken up again after every other text has gone through the cache.
        let start = stepper.start();
        for text in generate::texts(dice, &patterns, Encoding::Any) {
            check_steps(&regex, &mut stepper, &start, &text[..text.len().min(20)]);
        }
    }
}

/// Every text of four bytes from those at which the rules of UTF-8 change, in characters and in bytes.
#[test]
fn parts_of_characters_and_stray_bytes_are_read_as_a_search_reads_them() {
    const BYTES: &[u8] = b"a \x80\x8F\x90\x9F\xA0\xBF\xC1\xC3\xE0\xE4\xED\xF0\xF4";
    for pattern in [".{1,2}", r"\w\W?", r"[^\x{4000}]+\b", r"(?s-u:.)*\b", r"(?s-u:.)*\B(?s-u:.)?"]
    {
        let regex = bytes::Regex::new(pattern).unwrap();
        let mut stepper = regex.stepper().unwrap();
        let start = stepper.start();
        for number in 0..BYTES.len().pow(4) {
            let text =
                [0, 1, 2, 3].map(|place| BYTES[number / BYTES.len().pow(place) % BYTES.len()]);
            check_steps(&regex, &mut stepper, &start, &text);
        }
    }
}

/// How many of the states that some text leads to are complete, incomplete and impossible.
fn count_states(pattern: &str, cache: usize) -> [usize; 3] {
    let regex = RegexBuilder::new(pattern).dfa_size_limit(cache).build().unwrap();
    let mut stepper = regex.stepper().unwrap();
    let (mut pending, mut seen) = (vec![stepper.start()], HashSet::new());
    while let Some(state) = pending.pop() {
        for byte in (0..=u8::MAX).filter(|_| !seen.contains(&state)) {
            let mut next = state.clone();
            stepper.step(&mut next, byte);
            pending.push(next);
        }
        seen.insert(state);
    }
    let count = |outlook| seen.iter().filter(|it| it.partial_match() == outlook).count();
    [PartialMatch::Complete, PartialMatch::Incomplete, PartialMatch::Impossible].map(count)
}

#[test]
fn the_states_of_a_small_language_are_few_whatever_the_cache() {
    for cache in [0, 8000, 1 << 20] {
        assert_eq!(count_states("(?:ab)*", cache), [1, 1, 1]);
        // UTF-8 has seven states within a character.
        assert_eq!(count_states(r#"[^"]{3}"#, cache), [1, 3 + 3 * 7, 1]);
    }
}

#[test]
#[should_panic = "another stepper"]
fn a_state_of_another_stepper_is_refused() {
    let regex = Regex::new("a").unwrap();
    let mut state = regex.stepper().unwrap().start();
    regex.stepper().unwrap().step(&mut state, b'a');
}

#[test]
fn what_needs_more_than_a_state_is_refused() {
    let stepper = |pattern: &str| {
        let mut builder = RegexBuilder::new(pattern);
        builder.dialect(Dialect::Pcre).unbounded_backtracking(true).build().unwrap().stepper()
    };
    assert!(stepper(r"a(?!b)\w++\b").is_ok());
    assert!(stepper("a(?=bc)").unwrap_err().to_string().contains("look-around"));
    assert!(stepper(r"(a)\1").unwrap_err().to_string().contains("unbounded_backtracking"));
}
