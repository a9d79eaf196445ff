//! Reads the command line as `getopt_long` would: flags may follow operands and be abbreviated.

mod flags;
mod manual;
mod options;
mod saved_list;
mod value;

use std::ffi::{OsStr, OsString};
use std::io::{self, IsTerminal};
use std::path::Path;

use anyhow::{Context, Result, anyhow, bail, ensure};
use lexopt::{Arg, Parser};

use flags::{Action, Flag, SECTIONS};
pub use options::*;
pub use saved_list::as_saved_list;
use value::Value;

const HINT: &str =
    "Usage: ngrep [OPTION]... PATTERN [PATH]...\nTry 'ngrep --help' for more information.";

pub enum Command {
    Search(Box<Options>),
    Print(Vec<u8>),
}

enum Request {
    Help,
    Version,
    Types,
    Generate(String),
}

/// The options so far, and the flags whose effect depends on others.
#[derive(Default)]
struct Draft {
    options: Options,
    request: Option<Request>,
    /// The clause and the contents of each pattern file, which are read once `-U` is known.
    pattern_files: Vec<(usize, Vec<u8>)>,
    /// The first clause has its patterns, so the first operand is a file.
    has_patterns: bool,
    listed_paths: Option<Vec<OsString>>,
    syntaxes: Vec<Syntax>,
    count: bool,
    listing: Option<Mode>,
    quiet: bool,
    before: Option<u64>,
    after: Option<u64>,
    context: Option<u64>,
    separator: Option<Vec<u8>>,
    color: Option<bool>,
}

pub fn parse(args: impl Iterator<Item = OsString>) -> Result<Command> {
    let mut parser = Parser::from_iter(args);
    parser.set_short_equals(false);
    let mut draft = Draft { separator: Some(b"--".to_vec()), ..Draft::default() };
    draft.options.matching.clauses.push(Clause::default());
    let operands = draft.read(&mut parser).map_err(|error| anyhow!("{error:#}\n{HINT}"))?;
    if let Some(request) = &draft.request {
        return manual::answer(request).map(Command::Print);
    }
    let program = parser.bin_name().and_then(|name| Path::new(name).file_name());
    draft
        .finish(operands, program.unwrap_or_default())
        .map(|options| Command::Search(Box::new(options)))
}

fn all_flags() -> impl Iterator<Item = (&'static Flag, bool)> {
    SECTIONS.iter().flat_map(|section| section.flags.iter().map(|flag| (flag, section.gnu)))
}

/// Whether a long name fits, given whether GNU grep has it.
type Rule<'a> = &'a dyn Fn(&str, bool) -> bool;

fn long_flag(name: &str) -> Result<&'static Flag> {
    let named = |fits: Rule<'_>| -> Vec<&Flag> {
        let fitting = all_flags().filter(|(flag, gnu)| {
            flag.longs.iter().any(|long| !long.is_empty() && fits(long, *gnu))
        });
        fitting.map(|(flag, _)| flag).collect()
    };
    let rules: [Rule<'_>; 3] =
        [&|long, _| long == name, &|long, gnu| gnu && long.starts_with(name), &|long, _| {
            long.starts_with(name)
        }];
    match rules.into_iter().map(named).find(|flags| !flags.is_empty()).as_deref() {
        Some([only]) => Ok(only),
        Some(many) => {
            let names: Vec<String> =
                many.iter().map(|flag| format!("--{}", flag.longs[0])).collect();
            bail!("option '--{name}' is ambiguous; it could be {}", names.join(", "))
        }
        None => bail!("unrecognized option '--{name}'"),
    }
}

impl Draft {
    /// Applies the flags, and returns the operands.
    fn read(&mut self, parser: &mut Parser) -> Result<Vec<OsString>> {
        let (mut operands, mut digits) = (Vec::new(), None);
        loop {
            // The digits of `-NUM` must be next to each other in one argument.
            let so_far: Option<u64> = digits.take().filter(|_| parser.try_raw_args().is_none());
            let (flag, spelled) = match parser.next()? {
                None => return Ok(operands),
                Some(Arg::Value(operand)) => {
                    operands.push(operand);
                    continue;
                }
                Some(Arg::Short(digit @ '0'..='9')) => {
                    digits = Some(
                        so_far
                            .unwrap_or(0)
                            .saturating_mul(10)
                            .saturating_add(digit as u64 - '0' as u64),
                    );
                    self.context = digits;
                    continue;
                }
                Some(Arg::Short(short)) => {
                    let flag = all_flags().find(|flag| flag.0.shorts.contains(short));
                    (
                        flag.with_context(|| format!("invalid option -- '{short}'"))?.0,
                        format!("-{short}"),
                    )
                }
                Some(Arg::Long(long)) => {
                    long_flag(long).map(|flag| (flag, format!("--{}", flag.longs[0])))?
                }
            };
            match flag.action {
                Action::Switch(apply) => apply(self),
                Action::Set(name, apply) => {
                    let value = if name.starts_with('[') {
                        parser.optional_value().unwrap_or_default()
                    } else {
                        parser.value()?
                    };
                    apply(self, Value(value.as_encoded_bytes().to_vec()))
                        .with_context(|| format!("{spelled} {}", value.display()))?;
                }
                Action::Connect(negated) => self.connect(parser, negated, operands.is_empty())?,
            }
        }
    }

    fn connect(&mut self, parser: &mut Parser, negated: bool, before_operands: bool) -> Result<()> {
        let next = parser
            .try_raw_args()
            .and_then(|rest| rest.peek().map(|arg| arg.as_encoded_bytes().to_vec()))
            .unwrap_or_default();
        if next == b"--not" && !negated {
            return Ok(());
        }
        self.options.matching.clauses.push(Clause { negated, ..Clause::default() });
        if !["-e", "-f", "--regexp", "--file"].iter().any(|flag| next.starts_with(flag.as_bytes()))
        {
            self.add_pattern(parser.value()?.as_encoded_bytes());
        } else if before_operands && !self.has_patterns {
            // `--not -e x FILE` has no pattern before it, and so starts from every line.
            self.options.matching.clauses[0].patterns.push(b'\n');
            self.has_patterns = true;
        }
        Ok(())
    }

    fn last_clause(&mut self) -> usize {
        let last = self.options.matching.clauses.len() - 1;
        self.has_patterns |= last == 0;
        last
    }

    fn add_pattern(&mut self, pattern: &[u8]) {
        let clause = self.last_clause();
        self.options.matching.clauses[clause].add(pattern);
    }

    fn add_lines(&mut self, contents: Vec<u8>) {
        let clause = self.last_clause();
        self.pattern_files.push((clause, contents));
    }

    fn exclude_lines(&mut self, contents: &[u8]) {
        let globs = contents
            .split(|&byte| byte == b'\n')
            .map(<[u8]>::trim_ascii_end)
            .filter(|glob| !glob.is_empty());
        self.options.files.name_rules.extend(globs.map(|glob| (glob.to_vec(), false)));
    }

    fn add_paths(&mut self, contents: &[u8]) {
        let contents = as_saved_list(contents.to_vec());
        let separator = if contents.contains(&0) { 0 } else { b'\n' };
        let paths = contents.split(|&byte| byte == separator).filter(|path| !path.is_empty());
        self.listed_paths
            .get_or_insert_default()
            .extend(paths.map(|path| crate::system::os_string(path.to_vec())));
    }

    fn finish(mut self, mut operands: Vec<OsString>, program: &OsStr) -> Result<Options> {
        let Options { matching, files, reading, output, list_files, threads, .. } =
            &mut self.options;
        self.syntaxes.dedup();
        matching.syntax = match (&self.syntaxes[..], program.as_encoded_bytes()) {
            ([chosen], _) => *chosen,
            ([], b"grep") => Syntax::Basic,
            ([], b"egrep") => Syntax::Extended,
            ([], b"fgrep") => Syntax::Fixed,
            ([], _) => Syntax::Native,
            _ => bail!("conflicting matchers specified"),
        };
        for (clause, contents) in self.pattern_files {
            let mut lines = if reading.raw { contents } else { as_saved_list(contents) };
            lines.extend(lines.last().filter(|&&last| last != b'\n').map(|_| b'\n'));
            matching.clauses[clause].patterns.extend(lines);
        }
        if !self.has_patterns && !*list_files {
            ensure!(!operands.is_empty(), "no pattern given\n{HINT}");
            matching.clauses[0].add(operands.remove(0).as_encoded_bytes());
        }

        ensure!(
            !matching.multiline || matching.clauses.len() == 1,
            "--multiline cannot be used with --and or --not"
        );
        if files.directories == Directories::Recurse {
            files.hidden = true;
            files.ignoring.obey(false);
        }
        files.implicit = operands.is_empty() && self.listed_paths.is_none();
        if files.implicit {
            let searches_here = match files.directories {
                Directories::Project => *list_files || io::stdin().is_terminal(),
                directories => directories == Directories::Recurse,
            };
            operands.push(if searches_here { "." } else { "-" }.into());
        }
        output.names =
            output.names.or((operands.len() > 1 || self.listed_paths.is_some() || output.vimgrep)
                .then_some(true));
        files.operands = operands
            .into_iter()
            .chain(self.listed_paths.into_iter().flatten())
            .map(Into::into)
            .collect();

        output.mode = (self
            .quiet
            .then_some(Mode::Quiet)
            .or(self.listing)
            .or(self.count.then_some(Mode::Count)))
        .unwrap_or_default();
        ensure!(
            !output.json || matches!(output.mode, Mode::Lines | Mode::Quiet),
            "--json cannot be used with -c, -l or -L"
        );
        output.json &= output.mode == Mode::Lines;
        let (before, after) = (self.before.or(self.context), self.after.or(self.context));
        if output.mode == Mode::Lines {
            (output.before, output.after) = (before.unwrap_or(0), after.unwrap_or(0));
            output.group_separator =
                self.separator.filter(|_| before.or(after).is_some() && !output.json);
        }
        output.heading &= !output.vimgrep && !output.json && output.mode == Mode::Lines;
        output.columns |= output.vimgrep;
        output.line_numbers |= output.columns || output.json;
        let terminal = io::stdout().is_terminal();
        let variable = |name| std::env::var_os(name).filter(|value| !value.is_empty());
        output.color = self.color.unwrap_or_else(|| {
            terminal
                && variable("NO_COLOR").is_none()
                && variable("TERM").is_some_and(|term| term != "dumb")
        });
        output.line_buffered |= terminal;
        if let Some(size) = variable("NGREP_BLOCK_SIZE") {
            reading.block_size = Value(size.into_encoded_bytes())
                .size()
                .context("NGREP_BLOCK_SIZE is not a size")?
                .clamp(1, 1 << 30);
        }
        *threads = (*threads).min(256);
        Ok(self.options)
    }
}
