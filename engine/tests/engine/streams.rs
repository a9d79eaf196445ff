//! Streams and partial matches.

use std::io::{self, ErrorKind, Read};

use nregex::PartialMatch::{Complete, Impossible, Incomplete};
use nregex::automata::{Automaton, Budget};
use nregex::bytes::{IsMatchStream, Regex, RegexSet, SetStream, Stream};

use crate::grammars::{OnBytes, OnStrings};
use crate::properties::holds;
use crate::shrinking::Generated;
use crate::support::compare::{Verdict, refused};
use crate::support::streams;

fn regex(pattern: &str) -> Regex {
    Regex::new(pattern).unwrap()
}

#[test]
fn cut_anywhere_they_agree_with_one_slice() {
    holds::<OnBytes<2>, _>(500, |input| {
        streams::streams_agree_with_slices(&input.case(), &mut input.dice())
    });
}

#[test]
fn a_match_is_reported_as_soon_as_it_is_certain() {
    for (pattern, text, certain_after) in [
        ("abc", "abc.", 3),
        ("a+", "aa.", 3),
        ("a+?", "aa.", 1),
        (r"ab\b", "ab.", 3),
        ("ab|abc", "abc", 2),
        ("abc|ab", "ab.", 3),
        ("é", "éé", 2),
        (r"a\b", "a€.", 4),
        (r"\n(?m)^", "\n.", 1),
        ("(a$)|(a)", "a.", 2),
        ("<.*?>", "<a>.", 3),
        ("", "a", 0),
    ] {
        let (mut stream, mut count) = (regex(pattern).stream(), 0);
        let mut chunks = std::iter::once(&[][..]).chain(text.as_bytes().chunks(1));
        let pushes =
            chunks.position(|chunk| stream.push(chunk, |_| count += 1).is_ok() && count > 0);
        assert_eq!(pushes, Some(certain_after), "{pattern}");
    }
    assert!(regex("a+").is_match_stream().push(b"a"));
    assert!(!regex("^a$").is_match_stream().push(b"a"));
    assert!(RegexSet::new(["a+", "a$", "b"]).unwrap().stream().push(b"a").iter().eq([0]));
}

#[test]
fn only_undecided_text_is_kept() {
    // Some thread is alive at every position, but none for long.
    for pattern in ["a.{10}b", "a.{10}b+", r"\w+ \w+ !", "[^!]*?!x"] {
        let mut stream = regex(pattern).stream();
        stream.set_limit(100);
        for _ in 0..1000 {
            stream
                .push(if pattern.contains("!x") { b"aaaa! aaa" } else { b"aaaa aaaa" }, |found| {
                    panic!("{found:?}")
                })
                .unwrap();
        }
    }
}

#[test]
fn past_the_limit_there_is_an_error_and_nothing_is_lost() {
    let (mut stream, mut spans) = (regex("<[^>]*>").stream(), Vec::new());
    stream.set_limit(1000);
    stream.push(b"<a> <", |found| spans.push(found.range())).unwrap();
    let error = (0..12).find_map(|_| stream.push(&[b'x'; 100], |_| {}).err()).unwrap();
    assert_eq!((error.start, error.limit), (4, 1000));
    assert!(error.to_string().contains("set_limit"));
    let end = stream.settled() + stream.undecided().len() as u64 + 1;
    stream.set_limit(usize::MAX);
    stream.push(b">", |found| spans.push(found.range())).unwrap();
    assert_eq!(spans, [0..3, 4..end]);
}

#[test]
fn offsets_go_past_four_gigabytes() {
    let (mut stream, block) = (regex("needle").stream(), vec![b'.'; 1 << 20]);
    (0..4100).for_each(|_| stream.push(&block, |found| panic!("{found:?}")).unwrap());
    assert_eq!(stream.find_in(&b"a needle"[..]).next().unwrap().unwrap().start(), (4100 << 20) + 2);
}

/// Gives each of its results in turn.
struct Script(Vec<io::Result<&'static [u8]>>);

impl Read for Script {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.remove(0)?.read(buffer)
    }
}

#[test]
fn what_was_decided_comes_before_an_error() {
    let script = || {
        Script(vec![
            Ok(b"a 1"),
            Err(ErrorKind::Interrupted.into()),
            Ok(b"2 b 3"),
            Err(ErrorKind::TimedOut.into()),
        ])
    };
    let found = regex(r"\d+")
        .stream()
        .find_in(script())
        .map(|found| found.map(|found| found.range()).map_err(|error| error.kind()));
    assert_eq!(found.collect::<Vec<_>>(), [Ok(2..4), Err(ErrorKind::TimedOut)]);
    let mut output = Vec::new();
    assert_eq!(
        regex(r"\d+").stream().replace_all(script(), &mut output, b"#").unwrap_err().kind(),
        ErrorKind::TimedOut
    );
    assert_eq!(output, b"a # b ");
    let full = regex("a").stream().replace_all(&b"bbbb"[..], &mut [0; 2][..], b"");
    assert_eq!(full.unwrap_err().kind(), ErrorKind::WriteZero);
}

#[test]
#[cfg_attr(target_family = "wasm", ignore = "needs threads")]
fn streams_move_between_threads() {
    fn is_send<T: Send + Sync + 'static>() {}
    let _ = (is_send::<Stream>, is_send::<IsMatchStream>, is_send::<SetStream>);
    let (mut stream, mut spans) = (regex("ab+c").stream(), Vec::new());
    stream.push(b"-abb", |_| {}).unwrap();
    std::thread::scope(|scope| {
        _ = scope.spawn(|| stream.push(b"bc", |found| spans.push(found.start())))
    });
    assert_eq!(spans, [1]);
}

#[test]
fn partial_matches() {
    for (pattern, text, verdict) in [
        (r"^\d{3}$", &b"12"[..], Incomplete),
        (r"^\d{3}$", b"123", Complete),
        (r"^\d{3}$", b"1234", Impossible),
        ("a|ab", b"ab", Complete),
        (r"a\bb", b"a", Impossible),
        ("ab$c", b"", Impossible),
        ("ab[x&&y]", b"a", Impossible),
        (r"a\b.", b"a", Incomplete),
        ("é", b"\xC3", Incomplete),
        ("é", b"\xC4", Impossible),
        (r"\w", b"\xF0\x9D", Incomplete),
        (".", b"\xED\xA0", Impossible),
    ] {
        assert_eq!(regex(pattern).partial_match(text), verdict, "{pattern}");
    }
}

#[test]
fn partial_matches_agree_with_the_toolkit() {
    let property = |input: Generated<OnStrings>| {
        let (pattern, anything) = (&input.patterns[0], Automaton::from_pattern("(?s).*").unwrap());
        let regex = match nregex::Regex::new(pattern) {
            Ok(regex) => regex,
            Err(error) => return refused(&input.case(), &error),
        };
        let automaton = Automaton::from_pattern(pattern).expect(pattern);
        for text in &input.strings()[..2] {
            let longer = Automaton::from_pattern(&nregex::escape(text)).unwrap().concat(&anything);
            let is_prefix = automaton.common_word(&longer, Budget::default()).unwrap().is_some();
            let expected = if automaton.accepts(text) {
                Complete
            } else if is_prefix {
                Incomplete
            } else {
                Impossible
            };
            assert_eq!(regex.partial_match(text), expected, "{pattern} on {text:?}");
        }
        Verdict::Compared
    };
    holds(1000, property);
}
