//! Vector tests of a text at any position, for code that is not itself a kernel.
//!
//! A [`Task`] is written once, in safe code, and [`Cpu::perform`](super::Cpu::perform) compiles it
//! for each back end. No load reaches outside the text: near its end, a padded copy is read
//! instead.

use core::marker::PhantomData;

use super::{AsciiClass, Mask, Nibbles, Probe, Template, Vector};

/// The bytes of the widest vector that a window loads.
const WIDEST: usize = 32;
/// The bytes of a [`View`].
const REACH: usize = 2 * WIDEST;

/// Work on a text that uses the processor's vectors.
pub(crate) trait Task {
    type Output;

    /// It must be inlined, with all that it calls on `window`, to get the back end's instructions.
    fn run<V: Vector>(self, window: Window<'_, V>) -> Self::Output;
}

/// Runs `task` on `text`.
///
/// `V` must be usable.
#[inline(always)]
pub(super) unsafe fn perform<V: Vector, T: Task>(task: T, text: &[u8]) -> T::Output {
    const { assert!(V::LEN <= WIDEST) };
    let mut tail = [0; 2 * REACH];
    match text.last_chunk::<REACH>() {
        Some(last) => tail[..REACH].copy_from_slice(last),
        None => copy_short(text, &mut tail),
    }
    let tail_start = text.len().saturating_sub(REACH);
    let tail_origin = tail.as_ptr().wrapping_sub(tail_start);
    task.run(Window::<V> { text, tail_origin, tail_start, vector: PhantomData })
}

/// Two moves that overlap take less time than a call of `memcpy`.
#[inline(always)]
fn copy_short(text: &[u8], buffer: &mut [u8; 2 * REACH]) {
    #[inline(always)]
    fn ends<const N: usize>(text: &[u8], buffer: &mut [u8; 2 * REACH]) {
        buffer[..N].copy_from_slice(&text[..N]);
        buffer[text.len() - N..text.len()].copy_from_slice(&text[text.len() - N..]);
    }
    match text.len() {
        32.. => ends::<32>(text, buffer),
        16.. => ends::<16>(text, buffer),
        8.. => ends::<8>(text, buffer),
        4.. => ends::<4>(text, buffer),
        2.. => ends::<2>(text, buffer),
        1 => ends::<1>(text, buffer),
        0 => {}
    }
}

/// A text, followed by zeros.
///
/// Invariants: `V` is usable. `tail_start` is [`REACH`] before the end of the text, or zero. That
/// far past `tail_origin` is the tail, which lives for `'t`: twice `REACH` bytes, the rest of the
/// text and then zeros.
#[derive(Clone, Copy)]
pub(crate) struct Window<'t, V> {
    text: &'t [u8],
    tail_origin: *const u8,
    tail_start: usize,
    vector: PhantomData<V>,
}

/// The bytes from one position of a [`Window`]. A value proves that `V` is usable.
#[derive(Clone, Copy)]
pub(crate) struct View<'t, V> {
    pub(crate) bytes: &'t [u8; REACH],
    vector: PhantomData<V>,
}

/// One vector of a [`Window`]. A value proves that `V` is usable.
#[derive(Clone, Copy)]
pub(crate) struct Block<V>(V);

impl<'t, V: Vector> Window<'t, V> {
    #[inline(always)]
    pub(crate) fn view(self, at: usize) -> View<'t, V> {
        assert!(at <= self.text.len(), "a view starts within the text or at its end");
        let origin = if at < self.tail_start { self.text.as_ptr() } else { self.tail_origin };
        // SAFETY: more than `REACH` bytes of the text follow a position before `tail_start`. A
        // later one is at most `REACH` past it, and so is in the first half of the tail or at its
        // middle.
        let bytes = unsafe { &*origin.wrapping_add(at).cast() };
        View { bytes, vector: PhantomData }
    }

    #[inline(always)]
    pub(crate) fn block(self, at: usize) -> Block<V> {
        self.view(at).block(0)
    }

    #[inline(always)]
    pub(crate) fn text(self) -> &'t [u8] {
        self.text
    }

    /// Runs `work` outside the calling function, which stays small for that. It must be marked to
    /// be inlined.
    #[inline(always)]
    pub(crate) fn apart<R>(self, work: impl FnOnce() -> R) -> R {
        // SAFETY: `V` is usable.
        unsafe { V::apart(work) }
    }
}

impl<V: Vector> View<'_, V> {
    /// The block from an `offset` below 32.
    #[inline(always)]
    pub(crate) fn block(self, offset: usize) -> Block<V> {
        // SAFETY: `V` is usable, and it reads no more than `WIDEST` bytes, from within the first
        // half.
        Block(unsafe { V::load::<WIDEST>(self.bytes.as_ptr().add(offset % WIDEST)) })
    }

    /// A bit for the first of the `lanes` of `template` that its bytes fail, and perhaps for more.
    #[inline(always)]
    pub(crate) fn mismatches(self, template: &Template, lanes: usize) -> u32 {
        let bytes = self.bytes;
        if V::LEN < Template::LANES {
            return (0..lanes)
                .find(|&index| !template.admits(index, bytes[index]))
                .map_or(0, |index| 1 << index);
        }
        let of_class = match template.class_lanes {
            0 => 0,
            lanes => self.block(0).outside(&template.class) & u32::from(lanes),
        };
        // SAFETY: `V` is usable, and each load reads 16 bytes of an array that is at least as long.
        unsafe {
            let text = V::load::<{ Template::LANES }>(bytes.as_ptr());
            let ignored = V::load::<{ Template::LANES }>(template.ignored.as_ptr());
            let low = V::load::<{ Template::LANES }>(template.low.as_ptr());
            let width = V::load::<{ Template::LANES }>(template.width.as_ptr());
            let passed = text.or(ignored).minus(low).at_most(width);
            !(passed.full_lanes().bits() as u32) & 0xFFFF | of_class
        }
    }
}

impl<V: Vector> Block<V> {
    /// A bit for each lane that is not in `class`, and for each place past the last lane.
    #[inline(always)]
    pub(crate) fn outside(self, class: &AsciiClass) -> u32 {
        const ROWS: [u8; 16] = [1, 2, 4, 8, 16, 32, 64, 128, 0, 0, 0, 0, 0, 0, 0, 0];
        // SAFETY: `V` is usable.
        let unlisted = unsafe {
            let listed = self.0.by_low_nibble(&class.columns).and(self.0.by_high_nibble(&ROWS));
            listed.equals(V::splat(0)).full_lanes().bits()
        };
        (unlisted as u32 ^ class.negation) | (!0u64 << V::LEN) as u32
    }

    /// A bit for each lane to which `nibbles` gives any.
    #[inline(always)]
    pub(crate) fn passing(self, nibbles: &Nibbles) -> u32 {
        // SAFETY: `V` is usable.
        unsafe { nibbles.bits(self.0).nonzero_lanes().bits() as u32 }
    }
}
