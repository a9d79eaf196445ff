//! Any bytes are a POSIX pattern or a clear error, and a glob. What they become is valid syntax.

#![no_main]

#[path = "../../cli/src/ngrep/pattern/posix.rs"]
mod posix;

use nregex::Error;
use nregex::bytes::{Regex, RegexBuilder};

fn compile(pattern: &str) -> Option<Regex> {
    match RegexBuilder::new(pattern).nest_limit(u32::MAX).size_limit(1 << 16).build() {
        Err(Error::Syntax(report)) => panic!("{report}"),
        built => built.ok(),
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let symbols = [posix::Symbols::Chars, posix::Symbols::Bytes][bytes.len() / 2 % 2];
    for extended in [false, true] {
        match posix::translate(bytes, extended, bytes.len() % 2 == 1, symbols) {
            Ok(pattern) => _ = compile(&pattern).map(|regex| regex.is_match(bytes)),
            Err(cause) => assert!(!cause.is_empty()),
        }
    }
    compile(&posix::translate_glob(bytes));
    assert!(compile(&posix::spell(bytes, true)).is_none_or(|regex| regex.is_full_match(bytes)));
});
