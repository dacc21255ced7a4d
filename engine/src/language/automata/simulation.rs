//! Running an NFA by keeping the set of all states that it can be in.
//!
//! The set is always closed under ε-arcs. [`Stepper::step`] is also the step of the subset
//! construction, eager or lazy, which does no more than remember its results.

use super::assertions::side_of;
use super::nfa::{Label, Nfa, StateId};
use crate::syntax::Side;

/// The scratch space of the step.
#[derive(Clone, Debug)]
pub(crate) struct Stepper {
    /// The states reached by the last step, in no order.
    pub(crate) reached: Vec<StateId>,
    is_reached: Vec<bool>,
    /// The states and arcs that the last step looked at.
    pub(crate) work: usize,
}

impl Stepper {
    pub(crate) fn new(nfa: &Nfa) -> Stepper {
        Stepper { reached: Vec::new(), is_reached: vec![false; nfa.states()], work: 0 }
    }

    /// Reaches the ε-closure of `state`. Assertions see `sides` to their left and right.
    pub(crate) fn enter(&mut self, nfa: &Nfa, state: StateId, sides: (Side, Side)) {
        self.clear();
        self.reach(state);
        self.close(nfa, sides);
    }

    /// Reaches the ε-closure of the states to which `c` leads from `states`.
    pub(crate) fn step(&mut self, nfa: &Nfa, states: &[StateId], c: char, sides: (Side, Side)) {
        self.clear();
        for &state in states {
            let arcs = &nfa.state(state).arcs;
            self.work += 1 + arcs.len();
            for &(label, to) in arcs {
                if matches!(label, Label::Set(set) if nfa.sets[set].contains(c)) {
                    self.reach(to);
                }
            }
        }
        self.close(nfa, sides);
    }

    fn clear(&mut self) {
        self.reached.drain(..).for_each(|state| self.is_reached[state.index()] = false);
        self.work = 1;
    }

    fn reach(&mut self, state: StateId) {
        if !std::mem::replace(&mut self.is_reached[state.index()], true) {
            self.reached.push(state);
        }
    }

    fn close(&mut self, nfa: &Nfa, (left, right): (Side, Side)) {
        let mut done = 0;
        while let Some(&state) = self.reached.get(done) {
            done += 1;
            let arcs = &nfa.state(state).arcs;
            self.work += 1 + arcs.len();
            for &(label, to) in arcs {
                match label {
                    Label::Epsilon => self.reach(to),
                    Label::Look(look) if look.holds(left, right) => self.reach(to),
                    Label::Look(_) | Label::Set(_) => {}
                }
            }
        }
    }
}

/// The sides to give for an automaton that has no assertions.
pub(crate) const NO_SIDES: (Side, Side) = (Side::PLAIN, Side::PLAIN);

/// Where an automaton stands after part of a word.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Configuration {
    /// The character just read, or `None` at the start.
    pub read: Option<char>,
    /// The names of the states that it can be in.
    pub states: Vec<String>,
}

impl Nfa {
    /// Whether it accepts the whole of `word`, in time proportional to the word times the automaton.
    pub fn accepts(&self, word: &str) -> bool {
        self.run(word, |_, _| {})
    }

    /// As [`accepts`](Nfa::accepts), and shows `visit` each step until no state is left.
    pub fn trace(&self, word: &str, mut visit: impl FnMut(Configuration)) -> bool {
        self.run(word, |read, states| {
            let mut states = states.to_vec();
            states.sort_unstable();
            visit(Configuration { read, states: states.iter().map(|&id| self.name(id)).collect() });
        })
    }

    fn run(&self, word: &str, mut visit: impl FnMut(Option<char>, &[StateId])) -> bool {
        let mut stepper = Stepper::new(self);
        let mut chars = word.chars().map(|c| (c, side_of(c))).peekable();
        let ahead = |next: Option<&(char, Side)>| next.map_or(Side::EDGE, |next| next.1);
        stepper.enter(self, self.start, (Side::EDGE, ahead(chars.peek())));
        visit(None, &stepper.reached);
        let mut current = Vec::new();
        while let Some((c, side)) = chars.next().filter(|_| !stepper.reached.is_empty()) {
            current.clone_from(&stepper.reached);
            stepper.step(self, &current, c, (side, ahead(chars.peek())));
            visit(Some(c), &stepper.reached);
        }
        stepper.reached.iter().any(|&state| self.state(state).accepting)
    }
}
