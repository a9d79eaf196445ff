//! What some threads may come to when the text after them is not known yet.

use std::collections::HashSet;
use std::ops::ControlFlow;

use super::{Goal, Nfa, Reached, Stepper, Threads};
use crate::alphabet::{ClassId, LookSet};

impl Stepper {
    /// Lists in `patterns` those that match here whatever follows. Says whether nothing that
    /// follows can change the outcome of a search that has a match if the text ends here.
    pub(crate) fn forecast(&mut self, nfa: &Nfa, threads: &Threads) -> bool {
        let Stepper { goal, closure, patterns, .. } = self;
        let classes = nfa.alphabet.classes().filter(|_| nfa.looks != LookSet::NONE);
        let holding = classes.map(|class| nfa.holding(threads.context, class));
        let (always, ever) = holding
            .fold((nfa.looks, LookSet::NONE), |(always, ever), now| (always & now, ever | now));
        closure.reset();
        patterns.clear();
        let (seed, mut goes_on) = ([Threads::BREAK, nfa.start], false);
        for &state in threads.live().iter().chain(seed.iter().filter(|_| threads.seeking)) {
            let is_settled = matches!(goal, Goal::Earliest | Goal::First)
                || *goal == Goal::Longest && state == Threads::BREAK;
            if is_settled && !patterns.is_empty() {
                break;
            }
            if state != Threads::BREAK {
                let _ = closure.explore(&nfa.states, state, always, |reached, _| {
                    match reached {
                        Reached::Consumer(_) => goes_on = true,
                        Reached::Accept { pattern } => patterns.push(pattern),
                    }
                    if *goal == Goal::First && !patterns.is_empty() {
                        ControlFlow::Break(())
                    } else {
                        ControlFlow::Continue(())
                    }
                });
            }
        }
        match goal {
            Goal::Earliest => !patterns.is_empty(),
            _ => !goes_on && closure.refused & ever == LookSet::NONE,
        }
    }

    /// With [`Goal::Whole`]: whether some text takes `threads` to a match at its end, where each of
    /// its first symbols is of one of the classes in `first`. It visits each state once for each
    /// context. If `is_trim`, every state is known to lead to a match.
    pub(crate) fn can_match(
        &mut self,
        nfa: &Nfa,
        threads: Threads,
        first: &[Vec<ClassId>],
        is_trim: bool,
    ) -> bool {
        let (mut pending, mut seen, mut next) =
            (vec![(threads, 0)], HashSet::new(), Threads::default());
        let any: Vec<ClassId> = nfa.alphabet.classes().filter(|_| !is_trim).collect();
        while let Some((threads, read)) = pending.pop() {
            if read == first.len()
                && (is_trim || self.step(nfa, &threads, nfa.alphabet.edge(), &mut next).is_some())
            {
                return true;
            }
            let (classes, read) =
                first.get(read).map_or((&any, read), |classes| (classes, read + 1));
            for &class in classes {
                self.step(nfa, &threads, class, &mut next);
                next.states.retain(|&state| seen.insert((state, next.context, read)));
                pending.extend((!next.states.is_empty()).then(|| (next.clone(), read)));
            }
        }
        false
    }
}
