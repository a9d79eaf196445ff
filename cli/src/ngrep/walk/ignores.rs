//! The ignore files that are in force in a directory.
//!
//! The first rule that fits a path decides. The order is `.rgignore`, `.ignore`, `.gitignore` and
//! `.git/info/exclude`, each from the nearest directory outwards; then git's global file; and last
//! those that `--ignore-file` names. Git's files are read here as ripgrep reads them, unless
//! [`GitRules`] takes their place.

use std::ffi::OsStr;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use ignore::Match;
use ignore::gitignore::{Gitignore, GitignoreBuilder, Glob};

use super::Entry;
use super::git_rules::GitRules;
use super::repository::GitFolders;
use crate::input::list_of_lines;
use crate::messages::describe;
use crate::options::{Ignoring, Lists};
use crate::system;

/// The rules that hold in every directory. Their paths start from the current directory.
pub struct Everywhere {
    global: Gitignore,
    named: Gitignore,
}

impl Everywhere {
    pub fn new(ignoring: &Ignoring, warnings: &mut Vec<Entry>) -> Everywhere {
        let here = std::env::current_dir().unwrap_or_default();
        let reads_global = ignoring.git && ignoring.global && !ignoring.reads_as_git;
        let global = reads_global.then(ignore::gitignore::gitconfig_excludes_path);
        let global = global.flatten().filter(|path| path.is_file());
        let named = if ignoring.named { &ignoring.files[..] } else { &[] };
        let mut reader = RuleReader { ignoring, warnings };
        Everywhere {
            global: reader.read(&here, global.as_slice(), Origin::Found),
            named: reader.read(&here, named, Origin::CommandLine),
        }
    }
}

/// The rules of one directory.
struct Level {
    /// Of `.rgignore` and `.ignore`.
    own: [Gitignore; 2],
    /// Of `.gitignore` and `.git/info/exclude`.
    git: [Gitignore; 2],
    /// The first level of the innermost repository that it is in.
    repository: Option<usize>,
}

pub struct Ignores<'w> {
    ignoring: &'w Ignoring,
    everywhere: &'w Everywhere,
    /// The absolute path of the directory, and a level for it and each one above it, outermost
    /// first.
    directory: PathBuf,
    levels: Vec<Level>,
    git: Option<GitRules<'w>>,
}

impl<'w> Ignores<'w> {
    /// Starts at `root`, whose own rules come with [`Ignores::read`].
    pub fn new(
        ignoring: &'w Ignoring,
        everywhere: &'w Everywhere,
        root: &Path,
        warnings: &mut Vec<Entry>,
    ) -> Ignores<'w> {
        let directory = system::absolute(root).unwrap_or_else(|_| root.into());
        let git = (ignoring.git && ignoring.reads_as_git).then(|| GitRules::new(ignoring));
        let mut ignores = Ignores { ignoring, everywhere, directory, levels: Vec::new(), git };
        if ignoring.own || ignoring.git {
            let parents: Vec<PathBuf> =
                ignores.directory.ancestors().skip(1).map(Into::into).collect();
            for parent in parents.iter().rev() {
                // Without their rules, the parents still tell whether this is a repository.
                let is_wanted = |name: &str| ignoring.parents || REPOSITORY_MARKS.contains(&name);
                let has = |name: &str| is_wanted(name) && parent.join(name).exists();
                ignores.add_level(parent, has, ignoring.parents, warnings);
            }
        }
        ignores
    }

    pub fn enter(&mut self, name: &OsStr) {
        let is_let_in = self.git.is_some() && self.own_rule(name, true).is_whitelist();
        if let Some(git) = self.git.as_mut().filter(|_| !is_let_in) {
            git.prepare_to_enter(name);
        }
        self.directory.push(name);
    }

    /// Reads the rules of the directory that was entered, given which names it `has`.
    pub fn read(&mut self, has: impl Fn(&str) -> bool, warnings: &mut Vec<Entry>) {
        self.add_level(&self.directory.clone(), has, true, warnings);
    }

    pub fn leave(&mut self) {
        self.directory.pop();
        self.levels.pop();
        self.git.iter_mut().for_each(GitRules::leave);
    }

    fn add_level(
        &mut self,
        directory: &Path,
        has: impl Fn(&str) -> bool,
        reads_exclude: bool,
        warnings: &mut Vec<Entry>,
    ) {
        let ignoring = self.ignoring;
        let is_repository = ignoring.git && REPOSITORY_MARKS.into_iter().any(&has);
        if let Some(git) = &mut self.git {
            git.enter(directory, is_repository, has(".gitignore"), reads_exclude, warnings);
        }
        let is_repository = is_repository && self.git.is_none();
        let outer = self.levels.last().and_then(|level| level.repository);
        let repository = is_repository.then_some(self.levels.len()).or(outer);
        let obeys_git =
            ignoring.git && self.git.is_none() && (repository.is_some() || !ignoring.requires_git);
        let file =
            |name: &str, is_obeyed: bool| (is_obeyed && has(name)).then(|| directory.join(name));
        // A directory of that name holds no rules.
        let rules =
            |name: &str, is_obeyed: bool| file(name, is_obeyed).filter(|path| !path.is_dir());
        let own = [rules(".rgignore", ignoring.own), rules(".ignore", ignoring.own)];
        let exclude = file(".git", is_repository && ignoring.exclude && reads_exclude);
        let exclude = exclude.map(|_| GitFolders::of(directory).exclude_file());
        let git = [rules(".gitignore", obeys_git), exclude.filter(|path| path.is_file())];
        let mut reader = RuleReader { ignoring, warnings };
        let own = own.map(|path| reader.read(directory, path.as_slice(), Origin::Found));
        let git = git.map(|path| reader.read(directory, path.as_slice(), Origin::Found));
        self.levels.push(Level { own, git, repository });
    }

    /// The rule for the entry `name` of the directory, which the walk reached as `path`. If it
    /// `is_left_out` unless a rule lets it in, it does not matter whether git tracks it.
    pub fn rule_for(
        &self,
        path: &Path,
        name: &OsStr,
        is_dir: bool,
        is_left_out: bool,
    ) -> Match<Rule<'_>> {
        let Everywhere { global, named } = self.everywhere;
        let by_git = || match &self.git {
            Some(git) => git.rule_for(name, is_dir, !is_left_out),
            None => {
                let repository = self.levels.last().and_then(|level| level.repository);
                let first = repository.filter(|_| self.ignoring.requires_git).unwrap_or(0);
                let levels = self.levels[first..].iter().rev();
                let files = (0..2).flat_map(|kind| levels.clone().map(move |it| &it.git[kind]));
                let is_global_obeyed = repository.is_some() || !self.ignoring.requires_git;
                match self.first_rule(files, name, is_dir) {
                    Match::None if is_global_obeyed => global.matched(path, is_dir).map(Rule::of),
                    rule => rule,
                }
            }
        };
        let rule = self.own_rule(name, is_dir);
        let rule = if rule.is_none() { by_git() } else { rule };
        if rule.is_none() { named.matched(path, is_dir).map(Rule::of) } else { rule }
    }

    fn own_rule(&self, name: &OsStr, is_dir: bool) -> Match<Rule<'_>> {
        let files = (0..2).flat_map(|kind| self.levels.iter().rev().map(move |it| &it.own[kind]));
        self.first_rule(files, name, is_dir)
    }

    fn first_rule<'r>(
        &self,
        files: impl Iterator<Item = &'r Gitignore>,
        name: &OsStr,
        is_dir: bool,
    ) -> Match<Rule<'r>> {
        let mut absolute = None;
        let mut rules = files.filter(|rules| !rules.is_empty()).map(|rules| {
            rules.matched(absolute.get_or_insert_with(|| self.directory.join(name)), is_dir)
        });
        rules.find(|rule| !rule.is_none()).unwrap_or(Match::None).map(Rule::of)
    }

    /// The size that git knows for the entry that was just judged.
    pub fn take_size(&self) -> Option<u64> {
        self.git.as_ref()?.take_size()
    }

    /// What went wrong since this was last called.
    pub fn take_notes(&mut self) -> impl Iterator<Item = Entry> {
        self.git.iter_mut().flat_map(GitRules::take_notes)
    }
}

/// A line of an ignore file.
#[derive(Clone, Copy)]
pub struct Rule<'a> {
    pub text: &'a str,
    pub file: &'a Path,
}

impl Rule<'_> {
    fn of(glob: &Glob) -> Rule<'_> {
        Rule { text: glob.original(), file: glob.from().unwrap_or(Path::new("an ignore file")) }
    }
}

const REPOSITORY_MARKS: [&str; 2] = [".git", ".jj"];

/// How an ignore file came to be read.
#[derive(Clone, Copy, PartialEq)]
enum Origin {
    Found,
    CommandLine,
}

struct RuleReader<'a> {
    ignoring: &'a Ignoring,
    warnings: &'a mut Vec<Entry>,
}

impl RuleReader<'_> {
    /// The rules of `files`, for the paths below `directory`. Later ones win.
    fn read(&mut self, directory: &Path, files: &[PathBuf], origin: Origin) -> Gitignore {
        let Some(last) = files.last() else { return Gitignore::empty() };
        let mut builder = GitignoreBuilder::new(directory);
        // As in ripgrep, the rules of a named file keep their case.
        _ = builder.case_insensitive(self.ignoring.folds_case && origin != Origin::CommandLine);
        let lists = if self.ignoring.reads_as_git { Lists::AnyLineEnd } else { Lists::Text };
        for file in files {
            let contents = contents_of(file).unwrap_or_else(|error| {
                self.warn(file, describe(&error));
                Vec::new()
            });
            let lines = list_of_lines(contents, lists);
            for (line, number) in String::from_utf8_lossy(&lines).split('\n').zip(1..) {
                if let Err(error) = builder.add_line(Some(file.clone()), line) {
                    self.warn(file, format!("line {number}: {error}"));
                }
            }
        }
        builder.build().unwrap_or_else(|error| {
            self.warn(last, error.to_string());
            Gitignore::empty()
        })
    }

    fn warn(&mut self, file: &Path, cause: String) {
        self.warnings.extend(self.ignoring.warns.then(|| Entry::Warning(file.into(), cause)));
    }
}

pub fn contents_of(file: &Path) -> io::Result<Vec<u8>> {
    let mut contents = Vec::new();
    system::open(file)?.read_to_end(&mut contents)?;
    Ok(contents)
}
