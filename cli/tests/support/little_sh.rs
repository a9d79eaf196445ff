//! Enough of `sh` for the tests: `;`, `|`, quotes, `<`, `>`, variables before a command or by `export`,
//! and `cd`, `cat`, `echo` and `printf`. The stages of a pipeline run one after another.

use std::os::windows::process::ExitStatusExt;
use std::path::PathBuf;
use std::process::{Command, ExitStatus, Output, Stdio};

use super::finish;

#[derive(Default)]
struct Shell {
    folder: PathBuf,
    variables: Vec<(String, String)>,
    status: i32,
    stderr: Vec<u8>,
}

pub fn run(line: &str, program: impl Fn(&str) -> Command) -> Output {
    let folder = program("").get_current_dir().unwrap().into();
    let (mut shell, mut stdout) = (Shell { folder, ..Shell::default() }, Vec::new());
    let tokens = nregex::regex!(r#"[;|<>]|(?:'[^']*'|"[^"]*"|[^\s;|<>'"])+"#).find_iter(line);
    let tokens: Vec<&str> = tokens.map(|token| token.as_str()).collect();
    for pipeline in tokens.split(|&token| token == ";") {
        let stages = pipeline.split(|&token| token == "|");
        stdout.extend(stages.fold(Vec::new(), |input, stage| shell.stage(stage, input, &program)));
    }
    Output { status: ExitStatus::from_raw(shell.status as u32), stdout, stderr: shell.stderr }
}

impl Shell {
    fn stage(
        &mut self,
        mut tokens: &[&str],
        input: Vec<u8>,
        program: impl Fn(&str) -> Command,
    ) -> Vec<u8> {
        let (mut words, mut variables) = (Vec::new(), self.variables.clone());
        let (mut from, mut to) = (None, None);
        while let Some(&token) = tokens.split_off_first() {
            let mut file = || match unquoted(tokens.split_off_first().unwrap()) {
                name if name == "/dev/null" => Some(PathBuf::from("NUL")),
                name => Some(self.folder.join(name)),
            };
            match (token, token.split_once('=')) {
                ("<", _) => from = file(),
                (">", _) => to = file(),
                ("$?", _) => words.push(self.status.to_string()),
                ("export", _) if words.is_empty() => {}
                (_, Some((name, value))) if words.is_empty() => {
                    variables.push((name.into(), unquoted(value)))
                }
                _ => words.push(unquoted(token)),
            }
        }
        let words: Vec<&str> = words.iter().map(String::as_str).collect();
        self.status = 0;
        let output = match words[..] {
            [] => {
                self.variables = variables;
                Vec::new()
            }
            ["cd", folder] => {
                self.folder.push(folder);
                Vec::new()
            }
            ["cat", file] => std::fs::read(self.folder.join(file)).unwrap(),
            ["echo", ref rest @ ..] => (rest.join(" ") + "\n").into(),
            ["printf", text] => {
                text.replace(r"\n", "\n").replace(r"\r", "\r").replace(r"\0", "\0").into()
            }
            [name, ref args @ ..] => {
                let mut command = program(name);
                command.current_dir(&self.folder).envs(variables).args(args);
                let output = match from {
                    Some(file) => command
                        .stdin(Stdio::from(std::fs::File::open(file).unwrap()))
                        .output()
                        .unwrap(),
                    None => finish(&mut command, &input),
                };
                self.status = output.status.code().unwrap();
                self.stderr.extend(output.stderr);
                output.stdout
            }
        };
        to.map_or(output.clone(), |file| {
            std::fs::write(file, &output).map(|()| Vec::new()).unwrap()
        })
    }
}

fn unquoted(word: &str) -> String {
    assert!(!word.contains("$("), "{word} needs a real shell");
    nregex::regex!(r#"'([^']*)'|"([^"]*)""#).replace_all(word, "$1$2").into_owned()
}
