//! What git keeps about a working tree: where its folders are, its config and its index.

use std::cell::{Cell, OnceCell};
use std::path::{Path, PathBuf};

use anyhow::Result;
use gix_config::file::{Metadata, includes, init};
use gix_config::path::interpolate;
use gix_config::{File, Source};

pub struct GitFolders {
    /// Has this working tree's `HEAD` and index.
    own: PathBuf,
    /// Has what all the working trees of a repository share.
    common: PathBuf,
}

impl GitFolders {
    /// In a worktree or a submodule, `.git` is a file that names the real folder.
    pub fn of(root: &Path) -> GitFolders {
        let dot_git = root.join(".git");
        let own = named_in(&dot_git, "gitdir: ").map_or(dot_git, |named| resolved(root, named));
        let common = named_in(&own.join("commondir"), "").map(|named| resolved(&own, named));
        GitFolders { common: common.unwrap_or_else(|| own.clone()), own }
    }

    pub fn exclude_file(&self) -> PathBuf {
        self.common.join("info").join("exclude")
    }

    pub fn index_file(&self) -> PathBuf {
        self.own.join("index")
    }
}

/// What follows `label` in a file of one line.
fn named_in(file: &Path, label: &str) -> Option<Vec<u8>> {
    let line = std::fs::read(file).ok()?;
    Some(line.strip_prefix(label.as_bytes())?.trim_ascii_end().to_vec())
}

fn resolved(folder: &Path, name: Vec<u8>) -> PathBuf {
    let path = folder.join(crate::system::os_string(name));
    crate::system::absolute(&path).unwrap_or(path)
}

/// The settings that decide what is ignored.
#[derive(Default)]
pub struct Config {
    /// A relative path starts from the root of the working tree.
    pub excludes_file: Option<PathBuf>,
    pub ignores_case: bool,
    has_sha256: bool,
}

impl Config {
    /// Without `folders`, it is that of the system and the user alone.
    pub fn read(folders: Option<&GitFolders>) -> Result<Config> {
        let variable = &mut |name: &str| match name {
            "HOME" => std::env::var_os(name).or_else(|| std::env::home_dir().map(Into::into)),
            _ => std::env::var_os(name).filter(|it| name != "XDG_CONFIG_HOME" || !it.is_empty()),
        };
        let home = variable("HOME").map(PathBuf::from);
        let places = interpolate::Context { home_dir: home.as_deref(), ..Default::default() };
        let branch = folders.and_then(|it| named_in(&it.own.join("HEAD"), "ref: "));
        let branch = branch.as_deref().map(gix_config::AsBStr::as_bstr);
        let conditions = includes::conditional::Context {
            git_dir: folders.map(|it| &*it.own),
            branch_name: branch.and_then(|name| name.try_into().ok()),
        };
        let includes = match folders {
            Some(_) => includes::Options::follow(places, conditions),
            None => includes::Options::follow_without_conditional(home.as_deref()),
        };
        let options = init::Options { includes, lossy: true, ignore_io_errors: true };
        let read = |files: Vec<(Source, Option<PathBuf>)>| -> Result<File> {
            let files = files.into_iter().filter_map(|(source, path)| {
                Some(Metadata::from(source).at(path.filter(|path| path.is_file())?))
            });
            Ok(File::from_paths_metadata(files, options)?.unwrap_or_default())
        };

        let shared = [Source::System, Source::Git, Source::User];
        let mut files = Vec::from(shared.map(|it| (it, it.storage_location(variable))));
        files.push((Source::Local, folders.map(|it| it.common.join("config"))));
        let mut config = read(files)?;
        if config.boolean("extensions.worktreeConfig")? == Some(true) {
            let own = folders.map(|it| it.own.join("config.worktree"));
            config.append(read(vec![(Source::Worktree, own)])?)?;
        }
        config.append(File::from_env(options)?.unwrap_or_default())?;

        let usual = variable("XDG_CONFIG_HOME").map(PathBuf::from);
        let usual = usual.or(home.as_ref().map(|home| home.join(".config")));
        Ok(Config {
            excludes_file: match config.path("core.excludesFile") {
                // An empty value names no file.
                Some(path) => path.interpolate(places).ok(),
                None => usual.map(|folder| folder.join("git").join("ignore")),
            },
            ignores_case: config.boolean("core.ignoreCase")? == Some(true),
            has_sha256: config.string("extensions.objectFormat").is_some_and(|it| it == "sha256"),
        })
    }
}

/// The paths that git tracks. In a large repository they take some milliseconds to read, so they
/// are read only when they are needed.
pub struct Index {
    pub file: PathBuf,
    hash: gix_hash::Kind,
    state: OnceCell<Option<gix_index::File>>,
    /// The entry after the one that was last asked for.
    next: Cell<usize>,
    /// The size that the file last asked for had when git saw it.
    pub size: Cell<Option<u64>>,
    /// Why it could not be read.
    pub trouble: Cell<Option<String>>,
}

impl Index {
    pub fn new(folders: &GitFolders, config: &Config) -> Index {
        let hash = if config.has_sha256 { gix_hash::Kind::Sha256 } else { gix_hash::Kind::Sha1 };
        let (state, next, size, trouble) = Default::default();
        Index { file: folders.index_file(), hash, state, next, size, trouble }
    }

    pub fn is_read(&self) -> bool {
        self.state.get().is_some()
    }

    /// Whether it has `path`, or for a directory anything below that.
    pub fn has(&self, path: &[u8], is_dir: bool) -> bool {
        let Some(state) = self.state.get_or_init(|| self.read()) else { return false };
        // The walk goes in nearly the order of the index.
        let next = self.next.get();
        let place = match state.entries().get(next) {
            Some(entry) if entry.path(state) == path => Ok(next),
            _ => state.entry_index_by_path(path.into()),
        };
        self.next.set(place.map_or_else(|place| place, |place| place + 1));
        self.size.set(place.ok().map(|place| state.entry(place).stat.size.into()));
        place.is_ok()
            || is_dir && state.prefixed_entries([path, b"/"].concat()[..].into()).is_some()
    }

    /// A new repository has no index yet.
    fn read(&self) -> Option<gix_index::File> {
        self.file.exists().then_some(())?;
        // The checksum would take longer than all the rest.
        let skips_checksum = true;
        let index = gix_index::File::at(&self.file, self.hash, skips_checksum, Default::default());
        index.map_err(|error| self.trouble.set(Some(error.to_string()))).ok()
    }
}
