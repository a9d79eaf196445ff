//! What the command line asked for, as plain data. `args` fills it in, and every other module only
//! reads it.

pub mod color_spec;
mod habits;
pub mod link_format;

use std::ffi::OsString;
use std::ops::Range;
use std::path::{Path, PathBuf};

use color_spec::ColorSpec;
pub use habits::{BinaryNotice, Habits, Lists};
use link_format::LinkFormat;

#[derive(Default)]
pub struct Options {
    pub habits: Habits,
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

/// The name that it was run under.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Program {
    #[default]
    Ngrep,
    /// `grep`, `egrep` or `fgrep`.
    Grep(Syntax),
    Ripgrep,
}

impl Program {
    pub fn named(path: &Path) -> Program {
        match crate::system::program_name(path).as_deref() {
            Some("grep") => Program::Grep(Syntax::Basic),
            Some("egrep") => Program::Grep(Syntax::Extended),
            Some("fgrep") => Program::Grep(Syntax::Fixed),
            Some("rg") => Program::Ripgrep,
            _ => Program::Ngrep,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Program::Ngrep => "ngrep",
            Program::Grep(_) => "grep",
            Program::Ripgrep => "rg",
        }
    }
}

#[derive(Default)]
pub struct Matching {
    /// A line must satisfy them all. The first holds the patterns before any `--and` or `--not`.
    pub clauses: Vec<Clause>,
    pub syntax: Syntax,
    /// Of the matches that start leftmost, take the longest.
    pub longest: bool,
    /// The text is bytes, and classes and case are ASCII's.
    pub bytes: bool,
    /// `.` and negated classes take a byte that is not UTF-8.
    pub takes_invalid: bool,
    pub case: Case,
    pub whole_words: bool,
    pub whole_lines: bool,
    pub invert: bool,
    pub multiline: bool,
    /// `.` takes a line end too.
    pub dot_all: bool,
    pub multiline_limit: Option<usize>,
    /// The steps of backtracking that one line may take.
    pub backtrack_limit: Option<usize>,
    pub size_limit: Option<usize>,
    pub dfa_size_limit: Option<usize>,
}

impl Matching {
    /// Those of all clauses.
    pub fn patterns(&self) -> impl Iterator<Item = &[u8]> {
        self.clauses.iter().flat_map(|clause| clause.each(self.multiline))
    }
}

/// Patterns of which one must match, or with `negated` none.
#[derive(Default)]
pub struct Clause {
    /// Each followed by a newline.
    pub patterns: Vec<u8>,
    pub negated: bool,
    /// Where in `patterns` an argument has a newline inside, in order.
    pub inner_newlines: Vec<usize>,
    /// The name of each pattern file, and where its lines are in `patterns`.
    pub files: Vec<(String, Range<usize>)>,
}

impl Clause {
    pub fn of(pattern: &[u8]) -> Clause {
        let mut clause = Clause::default();
        clause.add(pattern);
        clause
    }

    pub fn add_file(&mut self, name: String, lines: &[u8]) {
        let start = self.patterns.len();
        self.patterns.extend_from_slice(lines);
        self.patterns.extend(lines.last().filter(|&&last| last != b'\n').map(|_| b'\n'));
        self.files.push((name, start..self.patterns.len()));
    }

    /// The patterns that came from files, each with the file's name and its line's number.
    pub fn lines_of_files(&self) -> impl Iterator<Item = (&str, usize, &[u8])> {
        self.files.iter().flat_map(|(name, span)| {
            let lines = self.patterns[span.clone()].split_inclusive(|&byte| byte == b'\n');
            lines.zip(1..).map(|(line, number)| (&name[..], number, &line[..line.len() - 1]))
        })
    }

    pub fn add(&mut self, argument: &[u8]) {
        self.inner_newlines
            .extend(memchr::memchr_iter(b'\n', argument).map(|at| self.patterns.len() + at));
        self.patterns.extend([argument, b"\n"].concat());
    }

    /// The patterns. A newline in an argument parts two, unless matches may cross lines.
    pub fn each(&self, multiline: bool) -> impl Iterator<Item = &[u8]> + Clone {
        let is_end = move |at: &usize| !multiline || self.inner_newlines.binary_search(at).is_err();
        let ends = memchr::memchr_iter(b'\n', &self.patterns).filter(is_end);
        ends.scan(0, |start, end| Some(&self.patterns[std::mem::replace(start, end + 1)..end]))
    }
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Syntax {
    /// The regex crate's, with look-around and the like. Beside those, PCRE2's where only that has a reading.
    #[default]
    Native,
    /// The regex crate's alone.
    Rust,
    /// The regex crate's, or PCRE2's for whatever that refuses.
    Either,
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
    /// With those, one that leads nowhere is an error even if its name is one to leave out.
    pub reports_every_broken_link: bool,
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
    pub folds_case: bool,
    /// Git's files mean what they do to git, and not what they do to ripgrep.
    pub reads_as_git: bool,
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
            requires_git: true,
            folds_case: false,
            reads_as_git: true,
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
    /// A byte-order mark is obeyed, and is not text.
    pub marks: bool,
    /// A CR before LF is part of the line's end.
    pub crlf: bool,
    /// Point out text that seems to be saved in a way that hides matches.
    pub advises: bool,
    pub encoding: Option<&'static encoding_rs::Encoding>,
    pub unzip: bool,
    /// With `unzip`, an archive of many files is not just a binary file. As an operand it is an
    /// error, and a match in what was decompressed is reported.
    pub refuses_bundles: bool,
    /// The program whose output is searched in place of each file that fits the globs, or of all.
    pub preprocessor: Option<OsString>,
    pub preprocessor_globs: Vec<String>,
    pub block_size: usize,
}

impl Default for Reading {
    fn default() -> Reading {
        // A block and its file's page cache copy both fit in a core's second-level cache.
        Reading {
            terminator: b'\n',
            binary: None,
            marks: true,
            crlf: false,
            advises: true,
            encoding: None,
            unzip: false,
            refuses_bundles: true,
            preprocessor: None,
            preprocessor_globs: Vec::new(),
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
    /// The run succeeds by a file with no selected line, instead of by one with some.
    pub seeks_unmatched: bool,
    pub max_count: Option<u64>,
    /// After a selected line, the first one that is not ends the search of a file.
    pub stops_at_gap: bool,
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
    pub long_lines: LongLines,
    pub trim: bool,
    /// Every line that is not selected is context.
    pub passthru: bool,
    /// A count of 0 is shown.
    pub include_zero: bool,
    /// Every match of every file is counted, for statistics.
    pub tallies: bool,
    pub path_separator: Option<u8>,
    /// What follows a name or a number: on a line of context, and on a selected one.
    pub field_separators: [Vec<u8>; 2],
    /// What ends a line that has no end of its own.
    pub line_end: &'static [u8],
    /// What ends a name, a count or a separator.
    pub note_end: &'static [u8],
    pub before: u64,
    pub after: u64,
    /// What goes between groups of lines, if context was asked for.
    pub group_separator: Option<Vec<u8>>,
    pub color: bool,
    pub colors: Vec<ColorSpec>,
    /// With `color`, names are links to this address.
    pub link_format: Option<LinkFormat>,
    /// The program that prints the host's name for those.
    pub hostname_program: Option<OsString>,
    pub line_buffered: bool,
}

/// What is shown of a line that is longer than `max_columns`.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum LongLines {
    /// The part around its match.
    #[default]
    Excerpt,
    /// Its start.
    Preview,
    Nothing,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Mode {
    #[default]
    Lines,
    Count,
    CountMatches,
    FilesWith,
    FilesWithout,
    Quiet,
}

impl Mode {
    pub fn is_count(self) -> bool {
        matches!(self, Mode::Count | Mode::CountMatches)
    }
}

impl Output {
    /// Whether more than its colours depends on all the matches of a line, and not only on whether
    /// the line has one.
    pub fn needs_all_matches(&self) -> bool {
        let marks_them = self.only_matching || self.columns || self.vimgrep || self.json;
        let prints_them = marks_them || self.replacement.is_some();
        self.mode == Mode::Lines && prints_them || self.mode == Mode::CountMatches || self.tallies
    }
}
