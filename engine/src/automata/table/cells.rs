//! Cuts the lines of a table into cells, in each of the ways that tables are saved.

use alloc::string::{String, ToString};
use alloc::vec::Vec;

use super::names::{nesting, take_marks};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Dialect {
    /// White space parts the cells.
    Aligned,
    /// The same, where a class in the header has a space inside.
    AlignedWithSpacedClass,
    /// A spreadsheet's tab, semicolon or comma, with quotes around a cell that holds one.
    Separated(char),
    Markdown,
}

impl Dialect {
    /// Those that a table with this header may be in. Any character can be a symbol, so only the
    /// rows can tell. The first that reads the whole table is right.
    pub(super) fn candidates(header: &str) -> impl Iterator<Item = Dialect> {
        let signs = [
            ("\t", Dialect::Separated('\t')),
            ("", Dialect::Aligned),
            ("[", Dialect::AlignedWithSpacedClass),
            ("|", Dialect::Markdown),
            (";", Dialect::Separated(';')),
            (",", Dialect::Separated(',')),
        ];
        signs.into_iter().filter(move |sign| header.contains(sign.0)).map(|sign| sign.1)
    }

    pub(super) fn is_aligned(self) -> bool {
        matches!(self, Dialect::Aligned | Dialect::AlignedWithSpacedClass)
    }

    pub(super) fn header(self, line: &str) -> Vec<String> {
        match self {
            Dialect::Aligned => line.split_whitespace().map(String::from).collect(),
            Dialect::AlignedWithSpacedClass => {
                aligned(line, 0, |c| isize::from(c == '[') - isize::from(c == ']'), false)
            }
            Dialect::Separated(separator) => separated(line, separator, |_| 0),
            Dialect::Markdown => markdown(line),
        }
    }

    pub(super) fn row(self, line: &str) -> Vec<String> {
        match self {
            Dialect::Separated(separator) => separated(line, separator, nesting),
            Dialect::Markdown => {
                markdown(line).iter().map(|cell| without_markdown_escapes(cell)).collect()
            }
            _ => aligned(line, line.len() - take_marks(line).2.len(), nesting, true),
        }
    }
}

/// Whether a line is blank, a comment, or a part of Markdown's or a spreadsheet's framing.
pub(super) fn is_filler(line: &str) -> bool {
    let made_of = |chars: &str| line.chars().all(|c| c.is_whitespace() || chars.contains(c));
    let start = line.trim_start().trim_start_matches('"');
    ["#", "```", "sep="].iter().any(|prefix| start.starts_with(prefix))
        || made_of(",;|\"")
        || line.contains('|') && made_of("|-:")
}

const SEPARATORS: [char; 3] = ['\t', ';', ','];

/// Whether a line is one cell of a spreadsheet, with only blank cells beside it.
pub(super) fn is_title(line: &str) -> bool {
    let mut used = SEPARATORS.into_iter().filter(|&separator| line.contains(separator)).peekable();
    let has_one_cell = |separator: char| {
        separated(line, separator, |_| 0).iter().filter(|cell| !cell.is_empty()).count() == 1
    };
    let is_a_row = matches!(take_marks(line.trim_start()), (true, ..) | (_, true, _));
    !is_a_row && (used.peek().is_none() || used.any(has_one_cell))
}

/// Whether a line ends with a blank cell, as a spreadsheet pads its short rows.
pub(super) fn is_padded(line: &str) -> bool {
    line.trim_end_matches(['\r', ' ']).ends_with(SEPARATORS)
}

/// Splits at white space after `from`, but not inside brackets, nor with `lists` beside a comma.
fn aligned(line: &str, from: usize, nesting: fn(char) -> isize, lists: bool) -> Vec<String> {
    let (mut cells, mut depth, mut open) = (vec![line[..from].to_string()], 0, true);
    for word in line[from..].split_whitespace() {
        match cells.last_mut() {
            Some(cell) if depth > 0 => *cell += &format!(" {word}"),
            Some(cell) if open || lists && word.starts_with(',') => *cell += word,
            _ => cells.push(word.to_string()),
        }
        depth = (depth + word.chars().map(nesting).sum::<isize>()).max(0);
        open = lists && word.ends_with(',');
    }
    cells
}

/// Splits at each `separator` that is outside quotes and brackets.
pub(super) fn separated(line: &str, separator: char, nesting: fn(char) -> isize) -> Vec<String> {
    let (mut cells, mut cell, mut depth, mut quoted) = (Vec::new(), String::new(), 0, false);
    let mut chars = line.chars().peekable();
    while let Some(c) = chars.next() {
        match c {
            '"' if quoted && chars.next_if_eq(&'"').is_some() => cell.push(c),
            '"' if quoted || cell.is_empty() => quoted = !quoted,
            _ if c == separator && !quoted && depth == 0 => {
                cells.push(core::mem::take(&mut cell).trim_end().to_string())
            }
            _ if c.is_whitespace() && cell.is_empty() => {}
            _ => {
                depth = if quoted { 0 } else { (depth + nesting(c)).max(0) };
                cell.push(c);
            }
        }
    }
    cells.push(cell.trim_end().to_string());
    cells
}

fn markdown(line: &str) -> Vec<String> {
    let mut cells: Vec<String> = Vec::new();
    for part in line.trim().strip_prefix('|').unwrap_or(line).split('|') {
        match cells.last_mut().filter(|cell| cell.ends_with('\\')) {
            Some(cell) => cell.replace_range(cell.len() - 1.., &format!("|{part}")),
            None => cells.push(part.to_string()),
        }
    }
    let unwrap = |cell: &'_ str, mark: &str| {
        cell.strip_prefix(mark).and_then(|rest| rest.strip_suffix(mark)).unwrap_or(cell).to_string()
    };
    cells.iter().map(|cell| unwrap(&unwrap(cell.trim(), "**"), "`")).collect()
}

fn without_markdown_escapes(cell: &str) -> String {
    let mut chars = cell.chars().peekable();
    core::iter::from_fn(|| {
        chars
            .next()
            .map(|c| chars.next_if(|next| c == '\\' && next.is_ascii_punctuation()).unwrap_or(c))
    })
    .collect()
}
