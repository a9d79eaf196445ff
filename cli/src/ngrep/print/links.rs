//! File names as links that a terminal can open, by the escape sequence OSC 8.

use std::io::{Read, Write};
use std::path::Path;
use std::process::Command;

use crate::options::Options;
use crate::options::link_format::{LinkFormat, Part};
use crate::system;

/// What ends a link.
pub(super) const END: &[u8] = b"\x1B]8;;\x1B\\";

/// A [`LinkFormat`] in which all is filled in that is the same for the whole run.
pub struct Links(Vec<Part>);

impl Links {
    pub fn new(format: &LinkFormat, options: &Options) -> Links {
        let distribution = || std::env::var("WSL_DISTRO_NAME").map(|name| format!("wsl$/{name}"));
        let filled = format.0.iter().map(|part| match part {
            Part::Host => Part::Text(host(options)),
            Part::WslPrefix => Part::Text(distribution().unwrap_or_default()),
            other => other.clone(),
        });
        Links(filled.collect())
    }

    /// Whether the lines of one file have different addresses.
    pub(super) fn name_lines(&self) -> bool {
        self.0.contains(&Part::Line)
    }

    /// Begins a link to the file with this [`address`].
    pub(super) fn begin(&self, out: &mut Vec<u8>, address: &[u8], line: u64, column: usize) {
        out.extend_from_slice(b"\x1B]8;;");
        for part in &self.0 {
            // Writing to memory cannot fail.
            _ = match part {
                Part::Text(text) => out.write_all(text.as_bytes()),
                Part::Line => write!(out, "{line}"),
                Part::Column => write!(out, "{column}"),
                Part::Path | Part::Host | Part::WslPrefix => out.write_all(address),
            };
        }
        out.extend_from_slice(b"\x1B\\");
    }
}

/// The absolute form of `path`, as it stands in a URL.
pub(super) fn address(path: &Path) -> Option<Vec<u8>> {
    let absolute = system::absolute(path).ok()?;
    let absolute = system::with_slashes(absolute.as_os_str().as_encoded_bytes());
    let mut address = if absolute.starts_with(b"/") { Vec::new() } else { vec![b'/'] };
    for &byte in absolute.iter() {
        match byte.is_ascii_alphanumeric() || !byte.is_ascii() || b"/:-._~".contains(&byte) {
            true => address.push(byte),
            false => write!(address, "%{byte:02X}").ok()?,
        }
    }
    Some(address)
}

/// What `--hostname-bin` prints, or else the system's name for itself.
fn host(options: &Options) -> String {
    let printed = options.output.hostname_program.as_ref().and_then(|program| {
        let mut name = String::new();
        grep_cli::CommandReader::new(&mut Command::new(program))
            .ok()?
            .read_to_string(&mut name)
            .ok()?;
        Some(name.trim().to_string()).filter(|name| !name.is_empty())
    });
    printed.or_else(|| grep_cli::hostname().ok()?.into_string().ok()).unwrap_or_default()
}
