//! State elimination.
//!
//! A generalized NFA has expressions on its arcs, a new start and a new accepting state. Removing
//! a state q replaces each path p → q → r with an arc, until one arc is left.
//!
//! The order decides how long the result is. The next state is the one whose removal copies the
//! fewest symbols (Delgado and Morais, 2004). For a small automaton that order is then improved,
//! by moving one state at a time while the result gets shorter.

use std::collections::{BTreeMap, BTreeSet};

use super::labels::{Arcs, Rounds, bypass};
use crate::language::algebra::Rewriter;
use crate::language::limits::{Budget, LOOKUP};
use crate::language::terms::{EMPTY, EPSILON, TermId, Terms};
use crate::language::{Nfa, Result};
use crate::sort;

const MOST_STATES_TO_REORDER: usize = 16;
const STEPS_TO_REORDER: usize = 8_000_000;

pub(super) fn solve(
    nfa: &Nfa,
    arcs: &Arcs,
    first: &[usize],
    rewriter: &mut Rewriter,
    shown: Option<&mut Rounds>,
    budget: &mut Budget,
) -> Result<TermId> {
    let fresh = Generalized::new(nfa, arcs);
    let (mut best, mut order) = fresh.clone().reduce(first, rewriter, None, budget)?;
    if first.is_empty() && order.len() <= MOST_STATES_TO_REORDER {
        let count = order.len();
        budget.attempt(STEPS_TO_REORDER, |budget| {
            let mut moves = (0..count * count).cycle().map(|pair| (pair / count, pair % count));
            let mut failures = 0;
            while let Some((from, to)) = moves.next().filter(|_| failures < count * count) {
                let mut other = order.clone();
                let moved = other.remove(from);
                other.insert(to, moved);
                let (term, _) = fresh.clone().reduce(&other, rewriter, None, budget)?;
                failures += 1;
                if rewriter.terms.weight(term) < rewriter.terms.weight(best) {
                    (best, order, failures) = (term, other, 0);
                }
            }
            Ok(())
        });
    }
    match shown {
        Some(shown) => Ok(fresh.reduce(&order, rewriter, Some(shown), budget)?.0),
        None => Ok(best),
    }
}

#[derive(Clone)]
struct Generalized {
    targets: Vec<BTreeMap<usize, TermId>>,
    sources: Vec<BTreeSet<usize>>,
    /// The new start. The new accepting state comes after it.
    start: usize,
}

impl Generalized {
    fn new(nfa: &Nfa, arcs: &Arcs) -> Generalized {
        let start = nfa.states();
        let (targets, sources) =
            (vec![BTreeMap::new(); start + 2], vec![BTreeSet::new(); start + 2]);
        let mut graph = Generalized { targets, sources, start };
        graph.set(start, nfa.start.index(), EPSILON);
        arcs.iter().for_each(|(&(from, to), &label)| graph.set(from, to, label));
        nfa.accepting().for_each(|state| graph.set(state.index(), start + 1, EPSILON));
        graph
    }

    fn label(&self, from: usize, to: usize) -> TermId {
        self.targets[from].get(&to).copied().unwrap_or(EMPTY)
    }

    fn set(&mut self, from: usize, to: usize, label: TermId) {
        self.targets[from].insert(to, label);
        self.sources[to].insert(from);
    }

    /// Removes `first` and then the cheapest states. Gives the last label and the whole order.
    fn reduce(
        mut self,
        first: &[usize],
        rewriter: &mut Rewriter,
        mut shown: Option<&mut Rounds>,
        budget: &mut Budget,
    ) -> Result<(TermId, Vec<usize>)> {
        if let Some(shown) = &mut shown {
            let arcs_of = |from: usize| {
                self.targets[from].iter().map(move |(&to, &label)| ((from, to), label))
            };
            shown.push((
                None,
                [self.start].into_iter().chain(0..self.start).flat_map(arcs_of).collect(),
            ));
        }
        let mut costs: Vec<_> =
            (0..self.start).map(|state| self.cost(state, &rewriter.terms)).collect();
        let mut queue = BTreeSet::new();
        queue.extend(costs.iter().copied().zip(0..));
        let mut order = Vec::new();
        while let Some(state) = first.get(order.len()).copied().or(queue.first().map(|next| next.1))
        {
            queue.remove(&(costs[state], state));
            order.push(state);
            budget.spend(8 * LOOKUP)?;
            let neighbours = sort::distinct(
                self.sources[state].iter().chain(self.targets[state].keys()).copied().collect(),
            );
            let changed = self.remove(state, rewriter, budget)?;
            for other in
                neighbours.into_iter().filter(|&other| other < self.start && other != state)
            {
                budget.spend(
                    2 * LOOKUP + 2 * (self.sources[other].len() + self.targets[other].len()),
                )?;
                queue.remove(&(costs[other], other));
                costs[other] = self.cost(other, &rewriter.terms);
                queue.insert((costs[other], other));
            }
            if let Some(shown) = &mut shown {
                shown.push((Some(state), changed.into_iter().collect()));
            }
        }
        Ok((self.label(self.start, self.start + 1), order))
    }

    /// The symbols that removing `state` adds, and then the size of the labels around it, which
    /// makes a long chain shrink evenly.
    fn cost(&self, state: usize, terms: &Terms) -> (i64, usize) {
        let tally = |labels: &mut dyn Iterator<Item = TermId>| {
            labels.map(|label| terms.facts(label)).fold(
                (0_i64, 0_i64, 0),
                |(count, symbols, size), facts| {
                    // An ε counts for a little, so that it too is not copied for nothing.
                    (count + 1, symbols + 4 * facts.symbols as i64 + 1, size + facts.size)
                },
            )
        };
        let others = self.sources[state].iter().filter(|&&from| from != state);
        let (ins, entering, size_in) = tally(&mut others.map(|&from| self.label(from, state)));
        let others = self.targets[state].iter().filter(|arc| *arc.0 != state);
        let (outs, leaving, size_out) = tally(&mut others.map(|arc| *arc.1));
        let around = 4 * terms.facts(self.label(state, state)).symbols as i64;
        let copies = [(entering, outs - 1), (leaving, ins - 1), (around, ins * outs - 1)];
        let added = copies.map(|(symbols, times)| symbols.saturating_mul(times));
        (added.into_iter().fold(0, i64::saturating_add), size_in + size_out)
    }

    /// Removes `state`, and gives the labels that this changed.
    fn remove(
        &mut self,
        state: usize,
        rewriter: &mut Rewriter,
        budget: &mut Budget,
    ) -> Result<Arcs> {
        let mut targets = std::mem::take(&mut self.targets[state]);
        let around = targets.remove(&state).unwrap_or(EMPTY);
        targets.keys().for_each(|&to| _ = self.sources[to].remove(&state));
        let mut changed = Arcs::new();
        for from in std::mem::take(&mut self.sources[state]) {
            let Some(into) = self.targets[from].remove(&state) else { continue };
            for (&to, &onward) in &targets {
                budget.spend(4 * LOOKUP)?;
                let label = bypass([self.label(from, to), into, around, onward], rewriter, budget)?;
                self.set(from, to, label);
                changed.insert((from, to), label);
            }
        }
        Ok(changed)
    }
}
