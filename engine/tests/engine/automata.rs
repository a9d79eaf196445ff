//! The toolkit: known values, and brute force.

use nregex::automata::{Automaton, Budget, Builder, Error, Symbols};
use nregex::{Regex, RegexBuilder};

use crate::grammars::{OnWords, TwoAutomata, TwoRules};
use crate::properties::holds;
use crate::support::generate::Dice;
use crate::support::languages;

/// Binary words with two equal symbols in a row.
const DOUBLE: &str = "
    δ     0      1
    ->q0  q0,q3  q0,q1
    q1    ∅      q2
    *q2   q2     q2
    q3    q4     ∅
    *q4   q4     q4";
const DOUBLE_BY_TWO_STARTS: &str = "
    δ       0             1
    →zeros  {zeros, one0}  zeros
    →ones   ones          {ones, one1}
    one0    seen          {}
    one1    {}            seen
    *seen   seen          seen";
const REPEATS: &str = "
    δ    eps    0   1
    ->s  a0,b0  -   -
    a0   -      a1  -
    a1   -      -   a2
    *a2  a0     -   -
    b0   -      b1  -
    b1   -      -   b2
    b2   -      b3  -
    *b3  b0     -   -";
const THIRDS: &str = "
    δ        0     1
    ->*none  none  one
    one      two   none
    two      one   two";

fn budget() -> Budget {
    Budget::default()
}

fn pattern(pattern: &str) -> Automaton {
    Automaton::from_pattern(pattern).unwrap()
}

fn table(table: &str) -> Automaton {
    Automaton::from_table(table).unwrap()
}

#[track_caller]
fn assert_equal(a: &Automaton, b: &Automaton) {
    assert_eq!(a.distinguishing_word(b, budget()), Ok(None));
}

#[test]
fn constructions_agree_with_brute_force() {
    holds::<TwoAutomata, _>(150, |input| {
        for construction in languages::CONSTRUCTIONS {
            languages::construction_agrees_with_brute_force(construction, &input.patterns);
        }
    });
}

#[test]
fn answers_agree_with_brute_force() {
    holds::<TwoAutomata, _>(500, |input| languages::answers_agree_with_brute_force(input.patterns));
}

#[test]
fn pruning_agrees_with_the_plain_construction() {
    holds::<TwoRules, _>(400, |input| {
        let is_search = input.dice().one_in(2);
        languages::pruning_agrees_with_the_plain_construction(&input.patterns, is_search)
    });
}

#[test]
fn bounded_gaps_and_absorbing_states_need_few_subsets() {
    let budget = Budget::states(20_000);
    let nfa = |pattern: &str| Automaton::from_pattern(pattern).unwrap();
    let (wide, narrow) = (nfa(".{0,40}bot.{0,40}"), nfa(".{0,40}bot.{0,39}"));
    assert_eq!(wide.distinguishing_word(&wide, budget), Ok(None));
    let witness = wide.distinguishing_word(&narrow, budget).unwrap();
    assert_eq!(witness, Some(format!("bot{}", "a".repeat(40))));

    let shops: Vec<String> = (1..=40).map(|shop| format!(r".*\.shop{shop}\.example/.*")).collect();
    let joined = nfa(r".*\.shop([1-9]|[1-3][0-9]|40)\.example/.*");
    let table = |nfa: Automaton| nfa.minimize(budget).unwrap().to_table(budget).unwrap();
    assert_eq!(table(nfa(&shops.join("|"))), table(joined));
}

#[test]
fn a_loop_is_not_left_unrolled() {
    let (budget, nfa) = (Budget::default(), |pattern| Automaton::from_pattern(pattern).unwrap());
    let both = nfa("([0-9]{3})+").intersection(&nfa("([0-9]{4})+"), budget).unwrap();
    assert_eq!(both.to_pattern(budget).unwrap(), "([0-9]{12})+");
    assert_eq!(nfa("xab(cab)*cy").to_pattern(budget).unwrap(), "x(abc)+y");
}

#[test]
fn look_around_has_no_automaton() {
    for pattern in ["a(?=bc)", "(?<!ab)c", "(?>abc|a)d", r"a\Gb"] {
        let mut regex = nregex::RegexBuilder::new(pattern);
        let made = Automaton::from_search(regex.dialect(nregex::Dialect::Pcre), Budget::default());
        assert_eq!(made.err(), Some(nregex::automata::Error::LookAround), "{pattern}");
    }
}

#[test]
fn patterns_survive_the_round_trip() {
    holds::<OnWords, _>(300, |input| {
        languages::pattern_passes(&languages::PATTERN_CHECKS, &input.patterns, &input.strings())
    });
}

#[test]
fn a_doubled_symbol() {
    let double = table(DOUBLE);
    let sets: Vec<String> =
        double.state_sets("01001").map(|states| double.show_set(states)).collect();
    assert_eq!(sets, ["{q0}", "{q0,q3}", "{q0,q1}", "{q0,q3}", "{q0,q3,q4}", "{q0,q1,q4}"]);
    assert!(double.accepts("01001"));
    let dfa = double.determinize(budget()).unwrap();
    assert_eq!(dfa.states().len(), 9);
    assert!(dfa.states().any(|state| dfa.name(state) == "{q0,q1,q4}"));
    assert_eq!(double.minimize(budget()).unwrap().states().len(), 4);
    assert_eq!(double.count(10, budget()), Ok(1022));
    assert_equal(&double, &table(DOUBLE_BY_TWO_STARTS));
}

#[test]
fn empty_moves() {
    let repeats = table(REPEATS);
    assert_equal(&repeats, &pattern("(01)+|(010)+"));
    assert!(!repeats.accepts("010100"));
    assert_eq!(repeats.show_set(repeats.epsilon_closure(repeats.states().take(1))), "{s,a0,b0}");
}

#[test]
fn multiples_of_three() {
    assert_equal(&table(THIRDS), &pattern("(0|1(01*0)*1)*"));
    assert_equal(&table(THIRDS), &pattern("0*|0*1(01*0|10*1)*10*"));
    assert_eq!(table(THIRDS).to_pattern(budget()).unwrap(), "(0|1(01*0)*1)*");
}

#[test]
fn patterns_come_back_readable() {
    for same in [
        r"\w+@\w+\.com",
        "[a-z]{2,8}",
        r"a\.b\*",
        "(ab)+c?",
        r"\d{4}-\d\d",
        ".*",
        r"[\w--a]x",
        r"\x00[\-\]]",
    ] {
        assert_eq!(pattern(same).to_pattern(budget()).unwrap(), same);
    }
    assert_eq!(pattern("a^b").to_pattern(budget()).unwrap(), r"[^\s\S]");
    assert_eq!(pattern("").to_pattern(budget()).unwrap(), "()");
}

#[test]
fn the_subset_construction_blows_up() {
    let kth_last = |k: usize| {
        pattern(&format!("[01]*1[01]{{{}}}", k - 1))
            .minimize(budget())
            .map(|dfa| dfa.states().len())
    };
    for k in [1, 2, 5, 16] {
        assert_eq!(kth_last(k), Ok(1 << k));
    }
    assert_eq!(kth_last(40), Err(Error::Budget(250_000)));
    assert!(Error::Budget(9).to_string().contains("Budget::states"));
}

#[test]
fn closure_properties() {
    assert_equal(&pattern("(01)*").substrings(), &pattern("1?(01)*0?"));
    assert_equal(&pattern("(01)*").left_half(budget()).unwrap(), &pattern("(01)*0?"));
    assert_equal(&pattern("ab").supersequences(), &pattern("(?s).*a.*b.*"));
    assert_equal(&pattern("a*").complement(budget()).unwrap(), &pattern("(?s)a*[^a].*"));
    assert_equal(&table(DOUBLE).complement(budget()).unwrap(), &pattern("1?(01)*0?"));
}

#[test]
fn unicode_and_assertions() {
    assert_eq!(
        pattern(r"\d+").distinguishing_word(&pattern("[0-9]+"), budget()),
        Ok(Some("٠".into()))
    );
    assert_equal(&pattern(r"\bfoo\b"), &pattern("foo"));
    assert_equal(&pattern(r"(?s).\b."), &pattern(r"\w\W|\W\w"));
    assert_equal(&pattern(r"(?ms)a$.^b"), &pattern(r"a\nb"));
    assert_equal(&pattern("(?s)."), &pattern(r"[\x00-\x{D7FF}]|[\x{E000}-\x{10FFFF}]"));
    assert_eq!(pattern("(?s).").count(1, budget()), Ok(0x11_0000 - 0x800));
}

#[test]
fn questions_stop_at_their_witness() {
    let (a, b, small) = (pattern(".*x.{24}"), pattern(".*y.{23}"), Budget::states(5000));
    assert_eq!(a.common_word(&b, small), Ok(Some(format!("xy{}", "a".repeat(23)))));
    assert_eq!(a.word_not_in(&b, small), Ok(Some(format!("x{}", "a".repeat(24)))));
    assert_eq!(pattern("a\0|bc").shortest_word(small), Ok(Some("bc".into())));
}

#[test]
fn counts_are_exact_or_refused() {
    assert_eq!(pattern("[01]*").count(127, budget()), Ok(1 << 127));
    assert_eq!(pattern("[01]*").count(128, budget()), Err(Error::Overflow));
    assert_eq!(pattern(".{500}|a*").count(400, budget()), Ok(1));
    assert_eq!(pattern("a*").count(usize::MAX, budget()), Ok(1));
    assert!(matches!(
        pattern("a*b*").count(usize::MAX, Budget::states(10)),
        Err(Error::Budget(10))
    ));
}

#[test]
fn the_shortest_loop() {
    let found = pattern("a(bcdef)*|xy(z)*w").shortest_loop(budget()).unwrap().unwrap();
    assert_eq!([found.before, found.repeated, found.after].concat(), "xyzw");
    assert_eq!(pattern("(|)*a{3}").shortest_loop(budget()), Ok(None));
}

#[test]
fn an_automaton_with_no_short_pattern_is_searched_for() {
    let (mut builder, modulus) = (Builder::new(), 97);
    let states: Vec<_> = (0..=modulus).map(|_| builder.state("")).collect();
    for (value, digit) in (0..modulus).flat_map(|value| (0..10).map(move |digit| (value, digit))) {
        builder.edge(
            states[value],
            char::from(b'0' + digit as u8),
            states[(value * 10 + digit) % modulus],
        );
    }
    builder.start(states[modulus]).edge(states[modulus], '№', states[0]).accept(states[1]);
    let checked = builder.build();
    assert!(checked.to_pattern(budget()).is_err());
    let text: String = (0..3000).map(|number| format!("see №{number} and {number}, ")).collect();
    let is_right = |digits: &&str| digits.parse::<usize>().unwrap() % modulus == 1;
    let numbers: Vec<String> = (0..3000).map(|number| number.to_string()).collect();
    let expected = numbers
        .iter()
        .filter_map(|number| (1..=number.len()).rev().map(|len| &number[..len]).find(is_right));
    assert!(
        Regex::from_automaton(&checked)
            .unwrap()
            .find_iter(&text)
            .map(|found| &found.as_str()[3..])
            .eq(expected)
    );
}

#[test]
fn an_automaton_of_many_classes_is_searched_for() {
    let words: Vec<String> = ('一'..).step_by(3).take(400).map(|c| format!("{c}+[é{c}]")).collect();
    let (direct, written) = (
        Regex::from_automaton(&pattern(&words.join("|"))).unwrap(),
        RegexBuilder::new_many(&words).build().unwrap(),
    );
    let text: String = ('一'..).take(1300).flat_map(|c| [c, c, 'é']).collect();
    assert!(direct.explain().contains("alphabet: bytes"));
    assert!(
        direct
            .find_iter(&text)
            .map(|found| found.range())
            .eq(written.find_iter(&text).map(|found| found.range()))
    );
}

#[test]
fn symbols_read_back() {
    for class in [
        "a",
        ".",
        "[ε]",
        r"\x20",
        r"\n",
        r"[^\n]",
        r"[\s\S]",
        r"\w",
        r"[\w--\d]",
        r"[\pL_]",
        r"\p{Greek}",
        r"[\^\-&]",
        "\\",
        "\u{301}",
    ] {
        let symbols: Symbols = class.parse().unwrap();
        assert_eq!(symbols.to_string().parse(), Ok(symbols));
    }
    assert!(["", "ab", "[a", r"\b", "[a]+"].iter().all(|text| text.parse::<Symbols>().is_err()));
}

#[test]
fn assertions_about_one_character_agree_with_the_engine() {
    let mut words = vec![String::new()];
    for shorter in 0..85 {
        words.extend(["a", "é", " ", "\n"].map(|symbol| words[shorter].clone() + symbol));
    }
    let mut compared = 0;
    for seed in 0..600 {
        let dice = &mut Dice::new(&[], seed);
        let dialect = dice.pick(&[nregex::Dialect::Pcre, nregex::Dialect::Oniguruma]);
        let parts = [
            "a", ".", r"\s?", r"\w*", "a++", "|", "^", "$", "$", r"\Z", r"\b", r"\B", "(?=a|é)",
            r"(?!\n)", "(?<= )", "(?<!a)", r"\R",
        ];
        let pattern: String = (0..=dice.roll(4)).map(|_| dice.pick(&parts)).collect();
        let mut builder = nregex::RegexBuilder::new(&pattern);
        let regex = builder.dialect(dialect).build().unwrap();
        let anywhere = Automaton::from_search(&builder, Budget::default()).unwrap();
        let whole = Automaton::from_whole_matches(&builder, Budget::default()).unwrap();
        for word in &words {
            let expected = [regex.is_match(word), regex.is_full_match(word)];
            assert_eq!(
                [anywhere.accepts(word), whole.accepts(word)],
                expected,
                "{pattern} on {word:?}"
            );
            compared += usize::from(expected[0]);
        }
    }
    assert!(compared > 10_000);
}
