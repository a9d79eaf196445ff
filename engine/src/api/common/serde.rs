//! A regex as its pattern, and a set as a list of them.

use alloc::string::String;
use alloc::vec::Vec;

use ::serde::ser::Error as _;
use ::serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use super::{Regex, RegexSet, RegexSetBuilder};

/// Writes the pattern, after the flags that a builder set: `(?i)…`.
///
/// It fails for a regex that no pattern would give back: one of several patterns, of another
/// dialect, of an automaton, or with `leftmost_longest`, `look_around`, `ascii_classes`, `octal`,
/// `line_terminator` or back-references.
impl Serialize for Regex {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let patterns = self.0.self_contained().map_err(S::Error::custom)?;
        match &patterns[..] {
            [only] => serializer.serialize_str(only),
            _ => Err(S::Error::custom("a regex from `new_many` cannot be written as one pattern")),
        }
    }
}

/// Compiles a string, as [`Regex::new`] does.
impl<'de> Deserialize<'de> for Regex {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Regex, D::Error> {
        Regex::new(&String::deserialize(deserializer)?).map_err(de::Error::custom)
    }
}

/// Writes a list of patterns, each as for a [`Regex`].
impl Serialize for RegexSet {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.self_contained().map_err(S::Error::custom)?.serialize(serializer)
    }
}

/// Compiles a list of strings, as [`RegexSet::new`] does.
impl<'de> Deserialize<'de> for RegexSet {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<RegexSet, D::Error> {
        let builder = RegexSetBuilder::new(Vec::<String>::deserialize(deserializer)?);
        builder.build().map_err(|error| match builder.refused_pattern() {
            Some(index) => {
                de::Error::custom(format_args!("in the pattern at index {index}: {error}"))
            }
            None => de::Error::custom(error),
        })
    }
}
