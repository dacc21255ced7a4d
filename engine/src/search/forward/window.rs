//! How the DFA runs over the next window of a haystack, which is a few kilobytes.
//!
//! It can read the window in one sequential run (one lane), or in six interleaved runs at half the
//! cost for each byte (`dfa::lanes`). Only the sequential run can use state acceleration or skip
//! the rest of a matching line, and then it costs far less. So it is tried first. Each way has a
//! back-off, and is paused while it costs more than the other. Several lanes do when their guessed
//! start states keep failing.

use super::context::Context;
use crate::adapt::{Backoff, Cycles, Rate, cost};
use crate::dfa::{Dfa, Goal, Lanes, Run};
use crate::search::cache::{MatchEnd, plain_span};
use crate::search::compiled::Compiled;
use crate::sink::Sink;
use crate::syntax::Span;
use crate::tuning::Feature;
use crate::vector::{Task, Vector};

/// A window in one lane is sized to cost about this much, which is a little less than the largest
/// window of lanes does.
const WINDOW_COST: Cycles = 4000;
/// The steps that a run takes by itself after it has followed a lane, before it tries again.
const FIRST_STRIDE: usize = 2;

/// What is kept from search to search.
#[derive(Debug)]
struct Judgement {
    one_lane: Backoff,
    lanes: Backoff,
    /// What one lane cost in its last window.
    one_lane_rate: Rate,
}

impl Default for Judgement {
    fn default() -> Judgement {
        let (one_lane, lanes) = (Backoff::on_trial(), Backoff::default());
        Judgement { one_lane, lanes, one_lane_rate: cost::ONE_LANE }
    }
}

/// The start of a window whose cost is being measured.
#[derive(Clone, Copy, Debug)]
struct Measurement {
    at: usize,
    scan_cost: Cycles,
    in_lanes: bool,
}

#[derive(Debug, Default)]
pub(super) struct Windows {
    judgement: Judgement,
    measurement: Option<Measurement>,
    lanes: Option<Lanes>,
    /// The lanes' record is for this haystack up to here.
    lanes_end: usize,
    /// How far the run goes by itself before it looks at that record again.
    stride: usize,
}

impl Windows {
    /// Forgets the haystack.
    #[inline(always)]
    pub(super) fn reset(&mut self) {
        (self.measurement, self.lanes_end) = (None, 0);
    }

    /// Whether lanes have been run over position `at`.
    #[inline(always)]
    pub(super) fn lanes_cover(&self, at: usize) -> bool {
        at < self.lanes_end
    }

    /// Reports the cost of the last window, which has ended at `at`, to the back-offs.
    #[inline]
    pub(super) fn close(&mut self, dfa: &Dfa, at: usize) {
        let Some(start) = self.measurement.take() else { return };
        let (bytes, spent) =
            (at.saturating_sub(start.at), dfa.scan_cost().saturating_sub(start.scan_cost));
        let Judgement { one_lane, lanes, one_lane_rate } = &mut self.judgement;
        if start.in_lanes {
            lanes.record(spent, bytes, *one_lane_rate);
        } else {
            lanes.wait(bytes);
            *one_lane_rate = Rate::measured(spent, bytes);
        }
        match one_lane.is_paused() {
            true => one_lane.wait(bytes),
            false => one_lane.record(spent, bytes, cost::LANES),
        }
    }

    /// Opens a window of at most `room` bytes at `run`, and gives how far the run may go by itself.
    /// `searched` is how far the DFA has come since it began to read all bytes.
    pub(super) fn open(
        &mut self,
        (dfa, goal, compiled): (&mut Dfa, Goal, &Compiled),
        haystack: &[u8],
        run: &Run,
        (room, searched): (usize, usize),
    ) -> usize {
        let tuning = compiled.tuning;
        let is_forced = tuning.forces(Feature::Lanes);
        // What lanes read past the match is wasted, so their windows grow with the search.
        let room = if is_forced { room } else { room.min(Lanes::SHORT_WINDOW + searched) };
        let has_room = is_forced || room >= Lanes::SHORT_WINDOW;
        let Judgement { one_lane, lanes, one_lane_rate } = &self.judgement;
        let in_lanes = has_room
            && (is_forced || one_lane.is_paused() && !lanes.is_paused())
            && tuning.allows(Feature::Lanes)
            && goal != Goal::Set
            && !dfa.is_simulating();
        let start = Measurement { at: run.at, scan_cost: dfa.scan_cost(), in_lanes };
        self.measurement = has_room.then_some(start);
        if in_lanes {
            let lanes = self.lanes.get_or_insert_with(|| Lanes::new(tuning.vector_cap()));
            let may_rescan = goal == Goal::Leftmost && may_take_matches(compiled);
            if let Some(end) = lanes.load(dfa, haystack, run, room, may_rescan) {
                (self.lanes_end, self.stride) = (end, 1);
                return 0;
            }
        }
        (*one_lane_rate).clamp(cost::ACCELERATED, cost::ONE_LANE).bytes_for(WINDOW_COST)
    }

    /// Moves `run` along the lanes' record for as long as the two agree, and hands the matches on
    /// the way to `sink`. Gives the position up to which the run must then go by itself, or `None`
    /// if the sink is full.
    #[inline(never)]
    pub(super) fn follow_lanes(
        &mut self,
        cx: &mut Context<'_>,
        goal: Goal,
        run: &mut Run,
        sink: &mut Sink<'_>,
    ) -> Option<usize> {
        let lanes = self.lanes.as_ref().expect("a window of lanes is open");
        let (stride, end) = (&mut self.stride, self.lanes_end);
        lanes.isa().run(Follow { lanes, stride, end, goal, cx, run, sink })
    }
}

/// How far a run goes by itself, after it has `agreed` with its lane or not.
#[inline(always)]
fn next_limit(stride: &mut usize, agreed: bool, run: &Run) -> usize {
    *stride = if agreed { FIRST_STRIDE } else { (2 * *stride).min(Lanes::WINDOW) };
    run.at + *stride
}

/// [`Windows::follow_lanes`], with the instructions of one vector level.
struct Follow<'a, 'c, 's> {
    lanes: &'a Lanes,
    stride: &'a mut usize,
    end: usize,
    goal: Goal,
    cx: &'a mut Context<'c>,
    run: &'a mut Run,
    sink: &'a mut Sink<'s>,
}

impl Task for Follow<'_, '_, '_> {
    type Output = Option<usize>;

    #[inline(always)]
    fn run<V: Vector>(self, v: V) -> Option<usize> {
        let Follow { lanes, stride, end, goal, cx, run, sink } = self;
        if goal != Goal::Leftmost {
            let (dfa, no_span) = (cx.cache.split(goal).0, |_, _, _| Span::default());
            let agreed =
                lanes.follow::<true>(v, dfa, cx.haystack, run, &mut sink.writer(), no_span);
            return Some(next_limit(stride, agreed, run).min(end));
        }
        let (compiled, haystack, want) = (cx.compiled, cx.haystack, sink.want);
        loop {
            let ((dfa, mut reverse), mut writer) = (cx.cache.split(Goal::Leftmost), sink.writer());
            let agreed = lanes.follow::<false>(
                v,
                dfa,
                haystack,
                run,
                &mut writer,
                #[inline(always)]
                |start_bound, end, transition| {
                    let found = MatchEnd { start_bound, end, transition };
                    reverse.span_of(compiled, haystack, found, want)
                },
            );
            let limit = next_limit(stride, agreed, run).min(end);
            writer.close().then_some(())?;
            if limit == end || !may_take_matches(compiled) {
                return Some(limit);
            }
            take_matches(cx, run, limit, sink).then_some(())?;
            if run.at < limit {
                return Some(limit);
            }
        }
    }
}

/// Whether the next search may begin in the DFA itself, and needs no failure memoization.
#[inline(always)]
pub(super) fn may_take_matches(compiled: &Compiled) -> bool {
    !compiled.strategy.is_anchored() && !compiled.tuning.forces(Feature::DoomedThreads)
}

/// [`Dfa::advance_over_matches`] into `sink`. Gives whether that has room left.
#[inline(never)]
pub(super) fn take_matches(
    cx: &mut Context<'_>,
    run: &mut Run,
    limit: usize,
    sink: &mut Sink<'_>,
) -> bool {
    let (haystack, fixed_len, mut writer) =
        (cx.haystack, cx.compiled.strategy.fixed_len, sink.writer());
    cx.dfa(Goal::Leftmost).advance_over_matches(haystack, run, limit, |start_bound, end, last| {
        writer.push(plain_span(fixed_len, start_bound, end, last))
    });
    writer.close()
}
