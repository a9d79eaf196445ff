//! A stepper's states, beside `partial_match` of the text so far.

use std::collections::HashSet;

use nregex::{Dialect, PartialMatch, Regex, RegexBuilder};

use crate::support::compare::{SIMULATION, builder};
use crate::support::generate::{self, Dice, Encoding};

#[test]
fn each_step_tells_what_partial_match_does() {
    let dice = &mut Dice::new(&[], 38);
    for _ in 0..600 {
        let patterns = generate::patterns(dice, Encoding::Any, 2);
        let cache = dice.pick(&[0, 4000, 1 << 20]);
        let Ok(regex) = builder(&patterns, (cache, SIMULATION.1)).build() else { continue };
        let mut steppers = [(); 2].map(|()| regex.stepper().unwrap());
        // It is taken up again after every other text has gone through the cache.
        let start = steppers[0].start();
        for text in generate::texts(dice, &patterns, Encoding::Any) {
            let (text, mut state) = (&text[..text.len().min(20)], start.clone());
            for (at, &byte) in text.iter().enumerate() {
                let outlook = steppers[usize::from(dice.one_in(5))].step(&mut state, byte);
                let shown = text[..=at].escape_ascii();
                assert_eq!(outlook, regex.partial_match(&text[..=at]), "{patterns:?} on {shown}");
            }
            let mut at_once = steppers[1].start();
            steppers[1].feed(&mut at_once, text);
            assert_eq!(HashSet::from([state, at_once]).len(), 1, "{patterns:?}");
        }
    }
}

#[test]
fn the_states_of_a_small_language_are_few() {
    let mut stepper = Regex::new("(?:ab)*").unwrap().stepper().unwrap();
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
    assert_eq!(
        [PartialMatch::Complete, PartialMatch::Incomplete, PartialMatch::Impossible].map(count),
        [1, 1, 1]
    );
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
