//! How the toolkit gets a tree from a builder, and a regex from a tree.

use alloc::string::String;
use alloc::sync::Arc;

use super::{Compiled, not_linear};
use crate::Error;
use crate::nfa::MatchKind;
use crate::program::{Config, Pattern};
use crate::syntax;

/// A tree from the toolkit is in memory already, and was made within a budget of its own.
const BUILT_TREE_LIMIT: usize = 512 << 20;

impl crate::RegexBuilder {
    pub(crate) fn parse(&self) -> Result<syntax::Expr, Error> {
        let expr = self.patterns.parse(&self.config)?.expr;
        if expr.overall().traits.is_approximate {
            return Err(not_linear("an automaton"));
        }
        Ok(expr)
    }
}

impl Compiled {
    pub(super) fn of_expr(
        expr: syntax::Expr,
        description: String,
        utf8: bool,
    ) -> Result<Compiled, Error> {
        let mut config = Config::new(utf8, MatchKind::LeftmostLongest);
        config.syntax.size_limit = BUILT_TREE_LIMIT;
        let groups = Arc::new(syntax::parse([""].into_iter(), &config.syntax)?.groups);
        Compiled::of(
            Pattern::new(expr, groups, config)?,
            &Arc::new([description].into_iter().collect()),
        )
    }
}
