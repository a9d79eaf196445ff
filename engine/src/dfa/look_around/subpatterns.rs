//! The subpatterns of a pattern's look-arounds, and their NFAs.

use alloc::sync::Arc;
use alloc::vec::Vec;

use super::ranges::Ranges;
use crate::alphabet::{Alphabet, LookAroundId, Side};
use crate::nfa::{Nfa, NfaKind};
use crate::platform::OnceLock;
use crate::syntax::Expr;

pub(crate) struct Subpatterns {
    pub(super) expr: Arc<Expr>,
    alphabet: Arc<Alphabet>,
    /// For each look-around, the NFAs that read its subpattern forwards and backwards.
    nfas: Vec<[OnceLock<Arc<Nfa>>; 2]>,
    pub(crate) ranges: Ranges,
}

impl Subpatterns {
    /// `None` if no search will have to read any.
    pub(crate) fn new(expr: &Arc<Expr>, alphabet: &Arc<Alphabet>) -> Option<Subpatterns> {
        let is_needed = expr.looks().any(|look| !alphabet.always_decides(look))
            || expr.hidden.iter().any(|hidden| hidden.subpattern().is_some());
        is_needed.then(|| Subpatterns {
            expr: expr.clone(),
            alphabet: alphabet.clone(),
            nfas: expr.look_arounds.iter().map(|_| Default::default()).collect(),
            ranges: Ranges::new(expr),
        })
    }

    /// The NFA that reads the subpattern of a `look_around` towards one `side`.
    pub(super) fn reader(&self, look_around: LookAroundId, side: Side) -> Arc<Nfa> {
        let subpattern = self.expr.look_arounds[look_around.index()].subpattern;
        let nfa_kind = if side == Side::Ahead { NfaKind::Unordered } else { NfaKind::Reverse };
        let build = || Arc::new(Nfa::new(&self.expr, &[subpattern], &self.alphabet, nfa_kind));
        self.nfas[look_around.index()][side as usize].get_or_init(build).clone()
    }

    pub(crate) fn heap_bytes(&self) -> usize {
        let nfas = self.nfas.iter().flatten().filter_map(OnceLock::get);
        size_of_val(&*self.nfas) + nfas.map(|nfa| nfa.heap_bytes()).sum::<usize>()
    }
}
