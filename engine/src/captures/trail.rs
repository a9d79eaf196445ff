//! Capture groups at the DFA's speed.
//!
//! A transition's record gives, for each thread after it, the thread that it came from and the
//! slots saved on the way. A forward pass lists the transitions that saved or moved anything. From
//! the thread that matched, that trail is walked backwards, and the first sighting of a slot is its
//! value. A long trail is cut at checkpoints and made again a stretch at a time, last one first, so
//! memory is bounded and no symbol is read more than a few times.

use super::direct::Registers;
use super::scan::{Run, Watcher};
use super::table::Flags;
use super::{Dfa, Row, Slots, UNSET};
use crate::found::Found;
use crate::nfa::{Outcome, SaveId, Threads};

/// The words of simulated steps' records that one stretch of trail may hold.
const MOST_LOOSE_RECORDS: usize = 1 << 18;

/// A record is the pattern that matched, then pairs of a parent thread and its last save: first for
/// the match, then for each thread. A save is a slot and the save before it.
const WINNER: usize = 1;
const THREADS: usize = 3;

#[derive(Clone, Copy, Default)]
struct Event {
    at: usize,
    /// The transition's slot in the table, whose note is its record, or `LOOSE` and the record.
    source: u32,
}

const LOOSE: u32 = 1 << 31;

pub(crate) struct Trail {
    /// Room for events. It grows to `most`, and the first `len` are in use.
    events: Vec<Event>,
    len: usize,
    most: usize,
    checkpoints: Vec<(usize, Threads)>,
    registers: Option<Box<Registers>>,
}

/// Appends to a trail without a branch: every transition is written, and only some are kept.
struct Recorder<'a> {
    events: &'a mut [Event],
    len: usize,
}

impl Watcher for Recorder<'_> {
    #[inline(always)]
    fn saw(&mut self, at: usize, next: Row, slot: impl FnOnce() -> usize) {
        self.events[self.len] = Event { at, source: slot() as u32 };
        self.len += usize::from(next.is_marked());
    }
}

/// How a stretch of the forward pass ended.
enum Halt {
    Limit,
    Dead,
    /// The trail or the records have no more room.
    Full,
}

/// The last match that a forward pass saw, and the length of the trail before it.
type Sighting = Option<(Event, usize)>;

impl Trail {
    pub(crate) fn new(most: usize) -> Trail {
        Trail { events: Vec::new(), len: 0, most, checkpoints: Vec::new(), registers: None }
    }

    #[inline(always)]
    fn registers(&mut self) -> &mut Registers {
        self.registers.get_or_insert_with(|| Box::new([UNSET; 256]))
    }
}

impl Dfa {
    /// Looks for a match that starts at `start`, and fills `slots` with its groups.
    /// Returns it and how far the scan went, or `None` if that took more than one stretch of trail.
    #[inline]
    pub(crate) fn try_captures(
        &mut self,
        trail: &mut Trail,
        text: &[u8],
        start: usize,
        groups: usize,
        slots: &mut Slots,
    ) -> Option<(Option<Found>, usize)> {
        if self.direct.is_some()
            && let Some(outcome) =
                self.try_directly(trail.registers(), text, (start, None), groups, slots)
        {
            return Some(outcome);
        }
        self.make_room();
        let (mut at, mut row, mut last) = (start, self.anchored(text, start), None);
        match self.lay_trail(trail, text, text.len(), &mut at, &mut row, &mut last) {
            Halt::Full => return None,
            Halt::Dead => {}
            Halt::Limit => {
                let edge = self.transition(row, (self.alphabet.edge(), 0));
                if edge.entry.has(Flags::MATCH) {
                    last = Some((Event { at, source: LOOSE | edge.note }, trail.len));
                }
            }
        }
        let Some((event, len)) = last else { return Some((None, at)) };
        slots.reset(groups, start, event.at);
        let thread = self.visit(event, WINNER, slots);
        self.walk(&trail.events[..len], thread, slots);
        let pattern = self.records[self.record_of(event)];
        Some((Some(Found { start, end: event.at, pattern }), at))
    }

    /// Fills `slots` from 2 on with the groups of the match that is known to span `start..end`.
    pub(crate) fn captures(
        &mut self,
        trail: &mut Trail,
        text: &[u8],
        (start, mut end): (usize, usize),
        slots: &mut Slots,
    ) {
        let groups = slots.groups();
        if self.direct.is_some()
            && self
                .try_directly(trail.registers(), text, (start, Some(end)), groups, slots)
                .is_some()
        {
            return;
        }
        let mut thread = None;
        loop {
            self.make_room();
            let (mut at, mut row) = match trail.checkpoints.last() {
                Some((at, threads)) => (*at, self.enter(threads)),
                None => (start, self.anchored(text, start)),
            };
            if let Halt::Full = self.lay_trail(trail, text, end, &mut at, &mut row, &mut None) {
                trail.checkpoints.push((at, self.threads(row).clone()));
                continue;
            }
            let record = thread
                .map_or_else(|| self.transition(row, self.alphabet.read(text, end)).note, |_| 0);
            if self.interrupted {
                return trail.checkpoints.clear();
            }
            let last = thread.unwrap_or_else(|| {
                self.visit(Event { at: end, source: LOOSE | record }, WINNER, slots)
            });
            thread = Some(self.walk(&trail.events[..trail.len], last, slots));
            let Some((at, _)) = trail.checkpoints.pop() else { return };
            end = at;
        }
    }

    /// Runs forwards towards `limit` with a fresh trail. It always moves if it can.
    #[inline(always)]
    fn lay_trail(
        &mut self,
        trail: &mut Trail,
        text: &[u8],
        limit: usize,
        at: &mut usize,
        row: &mut Row,
        last: &mut Sighting,
    ) -> Halt {
        trail.len = 0;
        while *at < limit {
            if trail.len * 2 >= trail.events.len() {
                if trail.len >= trail.most {
                    return Halt::Full;
                }
                trail.events.resize((trail.len * 4).max(256).min(trail.most * 2), Event::default());
            }
            let stop = limit.min(*at + (trail.events.len() - trail.len));
            let watcher = Recorder { events: &mut trail.events, len: trail.len };
            let (run, step) =
                self.run(text, stop, Row::default(), Run { at: *at, row: *row, watcher });
            (*at, *row, trail.len) = (run.at, run.row, run.watcher.len);
            let Some(step) = step else { continue };
            let event = Event { at: *at, source: LOOSE | step.note };
            if step.entry.has(Flags::MATCH) {
                *last = Some((event, trail.len));
            }
            if step.entry.has(Flags::DEAD) {
                return Halt::Dead;
            }
            (*row, *at) = (step.entry.next(), *at + step.width);
            trail.events[trail.len] = event;
            trail.len += usize::from(row.is_marked());
            if self.records.len() - self.kept_records > MOST_LOOSE_RECORDS && *at < limit {
                return Halt::Full;
            }
        }
        Halt::Limit
    }

    /// Applies the saves of the match in `record`, which ends at `at`, and returns its pattern.
    #[inline(always)]
    pub(super) fn apply_winner(&self, record: u32, at: usize, slots: &mut Slots) -> u32 {
        self.visit(Event { at, source: LOOSE | record }, WINNER, slots);
        self.records[record as usize]
    }

    /// Follows `thread` back through `events`, and says which thread it was before them.
    #[inline(always)]
    fn walk(&self, events: &[Event], mut thread: usize, slots: &mut Slots) -> usize {
        for &event in events.iter().rev() {
            thread = self.visit(event, THREADS + 2 * thread, slots);
        }
        thread
    }

    #[inline(always)]
    fn record_of(&self, event: Event) -> usize {
        self.notes.get(event.source as usize).map_or(event.source & !LOOSE, |&note| note) as usize
    }

    /// Applies the saves of the pair at `place` in an event's record, and returns its parent.
    #[inline(always)]
    fn visit(&self, event: Event, place: usize, slots: &mut Slots) -> usize {
        let pair = |at: usize| (self.records[at] as usize, self.records[at + 1]);
        let (parent, mut save) = pair(self.record_of(event) + place);
        while save != SaveId::NONE.0 {
            let (slot, before) = pair(save as usize);
            slots.save(slot, event.at);
            save = before;
        }
        parent
    }

    /// Writes the record of the step just taken, and says where it starts.
    pub(super) fn write_record(&mut self, outcome: Option<Outcome>) -> u32 {
        let (records, saves) = (&mut self.records, &mut self.stepper.closure.saves);
        let start = records.len();
        records.push(outcome.map_or(0, |outcome| outcome.pattern));
        let winner = outcome.map_or((0, SaveId::NONE), |outcome| outcome.parent);
        for &(parent, save) in std::iter::once(&winner).chain(&self.stepper.parents) {
            records.extend([parent, save.0]);
        }
        // Only the saves that some thread passed are copied. Each leaves its new place behind.
        const COPIED: u32 = u32::MAX;
        for mut link in (start + WINNER + 1..records.len()).step_by(2) {
            while let Some(save) = saves.get_mut(records[link] as usize) {
                if save.0 == COPIED {
                    records[link] = save.1.0;
                    break;
                }
                records[link] = records.len() as u32;
                records.extend([save.0, save.1.0]);
                *save = (COPIED, SaveId(records[link]));
                link = records.len() - 1;
            }
        }
        start as u32
    }
}
