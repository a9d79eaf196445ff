//! The meaning of the groups and repeats that stand in for a dialect's own constructs.

use super::around::Obstacle;
use super::dialect::Note;
use super::parser::Lowered;
use super::{Builder, Hidden, Node};
use crate::alphabet::{Look, Side};

/// Where a construct stands.
#[derive(Clone, Copy)]
pub(super) struct Setting {
    /// Inside a repeat that may take more than one round.
    pub(super) is_repeated: bool,
    pub(super) size_limit: usize,
}

impl Builder {
    /// The construct of `note`, around what is `inside` its stand-in.
    pub(super) fn extension(
        &mut self,
        note: Note,
        inside: Lowered,
        setting: Setting,
    ) -> Result<Lowered, Obstacle> {
        let node = match note {
            Note::Around { side, negated } => {
                return self.look_around(side, negated, inside, setting);
            }
            Note::Atomic | Note::Possessive => {
                return Ok((self.atomic(inside.0, setting.size_limit)?, inside.1));
            }
            Note::Keep => self.hidden(Hidden::Keep),
            Note::SearchStart => self.search_start()?,
            Note::LastLineEnd(newline) => self.last_line_end(newline)?,
            Note::Unfinished => self.look(Look::Unfinished),
            Note::Boundary { negated } => match self.expr.node(inside.0) {
                Node::Set(set) => self.look(Look::Border { set, negated }),
                _ => unreachable!("the stand-in of a boundary is a class"),
            },
            Note::Irregular(_) => unreachable!("only a pattern for the backtracker has such notes"),
        };
        Ok((node, Some(0)))
    }

    fn look_around(
        &mut self,
        side: Side,
        negated: bool,
        (subpattern, taking_part): Lowered,
        setting: Setting,
    ) -> Result<Lowered, Obstacle> {
        let traits = self.expr.facts(subpattern).traits;
        if traits.has_keep {
            return Err(Obstacle::NeedsBacktracking(r"look-arounds with `\K` in them"));
        }
        let assertion = self.around(side, negated, subpattern)?;
        if negated || !traits.has_groups {
            return Ok((assertion, Some(0)));
        }
        if side == Side::Behind && self.expr.fixed_chars(subpattern).is_none() {
            return Err(Obstacle::NeedsBacktracking("groups in a look-behind of varying length"));
        }
        if setting.is_repeated && taking_part.is_none() {
            return Err(Obstacle::NeedsBacktracking("optional groups in a repeated look-around"));
        }
        let position = self.hidden(Hidden::Groups { side, subpattern });
        Ok((self.concat(&[assertion, position]), taking_part))
    }
}
