//! Runs a case down every path of the engine and checks that all give the right answer.

use std::ops::Range;

use nregex::bytes::{Captures, LineRules, Regex, RegexBuilder, RegexSetBuilder};
use nregex::{Dialect, Tuning, When};

use super::generate::Case;

/// A way to run the engine: the size of its cache, and the paths that are forced.
pub type Setting = (usize, Tuning);

const PLAIN: Tuning = Tuning {
    backtracker: When::Never,
    fuel: None,
    list: When::Never,
    prefilter: When::Never,
    sample: When::Never,
    dense_dfa: When::Never,
    lanes: When::Never,
    carry: When::Never,
    short_history: false,
    warm: false,
    seams: false,
    vector_bytes: None,
};

/// State-set simulation and nothing else.
pub const SIMULATION: Setting = (0, PLAIN);

/// All that a regex does by itself once it has been promoted.
pub fn automata_only() -> Tuning {
    Tuning { backtracker: When::Never, ..Tuning::default() }
}

pub fn settings() -> [Setting; 23] {
    let (large, always) = (1 << 20, When::Always);
    [
        SIMULATION,
        (large, PLAIN),
        (large, Tuning::default()),
        (600, automata_only()),
        (large, Tuning { prefilter: always, carry: always, ..PLAIN }),
        (900, Tuning { prefilter: always, dense_dfa: always, vector_bytes: Some(1), ..PLAIN }),
        (large, Tuning { lanes: always, short_history: true, ..PLAIN }),
        (1500, Tuning { lanes: always, vector_bytes: Some(1), ..PLAIN }),
        (large, Tuning { lanes: always, dense_dfa: always, warm: true, ..PLAIN }),
        (700, Tuning { warm: true, carry: always, short_history: true, ..PLAIN }),
        (large, Tuning { prefilter: always, lanes: always, vector_bytes: Some(16), ..PLAIN }),
        (large, Tuning { prefilter: always, lanes: always, vector_bytes: Some(32), ..PLAIN }),
        // The backtracker gets turns once the cache is full.
        (0, Tuning { carry: always, backtracker: When::Auto, fuel: Some(9), seams: true, ..PLAIN }),
        (large, Tuning { prefilter: always, carry: always, seams: true, ..PLAIN }),
        (large, Tuning { prefilter: always, sample: always, dense_dfa: always, ..PLAIN }),
        (800, Tuning { lanes: always, seams: true, ..PLAIN }),
        (large, automata_only()),
        // Many patterns one by one, and plain words by aho-corasick.
        (large, Tuning { list: always, ..Tuning::default() }),
        (large, Tuning { list: always, prefilter: always, seams: true, ..PLAIN }),
        // The backtracker with full, little and no fuel, on each back end.
        (0, Tuning { backtracker: always, fuel: Some(u16::MAX), vector_bytes: Some(16), ..PLAIN }),
        (large, Tuning { backtracker: always, vector_bytes: Some(1), seams: true, ..PLAIN }),
        (large, Tuning { backtracker: always, fuel: Some(6), ..PLAIN }),
        (900, Tuning { backtracker: always, fuel: Some(0), prefilter: always, ..PLAIN }),
    ]
}

pub fn settings_for(case: &Case) -> Vec<Setting> {
    let all = settings();
    case.setting.map_or(all.into(), |choice| vec![all[choice % all.len()]])
}

pub fn builder(patterns: &[String], (cache, tuning): Setting) -> RegexBuilder {
    let mut builder = RegexBuilder::new_many(patterns);
    builder.dfa_size_limit(cache).tuning(tuning);
    builder
}

/// What became of a generated case.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub enum Verdict {
    Compared,
    /// The regex crate refuses one of its patterns, or it is past a budget.
    Discarded,
}

/// Discards a case that we refuse, provided that the regex crate refuses it too.
pub fn refused(case: &Case, error: &nregex::Error) -> Verdict {
    let is_valid = |pattern: &String| regex::bytes::Regex::new(pattern).is_ok();
    assert!(!case.patterns.iter().all(is_valid), "{:?} was refused: {error}", case.patterns);
    Verdict::Discarded
}

type Groups = Vec<Option<Range<usize>>>;

/// Everything that the API which both crates share says about a text.
macro_rules! answers {
    ($regex:expr, $text:expr) => {{
        let (regex, text) = (&$regex, $text);
        let all: Vec<Groups> = regex
            .captures_iter(text)
            .map(|groups| groups.iter().map(|g| g.map(|g| g.range())).collect())
            .collect();
        let spans: Vec<_> = regex.find_iter(text).map(|found| found.range()).collect();
        let mut locations = regex.capture_locations();
        let from_offsets = [0, text.len().min(1), text.len() / 2, text.len()].map(|at| {
            let found = regex.captures_read_at(&mut locations, text, at).map(|found| found.range());
            let groups: Vec<_> = (0..locations.len()).map(|index| locations.get(index)).collect();
            (
                regex.is_match_at(text, at),
                regex.find_at(text, at).map(|found| found.range()),
                found,
                groups,
            )
        });
        (
            spans,
            regex.find_iter(text).count(),
            [(); 2].map(|()| regex.is_match(text)),
            all,
            from_offsets,
            regex.static_captures_len(),
        )
    }};
}

#[track_caller]
pub fn check<T: PartialEq + std::fmt::Debug>(
    actual: T,
    expected: &T,
    case: &Case,
    text: &[u8],
    setting: Setting,
) {
    let (patterns, text) = (&case.patterns, text.escape_ascii());
    assert!(
        actual == *expected,
        "{patterns:?} on b\"{text}\" with {setting:?}\n got {actual:?}\nwant {expected:?}"
    );
}

/// The first pattern, through the `bytes` API, against the regex crate.
pub fn bytes_agree_with_regex(case: &Case) -> Verdict {
    let Ok(oracle) = regex::bytes::Regex::new(&case.patterns[0]) else { return Verdict::Discarded };
    let expected: Vec<_> = case.texts.iter().map(|text| answers!(oracle, &text[..])).collect();
    for setting in settings_for(case) {
        let regex = builder(&case.patterns[..1], setting).build().unwrap();
        for (text, expected) in case.texts.iter().zip(&expected) {
            check(answers!(regex, &text[..]), expected, case, text, setting);
        }
    }
    Verdict::Compared
}

/// The first pattern, through the `str` API, against the regex crate.
pub fn strings_agree_with_regex(case: &Case) -> Verdict {
    let Ok(oracle) = regex::Regex::new(&case.patterns[0]) else { return Verdict::Discarded };
    let texts: Vec<&str> =
        case.texts.iter().filter_map(|text| std::str::from_utf8(text).ok()).collect();
    let expected: Vec<_> = texts.iter().map(|text| answers!(oracle, *text)).collect();
    // The first search of a regex may take a path of its own.
    let build = |(cache, tuning): Setting| {
        nregex::RegexBuilder::new(oracle.as_str())
            .dfa_size_limit(cache)
            .tuning(tuning)
            .build()
            .unwrap()
    };
    let first = case.setting.map_or((1 << 20, Tuning::default()), |_| settings_for(case)[0]);
    for text in texts.iter().take(3) {
        let at = text.char_indices().nth(2).map_or(0, |third| third.0);
        let found = build(first).find_at(text, at);
        let expected = oracle.find_at(text, at).map(|found| found.range());
        check(found.map(|found| found.range()), &expected, case, text.as_bytes(), first);
    }
    for setting in settings_for(case) {
        let regex = build(setting);
        for (text, expected) in texts.iter().zip(&expected) {
            check(answers!(regex, *text), expected, case, text.as_bytes(), setting);
        }
    }
    Verdict::Compared
}

/// A set matches the patterns that match alone, and `new_many` is their alternation.
pub fn many_agree_with_regex(case: &Case) -> Verdict {
    let each: Result<Vec<_>, _> =
        case.patterns.iter().map(|pattern| regex::bytes::Regex::new(pattern)).collect();
    let wrapped: Vec<String> = case
        .patterns
        .iter()
        .enumerate()
        .map(|(at, pattern)| format!("(?<p{at}>{pattern})"))
        .collect();
    let (Ok(each), Ok(joined)) = (each, regex::bytes::Regex::new(&wrapped.join("|"))) else {
        return Verdict::Discarded;
    };
    let expected = case.texts.iter().map(|text| {
        let which: Vec<usize> = (0..each.len()).filter(|&at| each[at].is_match(text)).collect();
        let matches = joined.captures_iter(text).map(|groups| {
            let pattern =
                (0..each.len()).find(|at| groups.name(&format!("p{at}")).is_some()).unwrap();
            (pattern, groups.get_match().range())
        });
        (!which.is_empty(), which, matches.collect::<Vec<_>>())
    });
    let expected: Vec<_> = expected.collect();
    for setting in settings_for(case) {
        let set = RegexSetBuilder::new(&case.patterns)
            .dfa_size_limit(setting.0)
            .tuning(setting.1)
            .build()
            .unwrap();
        let regex = builder(&case.patterns, setting).build().unwrap();
        for (text, expected) in case.texts.iter().zip(&expected) {
            let matches =
                regex.find_iter(text).map(|found| (found.pattern(), found.range())).collect();
            check(
                (set.is_match(text), set.matches(text).into_iter().collect(), matches),
                expected,
                case,
                text,
                setting,
            );
        }
    }
    Verdict::Compared
}

/// A set answers as a loop over its patterns does, each by the plain simulation. `find_each` is their
/// iterations merged by start.
pub fn each_agrees_with_simulation(case: &Case, dialect: Dialect) -> Verdict {
    let alone =
        |pattern| builder(std::slice::from_ref(pattern), SIMULATION).dialect(dialect).build();
    let Ok(each) = case.patterns.iter().map(alone).collect::<Result<Vec<Regex>, _>>() else {
        return Verdict::Discarded;
    };
    let describe = |pattern: usize, groups: Captures<'_>| -> (usize, usize, Groups) {
        (
            groups.get_match().start(),
            pattern,
            groups.iter().map(|it| it.map(|it| it.range())).collect(),
        )
    };
    let expected = case.texts.iter().map(|text| {
        let own = |at: usize| each[at].captures_iter(text).map(move |groups| describe(at, groups));
        let mut all: Vec<_> = (0..each.len()).flat_map(own).collect();
        all.sort_by_key(|found| (found.0, found.1));
        all
    });
    let expected: Vec<_> = expected.collect();
    for (cache, tuning) in settings_for(case) {
        // Only with seams does a short text have many windows.
        let setting =
            (cache, Tuning { seams: cache != 1 << 20 || tuning.prefilter != When::Auto, ..tuning });
        let mut builder = RegexSetBuilder::new(&case.patterns);
        let set = builder.dialect(dialect).dfa_size_limit(cache).tuning(setting.1).build().unwrap();
        for (text, expected) in case.texts.iter().zip(&expected) {
            let found = set.find_each(text).unwrap().map(|found| {
                assert_eq!(found.captures().get_match(), *found);
                describe(found.pattern(), found.captures())
            });
            check(found.collect(), expected, case, text, setting);
            let first =
                set.find_first(text).unwrap().map(|it| describe(it.pattern(), it.captures()));
            check(
                first.as_ref(),
                &expected.iter().min_by_key(|found| found.1),
                case,
                text,
                setting,
            );
            for from in [0, text.len() / 2] {
                let which: Vec<usize> =
                    (0..each.len()).filter(|&at| each[at].is_match_at(text, from)).collect();
                check(set.is_match_at(text, from), &!which.is_empty(), case, text, setting);
                check(
                    set.matches_at(text, from).into_iter().collect(),
                    &which,
                    case,
                    text,
                    setting,
                );
            }
            let in_time = set.try_matches(text, &nregex::Deadline::never()).unwrap();
            assert!(in_time.iter().eq(set.matches(text)), "{case:?}");
        }
    }
    Verdict::Compared
}

/// What the regex crate cannot be asked, against the plain simulation.
pub fn extras_agree_with_simulation(case: &Case) -> Verdict {
    let extras = |regex: &Regex, text: &[u8], longest: bool| {
        let describe = |groups: Captures<'_>| -> (usize, Groups) {
            (
                groups.get_match().pattern(),
                groups.iter().map(|group| group.map(|group| group.range())).collect(),
            )
        };
        let anchored = [0, text.len() / 3].map(|at| {
            let groups = regex.captures_anchored_at(text, at);
            assert_eq!(
                groups.as_ref().map(|groups| groups.get_match()),
                regex.find_anchored_at(text, at)
            );
            assert_eq!(
                regex.find_anchored_at(text, at),
                regex.find_at(text, at).filter(|found| found.start() == at)
            );
            groups.map(describe)
        });
        let all: Vec<_> = regex.captures_iter(text).map(describe).collect();
        let whole = regex.find_at(text, 0).filter(|found| longest && found.len() == text.len());
        assert!(whole.is_none() || whole == regex.find_full(text), "{case:?}");
        (
            answers!(regex, text),
            all,
            anchored,
            regex.captures_full(text).map(describe),
            regex.shortest_match(text),
            regex
                .rfind_iter(text)
                .map(|found| (found.pattern(), found.range()))
                .collect::<Vec<_>>(),
        )
    };
    for longest in [false, true] {
        let build = |setting| builder(&case.patterns, setting).leftmost_longest(longest).build();
        let plain = match build(SIMULATION) {
            Ok(plain) => plain,
            Err(error) => return refused(case, &error),
        };
        let expected: Vec<_> =
            case.texts.iter().map(|text| extras(&plain, text, longest)).collect();
        for setting in settings_for(case) {
            let regex = build(setting).unwrap();
            for (text, expected) in case.texts.iter().zip(&expected) {
                check(extras(&regex, text, longest), expected, case, text, setting);
            }
        }
    }
    Verdict::Compared
}

/// A search of a block finds the lines that a search of each line finds.
pub fn lines_agree_with_simulation(case: &Case) -> Verdict {
    let mut rules = LineRules::default();
    let choice = case.texts[3].len();
    (rules.crlf, rules.whole_words, rules.whole_lines) =
        (choice % 2 == 1, choice % 5 == 1, choice % 7 == 1);
    let plain = match builder(&case.patterns, SIMULATION).build_lines(rules) {
        Ok(plain) => plain,
        Err(error) => return refused(case, &error),
    };
    let expected = case.texts.iter().map(|text| {
        let lines = text.split_inclusive(|&byte| byte == b'\n').scan(0, |end, line| {
            *end += line.len();
            Some(plain.regex().is_match(plain.content(line)).then_some(*end - line.len()..*end))
        });
        let lines: Vec<_> = lines.flatten().collect();
        (lines.len(), lines)
    });
    let expected: Vec<_> = expected.collect();
    for setting in settings_for(case) {
        let search = builder(&case.patterns, setting).build_lines(rules).unwrap();
        for (text, expected) in case.texts.iter().zip(&expected) {
            check(
                (search.matching_lines(text).count(), search.matching_lines(text).collect()),
                expected,
                case,
                text,
                setting,
            );
            for line in text.split_inclusive(|&byte| byte == b'\n').map(|line| plain.content(line))
            {
                let spans =
                    |regex: &Regex| regex.find_iter(line).map(|it| it.range()).collect::<Vec<_>>();
                check(spans(search.regex()), &spans(plain.regex()), case, line, setting);
            }
        }
    }
    Verdict::Compared
}
