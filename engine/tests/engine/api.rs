//! The parts of the API around a search, mostly side by side with the regex crate.

use std::borrow::Cow;
use std::panic::{RefUnwindSafe, UnwindSafe, catch_unwind};

/// Evaluates the same code with `api` as each crate, and requires the same debug output.
macro_rules! same {
    ($code:expr) => {{
        let ours = {
            use nregex as api;
            format!("{:?}", $code)
        };
        let theirs = {
            use regex as api;
            format!("{:?}", $code)
        };
        assert_eq!(ours, theirs);
    }};
}

#[test]
fn templates() {
    let templates = [
        "$2-$1", "${who}s", "$whos", "$1a", "$$1", "$", "${", "${}", "${9}$0", "é$é", "${1",
        "${+1}", "$01", "plain", "",
    ];
    same!({
        let (text, bytes) = (
            api::Regex::new(r"(?<who>\w+)=(\d)?").unwrap(),
            api::bytes::Regex::new(r"(?<who>\w*)(=)?").unwrap(),
        );
        templates.map(|template| {
            [0, 1, 2].map(|limit| {
                (
                    text.replacen("x=1, é=, z=3", limit, template),
                    bytes.replacen(b"x=\xFF", limit, template.as_bytes()),
                )
            })
        })
    });
    same!(api::bytes::Regex::new("(a)").unwrap().replace(b"a", b"${\xFF}$1"));
}

#[test]
fn replacers() {
    same!(api::regex!(r"\d").replace_all("a1b2", api::NoExpand("$0")));
    same!(
        api::regex!(r"(\d)|x")
            .replace_all("1x2", |groups: &api::Captures<'_>| format!("{:?}", groups.get(1)))
    );
    same!(api::regex!("b").replace("abab", Cow::Borrowed("[$0]")));
    same!(api::regex!("b").replace("abab", api::Replacer::by_ref(&mut String::from("$0$0"))));
    same!(api::bytes::regex!("b").replace_all(b"abab", vec![b'c']));
    assert!(matches!(nregex::regex!("z").replace_all("abc", "y"), Cow::Borrowed("abc")));
}

#[test]
fn splitting() {
    for (pattern, text) in
        [(",", "a,b,,c,"), ("", "aé"), (",", ""), ("x*", "axxb"), (r"\b", "to be")]
    {
        same!(api::Regex::new(pattern).unwrap().split(text).collect::<Vec<_>>());
        for limit in 0..7 {
            same!(api::Regex::new(pattern).unwrap().splitn(text, limit).collect::<Vec<_>>());
            same!(
                api::bytes::Regex::new(pattern)
                    .unwrap()
                    .splitn(text.as_bytes(), limit)
                    .collect::<Vec<_>>()
            );
        }
    }
}

#[test]
fn groups_and_their_names() {
    for pattern in [
        "(?<a>x)(y)?(?P<b>z)",
        "(x){0}",
        "(?<n>x){0}(z)",
        "(x)|(z)",
        "(x)*z",
        "(?:(x)(y)|(z)())",
        "z",
    ] {
        same!(api::Regex::new(pattern).unwrap().capture_names().collect::<Vec<_>>());
        same!(
            api::Regex::new(pattern)
                .map(|regex| (regex.captures_len(), regex.static_captures_len()))
        );
        same!(api::Regex::new(pattern).unwrap().captures("éxz"));
        same!(format!("{:#?}", api::bytes::Regex::new(pattern).unwrap().captures(b"xz")));
    }
    same!(api::regex!(r"(\d+)px|(\d+)em").captures("9em").unwrap().extract::<1>());
}

#[test]
#[cfg_attr(panic = "abort", ignore = "needs unwinding")]
fn a_group_that_is_missing_panics() {
    assert!(
        catch_unwind(|| nregex::regex!("(a)(b)?").captures("ab").unwrap().extract::<2>()).is_err()
    );
    assert!(catch_unwind(|| nregex::regex!("a(b)?").captures("a").unwrap()[1].len()).is_err());
}

#[test]
fn printing() {
    same!(api::Regex::new("a\"é").map(|regex| format!("{regex} {regex:?}")));
    same!(api::regex!("é.").find("café!"));
    let every_byte: Vec<u8> = (0..=255).chain("é€\u{200B}".bytes()).collect();
    same!(api::bytes::regex!("(?s-u).+").find(&every_byte));
    same!(api::RegexSet::new(["a", r"\d"]));
    same!(api::escape("a.b-c#d é"));
}

#[test]
fn errors_point_at_the_place() {
    for pattern in [
        "a(b",
        "a{2,1}",
        r"x\pQ",
        "(?-u).",
        r"(?-u:\xFF)",
        r"(a)\1",
        "(?<n>a)(?<n>b)",
        "(?-u)[é]",
        r"(?i)[\d\pQ]",
        "a\n[z-a]",
    ] {
        same!(api::Regex::new(pattern).unwrap_err());
        same!(api::RegexSet::new(["ok", pattern]).unwrap_err().to_string());
    }
    same!(api::RegexBuilder::new("((a))").nest_limit(1).build());
    same!(api::RegexBuilder::new("ab").nest_limit(0).build());
    same!(api::RegexBuilder::new("a{1000}").size_limit(100).build().unwrap_err().to_string());
}

#[test]
fn options() {
    same!(
        api::RegexBuilder::new("a b # c").ignore_whitespace(true).build().unwrap().find("a b ab")
    );
    same!(api::RegexBuilder::new(&format!(r"\{:o}", b'A')).octal(true).build().unwrap().find("zA"));
    same!(api::RegexBuilder::new("a+").swap_greed(true).build().unwrap().find("aaa"));
    same!(
        api::RegexBuilder::new("é|k")
            .unicode(false)
            .case_insensitive(true)
            .build()
            .unwrap()
            .find("É\u{212A}Ké")
    );
    same!(api::RegexBuilder::new("a(?i)b|c").build().unwrap().find("ABC"));
    same!(
        api::RegexBuilder::new("^.+$")
            .multi_line(true)
            .line_terminator(0)
            .build()
            .unwrap()
            .find("\0a\nb\0")
    );
    same!(
        api::RegexBuilder::new("^.+$")
            .multi_line(true)
            .crlf(true)
            .build()
            .unwrap()
            .find("\r\nab\r\n")
    );
    same!(api::RegexBuilder::new(".").line_terminator(0xFF).build().is_err());
    same!(
        api::RegexBuilder::new("(?m)^")
            .line_terminator(0xC3)
            .build()
            .unwrap()
            .find_iter("aéb")
            .collect::<Vec<_>>()
    );
    same!(
        api::bytes::RegexBuilder::new("(?m)^é$")
            .line_terminator(0xFF)
            .build()
            .unwrap()
            .find(b"a\xFF\xC3\xA9\xFF")
    );
}

#[test]
fn folding_a_class_with_perl_classes_in_it() {
    let every_char: String = ('\0'..'\u{20000}').collect();
    for class in [r"[\w.]", r"[^\Wk]", r"[\d\D]", r"[\sa-f]", r"[^\S\n]", r"[\Wσ]"] {
        same!(
            api::Regex::new(&format!("(?i){class}+"))
                .unwrap()
                .find_iter(&every_char)
                .map(|run| run.range())
                .collect::<Vec<_>>()
        );
    }
}

#[test]
fn a_pattern_with_too_many_classes_runs_on_bytes() {
    let words: Vec<String> = ('一'..).take(400).map(|c| format!("{c}字")).collect();
    let pattern = format!(r"\b(?:{})\b", words.join("|"));
    assert!(nregex::Regex::new(&pattern).unwrap().explain().contains("bytes, in"));
    same!(
        api::Regex::new(&pattern).unwrap().find_iter("丁字 é丁字 七字。万字字").collect::<Vec<_>>()
    );
}

#[test]
fn sets() {
    let patterns: Vec<String> = (0..200).map(|number| format!(r"\b{number}\b")).collect();
    for text in ["0 63 64 199 130", "none"] {
        same!(
            api::RegexSet::new(&patterns)
                .unwrap()
                .matches(text)
                .into_iter()
                .rev()
                .collect::<Vec<_>>()
        );
        same!(
            api::RegexSet::new(&patterns).unwrap().matches_at(text, 1).iter().collect::<Vec<_>>()
        );
        same!(api::RegexSet::new(&patterns).map(|set| (
            set.matches(text).len(),
            set.matches(text).matched_any(),
            set.patterns().len()
        )));
    }
    same!((
        api::RegexSet::empty().is_match(""),
        api::RegexSet::default().matches("").matched_all()
    ));
}

#[test]
fn many_patterns_keep_their_own_groups() {
    let regex = nregex::RegexBuilder::new_many([r"(?<n>\d+)px", "(?i)auto", r"(#)(?<n>\w+)"])
        .build()
        .unwrap();
    let found: Vec<_> = (regex.captures_iter("#fff AUTO 3PX 4px"))
        .map(|groups| {
            (groups.get_match().pattern(), groups.len(), groups.name("n").map(|n| n.as_str()))
        })
        .collect();
    assert_eq!(found, [(2, 3, Some("fff")), (1, 1, None), (0, 2, Some("4"))]);
    assert_eq!(regex.find_full("auto").map(|found| found.pattern()), Some(1));
    assert!(!nregex::RegexBuilder::new_many([""; 0]).build().unwrap().is_match(""));
}

#[test]
fn the_longest_match_has_the_preferred_groups() {
    let regex = nregex::RegexBuilder::new("(a|ab)(b|bc|c)").leftmost_longest(true).build().unwrap();
    assert_eq!(regex.captures("abc").unwrap().extract(), ("abc", ["a", "bc"]));
}

#[test]
fn the_plan_names_the_filter() {
    let plan = nregex::Regex::new(r"\w+_SUSPEND").unwrap().explain();
    assert!(plan.contains("_SUSPEND") && plan.contains("characters"), "{plan}");
}

#[test]
#[cfg_attr(target_family = "wasm", ignore = "needs threads")]
fn threads_share_a_regex_and_its_iterators() {
    fn shareable<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe>(_: &T) {}
    let regex = nregex::regex!(r"(\w+)@");
    shareable(regex);
    shareable(&nregex::bytes::RegexSet::empty());
    shareable(&regex.captures_iter(""));
    std::thread::scope(|scope| {
        for thread in 0..20 {
            let mut matches = regex.find_iter("a@ bb@");
            matches.next();
            scope.spawn(move || {
                let name = "x".repeat(thread + 1);
                // Each search here nests inside the iteration that came from the other thread.
                (0..100).for_each(|_| {
                    assert_eq!(regex.captures(&format!(" {name}@")).unwrap()[1], name)
                });
                assert_eq!(matches.next().unwrap().as_str(), "bb@");
            });
        }
    });
}

#[test]
#[cfg_attr(panic = "abort", ignore = "needs unwinding")]
fn a_panic_in_a_closure_leaves_the_regex_usable() {
    let regex = nregex::Regex::new(r"(\d)").unwrap();
    let text = "a1".repeat(5000);
    assert!(
        catch_unwind(|| regex.replace_all(&text, |groups: &nregex::Captures<'_>| ["x"; 3000]
            [groups.get_match().start()]))
        .is_err()
    );
    assert_eq!(regex.replace_all("1 2", "<$1>"), "<1> <2>");
}

#[test]
fn a_set_lists_overlapping_matches_over_many_windows() {
    let patterns = [r"(?<key>\w+)=(\d+)", r"\d+", r"(?s)<.*?>", "é*"];
    let text = format!("<{0}id=12 é{0}>{0}", format!("{}k=3 ", "-".repeat(9000)).repeat(5));
    let own = |at: usize| {
        let regex = nregex::Regex::new(patterns[at]).unwrap();
        regex.find_iter(&text).map(|found| (found.start(), at, found.end())).collect::<Vec<_>>()
    };
    let mut expected: Vec<_> = (0..patterns.len()).flat_map(own).collect();
    expected.sort_unstable();
    let set = nregex::RegexSet::new(patterns).unwrap();
    let found = set.find_each(&text).unwrap().map(|it| (it.start(), it.pattern(), it.end()));
    assert!(found.eq(expected));
    let setting = set.find_each("a=1").unwrap().next().unwrap().captures();
    assert_eq!((&setting["key"], setting.extract()), ("a", ("a=1", ["a", "1"])));
}

#[test]
fn serde_keeps_the_meaning_or_fails() {
    use nregex::{Regex, RegexBuilder, RegexSet, bytes};
    use serde_json::{from_str, to_string};

    assert_eq!(to_string(&Regex::new(r"a\d").unwrap()).unwrap(), r#""a\\d""#);
    assert!(from_str::<bytes::Regex>(r#""(?-u)\\xFF""#).unwrap().is_match(b"\xFF"));
    assert!(from_str::<Regex>(r#""(""#).unwrap_err().to_string().contains("unclosed group"));
    let set: RegexSet = from_str(r#"["a", "b|c"]"#).unwrap();
    assert_eq!(to_string(&set).unwrap(), r#"["a","b|c"]"#);

    let folded = RegexBuilder::new("a|b").case_insensitive(true).unicode(false).build().unwrap();
    assert_eq!(to_string(&folded).unwrap(), r#""(?i-u)a|b""#);
    let longest = RegexBuilder::new("a|ab").leftmost_longest(true).build().unwrap();
    assert!(to_string(&longest).unwrap_err().to_string().contains("leftmost_longest"));
    assert!(to_string(&RegexBuilder::new_many(["a", "b"]).build().unwrap()).is_err());
}

/// `.ci/api` leaves these types to this test. Each is named as released, with two lifetimes.
#[test]
fn the_iterators_have_their_released_types() {
    fn count<I, T>(iterator: I) -> usize
    where
        I: std::iter::FusedIterator<Item = T> + std::fmt::Debug,
        I: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe,
    {
        iterator.count()
    }
    macro_rules! check {
        ($($api:ident)::+, $text:ty, $commas:expr) => {{
            use $($api)::+ as api;
            let (regex, set) = (api::Regex::new(",").unwrap(), api::RegexSet::new([","]).unwrap());
            let (text, never): (&$text, _) = ($commas, nregex::Deadline::never());
            let counts = [
                count::<api::Matches<'_, '_>, api::Match<'_>>(regex.find_iter(text)),
                count::<api::CaptureMatches<'_, '_>, api::Captures<'_>>(regex.captures_iter(text)),
                count::<api::Split<'_, '_>, &$text>(regex.split(text)),
                count::<api::SplitN<'_, '_>, &$text>(regex.splitn(text, 2)),
                count::<api::TryMatches<'_, '_>, Result<api::Match<'_>, nregex::Interrupted>>(
                    regex.try_find_iter(text, &never),
                ),
                count::<api::PatternMatches<'_, '_>, api::PatternMatch<'_, '_>>(
                    set.find_each(text).unwrap(),
                ),
            ];
            assert_eq!(counts, [2, 2, 3, 2, 2, 2]);
        }};
    }
    check!(nregex, str, "a,b,c");
    check!(nregex::bytes, [u8], b"a,b,c");
}
