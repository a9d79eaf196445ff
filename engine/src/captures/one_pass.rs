//! Capture groups where the winner's path is never in doubt.
//!
//! As long as every state that the text leads to has a single thread, each save is final when it is
//! passed, and is written going forward with no trail. The first transition that breaks this, or
//! saves more than two slots, turns the DFA over to the trail for good.

use super::scan::{Run, Watcher};
use super::table::Flags;
use super::{Dfa, Row, Slots, UNSET};
use crate::found::Found;
use crate::nfa::SaveId;

/// The slots that a transition saves. Slot 0, which no group uses, stands for none.
pub(super) type Saves = [u8; 2];

/// Room for every slot that [`Saves`] can name.
pub(super) type Registers = [usize; 256];

struct Writer<'a> {
    saves: &'a [Saves],
    registers: &'a mut Registers,
}

impl Watcher for Writer<'_> {
    #[inline(always)]
    fn saw(&mut self, at: usize, _: Row, slot: impl FnOnce() -> usize) {
        let [first, second] = self.saves[slot()];
        self.registers[usize::from(first)] = at;
        self.registers[usize::from(second)] = at;
    }
}

impl Dfa {
    /// The saves of the step just taken, if they can be written at once.
    pub(super) fn direct_saves(&self) -> Option<Saves> {
        let (mut saves, mut save) =
            ([0; 2], self.stepper.parents.first().map_or(SaveId::NONE, |way| way.1));
        for place in &mut saves {
            if let Some(&(slot, before)) = self.stepper.closure.saves.get(save.0 as usize) {
                (*place, save) = (u8::try_from(slot).ok()?, before);
            }
        }
        (self.stepper.parents.len() <= 1 && save == SaveId::NONE).then_some(saves)
    }

    pub(super) fn learn_saves(&mut self, slot: usize, saves: Option<Saves>) {
        match self.direct.as_mut().zip(saves) {
            Some((table, saves)) => {
                table.resize(table.len().max(slot + 1), [0; 2]);
                table[slot] = saves;
            }
            None => self.direct = None,
        }
    }

    /// Like [`Dfa::try_captures`], for a match whose `end` may be known. Gives `None` wherever a trail
    /// is needed.
    #[inline(never)]
    pub(super) fn try_directly(
        &mut self,
        registers: &mut Registers,
        text: &[u8],
        (start, end): (usize, Option<usize>),
        groups: usize,
        slots: &mut Slots,
    ) -> Option<(Option<Found>, usize)> {
        let used = 2 * groups;
        registers.get_mut(..used)?.fill(UNSET);
        let (mut at, mut row, mut matched) = (start, self.anchored(text, start), false);
        let step = loop {
            let saves = self.direct.take()?;
            let watcher = Writer { saves: &saves, registers };
            let (run, symbol) = self.run_to_symbol(
                text,
                end.unwrap_or(text.len()),
                Row::default(),
                Run { at, row, watcher },
            );
            (at, row, self.direct) = (run.at, run.row, Some(saves));
            let symbol = symbol.unwrap_or_else(|| self.alphabet.read(text, at));
            let step = self.transition(row, symbol);
            if step.entry.has(Flags::DEAD) || end == Some(at) {
                break step;
            }
            Writer { saves: self.direct.as_ref()?, registers }.saw(at, row, || row.slot(symbol.0));
            (at, row, matched) =
                (at + step.width, step.entry.next(), matched || step.entry.has(Flags::MATCH));
        };
        if self.interrupted {
            return None;
        }
        if !step.entry.has(Flags::MATCH) && end.is_none() {
            // The thread that failed has written over the slots of any match before it.
            return (!matched).then_some((None, at));
        }
        (registers[0], registers[1]) = (start, at);
        slots.copy(&registers[..used]);
        let pattern = self.apply_winner(step.note, at, slots);
        Some((Some(Found { start, end: at, pattern }), at))
    }
}
