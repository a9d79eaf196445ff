//! The dialects `Pcre` and `Oniguruma`: look-around and its kin, spellings, and refusals.

use nregex::Dialect::{self, Oniguruma, Pcre};
use nregex::{Deadline, Path, Regex, RegexBuilder, When, bytes};

use crate::grammars::{LookAround, PCRE};
use crate::paths::taking;
use crate::properties::holds_where_it_applies;
use crate::shrinking::{Generated, Grammar};
use crate::support::backtrack::{Backtracker, Tree, slots};
use crate::support::compare::{
    SIMULATION, Setting, Verdict, builder, each_agrees_with_simulation, settings,
};
use crate::support::generate::{Case, Dice};
use crate::support::generate_dialects::{groups, text};
use crate::support::stack::on_a_small_stack;
use crate::support::streams::{cut, in_chunks, in_one_slice};

pub fn compile(dialect: Dialect, pattern: &str) -> Result<Regex, nregex::Error> {
    RegexBuilder::new(pattern).dialect(dialect).build()
}

#[test]
fn each_pattern_of_a_set_has_its_own_matches() {
    holds_where_it_applies::<LookAround<PCRE, 3>>(600, 67, |input| {
        let case = Case { setting: Some(input.dice().roll(100)), ..input.case() };
        each_agrees_with_simulation(&case, Pcre)
    });
}

/// A pattern that minds none of PCRE2's limits on look-behind.
fn tree(dice: &mut Dice<'_>, depth: u32) -> Tree {
    // A roll of 0 ends the tree, so that it can shrink.
    if depth == 0 || dice.roll(64) == 0 {
        return Tree::Atom(dice.pick(&["a", "a", "b", "é", "-", ".", ".", "^", r"\b"]));
    }
    let child = tree(dice, depth - 1);
    match dice.roll(10) {
        0..3 => Tree::Then(child.into(), tree(dice, depth - 1).into()),
        3 => Tree::Or(child.into(), tree(dice, depth - 1).into()),
        4..7 if !child.can_be_empty() => {
            Tree::Repeat(child.into(), dice.pick(&["*", "+", "?", "*?", "??"]))
        }
        7 if dice.one_in(2) => Tree::Group(child.into()),
        7.. => Tree::Apart(dice.pick(&["<=", "<!", "<=", "<!", "=", "!", ">"]), child.into()),
        _ => child,
    }
}

#[derive(Clone)]
struct AnyLookBehind;

impl Grammar for AnyLookBehind {
    type Patterns = Tree;

    fn patterns(dice: &mut Dice<'_>) -> Tree {
        tree(dice, 5)
    }

    fn texts(dice: &mut Dice<'_>, _: &Tree) -> Vec<Vec<u8>> {
        let text = |longest_run: usize| {
            let run = |_| dice.pick(&["a", "a", "b", "é", "-"]).repeat(1 + dice.roll(longest_run));
            (0..6).map(run).collect::<String>().into_bytes()
        };
        [1, 2, 9].map(text).into()
    }
}

#[test]
fn look_behind_of_any_length_agrees_with_the_backtracker() {
    holds_where_it_applies(1500, 80, |input: Generated<AnyLookBehind>| {
        let (oracle, dice) = (Backtracker::new(&input.patterns), &mut input.dice());
        let (cache, tuning) = dice.pick(&settings());
        let mut builder = RegexBuilder::new(&oracle.pattern);
        let regex = match builder.dialect(Pcre).dfa_size_limit(cache).tuning(tuning).build() {
            Ok(regex) => regex,
            Err(error) if error.to_string().contains("groups in a") => return Verdict::Discarded,
            Err(error) => panic!("{error}"),
        };
        let mut builder = bytes::RegexBuilder::new(&oracle.pattern);
        let streamed = builder.dialect(Pcre).dfa_size_limit(cache).tuning(tuning).build().unwrap();
        for text in input.strings() {
            let found: Vec<_> = regex.captures_iter(text).map(slots).collect();
            assert_eq!(found, oracle.all(text, false), "{regex} on {text:?} with {tuning:?}");
            let chunks = cut(dice, text.as_bytes());
            let expected = in_one_slice(&streamed, text.as_bytes());
            assert_eq!(in_chunks(&streamed, &chunks, 0), expected, "{regex} on {chunks:?}");
        }
        Verdict::Compared
    });
}

/// Look-around, on texts with invalid UTF-8 and carriage returns.
#[derive(Clone)]
struct OnScraps;

impl Grammar for OnScraps {
    type Patterns = Vec<String>;

    fn patterns(dice: &mut Dice<'_>) -> Vec<String> {
        LookAround::<PCRE, 2>::patterns(dice)
    }

    fn texts(dice: &mut Dice<'_>, _: &Vec<String>) -> Vec<Vec<u8>> {
        let scraps: [&[u8]; 5] = [b"\xFF", b"\xA9", b"\xC3", b"\r\n", b"\r"];
        let mut piece = || [text(dice).as_bytes(), dice.pick(&scraps)].concat();
        (0..3).map(|_| (0..4).flat_map(|_| piece()).collect()).collect()
    }
}

/// What no library can be asked: invalid UTF-8, many patterns, the longest match, and lines with CRLF.
#[test]
fn every_path_agrees_with_the_simulation_beyond_the_libraries() {
    holds_where_it_applies(700, 57, |input: Generated<OnScraps>| {
        let dice = &mut input.dice();
        let (is_longest, is_unicode) = (dice.one_in(3), !dice.one_in(5));
        let mut rules = bytes::LineRules::default();
        rules.crlf = dice.one_in(2);
        let build = |setting: Setting| {
            let mut builder = builder(&input.patterns, setting);
            builder.dialect(Pcre).leftmost_longest(is_longest).unicode(is_unicode);
            Some((builder.build().ok()?, builder.build_lines(rules).unwrap()))
        };
        let setting = dice.pick(&settings());
        let Some(((plain, plain_lines), (regex, lines))) = build(SIMULATION).zip(build(setting))
        else {
            return Verdict::Discarded;
        };
        let case = format!("{setting:?}, {rules:?}, longest {is_longest}, Unicode {is_unicode}");
        for text in &input.texts {
            let expected = in_one_slice(&plain, text);
            assert_eq!(in_one_slice(&regex, text), expected, "{case}");
            assert_eq!(in_chunks(&regex, &cut(dice, text), 0), expected, "{case}");
            assert_eq!([(); 2].map(|()| regex.is_match(text)), [!expected.is_empty(); 2], "{case}");
            let each = text.split_inclusive(|&byte| byte == b'\n');
            let expected =
                each.filter(|line| plain_lines.regex().is_match(plain_lines.content(line)));
            assert!(lines.matching_lines(text).map(|line| &text[line]).eq(expected), "{case}");
        }
        Verdict::Compared
    });
}

/// The last branch keeps so many threads alive that the capture pass simulates, though its cache has
/// room. What it learns of a look-around there must not be kept for the next symbol.
#[test]
fn look_around_chooses_the_groups_in_states_too_large_to_cache() {
    let pattern = [r"(?:(?=.b)(a)|([ab]))*;|(?:.?){17000}!".to_string()];
    for setting in settings() {
        let regex = builder(&pattern, setting).dialect(Pcre).build().unwrap();
        let wanted: &[Path] =
            if setting.1.backtracker == When::Never { &[Path::CapturePass] } else { &[] };
        let found = taking(wanted, || regex.captures(b"abaaabaa;").unwrap());
        let spans: Vec<_> = found.iter().map(|group| group.unwrap().range()).collect();
        assert_eq!(spans, [0..9, 4..5, 7..8], "{setting:?}");
    }
}

#[test]
fn a_refusal_names_the_construct_and_points_at_it() {
    for (dialect, pattern, marks, cause) in [
        (Pcre, r"\h(a)\1", "     ^^", "back-references"),
        (Pcre, r"(?<é>a)\k<é>", "       ^^", "back-references"),
        (Oniguruma, r"(a)\g<1>", "   ^^", "recursive calls"),
        (Pcre, r"a(?R)", " ^^^", "recursive calls"),
        (Pcre, r"(a)(?-1)", "   ^^^^", "recursive calls"),
        (Pcre, r"(?(1)a|b)", "^^^", "conditionals"),
        (Pcre, r"\w(?>(?:a?)*)b", "  ^^^^^^^^^^^", "loops in an atomic group"),
        (Pcre, r"(?<=(a+))b", "^^^^^^^^^", "groups in a look-behind of varying length"),
        (Pcre, r"(?:(?=(a)?).)+", "   ^^^^^^^^", "optional groups in a repeated look-around"),
        (Pcre, r"(?=a\K)", "^^^^^^^", r"look-arounds with `\K`"),
        (Pcre, r"\R\p{Nonsense}", "  ^^^^^^^^^^^^", "Unicode property not found"),
        (Pcre, r"\b(?<=a", "  ^^^^", "unclosed group"),
        (Oniguruma, r"\h[a", "  ^", "unclosed class"),
    ] {
        let report = compile(dialect, pattern).unwrap_err().to_string();
        let expected = format!("regex parse error:\n    {pattern}\n    {marks}\nerror: {cause}");
        assert!(report.starts_with(&expected), "{report}");
    }
    let longest = RegexBuilder::new("a++").dialect(Pcre).leftmost_longest(true).build();
    assert!(longest.unwrap_err().to_string().contains("leftmost_longest"));
}

#[test]
fn a_refusal_has_a_kind() {
    use nregex::Refusal::*;
    for (dialect, pattern, kind) in [
        (Pcre, "a(?R)?", NeedsBacktracking),
        (Pcre, "(?<=(a+))b", NeedsBacktracking),
        (Pcre, "[[:>:]]", Unsupported),
        (Pcre, r"\p{bc=AL}", Unsupported),
        (Pcre, r"\N{DIGIT ONE}", Unsupported),
        (Pcre, "[[.hyphen.]]", Unsupported),
        (Pcre, "[a[=e=]]", Unsupported),
        (Pcre, "[:digit:]+", Invalid),
        (Pcre, "(?J)a", NeedsBacktracking),
        (Pcre, "(?r)a", Unsupported),
        (Pcre, "(?-u:a)", Invalid),
        (Pcre, "(?:a{9999}){9999}", TooBig),
        (Oniguruma, r"\x80", Unsupported),
        (Dialect::Rust, r"(a)\1", Invalid),
    ] {
        assert_eq!(RegexBuilder::new(pattern).dialect(dialect).refusal(), Some(kind), "{pattern}");
    }
    let in_bytes = bytes::RegexBuilder::new("[é]").dialect(Pcre).unicode(false).build();
    assert!(in_bytes.unwrap_err().to_string().contains("beyond ASCII in a class without Unicode"));
}

#[test]
fn the_anchor_stays_at_the_end_of_an_empty_match() {
    for (pattern, text, expected) in [
        (r"(?<=\G..)", "abcdefg", &[(2, 2), (4, 4), (6, 6)][..]),
        (r"\G\s*", "a b", &[(0, 0)]),
        (r"\G(?:^|,)([^,]*)", ",a,,b", &[(0, 0), (0, 2), (2, 3), (3, 5)]),
        (r"^\G(|é)", "éa", &[(0, 0), (0, 2)]),
    ] {
        for setting in settings() {
            let regex = builder(&[pattern.into()], setting).dialect(Pcre).build().unwrap();
            let wholes = regex.captures_iter(text.as_bytes()).map(|groups| groups.get_match());
            assert!(
                wholes.map(|it| (it.start(), it.end())).eq(expected.iter().copied()),
                "{pattern}"
            );
            let chunks: Vec<&[u8]> = text.as_bytes().chunks(1).collect();
            assert_eq!(
                in_chunks(&regex, &chunks, 0),
                in_one_slice(&regex, text.as_bytes()),
                "{pattern}"
            );
        }
    }
    let fields = compile(Pcre, r"\G(?:^|,)([^,]*)").unwrap();
    let fields: Vec<_> =
        fields.captures_iter(",a,,b").map(|groups| groups.extract::<1>().1[0]).collect();
    assert_eq!(fields, ["", "a", "", "b"]);
}

#[test]
fn an_anchor_in_an_atomic_group_is_no_choice_in_a_search_by_lines() {
    let search =
        bytes::RegexBuilder::new(r"(?>\G(?<=\G)a+b)").dialect(Pcre).build_lines(Default::default());
    assert_eq!(search.unwrap().matching_lines(b"bab\naab\nb").next(), Some(4..8));
}

#[test]
fn the_default_dialect_keeps_its_errors_and_meanings() {
    let report = Regex::new("a(?=b)").unwrap_err().to_string();
    let theirs = regex::Regex::new(&String::from("a(?=b)")).unwrap_err();
    assert_eq!(report, format!("{theirs}\nhelp: `RegexBuilder::look_around` allows it"));
    assert_eq!(Regex::new(r"\d{1,3}+").unwrap().find("12345").unwrap().len(), 5);
    assert_eq!(compile(Pcre, r"\d{1,3}+").unwrap().find("12345").unwrap().len(), 3);
}

#[test]
fn look_around_works_where_the_pattern_is_spelled_out_in_bytes() {
    let many: String = ('一'..).take(300).map(|c| format!("|{c}x")).collect();
    let regex = compile(Pcre, &format!(r"(?<![éa])\d++(?!ж)|(?<=ж)(?=(é)){many}")).unwrap();
    assert!(regex.explain().contains("alphabet: bytes"));
    let found: Vec<_> = regex.captures_iter("é1 22ж 33 жé").map(groups).collect();
    assert_eq!(found, [[Some(9..11), None], [Some(14..14), Some(14..16)]]);
}

#[test]
fn monstrous_patterns_fail_or_work_on_a_small_stack() {
    let nested = |head: &str, core: &str, tail: &str, depth: usize| {
        head.repeat(depth) + core + &tail.repeat(depth)
    };
    let too_big = Err("size limit");
    let cases = [
        ("(?=((?:(?:a{1000}){1000}){1000})?)".to_string(), too_big),
        ("(?>(?:a|bc){4000000000})".to_string(), too_big),
        (format!("(?>{})", "a*b".repeat(20_000)), too_big),
        ("(?>(?:ab){0,1001})".to_string(), Err("over 1,000 optional rounds")),
        (nested("(?=a", "b", ")", 17), Err("over 16 deep")),
        (nested("(?:", "a", ")", 300), Err("nested parentheses")),
        ("(?<=(x)(?>(?:ab){0,1000}))".to_string(), Err("varying length")),
        ("(?>(?:ab){0,1000})c".to_string(), Ok(false)),
        (nested("(?=a", "a", ")", 16), Ok(true)),
        (nested("(?=.{0,9}", r"\Gb", ")", 15), Ok(false)),
        (format!("(?>{})", nested("(b|", "a", ")", 12)), Ok(true)),
        (nested("(?:b|", "(?=aa)", ")", 100), Ok(true)),
    ];
    let check = move || {
        for (pattern, expected) in cases {
            let outcome =
                compile(Pcre, &pattern).map(|regex| regex.captures(&"a".repeat(200)).is_some());
            match (outcome, expected) {
                (Err(error), Err(cause)) => assert!(error.to_string().contains(cause), "{error}"),
                (outcome, expected) => assert_eq!(outcome.ok(), expected.ok(), "{pattern:.80}"),
            }
        }
    };
    on_a_small_stack(check);
}

/// With no cache, every step of every automaton is counted.
fn uncached(pattern: &str) -> bytes::Regex {
    let mut builder = bytes::RegexBuilder::new(pattern);
    builder
        .tuning(crate::support::compare::automata_only())
        .dialect(Pcre)
        .dfa_size_limit(0)
        .build()
        .unwrap()
}

#[test]
fn work_is_linear_however_far_each_ask_reads() {
    type Way = fn(&bytes::Regex, &[u8]) -> usize;
    let ways: [Way; 4] = [
        |regex, text| regex.find_iter(text).count(),
        |regex, text| regex.captures_iter(text).count(),
        // Another search in between must not make an iteration start over.
        |regex, text| regex.find_iter(text).inspect(|_| _ = regex.find(b"ab")).count(),
        |regex, text| in_chunks(regex, &text.chunks(1).collect::<Vec<_>>(), usize::MAX).len(),
    ];
    for (pattern, unit, matches_per_unit) in [
        ("(?=.*z)a", "a", 0),
        ("(?!.*z)(a)", "a", 1),
        ("(?<=a.*)b", "b", 0),
        ("(?<!a.*)b", "b", 1),
        (r#" (?=(?:[^"]*"[^"]*")*[^"]*$)"#, r#" "a""#, 1),
        ("(?>a+)b", "a", 0),
        ("(?>a+b|a)", "a", 1),
        ("(?=(?:a(?!a*y))*z)a", "a", 0),
        (r"\G[a-z]+!|[a-z]", "a", 1),
        (r"\s++$x|\s*[\r\n]|\s(?!\S)|\s", " ", 1),
    ] {
        for (index, way) in ways.into_iter().enumerate() {
            let steps = |units: usize| {
                let regex = uncached(pattern);
                assert_eq!(
                    way(&regex, unit.repeat(units).as_bytes()),
                    matches_per_unit * units,
                    "{pattern}"
                );
                regex.stats().steps()
            };
            let (short, long) = (steps(400), steps(4000));
            assert!(
                long <= 15 * short + 4000,
                "{pattern}, way {index}: {short} steps, then {long}"
            );
        }
    }
}

#[test]
fn a_short_look_around_is_memoised_once_its_dfa_has_overflowed() {
    let dice = &mut Dice::new(&[], 1);
    let text: Vec<u8> = (0..20_000).map(|_| dice.pick(b"ab")).collect();
    for pattern in ["(?![ab]{0,30}a[ab]{30}!)[ab]", "(?<!![ab]{30}a[ab]{0,30})[ab]"] {
        let regex = uncached(pattern);
        assert_eq!(regex.find_iter(&text).count(), text.len());
        // A run from each position would take some 60 steps a byte.
        assert!(regex.stats().steps() < 12 * text.len() as u64, "{pattern}: {:?}", regex.stats());
    }
}

#[test]
fn a_find_near_the_start_reads_little_of_a_huge_text() {
    let text = "a".repeat(200) + "zb" + &"a".repeat(1_000_000);
    for pattern in ["(?s)(?=.*?z)aaz", "(?<=a.*)b", "(?>a+)z"] {
        let regex = uncached(pattern);
        assert!(regex.find(text.as_bytes()).is_some());
        assert!(regex.stats().simulated_bytes < 10_000, "{pattern}: {:?}", regex.stats());
    }
}

#[test]
fn look_around_at_either_end_spares_the_automaton_most_of_the_text() {
    let text = ("some words ".repeat(5000) + "user=ada 12ms ").repeat(3);
    for (pattern, expected) in
        [(r"(?<=user=)\w*", "ada"), (r"\w+(?=ms\b)", "12"), (r"(?<=r=.{0,9}) \w", " 1")]
    {
        let regex = uncached(pattern);
        let found = regex
            .find_iter(text.as_bytes())
            .filter(|found| found.as_bytes() == expected.as_bytes());
        assert_eq!(found.count(), 3, "{pattern}");
        assert!(regex.stats().simulated_bytes < 5000, "{pattern}: {:?}", regex.stats());
    }
}

#[test]
fn a_stream_keeps_only_what_look_around_can_reach() {
    let regex = bytes::RegexBuilder::new(r"(?<=user=)\w+(?=.*ok)").dialect(Pcre).build().unwrap();
    let (mut stream, mut count) = (regex.stream(), 0);
    stream.set_limit(100);
    for round in 1..=1000 {
        stream.push(b"user=ada is", |_| count += 1).unwrap();
        stream.push(b" ok\n", |_| count += 1).unwrap();
        assert_eq!(count, round);
    }
}

#[test]
fn a_stream_waits_no_longer_than_bounded_look_around_reads() {
    // A dot may be four bytes long.
    for (pattern, unit, lag) in [
        ("(?<=ab)a(?=ba)", "ab", 2),
        (r"(?s)(?<=..)a(?!.b)", "ab", 3),
        ("(?<=(éa))é(?=(aé))", "éa", 2),
    ] {
        let regex = bytes::RegexBuilder::new(pattern).dialect(Pcre).build().unwrap();
        let (mut stream, mut count) = (regex.stream(), 0);
        stream.set_limit(16);
        for round in 1..=2000 {
            stream.push(unit.as_bytes(), |_| count += 1).unwrap();
            assert_eq!(count, round.max(lag) - lag, "{pattern}");
        }
    }
}

#[test]
fn text_that_is_kept_for_look_behind_counts_against_the_limit() {
    let regex = bytes::RegexBuilder::new("(?<=a.*)b").dialect(Pcre).build().unwrap();
    let mut stream = regex.stream();
    stream.set_limit(100);
    (0..100).for_each(|_| stream.push(b"some line\n", |_| {}).unwrap());
    assert!(stream.push(&[b'x'; 200], |_| {}).is_err());
}

#[test]
fn a_stream_gives_groups_that_lie_outside_their_match() {
    let regex = bytes::RegexBuilder::new(r"(?=..(c))(?<=(x))a\Kb").dialect(Pcre).build().unwrap();
    let found = regex.stream().find_in(&b"-------xabc"[..]).next().unwrap().unwrap();
    assert_eq!(found.group_ranges(), [Some(9..10), Some(10..11), Some(7..8)]);
    let regex = bytes::RegexBuilder::new(r"(?=.(b))a\Kb").dialect(Pcre).build().unwrap();
    let mut replaced = Vec::new();
    regex.stream().replace_all(&b"-ab"[..], &mut replaced, b"<$1>").unwrap();
    assert_eq!(replaced, b"-a<b>");
}

#[test]
fn a_probe_stops_at_a_deadline() {
    let regex = uncached(r"(?s)b(?=(?:a|aa|aaa){1,300}.*z)");
    let text = [&b"b"[..], &b"a".repeat(20_000_000)].concat();
    assert!(regex.try_find(&text, &Deadline::after(std::time::Duration::from_millis(5))).is_err());
    assert!(regex.stats().simulated_bytes < 10_000_000);
}

#[test]
fn probes_that_read_the_same_text_again_stop_at_a_deadline() {
    let regex = uncached(r"(?<=\da[ab]{300}[ab]*)a");
    let dice = &mut Dice::new(&[], 1);
    let text: Vec<u8> = (0..2 << 20).map(|_| dice.pick(b"ab")).collect();
    assert!(regex.try_find(&text, &Deadline::after(std::time::Duration::from_millis(5))).is_err());
    assert!(regex.stats().simulated_bytes < 1_000_000, "{:?}", regex.stats());
}
