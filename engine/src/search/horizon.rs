//! The first position in a chunk from which an attempt might still be under way at its end.
//!
//! For most patterns a count of bytes tells, by their [`Extent`]. One whose loops take every byte
//! needs an automaton: its reverse, entered at every state at once, accepts just the beginnings of
//! its matches. That reads back from the end until it dies, which it mostly does within a line.

use std::sync::Arc;

use super::Engine;
use crate::dfa::{Blueprint, Dfa, Goal};
use crate::nfa::{Nfa, Reading};
use crate::syntax::Extent;

/// How far the automaton reads back before it gives up, and for how many chunks it then rests.
const LOOKBACK: usize = 1024;
const REST: u32 = 32;
/// It also rests after a reading that took more cycles than this, for the states that were new.
const MOST_EFFORT: u64 = 40_000;
/// The first states hold nearly all nodes, so a large automaton costs more than it saves.
const MOST_NODES: usize = 4000;
/// Shorter text is not worth reading twice.
const SHORTEST: usize = 64;

#[derive(Debug)]
pub(super) struct Horizon {
    extents: Vec<Extent>,
    beginnings: Option<Arc<Blueprint>>,
}

/// One thread's automaton for a [`Horizon`].
#[derive(Default)]
pub(super) struct Lookout {
    pub(super) dfa: Option<Box<Dfa>>,
    rest_left: u32,
}

impl Engine {
    fn horizon(&self) -> &Horizon {
        self.horizon.get_or_init(|| {
            let (extents, boundless) = self.patterns.extents();
            let reverse = || Nfa::new(&boundless, Reading::BytesBackward).entered_anywhere();
            let beginnings = (!boundless.is_empty()).then(|| self.new_blueprint(reverse()));
            Horizon { extents, beginnings }
        })
    }
}

impl Lookout {
    /// No attempt from `from` up to this position reaches `end`.
    pub(super) fn bound(&mut self, engine: &Engine, text: &[u8], from: usize, end: usize) -> usize {
        let Horizon { extents, beginnings } = engine.horizon();
        let mut bound = end;
        if let Some(blueprint) = beginnings {
            let Some(start) = self.read_back(blueprint, text, from, end) else { return from };
            bound = start;
        }
        extents.iter().map(|extent| extent.first_reaching(text, from, end)).fold(bound, usize::min)
    }

    fn read_back(
        &mut self,
        blueprint: &Arc<Blueprint>,
        text: &[u8],
        from: usize,
        end: usize,
    ) -> Option<usize> {
        if end - from < SHORTEST || blueprint.nfa.len() > MOST_NODES {
            return None;
        }
        if self.rest_left > 0 {
            self.rest_left -= 1;
            return None;
        }
        let new = || Box::new(Dfa::new(blueprint, Goal::Start).never_reviewed());
        let dfa = self.dfa.get_or_insert_with(new);
        let (floor, effort) = (from.max(end.saturating_sub(LOOKBACK)), dfa.effort());
        let (start, has_died) = dfa.read_back(text, floor, end, false);
        let start = start.filter(|_| has_died || floor == from);
        if start.is_none() || dfa.effort() - effort > MOST_EFFORT {
            self.rest_left = REST;
        }
        start
    }
}
