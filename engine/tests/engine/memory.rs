//! What searches allocate.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use nregex::{Deadline, Dialect, Path, Regex, RegexSet, RegexSetBuilder, Stats, bytes};

use crate::paths::taking;
use crate::support::compare::automata_only;
use crate::support::generate::Dice;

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
    let mut builder = nregex::RegexBuilder::new("(?:(a)|(b))*(ab)c");
    let regex = builder.tuning(automata_only()).build().unwrap();
    let text = "ab".repeat(2 << 20) + "c";
    let (groups, used) =
        taking(&[Path::CapturePass], || measured(|| regex.captures(&text).unwrap()));
    assert_eq!(groups.get(1).unwrap().start(), text.len() - 5);
    assert!(used.peak < 2 << 20, "{}", used.peak);
}

#[test]
fn groups_with_many_live_threads_take_bounded_memory() {
    let (regex, text) = (Regex::new("(?:a?){30000}(b?)").unwrap(), "a".repeat(600) + "b");
    let (groups, used) =
        taking(&[Path::CapturePass], || measured(|| regex.captures(&text).unwrap()));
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
    let regex = nregex::RegexBuilder::new(r"\w+").tuning(automata_only()).build().unwrap();
    let mut iterators: Vec<_> = (0..2000).map(|_| regex.find_iter("one two three")).collect();
    for word in ["one", "two", "three"] {
        assert!(iterators.iter_mut().all(|words| words.next().unwrap().as_str() == word));
    }
    assert!((1..10).contains(&regex.stats().states_built), "{:?}", regex.stats());
}

#[test]
fn a_cache_stays_within_a_quarter_of_its_limit() {
    let text: String =
        (0..60_000u32).map(|n| format!("{:b}", n.wrapping_mul(2_654_435_761))).collect();
    let limit = 1 << 20;
    let mut builder = nregex::RegexBuilder::new(r"1[01]{300}\b\d");
    let regex = builder.dfa_size_limit(limit).tuning(automata_only()).build().unwrap();
    regex.explain();
    let (_, used) = measured(|| regex.is_match(&text[..100_000]));
    let kept = used.now as usize;
    assert!((limit / 2..limit + limit / 4 + 50_000).contains(&kept), "{kept}");
}

/// Requires that `stats` tells what is held after `search`, within a fifth. It runs twice, since tables
/// that all regexes share are made on first use.
#[track_caller]
fn tells_the_heap<T>(case: &str, search: impl Fn() -> T, stats: fn(&T) -> Stats) -> usize {
    search();
    let (searched, used) = measured(search);
    let (stats, held) = (stats(&searched), used.now as usize);
    let told = stats.program_bytes + stats.cache_bytes;
    assert!(told.abs_diff(held) <= held / 5 + 500, "{case:.60}: {stats:?} against {held}");
    held
}

fn random_letters(len: usize) -> String {
    let dice = &mut Dice::new(&[], 1);
    (0..len).map(|_| dice.pick(&['a', 'b'])).collect()
}

fn texts() -> [String; 4] {
    let prose = "Mail ann@example.org at 12:30, or это 漢字 w7919x.\n";
    [String::new(), prose.into(), prose.repeat(1000), random_letters(40_000)]
}

#[test]
fn stats_tell_the_heap_after_every_kind_of_search() {
    type Search = fn(&bytes::Regex, &[u8]);
    let searches: [(&str, Search); 11] = [
        ("nothing", |_, _| {}),
        ("is_match", |regex, text| {
            (0..700).for_each(|_| _ = regex.is_match(&text[..text.len().min(60)]))
        }),
        ("find", |regex, text| _ = regex.find(text)),
        ("find_iter", |regex, text| _ = regex.find_iter(text).last()),
        ("captures_iter", |regex, text| _ = regex.captures_iter(text).last()),
        ("captures_full", |regex, text| _ = regex.captures_full(text)),
        ("shortest_match", |regex, text| _ = regex.shortest_match(text)),
        ("partial_match", |regex, text| _ = regex.partial_match(text)),
        ("try_captures", |regex, text| _ = regex.try_captures(text, &Deadline::never())),
        ("stream", |regex, text| _ = regex.stream().push(text, |_| {})),
        ("explain", |regex, _| _ = regex.explain()),
    ];
    let words: Vec<String> = (0..2000).map(|number| format!("w{}x", number * 7919)).collect();
    let patterns = [
        "or",
        r"(?<user>\w+)@(\w+)",
        "(?:(a)|(b))*a[ab]{12}",
        r"(?<=(\d\d):)\d+|b(?=(a+).*$)",
        &words.join("|"),
    ];
    for (pattern, text) in patterns.iter().flat_map(|pattern| texts().map(|text| (pattern, text))) {
        for (name, search) in searches {
            let build =
                || bytes::RegexBuilder::new(pattern).dialect(Dialect::Pcre).build().unwrap();
            let searched =
                || Some(build()).inspect(|regex| search(regex, text.as_bytes())).unwrap();
            tells_the_heap(
                &format!("{name} on {} bytes: {pattern}", text.len()),
                searched,
                bytes::Regex::stats,
            );
        }
        let by_lines = || {
            let search = bytes::RegexBuilder::new(pattern)
                .dialect(Dialect::Pcre)
                .build_lines(Default::default());
            search.inspect(|search| _ = search.matching_lines(text.as_bytes()).count()).unwrap()
        };
        tells_the_heap(
            &format!("lines of {} bytes: {pattern}", text.len()),
            by_lines,
            bytes::LineRegex::stats,
        );
    }
}

#[test]
fn stats_tell_the_heap_after_every_search_of_a_set() {
    type Search = fn(&RegexSet, &str);
    let searches: [(&str, Search); 4] = [
        ("is_match", |set, text| _ = set.is_match(text)),
        ("matches", |set, text| _ = set.matches(text)),
        ("find_each", |set, text| {
            set.find_each(text).unwrap().for_each(|found| _ = found.captures())
        }),
        ("patterns", |set, _| _ = set.patterns()),
    ];
    let few = [r"(\w+)@", r"\d+:", "ab{5}"].map(String::from).to_vec();
    let many = (0..300).map(|number| format!(r"(?i)(w{number}\d*)x|a{{7}}b{number}")).collect();
    let anchored = (0..300).map(|number| format!(r"^[a-z]\d{{{}}}", number % 7 + 1)).collect();
    for (patterns, text) in
        [few, many, anchored].iter().flat_map(|patterns| texts().map(|text| (patterns, text)))
    {
        for (name, search) in searches {
            let searched = || RegexSet::new(patterns).inspect(|set| search(set, &text)).unwrap();
            tells_the_heap(
                &format!("{name} on {} bytes: {}", text.len(), patterns[0]),
                searched,
                RegexSet::stats,
            );
        }
    }
}

/// With a large NFA and a short text, the buffers of the step are nearly all that a search adds.
#[test]
fn stats_tell_the_buffers_of_a_large_nfa() {
    for pattern in ["a{60000}|(b)", "(?:a?){3000}(b)", "(?:(a)?c?){1000}b"] {
        let regex = nregex::RegexBuilder::new(pattern).tuning(automata_only()).build().unwrap();
        let heap = || regex.stats().program_bytes + regex.stats().cache_bytes;
        let before = heap();
        let (found, used) = measured(|| regex.captures("aaab").is_some());
        let (told, held) = (heap() - before, used.now as usize);
        assert!(found && told.abs_diff(held) <= held / 20, "{pattern}: {told} against {held}");
    }
}

#[test]
fn the_caches_of_a_set_share_one_budget() {
    let (limit, text) = (1 << 20, random_letters(30_000));
    let searched = || {
        let patterns = (18..30).map(|count| format!("[ab]*a[ab]{{{count}}}b"));
        let set = RegexSetBuilder::new(patterns).dfa_size_limit(limit).build().unwrap();
        assert!(set.matches(&text).matched_all() && set.find_each(&text).unwrap().count() == 12);
        set
    };
    let held = tells_the_heap("12 patterns", searched, RegexSet::stats);
    assert!(held < 3 * limit, "{held}");
}

#[test]
fn the_groups_of_all_look_arounds_share_one_cache() {
    let (limit, text) = (1 << 20, random_letters(20_000));
    let pattern: String = (18..30).map(|count| format!("(?=([ab]*a[ab]{{{count}}}))")).collect();
    let searched = || {
        let mut builder = nregex::RegexBuilder::new(&format!("^{pattern}"));
        let regex = builder.dialect(Dialect::Pcre).dfa_size_limit(limit).build().unwrap();
        assert!(regex.captures(&text).unwrap()[12].len() > 19_900);
        regex
    };
    let held = tells_the_heap("12 look-arounds", searched, Regex::stats);
    assert!(held < 3 * limit, "{held}");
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

#[test]
#[cfg_attr(target_family = "wasm", ignore = "needs threads")]
fn a_crowd_of_threads_that_has_gone_leaves_no_cost_behind() {
    let held = || {
        let searched = |_| {
            let regex = nregex::RegexBuilder::new("a+b").tuning(automata_only()).build().unwrap();
            assert!(regex.find("aab").is_some());
            regex
        };
        let search = move || measured(|| (0..100).map(searched).collect::<Vec<_>>()).1.now;
        std::thread::spawn(search).join().unwrap()
    };
    let before = held();
    let (regex, all_here) = (Regex::new("a+b").unwrap(), std::sync::Barrier::new(512));
    std::thread::scope(|scope| {
        let visit = || (regex.shortest_match("ab"), all_here.wait());
        let crowd: Vec<_> = (0..512).map(|_| scope.spawn(visit)).collect();
        // Only a join waits until a thread has given its number back.
        crowd.into_iter().for_each(|thread| _ = thread.join().unwrap());
    });
    let after = held();
    assert!(after < before + before / 4, "{before} bytes, then {after}");
}

#[test]
fn few_long_words_take_memory_in_proportion_to_their_length() {
    let dice = &mut Dice::new(&[], 1);
    let mut word =
        |_| (0..2000).map(|_| char::from(b'a' + dice.roll(26) as u8)).collect::<String>();
    let words: Vec<String> = (0..99).map(&mut word).chain(["=".repeat(8000)]).collect();
    let mut builder = nregex::RegexBuilder::new(&words.join("|"));
    let tuning = nregex::Tuning { prefilter: nregex::When::Never, ..automata_only() };
    let regex = builder.dfa_size_limit(10_000).tuning(tuning).build().unwrap();
    let text = words.join(" ");
    let (count, used) = taking(&[Path::Words], || measured(|| regex.find_iter(&text).count()));
    assert!(count == 100 && used.peak < 100 * text.len() as isize, "{count} in {}", used.peak);
}

#[test]
fn stats_count_the_oracle_of_many_look_arounds_once() {
    let pattern: String = (0..2000).map(|number| format!("(?<!{number}[ab]+)")).collect();
    let searched = || {
        let mut builder = nregex::RegexBuilder::new(&format!("{pattern}c"));
        let regex = builder.dialect(Dialect::Pcre).tuning(automata_only()).build().unwrap();
        assert_eq!(regex.find("-abc").unwrap().start(), 3);
        regex
    };
    tells_the_heap("2,000 look-behinds", searched, Regex::stats);
}
