//! Unix. Everything here is in POSIX, and a path may be of any length.

use std::borrow::Cow;
use std::ffi::{OsStr, OsString};
use std::fs::{self, File, Metadata};
use std::io::{self, Write};
use std::os::fd::{AsFd, AsRawFd, OwnedFd};
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::os::unix::fs::{FileExt, FileTypeExt, MetadataExt};
use std::path::{Path, PathBuf};
use std::time::Duration;

use rustix::event::{PollFd, PollFlags};
use rustix::fs::{AtFlags, CWD, Dir, FileType, Mode, OFlags};

use super::{Identity, Kind, Listed};

/// Every system takes a path of this many bytes.
const SHORT_PATH: usize = 1000;

/// Makes a closed pipe end the run, at once and silently.
pub fn die_of_a_closed_pipe() {
    sigpipe::reset();
}

/// Rust's runtime puts a working `/dev/null` in place of a closed standard stream, so that output
/// would be lost in silence. This runs earlier, and puts one there that fails as a closed one does.
extern "C" fn hold_closed_streams() {
    let (input, output) = ((0, OFlags::WRONLY), (1, OFlags::RDONLY));
    for (stream, wrong_way) in [input, output] {
        // A new file gets the lowest number that is free.
        let null = rustix::fs::open(c"/dev/null", wrong_way, Mode::empty());
        std::mem::forget(null.ok().filter(|null| null.as_raw_fd() == stream));
    }
}

// SAFETY: The loader calls each C function in this section before `main`, and this one needs
// nothing of Rust's runtime.
#[allow(unsafe_code)]
#[used]
#[cfg_attr(target_vendor = "apple", unsafe(link_section = "__DATA,__mod_init_func"))]
#[cfg_attr(not(target_vendor = "apple"), unsafe(link_section = ".init_array"))]
static BEFORE_MAIN: extern "C" fn() = hold_closed_streams;

/// Says whether the terminal obeys escape sequences.
pub fn enable_colors() -> bool {
    std::env::var_os("TERM").is_some_and(|term| !term.is_empty() && term != "dumb")
}

pub fn os_string(bytes: Vec<u8>) -> OsString {
    OsString::from_vec(bytes)
}

pub fn program_name(path: &Path) -> Option<String> {
    path.file_name()?.to_str().map(String::from)
}

/// A path or a glob with `/` for each separator.
pub fn with_slashes(text: &[u8]) -> Cow<'_, [u8]> {
    text.into()
}

/// The shell has expanded any wildcards.
pub fn expand(operand: OsString) -> Vec<PathBuf> {
    vec![operand.into()]
}

pub fn absolute(path: &Path) -> io::Result<PathBuf> {
    path.canonicalize()
}

pub fn stdin() -> io::Result<File> {
    io::stdin().as_fd().try_clone_to_owned().map(File::from)
}

/// Whether standard input is a file, a pipe or a socket, and not a terminal or `/dev/null`.
pub fn stdin_is_data() -> bool {
    let kind = stdin().and_then(|stdin| stdin.metadata()).map(|metadata| metadata.file_type());
    kind.is_ok_and(|kind| kind.is_file() || kind.is_fifo() || kind.is_socket())
}

pub fn stdout() -> io::Result<File> {
    io::stdout().as_fd().try_clone_to_owned().map(File::from)
}

pub fn write_all(mut stdout: &File, bytes: &[u8]) -> io::Result<()> {
    stdout.write_all(bytes)
}

pub fn open(path: &Path) -> io::Result<File> {
    open_with(path, OFlags::empty())
}

/// Opens a long path by stages, each from the directory that the last one reached.
fn open_with(path: &Path, flags: OFlags) -> io::Result<File> {
    let open_in = |directory: &Option<OwnedFd>, part: &[u8], flags: OFlags| {
        let directory = directory.as_ref().map_or(CWD, AsFd::as_fd);
        rustix::fs::openat(directory, part, flags | OFlags::RDONLY | OFlags::CLOEXEC, Mode::empty())
    };
    let (mut reached, mut rest) = (None, path.as_os_str().as_bytes());
    loop {
        let error = match open_in(&reached, rest, flags) {
            Ok(file) => return Ok(file.into()),
            Err(error) => error,
        };
        let is_too_long = error == rustix::io::Errno::NAMETOOLONG;
        let front = rest.get(..SHORT_PATH).filter(|_| is_too_long).ok_or(error)?;
        let is_joint = |pair: &[u8]| pair[0] == b'/' && pair[1] != b'/';
        let cut = front.windows(2).rposition(is_joint).ok_or(error)? + 1;
        reached = Some(open_in(&reached, &rest[..cut], OFlags::DIRECTORY)?);
        rest = &rest[cut..];
    }
}

/// Of the file that `path` leads to, through any links.
pub fn metadata(path: &Path) -> io::Result<Metadata> {
    match fs::metadata(path) {
        Err(error) if error.kind() == io::ErrorKind::InvalidFilename => {
            open_with(path, OFlags::NONBLOCK)?.metadata()
        }
        outcome => outcome,
    }
}

/// `None` unless it is a regular file.
pub fn size_of(stream: &File) -> Option<u64> {
    stream.metadata().ok().filter(Metadata::is_file).map(|metadata| metadata.len())
}

pub fn list(path: &Path) -> io::Result<Vec<Listed>> {
    let mut directory = Dir::new(open_with(path, OFlags::DIRECTORY)?)?;
    let mut entries = Vec::new();
    while let Some(entry) = directory.read().transpose()? {
        let name = OsStr::from_bytes(entry.file_name().to_bytes());
        if name == "." || name == ".." {
            continue;
        }
        let mut kind = entry.file_type();
        if kind == FileType::Unknown {
            let status = rustix::fs::statat(directory.fd()?, name, AtFlags::SYMLINK_NOFOLLOW);
            // Opening it will tell what is wrong with it.
            kind = status.map_or(FileType::RegularFile, |it| FileType::from_raw_mode(it.st_mode));
        }
        let kind = match kind {
            FileType::RegularFile => Kind::File,
            FileType::Directory => Kind::Directory,
            FileType::Symlink => Kind::Link,
            _ => Kind::Special,
        };
        let is_hidden = name.as_bytes().starts_with(b".");
        entries.push(Listed { name: name.into(), kind, is_hidden, number: Some(entry.ino()) });
    }
    Ok(entries)
}

pub fn identity_of(file: &File) -> io::Result<Identity> {
    file.metadata().map(identity)
}

pub fn identity_at(path: &Path) -> io::Result<Identity> {
    metadata(path).map(identity)
}

fn identity(metadata: Metadata) -> Identity {
    Identity { device: metadata.dev(), number: metadata.ino() }
}

/// Threads may do this to one file at once.
pub fn read_at(file: &File, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
    file.read_at(buffer, offset)
}

/// Waits until a read of `stream` would not, for `patience` at most, and says whether that has
/// come.
pub fn wait_for(stream: &File, patience: Duration) -> bool {
    let mut watched = [PollFd::new(stream, PollFlags::IN)];
    rustix::event::poll(&mut watched, patience.try_into().ok().as_ref()) == Ok(1)
}
