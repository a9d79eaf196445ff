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

#[test]
#[cfg_attr(target_family = "wasm", ignore = "needs threads")]
fn threads_that_come_to_a_warm_regex_build_nothing() {
    let regex = Regex::new(r"^[a-z]+-\d+$").unwrap();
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
