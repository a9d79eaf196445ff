//! A compiled regex as plain data, which all threads share and no search changes.
//!
//! Compiling only parses and checks the size, which gives a [`Pattern`]. The backtracker needs no
//! more. The automata need a [`Program`], whose parts are each built when a search first needs
//! them.

mod config;
mod explain;
mod pattern;
mod plan;
mod symbols;
mod tuning;
mod words;

use alloc::sync::Arc;

use crate::Error;
use crate::alphabet::{Alphabet, Set, Unit, utf8};
use crate::costs::{self, SAMPLE_LENS};
use crate::dfa::Subpatterns;
use crate::nfa::{MatchKind, Nfa, NfaKind};
use crate::platform::OnceLock;
use crate::prefilter::{self, Prefilter, Sample, Texts};
use crate::syntax::{End, Expr, Groups, UNBOUNDED};
use crate::trace::{self, Path};
use crate::vector::Cpu;

pub(crate) use config::Config;
pub(crate) use pattern::Pattern;
pub(crate) use plan::{PatternAnchor, Plan};
pub use tuning::{Tuning, When};
pub(crate) use words::PlainWords;

/// Places in [`Program::prefilters`].
const SMALL_SAMPLE: usize = 1;
const UNSAMPLED: usize = SAMPLE_LENS.len();

/// A pattern in the form that the automata run.
pub(crate) struct Program {
    pub(crate) expr: Arc<Expr>,
    pub(crate) groups: Arc<Groups>,
    pub(crate) alphabet: Arc<Alphabet>,
    /// The look-around that the neighbouring symbols do not decide, if there is any.
    pub(crate) subpatterns: Option<Arc<Subpatterns>>,
    pub(crate) config: Config,
    pub(crate) plan: Plan,
    pub(crate) cpu: Cpu,
    /// Its sets of characters are spelled out in bytes.
    pub(crate) spells_chars: bool,
    /// Some look-around may read any length of text.
    pub(crate) looks_far: bool,
    is_plain_list: OnceLock<bool>,
    words: OnceLock<Option<PlainWords>>,
    nfas: [OnceLock<Arc<Nfa>>; 5],
    /// The choice made by each of the [`SAMPLE_LENS`], and then the [`UNSAMPLED`] one. The first
    /// that has been made is in use.
    prefilters: [OnceLock<Option<Arc<Prefilter>>>; UNSAMPLED + 1],
}

impl Program {
    /// It can fail only if [`Pattern::may_grow`] says so.
    pub(crate) fn new(pattern: &Pattern) -> Result<Program, Error> {
        let Pattern { groups, config, cpu, .. } = pattern;
        let (expr, alphabet) = symbols::with_alphabet(pattern.own_expr(), &config.syntax)?;
        let alphabet = Arc::new(alphabet);
        Ok(Program {
            plan: Plan::new(&expr, &config.syntax),
            cpu: *cpu,
            spells_chars: alphabet.unit() == Unit::Byte && symbols::has_chars(&pattern.expr),
            looks_far: (expr.look_arounds.iter())
                .any(|look_around| expr.facts(look_around.subpattern).max_len == UNBOUNDED),
            subpatterns: Subpatterns::new(&expr, &alphabet).map(Arc::new),
            is_plain_list: OnceLock::new(),
            words: OnceLock::new(),
            alphabet,
            nfas: Default::default(),
            prefilters: Default::default(),
            expr,
            groups: groups.clone(),
            config: config.clone(),
        })
    }

    pub(crate) fn nfa(&self, nfa_kind: NfaKind) -> &Arc<Nfa> {
        let build =
            || Arc::new(Nfa::new(&self.expr, &self.expr.patterns, &self.alphabet, nfa_kind));
        self.nfas[nfa_kind as usize].get_or_init(build)
    }

    /// The form of NFA that forward searches run.
    pub(crate) fn forward(&self) -> NfaKind {
        if self.config.match_kind == MatchKind::LeftmostFirst {
            NfaKind::Forward
        } else {
            NfaKind::Unordered
        }
    }

    /// The prefilter of the main loop, which is chosen now if none has been.
    pub(crate) fn prefilter(&self) -> Option<&Arc<Prefilter>> {
        let choose = || self.prefilter_of(&self.expr, None, Texts::Any);
        self.chosen_prefilter()
            .unwrap_or_else(|| self.prefilters[UNSAMPLED].get_or_init(choose))
            .as_ref()
    }

    /// The same, if one has been chosen already.
    #[inline]
    pub(crate) fn built_prefilter(&self) -> Option<&Prefilter> {
        self.chosen_prefilter()?.as_deref()
    }

    #[inline]
    fn chosen_prefilter(&self) -> Option<&Option<Arc<Prefilter>>> {
        self.prefilters.iter().find_map(OnceLock::get)
    }

    /// Which of the [`SAMPLE_LENS`] to take from the `ahead` bytes of a text, if any, when
    /// searching has cost `spent` so far.
    #[inline]
    pub(crate) fn due_sample(&self, spent: u64, ahead: usize) -> Option<usize> {
        let is_due = [
            spent >= costs::WORK_BEFORE_LARGE_SAMPLE && ahead >= SAMPLE_LENS[0],
            spent + ahead as u64 >= costs::TEXT_BEFORE_SAMPLING
                && ahead >= costs::LEAST_SAMPLED_TEXT,
        ];
        let mut untaken = (0..is_due.len()).take_while(|&it| self.prefilters[it].get().is_none());
        match self.config.tuning.sample {
            When::Auto if self.plan.states <= costs::MOST_SAMPLING_STATES => {
                untaken.find(|&sample| is_due[sample])
            }
            When::Always => untaken.last(),
            _ => None,
        }
    }

    /// Chooses the main loop's prefilter by that `sample` of `text`. The best literal depends on
    /// the text: in `foo\s*=`, the `=` is rare in prose and common in source code.
    #[cold]
    pub(crate) fn take_sample(&self, sample: usize, text: &[u8]) {
        trace::note(Path::Sampling);
        self.prefilters[sample].get_or_init(|| {
            let sample = Sample::of(text, SAMPLE_LENS[sample]);
            let sampled = self.prefilter_of(&self.expr, Some(&sample), Texts::Any);
            let is_better = |new: &Arc<Prefilter>| match self.prefilters[SMALL_SAMPLE].get() {
                Some(Some(old)) => new.is_clearly_cheaper_than(old),
                _ => true,
            };
            sampled.filter(is_better).or_else(|| self.chosen_prefilter()?.clone())
        });
    }

    /// A prefilter for the dense DFA. One that `is_trimmed` is right only about where the first
    /// match ends. It leaves out repeats at the ends of the pattern, and so is exact more often: for
    /// `\d+` it is one digit.
    pub(crate) fn prefilter_for_short_texts(&self, is_trimmed: bool) -> Option<Arc<Prefilter>> {
        if self.plan.states >= costs::MOST_STATES_FOR_OWN_PREFILTER {
            return self.prefilter().cloned();
        }
        if !is_trimmed || self.expr.graph.is_some() || !self.expr.has_repeats() {
            return self.prefilter_of(&self.expr, None, Texts::Short);
        }
        self.prefilter_of(&Expr::clone(&self.expr).trimmed(), None, Texts::Short)
    }

    /// The cheapest of the pattern's own prefilter and those of its [outlines](Expr::outline).
    fn prefilter_of(
        &self,
        expr: &Expr,
        sample: Option<&Sample>,
        texts: Texts,
    ) -> Option<Arc<Prefilter>> {
        // A prefilter may start a search inside a character, where an empty match could then lie.
        let is_unsafe =
            self.plan.min_len == 0 && !self.plan.minds_chars && !self.plan.traits.has_look_around;
        if self.config.tuning.prefilter == When::Never || is_unsafe {
            return None;
        }
        let choose = |expr: &Expr, match_kind: Option<MatchKind>| {
            prefilter::choose(expr, &self.alphabet, match_kind, self.cpu, sample, texts)
        };
        let outline = |end: End| self.plan.traits.has_look_around.then(|| expr.outline(end))?;
        let outlines = [outline(End::Back), outline(End::Front)];
        // With an oracle its own prefilter cannot be exact, and so is no better than that of the
        // outline.
        let is_outdone = self.subpatterns.is_some() && outlines[0].is_some();
        let own = if is_outdone { None } else { choose(expr, Some(self.config.match_kind)) };
        let outlines = (outlines.into_iter().flatten())
            .filter_map(|(outline, behind)| Some(choose(&outline, None)?.looking_behind(behind)));
        own.into_iter().chain(outlines).reduce(Prefilter::cheaper).map(Arc::new)
    }

    /// Whether [`Program::words`] can find its matches.
    pub(crate) fn is_plain_list(&self) -> bool {
        let is_allowed =
            self.config.tuning.list != When::Never && !self.config.syntax.lines.absorb_cr;
        *self.is_plain_list.get_or_init(|| is_allowed && self.expr.is_plain_list())
    }

    pub(crate) fn words(&self) -> Option<&PlainWords> {
        let build =
            || self.is_plain_list().then(|| PlainWords::new(&self.expr, self.config.match_kind))?;
        self.words.get_or_init(build).as_ref()
    }

    #[inline(always)]
    pub(crate) fn built_words(&self) -> Option<&PlainWords> {
        self.words.get()?.as_ref()
    }

    /// Whether lanes can list its matches, if some are empty. After an empty match they go on one
    /// symbol later, so the next search must start there too. And a pattern that can be empty
    /// without any assertion matches too often for them.
    #[inline(always)]
    pub(crate) fn can_list_empty_matches(&self) -> bool {
        let reads_only_chars = self.config.syntax.utf8 && self.alphabet.unit() == Unit::Char;
        self.plan.traits.has_look_around || reads_only_chars && self.plan.traits.has_assertions
    }

    /// Whether every live thread can still match. Only an assertion or an empty class keeps one from that.
    pub(crate) fn is_trim(&self) -> bool {
        let is_empty = |set: &Set| matches!(set, Set::Bytes(bytes) if bytes.is_empty());
        !self.plan.traits.has_assertions
            && !self.expr.sets.iter().any(is_empty)
            && !self.expr.patterns.is_empty()
    }

    /// `text` without a last character that more text may complete.
    pub(crate) fn whole_symbols<'t>(&self, text: &'t [u8]) -> &'t [u8] {
        let reads_chars = self.alphabet.decodes() || self.plan.minds_chars;
        let unfinished = if reads_chars { utf8::unfinished(text) } else { 0 };
        &text[..text.len() - unfinished]
    }

    /// Its heap, less what it shares with its pattern.
    pub(crate) fn heap_bytes(&self) -> usize {
        let nfas = self.nfas.iter().filter_map(OnceLock::get).map(|nfa| nfa.heap_bytes());
        let prefilters = (self.prefilters.each_ref())
            .map(|chosen| chosen.get().and_then(Option::as_deref).map_or(0, Prefilter::heap_bytes));
        let holders = 1 + usize::from(self.subpatterns.is_some());
        let own_expr =
            if Arc::strong_count(&self.expr) == holders { self.expr.heap_bytes() } else { 0 };
        own_expr
            + self.alphabet.heap_bytes()
            + nfas.sum::<usize>()
            + self.subpatterns.as_ref().map_or(0, |subpatterns| subpatterns.heap_bytes())
            + self.built_words().map_or(0, PlainWords::heap_bytes)
            + prefilters.iter().sum::<usize>()
    }
}
