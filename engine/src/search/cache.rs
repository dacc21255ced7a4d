//! The mutable part of a regex: its lazy DFAs.
//!
//! A cache serves one search at a time. It holds tables and counts of work, and no result outlives its
//! search.

use super::around::Evaluator;
use super::compiled::Compiled;
use super::promotion::CachedDfa;
use crate::dfa::{Dfa, Flags, Goal, Run, Transition};
use crate::sink::Want;
use crate::syntax::{PatternId, Span};
use crate::tuning::Usage;

#[derive(Debug, Default)]
pub(super) struct Cache {
    pub(super) dfas: Dfas,
    pub(super) evaluator: Evaluator,
    /// The work that none of `dfas` did.
    pub(super) usage: Usage,
}

impl Cache {
    /// The DFA for `forward`, and that for scans backward, which may not exist yet.
    #[inline(always)]
    pub(super) fn split(&mut self, forward: Goal) -> (&Dfa, ReverseSlot<'_>) {
        let goals = [forward as usize, Goal::Reverse as usize];
        let [Some(own), reverse] = self.dfas.0.get_disjoint_mut(goals).expect("two goals") else {
            unreachable!("a run of the forward DFA is under way");
        };
        (&own.dfa, ReverseSlot(reverse, &mut self.evaluator))
    }

    #[inline(always)]
    pub(super) fn reverse(&mut self) -> ReverseSlot<'_> {
        ReverseSlot(&mut self.dfas.0[Goal::Reverse as usize], &mut self.evaluator)
    }

    pub(super) fn add_usage_to(&self, total: &mut Usage) {
        total.add(&self.usage);
        self.evaluator.add_usage_to(total);
        self.dfas.0.iter().flatten().for_each(|cached| total.add(&cached.dfa.usage));
    }
}

/// A DFA for each goal, made when it is first needed.
#[derive(Debug, Default)]
pub(super) struct Dfas([Option<CachedDfa>; Goal::COUNT]);

impl Dfas {
    #[inline(always)]
    pub(super) fn cached(&mut self, compiled: &Compiled, goal: Goal) -> &mut CachedDfa {
        self.0[goal as usize].get_or_insert_with(|| CachedDfa::new(compiled, goal))
    }

    /// The DFA, if a search has needed it yet.
    #[inline(always)]
    pub(super) fn existing(&mut self, goal: Goal) -> Option<&mut CachedDfa> {
        self.0[goal as usize].as_mut()
    }

    #[inline(always)]
    pub(super) fn get(&mut self, compiled: &Compiled, goal: Goal) -> &mut Dfa {
        &mut self.cached(compiled, goal).dfa
    }

    /// The DFA for a new run. Only now can it be promoted, since that gives states new numbers.
    #[inline(always)]
    pub(super) fn for_new_run(&mut self, compiled: &Compiled, goal: Goal) -> &mut Dfa {
        let cached = self.cached(compiled, goal);
        if cached.is_promotion_due() {
            cached.promote(compiled, goal);
        }
        &mut cached.dfa
    }
}

/// Where a cache keeps the DFA that reads backward.
pub(super) struct ReverseSlot<'a>(&'a mut Option<CachedDfa>, &'a mut Evaluator);

impl ReverseSlot<'_> {
    /// The match that the forward DFA has `found`, with as much of its start as is wanted.
    #[inline(always)]
    pub(super) fn span_of(
        &mut self,
        compiled: &Compiled,
        haystack: &[u8],
        found: MatchEnd,
        want: Want,
    ) -> Span {
        let read_back = |bounds: (usize, usize)| match want {
            Want::Spans => self.start_of(compiled, haystack, bounds, false),
            _ => Some(bounds.0),
        };
        found.span(compiled, read_back).expect("a match that ends has started")
    }

    /// The start of the longest match within `floor..end` that ends at `end`, or with `any` of the
    /// shortest.
    #[inline(never)]
    pub(super) fn start_of(
        &mut self,
        compiled: &Compiled,
        haystack: &[u8],
        (floor, end): (usize, usize),
        any: bool,
    ) -> Option<usize> {
        let cached = self.0.get_or_insert_with(|| CachedDfa::new(compiled, Goal::Reverse));
        if cached.is_promotion_due() {
            cached.promote(compiled, Goal::Reverse);
        }
        cached.dfa.read_back((haystack, self.1), floor, end, any).0
    }
}

/// A match as the forward DFA reports it.
#[derive(Clone, Copy)]
pub(super) struct MatchEnd {
    /// No match starts before this.
    pub(super) start_bound: usize,
    pub(super) end: usize,
    pub(super) transition: Transition,
}

impl MatchEnd {
    /// The last match of a run that has one.
    #[inline(always)]
    pub(super) fn of(run: &Run) -> MatchEnd {
        let (start_bound, last) = (run.start_bound, run.last_match);
        MatchEnd { start_bound, end: last.end, transition: last.transition }
    }

    /// The whole match. `read_back` is asked for its start only if the DFA could not tell that.
    #[inline(always)]
    pub(super) fn span(
        self,
        compiled: &Compiled,
        read_back: impl FnOnce((usize, usize)) -> Option<usize>,
    ) -> Option<Span> {
        let MatchEnd { start_bound, end, transition } = self;
        let mut span = plain_span(compiled.strategy.fixed_len, start_bound, end, transition);
        if transition.has(Flags::EMPTY | Flags::START_UNKNOWN) {
            span.start =
                if transition.has(Flags::EMPTY) { end } else { read_back((start_bound, end))? };
        }
        Some(span)
    }
}

/// The match that the `last` transition reports, if it is not empty and the DFA knows its start.
#[inline(always)]
pub(super) fn plain_span(
    fixed_len: Option<usize>,
    start_bound: usize,
    end: usize,
    last: Transition,
) -> Span {
    Span {
        start: fixed_len.map_or(start_bound, |len| end - len),
        end,
        pattern: PatternId(last.label),
    }
}
