//! The fallback for a DFA that thrashes: when it steps in, and for how long.

use super::Engine;
use crate::dfa::Dfa;
use crate::nfa::{BitParallel, Nfa, Reading};
use crate::syntax::Span;
use crate::tuning::{Feature, Usage};

/// After this many bytes the DFA gets another try, since the text may have changed.
const TURN: u64 = 64 << 20;

#[derive(Default)]
pub(super) struct Fallback {
    tried: bool,
    finder: Option<Box<dyn BitParallel>>,
    /// The bytes left in its turn.
    turn: u64,
}

impl Fallback {
    #[inline(always)]
    pub(super) fn is_wanted(&mut self, engine: &Engine, dfa: Option<&mut Dfa>) -> bool {
        let is_due =
            dfa.is_some_and(Dfa::take_thrashing) || engine.tuning.forces(Feature::BitParallel);
        self.turn > 0 || is_due && self.step_in(engine)
    }

    /// Begins a turn, if the patterns are small enough.
    #[cold]
    pub(super) fn step_in(&mut self, engine: &Engine) -> bool {
        if !std::mem::replace(&mut self.tried, true) && engine.tuning.allows(Feature::BitParallel) {
            let nfa = Nfa::new(&engine.patterns.asts(), Reading::Symbols);
            self.finder =
                nfa.bit_parallel(engine.patterns.options().line_terminator, engine.guards_chars());
        }
        self.turn = if self.finder.is_some() { TURN } else { 0 };
        self.turn > 0
    }

    /// [`BitParallel::load`]
    pub(super) fn load(
        &mut self,
        haystack: &[u8],
        from: usize,
        len: usize,
        usage: &mut Usage,
    ) -> usize {
        let end = self.finder().load(haystack, from, len, &mut usage.steps);
        self.turn = self.turn.saturating_sub((end - from) as u64);
        usage.record(Feature::BitParallel, 1);
        end
    }

    /// [`BitParallel::find`]
    pub(super) fn find(
        &mut self,
        haystack: &[u8],
        from: usize,
        end: &mut usize,
        usage: &mut Usage,
    ) -> Option<Span> {
        self.finder().find(haystack, from, end, &mut usage.steps)
    }

    fn finder(&mut self) -> &mut dyn BitParallel {
        self.finder.as_deref_mut().expect("a turn begins only with a finder")
    }
}
