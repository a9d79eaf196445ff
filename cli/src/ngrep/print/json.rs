//! JSON lines in ripgrep's schema: `begin`, `match`, `context`, `end` and `summary`.

use std::time::Duration;

use base64::prelude::{BASE64_STANDARD, Engine};
use serde::Serialize;

use super::tally::{Tally, elapsed};
use super::{Findings, Line, Printer};

#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
enum Data<'a> {
    Text(&'a str),
    /// In base 64, for what is not UTF-8.
    Bytes(String),
}

fn data(bytes: &[u8]) -> Data<'_> {
    std::str::from_utf8(bytes)
        .map_or_else(|_| Data::Bytes(BASE64_STANDARD.encode(bytes)), Data::Text)
}

#[derive(Serialize)]
#[serde(tag = "type", content = "data", rename_all = "lowercase")]
enum Message<'a> {
    Begin {
        path: Data<'a>,
    },
    Match(Lines<'a>),
    Context(Lines<'a>),
    End {
        path: Data<'a>,
        binary_offset: Option<u64>,
        stats: Tally,
    },
    Summary {
        #[serde(serialize_with = "elapsed")]
        elapsed_total: Duration,
        stats: Tally,
    },
}

#[derive(Serialize)]
struct Lines<'a> {
    path: Data<'a>,
    lines: Data<'a>,
    line_number: Option<u64>,
    absolute_offset: u64,
    submatches: Vec<Submatch<'a>>,
}

#[derive(Serialize)]
struct Submatch<'a> {
    #[serde(rename = "match")]
    text: Data<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    replacement: Option<Data<'a>>,
    start: usize,
    end: usize,
}

fn write(out: &mut Vec<u8>, message: &Message<'_>) {
    serde_json::to_writer(&mut *out, message)
        .expect("these types always serialise, and memory takes every write");
    out.push(b'\n');
}

impl Printer<'_> {
    pub(super) fn json_begin(&mut self) {
        write(&mut self.out, &Message::Begin { path: data(&self.name) });
    }

    pub(super) fn json_line(&mut self, line: &Line<'_>) {
        let matches = self.matches(line, usize::MAX);
        let submatches = matches.iter().map(|(span, replacement)| Submatch {
            text: data(&line.text[span.clone()]),
            replacement: replacement.as_deref().map(data),
            start: span.start,
            end: span.end,
        });
        let (path, submatches) = (data(&self.name), submatches.collect());
        let lines = Lines {
            path,
            lines: data(line.text),
            line_number: self.options.output.line_numbers.then_some(line.number),
            absolute_offset: line.offset,
            submatches,
        };
        write(
            &mut self.out,
            &if line.selected { Message::Match(lines) } else { Message::Context(lines) },
        );
    }

    pub(super) fn json_end(&mut self, findings: &Findings, stats: Tally) {
        let (path, binary_offset) = (data(&self.name), findings.nul_at);
        write(&mut self.out, &Message::End { path, binary_offset, stats });
    }

    pub(super) fn json_summary(&mut self, elapsed_total: Duration) {
        write(&mut self.out, &Message::Summary { elapsed_total, stats: self.totals });
    }
}
