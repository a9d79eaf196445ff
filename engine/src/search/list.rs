//! The other route for many patterns: an index names the candidates, and each is tried by a matcher
//! of its own.
//!
//! One DFA for all the patterns is the quicker where it fits its cache, but it is slow to warm up,
//! and it often does not fit. So:
//!
//! - A set with repeats starts on this route. It tries its DFA once the time lost would have paid
//!   for that.
//! - A set of very few rules stays on it, and so does one with a rule that is not regular.
//! - Any other list of patterns starts on its DFA.
//! - Each comes here for good once its DFA has overflowed, unless it is a trie whose literals tell
//!   little, as with addresses whose dots are wild.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::sync::Arc;
use core::sync::atomic::Ordering::Relaxed;
use core::sync::atomic::{AtomicBool, AtomicUsize};

use super::Matcher;
use super::policy::Account;
use super::scratch::Dfas;
use crate::costs::{self, LOOP_CALL};
use crate::dfa::{Budgets, Stats, Tier};
use crate::nfa::MatchKind;
use crate::platform::{OnceLock, Pool};
use crate::program::{Pattern, When};
use crate::rules::{Candidates, Index, Sightings};
use crate::trace::{self, Path};
use crate::{Deadline, Error, Interrupted};

/// A pattern's own matcher.
type Member = OnceLock<Box<Matcher>>;

pub(super) struct List {
    /// How much more this route may lose beside one DFA for all the rules, before that DFA is
    /// tried.
    account: Account,
    /// It has too few rules to gain by one DFA.
    is_too_short: bool,
    has_overflowed: AtomicBool,
    /// The DFA has overflowed, but the simulation is the better way on.
    is_declined: AtomicBool,
    /// A DFA that takes more bytes than this counts as overflowed.
    most_dfa_bytes: usize,
    index: OnceLock<Index>,
    members: OnceLock<Box<[Member]>>,
    /// For [`Matcher::with_starts`].
    with_starts: OnceLock<Option<Box<Matcher>>>,
    budgets: Arc<Budgets>,
    sightings: Pool<Sightings>,
    sightings_bytes: AtomicUsize,
}

impl List {
    /// `None` for a pattern that has no use for this route.
    pub(super) fn new(pattern: &Pattern, budgets: Option<&Arc<Budgets>>) -> Option<Box<List>> {
        let Pattern { expr, config, plan, .. } = pattern;
        let is_set = config.match_kind == MatchKind::All;
        if !pattern.is_list() {
            return None;
        }
        let is_free = is_set && config.tuning.list == When::Auto;
        // A DFA leaves its inner loop for the look-around of any rule, and so is slow for them all.
        let fewest_joined = match plan.traits.look_around_depth {
            0 => costs::FEWEST_JOINED_RULES,
            _ => costs::FEWEST_INDEXED_RULES,
        };
        let stays_here = is_free && expr.patterns.len() < fewest_joined;
        // Without repeats a DFA has about as many states as the NFA.
        let starts_here = is_free && expr.has_repeats();
        let price = (plan.states as usize)
            .saturating_mul(costs::SET_DFA_PER_STATE)
            .min(costs::DEAREST_SET_DFA);
        let list = List {
            account: Account::new(if starts_here { price } else { 0 }, price),
            is_too_short: stays_here,
            has_overflowed: (config.tuning.list == When::Always).into(),
            is_declined: false.into(),
            most_dfa_bytes: if starts_here { costs::LARGEST_TRIED_DFA } else { usize::MAX },
            index: OnceLock::new(),
            members: OnceLock::new(),
            with_starts: OnceLock::new(),
            budgets: budgets
                .cloned()
                .unwrap_or_else(|| Budgets::for_cache_limit(config.cache_limit())),
            sightings: Pool::new(),
            sightings_bytes: 0.into(),
        };
        if starts_here && pattern.is_indexed() {
            list.index(pattern);
        }
        Some(Box::new(list))
    }

    fn index(&self, pattern: &Pattern) -> &Index {
        self.index.get_or_init(|| {
            Index::new(&pattern.expr, pattern.rules(), pattern.config.syntax.lines.terminator)
        })
    }

    #[inline(always)]
    pub(super) fn has_overflowed(&self) -> bool {
        self.has_overflowed.load(Relaxed)
    }

    pub(super) fn stats(&self) -> Stats {
        let members = self.members.get().map_or(&[][..], |members| members);
        let own = Stats {
            tier: if self.index.get().is_some() { Tier::Backtracker } else { Tier::Unused },
            program_bytes: size_of::<List>()
                + size_of::<Budgets>()
                + size_of_val(members)
                + self.index.get().map_or(0, Index::heap_bytes),
            cache_bytes: self.sightings_bytes.load(Relaxed),
            ..Stats::default()
        };
        let built = members.iter().filter_map(|member| member.get().map(|member| &**member));
        let with_starts = self.with_starts.get().and_then(Option::as_deref);
        built.chain(with_starts).map(Matcher::stats).fold(own, Stats::plus)
    }

    pub(super) fn explain(&self, pattern: &Pattern) -> String {
        let route = match () {
            () if pattern.is_mixed() && pattern.config.match_kind != MatchKind::All => {
                "all at once by the backtracker, and one by one where that takes long"
            }
            () if !pattern.is_linear() => "one by one, since some are not regular",
            () if self.is_too_short => "one by one, since they are few",
            () if self.has_overflowed() => {
                "one by one where their literals occur, since one DFA for all has overflowed"
            }
            () if self.account.is_empty() => "all at once by one DFA, unless that overflows",
            () => "one by one where their literals occur, until one DFA for all is worth trying",
        };
        let mut text = format!("patterns: {route}\n");
        if let Some(index) = self.index.get() {
            let built = self
                .members
                .get()
                .map_or(0, |all| all.iter().filter(|it| it.get().is_some()).count());
            text += &format!(
                "index:    {index}; matchers built: {built} of {}\n",
                pattern.rules().len()
            );
        }
        text
    }
}

impl Matcher {
    fn list(&self) -> &List {
        self.list.as_deref().expect("a set has a list, as does whatever has chosen that route")
    }

    /// Whether a search of `len` bytes should take this route. If so, what it loses by that is
    /// booked.
    #[inline(always)]
    pub(crate) fn takes_list(&self, len: usize) -> bool {
        let Some(list) = &self.list else { return false };
        if !self.pattern.is_linear() {
            return self.unbounded.is_none();
        }
        // On a long text the DFA would also have a prefilter.
        let per_byte = if len > costs::LONGEST_FIRST_TEXT { costs::LONG_INDEX_LOSS } else { 1 };
        list.account.book(LOOP_CALL + len.saturating_mul(per_byte), 0);
        !list.account.is_empty() || list.is_too_short || list.has_overflowed()
    }

    /// Whether this route can take over if the DFA overflows. For plain words the loop has a better
    /// way.
    pub(super) fn has_list_in_reserve(&self) -> bool {
        let config = &self.pattern.config;
        self.list.as_ref().is_some_and(|list| !list.is_declined.load(Relaxed))
            && self.unbounded.is_none()
            && config.tuning.list != When::Never
            && (config.match_kind == MatchKind::All || !self.program().is_plain_list())
    }

    /// After a search by these `dfas`: comes to this route for good if they have overflowed.
    #[inline]
    pub(super) fn mind_overflow(&self, dfas: &mut Dfas) {
        let Some(list) = self.list.as_ref().filter(|list| !list.has_overflowed()) else { return };
        if dfas.is_too_large(list.most_dfa_bytes) && self.has_list_in_reserve() {
            self.note_overflow();
            dfas.drop_searches();
        }
    }

    /// A search has stopped because its DFA overflowed.
    pub(super) fn note_overflow(&self) {
        let (list, pattern) = (self.list(), &self.pattern);
        // Without repeats the patterns make a trie, in which few threads are alive.
        let is_declined = !pattern.expr.has_repeats() && list.index(pattern).is_crowded();
        (if is_declined { &list.is_declined } else { &list.has_overflowed }).store(true, Relaxed);
    }

    /// For a set: a matcher whose matches start where those of its patterns do, if that is within
    /// the size limit.
    pub(super) fn with_starts(&self) -> Option<&Matcher> {
        let build = || {
            Matcher::new(self.pattern.with_true_starts(), self.budgets.clone()).ok().map(Box::new)
        };
        self.list().with_starts.get_or_init(build).as_deref()
    }

    /// Builds each pattern's own matcher if that could be too large, so that no search has to fail.
    /// It could if it is not regular, or if it spells out in bytes an end that the set has trimmed.
    pub(super) fn check_members(&self) -> Result<(), Error> {
        let (expr, rules) = (&self.pattern.expr, self.pattern.rules());
        if self.list.is_none() || self.pattern.is_linear() && !self.spells_chars() {
            return Ok(());
        }
        for (rule, (&root, &trimmed)) in rules.iter().zip(&expr.patterns).enumerate() {
            let is_irregular = expr.facts(root).traits.is_approximate && self.unbounded.is_none();
            if is_irregular || root != trimmed && self.spells_chars() {
                let member = Box::new(self.new_member(rule)?);
                self.members()[rule].get_or_init(|| member);
            }
        }
        Ok(())
    }

    /// If the automata of all the patterns together do not, those of one do not.
    fn spells_chars(&self) -> bool {
        self.automata.get().is_some_and(|automata| automata.program.spells_chars)
    }

    #[inline]
    fn members(&self) -> &[Member] {
        self.list()
            .members
            .get_or_init(|| self.pattern.rules().iter().map(|_| OnceLock::new()).collect())
    }

    fn new_member(&self, rule: usize) -> Result<Matcher, Error> {
        Matcher::new(
            self.pattern.rule(rule, !self.spells_chars()),
            Some(self.list().budgets.clone()),
        )
    }

    /// The matcher of one pattern alone.
    #[inline]
    pub(crate) fn member(&self, rule: usize) -> &Matcher {
        let build =
            || self.new_member(rule).expect("a part of what fits the size limit fits it too");
        self.members()[rule].get_or_init(|| Box::new(build()))
    }

    /// Runs `work` on the patterns that may have a match from `from` on, in order.
    pub(super) fn with_candidates<R>(
        &self,
        text: &[u8],
        from: usize,
        deadline: Option<&Deadline>,
        work: impl FnOnce(&mut Candidates<'_>) -> Result<R, Interrupted>,
    ) -> Result<R, Interrupted> {
        trace::note(Path::List);
        let list = self.list();
        if !self.pattern.is_indexed() {
            let rules = self.pattern.rules().len();
            list.account.book(rules * LOOP_CALL, 0);
            return work(&mut Candidates::all(rules, text, from));
        }
        let index = list.index(&self.pattern);
        list.sightings.with(Box::default, |seen| {
            let saved = seen.heap_bytes();
            let result = index.candidates(text, from, deadline, seen).and_then(|mut candidates| {
                let result = work(&mut candidates);
                list.account.book(candidates.taken() * LOOP_CALL, 0);
                result
            });
            if seen.heap_bytes() > saved {
                list.sightings_bytes.fetch_add(seen.heap_bytes() - saved, Relaxed);
            }
            result
        })
    }

    /// The same with no deadline.
    pub(super) fn with_all_candidates<R>(
        &self,
        text: &[u8],
        from: usize,
        work: impl FnOnce(&mut Candidates<'_>) -> R,
    ) -> R {
        let result = self.with_candidates(text, from, None, |candidates| Ok(work(candidates)));
        result.expect("only a deadline interrupts a search")
    }
}
