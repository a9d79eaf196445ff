//! What differs from one operating system to another. Each has a file with the same functions.

#[cfg_attr(unix, path = "unix.rs")]
#[cfg_attr(windows, path = "windows.rs")]
mod native;

use std::ffi::OsString;
use std::fs::FileType;

pub use native::*;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    File,
    Directory,
    Link,
    /// A device, a pipe or a socket.
    Special,
}

impl From<FileType> for Kind {
    fn from(kind: FileType) -> Kind {
        match kind {
            _ if kind.is_symlink() => Kind::Link,
            _ if kind.is_dir() => Kind::Directory,
            _ if kind.is_file() => Kind::File,
            _ => Kind::Special,
        }
    }
}

/// An entry of a directory.
pub struct Listed {
    pub name: OsString,
    pub kind: Kind,
    pub is_hidden: bool,
    /// Its [`Identity::number`], where the listing gives that.
    pub number: Option<u64>,
}

/// The same for all the names of a file, and for no other file.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Identity {
    pub device: u64,
    pub number: u64,
}
