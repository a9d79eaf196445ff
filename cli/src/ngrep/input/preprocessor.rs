//! `--pre`: a program whose output is searched in place of a file.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::process::Command;

use anyhow::Result;
use grep_cli::{CommandReader, CommandReaderBuilder};
use ignore::overrides::{Override, OverrideBuilder};

use crate::options::Reading;

pub struct Preprocessor {
    program: OsString,
    globs: Override,
}

impl Preprocessor {
    pub fn new(reading: &Reading) -> Result<Option<Preprocessor>> {
        let Some(program) = &reading.preprocessor else { return Ok(None) };
        let mut globs = OverrideBuilder::new(std::env::current_dir()?);
        for glob in &reading.preprocessor_globs {
            globs.add(glob)?;
        }
        // On Windows, a bare name must not mean a program in the directory that is searched.
        let program = grep_cli::resolve_binary(program)?.into();
        Ok(Some(Preprocessor { program, globs: globs.build()? }))
    }

    pub fn applies_to(&self, path: &Path) -> bool {
        !self.globs.matched(path, false).is_ignore()
    }

    /// Runs the program with `path` as its argument, and `file` as its standard input.
    pub fn output(&self, path: &Path, file: &File) -> io::Result<Box<dyn Read>> {
        let mut command = Command::new(&self.program);
        command.arg(path).stdin(file.try_clone()?);
        let name = self.program.display().to_string();
        match CommandReaderBuilder::new().async_stderr(true).build(&mut command) {
            Ok(output) => Ok(Box::new(Output { output, name })),
            Err(error) => {
                Err(io::Error::other(format!("the preprocessor {name} could not start: {error}")))
            }
        }
    }
}

/// At its end comes an error, if the program failed.
struct Output {
    output: CommandReader,
    name: String,
}

impl Read for Output {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.output.read(buffer).map_err(|error| {
            io::Error::new(error.kind(), format!("the preprocessor {} failed: {error}", self.name))
        })
    }
}
