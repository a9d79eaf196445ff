//! The one definition of the flags. Parsing, `--help`, the man page and completions all read it.

use anyhow::{Context, Result};

use super::options::{Binary, Case, Directories, Mode, Syntax, TypeRule};
use super::{Draft, Request, Value};

pub struct Flag {
    /// The short names. The first is the one that is shown.
    pub shorts: &'static str,
    /// The long names. The first is the one that is shown.
    pub longs: &'static [&'static str],
    pub help: &'static str,
    pub action: Action,
}

pub enum Action {
    Switch(fn(&mut Draft)),
    /// With the name of the value, which is optional if it is in brackets.
    Set(&'static str, fn(&mut Draft, Value) -> Result<()>),
    /// Starts a clause, negated or not. Its pattern is the value, or is given by the next flag.
    Connect(bool),
}

pub struct Section {
    pub title: &'static str,
    /// GNU grep has these flags, so they win when an abbreviation could also be one of ours.
    pub gnu: bool,
    pub flags: &'static [Flag],
}

macro_rules! flags {
    ($($shorts:literal $($long:literal)|+ $help:literal => $action:expr;)*) => {
        &[$(Flag { shorts: $shorts, longs: &[$($long),+], help: $help, action: $action }),*]
    };
}

/// An action that stores what its value converts to.
macro_rules! store {
    ($name:literal, |$draft:ident, $value:ident| $statement:expr) => {
        Set($name, |$draft, $value| {
            $statement;
            Ok(())
        })
    };
}

use Action::{Connect, Set, Switch};

#[rustfmt::skip]
pub const SECTIONS: &[Section] = &[
    Section { title: "Patterns", gnu: true, flags: flags! {
        "e" "regexp" "search for PATTERN; may be repeated" => store!("PATTERN", |d, v| d.add_pattern(&v.0));
        "f" "file" "search for each line of FILE" => store!("FILE", |d, v| d.add_lines(v.read()?));
        "E" "extended-regexp" "POSIX extended syntax, longest match" => Switch(|d| d.syntaxes.push(Syntax::Extended));
        "G" "basic-regexp" "POSIX basic syntax, longest match" => Switch(|d| d.syntaxes.push(Syntax::Basic));
        "F" "fixed-strings" | "fixed-regexp" "plain strings, longest match" => Switch(|d| d.syntaxes.push(Syntax::Fixed));
        "P" "perl-regexp" "PCRE2 syntax, with look-around and \\K" => Switch(|d| d.syntaxes.push(Syntax::Perl));
        "iy" "ignore-case" "match letters in either case" => Switch(|d| d.options.matching.case = Case::Insensitive);
        "" "no-ignore-case" "undo -i and -S" => Switch(|d| d.options.matching.case = Case::Sensitive);
        "w" "word-regexp" "match whole words only" => Switch(|d| d.options.matching.whole_words = true);
        "x" "line-regexp" "match whole lines only" => Switch(|d| d.options.matching.whole_lines = true);
        "v" "invert-match" "select the other lines" => Switch(|d| d.options.matching.invert = true);
    }},
    Section { title: "Patterns", gnu: false, flags: flags! {
        "S" "smart-case" "like -i, unless a pattern has a capital" => Switch(|d| d.options.matching.case = Case::Smart);
        "" "and" "the line must also match PATTERN" => Connect(false);
        "" "not" "the line must not match PATTERN" => Connect(true);
        "" "multiline" "let matches cross lines" => Switch(|d| d.options.matching.multiline = true);
        "" "multiline-limit" "the longest such match; the default is 16M" => store!("BYTES", |d, v| d.options.matching.multiline_limit = Some(v.size().context("expected a size such as 100M")?));
    }},
    Section { title: "Output", gnu: true, flags: flags! {
        "n" "line-number" "show line numbers" => Switch(|d| d.options.output.line_numbers = true);
        "b" "byte-offset" "show byte offsets" => Switch(|d| d.options.output.byte_offsets = true);
        "H" "with-filename" "show file names" => Switch(|d| d.options.output.names = Some(true));
        "h" "no-filename" "hide file names" => Switch(|d| d.options.output.names = Some(false));
        "" "label" "call standard input LABEL" => store!("LABEL", |d, v| d.options.files.label = Some(v.os()));
        "o" "only-matching" "show each match on a line of its own" => Switch(|d| d.options.output.only_matching = true);
        "c" "count" "count the selected lines of each file" => Switch(|d| d.count = true);
        "l" "files-with-matches" "list the files with selected lines" => Switch(|d| d.listing = Some(Mode::FilesWith));
        "L" "files-without-match" "list the files with none" => Switch(|d| d.listing = Some(Mode::FilesWithout));
        "q" "quiet" | "silent" "show nothing; stop at the first match" => Switch(|d| d.quiet = true);
        "s" "no-messages" "hide messages about files" => Switch(|d| d.options.no_messages = true);
        "m" "max-count" "stop after NUM selected lines of a file" => store!("NUM", |d, v| d.options.output.max_count = v.max_count()?);
        "A" "after-context" "show NUM lines after each" => store!("NUM", |d, v| d.after = Some(v.context()?));
        "B" "before-context" "show NUM lines before each" => store!("NUM", |d, v| d.before = Some(v.context()?));
        "C" "context" "show NUM lines on both sides; also -NUM" => store!("NUM", |d, v| d.context = Some(v.context()?));
        "" "group-separator" "put SEP between groups, instead of --" => store!("SEP", |d, v| d.separator = Some(v.0));
        "" "no-group-separator" "put nothing between groups" => Switch(|d| d.separator = None);
        "" "color" | "colour" "always, never or auto (the default)" => store!("[WHEN]", |d, v| d.color = v.color()?);
        "T" "initial-tab" "line the text up on a tab stop" => Switch(|d| d.options.output.initial_tab = true);
        "Z" "null" "end each file name with a NUL" => Switch(|d| d.options.output.null_after_name = true);
        "" "line-buffered" "write each line as soon as it is found" => Switch(|d| d.options.output.line_buffered = true);
    }},
    Section { title: "Output", gnu: false, flags: flags! {
        "" "column" "show the line and column of the first match" => Switch(|d| d.options.output.columns = true);
        "" "vimgrep" "show FILE:LINE:COLUMN:TEXT for every match" => Switch(|d| d.options.output.vimgrep = true);
        "" "heading" "show each file name once, above its lines" => Switch(|d| d.options.output.heading = true);
        "" "no-heading" "undo --heading" => Switch(|d| d.options.output.heading = false);
        "" "replace" "show TEXT for each match; $1 is a group" => store!("TEXT", |d, v| d.options.output.replacement = Some(v.0));
        "M" "max-columns" "show NUM characters of a longer line" => store!("NUM", |d, v| d.options.output.max_columns = v.number()?);
        "" "json" "write JSON lines in ripgrep's schema" => Switch(|d| d.options.output.json = true);
    }},
    Section { title: "Files", gnu: true, flags: flags! {
        "r" "recursive" "search everything in directories" => Switch(|d| d.options.files.directories = Directories::Recurse);
        "R" "dereference-recursive" "like -r, and follow all links" => Switch(|d| (d.options.files.directories, d.options.files.follow_links) = (Directories::Recurse, true));
        "" "include" "search only files named like GLOB" => store!("GLOB", |d, v| d.options.files.name_rules.push((v.0, true)));
        "" "exclude" "skip files named like GLOB" => store!("GLOB", |d, v| d.options.files.name_rules.push((v.0, false)));
        "" "exclude-from" "skip files named like a line of FILE" => store!("FILE", |d, v| d.exclude_lines(&v.read()?));
        "" "exclude-dir" "skip directories named like GLOB" => store!("GLOB", |d, v| d.options.files.excluded_dirs.push(v.0));
        "d" "directories" "read, recurse or skip" => store!("ACTION", |d, v| d.options.files.directories = v.one_of(&[("read", Directories::Read), ("recurse", Directories::Recurse), ("skip", Directories::Skip)])?);
        "D" "devices" "read or skip devices, pipes and sockets" => store!("ACTION", |d, v| d.options.files.devices = Some(v.one_of(&[("read", true), ("skip", false)])?));
    }},
    Section { title: "Files", gnu: false, flags: flags! {
        "" "hidden" "also search hidden files" => Switch(|d| d.options.files.hidden = true);
        "" "no-ignore" "disregard .gitignore and .ignore" => Switch(|d| d.options.files.ignoring.obey(false));
        "g" "glob" "search paths like GLOB, or skip !GLOB" => store!("GLOB", |d, v| d.options.files.globs.push(v.text()?));
        "t" "type" "search only files of TYPE, such as rust" => store!("TYPE", |d, v| d.options.files.types.push((TypeRule::Select, v.text()?)));
        "" "type-not" "skip files of TYPE" => store!("TYPE", |d, v| d.options.files.types.push((TypeRule::Skip, v.text()?)));
        "" "type-list" "list the types and their globs" => Switch(|d| d.request = Some(Request::Types));
        "" "files" "list the files that would be searched" => Switch(|d| d.options.list_files = true);
        "" "files-from" "also search the paths listed in FILE" => store!("FILE", |d, v| d.add_paths(&v.read()?));
    }},
    Section { title: "Contents", gnu: true, flags: flags! {
        "a" "text" "treat binary files as text" => Switch(|d| d.options.reading.binary = Some(Binary::Text));
        "I" "" "skip binary files" => Switch(|d| d.options.reading.binary = Some(Binary::Skip));
        "" "binary-files" "binary, text or without-match" => store!("TYPE", |d, v| d.options.reading.binary = Some(v.one_of(&[("binary", Binary::Report), ("text", Binary::Text), ("without-match", Binary::Skip)])?));
        "U" "binary" "take byte-order marks and CRs as they are" => Switch(|d| d.options.reading.raw = true);
        "z" "null-data" "lines end with NUL, not newline" => Switch(|d| d.options.reading.terminator = 0);
    }},
    Section { title: "Contents", gnu: false, flags: flags! {
        "" "encoding" "decode from NAME, such as latin1 or utf-16le" => store!("NAME", |d, v| d.options.reading.encoding = v.encoding()?);
        "" "search-zip" "decompress gzip, zstd, xz and bzip2" => Switch(|d| d.options.reading.unzip = true);
    }},
    Section { title: "Other", gnu: false, flags: flags! {
        "j" "threads" "use NUM threads" => store!("NUM", |d, v| d.options.threads = v.number()?);
        "" "dfa-size-limit" "size of each DFA cache; K, M or G may follow" => store!("BYTES", |d, v| d.options.matching.dfa_size_limit = Some(v.size().context("expected a size such as 500K")?));
        "" "explain" "print how the pattern is searched, and exit" => Switch(|d| d.options.explain = true);
        "" "stats" "report the work done, on standard error" => Switch(|d| d.options.stats = true);
        "" "generate" "print man, or bash, zsh or fish completions" => store!("KIND", |d, v| d.request = Some(Request::Generate(v.text()?)));
    }},
    Section { title: "Other", gnu: true, flags: flags! {
        "V" "version" "print the version" => Switch(|d| d.request = Some(Request::Version));
        "" "help" "print this help" => Switch(|d| d.request = Some(Request::Help));
    }},
];
