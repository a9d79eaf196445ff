//! Any bytes are a POSIX pattern or a clear error, and a glob. What they become is valid syntax.

#[path = "../../cli/src/ngrep/pattern/posix.rs"]
#[allow(clippy::module_inception)]
mod posix;

use nregex::bytes::{Regex, RegexBuilder};
use nregex::{Deadline, Dialect, Error};

fn compile(pattern: &str, dialect: Dialect, symbols: posix::Symbols) -> Option<Regex> {
    let mut builder = RegexBuilder::new(pattern);
    builder.unicode(symbols == posix::Symbols::Chars);
    match builder
        .dialect(dialect)
        .unbounded_backtracking(true)
        .nest_limit(u32::MAX)
        .size_limit(1 << 16)
        .build()
    {
        Err(Error::Syntax(report)) => panic!("{report}"),
        built => built.ok(),
    }
}

pub fn check(bytes: &[u8]) {
    let symbols = [posix::Symbols::Chars, posix::Symbols::Bytes][bytes.len() / 2 % 2];
    for extended in [false, true] {
        let multiline = bytes.len() % 2 == 1;
        let mut flavor = posix::Flavor { extended, multiline, symbols, for_oniguruma: false };
        flavor.for_oniguruma = posix::has_back_reference(bytes, flavor);
        let dialect = if flavor.for_oniguruma { Dialect::Oniguruma } else { Dialect::Rust };
        let search =
            |regex: Regex| regex.try_is_match(bytes, &Deadline::after_backtracking(100_000));
        match posix::translate(bytes, flavor) {
            Ok(pattern) => _ = compile(&pattern, dialect, symbols).map(search),
            Err(cause) => assert!(!cause.is_empty()),
        }
    }
    let compile = |pattern: &str| compile(pattern, Dialect::Rust, posix::Symbols::Chars);
    compile(&posix::translate_glob(bytes));
    assert!(compile(&posix::spell(bytes, true)).is_none_or(|regex| regex.is_full_match(bytes)));
}
