//! What transitions tell beyond their flags. A transition's label names its note.
//!
//! The notes of groups start out *direct*: as long as all threads of a step cross the same
//! marks, two at most, the label itself holds those marks, below the place of the note. The first
//! step that is not like that ends this for good, and the labels made so far must be forgotten.

use crate::nfa::{SlotId, Trail};
use crate::syntax::PatternId;

/// The low bits of a direct label.
const MARK_BITS: u32 = 16;

/// Where a thread, or a match, came from in one step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Origin {
    /// The thread before the step: by its place in its state, and in a note by its history.
    pub(super) parent: u32,
    pub(super) trail: Trail,
}

impl Origin {
    pub(super) fn unmarked(parent: u32) -> Origin {
        Origin { parent, trail: Trail::NONE }
    }
}

/// An [`Origin`] that can mostly be used without a loop.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Crossing {
    pub(crate) parent: u32,
    /// The last two marks. Slot 0 stands in for a missing one, since no mark sets that.
    marks: [SlotId; 2],
    earlier: Trail,
    /// A range that holds the slots of all its marks; the start is past the end if there are none.
    pub(crate) slots: (u32, u32),
}

/// The end of a trail.
#[derive(Clone, Copy, Debug)]
struct Link {
    mark: SlotId,
    before: Trail,
    /// As in a [`Crossing`], for the whole trail.
    slots: (u32, u32),
}

const NO_SLOTS: (u32, u32) = (u32::MAX, 0);

#[derive(Debug, Default)]
pub(crate) struct Notes {
    /// For each note: the crossing of the match, then those of the threads.
    crossings: Vec<Crossing>,
    /// The trails of one step share their start.
    trails: Vec<Link>,
    /// For each note: the number of patterns that match, then those.
    patterns: Vec<u32>,
    is_indirect: bool,
    /// Direct labels are still about, though the notes are no longer direct.
    is_stale: bool,
}

impl Notes {
    pub(super) fn clear(&mut self) {
        *self = Notes { is_indirect: self.is_indirect, ..Notes::default() };
    }

    #[inline]
    pub(super) fn must_be_cleared(&self, limit: usize) -> bool {
        let lists = size_of_val(&*self.trails) + size_of_val(&*self.patterns);
        self.is_stale || size_of_val(&*self.crossings) + lists > limit
    }

    pub(super) fn checkpoint(&self) -> usize {
        self.trails.len()
    }

    pub(super) fn extend_trail(&mut self, before: Trail, mark: SlotId) -> Trail {
        let (start, end) = self.trails.get(before.0 as usize).map_or(NO_SLOTS, |link| link.slots);
        self.trails.push(Link { mark, before, slots: (start.min(mark.0), end.max(mark.0 + 1)) });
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
        let place = self.crossings.len();
        for origin in
            [of_match.unwrap_or(Origin::unmarked(0))].iter().chain(of_threads.unwrap_or_default())
        {
            let last = |trail: Trail| {
                self.trails
                    .get(trail.0 as usize)
                    .map_or((SlotId(0), Trail::NONE), |link| (link.mark, link.before))
            };
            let (first, rest) = last(origin.trail);
            let (second, earlier) = last(rest);
            let slots =
                self.trails.get(origin.trail.0 as usize).map_or(NO_SLOTS, |link| link.slots);
            self.crossings.push(Crossing {
                parent: origin.parent,
                marks: [first, second],
                earlier,
                slots,
            });
        }
        if self.is_indirect {
            return place as u32;
        }
        self.direct_label(place).unwrap_or_else(|| {
            (self.is_indirect, self.is_stale) = (true, true);
            // The run will be done again. Until it stops, it reads this as a direct label.
            0
        })
    }

    fn direct_label(&self, place: usize) -> Option<u32> {
        let [first, second] = match self.crossings[place + 1..] {
            [] => [0; 2],
            [Crossing { marks, earlier: Trail::NONE, .. }] => marks.map(|mark| mark.0),
            _ => return None,
        };
        let marks = u16::from_le_bytes([first.try_into().ok()?, second.try_into().ok()?]);
        Some(u32::from(u16::try_from(place).ok()?) << MARK_BITS | u32::from(marks))
    }

    pub(super) fn add_patterns(&mut self, patterns: &[PatternId]) -> u32 {
        let label = self.patterns.len() as u32;
        self.patterns.push(patterns.len() as u32);
        self.patterns.extend(patterns.iter().map(|pattern| pattern.0));
        label
    }

    #[inline]
    pub(crate) fn are_direct(&self) -> bool {
        !self.is_indirect
    }

    /// The marks that all threads cross, by a direct label.
    #[inline]
    pub(crate) fn direct_marks(label: u32) -> [SlotId; 2] {
        [SlotId(label & 0xFF), SlotId(label >> 8 & 0xFF)]
    }

    /// Where the note of `label` is. Its match has that place, and its threads the next ones.
    #[inline]
    pub(crate) fn place(&self, label: u32) -> usize {
        (label >> if self.is_indirect { 0 } else { MARK_BITS }) as usize
    }

    #[inline]
    pub(crate) fn crossings(&self) -> &[Crossing] {
        &self.crossings
    }

    #[inline(always)]
    pub(crate) fn for_each_mark(&self, crossing: &Crossing, mut visit: impl FnMut(SlotId)) {
        crossing.marks.into_iter().for_each(&mut visit);
        let mut trail = crossing.earlier;
        while trail != Trail::NONE {
            let link = self.trails[trail.0 as usize];
            visit(link.mark);
            trail = link.before;
        }
    }

    #[inline]
    pub(crate) fn patterns(&self, label: u32) -> impl Iterator<Item = PatternId> {
        let count = self.patterns[label as usize] as usize;
        self.patterns[label as usize + 1..][..count].iter().map(|&pattern| PatternId(pattern))
    }
}
