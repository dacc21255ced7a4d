//! A scan that can stop and go on, and that has unknown transitions worked out on its way.

use std::hint::select_unpredictable;

use super::alphabet::ColumnId;
use super::table::Position;
use super::{Dfa, Entry, Flags, StateId, Step};

const NOWHERE: usize = usize::MAX;

/// The last transition of a run that reported a match.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Found {
    pub(crate) end: usize,
    pub(super) from: StateId,
    pub(crate) step: Step,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Run {
    /// The position of the next symbol.
    pub(crate) at: usize,
    pub(crate) state: StateId,
    /// The last `FRESH` position. No match starts before it.
    pub(crate) mark: usize,
    pub(crate) found: Found,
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
        let step = Step { entry: Entry::UNKNOWN, label: 0 };
        Run { at, state, mark: at, found: Found { end: NOWHERE, from: state, step } }
    }

    #[inline]
    pub(crate) fn has_match(&self) -> bool {
        self.found.end != NOWHERE
    }

    /// Keeps `step`, the run's next transition, if it reports a match.
    #[inline]
    fn note_match(&mut self, step: Step) {
        if step.entry.has(Flags::MATCH) {
            self.found = Found { end: self.at, from: self.state, step };
        }
    }

    /// Counts positions from `dropped` on.
    pub(crate) fn rebase(&mut self, dropped: usize) {
        (self.at, self.mark) = (self.at.saturating_sub(dropped), self.mark.saturating_sub(dropped));
        if self.has_match() {
            self.found.end = self.found.end.saturating_sub(dropped);
        }
    }

    /// Takes a `RESTARTED` transition.
    #[inline]
    pub(crate) fn restart(&mut self, entry: Entry) {
        (self.mark, self.at, self.state) = (self.at, self.at + 1, entry.next());
        self.found.end = NOWHERE;
    }
}

impl Step {
    /// Whether [`Dfa::advance`] would also have stopped at this result of a [`Dfa::dash`].
    #[inline]
    pub(crate) fn ends_dash(self, stop: Flags) -> bool {
        self.entry.has(stop | Flags::DONE) && !self.entry.has(Flags::UNKNOWN)
    }
}

impl Dfa {
    /// Moves `run` up to `limit`, which includes the edge of the haystack if it is past the end.
    /// A transition that is `DONE` or has a `stop` flag is returned, and not taken.
    ///
    /// `run.mark` and `run.found` are kept only with `TRACK`. `see` hears of the position, flags
    /// and label of each transition taken, but for those that a skip jumps over. The run also
    /// stops early when the notes are full.
    #[inline(always)]
    pub(crate) fn advance<const TRACK: bool>(
        &mut self,
        haystack: &[u8],
        run: &mut Run,
        limit: usize,
        stop: Flags,
        mut see: impl FnMut(usize, Flags, u32),
    ) -> Option<Step> {
        loop {
            let mut step = self.dash::<TRACK>(haystack, run, limit, stop, &mut see)?;
            if step.ends_dash(stop) {
                return Some(step);
            }
            if step.entry.has(Flags::UNKNOWN) {
                let mut moved = *run;
                step = self.fill(&mut moved, self.blueprint.alphabet.column_at(haystack, run.at));
                *run = moved;
            } else {
                run.at = self.skip(step.entry, &haystack[..limit.min(haystack.len())], run.at) - 1;
                // All bytes of a skip have the same flags, but a match's label may differ.
                if step.entry.has(Flags::MATCH) {
                    step = self.found_at(haystack, Position { at: run.at, state: run.state }).step;
                }
            }
            if TRACK {
                run.note_match(step);
            }
            if step.entry.has(stop | Flags::DONE) {
                return Some(step);
            }
            see(run.at, step.entry.flags(), step.label);
            if TRACK && step.entry.has(Flags::FRESH) {
                run.mark = run.at;
            }
            (run.at, run.state) = (run.at + 1, step.entry.next());
            self.usage.steps += 1;
            if self.notes_are_full() {
                return None;
            }
        }
    }

    /// The first leg of [`Dfa::advance`]: it also stops at a skip and at an unknown transition.
    /// Most short searches need no more, and are faster for not having the rest inlined.
    #[inline(always)]
    pub(crate) fn dash<const TRACK: bool>(
        &mut self,
        haystack: &[u8],
        run: &mut Run,
        limit: usize,
        stop: Flags,
        mut see: impl FnMut(usize, Flags, u32),
    ) -> Option<Step> {
        let mut position = Position { at: run.at, state: run.state };
        let (mut mark, mut matched) = (run.mark, Position { at: NOWHERE, ..position });
        let track = |from: Position, flags: Flags, label: u32| {
            if TRACK {
                let is_match = flags.has(Flags::MATCH);
                mark = select_unpredictable(flags.has(Flags::FRESH), from.at, mark);
                matched.at = select_unpredictable(is_match, from.at, matched.at);
                matched.state = select_unpredictable(is_match, from.state, matched.state);
            }
            see(from.at, flags, label);
        };
        let (stop, last) = (stop | Flags::DONE | Flags::SKIP, limit.min(haystack.len()));
        let halt = self.table.scan::<false>(haystack, &mut position, last, stop, track);
        self.usage.steps += (position.at - run.at) as u64;
        (run.at, run.state, run.mark) = (position.at, position.state, mark);
        let halt =
            halt.or_else(|| (run.at < limit).then(|| self.table.get(run.state, ColumnId::EDGE)));
        match halt {
            Some(step) if TRACK && step.entry.has(Flags::MATCH) => run.note_match(step),
            _ if TRACK && matched.at != NOWHERE => run.found = self.found_at(haystack, matched),
            _ => {}
        }
        halt
    }

    /// Looks up a transition that is known.
    #[inline]
    pub(super) fn found_at(&self, haystack: &[u8], from: Position) -> Found {
        let step = self.table.get(from.state, self.blueprint.alphabet.column_at(haystack, from.at));
        Found { end: from.at, from: from.state, step }
    }

    /// Reads backward from `end`, and gives the start of the longest match within `floor..end`.
    /// With `any`, it is content with the shortest.
    #[inline]
    pub(crate) fn start_of(
        &mut self,
        haystack: &[u8],
        floor: usize,
        end: usize,
        any: bool,
    ) -> Option<usize> {
        self.read_back(haystack, floor, end, any).0
    }

    /// [`Dfa::start_of`], and whether no thread would go on below `floor`.
    pub(crate) fn read_back(
        &mut self,
        haystack: &[u8],
        floor: usize,
        end: usize,
        any: bool,
    ) -> (Option<usize>, bool) {
        let mut run = self.start_after(haystack, end, end);
        let mut start = NOWHERE;
        let stop = Flags::DONE | Flags::MATCH.when(any);
        loop {
            let mut position = Position { at: run.at, state: run.state };
            let track = |from: Position, flags: Flags, _| {
                start = select_unpredictable(flags.has(Flags::MATCH), from.at, start);
            };
            let halt = self.table.scan::<true>(haystack, &mut position, floor, stop, track);
            self.usage.steps += (run.at - position.at) as u64;
            (run.at, run.state) = (position.at, position.state);

            let column =
                |dfa: &Dfa| dfa.blueprint.alphabet.column_at(haystack, position.at.wrapping_sub(1));
            let mut entry = halt.unwrap_or_else(|| self.table.get(run.state, column(self))).entry;
            if entry.has(Flags::UNKNOWN) {
                entry = self.fill(&mut run, column(self)).entry;
            }
            if entry.has(Flags::MATCH) {
                start = run.at;
            }
            if entry.has(stop) || run.at == floor {
                return ((start != NOWHERE).then_some(start), entry.has(Flags::DONE));
            }
            (run.at, run.state) = (run.at - 1, entry.next());
            self.usage.steps += 1;
        }
    }
}
