//! The worst that a `size_limit` admits, in time for a byte and in heap, beside the regex crate.
//!
//! Each family of patterns is made as large as each engine's limit allows. Its text keeps as many
//! threads alive as can be, in sets that seldom come again, and has no match before its end.
//!
//! No family has thousands of groups. The regex crate keeps all of them for each thread, and at its
//! default limit asks for hundreds of gigabytes.

use std::hint::black_box;
use std::time::{Duration, Instant};

use clap::Parser;
use nregex::Dialect;
use nregex_benches::generated::words;
use nregex_benches::timing::show;

#[global_allocator]
static HEAP: peak_alloc::PeakAlloc = peak_alloc::PeakAlloc;

#[derive(Parser)]
struct Options {
    /// Values of size_limit, in KiB
    #[arg(default_values_t = [10, 100, 1024, 10240])]
    limits: Vec<usize>,
    /// Only the families whose name has this in it
    #[arg(long, default_value = "")]
    only: String,
    /// The text is doubled until a search takes this long
    #[arg(long, default_value_t = 300)]
    millis: u64,
}

const LONGEST_TEXT: usize = 1 << 20;
const LARGEST_SIZE: usize = 1 << 21;

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    /// One pattern, searched with its groups.
    Single,
    /// The same, in a dialect that the regex crate lacks.
    Pcre,
    /// A pattern on each line.
    Set,
}

struct Family {
    name: &'static str,
    kind: Kind,
    pattern: fn(usize) -> String,
}

/// It matches at the end of every text, and makes a DFA overflow.
const TAIL: &str = "a[ab]{24}$";

fn each(count: usize, separator: &str, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect::<Vec<_>>().join(separator)
}

/// A number in binary, written in `a` and `b`.
fn spelled(number: usize) -> String {
    format!("{number:b}").replace('0', "a").replace('1', "b")
}

#[rustfmt::skip]
const FAMILIES: &[Family] = {
    use Kind::*;
    const fn family(name: &'static str, kind: Kind, pattern: fn(usize) -> String) -> Family {
        Family { name, kind, pattern }
    }
    &[
        family("optional classes", Single, |n| format!("[ab]*(?:[ab]?){{{n}}}{TAIL}")),
        family("optional classes in a group", Single, |n| format!("([ab]*)((?:[ab]?){{{n}}}){TAIL}")),
        family("optional letters", Single, |n| format!("([ab]*)((?:a?b?){{{n}}}){TAIL}")),
        family("optional dots", Single, |n| format!("(.*)(.?){{{n}}}{TAIL}")),
        family("word characters and assertions", Single, |n| format!(r"(\w*)((?:\B\w?){{{n}}}){TAIL}")),
        family("a counted class", Single, |n| format!("([ab]*)a[ab]{{0,{n}}}b[ab]*{TAIL}")),
        family("loops", Single, |n| format!("((?:a*b*){{{n}}}){TAIL}")),
        family("empty branches", Single, |n| format!("([ab]*)(?:a|b|){{{n}}}{TAIL}")),
        family("nested words", Single, |n| format!("([ab]*)(?:|a|b|aa|ab|ba|bb){{{n}}}{TAIL}")),
        family("overlapping branches", Single, |n| format!("([ab]*)(?:{}|){TAIL}", each(n, "|", |i| format!("[ab]+{}", spelled(i))))),
        family("a list of words", Single, |n| format!("([ab]*)(?:{}|){TAIL}", words(1, "ab", n, 20..=40).join("|"))),
        family("words with wide ends", Single, |n| format!("^([ab]*)(?:{})(?:[ab]*a[ab]{{24}})*$", each(n, "|", |i| format!("{}(?:[ab]?){{{}}}", spelled(i | 1 << 22), 50 + i % 50)))),
        family("classes spelled in bytes", Single, |n| format!(r"(\w*)(?:\w?){{{n}}}{TAIL}|{}", ('\u{4E00}'..).take(300).collect::<String>())),
        family("a set of small rules", Set, |n| each(n, "\n", |i| format!("{}[ab]*{TAIL}", spelled(i)))),
        family("a set of wide rules", Set, |n| each(8, "\n", |i| format!("^[ab]*(?:a*b*){{{}}}{TAIL}", n + i))),
        family("a set of long rules", Set, |n| each(n, "\n", |i| format!("{}[ab]{{1,255}}{TAIL}", spelled(i | 1 << 16)))),
        family("short look-arounds", Pcre, |n| format!("{}{TAIL}", each(n, "", |i| format!("(?![ab]{{0,20}}a[ab]{{20}}{i})")))),
        family("far look-aheads", Pcre, |n| format!("{}{TAIL}", each(n, "", |i| format!("(?!{i}?[ab]{{20}}a[ab]*!)")))),
        family("look-behinds", Pcre, |n| format!("{}{TAIL}", each(n, "", |i| format!("(?<!{i}a[ab]{{20}})")))),
        family("a wide look-ahead", Pcre, |n| format!("([ab]*)(?=(?:[ab]?){{{n}}}[ab]{{24}}a[ab]*$){TAIL}")),
        family("loops with empty rounds", Pcre, |n| format!("((?:(?:(?:a?b?)*)*){{{n}}}){TAIL}")),
    ]
};

/// Searches a text, and tells whether there is a match.
type Search = Box<dyn Fn(&str) -> bool>;
type Build = fn(Kind, &str, usize) -> Option<Search>;

macro_rules! search {
    ($krate:ident, $kind:expr, $pattern:expr, $limit:expr $(, $option:ident($value:expr))?) => {
        if $kind == Kind::Set {
            let mut builder = $krate::RegexSetBuilder::new($pattern.lines());
            let set = builder.size_limit($limit).build().ok()?;
            Some(Box::new(move |text| set.matches(text).matched_any()))
        } else {
            let mut builder = $krate::RegexBuilder::new($pattern);
            let regex = builder$(.$option($value))?.size_limit($limit).build().ok()?;
            Some(Box::new(move |text| regex.captures(text).is_some()))
        }
    };
}

fn ours(kind: Kind, pattern: &str, limit: usize) -> Option<Search> {
    let dialect = if kind == Kind::Pcre { Dialect::Pcre } else { Dialect::Rust };
    search!(nregex, kind, pattern, limit, dialect(dialect))
}

fn theirs(kind: Kind, pattern: &str, limit: usize) -> Option<Search> {
    search!(regex, kind, pattern, limit)
}

/// The largest size that `fits`, to within a sixteenth.
fn largest(fits: impl Fn(usize) -> bool) -> Option<usize> {
    let powers = (0..LARGEST_SIZE.ilog2()).map(|bit| 1 << bit);
    let power = powers.take_while(|&size| fits(size)).last()?;
    let steps = (1..=4).map(|shift| power >> shift);
    Some(steps.fold(power, |size, step| if fits(size + step) { size + step } else { size }))
}

#[derive(Clone, Copy, Default)]
struct Cost {
    seconds_a_byte: f64,
    heap: usize,
}

impl Cost {
    fn max(self, other: Cost) -> Cost {
        Cost {
            seconds_a_byte: self.seconds_a_byte.max(other.seconds_a_byte),
            heap: self.heap.max(other.heap),
        }
    }

    fn show(self) -> String {
        format!("{:>10}{:>8.1} MB", show(self.seconds_a_byte), self.heap as f64 / 1e6)
    }
}

/// The time is that of the longest text, and the heap is the peak of compiling and all searches.
fn cost(build: impl Fn() -> Option<Search>, text: &str, patience: Duration) -> Option<Cost> {
    HEAP.reset_peak_usage();
    let before = HEAP.current_usage();
    let search = build()?;
    // What is built on first use is no part of the time for a byte.
    black_box(search(&text[text.len() - 32..]));
    let mut len = 64;
    // Each round searches twice the text of the last.
    loop {
        let start = Instant::now();
        black_box(search(&text[text.len() - len..]));
        let time = start.elapsed();
        if time >= patience || len == text.len() {
            let seconds_a_byte = time.as_secs_f64() / len as f64;
            return Some(Cost { seconds_a_byte, heap: HEAP.peak_usage() - before });
        }
        len *= 2;
    }
}

fn main() {
    let options = Options::parse();
    let patience = Duration::from_millis(options.millis);
    let text = words(1, "ab", 1, LONGEST_TEXT - 25..=LONGEST_TEXT - 25).concat() + &"a".repeat(25);
    for limit in options.limits.iter().map(|kib| kib << 10) {
        println!(
            "size_limit {} KiB: size, time for a byte and heap in nregex, then in regex",
            limit >> 10
        );
        let mut worst = [Cost::default(); 2];
        for family in FAMILIES.iter().filter(|family| family.name.contains(&options.only)) {
            print!("{:<32}", family.name);
            for (build, worst) in [ours as Build, theirs].into_iter().zip(&mut worst) {
                let at_size = |size: usize| build(family.kind, &(family.pattern)(size), limit);
                let size = largest(|size| at_size(size).is_some());
                let pattern = size.map(family.pattern);
                let measure =
                    |pattern: String| cost(|| build(family.kind, &pattern, limit), &text, patience);
                match size.zip(pattern.and_then(measure)) {
                    Some((size, cost)) => {
                        print!("{size:>9}{}", cost.show());
                        *worst = worst.max(cost);
                    }
                    None => print!("{:>30}", "refused"),
                }
            }
            println!();
        }
        let [our_worst, their_worst] = worst;
        println!(
            "{:<41}{}{:>9}{}   {:.1} times in time, {:.1} in heap\n",
            "the worst",
            our_worst.show(),
            "",
            their_worst.show(),
            our_worst.seconds_a_byte / their_worst.seconds_a_byte,
            our_worst.heap as f64 / their_worst.heap as f64,
        );
    }
}
