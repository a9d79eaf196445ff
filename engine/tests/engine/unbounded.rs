//! `unbounded_backtracking`: what it changes, what it leaves alone, and its limits. `libraries` has what it matches.

use std::time::{Duration, Instant};

use nregex::Dialect::{self, Oniguruma, Pcre};
use nregex::automata::Automaton;
use nregex::{Deadline, PartialMatch, Refusal, Regex, RegexBuilder, RegexSetBuilder, bytes};

use crate::support::stack::on_a_small_stack;

fn builder(dialect: Dialect, pattern: &str) -> RegexBuilder {
    RegexBuilder::new(pattern).dialect(dialect).unbounded_backtracking(true).clone()
}

#[track_caller]
pub fn compile(dialect: Dialect, pattern: &str) -> Regex {
    builder(dialect, pattern).build().unwrap()
}

fn in_bytes(pattern: &str) -> bytes::RegexBuilder {
    bytes::RegexBuilder::new(pattern).dialect(Pcre).unbounded_backtracking(true).clone()
}

#[test]
fn a_regular_pattern_is_compiled_as_without_the_option() {
    for pattern in [r"(a*)+b", r"(?<=a)\w++\K."] {
        let (with, without) = (compile(Pcre, pattern), crate::dialects::compile(Pcre, pattern));
        assert!(with.is_linear());
        assert_eq!(with.explain(), without.unwrap().explain());
    }
    assert!(compile(Dialect::Rust, "(a*)+b").is_linear());
}

#[test]
fn the_want_of_the_option_is_a_kind_of_its_own() {
    use Refusal::*;
    for (dialect, pattern, kind, cause) in [
        (Pcre, r"(a)\1", NeedsBacktracking, ""),
        (Oniguruma, "(?<x>a)|(?<x>b)", NeedsBacktracking, ""),
        (Pcre, r"(a)\2", Invalid, "there is no group `2`"),
        (Pcre, r"(a)(?&x)", Invalid, "there is no group `x`"),
        (Pcre, r"(a)\g0", Invalid, "group 0"),
        (Pcre, r"(a)(?(1)b|c|d)", Invalid, "too many branches"),
        (Pcre, r"(?|(?<x>a)|(?<y>b))", Invalid, "same name"),
        (Pcre, r"(a)(?(1", Invalid, "expected `)`"),
        (Pcre, r"(a)\1(*ACCEPT)", Unsupported, "verbs"),
        (Pcre, r"(?(?C1)(?=a)b)", Unsupported, "callouts"),
        (Oniguruma, r"(a)\1(?~b)", Unsupported, "absent groups"),
        (Pcre, "(?R)", Unsupported, "endless recursion"),
        (Pcre, "(a|(?2)b)(c?(?1))", Unsupported, "endless recursion"),
        (Oniguruma, r"(?<x>a\g<x>)", Unsupported, "endless recursion"),
        (Pcre, r"(?:(a)\1{9999}){9999}", TooBig, "size limit"),
    ] {
        let mut builder = builder(dialect, pattern);
        let report = builder.build().err().map(|error| error.to_string()).unwrap_or_default();
        assert!(report.contains(cause) && report.is_empty() == cause.is_empty(), "{report}");
        builder.unbounded_backtracking(false);
        assert_eq!(builder.refusal(), Some(kind), "{pattern}");
        let error = builder.build().unwrap_err();
        assert!(
            matches!(&error, nregex::Error::Syntax(it) if it.contains("unbounded_backtracking"))
        );
    }
    let set = RegexSetBuilder::new(["a", r"(a)\1"]).dialect(Pcre).refusal();
    assert_eq!(set, Some(NeedsBacktracking));
}

#[test]
fn a_shared_name_means_a_group_that_took_part() {
    for (dialect, expected) in [(Pcre, "a"), (Oniguruma, "b")] {
        let regex = compile(dialect, "(?<x>a)?(?<x>b)?(?<x>c)?");
        assert_eq!(&regex.captures("ab").unwrap()["x"], expected);
        assert_eq!(regex.replace("c", "<$x>"), "<c>");
    }
}

#[test]
fn the_whole_text_and_the_longest_match_are_found_by_backtracking() {
    let regex = compile(Pcre, r"(a|aab)\1");
    assert_eq!(&regex.captures_full("aabaab").unwrap()[1], "aab");
    assert!(!regex.is_full_match("aaba"));
    let longest = builder(Pcre, r"(a|aab)\1").leftmost_longest(true).build().unwrap();
    assert_eq!(longest.captures("-aabaab-").unwrap().extract(), ("aabaab", ["aab"]));
    let mut many = RegexBuilder::new_many([r"\d+", r"(\w)\1", r"(\w)(\w)\2\1"]);
    let many = many.dialect(Pcre).unbounded_backtracking(true).build().unwrap();
    assert!(many.find_iter("abba 11 cc").map(|found| found.pattern()).eq([2, 0, 1]));
}

#[test]
fn a_set_may_mix_both_kinds() {
    let mut rules: Vec<String> = (0..20).map(|number| format!("key{number}=(\\w+)")).collect();
    rules.insert(3, r"<(\w+)>.*?</\1>".into());
    let set =
        RegexSetBuilder::new(rules).dialect(Pcre).unbounded_backtracking(true).build().unwrap();
    assert!(!set.is_linear());
    // Enough searches for a regular set to move on to its DFA.
    for _ in 0..2000 {
        assert!(!set.is_match("<a>x</b>"));
        assert!(set.matches("key7=v <a><b></b>").iter().eq([3, 8]));
    }
    assert_eq!(&set.find_first("key7=v <a><b></b>").unwrap().unwrap().captures()[1], "b");
}

#[test]
fn invalid_utf8_is_in_no_class() {
    let regex = in_bytes(r"\b(\w)\1\b").build().unwrap();
    assert_eq!(regex.find(b"\xFFaa\xA9").unwrap().range(), 1..3);
    let regex = in_bytes(r"(?i)(.)\1").unicode(false).build().unwrap();
    assert!(regex.find_iter(b"\xE9\xC9\xFF\xFFaA").map(|found| found.range()).eq([2..4, 4..6]));
}

#[test]
fn what_needs_an_automaton_refuses() {
    let names_the_option = |error: &dyn std::error::Error| {
        assert!(error.to_string().contains("unbounded_backtracking"), "{error}")
    };
    let regex = in_bytes(r"(\w)\1").build().unwrap();
    names_the_option(&regex.stream().push(b"aa ", |_| panic!()).unwrap_err());
    names_the_option(&regex.stream().find_in(&b"aa"[..]).next().unwrap().unwrap_err());
    names_the_option(&regex.stream().replace_all(&b""[..], Vec::new(), b"").unwrap_err());
    names_the_option(&regex.checked_is_match_stream().unwrap_err());
    names_the_option(&regex.checked_partial_match(b"a").unwrap_err());
    names_the_option(
        &Automaton::from_search(&builder(Pcre, r"(\w)\1"), Default::default()).unwrap_err(),
    );
    let mut set = bytes::RegexSetBuilder::new([r"(\w)\1", "b"]);
    let set = set.dialect(Pcre).unbounded_backtracking(true).build().unwrap();
    names_the_option(&set.checked_stream().unwrap_err());

    // The calls that cannot fail give no wrong answer.
    assert_eq!(regex.partial_match(b"a"), PartialMatch::Incomplete);
    for (second, is_match) in [(b"a", true), (b"b", false)] {
        let (mut any, mut each) = (regex.is_match_stream(), set.stream());
        for chunk in [b"a", second] {
            assert!(!any.push(chunk) && !each.push(chunk).matched(0));
        }
        assert_eq!((any.finish(), each.finish().matched(0)), (is_match, is_match));
    }
}

#[test]
fn text_that_cannot_match_is_rejected_without_backtracking() {
    let few_steps = || Deadline::after_backtracking(1_000_000);
    let text = "a".repeat(5000) + "b";
    assert_eq!(compile(Pcre, r"^(a+)+\1$").try_is_match(&text, &few_steps()), Ok(false));
    let text = (text + " ").repeat(300) + "aac";
    let found = compile(Pcre, r"(a+)+\1c").try_find(&text, &few_steps());
    assert_eq!(found.unwrap().unwrap().as_str(), "aac");
}

#[test]
fn an_exponential_search_stops_at_its_deadline() {
    let text = "a".repeat(100) + "bbb";
    let reads_all = r"(a*)(a*)(a*)(a*)(a*)(a*)(a*)(a*)\1\2\3\4\5\6\7\8(b+)\9$";
    for pattern in
        [&format!("^{reads_all}"), &format!("(?={reads_all})a"), r"^(a(?1)?(?1)?)(b+)\2$"]
    {
        let regex = compile(Pcre, pattern);
        assert!(
            regex.try_is_match(&text, &Deadline::after_backtracking(100_000)).is_err(),
            "{pattern}"
        );
        let deadline = Deadline::at(Instant::now() + Duration::from_millis(5));
        assert!(regex.try_captures(&text, &deadline).is_err());
        let mut matches = regex.try_find_iter(&text, &deadline);
        assert!(matches.next().unwrap().is_err() && matches.next().is_none());
    }
}

#[test]
fn the_regular_parts_of_a_pattern_never_backtrack_exponentially() {
    let link = r"^http://(?<url>[^\s()]+|\(\g<url>*\))* ";
    for (dialect, pattern, head, tail) in [
        (Pcre, r"^(a+)+(b+)\2$", "", "bbb"),
        (Pcre, r"^(?:a|aa|a*a)*(b+)\1$", "", "bbb"),
        (Pcre, r"^(a*)*(a*)*(?:(?:a*)*)*(b+)\3$", "", "bbb"),
        (Pcre, r"^(?=(?:a+)+(b+)\1$)a", "", "bbb"),
        (Pcre, r"^(?!(?!(?>(?:a+)+(b+)\1$)))", "", "bbb"),
        (Oniguruma, r"(b)(?<=^(?:a|aa)*)\1", "", "bbb"),
        (Oniguruma, link, "http://a/(", "() "),
    ] {
        for len in [30, 100, 300] {
            let text = format!("{head}{}{tail}", "a".repeat(len));
            let quadratic = Deadline::after_backtracking(500_000 + 200 * len * len);
            let regex = compile(dialect, pattern);
            assert_eq!(regex.try_is_match(&text, &quadratic), Ok(false), "{pattern} on {len}");
        }
    }
}

#[test]
fn no_text_and_no_pattern_overflows_the_stack() {
    on_a_small_stack(|| {
        let nested = "(".repeat(100_000) + &")".repeat(100_000);
        for pattern in
            [r"^(\((?:[^()]|(?1))*\))$", r"^(\((?>[^()]+|(?1))*+\))$", r"^(.)(?:\1|(\)))*$"]
        {
            let linear_work = Deadline::after_backtracking(100 * nested.len());
            assert_eq!(
                compile(Pcre, pattern).try_is_match(&nested, &linear_work),
                Ok(true),
                "{pattern}"
            );
        }
        for (head, tail) in
            [("(", ")"), ("(?>b|", ")"), ("(?=", ")"), ("(?:", ")*"), ("(?(1)", "|b)")]
        {
            let pattern = format!(r"(a){}\1{}", head.repeat(2000), tail.repeat(2000));
            assert!(
                builder(Pcre, &pattern).nest_limit(10_000).build().unwrap().is_match("aa"),
                "{head}"
            );
        }
    });
}
