//! What the command line asked for.

use std::ffi::OsString;
use std::path::PathBuf;

#[derive(Default)]
pub struct Options {
    pub matching: Matching,
    pub files: Files,
    pub reading: Reading,
    pub output: Output,
    pub threads: usize,
    pub explain: bool,
    pub stats: bool,
    pub list_files: bool,
    pub no_messages: bool,
}

#[derive(Default)]
pub struct Matching {
    /// A line must satisfy them all. The first holds the patterns before any `--and` or `--not`.
    pub clauses: Vec<Clause>,
    pub syntax: Syntax,
    pub case: Case,
    pub whole_words: bool,
    pub whole_lines: bool,
    pub invert: bool,
    pub multiline: bool,
    pub multiline_limit: Option<usize>,
    pub dfa_size_limit: Option<usize>,
}

/// Patterns of which one must match, or with `negated` none.
#[derive(Default)]
pub struct Clause {
    /// Each followed by a newline.
    pub patterns: Vec<u8>,
    pub negated: bool,
    /// Where in `patterns` an argument has a newline inside, in order.
    pub(super) inner_newlines: Vec<usize>,
}

impl Clause {
    pub fn add(&mut self, argument: &[u8]) {
        self.inner_newlines
            .extend(memchr::memchr_iter(b'\n', argument).map(|at| self.patterns.len() + at));
        self.patterns.extend([argument, b"\n"].concat());
    }

    /// The patterns. A newline in an argument parts two, unless matches may cross lines.
    pub fn each(&self, multiline: bool) -> impl Iterator<Item = &[u8]> {
        let is_end = move |at: &usize| !multiline || self.inner_newlines.binary_search(at).is_err();
        let ends = memchr::memchr_iter(b'\n', &self.patterns).filter(is_end);
        ends.scan(0, |start, end| Some(&self.patterns[std::mem::replace(start, end + 1)..end]))
    }
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Syntax {
    #[default]
    Native,
    Perl,
    Basic,
    Extended,
    Fixed,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Case {
    #[default]
    Sensitive,
    Insensitive,
    Smart,
}

#[derive(Default)]
pub struct Files {
    pub operands: Vec<PathBuf>,
    /// There were no operands, so names are shown without the `./` of the one supplied.
    pub implicit: bool,
    pub directories: Directories,
    /// Whether to read devices. By default, only those that are operands are read.
    pub devices: Option<bool>,
    pub follow_links: bool,
    /// Each `--include` (`true`) and `--exclude`, in order.
    pub name_rules: Vec<(Vec<u8>, bool)>,
    pub excluded_dirs: Vec<Vec<u8>>,
    pub hidden: bool,
    pub ignoring: Ignoring,
    pub globs: Vec<String>,
    pub globs_fold_case: bool,
    /// `--iglob`. They come after all of `globs`.
    pub caseless_globs: Vec<String>,
    pub types: Vec<(TypeRule, String)>,
    pub max_depth: Option<usize>,
    pub max_size: Option<u64>,
    pub one_file_system: bool,
    pub sort: Sort,
    /// Say why each entry of a directory is left out.
    pub explains: bool,
    pub label: Option<OsString>,
}

/// Which ignore files are obeyed.
pub struct Ignoring {
    /// `.ignore` and `.rgignore`.
    pub own: bool,
    /// `.gitignore`, and with it each of the next two.
    pub git: bool,
    pub exclude: bool,
    pub global: bool,
    /// Those in the directories above an operand.
    pub parents: bool,
    /// Those in `files`.
    pub named: bool,
    pub files: Vec<PathBuf>,
    /// Git's files count only in a repository.
    pub requires_git: bool,
    /// Git's files do not reach into a repository from above it.
    pub stops_at_root: bool,
    pub folds_case: bool,
    /// A rule that cannot be read is reported.
    pub warns: bool,
}

impl Default for Ignoring {
    fn default() -> Ignoring {
        Ignoring {
            own: true,
            git: true,
            exclude: true,
            global: true,
            parents: true,
            named: true,
            files: Vec::new(),
            requires_git: false,
            stops_at_root: true,
            folds_case: false,
            warns: true,
        }
    }
}

impl Ignoring {
    /// Turns on or off all the files that are found without being named.
    pub fn obey(&mut self, on: bool) {
        for kind in
            [&mut self.own, &mut self.git, &mut self.exclude, &mut self.global, &mut self.parents]
        {
            *kind = on;
        }
    }
}

#[derive(Clone, Copy)]
pub enum TypeRule {
    Select,
    Skip,
    Define,
    Clear,
}

#[derive(Clone, Copy, Default)]
pub struct Sort {
    pub key: SortKey,
    pub reversed: bool,
}

#[derive(Clone, Copy, Default)]
pub enum SortKey {
    #[default]
    Path,
    Modified,
    Accessed,
    Created,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Directories {
    /// Search what ignore files allow, without hidden and binary files.
    #[default]
    Project,
    Recurse,
    Read,
    Skip,
}

pub struct Reading {
    pub terminator: u8,
    /// `None` leaves it to how the file was found.
    pub binary: Option<Binary>,
    /// `-U`: marks and CRs are bytes like any other.
    pub raw: bool,
    pub encoding: Option<&'static encoding_rs::Encoding>,
    pub unzip: bool,
    pub block_size: usize,
}

impl Default for Reading {
    fn default() -> Reading {
        // A block and its file's page cache copy both fit in a core's second-level cache.
        Reading {
            terminator: b'\n',
            binary: None,
            raw: false,
            encoding: None,
            unzip: false,
            block_size: 256 << 10,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Binary {
    /// Say that it matches, and print none of it.
    Report,
    Text,
    Skip,
}

#[derive(Default)]
pub struct Output {
    pub mode: Mode,
    pub max_count: Option<u64>,
    /// `None` shows names only where there can be more than one.
    pub names: Option<bool>,
    pub line_numbers: bool,
    pub byte_offsets: bool,
    pub columns: bool,
    pub only_matching: bool,
    pub vimgrep: bool,
    pub heading: bool,
    pub json: bool,
    pub initial_tab: bool,
    pub null_after_name: bool,
    pub replacement: Option<Vec<u8>>,
    pub max_columns: usize,
    pub before: u64,
    pub after: u64,
    /// What goes between groups of lines, if context was asked for.
    pub group_separator: Option<Vec<u8>>,
    pub color: bool,
    pub line_buffered: bool,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Mode {
    #[default]
    Lines,
    Count,
    FilesWith,
    FilesWithout,
    Quiet,
}
