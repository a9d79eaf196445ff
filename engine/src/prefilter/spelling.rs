//! How the members of a set look in UTF-8. `[a-zé]` has two forms: `[a-z]`, and `[\xC3][\xA9]`.

use alloc::vec::Vec;

use regex_syntax::utf8::Utf8Sequences;

use crate::alphabet::{ByteSet, Set, utf8_width};

/// A set with more ranges than this is described by its lead bytes alone.
const MOST_RANGES_SPELLED: usize = 16;

const MOST_OUTLIERS: usize = 3;

pub(super) struct Spelling {
    /// For each length that members have, shortest first: the bytes that can be at each offset.
    pub(super) forms: Vec<Vec<ByteSet>>,
    /// Every string that fits the first form is a member.
    pub(super) exact: bool,
    /// The members that are longer than the first form, if they are few. `ſ` in `(?i)s` is one.
    pub(super) outliers: Option<Vec<char>>,
}

impl Spelling {
    pub(super) fn of(set: &Set) -> Spelling {
        let ranges = match set {
            Set::Bytes(bytes) => {
                return Spelling {
                    forms: vec![vec![*bytes]],
                    exact: true,
                    outliers: Some(Vec::new()),
                };
            }
            Set::Chars(ranges) => ranges,
        };
        let mut forms: Vec<Vec<ByteSet>> = (1..=4).map(|len| vec![ByteSet::EMPTY; len]).collect();
        let shortest = set.widths().0 as usize;
        let mut members = 0;
        let chars = ranges.iter().filter_map(|&(a, b)| char::from_u32(a).zip(char::from_u32(b)));
        if ranges.len() <= MOST_RANGES_SPELLED {
            for sequence in chars.clone().flat_map(|(first, last)| Utf8Sequences::new(first, last))
            {
                let sets =
                    sequence.as_slice().iter().map(|range| ByteSet::range(range.start, range.end));
                if sequence.len() == shortest {
                    members += sets.clone().map(|set| set.len()).product::<usize>();
                }
                forms[sequence.len() - 1].iter_mut().zip(sets).for_each(|(all, set)| *all |= set);
            }
        } else {
            let lead = |c: char| c.encode_utf8(&mut [0; 4]).as_bytes()[0];
            let leads = chars
                .clone()
                .fold(ByteSet::EMPTY, |all, (a, b)| all | ByteSet::range(lead(a), lead(b)));
            for (form, (first, last)) in
                forms.iter_mut().zip([(0, 0x7F), (0xC2, 0xDF), (0xE0, 0xEF), (0xF0, 0xF4)])
            {
                form.fill(ByteSet::CONTINUATION);
                form[0] = leads & ByteSet::range(first, last);
            }
        }
        forms.retain(|form| !form[0].is_empty());
        let exact = members == forms[0].iter().map(ByteSet::len).product::<usize>();
        let least_longer = ['\u{80}', '\u{800}', '\u{10000}', char::MAX][shortest - 1];
        let longer = chars.flat_map(|(first, last)| first.max(least_longer)..=last);
        let longer = longer.filter(|&c| utf8_width(c.into()) as usize > shortest);
        let outliers: Vec<char> = longer.take(MOST_OUTLIERS + 1).collect();
        Spelling { forms, exact, outliers: (outliers.len() <= MOST_OUTLIERS).then_some(outliers) }
    }

    pub(super) fn all_bytes(&self) -> ByteSet {
        self.forms.iter().flatten().fold(ByteSet::EMPTY, |all, &set| all | set)
    }
}
