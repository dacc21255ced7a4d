//! Thompson's construction, as the textbook draws it.
//!
//! Each subexpression becomes a fragment with one entry, which no arc enters, and one exit, which
//! no arc leaves. Operators join fragments with ε-arcs alone, so the automaton is linear in the
//! expression (with counted repetitions written out) and no state has more than two arcs.

use crate::language::Result;
use crate::language::automata::nfa::{Label, Nfa, StateId};
use crate::language::limits::Budget;
use crate::language::terms::{Term, TermId, Terms};

pub(crate) fn build(terms: &Terms, root: TermId, budget: &mut Budget) -> Result<Nfa> {
    let mut builder = Builder { terms, nfa: Nfa::over(&terms.sets), budget };
    let whole = builder.fragment(root)?;
    builder.nfa.start = whole.entry;
    builder.nfa.set_accepting(whole.exit, true);
    Ok(builder.nfa)
}

#[derive(Clone, Copy)]
struct Fragment {
    entry: StateId,
    exit: StateId,
}

struct Builder<'a> {
    terms: &'a Terms,
    nfa: Nfa,
    budget: &'a mut Budget,
}

impl Builder<'_> {
    fn fragment(&mut self, term: TermId) -> Result<Fragment> {
        match self.terms.get(term) {
            Term::Empty => self.leaf(None),
            Term::Epsilon => self.leaf(Some(Label::Epsilon)),
            Term::Set(set) => self.leaf(Some(Label::Set(set))),
            Term::Look(look) => self.leaf(Some(Label::Look(look))),
            Term::Union(alternatives) => self.union(&alternatives),
            Term::Concat(parts) => {
                let mut whole = self.fragment(parts[0])?;
                for &part in &parts[1..] {
                    let next = self.fragment(part)?;
                    self.link(&[(whole.exit, next.entry)])?;
                    whole.exit = next.exit;
                }
                Ok(whole)
            }
            Term::Repeat(body, min, max) => self.repeat(body, min, max),
        }
    }

    fn leaf(&mut self, label: Option<Label>) -> Result<Fragment> {
        let (entry, exit) = (self.state()?, self.state()?);
        if let Some(label) = label {
            self.nfa.add_arc(entry, label, exit, self.budget)?;
        }
        Ok(Fragment { entry, exit })
    }

    /// Splits in halves, which keeps ε-paths short in a union of many words.
    fn union(&mut self, alternatives: &[TermId]) -> Result<Fragment> {
        if let [only] = *alternatives {
            return self.fragment(only);
        }
        let (left, right) = alternatives.split_at(alternatives.len().div_ceil(2));
        let entry = self.state()?;
        let (left, right) = (self.union(left)?, self.union(right)?);
        let exit = self.state()?;
        self.link(&[
            (entry, left.entry),
            (entry, right.entry),
            (left.exit, exit),
            (right.exit, exit),
        ])?;
        Ok(Fragment { entry, exit })
    }

    /// A chain of copies, which may be left after `min`. Without a `max`, the last one loops.
    fn repeat(&mut self, body: TermId, min: u32, max: Option<u32>) -> Result<Fragment> {
        let entry = self.state()?;
        let mut last = Fragment { entry, exit: entry };
        let mut early_exits = Vec::new();
        for done in 0..max.unwrap_or(min.max(1)) {
            early_exits.extend((done >= min).then_some(last.exit));
            let copy = self.fragment(body)?;
            self.link(&[(last.exit, copy.entry)])?;
            last = copy;
        }
        if max.is_none() {
            self.link(&[(last.exit, last.entry)])?;
        }
        let exit = self.state()?;
        for from in early_exits.into_iter().chain([last.exit]) {
            self.link(&[(from, exit)])?;
        }
        Ok(Fragment { entry, exit })
    }

    fn state(&mut self) -> Result<StateId> {
        self.nfa.add_state(self.budget)
    }

    fn link(&mut self, arcs: &[(StateId, StateId)]) -> Result<()> {
        arcs.iter().try_for_each(|arc| self.nfa.add_arc(arc.0, Label::Epsilon, arc.1, self.budget))
    }
}
