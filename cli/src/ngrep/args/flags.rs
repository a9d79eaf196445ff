//! The flags of `ngrep`. Parsing, `--help`, the man page and completions all read this table.

use super::table::Action::{Connect, Set, Switch, Toggle};
use super::table::Origin::{Gnu, Own, Ripgrep};
use super::table::{Flag, Section, flags, store};
use super::{Draft, Request, Value};
use crate::options::link_format::LinkFormat;
use crate::options::{Binary, Case, Directories, Mode, Sort, Syntax, TypeRule};

#[rustfmt::skip]
pub const SECTIONS: &[Section] = &[
    Section { title: "Patterns", origin: Gnu, flags: flags! {
        "e" "regexp" "search for PATTERN; may be repeated" => store!("PATTERN", |d, v| d.add_pattern(&v.0));
        "f" "file" "search for each line of FILE" => store!("FILE", |d, v| d.add_file(v)?);
        "E" "extended-regexp" "POSIX extended syntax, longest match" => Switch(|d| d.syntaxes.push(Syntax::Extended));
        "G" "basic-regexp" "POSIX basic syntax, longest match" => Switch(|d| d.syntaxes.push(Syntax::Basic));
        "F" "fixed-strings" | "fixed-regexp" "plain strings, longest match" => Switch(|d| d.syntaxes.push(Syntax::Fixed));
        "P" "perl-regexp" "PCRE2 syntax, with look-around and \\K" => Switch(|d| d.syntaxes.push(Syntax::Perl));
        "iy" "ignore-case" "match letters in either case" => Switch(|d| d.options.matching.case = Case::Insensitive);
        "" "no-ignore-case" "undo -i and -S" => Switch(|d| d.options.matching.case = Case::Sensitive);
        "w" "word-regexp" "match whole words only" => Switch(|d| d.options.matching.whole_words = true);
        "x" "line-regexp" "match whole lines only" => Switch(|d| d.options.matching.whole_lines = true);
        "v" "invert-match" "select the other lines" => Toggle("no-invert-match", |d, on| d.options.matching.invert = on);
    }},
    Section { title: "Patterns", origin: Own, flags: flags! {
        "S" "smart-case" "like -i, unless a pattern has a capital" => Switch(|d| d.options.matching.case = Case::Smart);
        "" "and" "the line must also match PATTERN" => Connect(false);
        "" "not" "the line must not match PATTERN" => Connect(true);
        "" "multiline" "let matches cross lines" => Toggle("no-multiline", Draft::set_multiline);
        "" "multiline-limit" "the longest such match; the default is 16M" => store!("BYTES", |d, v| d.options.matching.multiline_limit = Some(v.size()?));
        "" "backtrack-limit" "the steps of backtracking for a line" => store!("NUM", |d, v| d.options.matching.backtrack_limit = Some(v.size()?));
    }},
    Section { title: "Patterns", origin: Ripgrep, flags: flags! {
        "" "case-sensitive" "undo -i and -S" => Switch(|d| d.options.matching.case = Case::Sensitive);
        "" "multiline-dotall" "with --multiline, let . match a line end" => Toggle("no-multiline-dotall", |d, on| d.options.matching.dot_all = on);
        "" "no-unicode" "match bytes, with ASCII's classes and case" => Toggle("unicode", |d, on| d.bytes = Some(on));
        "" "engine" "the syntax: default, pcre2, or auto for either" => store!("NAME", |d, v| d.engine = v.one_of(&[("default", None), ("pcre2", Some(Syntax::Perl)), ("auto", Some(Syntax::Either))])?);
        "" "regex-size-limit" "the largest compiled pattern; by default 64M" => store!("BYTES", |d, v| d.options.matching.size_limit = Some(v.size()?));
    }},
    Section { title: "Output", origin: Gnu, flags: flags! {
        "n" "line-number" "show line numbers" => Switch(|d| d.line_numbers = Some(true));
        "b" "byte-offset" "show byte offsets" => Toggle("no-byte-offset", |d, on| d.options.output.byte_offsets = on);
        "H" "with-filename" "show file names" => Switch(|d| d.options.output.names = Some(true));
        "h" "no-filename" "hide file names" => Switch(|d| d.options.output.names = Some(false));
        "" "label" "call standard input LABEL" => store!("LABEL", |d, v| d.options.files.label = Some(v.os()));
        "o" "only-matching" "show each match on a line of its own" => Switch(|d| d.options.output.only_matching = true);
        "c" "count" "count the selected lines of each file" => Switch(|d| d.count = Some(Mode::Count));
        "l" "files-with-matches" "list the files with selected lines" => Switch(|d| d.listing = Some(Mode::FilesWith));
        "L" "files-without-match" "list the files with none" => Switch(|d| d.listing = Some(Mode::FilesWithout));
        "q" "quiet" | "silent" "show nothing; stop at the first match" => Switch(|d| d.quiet = true);
        "s" "no-messages" "hide messages about files" => Toggle("messages", |d, on| d.options.no_messages = on);
        "m" "max-count" "stop after NUM selected lines of a file" => store!("NUM", |d, v| d.options.output.max_count = v.max_count()?);
        "A" "after-context" "show NUM lines after each" => store!("NUM", |d, v| d.around().after = Some(v.context()?));
        "B" "before-context" "show NUM lines before each" => store!("NUM", |d, v| d.around().before = Some(v.context()?));
        "C" "context" "show NUM lines on both sides; also -NUM" => store!("NUM", |d, v| d.around().both = Some(v.context()?));
        "" "group-separator" "put SEP between groups, instead of --" => store!("SEP", |d, v| d.separator = Some(v.0));
        "" "no-group-separator" "put nothing between groups" => Switch(|d| d.separator = None);
        "" "color" | "colour" "always, never or auto (the default)" => store!("[WHEN]", |d, v| d.color = v.color()?);
        "T" "initial-tab" "line the text up on a tab stop" => Switch(|d| d.options.output.initial_tab = true);
        "Z" "null" "end each file name with a NUL" => Switch(|d| d.options.output.null_after_name = true);
        "" "line-buffered" "write each line as soon as it is found" => Toggle("no-line-buffered", |d, on| d.options.output.line_buffered = on);
    }},
    Section { title: "Output", origin: Own, flags: flags! {
        "" "column" "show the line and column of the first match" => Toggle("no-column", |d, on| d.columns = Some(on));
        "" "vimgrep" "show FILE:LINE:COLUMN:TEXT for every match" => Switch(|d| d.options.output.vimgrep = true);
        "" "heading" "show each file name once, above its lines" => Switch(|d| d.heading = Some(true));
        "" "no-heading" "undo --heading" => Switch(|d| d.heading = Some(false));
        "" "replace" "show TEXT for each match; $1 is a group" => store!("TEXT", |d, v| d.options.output.replacement = Some(v.0));
        "M" "max-columns" "show NUM characters of a longer line" => store!("NUM", |d, v| d.options.output.max_columns = v.number()?);
        "" "json" "write JSON lines in ripgrep's schema" => Toggle("no-json", |d, on| d.options.output.json = on);
    }},
    Section { title: "Output", origin: Ripgrep, flags: flags! {
        "" "no-line-number" "hide line numbers" => Switch(|d| d.line_numbers = Some(false));
        "" "count-matches" "count the matches of each file" => Switch(|d| d.count = Some(Mode::CountMatches));
        "" "include-zero" "show counts of 0 too" => Toggle("no-include-zero", |d, on| d.include_zero = Some(on));
        "" "passthru" | "passthrough" "show every other line as context" => Switch(|d| d.context = None);
        "" "trim" "leave out the blanks that start a line" => Toggle("no-trim", |d, on| d.options.output.trim = on);
        "" "max-columns-preview" "with -M, show the start of a longer line" => Toggle("no-max-columns-preview", |d, on| d.previews = on);
        "" "colors" "such as match:fg:blue or line:style:bold" => store!("SPEC", |d, v| d.options.output.colors.push(v.text()?.parse()?));
        "" "hyperlink-format" "link names to FORMAT, such as vscode" => store!("FORMAT", |d, v| d.options.output.link_format = LinkFormat::parse(&v.text()?)?);
        "" "hostname-bin" "ask COMMAND for the {host} of those links" => store!("COMMAND", |d, v| d.options.output.hostname_program = Some(v.os()).filter(|it| !it.is_empty()));
        "" "stop-on-nonmatch" "leave a file when its first run of matches ends" => Switch(Draft::stop_on_nonmatch);
        "" "path-separator" "show SEP between the parts of a path" => store!("SEP", |d, v| d.options.output.path_separator = v.byte()?);
        "" "context-separator" "put SEP between groups; it may have escapes" => store!("SEP", |d, v| d.separator = Some(v.unescaped()));
        "" "no-context-separator" "put nothing between groups" => Switch(|d| d.separator = None);
        "" "field-match-separator" "put SEP in place of the : after a field" => store!("SEP", |d, v| d.options.output.field_separators[1] = v.unescaped());
        "" "field-context-separator" "put SEP in place of the - after a field" => store!("SEP", |d, v| d.options.output.field_separators[0] = v.unescaped());
    }},
    Section { title: "Files", origin: Gnu, flags: flags! {
        "r" "recursive" "search everything in directories" => Switch(|d| d.options.files.directories = Directories::Recurse);
        "R" "dereference-recursive" "like -r, and follow all links" => Switch(|d| (d.options.files.directories, d.options.files.follow_links) = (Directories::Recurse, true));
        "" "include" "search only files named like GLOB" => store!("GLOB", |d, v| d.options.files.name_rules.push((v.0, true)));
        "" "exclude" "skip files named like GLOB" => store!("GLOB", |d, v| d.options.files.name_rules.push((v.0, false)));
        "" "exclude-from" "skip files named like a line of FILE" => store!("FILE", |d, v| d.exclude_lines(&v.read()?));
        "" "exclude-dir" "skip directories named like GLOB" => store!("GLOB", |d, v| d.options.files.excluded_dirs.push(v.0));
        "d" "directories" "read, recurse or skip" => store!("ACTION", |d, v| d.options.files.directories = v.one_of(&[("read", Directories::Read), ("recurse", Directories::Recurse), ("skip", Directories::Skip)])?);
        "D" "devices" "read or skip devices, pipes and sockets" => store!("ACTION", |d, v| d.options.files.devices = Some(v.one_of(&[("read", true), ("skip", false)])?));
    }},
    Section { title: "Files", origin: Own, flags: flags! {
        "" "hidden" "also search hidden files" => Toggle("no-hidden", |d, on| d.options.files.hidden = on);
        "" "no-ignore" "disregard .gitignore and .ignore" => Toggle("ignore", |d, on| d.options.files.ignoring.obey(!on));
        "g" "glob" "search paths like GLOB, or skip !GLOB" => store!("GLOB", |d, v| d.options.files.globs.push(v.text()?));
        "t" "type" "search only files of TYPE, such as rust" => store!("TYPE", |d, v| d.options.files.types.push((TypeRule::Select, v.text()?)));
        "" "type-not" "skip files of TYPE" => store!("TYPE", |d, v| d.options.files.types.push((TypeRule::Skip, v.text()?)));
        "" "type-list" "list the types and their globs" => Switch(|d| d.request = Some(Request::Types));
        "" "files" "list the files that would be searched" => Switch(|d| d.options.list_files = true);
        "" "files-from" "also search the paths listed in FILE" => store!("FILE", |d, v| d.add_paths(&v.read()?));
    }},
    Section { title: "Files", origin: Ripgrep, flags: flags! {
        "" "follow" "follow the links in directories" => Toggle("no-follow", |d, on| d.options.files.follow_links = on);
        "" "max-depth" | "maxdepth" "go at most NUM levels below an operand" => store!("NUM", |d, v| d.options.files.max_depth = Some(v.number()?));
        "" "max-filesize" "skip larger files in directories" => store!("BYTES", |d, v| d.options.files.max_size = Some(v.size()? as u64));
        "" "one-file-system" "stay on the file system of each operand" => Toggle("no-one-file-system", |d, on| d.options.files.one_file_system = on);
        "" "iglob" "like --glob, in either case" => store!("GLOB", |d, v| d.options.files.caseless_globs.push(v.text()?));
        "" "glob-case-insensitive" "make each --glob an --iglob" => Toggle("no-glob-case-insensitive", |d, on| d.options.files.globs_fold_case = on);
        "" "type-add" "add a glob to a type, as in web:*.html" => store!("SPEC", |d, v| d.options.files.types.push((TypeRule::Define, v.text()?)));
        "" "type-clear" "forget the globs of TYPE" => store!("TYPE", |d, v| d.options.files.types.push((TypeRule::Clear, v.text()?)));
        "" "sort" "by path, modified, accessed or created" => store!("KEY", |d, v| d.options.files.sort = Sort { key: v.sort_key()?, reversed: false });
        "" "sortr" "the same, in reverse" => store!("KEY", |d, v| d.options.files.sort = Sort { reversed: v.0 != b"none", key: v.sort_key()? });
    }},
    Section { title: "Ignore files", origin: Ripgrep, flags: flags! {
        "" "ignore-file" "also obey the rules in FILE" => store!("FILE", |d, v| d.options.files.ignoring.files.push(v.os().into()));
        "" "ignore-file-case-insensitive" "apply their rules in either case" => Toggle("no-ignore-file-case-insensitive", |d, on| d.options.files.ignoring.folds_case = on);
        "" "no-ignore-dot" "disregard .ignore and .rgignore" => Toggle("ignore-dot", |d, on| d.options.files.ignoring.own = !on);
        "" "no-ignore-vcs" "disregard all of git's files" => Toggle("ignore-vcs", |d, on| d.options.files.ignoring.git = !on);
        "" "no-ignore-exclude" "disregard .git/info/exclude" => Toggle("ignore-exclude", |d, on| d.options.files.ignoring.exclude = !on);
        "" "no-ignore-global" "disregard git's global file" => Toggle("ignore-global", |d, on| d.options.files.ignoring.global = !on);
        "" "no-ignore-parent" "disregard those above an operand" => Toggle("ignore-parent", |d, on| d.options.files.ignoring.parents = !on);
        "" "no-ignore-files" "disregard --ignore-file" => Toggle("ignore-files", |d, on| d.options.files.ignoring.named = !on);
        "" "no-ignore-messages" "hide messages about bad rules" => Toggle("ignore-messages", |d, on| d.options.files.ignoring.warns = !on);
        "" "no-require-git" "obey git's files outside a repository too" => Toggle("require-git", |d, on| d.options.files.ignoring.requires_git = !on);
    }},
    Section { title: "Contents", origin: Gnu, flags: flags! {
        "a" "text" "treat binary files as text" => Toggle("no-text", |d, on| d.options.reading.binary = on.then_some(Binary::Text));
        "I" "" "skip binary files" => Switch(|d| d.options.reading.binary = Some(Binary::Skip));
        "" "binary-files" "binary, text or without-match" => store!("TYPE", |d, v| d.options.reading.binary = Some(v.one_of(&[("binary", Binary::Report), ("text", Binary::Text), ("without-match", Binary::Skip)])?));
        "U" "binary" "take byte-order marks and CRs as they are" => Switch(|d| d.raw = true);
        "u" "unix-byte-offsets" "obsolete; only warns" => Switch(|_| crate::messages::complain(b"warning: --unix-byte-offsets (-u) is obsolete"));
        "z" "null-data" "lines end with NUL, not newline" => Switch(|d| d.options.reading.terminator = 0);
    }},
    Section { title: "Contents", origin: Own, flags: flags! {
        "" "encoding" "decode from NAME, such as latin1 or utf-16le" => store!("NAME", |d, v| d.set_encoding(v)?);
        "" "search-zip" "decompress gzip, zstd, xz and bzip2" => Toggle("no-search-zip", Draft::set_unzip);
    }},
    Section { title: "Contents", origin: Ripgrep, flags: flags! {
        "" "crlf" "a CR before LF is part of the line's end" => Toggle("no-crlf", |d, on| d.crlf = Some(on));
        "" "pre" "search the output of COMMAND on each file" => store!("COMMAND", |d, v| d.set_preprocessor(v.os()));
        "" "no-pre" "undo --pre" => Switch(|d| d.options.reading.preprocessor = None);
        "" "pre-glob" "use --pre only for files like GLOB" => store!("GLOB", |d, v| d.options.reading.preprocessor_globs.push(v.text()?));
        "" "mmap" "changes nothing: files are always read" => Toggle("no-mmap", |_, _| {});
        "" "no-encoding" "undo --encoding" => Switch(|d| _ = d.set_encoding(Value(b"auto".into())));
    }},
    Section { title: "Other", origin: Own, flags: flags! {
        "j" "threads" "use NUM threads" => store!("NUM", |d, v| d.options.threads = v.number()?);
        "" "dfa-size-limit" "size of each DFA cache; K, M or G may follow" => store!("BYTES", |d, v| d.options.matching.dfa_size_limit = Some(v.size()?));
        "" "explain" "print how the pattern is searched, and exit" => Switch(|d| d.options.explain = true);
        "" "stats" "report the work done, on standard error" => Toggle("no-stats", |d, on| d.options.stats = on);
        "" "generate" "print man, or bash, zsh or fish completions" => store!("KIND", |d, v| d.request = Some(Request::Generate(v.text()?)));
    }},
    Section { title: "Other", origin: Ripgrep, flags: flags! {
        "" "debug" | "trace" "say how it searches, and what it leaves out" => Switch(|d| d.options.files.explains = true);
        "" "pcre2-version" "print the version of -P's syntax" => Switch(|d| d.request = Some(Request::PcreVersion));
        "" "no-config" "read no config file; only rg has one" => Switch(|_| {});
    }},
    Section { title: "Other", origin: Gnu, flags: flags! {
        "V" "version" "print the version" => Switch(|d| d.request = Some(Request::Version));
        "" "help" "print this help" => Switch(|d| d.request = Some(Request::Help));
    }},
];
