//! Runs of a class, a vector at a time.
//!
//! A vector passes the ASCII members, and for a class such as `.` in a `str` all other bytes too.
//! Where it stops at any other character, that one is decoded. A run that may end in several places
//! is tried only at those where its [`Sequel`] fits.

use super::class::{Class, NO_RANGE};
use super::machine::{Counted, Flow, Frame, FrameKind, Machine, Stop};
use super::step::{Run, Sequel, Step, StepId};
use crate::alphabet::utf8;
use crate::costs::{COMPARED_PER_FUEL, LONG_RUN};
use crate::syntax::UNBOUNDED;
use crate::vector::{Block, Vector, View};

/// The least and the greatest position at which a run can end.
struct Ends {
    least: usize,
    greatest: usize,
    is_decoded: bool,
}

impl<V: Vector> Machine<'_, V> {
    /// The position `most` bytes after `at`, or the end of the text.
    #[inline(always)]
    pub(super) fn limit(&self, at: usize, most: u32) -> usize {
        if most == UNBOUNDED {
            self.around.text.len()
        } else {
            self.around.text.len().min(at.saturating_add(most as usize))
        }
    }

    /// The first position from `at` on whose byte is not plain for `run`, or `limit`.
    #[inline(always)]
    pub(super) fn pass_plain(
        &mut self,
        run: &Run,
        mut at: usize,
        limit: usize,
    ) -> Result<usize, Stop> {
        loop {
            let passed = self.window.block(at).outside(&run.plain).trailing_zeros() as usize;
            at += passed;
            if at >= limit {
                return Ok(limit);
            }
            if passed < V::LEN {
                return Ok(at);
            }
            self.burn_for_block(at)?;
        }
    }

    /// Without vectors, one unit pays for several bytes.
    #[inline(always)]
    fn burn_for_block(&mut self, at: usize) -> Result<(), Stop> {
        if V::LEN > 1 || at.is_multiple_of(4) {
            self.fuel.burn();
            self.fuel.check(at)?;
        }
        Ok(())
    }

    #[inline(always)]
    fn must_decode(&self, run: &Run, at: usize) -> bool {
        run.needs_decoding && self.around.text.get(at).is_some_and(|byte| !byte.is_ascii())
    }

    #[inline(always)]
    fn ends(&mut self, run: &Run, at: usize) -> Result<Ends, Stop> {
        let is_long = run.min >= LONG_RUN || (LONG_RUN..UNBOUNDED).contains(&run.max);
        let greatest =
            if is_long { at } else { self.pass_plain(run, at, self.limit(at, run.max))? };
        if is_long || self.must_decode(run, greatest) {
            return self
                .counted_ends(run, Counted { start: at, end: greatest, count: greatest - at });
        }
        if greatest - at < run.min as usize {
            return Err(Stop::Failed);
        }
        Ok(Ends { least: at + run.min as usize, greatest, is_decoded: false })
    }

    /// [`Machine::ends`] for a run of which so much is `known`. If it starts within the last such
    /// run, it goes on from the end of that. So trying `.{1000}` at each position reads the text once.
    #[inline(always)]
    fn counted_ends(&mut self, run: &Run, mut known: Counted) -> Result<Ends, Stop> {
        let (text, start) = (self.around.text, known.start);
        let is_of_chars = self.class(run).is_of_chars();
        let (min, max) =
            (run.min as usize, if run.max == UNBOUNDED { usize::MAX } else { run.max as usize });
        if let Some((class, last)) = self.last_run
            && class == run.class
            && (last.start..last.end).contains(&start)
            && !self.is_inside_a_member(run, start)
        {
            let passed = &text[last.start..start];
            let is_inner = |&&byte: &&u8| is_of_chars && utf8::is_continuation(byte);
            let count = last.count - (passed.len() - passed.iter().filter(is_inner).count());
            self.fuel.burn_many(passed.len() / COMPARED_PER_FUEL);
            known = if count <= max { Counted { start, end: last.end, count } } else { known };
        }
        let all = self.count_on(run, known, max)?;
        self.last_run = Some((run.class, all));
        let is_decoded = if is_of_chars { all.end - start > all.count } else { run.needs_decoding };
        let least = match all.count.checked_sub(min).ok_or(Stop::Failed)? {
            0 => all.end,
            _ if is_decoded => start + members_at(self.class(run), &text[start..], min).1,
            _ => start + min,
        };
        self.fuel.burn_many(if is_decoded && least < all.end { min / 2 } else { 0 });
        Ok(Ends { least, greatest: all.end, is_decoded })
    }

    /// Extends what is `known` of a run, until it ends or has the `most` members.
    #[inline(always)]
    fn count_on(&mut self, run: &Run, mut known: Counted, most: usize) -> Result<Counted, Stop> {
        /// The characters between two checks of the fuel.
        const STRETCH: usize = 64;
        let text = self.around.text;
        loop {
            let limit = text.len().min(known.end.saturating_add(most - known.count));
            let plain = self.pass_plain(run, known.end, limit)? - known.end;
            known = Counted { end: known.end + plain, count: known.count + plain, ..known };
            if known.count == most || !self.must_decode(run, known.end) {
                return Ok(known);
            }
            let wanted = (most - known.count).min(STRETCH);
            let (taken, len) = members_at(self.class(run), &text[known.end..], wanted);
            known = Counted { end: known.end + len, count: known.count + taken, ..known };
            self.fuel.burn_many(taken / 2);
            self.fuel.check(known.end)?;
            if taken < wanted {
                return Ok(known);
            }
        }
    }

    #[inline(always)]
    fn class(&self, run: &Run) -> &Class {
        &self.steps.classes[run.class.index()]
    }

    #[inline(always)]
    pub(super) fn run_possessively(
        &mut self,
        id: StepId,
        step: &Step,
        run: &Run,
        at: usize,
    ) -> Flow {
        let ends = self.ends(run, at)?;
        if ends.is_decoded && run.sequel != Run::NO_SEQUEL {
            self.keep_shorter_ends(id, ends.greatest, ends.least)?;
        }
        Ok((step.next, ends.greatest))
    }

    #[inline(always)]
    pub(super) fn run_greedily(&mut self, id: StepId, step: &Step, run: &Run, at: usize) -> Flow {
        let Ends { least, greatest, .. } = self.ends(run, at)?;
        self.keep_shorter_ends(id, greatest, least)?;
        let sequel = &self.steps.sequels[usize::from(run.sequel)];
        let fits = self
            .around
            .text
            .get(greatest)
            .map_or(sequel.may_be_absent, |&byte| sequel.first.get(byte) != 0);
        if fits { Ok((step.next, greatest)) } else { Err(Stop::Failed) }
    }

    /// Pushes a frame for the ends of a run that are before `end`, if there are any.
    #[inline(always)]
    fn keep_shorter_ends(&mut self, id: StepId, end: usize, mut least: usize) -> Result<(), Stop> {
        // Only a run of over 4 GiB takes several.
        while least < end {
            let rest = u32::try_from(end - least).unwrap_or(u32::MAX);
            least += rest as usize;
            self.frames.push(Frame { kind: FrameKind::Retry, step: id, at: least, rest })?;
        }
        Ok(())
    }

    /// Ends a run at the last place before `end` where its sequel fits, giving back no more than
    /// `spare` bytes.
    #[inline(always)]
    pub(super) fn give_back(
        &mut self,
        id: StepId,
        step: &Step,
        run: &Run,
        mut end: usize,
        spare: u32,
    ) -> Flow {
        let sequel = &self.steps.sequels[usize::from(run.sequel)];
        let least = end - spare as usize;
        self.fuel.check(end)?;
        // Invariant: no place from `end` on is left to try.
        while end > least {
            let base = end.saturating_sub(V::LEN);
            let fitting =
                Self::fitting(self.window.block(base), sequel, self.around.text.len() - base)
                    & (!0 >> (32 - (end - base)));
            if fitting == 0 {
                end = base;
                self.burn_for_block(end)?;
                continue;
            }
            end = base + fitting.ilog2() as usize;
            if end >= least && !self.is_inside_a_member(run, end) {
                self.keep_shorter_ends(id, end, least)?;
                return Ok((step.next, end));
            }
        }
        Err(Stop::Failed)
    }

    /// Ends a run at the first place from `at` on where its sequel fits, taking at most `most` more
    /// members.
    #[inline(always)]
    pub(super) fn run_lazily(
        &mut self,
        id: StepId,
        step: &Step,
        run: &Run,
        mut at: usize,
        mut most: u32,
    ) -> Flow {
        let (text, sequel) = (self.around.text, &self.steps.sequels[usize::from(run.sequel)]);
        // Invariant: the run can reach `at`, and no place before it is left to try.
        loop {
            let block = self.window.block(at);
            let fitting = Self::fitting(block, sequel, text.len() - at);
            let passed = (block.outside(&run.plain) | fitting).trailing_zeros() as usize;
            let passed = passed.min(text.len() - at);
            at += passed;
            most = less(most, passed).ok_or(Stop::Failed)?;
            if at == text.len() {
                return if sequel.may_be_absent { Ok((step.next, at)) } else { Err(Stop::Failed) };
            }
            if passed < V::LEN {
                // A run that decodes moves by whole characters, even from a start inside one.
                if fitting >> passed & 1 != 0
                    && (run.needs_decoding || !self.is_inside_a_member(run, at))
                {
                    self.frames.push(Frame { kind: FrameKind::Retry, step: id, at, rest: most })?;
                    return Ok((step.next, at));
                }
                at += self.width_of_member(run, at).ok_or(Stop::Failed)?;
                most = less(most, 1).ok_or(Stop::Failed)?;
            }
            self.burn_for_block(at)?;
        }
    }

    /// Goes on with a lazy run whose end at `at` has failed.
    #[inline(always)]
    pub(super) fn take_more(
        &mut self,
        id: StepId,
        step: &Step,
        run: &Run,
        at: usize,
        most: u32,
    ) -> Flow {
        let width = self.width_of_member(run, at).ok_or(Stop::Failed)?;
        self.run_lazily(id, step, run, at + width, less(most, 1).ok_or(Stop::Failed)?)
    }

    /// A bit for each lane of `block` at which `sequel` may fit. Where the second byte is not in
    /// the block, or not among the `left` bytes of the text, the first alone decides.
    #[inline(always)]
    fn fitting(block: Block<V>, sequel: &Sequel, left: usize) -> u32 {
        let last_lane = left.saturating_sub(1).min(V::LEN - 1);
        block.passing(&sequel.first) & (block.passing(&sequel.second) >> 1 | 1 << last_lane)
    }

    /// How far a run moves on from `at`, if it can. Where a vector passes whole characters, that is
    /// a byte.
    #[inline(always)]
    fn width_of_member(&self, run: &Run, at: usize) -> Option<usize> {
        let (text, class) = (&self.around.text[at..], self.class(run));
        match *text.first()? {
            byte @ ..0x80 => class.bytes.contains(byte).then_some(1),
            _ if run.needs_decoding => {
                Some(members_at(class, text, 1).1).filter(|&width| width > 0)
            }
            _ => class.has_others().then_some(1),
        }
    }

    /// Whether `at`, which is within the text and was reached by `run`, is in the middle of a
    /// character.
    #[inline(always)]
    fn is_inside_a_member(&self, run: &Run, at: usize) -> bool {
        utf8::is_continuation(self.around.text[at])
            && self.class(run).is_of_chars()
            && utf8::is_inside(self.around.text, at)
    }
}

/// The length of a possessive run from `offset` in `view`, if it is long enough and one vector
/// tells that. From there, `left` bytes are of the text.
#[inline(always)]
pub(super) fn short_run<V: Vector>(
    run: &Run,
    view: View<'_, V>,
    offset: usize,
    left: usize,
) -> Option<usize> {
    let passed = view.block(offset).outside(&run.plain).trailing_zeros() as usize;
    let (min, most) = (run.min as usize, left.min(run.max as usize));
    if passed >= most {
        return (most >= min).then_some(most);
    }
    (passed < V::LEN && passed >= min && view.bytes[offset % 32 + passed].is_ascii())
        .then_some(passed)
}

/// What is left of a count after `taken`.
#[inline(always)]
fn less(count: u32, taken: usize) -> Option<u32> {
    if count == UNBOUNDED { Some(count) } else { count.checked_sub(taken as u32) }
}

/// How many members of `class` are at the start of `text`, up to `most`, and their length in bytes.
#[inline(never)]
fn members_at(class: &Class, text: &[u8], most: usize) -> (usize, usize) {
    let (mut count, mut len, mut recent) = (0, 0, NO_RANGE);
    while count < most
        && let Some(width) = class.width_at(&text[len..], &mut recent)
    {
        count += 1;
        len += width;
    }
    (count, len)
}
