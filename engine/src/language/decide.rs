//! Equivalence, inclusion and overlap, each as a search for a word that settles the question.
//!
//! The product of the two automata is explored breadth first, with classes of characters in
//! alphabetical order, and built only as far as the search goes. So the first word found is the
//! shortest, and the first among those; and a short one is found however large the DFAs are.

use hashbrown::HashSet;
use std::sync::Arc;

use super::automata::nfa::StateId;
use super::automata::partition::Partition;
use super::automata::simulation::{NO_SIDES, Stepper};
use super::automata::subset::{Keep, Subsets};
use super::limits::{Budget, LOOKUP};
use super::numbering::Numbering;
use super::{Limits, Nfa, Result};
use crate::syntax::CharSet;

/// One of the two sides of a comparison.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operand {
    /// The first.
    Left,
    /// The second.
    Right,
}

/// A word that just one of two languages holds.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Witness {
    /// The shortest such word, and among those the first by code points.
    pub word: String,
    /// The side that holds it.
    pub holder: Operand,
}

impl Nfa {
    /// The first word that only one of the two accepts, or `None` if they are equivalent.
    ///
    /// ```
    /// use nerode::language::{Expression, Limits, Notation, Operand};
    ///
    /// let limits = Limits::new();
    /// let nfa = |pattern| Expression::parse(pattern, Notation::Unix, &limits)?.to_nfa(&limits);
    /// assert_eq!(nfa(r"\w+")?.distinguish(&nfa(r"\w\w*")?, &limits)?, None);
    /// let witness = nfa("a+b")?.distinguish(&nfa("a*b")?, &limits)?.unwrap();
    /// assert_eq!((&*witness.word, witness.holder), ("b", Operand::Right));
    /// # Ok::<(), nerode::language::Error>(())
    /// ```
    pub fn distinguish(&self, other: &Nfa, limits: &Limits) -> Result<Option<Witness>> {
        compare(self, other, Relation::Equal, &mut limits.budget())
    }

    /// The first word that this accepts and `other` does not, or `None` if this is a subset.
    pub fn word_outside(&self, other: &Nfa, limits: &Limits) -> Result<Option<String>> {
        let witness = compare(self, other, Relation::Subset, &mut limits.budget())?;
        Ok(witness.map(|witness| witness.word))
    }

    /// The first word that both accept, or `None` if they are disjoint.
    ///
    /// This is never exponential.
    pub fn common_word(&self, other: &Nfa, limits: &Limits) -> Result<Option<String>> {
        let budget = &mut limits.budget();
        // Subsets are few for lists of words, whose pairs of NFA states are many; and conversely.
        match budget.attempt(usize::MAX, |budget| compare(self, other, Relation::Disjoint, budget))
        {
            Some(witness) => Ok(witness.map(|witness| witness.word)),
            None => self.search_pairs(other, budget),
        }
    }

    /// Looks for a common word among the pairs of NFA states.
    fn search_pairs(&self, other: &Nfa, budget: &mut Budget) -> Result<Option<String>> {
        let nfas = [self.without_assertions(budget)?, other.without_assertions(budget)?];
        let partition = shared_partition(&nfas[0], &nfas[1], budget)?;
        let mut steppers = [Stepper::new(&nfas[0]), Stepper::new(&nfas[1])];
        let matters = [nfas[0].important(), nfas[1].important()];
        let mut seen = HashSet::new();
        let mut new_pairs = |steppers: &[Stepper; 2], group: &mut Vec<_>, budget: &mut Budget| {
            let kept = |side: usize| {
                let matters = &matters[side];
                steppers[side].reached.iter().copied().filter(move |state| matters[state.index()])
            };
            budget.spend(steppers[0].work + steppers[1].work)?;
            for left in kept(0) {
                budget.spend(LOOKUP / 2 * steppers[1].reached.len())?;
                group.extend(kept(1).map(|right| [left, right]).filter(|&pair| seen.insert(pair)));
                budget.check_states(seen.len())?;
            }
            Ok(())
        };
        let accepts =
            |pair: &[StateId; 2]| (0..2).all(|side| nfas[side].state(pair[side]).accepting);

        // A group holds the pairs whose first word is the same.
        let mut group = Vec::new();
        (0..2).for_each(|side| steppers[side].enter(&nfas[side], nfas[side].start, NO_SIDES));
        new_pairs(&steppers, &mut group, budget)?;
        if group.iter().any(accepts) {
            return Ok(Some(String::new()));
        }
        let (mut groups, mut words) = (vec![group], Words::default());
        let mut from = 0;
        while let Some(pairs) = groups.get_mut(from).map(std::mem::take) {
            for &c in &partition.samples {
                let mut group = Vec::new();
                for pair in &pairs {
                    (0..2).for_each(|side| {
                        steppers[side].step(&nfas[side], &[pair[side]], c, NO_SIDES)
                    });
                    new_pairs(&steppers, &mut group, budget)?;
                }
                if !group.is_empty() {
                    words.extend(from, c);
                    if group.iter().any(accepts) {
                        return Ok(Some(words.last()));
                    }
                    groups.push(group);
                }
            }
            from += 1;
        }
        Ok(None)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Relation {
    Equal,
    Subset,
    Disjoint,
}

/// The first word that shows `relation` to be false.
pub(super) fn compare(
    left: &Nfa,
    right: &Nfa,
    relation: Relation,
    budget: &mut Budget,
) -> Result<Option<Witness>> {
    if relation != Relation::Disjoint && are_identical(left, right) {
        return Ok(None);
    }
    let (left, right) = (left.without_assertions(budget)?, right.without_assertions(budget)?);
    let partition = Arc::new(shared_partition(&left, &right, budget)?);
    let mut left = Subsets::new(left, partition.clone(), Keep::Important);
    let mut right = Subsets::new(right, partition.clone(), Keep::Important);
    let holder = |in_left: bool, in_right: bool| match (in_left, in_right, relation) {
        (true, false, Relation::Equal | Relation::Subset) | (true, true, Relation::Disjoint) => {
            Some(Operand::Left)
        }
        (false, true, Relation::Equal) => Some(Operand::Right),
        _ => None,
    };
    let (mut pairs, mut words) = (Numbering::default(), Words::default());
    pairs.number((left.start(budget)?, right.start(budget)?));
    if let Some(holder) = holder(left.accepting[0], right.accepting[0]) {
        return Ok(Some(Witness { word: String::new(), holder }));
    }
    let mut from = 0;
    while let Some(&(p, q)) = pairs.get(from) {
        for (class, &c) in partition.samples.iter().enumerate() {
            budget.spend(LOOKUP / 2)?;
            let p = left.next(p, class, budget)?;
            if relation != Relation::Equal && left.sets[p.index()].is_empty() {
                continue;
            }
            let q = right.next(q, class, budget)?;
            if relation == Relation::Disjoint && right.sets[q.index()].is_empty() {
                continue;
            }
            if pairs.len() == pairs.number((p, q)) as usize {
                words.extend(from, c);
                if let Some(holder) = holder(left.accepting[p.index()], right.accepting[q.index()])
                {
                    return Ok(Some(Witness { word: words.last(), holder }));
                }
                budget.check_states(pairs.len())?;
            }
        }
        from += 1;
    }
    Ok(None)
}

/// Whether the two have the same states and arcs. Proving that by search would build their DFA.
fn are_identical(left: &Nfa, right: &Nfa) -> bool {
    left.start == right.start
        && left.states == right.states
        && left.sets.iter().eq(right.sets.iter())
}

fn shared_partition(left: &Nfa, right: &Nfa, budget: &mut Budget) -> Result<Partition> {
    let alphabet = CharSet::union_of([&left.alphabet, &right.alphabet]);
    Partition::new(&alphabet, &Vec::from_iter(left.sets.iter().chain(right.sets.iter())), budget)
}

/// The words of a search. Word 0 is ε, and each other is an earlier one with one more character.
#[derive(Default)]
struct Words(Vec<(usize, char)>);

impl Words {
    fn extend(&mut self, word: usize, c: char) {
        self.0.push((word, c));
    }

    fn last(&self) -> String {
        let links = std::iter::successors(self.0.last(), |link| self.0.get(link.0.checked_sub(1)?));
        links.map(|link| link.1).collect::<Vec<_>>().into_iter().rev().collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::language::{Expression, Notation};

    #[test]
    fn both_searches_find_the_same_common_word() {
        let limits = Limits::new();
        let nfa = |text| Expression::parse(text, Notation::Unix, &limits)?.to_nfa(&limits);
        let patterns = r"a* b+a? (ba|ab)+ [ab]*b[ab]{2} (aab|b)*a \w\b.+ .*\B.. (b|ba|a)(bb|a) c";
        let nfas: Vec<_> = patterns.split(' ').map(|text| nfa(text).unwrap()).collect();
        for (left, right) in
            nfas.iter().flat_map(|left| nfas.iter().map(move |right| (left, right)))
        {
            assert_eq!(
                left.search_pairs(right, &mut limits.budget()),
                left.common_word(right, &limits)
            );
        }
    }
}
