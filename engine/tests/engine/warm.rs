//! What a regex builds once it is in use: the shared table for short texts, and learned filters.

use nregex::{Path, Regex, Tier};

use crate::paths::taking;

const CALLS: usize = 20_000;

fn ask(regex: &Regex, yes: &str, no: &str) {
    for _ in 0..CALLS {
        assert!(regex.is_match(yes) && !regex.is_match(no), "{regex}");
    }
}

#[test]
fn the_table_for_short_texts_is_small_and_shows_in_stats_and_explain() {
    for (pattern, yes, no) in [
        (r"^\d{4}-\d{2}-\d{2}$", "2024-02-29", "2024-02-2x"),
        (r"^[\w.+-]+@\w+\.[a-z]{2,}$", "åse@example.no", "åse@example"),
        (r"\.(?:png|jpe?g)$", "a.jpeg", "a.jpeg.txt"),
        (r"\b(?:if|else|while)\b", "} else {", "elsewhere"),
    ] {
        let regex = Regex::new(pattern).unwrap();
        assert!(regex.is_match(yes) && !regex.is_match(no));
        assert!(
            regex.explain().contains("is_match by the backtracker"),
            "{pattern}: built too soon"
        );
        // This builds what the table shares with the lazy DFA.
        assert!(regex.shortest_match(yes).is_some());
        let cold = regex.stats().program_bytes;
        ask(&regex, yes, no);
        assert!(regex.explain().contains("is_match: a shared table"), "{pattern}");
        assert_eq!(regex.stats().tier, Tier::Table);
        let added = regex.stats().program_bytes - cold;
        assert!((500..8000).contains(&added), "{pattern}: {added} bytes");
    }
}

/// What each kind of call says of a text, for either crate.
macro_rules! answers {
    ($regex:expr, $text:expr) => {{
        let groups = $regex.captures($text);
        let groups: Vec<_> = groups.iter().flat_map(|it| it.iter()).flatten().collect();
        let spans: Vec<_> = $regex.find_iter($text).chain(groups).map(|it| it.range()).collect();
        ($regex.is_match($text), $regex.find($text).map(|it| it.range()), spans)
    }};
}

#[test]
fn every_call_is_right_on_both_sides_of_where_the_table_hands_over() {
    // One for each kind of gate and of head.
    for (pattern, yes) in [
        (r"@", "@"),
        (r"needle|pin", "needle"),
        (r"(?i)kelvin", "\u{212A}elvin"),
        (r"(\w+)=(\d+)", "clé=12"),
        (r"\s+-\s+.+$", " - é"),
        (r"^<|>$", ">"),
        (r"\d+$", "٣4"),
        (r"^[^!]*!$", "!"),
        (r"[a-z ]*!", "!"),
    ] {
        for usual in [yes, "no such thing here"] {
            let (ours, theirs) =
                (Regex::new(pattern).unwrap(), regex::Regex::new(pattern).unwrap());
            (0..CALLS / 4).for_each(|_| drop(answers!(ours, usual)));
            for seam in [24, 48, 64, 128, 1 << 10, 8 << 10] {
                for (len, unit) in (seam - 8..seam + 3).zip(["x", "ab ", "é"].iter().cycle()) {
                    let filler = unit.repeat(len / unit.len()) + &"x".repeat(len % unit.len());
                    for text in
                        [&[&filler, yes].concat(), &[&filler, yes, &filler].concat(), &filler]
                    {
                        let found = answers!(ours, text);
                        assert!(found == answers!(theirs, text), "{pattern} after {len} bytes");
                    }
                }
            }
            assert!(ours.explain().contains("is_match: a shared table"), "{pattern}");
        }
    }
}

#[test]
#[cfg_attr(target_family = "wasm", ignore = "needs threads")]
fn threads_that_come_to_a_warm_regex_build_nothing() {
    let regex = Regex::new(r"^[a-z]+-\d+$").unwrap();
    let ask = |regex: &Regex, yes: &str, no: &str| {
        ask(regex, yes, no);
        (0..CALLS).for_each(|_| assert_eq!(regex.replace_all(yes, "") + regex.replace(no, ""), no));
    };
    ask(&regex, "build-17", "build-");
    let warm = regex.stats();
    std::thread::scope(|scope| {
        for _ in 0..4 {
            scope.spawn(|| taking(&[Path::DenseDfa], || ask(&regex, "test-4", "4-test")));
        }
    });
    let after = regex.stats();
    assert_eq!((after.states_built, after.cache_bytes), (warm.states_built, warm.cache_bytes));
}

#[test]
fn a_filter_looks_for_what_the_text_in_hand_lacks() {
    let filter_after = |unit: &str| {
        let regex = Regex::new("zq+ee+").unwrap();
        assert_eq!(regex.find_iter(&(unit.repeat(50_000) + "zqee")).count(), 1);
        regex.explain().lines().find(|line| line.starts_with("filter:")).unwrap().to_string()
    };
    let (among_zq, among_ee) = (filter_after("zq zqq "), filter_after("qee ee "));
    assert!(among_zq.contains("e\"") && !among_zq.contains("\"zq\""), "{among_zq}");
    assert!(among_ee.contains("\"zq"), "{among_ee}");
}
