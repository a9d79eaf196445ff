//! A search with a range, an anchoring and a deadline, in any mix and through every call.

use std::ops::Range;
use std::time::Duration;

use nregex::bytes::{Captures, Regex, RegexSet, RegexSetBuilder};
use nregex::{Deadline, Dialect, RegexBuilder};
use regex_automata::util::syntax;
use regex_automata::{Anchored, Input, MatchKind, meta};

use crate::grammars::OnBytes;
use crate::properties::holds;
use crate::support::compare::{Verdict, builder, check, settings_for};
use crate::support::generate::{Case, Dice};

type Groups = Vec<Option<Range<usize>>>;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Anchoring {
    None,
    Start,
    Full,
}

#[derive(Clone, Debug)]
struct Scope(Range<usize>, Anchoring);

/// The search of a regex or of a set within a scope.
macro_rules! search {
    ($regex:expr, $text:expr, $scope:expr) => {{
        let search = $regex.search($text).range($scope.0.clone());
        match $scope.1 {
            Anchoring::None => search,
            Anchoring::Start => search.anchored(),
            Anchoring::Full => search.full(),
        }
    }};
}

fn groups(captures: Captures<'_>) -> Groups {
    captures.iter().map(|group| group.map(|group| group.range())).collect()
}

fn span(groups: &Groups) -> Range<usize> {
    groups[0].clone().unwrap()
}

/// The engine behind the regex crate, which has ranges and anchoring.
struct Oracle {
    first: meta::Regex,
    longest: meta::Regex,
}

impl Oracle {
    fn new(pattern: &str) -> Option<Oracle> {
        let build = |kind: MatchKind| {
            let config = meta::Config::new().utf8_empty(false).match_kind(kind);
            let mut builder = meta::Builder::new();
            builder.configure(config).syntax(syntax::Config::new().utf8(false)).build(pattern).ok()
        };
        Some(Oracle { first: build(MatchKind::LeftmostFirst)?, longest: build(MatchKind::All)? })
    }

    /// The groups of each match. Of a full match it knows only the span.
    fn all(&self, text: &[u8], Scope(range, anchoring): &Scope) -> Vec<Groups> {
        let input = Input::new(text).span(range.clone());
        if *anchoring == Anchoring::Full {
            let longest = self.longest.search_half(&input.anchored(Anchored::Yes));
            let is_full = longest.is_some_and(|found| found.offset() == range.end);
            return is_full.then(|| vec![Some(range.clone())]).into_iter().collect();
        }
        let spans = |it: regex_automata::util::captures::Captures| -> Groups {
            (0..it.group_len()).map(|group| it.get_group(group).map(|it| it.range())).collect()
        };
        let mut next = Some(range.start);
        let follows_on = |groups: &Groups| {
            let Range { start, end } = span(groups);
            std::mem::replace(&mut next, (start < end).then_some(end)) == Some(start)
                || *anchoring == Anchoring::None
        };
        self.first.captures_iter(input).map(spans).take_while(follows_on).collect()
    }
}

/// Two for each anchoring, near the start of `text`, and either short or nearly all of it.
fn scopes(text: &[u8]) -> [Scope; 6] {
    let dice = &mut Dice::new(&[], text.len() as u64 + 1);
    std::array::from_fn(|index| {
        let start = dice.roll(text.len().min(6) + 1);
        let rest = text.len() - start;
        let few = dice.roll(rest.min(6) + 1);
        let anchoring = [Anchoring::None, Anchoring::Start, Anchoring::Full][index % 3];
        Scope(start..start + dice.pick(&[few, rest - few]), anchoring)
    })
}

/// All the matches of `regex` in a scope, once each call has been checked against those.
fn through_every_call(regex: &Regex, text: &[u8], scope: &Scope) -> Vec<Groups> {
    let search = search!(regex, text, scope);
    let all: Vec<Groups> = search.captures_iter().map(groups).collect();
    let spans: Vec<_> = all.iter().map(span).collect();
    let starts = std::iter::once(scope.0.start).chain(spans.iter().map(|span| span.end));
    let ends = spans.iter().map(|span| span.start).chain([scope.0.end]);
    let parts: Vec<&[u8]> = starts.zip(ends).map(|(start, end)| &text[start..end]).collect();
    let replaced = [&text[..scope.0.start], &parts.join(&b'#'), &text[scope.0.end..]].concat();
    let deadline = Deadline::after(Duration::from_secs(3600));
    let timed = search.deadline(&deadline);
    let agreements = [
        search.is_match() != all.is_empty(),
        search.shortest_match().is_some() != all.is_empty(),
        search.shortest_match() <= spans.first().map(|span| span.end),
        search.find().map(|found| found.range()).as_ref() == spans.first(),
        search.captures().map(groups).as_ref() == all.first(),
        search.find_iter().map(|found| found.range()).eq(spans.iter().cloned()),
        search.find_iter().count() == all.len(),
        search.split().eq(parts.iter().copied()),
        *search.replace_all(b"#") == replaced,
        timed.is_match() == Ok(!all.is_empty()),
        timed.captures_iter().map(|it| groups(it.unwrap())).eq(all.iter().cloned()),
        timed.splitn(parts.len()).map(Result::unwrap).eq(parts.iter().copied()),
        *timed.replace_all(b"#$99").unwrap() == replaced,
    ];
    let text = text.escape_ascii();
    assert!(!agreements.contains(&false), "{regex} on {text} in {scope:?}: {agreements:?}");
    all
}

/// The matches of each pattern of `set`, once its other calls have been checked against those.
fn through_every_call_of(set: &RegexSet, text: &[u8], scope: &Scope) -> Vec<Vec<Groups>> {
    let search = search!(set, text, scope);
    let mut each = vec![Vec::new(); set.len()];
    search.find_each().for_each(|found| each[found.pattern()].push(groups(found.captures())));
    let which: Vec<usize> = (0..set.len()).filter(|&rule| !each[rule].is_empty()).collect();
    let first = search.find_first().map(|found| (found.pattern(), groups(found.captures())));
    let timed = search.deadline(Deadline::never());
    let agreements = [
        search.is_match() != which.is_empty(),
        search.matches().iter().eq(which.iter().copied()),
        first == which.first().map(|&rule| (rule, each[rule][0].clone())),
        timed.clone().matches().unwrap().iter().eq(which.iter().copied()),
        timed.find_each().count() == each.iter().map(Vec::len).sum::<usize>(),
    ];
    let text = text.escape_ascii();
    assert!(!agreements.contains(&false), "{set:?} on {text} in {scope:?}: {agreements:?}");
    each
}

fn scopes_agree_with_regex(case: &Case) -> Verdict {
    let oracles: Option<Vec<Oracle>> = case.patterns.iter().map(|it| Oracle::new(it)).collect();
    let joined: Vec<String> = case.patterns.iter().map(|it| format!("(?:{it})")).collect();
    let (Some(oracles), Some(joined)) = (oracles, Oracle::new(&joined.join("|"))) else {
        return Verdict::Discarded;
    };
    let questions = case.texts.iter().flat_map(|text| scopes(text).map(|scope| (text, scope)));
    let answer = |(text, scope): (_, Scope)| {
        let text: &Vec<u8> = text;
        let each: Vec<_> = oracles.iter().map(|oracle| oracle.all(text, &scope)).collect();
        let spans: Vec<_> = joined.all(text, &scope).iter().map(span).collect();
        (text, scope, each, spans)
    };
    let expected: Vec<_> = questions.map(answer).collect();
    for setting in settings_for(case) {
        let one = builder(&case.patterns[..1], setting).build().unwrap();
        let many = builder(&case.patterns, setting).build().unwrap();
        let mut set = RegexSetBuilder::new(&case.patterns);
        let set = set.dfa_size_limit(setting.0).tuning(setting.1).build().unwrap();
        for (text, scope, each, spans) in &expected {
            let alone = through_every_call(&one, text, scope);
            let mut in_set = through_every_call_of(&set, text, scope);
            check((scope.0.clone(), &in_set[0]), &(scope.0.clone(), &alone), case, text, setting);
            if scope.1 == Anchoring::Full {
                in_set.iter_mut().flatten().for_each(|groups| groups.truncate(1));
            }
            let joined: Vec<_> = through_every_call(&many, text, scope).iter().map(span).collect();
            let scope = format!("{scope:?}");
            check((&scope, &in_set, &joined), &(&scope, each, spans), case, text, setting);
        }
    }
    Verdict::Compared
}

#[test]
fn every_call_in_a_scope_agrees_with_regex() {
    holds::<OnBytes<3>, _>(60, |input| scopes_agree_with_regex(&input.case()));
}

#[test]
fn a_range_hides_no_surroundings() {
    for (pattern, text, range, expected) in [
        (r"\w+", "abcdef", 1..4, Some(1..4)),
        (r"\w+\b", "ab cdef", 1..5, Some(1..2)),
        (r"\w$|^\w", "abc", 1..2, None),
        (r"(?<=a)\w+(?=d)", "abcd", 1..3, Some(1..3)),
        (r"a++|a", "aaa", 0..2, Some(0..1)),
        (r"(a+)\1+", "aaaaa", 0..3, Some(0..3)),
        (r"\Gb\Kc", "abcd", 1..3, Some(2..3)),
    ] {
        let mut builder = RegexBuilder::new(pattern);
        let regex = builder.dialect(Dialect::Pcre).unbounded_backtracking(true).build().unwrap();
        assert_eq!(
            regex.search(text).range(range).find().map(|it| it.range()),
            expected,
            "{regex}"
        );
    }
}

#[test]
#[cfg_attr(panic = "abort", ignore = "needs unwinding")]
fn a_range_that_cannot_slice_the_text_is_a_panic() {
    let regex = nregex::Regex::new("é").unwrap();
    for (start, end) in [(0, 1), (2, 1), (0, 3)] {
        assert!(std::panic::catch_unwind(|| regex.search("é").range(start..end).find()).is_err());
    }
}

#[test]
fn a_search_in_a_range_does_not_read_the_rest_of_the_text() {
    let text = "a".repeat(100_000);
    let regex = RegexBuilder::new(r"(?:a|ab)+\b|a").dfa_size_limit(0).build().unwrap();
    for start in (0..1000).map(|step| 10 * step) {
        assert_eq!(regex.search(&text).range(start..start + 10).find_iter().count(), 10);
    }
    assert!(regex.stats().steps() < 200_000, "{:?}", regex.stats());
}
