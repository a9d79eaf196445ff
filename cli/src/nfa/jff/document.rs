//! Gathers the states and transitions of a JFLAP file from its XML, in the layout of version 7 or
//! 8.

use anyhow::{Context, Result, anyhow, bail, ensure};
use nregex::automata::Budget;
use quick_xml::Reader;
use quick_xml::escape::unescape;
use quick_xml::events::{BytesStart, Event};

use crate::budget::afford;
use crate::line_of;

/// JFLAP's own files are under ten elements deep.
const DEEPEST: usize = 32;

#[derive(Default)]
pub struct State {
    /// Where its element begins in the text.
    pub offset: usize,
    pub id: Option<String>,
    pub name: Option<String>,
}

#[derive(Default)]
pub struct Transition {
    pub offset: usize,
    pub from: Option<String>,
    pub to: Option<String>,
    pub read: Option<String>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Automaton,
    Expression,
}

#[derive(Default)]
pub struct Document {
    pub kind: Option<Kind>,
    pub is_version_8: bool,
    pub states: Vec<State>,
    /// The ids of the start states and of the accepting ones.
    pub starts: Vec<String>,
    pub finals: Vec<String>,
    pub transitions: Vec<Transition>,
    pub expression: String,
    /// The elements that are open. Version 8 calls most of them `structure`, so those go by their
    /// type.
    path: Vec<String>,
    /// The text of the innermost.
    text: String,
}

impl Document {
    pub fn parse(text: &str, budget: Budget) -> Result<Document> {
        let (mut reader, mut document) = (Reader::from_str(text), Document::default());
        reader.config_mut().expand_empty_elements = true;
        loop {
            let offset = reader.buffer_position() as usize;
            // The parser's errors name their own causes, which a chain would repeat.
            let event = reader
                .read_event()
                .map_err(|error| anyhow!("this is not well-formed XML: {error}"));
            let has_more = event.and_then(|event| document.take(event, offset));
            if !has_more.with_context(|| format!("line {}", line_of(text, offset)))? {
                return Ok(document);
            }
            let size = document.states.len().max(document.transitions.len() / 8);
            afford(size, budget)?;
        }
    }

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

    fn open(&mut self, element: &BytesStart<'_>, offset: usize) -> Result<()> {
        let name = element.name().as_ref().to_string();
        let is_root = self.path.is_empty();
        ensure!(
            !is_root || name == "structure",
            "a JFLAP file begins with <structure>, not <{name}>"
        );
        ensure!(self.path.len() < DEEPEST, "elements are nested more than {DEEPEST} deep");
        let attribute = |name: &str| -> Result<Option<String>> {
            let value = element.try_get_attribute(name)?.map(|attribute| attribute.value);
            Ok(value.map(|value| unescape(&value).map(String::from)).transpose()?)
        };
        let structure = if name == "structure" { attribute("type")? } else { None };
        self.is_version_8 |= is_root && structure.is_some();
        if let Some(structure) = structure.as_deref().filter(|_| self.is_version_8)
            && self.kind.is_none()
            && !is_wrapper(structure)
        {
            self.kind = Some(kind(structure)?);
        }
        self.path.push(structure.unwrap_or(name));
        self.text.clear();

        let last_id = self.states.last().and_then(|state| state.id.clone());
        match place(&self.path)[..] {
            ["state"] => {
                self.states.push(State { offset, id: attribute("id")?, name: attribute("name")? })
            }
            ["state", "initial"] => self.starts.extend(last_id),
            ["state", "final"] => self.finals.extend(last_id),
            ["state_set", "state"] => self.states.push(State { offset, ..State::default() }),
            ["transition"] | ["transition_set", "fsa_trans"] => {
                self.transitions.push(Transition { offset, ..Transition::default() })
            }
            _ => {}
        }
        Ok(())
    }

    fn close(&mut self) -> Result<()> {
        let text = std::mem::take(&mut self.text);
        match (&place(&self.path)[..], self.states.last_mut(), self.transitions.last_mut()) {
            (["type"], ..) => self.kind = Some(kind(text.trim())?),
            (["expression"] | ["exp"] | ["exp", "value"], ..) => self.expression += text.trim(),
            (["state_set", "state", "id"], Some(state), _) => state.id = Some(text),
            (["state_set", "state", "name"], Some(state), _) => state.name = Some(text),
            (["start_state", .., "id"], ..) => self.starts.push(text),
            (["final_states", .., "id"], ..) => self.finals.push(text),
            (
                ["transition", tag @ ("from" | "to" | "read")]
                | ["transition_set", "fsa_trans", tag @ ("from" | "to"), .., "id"]
                | ["transition_set", "fsa_trans", tag @ "input"],
                _,
                Some(last),
            ) => {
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

/// Version 8 saves an automaton inside its drawing, and that inside its window.
fn is_wrapper(structure: &str) -> bool {
    matches!(structure, "editor_panel" | "transition_graph")
}

/// The open elements within the automaton. Old files have no `<automaton>` around them.
fn place(path: &[String]) -> Vec<&str> {
    let is_outer = |name: &&str| is_wrapper(name) || ["automaton", "fsa", "regex"].contains(name);
    path.iter().skip(1).map(String::as_str).skip_while(is_outer).collect()
}

fn kind(name: &str) -> Result<Kind> {
    match name {
        "fa" | "fsa" => Ok(Kind::Automaton),
        "re" | "regex" => Ok(Kind::Expression),
        _ => bail!(
            "the type is {name:?}, and only a finite automaton or a regular expression can be read"
        ),
    }
}
