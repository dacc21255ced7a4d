//! The NFAs of a regex, each built when a search first needs it.

use std::sync::{Arc, OnceLock};

use super::Engine;
use super::log::Logged;
use crate::dfa::{Alphabet, Blueprint, Dfa, Goal};
use crate::nfa::{Nfa, Reading};
use crate::syntax::ByteSet;
use crate::tuning::Feature;

#[derive(Debug, Default)]
pub(super) struct Blueprints {
    forward: OnceLock<Arc<Blueprint>>,
    backward: OnceLock<Arc<Blueprint>>,
}

impl Engine {
    pub(super) fn blueprint(&self, goal: Goal) -> &Arc<Blueprint> {
        let (cell, reading) = match goal {
            Goal::Start => (&self.blueprints.backward, Reading::BytesBackward),
            _ => (&self.blueprints.forward, Reading::Bytes),
        };
        cell.get_or_init(|| self.new_blueprint(Nfa::new(&self.patterns.asts(), reading)))
    }

    pub(super) fn new_blueprint(&self, nfa: Nfa) -> Arc<Blueprint> {
        let (guards_chars, anchored) = (self.guards_chars(), self.plan.is_anchored());
        let each_byte = (0..=u8::MAX).filter(|_| !self.tuning.allows(Feature::ByteClasses));
        let apart =
            each_byte.map(ByteSet::single).chain(guards_chars.then_some(ByteSet::CONTINUATION));
        Arc::new(Blueprint {
            alphabet: Alphabet::new(&nfa, self.patterns.options().line_terminator, apart),
            nfa,
            anchored,
            guards_chars,
            tracks_starts: !anchored && self.plan.fixed_len.is_none(),
            has_many_patterns: self.patterns.len() > 1,
            cache_limit: self.cache_limit,
            tuning: self.tuning,
        })
    }

    /// Whether an empty match must be kept out of the inside of a character.
    pub(super) fn guards_chars(&self) -> bool {
        self.patterns.options().utf8 && self.plan.lengths.min == 0
    }

    /// The DFA in `slot`, which is made if need be.
    #[inline(always)]
    pub(super) fn dfa<'a>(&self, slot: &'a mut Option<Box<Dfa>>, goal: Goal) -> &'a mut Dfa {
        slot.get_or_insert_with(|| self.new_dfa(goal))
    }

    /// The same for a DFA that keeps notes.
    #[inline(always)]
    pub(super) fn logged<'a>(
        &self,
        slot: &'a mut Option<Box<Logged>>,
        goal: Goal,
    ) -> &'a mut Logged {
        slot.get_or_insert_with(|| self.new_logged(goal))
    }

    #[cold]
    fn new_logged(&self, goal: Goal) -> Box<Logged> {
        Logged::new(Dfa::new(self.blueprint(goal), goal))
    }

    #[cold]
    pub(super) fn new_dfa(&self, goal: Goal) -> Box<Dfa> {
        Box::new(Dfa::new(self.blueprint(goal), goal))
    }
}
