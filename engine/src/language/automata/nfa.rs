//! The nondeterministic automaton: a list of states, each with the arcs that leave it.
//!
//! An arc reads one character of a set, nothing (ε), or an assertion such as `\b`. Every automaton
//! can be put in this form, so it is also the one that is read from files, combined and drawn.

use std::sync::Arc;

use super::partition::Partition;
use crate::language::limits::{Budget, LOOKUP};
use crate::language::terms::{SetId, Sets};
use crate::language::{Alphabet, Result};
use crate::sort;
use crate::syntax::spelling::Dialect;
use crate::syntax::{CharSet, Look};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct StateId(pub(crate) u32);

impl StateId {
    pub(crate) fn new(index: usize) -> StateId {
        StateId(index as u32)
    }

    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Label {
    Epsilon,
    Look(Look),
    Set(SetId),
}

pub(crate) type ParallelArcs = Vec<((StateId, StateId), Vec<Label>)>;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct State {
    pub(crate) arcs: Vec<(Label, StateId)>,
    pub(crate) accepting: bool,
}

/// A finite automaton over characters, which may be nondeterministic and have ε-arcs.
///
/// An arc reads one character of a class, nothing, or an assertion. The automaton's alphabet is
/// the characters that its expression or file names; a word with any other is rejected.
///
/// ```
/// use nerode::language::{Limits, Nfa};
///
/// let text = "start p\naccept q\np 0,1 p\np 1 q\n";
/// let nfa = Nfa::from_text(text, 'ε', &Limits::new())?;
/// assert!(nfa.accepts("01") && !nfa.accepts("10"));
/// # Ok::<(), nerode::language::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Nfa {
    pub(crate) start: StateId,
    pub(crate) states: Vec<State>,
    /// No set is empty, and those that arcs carry lie within the alphabet.
    pub(crate) sets: Sets,
    pub(crate) alphabet: CharSet,
    /// Distinct names for all states, or none if they go by their numbers.
    pub(crate) names: Arc<[String]>,
    /// The syntax that its source used, and so the one in which its expression is written.
    pub(crate) dialect: Dialect,
}

impl Nfa {
    /// The number of states.
    pub fn states(&self) -> usize {
        self.states.len()
    }

    /// The number of arcs, ε-arcs included. An arc with a class counts once.
    pub fn transitions(&self) -> usize {
        self.states.iter().map(|state| state.arcs.len()).sum()
    }

    /// The bytes that its states, arcs and classes take.
    pub fn memory(&self) -> usize {
        let classes: usize = self.sets.iter().map(|set| size_of_val(set.ranges())).sum();
        size_of_val(&self.states[..]) + self.transitions() * size_of::<(Label, StateId)>() + classes
    }

    /// The symbols that its words are made of.
    pub fn alphabet(&self) -> Alphabet {
        Alphabet(self.alphabet.clone())
    }

    /// An automaton that has no states yet. The first one added is its start.
    pub(crate) fn blank(alphabet: CharSet) -> Nfa {
        let (start, states, sets, names, dialect) = Default::default();
        Nfa { start, states, sets, alphabet, names, dialect }
    }

    /// The same, for the result of a construction on `sources`.
    pub(crate) fn blank_for(sources: &[&Nfa]) -> Nfa {
        let dialect = sources.iter().map(|nfa| nfa.dialect).max().unwrap_or_default();
        Nfa { dialect, ..Nfa::blank(CharSet::union_of(sources.iter().map(|nfa| &nfa.alphabet))) }
    }

    /// The same, with these sets as its labels and its alphabet.
    pub(crate) fn over(sets: &Sets) -> Nfa {
        Nfa { sets: sets.clone(), ..Nfa::blank(CharSet::union_of(sets.iter())) }
    }

    pub(crate) fn add_state(&mut self, budget: &mut Budget) -> Result<StateId> {
        self.grow(self.states.len() + 1, budget)?;
        Ok(StateId::new(self.states.len() - 1))
    }

    /// Adds states until there are `count`.
    pub(crate) fn grow(&mut self, count: usize, budget: &mut Budget) -> Result<()> {
        budget.check_states(count)?;
        budget.spend(LOOKUP * (count - self.states.len()))?;
        self.states.resize(count, State::default());
        Ok(())
    }

    pub(crate) fn add_arc(
        &mut self,
        from: StateId,
        label: Label,
        to: StateId,
        budget: &mut Budget,
    ) -> Result<()> {
        budget.spend(LOOKUP)?;
        self.states[from.index()].arcs.push((label, to));
        Ok(())
    }

    /// The label for `set`, unless it is empty.
    pub(crate) fn label(&mut self, set: CharSet, budget: &mut Budget) -> Result<Option<Label>> {
        budget.spend(LOOKUP + 8 * set.ranges().len())?;
        Ok(set.least().map(|_| Label::Set(self.sets.add(set))))
    }

    pub(crate) fn state(&self, id: StateId) -> &State {
        &self.states[id.index()]
    }

    pub(crate) fn set_accepting(&mut self, id: StateId, accepting: bool) {
        self.states[id.index()].accepting = accepting;
    }

    pub(crate) fn ids(&self) -> impl Iterator<Item = StateId> + use<> {
        (0..self.states.len()).map(StateId::new)
    }

    pub(crate) fn accepting(&self) -> impl Iterator<Item = StateId> {
        self.ids().filter(|&id| self.state(id).accepting)
    }

    pub(crate) fn arcs(&self) -> impl Iterator<Item = (StateId, Label, StateId)> {
        let arcs_of =
            |from| self.state(from).arcs.iter().map(move |&(label, to)| (from, label, to));
        self.ids().flat_map(arcs_of)
    }

    /// The labels between each pair of states, sorted and distinct.
    pub(crate) fn parallel_arcs(&self, budget: &mut Budget) -> Result<ParallelArcs> {
        budget.spend(2 * LOOKUP * self.transitions())?;
        let arcs =
            sort::distinct(self.arcs().map(|(from, label, to)| ((from, to), label)).collect());
        let bundles = arcs.chunk_by(|a, b| a.0 == b.0);
        Ok(bundles.map(|bundle| (bundle[0].0, bundle.iter().map(|arc| arc.1).collect())).collect())
    }

    /// The characters that any of `labels` reads.
    pub(crate) fn characters(&self, labels: &[Label], budget: &mut Budget) -> Result<CharSet> {
        let sets = labels.iter().filter_map(|label| match *label {
            Label::Set(set) => Some(&*self.sets[set]),
            _ => None,
        });
        budget.spend(sets.clone().map(|set| 8 * set.ranges().len()).sum())?;
        Ok(CharSet::union_of(sets))
    }

    pub(crate) fn name(&self, id: StateId) -> String {
        name_in(&self.names, id)
    }

    pub(crate) fn partition(&self, budget: &mut Budget) -> Result<Partition> {
        Partition::new(&self.alphabet, &Vec::from_iter(self.sets.iter()), budget)
    }
}

pub(crate) fn name_in(names: &[String], id: StateId) -> String {
    names.get(id.index()).cloned().unwrap_or_else(|| id.0.to_string())
}

/// Makes names distinct by putting primes after those that are taken.
pub(crate) fn distinct_names(names: impl IntoIterator<Item = String>) -> Arc<[String]> {
    let mut uses = std::collections::HashMap::new();
    let distinct = |mut name: String| {
        while let Some(count) = uses.get_mut(&name) {
            *count += 1;
            name = if *count == 1 { format!("{name}'") } else { format!("{name}'{count}") };
        }
        uses.insert(name.clone(), 0_usize);
        name
    };
    names.into_iter().map(distinct).collect()
}
