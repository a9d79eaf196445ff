//! What some threads may come to when the text after them is not known yet, as in a stream or a
//! partial match. Each function tries [`Stepper::step`] on every class of symbol that could come
//! next.

use alloc::vec::Vec;

use hashbrown::HashMap;

use super::{MatchKind, StateId, Stepper, Threads};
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

    /// With [`MatchKind::Full`]: whether some text takes `threads` to a match at its end, where each
    /// of its first few symbols is of one of the classes in `first`. If `is_trim`, every state is known
    /// to lead to a match.
    pub(crate) fn can_match(
        &mut self,
        threads: &Threads,
        first: &[Vec<ClassId>],
        is_trim: bool,
    ) -> bool {
        let Some((classes, later)) = first.split_first() else {
            return threads
                .live()
                .iter()
                .any(|&state| is_trim || self.is_promising((state, threads.context)));
        };
        let mut next = Threads::default();
        classes.iter().any(|&class| {
            self.step(threads, class, &mut next);
            self.can_match(&next, later, is_trim)
        })
    }

    /// The same for one thread in one context, by a depth-first search. What that learns is kept.
    fn is_promising(&mut self, root: (StateId, ClassId)) -> bool {
        if let Some(&known) = self.promising.get(&root) {
            return known;
        }
        let mut pending = vec![root];
        let mut parents: HashMap<_, _> = HashMap::from([(root, None)]);
        let (mut from, mut to) = (Threads::default(), Threads::default());
        while let Some(thread @ (state, context)) = pending.pop() {
            let known = self.promising.get(&thread).copied();
            from.restart(context, Some(state));
            if known
                .unwrap_or_else(|| self.step(&from, self.nfa.alphabet.edge(), &mut to).is_some())
            {
                let path = core::iter::successors(Some(thread), |thread| parents[thread]);
                self.promising.extend(path.map(|thread| (thread, true)));
                return true;
            }
            for class in self.nfa.alphabet.classes().filter(|_| known.is_none()) {
                self.step(&from, class, &mut to);
                let next = to.states.iter().map(|&state| (state, to.context));
                pending.extend(next.filter(|&next| parents.try_insert(next, Some(thread)).is_ok()));
            }
        }
        self.promising.extend(parents.into_keys().map(|thread| (thread, false)));
        false
    }

    /// Moves `threads` over `text` from `at` on.
    pub(crate) fn read(&mut self, mut threads: Threads, text: &[u8], mut at: usize) -> Threads {
        let mut next = Threads::default();
        while at < text.len() {
            let (class, width) = self.nfa.alphabet.read(text, at);
            self.step(&threads, class, &mut next);
            core::mem::swap(&mut threads, &mut next);
            at += width;
        }
        threads
    }
}
