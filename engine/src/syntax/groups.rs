//! The numbers and names of capture groups.

use alloc::boxed::Box;
use alloc::sync::Arc;
use alloc::vec::Vec;

use hashbrown::HashMap;

/// The capture groups of all patterns. Each pattern numbers its own.
#[derive(Debug, Default)]
pub(crate) struct Groups {
    /// For each pattern that has groups besides group 0, their names.
    by_pattern: HashMap<u32, Box<[Option<Arc<str>>]>>,
    /// For each of those, how many of its groups take part in a match, if that never varies.
    taking_part: HashMap<u32, usize>,
    by_name: HashMap<u32, HashMap<Arc<str>, usize>>,
    /// For each index, the first name that any pattern gives it.
    pub(crate) names: Vec<Option<Arc<str>>>,
    /// How many groups take part in a match, if that never varies.
    pub(crate) static_len: Option<usize>,
    /// Some patterns have more groups than others.
    lens_differ: bool,
    /// Some pattern gives several groups one name.
    has_namesakes: bool,
    /// Such a name means the last of its groups that took part, and not the first.
    prefers_last: bool,
}

impl Groups {
    /// Those of no pattern yet.
    pub(super) fn new(prefers_last: bool) -> Groups {
        Groups { names: vec![None], prefers_last, ..Groups::default() }
    }

    pub(crate) fn heap_bytes(&self) -> usize {
        let of_name = |name: &Arc<str>| 2 * size_of::<usize>() + name.len();
        let of_list = |names: &[Option<Arc<str>>]| {
            size_of_val(names) + names.iter().flatten().map(of_name).sum::<usize>()
        };
        size_of::<Groups>()
            + size_of_val(&*self.names)
            + self.by_pattern.allocation_size()
            + self.by_pattern.iter().map(|(_, names)| of_list(names)).sum::<usize>()
            + self.taking_part.allocation_size()
            + self.by_name.allocation_size()
            + self.by_name.iter().map(|(_, places)| places.allocation_size()).sum::<usize>()
    }

    /// The number of groups in `pattern`, group 0 included.
    #[inline]
    pub(crate) fn len_of(&self, pattern: u32) -> usize {
        if self.lens_differ { self.names_of(pattern).len() } else { self.names.len() }
    }

    pub(crate) fn names_of(&self, pattern: u32) -> &[Option<Arc<str>>] {
        self.by_pattern.get(&pattern).map_or(&[None], |names| names)
    }

    /// Whether a match's groups can be read without this: none has a name, and all patterns have
    /// equally many.
    #[inline]
    pub(crate) fn is_plain(&self) -> bool {
        self.by_name.is_empty() && !self.lens_differ
    }

    /// The group that `name` means, in a match where those for which `took_part` holds did.
    pub(crate) fn index_of(
        &self,
        pattern: u32,
        name: &str,
        took_part: impl Fn(usize) -> bool,
    ) -> Option<usize> {
        if !self.has_namesakes {
            return self.by_name.get(&pattern)?.get(name).copied();
        }
        let names = self.names_of(pattern);
        let mut namesakes = (0..names.len())
            .filter(|&index| names[index].as_deref() == Some(name) && took_part(index));
        if self.prefers_last { namesakes.next_back() } else { namesakes.next() }
    }

    /// Those of one `pattern`, if it stood alone.
    pub(crate) fn of_pattern(&self, pattern: u32) -> Groups {
        let names = self.names_of(pattern);
        let taking_part =
            if names.len() == 1 { Some(0) } else { self.taking_part.get(&pattern).copied() };
        let mut alone = Groups::new(self.prefers_last);
        alone.add(0, names, taking_part);
        alone
    }

    pub(super) fn add(
        &mut self,
        pattern: u32,
        names: &[Option<Arc<str>>],
        taking_part: Option<usize>,
    ) {
        let static_len = taking_part.map(|count| count + 1);
        self.static_len = static_len.filter(|_| pattern == 0 || self.static_len == static_len);
        self.lens_differ |= pattern > 0 && names.len() != self.names.len();
        if names.len() > 1 {
            self.names.resize(self.names.len().max(names.len()), None);
            for (index, name) in names.iter().enumerate() {
                let Some(name) = name else { continue };
                self.names[index].get_or_insert_with(|| name.clone());
                let by_name = self.by_name.entry(pattern).or_default();
                self.has_namesakes |= by_name.insert(name.clone(), index).is_some();
            }
            self.by_pattern.insert(pattern, names.into());
            if let Some(count) = taking_part {
                self.taking_part.insert(pattern, count);
            }
        }
    }
}
