//! Repositories at random, in which `ngrep` must search just the files that git lists.

use std::collections::BTreeSet;
use std::path::Path;

use fastrand::Rng;

use crate::generate::{pick, seed_and_cases};
use crate::not_run::not_run;
use crate::{Folder, finish};

const DIRECTORIES: &[&str] = &["", "", "src/", "src/gen/", "Build/", "a b/", ".cache/", "src/é/"];
const NAMES: &[&str] = &["a.c", "a.o", "B.O", "b.log", ".env", "gen", "x{1}", "#x", "!x", "x "];

#[rustfmt::skip]
const RULES: &[&str] = &[
    "*.o", "*.o", "!a.o", "*.log", "!*.log", "/a.c", "gen", "gen/", "!gen/", "/src", "src/*", "!src/a.c", "build/", "Build", "**/gen/*.c",
    "src/**", "*", "!*/", ".*", "!.env", "[a-b].?", "[!a].[[:lower:]]*", "x{1}", "*.{c,o}", "#x", r"\#x", r"\!x", r"x\ ", "a.c  ", "a b", "é/", "",
];

struct Scene {
    folder: Folder,
    rng: Rng,
    variables: Vec<(&'static str, String)>,
}

impl Scene {
    fn run(&self, mut command: std::process::Command, directory: &str, args: &[&str]) -> String {
        command.current_dir(self.folder.path().join(directory)).args(args);
        command.env("GIT_CONFIG_SYSTEM", self.folder.path().join("system"));
        let outcome = finish(command.envs(self.variables.iter().cloned()), b"");
        assert!(outcome.status <= 1, "{command:?}: {outcome:?}");
        outcome.text()
    }

    fn git(&self, directory: &str, args: &[&str]) -> String {
        let mut git = self.folder.command("git");
        git.args(["-c", "user.name=n", "-c", "user.email=n@example.com"]);
        self.run(git, directory, args)
    }

    fn write_rules(&mut self, path: &str) {
        let rules: Vec<&str> =
            (0..self.rng.usize(1..5)).map(|_| pick(&mut self.rng, RULES)).collect();
        let (mark, line_end) = pick(&mut self.rng, &[("", "\n"), ("", "\n"), ("\u{FEFF}", "\r\n")]);
        self.folder.write(path, format!("{mark}{}{line_end}", rules.join(line_end)));
    }

    /// Fills the working tree at `root`, and has git track some of it.
    fn fill(&mut self, root: &str) {
        for _ in 0..16 {
            let path = [pick(&mut self.rng, DIRECTORIES), pick(&mut self.rng, NAMES)].concat();
            let path = if path == "src/gen" { "src/gen/gen".into() } else { path };
            self.folder.write(format!("{root}/{path}"), "");
            if self.rng.usize(..4) == 0 {
                self.git(root, &["--literal-pathspecs", "add", "-f", &path]);
            }
        }
        for directory in ["", "src/", "src/gen/", "Build/"] {
            let path = format!("{root}/{directory}.gitignore");
            match self.rng.usize(..6) {
                0 if self.folder.path().join(root).join(directory).is_dir() => {
                    let [rules, link] = ["rules", &path].map(|it| self.folder.path().join(it));
                    std::os::unix::fs::symlink(rules, link).unwrap();
                }
                1..4 => self.write_rules(&path),
                _ => {}
            }
        }
        let (flag, value) =
            pick(&mut self.rng, &[("--index-version", "4"), ("--split-index", "-q"), ("-q", "-q")]);
        self.git(root, &["update-index", flag, value]);
    }

    fn configure(&mut self) {
        let home = self.folder.path().canonicalize().unwrap();
        let setting = pick(
            &mut self.rng,
            &["excludesFile = ~/rules", "ignoreCase", "excludesfile = ../rules", "excludesFile ="],
        );
        let setting = format!("[core]\n\t{setting}\n");
        self.folder.write("included", &setting);
        let include =
            |condition: &str| format!("[{condition}]\n\tpath = {}/included\n", home.display());
        let text = match self.rng.usize(..7) {
            0 => include("include"),
            1 => include(&format!("includeIf \"gitdir:{}/main/\"", home.display())),
            2 => include("includeIf \"gitdir:elsewhere/\""),
            3 => include("includeIf \"onbranch:other\""),
            _ => setting,
        };
        let rules = home.join("rules").display().to_string();
        match self.rng.usize(..9) {
            0 => self.folder.write(".gitconfig", text),
            1 => self.folder.write(".config/git/config", text),
            2 => self.folder.write("system", text),
            3 => {
                self.folder.write("system", text);
                self.variables.push(("GIT_CONFIG_NOSYSTEM", "1".into()));
            }
            4 => {
                self.folder.write("global", text);
                self.variables
                    .push(("GIT_CONFIG_GLOBAL", home.join("global").display().to_string()));
            }
            5 => self.variables.extend([
                ("GIT_CONFIG_COUNT", "1".into()),
                ("GIT_CONFIG_KEY_0", "core.excludesFile".into()),
                ("GIT_CONFIG_VALUE_0", rules),
            ]),
            6 => {
                self.git("main", &["config", "extensions.worktreeConfig", "true"]);
                self.git("linked", &["config", "--worktree", "core.excludesFile", &rules]);
            }
            _ => {
                let config = std::fs::read_to_string(home.join("main/.git/config")).unwrap();
                self.folder.write("main/.git/config", config + &text);
            }
        }
    }

    /// The regular files that git lists in `directory`, and in the repositories that it lists there.
    fn listed_by_git(&self, directory: &str) -> BTreeSet<String> {
        let listing = self.git(directory, &["ls-files", "-coz", "--exclude-standard"]);
        let mut files = BTreeSet::new();
        for name in listing.split_terminator('\0').map(|name| name.trim_end_matches('/')) {
            let path = format!("{directory}/{name}");
            let kind = self.folder.path().join(&path).symlink_metadata().unwrap().file_type();
            if kind.is_dir() {
                files.extend(self.listed_by_git(&path).iter().map(|it| format!("{name}/{it}")));
            }
            files.extend(kind.is_file().then(|| name.to_string()));
        }
        files
    }

    fn listed_by_ngrep(&self, directory: &str) -> BTreeSet<String> {
        let listing = self.run(self.folder.program("ngrep"), directory, &["--files", "--hidden"]);
        let is_gits_own = |path: &&str| Path::new(path).iter().any(|name| name == ".git");
        listing.lines().filter(|path| !is_gits_own(path)).map(String::from).collect()
    }
}

#[test]
fn lists_the_files_that_git_does() {
    if std::process::Command::new("git").arg("--version").output().is_err() {
        return not_run("the comparison with git", "git");
    }
    let (seed, cases) = seed_and_cases(1200);
    for case in 0..cases / 20 {
        let folder = Folder::with(&[(".gitignore", "*\n")]);
        let mut scene =
            Scene { folder, rng: Rng::with_seed(seed << 32 | case), variables: Vec::new() };
        let format = pick(&mut scene.rng, &["--object-format=sha1", "--object-format=sha256"]);
        for root in ["main", "main/src/module"] {
            scene.git("", &["init", "-q", format, root]);
            scene.git(root, &["commit", "-q", "--allow-empty", "-m", "first"]);
        }
        scene.git("main", &["worktree", "add", "-q", "-b", "other", "../linked"]);
        if scene.rng.bool() {
            scene.git("main", &["submodule", "-q", "add", "./src/module", "src/module"]);
            scene.git("main", &["submodule", "-q", "absorbgitdirs"]);
        }
        for path in ["rules", ".config/git/ignore", "main/.git/info/exclude"] {
            scene.write_rules(path);
        }
        ["main", "linked", "main/src/module"].into_iter().for_each(|root| scene.fill(root));
        scene.configure();
        for directory in ["main", "linked", "main/src"] {
            // A directory that is named is searched even if it is ignored.
            let is_ignored =
                || !scene.git("main", &["check-ignore", "--no-index", "src"]).is_empty();
            if directory != "main/src" || !is_ignored() {
                let (ours, theirs) =
                    (scene.listed_by_ngrep(directory), scene.listed_by_git(directory));
                assert_eq!(ours, theirs, "case {case}, in {directory}");
            }
        }
    }
}

#[test]
fn a_file_that_has_changed_since_git_saw_it_is_read_whole() {
    let files = [(".gitignore", "*\n"), ("grown", "x\n"), ("same", "x\n"), ("shrunk", "x\nx\nx\n")];
    let folder = Folder::with(&files);
    if folder.shell("git init -q && git add -f .").status != 0 {
        return not_run("the test of sizes in the index", "git");
    }
    folder.write("grown", "x\nx\nx\n");
    folder.write("shrunk", "x\n");
    for size in [1, 2, 4096] {
        let line = format!("NGREP_BLOCK_SIZE={size} ngrep -c x .");
        folder.prints(&line, "./grown:3\n./same:1\n./shrunk:1\n");
    }
}

#[test]
fn an_index_that_cannot_be_read_gives_a_note() {
    for index in
        ["", "DIRC", "not an index, though it is long enough to have a checksum at its end"]
    {
        let files = [(".git/index", index), (".gitignore", "b\n"), ("a", "x\n"), ("b", "x\n")];
        Folder::with(&files).notes("ngrep x .; echo $?", "./a:x\n0\n", &["index: cannot be read"]);
    }
}
