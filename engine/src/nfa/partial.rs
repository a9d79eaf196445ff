//! What some threads may come to when the text after them is not known yet, as in a stream or a
//! partial match. Each function tries [`Stepper::step`] on every class of symbol that could come
//! next.

use alloc::vec::Vec;

use hashbrown::HashMap;

use super::{MatchKind, Stepper, Threads};
use crate::alphabet::ClassId;
use crate::sort;

impl Stepper {
    /// Whether a search ends at `threads` in the same way, whatever comes next.
    pub(crate) fn is_settled(&mut self, threads: &Threads) -> bool {
        let mut next = Threads::default();
        let mut refused = None;
        self.nfa.alphabet.classes().all(|class| {
            let outcome = self.step(threads, class, &mut next);
            // With the same assertions refused, the same path won, so the groups are the same too.
            let is_alike = *refused.get_or_insert_with(|| self.resolver.refused.clone())
                == self.resolver.refused;
            let ends = if self.match_kind == MatchKind::Earliest {
                outcome.is_some()
            } else {
                next.is_dead() && is_alike
            };
            ends && !self.resolver.has_guessed
        })
    }

    /// With [`MatchKind::All`]: the patterns that match at `threads`, whatever comes next.
    pub(crate) fn certain_patterns(&mut self, threads: &Threads) -> Vec<u32> {
        let mut next = Threads::default();
        let mut certain: Vec<u32> = Vec::new();
        for class in self.nfa.alphabet.classes() {
            let context = self.nfa.alphabet.context(self.nfa.passed().opposite(), class);
            if context != class && !self.nfa.has_look_around {
                continue;
            }
            self.step(threads, class, &mut next);
            if self.resolver.has_guessed {
                return Vec::new();
            }
            if class == ClassId(0) {
                certain.clone_from(&self.patterns);
            }
            sort::sort(&mut self.patterns);
            certain.retain(|pattern| self.patterns.binary_search(pattern).is_ok());
        }
        certain
    }

    /// With [`MatchKind::Full`]: whether some text takes `threads` to a match at its end, where
    /// each of its first symbols is of one of the classes in `first`. It visits each state once for
    /// each context. If `is_trim`, every state is known to lead to a match.
    pub(crate) fn can_match(
        &mut self,
        threads: Threads,
        first: &[Vec<ClassId>],
        is_trim: bool,
    ) -> bool {
        let (mut pending, mut seen, mut next) =
            (vec![(threads, 0)], HashMap::new(), Threads::default());
        let any: Vec<ClassId> = self.nfa.alphabet.classes().filter(|_| !is_trim).collect();
        while let Some((threads, read)) = pending.pop() {
            if read == first.len()
                && (is_trim || self.step(&threads, self.nfa.alphabet.edge(), &mut next).is_some())
            {
                return true;
            }
            let (classes, read) =
                first.get(read).map_or((&any, read), |classes| (classes, read + 1));
            for &class in classes {
                self.step(&threads, class, &mut next);
                next.states.retain(|&state| seen.insert((state, next.context, read), ()).is_none());
                pending.extend((!next.states.is_empty()).then(|| (next.clone(), read)));
            }
        }
        false
    }
}
