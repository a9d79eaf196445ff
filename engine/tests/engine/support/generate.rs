//! Patterns and texts, made from a stream of choices so that a seed or a fuzzer can drive them.

use regex_syntax::hir::{Class, Hir, HirKind};

/// Takes its choices from `script`, and when that runs out from a seeded generator.
pub struct Dice<'a> {
    script: std::slice::Iter<'a, u8>,
    /// The generator's state. Without one, every roll after the script is 0.
    state: Option<u64>,
    rolls: Vec<u8>,
}

impl<'a> Dice<'a> {
    pub fn new(script: &'a [u8], seed: u64) -> Dice<'a> {
        Dice { script: script.iter(), state: Some(seed), rolls: Vec::new() }
    }

    /// After `script`, these dice always take the first choice. Generators put their simplest first.
    pub fn replaying(script: &'a [u8]) -> Dice<'a> {
        Dice { script: script.iter(), state: None, rolls: Vec::new() }
    }

    /// A script that repeats the choices so far, if no roll had over 256 sides.
    pub fn rolls(&self) -> &[u8] {
        &self.rolls
    }

    /// A number below `sides`.
    pub fn roll(&mut self, sides: usize) -> usize {
        let advance =
            |state: u64| state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        self.state = self.state.map(advance);
        let number = match self.script.next() {
            Some(&byte) if sides <= 256 => usize::from(byte) % sides,
            _ => self.state.map_or(0, |state| (state >> 33) as usize % sides),
        };
        self.rolls.push(number as u8);
        number
    }

    pub fn one_in(&mut self, chances: usize) -> bool {
        self.roll(chances) == chances - 1
    }

    pub fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.roll(options.len())]
    }
}

const LETTERS: &[&str] =
    &["a", "b", "c", "a", "b", "k", "s", "x", "Z", "1", " ", "-", "é", "ж", "о", "€", "𝄞"];

#[rustfmt::skip]
const CLASSES: &[&str] = &[
    ".", "[ab]", "[^a]", "[a-z]", r"\w", r"\W", r"\d", r"\s", r"\S", r"\n", r"\r", "(?s:.)", r"\pL", "[aé€]", "[а-я]",
    r"[^\n]", r"(?-u:\w)", r"[\w-]", "[0-9]", "[a&&b]", r"\p{Lu}", r"[^\s\d]",
];

const BYTE_CLASSES: &[&str] =
    &[r"(?-u:\xFF)", "(?-u:.)", r"(?-u:[\x80-\xBF])", "(?-u:[^a])", r"(?-u:\xC3)"];

#[rustfmt::skip]
const ASSERTIONS: &[&str] = &[
    "^", "$", r"\b", r"\b", r"\B", "(?m:^)", "(?m:$)", "(?mR:^)", "(?mR:$)", r"\A", r"\z", r"\<", r"\>", r"\b{start-half}",
    r"\b{end-half}", r"(?-u:\b)", r"(?-u:\B)", r"(?-u:\<)", r"(?-u:\>)", r"(?-u:\b{start-half})", r"(?-u:\b{end-half})",
];

const REPEATS: &[&str] = &[
    "*", "+", "?", "*?", "+?", "??", "{2}", "{0,2}", "{1,3}", "{2,}", "{1,2}?", "{0}", "{5}",
    "{3,9}",
];

#[rustfmt::skip]
const FILLERS: &[&[u8]] = &[
    b"a", b"b", b"c", b"a", b"b", b" ", b" ", b"\n", b"x", b"k", b"S", b"Z", b"1", b"-", b"_", b"\r", b"\r\n", "é".as_bytes(),
    "ж".as_bytes(), "Ж".as_bytes(), "о".as_bytes(), "€".as_bytes(), "𝄞".as_bytes(), "ſ".as_bytes(), "\u{212A}".as_bytes(),
    "٣".as_bytes(), "\u{1C82}".as_bytes(),
];

const BROKEN: &[&[u8]] =
    &[b"\xFF", b"\x80", b"\xC3", b"\xE2\x82", b"\xED\xA0\x80", b"\xC0\xAF", b"\xF0\x9D\x84"];

/// What kind of text the patterns are for.
#[derive(Clone, Copy, PartialEq)]
pub enum Encoding {
    Utf8,
    Any,
}

pub fn pattern(dice: &mut Dice<'_>, encoding: Encoding) -> String {
    let flags = dice.pick(&["", "", "", "", "(?i)", "(?m)", "(?s)", "(?U)", "(?iR)"]);
    let body = match dice.roll(9) {
        // A lexer.
        8 => (0..2 + dice.roll(3))
            .map(|_| format!("({}{})", dice.pick(&["", "", "?:"]), node(dice, encoding, 2)))
            .collect::<Vec<_>>()
            .join("|"),
        0 => word_list(dice),
        // A literal with something on either side is what filters are made of.
        1 | 2 => [node(dice, encoding, 2), word(dice, 1), node(dice, encoding, 2)].concat(),
        _ => node(dice, encoding, 4),
    };
    format!("{flags}{body}")
}

fn word(dice: &mut Dice<'_>, least: usize) -> String {
    let letters = if dice.one_in(4) { LETTERS } else { &LETTERS[..10] };
    (0..least + dice.roll(5)).map(|_| dice.pick(letters)).collect()
}

fn word_list(dice: &mut Dice<'_>) -> String {
    let (count, least) = (dice.pick(&[1, 2, 3, 7, 12, 40, 90]), dice.pick(&[1, 2, 3, 5, 9, 14]));
    let shared = dice.pick(&["", "", "", "abcabcabcabc"]);
    let words: Vec<String> = (0..count).map(|_| shared.to_string() + &word(dice, least)).collect();
    let edge = dice.pick(&["", "", r"\b", "(?m:$)", "[ab]"]);
    format!("{}(?:{}){edge}", dice.pick(&["", "", r"\b", "(?m:^)", r"\w+"]), words.join("|"))
}

fn node(dice: &mut Dice<'_>, encoding: Encoding, depth: u32) -> String {
    let children = |dice: &mut Dice<'_>| -> Vec<String> {
        (0..2 + dice.roll(2)).map(|_| node(dice, encoding, depth - 1)).collect()
    };
    match dice.roll(if depth == 0 { 7 } else { 20 }) {
        0..=2 => dice.pick(LETTERS).to_string(),
        3 if encoding == Encoding::Any && dice.one_in(3) => dice.pick(BYTE_CLASSES).to_string(),
        3 | 4 => dice.pick(CLASSES).to_string(),
        5 => dice.pick(ASSERTIONS).to_string(),
        6 if dice.one_in(2) => String::new(),
        6 => word(dice, 1),
        7..=10 => children(dice).concat(),
        11..=13 => format!("(?:{})", children(dice).join("|")),
        14..=15 => format!("({})", node(dice, encoding, depth - 1)),
        16 => format!("{}{}", dice.pick(CLASSES), dice.pick(REPEATS)),
        _ => format!("(?:{}){}", node(dice, encoding, depth - 1), dice.pick(REPEATS)),
    }
}

/// Filler of about `len` bytes, with matches and near matches of `patterns` planted in it.
pub fn text(dice: &mut Dice<'_>, patterns: &[String], encoding: Encoding, len: usize) -> Vec<u8> {
    let parse = |pattern: &String| {
        regex_syntax::ParserBuilder::new().utf8(false).build().parse(pattern).ok()
    };
    let trees: Vec<Hir> = patterns.iter().filter_map(parse).collect();
    let fillers = &FILLERS[..dice.pick(&[2, 8, 15, 17, FILLERS.len(), FILLERS.len()])];
    let (sparseness, mut text) = (dice.pick(&[2, 5, 40]), Vec::new());
    while text.len() < len {
        if !trees.is_empty() && (dice.one_in(sparseness) || text.is_empty() && dice.one_in(3)) {
            let start = text.len();
            sample(&trees[dice.roll(trees.len())], dice, &mut text);
            if dice.one_in(4) {
                text.truncate(start + dice.roll(text.len() - start + 1));
            }
        }
        if text.len() < len {
            let filler = if encoding == Encoding::Any && dice.one_in(24) {
                dice.pick(BROKEN)
            } else {
                dice.pick(fillers)
            };
            text.extend(filler.repeat(if dice.one_in(30) { dice.roll(80) } else { 1 }));
        }
    }
    if !trees.is_empty() && len > 0 && dice.one_in(4) {
        sample(&trees[0], dice, &mut text);
    }
    match encoding {
        Encoding::Utf8 => String::from_utf8_lossy(&text).into_owned().into_bytes(),
        Encoding::Any => text,
    }
}

/// Appends something that `hir` would match if its assertions held.
fn sample(hir: &Hir, dice: &mut Dice<'_>, text: &mut Vec<u8>) {
    match hir.kind() {
        HirKind::Empty | HirKind::Look(_) => {}
        HirKind::Literal(literal) => text.extend(&*literal.0),
        HirKind::Class(Class::Unicode(class)) if !class.ranges().is_empty() => {
            let ranges = if dice.one_in(4) {
                class.ranges()
            } else {
                &class.ranges()[..class.ranges().len().min(4)]
            };
            let range = dice.pick(ranges);
            let c = (range.start()..=range.end())
                .nth(dice.roll(range.len().min(128)))
                .unwrap_or(range.end());
            text.extend(c.encode_utf8(&mut [0; 4]).bytes());
        }
        HirKind::Class(Class::Bytes(class)) if !class.ranges().is_empty() => {
            let range = dice.pick(class.ranges());
            text.push(range.start() + dice.roll(range.len()) as u8);
        }
        HirKind::Class(_) => {}
        HirKind::Repetition(repeat) => {
            let extra = if text.len() > 1 << 14 { 0 } else { dice.roll(4) as u32 };
            (0..(repeat.min + extra).min(repeat.max.unwrap_or(u32::MAX)))
                .for_each(|_| sample(&repeat.sub, dice, text));
        }
        HirKind::Capture(group) => sample(&group.sub, dice, text),
        HirKind::Concat(parts) => parts.iter().for_each(|part| sample(part, dice, text)),
        HirKind::Alternation(branches) => sample(&branches[dice.roll(branches.len())], dice, text),
    }
}

/// Some patterns, and texts to search with them.
#[derive(Clone)]
pub struct Case {
    pub patterns: Vec<String>,
    pub texts: Vec<Vec<u8>>,
    /// Picks one setting of the engine to try instead of all, so that a fuzzer gets through more cases.
    pub setting: Option<usize>,
}

pub fn patterns(dice: &mut Dice<'_>, encoding: Encoding, most: usize) -> Vec<String> {
    (0..=dice.roll(most)).map(|_| pattern(dice, encoding)).collect()
}

/// Five texts for `patterns`, from a few bytes to some thousands.
pub fn texts(dice: &mut Dice<'_>, patterns: &[String], encoding: Encoding) -> Vec<Vec<u8>> {
    let lens = [
        dice.roll(4),
        dice.roll(12),
        dice.roll(40),
        dice.roll(200),
        dice.pick(&[90, 150, 700, 5000]),
    ];
    lens.map(|len| text(dice, patterns, encoding, len)).into()
}

impl std::fmt::Debug for Case {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{:?} on", self.patterns)?;
        self.texts.iter().try_for_each(|text| write!(f, " b\"{}\"", text.escape_ascii()))
    }
}
