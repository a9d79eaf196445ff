//! Colours standard input as a syntax highlighter does: on each line, it asks a list of patterns for
//! the first match from an offset. The patterns are in Oniguruma's syntax, as a TextMate grammar's are.

use std::error::Error;
use std::io::{self, BufRead, BufWriter, Write};

use nregex::{Dialect, RegexBuilder};

/// Each pattern, and its colour in a terminal. Of two that match at one place, the first wins.
const GRAMMAR: [(&str, u8); 5] = [
    (r"//.*", 90),
    (r#"(["'])(?:\\.|(?!\1).)*\1"#, 32),
    (r"(?<![.\w])(?:fn|let|if|else|for|while|return)\b", 35),
    (r"\b\w+(?=\s*\()", 34),
    (r"\b\d[\d_]*\b", 33),
];

fn main() -> Result<(), Box<dyn Error>> {
    let mut builder = RegexBuilder::new_many(GRAMMAR.map(|rule| rule.0));
    let grammar = builder.dialect(Dialect::Oniguruma).unbounded_backtracking(true).build()?;
    let mut output = BufWriter::new(io::stdout().lock());
    for line in io::stdin().lock().lines() {
        let (line, mut at) = (line?, 0);
        while let Some(token) = grammar.find_at(&line, at) {
            let (before, colour) = (&line[at..token.start()], GRAMMAR[token.pattern()].1);
            write!(output, "{before}\x1B[{colour}m{}\x1B[m", token.as_str())?;
            at = token.end();
        }
        writeln!(output, "{}", &line[at..])?;
    }
    Ok(output.flush()?)
}
