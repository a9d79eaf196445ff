//! Chooses the route for many patterns: one DFA for them all, or their `members` one by one.
//!
//! One DFA for all the patterns is the quicker where it fits its cache, but it is slow to warm up,
//! and it often does not fit. So:
//!
//! - A set with repeats starts with its members. It tries its DFA once the time lost would have paid
//!   for that.
//! - A set of very few rules stays with them, and so does one with a rule that is not regular.
//! - Any other list of patterns starts on its DFA. With look-around the `lexer` tries first.
//! - Each goes to its members for good once its DFA has overflowed, unless it is a trie whose literals tell
//!   little, as with addresses whose dots are wild.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::sync::Arc;
use core::sync::atomic::Ordering::Relaxed;
use core::sync::atomic::{AtomicBool, AtomicUsize};

use super::policy::Account;
use super::query::{Anchoring, Goal, Outcome, Query, Searched};
use super::scratch::Dfas;
use super::tiers::Progress;
use super::{Matcher, Strategy};
use crate::costs::{self, LONGEST_FIRST_TEXT, LOOP_CALL};
use crate::dfa::{Budgets, Stats, Tier};
use crate::nfa::MatchKind;
use crate::platform::{OnceLock, Pool};
use crate::program::{Pattern, When};
use crate::rules::{Index, Sightings};

/// A pattern's own matcher.
pub(super) type Member = OnceLock<Box<Matcher>>;

pub(super) struct List {
    /// How much more the members may lose beside one DFA for all the rules, before that DFA is
    /// tried.
    pub(super) account: Account,
    /// It never takes one DFA: it has too few rules to gain by that, or one that is not regular.
    stays_apart: bool,
    has_overflowed: AtomicBool,
    /// The DFA has overflowed, but the simulation is the better way on.
    is_declined: AtomicBool,
    /// A DFA that takes more bytes than this counts as overflowed.
    most_dfa_bytes: usize,
    index: OnceLock<Index>,
    pub(super) members: OnceLock<Box<[Member]>>,
    /// For [`Matcher::with_starts`].
    with_starts: OnceLock<Option<Box<Matcher>>>,
    pub(super) budgets: Arc<Budgets>,
    pub(super) sightings: Pool<Sightings>,
    pub(super) sightings_bytes: AtomicUsize,
}

impl List {
    /// `None` for a pattern that has no use for members.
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
            stays_apart: stays_here || !pattern.is_linear(),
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

    pub(super) fn index(&self, pattern: &Pattern) -> &Index {
        self.index.get_or_init(|| {
            Index::new(&pattern.expr, pattern.rules(), pattern.config.syntax.lines.terminator)
        })
    }

    #[inline]
    fn has_overflowed(&self) -> bool {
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
            () if !pattern.is_linear() => "one by one, since some are not regular",
            () if self.stays_apart => "one by one, since they are few",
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
    pub(super) fn search_list(
        &self,
        list: &List,
        query: &Query<'_>,
        mut goal: Goal<'_>,
        progress: &mut Progress,
    ) -> Searched {
        let is_set = self.pattern.config.match_kind == MatchKind::All;
        // A set's DFA lacks the ends of its patterns, and so cannot tell where they begin.
        if is_set && (query.anchoring != Anchoring::None || self.prefers_members(query.len())) {
            return self.by_members(query, goal, progress);
        }
        let outcome = match progress.merge.is_none() && self.lexes(query, &goal) {
            true => self.by_position(query, goal.reborrow(), progress)?,
            false => self.by_backtracker(query, goal.reborrow(), progress),
        };
        let rest = match outcome {
            Outcome::Settled(answer) => return Ok(answer),
            Outcome::Open(from) => query.skipped_to(from),
        };
        if !self.pattern.is_linear() {
            return self.by_merging(&rest, goal, progress);
        }
        // The members read all the rest of the text. So from the middle of a long one, a caller's
        // loop is left to the automata.
        let is_whole = query.from == 0 || query.len() <= LONGEST_FIRST_TEXT || is_set;
        let suits = (is_whole || progress.merge.is_some()) && !matches!(goal, Goal::End);
        if !suits || !self.has_members_in_reserve() {
            return self.by_loop(&rest, goal, progress);
        }
        if !list.has_overflowed()
            && let Outcome::Settled(answer) =
                self.try_loop(&rest, goal.reborrow(), true, progress)?
        {
            return Ok(answer);
        }
        self.by_members(&rest, goal, progress)
    }

    /// Whether a search of `len` bytes should go by the members. If so, what it loses by that is
    /// booked.
    #[inline]
    pub(super) fn prefers_members(&self, len: usize) -> bool {
        let Strategy::List(list) = &self.strategy else { return false };
        // On a long text the DFA would also have a prefilter.
        let per_byte = if len > LONGEST_FIRST_TEXT { costs::LONG_INDEX_LOSS } else { 1 };
        list.account.book(LOOP_CALL + len.saturating_mul(per_byte), 0);
        !list.account.is_empty() || list.stays_apart || list.has_overflowed()
    }

    /// Whether the members can take over if the DFA overflows. For plain words the loop has a better
    /// way.
    pub(super) fn has_members_in_reserve(&self) -> bool {
        let config = &self.pattern.config;
        matches!(&self.strategy, Strategy::List(list) if !list.is_declined.load(Relaxed))
            && config.tuning.list != When::Never
            && (config.match_kind == MatchKind::All || !self.program().is_plain_list())
    }

    /// After a search by these `dfas`: goes to the members for good if they have overflowed.
    #[inline]
    pub(super) fn mind_overflow(&self, dfas: &mut Dfas) {
        let Some(list) = self.list().filter(|list| !list.has_overflowed()) else { return };
        if dfas.is_too_large(list.most_dfa_bytes) && self.has_members_in_reserve() {
            // Without repeats the patterns make a trie, in which few threads are alive.
            let is_declined =
                !self.pattern.expr.has_repeats() && list.index(&self.pattern).is_crowded();
            (if is_declined { &list.is_declined } else { &list.has_overflowed })
                .store(true, Relaxed);
            dfas.drop_searches();
        }
    }

    /// For a set: a matcher whose matches start where those of its patterns do, if that is within
    /// the size limit.
    pub(super) fn with_starts(&self) -> Option<&Matcher> {
        let build = || {
            Matcher::new(self.pattern.with_true_starts(), self.budgets.clone()).ok().map(Box::new)
        };
        self.own_list().with_starts.get_or_init(build).as_deref()
    }
}
