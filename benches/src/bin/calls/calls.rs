//! The calls that are timed. Each sums up its answers, so that they can be compared.

use std::borrow::Cow;
use std::hint::black_box;
use std::ops::Range;

use nregex::PartialMatch;
use regex_automata::{Anchored, Input};

use crate::inputs::LONG_BYTES;
use crate::subject::{LazyDfa, Subject};

/// Makes a call on each input.
pub type Run = fn(&Subject, &[&str]) -> u64;

#[derive(Clone, Copy, PartialEq)]
pub enum Peer {
    /// The same call in the regex crate.
    Regex,
    /// Our own call of this name, or another engine.
    Plain(&'static str),
}

impl Peer {
    pub fn name(self) -> &'static str {
        match self {
            Peer::Regex => "regex",
            Peer::Plain(name) => name,
        }
    }
}

pub struct Call {
    pub name: &'static str,
    pub peer: Peer,
    pub ours: Run,
    pub theirs: Run,
    /// The sum that `ours` must give, worked out in another way.
    pub expected: Run,
}

/// A [`Run`] that evaluates `$call` for each `$text`, with `$it` bound to a field of the subject.
macro_rules! run {
    ($($field:ident).+, |$it:ident, $text:ident $(, $deadline:ident)?| $call:expr) => {
        |subject, inputs| {
            let $it = &*subject.$($field).+;
            $(let $deadline = &subject.deadline;)?
            sum(inputs, |$text| $call)
        }
    };
}

/// A call that both crates have. In it, `$krate` names the one that is being run.
macro_rules! shared {
    ($name:literal, $form:ident, $(use $krate:ident,)? |$it:ident, $text:ident| $call:expr) => {{
        let ours: Run = {
            $(use nregex as $krate;)?
            run!(ours.$form, |$it, $text| $call)
        };
        let theirs: Run = {
            $(use regex as $krate;)?
            run!(theirs.$form, |$it, $text| $call)
        };
        Call { name: $name, peer: Peer::Regex, ours, theirs, expected: theirs }
    }};
}

/// The sum for some matches, of either crate.
macro_rules! spans {
    ($matches:expr) => {
        $matches.into_iter().map(|found| span(found.range())).sum::<u64>()
    };
}

/// The sum for all the groups of some matches.
macro_rules! groups {
    ($matches:expr) => {
        $matches.into_iter().map(|groups| spans!(groups.iter().flatten())).sum::<u64>()
    };
}

#[inline(always)]
fn sum<A: Into<u64>>(inputs: &[&str], mut call: impl FnMut(&str) -> A) -> u64 {
    inputs.iter().fold(0, |sum, text| sum.wrapping_mul(3).wrapping_add(call(text).into()))
}

fn span(range: Range<usize>) -> u64 {
    (3 * range.start + range.end + 1) as u64
}

/// The sum for a replaced text. It takes no time that grows with the text.
fn edited<T: AsRef<[u8]> + ToOwned + ?Sized>(text: Cow<'_, T>) -> u64 {
    let bytes = (*text).as_ref();
    bytes.len() as u64 + bytes.get(bytes.len() / 2).map_or(0, |&middle| u64::from(middle) << 32)
}

fn pieces<'t>(pieces: impl Iterator<Item = &'t str>) -> u64 {
    pieces.map(|piece| 1 + (piece.len() * piece.len()) as u64).sum()
}

fn members(patterns: impl IntoIterator<Item = usize>) -> u64 {
    patterns.into_iter().map(|pattern| 1 << pattern).sum()
}

/// A caller's own loop over `search`, which gives the first match from an offset.
fn from_offsets(text: &str, mut search: impl FnMut(usize) -> Option<Range<usize>>) -> u64 {
    let (mut at, mut sum) = (0, 0);
    while let Some(found) = search(at) {
        sum += span(found.clone());
        at = found.end;
        if found.is_empty() {
            let Some(next) = text[at..].chars().next() else { break };
            at += next.len_utf8();
        }
    }
    sum
}

fn lines(text: &str) -> impl Iterator<Item = &str> {
    text.split_terminator('\n')
}

/// The middle of `text`, moved back to the start of a character.
fn middle(text: &str) -> usize {
    (0..=text.len() / 2).rfind(|&at| text.is_char_boundary(at)).unwrap_or(0)
}

const IS_MATCH: Call = shared!("is_match", regex, |it, text| it.is_match(text));
const FIND: Call = shared!("find", regex, |it, text| spans!(it.find(text)));
const FIND_ITER: Call = shared!("find_iter", regex, |it, text| spans!(it.find_iter(text)));
const CAPTURES: Call = shared!("captures", regex, |it, text| groups!(it.captures(text)));
const REPLACE_ALL: Call =
    shared!("replace_all", regex, |it, text| edited(it.replace_all(text, "_")));
const SET_MATCHES: Call = shared!("set matches", set, |it, text| members(it.matches(text)));
const BYTES_IS_MATCH: Call =
    shared!("bytes is_match", bytes, |it, text| it.is_match(text.as_bytes()));
const BYTES_FIND_ITER: Call =
    shared!("bytes find_iter", bytes, |it, text| spans!(it.find_iter(text.as_bytes())));
const BYTES_REPLACE_ALL: Call = shared!("bytes replace_all", bytes, |it, text| {
    edited(it.replace_all(text.as_bytes(), &b"_"[..]))
});
const THEIR_ASCII: Run = run!(their_ascii, |it, text| spans!(it.find_iter(text)));
/// On a long text fancy-regex takes minutes for some patterns, so it gets none.
const THEIR_LOOKS: Run = |subject, inputs| {
    subject.has_given_up.set(inputs[0].len() > LONG_BYTES / 2);
    let inputs = if subject.has_given_up.get() { &[] } else { inputs };
    sum(inputs, |text| spans!(subject.their_looks.find_iter(text).map(Result::unwrap)))
};
const LOOK_AROUND: Call = Call {
    name: "look_around",
    peer: Peer::Plain("fancy-regex"),
    ours: run!(our_looks, |it, text| spans!(it.find_iter(text))),
    theirs: THEIR_LOOKS,
    expected: THEIR_LOOKS,
};

/// Another way to the answer of a `plain` call.
const fn variant(name: &'static str, plain: Call, ours: Run) -> Call {
    addition(name, &plain, ours, plain.expected)
}

/// A call with an answer of its own, beside the `plain` one that is most like it.
const fn addition(name: &'static str, plain: &Call, ours: Run, expected: Run) -> Call {
    Call { name, peer: Peer::Plain(plain.name), ours, theirs: plain.ours, expected }
}

pub const ALL: &[Call] = &[
    IS_MATCH,
    shared!("is_match_at", regex, |it, text| it.is_match_at(text, middle(text))),
    // Where the match is said to end differs between the crates.
    shared!("shortest_match", regex, |it, text| it.shortest_match(text).is_some()),
    FIND,
    shared!("loop of find_at", regex, |it, text| {
        from_offsets(text, |at| Some(it.find_at(text, at)?.range()))
    }),
    FIND_ITER,
    shared!("count", regex, |it, text| it.find_iter(text).count() as u64),
    CAPTURES,
    shared!("loop of captures_read_at", regex, |it, text| {
        let mut groups = it.capture_locations();
        from_offsets(text, |at| Some(it.captures_read_at(&mut groups, text, at)?.range()))
    }),
    shared!("captures_iter", regex, |it, text| groups!(it.captures_iter(text))),
    shared!("replace", regex, |it, text| edited(it.replace(text, "_"))),
    shared!("replacen", regex, |it, text| edited(it.replacen(text, 3, "_"))),
    REPLACE_ALL,
    shared!("replace_all, template", regex, |it, text| edited(it.replace_all(text, "<$0|$1>"))),
    shared!("replace_all, closure", regex, use krate, |it, text| {
        let mark = |groups: &krate::Captures<'_>| if groups[0].len() > 1 { "long" } else { "_" };
        edited(it.replace_all(text, mark))
    }),
    shared!("split", regex, |it, text| pieces(it.split(text))),
    shared!("splitn", regex, |it, text| pieces(it.splitn(text, 2))),
    shared!("set is_match", set, |it, text| it.is_match(text)),
    SET_MATCHES,
    shared!("new_many find_iter", many, |it, text| spans!(it.find_iter(text))),
    BYTES_IS_MATCH,
    BYTES_FIND_ITER,
    BYTES_REPLACE_ALL,
    variant(
        "try_is_match",
        IS_MATCH,
        run!(ours.regex, |it, text, deadline| it.try_is_match(text, deadline).unwrap()),
    ),
    variant(
        "try_find",
        FIND,
        run!(ours.regex, |it, text, deadline| spans!(it.try_find(text, deadline).unwrap())),
    ),
    variant(
        "try_captures",
        CAPTURES,
        run!(ours.regex, |it, text, deadline| groups!(it.try_captures(text, deadline).unwrap())),
    ),
    variant(
        "try_find_iter",
        FIND_ITER,
        run!(ours.regex, |it, text, deadline| {
            spans!(it.try_find_iter(text, deadline).map(Result::unwrap))
        }),
    ),
    variant(
        "set try_matches",
        SET_MATCHES,
        run!(ours.set, |it, text, deadline| members(it.try_matches(text, deadline).unwrap())),
    ),
    variant(
        "deadline find_iter",
        FIND_ITER,
        run!(ours.regex, |it, text, deadline| {
            spans!(it.search(text).deadline(deadline).find_iter().map(Result::unwrap))
        }),
    ),
    variant(
        "deadline replace_all",
        REPLACE_ALL,
        run!(ours.regex, |it, text, deadline| {
            edited(it.search(text).deadline(deadline).replace_all("_").unwrap())
        }),
    ),
    addition(
        "range is_match",
        &IS_MATCH,
        run!(ours.regex, |it, text| it.search(text).range(..middle(text)).is_match()),
        run!(their_ranges, |it, text| it.is_match(Input::new(text).range(..middle(text)))),
    ),
    addition(
        "is_full_match",
        &IS_MATCH,
        run!(ours.regex, |it, text| it.is_full_match(text)),
        run!(their_full, |it, text| it.is_match(text)),
    ),
    addition(
        "partial_match",
        &IS_MATCH,
        run!(ours.regex, |it, text| it.partial_match(text) == PartialMatch::Complete),
        run!(their_full, |it, text| it.is_match(text)),
    ),
    addition(
        "find_full",
        &FIND,
        run!(ours.regex, |it, text| spans!(it.find_full(text))),
        run!(their_full, |it, text| spans!(it.find(text))),
    ),
    addition(
        "captures_full",
        &CAPTURES,
        run!(ours.regex, |it, text| groups!(it.captures_full(text))),
        run!(their_full, |it, text| groups!(it.captures(text))),
    ),
    addition(
        "find_anchored_at",
        &FIND,
        run!(ours.regex, |it, text| spans!(it.find_anchored_at(text, 0))),
        run!(theirs.regex, |it, text| spans!(it.find(text).filter(|found| found.start() == 0))),
    ),
    addition(
        "captures_anchored_at",
        &CAPTURES,
        run!(ours.regex, |it, text| groups!(it.captures_anchored_at(text, 0))),
        run!(theirs.regex, |it, text| {
            groups!(it.captures(text).filter(|groups| groups.get_match().start() == 0))
        }),
    ),
    addition(
        "set find_first",
        &SET_MATCHES,
        run!(ours.set, |it, text| spans!(it.find_first(text).unwrap())),
        run!(their_rules, |it, text| spans!(it.iter().find_map(|rule| rule.find(text)))),
    ),
    Call {
        name: "set find_each",
        peer: Peer::Plain("find_iter of each"),
        ours: run!(ours.set, |it, text| spans!(it.find_each(text).unwrap())),
        theirs: run!(our_rules, |it, text| spans!(it.iter().flat_map(|it| it.find_iter(text)))),
        expected: run!(their_rules, |it, text| spans!(it.iter().flat_map(|it| it.find_iter(text)))),
    },
    Call {
        name: "matching_lines",
        peer: Peer::Plain("is_match on each"),
        ours: run!(by_lines, |it, text| it.matching_lines(text.as_bytes()).count() as u64),
        theirs: run!(ours.regex, |it, text| lines(text).filter(|x| it.is_match(x)).count() as u64),
        expected: run!(theirs.regex, |it, text| {
            lines(text).filter(|line| it.is_match(line)).count() as u64
        }),
    },
    variant(
        "is_match_stream",
        BYTES_IS_MATCH,
        run!(ours.bytes, |it, text| {
            let mut stream = it.is_match_stream();
            stream.push(text.as_bytes()) || stream.finish()
        }),
    ),
    variant(
        "stream",
        BYTES_FIND_ITER,
        run!(ours.bytes, |it, text| {
            let (mut stream, mut sum) = (it.stream(), 0);
            let mut add = |found: nregex::bytes::StreamMatch<'_>| {
                sum += span(found.start() as usize..found.end() as usize);
            };
            stream.push(text.as_bytes(), &mut add).unwrap();
            stream.finish(add);
            sum
        }),
    ),
    variant(
        "stream replace_all",
        BYTES_REPLACE_ALL,
        run!(ours.bytes, |it, text| {
            let mut output = Vec::new();
            it.stream().replace_all(text.as_bytes(), &mut output, b"_").unwrap();
            edited::<[u8]>(Cow::Owned(output))
        }),
    ),
    variant(
        "set stream",
        SET_MATCHES,
        run!(bytes_set, |it, text| {
            let mut stream = it.stream();
            stream.push(text.as_bytes());
            members(stream.finish())
        }),
    ),
    Call {
        name: "split_inclusive",
        peer: Peer::Plain("split"),
        ours: run!(ours.regex, |it, text| it.split_inclusive(text).map(str::len).sum::<usize>()
            as u64),
        theirs: run!(ours.regex, |it, text| it.split(text).map(str::len).sum::<usize>() as u64),
        expected: run!(theirs.regex, |_it, text| text.len() as u64),
    },
    Call {
        name: "rfind",
        peer: Peer::Plain("regex-automata"),
        ours: run!(ours.regex, |it, text| black_box(it.rfind(text)).is_some()),
        theirs: |subject, inputs| {
            sum(inputs, |text| last_start(subject, text, text.len()).is_some())
        },
        expected: IS_MATCH.theirs,
    },
    Call {
        name: "rfind_iter",
        peer: Peer::Plain("regex-automata"),
        ours: run!(ours.regex, |it, text| black_box(it.rfind_iter(text).count()) > 0),
        theirs: |subject, inputs| {
            sum(inputs, |text| {
                let next =
                    |&end: &usize| last_start(subject, text, end)?.min(end.checked_sub(1)?).into();
                std::iter::successors(Some(text.len()), next).count() > 1
            })
        },
        expected: IS_MATCH.theirs,
    },
    Call {
        name: "step",
        peer: Peer::Plain("regex-automata"),
        ours: run!(our_filter, |it, text| {
            let stepper = &mut *it.borrow_mut();
            let mut state = stepper.start();
            text.bytes().for_each(|byte| _ = stepper.step(&mut state, byte));
            state.partial_match() == PartialMatch::Complete
        }),
        theirs: THEIR_FILTER,
        expected: IS_MATCH.theirs,
    },
    Call {
        name: "feed",
        peer: Peer::Plain("regex-automata"),
        ours: run!(our_filter, |it, text| feeds_to_a_match(&mut it.borrow_mut(), text)),
        theirs: THEIR_FILTER,
        expected: IS_MATCH.theirs,
    },
    // As with the words of a vocabulary, most texts are ruled out within a few bytes.
    Call {
        name: "feed anchored",
        peer: Peer::Plain("regex-automata"),
        ours: run!(our_steps, |it, text| feeds_to_a_match(&mut it.borrow_mut(), text)),
        theirs: |subject, inputs| {
            sum(inputs, |text| steps_to_a_match(subject, &subject.their_steps, text) == Some(true))
        },
        expected: run!(their_full, |it, text| it.is_match(text)),
    },
    LOOK_AROUND,
    Call {
        name: "bytes look_around",
        peer: Peer::Plain("look_around"),
        ours: run!(our_byte_looks, |it, text| {
            spans!(it.find_iter(text.as_bytes()).filter(|found| text.is_char_boundary(found.end())))
        }),
        theirs: LOOK_AROUND.ours,
        expected: LOOK_AROUND.ours,
    },
    Call {
        name: "ascii_classes",
        peer: Peer::Plain("regex, respelled"),
        ours: run!(our_ascii, |it, text| spans!(it.find_iter(text))),
        theirs: THEIR_ASCII,
        expected: THEIR_ASCII,
    },
];

/// Where the last match before `end` starts, by regex-automata. It does not tell the match's end.
fn last_start(subject: &Subject, text: &str, end: usize) -> Option<usize> {
    let LazyDfa { dfa, cache } = &*subject.their_reverse;
    let found = dfa.try_search_rev(&mut cache.borrow_mut(), &Input::new(text).range(..end));
    Some(found.inspect_err(|_| subject.has_given_up.set(true)).ok()??.offset())
}

const THEIR_FILTER: Run = |subject, inputs| {
    sum(inputs, |text| steps_to_a_match(subject, &subject.their_filter, text) == Some(true))
};

fn feeds_to_a_match(stepper: &mut nregex::Stepper, text: &str) -> bool {
    stepper.feed(&mut stepper.start(), text.as_bytes()) == PartialMatch::Complete
}

fn steps_to_a_match(
    subject: &Subject,
    LazyDfa { dfa, cache }: &LazyDfa,
    text: &str,
) -> Option<bool> {
    let cache = &mut *cache.borrow_mut();
    let mut state =
        dfa.start_state_forward(cache, &Input::new(text).anchored(Anchored::Yes)).ok()?;
    for byte in text.bytes() {
        state = dfa.next_state(cache, state, byte).ok()?;
        if state.is_dead() {
            return Some(false);
        }
    }
    if state.is_quit() {
        subject.has_given_up.set(true);
    }
    Some(dfa.next_eoi_state(cache, state).ok()?.is_match())
}
