//! Which entries git ignores, as the walk goes from one directory to the next.
//!
//! The last rule that fits a path decides, in the nearest `.gitignore` that has one. After those come
//! `.git/info/exclude` and the global file. No rule reaches into a repository from above it, and none
//! leaves out what git tracks.

use std::cell::{Cell, RefCell};
use std::ffi::OsStr;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use gix_ignore::glob::pattern::Case;
use gix_ignore::glob::{Pattern, wildmatch};
use ignore::Match;

use super::Entry;
use super::ignores::{Rule, contents_of};
use super::repository::{Config, GitFolders, Index};
use crate::messages::describe;
use crate::options::Ignoring;
use crate::system;

/// To look a tracked file up is quicker than to try the rules on it. After this many entries, that
/// would have paid for reading a large index.
const ENTRIES_BEFORE_INDEX: usize = 16_000;

struct RuleFile {
    path: PathBuf,
    rules: Vec<(Pattern, String)>,
    /// Where in the path of an entry the part that its rules see begins.
    base: usize,
}

struct Repository {
    /// Outermost first, and so in the order from weakest to strongest.
    files: Vec<RuleFile>,
    /// Where in the path of an entry the part inside the repository begins.
    base: usize,
    case: Case,
    index: Option<Index>,
    entries_tried: Cell<usize>,
}

struct Level {
    /// The length of the path of the directory above.
    outer_len: usize,
    is_root: bool,
    has_rules: bool,
    /// The rule that ignores this directory, and its file. Only what is tracked counts in it.
    ignored_by: Option<(String, PathBuf)>,
}

pub struct GitRules<'w> {
    ignoring: &'w Ignoring,
    /// Innermost last.
    repositories: Vec<Repository>,
    levels: Vec<Level>,
    /// The names of the levels, each followed by a slash. An entry's name is added while it is judged.
    path: RefCell<Vec<u8>>,
    /// For the directory that is entered next.
    ignored_by: Option<(String, PathBuf)>,
}

impl<'w> GitRules<'w> {
    pub fn new(ignoring: &'w Ignoring) -> GitRules<'w> {
        let (repositories, levels, path) = Default::default();
        GitRules { ignoring, repositories, levels, path, ignored_by: None }
    }

    /// The walk goes into the directory `name`, perhaps only because some of it is tracked.
    pub fn prepare_to_enter(&mut self, name: &OsStr) {
        let is_tracked = || self.rule_for(name, true, true).is_none();
        self.ignored_by = match self.rule_for(name, true, false) {
            Match::Ignore(rule) if is_tracked() => Some((rule.text.into(), rule.file.into())),
            _ => None,
        };
    }

    pub fn enter(
        &mut self,
        directory: &Path,
        is_repository: bool,
        has_rules: bool,
        reads_exclude: bool,
        warnings: &mut Vec<Entry>,
    ) {
        let path = self.path.get_mut();
        let outer_len = path.len();
        path.extend(directory.file_name().unwrap_or_default().as_encoded_bytes());
        path.push(b'/');
        let base = path.len();
        let is_root = is_repository || self.levels.is_empty() && !self.ignoring.requires_git;
        if is_root {
            let folders = is_repository.then(|| GitFolders::of(directory));
            self.repositories.push(self.open(directory, folders, reads_exclude, warnings));
        }
        let file =
            (has_rules && !self.repositories.is_empty()).then(|| directory.join(".gitignore"));
        // Git does not follow a link that anyone may have committed.
        let file =
            file.filter(|file| !file.is_symlink()).and_then(|it| self.read(it, base, warnings));
        let ignored_by = self.ignored_by.take().filter(|_| !is_root);
        self.levels.push(Level { outer_len, is_root, has_rules: file.is_some(), ignored_by });
        if let Some(repository) = self.repositories.last_mut() {
            repository.files.extend(file);
        }
    }

    pub fn leave(&mut self) {
        let Some(level) = self.levels.pop() else { return };
        self.path.get_mut().truncate(level.outer_len);
        if level.is_root {
            self.repositories.pop();
        } else if let Some(repository) = self.repositories.last_mut().filter(|_| level.has_rules) {
            repository.files.pop();
        }
    }

    fn open(
        &self,
        root: &Path,
        folders: Option<GitFolders>,
        reads_exclude: bool,
        warnings: &mut Vec<Entry>,
    ) -> Repository {
        let config = Config::read(folders.as_ref()).unwrap_or_else(|error| {
            warnings
                .push(Entry::Note(root.into(), format!("git's config cannot be read: {error}")));
            Config::default()
        });
        let base = self.path.borrow().len();
        let global = config.excludes_file.as_ref().filter(|_| self.ignoring.global);
        let exclude = folders.as_ref().filter(|_| self.ignoring.exclude && reads_exclude);
        let files = [global.map(|path| root.join(path)), exclude.map(GitFolders::exclude_file)];
        let folds_case = config.ignores_case || self.ignoring.folds_case;
        Repository {
            files: files
                .into_iter()
                .flatten()
                .filter_map(|it| self.read(it, base, warnings))
                .collect(),
            base,
            case: if folds_case { Case::Fold } else { Case::Sensitive },
            index: folders.map(|folders| Index::new(&folders, &config)),
            entries_tried: Cell::new(0),
        }
    }

    fn read(&self, path: PathBuf, base: usize, warnings: &mut Vec<Entry>) -> Option<RuleFile> {
        let is_absent = |kind: ErrorKind| {
            matches!(kind, ErrorKind::NotFound | ErrorKind::NotADirectory) || path.is_dir()
        };
        let contents = contents_of(&path).inspect_err(|error| {
            if self.ignoring.warns && !is_absent(error.kind()) {
                warnings.push(Entry::Warning(path.clone(), describe(error)));
            }
        });
        let contents = contents.ok()?;
        let has_precious_files = false;
        let rules = gix_ignore::parse(&contents, has_precious_files).map(|(pattern, ..)| {
            let text = pattern.to_string();
            (pattern, text)
        });
        Some(RuleFile { rules: rules.collect(), path, base })
    }

    /// With `heeds_index`, there is none for what is tracked.
    pub fn rule_for(&self, name: &OsStr, is_dir: bool, heeds_index: bool) -> Match<Rule<'_>> {
        let Some(repository) = self.repositories.last() else { return Match::None };
        let mut path = self.path.borrow_mut();
        let name_start = path.len();
        path.extend_from_slice(&system::with_slashes(name.as_encoded_bytes()));
        let index = repository.index.as_ref().filter(|_| heeds_index);
        let is_tracked = || index.is_some_and(|it| it.has(&path[repository.base..], is_dir));
        let is_index_first = index.is_some_and(Index::is_read)
            || repository.entries_tried.get() >= ENTRIES_BEFORE_INDEX;
        let rule = match self.levels.last().and_then(|level| level.ignored_by.as_ref()) {
            _ if is_index_first && is_tracked() => Match::None,
            Some((text, file)) => Match::Ignore(Rule { text, file }),
            None => repository.last_rule(&path, name_start, is_dir),
        };
        let is_excused = rule.is_ignore() && !is_index_first && is_tracked();
        path.truncate(name_start);
        if is_excused { Match::None } else { rule }
    }

    /// The size in the index of the entry that was just judged, if it was looked up.
    pub fn take_size(&self) -> Option<u64> {
        self.repositories.last()?.index.as_ref()?.size.take()
    }

    pub fn take_notes(&mut self) -> Option<Entry> {
        let index = self.repositories.last()?.index.as_ref()?;
        let cause = index.trouble.take()?;
        let text = format!("cannot be read, so ignore rules may hide tracked files: {cause}");
        Some(Entry::Note(index.file.clone(), text))
    }
}

impl Repository {
    fn last_rule(&self, path: &[u8], name_start: usize, is_dir: bool) -> Match<Rule<'_>> {
        self.entries_tried.set(self.entries_tried.get() + 1);
        let rule = self.files.iter().rev().find_map(|file| {
            let (path, name_start) = (&path[file.base..], name_start - file.base);
            let fits = |pattern: &Pattern| {
                let mode = wildmatch::Mode::NO_MATCH_SLASH_LITERAL;
                let name_start = Some(name_start).filter(|&start| start > 0);
                pattern.matches_repo_relative_path(
                    path.into(),
                    name_start,
                    Some(is_dir),
                    self.case,
                    mode,
                )
            };
            let (pattern, text) = file.rules.iter().rfind(|rule| fits(&rule.0))?;
            let rule = Rule { text, file: &file.path };
            Some(if pattern.is_negative() { Match::Whitelist(rule) } else { Match::Ignore(rule) })
        });
        rule.unwrap_or(Match::None)
    }
}
