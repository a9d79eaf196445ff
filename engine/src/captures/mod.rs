//! Finds the groups of a match, where the backtracker has given up.
//!
//! A Pike VM gives each thread its own copy of the slots, which no DFA can cache. A *capture pass*
//! instead runs an anchored DFA over the known match. Each transition has a record of what it does
//! to the threads (`records`), and the pass lists the transitions that it takes (`history`). The
//! thread that won is then followed back through that list. The time is linear in the match.

mod history;
mod records;
mod slots;

use core::ops::Range;

use crate::alphabet::ClassId;
use crate::costs::KEPT_BUFFER;
use crate::dfa::{Dfa, Entry, Row};
use crate::trace::{self, Path};

use history::History;
use records::{RecordId, Records};
pub(crate) use slots::{Slots, UNSET};

pub(crate) struct CapturePass {
    automaton: Automaton,
    history: History,
    /// The number of groups, group 0 included.
    groups: usize,
}

/// The DFA of a capture pass, and the tables that go with its rows.
struct Automaton {
    dfa: Dfa,
    records: Records,
}

impl CapturePass {
    /// One stretch of its history has at most `history_events`.
    pub(crate) fn new(dfa: Dfa, groups: usize, history_events: usize) -> CapturePass {
        let automaton = Automaton { dfa, records: Records::default() };
        let mut pass = CapturePass { automaton, history: History::new(history_events), groups };
        pass.trim();
        pass
    }

    pub(crate) fn dfa(&mut self) -> &mut Dfa {
        &mut self.automaton.dfa
    }

    /// Fills `slots` with the groups of the match that is known to be at `span`.
    pub(crate) fn fill(&mut self, text: &[u8], span: Range<usize>, slots: &mut Slots) {
        trace::note(Path::CapturePass);
        slots.reset(self.groups, span.start, span.end);
        self.history.fill(&mut self.automaton, text, span, slots);
        self.trim();
    }

    /// Frees what only a long match needs if memory is short, and tells the meter of the rest.
    fn trim(&mut self) {
        let Automaton { dfa, records } = &mut self.automaton;
        let most = if dfa.cache.is_on_a_budget() { KEPT_BUFFER } else { usize::MAX };
        dfa.cache.meter.capture_bytes.set(self.history.trim(most) + records.trim(most));
    }
}

impl Automaton {
    /// The transition from `row` on the symbol at `at`, and its record. The record means something
    /// only if the transition matches or leads to a marked state. `row` gains the answers to any
    /// look-around.
    #[inline(always)]
    fn transition(
        &mut self,
        row: &mut Row,
        (class, width): (ClassId, usize),
        text: &[u8],
        at: usize,
    ) -> (Entry, RecordId) {
        let mut known = self.dfa.known(*row, class);
        if known.is_none() && self.dfa.stepper.nfa.has_look_around {
            *row = self.dfa.answered(*row, class, text, at).expect("a capture pass has no horizon");
            known = self.dfa.known(*row, class);
        }
        match known {
            Some(entry) => (entry, self.records.by_slot.get(row.slot(class))),
            None => self.compute(*row, class, width),
        }
    }

    #[inline(never)]
    fn compute(&mut self, row: Row, class: ClassId, width: usize) -> (Entry, RecordId) {
        let Automaton { dfa, records } = self;
        let step = dfa.compute(row, class, width);
        if step.outcome.is_none() && !step.entry.next().is_marked() {
            if step.is_cached {
                records.by_slot.set(row.slot(class), RecordId::default(), &mut dfa.cache);
            }
            return (step.entry, RecordId::default());
        }
        let record = records.write(&mut dfa.stepper, step.outcome);
        if step.is_cached {
            records.keep(record, row.slot(class), &mut dfa.cache);
        }
        (step.entry, record)
    }

    /// Drops the records that only the last stretch of history needed, and clears the cache if that
    /// pays.
    #[inline]
    fn make_room(&mut self) {
        self.records.drop_loose();
        if self.dfa.make_room() {
            self.records = Records::default();
        }
    }
}
