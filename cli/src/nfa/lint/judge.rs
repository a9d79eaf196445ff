//! Finds out whether a rule ever wins against those before it.
//!
//! Comparing it with the union of them all would be costly, and is seldom needed. A word of the
//! rule is tried on the others by the engine. If one of them matches, only that one joins the
//! union, and the next word is sought outside it.

use anyhow::{Result, bail, ensure};
use nregex::automata::{Automaton, Budget};
use serde::Serialize;

use crate::answer::quote;
use crate::describe;

/// If the exact way fails, this many of a rule's shortest words are still tried.
const LAST_TRIES: usize = 32;

pub type Matcher = Box<dyn Fn(&str) -> bool>;

pub struct Rule {
    pub line: usize,
    /// A rule with look-around, or one that is over the budget, has only a matcher.
    pub automaton: Option<Automaton>,
    pub matcher: Option<Matcher>,
}

impl Rule {
    fn matches(&self, word: &str) -> bool {
        match &self.matcher {
            Some(matcher) => matcher(word),
            None => self.automaton.as_ref().is_some_and(|automaton| automaton.accepts(word)),
        }
    }
}

/// `lines` are those of earlier rules, and `word` is one that the rule matches.
#[derive(Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Finding {
    MatchesNothing,
    Duplicate { lines: [usize; 1], word: String },
    Shadowed { lines: Vec<usize>, word: String },
    Overlap { lines: [usize; 1], word: String },
    Undecided { cause: String },
    UndecidedPair { lines: [usize; 1], cause: String },
}

/// An earlier rule's line, and its automaton.
type Rival<'a> = (usize, &'a Automaton);

pub struct Judge<'a> {
    pub earlier: &'a [Rule],
    pub budget: Budget,
}

impl<'a> Judge<'a> {
    pub fn findings(&self, rule: &Rule, wants_overlaps: bool) -> Vec<Finding> {
        let Some(automaton) = &rule.automaton else { return Vec::new() };
        let mut findings = Vec::new();
        match self.death(rule, automaton) {
            Ok(Some(death)) => return vec![death],
            Ok(None) => {}
            Err(_) if self.wins_on_a_short_word(automaton) => {}
            Err(error) => findings.push(Finding::Undecided { cause: describe(&error) }),
        }
        if wants_overlaps {
            let overlap = |other: &Rule| {
                let lines = [other.line];
                match self.common_word(rule, other) {
                    Ok(word) => Some(Finding::Overlap { lines, word: word? }),
                    Err(error) => Some(Finding::UndecidedPair { lines, cause: describe(&error) }),
                }
            };
            findings.extend(self.earlier.iter().filter_map(overlap));
        }
        findings
    }

    fn common_word(&self, rule: &Rule, other: &Rule) -> Result<Option<String>> {
        let (Some(a), Some(b)) = (&rule.automaton, &other.automaton) else { return Ok(None) };
        let Some(word) = a.common_word(b, self.budget)? else { return Ok(None) };
        confirm(rule.matches(&word) && other.matches(&word), &word)?;
        Ok(Some(word))
    }

    fn matching(&self, word: &str) -> impl Iterator<Item = &'a Rule> {
        self.earlier.iter().filter(move |other| other.matches(word))
    }

    fn is_within(&self, inner: &Automaton, outer: &Automaton) -> bool {
        inner.word_not_in(outer, self.budget) == Ok(None)
    }

    fn wins_on_a_short_word(&self, automaton: &Automaton) -> bool {
        let words = automaton.examples(LAST_TRIES, self.budget).unwrap_or_default();
        words.iter().any(|word| self.matching(word).next().is_none())
    }

    /// Why the rule never wins, or `None` if it does win.
    fn death(&self, rule: &Rule, automaton: &Automaton) -> Result<Option<Finding>> {
        let Some(word) = automaton.shortest_word(self.budget)? else {
            return Ok(Some(Finding::MatchesNothing));
        };
        confirm(rule.matches(&word), &word)?;
        let mut covers: Vec<Rival<'_>> = self.matching(&word).filter_map(as_rival).collect();
        covers.retain(|cover| self.is_within(automaton, cover.1));
        if let Some(&(line, _)) = covers.iter().find(|cover| self.is_within(cover.1, automaton)) {
            return Ok(Some(Finding::Duplicate { lines: [line], word }));
        }
        let lines = match covers.first() {
            Some(&(line, _)) => Some(vec![line]),
            None => self.joint_cover(rule, automaton, word.clone())?,
        };
        Ok(lines.map(|lines| Finding::Shadowed { lines, word }))
    }

    /// The lines of some rules that hide this one together. `word` is one of its own.
    fn joint_cover(
        &self,
        rule: &Rule,
        automaton: &Automaton,
        mut word: String,
    ) -> Result<Option<Vec<usize>>> {
        let mut cover: Vec<Rival<'_>> = Vec::new();
        // Invariant: `word` is the rule's and outside `cover`, so each round adds another rule to
        // that.
        loop {
            let matching: Vec<&Rule> = self.matching(&word).collect();
            let is_known = |other: &&Rule| cover.iter().any(|rival| rival.0 == other.line);
            confirm(rule.matches(&word) && !matching.iter().any(is_known), &word)?;
            let Some(first) = matching.first() else { return Ok(None) };
            let rivals = matching.iter().copied().filter_map(as_rival);
            let Some(smallest) = rivals.min_by_key(|rival| rival.1.states().len()) else {
                bail!("line {}, which is undecided, also matches {}", first.line, quote(&word));
            };
            cover.push(smallest);
            match automaton.word_not_in(&union(&cover), self.budget)? {
                Some(next) => word = next,
                None => return Ok(Some(self.needed_lines(automaton, cover))),
            }
        }
    }

    /// A rule that joined a cover late may have made an earlier member needless.
    fn needed_lines(&self, automaton: &Automaton, mut cover: Vec<Rival<'_>>) -> Vec<usize> {
        for at in (0..cover.len() - 1).rev() {
            let member = cover.remove(at);
            if !self.is_within(automaton, &union(&cover)) {
                cover.insert(at, member);
            }
        }
        let mut lines: Vec<usize> = cover.iter().map(|rival| rival.0).collect();
        lines.sort_unstable();
        lines
    }
}

/// No witness is reported on the word of the automata alone.
fn confirm(engine_agrees: bool, word: &str) -> Result<()> {
    ensure!(engine_agrees, "the engine and the automata disagree on {}", quote(word));
    Ok(())
}

fn as_rival(rule: &Rule) -> Option<Rival<'_>> {
    Some((rule.line, rule.automaton.as_ref()?))
}

/// Of one or more. They are joined by halves, so that no state is copied more than a few times.
fn union(rivals: &[Rival<'_>]) -> Automaton {
    match rivals.split_at(rivals.len() / 2) {
        ([], rest) => rest[0].1.clone(),
        (first, second) => union(first).union(&union(second)),
    }
}
