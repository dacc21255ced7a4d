//! Linear time for whole iterations.
//!
//! A DFA may read far past the end of a match before it knows that no better one comes, and the
//! next search reads those bytes again. Once that waste passes twice the progress, the search
//! moves to a DFA that remembers the threads which failed (Reps, 1998). No thread fails twice at
//! one position there, so a whole iteration takes linear time.

use std::ops::ControlFlow::{Break, Continue};

use super::{Flow, Search, Stage, span_of};
use crate::dfa::{Flags, Goal, Run, Sequel};
use crate::search::Engine;
use crate::search::cache::Cache;
use crate::search::sink::Sink;
use crate::tuning::Feature;

const FREE_OVERRUN: usize = 64;

impl Search {
    /// Books the bytes that a run read past its match, and moves to the other DFA if that is due.
    pub(super) fn count_overrun(
        &mut self,
        engine: &Engine,
        cache: &mut Cache,
        haystack: &[u8],
        bytes: usize,
    ) {
        self.overrun += bytes;
        let allowance = 2 * (self.from - self.overrun_start) + FREE_OVERRUN;
        let is_due = self.overrun > allowance || engine.tuning.forces(Feature::DoomedThreads);
        let may_go_on = self.from < self.end && !engine.plan.is_anchored();
        if is_due && may_go_on && engine.tuning.allows(Feature::DoomedThreads) {
            cache.usage.record(Feature::DoomedThreads, 1);
            let new = || Box::new(engine.new_dfa(Goal::Leftmost).never_reviewed());
            (self.stage, self.furthest) = (Stage::Doomed, self.run.at);
            self.run = cache.doomed.get_or_insert_with(new).start(haystack, self.from);
        }
    }

    #[inline(never)]
    pub(super) fn by_doomed_dfa<S: Sink>(
        &mut self,
        engine: &Engine,
        cache: &mut Cache,
        haystack: &[u8],
        sink: &mut S,
    ) -> Flow {
        let (dfa, mut run) = (engine.dfa(&mut cache.doomed, Goal::Leftmost), self.run);
        let mut flow = Continue(());
        while flow.is_continue() {
            if dfa
                .advance::<true>(haystack, &mut run, self.end, Flags::NONE, |_, _, _| ())
                .is_none()
            {
                flow = Break(());
                break;
            }
            if !run.has_match() {
                return self.finish();
            }
            let Run { at, mark, found, .. } = run;
            let span =
                span_of::<S>(engine, &mut cache.backward, haystack, mark, found.end, found.step);
            flow = self.report(span, sink);
            self.furthest = self.furthest.max(at);
            if self.from > self.furthest {
                (self.stage, self.overrun, self.overrun_start) = (Stage::Between, 0, self.from);
                break;
            }
            dfa.start_sequel(
                &mut run,
                if self.from > span.end { Sequel::Next } else { Sequel::Here },
            );
        }
        self.run = run;
        flow
    }
}
