//! The files below one directory, depth first and in the order of their names.

use std::ffi::OsStr;
use std::fmt;
use std::io;
use std::path::{Path, PathBuf};

use ignore::Match;

use super::ignores::{Ignores, Rule};
use super::{Entry, Target, Walker};
use crate::messages::describe;
use crate::options::Directories;
use crate::system::{self, Identity, Kind, Listed};

/// A directory that has been entered and not yet left.
struct Open {
    path: PathBuf,
    /// Known only where a link could lead back to it, or a mount away from it.
    identity: Option<Identity>,
    rest: std::vec::IntoIter<Listed>,
}

/// Why an entry is left out.
enum Reason<'a> {
    /// The command line chose other files, in this way.
    Choice(&'static str),
    Hidden,
    Rule(Rule<'a>),
}

impl fmt::Display for Reason<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Reason::Choice(words) => f.write_str(words),
            Reason::Hidden => f.write_str("being hidden, without --hidden"),
            Reason::Rule(rule) => write!(f, "the rule '{}' in {}", rule.text, rule.file.display()),
        }
    }
}

pub struct Tree<'w> {
    walker: &'w Walker<'w>,
    root: &'w Path,
    /// Innermost last. `ignores` is in the same directory.
    open: Vec<Open>,
    ignores: Ignores<'w>,
    /// Entries that come before any more are looked at.
    ready: Vec<Entry>,
    has_files: bool,
    /// The first ignore rule that left out a file, and the first that left out a directory.
    first_rules: [Option<String>; 2],
    /// A type or a glob has left out a file.
    has_unwanted_files: bool,
}

impl<'w> Tree<'w> {
    pub fn new(walker: &'w Walker<'w>, root: &'w Path) -> Tree<'w> {
        let mut ready = Vec::new();
        let everywhere = walker.everywhere(&mut ready);
        let ignores = Ignores::new(&walker.files.ignoring, everywhere, root, &mut ready);
        let open = Vec::new();
        let mut tree = Tree {
            walker,
            root,
            open,
            ignores,
            ready,
            has_files: false,
            first_rules: [None, None],
            has_unwanted_files: false,
        };
        // The directory that stands for no operand is left out of the names.
        tree.enter(if walker.files.implicit { PathBuf::new() } else { root.into() }, None);
        tree
    }

    /// Opens the directory at `path`, which has this `name` in the one that is open.
    fn enter(&mut self, path: PathBuf, name: Option<&OsStr>) {
        let actual = if name.is_some() { &path } else { self.root };
        match self.list(actual) {
            Ok(None) => {}
            Ok(Some((identity, entries))) => {
                name.inspect(|name| self.ignores.enter(name));
                let has = |name: &str| {
                    entries.binary_search_by(|it| (*it.name).cmp(name.as_ref())).is_ok()
                };
                self.ignores.read(has, &mut self.ready);
                self.open.push(Open { path, identity, rest: entries.into_iter() });
            }
            Err(error) => self.ready.push(Entry::Error(actual.into(), describe(&error))),
        }
    }

    /// A directory's entries in order, unless it is not to be entered.
    fn list(&mut self, path: &Path) -> io::Result<Option<(Option<Identity>, Vec<Listed>)>> {
        let files = self.walker.files;
        if files.max_depth.is_some_and(|most| self.open.len() >= most) {
            return Ok(self.skip(path, "--max-depth"));
        }
        let needs_identity = files.follow_links || files.one_file_system;
        let identity = needs_identity.then(|| system::identity_at(path)).transpose()?;
        if needs_identity && self.open.iter().any(|open| open.identity == identity) {
            self.ready.push(Entry::Loop(path.into()));
            return Ok(None);
        }
        let device = |identity: Option<Identity>| identity.map(|it| it.device);
        if files.one_file_system
            && self.open.iter().any(|it| device(it.identity) != device(identity))
        {
            return Ok(self.skip(path, "--one-file-system"));
        }
        let mut entries = system::list(path)?;
        entries.sort_unstable_by(|a, b| a.name.cmp(&b.name));
        Ok(Some((identity, entries)))
    }

    fn skip<T>(&mut self, path: &Path, reason: impl fmt::Display) -> Option<T> {
        let entry = || Entry::Warning(path.into(), format!("left out by {reason}"));
        self.ready.extend(self.walker.files.explains.then(entry));
        None
    }

    /// The file to search, if the entry at `path` is one.
    fn visit(&mut self, path: PathBuf, listed: Listed) -> Option<Entry> {
        let files = self.walker.files;
        let is_followed = listed.kind == Kind::Link && files.follow_links;
        let kind = match is_followed {
            true => system::metadata(&path).map(|metadata| metadata.file_type().into()),
            false => Ok(listed.kind),
        };
        let is_dir = matches!(kind, Ok(Kind::Directory));
        let is_reported = kind.is_err() && files.reports_every_broken_link;
        let reason = self.reason_against(&path, &listed, is_dir).filter(|_| !is_reported);
        let likely_size = self.ignores.take_size().filter(|_| !is_followed);
        if let Some(reason) = reason {
            let is_first_rule = matches!(reason, Reason::Rule(_))
                && self.first_rules[usize::from(is_dir)].is_none();
            let is_unwanted_file =
                matches!(reason, Reason::Choice(_)) && !is_dir && !listed.is_hidden;
            let words = (is_first_rule || files.explains).then(|| reason.to_string());
            self.has_unwanted_files |= is_unwanted_file;
            if is_first_rule {
                self.first_rules[usize::from(is_dir)].clone_from(&words);
            }
            return self.skip(&path, words?);
        }
        let follows_all = files.follow_links && files.directories == Directories::Recurse;
        let is_too_large = |most: u64| system::metadata(&path).is_ok_and(|it| it.len() > most);
        let regular = match kind {
            Err(error) => return Some(Entry::Error(path, describe(&error))),
            Ok(Kind::Directory) => {
                self.enter(path, Some(&listed.name));
                return None;
            }
            Ok(Kind::Link) => return self.skip(&path, "being a link, without --follow"),
            Ok(Kind::Special) if files.devices.unwrap_or(follows_all) => false,
            Ok(Kind::Special) => return self.skip(&path, "not being a regular file"),
            Ok(Kind::File) if files.max_size.is_some_and(is_too_large) => {
                return self.skip(&path, "--max-filesize");
            }
            Ok(Kind::File) => true,
        };
        self.has_files = true;
        let number = listed.number.filter(|_| !is_followed);
        Some(Entry::File(Target { path: Some(path), walked: true, regular, number, likely_size }))
    }

    /// A glob overrules the ignore files. Those, or a type, can let a hidden file in.
    fn reason_against(&self, path: &Path, listed: &Listed, is_dir: bool) -> Option<Reason<'_>> {
        let Listed { name, is_hidden, .. } = listed;
        let Walker { files, names, globs, types, .. } = self.walker;
        if names.as_ref().is_some_and(|names| !names.allow(name, is_dir)) {
            return Some(Reason::Choice("--include or --exclude"));
        }
        match globs.matched(path, is_dir) {
            Match::None => {}
            glob => return glob.is_ignore().then_some(Reason::Choice("--glob")),
        }
        let is_hidden = match types.matched(name, is_dir) {
            Match::Ignore(_) => return Some(Reason::Choice("its type")),
            Match::Whitelist(_) => false,
            Match::None => *is_hidden && !files.hidden,
        };
        match self.ignores.rule_for(path, name, is_dir, is_hidden) {
            Match::Ignore(rule) => Some(Reason::Rule(rule)),
            Match::None if is_hidden => Some(Reason::Hidden),
            _ => None,
        }
    }
}

impl Iterator for Tree<'_> {
    type Item = Entry;

    fn next(&mut self) -> Option<Entry> {
        while self.ready.is_empty() {
            let Some(directory) = self.open.last_mut() else {
                // Where files were seen and not wanted, an ignored directory is not to blame.
                let [for_file, for_directory] = std::mem::take(&mut self.first_rules);
                let rule = for_file.or(for_directory.filter(|_| !self.has_unwanted_files));
                let rule = rule.filter(|_| !self.has_files)?;
                let text = format!(
                    "ignore rules, such as {rule}, left nothing to search; pass --no-ignore"
                );
                return Some(Entry::Note(self.root.into(), text));
            };
            let Some(listed) = directory.rest.next() else {
                self.open.pop();
                self.ready.extend(self.ignores.take_notes());
                self.ignores.leave();
                continue;
            };
            let path = directory.path.join(&listed.name);
            if let Some(entry) = self.visit(path, listed) {
                return Some(entry);
            }
        }
        Some(self.ready.remove(0))
    }
}
