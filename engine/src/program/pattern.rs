//! What every regex holds from the start.

use alloc::boxed::Box;
use alloc::sync::Arc;

use super::{Config, Plan, When, symbols};
use crate::Error;
use crate::costs::FEWEST_INDEXED_RULES;
use crate::nfa::MatchKind;
use crate::syntax::{Expr, Form, Groups, NodeId, Syntax, Whole};
use crate::vector::Cpu;

/// A parsed pattern that is within the size limit, and its options.
pub(crate) struct Pattern {
    pub(crate) plan: Plan,
    /// It may be that of a whole list, of which this is one `part`.
    pub(crate) expr: Arc<Expr>,
    part: Option<NodeId>,
    pub(crate) groups: Arc<Groups>,
    pub(crate) config: Config,
    pub(crate) cpu: Cpu,
    /// In a set: the original roots. The set itself searches trimmed copies.
    untrimmed: Option<Box<[NodeId]>>,
}

impl Pattern {
    pub(crate) fn new(expr: Expr, groups: Arc<Groups>, config: Config) -> Result<Pattern, Error> {
        check_size(&expr, &config.syntax)?;
        Ok(Pattern::unchecked(expr, groups, config))
    }

    /// `expr` is a part of one that is within the size limit.
    fn unchecked(expr: Expr, groups: Arc<Groups>, mut config: Config) -> Pattern {
        config.syntax.takes_whole_chars = symbols::looks_around_whole_chars(&expr, &config.syntax);
        Pattern {
            plan: Plan::new(&expr, &config.syntax),
            cpu: Cpu::detect(config.tuning.vector_bytes),
            expr: Arc::new(expr),
            groups,
            config,
            part: None,
            untrimmed: None,
        }
    }

    /// A set leaves out the ends of its patterns that only make a match longer.
    pub(crate) fn of_set(
        expr: Expr,
        groups: Arc<Groups>,
        mut config: Config,
    ) -> Result<Pattern, Error> {
        config.syntax.groups_have_width = false;
        check_size(&expr, &config.syntax)?;
        let untrimmed = Some(expr.patterns.as_slice().into());
        Ok(Pattern { untrimmed, ..Pattern::unchecked(expr.trimmed(), groups, config) })
    }

    /// Whether the automata can match it. Otherwise its tree is an approximation, and only the
    /// backtracker can.
    #[inline(always)]
    pub(crate) fn is_linear(&self) -> bool {
        !self.plan.traits.is_approximate
    }

    /// Whether its patterns can be asked about one by one: it is a set, or a regex of several.
    pub(crate) fn is_list(&self) -> bool {
        // Whether an empty whole word can lie inside a character depends on the alphabet, which one
        // pattern alone may not share with the others.
        let has_empty_word =
            self.plan.min_len == 0 && self.config.syntax.whole == Some(Whole::Words);
        self.untrimmed.is_some()
            || self.config.match_kind != MatchKind::All
                && self.roots().len() > 1
                && !(self.is_linear() && has_empty_word)
    }

    /// Whether an index of literals chooses among its patterns, when they are asked about one by
    /// one.
    #[inline]
    pub(crate) fn is_indexed(&self) -> bool {
        self.rules().len() >= FEWEST_INDEXED_RULES || self.config.tuning.list == When::Always
    }

    /// Whether it is a rule that is tried only where such an index has found its literals.
    pub(crate) fn is_screened(&self) -> bool {
        self.part.is_some() && self.expr.patterns.len() >= FEWEST_INDEXED_RULES
    }

    /// Its patterns as they were written.
    #[inline]
    pub(crate) fn rules(&self) -> &[NodeId] {
        self.untrimmed.as_deref().unwrap_or(&self.expr.patterns)
    }

    /// One of those alone. It shares this tree until it needs automata, if it `may_share`: if those
    /// cannot grow past the size limit.
    pub(crate) fn rule(&self, index: usize, may_share: bool) -> Pattern {
        let (root, groups) = (self.rules()[index], Arc::new(self.groups.of_pattern(index as u32)));
        let match_kind = if self.config.match_kind == MatchKind::LeftmostLongest {
            MatchKind::LeftmostLongest
        } else {
            MatchKind::LeftmostFirst
        };
        let config = Config { match_kind, ..self.config.clone() };
        if !may_share {
            return Pattern::unchecked(self.expr.extract(root, groups.names.len()), groups, config);
        }
        let plan = Plan::of_part(&self.expr, root, &config.syntax);
        Pattern {
            plan,
            expr: self.expr.clone(),
            part: Some(root),
            groups,
            config,
            cpu: self.cpu,
            untrimmed: None,
        }
    }

    /// The patterns in its tree that it consists of.
    pub(crate) fn roots(&self) -> &[NodeId] {
        self.part.as_ref().map_or(&self.expr.patterns, core::slice::from_ref)
    }

    /// About the length of its text.
    pub(crate) fn size(&self) -> usize {
        let of_part = |root: NodeId| match self.expr.facts(root) {
            // The count of states leaves out those of look-around.
            facts if facts.traits.look_around_depth > 0 => self.expr.reachable(root).len(),
            facts => self.expr.size().min(facts.states as usize),
        };
        self.part.map_or(self.expr.size(), of_part)
    }

    /// A tree of nothing but this.
    pub(super) fn own_expr(&self) -> Arc<Expr> {
        self.part.map_or_else(
            || self.expr.clone(),
            |root| Arc::new(self.expr.extract(root, self.groups.names.len())),
        )
    }

    /// A set whose matches start just where those of this one's patterns do.
    pub(crate) fn with_true_starts(&self) -> Pattern {
        let mut expr = Expr::clone(&self.expr);
        expr.patterns = self.rules().into();
        Pattern::unchecked(expr.trimmed_at_back(), self.groups.clone(), self.config.clone())
    }

    /// Whether its automata may have to spell characters out in bytes, which can take them past the
    /// size limit.
    pub(crate) fn may_grow(&self) -> bool {
        self.part.is_none() && symbols::may_spell_chars(&self.expr, &self.config.syntax)
    }

    pub(crate) fn heap_bytes(&self) -> usize {
        self.part.map_or_else(|| self.expr.heap_bytes(), |_| 0)
            + self.groups.heap_bytes()
            + self.untrimmed.as_deref().map_or(0, size_of_val)
    }
}

fn check_size(expr: &Expr, syntax: &Syntax) -> Result<(), Error> {
    expr.fits(syntax, Form::AsWritten).then_some(()).ok_or(Error::CompiledTooBig(syntax.size_limit))
}
