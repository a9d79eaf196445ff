//! Splits standard input as a language model's tokenizer does before it merges bytes, and prints the
//! pieces. It takes look-ahead to leave the last space of a run to the word after it.

use std::error::Error;
use std::io::{self, BufWriter, Write};

use nregex::{Dialect, RegexBuilder};

const PIECE: &str = r"(?x)
      '(?i: s | t | d | m | ll | re | ve ) \b  # an English contraction
    | \ ?+ \p{L}++                             # a word, with the space before it
    | \p{N}{1,3}+                              # digits, three at a time
    | \ ?+ [^\s\p{L}\p{N}]++                   # punctuation
    | \s+ (?!\S)                               # white space, but for the last before a word
    | \s
";

fn main() -> Result<(), Box<dyn Error>> {
    let piece = RegexBuilder::new(PIECE).dialect(Dialect::Pcre).build()?;
    let text = io::read_to_string(io::stdin())?;
    let mut output = BufWriter::new(io::stdout().lock());
    for found in piece.find_iter(&text) {
        writeln!(output, "{:?}", found.as_str())?;
    }
    Ok(output.flush()?)
}
