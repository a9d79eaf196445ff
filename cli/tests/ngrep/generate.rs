//! Texts and patterns at random, and the comparison of a peer's output and status with ours at any
//! block size and on any number of threads. `NREGEX_SEED` and `NREGEX_CASES` pick other and longer runs.

use std::ffi::OsStr;
use std::process::Command;

use fastrand::Rng;

use crate::{Outcome, finish};

const WORDS: &[&str] = &[
    "a", "b", "ab", "abc", "ab-cd", "Ab", "é", "É", "x_1", "12", " ", " ", "-", ".", "*", "a+",
    "(b)", "{", "]", "\\", "^", "$", "\t",
];

#[rustfmt::skip]
const ATOMS: &[&str] = &[
    "a", "b", "c", "ab", "A", "é", " ", "-", "1", ".", "[ab]", "[^a]", "[]a]", r"[\b]", "[a-c-]", "[[:alpha:]]", "[[:digit:][:space:]]",
    "[^[:alnum:]]", r"\w", r"\W", r"\s", r"\.", r"\*", r"\\", r"\]", r"\$",
];

pub fn pick<T: Copy>(rng: &mut Rng, options: &[T]) -> T {
    options[rng.usize(..options.len())]
}

/// Standard input is named once at most, since what a second search finds depends on read sizes.
pub fn operands(rng: &mut Rng, choices: &[&'static str]) -> Vec<&'static str> {
    let mut operands: Vec<&str> = (0..rng.usize(..4)).map(|_| pick(rng, choices)).collect();
    let mut has_stdin = false;
    operands.retain(|&operand| operand != "-" || !std::mem::replace(&mut has_stdin, true));
    operands
}

pub fn text(rng: &mut Rng, most_lines: usize) -> String {
    let line = |rng: &mut Rng| (0..rng.usize(..6)).map(|_| pick(rng, WORDS)).collect::<String>();
    let lines: Vec<String> = (0..rng.usize(..=most_lines)).map(|_| line(rng)).collect();
    lines.join("\n") + pick(rng, &["\n", "\n", ""])
}

/// A text with CRs, marks, NULs and bytes that are not UTF-8.
pub fn odd_text(rng: &mut Rng, most_lines: usize) -> Vec<u8> {
    const MARKS: [&[u8]; 5] = [b"", b"", b"\xEF\xBB\xBF", b"\xFF\xFE", b"\xFE\xFF"];
    let others: &[&[u8]] = &[b"\r", b"\r", b"\xFF", b"\xC3", "²".as_bytes(), "٣".as_bytes(), b"\0"];
    let others = &others[..rng.usize(2..=others.len())];
    let mut bytes = pick(rng, &MARKS).to_vec();
    for c in text(rng, most_lines).chars() {
        if rng.usize(..if c == '\n' { 3 } else { 12 }) == 0 {
            bytes.extend(pick(rng, others));
        }
        bytes.extend(c.encode_utf8(&mut [0; 4]).bytes());
    }
    bytes
}

/// With `solid`, a regular expression cannot match the empty text.
pub fn pattern(rng: &mut Rng, syntax: &str, solid: bool, depth: u32) -> String {
    if syntax == "-F" {
        return (0..pick(rng, &[0, 1, 1, 1, 1, 1, 2, 2])).map(|_| pick(rng, WORDS)).collect();
    }
    let operator = |spelled: &str| -> String {
        let escapes = |c: char| syntax == "-G" && "(){}|+?".contains(c);
        spelled.chars().flat_map(|c| escapes(c).then_some('\\').into_iter().chain([c])).collect()
    };
    let piece = |rng: &mut Rng, required: bool| {
        let atom = match rng.usize(..10) {
            0 if depth > 0 => {
                [operator("("), pattern(rng, syntax, solid, depth - 1), operator(")")].concat()
            }
            1 if syntax == "-G" => pick(rng, &["+", "(", "{", "|", "?", "a^", "$a"]).to_string(),
            _ => pick(rng, ATOMS).to_string(),
        };
        let repeats = ["", "", "", "", "", "+", "{2}", "{1,2}", "*", "?", "{,1}", "+?"];
        atom + &operator(pick(rng, &repeats[..if required { 8 } else { 12 }]))
    };
    let branch = |rng: &mut Rng| {
        // GNU grep's two matchers disagree with each other on assertions in repeated groups.
        let ends = |rng: &mut Rng, options: &[&'static str]| {
            if depth == 2 && rng.usize(..5) == 0 { pick(rng, options) } else { "" }
        };
        let (start, end) =
            (ends(rng, &["^", "^", r"\<", r"\b"]), ends(rng, &["$", "$", r"\>", r"\b"]));
        let pieces: String = (0..rng.usize(1..3)).map(|at| piece(rng, solid && at == 0)).collect();
        format!("{start}{pieces}{end}")
    };
    // The group comes first and is not repeated, since the C library misses matches of some other references.
    if depth == 2 && matches!(syntax, "-G" | "-E") && rng.usize(..6) == 0 {
        let group = [operator("("), pattern(rng, syntax, true, 0), operator(")")].concat();
        let between = if rng.bool() { pattern(rng, syntax, false, 0) } else { String::new() };
        let between = between.split(&operator("|")).next().unwrap_or_default();
        return format!(r"{group}{between}\1{}", pick(rng, &["", "", "$", r"\1", r"\>", "b"]));
    }
    (0..pick(rng, &[1, 1, 1, 2])).map(|_| branch(rng)).collect::<Vec<_>>().join(&operator("|"))
}

pub fn seed_and_cases(usual: u64) -> (u64, u64) {
    let setting = |name: &str| std::env::var(name).ok().map(|value| value.parse().unwrap());
    (setting("NREGEX_SEED").unwrap_or(1), setting("NREGEX_CASES").unwrap_or(usual))
}

pub struct Comparison {
    pub rng: Rng,
    pub cases: u64,
    differences: Vec<String>,
}

impl Comparison {
    pub fn new() -> Comparison {
        let (seed, cases) = seed_and_cases(1200);
        Comparison { rng: Rng::with_seed(seed), cases, differences: Vec::new() }
    }

    /// `steady` takes out of an output what may rightly differ.
    pub fn run(
        &mut self,
        mut theirs: Command,
        mut ours: Command,
        input: &[u8],
        steady: fn(String) -> String,
    ) {
        ours.env("NGREP_BLOCK_SIZE", pick(&mut self.rng, &["1", "7", "40", "256K"]));
        ours.arg(pick(&mut self.rng, &["-j1", "-j2", "-j5"]));
        let outcomes = [finish(&mut ours, input), finish(&mut theirs, input)];
        let bytes = |outcome: &Outcome| {
            steady(outcome.stdout.iter().map(|&byte| char::from(byte)).collect())
        };
        let texts = outcomes.each_ref().map(bytes);
        if texts[0] != texts[1] || outcomes[0].status != outcomes[1].status {
            let same = texts[0]
                .split('\n')
                .zip(texts[1].split('\n'))
                .take_while(|it| it.0 == it.1)
                .count();
            let [mine, peers] = [0, 1].map(|side| {
                let lines: Vec<&str> = texts[side].split('\n').skip(same).take(2).collect();
                format!("{} {lines:?} {:?}", outcomes[side].status, outcomes[side].stderr)
            });
            let (args, settings) = (ours.get_args().collect::<Vec<_>>(), ours.get_envs());
            let is_shown =
                |name: &OsStr| !["HOME", "USERPROFILE", "NGREP"].iter().any(|it| name == *it);
            let settings: Vec<_> =
                settings.filter(|it| is_shown(it.0)).filter_map(|it| it.1).collect();
            let input = input.escape_ascii();
            self.differences
                .push(format!("{args:?} {settings:?} on {input}\n  ours: {mine}\n  peer: {peers}"));
        }
    }

    pub fn conclude(self) {
        let shown = &self.differences[..self.differences.len().min(25)];
        assert!(shown.is_empty(), "{} differ:\n{}", self.differences.len(), shown.join("\n"));
    }
}
