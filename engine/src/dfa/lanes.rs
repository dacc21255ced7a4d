//! Lanes: several parts of a haystack run in one loop, so that their loads overlap.
//!
//! A DFA step waits four cycles for the load before it, while the CPU could do six such loads in
//! that time. So a window of the haystack is cut into six lanes. Only the first knows its state; the
//! others guess theirs from the few bytes before them. The loop records every transition and does
//! nothing else.
//!
//! The true run comes after. Wherever it is in the same state as a lane was, the rest of that lane
//! is true as well, and the run follows it from match to match by bit masks. Between two lanes that
//! disagree, at an unknown transition, or after a match that ended too far back for a
//! [rescan](super::rescan), the run steps by itself until the states agree again. Most automata do
//! within a few bytes.

use std::hint::select_unpredictable;

use super::lazy::Dfa;
use super::rescan::LaneBlock;
use super::run::{LastMatch, Run};
use super::table::{GROUP, LANES, LaneRecord, Position, Table};
use super::transition::{Entry, Flags, StateId, Transition};
use crate::adapt::cost;
use crate::sink::SpanWriter;
use crate::syntax::Span;
use crate::tuning::{Feature, VectorLevel};
use crate::vector::{BLOCK, Isa, Task, Vector, bits, low_bits};

/// Lengths of a lane. The longest keeps the record in the first-level cache.
const LONG: usize = 704;
const SHORT: usize = 128;
/// For tests, which want many seams in a short text.
const TINY: usize = BLOCK;
/// So many matches in one word are worth taking in one go.
const DENSE: u32 = 3;
const WORDS: usize = LANES * LONG / BLOCK;

/// The flags of 64 transitions.
#[derive(Clone, Copy, Debug, Default)]
struct FlagMasks {
    done: u64,
    fresh: u64,
    matched: u64,
}

/// The transitions of the lanes in one window of a haystack, as a rescan has left them.
#[derive(Debug)]
pub(crate) struct Lanes {
    record: Box<[LaneRecord; LONG / GROUP]>,
    flags: Box<[[u8; BLOCK]; WORDS]>,
    masks: Box<[FlagMasks; WORDS]>,
    base: usize,
    lane_len: usize,
    /// Multiplying by this and dropping 32 bits divides by `lane_len`.
    reciprocal: u64,
    /// The state in which each lane started.
    starts: [StateId; LANES],
    /// For each lane, the first seam after it at which the lanes disagree, or the end of the window.
    agreed_until: [usize; LANES],
    generation: u32,
    isa: Isa,
}

impl Lanes {
    pub(crate) const WINDOW: usize = LANES * LONG;
    pub(crate) const SHORT_WINDOW: usize = LANES * SHORT;
    /// Most matches are near, and lanes read far ahead. So at the beginning of a search, and after a
    /// candidate, the DFA first goes this far in one lane.
    pub(crate) const DELAY: usize = 448;

    pub(crate) fn new(cap: VectorLevel) -> Lanes {
        Lanes {
            record: boxed(LaneRecord::default()),
            flags: boxed([0; BLOCK]),
            reciprocal: 0,
            masks: boxed(FlagMasks::default()),
            base: 0,
            starts: [StateId::default(); LANES],
            agreed_until: [0; LANES],
            lane_len: 0,
            generation: 0,
            isa: Isa::new(cap),
        }
    }

    /// Runs the lanes over at most `room` bytes from `run`, and gives the end of that window. The
    /// caller sets `may_rescan` if it wants leftmost matches, and one search may follow another unaided.
    pub(crate) fn load(
        &mut self,
        dfa: &mut Dfa,
        haystack: &[u8],
        run: &Run,
        room: usize,
        may_rescan: bool,
    ) -> Option<usize> {
        let (first, record) = (Position { at: run.at, state: run.state }, &mut self.record[..]);
        (self.lane_len, self.starts) = match room / LANES {
            LONG.. => (LONG, dfa.table.run_lanes::<LONG>(haystack, first, record)),
            SHORT.. => (SHORT, dfa.table.run_lanes::<SHORT>(haystack, first, record)),
            TINY.. => (TINY, dfa.table.run_lanes::<TINY>(haystack, first, record)),
            _ => return None,
        };
        (self.base, self.generation) = (run.at, dfa.generation());
        let len = LANES * self.lane_len;
        self.reciprocal = (1_u64 << 32).div_ceil(self.lane_len as u64);
        self.agreed_until[LANES - 1] = len;
        for lane in (1..LANES).rev() {
            let seam = lane * self.lane_len;
            let agrees = self.entry(seam - 1).next() == self.starts[lane];
            self.agreed_until[lane - 1] = if agrees { self.agreed_until[lane] } else { seam };
        }
        let rescan = may_rescan.then_some((&*dfa.table, haystack));
        self.isa.run(ReadFlags { lanes: self, rescan });
        dfa.usage.record(Feature::Lanes, 1);
        dfa.usage.steps += len as u64;
        dfa.saved_cost += cost::ONE_LANE.times(len) - cost::LANES.times(len);
        Some(run.at + len)
    }

    pub(crate) fn isa(&self) -> Isa {
        self.isa
    }

    #[inline]
    fn entry(&self, index: usize) -> Entry {
        let lane = self.lane_of(index);
        let offset = index - lane * self.lane_len;
        Entry(self.record[offset / GROUP][lane][offset % GROUP])
    }

    #[inline]
    fn lane_of(&self, index: usize) -> usize {
        ((index as u64 * self.reciprocal) >> 32) as usize
    }

    /// If `run`, which is before the end of the window, agrees with its lane, moves it on to the
    /// first seam at which the lanes disagree, or to the next transition that it must take itself.
    /// With `EARLIEST` that is any match. Otherwise `RESTARTED` matches go to `writer` until it is
    /// full, and `span_of` makes each from its start bound and end. Gives whether the run was on the
    /// lane.
    #[inline(always)]
    pub(crate) fn follow<const EARLIEST: bool>(
        &self,
        v: impl Vector,
        dfa: &Dfa,
        haystack: &[u8],
        run: &mut Run,
        writer: &mut SpanWriter<'_>,
        mut span_of: impl FnMut(usize, usize, Transition) -> Span,
    ) -> bool {
        let (base, first_state) = (self.base, run.state);
        let Some(begin) = run.at.checked_sub(base) else { return false };
        let lane = self.lane_of(begin);
        let is_at_seam = begin == lane * self.lane_len;
        let lane_state = if is_at_seam { self.starts[lane] } else { self.entry(begin - 1).next() };
        if self.generation != dfa.generation() || lane_state != run.state {
            return false;
        }
        let mut end = self.agreed_until[lane];
        let position = |index: usize| {
            let state = if index == begin { first_state } else { self.entry(index - 1).next() };
            Position { at: base + index, state }
        };
        let labelled = dfa.table.is_labelled();
        // The last `FRESH` position before `bound_until`.
        let (mut bound, mut bound_until) = (run.start_bound, begin);
        // Where the search that is now under way began.
        let mut search_start = begin;
        'words: for word in begin / BLOCK..end.div_ceil(BLOCK) {
            let (first, masks) = (word * BLOCK, &self.masks[word]);
            let mut events = masks.done | if EARLIEST { masks.matched } else { 0 };
            if events == 0 {
                continue;
            }
            if bound_until < first {
                bound = self
                    .last(bound_until, first, |masks| masks.fresh)
                    .map_or(bound, |index| base + index);
            }
            let within = within(first, begin, end);
            let fresh = masks.fresh & within;
            let last_of = |fresh: u64, bound: usize| {
                select_unpredictable(
                    fresh != 0,
                    (base + first + BLOCK - 1).wrapping_sub(fresh.leading_zeros() as usize),
                    bound,
                )
            };
            events &= within;
            if !EARLIEST && !labelled && events.count_ones() >= DENSE {
                // The events before the first that needs more than its bit are all taken in one go.
                let others = events & !plain_restarts(v, &self.flags[word]);
                let plain = events & !others & others.wrapping_sub(1);
                let left = writer.push_all_but_last(
                    plain,
                    #[inline(always)]
                    |bit| {
                        let start = last_of(fresh & !(u64::MAX << bit), bound);
                        let entry = Entry::new(StateId::default(), Flags::NONE);
                        span_of(start, base + first + bit, Transition { entry, label: 0 })
                    },
                );
                events ^= plain ^ left;
            }
            while events != 0 {
                let bit = events.trailing_zeros() as usize;
                let (index, entry) =
                    (first + bit, Entry::new(StateId::default(), Flags(self.flags[word][bit])));
                let start = last_of(fresh & !events & (events - 1), bound);
                if EARLIEST || !entry.has(Flags::RESTARTED) {
                    (end, bound, bound_until) = (index, start, index);
                    break 'words;
                }
                let label =
                    if labelled { dfa.table.get_at(haystack, position(index)).label } else { 0 };
                search_start = index + 1;
                if !writer.push(span_of(start, base + index, Transition { entry, label })) {
                    (end, bound, bound_until) = (index + 1, base + index, index + 1);
                    break 'words;
                }
                events &= events - 1;
            }
            (bound, bound_until) = (last_of(fresh, bound), end.min(first + BLOCK));
        }
        if search_start > begin {
            *run = Run::new(run.at, run.state);
        }
        let fresh = self.last(bound_until, end, |masks| masks.fresh);
        // Nothing is `FRESH` after a pending match.
        let since = fresh.unwrap_or(search_start);
        if !EARLIEST && let Some(index) = self.last(since, end, |masks| masks.matched) {
            run.last_match = LastMatch::at(&dfa.table, haystack, position(index));
        }
        run.start_bound = fresh.map_or(bound, |index| base + index);
        (run.at, run.state) = (base + end, position(end).state);
        true
    }

    /// The last transition in `start..end` that has a flag.
    #[inline]
    fn last(&self, start: usize, end: usize, flag: impl Fn(&FlagMasks) -> u64) -> Option<usize> {
        (start / BLOCK..end.div_ceil(BLOCK)).rev().find_map(|word| {
            let bits = flag(&self.masks[word]) & within(word * BLOCK, start, end);
            Some(word * BLOCK + bits.checked_ilog2()? as usize)
        })
    }
}

/// An array that is made on the heap, since a thread's stack may be too small for it.
fn boxed<T: Clone, const LEN: usize>(value: T) -> Box<[T; LEN]> {
    vec![value; LEN].try_into().unwrap_or_else(|_| unreachable!("the vector has that length"))
}

/// The bits for `start..end` in the word that begins at `first`, which is before `end`.
#[inline(always)]
fn within(first: usize, start: usize, end: usize) -> u64 {
    !low_bits(start.saturating_sub(first)) & low_bits(end - first)
}

/// Takes the flags out of the record, in the order of the text.
struct ReadFlags<'a> {
    lanes: &'a mut Lanes,
    rescan: Option<(&'a Table, &'a [u8])>,
}

impl Task for ReadFlags<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector>(self, v: V) {
        let Lanes { record, flags, masks, base, lane_len, .. } = self.lanes;
        let words = *lane_len / BLOCK;
        for (word, record) in record.as_chunks_mut().0[..words].iter_mut().enumerate() {
            for lane in 0..LANES {
                let number = lane * words + word;
                let mut block = LaneBlock { record, lane, base: *base + number * BLOCK };
                let (flags, masks) = (&mut flags[number], &mut masks[number]);
                *masks = FlagMasks::read(v, &block, flags);
                let overruns = masks.done & !masks.matched;
                if overruns != 0
                    && let Some((table, haystack)) = self.rescan
                {
                    for done in bits(overruns) {
                        // The next search may overrun its own match too, and end at the same transition.
                        while block.rescan(table, haystack, done).is_some() {}
                    }
                    *masks = FlagMasks::read(v, &block, flags);
                }
            }
        }
    }
}

impl FlagMasks {
    /// Also writes the `flags` themselves.
    #[inline(always)]
    fn read<V: Vector>(v: V, block: &LaneBlock<'_>, flags: &mut [u8; BLOCK]) -> FlagMasks {
        let own = v.top_bytes(block.record.each_ref().map(|part| &part[block.lane]));
        v.store(own, flags);
        let (done, fresh) = (v.splat(Flags::DONE.0), v.splat(Flags::FRESH.0));
        let matched = v.splat(Flags::MATCH.0);
        FlagMasks {
            done: v.equal(v.and(own, done), done),
            fresh: v.equal(v.and(own, fresh), fresh),
            matched: v.equal(v.and(own, matched), matched),
        }
    }
}

/// The transitions that end a search and begin the next, and need nothing more to tell the start of
/// their match.
#[inline(always)]
fn plain_restarts<V: Vector>(v: V, flags: &[u8; BLOCK]) -> u64 {
    let tested = v.splat((Flags::RESTARTED | Flags::EMPTY | Flags::START_UNKNOWN).0);
    v.equal(v.and(v.load(flags), tested), v.splat(Flags::RESTARTED.0))
}
