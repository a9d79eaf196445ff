//! Patterns that are not regular, and the bound on their work.

use crate::Folder;

#[test]
fn each_syntax_has_them() {
    let folder = Folder::with(&[("f", "it is is so\nabab aa\r\nÉé x11\n")]);
    folder.prints(r"grep -o '\(a\)\1' f", "aa\n");
    folder.prints(r"grep -noE '\<(\w+) \1\>' f", "1:is is\n");
    folder.prints(r"grep -oiE '(é)\1|x(1)\21?' f", "Éé\nx11\n");
    folder.prints(r"ngrep -cE '(a)\1$' f; grep -vcE '(.)\1' f", "1\n1\n");
    folder.prints(r"grep -oP '(?<pair>..)\k<pair>' f", "abab\n");
    folder.prints(r"rg -P '\b(\w+) \1\b' -r '$1' f", "it is so\n");
    folder.prints(r"rg --engine auto -o '(\d)\1' f", "11\n");
    folder.prints(r"grep -ow -e '\(ab\)\1' -e '\(a\)\1' -e so f", "so\nabab\naa\n");
    folder.refuses(r"rg '(a)\1' f", "without -P");
    folder.refuses(r"grep -E '(a\1)' f", "Invalid back reference");
    folder.refuses(r"grep -E '(a)|b\1' f", "Invalid back reference");
}

#[test]
fn they_do_not_change_what_a_word_is() {
    let folder = Folder::with(&[("f", "x²\n")]);
    for pattern in [r"\b(x)\1?\b", r"\<(x)\1?\>", r"(x)\1?\W"] {
        folder.prints(&format!("grep -cE '{pattern}' f"), "1\n");
    }
}

#[test]
fn a_line_has_steps_for_each_pair_of_places() {
    let numbers = |last: u32, separator: &str| {
        (1000..=last).map(|number| number.to_string()).collect::<Vec<_>>().join(separator)
    };
    let folder = Folder::with(&[("f", numbers(1800, " ")), ("g", numbers(4000, ",") + ",3998")]);
    folder.prints(r"grep -cE '(.+) .*\1' f; grep -cP '\b(\d+)\b.*\b\1\b' g", "1\n1\n");
    folder.refuses(r"grep --backtrack-limit 1M -cP '\b(\d+)\b.*\b\1\b' g", "--backtrack-limit");
}

#[test]
fn showing_matches_does_not_change_which_lines_are_selected() {
    let folder = Folder::with(&[("f", format!("cc {}bbb\n", "a".repeat(60)))]);
    let search = r"grep -P '(c)\1|(a(?2)?(?2)?)(b+)\3$' f";
    folder.prints(&format!("{search} --color=always | grep -c cc"), "1\n");
    folder.notes(&format!("{search} -o; echo $?"), "cc\n2\n", &["f:1: gave up"]);
}

#[test]
fn posix_takes_the_longest_match() {
    let folder = Folder::with(&[("f", "aabaab\n")]);
    folder.prints(r"grep -oE '(a|aab)\1' f", "aabaab\n");
    folder.prints(r"grep -oP '(a|aab)\1' f", "aa\naa\n");
}

#[test]
fn they_can_cross_lines() {
    let folder = Folder::with(&[("f", "one\ntwo\ntwo\nthree\n")]);
    folder.prints(r"rg -UPn '^(\w+)\n\1$' f", "2:two\n3:two\n");
    folder.prints(r"rg -UP '^(\w+)\n\1$' -r '<$1>' f", "<two>\n");
    folder.prints(r"rg -UPl '^(\w+)\n\1$' f; grep -Pzc '(?m)^(\w+)\n\1$' f", "f\n1\n");
}

#[test]
fn a_line_past_the_bound_is_named_and_the_search_goes_on() {
    let folder = Folder::with(&[("f", format!("abb\n\n{}bbb\naabb\n", "a".repeat(60)))]);
    let words = ["f:3: ", "too much backtracking"];
    let slow = format!(r"^{}a?\1\2\3\4\5\6\7\8(b+)\9$", "(a*)".repeat(8));
    folder.notes(&format!("grep -E '{slow}' f; echo $?"), "abb\naabb\n2\n", &words);
    let slow = r"^(a(?1)?(?1)?)(b+)\2$";
    folder.notes(&format!("grep -vcP '{slow}' f; echo $?"), "1\n2\n", &words);
    folder.notes(&format!("grep -oP 'abbb|{slow}' f; echo $?"), "abb\naabb\n2\n", &words);
    folder.notes(&format!(r"rg -UP '{slow}\n' f; echo $?"), "abb\n2\n", &["f: gave up after line"]);
    folder.prints(r"grep -E '^(a+)+(b+)\2$' f", "abb\naabb\n");
}
