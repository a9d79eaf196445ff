//! Checks searches that pause, on text cut at arbitrary places, against one search of all of it.

use std::ops::Range;

use nregex::bytes::{Regex, RegexSetBuilder, StreamMatch};
use nregex::{Deadline, PartialMatch, Tuning};

use super::compare::{SIMULATION, Verdict, builder, check, refused, settings_for};
use super::generate::{Case, Dice};

/// A match's pattern, its bytes, and the spans of its groups.
pub type Described = (usize, Vec<u8>, Vec<Option<Range<u64>>>);

pub fn in_one_slice(regex: &Regex, text: &[u8]) -> Vec<Described> {
    let describe = |groups: nregex::bytes::Captures<'_>| {
        let spans =
            groups.iter().map(|group| group.map(|group| group.start() as u64..group.end() as u64));
        (groups.get_match().pattern(), groups[0].to_vec(), spans.collect())
    };
    regex.captures_iter(text).map(describe).collect()
}

pub fn in_chunks(regex: &Regex, chunks: &[&[u8]], limit: usize) -> Vec<Described> {
    let (mut stream, mut all, mut pushed) = (regex.stream(), Vec::new(), 0);
    let mut note = |found: StreamMatch<'_>, settled: u64| {
        assert!(found.start() >= settled, "{regex}: {found:?} starts before {settled}");
        let found = if found.end().is_multiple_of(2) { found.into_owned() } else { found };
        all.push((found.pattern(), found.as_bytes().to_vec(), found.group_ranges()));
    };
    for chunk in chunks {
        // A stream that is past its limit goes on all the same.
        stream.set_limit(limit);
        let settled = stream.settled();
        pushed += chunk.len();
        let _ = stream.push(chunk, |found| note(found, settled));
        assert_eq!(stream.settled() as usize + stream.undecided().len(), pushed);
    }
    let settled = stream.settled();
    stream.finish(|found| note(found, settled));
    all
}

pub fn cut<'t>(dice: &mut Dice<'_>, mut text: &'t [u8]) -> Vec<&'t [u8]> {
    let longest = dice.pick(&[2, 5, 40, 300, 3000]).max(text.len() / 200);
    std::iter::from_fn(|| {
        (!text.is_empty())
            .then(|| text.split_off(..(dice.roll(longest + 1) + dice.roll(2)).min(text.len())))?
    })
    .collect()
}

pub fn streams_agree_with_slices(case: &Case, dice: &mut Dice<'_>) -> Verdict {
    let longest = dice.one_in(3);
    let plain = match builder(&case.patterns, SIMULATION).leftmost_longest(longest).build() {
        Ok(plain) => plain,
        Err(error) => return refused(case, &error),
    };
    let plain_set = RegexSetBuilder::new(&case.patterns)
        .dfa_size_limit(SIMULATION.0)
        .tuning(SIMULATION.1)
        .build()
        .unwrap();
    let expected: Vec<_> = case
        .texts
        .iter()
        .map(|text| {
            (in_one_slice(&plain, text), plain_set.matches(text).into_iter().collect::<Vec<_>>())
        })
        .collect();
    for (cache, tuning) in settings_for(case) {
        let setting = (cache, Tuning { seams: dice.one_in(2), ..tuning });
        let regex = builder(&case.patterns, setting).leftmost_longest(longest).build().unwrap();
        let set = RegexSetBuilder::new(&case.patterns)
            .dfa_size_limit(cache)
            .tuning(setting.1)
            .build()
            .unwrap();
        for (text, (matches, which)) in case.texts.iter().zip(&expected) {
            let (chunks, never) = (cut(dice, text), Deadline::never());
            let lens: Vec<usize> = chunks.iter().map(|chunk| chunk.len()).collect();
            let found = in_chunks(&regex, &chunks, dice.pick(&[0, 3, usize::MAX]));
            check((&found, &lens, longest), &(matches, &lens, longest), case, text, setting);

            let (mut any, mut each) = (regex.is_match_stream(), set.stream());
            chunks.iter().for_each(|chunk| _ = (any.push(chunk), each.push(chunk)));
            check(
                (any.finish(), each.finish().into_iter().collect()),
                &(!which.is_empty(), which.clone()),
                case,
                text,
                setting,
            );

            let spans: Vec<_> = regex.try_find_iter(text, &never).map(Result::unwrap).collect();
            check(spans, &regex.find_iter(text).collect(), case, text, setting);
            let first = format!("{:?}", regex.try_captures(text, &never).unwrap());
            let bounded = (
                first,
                regex.try_is_match(text, &never).unwrap(),
                set.try_matches(text, &never).unwrap().into_iter().collect(),
            );
            check(
                bounded,
                &(format!("{:?}", plain.captures(text)), !which.is_empty(), which.clone()),
                case,
                text,
                setting,
            );
        }
    }
    for (text, (matches, _)) in case.texts.iter().zip(&expected) {
        let mut replaced = Vec::new();
        let reader = cut(dice, text)
            .into_iter()
            .fold(Box::new(std::io::empty()) as Box<dyn std::io::Read>, |all, chunk| {
                Box::new(std::io::Read::chain(all, chunk))
            });
        let count = plain.stream().replace_all(reader, &mut replaced, b"<$1>").unwrap();
        check(
            (count, replaced),
            &(matches.len() as u64, plain.replace_all(text, b"<$1>").into_owned()),
            case,
            text,
            SIMULATION,
        );
        // Every beginning of a whole match can become one.
        for whole in
            matches.iter().take(3).map(|found| &found.1).filter(|found| plain.is_full_match(found))
        {
            let verdict = plain.partial_match(&whole[..dice.roll(whole.len() + 1)]);
            check(verdict == PartialMatch::Impossible, &false, case, whole, SIMULATION);
        }
    }
    Verdict::Compared
}
