//! Patterns with look-around and its kin, against the library whose dialect they are in.

use std::ops::Range;

use nregex::bytes::{self, LineRules};
use nregex::{Deadline, Dialect, PartialMatch, Regex, RegexBuilder, RegexSetBuilder};

use super::compare::{Setting, Verdict};
use super::generate::Dice;
use super::generate_dialects::{Groups, groups};
use super::library::GaveUp;
pub use super::library::Library;
use super::streams::{cut, in_chunks, in_one_slice};

impl Library {
    /// The pattern with a start that turns off the library's faulty optimisations.
    pub fn new(dialect: Dialect, pattern: &str) -> Option<Library> {
        if dialect == Dialect::Pcre {
            // PCRE2 wrongly makes the first repeat of `a?(?>(?:b)?)a` possessive. It also takes
            // `(aa|\1*)b` to need three characters.
            return Library::pcre("(*NO_AUTO_POSSESS)(*NO_START_OPT)", pattern);
        }
        // Without a first branch, Oniguruma tries `(?=b).*b` only where a line starts.
        Library::oniguruma(&format!("(?!)|{pattern}"))
    }

    /// The groups of each match, by the regex crate's rules for empty ones. `consumer` is the same
    /// pattern without `\K`. With `\G`, the search after an empty match is Perl's: from the same place,
    /// for a match that ends later, which is what the pair `advancing` finds.
    fn all(
        &self,
        consumer: &Library,
        advancing: Option<&[Library; 2]>,
        text: &str,
    ) -> Result<Vec<Groups>, GaveUp> {
        let (mut all, mut at, mut last_end) = (Vec::new(), 0, None);
        let mut searches = [self, consumer];
        while at <= text.len() {
            let Some(consumed) = searches[1].groups_at(text, at)? else { break };
            let span = consumed[0].clone().unwrap();
            if last_end.replace(span.end) != Some(span.end) {
                all.extend(searches[0].groups_at(text, at)?);
            }
            at = span.end;
            searches = [self, consumer];
            match advancing {
                _ if !span.is_empty() => {}
                Some(pair) => searches = pair.each_ref(),
                None => at += text[at..].chars().next().map_or(1, char::len_utf8),
            }
        }
        Ok(all)
    }
}

#[derive(Clone, Copy)]
pub struct Case<'p> {
    pub pattern: &'p str,
    pub dialect: Dialect,
    /// Whether the pattern is meant to need no unbounded backtracking.
    pub is_linear: bool,
}

/// A generated pattern on some texts, through every kind of search.
pub fn agrees_with_its_library(
    case: Case<'_>,
    texts: &[&str],
    dice: &mut Dice<'_>,
    settings: &[Setting],
) -> Verdict {
    let Case { pattern, dialect, is_linear } = case;
    let consumer = Library::new(dialect, &pattern.replace(r"\K", "(?:)"));
    let (Some(library), Some(consumer)) = (Library::new(dialect, pattern), consumer) else {
        return Verdict::Discarded;
    };
    let whole = Library::new(dialect, &format!(r"\A(?:{pattern})\z")).unwrap();
    let advancing = pattern.contains(r"\G").then(|| {
        [pattern, &pattern.replace(r"\K", "(?:)")]
            .map(|it| Library::new(dialect, &format!(r"(?:{it})(?!\G)")).unwrap())
    });
    // To the libraries, the end of a range is a look-ahead for the characters after it. In a
    // recursion, that would be a part of the pattern.
    let recurses = ["(?R)", "(?0)", r"\g<0>"].iter().any(|call| pattern.contains(call));
    let cut_short = ["", r"\z"].map(|end| {
        Library::new(dialect, &format!(r"(?:{pattern})(?=[\s\S]{{2}}{end})")).filter(|_| !recurses)
    });
    let expected: Result<Vec<_>, _> =
        texts.iter().map(|text| library.all(&consumer, advancing.as_ref(), text)).collect();
    let Ok(expected) = expected else { return Verdict::Discarded };
    for &setting in settings {
        let Some(searches) = Searches::new(case, setting) else {
            return Verdict::Discarded;
        };
        for (text, expected) in texts.iter().zip(&expected) {
            searches.agree_on(text, expected);
            if is_linear {
                searches.agree_in_chunks(text, dice);
            }
            searches.agree_by_lines(text);
            let at = text.char_indices().nth(dice.roll(4)).map_or(0, |symbol| symbol.0);
            if let Ok(expected) = library.groups_at(text, at) {
                searches.agree_at(text, at, expected);
            }
            let end = text.char_indices().nth_back(1).map(|symbol| symbol.0);
            if let (Some(end), [Some(within), Some(until)]) =
                (end.filter(|&it| it >= at), &cut_short)
                && let (Ok(within), Ok(until)) =
                    (within.groups_at(text, at), until.groups_at(text, at))
            {
                searches.agree_in_range(text, at..end, within, until);
            }
            // To fail, this must try every path. Where those are too many, the library gives up.
            if let Ok(expected) = whole.groups_at(text, 0) {
                searches.agree_as_a_whole(text, at, expected.is_some());
            }
        }
    }
    Verdict::Compared
}

/// One pattern, compiled for each kind of search.
struct Searches {
    regex: Regex,
    set: nregex::RegexSet,
    bytes: bytes::Regex,
    lines: bytes::LineRegex,
    setting: Setting,
}

impl Searches {
    /// Only the constructs that are refused by name may keep it from compiling.
    fn new(Case { pattern, dialect, is_linear }: Case<'_>, setting: Setting) -> Option<Searches> {
        let (cache, tuning) = setting;
        let mut builder = RegexBuilder::new(pattern);
        builder
            .dialect(dialect)
            .unbounded_backtracking(!is_linear)
            .dfa_size_limit(cache)
            .tuning(tuning);
        let is_named = |report: &str| match is_linear {
            true => {
                report.ends_with("are not supported without the option `unbounded_backtracking`")
            }
            false => report.ends_with("endless recursion is not supported"),
        };
        let regex =
            builder.build().map_err(|error| assert!(is_named(&error.to_string()), "{error}"));
        // In a regular pattern, a loop whose body can be empty follows the regex crate.
        let regex = regex.ok().filter(|regex| regex.is_linear() == is_linear)?;
        let set = RegexSetBuilder::new(["b(?=é )", pattern])
            .dialect(dialect)
            .unbounded_backtracking(!is_linear)
            .dfa_size_limit(cache)
            .tuning(tuning)
            .build()
            .unwrap();
        let mut builder = bytes::RegexBuilder::new(pattern);
        builder
            .dialect(dialect)
            .unbounded_backtracking(!is_linear)
            .dfa_size_limit(cache)
            .tuning(tuning);
        let lines = builder.build_lines(LineRules::default()).unwrap();
        Some(Searches { regex, set, bytes: builder.build().unwrap(), lines, setting })
    }

    #[track_caller]
    fn check<T: PartialEq + std::fmt::Debug>(&self, text: &str, actual: T, expected: T) {
        assert_eq!(actual, expected, "{} on {text:?} with {:?}", self.regex, self.setting);
    }

    fn agree_on(&self, text: &str, expected: &Vec<Groups>) {
        let (regex, never) = (&self.regex, Deadline::never());
        let spans: Vec<_> = expected.iter().map(|groups| groups[0].clone().unwrap()).collect();
        self.check(text, &regex.find_iter(text).map(|found| found.range()).collect(), &spans);
        self.check(text, &regex.captures_iter(text).map(groups).collect(), expected);
        self.check(text, regex.find_iter(text).count(), spans.len());
        self.check(text, [(); 2].map(|()| regex.is_match(text)), [!spans.is_empty(); 2]);
        self.check(
            text,
            self.set.matches(text).into_iter().any(|index| index == 1),
            !spans.is_empty(),
        );
        self.check(
            text,
            &regex.try_find_iter(text, &never).map(|found| found.unwrap().range()).collect(),
            &spans,
        );
        self.check(
            text,
            regex.try_captures(text, &never).unwrap().map(groups).as_ref(),
            expected.first(),
        );
        let each = self.set.find_each(text).unwrap().filter(|found| found.pattern() == 1);
        self.check(text, &each.map(|found| groups(found.captures())).collect(), expected);
        let starts = std::iter::once(0).chain(spans.iter().map(|span| span.end));
        let ends = spans.iter().map(|span| span.start).chain([text.len()]);
        let parts: Vec<&str> = starts.zip(ends).map(|(start, end)| &text[start..end]).collect();
        self.check(text, &regex.split(text).collect(), &parts);
        self.check(text, &*regex.replace_all(text, "#$99"), &parts.join("#"));
        self.check(
            text,
            self.bytes.find_iter(text.as_bytes()).map(|found| found.range()).collect(),
            spans,
        );
    }

    fn agree_at(&self, text: &str, at: usize, expected: Option<Groups>) {
        let regex = &self.regex;
        let span = expected.as_ref().and_then(|groups| groups[0].clone());
        self.check(
            text,
            (at, regex.find_at(text, at).map(|found| found.range())),
            (at, span.clone()),
        );
        self.check(text, regex.is_match_at(text, at), expected.is_some());
        self.check(text, &regex.captures_at(text, at).map(groups), &expected);
        let anchored = regex.captures_anchored_at(text, at).map(groups);
        if anchored.is_some() || span.is_none_or(|span| span.start == at) {
            self.check(text, anchored, expected);
        }
    }

    /// `within` is the first match that ends in `range`, and `until` the first that ends with it.
    fn agree_in_range(
        &self,
        text: &str,
        range: Range<usize>,
        within: Option<Groups>,
        until: Option<Groups>,
    ) {
        let search = self.regex.search(text).range(range.clone());
        self.check(text, (&range, &search.captures().map(groups)), (&range, &within));
        self.check(text, (&range, &search.captures_iter().next().map(groups)), (&range, &within));
        let in_set = self.set.search(text).range(range.clone()).matches().matched(1);
        self.check(text, (&range, in_set), (&range, within.is_some()));
        let full = search.full().captures().map(groups);
        // With `\K`, a match that is reported to start later may be a full one too.
        if full.is_some() || until.as_ref().is_none_or(|it| it[0] == Some(range.clone())) {
            self.check(text, (&range, full), (&range, until));
        }
    }

    fn agree_as_a_whole(&self, text: &str, at: usize, expected: bool) {
        self.check(text, self.regex.is_full_match(text), expected);
        if expected {
            let is_impossible = self.regex.partial_match(&text[..at]) == PartialMatch::Impossible;
            self.check(text, is_impossible, false);
        }
    }

    fn agree_in_chunks(&self, text: &str, dice: &mut Dice<'_>) {
        let (regex, chunks) = (&self.bytes, cut(dice, text.as_bytes()));
        let expected = in_one_slice(regex, text.as_bytes());
        self.check(
            text,
            (&in_chunks(regex, &chunks, dice.pick(&[0, usize::MAX])), &chunks),
            (&expected, &chunks),
        );
        let mut any = regex.is_match_stream();
        chunks.iter().for_each(|chunk| _ = any.push(chunk));
        self.check(text, any.finish(), !expected.is_empty());
        let mut replaced = Vec::new();
        regex.stream().replace_all(text.as_bytes(), &mut replaced, b"<$1>").unwrap();
        self.check(text, &*replaced, &*regex.replace_all(text.as_bytes(), b"<$1>"));
        let read =
            regex.stream().find_in(text.as_bytes()).map(|found| found.unwrap().group_ranges());
        self.check(
            text,
            read.collect::<Vec<_>>(),
            expected.into_iter().map(|found| found.2).collect(),
        );
    }

    fn agree_by_lines(&self, text: &str) {
        let expected = text
            .split_inclusive('\n')
            .filter(|line| self.regex.is_match(line.trim_end_matches('\n')));
        let lines = self.lines.matching_lines(text.as_bytes()).map(|line| &text[line]);
        self.check(text, lines.collect::<Vec<_>>(), expected.collect());
    }
}
