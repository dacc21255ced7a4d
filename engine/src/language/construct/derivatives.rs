//! Brzozowski's derivatives: from an expression straight to a DFA.
//!
//! The derivative of E by a holds the words w for which aw is in E. Each derivative is a state,
//! which accepts if it holds ε. They are finite in number as long as unions are taken as sets, so
//! alternatives are kept sorted and distinct.

use hashbrown::HashMap;
use std::sync::Arc;

use crate::language::automata::dfa::Origin;
use crate::language::automata::nfa::StateId;
use crate::language::automata::partition::Partition;
use crate::language::limits::{Budget, LOOKUP};
use crate::language::numbering::Numbering;
use crate::language::terms::{EMPTY, EPSILON, Term, TermId, Terms};
use crate::language::{Dfa, Expression, Limits, Result};
use crate::syntax::CharSet;

impl Dfa {
    /// The DFA whose states are the derivatives of `expression`, which must have no assertions.
    pub fn from_derivatives(expression: &Expression, limits: &Limits) -> Result<Dfa> {
        expression.refuse_assertions("derivatives")?;
        let budget = &mut limits.budget();
        let (terms, root) = expression.to_terms(budget)?;
        let alphabet = CharSet::union_of(terms.sets.iter());
        let sets = Vec::from_iter(terms.sets.iter());
        let partition = Arc::new(Partition::new(&alphabet, &sets, budget)?);
        let mut deriver = Deriver { terms, known: HashMap::new() };
        let mut states = Numbering::default();
        states.number(root);
        let (mut table, mut accepting) = (Vec::new(), Vec::new());
        while let Some(&term) = states.get(accepting.len()) {
            accepting.push(deriver.terms.nullable(term));
            for &c in &partition.samples {
                table.push(StateId(states.number(deriver.derive(term, c, budget)?)));
            }
            budget.check_states(states.len())?;
        }
        let terms = Box::new(deriver.terms);
        let origin = Origin::Derivatives(states.into_values(), terms, expression.notation());
        Ok(Dfa { partition, table, accepting, origin, dialect: expression.dialect })
    }
}

struct Deriver {
    terms: Terms,
    known: HashMap<(TermId, char), TermId>,
}

impl Deriver {
    fn derive(&mut self, term: TermId, c: char, budget: &mut Budget) -> Result<TermId> {
        budget.spend(LOOKUP)?;
        if let Some(&derivative) = self.known.get(&(term, c)) {
            return Ok(derivative);
        }
        let mut summands = Vec::new();
        match self.terms.get(term) {
            Term::Set(set) if self.terms.sets[set].contains(c) => return Ok(EPSILON),
            Term::Empty | Term::Epsilon | Term::Look(_) | Term::Set(_) => return Ok(EMPTY),
            Term::Union(alternatives) => {
                for &alternative in alternatives.iter() {
                    summands.push(self.derive(alternative, c, budget)?);
                }
            }
            Term::Concat(parts) => {
                for (index, &part) in parts.iter().enumerate() {
                    let head = self.derive(part, c, budget)?;
                    if head != EMPTY {
                        budget.spend(4 * parts.len())?;
                        summands.push(self.terms.product(&[&[head], &parts[index + 1..]].concat()));
                    }
                    if !self.terms.nullable(part) {
                        break;
                    }
                }
            }
            Term::Repeat(body, min, max) => {
                let parts =
                    [self.derive(body, c, budget)?, self.terms.later_rounds(body, min, max)];
                summands.push(self.terms.product(&parts));
            }
        }
        let mut alternatives = Vec::new();
        for summand in summands.into_iter().filter(|&summand| summand != EMPTY) {
            let more = self.terms.alternatives(summand);
            budget.spend(4 * more.len())?;
            alternatives.extend(more);
        }
        alternatives.sort_unstable();
        alternatives.dedup();
        let derivative = self.terms.union(alternatives);
        self.terms.pay(budget)?;
        self.known.insert((term, c), derivative);
        Ok(derivative)
    }
}
