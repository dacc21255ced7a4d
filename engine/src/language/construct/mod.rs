//! The ways from an expression to an automaton.

mod antimirov;
mod derivatives;
mod glushkov;
pub(super) mod thompson;

use super::{Error, Expression, Limits, Nfa, Result};
use crate::strategy::Construction;

impl Nfa {
    /// The automaton for `expression` by one of the constructions.
    ///
    /// Only Thompson's takes assertions; the others give [`Error::Unsupported`].
    pub fn new(
        expression: &Expression,
        construction: Construction,
        limits: &Limits,
    ) -> Result<Nfa> {
        let budget = &mut limits.budget();
        let (mut terms, root) = expression.to_terms(budget)?;
        if construction != Construction::Thompson {
            refuse_assertions(expression, construction.name())?;
        }
        match construction {
            Construction::Thompson => thompson::build(&terms, root, budget),
            Construction::Glushkov => glushkov::build(&terms, root, budget),
            Construction::Antimirov => antimirov::build(&mut terms, root, budget),
        }
    }
}

fn refuse_assertions(expression: &Expression, strategy: &str) -> Result<()> {
    if expression.has_assertions() {
        return Err(Error::Unsupported(format!("the {strategy} strategy cannot take assertions")));
    }
    Ok(())
}
