//! A run: where a DFA stands in a haystack, and what it has seen on the way.
//!
//! A run can stop and go on at any byte. Everything here only reads the table, so it serves frozen
//! and lazy DFAs alike: it stops at a transition that is unknown, and leaves that to its caller.

use std::hint::select_unpredictable;

use super::table::{Position, Table};
use super::transition::{Entry, Flags, StateId, Transition};

const NOWHERE: usize = usize::MAX;

/// Why a run that only reads its table has stopped without an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Undecided {
    /// The table lacks a transition.
    Lacking,
    /// No match starts before this position, and the caller wanted to hear of that.
    Idle(usize),
    AtLimit,
}

/// The last transition of a run that reported a match.
#[derive(Clone, Copy, Debug)]
pub(crate) struct LastMatch {
    pub(crate) end: usize,
    pub(super) from: StateId,
    pub(crate) transition: Transition,
}

impl LastMatch {
    /// Looks up a transition that is known to report a match.
    #[inline]
    pub(super) fn at(table: &Table, haystack: &[u8], from: Position) -> LastMatch {
        LastMatch { end: from.at, from: from.state, transition: table.get_at(haystack, from) }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Run {
    /// The position of the next symbol.
    pub(crate) at: usize,
    pub(super) state: StateId,
    /// The last `FRESH` position. No match starts before it.
    pub(crate) start_bound: usize,
    pub(crate) last_match: LastMatch,
}

impl Default for Run {
    #[inline]
    fn default() -> Run {
        Run::new(0, StateId::default())
    }
}

impl Run {
    #[inline]
    pub(super) fn new(at: usize, state: StateId) -> Run {
        let transition = Transition { entry: Entry::UNKNOWN, label: 0 };
        let last_match = LastMatch { end: NOWHERE, from: state, transition };
        Run { at, state, start_bound: at, last_match }
    }

    /// A run that is about to read the symbol at `at`, if `table` has its start state.
    #[inline(always)]
    pub(crate) fn forward(table: &Table, haystack: &[u8], at: usize) -> Option<Run> {
        Some(Run::new(at, table.start(haystack, at.wrapping_sub(1))?))
    }

    /// The same for a run that is about to read the symbol before `at`.
    #[inline(always)]
    pub(crate) fn backward(table: &Table, haystack: &[u8], at: usize) -> Option<Run> {
        Some(Run::new(at, table.start(haystack, at)?))
    }

    #[inline]
    pub(crate) fn has_match(&self) -> bool {
        self.last_match.end != NOWHERE
    }

    /// Whether it has a match that is not empty, and whose start the DFA knows.
    #[inline(always)]
    pub(super) fn has_plain_match(&self) -> bool {
        self.has_match() && !self.last_match.transition.has(Flags::EMPTY | Flags::START_UNKNOWN)
    }

    /// Counts positions from `dropped` on.
    pub(crate) fn rebase(&mut self, dropped: usize) {
        self.at = self.at.saturating_sub(dropped);
        self.start_bound = self.start_bound.saturating_sub(dropped);
        if self.has_match() {
            self.last_match.end = self.last_match.end.saturating_sub(dropped);
        }
    }

    /// Takes a `RESTARTED` transition, which ends one search and begins the next.
    #[inline]
    pub(crate) fn restart(&mut self, transition: Transition) {
        (self.start_bound, self.at, self.state) = (self.at, self.at + 1, transition.entry.next());
        self.last_match.end = NOWHERE;
    }

    /// Takes a transition and keeps nothing of it.
    #[inline]
    pub(crate) fn step(&mut self, transition: Transition, is_backward: bool) {
        self.at = if is_backward { self.at - 1 } else { self.at + 1 };
        self.state = transition.entry.next();
    }

    /// Keeps `transition`, which is the run's next, if it reports a match.
    #[inline(always)]
    pub(super) fn record_match(&mut self, transition: Transition) {
        if transition.has(Flags::MATCH) {
            self.last_match = LastMatch { end: self.at, from: self.state, transition };
        }
    }

    /// Takes one transition outside the hot loop.
    #[inline(always)]
    pub(super) fn take<const TRACK: bool>(&mut self, transition: Transition) {
        if TRACK {
            self.record_match(transition);
            self.start_bound =
                if transition.has(Flags::FRESH) { self.at } else { self.start_bound };
        }
        (self.at, self.state) = (self.at + 1, transition.entry.next());
    }

    /// Moves up to `limit`, which includes the edge of the haystack if it is past the end. A
    /// transition that is `DONE`, is unknown or has a `stop` flag is returned, and not taken.
    ///
    /// `start_bound` and `last_match` are kept only with `TRACK`. `see` hears of the position,
    /// flags and label of each transition taken.
    #[inline(always)]
    pub(super) fn scan<const TRACK: bool>(
        &mut self,
        table: &Table,
        haystack: &[u8],
        limit: usize,
        stop: Flags,
        mut see: impl FnMut(usize, Flags, u32),
    ) -> Option<Transition> {
        let mut position = Position { at: self.at, state: self.state };
        let (mut bound, mut matched) = (self.start_bound, Position { at: NOWHERE, ..position });
        let track = |from: Position, flags: Flags, label: u32| {
            if TRACK {
                let is_match = flags.has(Flags::MATCH);
                bound = select_unpredictable(flags.has(Flags::FRESH), from.at, bound);
                matched.at = select_unpredictable(is_match, from.at, matched.at);
                matched.state = select_unpredictable(is_match, from.state, matched.state);
            }
            see(from.at, flags, label);
        };
        let last = limit.min(haystack.len());
        let halt = table.scan::<false>(haystack, &mut position, last, stop | Flags::DONE, track);
        (self.at, self.state, self.start_bound) = (position.at, position.state, bound);
        let halt = halt.or_else(|| (self.at < limit).then(|| table.at_edge(self.state)));
        match halt {
            Some(transition) if TRACK && transition.has(Flags::MATCH) => {
                self.record_match(transition)
            }
            _ if TRACK && matched.at != NOWHERE => {
                self.last_match = LastMatch::at(table, haystack, matched);
            }
            _ => {}
        }
        halt
    }

    /// Jumps from an `ACCELERATED` transition to the last byte before `limit` on which the run
    /// stays in its loop, and gives the transition there.
    #[inline(always)]
    pub(super) fn jump(
        &mut self,
        table: &Table,
        haystack: &[u8],
        limit: usize,
        transition: Transition,
    ) -> Transition {
        let within = &haystack[..limit.min(haystack.len())];
        let accelerator = &table.accelerators[transition.entry.accelerator()];
        let last = accelerator.exits.find(within, self.at + 1).unwrap_or(within.len()) - 1;
        if table.is_on_trial {
            accelerator.count_jump(last - self.at, table.is_labelled());
        }
        self.at = last;
        match accelerator.is_mixed {
            true => table.get_at(haystack, Position { at: self.at, state: self.state }),
            false => transition,
        }
    }

    /// Runs until the search is over, and gives the last transition. It also stops at `limit`, and
    /// from `idle_from` on as soon as no thread is left. The other arguments are those of `scan`.
    #[inline(always)]
    pub(crate) fn finish<const TRACK: bool>(
        &mut self,
        table: &Table,
        haystack: &[u8],
        (idle_from, limit): (usize, usize),
        mut see: impl FnMut(usize, Flags, u32),
    ) -> Result<Transition, Undecided> {
        let (mut until, mut stop) = (idle_from.min(limit), Flags::ACCELERATED);
        loop {
            match self.scan::<TRACK>(table, haystack, until, stop, &mut see) {
                None if until == limit => return Err(Undecided::AtLimit),
                None => (until, stop) = (limit, stop | Flags::FRESH),
                Some(halt) if halt.has(Flags::UNKNOWN) => return Err(Undecided::Lacking),
                Some(halt) if halt.has(Flags::DONE) => return Ok(halt),
                Some(halt) if stop.has(Flags::FRESH) && halt.has(Flags::FRESH) => {
                    // A pattern of a set may match just where its last thread ends.
                    see(self.at, halt.entry.flags(), halt.label);
                    return Err(Undecided::Idle(self.at));
                }
                Some(halt) => {
                    let last = self.jump(table, haystack, until, halt);
                    see(self.at, last.entry.flags(), last.label);
                    self.take::<TRACK>(last);
                }
            }
        }
    }

    /// Reads backward until no thread is left or `floor` is reached, and with `any` only as far as
    /// the first start of a match. `start` is set to each such start, so the last is the leftmost.
    /// Gives the transition at which the run stopped, which may be unknown.
    #[inline(always)]
    pub(crate) fn scan_back(
        &mut self,
        table: &Table,
        haystack: &[u8],
        floor: usize,
        any: bool,
        start: &mut Option<usize>,
    ) -> Transition {
        let (mut position, mut found) = (Position { at: self.at, state: self.state }, NOWHERE);
        let track = |from: Position, flags: Flags, _| {
            found = select_unpredictable(flags.has(Flags::MATCH), from.at, found);
        };
        let stop = Flags::DONE | Flags::MATCH.when(any);
        let halt = table.scan::<true>(haystack, &mut position, floor, stop, track);
        (self.at, self.state) = (position.at, position.state);
        let before = Position { at: self.at.wrapping_sub(1), ..position };
        let halt = halt.unwrap_or_else(|| table.get_at(haystack, before));
        found = if halt.has(Flags::MATCH) { self.at } else { found };
        *start = if found == NOWHERE { *start } else { Some(found) };
        halt
    }
}
