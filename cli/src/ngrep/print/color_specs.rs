//! The escape sequences that ripgrep writes for the colours of `--colors`.

use std::fmt::Write;

use super::colors::{Color, Palette};
use crate::options::color_spec::{Change, ColorSpec, PARTS, Shade};

/// Those of bold, italic and underline.
const STYLE_CODES: [u8; 3] = [1, 3, 4];
const DEFAULTS: [&str; 4] =
    ["path:fg:magenta", "line:fg:green", "match:fg:red", "match:style:bold"];

const RESET: &str = "\x1B[0m";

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
