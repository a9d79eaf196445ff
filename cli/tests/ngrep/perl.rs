//! `-P`, and the patterns that are read that way without it.

use crate::Folder;

fn notes() -> Folder {
    Folder::with(&[("f", "user=ada took 12ms\n<a> User=Bob\n12345 x&y\n")])
}

#[test]
fn look_around_and_keep() {
    let folder = notes();
    folder.prints(r"ngrep -oP 'user=\K\w+' f", "ada\n");
    folder.prints(r"ngrep -oiP '(?<=user=)\w+' f", "ada\nBob\n");
    folder.prints(r"ngrep -oP '\d+(?=ms\b)' f", "12\n");
    folder.prints(r"ngrep -cP '^(?!.*ada)' f", "2\n");
    folder.prints(r"ngrep -oP '\G\d' f", "1\n2\n3\n4\n5\n");
    folder.prints(r"ngrep -oP --smart-case '(?<=User=)\S+' f", "Bob\n");
    folder.prints(r"ngrep -oP --smart-case 'user=\K\p{L}+' f", "ada\nBob\n");
    folder.prints(r"ngrep -owP --multiline '(?<=\n)\d+' f", "12345\n");
}

#[test]
fn spellings_are_those_of_pcre2() {
    let folder = notes();
    folder.prints(r"ngrep -oP '\<a\>' f", "<a>\n");
    folder.prints(r"ngrep -oP '\d{3,4}+' f", "1234\n");
    folder.prints(r"ngrep -oP 'x[a&&b]y' f", "x&y\n");
}

#[test]
fn what_only_the_regex_crate_reads_still_works() {
    notes().prints(r"ngrep -oP '(?-u:\u{61}d)' f", "ad\n");
}

#[test]
fn without_a_flag_look_around_leaves_the_rest_of_the_syntax_alone() {
    let folder = notes();
    folder.prints(r"ngrep -o -e 'user=\K\w+' -e Bob f", "ada\nBob\n");
    folder.prints(r"ngrep -o '\<a\>' f", "a\n");
    folder.refuses(r"ngrep '\h' f", "unrecognized escape sequence");
    folder.refuses(r"ngrep '(?=(a))\1' f", "back-references are not supported without -P");
    folder.prints(r"echo 'cats cat bobcat' | ngrep -ob '\<cat\>(?!s)'", "5:cat\n");
    folder.prints(r"echo 'abcd' | ngrep -o '(?<!x)[a-z&&[^aeiou]]+'", "bcd\n");
    folder.prints(r"echo 'ad <a ba' | ngrep -ob -e 'a(?=d)' -e '\<a'", "0:a\n4:a\n");
    folder.prints(r"echo 'user=Ada USER=bob' | ngrep -oS '(?<=USER=)\w+'", "bob\n");
    folder.prints(r"echo 'user=Ada USER=bob' | ngrep -oS '(?<=user=)\w+'", "Ada\nbob\n");
    folder.prints(r"echo 'a b' | ngrep -o '(?<=a\h)b'", "b\n");
    folder.refuses(r"ngrep -e 'a(?=\h)' -e '\<a' f", "means something else");
    folder.refuses(r"ngrep -e 'a(?=d)' -e 'a++a' f", "means something else");
}

#[test]
fn null_data_does_not_change_what_ends_a_line() {
    let folder = Folder::with(&[("f", "id\nzz\nname\n\0id name\0")]);
    for (pattern, count) in [
        ("id.*name", 1),
        ("(?s)id.*name", 2),
        (r"id\Nzz", 0),
        ("^zz", 0),
        ("(?m)^zz$", 1),
        ("(?m)^$", 0),
        ("name$", 1),
        (r"name\Z", 2),
        ("(?m)^id", 2),
    ] {
        folder.prints(&format!("grep -Pzc '{pattern}' f"), &format!("{count}\n"));
    }
}

#[test]
fn what_pcre2_accepts_is_never_read_in_another_syntax() {
    let folder = Folder::with(&[("f", "f(a(b)) :>\n")]);
    folder.prints(r"grep -oP '\((?:[^()]|(?R))*\)' f", "(a(b))\n");
    folder.refuses("grep -P '(?R)a' f", "endless recursion");
    folder.refuses("grep -P '[[:>:]]' f", "[[:>:]]");
    folder.refuses(r"grep -P -e '(?-u:a)' -e 'a(?R)?' f", "not supported");
}
