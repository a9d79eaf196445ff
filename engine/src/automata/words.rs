//! Counting and listing the words of a language.

use alloc::string::String;
use alloc::vec::Vec;

use hashbrown::HashMap;

use super::subsets::{Epsilons, Keep, Row, SubsetId, Subsets};
use super::{Automaton, Budget, Error, StateId};

impl Automaton {
    /// The exact number of words of `length` characters.
    ///
    /// ```
    /// # use nregex::automata::Automaton;
    /// # let budget = nregex::automata::Budget::default();
    /// assert_eq!(Automaton::from_pattern("[01]*1")?.count(8, budget)?, 128);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Budget`], or [`Error::Overflow`] for 2¹²⁸ words or more.
    pub fn count(&self, length: usize, budget: Budget) -> Result<u128, Error> {
        let trim = self.trim();
        let mut subsets = Subsets::new(&trim, Keep::Important, budget)?;
        let sizes: Vec<u128> =
            subsets.letters.list.iter().map(|letter| letter.0.len() as u128).collect();
        let add = |a: Option<u128>, b: Option<u128>| a?.checked_add(b?);
        // How many words lead to each subset. `None` is too many, which matters only if they
        // accept.
        let mut level: HashMap<SubsetId, Option<u128>> =
            [(subsets.start()?, Some(1))].into_iter().collect();
        for _ in 0..length {
            let mut next = HashMap::new();
            for (&from, &count) in &level {
                let row = subsets.row(from)?;
                subsets.budget_left.edges(row.len())?;
                for &(letter, to) in row.iter() {
                    let total = next.entry(to).or_insert(Some(0));
                    *total = add(
                        *total,
                        count.and_then(|count| count.checked_mul(sizes[letter.index()])),
                    );
                }
            }
            let is_steady = next == level;
            level = next;
            if is_steady {
                break;
            }
        }
        level
            .into_iter()
            .filter(|entry| subsets.accepts(entry.0))
            .map(|entry| entry.1)
            .fold(Some(0), add)
            .ok_or(Error::Overflow)
    }

    /// The first `limit` words: shorter ones first, and then those that are easier to read.
    ///
    /// ```
    /// # use nregex::automata::Automaton;
    /// # let budget = nregex::automata::Budget::default();
    /// assert_eq!(Automaton::from_pattern("a*b")?.examples(3, budget)?, ["b", "ab", "aab"]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Budget`], if that takes more than `budget`.
    pub fn examples(&self, limit: usize, budget: Budget) -> Result<Vec<String>, Error> {
        let trim = self.trim();
        let (backwards, mut subsets) =
            (trim.reverse(), Subsets::new(&trim, Keep::Important, budget)?);
        let mut epsilons = Epsilons::new(&backwards);
        let mut lister = Lister { ending: Vec::new(), words: Vec::new(), limit };
        let (start, mut ending) = (subsets.start()?, epsilons.close(backwards.starts()));
        while !ending.is_empty() && lister.words.len() < limit {
            subsets.budget_left.bytes(size_of_val(&*ending) + size_of_val(&ending))?;
            let earlier = epsilons
                .close(ending.iter().flat_map(|&state| backwards.moves(state)).map(|edge| edge.1));
            lister.ending.push(core::mem::replace(&mut ending, earlier));
            lister.list_longest(&mut subsets, start)?;
        }
        Ok(lister.words)
    }
}

struct Lister {
    /// For each number of symbols, the states from which that many can lead to acceptance. With
    /// them, no step is taken that does not end in a word.
    ending: Vec<Vec<StateId>>,
    words: Vec<String>,
    limit: usize,
}

impl Lister {
    /// Lists the words of the greatest length that `ending` covers.
    fn list_longest(&mut self, subsets: &mut Subsets<'_>, start: SubsetId) -> Result<(), Error> {
        let can_end = |subsets: &Subsets<'_>, subset: SubsetId, left: usize| {
            subsets
                .members(subset)
                .iter()
                .any(|state| self.ending[left].binary_search(state).is_ok())
        };
        let length = self.ending.len() - 1;
        // For each place in the word, the row before it and the symbols still to try there.
        let (mut word, mut places) = (Vec::new(), Vec::<(Row, _)>::new());
        let mut reached = Some(start).filter(|&start| can_end(subsets, start, length));
        while self.words.len() < self.limit {
            match reached {
                Some(_) if word.len() == length => {
                    subsets.budget_left.bytes(length + size_of::<String>())?;
                    self.words.push(word.iter().collect());
                }
                Some(subset) => {
                    let row = subsets.row(subset)?;
                    let useful =
                        row.iter().filter(|step| can_end(subsets, step.1, length - word.len() - 1));
                    let useful = useful.map(|step| step.0).collect();
                    places.push((row, subsets.letters.label(useful).by_familiarity()));
                    subsets.budget_left.bytes(size_of_val(&places[0]))?;
                }
                None => _ = places.pop(),
            }
            word.truncate(places.len().saturating_sub(1));
            let Some((row, symbols)) = places.last_mut() else { break };
            reached = symbols.next().and_then(|symbol| {
                word.push(symbol);
                row.iter()
                    .find(|step| subsets.letters.list[step.0.index()].0.contains(symbol))
                    .map(|step| step.1)
            });
        }
        Ok(())
    }
}
