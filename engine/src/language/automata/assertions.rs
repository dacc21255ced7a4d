//! Removing assertions such as `^` and `\b` from an automaton, without changing its words.
//!
//! An assertion looks at the characters on both sides of a position, but only at their kind: a word
//! character, a line break, the edge of the word, and so on. So a new state is an old state together
//! with the kind that was read last and the set of kinds that may come next. Crossing `\b` after a
//! letter, for example, removes the word characters from that set, and the next arc may read only
//! what is left.

use std::borrow::Cow;
use std::collections::HashMap;

use super::nfa::{Label, Nfa, StateId, distinct_names};
use crate::language::Result;
use crate::language::limits::{Budget, LOOKUP};
use crate::language::numbering::Numbering;
use crate::sort;
use crate::syntax::{CharSet, LookSet, Side, word_chars};

/// What an assertion can know of `c`.
pub(crate) fn side_of(c: char) -> Side {
    Side::right_of(c.encode_utf8(&mut [0; 4]).as_bytes(), 0, b'\n')
}

/// The kind of the word's edge, which has no characters.
pub(crate) const EDGE: usize = 0;

/// A state of the old automaton in a context.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Situation {
    pub(crate) state: StateId,
    last: u8,
    /// A bit for each kind.
    allowed: u8,
}

impl Situation {
    pub(crate) fn allows(self, kind: usize) -> bool {
        self.allowed >> kind & 1 != 0
    }
}

pub(crate) struct Resolution {
    /// Its state number `k` is the start after kind `k`, for as many kinds as were asked for.
    pub(crate) nfa: Nfa,
    pub(crate) kinds: Vec<(Side, CharSet)>,
    pub(crate) situations: Vec<Situation>,
}

impl Nfa {
    fn looks(&self) -> LookSet {
        self.arcs().fold(LookSet::default(), |looks, (_, label, _)| match label {
            Label::Look(look) => looks.with(look),
            _ => looks,
        })
    }

    /// An automaton for the same words that has no assertions.
    pub(crate) fn without_assertions(&self, budget: &mut Budget) -> Result<Cow<'_, Nfa>> {
        if self.looks().is_empty() {
            return Ok(Cow::Borrowed(self));
        }
        let Resolution { mut nfa, situations, .. } = self.resolve(false, budget)?;
        nfa.names = distinct_names(situations.iter().map(|situation| self.name(situation.state)));
        Ok(Cow::Owned(nfa))
    }

    /// Resolves the assertions for a start at the edge or, if `anywhere`, after every kind.
    pub(crate) fn resolve(&self, anywhere: bool, budget: &mut Budget) -> Result<Resolution> {
        let kinds = kinds(self.looks());
        let any = (1 << kinds.len()) - 1;
        let after = |kind: usize, state| Situation { state, last: kind as u8, allowed: any };
        let mut situations = Numbering::default();
        for kind in 0..if anywhere { kinds.len() } else { 1 } {
            situations.number(after(kind, self.start));
        }
        let mut nfa = Nfa::blank_for(&[self]);
        let mut labels = HashMap::new();
        let mut from = StateId(0);
        while let Some(&here) = situations.get(from.index()) {
            let mut arcs = Vec::new();
            for &(label, state) in &self.state(here.state).arcs {
                let allowed = (0..kinds.len()).filter(|&kind| here.allows(kind));
                match label {
                    Label::Epsilon => arcs.push((label, Situation { state, ..here })),
                    Label::Look(look) => {
                        let left = kinds[usize::from(here.last)].0;
                        let holding = allowed.filter(|&kind| look.holds(left, kinds[kind].0));
                        let allowed = holding.fold(0, |all, kind| all | 1 << kind);
                        let there = Situation { state, allowed, ..here };
                        arcs.extend((allowed != 0).then_some((Label::Epsilon, there)));
                    }
                    Label::Set(set) => {
                        for kind in allowed {
                            let label = match labels.get(&(set, kind)) {
                                Some(&known) => known,
                                None => nfa.label(self.sets[set].meet(&kinds[kind].1), budget)?,
                            };
                            labels.insert((set, kind), label);
                            arcs.extend(label.map(|label| (label, after(kind, state))));
                        }
                    }
                }
            }
            budget.spend(4 * LOOKUP * self.state(here.state).arcs.len())?;
            let arcs = arcs.into_iter().map(|(label, to)| (label, StateId(situations.number(to))));
            let arcs = arcs.collect();
            nfa.grow(situations.len(), budget)?;
            nfa.states[from.index()].arcs = arcs;
            nfa.set_accepting(from, self.state(here.state).accepting && here.allows(EDGE));
            from.0 += 1;
        }
        Ok(Resolution { nfa, kinds, situations: situations.into_values() })
    }
}

/// The edge, and then the sets of characters that look alike to `looks`. There are at most six.
fn kinds(looks: LookSet) -> Vec<(Side, CharSet)> {
    let (left, right) = looks.reads();
    let beyond_ascii = CharSet::new([('\u{80}', char::MAX)]);
    let words = word_chars();
    let ascii = ('\0'..='\x7F').map(CharSet::of_char);
    let sets = Vec::from_iter(ascii.chain([beyond_ascii.meet(&words), beyond_ascii.minus(&words)]));
    let kind = |set: &CharSet| set.least().map_or(Side::PLAIN, side_of).only(left.with(right));
    let kinds = sort::distinct(sets.iter().map(kind).collect()).into_iter().map(|side| {
        let alike = Vec::from_iter(sets.iter().filter(|set| kind(set) == side).cloned());
        (side, CharSet::union_of(&alike))
    });
    [(Side::EDGE, CharSet::new([]))].into_iter().chain(kinds).collect()
}
