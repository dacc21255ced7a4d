//! Lanes: several stretches of a haystack run in one loop, so that their loads overlap.
//!
//! All lanes but the first start from a guess. They write down their transitions, and nothing
//! else happens in the loop. The true run then follows: wherever it is in the same state as the
//! lane was, the rest of that lane is true as well, and the run *rides* it from match to match by
//! bit masks. At a seam, an unknown transition or a match that ended some bytes back, the run
//! steps by itself until the states agree again, which most automata do within a few bytes.

use std::hint::select_unpredictable;

use super::lazy::cycles;
use super::table::{LANES, Position};
use super::{Dfa, Entry, Flags, Run, StateId, Step};
use crate::tuning::Feature;
use crate::vector::{BLOCK, Isa, Task, Vector, low_bits};

/// Lengths of a lane. The longest keeps the trace in the first-level cache.
const LONG: usize = 704;
const SHORT: usize = 128;
/// For tests, which want many seams in a short text.
const TINY: usize = 8;
const WORDS: usize = LANES * LONG / BLOCK;

/// The flags of 64 transitions.
#[derive(Clone, Copy, Debug, Default)]
struct Masks {
    done: u64,
    fresh: u64,
    matched: u64,
}

/// The trace of one window of a haystack.
#[derive(Debug)]
pub(crate) struct Lanes {
    trace: [[u32; BLOCK]; WORDS],
    masks: [Masks; WORDS],
    first: Position,
    lane_len: usize,
    generation: u32,
    isa: Isa,
}

impl Lanes {
    pub(crate) const WINDOW: usize = LANES * LONG;
    pub(crate) const SHORT_WINDOW: usize = LANES * SHORT;

    pub(crate) fn new(dfa: &Dfa) -> Lanes {
        Lanes {
            trace: [[0; BLOCK]; WORDS],
            masks: [Masks::default(); WORDS],
            first: Position { at: 0, state: StateId::default() },
            lane_len: 0,
            generation: 0,
            isa: Isa::new(dfa.blueprint.tuning.vector_cap()),
        }
    }

    /// Runs the lanes over at most `room` bytes from `run`, and gives the end of that window.
    pub(crate) fn load(
        &mut self,
        dfa: &mut Dfa,
        haystack: &[u8],
        run: &Run,
        room: usize,
    ) -> Option<usize> {
        let (first, trace) =
            (Position { at: run.at, state: run.state }, self.trace.as_flattened_mut());
        self.lane_len = match room / LANES {
            LONG.. => dfa.table.run_lanes::<LONG>(haystack, first, trace),
            SHORT.. => dfa.table.run_lanes::<SHORT>(haystack, first, trace),
            TINY.. => dfa.table.run_lanes::<TINY>(haystack, first, trace),
            _ => return None,
        };
        (self.first, self.generation) = (first, dfa.generation);
        let len = LANES * self.lane_len;
        self.isa
            .run(ReadFlags { trace: &self.trace[..len.div_ceil(BLOCK)], masks: &mut self.masks });
        dfa.usage.record(Feature::Lanes, 1);
        dfa.usage.steps += len as u64;
        dfa.saved += len as u64 * (cycles::BYTE - cycles::BYTE_IN_LANE);
        Some(run.at + len)
    }

    #[inline]
    fn entry(&self, index: usize) -> Entry {
        Entry(self.trace.as_flattened()[index])
    }

    /// If `run`, which is before the end of the window, agrees with its lane, moves it on to the
    /// lane's end or to the next transition that it must take itself. With `EARLIEST` that is any
    /// match. Otherwise `RESTARTED` matches go to `take`, with their mark and end, until that
    /// says no. Gives whether the run was on the lane.
    #[inline(always)]
    pub(crate) fn ride<const EARLIEST: bool>(
        &self,
        dfa: &Dfa,
        haystack: &[u8],
        run: &mut Run,
        mut take: impl FnMut(usize, usize, Step) -> bool,
    ) -> bool {
        let base = self.first.at;
        let Some(begin) = run.at.checked_sub(base) else { return false };
        let lane_start = begin - (begin as u32 % self.lane_len as u32) as usize;
        let state_before = |index: usize| match index {
            0 => self.first.state,
            _ if index == lane_start => StateId::default(),
            _ => self.entry(index - 1).next(),
        };
        if self.generation != dfa.generation || state_before(begin) != run.state {
            return false;
        }
        let position = |index: usize| Position { at: base + index, state: state_before(index) };
        let labelled = dfa.table.is_labelled();
        let (mut end, mut mark) = (lane_start + self.lane_len, run.mark);
        // Where the search that is now under way began.
        let mut search_start = begin;
        'words: for word in begin / BLOCK..end.div_ceil(BLOCK) {
            let (first, masks) = (word * BLOCK, self.masks[word]);
            let within = !low_bits(begin.saturating_sub(first)) & low_bits(end - first);
            let fresh = masks.fresh & within;
            let last_of = |fresh: u64, mark: usize| {
                select_unpredictable(fresh != 0, base + first + (fresh | 1).ilog2() as usize, mark)
            };
            let mut events = (masks.done | if EARLIEST { masks.matched } else { 0 }) & within;
            while events != 0 {
                let bit = events.trailing_zeros() as usize;
                let (index, entry) = (first + bit, Entry(self.trace[word][bit]));
                let start = last_of(fresh & !events & (events - 1), mark);
                if EARLIEST || !entry.has(Flags::RESTARTED) {
                    (end, mark) = (index, start);
                    break 'words;
                }
                let label =
                    if labelled { dfa.found_at(haystack, position(index)).step.label } else { 0 };
                search_start = index + 1;
                if !take(start, base + index, Step { entry, label }) {
                    (end, mark) = (index + 1, base + index);
                    break 'words;
                }
                events &= events - 1;
            }
            mark = last_of(fresh, mark);
        }
        if search_start > begin {
            *run = Run::new(run.at, run.state);
        }
        if !EARLIEST && let Some(index) = self.last_match(search_start, end) {
            run.found = dfa.found_at(haystack, position(index));
        }
        (run.at, run.state, run.mark) = (base + end, state_before(end), mark);
        true
    }

    /// The last transition in `start..end` that reports a match.
    #[inline]
    fn last_match(&self, start: usize, end: usize) -> Option<usize> {
        (start / BLOCK..end.div_ceil(BLOCK)).rev().find_map(|word| {
            let first = word * BLOCK;
            let within = !low_bits(start.saturating_sub(first)) & low_bits(end - first);
            Some(first + (self.masks[word].matched & within).checked_ilog2()? as usize)
        })
    }
}

struct ReadFlags<'a> {
    trace: &'a [[u32; BLOCK]],
    masks: &'a mut [Masks],
}

impl Task for ReadFlags<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector>(self, v: V) {
        let done = v.splat(Flags::DONE.0);
        let fresh = v.splat(Flags::FRESH.0);
        let matched = v.splat(Flags::MATCH.0);
        for (entries, masks) in self.trace.iter().zip(self.masks) {
            let flags = v.top_bytes(entries);
            *masks = Masks {
                done: v.equal(v.and(flags, done), done),
                fresh: v.equal(v.and(flags, fresh), fresh),
                matched: v.equal(v.and(flags, matched), matched),
            };
        }
    }
}
