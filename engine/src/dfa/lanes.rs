//! Lanes: several stretches of a haystack run in one loop, so that their loads overlap.
//!
//! All lanes but the first start from a guess. They write down their transitions, and nothing
//! else happens in the loop. The true run then follows: wherever it is in the same state as the
//! lane was, the rest of that lane is true as well, and the run *rides* it from match to match by
//! bit masks. At a seam, an unknown transition or a match that ended some bytes back, the run
//! steps by itself until the states agree again, which most automata do within a few bytes.

use std::hint::select_unpredictable;

use super::lazy::cycles;
use super::table::{GROUP, LANES, Position, Strip};
use super::{Dfa, Entry, Flags, Run, StateId, Step};
use crate::tuning::Feature;
use crate::vector::{BLOCK, Isa, Task, Vector, low_bits};

/// Lengths of a lane. The longest keeps the trace in the first-level cache.
const LONG: usize = 704;
const SHORT: usize = 128;
/// For tests, which want many seams in a short text.
const TINY: usize = BLOCK;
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
    trace: [Strip; LONG / GROUP],
    flags: [[u8; BLOCK]; WORDS],
    masks: [Masks; WORDS],
    base: usize,
    lane_len: usize,
    /// Multiplying by this and dropping 32 bits divides by `lane_len`.
    reciprocal: u64,
    /// The state in which each lane started.
    starts: [StateId; LANES],
    generation: u32,
    isa: Isa,
}

impl Lanes {
    pub(crate) const WINDOW: usize = LANES * LONG;
    pub(crate) const SHORT_WINDOW: usize = LANES * SHORT;

    pub(crate) fn new(dfa: &Dfa) -> Lanes {
        Lanes {
            trace: [Strip::default(); LONG / GROUP],
            flags: [[0; BLOCK]; WORDS],
            reciprocal: 0,
            masks: [Masks::default(); WORDS],
            base: 0,
            starts: [StateId::default(); LANES],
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
        let (first, trace) = (Position { at: run.at, state: run.state }, &mut self.trace);
        (self.lane_len, self.starts) = match room / LANES {
            LONG.. => (LONG, dfa.table.run_lanes::<LONG>(haystack, first, trace)),
            SHORT.. => (SHORT, dfa.table.run_lanes::<SHORT>(haystack, first, trace)),
            TINY.. => (TINY, dfa.table.run_lanes::<TINY>(haystack, first, trace)),
            _ => return None,
        };
        (self.base, self.generation) = (run.at, dfa.generation);
        let len = LANES * self.lane_len;
        self.reciprocal = (1_u64 << 32).div_ceil(self.lane_len as u64);
        self.isa.run(ReadFlags(self));
        dfa.usage.record(Feature::Lanes, 1);
        dfa.usage.steps += len as u64;
        dfa.saved += len as u64 * (cycles::BYTE - cycles::BYTE_IN_LANE);
        Some(run.at + len)
    }

    #[inline]
    fn entry(&self, index: usize) -> Entry {
        let lane = self.lane_of(index);
        let offset = index - lane * self.lane_len;
        Entry(self.trace[offset / GROUP][lane][offset % GROUP])
    }

    #[inline]
    fn lane_of(&self, index: usize) -> usize {
        ((index as u64 * self.reciprocal) >> 32) as usize
    }

    /// If `run`, which is before the end of the window, agrees with its lane, moves it on to the
    /// first seam at which the lanes disagree, or to the next transition that it must take itself.
    /// With `EARLIEST` that is any match. Otherwise `RESTARTED` matches go to `take`, with their
    /// mark, end, flags and label, until that says no. Gives whether the run was on the lane.
    #[inline(always)]
    pub(crate) fn ride<const EARLIEST: bool>(
        &self,
        dfa: &Dfa,
        haystack: &[u8],
        run: &mut Run,
        mut take: impl FnMut(usize, usize, Step) -> bool,
    ) -> bool {
        let (base, first_state) = (self.base, run.state);
        let Some(begin) = run.at.checked_sub(base) else { return false };
        let lane = self.lane_of(begin);
        let is_at_seam = begin == lane * self.lane_len;
        let lane_state = if is_at_seam { self.starts[lane] } else { self.entry(begin - 1).next() };
        if self.generation != dfa.generation || lane_state != run.state {
            return false;
        }
        let is_broken =
            |&lane: &usize| self.entry(lane * self.lane_len - 1).next() != self.starts[lane];
        let mut end = (lane + 1..LANES).find(is_broken).unwrap_or(LANES) * self.lane_len;
        let position = |index: usize| {
            let state = if index == begin { first_state } else { self.entry(index - 1).next() };
            Position { at: base + index, state }
        };
        let labelled = dfa.table.is_labelled();
        // The last `FRESH` position before `marked`.
        let (mut mark, mut marked) = (run.mark, begin);
        // Where the search that is now under way began.
        let mut search_start = begin;
        'words: for word in begin / BLOCK..end.div_ceil(BLOCK) {
            let (first, masks) = (word * BLOCK, &self.masks[word]);
            let mut events = masks.done | if EARLIEST { masks.matched } else { 0 };
            if events == 0 {
                continue;
            }
            if marked < first {
                mark = self
                    .last(marked, first, |masks| masks.fresh)
                    .map_or(mark, |index| base + index);
            }
            let within = within(first, begin, end);
            let fresh = masks.fresh & within;
            let last_of = |fresh: u64, mark: usize| {
                select_unpredictable(fresh != 0, base + first + (fresh | 1).ilog2() as usize, mark)
            };
            events &= within;
            while events != 0 {
                let bit = events.trailing_zeros() as usize;
                let (index, entry) =
                    (first + bit, Entry::new(StateId::default(), Flags(self.flags[word][bit])));
                let start = last_of(fresh & !events & (events - 1), mark);
                if EARLIEST || !entry.has(Flags::RESTARTED) {
                    (end, mark, marked) = (index, start, index);
                    break 'words;
                }
                let label =
                    if labelled { dfa.found_at(haystack, position(index)).step.label } else { 0 };
                search_start = index + 1;
                if !take(start, base + index, Step { entry, label }) {
                    (end, mark, marked) = (index + 1, base + index, index + 1);
                    break 'words;
                }
                events &= events - 1;
            }
            (mark, marked) = (last_of(fresh, mark), end.min(first + BLOCK));
        }
        if search_start > begin {
            *run = Run::new(run.at, run.state);
        }
        let fresh = self.last(marked, end, |masks| masks.fresh);
        // Nothing is `FRESH` after a pending match.
        let since = fresh.unwrap_or(search_start);
        if !EARLIEST && let Some(index) = self.last(since, end, |masks| masks.matched) {
            run.found = dfa.found_at(haystack, position(index));
        }
        run.mark = fresh.map_or(mark, |index| base + index);
        (run.at, run.state) = (base + end, position(end).state);
        true
    }

    /// The last transition in `start..end` that has a flag.
    #[inline]
    fn last(&self, start: usize, end: usize, flag: impl Fn(&Masks) -> u64) -> Option<usize> {
        (start / BLOCK..end.div_ceil(BLOCK)).rev().find_map(|word| {
            let bits = flag(&self.masks[word]) & within(word * BLOCK, start, end);
            Some(word * BLOCK + bits.checked_ilog2()? as usize)
        })
    }
}

/// The bits for `start..end` in the word that begins at `first`, which is before `end`.
#[inline(always)]
fn within(first: usize, start: usize, end: usize) -> u64 {
    !low_bits(start.saturating_sub(first)) & low_bits(end - first)
}

/// Takes the flags out of the trace, in the order of the text.
struct ReadFlags<'a>(&'a mut Lanes);

impl Task for ReadFlags<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector>(self, v: V) {
        let Lanes { trace, flags, masks, lane_len, .. } = self.0;
        let done = v.splat(Flags::DONE.0);
        let fresh = v.splat(Flags::FRESH.0);
        let matched = v.splat(Flags::MATCH.0);
        let words = *lane_len / BLOCK;
        for (word, strips) in trace.as_chunks::<{ BLOCK / GROUP }>().0[..words].iter().enumerate() {
            for lane in 0..LANES {
                let own = v.top_bytes(strips.each_ref().map(|strip| &strip[lane]));
                v.store(own, &mut flags[lane * words + word]);
                masks[lane * words + word] = Masks {
                    done: v.equal(v.and(own, done), done),
                    fresh: v.equal(v.and(own, fresh), fresh),
                    matched: v.equal(v.and(own, matched), matched),
                };
            }
        }
    }
}
