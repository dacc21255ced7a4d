//! Failure memoization, which keeps a whole iteration linear (Reps, 1998).
//!
//! A DFA may read far past the end of a match before it knows that no better one comes, and the
//! next search reads those bytes again: `.*z|a` reads to the end of `aaa…` for every `a`. Once that
//! waste passes twice the progress, the search moves to a second DFA. Its states also hold the
//! threads that outlived the last match, which are known to fail, and a new thread that meets one
//! of them is dropped. So no thread fails twice at one position.

use super::context::Context;
use crate::dfa::{Dfa, Flags, Goal, NextStart, Run};
use crate::search::cache::plain_span;
use crate::sink::Sink;
use crate::tuning::{Feature, Usage};

/// Rescanning a few bytes is cheaper than building the second DFA.
const FREE_RESCAN: usize = 64;

#[derive(Debug, Default)]
pub(super) struct Memo {
    /// It stays lazy, since the next search's start state is made from the subset of another state.
    dfa: Option<Box<Dfa>>,
    /// The bytes read past matches since the position `since`.
    rescanned: usize,
    since: usize,
    /// The furthest that any run has read.
    furthest: usize,
}

impl Memo {
    /// Starts counting anew, at `from`.
    #[inline(always)]
    pub(super) fn reset(&mut self, from: usize) {
        (self.rescanned, self.since, self.furthest) = (0, from, 0);
    }

    /// Counts positions from `dropped` on.
    pub(super) fn rebase(&mut self, dropped: usize) {
        self.rescanned = self.rescanned.saturating_sub(2 * dropped.saturating_sub(self.since));
        self.since = self.since.saturating_sub(dropped);
        self.furthest = self.furthest.saturating_sub(dropped);
    }

    /// Counts a run that read up to `reached` for a match that ends at `end`. If memoization is
    /// then due, gives the run of its DFA from `from`.
    pub(super) fn take_over(
        &mut self,
        cx: &mut Context<'_>,
        (end, reached): (usize, usize),
        from: usize,
    ) -> Option<Run> {
        let (compiled, tuning) = (cx.compiled, cx.compiled.tuning);
        self.rescanned += reached - end;
        let is_due = self.rescanned > 2 * (from - self.since) + FREE_RESCAN
            || tuning.forces(Feature::DoomedThreads);
        if !is_due || compiled.strategy.is_anchored() || !tuning.allows(Feature::DoomedThreads) {
            return None;
        }
        cx.cache.usage.record(Feature::DoomedThreads, 1);
        self.furthest = reached;
        let new = || Dfa::new(compiled.program(Goal::Leftmost), Goal::Leftmost);
        Some(self.dfa.get_or_insert_with(new).start(cx.haystack, from))
    }

    fn dfa(&mut self) -> &mut Dfa {
        self.dfa.as_mut().expect("memoization has taken over")
    }

    /// [`Dfa::advance_over_memoized_matches`] into `sink`. Gives whether that has room left.
    #[inline(never)]
    pub(super) fn take_matches(
        &mut self,
        cx: &Context<'_>,
        run: &mut Run,
        limit: usize,
        sink: &mut Sink<'_>,
    ) -> bool {
        let (fixed_len, mut writer) = (cx.compiled.strategy.fixed_len, sink.writer());
        let take =
            |start_bound, end, last| writer.push(plain_span(fixed_len, start_bound, end, last));
        let furthest = self.dfa().advance_over_memoized_matches(cx.haystack, run, limit, take);
        self.furthest = self.furthest.max(furthest);
        writer.close()
    }

    /// Moves `run` until its search is over, and says whether that came before `limit`.
    #[inline(always)]
    pub(super) fn advance(&mut self, cx: &mut Context<'_>, run: &mut Run, limit: usize) -> bool {
        let text = (cx.haystack, &mut cx.cache.evaluator as _);
        self.dfa().advance::<true>(text, run, limit, Flags::NONE, |_, _, _| ()).is_some()
    }

    /// Turns `run`, which is over, into the search from `from`. Gives false if no byte from there
    /// on has been read yet, so that there is nothing to remember.
    #[inline(always)]
    pub(super) fn start_next(&mut self, run: &mut Run, from: usize) -> bool {
        self.furthest = self.furthest.max(run.at);
        if from > self.furthest {
            self.reset(from);
            return false;
        }
        let next = if from > run.last_match.end { NextStart::After } else { NextStart::Here };
        self.dfa().start_next(run, next);
        true
    }

    pub(super) fn add_usage_to(&self, total: &mut Usage) {
        self.dfa.iter().for_each(|dfa| total.add(&dfa.usage));
    }
}
