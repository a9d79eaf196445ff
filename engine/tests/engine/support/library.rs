//! PCRE2 and Oniguruma as oracles. The benchmarks' `agreement` uses this file too.

use std::ops::Range;

/// A pattern as one of them compiled it.
pub enum Library {
    Pcre(pcre2::bytes::Regex),
    Oniguruma(onig::Regex),
}

/// The library gave up on a search.
#[derive(Debug)]
pub struct GaveUp;

type Groups = Vec<Option<Range<usize>>>;

impl Library {
    /// `verbs` are those that must stand first, such as `(*NO_AUTO_POSSESS)`.
    pub fn pcre(verbs: &str, pattern: &str) -> Option<Library> {
        // From an offset, PCRE2 sees only as far back as the longest look-behind, even for `\b`.
        let pattern = format!("{verbs}(?(DEFINE)(?<=.{{9999}})){pattern}");
        let regex = pcre2::bytes::RegexBuilder::new().utf(true).ucp(true).build(&pattern);
        regex.ok().map(Library::Pcre)
    }

    pub fn oniguruma(pattern: &str) -> Option<Library> {
        let options = onig::RegexOptions::REGEX_OPTION_CAPTURE_GROUP;
        let regex = onig::Regex::with_options(pattern, options, onig::Syntax::default());
        regex.ok().map(Library::Oniguruma)
    }

    pub fn groups_at(&self, text: &str, at: usize) -> Result<Option<Groups>, GaveUp> {
        let span = |(start, end): (usize, usize)| start..end;
        match self {
            Library::Pcre(regex) => {
                let mut groups = regex.capture_locations();
                let found =
                    regex.captures_read_at(&mut groups, text.as_bytes(), at).or(Err(GaveUp))?;
                Ok(found
                    .map(|_| (0..groups.len()).map(|index| groups.get(index).map(span)).collect()))
            }
            Library::Oniguruma(regex) => {
                let mut groups = onig::Region::new();
                let options = onig::SearchOptions::SEARCH_OPTION_NONE;
                let found = regex.search_with_param(
                    text,
                    at,
                    text.len(),
                    options,
                    Some(&mut groups),
                    Default::default(),
                );
                let all = |_| (0..groups.len()).map(|index| groups.pos(index).map(span)).collect();
                Ok(found.or(Err(GaveUp))?.map(all))
            }
        }
    }
}
