//! The step of the simulation, one byte at a time.
//!
//! The NFA reads whole characters, so a state may hold a part of one. Were those bytes kept as they are,
//! `[^"]` would take a thousand states for what follows each position. So where all the characters that
//! begin alike lead to the same threads, the threads move at once, and only a stand-in is kept.

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::PartialMatch;
use crate::alphabet::{Alphabet, ClassId, Unit, in_ranges, utf8, word_chars};
use crate::nfa::{self, MatchKind, StateId, Threads};
use crate::program::Program;
use crate::sort;

/// The first bytes after which UTF-8 does not allow every continuation byte.
const NARROW_LEADS: [u8; 4] = [0xE0, 0xED, 0xF0, 0xF4];
/// A first byte that any one, two or three of those complete.
const STAND_INS: [u8; 3] = [0xC2, 0xE1, 0xF1];

/// All that the future of a text depends on. The default is that of a text which can never match.
#[derive(Default, PartialEq, Eq, Hash)]
pub(super) struct Identity {
    /// In order of their numbers.
    threads: Box<[StateId]>,
    context: ClassId,
    tail: Tail,
}

/// The last bytes of a text, where the meaning of the next depends on them.
#[derive(Default, PartialEq, Eq, Hash)]
enum Tail {
    #[default]
    None,
    /// The beginning of a character, which the threads have yet to read.
    Unread(Vec<u8>),
    /// A stand-in for the beginning of one that they have passed.
    Passed(Vec<u8>),
    /// A stand-in for a character, which `\b` would still see behind a lone continuation byte.
    Seen(Vec<u8>),
}

impl Identity {
    fn new(Threads { mut states, context, .. }: Threads, tail: Tail) -> Identity {
        sort::sort(&mut states);
        Identity { threads: states.into(), context, tail }
    }

    fn threads(&self) -> Threads {
        Threads { states: self.threads.to_vec(), context: self.context, ..Threads::default() }
    }

    pub(super) fn bytes(&self) -> usize {
        size_of::<Identity>() + size_of_val(&*self.threads)
    }
}

pub(super) struct ByByte {
    stepper: nfa::Stepper,
    is_trim: bool,
}

impl ByByte {
    /// `None` if some assertion reads more than its two neighbours.
    pub(super) fn new(program: &Program) -> Option<ByByte> {
        let nfa = program.nfa(program.forward());
        let stepper = || nfa::Stepper::new(nfa.clone(), MatchKind::Full);
        (!nfa.has_look_around).then(|| ByByte { stepper: stepper(), is_trim: program.is_trim() })
    }

    fn alphabet(&self) -> &Alphabet {
        &self.stepper.nfa.alphabet
    }

    pub(super) fn start(&self) -> Identity {
        let (nfa, mut threads) = (&self.stepper.nfa, Threads::default());
        threads.restart(nfa.context_after(nfa.alphabet.edge()), Some(nfa.start));
        Identity::new(threads, Tail::None)
    }

    pub(super) fn after(&mut self, from: &Identity, byte: u8) -> Identity {
        let (text, read) = match &from.tail {
            Tail::None => (vec![byte], 0),
            Tail::Unread(bytes) => ([bytes, &[byte][..]].concat(), 0),
            Tail::Seen(bytes) => ([bytes, &[byte][..]].concat(), bytes.len()),
            Tail::Passed(bytes) => return passing(from, &[bytes, &[byte][..]].concat()),
        };
        let cut = if self.alphabet().decodes() { utf8::unfinished(&text) } else { 0 };
        let (whole, unfinished) = text.split_at(text.len() - cut);
        let threads = self.stepper.read(from.threads(), whole, read);
        if unfinished.is_empty() {
            return Identity::new(threads, self.seen_behind(whole));
        }
        match self.after_any_completion(&threads, unfinished) {
            Some(next) => Identity::new(next, Tail::Passed(stand_in(unfinished))),
            None => Identity::new(threads, Tail::Unread(unfinished.to_vec())),
        }
    }

    /// Whether two bytes are sure to lead `from` a state to the same one.
    pub(super) fn are_alike(&self, from: &Identity, first: u8, second: u8) -> bool {
        let class = |byte: u8| self.alphabet().by_byte()[usize::from(byte)];
        match &from.tail {
            Tail::Passed(bytes) if !NARROW_LEADS.contains(&bytes[0]) => {
                utf8::is_continuation(first) == utf8::is_continuation(second)
            }
            _ => class(first) == class(second) && class(first) != self.alphabet().undecided(),
        }
    }

    pub(super) fn outlook(&mut self, identity: &Identity) -> PartialMatch {
        let (threads, edge) = (identity.threads(), self.alphabet().edge());
        let unread = if let Tail::Unread(bytes) = &identity.tail { &bytes[..] } else { &[] };
        let at_end = self.stepper.read(threads.clone(), unread, 0);
        let may_end = !matches!(identity.tail, Tail::Passed(_));
        if may_end && self.stepper.step(&at_end, edge, &mut Threads::default()).is_some() {
            return PartialMatch::Complete;
        }
        let readings = self.alphabet().readings(unread);
        match self.stepper.can_match(&threads, &readings, self.is_trim) {
            true => PartialMatch::Incomplete,
            false => PartialMatch::Impossible,
        }
    }

    /// Where `threads` come to, if that is the same for every character that begins as `unfinished`.
    fn after_any_completion(&mut self, threads: &Threads, unfinished: &[u8]) -> Option<Threads> {
        if self.alphabet().unit() == Unit::Byte {
            return None;
        }
        let classes = self.alphabet().readings(unfinished).pop()?;
        let mut outcomes = classes.into_iter().map(|class| {
            let mut next = Threads::default();
            self.stepper.step(threads, class, &mut next);
            next
        });
        outcomes.next().filter(|first| outcomes.all(|other| other == *first))
    }

    /// The tail of a text that ends with `whole` symbols. A lone continuation byte ends the threads of
    /// an NFA that reads characters, so only one that reads bytes needs any.
    fn seen_behind(&self, whole: &[u8]) -> Tail {
        let looks_back = self.alphabet().unit() == Unit::Byte && self.alphabet().minds_words();
        match utf8::decode_last(whole).filter(|_| looks_back) {
            Some((scalar, width, lone)) if width + lone < utf8::LONGEST => {
                let mut bytes = vec![0x80; width + lone];
                bytes[0] = if in_ranges(word_chars(), scalar) { b'a' } else { b' ' };
                Tail::Seen(bytes)
            }
            _ => Tail::None,
        }
    }
}

/// The threads of `from` have passed a character. This is their state once it has come as far as `text`.
fn passing(from: &Identity, text: &[u8]) -> Identity {
    let tail = match utf8::decode(text) {
        Some(_) => Tail::None,
        None if utf8::unfinished(text) == text.len() => Tail::Passed(stand_in(text)),
        None => return Identity::default(),
    };
    Identity::new(from.threads(), tail)
}

/// The beginning of a character that just the same bytes complete as this `unfinished` one.
fn stand_in(unfinished: &[u8]) -> Vec<u8> {
    if matches!(unfinished, [lead] if NARROW_LEADS.contains(lead)) {
        return unfinished.to_vec();
    }
    let missing = unfinished[0].leading_ones() as usize - unfinished.len();
    vec![STAND_INS[missing - 1]]
}
