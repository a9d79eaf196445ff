//! Reads the command line by the table of flags for the name that the program was run under.
//!
//! Flags may follow operands. Except for `rg` they may be abbreviated, as with `getopt_long`.

mod flags;
mod manual;
mod ripgrep;
mod settle;
mod table;
mod value;

use std::ffi::OsString;

use anyhow::{Context, Result, anyhow};
use lexopt::{Arg, Parser};

use crate::input::list_of_lines;
use crate::options::{Clause, Directories, Habits, Lists, Mode, Options, Program, Syntax};
use table::{Action, Table};
use value::Value;

pub enum Command {
    Search(Box<Options>),
    Print(Vec<u8>),
}

enum Request {
    Help,
    Version,
    PcreVersion,
    Types,
    Generate(String),
}

/// `-B`, `-A` and `-C`.
#[derive(Clone, Copy, Default)]
struct Around {
    before: Option<u64>,
    after: Option<u64>,
    both: Option<u64>,
}

/// The options so far, and the flags whose effect depends on others. `None` is a flag not given.
#[derive(Default)]
struct Draft {
    program: Program,
    options: Options,
    request: Option<Request>,
    /// The clause, the name and the contents of each pattern file, which are read once `-U` is
    /// known.
    pattern_files: Vec<(usize, String, Vec<u8>)>,
    /// The first clause has its patterns, so the first operand is a file.
    has_patterns: bool,
    has_read_stdin: bool,
    listed_paths: Option<Vec<OsString>>,
    syntaxes: Vec<Syntax>,
    engine: Option<Syntax>,
    bytes: Option<bool>,
    /// Marks and CRs are bytes like any other, as in GNU grep or with `-U`.
    raw: bool,
    crlf: Option<bool>,
    count: Option<Mode>,
    listing: Option<Mode>,
    quiet: bool,
    include_zero: Option<bool>,
    /// `None` for `--passthru`.
    context: Option<Around>,
    separator: Option<Vec<u8>>,
    color: Option<bool>,
    heading: Option<bool>,
    line_numbers: Option<bool>,
    columns: Option<bool>,
    previews: bool,
    /// `--block-buffered`.
    blocks: bool,
    /// How often ripgrep's `-u` was given.
    unrestricted: usize,
}

pub fn parse(program: Program, args: impl Iterator<Item = OsString>) -> Result<Command> {
    let (args, table): (Vec<OsString>, _) = (args.collect(), Table::of(program));
    let mut config = Vec::new();
    if program == Program::Ripgrep
        && !args.iter().take_while(|arg| *arg != "--").any(|arg| arg == "--no-config")
    {
        config = ripgrep::config().unwrap_or_else(|error| {
            crate::messages::complain(error.to_string().as_bytes());
            Vec::new()
        });
    }
    let mut draft = Draft::new(program);
    let mut parser = Parser::from_args(config.into_iter().chain(args));
    parser.set_short_equals(program == Program::Ripgrep);
    let operands = draft
        .read(&table, &mut parser)
        .map_err(|error| anyhow!("{error:#}\n{}", usage(program)))?;
    match &draft.request {
        Some(request) => {
            manual::answer(request, program, &table, &draft.options).map(Command::Print)
        }
        None => draft.settle(operands).map(|options| Command::Search(Box::new(options))),
    }
}

fn usage(program: Program) -> String {
    let name = program.name();
    format!(
        "Usage: {name} [OPTION]... PATTERN [PATH]...\nTry '{name} --help' for more information."
    )
}

/// An environment variable, unless it is empty.
fn variable(name: &str) -> Option<OsString> {
    std::env::var_os(name).filter(|value| !value.is_empty())
}

impl Draft {
    fn new(program: Program) -> Draft {
        let habits = match program {
            Program::Ngrep => Habits::NGREP,
            Program::Grep(_) => Habits::GREP,
            Program::Ripgrep => Habits::RIPGREP,
        };
        let is_gnu = matches!(program, Program::Grep(_));
        let mut options = Options { habits, ..Options::default() };
        options.matching.clauses.push(Clause::default());
        options.files.reports_every_broken_link = program == Program::Ripgrep;
        if is_gnu {
            options.files.directories = Directories::Read;
        }
        options.files.ignoring.reads_as_git = program != Program::Ripgrep;
        options.output.field_separators = [b"-".into(), b":".into()];
        let (separator, context) = (Some(b"--".into()), Some(Around::default()));
        Draft { program, options, separator, context, raw: is_gnu, ..Draft::default() }
    }

    /// Applies the flags, and returns the operands.
    fn read(&mut self, table: &Table, parser: &mut Parser) -> Result<Vec<OsString>> {
        let is_gnu = self.program != Program::Ripgrep;
        let (mut operands, mut digits) = (Vec::new(), None);
        loop {
            // The digits of `-NUM` must be next to each other in one argument.
            let so_far: Option<u64> = digits.take().filter(|_| parser.try_raw_args().is_none());
            let ((flag, on), short) = match parser.next()? {
                None => return Ok(operands),
                Some(Arg::Value(operand)) => {
                    operands.push(operand);
                    if is_gnu && std::env::var_os("POSIXLY_CORRECT").is_some() {
                        operands.extend(parser.raw_args()?);
                    }
                    continue;
                }
                Some(Arg::Short(digit @ '0'..='9')) if is_gnu => {
                    let tens = so_far.unwrap_or(0).saturating_mul(10);
                    digits = Some(tens.saturating_add(digit as u64 - '0' as u64));
                    self.around().both = digits;
                    continue;
                }
                Some(Arg::Short(short)) => ((table.short(short)?, true), Some(short)),
                Some(Arg::Long(long)) => (table.long(long, is_gnu)?, None),
            };
            match flag.action {
                Action::Switch(apply) => apply(self),
                Action::Toggle(_, apply) => apply(self, on),
                Action::Set(name, apply) => {
                    let value = match name.starts_with('[') && is_gnu {
                        true => parser.optional_value().unwrap_or_default(),
                        false => parser.value()?,
                    };
                    let spelled =
                        || short.map_or(format!("--{}", flag.longs[0]), |it| format!("-{it}"));
                    apply(self, Value(value.as_encoded_bytes().to_vec()))
                        .with_context(|| format!("{} {}", spelled(), value.display()))?;
                }
                Action::Connect(negated) => self.connect(parser, negated, operands.is_empty())?,
            }
        }
    }

    /// Asking for context undoes `--passthru`.
    fn around(&mut self) -> &mut Around {
        self.context.get_or_insert_default()
    }

    /// `--pre` and `--search-zip` each undo the other.
    fn set_preprocessor(&mut self, command: OsString) {
        let reading = &mut self.options.reading;
        reading.preprocessor = (!command.is_empty()).then_some(command);
        reading.unzip &= reading.preprocessor.is_none();
    }

    fn set_unzip(&mut self, on: bool) {
        self.options.reading.unzip = on;
        self.options.reading.preprocessor.take_if(|_| on);
    }

    /// So do `--multiline` and `--stop-on-nonmatch`.
    fn set_multiline(&mut self, on: bool) {
        self.options.matching.multiline = on;
        self.options.output.stops_at_gap &= !on;
    }

    fn stop_on_nonmatch(&mut self) {
        self.options.matching.multiline = false;
        self.options.output.stops_at_gap = true;
    }

    fn set_encoding(&mut self, name: Value) -> Result<()> {
        let reading = &mut self.options.reading;
        reading.marks = name.0 != b"none";
        reading.encoding = if reading.marks { name.encoding()? } else { None };
        Ok(())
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

    fn add_file(&mut self, path: Value) -> Result<()> {
        let (clause, name) = (self.last_clause(), String::from_utf8_lossy(&path.0).into_owned());
        self.has_read_stdin |= name == "-";
        self.pattern_files.push((clause, name, path.read()?));
        Ok(())
    }

    fn exclude_lines(&mut self, contents: &[u8]) {
        let contents = list_of_lines(contents.to_vec(), self.options.habits.lists);
        let globs = contents
            .split(|&byte| byte == b'\n')
            .map(<[u8]>::trim_ascii_end)
            .filter(|glob| !glob.is_empty());
        self.options.files.name_rules.extend(globs.map(|glob| (glob.to_vec(), false)));
    }

    fn add_paths(&mut self, contents: &[u8]) {
        // Names that NULs part may hold any other byte.
        let lines = list_of_lines(contents.to_vec(), Lists::AnyLineEnd);
        let (contents, separator) =
            if lines.contains(&0) { (contents, 0) } else { (&lines[..], b'\n') };
        let paths = contents.split(|&byte| byte == separator).filter(|path| !path.is_empty());
        self.listed_paths
            .get_or_insert_default()
            .extend(paths.map(|path| crate::system::os_string(path.to_vec())));
    }
}
