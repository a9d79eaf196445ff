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
    folder.prints("ngrep -l hit .", "./loose/a.c\n./p/a.c\n./p/deep/a.c\n./worktree/a.c\n");
    folder.prints("ngrep -l --no-require-git hit .", "./p/a.c\n./p/deep/a.c\n./worktree/a.c\n");
}

#[test]
fn a_file_that_began_as_text_is_searched_to_its_end() {
    let log = format!("ERROR 1\n{}\0\0\nERROR 2\n", "12345\n".repeat(40_000));
    let folder = Folder::with(&[("x/a.log", log)]);
    folder.prints("ngrep -hn ERROR x", "1:ERROR 1\n40003:ERROR 2\n");
    folder.prints("ngrep -hc ERROR x; ngrep -h ERROR x/a.log", "2\nERROR 1\nERROR 2\n");
    folder.prints("ngrep -Ih ERROR x", "ERROR 1\n");
}

#[test]
fn under_the_name_grep_bytes_are_bytes() {
    let folder = Folder::with(&[
        ("marked", "\u{FEFF}x\n".as_bytes()),
        ("crlf", b"a\r\n"),
        ("wide", b"\xFF\xFEh\0\n\0ERROR\n"),
        ("arabic", "٣\n".as_bytes()),
        ("old", b"a1\na\xE9\na3\n"),
    ]);
    folder.prints(r"grep -cP '[^\x00-\x7F]' marked; grep -c '[[:space:]]$' crlf", "1\n1\n");
    folder
        .prints(r"grep -ac ERROR wide; grep -cP '^\d+$' arabic; grep -cwP '' arabic", "1\n0\n1\n");
    folder.prints(r"LC_ALL= LC_CTYPE= LANG= grep -cP '[\x80-\xFF]' arabic", "1\n");
    folder.notes("grep a old", "a1\na3\n", &["old: binary file matches"]);
    #[cfg(unix)]
    folder.refuses("grep a .", ".: Is a directory");
}

#[test]
fn a_tree_that_is_all_ignored_is_pointed_out() {
    let folder =
        Folder::with(&[("linux/.gitignore", "/*\n"), ("linux/mm/a.c", "hit\n"), (".git/b", "")]);
    let words = [
        "linux: ",
        "'/*'",
        &format!("linux{}.gitignore", std::path::MAIN_SEPARATOR),
        "--no-ignore",
    ];
    folder.notes("ngrep hit linux linux; echo $?", "1\n", &words);
    folder.prints("ngrep -l --no-ignore hit linux", "linux/mm/a.c\n");
}

#[test]
#[cfg(unix)]
fn a_broken_link_that_is_excluded_is_no_error() {
    let folder = Folder::with(&[("a.c", "x\n")]);
    folder.prints("ln -s no bad; grep -R --include='*.c' x .; echo $?", "./a.c:x\n0\n");
    folder.refuses("grep -R x .", "./bad: No such file");
    folder.refuses("rg -L -g '*.c' x .", "./bad: No such file");
}

#[test]
#[cfg(unix)]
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
#[cfg(unix)]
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

#[test]
fn wide_classes_take_a_stray_byte() {
    let folder = Folder::with(&[("f", &b"K=caf\xE9 ok \xC3\xA9\r\nK=\xF0\x9F\nplain\n"[..])]);
    for (search, expected) in [
        ("-c 'K=.*ok'", &b"1\n"[..]),
        (r"-bo '=\S+'", b"1:=caf\xE9\n15:=\xF0\x9F\n"),
        (r"-n 'f\W\D[^x]k .$'", b"1:K=caf\xE9 ok \xC3\xA9\r\n"),
        ("-cxE 'K=..'", b"1\n"),
        (r"-cP '[^\x00-\x7F](?= ok)'", b"1\n"),
        ("-cG '[^[:print:]]'", b"2\n"),
        (r"-c 'caf\w'", b"0\n"),
        ("-vn '^.*=.*$'", b"3:plain\n"),
        ("--replace '<$1>' 'c(.*) ok'", b"K=<af\xE9> \xC3\xA9\r\n"),
        (r"--multiline -bo --replace '$1' '(.)\nplain'", b"17:\x9F\n"),
        (r"--multiline -ob '. ok.*\n.'", b"5:\xE9 ok \xC3\xA9\n14:K\n"),
        #[cfg(unix)]
        (r#"-c "$(printf 'f\351.*k')""#, b"1\n"),
        (r"-c '(?-u:\xE9).*k'", b"1\n"),
        ("-axvc '.*'", b"2\n"),
        ("-Uc 'K=.*ok'", b"0\n"),
    ] {
        for size in [1, 4096] {
            let outcome = folder.shell(&format!("NGREP_BLOCK_SIZE={size} ngrep {search} f"));
            assert_eq!(
                outcome.stdout.escape_ascii().to_string(),
                expected.escape_ascii().to_string(),
                "{search}"
            );
        }
    }
}

#[test]
fn the_c_locale_means_bytes() {
    let folder = Folder::with(&[
        ("j", "日本\n".as_bytes()),
        ("x", b"x\xDE\xAD"),
        ("marked", b"\xEF\xBB\xBFid\n"),
    ]);
    folder.prints(
        r"LC_ALL=C grep -cP '[\x80-\xFF]' j; LC_ALL= LANG=POSIX grep -cx '.\{6\}' j",
        "1\n1\n",
    );
    assert_eq!(folder.shell(r"LC_ALL=C grep -obUaP '\xde\xad' x").stdout, b"1:\xDE\xAD\n");
    #[cfg(unix)]
    folder.prints(r#"LC_ALL=C grep -cx "$(printf '[\001-\377]*')" x"#, "1\n");
    folder.prints(
        r"LC_ALL=C ngrep -cx .. j; ngrep --no-unicode -cx '.{6}' j; grep -cx .. j",
        "1\n1\n1\n",
    );
    folder.prints(r"printf '\r\n' | LC_ALL=C grep -c .", "1\n");
    folder.prints(r"LC_ALL=C grep -cP '^\xEF\xBB\xBF' marked", "1\n");
    #[cfg(unix)]
    folder.prints(
        r#"grep -c "^$(printf '\357\273\277')" marked; ngrep -c '\x{FEFF}' marked"#,
        "1\n1\n",
    );
}

#[test]
fn a_replaced_line_end_joins_its_lines() {
    let folder = Folder::with(&[("f", "a,\nb,\nc\n")]);
    for size in [1, 4096] {
        folder.prints(
            &format!(r"NGREP_BLOCK_SIZE={size} ngrep --multiline ',\n' --replace ', ' f"),
            "a, b, \n",
        );
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_terminal_hears_of_a_likely_mistake() {
    let folder = Folder::with(&[("f", "a\nb x\n")]);
    for (pattern, flag) in
        [(r"a\|b", "-G"), (r"\(x\)", "-G"), (r"a\nb", "--multiline"), ("foo(", "-F")]
    {
        let line = format!("ngrep '{pattern}' f");
        assert!(folder.on_terminal(&line).contains(flag), "{pattern}");
        assert!(!folder.shell(&line).stderr.contains(flag), "{pattern}");
    }
    assert_eq!(folder.on_terminal(r"ngrep -c 'a\\|b' f; ngrep -c 'q' f"), "1\n0\n");
}

#[test]
fn line_ends_of_only_cr_are_pointed_out() {
    let folder = Folder::with(&[("f", "a\rb\r"), ("g", "a\rb"), ("one", "b\r")]);
    folder.notes("ngrep -l '^b' f g one", "one\n", &["f: has only CR for line ends", "(also g)"]);
}

#[test]
fn a_long_list_of_wide_patterns_is_taken() {
    let list: String =
        (0..8000).map(|number| format!(".*a{number}x.{{0,200}}b{number}\n")).collect();
    Folder::with(&[("list", &*list), ("f", "a77x, b77\na77x, b78\n")])
        .prints("ngrep -cf list f", "1\n");
}

#[test]
fn a_bad_pattern_in_a_file_is_placed() {
    let folder = Folder::with(&[("good", "a\n"), ("bad", "a\n\nb[\nc\n")]);
    folder.refuses("ngrep -e x -f good -f bad good", "bad:3: ");
    folder.refuses("grep -f bad good", "bad:3: b[: Unmatched [");
}

#[test]
fn rare_flags() {
    let folder = Folder::with(&[("f", "a\n"), ("-n", "a\n"), ("binary", "q\nb\0a\n")]);
    folder.notes("grep -u a f", "a\n", &["obsolete"]);
    folder.prints("POSIXLY_CORRECT=1 grep a f -n", "f:a\n-n:a\n");
    folder.prints("ngrep --files -q; echo $?; ngrep --files -q -g none; echo $?", "0\n1\n");
    folder.prints(
        r#"ngrep --json -q a f | ngrep -o '"type":"\w+"|"matches":\d'"#,
        "\"type\":\"summary\"\n\"matches\":1\n",
    );
    folder.prints(
        r#"ngrep --json a binary | ngrep -o 'b.u0000a|"binary_offset":\d'"#,
        "b\\u0000a\n\"binary_offset\":3\n",
    );
}

#[test]
#[cfg(unix)]
fn only_one_cr_belongs_to_the_end_of_a_rule() {
    let files = [
        ("Icon/a", "x"),
        ("Icon\r", "x"),
        ("b", "x"),
        ("c", "x"),
        (".git/b", ""),
        (".gitignore", "Icon\r\r\n\r\nc\r\n"),
    ];
    Folder::with(&files).prints("ngrep -l x .; rg -l x .", &"./Icon/a\n./b\n".repeat(2));
}

#[test]
fn lists_may_have_only_cr_for_line_ends() {
    let folder = Folder::with(&[
        ("a", "x\n"),
        ("b", "y\n"),
        ("c", "y\n"),
        (".ignore", "d\rc\r"),
        (".list", "x\ry\r"),
    ]);
    folder.prints("ngrep -l -f .list .", "./a\n./b\n");
}

#[test]
fn a_directory_with_the_name_of_an_ignore_file_is_none() {
    let folder =
        Folder::with(&[("a", "x\n"), (".ignore/b", ""), (".gitignore/b", ""), (".git/b", "")]);
    folder.prints("rg x .; ngrep x .", "./a:x\n./a:x\n");
}

#[test]
fn braces_are_plain_in_the_files_of_git() {
    let rules = "*.py{}\n*.{c,h}\n";
    let folder = Folder::with(&[
        ("a.py", ""),
        ("b.py{}", ""),
        ("c.c", ""),
        (".git/b", ""),
        (".gitignore", rules),
    ]);
    folder.prints("ngrep --files", "a.py\nc.c\n");
    folder.prints("rg --files", "b.py{}\n");
}

#[test]
fn global_rules_start_at_the_root_of_the_repository() {
    let folder = Folder::with(&[
        (".gitconfig", "[include]\n\tpath = more ; a comment\n"),
        ("more", "[Core]\n\texcludesFile = \"~/my rules\"\n"),
        ("my rules", "/tags\n/src/old\n"),
        ("project/.git/b", ""),
        ("project/tags/a", ""),
        ("project/src/old", ""),
        ("project/src/tags/a", ""),
    ]);
    folder.prints("ngrep --files project", "project/src/tags/a\n");
    let listed = folder
        .program("ngrep")
        .arg("--files")
        .current_dir(folder.path().join("project/src"))
        .output();
    assert_eq!(String::from_utf8(listed.unwrap().stdout).unwrap().replace('\\', "/"), "tags/a\n");
}

#[test]
fn ignore_rules_are_not_blamed_for_what_a_type_left_out() {
    let folder = Folder::with(&[
        ("build/b", ""),
        ("a.c", ""),
        ("b.rs", ""),
        (".git/b", ""),
        (".gitignore", "build\nb.rs"),
    ]);
    folder.prints("rg -tpy x .", "");
    folder.notes("rg -trust x .", "", &["the rule 'b.rs'"]);
}
