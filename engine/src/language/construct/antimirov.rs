//! Antimirov's automaton of partial derivatives.
//!
//! A state is an expression: what must still be read. Its linear form lists the pairs (a, E) such
//! that its non-empty words are those of the aE, and each pair is an arc. Unions are split into
//! several arcs, not kept in one derivative, so there are no more states than in Glushkov's.

use crate::language::Result;
use crate::language::automata::nfa::{Label, Nfa, StateId};
use crate::language::limits::{Budget, LOOKUP};
use crate::language::numbering::Numbering;
use crate::language::terms::{EMPTY, EPSILON, SetId, Term, TermId, Terms};
use crate::sort;

pub(super) fn build(terms: &mut Terms, root: TermId, budget: &mut Budget) -> Result<Nfa> {
    let mut nfa = Nfa::over(&terms.sets);
    let mut states = Numbering::default();
    states.number(terms.product(&terms.parts(root)));
    let mut from = nfa.add_state(budget)?;
    while let Some(&term) = states.get(from.index()) {
        let mut pairs = Vec::new();
        linear_form(terms, term, EPSILON, &mut pairs, budget)?;
        for (set, rest) in sort::distinct(pairs) {
            nfa.add_arc(from, Label::Set(set), StateId(states.number(rest)), budget)?;
        }
        nfa.grow(states.len(), budget)?;
        nfa.set_accepting(from, terms.nullable(term));
        from.0 += 1;
    }
    Ok(nfa)
}

/// Adds the pairs of `term`, each with `then` after its expression.
fn linear_form(
    terms: &mut Terms,
    term: TermId,
    then: TermId,
    pairs: &mut Vec<(SetId, TermId)>,
    budget: &mut Budget,
) -> Result<()> {
    budget.spend(LOOKUP / 2)?;
    terms.pay(budget)?;
    match terms.get(term) {
        Term::Set(set) if then != EMPTY => pairs.push((set, then)),
        Term::Empty | Term::Epsilon | Term::Look(_) | Term::Set(_) => {}
        Term::Union(alternatives) => {
            for &alternative in alternatives.iter() {
                linear_form(terms, alternative, then, pairs, budget)?;
            }
        }
        Term::Concat(parts) => {
            for (index, &part) in parts.iter().enumerate() {
                budget.spend(parts.len())?;
                let rest = terms.product(&[&parts[index + 1..], &[then]].concat());
                linear_form(terms, part, rest, pairs, budget)?;
                if !terms.nullable(part) {
                    break;
                }
            }
        }
        Term::Repeat(body, min, max) => {
            let later = terms.later_rounds(body, min, max);
            let rest = terms.product(&[later, then]);
            linear_form(terms, body, rest, pairs, budget)?;
        }
    }
    Ok(())
}
