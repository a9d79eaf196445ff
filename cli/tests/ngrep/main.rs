//! `ngrep` as its users run it.

mod against_gnu;
mod against_ripgrep;
mod as_ripgrep;
mod beyond_gnu;
mod compressed;
mod generate;
mod multiline;
#[path = "../support/not_run.rs"]
mod not_run;
mod perl;
mod saved_files;
mod silent_misses;
mod situations;

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

const NGREP: &str = env!("CARGO_BIN_EXE_ngrep");

#[derive(Debug)]
struct Outcome {
    stdout: Vec<u8>,
    stderr: String,
    status: i32,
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
        for name in ["ngrep", "grep", "rg"] {
            std::os::unix::fs::symlink(NGREP, folder.programs.path().join(name)).unwrap();
        }
        files.iter().for_each(|(name, contents)| folder.write(name, contents));
        folder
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
            .env("NGREP", NGREP);
        command.env_remove("GREP_COLORS").env_remove("GREP_COLOR").env_remove("XDG_CONFIG_HOME");
        command.env_remove("RIPGREP_CONFIG_PATH").env_remove("POSIXLY_CORRECT");
        command
    }

    /// The program under test, under this name.
    fn program(&self, name: &str) -> Command {
        self.command(self.programs.path().join(name))
    }

    /// Runs a shell command line in which `ngrep`, `grep` and `rg` are the program under test.
    fn shell(&self, line: &str) -> Outcome {
        let programs = self.programs.path().display();
        finish(self.command("sh").arg("-c").arg(format!("PATH={programs}:$PATH; {line}")), b"")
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
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let mut stdin = child.stdin.take().unwrap();
    let output = std::thread::scope(|scope| {
        // The program may rightly stop reading early.
        scope.spawn(move || _ = stdin.write_all(input));
        child.wait_with_output().unwrap()
    });
    let stderr = String::from_utf8_lossy(&output.stderr).into_owned();
    Outcome { stdout: output.stdout, stderr, status: output.status.code().unwrap_or(-1) }
}
