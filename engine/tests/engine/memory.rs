//! What searches allocate.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use nregex::Regex;

/// The allocations of one thread, and the bytes that it holds now and has held at most.
#[derive(Clone, Copy)]
struct Use {
    calls: usize,
    now: isize,
    peak: isize,
}

thread_local!(static USE: Cell<Use> = const { Cell::new(Use { calls: 0, now: 0, peak: 0 }) });

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

fn count(calls: usize, bytes: isize) {
    let before = USE.get();
    USE.set(Use {
        calls: before.calls + calls,
        now: before.now + bytes,
        peak: before.peak.max(before.now + bytes),
    });
}

// SAFETY: every call is passed on to the system's allocator unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        count(1, layout.size() as isize);
        // SAFETY: the caller's contract is the same.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        count(0, -(layout.size() as isize));
        // SAFETY: the caller's contract is the same.
        unsafe { System.dealloc(pointer, layout) }
    }
}

fn measured<T>(work: impl FnOnce() -> T) -> (T, Use) {
    USE.set(Use { calls: 0, now: 0, peak: 0 });
    (work(), USE.get())
}

#[test]
fn warm_searches_do_not_allocate() {
    let long = "some words, and then ".repeat(300) + "ann@example.org 12:30";
    for pattern in [
        r"(\w+)@(\w+)\.org",
        r"(?i)\b(then|else)\b",
        r"(\d+):(\d+)$",
        r"^(.*) (.*)",
        r"(a|ab)(c|bcd)?x*",
        r"(\w{7})\W(\w{3})",
    ] {
        let (regex, texts) =
            (Regex::new(pattern).unwrap(), ["", "ann@example.org 12:30", "это 1:2", &long]);
        let mut locations = regex.capture_locations();
        let mut search = || {
            texts.map(|text| {
                (regex.is_match(text), regex.find(text), regex.captures_read(&mut locations, text))
            })
        };
        (0..500).for_each(|_| _ = search());
        assert_eq!(measured(search).1.calls, 0, "{pattern}");
    }
}

#[test]
fn groups_of_a_long_match_take_bounded_memory() {
    let (regex, text) = (Regex::new("(?:(a)|(b))*(ab)c").unwrap(), "ab".repeat(2 << 20) + "c");
    let (groups, used) = measured(|| regex.captures(&text).unwrap());
    assert_eq!(groups.get(1).unwrap().start(), text.len() - 5);
    assert!(used.peak < 2 << 20, "{}", used.peak);
}

#[test]
fn groups_with_many_live_threads_take_bounded_memory() {
    let (regex, text) = (Regex::new("(?:a?){30000}(b?)").unwrap(), "a".repeat(600) + "b");
    let (groups, used) = measured(|| regex.captures(&text).unwrap());
    assert_eq!(groups.get(1).unwrap().range(), 600..601);
    // A full cache is 10 MB of that. A checkpoint for each stretch would add 8 MB.
    assert!(used.peak < 21 << 20, "{}", used.peak);
}

#[test]
fn a_backlog_of_matches_is_not_listed_at_once() {
    let regex = nregex::bytes::Regex::new(r"(?s)<!--.*?-->|\w").unwrap();
    let (len, never) = (1 << 20, nregex::Deadline::never());
    let text = [&b"<!--"[..], &vec![b'x'; len]].concat();
    let (count, used) = measured(|| regex.try_find_iter(&text, &never).count());
    assert!(count == len && used.peak < 1 << 19, "{count} in {}", used.peak);
    // A stream must keep the text, in a buffer that doubles.
    let (count, used) = measured(|| regex.stream().find_in(&text[..]).count());
    assert!(count == len && used.peak < 4 << 20, "{count} in {}", used.peak);
}

#[test]
fn live_iterators_share_one_cache() {
    let regex = Regex::new(r"\w+").unwrap();
    let mut iterators: Vec<_> = (0..2000).map(|_| regex.find_iter("one two three")).collect();
    for word in ["one", "two", "three"] {
        assert!(iterators.iter_mut().all(|words| words.next().unwrap().as_str() == word));
    }
    assert!(regex.stats().states_built < 10, "{:?}", regex.stats());
}

#[test]
fn a_cache_stays_within_a_quarter_of_its_limit() {
    let text: String =
        (0..60_000u32).map(|n| format!("{:b}", n.wrapping_mul(2_654_435_761))).collect();
    let limit = 1 << 20;
    let regex = nregex::RegexBuilder::new(r"1[01]{300}\b\d").dfa_size_limit(limit).build().unwrap();
    regex.explain();
    let (_, used) = measured(|| regex.is_match(&text[..100_000]));
    let kept = used.now as usize;
    assert!((limit / 2..limit + limit / 4 + 50_000).contains(&kept), "{kept}");
}

#[test]
fn stats_tell_the_heap_within_a_half() {
    let text: String = (0..40_000u32)
        .map(|number| format!("{:b} ", number.wrapping_mul(2_654_435_761) >> 12))
        .collect();
    let words: Vec<String> = (0..20_000).map(|number| format!("w{}x", number * 7919)).collect();
    for pattern in [r"1[01]{12}\b", &words.join("|")] {
        let (regex, used) = measured(|| {
            Regex::new(pattern).inspect(|regex| _ = regex.find_iter(&text).count()).unwrap()
        });
        let told = (regex.stats().program_bytes + regex.stats().cache_bytes) as f64;
        assert!((0.67..1.5).contains(&(told / used.now as f64)), "{told} against {}", used.now);
    }
}

#[test]
fn ten_thousand_quiet_streams_take_under_a_kilobyte_each() {
    let regex = nregex::bytes::Regex::new(r"\btoken=[^;]+;").unwrap();
    let open = |index: usize| {
        let mut stream = regex.stream();
        for chunk in ["token=", &"x".repeat(index % 2000 + 1), ";", &".".repeat(index)] {
            stream.push(chunk.as_bytes(), |_| {}).unwrap();
        }
        stream
    };
    let (streams, used) = measured(|| (0..10_000).map(open).collect::<Vec<_>>());
    assert!(streams.iter().all(|stream| stream.undecided().is_empty()));
    assert!(used.now < 10_000 * 1000, "{}", used.now);
}

#[test]
fn streams_that_only_ask_keep_no_text() {
    let (regex, set) = (
        nregex::bytes::Regex::new("<.*>").unwrap(),
        nregex::bytes::RegexSet::new(["<.*>", "x"]).unwrap(),
    );
    let (mut any, mut each, chunk) = (regex.is_match_stream(), set.stream(), [b'<'; 10_000]);
    let ((), used) = measured(|| {
        (0..1000).for_each(|_| assert!(!any.push(&chunk) && !each.push(&chunk).matched_any()))
    });
    assert!(used.peak < 200_000 && any.push(b">"), "{}", used.peak);
}
