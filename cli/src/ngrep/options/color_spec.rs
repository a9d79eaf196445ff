//! The values of `--colors`, such as `match:fg:red`.

use std::str::FromStr;

use anyhow::{Context, Error, Result, bail};

pub const PARTS: [&str; 5] = ["path", "line", "column", "match", "highlight"];
const NAMES: [&str; 8] = ["black", "red", "green", "yellow", "blue", "magenta", "cyan", "white"];
/// The last makes the named colours bright.
const STYLES: [&str; 4] = ["bold", "italic", "underline", "intense"];

/// A change to how one of the [`PARTS`] looks.
#[derive(Clone, Copy)]
pub struct ColorSpec {
    pub part: usize,
    pub change: Change,
}

#[derive(Clone, Copy)]
pub enum Change {
    Clear,
    Foreground(Shade),
    Background(Shade),
    Style(usize, bool),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Shade {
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
