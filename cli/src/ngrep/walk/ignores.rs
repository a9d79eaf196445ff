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

use super::{Entry, git_config};
use crate::input::decoded;
use crate::messages::describe;
use crate::options::Ignoring;
use crate::system;

/// The rules that hold in every directory.
pub struct Everywhere {
    /// Their paths start from the root of a repository if they are read as git does, and otherwise
    /// from the current directory.
    global: Gitignore,
    /// Their paths start from the current directory.
    named: Gitignore,
}

impl Everywhere {
    pub fn new(ignoring: &Ignoring, warnings: &mut Vec<Entry>) -> Everywhere {
        let here = std::env::current_dir().unwrap_or_default();
        let global = (ignoring.git && ignoring.global).then(git_config::excludes_file);
        let global = global.flatten().filter(|path| path.is_file());
        let named = if ignoring.named { &ignoring.files[..] } else { &[] };
        let mut reader = RuleReader { ignoring, warnings };
        Everywhere {
            global: reader.read(&here, global.as_slice(), Owner::Git),
            named: reader.read(&here, named, Owner::CommandLine),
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
        // A directory of that name holds no rules.
        let rules =
            |name: &str, is_obeyed: bool| file(name, is_obeyed).filter(|path| !path.is_dir());
        let own = [rules(".rgignore", ignoring.own), rules(".ignore", ignoring.own)];
        let exclude = file(".git", is_repository && ignoring.exclude && reads_exclude);
        let git = [rules(".gitignore", obeys_git), exclude.and_then(exclude_file)];
        let mut reader = RuleReader { ignoring, warnings };
        let own = own.map(|path| reader.read(directory, path.as_slice(), Owner::Searcher));
        let git = git.map(|path| reader.read(directory, path.as_slice(), Owner::Git));
        self.levels.push(Level { own, git, repository });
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
        let by_global = || match repository {
            _ if global.is_empty() => Match::None,
            Some(root) if self.ignoring.reads_as_git => {
                global.matched(self.path_from(root, name), is_dir)
            }
            None if self.ignoring.requires_git => Match::None,
            _ => global.matched(path, is_dir),
        };
        let far = std::iter::once_with(by_global)
            .chain(std::iter::once_with(|| named.matched(path, is_dir)));
        nearby.chain(far).find(|rule| !rule.is_none()).unwrap_or(Match::None)
    }

    /// The path to the entry `name`, from the directory of the level at this place.
    fn path_from(&self, level: usize, name: &OsStr) -> PathBuf {
        let above = self.directory.components().count() - (self.levels.len() - 1 - level);
        self.directory.iter().skip(above).chain([name]).collect()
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

/// Who an ignore file was written for.
#[derive(Clone, Copy, PartialEq)]
enum Owner {
    Git,
    Searcher,
    CommandLine,
}

/// A line of an ignore file, spelled so that the `ignore` crate reads it as git does. That crate
/// would trim any white space off its end and not only spaces, and would take braces for a choice.
fn respelled(line: &str, has_braces: bool) -> String {
    let signs = nregex::regex!(r"\\.|\[[!^]?\]?[^\]]*\]|(?<brace>[{}])|(?<blank>[\s--\x20]) *$");
    let respell = |sign: &nregex::Captures<'_>| match (sign.name("brace"), sign.name("blank")) {
        (Some(brace), _) if !has_braces => format!("[{}]", brace.as_str()),
        (_, Some(blank)) if blank.start() > 0 && blank.len() == 1 => {
            format!("[{}]", blank.as_str())
        }
        _ => sign[0].to_string(),
    };
    let is_plain =
        !line.contains(['{', '}']) && !line.trim_end_matches(' ').ends_with(char::is_whitespace);
    if is_plain { line.to_string() } else { signs.replace_all(line, respell).into_owned() }
}

struct RuleReader<'a> {
    ignoring: &'a Ignoring,
    warnings: &'a mut Vec<Entry>,
}

impl RuleReader<'_> {
    /// The rules of `files`, for the paths below `directory`. Later ones win.
    fn read(&mut self, directory: &Path, files: &[PathBuf], owner: Owner) -> Gitignore {
        let Some(last) = files.last() else { return Gitignore::empty() };
        let mut builder = GitignoreBuilder::new(directory);
        // As in ripgrep, the rules of a named file keep their case.
        _ = builder.case_insensitive(self.ignoring.folds_case && owner != Owner::CommandLine);
        let has_braces = !self.ignoring.reads_as_git || owner != Owner::Git;
        for file in files {
            let contents = contents_of(file).unwrap_or_else(|error| {
                self.warn(file, describe(&error));
                Vec::new()
            });
            for (line, number) in String::from_utf8_lossy(&contents).lines().zip(1..) {
                if let Err(error) =
                    builder.add_line(Some(file.clone()), &respelled(line, has_braces))
                {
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
    Ok(decoded(contents))
}
