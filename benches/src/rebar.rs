//! Reads benchmark definitions in the format of [rebar](https://github.com/BurntSushi/rebar).

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use serde::Deserialize;
use walkdir::WalkDir;

use crate::{Model, Workload};

#[derive(Deserialize)]
struct File {
    #[serde(default)]
    bench: Vec<Definition>,
}

#[derive(Deserialize)]
#[serde(rename_all = "kebab-case")]
struct Definition {
    name: String,
    model: Model,
    regex: Either<Strings, Regexes>,
    haystack: Either<String, Haystack>,
    count: Option<Either<u64, Vec<EngineCount>>>,
    #[serde(default)]
    engines: Vec<String>,
    #[serde(default)]
    unicode: bool,
    #[serde(default)]
    case_insensitive: bool,
}

#[derive(Deserialize)]
#[serde(untagged)]
enum Either<A, B> {
    Short(A),
    Full(B),
}

type Strings = Either<String, Vec<String>>;

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "kebab-case")]
struct Regexes {
    path: Option<String>,
    patterns: Option<Strings>,
    literal: bool,
    prepend: String,
    append: String,
    per_line: Option<String>,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "kebab-case")]
struct Haystack {
    path: Option<String>,
    contents: String,
    utf8_lossy: bool,
    trim: bool,
    line_start: Option<usize>,
    line_end: Option<usize>,
    repeat: Option<usize>,
    prepend: String,
    append: String,
}

#[derive(Deserialize)]
struct EngineCount {
    engine: String,
    count: u64,
}

/// Calls `visit` on each case whose name is `wanted`, or on why it cannot run. The cases are those in
/// `folder`, and this crate's own, which use the texts there.
pub fn each_case(
    folder: &Path,
    wanted: impl Fn(&str) -> bool,
    mut visit: impl FnMut(&str, Result<Workload>),
) -> Result<()> {
    let stand_ins = fs::read_to_string(folder.join("stand-ins.txt")).unwrap_or_default();
    let mut paths = Vec::new();
    for root in [folder, Path::new(env!("CARGO_MANIFEST_DIR"))].map(|at| at.join("definitions")) {
        paths.extend(files(&root)?.into_iter().map(|path| (root.clone(), path)));
    }
    for (root, path) in paths {
        let file: File = toml::from_str(&fs::read_to_string(&path)?)
            .with_context(|| path.display().to_string())?;
        for definition in file.bench {
            let name = format!(
                "{}/{}",
                path.strip_prefix(&root)?.with_extension("").display(),
                definition.name
            );
            if wanted(&name) {
                visit(&name, definition.load(name.clone(), folder, &stand_ins));
            }
        }
    }
    Ok(())
}

fn files(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut found = Vec::new();
    for entry in WalkDir::new(folder).follow_links(true).sort_by_file_name() {
        let path = entry?.into_path();
        if path.is_file() && path.extension().is_some_and(|ending| ending == "toml") {
            found.push(path);
        }
    }
    Ok(found)
}

impl Definition {
    fn load(self, name: String, folder: &Path, stand_ins: &str) -> Result<Workload> {
        anyhow::ensure!(self.model != Model::Other, "its model is not one that the scoreboard has");
        let regexes = match self.regex {
            Either::Short(patterns) => Regexes { patterns: Some(patterns), ..Regexes::default() },
            Either::Full(regexes) => regexes,
        };
        let haystack = match self.haystack {
            Either::Short(contents) => Haystack { contents, ..Haystack::default() },
            Either::Full(haystack) => haystack,
        };
        let is_for_regex = |entry: &&EngineCount| {
            regex::Regex::new(&format!("^(?:{})$", entry.engine))
                .is_ok_and(|engine| engine.is_match("rust/regex"))
        };
        let count = match &self.count {
            _ if stand_ins.lines().any(|line| haystack.path.as_deref() == Some(line)) => None,
            None => None,
            Some(Either::Short(count)) => Some(*count),
            Some(Either::Full(counts)) => counts.iter().find(is_for_regex).map(|entry| entry.count),
        };
        Ok(Workload {
            name,
            model: self.model,
            patterns: regexes.load(folder)?,
            unicode: self.unicode,
            case_insensitive: self.case_insensitive,
            text: haystack.load(folder)?,
            count,
            suits_hyperscan: self.engines.iter().any(|engine| engine == "hyperscan"),
        })
    }
}

impl Regexes {
    fn load(self, folder: &Path) -> Result<Vec<String>> {
        let patterns = match (self.patterns, &self.path) {
            (Some(Either::Short(pattern)), _) => vec![pattern],
            (Some(Either::Full(patterns)), _) => patterns,
            (None, path) => {
                let path = path.as_ref().context("it has no pattern")?;
                let text = fs::read_to_string(folder.join("regexes").join(path))
                    .with_context(|| format!("no {path}"))?;
                match self.per_line {
                    Some(_) => text.lines().map(String::from).collect(),
                    None => vec![text.trim().to_string()],
                }
            }
        };
        let dress = |pattern: String| {
            format!(
                "{}{}{}",
                self.prepend,
                if self.literal { regex::escape(&pattern) } else { pattern },
                self.append
            )
        };
        let patterns: Vec<String> = patterns.into_iter().map(dress).collect();
        Ok(match self.per_line.as_deref() {
            Some("alternate") => {
                vec![Workload { patterns, ..Workload::new("", Model::Count, "", b"") }.joined()]
            }
            _ => patterns,
        })
    }
}

impl Haystack {
    fn load(self, folder: &Path) -> Result<Vec<u8>> {
        let mut text = match &self.path {
            Some(path) => fs::read(folder.join("haystacks").join(path))
                .with_context(|| format!("no {path}"))?,
            None => self.contents.into_bytes(),
        };
        if self.utf8_lossy {
            text = String::from_utf8_lossy(&text).into_owned().into_bytes();
        }
        let text = if self.trim { text.trim_ascii() } else { &text };
        let lines =
            text.split_inclusive(|&byte| byte == b'\n').take(self.line_end.unwrap_or(usize::MAX));
        let text = lines.skip(self.line_start.unwrap_or(0)).collect::<Vec<_>>().concat();
        Ok([
            self.prepend.as_bytes(),
            &text.repeat(self.repeat.unwrap_or(1)),
            self.append.as_bytes(),
        ]
        .concat())
    }
}
