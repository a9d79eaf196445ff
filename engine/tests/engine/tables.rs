//! The table format. The tables here are of version 1, and must be read alike for good.

use nregex::automata::{Automaton, Budget};

const PRINTED: &str = "\
state  0    1  [a-z]  ε
->p    p,q  -  -      -
q      -    r  -      r
*r     -    -  -      -
->*s   -    -  p      -
";

fn reprinted(table: &str) -> String {
    let read =
        Automaton::from_table(table).and_then(|automaton| automaton.to_table(Budget::default()));
    read.unwrap_or_else(|error| error.to_string())
}

#[test]
fn every_way_of_saving_reads_the_same() {
    for table in [
        PRINTED,
        "# note\n\n 0 1 [a-z] eps\n→ p {p, q} {} ∅ -\nq - {r} - r\n* r - - - -\n*-> s - - p -",
        "\u{FEFF}Q\t0\t1\t[a-z]\tε\r\n->p\tp, q\t\t\t\r\nq\t\tr\t\tr\r\n*r\r\n->*s\t\t\tp\r\n",
        "Q\t\t0\t1\t[a-z]\tε\n->p\t\tp,q\t-\t-\t-\nq\t\t-\tr\t-\tr\n*r\t-\t-\t-\t-\n->*s\t-\t\t-\tp\t-\n",
        "\"# a, note\",,,,\n,0,1,[a-z],ε,\n->p,\"p,q\",,,,\nq,,r,,r,\n,,,,,\n*r,,,,,\n->*s,,,p,,\n",
        "state, 0, 1, [a-z], ε\r->p, {p,q}, -, -, -\rq, -, r, -, r\r*r, -, -, -, -\r->*s, -, -, p, -\r",
        "sep=;\nState name;\"0\";\"1\";[a-z];ε\n\"->p\";p,q;;;\nq;;r;;r\n*r;;;;\n->*s;;;p;\n",
        "| | `0` | 1 | [a-z] | ε |\n|:--|:-:|--|--|--|\n| **→p** | \\{p, q\\} | | | |\n| q | | r | | r |\n| \\*r | | | | |\n| ->\\*s | | | p | |",
        "```\nstate | 0 | 1 | [a-z] | ε\n-|-|-|-|-\n->p | p,q | - | - | -\nq | - | r | - | r\n*r | - | - | - | -\n->*s | - | - | p | -\n```",
    ] {
        assert_eq!(reprinted(table), PRINTED, "{table}");
    }
}

#[test]
fn a_title_above_a_spreadsheet_is_no_part_of_it() {
    for separator in [",", ";", "\t"] {
        let clean = "state,0,1\r\n->p,p,q\r\n*q,q,p\r\n".replace(',', separator);
        for title in ["Odd ones,,\r\n", "Table 1\n", "\"Homework, 2\",,\n,,\n,By Ada,\n"] {
            let titled = title.replace(",,", &separator.repeat(2)).replace(",By Ada,", "By Ada");
            assert_eq!(reprinted(&(titled + &clean)), reprinted(&clean), "{title}");
        }
    }
    assert!(reprinted("Title,,\nstate,0,1\n->p,p,r").starts_with("line 3: the state `r`"));
}

#[test]
fn punctuation_can_be_a_symbol() {
    let marks =
        Automaton::from_table("state , ; | [ ] # \" [ε] \\x20\n->*p p p p p p p p p p").unwrap();
    assert!(marks.accepts(",;|[]#\"ε ") && !marks.accepts("a"));
    assert!(Automaton::from_table("state [a b] c\n->*p p -").unwrap().accepts("a b"));
}

#[test]
fn names_hold_sets_and_escapes() {
    let table = "state    a\n->{p,q}  {p,q},(p,q)\n(p,q)    x\\x{20}y\n*x\\x{20}y  {p, q}";
    let automaton = Automaton::from_table(table).unwrap();
    assert!(automaton.states().map(|state| automaton.name(state)).eq(["{p,q}", "(p,q)", "x y"]));
    assert!(automaton.accepts("aa") && !automaton.accepts("a"));
}

#[test]
fn errors_name_the_line_and_the_cause() {
    for (table, error) in [
        ("# only this", "line 1: the table is empty"),
        ("\nstate a", "line 2: the table has a header but no states"),
        ("state\n->p", "line 1: the header lists no symbols"),
        ("->p p q\nq - -", "line 1: the table must begin with a header"),
        ("state a bc\n->p p p", "line 1: the column `bc` is not one symbol"),
        (
            "state;[z-a]\n->p;p",
            "line 1: the column `[z-a]` is not one symbol, a class such as [a-z], or ε (invalid character class range",
        ),
        ("state a a\n->p p p", "line 1: the column `a` appears twice"),
        (
            "state a b\n->p p p\nq p",
            "line 3: the header has 2 columns after the state's, but this row has 1",
        ),
        (
            "state,a,b\n->p,p,p\nq,p,q,p",
            "line 3: the header has 2 columns after the state's, but this row has 3",
        ),
        ("state a\n->p p\n\n*p p", "line 4: the state `p` already has a row, on line 2"),
        ("state a\n->p p,q", "line 2: the state `q` has no row"),
        ("state\ta\n->p\t{p", "line 2: the state `{p` has no row"),
        ("state,,a\n->p,p,p", "line 2: `p` stands in a column with no heading"),
        ("state,a\n->p,p\n->,p", "line 3: the row begins with `->`"),
        ("state a\n*p p", "line 1: no state is marked as a start"),
    ] {
        assert!(reprinted(table).starts_with(error), "{table:?}: {}", reprinted(table));
    }
}
