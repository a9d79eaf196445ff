//! memchr's scan for up to three byte values. Where there are no vectors it reads a word at a time,
//! and so beats a kernel.

use crate::alphabet::ByteSet;

#[derive(Clone, Copy, Debug)]
pub(crate) enum FewBytes {
    One(u8),
    Two(u8, u8),
    Three(u8, u8, u8),
}

impl FewBytes {
    pub(crate) fn new(set: ByteSet) -> Option<FewBytes> {
        let mut bytes = set.iter();
        match [bytes.next(), bytes.next(), bytes.next(), bytes.next()] {
            [Some(a), None, ..] => Some(FewBytes::One(a)),
            [Some(a), Some(b), None, _] => Some(FewBytes::Two(a, b)),
            [Some(a), Some(b), Some(c), None] => Some(FewBytes::Three(a, b, c)),
            _ => None,
        }
    }

    pub(crate) fn find(self, text: &[u8]) -> Option<usize> {
        match self {
            FewBytes::One(a) => memchr::memchr(a, text),
            FewBytes::Two(a, b) => memchr::memchr2(a, b, text),
            FewBytes::Three(a, b, c) => memchr::memchr3(a, b, c, text),
        }
    }
}
