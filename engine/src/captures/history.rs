//! The capture history: it follows the thread that matched back to its start, to tell its groups.
//!
//! A forward pass lists the transitions that saved a slot or reordered the threads. That list is
//! walked backwards from the thread that matched, and the first save of each slot that is met is
//! its value.
//!
//! Memory must stay bounded for a match of any length. So a long history is cut into stretches, and
//! only a checkpoint is kept of each. The stretches are then made again from their checkpoints,
//! last one first. If the checkpoints grow large too, every other one is dropped, and the gaps are
//! filled in when their turn comes. Their number grows as the cube root of the stretches, which
//! bounds how deep that goes: no symbol is read more than a few times.

use alloc::vec::Vec;
use core::ops::Range;

use super::records::{RecordId, Records};
use super::{Automaton, Slots};
use crate::costs::{CHECKPOINT_BYTES, FEWEST_CHECKPOINTS, LOOSE_RECORD_WORDS};
use crate::dfa::{Flags, Observer, Row, Walk};
use crate::nfa::Threads;

#[derive(Clone, Copy, Default)]
struct Event {
    at: usize,
    record: RecordId,
}

pub(super) struct History {
    /// Room for events. It grows to twice `most`, and the first `len` are in use.
    events: Vec<Event>,
    len: usize,
    most: usize,
}

/// Appends to a history without a branch: every transition is written, and only some are kept.
struct Recorder<'a> {
    records: &'a [RecordId],
    events: &'a mut [Event],
    len: usize,
}

impl Observer for Recorder<'_> {
    #[inline(always)]
    fn saw(&mut self, at: usize, next: Row, slot: impl FnOnce() -> usize) {
        self.events[self.len] = Event { at, record: self.records[slot()] };
        self.len += usize::from(next.is_marked());
    }
}

/// A stretch of the forward pass.
struct Stretch {
    at: usize,
    row: Row,
}

/// Why a stretch ended.
#[derive(PartialEq)]
enum Halt {
    Limit,
    Dead,
    /// The history or the records have no more room.
    Full,
}

impl History {
    pub(super) fn new(most: usize) -> History {
        History { events: Vec::new(), len: 0, most }
    }

    /// Frees the room for events if it is over `most` bytes, and gives the bytes of what stays.
    pub(super) fn trim(&mut self, most: usize) -> usize {
        if size_of_val(&*self.events) > most {
            self.events = Vec::new();
        }
        size_of_val(&*self.events)
    }

    /// Sets the slots from 2 on for the match that is known to be at `span`.
    pub(super) fn fill(
        &mut self,
        automaton: &mut Automaton,
        text: &[u8],
        span: Range<usize>,
        slots: &mut Slots,
    ) {
        let mut checkpoints = Checkpoints::new();
        let mut end = span.end;
        let mut winner = None;
        // Invariant: the winner has been followed back as far as `end`, where it is this thread.
        loop {
            automaton.make_room();
            let (at, row) = match checkpoints.list.last() {
                Some((at, threads)) => (*at, automaton.dfa.enter(threads)),
                None => (span.start, automaton.dfa.anchored(text, span.start)),
            };
            let mut stretch = Stretch { at, row };
            if self.lay(automaton, text, end, &mut stretch) == Halt::Full {
                checkpoints.push(stretch.at, automaton.dfa.threads(stretch.row));
                continue;
            }
            let symbol = automaton.dfa.alphabet.read(text, end);
            let matching = winner
                .is_none()
                .then(|| automaton.transition(&mut stretch.row, symbol, text, end).1);
            if automaton.dfa.is_interrupted() {
                return;
            }
            let records = &automaton.records;
            winner = winner.or(matching.map(|record| records.visit_winner(record, end, slots)));
            winner = winner.map(|thread| walk(&self.events[..self.len], records, thread, slots));
            let Some(at) = checkpoints.pop() else { return };
            end = at;
        }
    }

    /// Runs forwards towards `limit` with a fresh history. It always moves if it can.
    #[inline(always)]
    fn lay(
        &mut self,
        automaton: &mut Automaton,
        text: &[u8],
        limit: usize,
        stretch: &mut Stretch,
    ) -> Halt {
        self.len = 0;
        // Invariant: the history has an event for each marked state entered before `stretch.at`.
        while stretch.at < limit {
            if self.len * 2 >= self.events.len() {
                if self.len >= self.most {
                    return Halt::Full;
                }
                let room = (self.len * 4).max(256).min(self.most * 2);
                self.events.reserve_exact(room - self.events.len());
                self.events.resize(room, Event::default());
            }
            let stop = limit.min(stretch.at + (self.events.len() - self.len));
            let Automaton { dfa, records, .. } = automaton;
            let observer = Recorder {
                records: records.by_slot.values(),
                events: &mut self.events,
                len: self.len,
            };
            let start = Walk { at: stretch.at, row: stretch.row, observer };
            let (Walk { at, row, observer }, symbol) =
                dfa.walk_plain(text, stop, Row::default(), start);
            self.len = observer.len;
            (stretch.at, stretch.row) = (at, row);
            let Some(symbol) = symbol else { continue };

            let (entry, record) = automaton.transition(&mut stretch.row, symbol, text, at);
            if entry.has(Flags::DEAD) {
                return Halt::Dead;
            }
            (stretch.at, stretch.row) = (at + symbol.1, entry.next());
            self.events[self.len] = Event { at, record };
            self.len += usize::from(stretch.row.is_marked());
            if automaton.records.loose_words() > LOOSE_RECORD_WORDS && stretch.at < limit {
                return Halt::Full;
            }
        }
        Halt::Limit
    }
}

/// Follows `thread` back through `events`, and says which thread it was before them.
#[inline(always)]
fn walk(events: &[Event], records: &Records, thread: usize, slots: &mut Slots) -> usize {
    let visit = |thread, event: &Event| records.visit_thread(event.record, thread, event.at, slots);
    events.iter().rfold(thread, visit)
}

/// Places from which the forward pass can be run again, in order.
struct Checkpoints {
    list: Vec<(usize, Threads)>,
    /// How many of them were made before the forward pass last turned back.
    older: usize,
    /// The bytes that the newer ones take.
    bytes: usize,
    /// The stretches between two of the newer ones, and those run since the last that is to stay.
    spacing: usize,
    since: usize,
    /// How many newer ones there may be, however large they are.
    allowed: usize,
}

impl Checkpoints {
    fn new() -> Checkpoints {
        let allowed = FEWEST_CHECKPOINTS;
        Checkpoints { list: Vec::new(), older: 0, bytes: 0, spacing: 1, since: 0, allowed }
    }

    fn push(&mut self, at: usize, threads: &Threads) {
        // The last one is where the pass stands, and moves along until it is far enough on to stay.
        if self.since > 0 {
            self.list.pop();
        }
        self.list.push((at, threads.clone()));
        self.since = (self.since + 1) % self.spacing;
        if self.since > 0 {
            return;
        }
        let size = |threads: &Threads| size_of::<(usize, Threads)>() + 4 * threads.states.len();
        self.bytes += size(threads);
        let count = self.list.len() - self.older;
        if self.bytes < CHECKPOINT_BYTES || count < self.allowed || !count.is_multiple_of(2) {
            return;
        }
        if self.spacing >= self.allowed * self.allowed {
            self.allowed *= 2;
            return;
        }
        let newer = self.list.split_off(self.older);
        self.list.extend(newer.into_iter().skip(1).step_by(2));
        self.bytes = self.list[self.older..].iter().map(|(_, threads)| size(threads)).sum();
        self.spacing *= 2;
    }

    /// Drops the last one, and gives its position.
    fn pop(&mut self) -> Option<usize> {
        let (at, _) = self.list.pop()?;
        self.older = self.list.len();
        self.bytes = 0;
        self.spacing = 1;
        self.since = 0;
        Some(at)
    }
}
