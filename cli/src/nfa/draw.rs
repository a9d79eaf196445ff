//! Drawings. Every label is escaped, so that it stays text whatever it holds.

use std::collections::BTreeMap;
use std::io::{self, ErrorKind, Write};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, bail, ensure};
use nregex::automata::{Automaton, StateId};

/// Graphviz takes minutes to lay out more arrows than this.
const MOST_ARROWS: usize = 1000;
/// Graphviz reads no string longer than 16 KB, but joins strings.
const CHARS_PER_STRING: usize = 1000;

/// One arrow for each pair of states, with all its labels.
fn arrows(automaton: &Automaton) -> impl Iterator<Item = (usize, usize, String)> {
    automaton.states().flat_map(|from| {
        let mut labels: BTreeMap<usize, Vec<String>> = BTreeMap::new();
        for (symbols, to) in automaton.edges(from) {
            labels
                .entry(to.index())
                .or_default()
                .push(symbols.map_or("ε".into(), ToString::to_string));
        }
        labels.into_iter().map(move |(to, labels)| (from.index(), to, labels.join(", ")))
    })
}

/// The name of `state`, or its form in a table if it has a character that cannot be drawn.
pub fn visible_name(automaton: &Automaton, state: StateId) -> String {
    let name = automaton.name(state);
    if name.contains(|c: char| c.is_control() || matches!(c, '\u{FFFE}' | '\u{FFFF}')) {
        automaton.show(state)
    } else {
        name.to_string()
    }
}

pub fn dot(automaton: &Automaton, out: &mut dyn Write) -> io::Result<()> {
    let label = |text: &str| {
        let escape = |part: &[char]| {
            String::from_iter(part).replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
        };
        let parts: Vec<String> =
            text.chars().collect::<Vec<_>>().chunks(CHARS_PER_STRING).map(escape).collect();
        format!("label=\"{}\"", parts.join("\" + \""))
    };
    writeln!(
        out,
        "digraph automaton {{\n  rankdir=LR\n  node [fontname=Helvetica]\n  edge [fontname=Helvetica]"
    )?;
    for state in automaton.states() {
        let (id, name) = (state.index(), visible_name(automaton, state));
        let shape = if name.chars().count() <= 4 { "circle" } else { "ellipse" };
        writeln!(
            out,
            "  s{id} [{}, shape={shape}, peripheries={}]",
            label(&name),
            1 + u8::from(automaton.is_accepting(state))
        )?;
        if automaton.is_start(state) {
            writeln!(out, "  start{id} [shape=point, style=invis]\n  start{id} -> s{id}")?;
        }
    }
    arrows(automaton)
        .try_for_each(|(from, to, text)| writeln!(out, "  s{from} -> s{to} [{}]", label(&text)))?;
    writeln!(out, "}}")
}

pub fn mermaid(automaton: &Automaton, out: &mut dyn Write) -> io::Result<()> {
    let label = |text: &str| -> String {
        text.chars()
            .map(|c| {
                if c.is_alphanumeric() || c == ',' || c == ' ' {
                    c.to_string()
                } else {
                    format!("#{};", u32::from(c))
                }
            })
            .collect()
    };
    writeln!(out, "flowchart LR")?;
    for state in automaton.states() {
        let (id, rings) = (state.index(), 2 + usize::from(automaton.is_accepting(state)));
        writeln!(
            out,
            "  s{id}{}\"{}\"{}",
            "(".repeat(rings),
            label(&visible_name(automaton, state)),
            ")".repeat(rings)
        )?;
        if automaton.is_start(state) {
            writeln!(out, "  start{id}[\" \"] --> s{id}\n  style start{id} fill:none,stroke:none")?;
        }
    }
    arrows(automaton)
        .try_for_each(|(from, to, text)| writeln!(out, "  s{from} -->|\"{}\"| s{to}", label(&text)))
}

pub fn svg(automaton: &Automaton, out: &mut dyn Write) -> Result<()> {
    let count = arrows(automaton).count().max(automaton.states().len());
    ensure!(
        count <= MOST_ARROWS,
        "{count} arrows are too many to lay out; minimize first, or use --format dot"
    );
    let mut source = Vec::new();
    dot(automaton, &mut source)?;
    let mut graphviz = match Command::new("dot")
        .arg("-Tsvg")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
    {
        Err(error) if error.kind() == ErrorKind::NotFound => bail!(
            "--format svg needs Graphviz, and its program `dot` was not found; install Graphviz, or use --format dot"
        ),
        spawned => spawned.context("cannot run Graphviz's `dot`")?,
    };
    // It reads the whole graph before it writes anything.
    let written = graphviz.stdin.take().map_or(Ok(()), |mut input| input.write_all(&source));
    let output = graphviz.wait_with_output()?;
    ensure!(output.status.success(), "Graphviz's `dot` failed ({})", output.status);
    Ok(written.and_then(|()| out.write_all(&output.stdout))?)
}
