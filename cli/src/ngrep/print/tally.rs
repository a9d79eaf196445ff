//! The counts that ripgrep reports, in JSON and for `--stats`.

use std::fmt;
use std::ops::AddAssign;
use std::time::Duration;

use serde::Serialize;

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

pub fn elapsed<S: serde::Serializer>(time: &Duration, serializer: S) -> Result<S::Ok, S::Error> {
    let human = format!("{:.6}s", time.as_secs_f64());
    serde_json::json!({ "secs": time.as_secs(), "nanos": time.subsec_nanos(), "human": human })
        .serialize(serializer)
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{} matches", self.matches)?;
        writeln!(f, "{} matched lines", self.matched_lines)?;
        writeln!(f, "{} files contained matches", self.searches_with_match)?;
        writeln!(f, "{} files searched", self.searches)?;
        writeln!(f, "{} bytes printed", self.bytes_printed)?;
        writeln!(f, "{} bytes searched", self.bytes_searched)?;
        writeln!(f, "{:.6} seconds spent searching", self.elapsed.as_secs_f64())
    }
}
