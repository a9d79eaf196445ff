//! What a matcher has built and how it searches, in numbers and in words.

use alloc::string::String;

use super::list::List;
use super::promotion::CallKind;
use super::query::Anchoring;
use super::{Automata, Matcher, Strategy};
use crate::backtrack::Backtracker;
use crate::dense::{BackwardDfa, DenseDfa};
use crate::dfa::{Stats, Tier};

impl Matcher {
    pub(crate) fn stats(&self) -> Stats {
        let backtracker = match &self.strategy {
            Strategy::Irregular(backtracker) => Some(&**backtracker),
            _ => self.backtracker.get().and_then(Option::as_ref),
        };
        let automata = self.automata.get();
        let mut stats = automata.map(|automata| automata.meters.total()).unwrap_or_default();
        stats.program_bytes = size_of::<Matcher>()
            + self.pattern.heap_bytes()
            + backtracker.map_or(0, Backtracker::heap_bytes)
            + automata.map_or(0, |it| size_of::<Automata>() + it.program.heap_bytes())
            + self.tables.backward().map_or(0, BackwardDfa::heap_bytes)
            + self.tables.all().map(DenseDfa::heap_bytes).sum::<usize>();
        stats.burnt = self.accounts.burnt();
        stats.tier = match () {
            () if self.tables.all().next().is_some() => Tier::Table,
            () if stats.cache_bytes > 0 => Tier::LazyDfa,
            () if backtracker.is_some() => Tier::Backtracker,
            () => Tier::Unused,
        };
        stats.plus(self.list().map(List::stats).unwrap_or_default())
    }

    /// The plan in words. This builds no cache, so that asking does not change the answer.
    pub(crate) fn explain(&self) -> String {
        let mut text = self.program().explain();
        text += &self.list().map(|list| list.explain(&self.pattern)).unwrap_or_default();
        if !self.pattern.is_linear() {
            text += "time:     not linear; the automata only rule text out, and the backtracker decides\n";
            if let Strategy::Irregular(backtracker) = &self.strategy {
                text += &format!("backtracker: {backtracker}\n");
            }
            return text;
        }
        let tiers = CallKind::SEARCHES.map(|(call, name)| match () {
            () if self.tables.get(call, Anchoring::None).is_some() => {
                format!("{name} by the table")
            }
            () if self.backtracks(call) => format!("{name} by the backtracker"),
            () => format!("{name} by the lazy DFA"),
        });
        text += &format!("tiers:    {}\n", tiers.join("; "));
        if let Some(backtracker) = self.backtracker() {
            text += &format!("backtracker: {backtracker}\n");
        }
        for (call, name) in CallKind::SEARCHES {
            if let Some(table) = self.tables.get(call, Anchoring::None) {
                text += &format!("{name}: {table}\n");
            }
        }
        text
    }
}
