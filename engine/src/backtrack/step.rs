//! A backtracker's program, as plain data.
//!
//! A step matches a *template*, which is up to 16 symbols in a row that one vector operation
//! compares. It then takes one [`Action`], most often a *run*: as many members of a class as there
//! are.

use alloc::boxed::Box;

use super::assertion::Assertion;
use super::class::{Class, ClassId};
use crate::syntax::{Referent, Test};
use crate::vector::{AsciiClass, Nibbles, Template};

/// How many of the next bytes a choice looks at.
pub(super) const DEPTH: usize = 3;

/// A place in [`Steps::list`]. A match starts with the first.
#[derive(Clone, Copy, Default)]
pub(super) struct StepId(pub(super) u16);

pub(super) struct Steps {
    pub(super) list: Box<[Step]>,
    pub(super) choices: Box<[Choice]>,
    pub(super) sequels: Box<[Sequel]>,
    pub(super) classes: Box<[Class]>,
    /// For the wide lanes of all templates in turn, their classes.
    pub(super) lane_classes: Box<[ClassId]>,
}

impl Steps {
    pub(super) fn heap_bytes(&self) -> usize {
        size_of_val(&*self.list)
            + size_of_val(&*self.choices)
            + size_of_val(&*self.sequels)
            + size_of_val(&*self.classes)
            + self.classes.iter().map(|class| class.set.heap_bytes()).sum::<usize>()
            + size_of_val(&*self.lane_classes)
    }
}

/// A fixed number of symbols, with an assertion and some saves among them, and then one action.
#[derive(Clone, Copy)]
pub(super) struct Step {
    pub(super) template: Template,
    /// The lanes of the template that are in use.
    pub(super) len: u8,
    /// A bit for each lane that also takes characters beyond ASCII, and where their classes begin
    /// in [`Steps::lane_classes`].
    pub(super) wide_lanes: u16,
    pub(super) first_lane_class: u16,
    /// It must hold after this many symbols.
    pub(super) assertion: Assertion,
    pub(super) assertion_offset: u8,
    /// In order of their slots.
    pub(super) saves: [Save; Step::MOST_SAVES],
    /// It has an assertion, or a save that may have to be undone.
    pub(super) needs_care: bool,
    pub(super) action: Action,
    pub(super) next: StepId,
}

impl Step {
    pub(super) const MOST_SAVES: usize = 6;
}

/// Notes a position in a slot.
#[derive(Clone, Copy)]
pub(super) struct Save {
    pub(super) slot: u16,
    /// How many of its step's symbols come before that position.
    pub(super) offset: u8,
    /// The old value must come back if this path fails, since the path that wins may not write the
    /// slot.
    pub(super) is_undone: bool,
}

impl Save {
    /// What fills the places of a step that are not in use.
    pub(super) const NONE: Save = Save { slot: u16::MAX, offset: 0, is_undone: false };

    pub(super) fn new(slot: u16, is_undone: bool) -> Save {
        Save { slot, offset: 0, is_undone }
    }
}

#[derive(Clone, Copy)]
#[repr(u8)]
pub(super) enum Action {
    /// Nothing but to go on.
    Proceed,
    /// Takes all that it can of a class. No shorter run could lead to a match, unless it has a
    /// `sequel` and holds characters beyond ASCII.
    Possessive(Run),
    /// Tries each end of a run at which its sequel fits, from the farthest.
    Greedy(Run),
    /// The same, from the nearest.
    Lazy(Run),
    /// A place in [`Steps::choices`].
    Choose(u16),
    /// Runs the steps from `subpattern` to the next [`Action::Leave`].
    Enter {
        nested: Nested,
        subpattern: StepId,
    },
    Leave,
    Accept {
        pattern: u32,
    },
    /// Some operations can go on to an `other` step than the next.
    Operate {
        operation: Operation,
        other: StepId,
    },
}

impl Action {
    pub(super) fn may_branch(&self) -> bool {
        matches!(
            self,
            Action::Choose(_) | Action::Possessive(_) | Action::Greedy(_) | Action::Lazy(_)
        )
    }
}

#[derive(Clone, Copy)]
pub(super) struct Run {
    /// The bytes that a vector may pass without decoding them.
    pub(super) plain: AsciiClass,
    /// Where that stops at a byte beyond ASCII, the class may still go on.
    pub(super) needs_decoding: bool,
    pub(super) class: ClassId,
    /// A place in [`Steps::sequels`], or [`Run::NO_SEQUEL`].
    pub(super) sequel: u16,
    pub(super) min: u32,
    pub(super) max: u32,
}

impl Run {
    pub(super) const NO_SEQUEL: u16 = u16::MAX;
}

/// The two bytes that can follow a run. In `.*: ` they are `: `, and only the ends of the run that
/// have them are tried.
pub(super) struct Sequel {
    pub(super) first: Nibbles,
    pub(super) second: Nibbles,
    /// The text can end with the run.
    pub(super) may_be_absent: bool,
}

/// Some ways on, and tables that tell from the next bytes which of them could lead to a match.
pub(super) struct Choice {
    /// For each depth, a bit for each way that takes the byte there. Past the end of the text, that
    /// is zero.
    pub(super) by_byte: [Nibbles; DEPTH],
    pub(super) ways: [StepId; Choice::MOST_WAYS],
    /// For the choice of a loop: bytes that are each a whole round, with nothing else to try. Of
    /// several in a row, only the last leaves a trace in the groups, so a vector passes the others.
    pub(super) plain_rounds: Option<AsciiClass>,
}

impl Choice {
    pub(super) const MOST_WAYS: usize = u8::BITS as usize;

    /// A bit for each way that is worth trying where the next bytes are these.
    #[inline(always)]
    pub(super) fn open_ways(&self, next: &[u8]) -> u8 {
        let at_depth = |depth: usize| self.by_byte[depth].get_by_rows(next[depth]);
        let ways = at_depth(0);
        let has_several = ways & ways.wrapping_sub(1) != 0;
        if has_several { (1..DEPTH).map(at_depth).fold(ways, |all, more| all & more) } else { ways }
    }
}

/// A part of the pattern that is not entered again once it has matched.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Nested {
    Atomic,
    Ahead {
        negated: bool,
    },
    /// Its subpattern is tried forwards from each start within these distances, and must end where
    /// it was entered.
    Behind {
        negated: bool,
        min_len: u32,
        max_len: u32,
        /// Which start is tried first only matters to the groups in the subpattern.
        tries_farthest_first: bool,
    },
}

impl Nested {
    #[inline(always)]
    pub(super) fn is_negated(self) -> bool {
        matches!(self, Nested::Ahead { negated: true } | Nested::Behind { negated: true, .. })
    }
}

/// What only a pattern that is not regular needs. `operation.rs` carries these out.
#[derive(Clone, Copy)]
pub(super) enum Operation {
    /// Consumes the text of a group again. It fails if the group is not set.
    Reference {
        referent: Referent,
        case: Case,
    },
    /// `(?!\1)`.
    NoReference {
        referent: Referent,
        case: Case,
    },
    Test {
        test: Test,
        negated: bool,
    },
    /// In Oniguruma, a group counts as not set while it is open.
    Unset {
        group: u16,
    },
    /// Sets both ends of a group at once. Its start has waited in a register, so that the group's
    /// last text could still be read meanwhile.
    Close {
        group: u16,
        start: u16,
    },
    /// Notes the rank of the `watched` groups in a register, as a round of a loop
    /// begins.
    NoteRank {
        watched: u32,
        register: u16,
    },
    /// Ends a round whose start is in a register, with the rank in the next. If the round has
    /// neither consumed nor raised the rank, this leaves the loop for the other step.
    EndRound {
        watched: u32,
        start: u16,
    },
    /// Goes to the other step, and comes back to the next on `Return`.
    Call {
        group: u32,
    },
    /// PCRE2 gives the groups back the values that they had before the call. Oniguruma does not.
    Return {
        restores_groups: bool,
    },
    /// Accepts, unless the match is too short.
    Finish {
        pattern: u32,
    },
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Case {
    Sensitive,
    FoldedAsAscii,
    FoldedAsUnicode,
    /// The same, but as in Oniguruma it sees just as many bytes as the group has, and needs that
    /// many to be left.
    FoldedInPlace,
}
