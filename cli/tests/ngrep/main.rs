//! `ngrep` as its users run it.

#[cfg(unix)]
mod against_git;
#[cfg(unix)]
mod against_gnu;
#[cfg(unix)]
mod against_ripgrep;
mod as_ripgrep;
mod back_references;
mod beyond_gnu;
mod compressed;
#[cfg(unix)]
mod generate;
mod multiline;
#[cfg(unix)]
#[path = "../support/not_run.rs"]
mod not_run;
mod perl;
mod saved_files;
#[path = "../support/shell.rs"]
mod shell;
mod silent_misses;
mod situations;
#[cfg(windows)]
mod windows;

use std::path::Path;
use std::process::{Command, Output};

const NGREP: &str = env!("CARGO_BIN_EXE_ngrep");

#[derive(Debug)]
struct Outcome {
    stdout: Vec<u8>,
    stderr: String,
    status: i32,
}

impl From<Output> for Outcome {
    fn from(Output { stdout, stderr, status }: Output) -> Outcome {
        let stderr = String::from_utf8_lossy(&stderr).into_owned();
        Outcome { stdout, stderr, status: status.code().unwrap_or(-1) }
    }
}

impl Outcome {
    fn text(&self) -> String {
        String::from_utf8_lossy(&self.stdout).into_owned()
    }
}

/// A folder of files to search.
struct Folder {
    files: tempfile::TempDir,
    /// The program under each of its names.
    programs: tempfile::TempDir,
}

impl Folder {
    fn with<T: AsRef<[u8]>>(files: &[(&str, T)]) -> Folder {
        let new = || tempfile::tempdir().unwrap();
        let folder = Folder { files: new(), programs: new() };
        ["ngrep", "grep", "rg"].into_iter().for_each(|name| folder.add_name(name));
        files.iter().for_each(|(name, contents)| folder.write(name, contents));
        folder
    }

    /// Makes the program under test available by `name`.
    fn add_name(&self, name: &str) {
        let path = self.programs.path().join(name);
        #[cfg(unix)]
        std::os::unix::fs::symlink(NGREP, path).unwrap();
        #[cfg(windows)]
        std::fs::copy(NGREP, path.with_extension("exe")).unwrap();
    }

    fn path(&self) -> &Path {
        self.files.path()
    }

    fn write(&self, name: impl AsRef<Path>, contents: impl AsRef<[u8]>) {
        let path = self.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, contents).unwrap();
    }

    fn command(&self, program: impl AsRef<std::ffi::OsStr>) -> Command {
        let mut command = Command::new(program);
        command
            .current_dir(self.path())
            .env("LC_ALL", "C.UTF-8")
            .env("HOME", self.path())
            .env("USERPROFILE", self.path())
            .env("NGREP", NGREP);
        command.env_remove("GREP_COLORS").env_remove("GREP_COLOR").env_remove("XDG_CONFIG_HOME");
        command.env_remove("RIPGREP_CONFIG_PATH").env_remove("POSIXLY_CORRECT");
        command
    }

    /// The program under test, under this name.
    fn program(&self, name: &str) -> Command {
        self.command(
            self.programs.path().join(name).with_extension(std::env::consts::EXE_EXTENSION),
        )
    }

    /// Runs a shell command line in which `ngrep`, `grep` and `rg` are the program under test.
    fn shell(&self, line: &str) -> Outcome {
        let program = |name: &str| {
            let mut command = if cfg!(windows) { self.program(name) } else { self.command(name) };
            // The tests spell paths in one way for all systems.
            command.args(if cfg!(windows) { &["--path-separator", "/"][..] } else { &[] });
            command.env("PATH", shell::path_with(self.programs.path()));
            command
        };
        shell::run(line, program).into()
    }

    /// What a terminal shows of a command line, less its CRs. `script` comes with every Linux.
    #[cfg(target_os = "linux")]
    fn on_terminal(&self, line: &str) -> String {
        std::fs::write(self.programs.path().join("line"), line).unwrap();
        let script = format!("script -qec 'sh {}/line' /dev/null", self.programs.path().display());
        self.shell(&script).text().replace('\r', "")
    }

    /// Requires that a command line prints just this, and nothing on standard error.
    #[track_caller]
    fn prints(&self, line: &str, expected: &str) {
        let outcome = self.shell(line);
        assert_eq!((&outcome.text()[..], &outcome.stderr[..]), (expected, ""), "{line}");
    }

    /// Requires that a command line prints just this, and on standard error one line with these words.
    #[track_caller]
    fn notes(&self, line: &str, expected: &str, words: &[&str]) {
        let outcome = self.shell(line);
        let has_words = words.iter().all(|words| outcome.stderr.contains(words));
        let is_once = outcome.stderr.lines().count() == 1;
        assert!(outcome.text() == expected && has_words && is_once, "{line}: {outcome:?}");
    }

    /// Requires that a command line ends with status 2 and a message that has these words.
    #[track_caller]
    fn refuses(&self, line: &str, words: &str) {
        let outcome = self.shell(line);
        assert!(outcome.status == 2 && outcome.stderr.contains(words), "{line}: {outcome:?}");
    }
}

fn finish(command: &mut Command, input: &[u8]) -> Outcome {
    shell::finish(command, input).into()
}

/// How the system complains that there is no file `absent`.
fn absent() -> String {
    let message = std::io::Error::from_raw_os_error(2).to_string();
    format!("absent: {}", message.split(" (os error").next().unwrap())
}
