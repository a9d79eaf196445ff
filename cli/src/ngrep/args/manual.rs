//! The help, the man page and the completions, all made from the table of flags.

use std::io::Write;

use anyhow::{Result, anyhow};
use clap::{Arg, ArgAction, Command, ValueHint};
use clap_complete::Shell;

use super::Request;
use super::flags::{Action, Flag, SECTIONS};

const USAGE: &str = "ngrep [OPTION]... PATTERN [PATH]...";
const ABOUT: &str = "Print the lines that match PATTERN";

const EXAMPLES: &str = r"  ngrep -n 'fn \w+' src          a directory, without ignored and hidden files
  ngrep -rIl TODO .              every text file below here, names only
  ngrep -i error --not timeout -C2 app.log
  ngrep -o --replace '$1' 'user=(\w+)' app.log";

const STATUS: &str =
    "The exit status is 0 if a line was selected, 1 if none was, 2 after an error.";

pub(super) fn answer(request: &Request) -> Result<Vec<u8>> {
    let mut out = Vec::new();
    match request {
        Request::Version => writeln!(out, "ngrep {}", env!("CARGO_PKG_VERSION"))?,
        Request::Help => help(&mut out)?,
        Request::Types => {
            for kind in ignore::types::TypesBuilder::new().add_defaults().definitions() {
                writeln!(out, "{}: {}", kind.name(), kind.globs().join(", "))?;
            }
        }
        Request::Generate(kind) if kind == "man" => {
            clap_mangen::Man::new(command()).render(&mut out)?
        }
        Request::Generate(kind) => {
            let shell: Shell = kind
                .parse()
                .map_err(|_| anyhow!("--generate {kind}: expected man, bash, zsh or fish"))?;
            clap_complete::generate(shell, &mut command(), "ngrep", &mut out);
        }
    }
    Ok(out)
}

impl Flag {
    fn value_name(&self) -> Option<&'static str> {
        match self.action {
            Action::Switch(_) => None,
            Action::Set(name, _) => Some(name),
            Action::Connect(_) => Some("PATTERN"),
        }
    }
}

fn help(out: &mut Vec<u8>) -> Result<()> {
    writeln!(
        out,
        "Usage: {USAGE}\n{ABOUT}. With no PATH, read standard input, or search\nthe current directory if that is a terminal.\n\n{EXAMPLES}"
    )?;
    for sections in SECTIONS.chunk_by(|a, b| a.title == b.title) {
        writeln!(out, "\n{}:", sections[0].title)?;
        for flag in sections.iter().flat_map(|section| section.flags) {
            let value = match flag.value_name() {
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
    Ok(writeln!(out, "\n{STATUS}")?)
}

fn command() -> Command {
    let flags =
        SECTIONS.iter().flat_map(|section| section.flags.iter().map(|flag| (flag, section.title)));
    let flags = flags.map(|(flag, title)| {
        let long = Some(flag.longs[0]).filter(|long| !long.is_empty());
        let arg =
            Arg::new(long.unwrap_or(flag.shorts)).short(flag.shorts.chars().next()).long(long);
        let arg = arg.help(flag.help).help_heading(title);
        match flag.value_name() {
            None => arg.action(ArgAction::SetTrue),
            Some("FILE") => arg.value_name("FILE").value_hint(ValueHint::FilePath),
            Some(name) if name.starts_with('[') => {
                arg.value_name(name.trim_matches(['[', ']'])).num_args(0..=1).require_equals(true)
            }
            Some(name) => arg.value_name(name).value_hint(ValueHint::Other),
        }
    });
    let paths = Arg::new("PATH").num_args(0..).value_hint(ValueHint::AnyPath);
    Command::new("ngrep")
        .version(env!("CARGO_PKG_VERSION"))
        .about(ABOUT)
        .after_help(format!("{STATUS}\n\nExamples:\n\n{EXAMPLES}"))
        .disable_help_flag(true)
        .disable_version_flag(true)
        .arg(Arg::new("PATTERN").help("what to search for, unless -e or -f gives it"))
        .arg(paths.help("a file, a directory, or - for standard input"))
        .args(flags)
}
