//! Pieces: short sequences of byte sets, one of which every match contains.

use crate::alphabet::{Alphabet, ByteSet, LookSet};
use crate::hash::FastMap;
use crate::vector::Masked;

/// An index into the distinct sets of some pieces.
pub(super) type Step = u16;

#[derive(Clone, Copy, Default)]
pub(super) struct Piece {
    /// Where its steps are.
    start: u32,
    pub(super) len: u8,
    /// How far into the piece the scanner's position lies.
    pub(super) shift: u8,
    /// How many of its steps `ignored` and `value` decide alone.
    decided: u8,
    pub(super) pattern: u32,
    /// Assertions that hold at its start and at its end.
    pub(super) looks: [LookSet; 2],
    /// A test of its first eight bytes at once.
    ignored: u64,
    value: u64,
}

#[derive(Default)]
pub(super) struct Pieces {
    pub(super) list: Vec<Piece>,
    steps: Vec<Step>,
    /// Each set, the masked set around it, and whether they are the same.
    pub(super) sets: Vec<(ByteSet, Masked, bool)>,
    by_set: FastMap<ByteSet, Step>,
}

impl Pieces {
    pub(super) const LONGEST: usize = 255;

    /// `None` when there are too many distinct sets.
    pub(super) fn step(&mut self, set: ByteSet) -> Option<Step> {
        let next = Step::try_from(self.sets.len()).ok()?;
        Some(*self.by_set.entry(set).or_insert_with(|| {
            let masked = Masked::around(set);
            self.sets.push((set, masked, set.len() == 1 << masked.ignored.count_ones()));
            next
        }))
    }

    pub(super) fn add(&mut self, steps: &[Step], pattern: u32, looks: [LookSet; 2]) -> &mut Piece {
        let (mut ignored, mut value) = ([0xFF; 8], [0xFF; 8]);
        let head = steps.iter().take(8).map(|&step| self.sets[usize::from(step)]);
        for (at, (_, masked, _)) in head.clone().enumerate() {
            (ignored[at], value[at]) = (masked.ignored, masked.value);
        }
        self.list.push(Piece {
            start: self.steps.len() as u32,
            len: steps.len() as u8,
            shift: 0,
            decided: head.take_while(|set| set.2).count() as u8,
            pattern,
            looks,
            ignored: u64::from_le_bytes(ignored),
            value: u64::from_le_bytes(value),
        });
        self.steps.extend_from_slice(steps);
        let last = self.list.len() - 1;
        &mut self.list[last]
    }

    pub(super) fn steps(&self, piece: &Piece) -> &[Step] {
        &self.steps[piece.start as usize..][..piece.len.into()]
    }

    pub(super) fn sets_of(&self, piece: &Piece) -> impl Iterator<Item = ByteSet> + Clone {
        self.steps(piece).iter().map(|&step| self.sets[usize::from(step)].0)
    }

    /// The set that a scanner sees at `offset` from its position.
    pub(super) fn window(&self, piece: &Piece, offset: usize) -> ByteSet {
        self.sets[usize::from(self.steps(piece)[usize::from(piece.shift) + offset])].0
    }

    /// Whether `piece` is at the scanner's position `at`.
    #[inline(always)]
    pub(super) fn is_at(&self, piece: &Piece, alphabet: &Alphabet, text: &[u8], at: usize) -> bool {
        let Some(start) = at.checked_sub(piece.shift.into()) else { return false };
        let decided = match text[start..].first_chunk() {
            Some(&head) if u64::from_le_bytes(head) | piece.ignored != piece.value => return false,
            Some(_) => piece.decided.into(),
            None => 0,
        };
        let end = start + usize::from(piece.len);
        let Some(bytes) = text.get(start + decided..end) else { return false };
        let mut rest = self.steps(piece)[decided..].iter().zip(bytes);
        rest.all(|(&step, &byte)| self.sets[usize::from(step)].0.contains(byte))
            && alphabet.all_hold(piece.looks[0], text, start)
            && alphabet.all_hold(piece.looks[1], text, end)
    }

    pub(super) fn heap_bytes(&self) -> usize {
        self.list.capacity() * size_of::<Piece>()
            + self.steps.capacity() * size_of::<Step>()
            + 2 * size_of_val(&*self.sets)
    }
}
