//! Any text is a table or a clear error, any text is a name, and whatever is printed reads back.

use nregex::automata::{Automaton, Budget, Builder, Error};

fn reads_back(automaton: &Automaton) {
    let table = automaton.to_table(Budget::default()).unwrap();
    let read = Automaton::from_table(&table).unwrap_or_else(|error| panic!("{error}\n{table}"));
    assert_eq!(read.to_table(Budget::default()).unwrap(), table);
    assert!(
        read.states()
            .map(|state| read.name(state))
            .eq(automaton.states().map(|state| automaton.name(state))),
        "{table}"
    );
}

pub fn check(input: &[u8]) {
    let text = super::text(input);
    match Automaton::from_table(text) {
        Ok(automaton) => reads_back(&automaton),
        Err(Error::Table { line, cause, .. }) => {
            assert!(line <= text.split(['\r', '\n']).count() && !cause.is_empty())
        }
        Err(error) => panic!("{error}"),
    }
    let mut builder = Builder::new();
    let states: Vec<_> = text.split('\n').take(4).map(|name| builder.state(name)).collect();
    for (at, symbol) in text.chars().rev().take(6).enumerate() {
        builder.edge(states[at / 3 % states.len()], symbol, states[at % states.len()]);
    }
    builder.start(states[states.len() - 1]);
    reads_back(&builder.build());
}
