//! The dialects against PCRE2 and Oniguruma themselves.

use nregex::Dialect::{self, Oniguruma, Pcre};

use crate::dialects::compile;
use crate::grammars::{LookAround, ONIGURUMA, PCRE, dialect};
use crate::properties::holds_where_it_applies;
use crate::shrinking::{Generated, Grammar};
use crate::support::compare::{Verdict, settings};
use crate::support::dialects::{Case, Library, agrees_with_its_library};
use crate::support::generate::Dice;
use crate::support::generate_dialects::groups;
use crate::support::generate_irregular;
use crate::unbounded;

/// A pattern with back-references and their kin, and texts that are UTF-8.
#[derive(Clone)]
struct Irregular<const IS_PCRE: bool>;

impl<const IS_PCRE: bool> Grammar for Irregular<IS_PCRE> {
    type Patterns = Vec<String>;

    fn patterns(dice: &mut Dice<'_>) -> Vec<String> {
        vec![generate_irregular::pattern(dice, dialect(IS_PCRE))]
    }

    fn texts(dice: &mut Dice<'_>, _: &Vec<String>) -> Vec<Vec<u8>> {
        (0..5).map(|_| generate_irregular::text(dice).into_bytes()).collect()
    }
}

fn agrees<G: Grammar<Patterns = Vec<String>>>(
    input: Generated<G>,
    dialect: Dialect,
    is_linear: bool,
) -> Verdict {
    let dice = &mut input.dice();
    let chosen = [dice.pick(&settings()), dice.pick(&settings())];
    let case = Case { pattern: &input.patterns[0], dialect, is_linear };
    agrees_with_its_library(case, &input.strings(), dice, &chosen)
}

#[test]
fn generated_patterns_agree_with_pcre2() {
    holds_where_it_applies::<LookAround<PCRE, 1>>(1000, 67, |input| agrees(input, Pcre, true));
}

#[test]
fn generated_patterns_agree_with_oniguruma() {
    holds_where_it_applies::<LookAround<ONIGURUMA, 1>>(1000, 67, |input| {
        agrees(input, Oniguruma, true)
    });
}

#[test]
fn irregular_patterns_agree_with_pcre2() {
    holds_where_it_applies::<Irregular<PCRE>>(1000, 40, |input| agrees(input, Pcre, false));
}

#[test]
fn irregular_patterns_agree_with_oniguruma() {
    holds_where_it_applies::<Irregular<ONIGURUMA>>(1000, 40, |input| {
        agrees(input, Oniguruma, false)
    });
}

/// The backtracker takes `\z|(?=\n\z)`, which is how `\Z` is respelled, for one assertion.
#[test]
fn alternations_that_resemble_the_end_of_the_last_line() {
    let texts = ["xa", "xb", "xbb", "xb-", "xé", "x\n", "x\n\n"];
    for choice in [
        r"\z|(?=\n\z)",
        r"\z|(?=b\z)",
        r"\z|(?=[ab]\z)",
        r"\z|(?=é\z)",
        r"\z|(?=bb\z)",
        r"\z|(?=b\B)",
        r"\z|(?!b\z)",
        r"\z|(?<=b\z)",
        r"\B|(?=\n\z)",
    ] {
        let case = Case { pattern: &format!(r"\w(?:{choice})"), dialect: Pcre, is_linear: true };
        let verdict = agrees_with_its_library(case, &texts, &mut Dice::new(&[], 1), &settings());
        assert_eq!(verdict, Verdict::Compared, "{choice}");
    }
}

#[rustfmt::skip]
const IRREGULAR_IN_BOTH: &[&str] = &[
    r"(?<x>\w)\k<x>", r"(?<x>\w)\k'x'", r"(?i)(\w)\1", r"(?i)([sk])\W*\1", r"(\w)(?i:\1)", r"(?:\2|(a)(b))+", r"(a)\g<1>", r"(?<x>a\g<x>?b)",
    r"\((?:[^()]|\g<0>)*\)", r"(a)\g<-1>\g<+1>(b)", r"(?<x>[ab]){0}\g<x>+", r"(<)?a(?(1)>|b)", r"(?<x><)?a(?(<x>)>)", r"(a)?(?(-1)b|c)",
    r"(?<=(a{1,3}))b", r"(?<=(a)|(aa))b", r"(?<=(.{1,2}))K", r"(?>(?:a?)*)b", r"(?>(?:ab){0,1001})c", r"(?:(?=(a)?).)+", r"(a*)+\1", r"(?:(a)|b|)*\1",
    r"(?:()|())*\2\1", r"(a)\K\1", r"\G(.)\1?", r"(a)(b)(c)?(d)?(e)?(f)?(g)?(h)?(i)?(a)\10?", r"(?=(\w+))\1\(",
];

#[rustfmt::skip]
const IRREGULAR_IN_PCRE: &[&str] = &[
    r"(a)\g1\g{1}?\g{ -1 }?", r"(?P<x>a)(?P=x)\k{x}?\g{x}?", r"(a)(?1)(?-1)?(?+1)(b)", r"(?<x>a|b)(?&x)(?P>x)", r"\((?:[^()]++|(?R))*\)", r"(a|b\1)+",
    r"(?|(a)|(b))\1", r"(?|(a)(b)|(c))(.)", r"(?J)(?:(?<x>a)|(?<x>b))\k<x>", r"(?J)(?:(?<x>a)|(?<x>b))?(?(x)b|c)", r"(?(DEFINE)(?<x>a+))(?&x)b",
    r"(?(?=a)aa|b)", r"(?(?<!a)b|c)", r"(?(?!(a))b|\1a)", r"(a(?(R1)b|(?1)))", r"(?<x>a(?(R&x)b|(?&x)))", r"(?(R)b|a(?R))", r"(?(VERSION>=10.4)a|b)",
    r"(?(VERSION=9)a|b)", r"((.)(?1)\2|.?)", r"(a)?(?(1)(?i)B|C)", r"(a)(?<=\1\1)",
];

#[rustfmt::skip]
const IRREGULAR_IN_ONIGURUMA: &[&str] = &[
    r"(a)\k<1>\k<-1>?", r"(?:(?<x>a)|(?<x>b))+\k<x>", r"(?<p>|.|(?<c>.)\g<p>\k<c+0>)", r"(?<p>(?<c>\w)(?:\g<p>|\k<c-1>))", r"(a)?(?(1))b", r"(a)?(?(1)b|c|\()",
    r"(?(a+)b|c)", r"(?<x>(a)|b)\g<x>\2", r"(a)\1\k\g?", r"()b((a|\1)|b\3)+", "(?:(?(1)a|)())*",
];

#[test]
fn irregular_spellings_mean_what_they_do_in_their_library() {
    let text = "aaab abba ababc bb aA éÉ ſS kK f(a(b)c) <a> aabb abcba cc aak aaba";
    let mut differing = Vec::new();
    for (dialect, own) in [(Pcre, IRREGULAR_IN_PCRE), (Oniguruma, IRREGULAR_IN_ONIGURUMA)] {
        for pattern in IRREGULAR_IN_BOTH.iter().chain(own) {
            let regex = unbounded::compile(dialect, pattern);
            assert!(!regex.is_linear(), "{pattern}");
            let Some(library) = Library::new(dialect, pattern) else {
                differing.push(format!("{dialect:?} refuses {pattern}"));
                continue;
            };
            let mut both = text.char_indices().map(|(at, _)| {
                (regex.captures_at(text, at).map(groups), library.groups_at(text, at).unwrap())
            });
            let difference = both.find(|(own, theirs)| own != theirs);
            differing.extend(difference.map(|both| format!("{dialect:?}: {pattern} {both:?}")));
        }
    }
    assert!(differing.is_empty(), "{}", differing.join("\n"));
}

/// Requires that each of `patterns` has its library's groups, from every offset of each text.
#[track_caller]
fn agree_from_every_offset(dialect: Dialect, patterns: &[&str], texts: &[&str]) {
    for pattern in patterns {
        let regex = unbounded::compile(dialect, pattern);
        let library = Library::new(dialect, pattern).expect(pattern);
        for (text, at) in
            texts.iter().flat_map(|text| text.char_indices().map(move |it| (text, it.0)))
        {
            let (own, theirs) =
                (regex.captures_at(text, at).map(groups), library.groups_at(text, at));
            assert_eq!(own, theirs.unwrap(), "{pattern} on {text:?} from {at} in {dialect:?}");
        }
    }
}

#[test]
fn a_list_of_words_in_an_atomic_group_keeps_the_first_that_fits() {
    let words = ["", "a", "b", "ab", "aba", "abb"];
    let list =
        |number: usize| [number % 6, number / 6 % 6, number / 36].map(|at| words[at]).join("|");
    for number in 0..216 {
        let list = list(number);
        let patterns = [format!(r"(?>{list})\b"), format!("(?i)(?>({list})[ab])a")];
        let patterns = patterns.each_ref().map(String::as_str);
        agree_from_every_offset(Pcre, &patterns, &["abba aba Abaa ab b aa"]);
    }
}

#[test]
fn the_flag_a_makes_named_classes_ascii() {
    let atoms = [r"\d", r"\D", r"\w", r"\W", r"\s", r"\S", r"[\w-]", r"[^\W\d]", r".\b", r"\B."];
    for atom in atoms.into_iter().chain(["[[:alpha:]]", "[[:^upper:]]", r"\h", "é"]) {
        let patterns = ["(?a)", "(?ai)", "(?a)(?^)", "(?a:)"].map(|flags| format!("{flags}{atom}"));
        let text = "é٣ 7\u{A0}ſÉ_k\u{212A}\x0BZ";
        agree_from_every_offset(Pcre, &patterns.each_ref().map(String::as_str), &[text]);
    }
}

#[test]
fn everyday_references_agree_on_long_runs() {
    let patterns = [
        r#"(["'])(?:(?!\1).)*\1"#,
        r#"(?i)([a"])(?:\\.|(?!\1)([^\\]))*\1"#,
        r"(?i)(.)\1+",
        r"(\w).\1",
        r"(\w){2}\1",
        r"()\w\1",
        r"\b(\w)\w*\1\b",
        r"\{([^{}]|\g<0>)*\}",
    ];
    let filler = "some quite long text that no vector covers at once";
    let text = format!(r#"'{filler}"é' {{{filler}{{xx}}{filler}}} "a\"bA kK Éé éxé abb {{"#);
    for dialect in [Pcre, Oniguruma] {
        agree_from_every_offset(dialect, &patterns, &[&text]);
    }
}

#[test]
fn a_reference_folds_case_as_its_library_does() {
    let greek = ["\u{390}\u{1FD3}", "\u{1FE3}\u{3B0}", "ςΣσ"];
    let latin =
        ["ſo-So", "ſo-So!", "So-ſo", "oS-oſ", "k\u{212A}", "\u{212A}k..", "ıI", "iİ", "ǅǆ", "ßẞ"];
    for dialect in [Pcre, Oniguruma] {
        agree_from_every_offset(
            dialect,
            &[r"(?i)^(.)\1$", r"(?i)(.)\1", r"(?i)(\w+)-\1"],
            &[&greek[..], &latin].concat(),
        );
    }
}

#[test]
fn a_look_behind_of_varying_length_has_the_groups_of_its_library() {
    #[rustfmt::skip]
    let patterns = [
        "(?<=(ab)|(b{1,2}))c", "(?<=(ab)|(b))c", "(?<=(b{1,2})|(ab))c", "(?<=(a?b)|(aab)|(b))c", "(?<=(ab|b))c",
        "(?<=(?:(ab)|(b)))c", "(?<=(a)?(b)|(bb))c",
    ];
    for dialect in [Pcre, Oniguruma] {
        agree_from_every_offset(dialect, &patterns, &["abc", "aabc abbc bc"]);
    }
}

/// Each body under each count, alone and before something that may make it backtrack.
#[test]
fn an_empty_round_ends_a_loop_where_it_does_in_the_library() {
    #[rustfmt::skip]
    let bodies = [
        r"(?:\w*|-)", "(a*)", "(a?)", "(a|)", "(|a)", "(?:|a)", "(?:(a)|b|)", "(?:()|a)", "(a*?)", "(?:(a?)(b?))", "(?:a?b?)",
        "(.*)", "(?:(a*)+b?)", "((a|)+|b)", "(?:()|(a)|(b)|(-)|(c))", "(?:(?:|a){2}b?)", "(?:.*|-)", "(?:a||é-)",
        "(?:^b?|a)", r"(\b|a|b)", "(?:(?=b)-?|.)",
    ];
    let counts =
        ["*", "+", "*?", "+?", "{2}", "{3}", "{2,}", "{4,}", "{0,2}", "{0,3}", "{1,5}", "{2,3}?"];
    let texts = ["ab-cd", "aab", "baa-b", "aaaab"];
    for (body, count) in bodies.iter().flat_map(|body| counts.map(|count| (body, count))) {
        for (dialect, end) in
            [Pcre, Oniguruma].into_iter().flat_map(|it| [(it, ""), (it, "b"), (it, "$")])
        {
            let pattern = format!("{body}{count}{end}");
            assert!(compile(dialect, &pattern).is_ok(), "{pattern}");
            // The second needs the backtracker, for the sake of a branch that cannot match.
            agree_from_every_offset(dialect, &[&pattern, &format!(r"{pattern}|(Q)\g<1>")], &texts);
        }
    }
}

const SAMPLE: &str = "aaab abc ABC a{,2} a{x} {1} <a>] [&&] a-z ^\\ 12345 ²³ fF09\t\u{a0}\u{180e}\x0b\x1b\x01\r\n\
    Éé ſK हिंदी、漢字 a.b a#b _x\u{200d}yⓐⅣ\u{85}\u{2028}$+\u{d7ff}\u{e000}\x7f\u{9f}ʸz\x1c\n\n";

#[rustfmt::skip]
const IN_BOTH: &[&str] = &[
    r"\h+", r"\H\h", r"\v", r"\R", r"\N+", r"\e|\cA", r"\011|\o{141}", r"\x{e9}|\x41", r".\Z", r"$", r"^", r"(?m)^.", r"(?m).$",
    r"a(?#note)b", r"a(?#note)+", r"(?'n'a)(?<m>b)", r"a{,2}b", r"a{x}|{", r"a{,}", r"\<a\>]", r"[]a]+", r"[^]a]+", r"[a-]+",
    r"[a-c-z]+", r"[\]\\^]+", r"[a&&[a-c]]+", r"[[a]b]", r"[--a]", r"[a~~b]+", r"(?x) a [ #] a # note", r"(?x) a \  a+ b", r"a{1,2}+b",
    r"a{2}?b", r"a{1,2}?", r"a(?i)b|c", r"(?i:a(?-i)b)c", r"(?i)[^a-c\W]+", r"(?i)\p{Lu}", r"(?i)[\p{Lu}]+", r"\p{^L}+", r"\P{^Nd}",
    r"\p{Han}+", r"\w+", r"[\w]+", r"\W", r"\b.", r"\B.", r"\s+", r"\S+", r"\d+", r"[[:alpha:]]+", r"[[:^alnum:]]+", r"[[:blank:]]+", r"[[:punct:]]+", r"[[:upper:]]+",
    r"(?i)[[:lower:]]+", r"[[:space:]]+", r"[[:graph:]]+", r"[[:print:]]+", r"[[:xdigit:]]+", r"[[:cntrl:]]", r"[\b\t]", r"(a){0}(b)",
    r"(?<=(a)(b))c", r"(?=(\w(?=(\w))))a", r"(?:(?=(\w))\w)+", r"(?!(x))a", r"a\Kb|\d+\K\d", r"\G\w+ ",
    r"(?i)[\P{Lu}]", r"(?i)[^\P{Ll}]", r"(?i)[x[^a]]", r"(?i)[A-Z&&a-z]", r"(?i)[[:^lower:]]", r"[^\p{Cn}\p{Co}]+", r"[^[:print:]]",
    r"\N{U+41}", r"[\x7f-\x9f]+", r"[^\x7f-\x9f]+", r"[\x80-\x{ff}]", r"[a-\x{e9}]+",
];

#[rustfmt::skip]
const IN_PCRE: &[&str] = &[
    r"\Qa.b\E|\Q[&&]", r"[\Qa-\E\d]+", r"a\E+", r"\V+", r"\pL\p{L&}\p{Xan}", r"(?xx)[a b]+", r"(?n)(a)(?<x>b)",
    r"(?i)a(?^)B", r"(?U)a+b??", r"(?U)a++", r"(?s).$", r"a{ 1, 2 }", r"\N{U+E9}", r"\xe9", r"[\E^1]2", r"[a-\E]+", r"(?P<n>a)", r"(?x)a+ ?",
    r"\N{ U+41 }", r"\x{ 41 }|\o{ 141 }", r"(?xxx:[a b])+", r"(?xx)(?x:[a b])+", r"(?xxix:[a b])+", r"\p{scx=Common}+", r"\p{ ^ L u }", r"\c\|\c;", r"[\ga]", r"\N{2,3}", "[[.]]?", "[:a]",
];

#[rustfmt::skip]
const IN_ONIGURUMA: &[&str] = &[
    r"\u00e9", r"\pL|b", r"a++?b", r"(?x)a+ ?b", r"a{1,2}(?#note)?b", r"\O+", r"(?m).+", r"\p{Alnum}+", r"\p{Blank}", r"\p{XDigit}+", r"[a-z&&[^b]]+", r"a**b", r"\i|\_", r"(?<=a.*)b",
    r"\p{Word}+", r"[\p{Word}]+", r"\P{Word}", r"a{3,1}", r"a{3,1}a", r"a{3,2}?b", r"\xca\xb8|\303\251", r"[\xc3\xa9-\xca\xb8]", r"[\x80-\x9f\xa0z]", r"[^\x85]+", r"[a-\xff]+",
    r"\x{61 62}", r"\o{142 141 }?b", r"[\x{31-33 61}]+", r"[\x{7a 61}-\x{62 31}]+", r"\C-a|\c\\", r"\o{[0-7]+}|\x{x}|a",
];

#[test]
fn spellings_mean_what_they_do_in_their_library() {
    let mut differing = Vec::new();
    for (dialect, own) in [(Pcre, IN_PCRE), (Oniguruma, IN_ONIGURUMA)] {
        for pattern in IN_BOTH.iter().chain(own) {
            let (library, regex) = match (Library::new(dialect, pattern), compile(dialect, pattern))
            {
                (Some(library), Ok(regex)) => (library, regex),
                (_, own) => {
                    differing.push(format!("{dialect:?}: {pattern} is refused: {own:?}"));
                    continue;
                }
            };
            let offsets = (0..=SAMPLE.len()).filter(|&at| SAMPLE.is_char_boundary(at));
            let mut both = offsets.map(|at| {
                (regex.captures_at(SAMPLE, at).map(groups), library.groups_at(SAMPLE, at).unwrap())
            });
            differing.extend(
                both.find(|(own, theirs)| own != theirs)
                    .map(|both| format!("{dialect:?}: {pattern} {both:?}")),
            );
        }
    }
    assert!(differing.is_empty(), "{}", differing.join("\n"));
}

#[rustfmt::skip]
const SCRAPS: &[&str] = &[
    "a", "b", "A", "z", "é", "1", "2", "0", " ", "-", ",", "^", "[", "[", "[^", "]", "]", "{", "}", "{1,2}", "&&", ":", "[:alpha:]", ".", "#", "\n",
    "<", "'", "|", "?", "+", "(?i)", "(?x)", "(?#", "(?:a", ")", "\\", "\\", r"\Q", r"\E", r"\d", r"\h", r"\x", r"\c", r"\p", "L", "=", "~",
];

#[test]
fn no_jumble_of_syntax_is_accepted_with_another_meaning() {
    let (mut compared, mut differing) = (0, Vec::new());
    for seed in 0..30_000 {
        let dice = &mut Dice::new(&[], seed);
        let dialect = dice.pick(&[Pcre, Oniguruma]);
        let pattern: String = (0..=dice.roll(6)).map(|_| dice.pick(SCRAPS)).collect();
        let (Ok(regex), Some(library)) =
            (compile(dialect, &pattern), Library::new(dialect, &pattern))
        else {
            continue;
        };
        compared += 1;
        let text = format!("{pattern} {} aab:A-z,É1\x01", pattern.replace(['\\', '['], ""));
        let mut offsets = (0..=text.len()).filter(|&at| text.is_char_boundary(at));
        let differs = |at: usize| {
            library
                .groups_at(&text, at)
                .is_ok_and(|theirs| regex.captures_at(&text, at).map(groups) != theirs)
        };
        if offsets.any(differs) {
            differing.push(format!("{dialect:?}: {pattern:?}"));
        }
    }
    assert!(
        compared > 10_000 && differing.is_empty(),
        "{compared} compared: {}",
        differing.join("  ")
    );
}
