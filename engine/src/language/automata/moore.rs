//! Moore's minimization.
//!
//! After round k, two states share a block exactly when no word of length k or less tells them
//! apart. A round splits states whose successors lie in different blocks, and a round that splits
//! nothing is the last. There can be as many rounds as states, so the worst case is quadratic.

use hashbrown::HashMap;

use super::dfa::Dfa;
use super::nfa::StateId;
use crate::language::Result;
use crate::language::limits::{Budget, LOOKUP};

impl Dfa {
    pub(super) fn moore(&self, budget: &mut Budget) -> Result<Dfa> {
        let mut blocks: Vec<u32> =
            self.accepting.iter().map(|&accepting| accepting.into()).collect();
        let mut count = 0;
        let mut signatures = Vec::new();
        loop {
            budget.spend(self.table.len() + LOOKUP * self.states())?;
            signatures.clear();
            for (state, &block) in blocks.iter().enumerate() {
                signatures.push(block);
                signatures
                    .extend(self.row(StateId::new(state)).iter().map(|to| blocks[to.index()]));
            }
            let mut numbers = HashMap::with_capacity(count);
            for (block, signature) in
                blocks.iter_mut().zip(signatures.chunks(self.partition.len() + 1))
            {
                let next = numbers.len() as u32;
                *block = *numbers.entry(signature).or_insert(next);
            }
            if std::mem::replace(&mut count, numbers.len()) == count {
                return Ok(self.quotient(blocks));
            }
        }
    }
}
