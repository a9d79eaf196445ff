//! The kinds of workload on which engines fall off their fast path, each at two sizes.

use fastrand::Rng;

use crate::generated::{LATIN, log, noise, prose, words};
use crate::{Model, Workload};

const TEXT_BYTES: usize = 100_000;
const SAMPLE: &str = "write to help@example.org";

/// A case whose name and patterns are known, and which is made only when it is wanted.
pub type Recipe = (String, Box<dyn Fn() -> Workload>);

pub fn recipes() -> Vec<Recipe> {
    let mut all: Vec<Recipe> = Vec::new();
    let mut add = |name: &str, make: &'static dyn Fn(usize) -> (Model, String, String)| {
        for scale in [1, 10] {
            let name = format!("cliffs/{name}/{scale}x");
            all.push((
                name.clone(),
                Box::new(move || {
                    let (model, pattern, text) = make(scale);
                    Workload {
                        suits_hyperscan: false,
                        ..Workload::new(&name, model, &pattern, text.as_bytes())
                    }
                }),
            ));
        }
    };
    add("word-boundary/ascii", &|scale| count(r"\b\w{9,}\b", english(scale)));
    add("word-boundary/accented", &|scale| {
        let text = english(scale);
        let parts: Vec<_> = text.as_bytes().chunks(4096).map(String::from_utf8_lossy).collect();
        count(r"\b\w{9,}\b", parts.join("é"))
    });
    add("explosion/8", &|scale| count("[aeiou][a-z ]{8}[qz]", letters(scale)));
    add("explosion/14", &|scale| count("[aeiou][a-z ]{14}[qz]", letters(scale)));
    add("explosion/20", &|scale| count("[aeiou][a-z ]{20}[qz]", letters(scale)));
    add("explosion/30", &|scale| count("[aeiou][a-z ]{30}[qz]", letters(scale)));
    add("explosion/mirror-8", &|scale| count("[qz][a-z ]{8}[aeiou]", letters(scale)));
    add("explosion/mirror-30", &|scale| count("[qz][a-z ]{30}[aeiou]", letters(scale)));
    add("counted/name-ascii", &|scale| compile(format!(r"^[A-Za-z0-9_.-]{{3,{}}}$", 180 * scale)));
    add("counted/name-unicode", &|scale| compile(format!(r"^[\pL\pN_.-]{{3,{}}}$", 180 * scale)));
    add("counted/word-ascii", &|scale| compile(format!(r"(?-u:\w){{{}}}", 1000 * scale)));
    add("counted/word-unicode", &|scale| compile(format!(r"\w{{{}}}", 1000 * scale)));
    add("folding", &|scale| compile(r"(?i)begin[\d\D]*?mid[\w\W]*?end".repeat(scale)));
    add("word-list/plain", &|scale| count(&list(scale), english(1)));
    add("word-list/any-case", &|scale| count(&format!("(?i){}", list(scale)), english(1)));
    add("word-list/bounded", &|scale| count(&format!(r"\b(?:{})\b", list(scale)), english(1)));
    add("cold-chinese", &|scale| {
        let characters: String = ('\u{4E00}'..'\u{5A00}').collect();
        let words = words(11, &characters, 30_000 * scale, 2..=4);
        (Model::Compile, words.join("|"), noise(&characters, 18) + &words[77])
    });
    add("filter-always-fires", &|scale| {
        count("(?:ACAC|CACA)[AC]{20}G", "AC".repeat(scale * TEXT_BYTES / 2))
    });
    add("backward-scans", &|scale| count(r"\p{Lu}\w*ed", "ed".repeat(scale * TEXT_BYTES / 2)));
    add("iteration", &|scale| count("[a-z]+!|[a-z]", "m".repeat(scale * 2000)));
    add("look-past/letters", &|scale| count("a.{0,1000}b|a", "a".repeat(scale * 4000)));
    add("look-past/numbers", &|scale| {
        let numbers = (0..scale * 13_000).map(|number| format!("{} ", 10_000 + number * 7 % 9973));
        count(r"\d+(?:.{0,150}%)?", numbers.collect())
    });
    add("word-list/shared-prefix", &|scale| {
        let paths = words(14, LATIN, 40_000 * scale, 8..=20);
        let url = |path: &String| format!("https://downloads/example/releases/{path}");
        let listed: Vec<String> = paths.iter().step_by(2).map(url).collect();
        count(
            &listed.join("|"),
            paths.iter().take(2000).map(|path| format!("GET {} 200\n", url(path))).collect(),
        )
    });
    add("word-list/dna", &|scale| {
        count(&words(15, "ACGT", 20_000, 8..=8).join("|"), noise("ACGT", scale * TEXT_BYTES))
    });
    add("access-log", &|scale| {
        let fields = r#"^(\S+) \S+ (\S+) \[([^\]]+)\] "(\w+) (\S+) ([^"]*)" (\d+) (\d+)$"#;
        (Model::GrepCaptures, fields.to_string(), log(scale * TEXT_BYTES))
    });
    add("no-literal", &|scale| count(r"\w{5}\s+\w{5}\s+\w{5}\s+\w{5}", english(scale)));
    add("compile-address", &|scale| compile(r"(?i)\b\w+@\w+\.\w{2,6}\b".repeat(scale)));
    all
}

fn count(pattern: &str, text: String) -> (Model, String, String) {
    (Model::Count, pattern.to_string(), text)
}

fn compile(pattern: String) -> (Model, String, String) {
    (Model::Compile, pattern, SAMPLE.to_string())
}

fn english(scale: usize) -> String {
    prose(LATIN, scale * TEXT_BYTES)
}

fn letters(scale: usize) -> String {
    noise("abcdefghijklmnopqrstuvwxyz ", scale * 10 * TEXT_BYTES)
}

fn list(scale: usize) -> String {
    words(10, "abcdefghijklmnopqrstuvwxyz", 80_000 * scale, 5..=12).join("|")
}

/// Paths of 120 bytes. About one in four ends in `tail` with a number below `most`.
pub fn paths(tail: impl Fn(usize) -> String, most: usize) -> Vec<String> {
    let (mut rng, folders) = (Rng::with_seed(12), words(13, LATIN, 200, 3..=10));
    let mut path = || {
        let tail = tail(rng.usize(..4 * most));
        let head: String =
            (0..40).map(|_| format!("/{}", folders[rng.usize(..folders.len())])).collect();
        format!("{}{tail}", &head[..120 - tail.len()])
    };
    (0..20).map(|_| path()).collect()
}
