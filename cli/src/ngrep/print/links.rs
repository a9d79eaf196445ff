//! File names as links that a terminal can open, by the escape sequence OSC 8.

use std::io::{Read, Write};
use std::path::Path;
use std::process::Command;

use anyhow::{Result, bail, ensure};

use crate::args::Options;
use crate::system;

const ALIASES: [(&str, &str); 11] = [
    ("default", if cfg!(windows) { "file://{path}" } else { "file://{host}{path}" }),
    ("none", ""),
    ("cursor", "cursor://file{path}:{line}:{column}"),
    ("file", "file://{host}{path}"),
    ("grep+", "grep+://{path}:{line}"),
    ("kitty", "file://{host}{path}#{line}"),
    ("macvim", "mvim://open?url=file://{path}&line={line}&column={column}"),
    ("textmate", "txmt://open?url=file://{path}&line={line}&column={column}"),
    ("vscode", "vscode://file{path}:{line}:{column}"),
    ("vscode-insiders", "vscode-insiders://file{path}:{line}:{column}"),
    ("vscodium", "vscodium://file{path}:{line}:{column}"),
];

/// What ends a link.
pub(super) const END: &[u8] = b"\x1B]8;;\x1B\\";

#[derive(Clone, PartialEq)]
enum Part {
    Text(String),
    Host,
    WslPrefix,
    Path,
    Line,
    Column,
}

/// The address of a link, with blanks for the place that it leads to.
pub struct LinkFormat(Vec<Part>);

impl LinkFormat {
    pub fn aliases() -> impl Iterator<Item = &'static str> {
        ALIASES.into_iter().map(|alias| alias.0)
    }

    /// `None` for the format that asks for no links.
    pub fn parse(text: &str) -> Result<Option<LinkFormat>> {
        let text = ALIASES.iter().find(|alias| alias.0 == text).map_or(text, |alias| alias.1);
        let part = |token: &str| {
            Ok(match token {
                "{host}" => Part::Host,
                "{wslprefix}" => Part::WslPrefix,
                "{path}" => Part::Path,
                "{line}" => Part::Line,
                "{column}" => Part::Column,
                "{{" | "}}" => Part::Text(token[1..].into()),
                _ if token.contains(['{', '}']) => {
                    bail!(
                        "'{token}' is not one of {{path}}, {{line}}, {{column}}, {{host}} and {{wslprefix}}"
                    )
                }
                _ => Part::Text(token.into()),
            })
        };
        let tokens = nregex::regex!(r"\{\{|\}\}|\{[^}]*\}?|\}|[^{}]+").find_iter(text);
        let parts: Vec<Part> = tokens.map(|token| part(token.as_str())).collect::<Result<_>>()?;
        if parts.is_empty() {
            return Ok(None);
        }
        let aliases = LinkFormat::aliases().collect::<Vec<_>>().join(", ");
        ensure!(
            parts.contains(&Part::Path),
            "expected a format with {{path}}, or one of {aliases}"
        );
        ensure!(
            nregex::regex!("^[a-zA-Z0-9+.-]+:").is_match(text),
            "it must start with a scheme, such as file:"
        );
        ensure!(
            parts.contains(&Part::Line) || !parts.contains(&Part::Column),
            "{{column}} needs {{line}}"
        );
        Ok(Some(LinkFormat(parts)))
    }
}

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
