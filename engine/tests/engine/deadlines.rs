//! Searches that are cut short, by a deadline or by a panic.

use std::time::Duration;

use nregex::{Captures, Deadline, Path, Regex, RegexBuilder, RegexSet};

use crate::paths::taking;
use crate::support::compare::automata_only;

#[test]
fn a_passed_deadline_is_an_error_and_never_no_match() {
    let (regex, passed) = (Regex::new("(a)").unwrap(), Deadline::after(Duration::ZERO));
    assert!(
        regex.try_is_match("b", &passed).is_err()
            && regex.try_find("a", &passed).is_err()
            && regex.try_captures("a", &passed).is_err()
    );
    assert!(regex.try_find_iter("aa", &passed).map(|found| found.is_err()).eq([true]));
    assert!(RegexSet::new(["a"]).unwrap().try_matches("b", &passed).is_err());
    assert_eq!(regex.try_is_match("a", &Deadline::after(Duration::MAX)), Ok(true));
}

#[test]
#[cfg_attr(target_family = "wasm", ignore = "needs threads")]
fn another_thread_cancels_a_slow_search_within_its_stride() {
    let regex = RegexBuilder::new("(?:[ab]{100}){300}c|a+d").dfa_size_limit(0).build().unwrap();
    let (text, deadline) = ("ab".repeat(30_000) + "cad", Deadline::never());
    std::thread::scope(|scope| {
        let search = scope.spawn(|| regex.try_find(&text, &deadline));
        while regex.stats().simulated_bytes < 100 && !search.is_finished() {
            std::thread::yield_now();
        }
        deadline.cancel();
        assert!(search.join().unwrap().is_err());
    });
    assert!(regex.stats().simulated_bytes < 30_000);
}

#[test]
fn a_search_cut_short_at_any_point_leaves_the_regex_right() {
    let text = format!("-{}c-", "ab".repeat(150));
    for (cache, pattern) in [0, 3000, 1 << 20]
        .into_iter()
        .flat_map(|cache| [(cache, "(a|b)*(a[ab]{9})c"), (cache, r"-(\w{301})")])
    {
        let expected = format!("{:?}", Regex::new(pattern).unwrap().captures(&text));
        for micros in (0..60).map(|step| step * step) {
            let regex = RegexBuilder::new(pattern)
                .dfa_size_limit(cache)
                .tuning(automata_only())
                .build()
                .unwrap();
            if let Ok(groups) =
                regex.try_captures(&text, &Deadline::after(Duration::from_micros(micros)))
            {
                assert_eq!(format!("{groups:?}"), expected);
            }
            // The backtracker would not meet what the interruption left in the caches.
            let groups = taking(&[Path::CapturePass], || regex.captures(&text));
            assert_eq!(format!("{groups:?}"), expected);
        }
    }
}

#[test]
#[cfg_attr(panic = "abort", ignore = "needs unwinding")]
fn a_panic_in_a_closure_leaves_the_regex_usable() {
    let (regex, bytes) =
        (Regex::new(r"(\w+)=").unwrap(), nregex::bytes::Regex::new(r"\w=").unwrap());
    assert!(
        std::panic::catch_unwind(
            || regex.replace_all("a= b=", |_: &Captures<'_>| -> String { panic!("on purpose") })
        )
        .is_err()
    );
    assert!(
        std::panic::catch_unwind(|| bytes.stream().push(b"a= b=", |_| panic!("on purpose")))
            .is_err()
    );
    assert_eq!((&*regex.replace_all("a= b=", "$1"), bytes.find_iter(b"a= b=").count()), ("a b", 2));
}
