//! Checks the toolkit against brute force: a language here is its words of up to a few symbols.

use std::collections::BTreeSet;

use nregex::automata::{Automaton, Budget, Builder, Error, Symbols};
use nregex::{Regex, RegexBuilder};

use super::compare::Verdict;
use super::generate::{Dice, Encoding, pattern};

/// A word character, one beyond ASCII, and a line end.
const SYMBOLS: [char; 3] = ['a', 'é', '\n'];
const LONGEST: usize = 4;
const BUDGET: Budget = Budget::states(20_000);
#[rustfmt::skip]
const NAMES: &[&str] = &[
    "", "", "p", "p", "q1", "a b", "-", "{}", "{p}", "p,q1", "{p,q1}", "*x", "->", "#", "(", "x|y;\"", "\\x{41}", "∅", "φ", "[p,q1]", "[p", "q1]", "(p]", "\n", "sep=", "```",
];

type Language = BTreeSet<String>;

/// The words over [`SYMBOLS`] of up to `longest` symbols, shortest first.
fn words(longest: usize) -> Vec<String> {
    let longer = |words: &Vec<String>| {
        Some(
            words.iter().flat_map(|word| SYMBOLS.map(|symbol| format!("{word}{symbol}"))).collect(),
        )
    };
    std::iter::successors(Some(vec![String::new()]), longer).take(longest + 1).flatten().collect()
}

fn those(holds: impl Fn(&str) -> bool) -> Language {
    words(LONGEST).into_iter().filter(|word| holds(word)).collect()
}

/// The states after `word` from `states`, found with nothing but the automaton's edges.
fn after(
    automaton: &Automaton,
    mut states: BTreeSet<usize>,
    word: &[Option<char>],
) -> BTreeSet<usize> {
    let step =
        |states: &BTreeSet<usize>, follows: &dyn Fn(Option<&Symbols>) -> bool| -> BTreeSet<usize> {
            let edges = automaton
                .states()
                .filter(|state| states.contains(&state.index()))
                .flat_map(|state| automaton.edges(state));
            edges.filter(|edge| follows(edge.0)).map(|edge| edge.1.index()).collect()
        };
    while let more = step(&states, &|label| label.is_none())
        && !more.is_subset(&states)
    {
        states.extend(more);
    }
    let Some((symbol, rest)) = word.split_first() else { return states };
    after(
        automaton,
        step(&states, &|label| {
            label.is_some_and(|label| symbol.is_none_or(|symbol| label.contains(symbol)))
        }),
        rest,
    )
}

/// Whether `word` is accepted between `before` and `beyond` symbols of any kind.
fn accepts_between(automaton: &Automaton, before: usize, word: &str, beyond: usize) -> bool {
    let word: Vec<_> = vec![None; before]
        .into_iter()
        .chain(word.chars().map(Some))
        .chain(vec![None; beyond])
        .collect();
    let starts =
        automaton.states().filter(|&state| automaton.is_start(state)).map(|state| state.index());
    let ends = after(automaton, starts.collect(), &word);
    automaton.states().any(|state| automaton.is_accepting(state) && ends.contains(&state.index()))
}

fn language(automaton: &Automaton) -> Language {
    those(|word| accepts_between(automaton, 0, word, 0))
}

pub fn automaton(dice: &mut Dice<'_>) -> Automaton {
    let mut builder = Builder::new();
    let states: Vec<_> = (0..1 + dice.roll(4)).map(|_| builder.state(dice.pick(NAMES))).collect();
    builder.start(states[0]).accept(dice.pick(&states));
    for _ in 0..dice.roll(4 * states.len()) {
        let (from, to) = (dice.pick(&states), dice.pick(&states));
        match dice.roll(12) {
            0 => builder.start(from),
            1 => builder.accept(from),
            2 | 3 => builder.epsilon(from, to),
            4 => builder.edge(from, "[aé]".parse::<Symbols>().unwrap(), to),
            _ => builder.edge(from, dice.pick(&SYMBOLS), to),
        };
    }
    SYMBOLS.iter().for_each(|&symbol| _ = builder.symbols(symbol));
    builder.build()
}

fn cuts(word: &str) -> impl Iterator<Item = (&str, &str)> {
    (0..=word.len()).filter_map(|at| word.split_at_checked(at))
}

pub fn constructions_agree_with_brute_force(dice: &mut Dice<'_>) {
    let (a, b) = (automaton(dice), automaton(dice));
    let (in_a, in_b, size) = (language(&a), language(&b), a.states().len());
    let check = |name: &str, made: &Automaton, expected: &Language| {
        assert_eq!(
            &language(made),
            expected,
            "{name} of\n{}{}",
            a.to_table(BUDGET).unwrap(),
            b.to_table(BUDGET).unwrap()
        );
        let table = made.to_table(BUDGET).unwrap();
        assert_eq!(
            Automaton::from_table(&table).unwrap().to_table(BUDGET).unwrap(),
            table,
            "{name}"
        );
    };
    let (dfa, minimal) = (a.determinize(BUDGET).unwrap(), a.minimize(BUDGET).unwrap());
    check("single start", &a.single_start(), &in_a);
    check("no ε", &a.remove_epsilon(BUDGET).unwrap(), &in_a);
    check("trim", &a.trim(), &in_a);
    check("DFA", &dfa, &in_a);
    check("minimal DFA", &minimal, &in_a);
    check("union", &a.union(&b), &(&in_a | &in_b));
    check("intersection", &a.intersection(&b, BUDGET).unwrap(), &(&in_a & &in_b));
    check("difference", &a.difference(&b, BUDGET).unwrap(), &(&in_a - &in_b));
    check("complement", &a.complement(BUDGET).unwrap(), &those(|word| !in_a.contains(word)));
    check(
        "concatenation",
        &a.concat(&b),
        &those(|word| cuts(word).any(|(x, y)| in_a.contains(x) && in_b.contains(y))),
    );
    check(
        "reversal",
        &a.reverse(),
        &in_a.iter().map(|word| word.chars().rev().collect()).collect(),
    );
    check(
        "restriction",
        &a.over(['a'.into()]),
        &those(|word| in_a.contains(word) && word.chars().all(|c| c == 'a')),
    );
    check(
        "left half",
        &a.left_half(BUDGET).unwrap(),
        &those(|word| accepts_between(&a, 0, word, word.chars().count())),
    );
    let is_inside = |word: &str| {
        (0..size * size).any(|both| accepts_between(&a, both / size, word, both % size))
    };
    check("substrings", &a.substrings(), &those(is_inside));
    let is_spread = |part: &str, word: &str| {
        let mut rest = word.chars();
        part.chars().all(|c| rest.any(|other| other == c))
    };
    check(
        "supersequences",
        &a.supersequences(),
        &those(|word| in_a.iter().any(|part| is_spread(part, word))),
    );
    let starred = words(LONGEST).into_iter().fold(Language::new(), |mut known, word| {
        known.extend(
            (word.is_empty() || cuts(&word).any(|(x, y)| known.contains(x) && in_a.contains(y)))
                .then_some(word.clone()),
        );
        known
    });
    check("star", &a.star(), &starred);

    // Reversing and determinising twice gives the minimal DFA by another road.
    let twice = a.reverse().determinize(BUDGET).unwrap().reverse().determinize(BUDGET).unwrap();
    assert_eq!(minimal.states().len(), twice.states().len());
    assert_eq!(minimal.to_table(BUDGET), twice.minimize(BUDGET).unwrap().to_table(BUDGET));
    for state in dfa.states() {
        assert!(SYMBOLS.iter().all(|&symbol| {
            dfa.edges(state).filter(|edge| edge.0.unwrap().contains(symbol)).count() <= 1
        }));
    }
    check_pattern_and_regex(&a, &in_a);
}

fn check_pattern_and_regex(automaton: &Automaton, expected: &Language) {
    let pattern = automaton.to_pattern(BUDGET).unwrap();
    assert_eq!(
        Automaton::from_pattern(&pattern).unwrap().distinguishing_word(automaton, BUDGET),
        Ok(None),
        "{pattern}"
    );
    let (direct, written) = (
        Regex::from_automaton(automaton).unwrap(),
        RegexBuilder::new(&pattern).leftmost_longest(true).build().unwrap(),
    );
    assert_eq!(&those(|word| direct.is_full_match(word)), expected, "{pattern}");
    assert_eq!(&those(|word| written.is_full_match(word)), expected, "{pattern}");
    let text =
        words(LONGEST).join("-").repeat(3) + &automaton.examples(5, BUDGET).unwrap().concat();
    assert!(direct.find_iter(&text).eq(written.find_iter(&text)), "{pattern}");
}

pub fn answers_agree_with_brute_force(dice: &mut Dice<'_>) {
    let (a, b) = (automaton(dice), automaton(dice));
    let (in_a, in_b, size) = (language(&a), language(&b), a.states().len());
    let cost = |word: &String| (word.chars().count(), word.matches('\n').count());
    let check =
        |witness: Result<Option<String>, _>, right: Language, holds: fn(bool, bool) -> bool| {
            let witness: Option<String> = witness.unwrap();
            assert!(witness.iter().all(|word| holds(
                accepts_between(&a, 0, word, 0),
                accepts_between(&b, 0, word, 0)
            )));
            assert_eq!(
                witness.as_ref().map(cost).filter(|cost| cost.0 <= LONGEST),
                right.iter().map(cost).min()
            );
        };
    check(a.shortest_word(BUDGET), in_a.clone(), |a, _| a);
    check(a.common_word(&b, BUDGET), &in_a & &in_b, |a, b| a && b);
    check(a.word_not_in(&b, BUDGET), &in_a - &in_b, |a, b| a && !b);
    check(a.distinguishing_word(&b, BUDGET), &in_a ^ &in_b, |a, b| a != b);

    let listed: Vec<String> =
        words(LONGEST).into_iter().filter(|word| in_a.contains(word)).collect();
    let examples = a.examples(listed.len() + 1, BUDGET).unwrap();
    assert!(examples.iter().take_while(|word| cost(word).0 <= LONGEST).eq(&listed));
    for length in 0..=LONGEST {
        assert_eq!(
            a.count(length, BUDGET),
            Ok(listed.iter().filter(|word| cost(word).0 == length).count() as u128)
        );
    }
    let found = a.shortest_loop(BUDGET).unwrap();
    assert_eq!(found.is_some(), (size..2 * size).any(|length| accepts_between(&a, length, "", 0)));
    for (rounds, found) in (0..4).zip(found.iter().cycle()) {
        assert!(
            !found.repeated.is_empty()
                && a.accepts(&format!(
                    "{}{}{}",
                    found.before,
                    found.repeated.repeat(rounds),
                    found.after
                ))
        );
    }

    for word in words(3) {
        assert_eq!(a.accepts(&word), in_a.contains(&word));
        let path = a.accepting_path(&word, BUDGET).unwrap();
        assert_eq!(path.is_some(), in_a.contains(&word));
        if let Some(path) = path {
            assert!(a.is_start(path[0].state) && a.is_accepting(path[path.len() - 1].state));
            assert_eq!(path.iter().filter_map(|step| step.symbol).collect::<String>(), word);
            let fits = |label: Option<&Symbols>, symbol: Option<char>| {
                label.zip(symbol).map_or(label.is_none() && symbol.is_none(), |(label, symbol)| {
                    label.contains(symbol)
                })
            };
            assert!(path.windows(2).all(|steps| {
                a.edges(steps[0].state)
                    .any(|edge| edge.1 == steps[1].state && fits(edge.0, steps[1].symbol))
            }));
        }
        let Ok(tree) = a.computation_tree(&word, BUDGET) else { continue };
        for (read, states) in a.state_sets(&word).enumerate() {
            let level: BTreeSet<_> = tree
                .iter()
                .filter(|branch| branch.read == read)
                .map(|branch| branch.step.state)
                .collect();
            assert!(level.into_iter().eq(states));
        }
    }
}

/// From a pattern to an automaton and back, with the regex crate as the judge of whole matches.
pub fn patterns_survive_the_round_trip(dice: &mut Dice<'_>) -> Verdict {
    let pattern = pattern(dice, Encoding::Utf8);
    let Ok(oracle) = regex::Regex::new(&format!(r"\A(?:{pattern})\z")) else {
        return Verdict::Discarded;
    };
    let automaton = Automaton::from_pattern(&pattern).expect(&pattern);
    let samples = [0, 1, 1, 2, 3, 5].map(|len| {
        String::from_utf8(super::generate::text(
            dice,
            std::slice::from_ref(&pattern),
            Encoding::Utf8,
            len,
        ))
        .unwrap()
    });
    let (anywhere, searcher) = (
        Automaton::from_search(&RegexBuilder::new(&pattern), Budget::default()).expect(&pattern),
        Regex::new(&pattern).unwrap(),
    );
    for word in words(3).iter().chain(&samples) {
        assert_eq!(anywhere.accepts(word), searcher.is_match(word), "{pattern} in {word:?}");
    }
    let examples = automaton.examples(8, BUDGET).unwrap_or_default();
    assert!(examples.iter().all(|word| oracle.is_match(word)), "{pattern} gives {examples:?}");
    for word in words(2).iter().chain(&samples).chain(&examples) {
        assert_eq!(automaton.accepts(word), oracle.is_match(word), "{pattern} on {word:?}");
    }
    let is_small = |written: &String| written.len() < 2000;
    if automaton.minimize(Budget::states(300)).is_ok()
        && automaton.to_pattern(BUDGET).is_ok_and(|written| is_small(&written))
    {
        check_pattern_and_regex(&automaton, &those(|word| oracle.is_match(word)));
    }
    let table = automaton.to_table(BUDGET).unwrap();
    assert_eq!(
        Automaton::from_table(&table).unwrap().to_table(BUDGET).unwrap(),
        table,
        "{pattern}"
    );
    Verdict::Compared
}

/// A rule as lists have them: pieces between gaps, some of which are bounded.
fn rule(dice: &mut Dice<'_>) -> String {
    const PIECES: &[&str] = &[
        "a",
        "b",
        "ab",
        "ba",
        "[ab]",
        "a?",
        "b+",
        "(?:a|bb)",
        "(?:ab)*",
        ".",
        ".*",
        "(?s:.*)",
        ".{0,3}",
        ".{1,4}",
        "[^a]{0,2}",
        r"\b",
        "^",
        "$",
        "|",
    ];
    (0..1 + dice.roll(5)).map(|_| dice.pick(PIECES)).collect()
}

/// Questions and minimisation prune their subsets. Constructions of subsets and products do not.
pub fn pruning_agrees_with_the_plain_construction(dice: &mut Dice<'_>) -> Verdict {
    let is_search = dice.roll(2) == 0;
    let patterns = [rule(dice), rule(dice)];
    let [a, b] = patterns.each_ref().map(|pattern| {
        let make = if is_search { Automaton::from_search } else { Automaton::from_whole_matches };
        make(&RegexBuilder::new(pattern), BUDGET).unwrap()
    });
    let matches = |word: &str| {
        patterns
            .each_ref()
            .map(|pattern| Regex::new(pattern).unwrap())
            .map(|regex| if is_search { regex.is_match(word) } else { regex.is_full_match(word) })
    };
    let plain_length = |a: &Automaton, b: &Automaton| {
        Ok::<_, Error>(a.difference(b, BUDGET)?.shortest_word(BUDGET)?.map(|it| it.chars().count()))
    };
    let (Ok(only_a), Ok(only_b), Ok(minimal)) =
        (plain_length(&a, &b), plain_length(&b, &a), a.minimize(BUDGET))
    else {
        return Verdict::Discarded;
    };
    let length = |word: &Option<String>| word.as_ref().map(|word| word.chars().count());

    let witness = a.word_not_in(&b, BUDGET).unwrap();
    assert_eq!(length(&witness), only_a, "{patterns:?}");
    assert!(witness.is_none_or(|word| matches(&word) == [true, false]), "{patterns:?}");
    let witness = a.distinguishing_word(&b, BUDGET).unwrap();
    assert_eq!(length(&witness), only_a.into_iter().chain(only_b).min(), "{patterns:?}");
    assert!(witness.map(|word| matches(&word)).is_none_or(|[a, b]| a != b), "{patterns:?}");
    for (left, right) in [(&a, &minimal), (&minimal, &a)] {
        assert!(plain_length(left, right).ok().flatten().is_none(), "{patterns:?}");
    }
    Verdict::Compared
}
