//! JSON lines in ripgrep's schema: `begin`, `match`, `context`, `end` and `summary`.

use std::ops::AddAssign;
use std::time::Duration;

use base64::prelude::{BASE64_STANDARD, Engine};
use serde::Serialize;

use super::{Findings, Line, Printer};

#[derive(Clone, Copy, Default, Serialize)]
pub struct Tally {
    #[serde(serialize_with = "elapsed")]
    pub elapsed: Duration,
    pub searches: u64,
    pub searches_with_match: u64,
    pub bytes_searched: u64,
    pub bytes_printed: u64,
    pub matched_lines: u64,
    pub matches: u64,
}

impl AddAssign for Tally {
    fn add_assign(&mut self, other: Tally) {
        self.elapsed += other.elapsed;
        self.searches += other.searches;
        self.searches_with_match += other.searches_with_match;
        self.bytes_searched += other.bytes_searched;
        self.bytes_printed += other.bytes_printed;
        self.matched_lines += other.matched_lines;
        self.matches += other.matches;
    }
}

fn elapsed<S: serde::Serializer>(time: &Duration, serializer: S) -> Result<S::Ok, S::Error> {
    let human = format!("{:.6}s", time.as_secs_f64());
    serde_json::json!({ "secs": time.as_secs(), "nanos": time.subsec_nanos(), "human": human })
        .serialize(serializer)
}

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
    line_number: u64,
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
        let matches: Vec<_> = self.matches(line).collect();
        if let Some(tally) = self.file.as_mut().filter(|_| line.selected) {
            tally.matches += matches.len() as u64;
        }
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
            line_number: line.number,
            absolute_offset: line.offset,
            submatches,
        };
        write(
            &mut self.out,
            &if line.selected { Message::Match(lines) } else { Message::Context(lines) },
        );
    }

    pub(super) fn json_end(&mut self, findings: &Findings) {
        if findings.binary_match {
            self.start_group();
        }
        let stats = Tally {
            elapsed: self.began.map(|began| began.elapsed()).unwrap_or_default(),
            searches: 1,
            searches_with_match: u64::from(findings.selected > 0),
            bytes_searched: findings.bytes,
            bytes_printed: self.file.map_or(0, |file| self.position() - file.bytes_printed),
            matched_lines: findings.selected,
            matches: self.file.map_or(0, |file| file.matches),
        };
        self.totals += stats;
        if self.file.is_some() {
            write(
                &mut self.out,
                &Message::End {
                    path: data(&self.name),
                    binary_offset: findings.binary_from,
                    stats,
                },
            );
        }
    }

    pub fn json_summary(&mut self, elapsed_total: Duration) {
        write(&mut self.out, &Message::Summary { elapsed_total, stats: self.totals });
    }
}
