//! JFLAP's files.

use crate::{SAME, notes, prints, refuses, shell};

const JFLAP: &str = r#"<?xml version="1.0" encoding="UTF-8" standalone="no"?><!--A comment.--><structure>&#13;
    <type>fa</type>
    <automaton>
        <state id="4" name="s &amp; t"><x>1.0</x><y>2.0</y><initial/></state>
        <transition><from>4</from><to>9</to><read>ab</read></transition>
        <transition><from>9</from><to>4</to><read/></transition>
        <transition><from>9</from><to>9</to><read>&lt;</read></transition>
        <state id="9" name="end"><final/></state>
    </automaton>
</structure>"#;

#[test]
fn jflap_files() {
    prints("nfa equal @f '(ab<*)+'", JFLAP, 0, "yes: they accept the same words\n");
    refuses("nfa show @f", JFLAP.replace(">fa<", ">pda<"), "line 2: the type is \"pda\"");
    refuses(
        "nfa show @f",
        JFLAP.replace("<to>9</to><read>ab", "<to>5</to><read>ab"),
        "line 5: no state has the id \"5\"",
    );
    refuses("nfa show @f", JFLAP.replace("<initial/>", ""), "no state is marked <initial/>");
    refuses("nfa show @f", JFLAP.replace("</structure>", ""), "the file ends inside <structure>");
    refuses("nfa show @f", JFLAP.replace("&lt;", "&nope;"), "line 7");
    refuses("nfa show @f", format!("<structure>{}", "<a>".repeat(100_000)), "nested");
    (1..JFLAP.len()).step_by(23).for_each(|len| refuses("nfa show @f", &JFLAP[..len], "nfa: f: "));
    refuses("nfa show '\\w' --format jff", "", "--alphabet");
}

#[test]
fn ranges_and_lists_on_a_move() {
    let reading = |label: &str| JFLAP.replace("<read>ab", &format!("<read>{label}"));
    prints("nfa equal @f '([0-9]<*)+'", reading("[0-9]"), 0, SAME);
    prints(r"nfa equal @f '(\[<*)+'", reading("["), 0, SAME);
    notes("nfa equal @f '(0,1<*)+'", reading("0,1"), 0, "line 5: `0,1` is read as one string of 3");
    notes("nfa run @f '<'", reading("λ"), 1, "with --textbook its moves are ε-moves");
    prints("nfa equal --textbook @f '<*'", reading("λ"), 0, SAME);
}

#[test]
fn a_bracket_is_written_as_a_range() {
    let (_, file, _) = shell(r"nfa minimize 'a\[b' --format jff", "");
    assert!(file.contains("<read>[[-[]</read>"), "{file}");
    prints(r"nfa equal @f 'a\[b'", file, 0, SAME);
}

#[test]
fn regular_expressions() {
    let file = "<structure><type>re</type><expression>(a+!)b*.</expression></structure>";
    prints(r"nfa equal @f 'a?b*\.'", file, 0, SAME);
    let file = r#"<structure type="regex"><structure type="exp"><value>(a+λ)b</value></structure></structure>"#;
    prints("nfa equal @f 'a?b'", file, 0, SAME);
}

#[test]
fn version_8() {
    let state = |id: u32| format!("<name>p{id}</name><id>{id}</id>");
    let step = |from, input: &str, to| {
        format!("<fsa_trans>{input}<from>{}</from><to>{}</to></fsa_trans>", state(from), state(to))
    };
    let steps =
        [step(0, "<input>a</input>", 1), step(1, "<input>b c</input>", 1), step(1, "<input/>", 0)];
    let file = format!(
        r#"<?xml version="1.0"?><structure type="editor_panel"><structure type="transition_graph">
        <structure mode="Default mode" type="fsa">
          <structure type="input_alph"><symbol>a</symbol><symbol>b</symbol><symbol>c</symbol></structure>
          <structure type="transition_set">{steps}</structure>
          <structure type="final_states"><state>{second}</state></structure>
          <structure type="start_state"><state>{first}</state></structure>
          <structure type="state_set"><state>{first}</state><state>{second}</state></structure>
        </structure>
        <state_point_map><state_point><state>0</state><point><x>1</x><y>2</y></point></state_point></state_point_map>
        <control_point_map><ctrl_point><from>0</from><to>1</to></ctrl_point></control_point_map>
        </structure><state_label_map/><note_map/></structure>"#,
        steps = steps.concat(),
        first = state(0),
        second = state(1),
    );
    prints("nfa equal @f '(a(bc)*)+'", &file, 0, SAME);
    prints("nfa run @f a", &file, 0, "start  {p0}\na      {p0,p1}\naccepted\n");
    refuses("nfa show @f", file.replace("\"fsa\"", "\"pda\""), "the type is \"pda\"");
}
