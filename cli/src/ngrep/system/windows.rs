//! Windows. Names are WTF-8 here, as they are inside an `OsStr`, so one that is not Unicode is kept
//! whole.
#![allow(unsafe_code)]

use std::borrow::Cow;
use std::ffi::OsString;
use std::fs::{self, File, Metadata};
use std::io::{self, IsTerminal, Write};
use std::os::windows::ffi::OsStringExt;
use std::os::windows::fs::{FileExt, MetadataExt};
use std::os::windows::io::{AsHandle, AsRawHandle};
use std::path::{Path, PathBuf};
use std::ptr::null_mut;
use std::time::{Duration, Instant};

use winapi_util::{Handle, console, file};
use windows_sys::Win32::System::Pipes::PeekNamedPipe;

use super::{Identity, Listed};

/// There is no such signal. The failed write ends the run.
pub fn die_of_a_closed_pipe() {}

/// Asks the console to obey escape sequences, and says whether the terminal does. One that is no
/// console, such as mintty, sets `TERM`.
pub fn enable_colors() -> bool {
    let console =
        console::Console::stdout().and_then(|mut it| it.set_virtual_terminal_processing(true));
    std::env::var_os("TERM").map_or(console.is_ok(), |term| term != "dumb")
}

/// A byte that is no part of WTF-8 becomes U+FFFD.
pub fn os_string(bytes: Vec<u8>) -> OsString {
    let (mut units, mut rest) = (Vec::new(), &bytes[..]);
    while let Some(chunk) = rest.utf8_chunks().next() {
        units.extend(chunk.valid().encode_utf16());
        rest = match rest[chunk.valid().len()..] {
            [] => break,
            [0xED, high @ 0xA0..=0xBF, low @ 0x80..=0xBF, ref after @ ..] => {
                units.push(0xD000 | u16::from(high & 0x3F) << 6 | u16::from(low & 0x3F));
                after
            }
            [_, ref after @ ..] => {
                units.push(0xFFFD);
                after
            }
        };
    }
    OsString::from_wide(&units)
}

/// A program's name, in the case that Windows disregards and without `.exe`.
pub fn program_name(path: &Path) -> Option<String> {
    let name = path.file_name()?.to_str()?.to_ascii_lowercase();
    Some(name.strip_suffix(".exe").unwrap_or(&name).into())
}

/// A path or a glob with `/` for each separator. So `\` is no escape in a glob; `[*]` is.
pub fn with_slashes(text: &[u8]) -> Cow<'_, [u8]> {
    text.iter().map(|&byte| if byte == b'\\' { b'/' } else { byte }).collect()
}

/// The shell leaves wildcards to the program. No name has one, so it does not matter whether they
/// were quoted. An operand that fits no file stays, for its error to name it.
pub fn expand(operand: OsString) -> Vec<PathBuf> {
    let has_wildcard = |text: &&str| text.trim_start_matches(r"\\?\").contains(['*', '?']);
    let options = glob::MatchOptions { case_sensitive: false, ..glob::MatchOptions::new() };
    let glob = operand.to_str().filter(has_wildcard).map(|text| text.replace('[', "[[]"));
    let paths = glob.and_then(|glob| glob::glob_with(&glob, options).ok()).into_iter().flatten();
    // A folder that cannot be listed is an operand too, whose search then says so.
    let paths: Vec<_> =
        paths.map(|path| path.unwrap_or_else(|error| error.path().into())).collect();
    if paths.is_empty() { vec![operand.into()] } else { paths }
}

pub fn absolute(path: &Path) -> io::Result<PathBuf> {
    std::path::absolute(path)
}

pub fn stdin() -> io::Result<File> {
    io::stdin().as_handle().try_clone_to_owned().map(File::from)
}

/// Whether standard input is a file or a pipe, and not a terminal or `NUL`.
pub fn stdin_is_data() -> bool {
    let kind = stdin().and_then(file::typ);
    kind.is_ok_and(|kind| kind.is_disk() || kind.is_pipe()) && !io::stdin().is_terminal()
}

pub fn stdout() -> io::Result<File> {
    io::stdout().as_handle().try_clone_to_owned().map(File::from)
}

/// A console takes characters, whatever its code page.
pub fn write_all(mut stdout: &File, bytes: &[u8]) -> io::Result<()> {
    if file::typ(stdout).is_ok_and(|kind| kind.is_char()) && io::stdout().is_terminal() {
        let mut console = io::stdout().lock();
        return console
            .write_all(String::from_utf8_lossy(bytes).as_bytes())
            .and_then(|()| console.flush());
    }
    stdout.write_all(bytes)
}

pub fn open(path: &Path) -> io::Result<File> {
    File::open(path)
}

/// Of the file that `path` leads to, through any links.
pub fn metadata(path: &Path) -> io::Result<Metadata> {
    fs::metadata(path)
}

/// `None` unless it is a regular file. Its metadata would say that of a pipe too.
pub fn size_of(stream: &File) -> Option<u64> {
    file::typ(stream).ok()?.is_disk().then(|| stream.metadata().ok().map(|it| it.len()))?
}

pub fn list(path: &Path) -> io::Result<Vec<Listed>> {
    let describe = |entry: io::Result<fs::DirEntry>| {
        let entry = entry?;
        let (name, metadata) = (entry.file_name(), entry.metadata()?);
        let is_hidden = name.as_encoded_bytes().starts_with(b".")
            || file::is_hidden(metadata.file_attributes().into());
        Ok(Listed { name, kind: metadata.file_type().into(), is_hidden, number: None })
    };
    fs::read_dir(path)?.map(describe).collect()
}

pub fn identity_of(file: &File) -> io::Result<Identity> {
    file::information(file).map(identity)
}

pub fn identity_at(path: &Path) -> io::Result<Identity> {
    file::information(Handle::from_path_any(path)?).map(identity)
}

fn identity(information: file::Information) -> Identity {
    Identity { device: information.volume_serial_number(), number: information.file_index() }
}

/// Threads may do this to one file at once.
pub fn read_at(file: &File, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
    file.seek_read(buffer, offset)
}

/// Waits until a read of `stream` would not, for `patience` at most, and says whether that has
/// come.
pub fn wait_for(stream: &File, patience: Duration) -> bool {
    let (deadline, mut ready) = (Instant::now() + patience, 0);
    while file::typ(stream).is_ok_and(|kind| kind.is_pipe()) {
        // SAFETY: the handle is open, and only `ready` is written to.
        let is_open = unsafe {
            PeekNamedPipe(stream.as_raw_handle(), null_mut(), 0, null_mut(), &mut ready, null_mut())
                != 0
        };
        if !is_open || ready > 0 || Instant::now() >= deadline {
            return !is_open || ready > 0;
        }
        std::thread::sleep(Duration::from_millis(1));
    }
    false
}
