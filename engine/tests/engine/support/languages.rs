//! Checks the toolkit against brute force: a language here is its words of up to a few symbols.

use std::collections::BTreeSet;

use nregex::automata::{Automaton, Budget, Builder, Error, Symbols};
use nregex::{Regex, RegexBuilder};

use super::brute_force::{LONGEST, Language, SYMBOLS, States, accepts, language, those, words};
use super::compare::Verdict;
use super::generate::{Dice, Encoding, text};

const BUDGET: Budget = Budget::states(20_000);
#[rustfmt::skip]
const NAMES: &[&str] = &[
    "", "", "p", "p", "q1", "a b", "-", "{}", "{p}", "p,q1", "{p,q1}", "*x", "->", "#", "(", "x|y;\"", "\\x{41}", "∅", "φ", "[p,q1]", "[p", "q1]", "(p]", "\n", "sep=", "```",
];

fn automaton(dice: &mut Dice<'_>) -> Automaton {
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

/// Two small automata, which print as their tables.
#[derive(Clone)]
pub struct Pair(pub Automaton, pub Automaton);

impl Pair {
    pub fn new(dice: &mut Dice<'_>) -> Pair {
        Pair(automaton(dice), automaton(dice))
    }
}

impl std::fmt::Debug for Pair {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}{}", self.0.to_table(BUDGET).unwrap(), self.1.to_table(BUDGET).unwrap())
    }
}

fn cuts(word: &str) -> impl Iterator<Item = (&str, &str)> {
    (0..=word.len()).filter_map(|at| word.split_at_checked(at))
}

/// Makes an automaton from two, and gives the language that it must have.
pub type Construction = fn(&Automaton, &Automaton) -> (Automaton, Language);

pub const CONSTRUCTIONS: [(&str, Construction); 17] = [
    ("single start", |a, _| (a.single_start(), language(a))),
    ("no ε", |a, _| (a.remove_epsilon(BUDGET).unwrap(), language(a))),
    ("trim", |a, _| (a.trim(), language(a))),
    ("DFA", |a, _| (deterministic(a), language(a))),
    ("minimal DFA", |a, _| (minimal(a), language(a))),
    ("pattern", |a, _| (read_back(a, &a.to_pattern(BUDGET).unwrap(), &language(a)), language(a))),
    ("union", |a, b| (a.union(b), &language(a) | &language(b))),
    ("intersection", |a, b| (a.intersection(b, BUDGET).unwrap(), &language(a) & &language(b))),
    ("difference", |a, b| (a.difference(b, BUDGET).unwrap(), &language(a) - &language(b))),
    ("complement", |a, _| (a.complement(BUDGET).unwrap(), &those(|_| true) - &language(a))),
    ("concatenation", |a, b| {
        let (in_a, in_b) = (language(a), language(b));
        (a.concat(b), those(|word| cuts(word).any(|(x, y)| in_a.contains(x) && in_b.contains(y))))
    }),
    ("reversal", |a, _| {
        let in_a = language(a);
        (a.reverse(), those(|word| in_a.contains(&*word.chars().rev().collect::<String>())))
    }),
    ("restriction", |a, _| {
        (a.over(['a'.into()]), &language(a) & &those(|word| word.chars().all(|c| c == 'a')))
    }),
    ("left half", |a, _| {
        let start = States::at_start(a);
        let is_half =
            |word: &str| start.clone().after_word(word).after_any(word.chars().count()).accept();
        (a.left_half(BUDGET).unwrap(), those(is_half))
    }),
    ("substrings", |a, _| {
        let anywhere = States::at_start(a).reachable();
        (a.substrings(), those(|word| anywhere.clone().after_word(word).reachable().accept()))
    }),
    ("supersequences", |a, _| {
        let is_spread = |part: &str, word: &str| {
            let mut rest = word.chars();
            part.chars().all(|c| rest.any(|other| other == c))
        };
        let in_a = language(a);
        (a.supersequences(), those(|word| in_a.iter().any(|part| is_spread(part, word))))
    }),
    ("star", |a, _| {
        let (in_a, mut starred) = (language(a), Language::from([""]));
        for word in words(LONGEST) {
            if cuts(word).any(|(x, y)| starred.contains(x) && in_a.contains(y)) {
                starred.insert(word);
            }
        }
        (a.star(), starred)
    }),
];

pub fn construction_agrees_with_brute_force((name, construct): (&str, Construction), pair: &Pair) {
    let (made, expected) = construct(&pair.0, &pair.1);
    assert_eq!(language(&made), expected, "{name} of\n{pair:?}");
    let table = made.to_table(BUDGET).unwrap();
    assert_eq!(Automaton::from_table(&table).unwrap().to_table(BUDGET).unwrap(), table, "{name}");
}

/// Determinises, and checks that no state has two edges for one symbol.
fn deterministic(automaton: &Automaton) -> Automaton {
    let dfa = automaton.determinize(BUDGET).unwrap();
    for state in dfa.states() {
        for symbol in SYMBOLS {
            assert!(dfa.edges(state).filter(|edge| edge.0.unwrap().contains(symbol)).count() <= 1);
        }
    }
    dfa
}

/// Minimises, and checks against Brzozowski's way: reversing and determinising twice.
fn minimal(automaton: &Automaton) -> Automaton {
    let minimal = automaton.minimize(BUDGET).unwrap();
    let twice = deterministic(&deterministic(&automaton.reverse()).reverse());
    assert_eq!(minimal.states().len(), twice.states().len());
    assert_eq!(minimal.to_table(BUDGET), twice.minimize(BUDGET).unwrap().to_table(BUDGET));
    minimal
}

/// Reads the `pattern` that `automaton` was written as. Checks too that a regex of either has the
/// `expected` language.
fn read_back(automaton: &Automaton, pattern: &str, expected: &Language) -> Automaton {
    let read = Automaton::from_pattern(pattern).unwrap();
    assert_eq!(read.distinguishing_word(automaton, BUDGET), Ok(None), "{pattern}");
    let (direct, written) = (
        Regex::from_automaton(automaton).unwrap(),
        RegexBuilder::new(pattern).leftmost_longest(true).build().unwrap(),
    );
    assert_eq!(&those(|word| direct.is_full_match(word)), expected, "{pattern}");
    assert_eq!(&those(|word| written.is_full_match(word)), expected, "{pattern}");
    let text = words(LONGEST).collect::<Vec<_>>().join("-").repeat(3)
        + &automaton.examples(5, BUDGET).unwrap().concat();
    assert!(direct.find_iter(&text).eq(written.find_iter(&text)), "{pattern}");
    read
}

pub fn answers_agree_with_brute_force(Pair(a, b): Pair) {
    let (in_a, in_b, size) = (language(&a), language(&b), a.states().len());
    let cost = |word: &str| (word.chars().count(), word.matches('\n').count());
    let check =
        |witness: Result<Option<String>, _>, right: Language, holds: fn(bool, bool) -> bool| {
            let witness: Option<String> = witness.unwrap();
            assert!(witness.iter().all(|word| holds(accepts(&a, word), accepts(&b, word))));
            assert_eq!(
                witness.as_deref().map(cost).filter(|cost| cost.0 <= LONGEST),
                right.into_iter().map(cost).min()
            );
        };
    check(a.shortest_word(BUDGET), in_a.clone(), |a, _| a);
    check(a.common_word(&b, BUDGET), &in_a & &in_b, |a, b| a && b);
    check(a.word_not_in(&b, BUDGET), &in_a - &in_b, |a, b| a && !b);
    check(a.distinguishing_word(&b, BUDGET), &in_a ^ &in_b, |a, b| a != b);

    let listed: Vec<&str> = words(LONGEST).filter(|word| in_a.contains(word)).collect();
    let examples = a.examples(listed.len() + 1, BUDGET).unwrap();
    assert!(examples.iter().take_while(|word| cost(word).0 <= LONGEST).eq(&listed));
    for length in 0..=LONGEST {
        assert_eq!(
            a.count(length, BUDGET),
            Ok(listed.iter().filter(|word| cost(word).0 == length).count() as u128)
        );
    }
    let found = a.shortest_loop(BUDGET).unwrap();
    assert_eq!(
        found.is_some(),
        (size..2 * size).any(|length| States::at_start(&a).after_any(length).accept())
    );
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
        assert_eq!(a.accepts(word), in_a.contains(word));
        let path = a.accepting_path(word, BUDGET).unwrap();
        assert_eq!(path.is_some(), in_a.contains(word));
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
        let Ok(tree) = a.computation_tree(word, BUDGET) else { continue };
        for (read, states) in a.state_sets(word).enumerate() {
            let level: BTreeSet<_> = tree
                .iter()
                .filter(|branch| branch.read == read)
                .map(|branch| branch.step.state)
                .collect();
            assert!(level.into_iter().eq(states));
        }
    }
}

/// A few short texts, with matches and near matches of `pattern`.
pub fn samples(dice: &mut Dice<'_>, pattern: &str) -> Vec<String> {
    let patterns = [pattern.to_string()];
    let sample =
        |len: usize| String::from_utf8(text(dice, &patterns, Encoding::Utf8, len)).unwrap();
    [0, 1, 1, 2, 3, 5].map(sample).into()
}

/// A pattern, with its automaton and some texts. The regex crate is the judge of whole matches.
pub struct Subject<'a> {
    pattern: &'a str,
    samples: &'a [&'a str],
    automaton: Automaton,
    oracle: regex::Regex,
}

pub type PatternCheck = fn(&Subject<'_>);

/// Together these go from a pattern to an automaton and back.
pub const PATTERN_CHECKS: [PatternCheck; 4] =
    [searches_agree, whole_matches_agree, its_pattern_reads_back, its_table_reads_back];

pub fn pattern_passes(checks: &[PatternCheck], pattern: &str, samples: &[&str]) -> Verdict {
    let Ok(oracle) = regex::Regex::new(&format!(r"\A(?:{pattern})\z")) else {
        return Verdict::Discarded;
    };
    let automaton = Automaton::from_pattern(pattern).expect(pattern);
    let subject = Subject { pattern, samples, automaton, oracle };
    checks.iter().for_each(|check| check(&subject));
    Verdict::Compared
}

fn searches_agree(&Subject { pattern, samples, .. }: &Subject<'_>) {
    let anywhere =
        Automaton::from_search(&RegexBuilder::new(pattern), Budget::default()).expect(pattern);
    let searcher = Regex::new(pattern).unwrap();
    for word in words(3).chain(samples.iter().copied()) {
        assert_eq!(anywhere.accepts(word), searcher.is_match(word), "{pattern} in {word:?}");
    }
}

fn whole_matches_agree(Subject { pattern, samples, automaton, oracle }: &Subject<'_>) {
    let examples = automaton.examples(8, BUDGET).unwrap_or_default();
    assert!(examples.iter().all(|word| oracle.is_match(word)), "{pattern} gives {examples:?}");
    let others = samples.iter().copied().chain(examples.iter().map(String::as_str));
    for word in words(2).chain(others) {
        assert_eq!(automaton.accepts(word), oracle.is_match(word), "{pattern} on {word:?}");
    }
}

fn its_pattern_reads_back(Subject { automaton, oracle, .. }: &Subject<'_>) {
    if automaton.minimize(Budget::states(300)).is_ok()
        && let Ok(written) = automaton.to_pattern(BUDGET)
        && written.len() < 2000
    {
        read_back(automaton, &written, &those(|word| oracle.is_match(word)));
    }
}

fn its_table_reads_back(Subject { pattern, automaton, .. }: &Subject<'_>) {
    let table = automaton.to_table(BUDGET).unwrap();
    let read = Automaton::from_table(&table).unwrap();
    assert_eq!(read.to_table(BUDGET).unwrap(), table, "{pattern}");
}

/// A rule as lists have them: pieces between gaps, some of which are bounded.
pub fn rule(dice: &mut Dice<'_>) -> String {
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
pub fn pruning_agrees_with_the_plain_construction(
    patterns: &[String; 2],
    is_search: bool,
) -> Verdict {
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
