//! The ways to scan for candidates.

use alloc::vec::Vec;
use core::fmt;

use super::qgrams::QGrams;
use super::shift_or::ShiftOr;
use crate::alphabet::ByteSet;
use crate::vector::{Cpu, FewBytes, Hits, Masked, Members, Nibbles, Probes, SetRun, TwoStage};

/// For each bucket, which of a scanner's pieces are in it.
pub(super) type Bucketed = [u64; 8];

/// A number in a name is that of the probes which set the pace.
pub(super) enum Method {
    /// At an offset.
    Memchr(usize, FewBytes),
    Byte1(TwoStage<u8, 1>),
    Byte1ThenSets(TwoStage<u8, 1, Members>),
    Masked1(TwoStage<Masked, 1>),
    Masked2(TwoStage<Masked, 2>),
    Sets1(TwoStage<Members, 1>),
    Sets2(TwoStage<Members, 2>),
    SetRun(usize, SetRun),
    Teddy3(Probes<Nibbles, 3>, Bucketed),
    Teddy4(Probes<Nibbles, 4>, Bucketed),
    ShiftOr(ShiftOr),
    QGrams(QGrams),
}

impl Method {
    /// Whether a candidate for a piece of one byte is sure to be in its set.
    pub(super) fn is_exact_for(&self, set: ByteSet) -> bool {
        match self {
            Method::Byte1(_) => true,
            Method::Sets1(kernel) => kernel.first.0[0].1.0.members(!0) == set,
            _ => false,
        }
    }

    /// The first positions from `from` on at which a piece may be.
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
            Method::ShiftOr(pairs) => pairs.candidates(text, from),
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
            Method::ShiftOr(_) => return write!(f, "a table of byte pairs"),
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
            Method::Teddy3(kernel, _) => ("buckets", offsets(kernel)),
            Method::Teddy4(kernel, _) => ("buckets", offsets(kernel)),
        };
        write!(f, "vector {what} at offsets {offsets:?}")
    }
}
