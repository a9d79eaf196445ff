//! The ways to scan for candidates.

use alloc::vec::Vec;
use core::fmt;

use super::grams::Grams;
use super::pairs::Pairs;
use crate::alphabet::ByteSet;
use crate::vector::{Cpu, FewBytes, Hits, Led, Masked, Members, Nibbles, Probes, Run};

/// For each bucket, which of a scanner's pieces are in it.
pub(super) type Bucketed = [u64; 8];

/// A number in a name is that of the probes which set the pace.
pub(super) enum Method {
    /// At an offset.
    Memchr(usize, FewBytes),
    Byte1(Led<u8, 1>),
    Byte1ThenSets(Led<u8, 1, Members>),
    Masked1(Led<Masked, 1>),
    Masked2(Led<Masked, 2>),
    Sets1(Led<Members, 1>),
    Sets2(Led<Members, 2>),
    Run(usize, Run),
    Buckets3(Probes<Nibbles, 3>, Bucketed),
    Buckets4(Probes<Nibbles, 4>, Bucketed),
    Pairs(Pairs),
    Grams(Grams),
}

impl Method {
    /// Whether a candidate for a piece of one byte is sure to be in its set.
    pub(super) fn is_exact_for(&self, set: ByteSet) -> bool {
        match self {
            Method::Byte1(_) => true,
            Method::Sets1(kernel) => kernel.lead.0[0].1.0.members(!0) == set,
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
            Method::Buckets3(kernel, _) => cpu.scan(kernel, text, from),
            Method::Buckets4(kernel, _) => cpu.scan(kernel, text, from),
            Method::Run(offset, kernel) => {
                cpu.scan(kernel, text.get(*offset..).unwrap_or_default(), from)
            }
            Method::Pairs(pairs) => pairs.candidates(text, from),
            Method::Grams(_) => Hits::of(Some(from)),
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
            Method::Pairs(_) => return write!(f, "a table of byte pairs"),
            Method::Run(offset, _) => {
                return write!(f, "a vector scan for the run at offset {offset}");
            }
            Method::Grams(grams) => {
                return write!(f, "hashing {} bytes at a stride of {}", grams.len, grams.stride);
            }
            Method::Byte1(kernel) => ("compares", offsets(&kernel.lead)),
            Method::Byte1ThenSets(kernel) => ("compares", offsets(&kernel.lead)),
            Method::Masked1(kernel) => ("compares", offsets(&kernel.lead)),
            Method::Masked2(kernel) => ("compares", offsets(&kernel.lead)),
            Method::Sets1(kernel) => ("set tests", offsets(&kernel.lead)),
            Method::Sets2(kernel) => ("set tests", offsets(&kernel.lead)),
            Method::Buckets3(kernel, _) => ("buckets", offsets(kernel)),
            Method::Buckets4(kernel, _) => ("buckets", offsets(kernel)),
        };
        write!(f, "vector {what} at offsets {offsets:?}")
    }
}
