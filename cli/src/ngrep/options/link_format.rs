//! The value of `--hyperlink-format`.

use anyhow::{Result, bail, ensure};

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

#[derive(Clone, PartialEq)]
pub enum Part {
    Text(String),
    Host,
    WslPrefix,
    Path,
    Line,
    Column,
}

/// The address of a link, with blanks for the place that it leads to.
pub struct LinkFormat(pub Vec<Part>);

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
