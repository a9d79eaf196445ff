//! Every public way to go through the matches of a text, against the backtracker.

use std::ops::Range;

use nregex::{Deadline, NoExpand, Regex, RegexBuilder, bytes};

use super::backtrack::{Backtracker, Slots, Tree, slots};
use super::compare::{Setting, builder};
use super::streams::in_chunks;

/// One pattern, compiled for each kind of text.
pub struct Iterations {
    oracle: Backtracker,
    for_str: Regex,
    for_bytes: bytes::Regex,
    setting: Setting,
}

impl Iterations {
    pub fn new(tree: &Tree, setting: Setting) -> Iterations {
        let oracle = Backtracker::new(tree);
        let (cache, tuning) = setting;
        let for_str =
            RegexBuilder::new(&oracle.pattern).dfa_size_limit(cache).tuning(tuning).build();
        let for_bytes = builder(std::slice::from_ref(&oracle.pattern), setting).build();
        Iterations { oracle, for_str: for_str.unwrap(), for_bytes: for_bytes.unwrap(), setting }
    }

    #[track_caller]
    fn check<T: PartialEq + std::fmt::Debug>(&self, text: &str, actual: T, expected: T) {
        let (pattern, setting) = (&self.oracle.pattern, self.setting);
        assert_eq!(actual, expected, "{pattern:?} on {text:?} with {setting:?}");
    }

    pub fn agree_on(&self, text: &str) {
        let groups: Vec<Slots> = self.oracle.all(text, false);
        let spans: Vec<Range<usize>> =
            groups.iter().map(|slots| slots[0].unwrap()..slots[1].unwrap()).collect();
        let starts = std::iter::once(0).chain(spans.iter().map(|span| span.end));
        let ends = spans.iter().map(|span| span.start).chain([text.len()]);
        let parts: Vec<&str> = starts.zip(ends).map(|(start, end)| &text[start..end]).collect();
        let replaced = parts.join("#");

        let regex = &self.for_str;
        let never = Deadline::never();
        let bounded = regex.try_find_iter(text, &never).map(|found| found.unwrap().range());
        self.check(text, &regex.find_iter(text).map(|found| found.range()).collect(), &spans);
        self.check(text, &bounded.collect(), &spans);
        self.check(text, regex.find_iter(text).count(), spans.len());
        self.check(text, regex.is_match(text), !spans.is_empty());
        self.check(text, &regex.captures_iter(text).map(slots).collect(), &groups);
        self.check(text, &regex.split(text).collect(), &parts);
        self.check(text, &regex.splitn(text, parts.len()).collect(), &parts);
        self.check(text, &*regex.replace_all(text, NoExpand("#")), &replaced);
        self.check(text, &*regex.replace_all(text, "#$99"), &replaced);
        self.check(text, &*regex.replacen(text, spans.len(), "#"), &replaced);

        // In bytes, an empty match may also fall inside a character.
        if text.is_ascii() {
            self.bytes_agree_on(text, &spans, &replaced);
        }
    }

    fn bytes_agree_on(&self, text: &str, spans: &[Range<usize>], replaced: &str) {
        let (regex, bytes) = (&self.for_bytes, text.as_bytes());
        let narrow = |span: Range<u64>| span.start as usize..span.end as usize;
        let found: Vec<_> = regex.find_iter(bytes).map(|found| found.range()).collect();
        self.check(text, &found[..], spans);
        let read = regex.stream().find_in(bytes).map(|found| narrow(found.unwrap().range()));
        self.check(text, &read.collect::<Vec<_>>()[..], spans);
        let pushed = in_chunks(regex, &bytes.chunks(1).collect::<Vec<_>>(), usize::MAX);
        let pushed = pushed.into_iter().map(|found| narrow(found.2[0].clone().unwrap()));
        self.check(text, &pushed.collect::<Vec<_>>()[..], spans);
        let mut output = Vec::new();
        regex.stream().replace_all(bytes, &mut output, b"#").unwrap();
        self.check(text, &output[..], replaced.as_bytes());
    }
}
