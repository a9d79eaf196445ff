//! Reads the head of a text before the gate is asked, to tell only whether there is a match.
//!
//! That pays where the gate would mostly let the text through, or is no quicker than the table. It
//! serves a test, and a search whose match can only be all of the text.

use alloc::boxed::Box;

use super::cell::Cell;
use super::gate::Gate;
use super::shifts::Shifts;
use super::table::Table;
use crate::costs::{BRIEF_HEAD, LITERAL_HEAD, LOADED_HEAD, SHIFTED_HEAD, TABLE_REACH};

/// Whether there is a match from this position of a text on, if its head tells.
type Reader = fn(&Head, &Table, &[u8], usize) -> Option<bool>;

pub(super) struct Head {
    /// It is read only in a text that is shorter than this.
    worthwhile: usize,
    /// Its length for shifts, and for loads from the table.
    shifted: usize,
    loaded: usize,
    /// It is chosen once, so that no call has to choose.
    reader: Reader,
    pub(super) shifts: Option<Box<Shifts>>,
}

impl Head {
    pub(super) const UNREAD: Head =
        Head { worthwhile: 0, shifted: 0, loaded: 0, reader: by_loads, shifts: None };

    pub(super) fn new(table: &Table, gate: &Gate, is_backward: bool, mostly_match: bool) -> Head {
        if gate.is_quick() && !mostly_match {
            return Head::UNREAD;
        }
        let shifts = if is_backward { None } else { Shifts::new(table) };
        // Loads take longer to read a long literal than the prefilter takes to compare it.
        let is_literal = matches!(gate, Gate::Prefilter(it) if it.shortest_exact() >= LITERAL_HEAD);
        if shifts.is_none() && is_literal {
            return Head::UNREAD;
        }
        let is_anchored = matches!(gate, Gate::Anchor { .. });
        let loaded = if is_anchored { TABLE_REACH } else { LOADED_HEAD };
        let shifted = match gate.skips() {
            true if mostly_match => SHIFTED_HEAD,
            true => BRIEF_HEAD,
            false => TABLE_REACH,
        };
        let (reader, worthwhile): (Reader, usize) = match shifts {
            Some(_) => (by_shifts, shifted),
            None if is_backward => (backward, loaded),
            None => (by_loads, if is_anchored { loaded } else { 0 }),
        };
        let has_required = matches!(gate, Gate::Anchor { required: Some(_), .. });
        let worthwhile = match mostly_match {
            true if gate.skips() && gate.is_quick() => SHIFTED_HEAD,
            true => usize::MAX,
            false if has_required => BRIEF_HEAD,
            false => worthwhile,
        };
        Head { worthwhile, shifted, loaded, reader, shifts }
    }

    /// Whether a match starts from `from` on, if the head is worth reading and tells.
    #[inline(always)]
    pub(super) fn is_match(&self, table: &Table, text: &[u8], from: usize) -> Option<bool> {
        if text.len() - from < self.worthwhile {
            (self.reader)(self, table, text, from)
        } else {
            None
        }
    }
}

fn by_shifts(head: &Head, table: &Table, text: &[u8], from: usize) -> Option<bool> {
    let (rest, state) = (&text[from..], table.begin(text, from).state);
    let (near, is_all) = (&rest[..rest.len().min(head.shifted)], rest.len() <= head.shifted);
    match head.shifts.as_ref()?.is_match(state, near, is_all) {
        // They cannot decode a character, and the table can.
        None if rest.len() <= head.loaded => by_loads(head, table, text, from),
        told => told,
    }
}

#[inline(never)]
fn by_loads(head: &Head, table: &Table, text: &[u8], from: usize) -> Option<bool> {
    let (mut run, limit) = (table.begin(text, from), text.len().min(from + head.loaded));
    loop {
        let (cell, width) = table.run_until(&mut run, text, limit, usize::MAX).ok()?;
        if cell.has(Cell::MATCH | Cell::DEAD) {
            return Some(cell.has(Cell::MATCH));
        }
        (run.state, run.at) = (cell.next, run.at + width);
    }
}

fn backward(_: &Head, table: &Table, text: &[u8], from: usize) -> Option<bool> {
    Some(table.scan_back(text, from, text.len(), true).ok()?.is_some())
}
