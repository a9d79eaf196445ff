//! The regex crate's own test cases, from its package as cargo unpacked it, or from the folder
//! that `NREGEX_SUITE` names.

use std::collections::BTreeMap;
use std::io::Write;
use std::path::{Path, PathBuf};

use serde::Deserialize;
use toml::Value;

use crate::paths::in_every_setting;
use crate::support::compare::Setting;
use crate::support::streams::{in_chunks, in_one_slice};

#[derive(Deserialize)]
struct File {
    test: Vec<Test>,
}

#[derive(Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
struct Test {
    name: String,
    regex: Value,
    haystack: String,
    matches: Vec<Value>,
    bounds: Option<Value>,
    match_limit: Option<usize>,
    compiles: Option<bool>,
    #[serde(default)]
    anchored: bool,
    #[serde(default)]
    case_insensitive: bool,
    #[serde(default)]
    unescape: bool,
    unicode: Option<bool>,
    utf8: Option<bool>,
    line_terminator: Option<String>,
    match_kind: Option<String>,
    search_kind: Option<String>,
    /// It is from the file about the crate regex-lite.
    #[serde(skip)]
    is_foreign: bool,
}

/// A pattern's index, and the spans of its groups as far as they are given.
type Expected = (usize, Vec<Option<(usize, usize)>>);

fn span(value: &Value) -> Option<(usize, usize)> {
    let end = |index: usize, name: &str| {
        Some(value.get(index).or(value.get(name))?.as_integer()? as usize)
    };
    end(0, "start").zip(end(1, "end"))
}

fn expected(value: &Value) -> Expected {
    let pattern = value.get("id").and_then(Value::as_integer).unwrap_or(0) as usize;
    let spans = value.get("spans").or(value.get("span")).unwrap_or(value);
    (
        pattern,
        span(spans).map_or_else(
            || spans.as_array().unwrap().iter().map(span).collect(),
            |only| vec![Some(only)],
        ),
    )
}

fn unescape(text: &str) -> Vec<u8> {
    let (mut bytes, mut rest) = (Vec::new(), text.as_bytes());
    loop {
        let (byte, len) = match rest {
            [] => return bytes,
            [b'\\', b'x', hex @ ..] => {
                (u8::from_str_radix(std::str::from_utf8(&hex[..2]).unwrap(), 16).unwrap(), 4)
            }
            [b'\\', b'n', ..] => (b'\n', 2),
            [b'\\', b'r', ..] => (b'\r', 2),
            [b'\\', b't', ..] => (b'\t', 2),
            [b'\\', b'0', ..] => (0, 2),
            [b'\\', b'\\', ..] => (b'\\', 2),
            [byte, ..] => (*byte, 1),
        };
        bytes.push(byte);
        rest = &rest[len..];
    }
}

macro_rules! configured {
    ($builder:expr, $test:expr, $setting:expr) => {
        $builder
            .unicode($test.unicode != Some(false))
            .case_insensitive($test.case_insensitive)
            .line_terminator(
                $test.line_terminator.as_deref().map_or(b'\n', |text| unescape(text)[0]),
            )
            .dfa_size_limit($setting.0)
            .tuning($setting.1)
    };
}

/// Runs a test through the API in `$api`, or says why it cannot be.
macro_rules! run {
    ($api:path, $test:expr, $text:expr, $setting:expr) => {{
        use $api as api;
        let (test, text) = ($test, $text);
        let name = format!("{} with {:?}", test.name, $setting);
        let patterns = test.patterns();
        let built = configured!(api::RegexBuilder::new_many(&patterns), test, $setting).build();
        assert_eq!(built.is_ok(), test.compiles != Some(false), "{name}");
        let Ok(regex) = built else { return Ok(()) };
        let (start, end) = test.bounds.as_ref().and_then(span).unwrap_or((0, text.len()));
        let mut wanted: Vec<Expected> = test.matches.iter().map(expected).collect();
        let is_plain = test.match_kind.is_none() && test.search_kind.is_none() && !test.anchored;
        let has_range = is_plain && text.get(start..end).is_some() && test.match_limit.is_none();
        if has_range {
            let spans = regex.search(text).range(start..end).find_iter().map(|it| Some((it.start(), it.end())));
            assert!(spans.eq(wanted.iter().map(|found| found.1[0])), "{name}");
        }
        // The other calls get the text only as far as the range goes.
        let has_assertions = patterns.iter().any(|pattern| pattern.contains(['$', '\\']));
        let Some(text) = text.get(..end).filter(|_| end == text.len() || !has_assertions) else {
            return has_range.then_some(()).ok_or("its range ends early, and is anchored or splits a character");
        };
        match (test.match_kind.as_deref(), test.search_kind.as_deref()) {
            (Some("all"), Some("overlapping")) if !test.anchored => {
                let set = configured!(api::RegexSetBuilder::new(&patterns), test, $setting).build().unwrap();
                let which = (0..patterns.len()).filter(|&index| wanted.iter().any(|found| found.0 == index));
                assert!(set.matches_at(text, start).iter().eq(which), "{name}");
                assert_eq!(set.is_match_at(text, start), !wanted.is_empty(), "{name}");
            }
            (None | Some("leftmost-first"), Some("earliest")) if !test.anchored => {
                assert_eq!(regex.shortest_match_at(text, start), wanted.first().map(|found| found.1[0].unwrap().1), "{name}");
            }
            (None | Some("leftmost-first"), None | Some("leftmost")) => {
                let mut found: Vec<api::Captures<'_>> = Vec::new();
                if test.anchored || start > 0 {
                    let mut at = start;
                    let search = if test.anchored { api::Regex::captures_anchored_at } else { api::Regex::captures_at };
                    while let Some(groups) = search(&regex, text, at) {
                        let end = groups.get_match().end();
                        let touches = found.last().is_some_and(|last| last.get_match().end() == end);
                        at = end + usize::from(touches);
                        found.extend((!touches).then_some(groups));
                    }
                } else {
                    found.extend(regex.captures_iter(text));
                    assert!(regex.find_iter(text).eq(found.iter().map(|groups| groups.get_match())), "{name}");
                    assert_eq!(regex.is_match(text), !wanted.is_empty(), "{name}");
                }
                found.truncate(test.match_limit.unwrap_or(usize::MAX));
                let only_spans = wanted.iter().all(|found| found.1.len() == 1);
                let found = found.iter().map(|groups| {
                    let spans = groups.iter().map(|group| group.map(|group| (group.start(), group.end())));
                    (groups.get_match().pattern(), spans.take(if only_spans { 1 } else { usize::MAX }).collect())
                });
                wanted.truncate(test.match_limit.unwrap_or(usize::MAX));
                assert_eq!(found.collect::<Vec<Expected>>(), wanted, "{name}");
            }
            _ => return Err("it asks for a kind of search that the API does not have"),
        }
        Ok(())
    }};
}

impl Test {
    fn patterns(&self) -> Vec<&str> {
        let list = self.regex.as_array().map_or(std::slice::from_ref(&self.regex), Vec::as_slice);
        list.iter().filter_map(Value::as_str).collect()
    }

    fn text(&self) -> Vec<u8> {
        if self.unescape { unescape(&self.haystack) } else { self.haystack.clone().into_bytes() }
    }

    fn run(&self, setting: Setting) -> Result<(), &'static str> {
        let text = self.text();
        if self.utf8 == Some(false) {
            return run!(nregex::bytes, self, &text[..], setting);
        }
        let text = std::str::from_utf8(&text)
            .map_err(|_| "it asks for UTF-8 mode on text that is not UTF-8")?;
        run!(nregex, self, text, setting)
    }
}

fn files(folder: &Path) -> Vec<PathBuf> {
    let entries =
        std::fs::read_dir(folder).unwrap_or_else(|error| panic!("{}: {error}", folder.display()));
    let paths = entries.map(|entry| entry.unwrap().path());
    paths.flat_map(|path| if path.is_dir() { files(&path) } else { vec![path] }).collect()
}

/// The `testdata` folder of the regex crate that these tests are built with.
fn packaged_suite() -> Option<PathBuf> {
    let lock: toml::Table = toml::from_str(include_str!("../../../Cargo.lock")).unwrap();
    let is_regex = |package: &&Value| package["name"].as_str() == Some("regex");
    let version = lock["package"].as_array()?.iter().find(is_regex)?["version"].as_str()?;
    let home = std::env::var_os("CARGO_HOME").map(PathBuf::from);
    let home = home.or_else(|| Some(std::env::home_dir()?.join(".cargo")))?;
    let registries = std::fs::read_dir(home.join("registry/src")).ok()?.flatten();
    registries
        .map(|registry| registry.path().join(format!("regex-{version}/testdata")))
        .find(|folder| folder.is_dir())
}

fn all_tests() -> Vec<Test> {
    let folder = std::env::var_os("NREGEX_SUITE").map(PathBuf::from).or_else(packaged_suite);
    let folder = folder.expect("set NREGEX_SUITE to the regex crate's `testdata` folder");
    let is_toml = |path: &&PathBuf| path.extension().is_some_and(|ending| ending == "toml");
    let mut tests = Vec::new();
    for path in files(&folder).iter().filter(is_toml) {
        let file: File = toml::from_str(&std::fs::read_to_string(path).unwrap()).unwrap();
        tests.extend(file.test.into_iter().map(|test| Test {
            name: format!("{}: {}", path.display(), test.name),
            is_foreign: path.ends_with("regex-lite.toml"),
            ..test
        }));
    }
    tests
}

/// Runs `run` on every test in every setting, and reports past the harness's capture of output.
fn each_test(
    title: &str,
    out_of_reach: &[nregex::Path],
    run: impl Fn(&Test, Setting) -> Result<(), &'static str>,
) {
    let (tests, mut report) = (all_tests(), String::new());
    in_every_setting(out_of_reach, |setting| {
        let (mut ran, mut skipped) = (0, BTreeMap::<&str, usize>::new());
        for test in &tests {
            match if test.is_foreign {
                Err("it describes the crate regex-lite")
            } else {
                run(test, setting)
            } {
                Ok(()) => ran += 1,
                Err(reason) => *skipped.entry(reason).or_default() += 1,
            }
        }
        assert!(ran > 1000, "only {ran} cases ran");
        report = format!("{title}: {ran} cases ran\n");
        for (reason, count) in skipped {
            report += &format!("{title}: {count} did not, because {reason}\n");
        }
    });
    std::io::stderr().write_all(report.as_bytes()).unwrap();
}

#[test]
fn as_one_slice() {
    // Nearly all the texts are too short for lanes.
    each_test("regex suite", &[nregex::Path::Lanes], Test::run);
}

#[test]
fn as_a_stream_cut_at_every_offset() {
    // A stream always runs the main loop.
    let out_of_reach = [nregex::Path::Lanes, nregex::Path::DenseDfa, nregex::Path::List];
    each_test("regex suite as streams", &out_of_reach, |test, setting| {
        let text = test.text();
        let mut builder = nregex::bytes::RegexBuilder::new_many(test.patterns());
        let built = configured!(builder, test, setting).build();
        let regex = built.map_err(|_| "its pattern does not compile")?;
        let expected = in_one_slice(&regex, &text);
        let halves = (0..=text.len()).map(|at| vec![&text[..at], &text[at..]]);
        for chunks in halves.chain([text.chunks(1).collect()]) {
            let found = in_chunks(&regex, &chunks, usize::MAX);
            assert_eq!(found, expected, "{}: {chunks:?} with {setting:?}", test.name);
        }
        Ok(())
    });
}
