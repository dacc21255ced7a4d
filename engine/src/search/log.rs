//! The notes that a run passes, written down without a branch.

use std::hint::select_unpredictable;

use crate::dfa::{Dfa, Flags, Run, Step};

const CAPACITY: usize = 512;
/// The length is counted in steps of the flag's own value, which saves a shift for each byte.
const ENTRY: usize = Flags::NOTED.bits() as usize;

/// A DFA that keeps notes, with the position and label of each `NOTED` transition of its run.
#[derive(Debug)]
pub(super) struct Logged {
    pub(super) dfa: Dfa,
    pub(super) log: Log,
}

#[derive(Debug)]
pub(super) struct Log {
    positions: [usize; CAPACITY],
    labels: [usize; CAPACITY],
    len: usize,
    /// The end and the label of the run's last match.
    last_match: (usize, u32),
}

const NO_MATCH: (usize, u32) = (usize::MAX, 0);

impl Log {
    #[inline]
    pub(super) fn clear(&mut self) {
        (self.len, self.last_match) = (0, NO_MATCH);
    }

    #[inline]
    pub(super) fn last_match(&self) -> Option<(usize, u32)> {
        (self.last_match.0 != NO_MATCH.0).then_some(self.last_match)
    }

    /// Keeps a transition that was not taken, if it reports a match.
    #[inline(always)]
    fn note_match(&mut self, at: usize, step: Step) {
        if step.entry.has(Flags::MATCH) {
            self.last_match = (at, step.label);
        }
    }

    /// The positions before `end`, and their labels, which the caller may overwrite.
    #[inline(always)]
    pub(super) fn before(&mut self, end: usize) -> (&[usize], &mut [usize]) {
        let mut len = self.len.min(CAPACITY);
        while len > 0 && self.positions[len - 1] >= end {
            len -= 1;
        }
        (&self.positions[..len], &mut self.labels[..len])
    }
}

impl Logged {
    pub(super) fn new(dfa: Dfa) -> Box<Logged> {
        let log =
            Log { positions: [0; CAPACITY], labels: [0; CAPACITY], len: 0, last_match: NO_MATCH };
        Box::new(Logged { dfa, log })
    }

    /// [`Dfa::advance`], or with `DASH` [`Dfa::dash`], as far as the log is sure to have room.
    #[inline(always)]
    pub(super) fn leg<const DASH: bool>(
        &mut self,
        haystack: &[u8],
        run: &mut Run,
        limit: usize,
        stop: Flags,
    ) -> Option<Step> {
        let Logged { dfa, log } = self;
        let limit = limit.min(run.at + CAPACITY - log.len);
        let (mut offset, (mut end, mut last_label)) = (log.len * ENTRY, log.last_match);
        let see = |at: usize, flags: Flags, label: u32| {
            let index = offset / ENTRY % CAPACITY;
            (log.positions[index], log.labels[index]) = (at, label as usize);
            offset += usize::from(flags.bits()) & ENTRY;
            end = select_unpredictable(flags.has(Flags::MATCH), at, end);
            last_label = select_unpredictable(flags.has(Flags::MATCH), label, last_label);
        };
        let halt = match DASH {
            true => dfa.dash::<false>(haystack, run, limit, stop, see),
            false => dfa.advance::<false>(haystack, run, limit, stop, see),
        };
        (log.len, log.last_match) = (offset / ENTRY, (end, last_label));
        halt.inspect(|&step| log.note_match(run.at, step))
    }

    /// [`Dfa::advance`], which here also stops early when the log is full.
    pub(super) fn advance(
        &mut self,
        haystack: &[u8],
        run: &mut Run,
        limit: usize,
        stop: Flags,
    ) -> Option<Step> {
        loop {
            let halt = self.leg::<false>(haystack, run, limit, stop);
            let is_full = self.log.len > CAPACITY * 3 / 4 || self.dfa.notes_are_full();
            if halt.is_some() || run.at >= limit || is_full {
                return halt;
            }
        }
    }
}
