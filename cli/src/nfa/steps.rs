//! The work of a construction, a line to a step, for `--steps`.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use anyhow::{Result, ensure};
use nregex::automata::{Automaton, Budget, Error, StateId};

use crate::budget::BYTES_PER_STATE;
use crate::graph;
use crate::textbook::{Dfa, NO_STATE};

pub struct Steps {
    /// `None` if no one asked for them.
    text: Option<String>,
    budget: Budget,
}

impl Steps {
    pub fn new(are_wanted: bool, budget: Budget) -> Steps {
        Steps { text: are_wanted.then(String::new), budget }
    }

    pub fn are_wanted(&self) -> bool {
        self.text.is_some()
    }

    pub fn lines(&self) -> impl Iterator<Item = &str> {
        self.text.iter().flat_map(|text| text.lines())
    }

    pub fn say(&mut self, line: impl FnOnce() -> String) -> Result<()> {
        let Some(text) = &mut self.text else { return Ok(()) };
        *text += line().trim_end();
        text.push('\n');
        let states = self.budget.get();
        ensure!(text.len() / BYTES_PER_STATE <= states.max(4096), Error::Budget(states));
        Ok(())
    }

    /// Each state's ε-closure and what it gains from that, on the way to `result`.
    pub fn closures(&mut self, automaton: &Automaton, result: &Automaton) -> Result<()> {
        let kept: HashMap<&str, StateId> =
            result.states().map(|it| (result.name(it), it)).collect();
        for state in automaton.states() {
            let closure = automaton.show_set(automaton.epsilon_closure([state]));
            let outcome = match kept.get(automaton.name(state)) {
                None => "nothing leads to it any more, so it is left out".to_string(),
                Some(&new) if result.is_accepting(new) => {
                    format!("it accepts; {}", moves(result, new))
                }
                Some(&new) => moves(result, new),
            };
            self.say(|| {
                format!("the ε-closure of {} is {closure}: {outcome}", automaton.show(state))
            })?;
        }
        Ok(())
    }

    /// The pairs of a product as they are found. `rule` says when one accepts.
    pub fn pairs(&mut self, product: &Automaton, rule: &str) -> Result<()> {
        let mut seen: BTreeSet<StateId> = graph::starts(product).into_iter().collect();
        self.say(|| format!("start in {}", list(product, seen.iter().copied())))?;
        for from in product.states() {
            for (label, to) in graph::moves(product, from) {
                let news = if seen.insert(to) { " (new)" } else { "" };
                let (from, to) = (product.show(from), product.show(to));
                self.say(|| format!("{from} on {label} goes to {to}{news}"))?;
            }
        }
        let accepting = product.states().filter(|&state| product.is_accepting(state));
        self.say(|| format!("a pair accepts if {rule}: {}", list(product, accepting)))
    }

    /// Moore's rounds: states stay together for as long as each symbol takes them to the same
    /// group.
    pub fn refinement(&mut self, automaton: &Automaton, keeps_dead_state: bool) -> Result<()> {
        let columns = automaton.columns(self.budget)?;
        let dfa = match Dfa::completed(automaton, &columns, self.budget)? {
            Some(dfa) => dfa,
            None => self.lettered(Dfa::of(automaton, &columns, self.budget)?)?,
        };
        let shown = dfa.to_automaton();
        let states: Vec<StateId> = shown.states().collect();
        let names = |rows: &[usize]| list(&shown, rows.iter().map(|&row| states[row]));
        let partition = |groups: &[Vec<usize>]| {
            groups.iter().map(|group| format!("{{{}}}", names(group))).collect::<Vec<_>>().join(" ")
        };
        if states.len() > automaton.states().len() && dfa.rows[states.len() - 1].name == NO_STATE {
            self.say(|| format!("the missing moves go to a new state, {NO_STATE}"))?;
        }

        let minimal = Dfa::minimal(automaton, &columns, self.budget)?;
        let images = images(&dfa, &minimal);
        let (reached, lost): (Vec<usize>, Vec<usize>) =
            (0..states.len()).partition(|&row| images[row].is_some());
        if !lost.is_empty() {
            self.say(|| format!("left out, as no word leads there: {}", names(&lost)))?;
        }
        let mut groups = grouped(&reached, |row| dfa.rows[row].accepting);
        self.say(|| format!("round 0, by whether they accept: {}", partition(&groups)))?;
        for round in 1.. {
            let (finer, symbols) = split(&dfa, &groups);
            if finer.len() == groups.len() {
                self.say(|| format!("round {round} splits nothing"))?;
                break;
            }
            self.say(|| format!("round {round}, by where {symbols} leads: {}", partition(&finer)))?;
            groups = finer;
        }
        for group in &groups {
            let image = images[group[0]].map_or(NO_STATE, |row| &minimal.rows[row].name);
            self.say(|| match group.len() {
                _ if image == NO_STATE && !keeps_dead_state => {
                    format!("left out, as no word is accepted from there: {}", names(group))
                }
                1 => format!("{} becomes {image}", names(group)),
                _ => format!("{} merge into {image}", names(group)),
            })?;
        }
        Ok(())
    }

    /// Gives the subsets short names, and shows the DFA.
    fn lettered(&mut self, mut dfa: Dfa) -> Result<Dfa> {
        self.say(|| "first the subset construction:".into())?;
        let subsets = dfa.to_automaton();
        for (row, state) in
            dfa.rows.iter_mut().zip(subsets.states()).filter(|it| it.0.name != NO_STATE)
        {
            let (lap, letter) = (state.index() / 26, char::from(b'A' + (state.index() % 26) as u8));
            row.name = if lap == 0 { letter.to_string() } else { format!("{letter}{lap}") };
            self.say(|| format!("  {} is {}", row.name, subsets.show(state)))?;
        }
        let table = dfa.to_automaton().to_table(self.budget)?;
        table.lines().try_for_each(|line| self.say(|| format!("  {line}")))?;
        Ok(dfa)
    }
}

fn list(automaton: &Automaton, states: impl Iterator<Item = StateId>) -> String {
    let names: Vec<String> = states.map(|state| automaton.show(state)).collect();
    if names.is_empty() { "none".into() } else { names.join(", ") }
}

/// Where `state` goes on each of its labels.
fn moves(automaton: &Automaton, state: StateId) -> String {
    let mut targets: BTreeMap<String, BTreeSet<StateId>> = BTreeMap::new();
    for (label, to) in graph::moves(automaton, state) {
        targets.entry(label.to_string()).or_default().insert(to);
    }
    let one = |(label, targets)| format!("on {label} to {}", automaton.show_set(targets));
    let moves: Vec<String> = targets.into_iter().map(one).collect();
    if moves.is_empty() {
        "it has no moves".into()
    } else {
        format!("it goes {}", moves.join(", "))
    }
}

/// For each row of `dfa` that some word leads to, where that word leads in `minimal`.
fn images(dfa: &Dfa, minimal: &Dfa) -> Vec<Option<usize>> {
    let (mut images, mut pending) = (vec![None; dfa.rows.len()], vec![(dfa.start, minimal.start)]);
    while let Some((row, image)) = pending.pop() {
        if images[row].replace(image).is_none() {
            let (next, next_images) = (&dfa.rows[row].next, &minimal.rows[image].next);
            pending.extend(next.iter().copied().zip(next_images.iter().copied()));
        }
    }
    images
}

/// The rows with the same key, in the order of their first members.
fn grouped<K: Ord>(rows: &[usize], key: impl Fn(usize) -> K) -> Vec<Vec<usize>> {
    let mut groups: BTreeMap<K, Vec<usize>> = BTreeMap::new();
    rows.iter().for_each(|&row| groups.entry(key(row)).or_default().push(row));
    let mut groups: Vec<Vec<usize>> = groups.into_values().collect();
    groups.sort();
    groups
}

/// The groups after one more round, and the symbols that told some of their members apart.
fn split(dfa: &Dfa, groups: &[Vec<usize>]) -> (Vec<Vec<usize>>, String) {
    let mut group_of = vec![0; dfa.rows.len()];
    for (number, group) in groups.iter().enumerate() {
        group.iter().for_each(|&row| group_of[row] = number);
    }
    let target = |row: usize, column: usize| group_of[dfa.rows[row].next[column]];
    let tells_apart = |&column: &usize| {
        groups
            .iter()
            .any(|group| group.iter().any(|&row| target(row, column) != target(group[0], column)))
    };
    let telling: Vec<usize> = (0..dfa.columns.len()).filter(tells_apart).collect();
    let targets =
        |row: usize| telling.iter().map(|&column| target(row, column)).collect::<Vec<_>>();
    let symbols: Vec<String> = telling.iter().map(|&it| dfa.columns[it].to_string()).collect();
    (groups.iter().flat_map(|group| grouped(group, targets)).collect(), symbols.join(" or "))
}
