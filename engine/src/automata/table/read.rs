//! Reads a table: a header of symbols, and a row for each state.

use alloc::collections::BTreeMap;
use alloc::string::{String, ToString};
use alloc::vec::Vec;

use hashbrown::HashMap;

use super::cells::{Dialect, is_filler, is_padded, is_title, separated};
use super::names::{EMPTY, EMPTY_SET, nesting, nesting_with_squares, take_marks, unescape};
use crate::automata::budget::BudgetLeft;
use crate::automata::{Automaton, Budget, Builder, Error, StateId, Symbols};

/// A row may be this many bytes long. Cutting it into cells takes many times as much memory.
const LONGEST_LINE: usize = 8 << 20;
/// How much of a cell an error quotes.
const QUOTED_CHARS: usize = 60;
/// The headings of the column for ε-moves, in any case.
const EPSILON: [&str; 4] = ["ε", "eps", "epsilon", "lambda"];

impl Automaton {
    /// Reads a transition table, within the default budget.
    ///
    /// ```
    /// let table = "
    ///     state  a    b  ε
    ///     ->p    p,q  -  -
    ///     *q     -    q  p
    /// ";
    /// assert!(nregex::automata::Automaton::from_table(table)?.accepts("aabba"));
    /// # Ok::<(), nregex::automata::Error>(())
    /// ```
    ///
    /// A column is a symbol, a class such as `[a-z]`, or `ε` or `eps`. `->` or `→` marks a start
    /// and `*` an accepting state. An empty cell is `-`, `{}` or `∅`. The cells may also be parted
    /// by tabs, commas or semicolons, or be those of a Markdown table, and then they may be blank.
    ///
    /// # Errors
    /// [`Error::Table`], with the line and the cause, or [`Error::Budget`].
    pub fn from_table(table: &str) -> Result<Automaton, Error> {
        Automaton::from_table_within(table, Budget::default())
    }

    /// Like [`Automaton::from_table`], for a table that needs a larger budget.
    ///
    /// ```
    /// # use nregex::automata::{Automaton, Budget};
    /// assert!(Automaton::from_table_within("state a\n->*p p", Budget::states(1_000_000))?.accepts("aa"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// As for [`Automaton::from_table`].
    pub fn from_table_within(table: &str, budget: Budget) -> Result<Automaton, Error> {
        let table = table.trim_start_matches('\u{FEFF}');
        let lines = (1..).zip(table.split(if table.contains('\n') { '\n' } else { '\r' }));
        let mut rows = lines.filter(|(_, line)| !is_filler(line));
        if let Some((line, _)) = rows.clone().find(|row| row.1.len() > LONGEST_LINE) {
            return Err(fault(line, format!("a line may be at most {LONGEST_LINE} bytes long")));
        }
        let header = rows.next().ok_or_else(|| fault(1, "the table is empty".into()))?;
        let error = match read(header, rows.clone(), budget) {
            Err(error @ Error::Table { .. }) => error,
            outcome => return outcome,
        };
        // A spreadsheet may have a title above its header. That is tried last, so it changes the
        // meaning of no table.
        let mut below = rows.skip_while(|row| is_title(row.1));
        match below.next().filter(|_| is_title(header.1)) {
            None => Err(error),
            Some(true_header) => read(true_header, below, budget)
                .map_err(|later| if is_padded(header.1) { later } else { error }),
        }
    }
}

/// Reads a table in the first dialect that takes all of it.
fn read<'t>(
    header: (usize, &str),
    rows: impl Iterator<Item = (usize, &'t str)> + Clone,
    budget: Budget,
) -> Result<Automaton, Error> {
    // Of the dialects that fail, the one that got furthest names the cause.
    let mut best = ((0, false), fault(header.0, String::new()));
    for dialect in Dialect::candidates(header.1) {
        let mut reader = Reader {
            dialect,
            builder: Builder::new(),
            columns: Vec::new(),
            states: BTreeMap::new(),
            budget_left: budget.budget_left(),
            progress: 1,
        };
        match reader.read(header, rows.clone()) {
            Ok(()) => return Ok(reader.builder.build()),
            Err(error) if (reader.progress, !dialect.is_aligned()) > best.0 => {
                best = ((reader.progress, !dialect.is_aligned()), error)
            }
            Err(_) => {}
        }
    }
    Err(best.1)
}

fn fault(line: usize, cause: String) -> Error {
    Error::Table { line, cause }
}

fn quoted(cell: &str) -> String {
    let start: String = cell
        .chars()
        .take(QUOTED_CHARS)
        .map(|c| if c.is_control() { char::REPLACEMENT_CHARACTER } else { c })
        .collect();
    format!("`{start}{}`", if cell.chars().nth(QUOTED_CHARS).is_some() { "…" } else { "" })
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Column {
    Blank,
    Epsilon,
    Symbols(Symbols),
}

fn column(cell: &str) -> Result<Column, String> {
    match cell {
        "" => Ok(Column::Blank),
        _ if EPSILON.iter().any(|word| cell.eq_ignore_ascii_case(word)) => Ok(Column::Epsilon),
        _ => cell.parse().map(Column::Symbols).map_err(|error| {
            let report = error.to_string();
            let detail = report
                .rsplit_once("error: ")
                .map_or(String::new(), |parts| format!(" ({})", parts.1));
            format!(
                "the column {} is not one symbol, a class such as [a-z], or ε{detail}",
                quoted(cell)
            )
        }),
    }
}

/// A name as it is looked up: `{a, b}` is `{a,b}`.
fn key(name: &str) -> String {
    name.split(',').map(str::trim).collect::<Vec<_>>().join(",")
}

struct Reader {
    dialect: Dialect,
    builder: Builder,
    columns: Vec<Column>,
    /// Each name as it is written, with its state and its line.
    states: BTreeMap<String, (StateId, usize)>,
    budget_left: BudgetLeft,
    /// How many steps have gone well.
    progress: usize,
}

impl Reader {
    fn read<'t>(
        &mut self,
        header: (usize, &str),
        rows: impl Iterator<Item = (usize, &'t str)> + Clone,
    ) -> Result<(), Error> {
        let first_row = rows.clone().next().map(|row| self.dialect.row(row.1).len());
        self.header(header, first_row)?;
        for (line, text) in rows.clone() {
            self.progress += 1;
            self.budget_left.state(0)?;
            self.declare(line, self.dialect.row(text)).map_err(|cause| fault(line, cause))?;
        }
        for (from, (line, text)) in (0..).map(StateId).zip(rows) {
            self.progress += 1;
            for (cell, column) in self.dialect.row(text)[1..].iter().zip(&self.columns) {
                for to in self.targets(cell).map_err(|cause| fault(line, cause))? {
                    self.budget_left.edges(1)?;
                    match column {
                        Column::Symbols(symbols) => self.builder.edge(from, symbols.clone(), to),
                        Column::Epsilon => self.builder.epsilon(from, to),
                        Column::Blank => {
                            return Err(fault(
                                line,
                                format!("{} stands in a column with no heading", quoted(cell)),
                            ));
                        }
                    };
                }
            }
        }
        match self.builder.states.iter().any(|state| state.start) {
            true => Ok(()),
            false if first_row.is_none() => {
                Err(fault(header.0, "the table has a header but no states".into()))
            }
            false => Err(fault(header.0, "no state is marked as a start with ->".into())),
        }
    }

    fn header(
        &mut self,
        (line, text): (usize, &str),
        first_row: Option<usize>,
    ) -> Result<(), Error> {
        let cells = self.dialect.header(text);
        let corner = cells.first().map_or("", |cell| cell);
        if matches!(take_marks(corner), (true, _, name) | (_, true, name) if !name.is_empty()) {
            return Err(fault(
                line,
                "the table must begin with a header that lists the symbols".into(),
            ));
        }
        let has_no_corner = self.dialect.is_aligned()
            && first_row == Some(cells.len() + 1)
            && column(corner).is_ok();
        let mut seen = HashMap::new();
        for cell in cells.iter().skip(usize::from(!has_no_corner)) {
            let column = column(cell).map_err(|cause| fault(line, cause))?;
            if seen.insert(column.clone(), ()).is_some() && column != Column::Blank {
                return Err(fault(line, format!("the column {} appears twice", quoted(cell))));
            }
            if let Column::Symbols(symbols) = &column {
                self.budget_left.bytes(size_of_val(symbols.list()) + 64)?;
                self.builder.symbols(symbols.clone());
            }
            self.columns.push(column);
        }
        while self.columns.pop_if(|last| *last == Column::Blank).is_some() {}
        if self.columns.is_empty() {
            Err(fault(line, "the header lists no symbols".into()))
        } else {
            Ok(())
        }
    }

    fn declare(&mut self, line: usize, mut cells: Vec<String>) -> Result<(), String> {
        let wanted = self.columns.len() + 1;
        while cells.len() > wanted && cells.pop_if(|last| last.is_empty()).is_some() {}
        let (start, accepting, name) = take_marks(cells.first().map_or("", |cell| cell));
        // Editors trim the tabs of blank cells off the end of a line.
        let was_trimmed =
            self.dialect == Dialect::Separated('\t') && cells.len() < wanted && !name.contains(' ');
        if cells.len() != wanted && !was_trimmed {
            return Err(format!(
                "the header has {} columns after the state's, but this row has {}",
                wanted - 1,
                cells.len().saturating_sub(1)
            ));
        }
        if EMPTY.contains(&name) || self.dialect.is_aligned() && name.contains([';', '|']) {
            return Err(format!(
                "the row begins with {}, which cannot name a state",
                quoted(&cells[0])
            ));
        }
        let state = self.builder.state(unescape(name));
        (self.builder.states[state.index()].start, self.builder.states[state.index()].accepting) =
            (start, accepting);
        match self.states.insert(key(name), (state, line)) {
            Some((_, first)) => {
                Err(format!("the state {} already has a row, on line {first}", quoted(name)))
            }
            None => Ok(()),
        }
    }

    /// A cell is the name of a state if there is such a row, and otherwise a list of names.
    fn targets(&self, cell: &str) -> Result<Vec<StateId>, String> {
        if let Some(state) = self.find(cell) {
            return Ok(vec![state]);
        }
        // `[a,b]` is two names if the rows `[a` and `b]` exist.
        self.list(cell, nesting).or_else(|_| self.list(cell, nesting_with_squares))
    }

    fn list(&self, cell: &str, nesting: fn(char) -> isize) -> Result<Vec<StateId>, String> {
        let mut names = separated(cell, ',', nesting);
        if let [only] = &names[..]
            && let Some(inside) = only.strip_prefix('{').and_then(|rest| rest.strip_suffix('}'))
        {
            names = separated(inside, ',', nesting);
        }
        if let [only] = &names[..]
            && (EMPTY.contains(&&**only) || EMPTY_SET.contains(&&**only))
            && self.find(only).is_none()
        {
            return Ok(Vec::new());
        }
        let missing = |name: &str| format!("the state {} has no row", quoted(name));
        names.iter().map(|name| self.find(name).ok_or_else(|| missing(name))).collect()
    }

    fn find(&self, name: &str) -> Option<StateId> {
        self.states.get(&key(name)).map(|state| state.0)
    }
}
