//! Transitions that depend on look-around.
//!
//! Where the bytes next to a position do not settle an assertion that matters, the subset step
//! stops with a *question*, and is done again once an [`Oracle`] has answered it. The table keeps
//! such a transition unknown, so the hot loops stop at it and need know nothing more. What the steps
//! found is kept here instead, as a tree with a question at each fork and a transition at each leaf.

use hashbrown::HashMap;

use super::alphabet::ColumnId;
use super::program::Program;
use super::transition::{StateId, Transition};
use crate::nfa::AssertionId;

/// Tells whether assertions hold, by reading as much of the haystack as that takes.
pub(crate) trait Oracle: 'static {
    /// For an assertion of `program`. `None` if that turns on text which a stream has yet to get.
    fn holds(
        &mut self,
        program: &Program,
        assertion: AssertionId,
        haystack: &[u8],
        at: usize,
    ) -> Option<bool>;

    /// The answer if no more text comes. It agrees with all that [`Oracle::holds`] has said, and
    /// that matters, since `holds` need not know again what it once knew.
    fn holds_if_stream_ends(
        &mut self,
        program: &Program,
        assertion: AssertionId,
        haystack: &[u8],
        at: usize,
    ) -> bool;
}

/// The assertions that a step has asked about, in order, each with its truth.
pub(super) type Answers = Vec<(AssertionId, bool)>;

#[derive(Clone, Copy, Debug)]
enum Decision {
    Unexplored,
    /// The number of a fork.
    Ask(u32),
    Take(Transition),
}

#[derive(Debug, Default)]
pub(super) struct DecisionTrees {
    roots: HashMap<(StateId, ColumnId), Decision>,
    /// Each with the branch for false, and that for true.
    forks: Vec<(AssertionId, [Decision; 2])>,
}

impl DecisionTrees {
    pub(super) fn clear(&mut self) {
        self.roots.clear();
        self.forks.clear();
    }

    pub(super) fn memory(&self) -> usize {
        self.roots.len() * 2 * size_of::<Decision>() + size_of_val(&*self.forks)
    }

    /// Follows a tree by what `holds` says, and adds that to `answers`. Gives the transition if it
    /// is known, and `None` if a question got no answer.
    #[inline]
    pub(super) fn decide(
        &self,
        from: (StateId, ColumnId),
        answers: &mut Answers,
        mut holds: impl FnMut(AssertionId) -> Option<bool>,
    ) -> Option<Option<Transition>> {
        let mut branch = self.roots.get(&from).copied().unwrap_or(Decision::Unexplored);
        loop {
            match branch {
                Decision::Unexplored => return Some(None),
                Decision::Take(transition) => return Some(Some(transition)),
                Decision::Ask(fork) => {
                    let (assertion, branches) = &self.forks[fork as usize];
                    let truth = holds(*assertion)?;
                    answers.push((*assertion, truth));
                    branch = branches[usize::from(truth)];
                }
            }
        }
    }

    /// Adds the `transition` that these `answers` led to. They begin with those that
    /// [`DecisionTrees::decide`] has given.
    pub(super) fn insert(
        &mut self,
        from: (StateId, ColumnId),
        answers: &Answers,
        transition: Transition,
    ) {
        let (mut branch, mut parent) = (self.roots.get(&from).copied(), None);
        let mut answers = answers.iter();
        while let Some(Decision::Ask(fork)) = branch
            && let Some(&(_, truth)) = answers.next()
        {
            parent = Some((fork as usize, usize::from(truth)));
            branch = Some(self.forks[fork as usize].1[usize::from(truth)]);
        }
        let rest = answers.rfold(Decision::Take(transition), |below, &(assertion, truth)| {
            let mut branches = [Decision::Unexplored; 2];
            branches[usize::from(truth)] = below;
            self.forks.push((assertion, branches));
            Decision::Ask(self.forks.len() as u32 - 1)
        });
        match parent {
            Some((fork, truth)) => self.forks[fork].1[truth] = rest,
            None => _ = self.roots.insert(from, rest),
        }
    }
}
