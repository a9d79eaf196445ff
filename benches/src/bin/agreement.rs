//! How many patterns of a collection compile in a dialect, and whether they match as its library does.

use std::collections::BTreeMap;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use clap::Parser;
use nregex::{Dialect, Regex, RegexBuilder};
use nregex_benches::samples;

/// The matches that are compared in each text.
const MOST_MATCHES: usize = 40;
const SAMPLES: usize = 12;
/// Refusals that no engine in linear time can avoid.
const IMPOSSIBLE: [&str; 3] = ["back-references", "recursive calls", "conditionals"];

/// Compares spans and groups on some texts, and on strings that are made from each pattern.
#[derive(Parser)]
struct Options {
    /// Lines of JSON, each with a "pattern" and perhaps some "flags"
    patterns: PathBuf,
    texts: Vec<PathBuf>,
    /// Compare with Oniguruma, and not with PCRE2
    #[arg(long)]
    oniguruma: bool,
    /// How much of each text to search
    #[arg(long, default_value_t = 4000)]
    bytes: usize,
}

#[derive(serde::Deserialize)]
struct Entry {
    pattern: String,
    #[serde(default)]
    flags: String,
}

type Groups = Vec<Option<(usize, usize)>>;

/// A search from an offset. The outer `None` is a library that gave up.
type Library = Box<dyn Fn(&str, usize) -> Option<Option<Groups>>>;

fn pcre(pattern: &str) -> Option<Library> {
    // From an offset, PCRE2 sees only as far back as the longest look-behind, even for `\b`.
    let pattern = format!("(?(DEFINE)(?<=.{{9999}})){pattern}");
    let regex = pcre2::bytes::RegexBuilder::new().utf(true).ucp(true).build(&pattern).ok()?;
    Some(Box::new(move |text, at| {
        let mut groups = regex.capture_locations();
        let found = regex.captures_read_at(&mut groups, text.as_bytes(), at).ok()?;
        Some(found.map(|_| (0..groups.len()).map(|index| groups.get(index)).collect()))
    }))
}

fn oniguruma(pattern: &str) -> Option<Library> {
    let options = onig::RegexOptions::REGEX_OPTION_CAPTURE_GROUP;
    let regex = onig::Regex::with_options(pattern, options, onig::Syntax::default()).ok()?;
    Some(Box::new(move |text, at| {
        let (mut groups, options) = (onig::Region::new(), onig::SearchOptions::SEARCH_OPTION_NONE);
        let found = regex.search_with_param(
            text,
            at,
            text.len(),
            options,
            Some(&mut groups),
            Default::default(),
        );
        Some(found.ok()?.map(|_| (0..groups.len()).map(|index| groups.pos(index)).collect()))
    }))
}

/// Strings that come close to matching: those of the pattern with its assertions as plain text, or
/// with the negative ones left out.
fn near_matches(pattern: &str) -> Vec<String> {
    let heads = nregex::regex!(r"\(\?(?:<?[=!]|>)");
    let negatives = nregex::regex!(r"\(\?<?!(?:\\.|[^()])*\)");
    let plain = pattern.replace(r"\G", "").replace(r"\K", "");
    let variants = [negatives.replace_all(&plain, "").into_owned(), plain];
    let regexes =
        variants.iter().filter_map(|it| regex::Regex::new(&heads.replace_all(it, "(?:")).ok());
    let mut strings: Vec<String> =
        regexes.flat_map(|regex| samples::matching(&regex, SAMPLES)).collect();
    strings.extend([strings.join(" "), pattern.replace('\\', "")]);
    strings
}

/// The first search on which the two differ, in words.
fn difference(regex: &Regex, library: &Library, text: &str) -> Option<String> {
    let mut at = 0;
    for _ in 0..MOST_MATCHES {
        let expected = library(text, at)?;
        let spans = |groups: nregex::Captures<'_>| {
            groups.iter().map(|it| it.map(|it| (it.start(), it.end()))).collect()
        };
        let found: Option<Groups> = regex.captures_at(text, at).map(spans);
        if found != expected {
            let start = [&found, &expected].into_iter().flatten().filter_map(|it| it[0]).min()?.0;
            let near: String = text[start..].chars().take(40).collect();
            return Some(format!("at {near:?}: {found:?}, and not {expected:?}"));
        }
        let end = found?[0]?.1;
        at = if end > at { end } else { at + text[at..].chars().next()?.len_utf8() };
    }
    None
}

fn main() -> Result<()> {
    let options = Options::parse();
    let read = |path: &PathBuf| {
        std::fs::read(path).with_context(|| format!("cannot read {}", path.display()))
    };
    let head = |bytes: Vec<u8>| {
        String::from_utf8_lossy(&bytes[..bytes.len().min(options.bytes)]).into_owned()
    };
    let texts: Vec<String> =
        options.texts.iter().map(|path| read(path).map(head)).collect::<Result<_>>()?;
    let dialect = if options.oniguruma { Dialect::Oniguruma } else { Dialect::Pcre };
    let mut refusals: BTreeMap<String, usize> = BTreeMap::new();
    let (mut compiled, mut unchecked, mut differing) = (0, 0, 0);
    for line in String::from_utf8(read(&options.patterns)?)?.lines() {
        let Entry { pattern, mut flags } = serde_json::from_str(line)?;
        // Oniguruma's anchors are always those of lines, and its `m` is another flag.
        flags.retain(|flag| "ixs".contains(flag) || flag == 'm' && !options.oniguruma);
        let pattern = if flags.is_empty() { pattern } else { format!("(?{flags}){pattern}") };
        let regex = match RegexBuilder::new(&pattern).dialect(dialect).build() {
            Ok(regex) => regex,
            Err(error) => {
                let cause = error.to_string().lines().last().unwrap_or_default().to_string();
                *refusals.entry(cause).or_default() += 1;
                continue;
            }
        };
        compiled += 1;
        let Some(library) = (if options.oniguruma { oniguruma(&pattern) } else { pcre(&pattern) })
        else {
            unchecked += 1;
            continue;
        };
        let near = near_matches(&pattern);
        if let Some(how) =
            near.iter().chain(&texts).find_map(|text| difference(&regex, &library, text))
        {
            println!("differs: {pattern:?}\n    {how}");
            differing += 1;
        }
    }
    refusals.iter().for_each(|(cause, count)| println!("{count:>5} refused, {cause}"));
    refusals.retain(|cause, _| !IMPOSSIBLE.iter().any(|name| cause.contains(name)));
    let possible = compiled + refusals.values().sum::<usize>();
    println!("{compiled} of {possible} compile, {:.1}%", 100.0 * compiled as f64 / possible as f64);
    println!("{differing} differ, and the library refuses {unchecked}");
    ensure!(differing == 0, "some patterns match differently");
    Ok(())
}
