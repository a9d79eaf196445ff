//! The meaning of the groups and repeats that stand in for a dialect's own constructs.

use super::around::Obstacle;
use super::dialect::Note;
use super::parse::Lowered;
use super::{Builder, Hidden, LookAround, NodeId, Shorthand};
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
            Note::SearchStart => self.assertion(LookAround::SearchStart, false)?,
            Note::Unfinished => self.look(Look::Unfinished),
            Note::Boundary { negated } => self.boundary(inside.0, negated)?,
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

    /// `\b`, or `\B`, between members of `word` and other characters.
    fn boundary(&mut self, word: NodeId, negated: bool) -> Result<NodeId, Obstacle> {
        let mut way = |is_word_behind: bool| {
            let behind = self.around(Side::Behind, !is_word_behind, word)?;
            let ahead = self.around(Side::Ahead, is_word_behind != negated, word)?;
            Ok(self.concat(&[behind, ahead]))
        };
        let ways = [way(false)?, way(true)?];
        let boundary = self.alternate(&ways);
        self.expr.shorthands.push((boundary, Shorthand::Boundary { word, negated }));
        Ok(boundary)
    }
}
