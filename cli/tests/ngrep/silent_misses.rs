//! Searches that could print nothing where there is something.

use crate::Folder;

#[test]
fn the_ignore_files_of_git_stop_at_the_root_of_a_repository() {
    let folder = Folder::with(&[
        (".gitignore", "*.c\n"),
        (".ignore", "b\n"),
        ("loose/a.c", "hit\n"),
        ("p/.git/info/exclude", "x\n"),
        ("p/a.c", "hit\n"),
        ("p/b", "hit\n"),
        ("p/x", "hit\n"),
        ("p/deep/a.c", "hit\n"),
        ("worktree/.git", "gitdir: ../p/.git/worktrees/w\n"),
        ("p/.git/worktrees/w/commondir", "../..\n"),
        ("worktree/a.c", "hit\n"),
        ("worktree/x", "hit\n"),
    ]);
    folder.prints("cd p; ngrep hit .", "./a.c:hit\n./deep/a.c:hit\n");
    folder.prints("cd p/deep; ngrep hit .", "./a.c:hit\n");
    folder.prints("ngrep -l hit .", "./p/a.c\n./p/deep/a.c\n./worktree/a.c\n");
}

#[test]
fn a_tree_that_is_all_ignored_is_pointed_out() {
    let folder = Folder::with(&[("linux/.gitignore", "/*\n"), ("linux/mm/a.c", "hit\n")]);
    let words = ["linux: ", "'/*'", "linux/.gitignore", "--no-ignore"];
    folder.notes("ngrep hit linux linux; echo $?", "1\n", &words);
    folder.prints("ngrep -l --no-ignore hit linux", "linux/mm/a.c\n");
}

#[test]
fn a_broken_link_that_is_excluded_is_no_error() {
    let folder = Folder::with(&[("a.c", "x\n")]);
    folder.prints("ln -s no bad; grep -R --include='*.c' x .; echo $?", "./a.c:x\n0\n");
    folder.refuses("grep -R x .", "./bad: No such file");
}

#[test]
fn a_path_of_any_length() {
    let folder = Folder::with(&[("d/a", "x\n"), ("d/b", "x\n"), ("d/.ignore", "b\n")]);
    let name = "n".repeat(200);
    folder.shell(&format!("for n in $(seq 45); do mkdir t; mv d t/{name}; mv t d; done"));
    let deep = format!("d{}", format!("/{name}").repeat(45));
    folder.prints("ngrep x d", &format!("{deep}/a:x\n"));
    folder.prints("grep -Rh x d", "x\nx\n");
    folder.prints(&format!("grep -c x {deep}/b"), "1\n");
}

#[test]
fn a_closed_stream_is_an_error() {
    let folder = Folder::with(&[("f", "a\n")]);
    folder.refuses("grep a f >&-", "write error: Bad file descriptor");
    folder.refuses("grep a f <&- >&-", "write error: Bad file descriptor");
    folder.refuses("grep a <&-", "(standard input): Bad file descriptor");
    folder.prints("grep -q a f >&-; echo $?; grep a f 1<>/dev/null; echo $?", "0\n0\n");
}

#[test]
#[cfg(target_os = "linux")]
fn running_out_of_memory_loses_no_output() {
    let folder =
        Folder::with(&[("small", "a1\n"), ("long", &format!("a2\n{}\n", "x".repeat(90 << 20)))]);
    for search in
        ["-j1 a small long", "-j2 a small long", "--multiline a small long", "a small - <long"]
    {
        let outcome = folder.shell(&format!("ulimit -v 90000; ngrep -h {search}"));
        let seen = (&outcome.text()[..], &outcome.stderr[..], outcome.status);
        assert_eq!(seen, ("a1\na2\n", "ngrep: memory exhausted\n", 2), "{search}");
    }
}
