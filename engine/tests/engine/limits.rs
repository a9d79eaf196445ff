//! Patterns at and beyond the limits, on a small stack.

use nregex::{Dialect, Regex, RegexBuilder, RegexSet, RegexSetBuilder};

use crate::support::stack::{on_a_small_stack, on_a_stack_of};

fn nested(open: &str, close: &str, depth: usize) -> String {
    [open.repeat(depth), "a".into(), close.repeat(depth)].concat()
}

#[test]
fn deep_patterns_work_or_are_refused() {
    on_a_small_stack(|| {
        let text = format!("{}a", "-".repeat(600));
        for (open, close, depth) in
            [("(", ")", 249), ("(?:x|", ")+", 83), ("(b*", "c*)", 23), ("[", "]", 249)]
        {
            let pattern = nested(open, close, depth);
            assert_eq!(
                Regex::new(&pattern).unwrap().captures(&text).unwrap().get_match().range(),
                600..601
            );
            assert!(RegexSet::new([&pattern]).unwrap().is_match(&text));
        }
        let deep = RegexBuilder::new(&nested("(", ")", 9000)).nest_limit(u32::MAX).build().unwrap();
        assert_eq!(&deep.captures(&text).unwrap()[9000], "a");
        for limit in [250, u32::MAX] {
            let refusal = RegexBuilder::new(&nested("(", ")", 100_000))
                .nest_limit(limit)
                .build()
                .unwrap_err();
            assert!(refusal.to_string().contains("maximum number of nested"));
        }
    });
}

/// Each shape goes down another way through the parser, the construction and the filters.
#[test]
fn every_kind_of_nesting_fits_a_small_stack() {
    on_a_small_stack(|| {
        let text = format!("{}a=1", "-".repeat(70_000));
        let shapes = [("(?:x|", ")"), ("(?:", "|x)+?"), ("(x?", "y*)"), ("((?:", "){1,}z?)")];
        for (open, close) in shapes {
            for dialect in [Dialect::Rust, Dialect::Pcre] {
                let pattern = nested(open, close, 1500) + "=1";
                let mut builder = RegexBuilder::new(&pattern);
                let regex = builder.dialect(dialect).nest_limit(u32::MAX).build().unwrap();
                assert_eq!(&regex.captures(&text).unwrap()[0], "a=1", "{open}");
                let set = RegexSetBuilder::new([&pattern]).nest_limit(u32::MAX).build().unwrap();
                assert!(set.is_match(&text), "{open}");
            }
        }
        let pcre = |pattern: String| RegexBuilder::new(&pattern).dialect(Dialect::Pcre).build();
        let behind = pcre(format!("(?<={})=", nested("(", ")", 240))).unwrap();
        assert_eq!(&behind.captures(&text).unwrap()[240], "a");
        assert!(pcre(format!("(?>{})=", nested("(", ")b?", 18))).unwrap().is_match(&text));
        let refusal = pcre(format!("(?>{})=", nested("(", ")b?", 100))).unwrap_err();
        assert!(refusal.to_string().contains("levels of nesting"), "{refusal}");
    });
}

/// The stack has room for the thread itself, and for frames that debug assertions make larger.
#[test]
fn a_first_search_builds_its_automata_and_prefilter_on_a_tiny_stack() {
    let text = "the big black cat and a lazy dog é ".repeat(20_000);
    for (pattern, each_line) in
        [(r"(?i)(\w+)\s+(cat|dog)", 2), ("cat|dog|black", 3), (r"(?<=big )(\w+)(?=.*?dog)", 1)]
    {
        let regex = RegexBuilder::new(pattern).dialect(Dialect::Pcre).build().unwrap();
        let text = text.clone();
        on_a_stack_of(56 << 10, move || {
            assert_eq!(regex.captures_iter(&text).count(), each_line * 20_000);
        });
    }
}

#[test]
fn long_tries_need_no_stack() {
    on_a_small_stack(|| {
        let words: Vec<String> = (1..2000).rev().map(|len| "a".repeat(len) + "b").collect();
        assert_eq!(Regex::new(&words.join("|")).unwrap().find("aaab").unwrap().range(), 0..4);
    });
}

#[test]
fn a_million_words_are_searched_for() {
    let words: Vec<String> = (0..1_000_000).map(|n| format!("w{:09}", n * 7)).collect();
    let list = words.join("|");
    let text = format!("{}w000000008 w000000007 w006999993", "-".repeat(600));
    let regex = Regex::new(&list).unwrap();
    let found: Vec<&str> = regex.find_iter(&text).map(|found| found.as_str()).collect();
    assert_eq!(found, ["w000000007", "w006999993"]);
}
