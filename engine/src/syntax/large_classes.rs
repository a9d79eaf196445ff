//! The large classes that any pattern of the process has named, such as `\w`.
//!
//! Working one out takes tens of microseconds, and its ranges take kilobytes. A program with
//! hundreds of patterns names the same few again and again, so each is kept for good and shared.

use alloc::borrow::Cow;
use alloc::string::String;
use core::hash::BuildHasher;

use hashbrown::HashMap;

use super::{Dialect, Flags};
use crate::alphabet::Set;
use crate::platform::{Lock, OnceLock};

/// A class with fewer ranges is cheap enough to make again.
const FEWEST_RANGES: usize = 6;
/// The most bytes that are ever kept. Without an operating system, memory is too dear for any.
const MOST_BYTES: usize = if cfg!(target_os = "none") { 0 } else { 1 << 20 };

/// All that the members of a class depend on.
#[derive(Clone, Copy, Hash)]
pub(super) struct Spelling<'p> {
    pub(super) text: &'p str,
    pub(super) flags: Flags,
    pub(super) dialect: Dialect,
}

struct Class {
    spelling: (String, Flags, Dialect),
    ranges: &'static [(u32, u32)],
    /// The work that it took.
    cost: usize,
}

#[derive(Default)]
struct Kept {
    by_hash: HashMap<u64, Class>,
    bytes: usize,
}

impl Kept {
    fn hash(&self, spelling: Spelling<'_>) -> u64 {
        self.by_hash.hasher().hash_one(spelling)
    }
}

static KEPT: OnceLock<Lock<Kept>> = OnceLock::new();

/// The class, and the work that it took.
pub(super) fn get(spelling: Spelling<'_>) -> Option<(Set, usize)> {
    KEPT.get()?.with(|kept| {
        let Class { spelling: (text, flags, dialect), ranges, cost } =
            kept.by_hash.get(&kept.hash(spelling))?;
        let is_same =
            (&**text, *flags, *dialect) == (spelling.text, spelling.flags, spelling.dialect);
        is_same.then_some((Set::Chars(Cow::Borrowed(*ranges)), *cost))
    })
}

/// `set`, which is from now on shared if it is large and there is room.
pub(super) fn share(spelling: Spelling<'_>, set: Set, cost: usize) -> Set {
    let ranges = match set {
        Set::Chars(ranges) if ranges.len() >= FEWEST_RANGES && MOST_BYTES > 0 => ranges,
        small => return small,
    };
    KEPT.get_or_init(Lock::default).with(|kept| {
        let hash = kept.hash(spelling);
        let bytes = kept.bytes + size_of::<Class>() + spelling.text.len() + size_of_val(&*ranges);
        if bytes > MOST_BYTES || kept.by_hash.contains_key(&hash) {
            return Set::Chars(ranges);
        }
        let ranges = &*alloc::boxed::Box::leak(ranges.into_owned().into_boxed_slice());
        kept.bytes = bytes;
        kept.by_hash.insert(
            hash,
            Class {
                spelling: (spelling.text.into(), spelling.flags, spelling.dialect),
                ranges,
                cost,
            },
        );
        Set::Chars(Cow::Borrowed(ranges))
    })
}
