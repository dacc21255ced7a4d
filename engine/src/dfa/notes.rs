//! What transitions tell beyond their flags. A transition's label is the place of its note.

use crate::nfa::{SlotId, Trail};
use crate::syntax::PatternId;

/// Where a thread, or a match, came from in one step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Origin {
    /// The place of the thread in the state before.
    pub(super) parent: u32,
    pub(super) trail: Trail,
}

/// An [`Origin`] that can mostly be used without a loop.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Crossing {
    pub(crate) parent: u32,
    /// The last two marks. Slot 0 stands in for a missing one, since no mark sets that.
    marks: [SlotId; 2],
    earlier: Trail,
}

impl Origin {
    pub(super) fn unmarked(parent: u32) -> Origin {
        Origin { parent, trail: Trail::NONE }
    }
}

#[derive(Debug, Default)]
pub(crate) struct Notes {
    /// For each note: the origin of the match, then that of each thread.
    origins: Vec<Crossing>,
    /// A trail is its last mark and the trail before that. Trails of one step share their start.
    trails: Vec<(SlotId, Trail)>,
    /// For each note: the number of patterns that match, then those.
    patterns: Vec<u32>,
    has_rivals: bool,
}

impl Notes {
    pub(super) fn clear(&mut self) {
        self.origins.clear();
        self.trails.clear();
        self.patterns.clear();
    }

    #[inline]
    pub(super) fn memory(&self) -> usize {
        size_of_val(&*self.origins) + size_of_val(&*self.trails) + size_of_val(&*self.patterns)
    }

    pub(super) fn checkpoint(&self) -> usize {
        self.trails.len()
    }

    pub(super) fn extend_trail(&mut self, trail: Trail, slot: SlotId) -> Trail {
        self.trails.push((slot, trail));
        Trail(self.trails.len() as u32 - 1)
    }

    /// Adds the note of a step that began at `checkpoint`, if there is anything to note.
    pub(super) fn add_origins(
        &mut self,
        checkpoint: usize,
        of_match: Option<Origin>,
        of_threads: Option<&[Origin]>,
    ) -> u32 {
        if of_match.is_none() && of_threads.is_none() {
            self.trails.truncate(checkpoint);
            return 0;
        }
        self.has_rivals |= of_threads.is_some_and(|threads| threads.len() > 1);
        let label = self.origins.len() as u32;
        for origin in
            [of_match.unwrap_or(Origin::unmarked(0))].iter().chain(of_threads.unwrap_or_default())
        {
            let last = |trail: Trail| {
                self.trails.get(trail.0 as usize).copied().unwrap_or((SlotId(0), Trail::NONE))
            };
            let (first, rest) = last(origin.trail);
            let (second, earlier) = last(rest);
            self.origins.push(Crossing { parent: origin.parent, marks: [first, second], earlier });
        }
        label
    }

    pub(super) fn add_patterns(&mut self, patterns: &[PatternId]) -> u32 {
        let label = self.patterns.len() as u32;
        self.patterns.push(patterns.len() as u32);
        self.patterns.extend(patterns.iter().map(|pattern| pattern.0));
        label
    }

    #[inline]
    pub(crate) fn of_match(&self, label: u32) -> Crossing {
        self.origins[label as usize]
    }

    /// Whether some step has led to more than one thread.
    #[inline]
    pub(crate) fn has_rivals(&self) -> bool {
        self.has_rivals
    }

    /// `place` is the note's label plus the thread's number.
    #[inline]
    pub(crate) fn of_thread(&self, place: usize) -> Crossing {
        self.origins[place + 1]
    }

    #[inline(always)]
    pub(crate) fn for_each_mark(&self, crossing: Crossing, mut visit: impl FnMut(SlotId)) {
        crossing.marks.into_iter().for_each(&mut visit);
        let mut trail = crossing.earlier;
        while trail != Trail::NONE {
            let slot;
            (slot, trail) = self.trails[trail.0 as usize];
            visit(slot);
        }
    }

    #[inline]
    pub(crate) fn patterns(&self, label: u32) -> impl Iterator<Item = PatternId> {
        let count = self.patterns[label as usize] as usize;
        self.patterns[label as usize + 1..][..count].iter().map(|&pattern| PatternId(pattern))
    }
}
