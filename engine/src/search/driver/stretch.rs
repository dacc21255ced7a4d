//! What the forward DFA does next, at the end of a stretch: go on in one lane or in several, ride
//! a trace, hand back to the filter, or give way to the bit-parallel fallback.

use std::ops::ControlFlow::{Break, Continue};

use super::{Flow, NOWHERE, Search, Stage, span_of};
use crate::dfa::{Dfa, Flags, Goal, Lanes, Step};
use crate::search::Engine;
use crate::search::cache::Cache;
use crate::search::pace::Pace;
use crate::search::sink::{Sink, Want};
use crate::tuning::Feature;

/// How far past a filter's hit the DFA looks for a point with no live thread.
const AFTER_HIT: usize = 256;

impl Search {
    #[inline]
    pub(super) fn book(&mut self, dfa: &Dfa, pace: &mut Pace) {
        if let Some((from, effort)) = self.booked.take() {
            pace.record(self.run.at.saturating_sub(from), dfa.effort() - effort);
        }
    }

    #[inline(always)]
    pub(super) fn look_for_idle(&mut self) {
        (self.stop, self.limit) = (Flags::FRESH, (self.run.at + AFTER_HIT).min(self.end));
    }

    /// Sets `limit` and `stop`. Where there is a trace, the run first rides it as far as it can.
    #[inline(never)]
    pub(super) fn next_stretch<S: Sink>(
        &mut self,
        engine: &Engine,
        cache: &mut Cache,
        haystack: &[u8],
        sink: &mut S,
    ) -> Flow {
        loop {
            if self.run.at < self.lanes_end {
                self.ride(engine, cache, haystack, sink)?;
                if self.run.at < self.lanes_end {
                    return Continue(());
                }
            }
            let at = self.run.at;
            if at >= self.end || sink.is_content() && at - self.scan_start > Lanes::WINDOW {
                self.limit = at;
                return Break(());
            }
            let dfa = engine.dfa(&mut cache.forward, Goal::Leftmost);
            self.book(dfa, &mut cache.pace);
            dfa.review_if_due(&mut self.run);
            let may_fall_back = S::WANT != Want::EARLIEST_END && !self.is_open(haystack);
            if may_fall_back && dfa.take_thrashing() && cache.fallback.step_in(engine) {
                (self.stage, self.from) = (Stage::Between, self.run.mark);
                return Continue(());
            }
            if cache.filtering.is_awake() && self.gate == NOWHERE {
                self.gate = at;
            }
            if std::mem::take(&mut self.stop) == Flags::FRESH {
                self.gate = at + (at - self.scan_start).clamp(AFTER_HIT, 4 * Lanes::WINDOW);
            } else if at >= self.gate {
                self.look_for_idle();
                return Continue(());
            }

            let (forced, gone) = (engine.tuning.forces(Feature::Lanes), at - self.scan_start);
            let room = (self.end.min(haystack.len()).min(self.gate) - at).min(Lanes::WINDOW);
            // What lanes read past the match is wasted, so windows grow with the search.
            let room = if forced { room } else { room.min(Lanes::SHORT_WINDOW + gone) };
            let has_room = forced || room >= Lanes::SHORT_WINDOW;
            self.booked = has_room.then(|| (at, dfa.effort()));
            cache.filtering.pass(room);
            let allowed = engine.tuning.allows(Feature::Lanes) && !dfa.is_simulating();
            if allowed && has_room && (forced || cache.pace.in_lanes()) {
                let lanes = cache.lanes.get_or_insert_with(|| Box::new(Lanes::new(dfa)));
                if let Some(end) = lanes.load(dfa, haystack, &self.run, room) {
                    (self.lanes_end, self.stride) = (end, 1);
                    continue;
                }
            }
            self.limit = (at + cache.pace.stretch()).min(self.gate).min(self.end);
            return Continue(());
        }
    }

    /// Rides from lane to lane, and leaves a limit for the steps that the run must take itself.
    #[inline(never)]
    fn ride<S: Sink>(
        &mut self,
        engine: &Engine,
        cache: &mut Cache,
        haystack: &[u8],
        sink: &mut S,
    ) -> Flow {
        let Cache { forward: Some(dfa), lanes: Some(lanes), backward, .. } = cache else {
            unreachable!("a window was loaded");
        };
        let mut more = true;
        let take = |mark: usize, end: usize, step: Step| {
            more = sink.take(span_of::<S>(engine, backward, haystack, mark, end, step));
            more
        };
        let rode = match S::HASTY {
            true => lanes.ride::<true>(dfa, haystack, &mut self.run, take),
            false => lanes.ride::<false>(dfa, haystack, &mut self.run, take),
        };
        self.stride = if rode { 2 } else { (self.stride * 2).min(Lanes::WINDOW) };
        self.limit = if more { (self.run.at + self.stride).min(self.lanes_end) } else { 0 };
        if more { Continue(()) } else { Break(()) }
    }
}
