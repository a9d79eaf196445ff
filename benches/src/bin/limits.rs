//! Lateness past a deadline, and peak heap, on the inputs that strain them most.

use std::hint::black_box;
use std::time::{Duration, Instant};

use anyhow::Result;
use nregex::bytes::{Regex, RegexBuilder, RegexSet};
use nregex::{Deadline, Dialect, Interrupted};
use nregex_benches::generated::words;
use nregex_benches::timing::{medians, show};

#[global_allocator]
static HEAP: peak_alloc::PeakAlloc = peak_alloc::PeakAlloc;

const DEADLINE: Duration = Duration::from_millis(10);

/// Runs `work`, and prints its time and the most heap that it added.
fn measure<T>(name: &str, work: impl FnOnce() -> T) -> T {
    HEAP.reset_peak_usage();
    let (before, start) = (HEAP.current_usage(), Instant::now());
    let result = black_box(work());
    let megabytes = (HEAP.peak_usage() - before) as f64 / 1e6;
    println!("{name:<60}{:>10}{megabytes:>9.1} MB", show(start.elapsed().as_secs_f64()));
    result
}

fn with_deadline<T>(name: &str, work: impl FnOnce(&Deadline) -> Result<T, Interrupted>) {
    let _ =
        measure(&format!("{name}, by a deadline of 10 ms"), || work(&Deadline::after(DEADLINE)));
}

fn iterate(name: &str, pattern: &str, text: &[u8]) -> Result<()> {
    let regex = Regex::new(pattern)?;
    let all = |deadline: &Deadline| {
        regex.try_find_iter(text, deadline).try_for_each(|found| found.map(drop))
    };
    with_deadline(name, all);
    Ok(())
}

fn main() -> Result<()> {
    let numbers: String =
        (0..13_000).map(|number| format!("{} ", 10_000 + number * 7 % 9973)).collect();
    iterate("a look past each number", r"\d+(?:.{0,150}%)?", numbers.repeat(100).as_bytes())?;
    iterate("a look past each letter", "a.{0,1000}b|a", &[b'a'; 400_000])?;

    for pattern in [r"^(a+)+\1$", r"^(a(?1)?(?1)?)(b+)\2$"] {
        let mut builder = RegexBuilder::new(pattern);
        let regex = builder.dialect(Dialect::Pcre).unbounded_backtracking(true).build()?;
        let text = [&[b'a'; 1_000_000][..], b"bbb"].concat();
        with_deadline(pattern, |deadline| regex.try_is_match(&text, deadline));
    }

    let comment = r"(?s)<!--.*?-->|\w";
    let unclosed = [&b"<!--"[..], &vec![b'x'; 40_000_000]].concat();
    iterate("an opener that never closes", comment, &unclosed)?;
    let stream = Regex::new(comment)?.stream();
    measure("10 MB of that from a reader", || stream.find_in(&unclosed[..10_000_000]).count());

    let (optional, letters) = ("(?:a?){100000}(b?)", [b'a'; 1000]);
    let wide = |pattern: &str| RegexBuilder::new(pattern).size_limit(1 << 30).build();
    let regex = wide(optional)?;
    with_deadline("groups with many threads", |deadline| regex.try_captures(&letters, deadline));
    let regex = wide(optional)?;
    measure("the same to its end", || regex.captures(&letters).is_some());
    let peer = regex::bytes::RegexBuilder::new(optional).size_limit(1 << 30).build()?;
    measure("the same with regex", || peer.captures(&letters).is_some());

    let rules = (0..50_000).map(|number| format!("[a-z]|id{number}")).chain(["never!".into()]);
    let (set, text) = (RegexSet::new(rules)?, vec![b'x'; 200_000]);
    with_deadline("a set that mostly matches", |deadline| set.try_matches(&text, deadline));
    measure("the same to its end", || set.matches(&text));

    let list = format!("(?:{})", words(5, "abcdefghijklmnopqrstuvwxyz", 60_000, 5..=9).join("|"));
    let boundaries = r"\b".repeat(60_000);
    for (name, pattern) in [("after", list.clone() + &boundaries), ("before", boundaries + &list)] {
        iterate(&format!("words with many boundaries {name}"), &pattern, &text)?;
        let regex = Regex::new(&pattern)?;
        measure("the same to its end", || regex.is_match(&text));
    }

    let (regex, peer) = (Regex::new(r"\w+")?, regex::bytes::Regex::new(r"\w+")?);
    let line = b"one two three four";
    let open = |_| {
        let mut matches = regex.find_iter(line);
        (matches.next(), matches)
    };
    measure("opening 20,000 iterators", || (0..20_000).map(open).collect::<Vec<_>>());
    let ours = Box::new(|| in_turns([(); 8].map(|()| regex.find_iter(line))));
    let theirs = Box::new(|| in_turns([(); 8].map(|()| peer.find_iter(line))));
    let times = medians(&mut [ours, theirs], Duration::from_millis(200));
    println!("eight iterators in turns: {:.2} times regex", times[1] / times[0]);
    Ok(())
}

/// Takes an item from each iterator in turn until they end, and counts the items.
fn in_turns<I: Iterator>(mut iterators: [I; 8]) -> u64 {
    let round = || Some(iterators.iter_mut().filter_map(Iterator::next).count() as u64);
    std::iter::from_fn(round).take_while(|&items| items > 0).sum()
}
