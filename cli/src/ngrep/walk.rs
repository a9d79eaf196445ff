//! Turns operands into the files to search, in sorted order.

use std::fs::{self, FileType};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::Result;
use ignore::overrides::{Override, OverrideBuilder};
use ignore::types::{Types, TypesBuilder};
use ignore::{DirEntry, WalkBuilder};
use nregex::bytes::RegexSet;

use crate::args::{Directories, Files};
use crate::describe;
use crate::pattern::posix::translate_glob;

pub enum Entry {
    File(Target),
    /// A path, and what went wrong there.
    Error(PathBuf, String),
    Warning(PathBuf, String),
}

pub struct Target {
    /// `None` for standard input.
    pub path: Option<PathBuf>,
    /// It was found in a directory, and not named as an operand.
    pub walked: bool,
    /// It is a regular file, so reading it does not wait and can be done again.
    pub regular: bool,
    pub inode: u64,
}

/// `--include`, `--exclude` and `--exclude-dir`.
struct Names {
    globs: RegexSet,
    includes: Vec<bool>,
    excluded_dirs: RegexSet,
}

impl Names {
    fn new(files: &Files) -> Result<Option<Names>> {
        // A glob may match all of a name, or all that follows any slash in it.
        let pattern = |glob: &[u8]| format!(r"(?:\A|/){}\z", translate_glob(glob));
        let is_slash = |byte: &&u8| **byte == b'/';
        let dirs = files.excluded_dirs.iter().map(|glob| {
            &glob[..glob.len() - glob.iter().skip(1).rev().take_while(is_slash).count()]
        });
        if files.name_rules.is_empty() && files.excluded_dirs.is_empty() {
            return Ok(None);
        }
        Ok(Some(Names {
            globs: RegexSet::new(files.name_rules.iter().map(|rule| pattern(&rule.0)))?,
            includes: files.name_rules.iter().map(|rule| rule.1).collect(),
            excluded_dirs: RegexSet::new(dirs.map(pattern))?,
        }))
    }

    fn allow(&self, name: &[u8], is_dir: bool) -> bool {
        if is_dir {
            return !self.excluded_dirs.is_match(name);
        }
        let last = self.globs.matches(name).iter().next_back();
        last.map_or(self.includes.first() != Some(&true), |rule| self.includes[rule])
    }
}

pub struct Walker<'a> {
    files: &'a Files,
    names: Option<Arc<Names>>,
    globs: Override,
    types: Types,
}

impl<'a> Walker<'a> {
    pub fn new(files: &'a Files) -> Result<Walker<'a>> {
        let mut globs = Override::empty();
        if !files.globs.is_empty() {
            let mut builder = OverrideBuilder::new(std::env::current_dir()?);
            files.globs.iter().try_for_each(|glob| builder.add(glob).map(drop))?;
            globs = builder.build()?;
        }
        let mut types = TypesBuilder::new();
        if !files.types.is_empty() {
            types.add_defaults();
        }
        for (name, wanted) in &files.types {
            if *wanted {
                types.select(name)
            } else {
                types.negate(name)
            };
        }
        Ok(Walker { files, names: Names::new(files)?.map(Arc::new), globs, types: types.build()? })
    }

    pub fn entries(&self) -> impl Iterator<Item = Entry> + Send {
        self.files.operands.iter().flat_map(|operand| {
            let (entry, is_tree) = self.operand(operand);
            entry.into_iter().chain(is_tree.then(|| self.tree(operand)).into_iter().flatten())
        })
    }

    /// What to do with an operand itself, and whether to go into it.
    fn operand(&self, path: &Path) -> (Option<Entry>, bool) {
        if path.as_os_str() == "-" {
            return (
                Some(Entry::File(Target { path: None, walked: false, regular: false, inode: 0 })),
                false,
            );
        }
        let metadata = match fs::metadata(path) {
            Ok(metadata) => metadata,
            Err(error) => return (Some(Entry::Error(path.into(), describe(&error))), false),
        };
        let allowed = |names: &Arc<Names>| {
            self.files.implicit || names.allow(path.as_os_str().as_bytes(), metadata.is_dir())
        };
        let is_read = match self.files.directories {
            _ if !self.names.as_ref().is_none_or(allowed) => false,
            _ if !metadata.is_dir() => metadata.is_file() || self.files.devices != Some(false),
            Directories::Project | Directories::Recurse => return (None, true),
            directories => directories == Directories::Read,
        };
        let target = Target {
            path: Some(path.into()),
            walked: false,
            regular: metadata.is_file(),
            inode: metadata.ino(),
        };
        (is_read.then_some(Entry::File(target)), false)
    }

    fn tree(&self, root: &Path) -> impl Iterator<Item = Entry> + Send + use<'_> {
        let (files, mut builder) = (self.files, WalkBuilder::new(root));
        let is_project = files.directories == Directories::Project;
        builder
            .standard_filters(is_project && !files.no_ignore)
            .hidden(is_project && !files.hidden)
            .require_git(false);
        builder
            .follow_links(files.follow_links)
            .overrides(self.globs.clone())
            .types(self.types.clone());
        // Paths in one directory differ only in their names, and comparing them whole parses nothing.
        builder.sort_by_file_path(|a, b| a.as_os_str().cmp(b.as_os_str()));
        if let Some(names) = self.names.clone() {
            builder.filter_entry(move |entry| {
                names.allow(
                    entry.file_name().as_bytes(),
                    entry.file_type().is_some_and(|kind| kind.is_dir()),
                )
            });
        }
        builder.build().filter_map(|entry| match entry {
            Ok(entry) => self.walked(entry),
            Err(error) => Some(self.trouble(&error, Path::new(""))),
        })
    }

    fn walked(&self, entry: DirEntry) -> Option<Entry> {
        if let Some(error) = entry.error() {
            return Some(Entry::Warning(self.shown(entry.path().into()), error.to_string()));
        }
        let reads_devices = self.files.devices.unwrap_or(self.files.follow_links);
        let is_read = |kind: &FileType| {
            kind.is_file() || reads_devices && !kind.is_dir() && !kind.is_symlink()
        };
        let (regular, inode) =
            (entry.file_type().filter(is_read)?.is_file(), entry.ino().unwrap_or(0));
        Some(Entry::File(Target {
            path: Some(self.shown(entry.into_path())),
            walked: true,
            regular,
            inode,
        }))
    }

    fn shown(&self, path: PathBuf) -> PathBuf {
        let bare = path.as_os_str().as_bytes().strip_prefix(b"./").filter(|_| self.files.implicit);
        bare.map(|bare| std::ffi::OsStr::from_bytes(bare).into()).unwrap_or(path)
    }

    fn trouble(&self, error: &ignore::Error, path: &Path) -> Entry {
        let path = self.shown(path.into());
        match error {
            ignore::Error::WithPath { path, err } => self.trouble(err, path),
            ignore::Error::WithDepth { err, .. } => self.trouble(err, &path),
            ignore::Error::Loop { child, .. } => Entry::Warning(
                self.shown(child.clone()),
                "warning: recursive directory loop".into(),
            ),
            ignore::Error::Io(error) => {
                let cause = std::error::Error::source(error).and_then(|cause| cause.downcast_ref());
                Entry::Error(path, describe(cause.unwrap_or(error)))
            }
            other => Entry::Warning(path, other.to_string()),
        }
    }
}
