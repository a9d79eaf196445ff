//! Searches that are cut short, by a deadline or by a panic.

use std::time::{Duration, Instant};

use nregex::{Captures, Deadline, Dialect, Path, Regex, RegexBuilder, RegexSet};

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
    let mut builder = RegexBuilder::new("(?:[ab]{100}){300}c|a+d");
    let regex = builder.dfa_size_limit(0).tuning(automata_only()).build().unwrap();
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

/// A regex, and a text on which it backtracks for longer than any test may take.
fn exponential() -> (Regex, String) {
    let mut builder = RegexBuilder::new(r"^(a+)+(b+)\2$");
    builder.dialect(Dialect::Pcre).unbounded_backtracking(true);
    (builder.build().unwrap(), "a".repeat(60) + "bbb")
}

#[test]
fn steps_are_bounded_in_all_or_for_each_search_beside_a_time() {
    let ((regex, text), hour) = (exponential(), Duration::from_secs(3600));
    let in_all = Deadline::after(hour).or_backtracking(50_000);
    assert!(regex.search(&text).deadline(&in_all).is_match().is_err());
    assert!(regex.search("abb").deadline(&in_all).is_match().is_err());

    let for_each = Deadline::after(hour).or_backtracking_per_search(50_000);
    for _ in 0..3 {
        assert!(regex.search(&text).deadline(&for_each).replace_all("-").is_err());
        assert_eq!(regex.search("abb").deadline(&for_each).replace_all("-").unwrap(), "-");
    }

    let soon = Deadline::after(Duration::from_millis(1)).or_backtracking(usize::MAX - 1);
    assert!(regex.search(&text).deadline(&soon).captures().is_err());
}

#[test]
fn short_searches_notice_the_time_within_one_share_of_a_reading() {
    let regex = Regex::new(r"\d").unwrap();
    // A slow loop shares no reading.
    for (quick_searches, most_late) in [(10, 0), (5000, 64)] {
        let due = Instant::now() + Duration::from_millis(50);
        let deadline = Deadline::at(due);
        let answers = |_: &usize| regex.search("route 66").deadline(&deadline).is_match().is_ok();
        assert!((0..quick_searches).all(|it| answers(&it)) || Instant::now() >= due);
        while Instant::now() < due {
            std::hint::spin_loop();
        }
        assert!((0..1000).take_while(answers).count() <= most_late);
    }
}
