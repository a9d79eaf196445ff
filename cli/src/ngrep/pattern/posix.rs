//! Rewrites POSIX basic and extended patterns, with GNU's extensions, and globs in the engine's
//! syntax.

use std::fmt::Write;

/// The regex crate's syntax has none, so this never reaches a user.
const NO_BACK_REFERENCES: &str = "back-references need Oniguruma's syntax";

/// The regex crate's `\w`. Oniguruma's has other members, such as `²`.
const WORD: &str = r"\p{Alphabetic}\p{M}\p{Nd}\p{Pc}\p{Join_Control}";

/// The largest count that GNU grep accepts.
const MOST_REPEATS: u32 = 32_767;

type Result<T> = std::result::Result<T, &'static str>;

/// A character of a pattern, or a byte of it that is not UTF-8.
type Unit = std::result::Result<char, u8>;

fn units(pattern: &[u8]) -> Vec<Unit> {
    let chunks = pattern.utf8_chunks();
    chunks
        .flat_map(|chunk| {
            chunk.valid().chars().map(Ok).chain(chunk.invalid().iter().map(|&byte| Err(byte)))
        })
        .collect()
}

fn push_literal(unit: Unit, out: &mut String) {
    match unit {
        Ok(c) => regex_syntax::escape_into(c.encode_utf8(&mut [0; 4]), out),
        Err(byte) => _ = write!(out, r"(?-u:\x{byte:02X})"),
    }
}

/// A pattern that matches just these bytes. With `escape` off, only invalid UTF-8 is rewritten.
pub fn spell(bytes: &[u8], escape: bool) -> String {
    let mut out = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        if escape {
            regex_syntax::escape_into(chunk.valid(), &mut out)
        } else {
            out.push_str(chunk.valid())
        }
        chunk.invalid().iter().for_each(|&byte| push_literal(Err(byte), &mut out));
    }
    out
}

/// A pattern for use without Unicode, from one in which U+0080 to U+00FF stand for bytes.
pub fn spell_bytes(pattern: impl Iterator<Item = char>) -> String {
    let (mut out, mut is_escaped) = (String::new(), false);
    for c in pattern {
        match c {
            _ if c.is_ascii() => out.push(c),
            _ => _ = write!(out, "{}x{:02X}", if is_escaped { "" } else { r"\" }, u32::from(c)),
        }
        is_escaped = !is_escaped && c == '\\';
    }
    out
}

/// What a pattern and its text are made of.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Symbols {
    Chars,
    /// As in the C locale.
    Bytes,
}

/// How a pattern is read, and how it is written.
#[derive(Clone, Copy)]
pub struct Flavor {
    pub extended: bool,
    /// `\n` is a newline. To GNU grep it is just an `n`.
    pub multiline: bool,
    pub symbols: Symbols,
    /// Write Oniguruma's syntax, which has back-references, and not the regex crate's.
    pub for_oniguruma: bool,
}

pub fn has_back_reference(pattern: &[u8], flavor: Flavor) -> bool {
    let could = pattern.windows(2).any(|pair| matches!(pair, [b'\\', b'1'..=b'9']));
    could
        && translate(pattern, Flavor { for_oniguruma: false, ..flavor }) == Err(NO_BACK_REFERENCES)
}

pub fn translate(pattern: &[u8], flavor: Flavor) -> Result<String> {
    let Flavor { multiline, symbols, .. } = flavor;
    let units = match symbols {
        Symbols::Chars => units(pattern),
        Symbols::Bytes => pattern.iter().map(|&byte| Ok(byte.into())).collect(),
    };
    if flavor.for_oniguruma && units.iter().any(Unit::is_err) {
        return Err(
            "a byte that is not UTF-8 cannot be used with back-references, but for LC_ALL=C",
        );
    }
    let mut translator = Translator {
        rest: &units,
        flavor,
        groups: 0,
        closed: 0,
        out: String::new(),
        open: Vec::new(),
        atom: None,
        wraps: Vec::new(),
        repeated: false,
        at_start: true,
    };
    while let Some((unit, escaped)) = translator.next()? {
        translator.token(
            if multiline && escaped && unit == Ok('n') { Ok('\n') } else { unit },
            escaped,
        )?;
    }
    if !translator.open.is_empty() {
        return Err(r"Unmatched ( or \(");
    }
    let Translator { out, mut wraps, .. } = translator;
    wraps.sort_unstable();
    let (mut wrapped, mut done) = (String::new(), 0);
    for at in wraps {
        wrapped.extend([&out[done..at], "(?:"]);
        done = at;
    }
    wrapped.push_str(&out[done..]);
    Ok(if symbols == Symbols::Bytes { spell_bytes(wrapped.chars()) } else { wrapped })
}

struct Open {
    /// Where it starts in the output.
    start: usize,
    number: u32,
    /// The groups that were closed before it, and those that its earlier branches closed.
    closed_before: u16,
    closed_inside: u16,
}

struct Translator<'a> {
    rest: &'a [Unit],
    flavor: Flavor,
    out: String,
    open: Vec<Open>,
    /// The groups so far, and a bit for each of the first nine that a back-reference may name here.
    groups: u32,
    closed: u16,
    /// Where the thing that a repeat would apply to starts.
    atom: Option<usize>,
    /// Places in `out` that still need a `(?:`, since a repeat of a repeat means something else
    /// here.
    wraps: Vec<usize>,
    repeated: bool,
    /// Nothing has come yet in this branch.
    at_start: bool,
}

impl Translator<'_> {
    fn next(&mut self) -> Result<Option<(Unit, bool)>> {
        let (token, rest) = match self.rest {
            [] => return Ok(None),
            [Ok('\\')] => return Err("Trailing backslash"),
            [Ok('\\'), unit, rest @ ..] => ((*unit, true), rest),
            [unit, rest @ ..] => ((*unit, false), rest),
        };
        self.rest = rest;
        Ok(Some(token))
    }

    fn token(&mut self, unit: Unit, escaped: bool) -> Result<()> {
        let (start, at_start) = (self.out.len(), std::mem::take(&mut self.at_start));
        // Basic syntax spells these operators with a backslash, and extended syntax without.
        let operator = escaped != self.flavor.extended;
        let can_repeat = self.flavor.extended || self.atom.is_some();
        // Oniguruma's own anchors and dot go by newlines, even where a NUL ends a line.
        let (text_start, text_end, dot) = match self.flavor {
            Flavor { for_oniguruma: true, multiline: false, .. } => (r"\A", r"\z", r"\O"),
            _ => ("^", "$", "."),
        };
        let for_oniguruma = self.flavor.for_oniguruma;
        let word = if self.flavor.symbols == Symbols::Bytes { r"\w" } else { WORD };
        match (unit, escaped) {
            (Ok(c @ ('(' | '|')), _) if operator => {
                if c == '(' {
                    self.open_group(start)
                } else {
                    self.begin_branch()
                }
                self.out.push(c);
                (self.atom, self.at_start) = (None, true);
                return Ok(());
            }
            (Ok(')'), _) if operator && !self.open.is_empty() => {
                self.out.push(')');
                (self.atom, self.repeated) = (self.close_group(), false);
                return Ok(());
            }
            (Ok(')'), true) if operator => return Err(r"Unmatched ) or \)"),
            (Ok('*'), false) if can_repeat => return self.repeat("*"),
            (Ok('+'), _) if operator && can_repeat => return self.repeat("+"),
            (Ok('?'), _) if operator && can_repeat => return self.repeat("?"),
            (Ok('{'), _) if operator && can_repeat => match self.interval()? {
                Some(counts) => return self.repeat(&counts),
                None => self.out.push_str(r"\{"),
            },
            (Ok('^'), false) if self.flavor.extended || at_start => {
                return self.assertion(text_start);
            }
            (Ok('$'), false)
                if self.flavor.extended
                    || matches!(self.rest, [] | [Ok('\\'), Ok(')' | '|'), ..]) =>
            {
                return self.assertion(text_end);
            }
            (Ok('`'), true) => return self.assertion(text_start),
            (Ok('\''), true) => return self.assertion(text_end),
            (Ok(c @ ('<' | '>' | 'b' | 'B')), true) if for_oniguruma => {
                return self.assertion(&boundary(c, word));
            }
            (Ok('w'), true) if for_oniguruma => _ = write!(self.out, "[{word}]"),
            (Ok('W'), true) if for_oniguruma => _ = write!(self.out, "[^{word}]"),
            (Ok(c @ ('<' | '>' | 'b' | 'B')), true) => {
                return self.assertion(&format!(r"(?:\{c})"));
            }
            (Ok(c @ ('w' | 'W' | 's' | 'S')), true) => self.out.extend(['\\', c]),
            (Ok('1'..='9'), true) if !for_oniguruma => return Err(NO_BACK_REFERENCES),
            (Ok(digit @ '1'..='9'), true) if self.closed >> (digit as u8 - b'0') & 1 != 0 => {
                _ = write!(self.out, r"\k<{digit}>")
            }
            (Ok('1'..='9'), true) => return Err("Invalid back reference"),
            (Ok('.'), false) => self.out.push_str(dot),
            (Ok('['), false) => {
                self.out.push_str(&bracket(&mut self.rest, false, self.flavor.symbols)?)
            }
            _ => push_literal(unit, &mut self.out),
        }
        (self.atom, self.repeated) = (Some(start), false);
        Ok(())
    }

    fn open_group(&mut self, start: usize) {
        self.groups += 1;
        self.open.push(Open {
            start,
            number: self.groups,
            closed_before: self.closed,
            closed_inside: 0,
        });
    }

    /// A branch cannot refer to the groups of the branches before it.
    fn begin_branch(&mut self) {
        self.closed = self.open.last_mut().map_or(0, |open| {
            open.closed_inside |= self.closed;
            open.closed_before
        });
    }

    /// Gives where the group starts.
    fn close_group(&mut self) -> Option<usize> {
        let open = self.open.pop()?;
        self.closed |= open.closed_inside | 1u16.checked_shl(open.number).unwrap_or(0);
        Some(open.start)
    }

    /// In basic syntax, a `*` after an assertion is a star.
    fn assertion(&mut self, spelled: &str) -> Result<()> {
        (self.atom, self.repeated) = (self.flavor.extended.then_some(self.out.len()), false);
        self.out.push_str(spelled);
        Ok(())
    }

    /// With nothing before it, a repeat is of the empty pattern.
    fn repeat(&mut self, spelled: &str) -> Result<()> {
        if let Some(atom) = self.atom {
            if std::mem::replace(&mut self.repeated, true) {
                self.wraps.push(atom);
                self.out.push(')');
            }
            self.out.push_str(spelled);
        }
        Ok(())
    }

    /// Reads what follows a `{`. In extended syntax, anything but digits and commas makes it a
    /// brace.
    fn interval(&mut self) -> Result<Option<String>> {
        let inside: String = self
            .rest
            .iter()
            .map_while(|unit| unit.ok().filter(|c| matches!(c, '0'..='9' | ',')))
            .collect();
        let closer: &[Unit] = if self.flavor.extended { &[Ok('}')] } else { &[Ok('\\'), Ok('}')] };
        let Some(rest) = self.rest[inside.len()..].strip_prefix(closer) else {
            return if self.flavor.extended { Ok(None) } else { Err(r"Unmatched \{") };
        };
        let count = |digits: &str| (!digits.is_empty()).then(|| digits.parse().unwrap_or(u32::MAX));
        let (min, max) = match inside.split(',').map(count).collect::<Vec<_>>()[..] {
            [Some(exactly)] => (exactly, Some(exactly)),
            [min, max] if max.is_none() || min <= max => (min.unwrap_or(0), max),
            _ => return Err(r"Invalid content of \{\}"),
        };
        if max.unwrap_or(min) > MOST_REPEATS {
            return Err("Regular expression too big");
        }
        self.rest = rest;
        Ok(Some(format!("{{{min},{}}}", max.map_or(String::new(), |max| max.to_string()))))
    }
}

/// `\<`, `\>`, `\b` or `\B` as look-around, for a class with the members `word`.
fn boundary(letter: char, word: &str) -> String {
    let sides = |before: char, after: char| format!("(?<{before}[{word}])(?{after}[{word}])");
    match letter {
        '<' => format!("(?:{})", sides('!', '=')),
        '>' => format!("(?:{})", sides('=', '!')),
        'b' => format!("(?:{}|{})", sides('!', '='), sides('=', '!')),
        _ => format!("(?:{}|{})", sides('=', '='), sides('!', '!')),
    }
}

/// Reads a bracket expression after its `[`, where a backslash and a first `]` are literal.
fn bracket(rest: &mut &[Unit], glob: bool, symbols: Symbols) -> Result<String> {
    let negated = matches!(rest.first(), Some(Ok(c)) if *c == '^' || glob && *c == '!');
    *rest = &rest[usize::from(negated)..];
    let (whole, mut class, mut bytes) = (*rest, String::new(), String::new());
    while rest.len() == whole.len() || rest.first() != Some(&Ok(']')) {
        let is_first = rest.len() == whole.len();
        let first = member(rest)?;
        let is_range = matches!(rest, [Ok('-'), next, ..] if *next != Ok(']'));
        let last = is_range.then(|| {
            *rest = &rest[1..];
            member(rest)
        });
        match (first, last.transpose()?) {
            (Member::Class { name, .. }, None) if symbols == Symbols::Bytes => {
                _ = write!(class, "[:{name}:]")
            }
            (Member::Class { in_unicode, .. }, None) => class.push_str(in_unicode),
            (Member::One(Ok('-')), None) if !is_first && !matches!(rest, [] | [Ok(']'), ..]) => {
                return Err("Invalid range end");
            }
            (Member::One(Ok(c)), None) => push_literal(Ok(c), &mut class),
            (Member::One(Err(byte)), None) => _ = write!(bytes, r"\x{byte:02X}"),
            (Member::One(Ok(first)), Some(Member::One(Ok(last)))) if first <= last => {
                push_literal(Ok(first), &mut class);
                class.push('-');
                push_literal(Ok(last), &mut class);
            }
            (Member::One(Err(first)), Some(Member::One(Err(last)))) if first <= last => {
                _ = write!(bytes, r"\x{first:02X}-\x{last:02X}")
            }
            _ => return Err("Invalid range end"),
        }
    }
    if let [Ok(':'), inner @ .., Ok(':')] = &whole[..whole.len() - rest.len()]
        && !glob
        && inner.iter().any(|unit| *unit != Ok(':'))
        && !inner.iter().any(|unit| matches!(unit, Ok('-' | '[')))
    {
        return Err("character class syntax is [[:space:]], not [:space:]");
    }
    *rest = &rest[1..];
    Ok(match (negated, class.is_empty(), bytes.is_empty()) {
        (true, true, _) => ".".to_string(),
        (true, false, _) => format!("[^{class}]"),
        (false, true, _) => format!("(?-u:[{bytes}])"),
        (false, false, true) => format!("[{class}]"),
        (false, false, false) => format!("(?:[{class}]|(?-u:[{bytes}]))"),
    })
}

enum Member {
    One(Unit),
    Class { name: String, in_unicode: &'static str },
}

fn member(rest: &mut &[Unit]) -> Result<Member> {
    const UNMATCHED: &str = "Unmatched [, [^, [:, [., or [=";
    let [Ok('['), Ok(mark @ (':' | '.' | '=')), after @ ..] = *rest else {
        return rest.split_off_first().map(|&unit| Member::One(unit)).ok_or(UNMATCHED);
    };
    let len = after.windows(2).position(|pair| pair == [Ok(*mark), Ok(']')]).ok_or(UNMATCHED)?;
    *rest = &after[len + 2..];
    let name: String = match (mark, &after[..len]) {
        (':', name) => name.iter().map(|unit| unit.unwrap_or('?')).collect(),
        (_, &[only]) => return Ok(Member::One(only)),
        _ => return Err("Invalid collation character"),
    };
    let in_unicode = match &name[..] {
        // In the C library, the digits of other scripts are letters.
        "alpha" => r"\p{Alphabetic}[\p{Nd}&&[^0-9]]",
        "upper" => r"\p{Uppercase}",
        "lower" => r"\p{Lowercase}",
        "digit" => "0-9",
        "xdigit" => "0-9A-Fa-f",
        "alnum" => r"\p{Alphabetic}\p{Nd}",
        "space" => r"\s",
        "blank" => r"\t\p{Zs}",
        "punct" => r"\p{P}\p{S}",
        "cntrl" => r"\p{Cc}",
        "graph" => r"[^\s\p{Cc}\p{Cn}]",
        "print" => r"[^\p{Cc}\p{Cn}\p{Zl}\p{Zp}]",
        _ => return Err("Invalid character class name"),
    };
    Ok(Member::Class { name, in_unicode })
}

/// A pattern for the names that `glob` matches, as `fnmatch` has it: `*` also matches `/`.
pub fn translate_glob(glob: &[u8]) -> String {
    let (units, mut out) = (units(glob), String::new());
    let mut rest = &units[..];
    while let Some(&unit) = rest.split_off_first() {
        match unit {
            Ok('*') => out.push_str("(?s-u:.*)"),
            Ok('?') => out.push_str(r"(?:(?s:.)|(?-u:[\x80-\xFF]))"),
            Ok('\\') => push_literal(rest.split_off_first().copied().unwrap_or(unit), &mut out),
            Ok('[') => {
                let mut after = rest;
                match bracket(&mut after, true, Symbols::Chars) {
                    Ok(class) => (out, rest) = (out + &class, after),
                    Err(_) => push_literal(unit, &mut out),
                }
            }
            _ => push_literal(unit, &mut out),
        }
    }
    out
}
