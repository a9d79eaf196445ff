//! A pattern in each form that some call needs. A form is compiled when it is first used.

use std::cell::{Cell, LazyCell, RefCell};
use std::rc::Rc;
use std::time::Duration;

use nregex::Deadline;
use nregex::bytes::{LineRegex, LineRules};
use regex_automata::MatchKind;
use regex_automata::hybrid::dfa::{Cache, DFA};
use regex_automata::nfa::thompson;

/// The patterns in a small set.
pub const SET_SIZE: usize = 4;

type Lazy<T> = LazyCell<T, Box<dyn FnOnce() -> T>>;

/// One of regex-automata's. Beside `\b`, it gives up at the first byte beyond ASCII.
pub struct LazyDfa {
    pub dfa: DFA,
    pub cache: RefCell<Cache>,
}

/// The forms that both crates have.
pub struct Forms<Regex, Bytes, Set> {
    pub regex: Lazy<Regex>,
    pub bytes: Lazy<Bytes>,
    pub set: Lazy<Set>,
    /// One search for all the patterns of the set.
    pub many: Lazy<Regex>,
}

pub struct Subject {
    pub ours: Forms<nregex::Regex, nregex::bytes::Regex, nregex::RegexSet>,
    pub theirs: Forms<regex::Regex, regex::bytes::Regex, regex::RegexSet>,
    pub by_lines: Lazy<LineRegex>,
    pub bytes_set: Lazy<nregex::bytes::RegexSet>,
    /// Each pattern of the set alone.
    pub our_rules: Lazy<Vec<nregex::Regex>>,
    pub their_rules: Lazy<Vec<regex::Regex>>,
    /// The pattern between `^` and `$`, for regex.
    pub their_full: Lazy<regex::Regex>,
    /// The engine inside regex, which can search a range.
    pub their_ranges: Lazy<regex_automata::meta::Regex>,
    /// Automata to step: for a match anywhere in the text, and for one of all of it.
    pub our_filter: Lazy<RefCell<nregex::Stepper>>,
    pub our_steps: Lazy<RefCell<nregex::Stepper>>,
    /// regex-automata's lazy DFAs: the same two, and one that runs backwards.
    pub their_filter: Lazy<LazyDfa>,
    pub their_steps: Lazy<LazyDfa>,
    pub their_reverse: Lazy<LazyDfa>,
    /// One of those has given up, or fancy-regex has. Its time then means nothing.
    pub has_given_up: Cell<bool>,
    /// The pattern between a look-behind and a look-ahead.
    pub our_looks: Lazy<nregex::Regex>,
    pub our_byte_looks: Lazy<nregex::bytes::Regex>,
    pub their_looks: Lazy<fancy_regex::Regex>,
    /// The pattern with ASCII's classes.
    pub our_ascii: Lazy<nregex::Regex>,
    pub their_ascii: Lazy<regex::Regex>,
    /// A time that does not come, but must be checked for.
    pub deadline: Deadline,
}

/// A spelling of `pattern` that has no flags or names, and so can stand beside another.
fn enclosed(pattern: &str) -> String {
    let spelled = regex_syntax::parse(pattern).expect("regex takes it").to_string();
    format!("(?:{})", nregex::regex!(r"\(\?P<[^>]+>").replace_all(&spelled, "("))
}

fn anywhere(pattern: &str) -> String {
    format!("(?s:.*){}(?s:.*)", enclosed(pattern))
}

fn between_looks(pattern: &str) -> String {
    format!("(?<!--)(?:{pattern})(?!, )")
}

fn with_ascii_classes(pattern: &str) -> String {
    let respell = |escape: &nregex::Captures<'_>| match &escape[1] {
        "d" => "[[:digit:]]".to_string(),
        "D" => "[[:^digit:]]".to_string(),
        "s" => "[[:space:]]".to_string(),
        "S" => "[[:^space:]]".to_string(),
        "w" => "[[:word:]]".to_string(),
        "W" => "[[:^word:]]".to_string(),
        "b" | "B" => format!("(?-u:{})", &escape[0]),
        _ => escape[0].to_string(),
    };
    nregex::regex!(r"\\(.)").replace_all(pattern, respell).into_owned()
}

fn lazy<T: 'static, E: std::fmt::Debug + 'static>(
    patterns: &Rc<[String]>,
    compile: fn(&[String]) -> Result<T, E>,
) -> Lazy<T> {
    let patterns = Rc::clone(patterns);
    LazyCell::new(Box::new(move || compile(&patterns).expect("regex takes these patterns")))
}

fn stepper(pattern: &str) -> Result<RefCell<nregex::Stepper>, nregex::Error> {
    nregex::Regex::new(pattern)?.stepper().map(RefCell::new)
}

fn lazy_dfa(pattern: &str, match_kind: MatchKind, is_reverse: bool) -> anyhow::Result<LazyDfa> {
    let config = DFA::config().match_kind(match_kind).unicode_word_boundary(true);
    let nfa = thompson::Config::new().reverse(is_reverse);
    let dfa = DFA::builder().configure(config).thompson(nfa).build(pattern)?;
    let cache = RefCell::new(dfa.create_cache());
    Ok(LazyDfa { dfa, cache })
}

impl Subject {
    /// The first of `patterns` is the one that is timed. All of them make the set.
    pub fn new(patterns: &[&str]) -> Subject {
        let all: &Rc<[String]> = &patterns.iter().map(|pattern| pattern.to_string()).collect();
        Subject {
            ours: Forms {
                regex: lazy(all, |all| nregex::Regex::new(&all[0])),
                bytes: lazy(all, |all| nregex::bytes::Regex::new(&all[0])),
                set: lazy(all, |all| nregex::RegexSet::new(all)),
                many: lazy(all, |all| nregex::RegexBuilder::new_many(all).build()),
            },
            theirs: Forms {
                regex: lazy(all, |all| regex::Regex::new(&all[0])),
                bytes: lazy(all, |all| regex::bytes::Regex::new(&all[0])),
                set: lazy(all, |all| regex::RegexSet::new(all)),
                many: lazy(all, |all| {
                    let branches: Vec<String> = all.iter().map(|it| enclosed(it)).collect();
                    regex::Regex::new(&branches.join("|"))
                }),
            },
            by_lines: lazy(all, |all| {
                nregex::bytes::RegexBuilder::new(&all[0]).build_lines(LineRules::default())
            }),
            bytes_set: lazy(all, |all| nregex::bytes::RegexSet::new(all)),
            our_rules: lazy(all, |all| all.iter().map(|it| nregex::Regex::new(it)).collect()),
            their_rules: lazy(all, |all| all.iter().map(|it| regex::Regex::new(it)).collect()),
            their_full: lazy(all, |all| regex::Regex::new(&format!("^{}$", enclosed(&all[0])))),
            their_ranges: lazy(all, |all| {
                regex_automata::meta::Regex::new(&all[0]).map_err(Box::new)
            }),
            our_filter: lazy(all, |all| stepper(&anywhere(&all[0]))),
            our_steps: lazy(all, |all| stepper(&all[0])),
            their_filter: lazy(all, |all| lazy_dfa(&anywhere(&all[0]), MatchKind::All, false)),
            their_steps: lazy(all, |all| lazy_dfa(&all[0], MatchKind::All, false)),
            their_reverse: lazy(all, |all| lazy_dfa(&all[0], MatchKind::LeftmostFirst, true)),
            has_given_up: Cell::new(false),
            our_looks: lazy(all, |all| {
                nregex::RegexBuilder::new(&between_looks(&all[0])).look_around(true).build()
            }),
            our_byte_looks: lazy(all, |all| {
                nregex::bytes::RegexBuilder::new(&between_looks(&all[0])).look_around(true).build()
            }),
            their_looks: lazy(all, |all| {
                fancy_regex::Regex::new(&between_looks(&all[0])).map_err(Box::new)
            }),
            our_ascii: lazy(all, |all| {
                nregex::RegexBuilder::new(&all[0]).ascii_classes(true).build()
            }),
            their_ascii: lazy(all, |all| regex::Regex::new(&with_ascii_classes(&all[0]))),
            deadline: Deadline::after(Duration::from_secs(3600)),
        }
    }
}
