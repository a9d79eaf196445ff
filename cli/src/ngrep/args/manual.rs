//! The help, the man page and the completions, all made from the table of flags.

use std::io::Write;

use anyhow::{Result, anyhow};
use clap::builder::PossibleValuesParser;
use clap::{Arg, ArgAction, Command, ValueHint};
use clap_complete::Shell;

use super::Request;
use super::table::{Action, Flag, Table};
use crate::options::link_format::LinkFormat;
use crate::options::{Options, Program};

const ABOUT: &str = "Print the lines that match PATTERN";

const EXAMPLES: &str = r"  ngrep -n 'fn \w+' src          a directory, without ignored and hidden files
  ngrep -rIl TODO .              every text file below here, names only
  ngrep -i error --not timeout -C2 app.log
  ngrep -o --replace '$1' 'user=(\w+)' app.log";

const RIPGREP_EXAMPLES: &str = r"  rg 'fn \w+' src                a directory, without ignored and hidden files
  rg -uu -l TODO                 every text file below here, names only
  rg -o -r '$1' 'user=(\w+)' app.log";

const UNDOING: &str = "Most switches have an opposite, such as --no-follow or --ignore-vcs.";

const STATUS: &str =
    "The exit status is 0 if a line was selected, 1 if none was, 2 after an error.";

pub(super) fn answer(
    request: &Request,
    program: Program,
    table: &Table,
    options: &Options,
) -> Result<Vec<u8>> {
    let (mut out, version) = (Vec::new(), env!("CARGO_PKG_VERSION"));
    match request {
        // Editors read the number to learn which flags they may pass.
        Request::Version if program == Program::Ripgrep => writeln!(
            out,
            "ripgrep 15.0.0 (its command line, by ngrep {version})\n\nfeatures:+pcre2"
        )?,
        Request::Version => writeln!(out, "ngrep {version}")?,
        Request::PcreVersion => {
            writeln!(out, "PCRE2 10.46 is available (its syntax, by ngrep {version})")?
        }
        Request::Help => help(table, program, &mut out)?,
        Request::Types => {
            for kind in crate::walk::types(&options.files)?.definitions() {
                writeln!(out, "{}: {}", kind.name(), kind.globs().join(", "))?;
            }
        }
        Request::Generate(kind) if kind == "man" => {
            clap_mangen::Man::new(command(table, program)).render(&mut out)?
        }
        Request::Generate(kind) => {
            let shell = kind.strip_prefix("complete-").unwrap_or(kind).parse::<Shell>();
            let shell =
                shell.map_err(|_| anyhow!("--generate {kind}: expected man, bash, zsh or fish"))?;
            let types = crate::walk::types(&options.files)?;
            let types: Vec<&str> = types.definitions().iter().map(|kind| kind.name()).collect();
            let mut command = command(table, program).mut_args(|arg| with_values(arg, &types));
            clap_complete::generate(shell, &mut command, program.name(), &mut out);
        }
    }
    Ok(out)
}

/// `arg` with the values that a shell may offer for it, if they are few enough to list.
fn with_values(arg: Arg, types: &[&str]) -> Arg {
    let values: Vec<&str> = match arg.get_long().unwrap_or_default() {
        "type" | "type-not" | "type-clear" => types.to_vec(),
        "sort" | "sortr" => vec!["path", "modified", "accessed", "created", "none"],
        "color" => vec!["always", "never", "auto"],
        "engine" => vec!["default", "pcre2", "auto"],
        "directories" => vec!["read", "recurse", "skip"],
        "devices" => vec!["read", "skip"],
        "binary-files" => vec!["binary", "text", "without-match"],
        "generate" => vec!["man", "bash", "zsh", "fish"],
        "hyperlink-format" => LinkFormat::aliases().collect(),
        _ => return arg,
    };
    arg.value_hint(ValueHint::Unknown)
        .value_parser(PossibleValuesParser::new(values.into_iter().map(String::from)))
}

fn examples(program: Program) -> &'static str {
    if program == Program::Ripgrep { RIPGREP_EXAMPLES } else { EXAMPLES }
}

impl Flag {
    /// In brackets, if it is optional.
    fn value_name(&self, program: Program) -> Option<&'static str> {
        match self.action {
            Action::Switch(_) | Action::Toggle(..) => None,
            Action::Set(name, _) if program == Program::Ripgrep => {
                Some(name.trim_matches(['[', ']']))
            }
            Action::Set(name, _) => Some(name),
            Action::Connect(_) => Some("PATTERN"),
        }
    }
}

fn help(table: &Table, program: Program, out: &mut Vec<u8>) -> Result<()> {
    writeln!(out, "Usage: {} [OPTION]... PATTERN [PATH]...", program.name())?;
    writeln!(out, "{ABOUT}. With no PATH, read standard input, or search")?;
    writeln!(out, "the current directory if that is a terminal.\n\n{}", examples(program))?;
    let mut titles: Vec<&str> =
        super::flags::SECTIONS.iter().map(|section| section.title).collect();
    titles.dedup();
    for title in titles {
        writeln!(out, "\n{title}:")?;
        for (_, flag) in table.0.iter().filter(|row| row.0.title == title) {
            let value = match flag.value_name(program) {
                Some(name) if name.starts_with('[') => name.replace('[', "[="),
                name => name.map_or(String::new(), |name| format!("={name}")),
            };
            let names = match (flag.shorts.chars().next(), flag.longs[0]) {
                (Some(short), "") => format!("-{short}"),
                (Some(short), long) => format!("-{short}, --{long}{value}"),
                (None, long) => format!("    --{long}{value}"),
            };
            writeln!(out, "  {names:<28} {}", flag.help)?;
        }
    }
    Ok(writeln!(out, "\n{UNDOING}\n{STATUS}")?)
}

fn command(table: &Table, program: Program) -> Command {
    let flags = table.0.iter().map(|(section, flag)| {
        let long = Some(flag.longs[0]).filter(|long| !long.is_empty());
        let arg =
            Arg::new(long.unwrap_or(flag.shorts)).short(flag.shorts.chars().next()).long(long);
        let arg = arg.help(flag.help).help_heading(section.title);
        match flag.value_name(program) {
            None => arg.action(ArgAction::SetTrue),
            Some("FILE") => arg.value_name("FILE").value_hint(ValueHint::FilePath),
            Some(name) if name.starts_with('[') => {
                arg.value_name(name.trim_matches(['[', ']'])).num_args(0..=1).require_equals(true)
            }
            Some(name) => arg.value_name(name).value_hint(ValueHint::Other),
        }
    });
    let paths = Arg::new("PATH").num_args(0..).value_hint(ValueHint::AnyPath);
    Command::new(program.name())
        .version(env!("CARGO_PKG_VERSION"))
        .about(ABOUT)
        .after_help(format!("{UNDOING}\n{STATUS}\n\nExamples:\n\n{}", examples(program)))
        .disable_help_flag(true)
        .disable_version_flag(true)
        .arg(Arg::new("PATTERN").help("what to search for, unless -e or -f gives it"))
        .arg(paths.help("a file, a directory, or - for standard input"))
        .args(flags)
}
