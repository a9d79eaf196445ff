//! The ways to scan for candidates, from the quickest to the most discerning. `offers` says when
//! each is used.

use alloc::vec::Vec;
use core::fmt;

use super::qgrams::QGrams;
use super::shift_or::ShiftOr;
use crate::alphabet::ByteSet;
use crate::vector::{Cpu, FewBytes, Hits, Masked, Members, Nibbles, Probes, SetRun, TwoStage};

/// For each of Teddy's buckets, a bit for each needle in it.
pub(super) type Buckets = [u64; 8];

/// A number in a name counts the probes that are run at every position.
pub(super) enum Method {
    /// memchr, for the bytes at this offset. It is used where there are no vectors.
    Memchr(usize, FewBytes),
    /// One byte value. This and the next five test two more offsets wherever their first stage
    /// passes.
    Byte1(TwoStage<u8, 1>),
    /// The same, where those two need exact sets.
    Byte1ThenSets(TwoStage<u8, 1, Members>),
    /// Bytes that are equal under a mask, such as a letter in either case.
    Masked1(TwoStage<Masked, 1>),
    Masked2(TwoStage<Masked, 2>),
    /// Any set of bytes, by a table look-up for each nibble.
    Sets1(TwoStage<Members, 1>),
    Sets2(TwoStage<Members, 2>),
    /// A run of one set, at this offset.
    SetRun(usize, SetRun),
    /// Teddy: up to 64 needles in eight buckets, by a table look-up for each nibble.
    Teddy3(Probes<Nibbles, 3>, Buckets),
    Teddy4(Probes<Nibbles, 4>, Buckets),
    /// For some hundreds of needles, however short.
    ShiftOr(ShiftOr),
    /// For any number of longer needles.
    QGrams(QGrams),
}

impl Method {
    /// Whether every candidate for a needle of one byte is in its `set`.
    pub(super) fn is_exact_for(&self, set: ByteSet) -> bool {
        match self {
            Method::Byte1(_) => true,
            Method::Sets1(kernel) => kernel.first.0[0].1.0.members(!0) == set,
            _ => false,
        }
    }

    /// The first candidates from `from` on.
    #[inline(always)]
    pub(super) fn candidates(&self, cpu: Cpu, text: &[u8], from: usize) -> Hits {
        match self {
            Method::Byte1(kernel) => cpu.scan(kernel, text, from),
            Method::Byte1ThenSets(kernel) => cpu.scan(kernel, text, from),
            Method::Masked1(kernel) => cpu.scan(kernel, text, from),
            Method::Masked2(kernel) => cpu.scan(kernel, text, from),
            Method::Sets1(kernel) => cpu.scan(kernel, text, from),
            Method::Sets2(kernel) => cpu.scan(kernel, text, from),
            Method::Teddy3(kernel, _) => cpu.scan(kernel, text, from),
            Method::Teddy4(kernel, _) => cpu.scan(kernel, text, from),
            Method::SetRun(offset, kernel) => {
                cpu.scan(kernel, text.get(*offset..).unwrap_or_default(), from)
            }
            Method::ShiftOr(shift_or) => shift_or.candidates(text, from),
            Method::QGrams(_) => Hits::of(Some(from)),
            Method::Memchr(offset, bytes) => {
                let found = text.get(from + offset..).and_then(|rest| bytes.find(rest));
                Hits::of(found.map(|at| from + at))
            }
        }
    }
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fn offsets<P, const N: usize>(probes: &Probes<P, N>) -> Vec<u8> {
            let mut offsets: Vec<u8> = probes.0.iter().map(|probe| probe.0).collect();
            crate::sort::sort(&mut offsets);
            offsets.dedup();
            offsets
        }
        let (what, offsets) = match self {
            Method::Memchr(offset, _) => return write!(f, "memchr at offset {offset}"),
            Method::ShiftOr(_) => return write!(f, "shift-or on byte pairs"),
            Method::SetRun(offset, _) => {
                return write!(f, "a vector scan for the run at offset {offset}");
            }
            Method::QGrams(grams) => {
                return write!(f, "hashing {} bytes at a stride of {}", grams.len, grams.stride);
            }
            Method::Byte1(kernel) => ("compares", offsets(&kernel.first)),
            Method::Byte1ThenSets(kernel) => ("compares", offsets(&kernel.first)),
            Method::Masked1(kernel) => ("compares", offsets(&kernel.first)),
            Method::Masked2(kernel) => ("compares", offsets(&kernel.first)),
            Method::Sets1(kernel) => ("set tests", offsets(&kernel.first)),
            Method::Sets2(kernel) => ("set tests", offsets(&kernel.first)),
            Method::Teddy3(kernel, _) => ("Teddy probes", offsets(kernel)),
            Method::Teddy4(kernel, _) => ("Teddy probes", offsets(kernel)),
        };
        write!(f, "vector {what} at offsets {offsets:?}")
    }
}
