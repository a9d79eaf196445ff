//! The command line.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum};
use nregex::Dialect;
use nregex::automata::Budget;

const AFTER_HELP: &str = r"An operand is a pattern, @FILE for a table or a JFLAP file, or @- for standard
input. A pattern stands for the texts that it matches whole. Put -- before one
that starts with a hyphen, and write \@ for a leading @.

The exit status is 0 for yes, 1 for no and 2 for an error.

Examples:
  nfa equal '\d+' '[0-9]+'
  nfa minimize '[01]*1[01]' --format svg > dfa.svg
  nfa determinize --textbook --steps '(0+1)*01'
  nfa lint --search --dead routes.txt
  nfa minus '[ab]*' '.*aa.*' | nfa regex @-";

/// Shows, converts and compares finite automata
#[derive(Parser)]
#[command(name = "nfa", version, after_help = AFTER_HELP)]
pub struct Options {
    #[command(subcommand)]
    pub command: Command,
    #[command(flatten)]
    pub reading: Reading,
}

/// How operands are read.
#[derive(Args)]
pub struct Reading {
    /// Use a course's notation, in which + is union, and its forms of the constructions
    #[arg(long, global = true, conflicts_with_all = ["search", "dialect"])]
    pub textbook: bool,
    /// Let a pattern match anywhere in a text, not only the whole of it
    #[arg(long, global = true)]
    pub search: bool,
    /// Read patterns as this library does
    #[arg(long, global = true, value_enum, value_name = "NAME")]
    pub dialect: Option<Library>,
    /// Use only these symbols: a list such as 01 or a-z0-9, or a class such as [a-z]
    #[arg(long, global = true, value_name = "SYMBOLS", allow_hyphen_values = true)]
    pub alphabet: Option<String>,
    /// Give up on a construction that needs more states than this
    #[arg(long, global = true, value_name = "STATES", default_value_t = Budget::default().get())]
    pub budget: usize,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Library {
    Rust,
    #[value(alias = "pcre2")]
    Pcre,
    Oniguruma,
}

impl From<Library> for Dialect {
    fn from(library: Library) -> Dialect {
        match library {
            Library::Rust => Dialect::Rust,
            Library::Pcre => Dialect::Pcre,
            Library::Oniguruma => Dialect::Oniguruma,
        }
    }
}

#[derive(Subcommand)]
pub enum Command {
    /// Print the set of states after each symbol of WORD
    Run {
        a: String,
        #[arg(allow_negative_numbers = true)]
        word: String,
        /// Also print an accepting path
        #[arg(long)]
        path: bool,
        /// Also print the computation tree
        #[arg(long)]
        tree: bool,
    },
    #[command(flatten)]
    Construction(Construction),
    /// Print a pattern for A
    Regex {
        a: String,
        /// Show state elimination on A itself
        #[arg(long)]
        steps: bool,
    },
    /// Do A and B have the same words?
    Equal(Pair),
    /// Is every word of A a word of B?
    Subset(Pair),
    /// Do A and B have a word in common?
    Overlap(Pair),
    /// Does A have no words?
    Empty { a: String },
    /// Does A have finitely many words?
    Finite { a: String },
    /// Print words of A, shortest first
    Examples {
        a: String,
        /// How many
        #[arg(short = 'n', long, default_value_t = 10)]
        limit: usize,
    },
    /// Print the number of words of a length
    Count {
        a: String,
        /// In characters
        #[arg(long, value_name = "N")]
        length: usize,
    },
    /// Find the rules that repeat, hide or overlap each other, in a file of one pattern a line
    Lint(Lint),
}

/// The commands that print an automaton.
#[derive(Subcommand)]
pub enum Construction {
    /// Print the automaton as it is
    Show {
        #[command(flatten)]
        one: One,
        /// Build a pattern's automaton by Thompson's construction, and show the work
        #[arg(long)]
        steps: bool,
    },
    /// Remove ε-moves
    RemoveEpsilon {
        #[command(flatten)]
        one: One,
        /// Show each ε-closure
        #[arg(long)]
        steps: bool,
    },
    /// Replace several start states by one
    SingleStart(One),
    /// Make a DFA by subset construction
    Determinize {
        #[command(flatten)]
        one: One,
        /// Show the work
        #[arg(long)]
        steps: bool,
    },
    /// Make the DFA with the fewest states
    Minimize {
        #[command(flatten)]
        one: One,
        /// Show each round's partition, and which states merge
        #[arg(long)]
        steps: bool,
    },
    /// The words that A rejects
    Complement(One),
    /// Any number of words of A, one after another
    Star(One),
    /// The words of A, written backwards
    Reverse(One),
    /// Every stretch of every word of A
    Substrings(One),
    /// The words of A with any symbols put in
    Supersequences(One),
    /// The first halves of the words of A of even length
    LeftHalf(One),
    /// The words of A or B
    Union(Product),
    /// The words of both A and B
    Intersect(Product),
    /// The words of A that are not words of B
    Minus(Product),
    /// A word of A followed by a word of B
    Concat(Two),
}

impl Construction {
    /// The format, and whether the steps are wanted.
    pub fn output(&self) -> (Format, bool) {
        use Construction::*;
        match self {
            Show { one, steps }
            | RemoveEpsilon { one, steps }
            | Determinize { one, steps }
            | Minimize { one, steps } => (one.format, *steps),
            SingleStart(one) | Complement(one) | Star(one) | Reverse(one) | Substrings(one)
            | Supersequences(one) | LeftHalf(one) => (one.format, false),
            Union(it) | Intersect(it) | Minus(it) => (it.two.one.format, it.steps),
            Concat(two) => (two.one.format, false),
        }
    }
}

#[derive(Args)]
pub struct Lint {
    /// The file, or - for standard input
    pub file: PathBuf,
    /// Report only the rules that never win, not those that overlap
    #[arg(long)]
    pub dead: bool,
    /// Write each finding, and then a summary, as a line of JSON
    #[arg(long)]
    pub json: bool,
}

#[derive(Args)]
pub struct Product {
    #[command(flatten)]
    pub two: Two,
    /// Show each pair of states as it is found
    #[arg(long)]
    pub steps: bool,
}

#[derive(Args)]
pub struct Pair {
    pub a: String,
    pub b: String,
    /// Trace the witness through both automata
    #[arg(long, visible_alias = "trace")]
    pub steps: bool,
}

#[derive(Args)]
pub struct One {
    pub a: String,
    /// How to print the automaton
    #[arg(long, value_enum, default_value_t)]
    pub format: Format,
}

#[derive(Args)]
pub struct Two {
    #[command(flatten)]
    pub one: One,
    pub b: String,
}

#[derive(Clone, Copy, Default, PartialEq, ValueEnum)]
pub enum Format {
    #[default]
    Table,
    Dot,
    Mermaid,
    Svg,
    Jff,
}
