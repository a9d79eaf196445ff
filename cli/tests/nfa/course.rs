//! The textbook's notation and forms, the steps, and the notes on what looks like them.

use crate::{ENDS_IN_01, SAME, notes, prints, refuses, shell};

const WITH_EPSILON: &str = "state a b ε\n->p - - q\nq q - r\n*r - r -\n";
/// B and C accept the same words, and nothing leads to E.
const REDUNDANT: &str = "state 0 1\n->A B C\nB D -\nC D -\n*D D D\nE A A\n";

#[test]
fn the_notation() {
    for (taught, usual) in [
        ("(0+1)*", "[01]*"),
        ("(a|ε)b", "a?b"),
        ("( a ∪ λ ) · b⁺", "a?b+"),
        ("(ϵ+a)∘b^+ c^* d^2 e³", "a?b+c*ddeee"),
        ("a∅ + b∅* + Ø", "b"),
        ("{0,1}*1{ab,Λ}", "[01]*1(ab)?"),
        (r"[a-c]?\+\x20x{2,3}", r"[abc]?\+ xxx?"),
    ] {
        prints(&format!("nfa show --textbook '{taught}' | nfa equal @- '{usual}'"), "", 0, SAME);
    }
    prints("nfa equal --textbook '(0+1)*' '[01]*'", "", 0, SAME);
    prints("nfa equal --textbook 'Σ*1ΣΣ' '.*1..' --alphabet 01", "", 0, SAME);
    prints("nfa empty --textbook '∅'", "", 0, "yes: it accepts no word\n");
    notes("nfa equal --textbook 'Σ*01' @f", ENDS_IN_01, 0, "Σ is [01]");
    notes("nfa run --textbook 'Σ*1' 01", "", 0, "Σ is [01]");
    notes("nfa run --textbook a.b ab --alphabet ab", "", 1, "`.` is any symbol");
    notes("nfa run --textbook 'a*' 'a a'", "", 1, "a space in the word is a symbol");
    assert_eq!(shell("nfa run --textbook 'a*' ε", "").0, 0);
    for (pattern, cause) in [
        ("a+", "one or more is ⁺"),
        ("(a", "never closed"),
        ("a)", "at character 2: this `)` closes nothing"),
        ("*a", "a symbol is missing before `*`"),
        ("1{0,1}", "a count or a set"),
        ("Σ*", "name them with --alphabet"),
        ("a{4000000000}", "--budget"),
        (&"(".repeat(5000), "nested"),
    ] {
        refuses(&format!("nfa show --textbook '{pattern}'"), "", cause);
    }
}

#[test]
fn what_it_prints_it_reads() {
    prints("nfa regex --textbook @f", ENDS_IN_01, 0, "(0+1)*01\n");
    for usual in ["a?b+", "(ab){2,5}|c{40}", "[a-z][+*.λ]", r"[^\s\S]", "", r"\d \\"] {
        let (_, taught, _) = shell(&format!("nfa show '{usual}' | nfa regex --textbook @-"), "");
        let line = format!("nfa show --textbook '{}' | nfa equal @- '{usual}'", taught.trim());
        assert_eq!(shell(&line, "").1, SAME, "{line}");
    }
    let (_, steps, _) = shell("nfa regex --textbook --steps @f", ENDS_IN_01);
    assert!(steps.contains("p -> p: 0+1\n") && steps.ends_with("is (0+1)*01\n"), "{steps}");
}

/// One expression, as a textbook has it and in the usual syntax.
fn expression(rng: &mut fastrand::Rng, depth: u32) -> (String, String) {
    const LEAVES: [(&str, &str); 6] =
        [("a", "a"), ("b", "b"), ("a", "a"), ("Σ", "[ab]"), ("ε", "()"), ("∅", "[a&&b]")];
    if depth == 0 {
        let (taught, usual) = LEAVES[rng.usize(..LEAVES.len())];
        return (taught.into(), usual.into());
    }
    let (x, y) = (expression(rng, depth - 1), expression(rng, depth - 1));
    match rng.u32(..7) {
        0 | 1 => (format!("({} + {})", x.0, y.0), format!("({}|{})", x.1, y.1)),
        2 => (format!("({})*", x.0), format!("({})*", x.1)),
        3 => (format!("({})⁺", x.0), format!("({})+", x.1)),
        _ => (x.0 + &y.0, x.1 + &y.1),
    }
}

#[test]
fn random_expressions_survive_the_textbooks_constructions() {
    let mut rng = fastrand::Rng::with_seed(17);
    for command in ["show", "remove-epsilon", "determinize", "minimize"].repeat(8) {
        let (taught, usual) = expression(&mut rng, 4);
        let made = format!("nfa {command} --textbook --steps --alphabet ab '{taught}'");
        let (_, pattern, _) = shell(&format!("{made} | nfa regex --textbook @-"), "");
        let line = format!("nfa show --textbook '{}' | nfa equal @- '{usual}'", pattern.trim());
        assert_eq!(shell(&line, "").1, SAME, "{made}; {line}");
    }
}

#[test]
fn notes_without_the_flag() {
    for (line, status, words) in [
        ("equal '(0+1)*' '[01]*'", 1, "with --textbook it is union"),
        ("equal '(a|ε)b' 'a?b'", 1, "ε stands for itself here; --textbook"),
        ("equal 'Σ*1ΣΣ' '.*1..' --alphabet 01", 1, "Σ stands for itself"),
        ("empty '∅'", 1, "∅ stands for itself"),
        ("equal 'a | b' 'a|b'", 1, "a space stands for itself"),
        ("equal 'a∪b' 'b∪c' --alphabet abc", 0, "--alphabet leaves out ∪"),
        ("equal 'a|b|c' '[ab]' --alphabet ab", 0, "--alphabet leaves out c"),
        ("empty @f --alphabet 0", 0, "f: --alphabet leaves out 1"),
        ("run f 11", 1, "@f reads the file"),
        ("run 'a*' ε", 1, "it is the empty word"),
    ] {
        notes(&format!("nfa {line}"), ENDS_IN_01, status, words);
    }
    notes("nfa run @f a", "state a\n->q0 q1*\nq1* -\n", 1, "all of `q1*` is read as a name");
    prints(r"nfa equal 'λόγος|[ε]|\d+x' 'λόγος|\x{3B5}|\d+x'", "", 0, SAME);
    prints("nfa equal '[^b]' a --alphabet a", "", 0, SAME);
}

#[test]
fn the_spellings_of_a_table() {
    let table = |sign: &str| format!("state 0 {sign}\n->A - B\nB C -\n*C - -\n");
    for sign in ["ϵ", "λ", "Λ", "ɛ", "𝜀"] {
        prints("nfa equal --textbook @f 0", table(sign), 0, SAME);
        notes("nfa run @f 0", table(sign), 1, "with --textbook its moves are ε-moves");
    }
    for word in ["EPS", "Eps", "epsilon"] {
        prints("nfa equal @f 0", table(word), 0, SAME);
    }
    prints("nfa equal @f a", "state a b\n->p q φ\n*q Ø ∅\n", 0, SAME);
    prints("nfa equal @f a", "state a\n->p φ\n*φ -\n", 0, SAME);
    let bracketed = "state      a\n->[q0,q1]  [q0,q1],[q2]\n*[q2]      -\n";
    prints("nfa show @f", bracketed, 0, bracketed);
    // These are as version 1 was first printed.
    prints("nfa equal @f a", "state a\n->p [x,y]\n[x -\n*y] -\n", 0, SAME);
    prints("nfa equal @f a", "state a b\n->[p\\x{2C}q] \\x{2205} ∅\n*\\x{2205} - -\n", 0, SAME);
}

#[test]
fn thompsons_construction() {
    let steps = "# a: a move from q2 to q3\n\
                 # b: a move from q4 to q5\n\
                 # a+b: union, from q1 to q6, with ε on q1→q2 q1→q4 q3→q6 q5→q6\n\
                 # (a+b)*: star, from q0 to q7, with ε on q0→q1 q6→q7 q0→q7 q6→q1\n\
                 # start in q0, and accept in q7\n";
    let table = "state  a   b   ε\n\
                 ->q0   -   -   q1,q7\n\
                 q1     -   -   q2,q4\n\
                 q2     q3  -   -\n\
                 q3     -   -   q6\n\
                 q4     -   q5  -\n\
                 q5     -   -   q6\n\
                 q6     -   -   q1,q7\n\
                 *q7    -   -   -\n";
    prints("nfa show --textbook '(a+b)*'", "", 0, table);
    prints("nfa show --textbook --steps '(a+b)*'", "", 0, &format!("{steps}{table}"));
    prints("nfa show --steps '(a|b)*'", "", 0, &format!("{}{table}", steps.replace('+', "|")));
    for usual in ["(?i)a(?-i:b)c{2,}", r"(|\d.){0,2}[^a]"] {
        prints(&format!("nfa show --steps '{usual}' | nfa equal @- '{usual}'"), "", 0, SAME);
    }
    refuses("nfa show --steps '^a'", "", "no rule for `^`");
}

#[test]
fn the_textbooks_forms() {
    let complete = "state  a    b\n->{p}  {q}  ∅\n*{q}   ∅    {q}\n∅      ∅    ∅\n";
    let partial = "state a b\n->p q -\n*q - q\n";
    prints("nfa determinize --textbook @f", partial, 0, complete);
    prints("nfa show @f", complete, 0, complete);
    prints(
        "nfa complement --textbook @f",
        partial,
        0,
        "state  a  b\n->*p   q  ∅\nq      ∅  q\n*∅     ∅  ∅\n",
    );
    prints("nfa minimize --textbook 'a∅'", "", 0, "state  a\n->∅    ∅\n");
    let all_kept = "state  a  b\n->*p   -  r\n*q     -  r\n*r     -  r\n";
    prints("nfa remove-epsilon --textbook @f", WITH_EPSILON.replace("q q", "q -"), 0, all_kept);
    let copied = "state     a  b\n->*start  q  q\np         q  -\n*q        -  q\n";
    prints("nfa single-start --textbook @f", partial.replace("*q", "->*q"), 0, copied);
}

#[test]
fn every_form_keeps_the_language_with_or_without_its_steps() {
    for command in [
        "remove-epsilon @f",
        "determinize @f",
        "minimize @f",
        "union @f ba",
        "intersect @f 'a?b?'",
        "minus @f 'a*'",
    ] {
        for flags in ["--textbook", "--steps", "--textbook --steps"] {
            let line = format!("nfa {command} > g; nfa {command} {flags} | nfa equal @- @g");
            prints(&line, WITH_EPSILON, 0, SAME);
        }
    }
}

#[track_caller]
fn works(line: &str, file: &str, expected: &[&str]) {
    let (_, output, _) = shell(line, file);
    let steps: Vec<&str> = output.lines().filter_map(|line| line.strip_prefix("# ")).collect();
    assert_eq!(steps, expected, "{line}");
}

#[test]
fn steps() {
    works(
        "nfa remove-epsilon --steps @f",
        WITH_EPSILON,
        &[
            "the ε-closure of p is {p,q,r}: it accepts; it goes on a to {q}, on b to {r}",
            "the ε-closure of q is {q,r}: it accepts; it goes on a to {q}, on b to {r}",
            "the ε-closure of r is {r}: it accepts; it goes on b to {r}",
        ],
    );
    works(
        "nfa minimize --textbook --steps @f",
        REDUNDANT,
        &[
            "the missing moves go to a new state, ∅",
            "left out, as no word leads there: E",
            "round 0, by whether they accept: {A, B, C, ∅} {D}",
            "round 1, by where 0 leads: {A, ∅} {B, C} {D}",
            "round 2, by where 0 or 1 leads: {A} {∅} {B, C} {D}",
            "round 3 splits nothing",
            "A becomes q0",
            "∅ becomes ∅",
            "B, C merge into q1",
            "D becomes q2",
        ],
    );
    works(
        "nfa complement --textbook @f > g; nfa union --textbook --steps @f @g",
        "state a\n->*even odd\nodd even\n",
        &[
            "start in (even,even)",
            "(even,even) on a goes to (odd,odd) (new)",
            "(odd,odd) on a goes to (even,even)",
            "a pair accepts if either part does: (even,even), (odd,odd)",
        ],
    );
}

#[test]
fn a_witness_is_traced_through_both() {
    let trace = "no: only the second accepts \"0\"\n       first     second\nstart  {p}       {q0}\n0      {p,q}     {q1}\n       rejected  accepted\n";
    prints("nfa minimize 0 | nfa equal --steps @f @-", ENDS_IN_01, 1, trace);
}

#[test]
fn spellings_with_two_meanings() {
    for (left, right) in [
        ("{0,1}*{00,11}", "(0+1)*(00+11)"),
        ("{0,1}*{1}{0,1}", "(0+1)*1(0+1)"),
        ("1{00,11}", "1(00+11)"),
        ("{0,1}{3}", "(0+1)^3"),
        ("a*{2}b{1,2}", "a*(b+bb)"),
        (r"\left(a \cup b\right)^{*} \cdot c^{+} + \varnothing", "(a+b)*cc*"),
        (r"\lambdaa\mid\x41B", "a+AB"),
        (r"[\+a][+-9]", r"(\++a)[\x2B-9]"),
    ] {
        prints(&format!("nfa equal --textbook '{left}' '{right}'"), "", 0, SAME);
    }
    notes("nfa equal --textbook '[a+b]*' '(a+b)*'", "", 0, "is read as a group");
    notes("nfa equal --textbook '[[ab]*c]d' '(a+b)*cd'", "", 0, "is read as a group");
    notes("nfa equal --textbook '1{10,11}' '1^{10}1?'", "", 0, "is read as a count");
    notes(r"nfa equal --textbook '\Sigma^*1' '(0+1)*1'", "", 0, "Σ is [01]");
    refuses(r"nfa show --textbook 'a\cap b'", "", r"the command \cap is not known");
    prints(r"nfa regex --textbook '\n a'", "", 0, "\\n a\n");
    notes("nfa equal --textbook @f 'Σ*'", "q 0 1 λ\n->*p p p ∅\n", 0, "Σ is [01]");
}
