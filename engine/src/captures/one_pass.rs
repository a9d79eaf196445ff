//! Groups where the winner's path is never in doubt.
//!
//! As long as every state that the text leads to has a single thread, each save is final when it is
//! passed, and is written going forward with no trail. The first transition that breaks this, or
//! saves more than two slots, turns the pass over to the trail for good.

use alloc::boxed::Box;

use super::slots::UNSET;
use super::{Attempt, Automaton, Slots};
use crate::dfa::{Dfa, Flags, Observer, Row, Run, SideTable};
use crate::found::Found;
use crate::nfa::SaveId;

/// The slots that a transition saves. Slot 0 is written last of all, so it can stand for none.
type Saves = [u8; 2];

/// Room for every slot that [`Saves`] can name.
pub(super) type Registers = [usize; 256];

pub(super) struct OnePass {
    saves: SideTable<Saves>,
    registers: Box<Registers>,
    slots: usize,
}

impl Observer for &mut OnePass {
    #[inline(always)]
    fn saw(&mut self, at: usize, _: Row, slot: impl FnOnce() -> usize) {
        let [first, second] = self.saves.values()[slot()];
        self.registers[usize::from(first)] = at;
        self.registers[usize::from(second)] = at;
    }
}

impl OnePass {
    pub(super) fn new(groups: usize) -> Option<OnePass> {
        let registers = Box::new([UNSET; 256]);
        let slots = 2 * groups;
        (slots <= registers.len()).then(|| OnePass {
            saves: SideTable::default(),
            registers,
            slots,
        })
    }

    /// Notes the saves of the step that `dfa` has just learned, if they can be written at once.
    pub(super) fn learn(&mut self, slot: usize, dfa: &mut Dfa) -> bool {
        let stepper = &dfa.stepper;
        let mut saves = Saves::default();
        let mut save = stepper.parents.first().map_or(SaveId::NONE, |way| way.1);
        for place in &mut saves {
            if let Some(&(slot, before)) = stepper.closure.saves.get(save.0 as usize) {
                *place = slot as u8;
                save = before;
            }
        }
        let is_one_pass = stepper.parents.len() <= 1 && save == SaveId::NONE;
        self.saves.set(slot, saves, &mut dfa.cache);
        is_one_pass
    }
}

/// Looks for a match from `start`, whose `end` may be known, and fills `slots` with its groups. Gives
/// `None` wherever a trail is needed.
#[inline(never)]
pub(super) fn run(
    automaton: &mut Automaton,
    text: &[u8],
    start: usize,
    end: Option<usize>,
    slots: &mut Slots,
) -> Option<Attempt> {
    let one_pass = automaton.one_pass.as_mut()?;
    // A fixed length spares most patterns a call.
    one_pass.registers[..16].fill(UNSET);
    if let Some(more @ [_, ..]) = one_pass.registers.get_mut(16..one_pass.slots) {
        more.fill(UNSET);
    }
    let limit = end.unwrap_or(text.len());
    let mut at = start;
    let mut row = automaton.dfa.anchored(text, start);
    let mut has_matched = false;
    // Invariant: the registers hold what the only thread has saved before `at`.
    let (entry, record) = loop {
        let observer = automaton.one_pass.as_mut()?;
        let (run, symbol) =
            automaton.dfa.run(text, limit, Row::default(), Run { at, row, observer });
        (at, row) = (run.at, run.row);
        let (class, width) = symbol.unwrap_or_else(|| automaton.dfa.alphabet.read(text, at));
        let (entry, record) = automaton.transition(&mut row, (class, width), text, at);
        if entry.has(Flags::DEAD) || end == Some(at) {
            break (entry, record);
        }
        automaton.one_pass.as_mut()?.saw(at, row, || row.slot(class));
        has_matched |= entry.has(Flags::MATCH);
        row = entry.next();
        at += width;
    };
    let one_pass = automaton.one_pass.as_mut()?;
    if !entry.has(Flags::MATCH) && end.is_none() {
        // The thread that failed has written over the slots of any match before it.
        return (!has_matched).then_some(Attempt { found: None, reached: at });
    }
    one_pass.registers[..2].copy_from_slice(&[start, at]);
    slots.copy(&one_pass.registers, one_pass.slots / 2);
    automaton.records.visit_winner(record, at, slots);
    let pattern = automaton.records.pattern(record);
    Some(Attempt { found: Some(Found { start, end: at, pattern }), reached: at })
}
