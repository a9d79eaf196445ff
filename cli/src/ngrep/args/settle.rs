//! Turns a draft into options, once all flags are read: the defaults, and what follows from what.
//!
//! This is the one place where the name that the program was run under decides how it searches and
//! prints.

use std::ffi::OsString;
use std::io::{self, IsTerminal};
use std::path::PathBuf;

use anyhow::{Context, Result, bail, ensure};

use super::{Draft, Value};
use super::{usage, variable};
use crate::input::list_of_lines;
use crate::options::{Binary, Directories, Lists, LongLines, Mode, Options, Program, Syntax};
use crate::pattern::spelling;
use crate::system;

impl Draft {
    pub(super) fn settle(mut self, mut operands: Vec<OsString>) -> Result<Options> {
        ensure!(self.unrestricted <= 3, "-u can be given three times at most");
        let is_ripgrep = self.program == Program::Ripgrep;
        self.settle_patterns(&mut operands)?;
        self.settle_reading()?;
        self.settle_files(operands);
        self.settle_mode()?;
        self.settle_layout();
        if is_ripgrep {
            self.settle_line_ends_as_ripgrep()?;
        }
        self.options.threads = self.options.threads.min(256);
        Ok(self.options)
    }

    fn settle_patterns(&mut self, operands: &mut Vec<OsString>) -> Result<()> {
        let is_ripgrep = self.program == Program::Ripgrep;
        let program = self.program;
        let Options { habits, matching, reading, list_files, .. } = &mut self.options;
        self.syntaxes.dedup();
        matching.syntax = match (&self.syntaxes[..], self.engine, program) {
            (&[chosen], ..) | ([], Some(chosen), _) | ([], None, Program::Grep(chosen)) => chosen,
            ([], None, Program::Ngrep) => Syntax::Native,
            ([], None, Program::Ripgrep) => Syntax::Rust,
            _ => bail!("conflicting matchers specified"),
        };
        let is_posix = matches!(matching.syntax, Syntax::Basic | Syntax::Extended | Syntax::Fixed);
        matching.longest = is_posix && !is_ripgrep;
        matching.bytes = self
            .bytes
            .unwrap_or_else(|| matches!(program, Program::Grep(_)) && is_single_byte_locale());
        matching.takes_invalid = !is_ripgrep && !self.raw && reading.binary != Some(Binary::Text);
        if is_ripgrep {
            matching.multiline_limit.get_or_insert(usize::MAX);
        }
        matching.dot_all &= matching.multiline;
        for (clause, name, contents) in self.pattern_files.drain(..) {
            let lines = list_of_lines(contents, if self.raw { Lists::Bytes } else { habits.lists });
            matching.clauses[clause].add_file(name, &lines);
        }
        if !self.has_patterns && !*list_files {
            ensure!(!operands.is_empty(), "no pattern given\n{}", usage(program));
            matching.clauses[0].add(operands.remove(0).as_encoded_bytes());
        }
        ensure!(
            !matching.multiline || matching.clauses.len() == 1,
            "--multiline cannot be used with --and or --not"
        );
        Ok(())
    }

    fn settle_reading(&mut self) -> Result<()> {
        let is_ripgrep = self.program == Program::Ripgrep;
        let Options { matching, reading, .. } = &mut self.options;
        reading.marks &= !self.raw && (is_ripgrep || !matching.bytes);
        let keeps_crs = self.raw || matching.bytes || is_ripgrep;
        reading.crlf = self.crlf.unwrap_or(!keeps_crs) && reading.terminator == b'\n';
        // An editor would show the advice as an error.
        reading.advises = !self.raw && (!is_ripgrep || io::stderr().is_terminal());
        reading.refuses_bundles = !is_ripgrep;
        if let Some(size) = variable("NGREP_BLOCK_SIZE") {
            let size = Value(size.into_encoded_bytes()).size().context("NGREP_BLOCK_SIZE")?;
            reading.block_size = size.clamp(1, 1 << 30);
        }
        Ok(())
    }

    fn settle_files(&mut self, operands: Vec<OsString>) {
        let is_ripgrep = self.program == Program::Ripgrep;
        let mut operands: Vec<PathBuf> = operands.into_iter().flat_map(system::expand).collect();
        let Options { files, output, list_files, .. } = &mut self.options;
        if files.directories == Directories::Recurse {
            files.hidden = true;
            files.ignoring.obey(false);
        }
        if *list_files
            && matches!(self.program, Program::Grep(_))
            && files.directories == Directories::Read
        {
            files.directories = Directories::Project;
        }
        files.implicit = operands.is_empty() && self.listed_paths.is_none();
        if files.implicit {
            let searches_here = match files.directories {
                Directories::Project if *list_files => true,
                Directories::Project if is_ripgrep => {
                    self.has_read_stdin || !system::stdin_is_data()
                }
                Directories::Project => io::stdin().is_terminal(),
                directories => directories == Directories::Recurse,
            };
            operands.push(if searches_here { "." } else { "-" }.into());
        }
        let has_several = operands.len() > 1 || self.listed_paths.is_some();
        output.names = output.names.or((has_several || output.vimgrep).then_some(true));
        operands.extend(self.listed_paths.take().into_iter().flatten().map(PathBuf::from));
        files.operands = operands;
    }

    fn settle_mode(&mut self) -> Result<()> {
        let is_ripgrep = self.program == Program::Ripgrep;
        let Options { matching, output, stats, list_files, .. } = &mut self.options;
        let count = self.count.map(|count| match count {
            _ if matching.invert => Mode::Count,
            _ if is_ripgrep && output.only_matching => Mode::CountMatches,
            count => count,
        });
        output.mode =
            self.quiet.then_some(Mode::Quiet).or(self.listing).or(count).unwrap_or_default();
        output.seeks_unmatched =
            is_ripgrep && self.listing == Some(Mode::FilesWithout) && !*list_files;
        output.include_zero =
            self.include_zero.unwrap_or(!is_ripgrep && self.count == Some(Mode::Count));
        ensure!(
            !output.json || matches!(output.mode, Mode::Lines | Mode::Quiet),
            "--json cannot be used with -c, -l or -L"
        );
        output.json &= !*list_files;
        *stats &= !(is_ripgrep && (output.json || *list_files));
        output.tallies = output.json || *stats && is_ripgrep;
        if output.mode != Mode::Lines {
            return Ok(());
        }
        let Some(context) = self.context else {
            output.passthru = true;
            return Ok(());
        };
        let (before, after) = (context.before.or(context.both), context.after.or(context.both));
        (output.before, output.after) = (before.unwrap_or(0), after.unwrap_or(0));
        let has_groups =
            if is_ripgrep { before.max(after) > Some(0) } else { before.or(after).is_some() };
        output.group_separator = self.separator.take().filter(|_| has_groups && !output.json);
        Ok(())
    }

    fn settle_layout(&mut self) {
        let is_ripgrep = self.program == Program::Ripgrep;
        let Options { files, reading, output, .. } = &mut self.options;
        let terminal = io::stdout().is_terminal();
        let allows_color = terminal && self.color != Some(false) && system::enable_colors();
        let is_pretty = is_ripgrep && terminal;
        let is_plain_lines = output.mode == Mode::Lines && !output.vimgrep && !output.json;
        output.heading = self.heading.unwrap_or(is_pretty) && is_plain_lines;
        output.columns = self.columns.unwrap_or(output.vimgrep);
        let is_only_stdin = matches!(&files.operands[..], [only] if only.as_os_str() == "-");
        let implies_numbers =
            output.columns || output.vimgrep || output.json || is_pretty && !is_only_stdin;
        output.line_numbers = self.line_numbers.unwrap_or(implies_numbers);
        output.color = !output.json
            && self.color.unwrap_or_else(|| allows_color && variable("NO_COLOR").is_none());
        output.path_separator = output.path_separator.filter(|_| !output.json);
        output.line_buffered |= terminal && !self.blocks;
        output.long_lines = match (self.previews, is_ripgrep) {
            (true, _) => LongLines::Preview,
            (false, true) => LongLines::Nothing,
            (false, false) => LongLines::Excerpt,
        };
        output.line_end = match reading.terminator {
            0 => b"\0",
            _ if is_ripgrep && reading.crlf => b"\r\n",
            _ => b"\n",
        };
        output.note_end = if is_ripgrep { output.line_end } else { b"\n" };
    }

    /// ripgrep refuses a pattern that needs a byte which no line has, and searches line by line
    /// whenever that finds the same.
    fn settle_line_ends_as_ripgrep(&mut self) -> Result<()> {
        let Options { matching, reading, .. } = &mut self.options;
        let patterns = || matching.clauses[0].each(true);
        let names = |byte: u8| {
            matching.syntax != Syntax::Either
                && patterns().any(|it| spelling::names(it, byte, matching))
        };
        if reading.terminator != 0 {
            let is_text = reading.binary == Some(Binary::Text);
            ensure!(
                matching.multiline || !names(b'\n'),
                r"the literal '\n' is not allowed in a pattern without --multiline (-U)"
            );
            ensure!(
                is_text || !names(0),
                r"the literal '\0' is not allowed in a pattern without --text (-a)"
            );
        }
        let crosses = |pattern: &[u8]| {
            pattern.contains(&b'\n')
                || spelling::could_cross_lines(pattern, reading.terminator, matching)
        };
        matching.multiline =
            matching.multiline && (matching.whole_lines || patterns().any(crosses));
        Ok(())
    }
}

/// Whether a character is a byte, as it is with no locale and in any that does not name UTF-8.
fn is_single_byte_locale() -> bool {
    let locale = ["LC_ALL", "LC_CTYPE", "LANG"].into_iter().find_map(variable).unwrap_or_default();
    !locale.to_string_lossy().to_ascii_lowercase().replace('-', "").contains("utf8")
}
