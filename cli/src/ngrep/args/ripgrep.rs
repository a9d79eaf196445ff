//! The flags of `rg`, and its config file.

use std::ffi::OsString;

use anyhow::{Result, anyhow};

use super::Draft;
use super::table::Action::{Switch, Toggle};
use super::table::Origin::Ripgrep;
use super::table::{Flag, Section, flags};
use crate::input::list_of_lines;
use crate::messages::describe;
use crate::options::{Binary, Lists, Mode, Syntax};
use crate::system;

/// The flags of `ngrep` that mean the same here, each with its short name here. Those that came
/// from ripgrep are listed only if they have one.
#[rustfmt::skip]
pub const SHARED: &[(&str, &str)] = &[
    ("e", "regexp"), ("f", "file"), ("i", "ignore-case"), ("S", "smart-case"), ("s", "case-sensitive"),
    ("v", "invert-match"), ("U", "multiline"), ("", "multiline-limit"), ("", "backtrack-limit"),

    ("n", "line-number"), ("N", "no-line-number"), ("b", "byte-offset"), ("H", "with-filename"),
    ("I", "no-filename"), ("o", "only-matching"), ("q", "quiet"), ("", "no-messages"), ("m", "max-count"),
    ("A", "after-context"), ("B", "before-context"), ("C", "context"), ("", "color"), ("0", "null"),
    ("", "line-buffered"), ("", "column"), ("", "vimgrep"), ("", "heading"), ("", "no-heading"),
    ("r", "replace"), ("M", "max-columns"),

    (".", "hidden"), ("", "no-ignore"), ("g", "glob"), ("t", "type"), ("T", "type-not"), ("", "type-list"),
    ("", "files"), ("L", "follow"), ("d", "max-depth"),

    ("a", "text"), ("", "null-data"), ("E", "encoding"), ("z", "search-zip"),

    ("j", "threads"), ("", "dfa-size-limit"), ("", "generate"), ("V", "version"), ("h", "help"),
];

/// Of flags that exclude each other, ripgrep obeys the last.
#[rustfmt::skip]
pub const SECTIONS: &[Section] = &[
    Section { title: "Patterns", origin: Ripgrep, flags: flags! {
        "F" "fixed-strings" "plain strings" => Toggle("no-fixed-strings", |d, on| d.syntaxes = if on { vec![Syntax::Fixed] } else { Vec::new() });
        "P" "pcre2" "PCRE2 syntax, with look-around and \\K" => Toggle("no-pcre2", |d, on| d.engine = on.then_some(Syntax::Perl));
        "" "auto-hybrid-regex" "the same as --engine auto" => Toggle("no-auto-hybrid-regex", |d, on| d.engine = on.then_some(Syntax::Either));
        "" "no-pcre2-unicode" "the same as --no-unicode" => Toggle("pcre2-unicode", |d, on| d.bytes = Some(on));
        "w" "word-regexp" "match whole words only" => Switch(|d| (d.options.matching.whole_words, d.options.matching.whole_lines) = (true, false));
        "x" "line-regexp" "match whole lines only" => Switch(|d| (d.options.matching.whole_words, d.options.matching.whole_lines) = (false, true));
    }},
    Section { title: "Output", origin: Ripgrep, flags: flags! {
        "c" "count" "count the selected lines of each file" => Switch(|d| show_only(d, Some(Mode::Count)));
        "" "count-matches" "count the matches of each file" => Switch(|d| show_only(d, Some(Mode::CountMatches)));
        "l" "files-with-matches" "list the files with selected lines" => Switch(|d| show_only(d, Some(Mode::FilesWith)));
        "" "files-without-match" "list the files with none" => Switch(|d| show_only(d, Some(Mode::FilesWithout)));
        "" "json" "write JSON lines" => Toggle("no-json", show_json);
        "p" "pretty" "colours, headings and line numbers, in a pipe too" => Switch(|d| (d.color, d.heading, d.line_numbers) = (Some(true), Some(true), Some(true)));
        "" "block-buffered" "write in blocks, on a terminal too" => Toggle("no-block-buffered", |d, on| (d.blocks, d.options.output.line_buffered) = (on, false));
        "" "stats" "end with counts of matches, files and bytes" => Toggle("no-stats", |d, on| d.options.stats = on);
    }},
    Section { title: "Files", origin: Ripgrep, flags: flags! {
        "u" "unrestricted" "--no-ignore; twice, --hidden; thrice, --binary" => Switch(unrestrict);
        "" "sort-files" "the same as --sort path" => Toggle("no-sort-files", |d, _| d.options.files.sort = Default::default());
    }},
    Section { title: "Contents", origin: Ripgrep, flags: flags! {
        "" "binary" "search the binary files in directories too" => Toggle("no-binary", |d, on| d.options.reading.binary = on.then_some(Binary::Report));
    }},
];

/// The help for shared flags that behave a little differently here.
pub const REWORDED: &[(&str, &str)] = &[
    ("context", "show NUM lines on both sides"),
    ("max-columns", "leave out the lines of more than NUM bytes"),
    ("multiline-limit", "the longest such match; by default any"),
    ("color", "always, ansi, never or auto (the default)"),
    ("no-ignore", "disregard .gitignore, .ignore and .rgignore"),
    ("no-config", "disregard RIPGREP_CONFIG_PATH"),
];

fn show_only(draft: &mut Draft, mode: Option<Mode>) {
    draft.count = mode.filter(|mode| mode.is_count());
    draft.listing = mode.filter(|mode| !mode.is_count());
    draft.options.output.json = false;
}

fn show_json(draft: &mut Draft, on: bool) {
    if on {
        show_only(draft, None);
    }
    draft.options.output.json = on;
}

fn unrestrict(draft: &mut Draft) {
    draft.unrestricted += 1;
    match draft.unrestricted {
        1 => draft.options.files.ignoring.obey(false),
        2 => draft.options.files.hidden = true,
        _ => draft.options.reading.binary = Some(Binary::Report),
    }
}

/// The arguments in the file that `RIPGREP_CONFIG_PATH` names: one to a line, apart from comments.
pub fn config() -> Result<Vec<OsString>> {
    let Some(path) = super::variable("RIPGREP_CONFIG_PATH") else { return Ok(Vec::new()) };
    let name = |error| anyhow!("RIPGREP_CONFIG_PATH: {}: {}", path.display(), describe(&error));
    let contents = list_of_lines(std::fs::read(&path).map_err(name)?, Lists::AnyLineEnd);
    let lines = contents.split(|&byte| byte == b'\n').map(<[u8]>::trim_ascii);
    let arguments = lines.filter(|line| !line.is_empty() && !line.starts_with(b"#"));
    Ok(arguments.map(|line| system::os_string(line.to_vec())).collect())
}
