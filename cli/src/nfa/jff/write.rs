//! Writes a file that JFLAP 7 opens and runs.

use std::io::Write;

use anyhow::{Result, ensure};
use nregex::automata::{Automaton, StateId, Symbols};
use quick_xml::Writer;
use quick_xml::escape::escape;
use quick_xml::events::{BytesDecl, BytesText, Event};

use crate::draw::visible_name;

/// JFLAP has no classes, so each symbol is a transition. Larger classes are refused.
const LARGEST_CLASS: usize = 256;
const MOST_TRANSITIONS: usize = 1 << 22;
/// The distance between states, in JFLAP's pixels.
const SPACING: usize = 140;

pub fn write(automaton: &Automaton, out: &mut dyn Write) -> Result<()> {
    let single = automaton.single_start();
    let transitions = transitions(&single)?;
    let per_row = single.states().len().isqrt().max(4);
    let mut writer = Writer::new_with_indent(&mut *out, b' ', 2);
    let leaf = |writer: &mut Writer<_>, name: &str, escaped: &str| {
        writer.create_element(name).write_text_content(BytesText::from_escaped(escaped)).map(drop)
    };
    let contents = |writer: &mut Writer<_>| {
        for state in single.states() {
            let (id, name) = (state.index(), visible_name(&single, state));
            writer
                .create_element("state")
                .with_attributes([("id", &*id.to_string()), ("name", &name)])
                .write_inner_content(|writer| {
                    leaf(writer, "x", &(SPACING * (1 + id % per_row)).to_string())?;
                    leaf(writer, "y", &(SPACING * (1 + id / per_row)).to_string())?;
                    let marks = [
                        ("initial", single.is_start(state)),
                        ("final", single.is_accepting(state)),
                    ];
                    marks
                        .iter()
                        .filter(|mark| mark.1)
                        .try_for_each(|mark| writer.create_element(mark.0).write_empty().map(drop))
                })?;
        }
        for &(from, symbol, to) in &transitions {
            writer.create_element("transition").write_inner_content(|writer| {
                leaf(writer, "from", &from.index().to_string())?;
                leaf(writer, "to", &to.index().to_string())?;
                match symbol {
                    Some(space) if space.is_whitespace() => {
                        leaf(writer, "read", &format!("&#{};", u32::from(space)))
                    }
                    // JFLAP 7.1 takes any `[` to begin a range.
                    Some('[') => leaf(writer, "read", "[[-[]"),
                    Some(symbol) => leaf(writer, "read", &escape(symbol.to_string())),
                    None => writer.create_element("read").write_empty().map(drop),
                }
            })?;
        }
        Ok(())
    };
    writer.write_event(Event::Decl(BytesDecl::new("1.0", Some("UTF-8"), None)))?;
    writer.create_element("structure").write_inner_content(|writer| {
        leaf(writer, "type", "fa")?;
        writer.create_element("automaton").write_inner_content(contents).map(drop)
    })?;
    Ok(writeln!(out)?)
}

fn transitions(automaton: &Automaton) -> Result<Vec<(StateId, Option<char>, StateId)>> {
    let mut all = Vec::new();
    for (from, (symbols, to)) in
        automaton.states().flat_map(|from| automaton.edges(from).map(move |edge| (from, edge)))
    {
        let Some(symbols) = symbols else {
            all.push((from, None, to));
            continue;
        };
        ensure!(
            symbols.len() <= LARGEST_CLASS,
            "JFLAP has no classes, and {symbols:.60} has {} symbols; name those that matter with --alphabet",
            symbols.len()
        );
        for symbol in symbols.ranges().flatten() {
            let fits_xml = matches!(symbol, '\t' | '\n' | '\r' | ' '..='\u{FFFD}' | '\u{10000}'..);
            ensure!(
                fits_xml,
                "XML cannot hold the symbol {}; leave it out with --alphabet",
                Symbols::from(symbol)
            );
            all.push((from, Some(symbol), to));
        }
        ensure!(
            all.len() <= MOST_TRANSITIONS,
            "a JFLAP file of this would have more than {MOST_TRANSITIONS} transitions"
        );
    }
    Ok(all)
}
