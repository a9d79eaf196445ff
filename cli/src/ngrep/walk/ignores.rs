//! The ignore files that are in force in a directory.
//!
//! The first rule that fits a path decides. The order is `.rgignore`, `.ignore`, `.gitignore` and
//! `.git/info/exclude`, each from the nearest directory outwards; then git's global file; and last
//! those that `--ignore-file` names.

use std::ffi::OsStr;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use ignore::Match;
use ignore::gitignore::{Gitignore, GitignoreBuilder, Glob};

use super::Entry;
use crate::args::{Ignoring, as_saved_list};
use crate::{describe, system};

/// The rules that hold in every directory. Their paths start from the current directory.
pub struct Everywhere {
    global: Gitignore,
    named: Gitignore,
}

impl Everywhere {
    pub fn new(ignoring: &Ignoring, warnings: &mut Vec<Entry>) -> Everywhere {
        let here = std::env::current_dir().unwrap_or_default();
        let global =
            (ignoring.git && ignoring.global).then(ignore::gitignore::gitconfig_excludes_path);
        let global = global.flatten().filter(|path| path.is_file());
        let named = if ignoring.named { &ignoring.files[..] } else { &[] };
        let mut reader = RuleReader { ignoring, warnings };
        // As in ripgrep, the rules of a named file keep their case.
        Everywhere {
            global: reader.read(&here, global.as_slice(), ignoring.folds_case),
            named: reader.read(&here, named, false),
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
    /// The absolute path of the directory, and a level for it and each one above it, outermost first.
    directory: PathBuf,
    levels: Vec<Level>,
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
        let mut ignores = Ignores { ignoring, everywhere, directory, levels: Vec::new() };
        if ignoring.own || ignoring.git {
            let parents: Vec<PathBuf> =
                ignores.directory.ancestors().skip(1).map(Into::into).collect();
            for parent in parents.iter().rev() {
                // Without their rules, the parents still tell whether this is a repository.
                let is_wanted = |name: &str| ignoring.parents || is_repository_mark(name);
                let has = |name: &str| is_wanted(name) && parent.join(name).exists();
                ignores.add_level(parent, has, ignoring.parents, warnings);
            }
        }
        ignores
    }

    pub fn enter(&mut self, name: &OsStr) {
        self.directory.push(name);
    }

    /// Reads the rules of the directory that was entered, given which names it `has`.
    pub fn read(&mut self, has: impl Fn(&str) -> bool, warnings: &mut Vec<Entry>) {
        self.add_level(&self.directory.clone(), has, true, warnings);
    }

    pub fn leave(&mut self) {
        self.directory.pop();
        self.levels.pop();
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
        let outer = self.levels.last().and_then(|level| level.repository);
        let repository = is_repository.then_some(self.levels.len()).or(outer);
        let obeys_git = ignoring.git && (repository.is_some() || !ignoring.requires_git);
        let file =
            |name: &str, is_obeyed: bool| (is_obeyed && has(name)).then(|| directory.join(name));
        let own = [file(".rgignore", ignoring.own), file(".ignore", ignoring.own)];
        let exclude = file(".git", is_repository && ignoring.exclude && reads_exclude);
        let git = [file(".gitignore", obeys_git), exclude.and_then(exclude_file)];
        let mut reader = RuleReader { ignoring, warnings };
        let mut read =
            |path: Option<PathBuf>| reader.read(directory, path.as_slice(), ignoring.folds_case);
        self.levels.push(Level { own: own.map(&mut read), git: git.map(&mut read), repository });
    }

    /// The rule for the entry `name` of the directory, which the walk reached as `path`.
    pub fn rule_for(&self, path: &Path, name: &OsStr, is_dir: bool) -> Match<&Glob> {
        let repository = self.levels.last().and_then(|level| level.repository);
        let first_of_git = repository.filter(|_| self.ignoring.stops_at_root).unwrap_or(0);
        let own = |kind: usize| self.levels.iter().rev().map(move |level| &level.own[kind]);
        let git =
            |kind: usize| self.levels[first_of_git..].iter().rev().map(move |it| &it.git[kind]);
        let nearby = own(0).chain(own(1)).chain(git(0)).chain(git(1));
        let mut absolute = None;
        let nearby = nearby.filter(|rules| !rules.is_empty()).map(|rules| {
            rules.matched(absolute.get_or_insert_with(|| self.directory.join(name)), is_dir)
        });
        let Everywhere { global, named } = self.everywhere;
        let global = (repository.is_some() || !self.ignoring.requires_git).then_some(global);
        let far = global.into_iter().chain([named]).map(|rules| rules.matched(path, is_dir));
        nearby.chain(far).find(|rule| !rule.is_none()).unwrap_or(Match::None)
    }
}

const REPOSITORY_MARKS: [&str; 2] = [".git", ".jj"];

fn is_repository_mark(name: &str) -> bool {
    REPOSITORY_MARKS.contains(&name)
}

/// In a worktree or a submodule, `.git` is a file that names the real directory.
fn exclude_file(mut git: PathBuf) -> Option<PathBuf> {
    if let Ok(pointer) = std::fs::read_to_string(&git) {
        git = git.parent()?.join(pointer.strip_prefix("gitdir: ")?.trim_end());
        git.extend(
            std::fs::read_to_string(git.join("commondir")).ok().as_deref().map(str::trim_end),
        );
    }
    Some(git.join("info").join("exclude")).filter(|path| path.is_file())
}

struct RuleReader<'a> {
    ignoring: &'a Ignoring,
    warnings: &'a mut Vec<Entry>,
}

impl RuleReader<'_> {
    /// The rules of `files`, for the paths below `directory`. Later ones win.
    fn read(&mut self, directory: &Path, files: &[PathBuf], folds_case: bool) -> Gitignore {
        let Some(last) = files.last() else { return Gitignore::empty() };
        let mut builder = GitignoreBuilder::new(directory);
        _ = builder.case_insensitive(folds_case);
        for file in files {
            let contents = contents_of(file).unwrap_or_else(|error| {
                self.warn(file, describe(&error));
                Vec::new()
            });
            for (line, number) in String::from_utf8_lossy(&contents).lines().zip(1..) {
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

fn contents_of(file: &Path) -> io::Result<Vec<u8>> {
    let mut contents = Vec::new();
    system::open(file)?.read_to_end(&mut contents)?;
    Ok(as_saved_list(contents))
}
