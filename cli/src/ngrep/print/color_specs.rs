//! The colours of `--colors`, and the escape sequences that ripgrep writes for them.

use std::fmt::Write;
use std::str::FromStr;

use anyhow::{Context, Error, Result, bail};

use super::colors::{Color, Palette};

const PARTS: [&str; 5] = ["path", "line", "column", "match", "highlight"];
const NAMES: [&str; 8] = ["black", "red", "green", "yellow", "blue", "magenta", "cyan", "white"];
/// The last makes the named colours bright. Each other has the code at its place in `STYLE_CODES`.
const STYLES: [&str; 4] = ["bold", "italic", "underline", "intense"];
const STYLE_CODES: [u8; 3] = [1, 3, 4];
const DEFAULTS: [&str; 4] =
    ["path:fg:magenta", "line:fg:green", "match:fg:red", "match:style:bold"];

const RESET: &str = "\x1B[0m";

/// A change to how one of the [`PARTS`] looks.
#[derive(Clone, Copy)]
pub struct ColorSpec {
    part: usize,
    change: Change,
}

#[derive(Clone, Copy)]
enum Change {
    Clear,
    Foreground(Shade),
    Background(Shade),
    Style(usize, bool),
}

#[derive(Clone, Copy, PartialEq)]
enum Shade {
    Named(usize),
    Indexed(u8),
    Rgb(u8, u8, u8),
}

fn place(name: &str, names: &[&str]) -> Result<usize> {
    let found = names.iter().position(|known| *known == name);
    found.with_context(|| format!("'{name}' is not one of {}", names.join(", ")))
}

impl FromStr for ColorSpec {
    type Err = Error;

    fn from_str(text: &str) -> Result<ColorSpec> {
        let text = text.to_lowercase();
        let fields: Vec<&str> = text.split(':').collect();
        let change = match fields[1..] {
            ["none"] => Change::Clear,
            ["fg", shade] => Change::Foreground(shade.parse()?),
            ["bg", shade] => Change::Background(shade.parse()?),
            ["style", style] => {
                let undone = style.strip_prefix("no");
                Change::Style(place(undone.unwrap_or(style), &STYLES)?, undone.is_none())
            }
            _ => bail!("expected PART:fg:COLOR, PART:bg:COLOR, PART:style:STYLE or PART:none"),
        };
        Ok(ColorSpec { part: place(fields[0], &PARTS)?, change })
    }
}

impl FromStr for Shade {
    type Err = Error;

    fn from_str(text: &str) -> Result<Shade> {
        let number = |digits: &str| match digits.strip_prefix("0x") {
            Some(digits) => u8::from_str_radix(digits, 16).ok(),
            None => digits.parse().ok(),
        };
        match text.split(',').map(number).collect::<Option<Vec<u8>>>().as_deref() {
            Some(&[index]) => Ok(Shade::Indexed(index)),
            Some(&[red, green, blue]) => Ok(Shade::Rgb(red, green, blue)),
            _ => {
                place(text, &NAMES).map(Shade::Named).context("expected 0 to 255, R,G,B or a name")
            }
        }
    }
}

#[derive(Clone, Copy, Default, PartialEq)]
struct Look {
    foreground: Option<Shade>,
    background: Option<Shade>,
    styles: [bool; 4],
}

impl Look {
    fn color(self) -> Color {
        let [.., is_bright] = self.styles;
        let styles = STYLE_CODES.iter().zip(self.styles).filter(|style| style.1);
        let mut start =
            styles.fold(RESET.to_string(), |all, (code, _)| format!("{all}\x1B[{code}m"));
        for (layer, shade) in [(3, self.foreground), (4, self.background)] {
            _ = match shade {
                None => continue,
                Some(Shade::Named(at)) if is_bright => write!(start, "\x1B[{layer}8;5;{}m", at + 8),
                Some(Shade::Named(at)) => write!(start, "\x1B[{layer}{at}m"),
                Some(Shade::Indexed(at)) => write!(start, "\x1B[{layer}8;5;{at}m"),
                Some(Shade::Rgb(r, g, b)) => write!(start, "\x1B[{layer}8;2;{r};{g};{b}m"),
            };
        }
        Color { start: start.into(), end: RESET.as_bytes() }
    }

    /// The text of a line has no sequence where it has no colour.
    fn color_of_text(self) -> Color {
        if self == Look::default() { Color::default() } else { self.color() }
    }
}

impl Palette {
    /// ripgrep's colours, changed by `specs`.
    pub fn from_specs(specs: &[ColorSpec]) -> Palette {
        let mut looks = [Look::default(); PARTS.len()];
        let defaults = DEFAULTS.iter().filter_map(|spec| spec.parse().ok());
        for ColorSpec { part, change } in defaults.chain(specs.iter().copied()) {
            let look = &mut looks[part];
            match change {
                Change::Clear => *look = Look::default(),
                Change::Foreground(shade) => look.foreground = Some(shade),
                Change::Background(shade) => look.background = Some(shade),
                Change::Style(style, on) => look.styles[style] = on,
            }
        }
        let [path, line, column, matched, highlight] = looks;
        Palette {
            links: None,
            matches: [matched.color_of_text(), matched.color_of_text()],
            lines: [Color::default(), highlight.color_of_text()],
            name: path.color(),
            number: line.color(),
            column: column.color(),
            offset: column.color(),
            separator: Color::default(),
        }
    }
}
