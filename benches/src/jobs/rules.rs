//! One rule of a job, on each engine.

use anyhow::Result;

use super::{Dialect, span};

pub trait Rule: Sized + 'static {
    fn new(pattern: &str, dialect: Dialect) -> Result<Self>;
    fn is_match(&mut self, text: &str) -> bool;
    /// The checksum of the first match's groups.
    fn groups(&mut self, text: &str) -> Option<u64>;
    /// The checksum of all matches.
    fn each(&mut self, text: &str) -> u64;
}

/// These crates have one API, but for the type of a text and whether a search can fail.
macro_rules! searches {
    ($text:ident => $haystack:expr, $result:ident => $value:expr) => {
        fn is_match(&mut self, $text: &str) -> bool {
            let $result = self.0.is_match($haystack);
            $value
        }

        fn groups(&mut self, $text: &str) -> Option<u64> {
            let $result = self.0.captures_read(&mut self.1, $haystack);
            $value?;
            let groups = (0..self.1.len()).filter_map(|group| self.1.get(group));
            Some(groups.map(|(start, end)| span(start, end)).sum())
        }

        fn each(&mut self, $text: &str) -> u64 {
            let matches = self.0.find_iter($haystack).map(|$result| $value);
            matches.map(|found| span(found.start(), found.end())).sum()
        }
    };
}

pub struct Nregex(nregex::Regex, nregex::CaptureLocations);

impl From<Dialect> for nregex::Dialect {
    fn from(dialect: Dialect) -> nregex::Dialect {
        match dialect {
            Dialect::Rust => nregex::Dialect::Rust,
            Dialect::Pcre => nregex::Dialect::Pcre,
        }
    }
}

impl Rule for Nregex {
    fn new(pattern: &str, dialect: Dialect) -> Result<Nregex> {
        let regex = nregex::RegexBuilder::new(pattern).dialect(dialect.into()).build()?;
        let locations = regex.capture_locations();
        Ok(Nregex(regex, locations))
    }

    searches!(text => text, result => result);
}

pub struct Regex(regex::Regex, regex::CaptureLocations);

impl Rule for Regex {
    fn new(pattern: &str, _: Dialect) -> Result<Regex> {
        let regex = regex::Regex::new(pattern)?;
        let locations = regex.capture_locations();
        Ok(Regex(regex, locations))
    }

    searches!(text => text, result => result);
}

/// With its JIT. It is at its quickest without `UTF`.
pub struct Pcre2<const UTF: bool>(pcre2::bytes::Regex, pcre2::bytes::CaptureLocations);

impl<const UTF: bool> Rule for Pcre2<UTF> {
    fn new(pattern: &str, _: Dialect) -> Result<Self> {
        let regex = pcre2::bytes::RegexBuilder::new().jit(true).utf(UTF).build(pattern)?;
        let locations = regex.capture_locations();
        Ok(Pcre2(regex, locations))
    }

    searches!(text => text.as_bytes(), result => result.expect("PCRE2 stays within its limits"));
}

pub struct Fancy(fancy_regex::Regex);

const WITHIN_LIMITS: &str = "fancy-regex stays within its limits";

impl Rule for Fancy {
    fn new(pattern: &str, _: Dialect) -> Result<Fancy> {
        Ok(Fancy(fancy_regex::RegexBuilder::new(pattern).backtrack_limit(usize::MAX).build()?))
    }

    fn is_match(&mut self, text: &str) -> bool {
        self.0.is_match(text).expect(WITHIN_LIMITS)
    }

    fn groups(&mut self, text: &str) -> Option<u64> {
        let groups = self.0.captures(text).expect(WITHIN_LIMITS)?;
        Some(groups.iter().flatten().map(|found| span(found.start(), found.end())).sum())
    }

    fn each(&mut self, text: &str) -> u64 {
        let matches = self.0.find_iter(text).map(|found| found.expect(WITHIN_LIMITS));
        matches.map(|found| span(found.start(), found.end())).sum()
    }
}
