//! Brzozowski's minimization: reverse, determinize, and do both again.
//!
//! In the reversal of a DFA whose states can all be reached, no two states accept a word in
//! common. So distinct subsets of them have distinct languages, and the subset construction gives
//! a minimal DFA. The automaton in the middle can be exponentially larger than either end.

use std::borrow::Cow;

use super::dfa::{Dfa, Origin};
use super::subset::{Keep, Subsets};
use crate::language::Result;
use crate::language::limits::Budget;

impl Dfa {
    pub(super) fn double_reversal(&self, budget: &mut Budget) -> Result<Dfa> {
        let minimal = self.reversal(budget)?.reversal(budget)?;
        Ok(Dfa { origin: Origin::Unknown, ..minimal })
    }

    fn reversal(&self, budget: &mut Budget) -> Result<Dfa> {
        let reversed = self.unnamed_nfa(budget)?.reversed(budget)?;
        // The reversal's new start is not important, so it cannot set two equal subsets apart.
        Subsets::new(Cow::Owned(reversed), self.partition.clone(), Keep::Important)
            .determinize(budget)
    }
}
