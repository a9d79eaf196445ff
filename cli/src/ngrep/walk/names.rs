//! `--include`, `--exclude` and `--exclude-dir`.

use std::ffi::OsStr;

use anyhow::Result;
use nregex::bytes::RegexSet;

use crate::options::Files;
use crate::pattern::posix::translate_glob;
use crate::system::with_slashes;

pub struct Names {
    globs: RegexSet,
    includes: Vec<bool>,
    excluded_dirs: RegexSet,
}

impl Names {
    /// `None` if every name is allowed.
    pub fn new(files: &Files) -> Result<Option<Names>> {
        if files.name_rules.is_empty() && files.excluded_dirs.is_empty() {
            return Ok(None);
        }
        // A glob may match all of a name, or all that follows any slash in it.
        let pattern = |glob: &[u8]| format!(r"(?:\A|/){}\z", translate_glob(&with_slashes(glob)));
        let is_slash = |byte: &&u8| std::path::is_separator(char::from(**byte));
        let dirs = files.excluded_dirs.iter().map(|glob| {
            &glob[..glob.len() - glob.iter().skip(1).rev().take_while(is_slash).count()]
        });
        Ok(Some(Names {
            globs: RegexSet::new(files.name_rules.iter().map(|rule| pattern(&rule.0)))?,
            includes: files.name_rules.iter().map(|rule| rule.1).collect(),
            excluded_dirs: RegexSet::new(dirs.map(pattern))?,
        }))
    }

    pub fn allow(&self, name: &OsStr, is_dir: bool) -> bool {
        let name = &*with_slashes(name.as_encoded_bytes());
        if is_dir {
            return !self.excluded_dirs.is_match(name);
        }
        let last = self.globs.matches(name).iter().next_back();
        last.map_or(self.includes.first() != Some(&true), |rule| self.includes[rule])
    }
}
