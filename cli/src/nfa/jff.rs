//! JFLAP's `.jff` files of finite automata.

use std::collections::HashMap;
use std::io::Write;

use anyhow::{Context, Result, bail, ensure};
use nregex::automata::{Automaton, Budget, Builder, Error, StateId, Symbols};
use quick_xml::escape::{escape, unescape};
use quick_xml::events::{BytesDecl, BytesStart, BytesText, Event};
use quick_xml::{Reader, Writer};

use crate::draw::visible_name;
use crate::line_of;

/// JFLAP has no classes, so each symbol is a transition. Larger classes are refused.
const LARGEST_CLASS: usize = 256;
const MOST_TRANSITIONS: usize = 1 << 22;
/// JFLAP's own files are four elements deep.
const DEEPEST: usize = 32;
/// The distance between states, in JFLAP's pixels.
const SPACING: usize = 140;

#[derive(Default)]
struct Transition {
    offset: usize,
    from: Option<String>,
    to: Option<String>,
    read: Option<String>,
}

#[derive(Default)]
struct Document {
    builder: Builder,
    /// The elements that are open, and the text of the innermost.
    path: Vec<String>,
    text: String,
    kind: Option<String>,
    states: HashMap<String, StateId>,
    last_state: Option<StateId>,
    has_start: bool,
    transitions: Vec<Transition>,
}

pub fn read(text: &str, budget: Budget) -> Result<Automaton> {
    let (mut reader, mut document) = (Reader::from_str(text), Document::default());
    reader.config_mut().expand_empty_elements = true;
    let line = |offset: usize| format!("line {}", line_of(text, offset));
    loop {
        let offset = reader.buffer_position() as usize;
        // The parser's errors name their own causes, which a chain would repeat.
        let event = reader
            .read_event()
            .map_err(|error| anyhow::anyhow!("this is not well-formed XML: {error}"));
        if !event.and_then(|event| document.take(event, offset)).with_context(|| line(offset))? {
            break;
        }
        ensure!(
            document.states.len().max(document.transitions.len() / 8) <= budget.get(),
            Error::Budget(budget.get())
        );
    }
    ensure!(
        document.kind.is_some(),
        "there is no <type> in a <structure>, so this is not a JFLAP file"
    );
    ensure!(document.has_start, "no state is marked <initial/>");
    let (mut states_left, mut symbols) = (budget.get() - document.states.len(), HashMap::new());
    for Transition { offset, from, to, read } in &document.transitions {
        let state = |id: &Option<String>, tag: &str| {
            let id = id
                .as_deref()
                .with_context(|| format!("{}: the transition has no <{tag}>", line(*offset)))?
                .trim();
            document
                .states
                .get(id)
                .copied()
                .with_context(|| format!("{}: no state has the id {id:?}", line(*offset)))
        };
        let (mut from, to, read) =
            (state(from, "from")?, state(to, "to")?, read.as_deref().unwrap_or(""));
        if read.is_empty() {
            document.builder.epsilon(from, to);
        }
        // A string is read through a new state between each two of its symbols.
        for (at, symbol) in read.char_indices() {
            let next = if at + symbol.len_utf8() == read.len() {
                to
            } else {
                states_left = states_left.checked_sub(1).ok_or(Error::Budget(budget.get()))?;
                document.builder.state("")
            };
            document.builder.edge(
                from,
                symbols.entry(symbol).or_insert_with(|| Symbols::from(symbol)).clone(),
                next,
            );
            from = next;
        }
    }
    Ok(document.builder.build())
}

impl Document {
    /// Says whether there is more.
    fn take(&mut self, event: Event<'_>, offset: usize) -> Result<bool> {
        match event {
            Event::Start(element) => self.open(&element, offset)?,
            Event::End(_) => self.close()?,
            Event::Text(text) => self.text += &text,
            Event::CData(text) => self.text += &text,
            Event::GeneralRef(name) => self.text += &unescape(&format!("&{};", &*name))?,
            Event::Eof => {
                return self
                    .path
                    .last()
                    .map_or(Ok(false), |name| bail!("the file ends inside <{name}>"));
            }
            _ => {}
        }
        Ok(true)
    }

    /// The open elements within the automaton. Old files have no `<automaton>` around them.
    fn place(path: &[String]) -> Vec<&str> {
        path.iter().skip(1).map(String::as_str).skip_while(|&name| name == "automaton").collect()
    }

    fn open(&mut self, element: &BytesStart<'_>, offset: usize) -> Result<()> {
        let name = element.name().as_ref().to_string();
        ensure!(
            !self.path.is_empty() || name == "structure",
            "a JFLAP file begins with <structure>, not <{name}>"
        );
        ensure!(self.path.len() < DEEPEST, "elements are nested more than {DEEPEST} deep");
        self.path.push(name);
        self.text.clear();
        let attribute = |name: &str| -> Result<Option<String>> {
            let value = element.try_get_attribute(name)?.map(|attribute| attribute.value);
            Ok(value.map(|value| unescape(&value).map(String::from)).transpose()?)
        };
        match (&Document::place(&self.path)[..], self.last_state) {
            (["state"], _) => {
                let id = attribute("id")?.context("the state has no id")?;
                let state =
                    self.builder.state(attribute("name")?.unwrap_or_else(|| format!("q{id}")));
                ensure!(
                    self.states.insert(id.trim().to_string(), state).is_none(),
                    "two states have the id {id:?}"
                );
                self.last_state = Some(state);
            }
            (["state", "initial"], Some(state)) => {
                (self.has_start, _) = (true, self.builder.start(state))
            }
            (["state", "final"], Some(state)) => _ = self.builder.accept(state),
            (["transition"], _) => {
                self.transitions.push(Transition { offset, ..Transition::default() })
            }
            _ => {}
        }
        Ok(())
    }

    fn close(&mut self) -> Result<()> {
        let text = std::mem::take(&mut self.text);
        match (&Document::place(&self.path)[..], self.transitions.last_mut()) {
            (["type"], _) => {
                ensure!(
                    text.trim() == "fa",
                    "the type is {:?}, and only \"fa\", a finite automaton, can be read",
                    text.trim()
                );
                self.kind = Some(text);
            }
            (["transition", tag @ ("from" | "to" | "read")], Some(last)) => {
                let field = match *tag {
                    "from" => &mut last.from,
                    "to" => &mut last.to,
                    _ => &mut last.read,
                };
                ensure!(field.replace(text).is_none(), "the transition has two <{tag}>");
            }
            _ => {}
        }
        self.path.pop();
        Ok(())
    }
}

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
