//! Turns operands into the files to search, in sorted order. gitoxide's crates read git's config,
//! index and rules.

mod git_rules;
mod ignores;
mod names;
mod repository;
mod tree;

use std::cmp::Ordering;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::time::SystemTime;

use anyhow::Result;
use ignore::overrides::{Override, OverrideBuilder};
use ignore::types::{Types, TypesBuilder};

use crate::messages::describe;
use crate::options::{Directories, Files, Sort, SortKey, TypeRule};
use crate::system;
use ignores::Everywhere;
use names::Names;
use tree::Tree;

pub enum Entry {
    File(Target),
    /// A path, and what went wrong there.
    Error(PathBuf, String),
    Warning(PathBuf, String),
    /// A link to a directory above it.
    Loop(PathBuf),
    /// A path, and why matches may be missed there.
    Note(PathBuf, String),
}

pub struct Target {
    /// `None` for standard input.
    pub path: Option<PathBuf>,
    /// It was found in a directory, and not named as an operand.
    pub walked: bool,
    /// It is a regular file, so reading it does not wait and can be done again.
    pub regular: bool,
    /// Its number on its device, if that is known without opening it.
    pub number: Option<u64>,
    /// Its size in git's index.
    pub likely_size: Option<u64>,
}

pub struct Walker<'a> {
    files: &'a Files,
    names: Option<Names>,
    globs: Override,
    types: Types,
    everywhere: OnceLock<Everywhere>,
}

impl<'a> Walker<'a> {
    pub fn new(files: &'a Files) -> Result<Walker<'a>> {
        let types = if files.types.is_empty() { Types::empty() } else { types(files)? };
        let (names, globs) = (Names::new(files)?, globs(files)?);
        Ok(Walker { files, names, globs, types, everywhere: OnceLock::new() })
    }

    pub fn entries(&self) -> Box<dyn Iterator<Item = Entry> + Send + '_> {
        let entries = self.files.operands.iter().flat_map(|operand| {
            let (entry, is_tree) = self.operand(operand);
            entry.into_iter().chain(is_tree.then(|| Tree::new(self, operand)).into_iter().flatten())
        });
        match self.files.sort {
            Sort { key: SortKey::Path, reversed: false } => Box::new(entries),
            sort => Box::new(sorted(entries, sort)),
        }
    }

    /// What to do with an operand itself, and whether to go into it.
    fn operand(&self, path: &Path) -> (Option<Entry>, bool) {
        let target = |path: Option<PathBuf>, regular: bool| {
            Entry::File(Target { path, walked: false, regular, number: None, likely_size: None })
        };
        if path.as_os_str() == "-" {
            return (Some(target(None, false)), false);
        }
        let metadata = match system::metadata(path) {
            Ok(metadata) => metadata,
            Err(error) => return (Some(Entry::Error(path.into(), describe(&error))), false),
        };
        let allowed =
            |names: &Names| self.files.implicit || names.allow(path.as_os_str(), metadata.is_dir());
        let is_read = match self.files.directories {
            _ if !self.names.as_ref().is_none_or(allowed) => false,
            _ if !metadata.is_dir() => metadata.is_file() || self.files.devices != Some(false),
            Directories::Project | Directories::Recurse => return (None, true),
            directories => directories == Directories::Read,
        };
        (is_read.then(|| target(Some(path.into()), metadata.is_file())), false)
    }

    /// These rules are read when the first directory is searched.
    fn everywhere(&self, warnings: &mut Vec<Entry>) -> &Everywhere {
        self.everywhere.get_or_init(|| Everywhere::new(&self.files.ignoring, warnings))
    }
}

fn globs(files: &Files) -> Result<Override> {
    if files.globs.is_empty() && files.caseless_globs.is_empty() {
        return Ok(Override::empty());
    }
    let mut builder = OverrideBuilder::new(std::env::current_dir()?);
    for (globs, folds_case) in
        [(&files.globs, files.globs_fold_case), (&files.caseless_globs, true)]
    {
        builder.case_insensitive(folds_case)?;
        for glob in globs {
            builder.add(&String::from_utf8_lossy(&system::with_slashes(glob.as_bytes())))?;
        }
    }
    Ok(builder.build()?)
}

/// The known types of file, as the command line has changed and chosen them.
pub fn types(files: &Files) -> Result<Types> {
    let mut types = TypesBuilder::new();
    types.add_defaults();
    for (rule, text) in &files.types {
        match rule {
            TypeRule::Select => _ = types.select(text),
            TypeRule::Skip => _ = types.negate(text),
            TypeRule::Clear => _ = types.clear(text),
            TypeRule::Define => types.add_def(text)?,
        }
    }
    Ok(types.build()?)
}

/// All entries in the order asked for. Those that lack the key count as the greatest.
fn sorted(entries: impl Iterator<Item = Entry>, sort: Sort) -> impl Iterator<Item = Entry> {
    fn path(entry: &Entry) -> Option<&Path> {
        if let Entry::File(target) = entry { target.path.as_deref() } else { None }
    }
    let time = |entry: &Entry| -> Option<SystemTime> {
        let read = match sort.key {
            SortKey::Path => return None,
            SortKey::Modified => std::fs::Metadata::modified,
            SortKey::Accessed => std::fs::Metadata::accessed,
            SortKey::Created => std::fs::Metadata::created,
        };
        read(&system::metadata(path(entry)?).ok()?).ok()
    };
    let mut all: Vec<_> = entries.map(|entry| (time(&entry), entry)).collect();
    all.sort_by(|a, b| {
        let order: Ordering = match sort.key {
            SortKey::Path => path(&a.1).cmp(&path(&b.1)),
            _ => (a.0.is_none(), a.0).cmp(&(b.0.is_none(), b.0)),
        };
        if sort.reversed { order.reverse() } else { order }
    });
    all.into_iter().map(|(_, entry)| entry)
}
